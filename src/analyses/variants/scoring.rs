//! The stages of `variants`: a survey, the random variants, and then the given ones in batches.

use super::{
    Settings,
    listing::Listing,
    placing::{Losses, Placer},
    ranking::Effects,
    stored::{self, Change},
    survey::Survey,
};
use crate::{
    Error, Result,
    base::{
        motif::Motif,
        seq::Strand,
        stats::Stream,
        tasks::{Device, Shared, Task},
    },
    formats::{
        FileKind, counted, grouped, limits, quoted,
        sniff::sniff,
        table::not_used,
        variants::{Context, Reader, Record},
    },
    job::{
        Run,
        input::{GenomeSlot, INPUT},
    },
    motifs::variants::{
        Class, Variants,
        null::{LengthCounts, RANDOM_VARIANTS, Surroundings, Tail},
        occupancy::{Group, SIDE_BY_SIDE},
    },
};
use serde::{Deserialize, Serialize};

const SAMPLING: Stream = Stream::named("variants sampling");
const SIMULATING: Stream = Stream::named("variants simulating");
/// One stream for each class, so that a variant's p-value does not depend on the other classes.
const RANDOM_CHANGES: Stream = Stream::named("variants random changes");
/// So many are held at a time. A genome without an index is read once for each batch.
const BATCH: usize = 100_000;
/// Variants times motifs, which keeps a task's output to a few megabytes even if all are listed.
const PAIRS_PER_TASK: usize = 500_000;
/// The loosest lets through the loss of a perfect site of six letters, which one variant in 300 is.
/// A stricter one is taken where chance alone would list more changes than a spreadsheet holds well.
const USUAL_PVALUES: [f64; 4] = [1e-2, 1e-3, 1e-4, 2e-5];
const USUAL_CHANGES: u64 = 500_000;
/// So many show what share of all variants will be listed.
const TELLING_VARIANTS: usize = 5000;
const SCORING: &str = "Scoring variants";

/// The tails of one group of motifs.
#[derive(Serialize, Deserialize)]
pub struct Calibrate(Group);

impl Task for Calibrate {
    /// The random variants of each class.
    type Data = [Variants; 3];
    /// By class and member.
    type Output = [Vec<Tail>; 3];

    async fn run(self, random: &Self::Data, _: Option<&dyn Device>) -> Self::Output {
        random.each_ref().map(|of_class| Tail::of_group(&self.0, of_class))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Calibrated {
    group: Group,
    tails: [Vec<Tail>; 3],
    /// By class and member, the size of a shift above which it is listed.
    bounds: [[f32; SIDE_BY_SIDE]; 3],
}

#[derive(Serialize, Deserialize)]
pub struct ScoreVariants(Variants);

impl Task for ScoreVariants {
    type Data = Vec<Calibrated>;
    /// The listed changes of each variant, best first.
    type Output = Vec<Vec<Change>>;

    async fn run(self, library: &Self::Data, _: Option<&dyn Device>) -> Self::Output {
        let mut changes = vec![Vec::new(); self.0.count()];
        let variants: Vec<_> = self.0.iter().map(|one| (one, one.class() as usize)).collect();
        for Calibrated { group, tails, bounds } in library {
            for (&(alleles, class), changes) in variants.iter().zip(&mut changes) {
                for (lane, shift) in group.shifts(alleles).into_iter().enumerate() {
                    if shift.size() > bounds[class][lane] {
                        let pvalue = tails[class][lane].pvalue(shift);
                        changes.push(Change::new(group.members[lane], shift.delta(), pvalue));
                    }
                }
            }
        }
        changes.iter_mut().for_each(|of_variant| of_variant.sort_by(Change::best_first));
        changes
    }
}

async fn calibrate(
    run: &Run<'_>,
    library: &[Motif],
    (surroundings, lengths): (&Surroundings, &LengthCounts),
    (flank, strand): (usize, Strand),
    pvalue: f64,
) -> Result<Vec<Calibrated>> {
    let random = Class::ALL.map(|class| {
        let random = &mut RANDOM_CHANGES.task(run.seed, class as u64).random();
        surroundings.variants(class, lengths, flank, random)
    });
    let groups = Group::all(library, strand);
    let tasks = groups.iter().cloned().map(Calibrate).collect();
    let tails = run.host.stage("Scoring random variants", &Shared::new(random), tasks).await?;
    let calibrated = |(group, tails): (Group, [Vec<Tail>; 3])| {
        let bounds = tails.each_ref().map(|tails| {
            std::array::from_fn(|lane| {
                tails.get(lane).map_or(f32::INFINITY, |tail| tail.bound(pvalue))
            })
        });
        Calibrated { group, tails, bounds }
    };
    Ok(groups.into_iter().zip(tails).map(calibrated).collect())
}

pub fn too_many_changes(what: String) -> Error {
    Error::refused(what, "Lower the p-value, or give fewer motifs or variants")
}

/// A refusal with the largest usual p-value at which chance would not fill the list.
fn too_long(what: String, variants: u64, motifs: usize) -> Error {
    let fits =
        |pvalue: &f64| variants as f64 * motifs as f64 * pvalue <= limits::CHANGED_VARIANTS as f64;
    match USUAL_PVALUES.into_iter().find(fits) {
        Some(pvalue) => Error::refused(
            what,
            format!(
                "Lower the p-value, or give fewer motifs or variants; --pvalue {pvalue} would fit"
            ),
        ),
        None => too_many_changes(what),
    }
}

/// Similar motifs change together, so only the variants themselves show how many will be listed.
fn check_pace(listed: usize, scored: usize, variants: u64, motifs: usize) -> Result<()> {
    let expected = listed as u64 * variants / scored.max(1) as u64;
    if scored < TELLING_VARIANTS || expected <= limits::CHANGED_VARIANTS as u64 * 6 / 5 {
        return Ok(());
    }
    let [expected, most] = [expected, limits::CHANGED_VARIANTS as u64].map(grouped);
    Err(too_long(
        format!("about {expected} variants would be listed, over the limit of {most}"),
        variants,
        motifs,
    ))
}

/// The largest p-value to list, unless that list could not be held.
fn level(survey: &Survey, motifs: usize, given: Option<f64>) -> Result<f64> {
    let by_chance = |pvalue: f64| (survey.placeable as f64 * motifs as f64 * pvalue) as u64;
    let [loose @ .., strictest] = USUAL_PVALUES;
    let usual = loose.into_iter().find(|&pvalue| by_chance(pvalue) <= USUAL_CHANGES);
    let pvalue = given.or(usual).unwrap_or(strictest);
    let expected = by_chance(pvalue);
    if expected <= limits::CHANGES {
        return Ok(pvalue);
    }
    Err(too_long(
        format!(
            "{} and {} would list about {} changes, over the limit of {}",
            counted(survey.placeable, "variant"),
            counted(motifs, "motif"),
            grouped(expected),
            grouped(limits::CHANGES)
        ),
        survey.placeable,
        motifs,
    ))
}

fn next_batch(reader: &mut Reader) -> Result<Vec<Record>> {
    std::iter::from_fn(|| reader.record().transpose()).take(BATCH).collect()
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
    let mut placer =
        Placer::new(needs_genome.then(|| genome.get(&mut run.inputs, input)).transpose()?);

    let mut widths: Vec<usize> = library.iter().map(|motif| motif.matrix.width()).collect();
    widths.sort_unstable();
    let (usual_width, flank) =
        (widths[widths.len() / 2], Variants::flank_for(widths[widths.len() - 1]));
    let mut reader = Reader::open(&run.inputs.files.open_as_stage(input, "Reading the input")?)?;
    let survey = Survey::of(&mut reader, &placer, usual_width - 1, &mut SAMPLING.random(run.seed))
        .map_err(in_input)?;
    let pvalue = level(&survey, library.len(), settings.pvalue).map_err(in_input)?;
    let mut losses = Losses::default();
    if let (0, Context::Place { chromosome, .. }) = (survey.placeable, &first.context) {
        let cause = format!(
            "the genome lacks every chromosome of the variants, such as {}",
            quoted(chromosome)
        );
        return Err(source.refuse(cause, "Give the whole assembly that they were called on"));
    }
    let flanks = survey.surroundings(&mut placer).map_err(in_input)?;
    let surroundings = Surroundings::new(&flanks, strand, &mut SIMULATING.random(run.seed));
    let null = (&surroundings, &survey.lengths);
    let calibrated = Shared::new(calibrate(run, &library, null, (flank, strand), pvalue).await?);

    let (mut listing, mut effects) = (Listing::new(&library, strand), Effects::new(flank));
    let (mut reader, progress, mut scored) = (Reader::open(&source)?, host.progress(), 0);
    let per_task = (PAIRS_PER_TASK / library.len()).clamp(1, BATCH / 16);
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
        let parts = placed.chunks(per_task).map(|part| {
            let mut variants = Variants::new(flank);
            part.iter()
                .for_each(|(record, [left, right])| variants.push(left, record.alleles(), right));
            variants
        });
        let parts: Vec<Variants> = parts.collect();
        let mut owners =
            placed.iter().map(|(record, _)| record).zip(parts.iter().flat_map(Variants::iter));
        let collect = |of_task: Vec<Vec<Change>>| {
            for (changes, (record, alleles)) in of_task.into_iter().zip(&mut owners) {
                effects.add(record, alleles);
                listing.add(record, alleles, changes).map_err(in_input)?;
                scored += 1;
            }
            progress(SCORING, scored as f64 / survey.placeable as f64);
            check_pace(listing.count(), scored, survey.placeable, library.len()).map_err(in_input)
        };
        host.run(&calibrated, parts.iter().cloned().map(ScoreVariants).map(Ok), collect).await?;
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
    let (variants, pictures) = listing.finish();
    Ok(stored::Variants {
        scored: scored as u64,
        pvalue,
        is_rna: settings.strand.settled().is_given(),
        null: describe_null(surroundings.real_share),
        motifs: library
            .iter()
            .map(|motif| stored::Name { id: motif.id.clone(), name: motif.name.clone() })
            .collect(),
        variants,
        pictures,
        ranking,
    })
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
