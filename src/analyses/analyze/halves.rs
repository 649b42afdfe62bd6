//! A discovered motif that is only a further part of another's site, as CTCF's upstream half is.

use crate::analyses::discover::presenter::Presenter;
use crate::analyses::pairs::partners::part_for;
use crate::analyses::pairs::stored::Pairs;
use crate::base::motif::naming;
use crate::base::thresholds::LEAST_AT_GAP;

/// Where two motifs keep to the gap at which one known motif spans both, the one that is not of that
/// family takes the name of the one that is. One with a name and mostly other sites is a partner.
pub fn join(pairs: &mut Pairs, presenter: &mut Presenter) {
    let motifs = presenter.discovery.motifs.clone();
    let sequences = pairs.sequences as f64;
    for pair in pairs.patterns.iter_mut().filter(|pair| pair.significant && pair.is_one_motif()) {
        let family = pair.parts_of.as_ref().map(|known| format!("{}-like", naming::family(known)));
        let with_id = |id: &String| motifs.iter().find(|found| found.motif.id == *id);
        let sides = pair.boxes.iter().filter_map(|part| with_id(part.motif.as_ref()?));
        let (whole, parts): (Vec<_>, Vec<_>) =
            sides.partition(|found| Some(&found.motif.name) == family.as_ref());
        let ([whole], [part]) = (&whole[..], &parts[..]) else { continue };
        let at_gap = pair.mode_sites as f64 / (part.assessment.share * sequences);
        if part.motif.name.is_empty() || at_gap >= LEAST_AT_GAP {
            presenter.join(part, whole);
        } else {
            pair.parts_of = None;
        }
    }
    for (found, place) in
        presenter.discovery.motifs.iter().zip(1..).filter(|one| one.0.part_of.is_some())
    {
        let boxes = pairs.patterns.iter_mut().flat_map(|pair| &mut pair.boxes);
        for part in boxes.filter(|part| part.motif.as_ref() == Some(&found.motif.id)) {
            part.name = Some(part_for((found, place)).title);
        }
    }
}
