//! One selection over the discovered motifs and the known ones that stand. A known motif that adds
//! nothing is the same factor as a discovered one. One that adds something was missed by the search.

use crate::{
    Result,
    analyses::{
        discover::{
            growing::{Passed, grow},
            presenter::Presenter,
            settings::Method,
        },
        enrich::{
            stored::{Enrichment, Family},
            trial::Standing,
        },
    },
    framework::Run,
    motif::{Motif, naming, similarity::correlation},
    runtime::Host,
    select::{Judged, Verdict},
    thresholds::SAME_MOTIF,
};

pub async fn recover(
    run: &Run<'_, impl Host>,
    presenter: &mut Presenter<'_>,
    (enrichment, standing): (&mut Enrichment, Standing),
    scopes: usize,
) -> Result<()> {
    let may_grow = presenter.settings.method == Method::Seme && presenter.settings.seeds.is_none();
    let families = std::mem::take(&mut presenter.passed);
    let significant = presenter.discovery.motifs.iter().filter(|found| found.significant);
    let discovered: Vec<Motif> = significant.map(|found| found.motif.clone()).collect();
    let known = enrichment.findings().to_vec();
    // The candidates: the discovered motifs, the families that passed against the control, and the known motifs.
    let ours =
        Vec::from_iter(discovered.iter().chain(families.iter().map(|one| &one.known)).cloned());
    let (first_family, first_known) = (discovered.len(), ours.len());
    let is_alike =
        |a: &Motif, b: &Motif| correlation(&a.matrix, &b.matrix, run.inputs.strand).0 >= SAME_MOTIF;
    // A known motif that looks like a discovered one is that one, whichever matrix is the stronger.
    let twin = |known: &Motif| discovered.iter().position(|ours| is_alike(ours, known));
    let kin = |known: &Motif| {
        let name = format!("{}-like", naming::family(known));
        discovered.iter().position(|ours| ours.name == name)
    };
    let twins = Vec::from_iter(known.iter().map(|one| twin(&one.motif)));
    let judged = standing.beside(run.host, &ours, |at| twins[at].is_none()).await?;
    let findings =
        Vec::from_iter(judged.iter().filter(|one| matches!(one.verdict, Verdict::Finding(_))));
    let owner_of = |index: usize| match judged.iter().find(|one| one.index == index)?.verdict {
        Verdict::ExplainedBy(finding) => Some(findings[finding]),
        _ => None,
    };

    let mut passed = Vec::new();
    let mut owners = twins.clone();
    for (at, Family { motif, members }) in known.iter().enumerate() {
        let place = |index: usize| findings.iter().position(|one| one.index == index);
        // A weaker form of a discovered family's site is no news.
        let is_form = |own: &usize| kin(motif).and_then(place).is_some_and(|kin| kin < *own);
        if let Some(Judged { evalue, .. }) =
            place(first_known + at).filter(|own| !is_form(own)).map(|own| findings[own])
        {
            let is_in_repeats = (enrichment.motifs[members[0]].in_repeats.as_ref())
                .is_some_and(|all| all.mostly.is_some());
            // The repeats that the peaks sit on are measured in the last corpus, if it is there.
            let has_repeats = presenter.data.data.searched.len() > scopes;
            let scope = if is_in_repeats && has_repeats { scopes } else { 0 };
            passed.push(Passed { known: motif.clone(), evalue: *evalue, scope });
        }
        owners[at] = owners[at].or(owner_of(first_known + at).map(|owner| owner.index));
    }
    for (at, ours) in discovered.iter().enumerate() {
        let is_stronger = owner_of(at).is_some_and(|owner| owner.index >= first_known);
        // A known motif that is only a part of it would be far weaker.
        let is_as_strong = |theirs: usize| {
            let strength = |index| {
                judged.iter().find(|one| one.index == index).map(|one| one.candidate.pvalue().0)
            };
            strength(first_known + theirs)
                .zip(strength(at))
                .is_some_and(|(theirs, ours)| 2.0 * theirs < ours)
        };
        let lends = |&theirs: &usize| {
            ours.name.is_empty() && owners[theirs] == Some(at) && is_as_strong(theirs)
        };
        match twins.iter().position(|&twin| twin == Some(at)).or((0..known.len()).find(lends)) {
            Some(namesake) => presenter.name_for(&ours.matrix, &known[namesake].motif),
            // It is a blur of known motifs, which take its place.
            None if is_stronger && may_grow => presenter.withdraw(&ours.matrix),
            None => {}
        }
    }
    for (at, family) in families.into_iter().enumerate() {
        let is_told = twin(&family.known).or(kin(&family.known)).is_some()
            || owner_of(first_family + at).is_some()
            || passed.iter().any(|one| is_alike(&one.known, &family.known));
        passed.extend((!is_told).then_some(family));
    }
    if may_grow {
        grow(run, presenter, passed).await?;
    }

    for (at, Family { motif, members }) in known.iter().enumerate() {
        let all = || ours.iter().chain(known.iter().map(|one| &one.motif));
        let owner = owners[at].and_then(|owner| all().nth(owner)).unwrap_or(motif);
        let listed =
            presenter.discovery.motifs.iter().filter(|found| found.significant).find(|found| {
                found.motif.matrix == owner.matrix || found.started_from.as_ref() == Some(&owner.id)
            });
        enrichment.motifs[members[0]].discovered_as = listed.map(|found| found.motif.id.clone());
    }
    Ok(())
}
