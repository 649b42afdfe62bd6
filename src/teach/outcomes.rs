//! What a lesson shows of its job's report: only the part that makes its point.

use super::planting::CHANCE_SITES;
use super::syllabus::WORDS;
use super::{drawn, targets};
use crate::NoticeKind;
use crate::analyses::Report;
use crate::report::plot::ranking;
use crate::report::view::{Card, Section, fact};

fn background(report: &Report) -> Option<Section> {
    let counts =
        report.scan.as_ref()?.motifs.iter().map(|count| (count.name.as_str(), count.sites));
    let bars: Vec<(&str, u64)> =
        [("promised by p", CHANCE_SITES)].into_iter().chain(counts).collect();
    Some(drawn(
        "What a scan finds",
        "Every one of these sites is a chance match.",
        vec![ranking("Sites", &bars)],
    ))
}

fn centre(report: &Report) -> Option<Section> {
    let planted = report.enrichment.as_ref()?.motifs.iter().find(|motif| motif.id == WORDS[0])?;
    let card = Card {
        title: if planted.significant {
            "The sites gather at the centre"
        } else {
            "No gathering at the centre is found"
        }
        .into(),
        facts: vec![fact("q-value", format!("{:.1}", planted.qvalue))],
        ..Card::default()
    };
    Some(Section { cards: vec![card], leading: 1, ..drawn("What the test finds", "", Vec::new()) })
}

fn repeats(report: &Report) -> Option<Section> {
    let best = report.discovery.as_ref()?.motifs.iter().find(|found| found.significant);
    let set_apart = report.view().sections.into_iter().find(|section| section.title == "Repeats");
    let notices = report.notices().into_iter().filter(|notice| notice.kind == NoticeKind::Overlaps);
    let done: Vec<String> =
        notices.map(|notice| notice.text).chain(set_apart.map(|section| section.summary)).collect();
    let card = Card {
        title: best.map_or("Motifold finds nothing".into(), |best| {
            format!("Motifold finds {}", best.consensus)
        }),
        lead: (!done.is_empty()).then(|| done.join(" ")),
        ..Card::default()
    };
    let summary = "It counts each letter once, and sets repeats apart, before it tests anything.";
    Some(Section {
        cards: vec![card],
        leading: 1,
        ..drawn("What a careful search finds", summary, Vec::new())
    })
}

pub fn outcome(id: &str, report: &Report) -> Option<Section> {
    match id {
        "background" => background(report),
        "centre" => centre(report),
        "repeats" => repeats(report),
        "targets" => targets::outcome(report),
        _ => {
            let view = report.view();
            let mut first = view.sections.into_iter().next()?;
            // A lesson's result has no files to take onward.
            for card in &mut first.cards {
                (card.onward, card.amendment) = Default::default();
            }
            Some(Section { verdict: Some(view.answer.sentence), tables: Vec::new(), ..first })
        }
    }
}
