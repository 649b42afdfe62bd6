//! The lesson that leads from a site, through a loop, to a gene.

use super::simulate::{plant, random_sequence, softened, word};
use super::{Scene, drawn};
use crate::analyses::Report;
use crate::base::seq::alphabet::{N, decode};
use crate::base::stats::random;
use crate::hic::Bin;
use crate::job::RunFiles;
use crate::report::locus::{Locus, Mark};
use crate::report::view::Section;
use rand::RngExt;
use serde_json::json;

const CHROMOSOME: &str = "simulated";
const LENGTH: u64 = 1_000_000;
const PEAK: u64 = 200;
const ENHANCER: u64 = 500_000;
const GENE: u64 = 15_000;
const GENES: [(&str, u64); 6] = [
    ("FIRST", 60_000),
    ("SECOND", 200_000),
    ("NEAR", 440_000),
    ("FAR", 620_000),
    ("FIFTH", 800_000),
    ("LAST", 930_000),
];
const SITE: &str = "CTTATCTG";
/// One letter of its core is changed.
const BROKEN_SITE: &str = "CTTAGCTG";
const OTHER_PEAKS: u64 = 90;
const ANCHOR: u64 = 5000;

pub fn scene(is_broken: bool, is_looped: bool, signal: f64) -> Scene {
    let random = &mut random(1, 0);
    let far = GENES[3].1;
    // Each has its centre, its signal, and its site if it has one.
    let mut peaks =
        vec![(ENHANCER, signal, Some(word(if is_broken { BROKEN_SITE } else { SITE })))];
    peaks.extend(GENES.map(|(_, start)| (start, 40.0, None)));
    for at in 0..OTHER_PEAKS {
        let centre = 1000 + at * (LENGTH / OTHER_PEAKS) + random.random_range(0..4000);
        let site = (at % 4 == 0).then(|| softened(&word(SITE), 0.97));
        let is_apart =
            [GENES[2].1, ENHANCER, far].iter().all(|other| other.abs_diff(centre) > 15_000);
        peaks.extend(is_apart.then_some((centre, random.random_range(2.0..20.0), site)));
    }
    let mut letters = vec![N; LENGTH as usize];
    for (centre, _, site) in &peaks {
        let own = &mut letters[(centre - PEAK / 2) as usize..][..PEAK as usize];
        own.copy_from_slice(&random_sequence(own.len(), |_| 0.5, random));
        site.iter().for_each(|site| plant(own, own.len() / 2 - 4, site, random));
    }

    let mark = |span, size, is_chosen| Mark { span, size, is_chosen, ..Mark::default() };
    let gene = |(name, start): (&str, u64)| Mark {
        label: name.into(),
        ..mark(start..start + GENE, 0.0, false)
    };
    let shown = 400_000..680_000;
    let near = peaks.iter().filter(|peak| shown.contains(&peak.0));
    let locus = Locus {
        title: "An enhancer between two genes".into(),
        place: Bin { chrom: CHROMOSOME.into(), start: shown.start, end: shown.end },
        map: None,
        loops: Vec::from_iter(is_looped.then(|| mark(ENHANCER..far, 0.4, true))),
        links: Vec::new(),
        peaks: near
            .map(|&(at, signal, _)| {
                mark(at - PEAK / 2..at + PEAK / 2, (signal / 60.0).sqrt(), at == ENHANCER)
            })
            .collect(),
        sites: (
            "GATA site".into(),
            Vec::from_iter((!is_broken).then(|| mark(ENHANCER..ENHANCER + 1, 0.0, true))),
        ),
        variants: Vec::from_iter(
            is_broken
                .then(|| Mark { label: "T>G".into(), ..mark(ENHANCER..ENHANCER + 1, 0.0, true) }),
        ),
        genes: GENES[2..4].iter().copied().map(gene).collect(),
    };
    let summary = "The blue peak lies 60 kb from the start of NEAR, and 120 kb from that of FAR.";

    let peak = |(centre, signal, _): &(u64, f64, _)| {
        format!(
            "{CHROMOSOME}\t{}\t{}\t.\t0\t.\t{signal:.1}\t-1\t-1\t{}\n",
            centre - PEAK / 2,
            centre + PEAK / 2,
            PEAK / 2
        )
    };
    let gene = |(name, start): (&str, u64)| {
        format!(
            "{CHROMOSOME}\t.\tgene\t{}\t{}\t.\t+\t.\tgene_id \"{name}\"; gene_name \"{name}\";\n",
            start + 1,
            start + GENE
        )
    };
    let anchor = |at: u64| format!("{CHROMOSOME}\t{}\t{}", at - ANCHOR, at + ANCHOR);
    let [input, genome, genes, loops] =
        ["simulated.narrowPeak", "simulated.fa", "simulated.gtf", "simulated.bedpe"];
    let mut files = vec![
        (input, peaks.iter().map(peak).collect()),
        (genome, format!(">{CHROMOSOME}\n{}\n", decode(&letters))),
        (genes, GENES.map(gene).concat()),
    ];
    files.extend(is_looped.then(|| (loops, format!("{}\t{}\n", anchor(ENHANCER), anchor(far)))));
    let job = json!({
        "analysis": "targets", "input": input, "genome": genome, "genes": genes,
        "loops": is_looped.then_some(loops), "library": "GATA1",
    });
    Scene::running(drawn("What was made", summary, vec![locus.figure()]), &job, files)
}

/// The enhancer's own card.
pub fn outcome(report: &Report) -> Option<Section> {
    let peak =
        report.targets.as_ref()?.landscape.peaks.iter().position(|peak| peak.centre == ENHANCER)?;
    let card = report
        .card_of_row("bound", peak, &RunFiles { open: &|_, _| None, library: &[] })
        .ok()??;
    let summary = "A thicker arc is a stronger link from a peak to a gene.";
    Some(Section {
        cards: vec![card],
        leading: 1,
        ..drawn("What is predicted", summary, Vec::new())
    })
}
