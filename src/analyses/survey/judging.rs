//! Reading the samples one at a time, and having the workers judge them.

use super::factors::Named;
use super::settings::{OPEN, Settings, VerdictSettings};
use super::stored::{self, Row, Survey};
use super::{convert, factors, misfit};
use crate::base::motif::Motif;
use crate::base::seq::{Sequences, Strand};
use crate::base::tasks::{Device, Progress, Shared, ShowsProgress, Task};
use crate::formats::{Source, counted, grouped, limits, sample_names};
use crate::job::Run;
use crate::job::input::settings::{Reading, Repeats};
use crate::job::input::{Files, GenomeSlot, INPUT, Inputs, Loaded, evidence, load};
use crate::motifs::survey::open::{FEWEST_OPEN, OpenPeaks, evenly};
use crate::motifs::survey::overlap::{Peak, Peaks};
use crate::motifs::survey::verdict::{
    CENTRE, Judgement, MOST_TESTED, Reference, Sample, baseline, share_with_site,
};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// With fewer distinct peaks, a ChIP that worked may well show nothing.
const FEWEST_PEAKS: usize = 30;
/// More rows would not fit on a page. `families.tsv` has every family.
const MOST_ROWS: usize = 60;

#[derive(Serialize, Deserialize)]
pub struct Judge(Sample);

impl Task for Judge {
    type Data = Reference;
    type Output = Judgement;

    async fn run(self, reference: &Reference, _: Option<&dyn Device>) -> Judgement {
        self.0.judge(reference)
    }
}

/// The counted letters of a sample's tested peaks, and its open peaks.
#[derive(Serialize, Deserialize)]
pub struct CountSites(Sequences, Option<Sequences>);

impl Task for CountSites {
    type Data = (Vec<Motif>, Strand);
    /// For each motif, the share with a site and the share expected.
    type Output = Vec<[f64; 2]>;

    async fn run(self, (motifs, strand): &Self::Data, _: Option<&dyn Device>) -> Self::Output {
        let sets = [&self.0, &baseline(&self.0, self.1.as_ref())];
        motifs.iter().map(|motif| sets.map(|set| share_with_site(motif, set, *strand))).collect()
    }
}

/// Files that are read without a progress bar of their own, since the survey has one for all.
struct Quiet<'a>(&'a dyn Files);

impl Files for Quiet<'_> {
    fn open(&self, name: &str) -> Result<Source> {
        self.0.open(name)
    }
}

impl ShowsProgress for Quiet<'_> {
    fn progress(&self) -> Progress {
        Rc::new(|_, _| ())
    }
}

/// Inputs whose notes and notices go to no report.
fn unrecorded<'a>(files: &'a dyn Files, like: &Inputs<'a>) -> Inputs<'a> {
    Inputs::new(files, like.input, like.library_name, like.orientation)
}

fn peak_of(loaded: &Loaded, index: usize) -> Option<(&str, Peak)> {
    let (chromosome, summit) = loaded.centre(index)?;
    let window = loaded.records[index].locus.as_ref()?;
    let first = window.start.max(0) as u64;
    let own = loaded.peaks.get(index).map(|peak| (peak.start, peak.end));
    let (start, end) = own.unwrap_or((first, first + window.length));
    let [start, end, summit] = [start, end, summit].map(|at| u32::try_from(at).ok());
    Some((chromosome, Peak { start: start?, end: end?, summit: summit? }))
}

struct Open {
    peaks: OpenPeaks,
    centres: Sequences,
}

impl Open {
    fn read(
        inputs: &mut Inputs,
        path: &str,
        reading: Reading,
        genome: &mut GenomeSlot,
    ) -> Result<Self> {
        let reading = Reading { usual_width: Some(CENTRE as u32), ..reading.uncut() };
        let loaded = load(inputs, OPEN, path, reading, genome)?;
        misfit::check_ends(&loaded, path)?;
        let mut aside = unrecorded(inputs.files, inputs);
        let (distinct, overlaps) = evidence(&mut aside, path, &loaded, reading.windows)?;
        if distinct.count() < FEWEST_OPEN {
            let cause =
                format!("{} open peaks are too few: {FEWEST_OPEN} are needed", distinct.count());
            return Err(
                Error::refused(cause, "Give all of the cell's DNase or ATAC peaks").in_file(path)
            );
        }
        let peaks = OpenPeaks::new(overlaps.kept.iter().map(|&index| peak_of(&loaded, index)));
        Ok(Self { peaks, centres: distinct.centres(CENTRE) })
    }

    fn chosen(&self, ranks: &[usize]) -> Sequences {
        ranks.iter().map(|&rank| self.centres.get(rank)).collect()
    }
}

/// What the leader keeps of a sample while it is judged.
#[derive(Default)]
struct Kept {
    sample: stored::Sample,
    peaks: Peaks,
    /// The counted letters of the peaks that are tested, and the ranks of their control.
    counted: Sequences,
    control: Vec<usize>,
}

impl Kept {
    fn new(name: &str, named: &Named) -> Self {
        let (name, factor, is_factor_given) = (name.into(), named.symbol.clone(), named.is_given);
        let sample = stored::Sample { name, factor, is_factor_given, ..Default::default() };
        Self { sample, ..Self::default() }
    }

    /// A sample that is too small to judge still has its places.
    fn take(
        &mut self,
        inputs: &Inputs,
        (path, loaded, reading): (&str, &Loaded, Reading),
        named: &Named,
        open: Option<&Open>,
    ) -> Result<Judge> {
        let count = loaded.records.len();
        self.sample.peaks = count as u64;
        misfit::check_ends(loaded, path)?;
        self.sample.doubt = misfit::in_gaps(loaded);
        self.peaks = (0..count).filter_map(|index| peak_of(loaded, index)).collect();

        let too_few = |distinct: usize| {
            let distinct = counted(distinct, "distinct peak");
            let cause = format!("it is too small to judge: it has {distinct}");
            Error::refused(cause, format!("A verdict needs {FEWEST_PEAKS}")).in_file(path)
        };
        let chosen = Vec::from_iter(evenly(count, MOST_TESTED));
        let placed = open.map(|open| open.peaks.place(&self.peaks, chosen.len()));
        if let Some(placed) = placed {
            (self.sample.in_open, self.sample.of_open) = (placed.in_open, placed.of_open);
            self.control = placed.control;
        }
        if count < FEWEST_PEAKS {
            return Err(too_few(count));
        }
        let part = loaded.subset(|index| chosen.binary_search(&index).is_ok());
        let tested =
            evidence(&mut unrecorded(inputs.files, inputs), path, &part, reading.windows)?.0;
        if tested.count() < FEWEST_PEAKS {
            return Err(too_few(tested.count()));
        }
        let letters = |index: usize| &loaded.sequences.get(index)[loaded.counted(index, CENTRE)];
        self.counted = chosen.into_iter().map(letters).collect();
        self.sample.tested = tested.count() as u64;
        self.sample.window = tested.median_length() as u32;
        Ok(Judge(Sample {
            tested,
            counted: (0..count).map(letters).collect(),
            open: open.map(|open| open.chosen(&self.control)),
            in_open: self.sample.in_open,
            factor: named.known.clone(),
        }))
    }

    fn note(&mut self, Judgement { verdict, families, with_own, with_other }: Judgement) {
        self.sample.verdict = Some(verdict.into());
        self.sample.families = families.into_iter().map(Into::into).collect();
        (self.sample.with_own, self.sample.with_other) = (with_own, with_other);
        self.sample.doubt = self.sample.doubt.take().or(misfit::in_closed_dna(&self.sample));
    }
}

fn warn_of_misfits(inputs: &mut Inputs, kept: &[Kept]) {
    let samples = || kept.iter().map(|one| &one.sample);
    let doubt =
        |sample: &stored::Sample| Some(format!("{} {}.", sample.name, sample.doubt.as_ref()?));
    let all = samples().filter_map(doubt).chain(misfit::of_open_peaks(samples()));
    all.for_each(|notice| inputs.warn(notice));
}

fn reference(inputs: &Inputs, library: &[Motif], repeats: Repeats) -> Shared<Reference> {
    let (library, sets_repeats_apart) = (library.to_vec(), repeats == Repeats::Auto);
    Shared::new(Reference { library, strand: inputs.strand, sets_repeats_apart })
}

fn summary(open: Option<&Open>, repeats: Repeats) -> String {
    let masked = if repeats == Repeats::Auto { ", with repeats masked" } else { "" };
    let tests = match open {
        Some(_) => {
            "The central 200 and 100 bp were set against up to 5,000 open peaks that the sample lacks, matched for their signal where they had one. Each family that stood out was then tested for sites that gather at the summits, against the windows' outer quarters."
        }
        None => {
            "The centres of the windows were set against their outer quarters. No open peaks were given, so it cannot be told whether any open chromatin of the cell would show the same motifs."
        }
    };
    format!(
        "Up to {} peaks of a sample were tested, spread evenly over its ranking{masked}. {tests}",
        grouped(MOST_TESTED)
    )
}

/// Each sample's main family gets a row before any gets its second.
async fn overview(run: &Run<'_>, kept: &[Kept], open: Option<&Open>) -> Result<Vec<Row>> {
    let mut all = Vec::from_iter(kept.iter().flat_map(|one| one.sample.standing().enumerate()));
    let strength =
        |family: &stored::Family| family.beyond_open.or(family.central).map_or(0.0, |e| e.0);
    all.sort_by(|a, b| a.0.cmp(&b.0).then(strength(a.1).total_cmp(&strength(b.1))));
    let absent = kept.iter().filter_map(|one| one.sample.own());
    let mut rows = Vec::<Row>::new();
    for stored::Family { name, motif, .. } in all.into_iter().map(|one| one.1).chain(absent) {
        if rows.len() < MOST_ROWS && rows.iter().all(|row| row.name != *name) {
            rows.push(Row {
                name: name.clone(),
                motif: motif.clone(),
                shares: vec![None; kept.len()],
            });
        }
    }
    let motifs =
        Shared::new((rows.iter().map(|row| row.motif.clone()).collect(), run.inputs.strand));
    let judged = Vec::from_iter((0..kept.len()).filter(|&at| kept[at].sample.verdict.is_some()));
    let (progress, mut counts) = (run.host.progress(), Vec::new());
    let tasks = judged.iter().map(|&at| {
        progress("Counting sites", at as f64 / kept.len() as f64);
        Ok(CountSites(kept[at].counted.clone(), open.map(|open| open.chosen(&kept[at].control))))
    });
    let keep = |shares| {
        counts.push(shares);
        Ok(())
    };
    run.host.run(&motifs, tasks, keep).await?;
    for (at, shares) in judged.into_iter().zip(counts) {
        let sample = &kept[at].sample;
        for (row, shares) in rows.iter_mut().zip(shares) {
            // The figure has the very numbers of the sample's card.
            let own = sample.families.iter().find(|family| family.name == row.name);
            row.shares[at] =
                Some(own.map_or(shares, |own| [sample.share_of(own.with_site), own.expected]));
        }
    }
    Ok(rows)
}

/// A file that cannot be judged is named in a notice, unless it is the case with all.
pub(super) async fn of_files(
    run: &mut Run<'_>,
    settings: &Settings,
    paths: &[&str],
) -> Result<Survey> {
    let (host, inputs, reading) = (run.host, &mut run.inputs, settings.reading());
    let mut genome = GenomeSlot::of(reading.windows);
    // The genome may choose the library.
    if reading.windows.genome.is_some() {
        genome.get(inputs, paths[0])?;
    }
    let (library, names) = (inputs.library().await?, sample_names(paths));
    let given = (settings.verdict.factor.as_deref(), settings.factors.as_deref());
    let named = factors::of(inputs, &names, given, &library)?;
    let open = settings.verdict.open.as_deref();
    let open = open.map(|path| Open::read(inputs, path, reading, &mut genome)).transpose()?;

    let mut kept =
        Vec::from_iter(names.iter().zip(&named).map(|(name, named)| Kept::new(name, named)));
    let (reference, quiet) = (reference(inputs, &library, settings.repeats), Quiet(inputs.files));
    let (progress, mut faults, mut judgements, mut total) =
        (host.progress(), Vec::new(), Vec::new(), 0);
    let task = |(at, (one, &path)): (usize, (&mut Kept, &&str))| {
        progress("Judging the samples", at as f64 / paths.len() as f64);
        let loaded = load(&mut unrecorded(&quiet, inputs), INPUT, path, reading, &mut genome);
        match &loaded {
            Ok(own) => {
                inputs.note(INPUT, path, own.records.len(), own.summary.clone(), &own.warnings)
            }
            Err(_) => inputs.note(INPUT, path, 0, "not read".into(), &[]),
        }
        total += loaded.as_ref().map_or(0, |loaded| loaded.records.len());
        if total > limits::SURVEYED {
            let cause =
                format!("the samples are over the limit of {} peaks", grouped(limits::SURVEYED));
            let remedy = format!("Give fewer; --top {} would fit", limits::SURVEYED / paths.len());
            return Some(Err(Error::refused(cause, remedy)));
        }
        match loaded.and_then(|loaded| {
            one.take(inputs, (path, &loaded, reading), &named[at], open.as_ref())
        }) {
            Err(fault) if fault.is_refusal() => {
                faults.push((at, fault));
                None
            }
            task => Some(task),
        }
    };
    let keep = |judgement| {
        judgements.push(judgement);
        Ok(())
    };
    host.run(&reference, kept.iter_mut().zip(paths).enumerate().filter_map(task), keep).await?;
    if judgements.is_empty() {
        return Err(faults.remove(0).1);
    }
    for (at, fault) in faults {
        let why = fault.without_file();
        inputs.warn(format!("{} was not judged. {why}", names[at]));
        kept[at].sample.fault = Some(why);
    }
    let judged = kept.iter_mut().filter(|one| one.sample.fault.is_none());
    judged.zip(judgements).for_each(|(one, judgement)| one.note(judgement));
    warn_of_misfits(inputs, &kept);

    let overview = overview(run, &kept, open.as_ref()).await?;
    for at in 0..kept.len() {
        progress("Comparing the summits", at as f64 / kept.len() as f64);
        let ours = &kept[at].peaks;
        let shared = |other: &Kept| ours.are_shared(&other.peaks).filter(|&is| is).count() as u64;
        kept[at].sample.shared = kept.iter().filter(|_| ours.count() > 0).map(shared).collect();
    }
    let placed = |one: Kept| stored::Sample { places: convert::places(one.peaks), ..one.sample };
    Ok(Survey {
        summary: summary(open.as_ref(), settings.repeats),
        samples: kept.into_iter().map(placed).collect(),
        open: open.map(|open| open.centres.count() as u64),
        overview,
    })
}

/// The verdict on an input that is already at hand, if the user has asked for one.
pub async fn of_input(
    run: &mut Run<'_>,
    settings: &VerdictSettings,
    (loaded, reading, repeats): (&Loaded, Reading<'_>, Repeats),
    library: &[Motif],
) -> Result<Option<Survey>> {
    if settings.factor.is_none() && settings.open.is_none() {
        return Ok(None);
    }
    let (inputs, mut genome) = (&mut run.inputs, GenomeSlot::of(reading.windows));
    let (path, names) = (inputs.input, sample_names(&[inputs.input]));
    let named = factors::of(inputs, &names, (settings.factor.as_deref(), None), library)?.remove(0);
    // A genome that the input was cut from is in the report already.
    if settings.open.is_some() && !loaded.peaks.is_empty() {
        genome.get(&mut unrecorded(inputs.files, inputs), path)?;
    }
    let open = settings.open.as_deref();
    let open = open.map(|path| Open::read(inputs, path, reading, &mut genome)).transpose()?;
    let mut one = Kept::new(&names[0], &named);
    match one.take(inputs, (path, loaded, reading), &named, open.as_ref()) {
        Ok(task) => {
            run.host.progress()("Judging the sample", 0.0);
            one.note(run.host.run_one(&reference(inputs, library, repeats), task).await?)
        }
        Err(fault) => one.sample.fault = Some(fault.without_file()),
    }
    warn_of_misfits(inputs, std::slice::from_ref(&one));
    Ok(Some(Survey {
        summary: summary(open.as_ref(), repeats),
        samples: vec![one.sample],
        open: open.map(|open| open.centres.count() as u64),
        overview: Vec::new(),
    }))
}
