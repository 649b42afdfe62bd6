//! Giving each motif of a finished report its likely protein, and gathering the families of its findings.

use super::stored::{ExpressionSample, Protein, ProteinFamily, ProteinFit, Proteins};
use crate::Result;
use crate::analyses::Report;
use crate::analyses::differential::stored::Activity;
use crate::analyses::discover::stored::Discovery;
use crate::analyses::enrich::stored::Enrichment;
use crate::analyses::survey::stored::Survey;
use crate::base::motif::{Motif, naming};
use crate::job::Run;
use crate::job::input::expression::Levels;
use crate::job::input::library::{HOCOMOCO, LIBRARIES, jaspar_beside, read_bundled, read_domains};
use crate::motifs::proteins::{Candidate, Catalogue, Fit, Point, follower, likely, trend};

struct Namer<'a> {
    catalogue: Catalogue<'a>,
    levels: &'a Levels,
    library: &'a [Motif],
    families: Vec<ProteinFamily>,
}

/// Such as "GATA1", or "GATA1::TAL1" for a composite. It is empty unless every part has one.
fn joined(parts: &[ProteinFamily], pick: impl Fn(&ProteinFamily) -> Option<usize>) -> String {
    let symbols = parts.iter().map(|part| Some(part.members[pick(part)?].symbol.as_str()));
    symbols.collect::<Option<Vec<_>>>().unwrap_or_default().join("::")
}

fn likely_in(parts: &[ProteinFamily], sample: Option<usize>) -> Option<String> {
    Some(joined(parts, |part| part.likely[sample?]))
}

impl Namer<'_> {
    /// `activity` has one effect for each sample, or none.
    fn part(&self, name: &str, motif: &Motif, is_whole: bool, activity: &[f32]) -> ProteinFamily {
        let candidates = self.catalogue.candidates(name, is_whole.then_some(&motif.matrix));
        let samples = &self.levels.samples;
        let rows = |one: &Candidate| self.levels.rows_of(&one.symbol).unwrap_or_default();
        let levels: Vec<Vec<Option<f64>>> = (candidates.iter().map(rows))
            .map(|rows| samples.iter().map(|sample| sample.level(&rows)).collect())
            .collect();
        let trend_of = |levels: &Vec<Option<f64>>| {
            let point = |(at, &activity): (usize, &f32)| {
                Some(Point {
                    activity: activity.into(),
                    level: levels[at]?,
                    silent_below: samples[at].silent_below,
                })
            };
            trend(&Vec::from_iter(activity.iter().enumerate().filter_map(point)))
        };
        let trends = Vec::from_iter(levels.iter().map(trend_of));
        let likely_in = |at: usize| {
            likely(&candidates, levels.iter().map(|all| all[at]), samples[at].silent_below)
        };
        let member = |(at, one): (usize, &Candidate)| Protein {
            symbol: self.levels.spelling_of(&one.symbol).into(),
            fit: match one.fit {
                Fit::Fits => ProteinFit::Fits,
                Fit::OtherSite => ProteinFit::OtherSite,
                Fit::OtherDomain => ProteinFit::OtherDomain,
            },
            likeness: one.likeness.map(|likeness| likeness as f32),
            levels: levels[at].clone(),
            trend: trends[at].map(|trend| trend.correlation as f32),
        };
        ProteinFamily {
            name: name.into(),
            motif: motif.clone(),
            members: candidates.iter().enumerate().map(member).collect(),
            likely: (0..samples.len()).map(likely_in).collect(),
            activity: activity.into(),
            follower: follower(&candidates, &trends),
        }
    }

    /// One for each factor of a composite.
    fn parts(&self, family: &str, motif: &Motif, activity: &[f32]) -> Vec<ProteinFamily> {
        let names = family.split("::").filter(|name| !name.is_empty());
        names.map(|name| self.part(name, motif, name == family, activity)).collect()
    }

    fn of_known(&self, id: &str, activity: &[f32]) -> Vec<ProteinFamily> {
        let motif = self.library.iter().find(|motif| motif.id == id);
        motif.map(|motif| self.parts(&naming::family(motif), motif, activity)).unwrap_or_default()
    }

    fn show(&mut self, parts: Vec<ProteinFamily>) {
        for part in parts {
            let is_same = |other: &ProteinFamily| {
                (&other.name, &other.likely, other.follower)
                    == (&part.name, &part.likely, part.follower)
            };
            if !self.families.iter().any(is_same) {
                self.families.push(part);
            }
        }
    }

    fn discovery(&mut self, discovery: &mut Discovery, sample: Option<usize>) {
        for found in &mut discovery.motifs {
            let parts = self.parts(found.motif.name.trim_end_matches("-like"), &found.motif, &[]);
            found.likely_factor = likely_in(&parts, sample);
            self.show(if found.significant { parts } else { Vec::new() });
        }
    }

    fn enrichment(&mut self, enrichment: &mut Enrichment, discovery: Option<&Discovery>) {
        for known in &mut enrichment.motifs {
            known.likely_factor = likely_in(&self.of_known(&known.id, &[]), Some(0));
        }
        let leaders = Vec::from_iter(enrichment.findings().iter().map(|family| family.members[0]));
        for at in leaders {
            // The user's own sites say more than the library's matrix that happens to lead.
            let known = &mut enrichment.motifs[at];
            let mut found = discovery.iter().flat_map(|all| &all.motifs);
            match found.find(|one| {
                known.discovered_as.as_ref() == Some(&one.motif.id) && !one.motif.name.is_empty()
            }) {
                Some(same) => known.likely_factor = same.likely_factor.clone(),
                None => self.show(self.of_known(&known.id, &[])),
            }
        }
    }

    fn activity(&mut self, found: &mut Activity) {
        let samples = self.levels.samples.len();
        // For each motif and sample, the mean effect in the conditions of that sample.
        let mut effects = vec![vec![0.0; samples]; found.motifs.len()];
        let mut is_significant = vec![false; found.motifs.len()];
        for (at, condition) in found.conditions.iter().enumerate() {
            let Some(sample) = self.levels.sample_of(at) else { continue };
            let alike = (0..found.conditions.len())
                .filter(|&other| self.levels.sample_of(other) == Some(sample))
                .count();
            for test in &condition.tests {
                effects[test.motif][sample] += test.effect / alike as f32;
                is_significant[test.motif] |= test.qvalue.is_significant();
            }
        }
        let parts = |namer: &Self, motif: usize| {
            let activity =
                if is_significant[motif] && samples > 1 { &effects[motif][..] } else { &[] };
            namer.of_known(&found.motifs[motif].id, activity)
        };
        found.families.iter().for_each(|family| self.show(parts(self, family.members[0])));
        let names = |motif: usize| {
            let parts = parts(self, motif);
            let likely =
                (0..found.conditions.len()).map(|at| likely_in(&parts, self.levels.sample_of(at)));
            (Vec::from_iter(likely), joined(&parts, |part| part.follower))
        };
        let names = Vec::from_iter((0..found.motifs.len()).map(names));
        for (at, condition) in found.conditions.iter_mut().enumerate() {
            condition
                .tests
                .iter_mut()
                .for_each(|test| test.likely_factor = names[test.motif].0[at].clone());
        }
        for (known, (_, follower)) in found.motifs.iter_mut().zip(names) {
            known.following_factor = Some(follower).filter(|_| samples > 1);
        }
    }

    fn survey(&mut self, survey: &mut Survey, is_shown: bool) {
        for (at, sample) in survey.samples.iter_mut().enumerate() {
            for family in &mut sample.families {
                let is_known = self.library.iter().any(|known| known.id == family.motif.id);
                let parts =
                    self.parts(if is_known { &family.name } else { "" }, &family.motif, &[]);
                family.likely_factor = likely_in(&parts, self.levels.sample_of(at));
                self.show(if is_shown { parts } else { Vec::new() });
            }
        }
    }
}

/// Does nothing for a job with no table of expression.
pub async fn name_proteins(run: &mut Run<'_>, report: &mut Report) -> Result<()> {
    let Some(levels) = run.expression.take() else { return Ok(()) };
    let (library, jaspar) = (run.inputs.library_at_hand(), jaspar_beside(run.inputs.library_name));
    let members = read_bundled(run.inputs.files, jaspar).await?.motifs;
    let domains = read_domains(run.inputs.files, jaspar).await?;
    let others = library.iter().filter(|motif| !domains.contains_key(&motif.id));
    let known = members.iter().chain(others).map(|motif| {
        (motif, domains.get(&motif.id).map(String::as_str).filter(|class| !class.is_empty()))
    });
    let further = match jaspar == LIBRARIES[0] {
        true => read_bundled(run.inputs.files, HOCOMOCO).await?.motifs,
        false => Vec::new(),
    };
    let mut catalogue = Catalogue::new(&Vec::from_iter(known));
    catalogue.add_matrices(&further);
    let mut namer = Namer { catalogue, levels: &levels, library: &library, families: Vec::new() };

    let mut sample = Some(0);
    if let Some(activity) = &mut report.activity {
        namer.activity(activity);
        let chosen = report.settings.get("discover").and_then(|name| name.as_str());
        let at = activity.conditions.iter().position(|one| Some(one.name.as_str()) == chosen);
        sample =
            at.and_then(|at| levels.sample_of(at)).or(sample.filter(|_| levels.samples.len() == 1));
    }
    report.discovery.iter_mut().for_each(|found| namer.discovery(found, sample));
    report
        .enrichment
        .iter_mut()
        .for_each(|found| namer.enrichment(found, report.discovery.as_ref()));
    report.survey.iter_mut().for_each(|found| namer.survey(found, report.discovery.is_none()));

    let members = || namer.families.iter().flat_map(|family| &family.members);
    if members().next().is_some() && members().all(|one| one.levels.iter().all(Option::is_none)) {
        run.inputs.warn("The table of expression has no member of any family that was found. It needs gene symbols of the library's species.");
    }
    let samples = levels
        .samples
        .iter()
        .map(|one| ExpressionSample { name: one.name.clone(), silent_below: one.silent_below });
    report.proteins = Some(Proteins { samples: samples.collect(), families: namer.families });
    Ok(())
}
