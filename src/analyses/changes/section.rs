//! The section, the files and the citations of `changes`.

use super::figures;
use super::files::{self, is_in};
use super::places::{self, Labelled, direction};
use super::stored::{Association, Change, Changes, Difference, PlaceGroup};
use crate::analyses::compartments::section as compartments;
use crate::analyses::loops::files as loop_files;
use crate::analyses::loops::section::{CRANE, RAO, false_discovery_rate};
use crate::formats::{counted, grouped};
use crate::hic::changes::similarity;
use crate::hic::features::boundaries::window;
use crate::job::input::contacts::size_name;
use crate::job::settings::Values;
use crate::job::{BENJAMINI, Finding, OutputFile, Passage};
use crate::report::answer::Headline;
use crate::report::guide::Guide;
use crate::report::maps::bedgraph;
use crate::report::percent;
use crate::report::view::{Card, Detail, Listing, Onward, Opens, Section, fact};

const YANG: &str = "Yang T et al. (2017) HiCRep: assessing the reproducibility of Hi-C data using a stratum-adjusted correlation coefficient. Genome Res 27:1939.";
const STOREY: &str = "Storey JD, Taylor JE, Siegmund D (2004) Strong control, conservative point estimation and simultaneous conservative consistency of false discovery rates. J R Stat Soc B 66:187.";
/// What `differential` needs of a set.
const FEWEST_PLACES: usize = 10;
const SIDES: [&str; 2] = ["first", "second"];

impl Finding for Changes {
    fn section(&self) -> Option<Section> {
        let guide = figures::guide(self)?;
        let cards = [
            Some(loops_card(self, &guide)),
            causes_card(self),
            Some(boundaries_card(self)),
            compartments_card(self),
            Some(likeness_card(self)),
        ];
        let cards: Vec<Card> = cards.into_iter().flatten().collect();
        let tables = [
            ("All loops", files::loops(self)),
            ("All boundaries", files::boundaries(self)),
            ("Bins that switch compartment", files::switches(self)),
        ];
        let tables = tables.into_iter().filter(|table| !table.1.rows.is_empty());
        let [first, second] = names(self);
        Some(Section {
            title: format!("Changes at {}", size_name(self.resolution)),
            summary: format!(
                "A lost loop or boundary is clearly weaker in {second} than in {first}, and a gained one clearly stronger. A kept one shows no clear change, which shallow maps can hide."
            ),
            headline: Some(Headline::plain(headline(self))),
            guide: Some(guide),
            leading: cards.len(),
            cards,
            tables: tables
                .map(|(title, table)| Listing::new(title, table).opening(Opens::Place))
                .collect(),
            ..Section::default()
        })
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        let mut all = vec![
            OutputFile::table("loop_changes.tsv", || files::loops(self)),
            OutputFile::table("boundary_changes.tsv", || files::boundaries(self)),
            OutputFile::table("compartment_changes.tsv", || files::switches(self)),
            OutputFile::table("anchors.tsv", || files::labelled("anchors", places::anchors(self))),
            OutputFile::table("decay.tsv", || files::decay(self)),
        ];
        all.extend((!self.switches.is_empty()).then(|| {
            OutputFile::table("bins.tsv", || files::labelled("bins", places::bins(self)))
        }));
        all.extend(
            (!self.associations.is_empty())
                .then(|| OutputFile::table("associations.tsv", || files::associations(self))),
        );
        for (side, (one, name)) in self.conditions.iter().zip(SIDES).enumerate() {
            let domains = move || {
                let own = self.boundaries.iter().filter(|one| is_in(side, &one.difference));
                loop_files::with_comment(loop_files::domains(
                    own.map(|one| &one.place),
                    &one.insulation,
                ))
            };
            all.push(OutputFile::new(format!("insulation_{name}.bedgraph"), || {
                bedgraph(&one.insulation)
            }));
            all.push(OutputFile::new(format!("domains_{name}.bed"), domains));
            all.extend(compartments::profile(&one.compartments).map(|_| {
                OutputFile::new(format!("compartments_{name}.bedgraph"), || {
                    compartments::bedgraph(&one.compartments)
                })
            }));
        }
        all
    }

    fn passages(&self, settings: &Values) -> Vec<Passage> {
        let ([first, second], [shortest, longest]) =
            (&self.conditions, self.lengths.map(size_name));
        let libraries = self.conditions.each_ref().map(|one| match one.libraries.len() {
            1 => one.name.clone(),
            count => format!("{} ({count} libraries)", one.name),
        });
        let fdr = false_discovery_rate(settings);
        let mut steps = vec![
            Passage(
                format!(
                    "The maps of {} and {} were compared at {}, in the bins that both cover. Expected contacts came from a Poisson fit of each bin's coverage and of the decay with separation, for each map and chromosome. Loops of {shortest} to {longest} were sought in each map and in their sum, as peaks under a Gaussian kernel that exceed each of four neighbourhoods (Rao et al. 2014) by 5% at p < 3e-5.",
                    libraries[0],
                    libraries[1],
                    size_name(self.resolution)
                ),
                Some(RAO),
            ),
            Passage(
                format!(
                    "Boundaries were dips of the insulation score (Crane et al. 2015), with a window of {}, at p < 0.001.",
                    size_name(window(self.resolution) as u64 * self.resolution)
                ),
                Some(CRANE),
            ),
            Passage(
                format!(
                    "Each was tested by the binomial likelihood ratio of its contacts, given those around it, allowing for overdispersion and for {}, against Student's t with 16 degrees of freedom. Where the stronger map had a log enrichment of h, a change also had to leave the weaker one with under min(0.8 h, 0.2 + h / 3) for a loop, and 2 h / 3 for a boundary. The false discovery rate was held to {fdr} (Storey et al. 2004).",
                    spread(self)
                ),
                Some(STOREY),
            ),
            Passage(
                format!(
                    "The stratum-adjusted correlation (Yang et al. 2017) was taken at {} with h = {}, within {}.",
                    size_name(first.compartments.resolution),
                    self.smoothing,
                    size_name(similarity::reach(first.compartments.resolution))
                ),
                Some(YANG),
            ),
        ];
        if let Some(shown) =
            [first, second].into_iter().find(|one| one.compartments.strength.is_some())
        {
            steps.extend(compartments::methods(&shown.compartments));
        }
        steps.extend((self.compared_bins > 0).then(|| Passage("The second map's track was turned by the first's. A bin switches if it lies on opposite sides, in each map by a fifth of the track's root mean square and by two standard errors.".into(), None)));
        steps.extend((!self.associations.is_empty()).then(|| Passage("Anchors whose loops were all lost, or all gained, were set against those with a kept loop, and one in five of the bins that switch against those that stay in the same compartment, by Fisher's two-sided test, with the correction of Benjamini and Hochberg (1995).".into(), Some(BENJAMINI))));
        steps
    }
}

fn names(found: &Changes) -> [&str; 2] {
    found.conditions.each_ref().map(|one| one.name.as_str())
}

fn spread(found: &Changes) -> String {
    let source = match found.conditions.iter().any(|one| one.libraries.len() > 1) {
        true => "as the replicates show, or the least that is assumed",
        false => "assumed, as there are no replicates",
    };
    format!(
        "a spread between libraries of {} of a loop's log enrichment ({source})",
        percent(found.spread)
    )
}

/// How many are lost and gained, and how many of the kept ones differ by less.
fn tally<'a>(all: impl Iterator<Item = &'a Difference> + Clone) -> [usize; 3] {
    let count = |change| all.clone().filter(|one| one.change == change).count();
    let slight = all.clone().filter(|one| {
        one.change == Change::Kept
            && !one.qvalue.is_significant()
            && one.difference_qvalue.is_significant()
    });
    [count(Change::Lost), count(Change::Gained), slight.count()]
}

fn loops(found: &Changes) -> impl Iterator<Item = &Difference> + Clone {
    found.loops.iter().map(|one| &one.difference)
}

fn boundaries(found: &Changes) -> impl Iterator<Item = &Difference> + Clone {
    found.boundaries.iter().map(|one| &one.difference)
}

fn boundary_count(count: usize) -> String {
    format!("{} {}", grouped(count), if count == 1 { "boundary" } else { "boundaries" })
}

fn headline(found: &Changes) -> String {
    let ([first, second], [lost, gained, _]) = (names(found), tally(loops(found)));
    let of_loops = match (found.loops.len(), lost + gained) {
        (0, _) => format!("Neither {first} nor {second} shows a loop to compare"),
        (all, 0) => format!(
            "Of {} tested, none differs clearly between {first} and {second}",
            counted(all, "loop")
        ),
        (all, _) => format!(
            "Of {} tested, {} {} stronger in {first} and {} in {second}",
            counted(all, "loop"),
            grouped(lost),
            if lost == 1 { "is" } else { "are" },
            grouped(gained)
        ),
    };
    let [lost, gained, _] = tally(boundaries(found));
    let of_boundaries = (!found.boundaries.is_empty()).then(|| {
        let (all, changed) = (boundary_count(found.boundaries.len()), lost + gained);
        format!(
            "{} of {all} {}",
            if changed == 0 { "none".into() } else { grouped(changed) },
            if changed > 1 { "change" } else { "changes" }
        )
    });
    let of_bins = (found.compared_bins > 0).then(|| match found.switches.len() {
        0 => "no bin switches compartment".into(),
        1 => "one bin switches compartment".into(),
        count => format!(
            "{} of {} bins switch compartment",
            grouped(count),
            grouped(found.compared_bins)
        ),
    });
    let others = Vec::from_iter(of_boundaries.into_iter().chain(of_bins)).join(", and ");
    if others.is_empty() { of_loops } else { format!("{of_loops}; {others}") }
}

fn change_facts<'a>(
    found: &Changes,
    all: impl Iterator<Item = &'a Difference> + Clone,
) -> Vec<(String, String)> {
    let ([first, second], [lost, gained, slight]) = (names(found), tally(all.clone()));
    let smaller = if slight > 0 {
        format!(", of which {} significantly, but too little to count", differ(slight))
    } else {
        String::new()
    };
    vec![
        fact("Lost", format!("{}, stronger in {first}", grouped(lost))),
        fact("Gained", format!("{}, stronger in {second}", grouped(gained))),
        fact("Kept", format!("{}{smaller}", grouped(all.count() - lost - gained))),
    ]
}

fn differ(count: usize) -> String {
    format!("{} {}", grouped(count), if count == 1 { "differs" } else { "differ" })
}

/// Nothing where too few places changed for a motif to stand out.
fn onward(label: &str, file: &str, places: &Labelled) -> Vec<Onward> {
    let has_enough =
        |label| places.iter().filter(|place| place.1 == label).count() >= FEWEST_PLACES;
    // A site may lie anywhere in its bin.
    let settings = vec![fact("analysis", "differential"), fact("centre", "whole")];
    let is_offered = places::CONTRASTS.into_iter().any(|labels| labels.into_iter().all(has_enough));
    Vec::from_iter(is_offered.then(|| Onward { label: label.into(), file: file.into(), settings }))
}

fn loops_card(found: &Changes, guide: &Guide) -> Card {
    let ([lost, gained, _], [shortest, longest]) =
        (tally(loops(found)), found.lengths.map(size_name));
    let ([first, second], mut facts) = (&found.conditions, change_facts(found, loops(found)));
    facts.extend(first.median_fold.zip(second.median_fold).map(|(a, b)| {
        fact(
            "Median loop",
            format!(
                "{a:.2} times its surroundings in {}, and {b:.2} in {}",
                first.name, second.name
            ),
        )
    }));
    facts.push(fact("Allowed for", spread(found)));
    facts.push(fact("Searched", format!("anchors {shortest} to {longest} apart")));
    let lead = match (found.loops.len(), lost + gained) {
        (0, _) => {
            "No pair of places stands out from its surroundings in either map. Shallow maps can hide real loops."
        }
        (_, 0) => "No loop changes clearly. The maps are shown where a loop differs most.",
        _ => {
            "The maps are shown around the clearest change. The pile-ups show how large the changes are. They do not confirm them, since these same maps sorted the loops."
        }
    };
    let figures = [
        figures::both_maps(found, guide),
        figures::pile_ups(found),
        figures::heights("Loops", loops(found)),
    ];
    Card {
        title: "Loops".into(),
        lead: Some(lead.into()),
        facts,
        figures: figures.into_iter().flatten().collect(),
        onward: onward(
            "Which motifs set the changed anchors apart?",
            "anchors.tsv",
            &places::anchors(found),
        ),
        ..Card::default()
    }
}

fn causes_card(found: &Changes) -> Option<Card> {
    let share = |group: &PlaceGroup| percent(group.with_feature as f64 / group.size.max(1) as f64);
    let of = |group: &PlaceGroup| {
        format!("{} of the {} {}", share(group), grouped(group.size), group.name)
    };
    let best = found.associations.first()?;
    let lead = match best.qvalue.is_significant() {
        true => format!(
            "{} have {}, against {}. This is an association, and need not be the cause.",
            of(&best.groups[0]),
            best.feature,
            of(&best.groups[1])
        ),
        false => "The places that changed do not differ clearly from the others in anything that was counted.".into(),
    };
    let as_fact = |Association { feature, groups: [changed, unchanged], qvalue }: &Association| {
        let text = format!("{}, against {} (q = {qvalue:.1})", of(changed), of(unchanged));
        fact(&format!("With {feature}"), text)
    };
    let sure = found.associations.iter().filter(|one| one.qvalue.is_significant());
    Some(Card {
        title: "What goes with the changes?".into(),
        lead: Some(lead),
        facts: sure.map(as_fact).collect(),
        detail: Detail {
            title: "All that was counted".into(),
            table: Some(files::associations(found)),
            ..Detail::default()
        },
        ..Card::default()
    })
}

fn boundaries_card(found: &Changes) -> Card {
    Card {
        title: "Boundaries".into(),
        lead: Some(format!("The two maps hold {}.", boundary_count(found.boundaries.len()))),
        facts: change_facts(found, boundaries(found)),
        figures: Vec::from_iter(figures::heights("Boundaries", boundaries(found))),
        ..Card::default()
    }
}

fn compartments_card(found: &Changes) -> Option<Card> {
    let maps = found.conditions.each_ref().map(|one| (one.name.as_str(), &one.compartments));
    let figures: Vec<_> =
        figures::tracks(found).into_iter().chain(compartments::saddles(&maps)).collect();
    let ways = [("From A to B", "A-to-B"), ("From B to A", "B-to-A")].into_iter().filter_map(
        |(label, way)| {
            let count = found.switches.iter().filter(|one| direction(one) == way).count();
            (count > 0).then(|| fact(label, counted(count, "bin")))
        },
    );
    let strengths =
        maps.iter().filter_map(|(name, one)| Some(format!("{:.2} in {name}", one.strength?)));
    let strengths = Some(Vec::from_iter(strengths).join(", and ")).filter(|text| !text.is_empty());
    let lead = match found.compared_bins {
        0 => "The compartments of the two maps could not be compared.".into(),
        all => format!(
            "{} of {} bins of {} are clearly in different compartments ({}).",
            grouped(found.switches.len()),
            grouped(all),
            size_name(maps[0].1.resolution),
            percent(found.switches.len() as f64 / all as f64)
        ),
    };
    (!figures.is_empty()).then(|| Card {
        title: "Compartments".into(),
        lead: Some(lead),
        facts: ways.chain(strengths.map(|text| fact("Compartment strength", text))).collect(),
        figures,
        onward: onward(
            "Which motifs set the switched bins apart?",
            "bins.tsv",
            &places::bins(found),
        ),
        ..Card::default()
    })
}

fn likeness_card(found: &Changes) -> Card {
    Card {
        title: "How alike are the maps?".into(),
        lead: found.correlation.map(|correlation| {
            format!("Their stratum-adjusted correlation is {correlation:.2}. Deep replicates of one cell reach about 0.95, and shallow ones less.")
        }),
        facts: Vec::from_iter(found.correlation.map(|correlation| fact("Stratum-adjusted correlation", format!("{correlation:.3}")))),
        figures: Vec::from_iter(figures::decay(found)),
        ..Card::default()
    }
}
