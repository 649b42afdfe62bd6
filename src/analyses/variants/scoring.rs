//! The stages of `variants`: a survey, the random variants, and then the given ones in batches.

use super::length::{self, check_pace, check_start, level};
use super::listing::Listing;
use super::model::{self, Scorer};
use super::overview::{self, LOCI};
use super::placing::{Losses, Placer};
use super::ranking::Effects;
use super::summary::{implicated, stored_excess};
use super::survey::Survey;
use super::{Settings, stored};
use crate::base::seq::Strand;
use crate::base::stats::Stream;
use crate::base::tasks::Shared;
use crate::formats::genome::Chromosome;
use crate::formats::sniff::sniff;
use crate::formats::table::not_used;
use crate::formats::variants::{Context, Reader, Record};
use crate::formats::{FileKind, base_name, counted, grouped, limits, quoted};
use crate::job::Run;
use crate::job::input::{GenomeSlot, INPUT, Inputs};
use crate::job::landscape::{Reading, read_peaks};
use crate::motifs::variants::Variants;
use crate::motifs::variants::changes::{Change, ScoreVariants, calibrate};
use crate::motifs::variants::excess::{self, Matched, Observed};
use crate::motifs::variants::null::{RANDOM_VARIANTS, Surroundings};
use crate::{Error, Result};

const SAMPLING: Stream = Stream::named("variants sampling");
const SIMULATING: Stream = Stream::named("variants simulating");
const MATCHING: Stream = Stream::named("variants matching");
/// This many are held at a time. A genome without an index is read once for each batch.
const BATCH: usize = 100_000;
const SCORING: &str = "Scoring variants";

fn next_batch(reader: &mut Reader) -> Result<Vec<Record>> {
    std::iter::from_fn(|| reader.record().transpose()).take(BATCH).collect()
}

/// Nothing where the job has no peaks, loops or genes. `genome` is empty for variants that came with their flanks.
fn read_landscape(
    inputs: &mut Inputs,
    settings: &Settings,
    genome: &[Chromosome],
) -> Result<Option<Reading>> {
    let files = &settings.landscape;
    let given = [&settings.peaks, &files.loops, &files.genes, &files.contacts, &files.activity];
    let Some(name) = given.into_iter().flatten().next() else { return Ok(None) };
    if genome.is_empty() {
        inputs.warn(format!("The variants have no positions, so {} and any other peaks, loops and genes were not used.", base_name(name)));
        return Ok(None);
    }
    let name = settings.peaks.as_deref();
    let file = name.map(|name| read_peaks(inputs, "peaks", name)).transpose()?;
    let peaks = Vec::from_iter(file.iter().flat_map(|file| &file.peaks));
    Reading::new(inputs, files, name.map(|name| (name, &peaks[..])), None, genome).map(Some)
}

pub async fn score(run: &mut Run<'_>, settings: &Settings) -> Result<stored::Variants> {
    let (host, input, library) = (run.host, run.inputs.input, run.inputs.library().await?);
    let in_input = |error: Error| error.in_file(input);
    let source = run.inputs.files.open(input)?;
    let is_readable = |kind: &FileKind| {
        *kind == FileKind::Variants || *kind == FileKind::Peaks && Reader::open(&source).is_ok()
    };
    if let Some(kind) = sniff(&source).ok().filter(|kind| !is_readable(kind)) {
        let remedy = "Give a VCF, or a table with the columns id, left, ref, alt and right";
        return Err(source.refuse(format!("this holds {}, not variants", kind.noun()), remedy));
    }
    let mut reader = Reader::open(&source)?;
    let Some(first) = reader.record()? else {
        let skipped: String = reader
            .summary()
            .warnings
            .iter()
            .map(|note| format!(". {}", note.text.trim_end_matches('.')))
            .collect();
        return Err(source.refuse(
            format!("there is no variant to score{skipped}"),
            "Give SNVs or short indels",
        ));
    };
    let mut genome = GenomeSlot::new(settings.genome.as_deref(), false);
    let needs_genome = matches!(first.context, Context::Place { .. });
    let strand = if needs_genome { Strand::Both } else { settings.strand.settled() };
    if strand != settings.strand.settled() {
        run.inputs.warn("A position has no strand, so both were scored after all, and a site may be antisense to its transcript. For one strand, give a table with the flanks as the RNA reads.");
    }
    if needs_genome {
        genome.get(&mut run.inputs, input)?;
    } else if settings.genome.is_some() {
        run.inputs.warn("The genome was not used, as the variants have their own flanks.");
    }
    let reading = read_landscape(&mut run.inputs, settings, genome.chromosomes())?;
    let mut placer =
        Placer::new(needs_genome.then(|| genome.get(&mut run.inputs, input)).transpose()?);

    let mut widths: Vec<usize> = library.iter().map(|motif| motif.matrix.width()).collect();
    widths.sort_unstable();
    let (usual_width, flank) =
        (widths[widths.len() / 2], Variants::flank_for(widths[widths.len() - 1]));
    let start = (&mut Reader::open(&source)?, &mut placer);
    check_start(run, settings, &library, start, (flank, strand)).await.map_err(in_input)?;
    let mut reader = Reader::open(&run.inputs.files.open_as_stage(input, "Reading the input")?)?;
    let survey =
        Survey::of(&mut reader, &placer, usual_width - 1, u64::MAX, &mut SAMPLING.random(run.seed))
            .map_err(in_input)?;
    let pvalue = level(survey.placeable, library.len(), settings.pvalue).map_err(in_input)?;
    let weights = model::read(&mut run.inputs, settings.weights.as_deref(), survey.placeable)?;
    let mut losses = Losses::default();
    if let (0, Context::Place { chromosome, .. }) = (survey.placeable, &first.context) {
        let cause = format!(
            "the genome lacks every chromosome of the variants, such as {}",
            quoted(chromosome)
        );
        return Err(source.refuse(cause, "Give the whole assembly that they were called on"));
    }
    let around = survey.surroundings(&mut placer).map_err(in_input)?;
    let flanks: Vec<_> =
        around.iter().map(|[left, _, right]| [left.clone(), right.clone()]).collect();
    let surroundings = Surroundings::new(&flanks, strand, &mut SIMULATING.random(run.seed));
    let null = (&surroundings, &survey.lengths);
    let mut model = weights.map(|weights| Scorer::new(weights, null, run.seed));
    let calibrated = Shared::new(calibrate(host, &library, null, (flank, strand), run.seed).await?);

    let cutoff = length::cutoff(settings, pvalue);
    let holds_all = survey.placeable <= limits::CHANGED_VARIANTS as u64;
    if !holds_all {
        run.inputs.warn(format!(
            "There are over {} variants, so the summary has only those with a listed change.",
            grouped(limits::CHANGED_VARIANTS)
        ));
    }
    let mut listing = Listing::new(&library, (flank, strand), cutoff.of_sites(), holds_all);
    let mut effects = Effects::new(flank);
    let (mut reader, progress, mut scored) = (Reader::open(&source)?, host.progress(), 0);
    let per_task = ScoreVariants::size(library.len());
    loop {
        let mut records = next_batch(&mut reader)?;
        let flanks = placer.flanks(&mut records, flank, &mut losses)?;
        losses.check(records.is_empty()).map_err(in_input)?;
        if records.is_empty() {
            break;
        }
        let placed: Vec<_> = records
            .into_iter()
            .zip(flanks)
            .filter_map(|(record, flanks)| Some((record, flanks?)))
            .collect();
        let mut origins = Vec::new();
        let parts = placed.chunks(per_task).map(|part| {
            let mut variants = Variants::new(flank);
            origins.extend(
                part.iter()
                    .map(|(record, [left, right])| variants.push(left, record.alleles(), right)),
            );
            variants
        });
        let parts: Vec<Variants> = parts.collect();
        let records = placed.iter().map(|(record, _)| record).zip(origins);
        let mut owners = records.zip(parts.iter().flat_map(Variants::iter));
        let collect = |of_task: Vec<Vec<Change>>| {
            for (changes, ((record, origin), alleles)) in of_task.into_iter().zip(&mut owners) {
                effects.add(record, alleles);
                let by_model = model.as_mut().map(|model| model.add(record, alleles));
                listing.add(record, (alleles, origin), &changes, by_model).map_err(in_input)?;
                scored += 1;
            }
            progress(SCORING, scored as f64 / survey.placeable as f64);
            check_pace(listing.variants.len(), scored, survey.placeable, library.len())
                .map_err(in_input)
        };
        host.run(
            &calibrated,
            parts.iter().map(|part| Ok(ScoreVariants(part.clone(), cutoff))),
            collect,
        )
        .await?;
    }

    let mut summary = reader.summary();
    summary.warnings.extend(losses.warnings());
    summary.warnings.extend((survey.cramped > 0).then(|| {
        format!(
            "A flank is under {} letters for {}, so sites that would reach past it are missed.",
            usual_width - 1,
            counted(survey.cramped, "variant")
        )
    }));
    let columns =
        summary.columns.map(|columns| format!(": {columns}{}", not_used(&summary.unused)));
    let what = format!(
        "{} ({}{})",
        counted(scored, "variant"),
        summary.format,
        columns.unwrap_or_default()
    );
    run.inputs.note(INPUT, input, scored, what, &summary.warnings);
    let ranking = effects.rank(run, &library, strand).await?;
    let (snvs, mut excess) = (listing.spectrum.count(), None);
    if let Some(matched) =
        Matched::draw(&listing.spectrum, &around, flank, &mut MATCHING.random(run.seed))
    {
        let observed = Observed { count: snvs, variants: &listing.letters, hits: &listing.hits };
        let widths: Vec<usize> = library.iter().map(|motif| motif.matrix.width()).collect();
        let found =
            excess::test(host, (&calibrated, listing.cutoff), &widths, observed, matched).await?;
        excess =
            Some(stored_excess(found, snvs, &listing)).filter(|found| !found.motifs.is_empty());
    }
    let (landscape, map) = reading.map(|reading| (reading.landscape, reading.map)).unzip();
    let summary =
        listing.summary(&implicated(excess.as_ref(), ranking.as_ref()), landscape.as_ref());
    if landscape.is_some() && summary.iter().all(|row| row.setting.is_none()) {
        run.inputs.warn("No variant lies on a chromosome of the peaks, loops or genes.");
    }
    let mut found = stored::Variants {
        least_change: cutoff.delta,
        pictures: listing.pictures(&summary),
        variants: listing.variants,
        unchanged: listing.unchanged.unwrap_or_default(),
        summary,
        excess,
        landscape,
        scored: scored as u64,
        pvalue,
        is_rna: settings.strand.settled().is_given(),
        null: describe_null(surroundings.real_share),
        motifs: library
            .iter()
            .map(|motif| stored::Name { id: motif.id.clone(), name: motif.name.clone() })
            .collect(),
        ranking,
        model: model.map(Scorer::finish),
    };
    let loci = Vec::from_iter(
        found.summary.iter().take(LOCI).filter_map(|row| overview::focus(&found, row)),
    );
    found
        .landscape
        .iter_mut()
        .for_each(|landscape| landscape.keep_maps(map.as_ref().and_then(Option::as_ref), &loci));
    Ok(found)
}

fn describe_null(real_share: f64) -> String {
    let dna = match (100.0 * real_share) as u32 {
        100 => "the DNA around the given ones".into(),
        0 => "DNA that was simulated from the flanks, as these are few".into(),
        real => format!("the DNA around the given ones ({real}%) and in DNA simulated from it"),
    };
    format!(
        "P-values come from {} random variants of like length, placed in {dna}.",
        grouped(RANDOM_VARIANTS)
    )
}
