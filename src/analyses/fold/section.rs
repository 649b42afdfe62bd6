//! The section, the files and the citation of `fold`.

use super::stored::{Fit, Fold, Structure, Track, Versus};
use super::versus::different_chromosomes;
use super::{cells, colouring, heat_map, verdict_text};
use crate::analyses::discover::section::ZHANG;
use crate::formats::{grouped, structure};
use crate::hic::Bin;
use crate::job::input::contacts::size_name;
use crate::job::settings::Values;
use crate::job::{Finding, IMAKAEV, OutputFile, Passage};
use crate::report::answer::Headline;
use crate::report::guide::{Guide, Lane, Layer, Mark};
use crate::report::percent;
use crate::report::plot::{Axis, BLUE, GREY, ORANGE, Plot};
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Figure, Listing, Section, fact};

impl Finding for Fold {
    fn section(&self) -> Option<Section> {
        Some(section(self))
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        let second = self.versus.iter().map(|versus| ("versus", &versus.structure));
        let structures = [("structure", &self.structure)].into_iter().chain(second).flat_map(
            |(name, structure)| {
                [
                    OutputFile::table(format!("{name}.tsv"), || structure_table(name, structure)),
                    OutputFile::new(format!("{name}.pdb"), || pdb(self, structure)),
                ]
            },
        );
        let cells = self.ensemble.iter().flat_map(|ensemble| cells::files(self, ensemble));
        structures
            .chain([OutputFile::table("tracks.tsv", || track_table(self))])
            .chain(cells)
            .collect()
    }

    fn passages(&self, settings: &Values) -> Vec<Passage> {
        let is_ice = self.balance.ends_with("ICE");
        let map = format!(
            "The map of {} was taken at {}, without its poorly covered bins, and {}{}.",
            self.region,
            size_name(self.resolution),
            self.balance,
            if is_ice { " (Imakaev et al. 2012)" } else { "" }
        );
        let how = match settings.get("alpha").is_some_and(|alpha| !alpha.is_null()) {
            true => "as given",
            false => "which predicted the contacts best",
        };
        let alpha = self.fit.as_ref().map(|fit| {
            format!(" Distances were contacts to the power of -{:.2}, {how}.", fit.alpha)
        });
        let folded = format!(
            "The structure was inferred by the {} semidefinite program of ChromSDE (Zhang 2013), and refined in three dimensions.{}",
            settings.get("program").and_then(|word| word.as_str()).unwrap_or("quadratic"),
            alpha.unwrap_or_default()
        );
        let judged = self.verdict.map(|_| Passage(
            "Decay with separation and a single structure were each fitted to the unbalanced contacts, and their deviances compared with that of noise, at four standard errors.".into(),
            None,
        ));
        let ensemble = self.ensemble.as_ref().map(|_| Passage(
            "A population of structures was fitted to the contacts as a Gaussian network (Shi and Thirumalai 2021), by penalised Poisson likelihood.".into(),
            Some("Shi G, Thirumalai D (2021) From Hi-C contact map to three-dimensional organization of interphase human chromosomes. Physical Review X 11:011051."),
        ));
        let first = [Passage(map, is_ice.then_some(IMAKAEV)), Passage(folded, Some(ZHANG))];
        first.into_iter().chain(judged).chain(ensemble).collect()
    }
}

fn structure_table(name: &str, Structure { bins, points }: &Structure) -> Table {
    let row = |(bin, point): (&Bin, &[f64; 3])| {
        [Cell::text(&bin.chrom), Cell::whole(bin.start), Cell::whole(bin.end)]
            .into_iter()
            .chain(point.map(|v| Cell::fixed(v, 5)))
            .collect()
    };
    Table::new(name, &structure::COLUMNS.join(" "), bins.iter().zip(points).map(row))
}

/// Each thing that is painted with its value in each bin, the compartments first.
fn columns(fold: &Fold) -> impl Iterator<Item = (&str, Vec<Option<f64>>)> {
    let whole = |values: &[f64]| values.iter().copied().map(Some).collect();
    let of_cells = fold.ensemble.iter().flat_map(move |ensemble| {
        [("agreement", whole(&ensemble.agreement)), ("spread", whole(&ensemble.spread))]
    });
    [("compartment", whole(&fold.compartments))]
        .into_iter()
        .chain(fold.tracks.iter().map(|track| (track.name.as_str(), track.values.clone())))
        .chain(of_cells)
}

fn guide(fold: &Fold) -> Option<Guide> {
    let bins = &fold.structure.bins;
    let region = |all: &[Bin]| Bin { end: all[all.len() - 1].end, ..all[0].clone() };
    let regions: Vec<Bin> = bins.chunk_by(|a, b| a.chrom == b.chrom).map(region).collect();
    let lane = |(name, values): (&str, Vec<Option<f64>>)| Lane {
        name: match name {
            "compartment" if fold.compartments_oriented => {
                "Compartment, A above and B below".into()
            }
            _ => name.into(),
        },
        marks: bins
            .iter()
            .zip(values)
            .map(|(bin, value)| Mark::of(bin, value.or(Some(0.0))))
            .collect(),
    };
    // The browser draws a track's file itself, at the detail of its view.
    let is_motif = |track: &&Track| track.unit == super::paint::SITES;
    let motifs = fold
        .tracks
        .iter()
        .filter(is_motif)
        .map(|track| (track.name.as_str(), track.values.clone()));
    Some(Guide {
        first: regions.iter().max_by_key(|region| region.end - region.start)?.clone(),
        regions,
        layers: vec![Layer {
            lanes: columns(fold).take(1).chain(motifs).map(lane).collect(),
            ..Layer::default()
        }],
    })
}

/// One row for each bin and thing that is painted.
fn track_table(fold: &Fold) -> Table {
    let rows = columns(fold).flat_map(|(name, values)| {
        fold.structure.bins.iter().zip(values).map(move |(bin, value)| {
            let value = value
                .map_or(Cell::text("NA"), |value| Cell::Number(format!("{}", value as f32), value));
            vec![
                Cell::text(&bin.chrom),
                Cell::whole(bin.start),
                Cell::whole(bin.end),
                Cell::text(name),
                value,
            ]
        })
    });
    Table::new("tracks", "chrom start end track value", rows)
}

/// The B-factor is the first track, or else the position.
fn pdb(fold: &Fold, Structure { bins, points }: &Structure) -> String {
    let values = match fold.tracks.first().filter(|_| *bins == fold.structure.bins) {
        Some(track) => track.values.iter().map(|value| value.unwrap_or(0.0)).collect(),
        None => (0..bins.len()).map(|at| at as f64).collect::<Vec<_>>(),
    };
    structure::pdb(bins, points, &values, cells::pdb_scale(fold))
}

fn section(fold: &Fold) -> Section {
    let cards: Vec<Card> = (fold.fit.iter().map(|fit| with_verdict(fold, fit_card(fit))))
        .chain(fold.ensemble.iter().map(|ensemble| cells::card(fold, ensemble)))
        .chain(fold.tracks.iter().map(track_card))
        .chain(fold.versus.iter().map(|versus| versus_card(fold, versus)))
        .collect();
    let heat = fold.fit.as_ref().map(|fit| heat_map::draw(&fit.heat_map, &fold.structure.bins));
    let tables = [
        ("Coordinates", structure_table("structure", &fold.structure)),
        ("Painted values", track_table(fold)),
    ];
    Section {
        title: format!("{} at {}", fold.region, size_name(fold.resolution)),
        headline: fold.fit.as_ref().map(|fit| Headline::plain(match fold.verdict {
            Some(verdict) => verdict_text::clause(verdict, &fold.region),
            None => format!("The structure of {} has a Consensus Index of {:.2}", fold.region, fit.consensus_index),
        })),
        summary: match fold.fit {
            Some(_) => "ChromSDE fitted one structure to the contacts. Its scale, rotation and mirror image are arbitrary.",
            None => "A first draft: the solver is still at work.",
        }
        .into(),
        model: Some(colouring::model(fold, heat)),
        guide: fold.fit.as_ref().and_then(|_| guide(fold)),
        leading: cards.len(),
        cards,
        tables: tables.into_iter().filter(|_| fold.fit.is_some()).map(|(title, table)| Listing::new(title, table)).collect(),
        ..Section::default()
    }
}

/// A report from before there were verdicts keeps the sentence of its Consensus Index.
fn with_verdict(fold: &Fold, card: Card) -> Card {
    let (Some(verdict), Some(evidence)) = (fold.verdict, &fold.verdict_evidence) else {
        return card;
    };
    let index =
        fold.fit.as_ref().map(|fit| fact("Consensus Index", format!("{:.2}", fit.consensus_index)));
    Card {
        title: verdict_text::title(verdict).into(),
        lead: Some(verdict_text::lead(verdict, evidence)),
        facts: [verdict_text::facts(fold, evidence), Vec::from_iter(index), card.facts].concat(),
        ..card
    }
}

fn fit_card(fit: &Fit) -> Card {
    let trust = match fit.consensus_index {
        0.85.. => "One structure explains these contacts well.",
        0.6.. => {
            "One structure gives the broad layout, but cells differ or the data is noisy: do not rely on fine detail."
        }
        _ => {
            "No single structure explains these contacts. Read it as an average of many; a coarser resolution may fit better."
        }
    };
    let certificate = &fit.certificate;
    let optimum = format!(
        "{} within {:.2}% of the best possible fit",
        if certificate.certified { "finished" } else { "stopped early," },
        (1e4 * certificate.relative_gap).ceil() / 100.0,
    );
    let eigenvalues = Plot::new(
        Axis { label: "dimension", range: 0.5..fit.eigenvalues.len() as f64 + 0.5 },
        Axis::covering("share", fit.eigenvalues.iter().copied()),
    )
    .bars(&fit.eigenvalues, |at| if at < 3 { BLUE } else { GREY });
    let curve = (!fit.alpha_curve.is_empty()).then(|| {
        let (x, y) = (
            Axis::covering("alpha", fit.alpha_curve.iter().map(|p| p.0)),
            Axis::covering("error in contacts", fit.alpha_curve.iter().map(|p| p.1)),
        );
        Plot::new(x, y)
            .line(&fit.alpha_curve, BLUE)
            .dots(&fit.alpha_curve, 2.5, BLUE)
            .marker(fit.alpha, "chosen")
            .finish("Alpha")
    });
    Card {
        title: format!("Consensus Index {:.2}", fit.consensus_index),
        lead: Some(trust.into()),
        facts: vec![
            fact("Alpha", format!("{:.3}", fit.alpha)),
            fact("Spearman", format!("{:.3}, fitted to observed", fit.spearman)),
            fact("In 3D", percent(fit.eigenvalues.iter().take(3).sum()) + " of the shape's spread"),
            fact("Solver", optimum),
        ],
        figures: [scatter(fit)]
            .into_iter()
            .chain(curve)
            .chain([eigenvalues.finish("Eigenvalues")])
            .collect(),
        ..Card::default()
    }
}

fn scatter(fit: &Fit) -> Figure {
    let points: Vec<(f64, f64)> =
        fit.sample.iter().map(|&(seen, fitted)| (seen.into(), fitted.into())).collect();
    let (low, high) = points.iter().fold((f64::MAX, f64::MIN), |(low, high), p| {
        (low.min(p.0).min(p.1), high.max(p.0).max(p.1))
    });
    let axis = |label| Axis { label, range: low - 0.05..high + 0.05 };
    Plot::new(axis("observed, log10"), axis("fitted, log10"))
        .dots(&points, 1.2, BLUE)
        .line(&[(low, low), (high, high)], ORANGE)
        .finish("Contacts")
}

fn track_card(track: &Track) -> Card {
    const BARS: usize = 25;
    let title = format!("Does {} gather in space?", track.name);
    let Some(found) = &track.clustering else {
        return Card {
            title,
            lead: Some("It does not vary enough between bins to be tested.".into()),
            ..Card::default()
        };
    };
    let (low, high) = found.null.iter().fold((found.ratio, found.ratio), |(low, high), &v| {
        (low.min(v.into()), high.max(v.into()))
    });
    let range = low - 0.02 * (high - low) - 1e-6..high + 0.02 * (high - low) + 1e-6;
    let mut counts = [0.0; BARS];
    found.null.iter().for_each(|&v| {
        counts[((f64::from(v) - range.start) / (range.end - range.start) * BARS as f64) as usize] +=
            1.0
    });
    let plot =
        Plot::new(Axis { label: "relative distance", range }, Axis::covering("shifts", counts))
            .bars(&counts, |_| GREY);
    let answer = if found.pvalue < 0.05 {
        "Yes: it lies closer together in space"
    } else {
        "No: it lies no closer together in space"
    };
    Card {
        title,
        lead: Some(format!(
            "{answer} than when it is slid along the genome, which keeps its spacing."
        )),
        facts: vec![
            fact("p-value", format!("{:.3}, from {} shifts", found.pvalue, found.null.len())),
            fact("Distance", format!("{:.2}% of chance", 100.0 * found.ratio)),
            fact("Weighted by", &track.unit),
        ],
        figures: vec![plot.marker(found.ratio, "observed").finish("Null")],
        ..Card::default()
    }
}

fn versus_card(fold: &Fold, versus: &Versus) -> Card {
    let notice = (versus.other_chromosome.as_ref())
        .map(|other| different_chromosomes(&fold.region, &versus.name, other) + " ");
    Card {
        title: format!("Against {}", versus.name),
        caveat: notice.is_some().then(|| "different chromosomes".into()),
        lead: Some(
            notice.unwrap_or_default()
                + "The two were brought to one size, then turned and mirrored to fit.",
        ),
        facts: vec![
            fact("RMSD", format!("{:.1}% of the radius of gyration", 100.0 * versus.rmsd)),
            fact("Spearman", format!("{:.3}, between distances", versus.spearman)),
            fact("Shared loci", grouped(versus.loci)),
        ],
        ..Card::default()
    }
}
