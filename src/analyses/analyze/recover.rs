//! Applying the joint selection of discovered and known motifs to the report's lists of both.

use crate::Result;
use crate::analyses::discover::presenter::Presenter;
use crate::analyses::discover::settings::Method;
use crate::analyses::enrich::stored::Enrichment;
use crate::analyses::enrich::testing::Standing;
use crate::job::Run;
use crate::motifs::discover::known::Passed;
use crate::motifs::select::joint::JointSelection;

/// `scopes` is the number of the study's scopes.
pub async fn recover(
    run: &Run<'_>,
    presenter: &mut Presenter<'_>,
    (enrichment, standing): (&mut Enrichment, Standing),
    scopes: usize,
) -> Result<()> {
    let families = std::mem::take(&mut presenter.passed);
    let significant = presenter.discovery.motifs.iter().filter(|found| found.significant);
    let mut motifs = Vec::from_iter(significant.map(|found| found.motif.clone()));
    let (first_family, first_known) = (motifs.len(), motifs.len() + families.len());
    motifs.extend(families.iter().map(|one| one.known.clone()));
    motifs.extend(enrichment.findings().iter().map(|one| one.motif.clone()));
    let mut joint = JointSelection {
        discovered: 0..first_family,
        families: first_family..first_known,
        standing: first_known..motifs.len(),
        motifs,
        judged: Vec::new(),
        strand: run.inputs.strand,
    };
    let is_wanted = |at: usize| joint.twin(first_known + at).is_none();
    joint.judged = standing.beside(run.host, &joint.motifs[..first_known], is_wanted).await?;
    let rows = Vec::from_iter(enrichment.findings().iter().map(|one| one.members[0]));
    let standing = || joint.standing.clone().zip(rows.iter().copied());

    let may_grow = presenter.settings.method == Method::Seme && presenter.settings.seeds.is_none();
    for ours in joint.discovered.clone() {
        let matrix = &joint.motifs[ours].matrix;
        let owner = joint.owner(ours).filter(|&owner| joint.fuller(owner) != Some(ours));
        if let Some(known) = joint.namesake(ours) {
            presenter.name_for(matrix, &joint.motifs[known]);
        } else if may_grow && owner.is_some_and(|owner| joint.standing.contains(&owner)) {
            // It is a blur of known motifs, which take its place.
            presenter.withdraw(matrix);
        }
    }
    if may_grow {
        // The repeats that the peaks sit on have a corpus of their own, after those of the scopes.
        let has_repeats = presenter.data.data.searched.len() > scopes;
        let missed = |(known, row): (usize, usize)| {
            let evalue = joint.judged(known).filter(|_| joint.is_missed(known))?.evalue;
            let mostly =
                enrichment.motifs[row].in_repeats.as_ref().and_then(|all| all.mostly.as_ref());
            let scope = if has_repeats && mostly.is_some() { scopes } else { 0 };
            Some(Passed { known: joint.motifs[known].clone(), evalue, scope })
        };
        let new = joint.families.clone().zip(families).filter(|(at, _)| joint.is_new(*at));
        let passed = standing().filter_map(missed).chain(new.map(|(_, family)| family)).collect();
        presenter.present_known(run, passed).await?;
    }
    for (known, row) in standing() {
        let owner = joint.twin(known).or(joint.owner(known)).unwrap_or(known);
        let owner = &joint.motifs[joint.fuller(owner).unwrap_or(owner)];
        let mut listed = presenter.discovery.motifs.iter().filter(|found| found.significant);
        let listed = listed.find(|found| {
            found.motif.matrix == owner.matrix || found.started_from.as_ref() == Some(&owner.id)
        });
        enrichment.motifs[row].discovered_as = listed.map(|found| found.motif.id.clone());
    }
    Ok(())
}
