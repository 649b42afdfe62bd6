//! The sections and the tables of `survey`.

use super::sharing::{Pair, Relation};
use super::stored::{Family, Sample, Survey, Verdict};
use super::{matrix, overview};
use crate::Result;
use crate::base::stats::Log10;
use crate::formats::counted;
use crate::job::settings::Values;
use crate::job::{A_SITE, Finding, ONE_MODEL, OutputFile, RunFiles, Step};
use crate::report::answer::{Headline, listed};
use crate::report::rows::Rows;
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Listing, Opens, Section};

const OVERLAPS: &str = "overlaps";
/// The closest pairs have their cards at hand. The page asks a worker for any other.
const MOST_PAIRS: usize = 45;
/// The cards that are shown at first.
const LEADING_SAMPLES: usize = 30;
const LEADING_PAIRS: usize = 10;

impl Finding for Survey {
    fn section(&self) -> Option<Section> {
        Some(verdicts(self))
    }

    fn further_section(&self) -> Option<Section> {
        sharing(self)
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        let overlaps = || overlap_rows(self).head(usize::MAX);
        let mut files = vec![
            OutputFile::table("samples.tsv", || sample_table(self)),
            OutputFile::table("families.tsv", || family_table(self)),
        ];
        files.extend((!self.is_of_analyze()).then(|| OutputFile::table("overlaps.tsv", overlaps)));
        files
    }

    fn file_on_request(&self, name: &str) -> Option<String> {
        self.subset_file(name)
    }

    fn rows(&self, key: &str) -> Option<Rows<'_>> {
        if key == OVERLAPS {
            return Some(overlap_rows(self));
        }
        let pair = self.pairs().into_iter().find(|pair| pair.key() == key)?;
        Some(pair.rows(pair.samples().map(Sample::placed).each_ref()))
    }

    fn card_of_row(&self, key: &str, row: usize, _: &RunFiles) -> Result<Option<Card>> {
        let pair = self.pairs().get(row).copied().filter(|_| key == OVERLAPS);
        Ok(pair.map(|pair| pair.card(pair.samples().map(Sample::placed).each_ref())))
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        let step = |sentence, detail| Step { sentence, detail, reference: None };
        let verdicts = match self.open {
            Some(_) => {
                "A sample was called direct if its factor's own family passed both tests, indirect if only another did, and like open chromatin if none stood out and at least half of its summits lay in open peaks."
            }
            None => {
                "A sample was called direct if its factor's own family passed, and indirect if only another did."
            }
        };
        let mut steps = vec![
            step("Each sample was given a verdict from its known motifs.", self.summary.as_str()),
            ONE_MODEL,
            step(
                "The factor was named beforehand, so the E-value of its own family corrects for that family's matrices alone.",
                verdicts,
            ),
            A_SITE,
            step(
                "The shares of a sample count the sites that lie within 100 bp of a summit and within its peak.",
                "",
            ),
        ];
        let chance = "Chance is the share of a sample's summits in open peaks, times the share of open peaks that hold a summit of the other.";
        steps.extend((self.placed().len() > 1).then(|| {
            let sentence = "Summits within 100 bp were taken to coincide. Samples were clustered by average linkage on the mean of the two shares of summits that a pair has in common, less chance where that was known. Two samples of one factor were called replicates if that share of the smaller one was at least half.";
            step(sentence, if self.open.is_some() { chance } else { "" })
        }));
        steps
    }
}

impl Survey {
    /// `analyze` keeps no places, and draws no overview.
    pub(super) fn is_of_analyze(&self) -> bool {
        matches!(&self.samples[..], [only] if only.shared.is_empty() && self.overview.is_empty())
    }
}

fn optional(value: Option<f64>) -> Cell {
    value.map_or(Cell::text(""), |value| Cell::fixed(value, 4))
}

fn sample_table(survey: &Survey) -> Table {
    let row = |(at, sample): (usize, &Sample)| {
        let (main, own) = (sample.standing().next(), sample.own());
        let [with_own, with_other, with_none] = sample.by_site();
        let kin = sample.families.iter().filter(|family| family.is_own);
        let doubt = sample.doubt.as_ref().map(|doubt| format!("It {doubt}."));
        vec![
            Cell::text(&sample.name),
            Cell::whole(sample.peaks),
            Cell::text(&sample.factor),
            Cell::text(main.map_or("", |family| &family.name)),
            optional(main.map(|family| sample.share_of(family.with_site))),
            Cell::text(sample.verdict.map_or("", Verdict::word)),
            Cell::Text(Vec::from_iter(kin.map(|family| family.name.as_str())).join(",")),
            optional(own.map(|_| with_own)),
            optional(sample.verdict.map(|_| with_other)),
            optional(sample.verdict.map(|_| with_none)),
            optional(sample.in_open),
            Cell::Text(survey.related(at, Relation::Replicates).join(",")),
            Cell::Text(sample.fault.clone().or(doubt).unwrap_or_default()),
        ]
    };
    let columns = "sample peaks factor main_family share verdict own_family own_share other_share none_share in_open replicates note";
    let likely =
        survey.samples.iter().map(|sample| sample.standing().next()?.likely_factor.as_deref());
    Table::new("samples", columns, survey.samples.iter().enumerate().map(row))
        .with_optional("likely_factor", likely)
}

fn family_table(survey: &Survey) -> Table {
    let evalue = |evalue: Option<Log10>| evalue.map_or(Cell::text(""), Cell::chance);
    let row = |(sample, family): (&Sample, &Family)| {
        let names = [&sample.name, &family.name, &family.motif.id, &family.motif.name];
        let mut row = Vec::from(names.map(|name| Cell::text(name)));
        row.extend([
            Cell::text(if family.is_own { "yes" } else { "no" }),
            Cell::fixed(sample.share_of(family.with_site), 4),
            Cell::fixed(family.expected, 4),
            evalue(family.central),
            evalue(family.beyond_open),
        ]);
        row
    };
    let all =
        survey.samples.iter().flat_map(|one| one.families.iter().map(move |family| (one, family)));
    let columns = "sample family motif_id motif_name own share expected central_evalue open_evalue";
    Table::new("families", columns, all.clone().map(row))
        .with_optional("likely_factor", all.map(|(_, family)| family.likely_factor.as_deref()))
}

fn overlap_rows(survey: &Survey) -> Rows<'_> {
    let pairs = survey.pairs();
    Rows::new(OVERLAPS, "sample other share shared chance relation", pairs.len(), move |at| {
        let pair = pairs[at];
        let [sample, other] = pair.samples().map(|sample| Cell::text(&sample.name));
        let relation = Cell::text(pair.relation().map_or("", Relation::word));
        vec![
            sample,
            other,
            Cell::fixed(pair.share(), 4),
            Cell::whole(pair.shared()),
            optional(pair.chance()),
            relation,
        ]
    })
}

/// The answer for several samples.
fn answer(survey: &Survey) -> String {
    let named = |verdict: Option<Verdict>| {
        let own = survey.samples.iter().filter(|sample| sample.verdict == verdict);
        Vec::from_iter(own.map(|sample| sample.name.as_str()))
    };
    let (direct, count) = (named(Some(Verdict::Direct)).len(), survey.samples.len());
    let samples = counted(count, "sample");
    let first = match direct {
        0 => format!("None of the {samples} shows direct binding by its factor"),
        1 => format!("1 of the {samples} shows direct binding by its factor"),
        _ if direct == count => format!("All {samples} show direct binding by their factor"),
        _ => format!("{direct} of the {samples} show direct binding by their factor"),
    };
    let others = [
        (Some(Verdict::Indirect), ["is indirect", "are indirect"]),
        (
            Some(Verdict::LikeOpenChromatin),
            ["looks like open chromatin", "look like open chromatin"],
        ),
        (Some(Verdict::NoMotif), ["has no motif", "have no motif"]),
        (Some(Verdict::UnknownFactor), ["names no known factor", "name no known factor"]),
        (None, ["was not judged", "were not judged"]),
    ];
    let clause = |(verdict, verbs): (Option<Verdict>, [&str; 2])| {
        let names = Some(named(verdict)).filter(|names| !names.is_empty())?;
        Some(format!("; {} {}", listed(&names), verbs[usize::from(names.len() > 1)]))
    };
    let doubt = ". Without the cell's open peaks, it cannot be told whether any of them is only open chromatin";
    first
        + &String::from_iter(others.into_iter().filter_map(clause))
        + if survey.open.is_none() { doubt } else { "" }
}

fn verdicts(survey: &Survey) -> Section {
    let is_alone = survey.samples.len() == 1;
    let headline = match is_alone {
        true => Headline::of_first_card(survey.statement(0)),
        false => Headline::plain(answer(survey)),
    };
    let tables = [
        ("The samples", sample_table(survey)),
        ("The families of each sample", family_table(survey)),
    ];
    Section {
        title: if is_alone { "Verdict" } else { "Verdicts" }.into(),
        summary: survey.summary.clone(),
        headline: Some(headline),
        is_preface: true,
        figures: Vec::from_iter((!is_alone).then(|| overview::figure(survey))),
        cards: (0..survey.samples.len()).map(|at| survey.card(at, is_alone)).collect(),
        leading: survey.samples.len().min(LEADING_SAMPLES),
        tables: tables
            .into_iter()
            .filter(|_| !is_alone)
            .map(|(title, table)| Listing::new(title, table))
            .collect(),
        ..Section::default()
    }
}

/// The pairs that are replicates, or should be, as sentences that each end in a space.
fn relations(survey: &Survey) -> String {
    let mut pairs = survey.pairs();
    pairs.retain(|pair| pair.places[0] < pair.places[1]);
    let sentence = |(relation, opening): (Relation, &str)| {
        let named = |pair: &Pair| pair.samples().map(|sample| &sample.name[..]).join(" with ");
        let own = pairs.iter().filter(|pair| pair.relation() == Some(relation));
        let names = Vec::from_iter(own.map(named));
        let names = listed(&Vec::from_iter(names.iter().map(String::as_str)));
        (!names.is_empty()).then(|| format!("{opening}: {names}. "))
    };
    let openings = [
        (Relation::Replicates, "These agree as replicates"),
        (Relation::Discordant, "These are of one factor, but do not agree as replicates would"),
        (Relation::Alike, "These are as alike as replicates, though not named for one factor"),
    ];
    openings.into_iter().filter_map(sentence).collect()
}

fn sharing(survey: &Survey) -> Option<Section> {
    let mut pairs = survey.pairs();
    pairs.retain(|pair| pair.smaller_first().places == pair.places);
    pairs.sort_by(|a, b| b.excess().total_cmp(&a.excess()));
    pairs.truncate(MOST_PAIRS);
    let (closest, peaks) =
        (pairs.first()?, Vec::from_iter(survey.samples.iter().map(Sample::placed)));
    let chance = match survey.open {
        Some(_) => "Chance is what open peaks taken at random would share.",
        None => "Without the cell's open peaks, it cannot be told how much of that is chance.",
    };
    let card = |pair: &Pair| pair.card(pair.places.map(|at| &peaks[at]));
    Some(Section {
        title: "Shared peaks".into(),
        summary: format!(
            "The greatest overlap: {}. {}Summits coincide if they lie within 100 bp. {chance}",
            closest.clause(),
            relations(survey)
        ),
        chooser: Some(matrix::figure(survey, &pairs)),
        cards: pairs.iter().map(card).collect(),
        leading: pairs.iter().take(LEADING_PAIRS).take_while(|pair| pair.is_notable()).count(),
        tables: vec![
            Listing::of_rows("All pairs of samples", OVERLAPS, &overlap_rows(survey))
                .opening(Opens::Card),
        ],
        ..Section::default()
    })
}
