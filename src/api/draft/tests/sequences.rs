//! Seeded sequences of drops, examples, runs and follow-ups, none of which may leave a trace unseen.

use super::*;
use crate::analyses::{Job, roles_of};
use crate::base::stats::Stream;
use crate::job::input::INPUT;
use rand::seq::IndexedRandom;

const DROPS: [&str; 24] = [
    "a.fa",
    "b.fa control.fa",
    "a.fa b.fa c.fa",
    "r.rna",
    "p.bed",
    "other/p.bed",
    "q.bed g.2bit",
    "p.bed q.bed",
    "ctrl.bed",
    "g.2bit",
    "h.2bit h.2bit.fai",
    "g.chr",
    "g.gtf",
    "n.txt",
    "v.tsv",
    "m.meme",
    "l.jaspar",
    "m.hic",
    "m.hic n.hic g.2bit",
    "t.bw",
    "v.vcf",
    "v.vcf g.2bit",
    "k.pep",
    "n.txt g.2bit g.gtf",
];
const EXAMPLES: [(&str, &[(&str, &str)]); 4] = [
    ("x.fa x.txt", &[("library", "jaspar-fungi")]),
    ("x.fa y.fa z.fa", &[]),
    ("x.hic x.2bit", &[("region", "all"), ("paint", "RAP1")]),
    ("x.hic x.chr", &[("analysis", "loops")]),
];
const OPTIONS: [(&str, &str); 11] = [
    ("method", "seme"),
    ("strand", "auto"),
    ("library", "jaspar-plants"),
    ("strand", "given"),
    ("method", "gibbs"),
    ("prior", "GATA"),
    ("control", "shuffled"),
    ("width", "300"),
    ("region", "chr1"),
    ("pvalue", "1e-3"),
    ("top", "50"),
];

impl Page {
    /// A new page, given the files in use with their roles, the question and the listed settings.
    fn typed_from_what_is_shown(&self) -> Self {
        let (plan, mut fresh) = (self.0.plan(), Self::default());
        let shown = self.0.files().iter().filter(|file| plan.use_of(file.id).is_read());
        let roles: Vec<_> = shown
            .map(|file| {
                (fresh.0.add(&file.name, file.content, |_| false), plan.use_of(file.id).role())
            })
            .collect();
        fresh.read();
        fresh.0.place(&Vec::from_iter(roles.iter().map(|file| file.0)));
        roles.iter().for_each(|&(id, _)| fresh.0.assign(id, None));
        roles.iter().for_each(|&(id, role)| fresh.0.assign(id, role));
        fresh.0.pick(plan.analysis);
        plan.changed.iter().for_each(|one| fresh.0.set(&one.setting.name, &one.value));
        // These fields show their values even where they are the defaults.
        for name in ["method", "strand"].into_iter().filter(|name| !plan.job.contains_key(*name)) {
            let setting = plan.analysis.settings().iter().find(|setting| setting.name == name);
            setting.inspect(|setting| fresh.0.set(name, &plain(&setting.default)));
        }
        fresh
    }

    fn check(&self, steps: &[String]) {
        let plan = self.0.plan();
        let mut names = Vec::from_iter(self.0.files().iter().map(|file| &file.name));
        names.sort();
        names.dedup();
        assert_eq!(names.len(), self.0.files().len(), "{steps:#?}");
        assert_ne!(plan.lack, Some(Lack::Reading), "{steps:#?}");
        if plan.lack.is_some() {
            return;
        }
        Job::from_json(&plan.json()).unwrap_or_else(|error| panic!("{error} {steps:#?}"));
        for file in self.0.files() {
            let is_named = plan.json().contains(&format!("\"{}\"", file.name));
            let used = plan.use_of(file.id);
            assert_eq!(is_named, matches!(used, Use::As(_)), "{} {used:?} {steps:#?}", file.name);
        }
        assert_eq!(self.job(), self.typed_from_what_is_shown().job(), "{steps:#?}");
        assert_eq!(self.job(), self.reloaded().job(), "{steps:#?}");
    }

    /// Beyond a carried genome and its annotation, the last run has no part in the next input's.
    fn check_clean_start(&self, paths: &str, steps: &[String]) {
        let mut after = self.clone();
        let before = self.0.plan().holder(INPUT);
        after.drop_with(paths, Some("it does not fit"));
        let input = after.0.plan().holder(INPUT).filter(|&id| self.0.file(id).is_none());
        if input.is_some() && input != before {
            assert_eq!(after.job(), Self::after(&[paths]).job(), "{steps:#?} then {paths}");
        }
    }
}

#[test]
fn after_any_steps_the_job_is_the_one_that_a_fresh_page_would_make_from_what_is_shown() {
    let mut follow_ups = 0;
    for seed in 0..400 {
        let random = &mut Stream::named("steps").random(seed);
        let (mut page, mut steps) = (Page::default(), Vec::new());
        // The run on show, which the form may have left.
        let mut shown = None::<Page>;
        for _ in 0..25 {
            let (plan, files) = (page.0.plan(), page.0.files().to_vec());
            let step =
                match (*[0, 0, 0, 1, 2, 2, 2, 3, 3, 4, 5, 6, 7, 8].choose(random).unwrap(), &shown)
                {
                    (0, _) => {
                        let paths = DROPS.choose(random).unwrap();
                        let misfit = *[None, Some("too short")].choose(random).unwrap();
                        page.drop_with(paths, misfit);
                        format!("drop {paths}, {misfit:?}")
                    }
                    (1, _) => {
                        let (paths, settings) = EXAMPLES.choose(random).unwrap();
                        shown = Some(page.example(paths, settings).clone());
                        format!("example {paths}")
                    }
                    (2, _) if plan.lack.is_none() => {
                        shown = Some(page.run().clone());
                        page.check_clean_start(DROPS.choose(random).unwrap(), &steps);
                        "run".into()
                    }
                    (3, Some(run)) => {
                        let label = run.0.offers().choose(random).unwrap().follow_up.label;
                        let sample = *[None, Some(0), Some(1)].choose(random).unwrap();
                        page = run.clone().press_on(label, sample).clone();
                        follow_ups += 1;
                        format!("{label} {sample:?}")
                    }
                    (4, Some(run)) if run.0.plan().input_kind() == Some(Contacts) => {
                        let step = *[Page::fold_view, Page::ask_of_anchors].choose(random).unwrap();
                        page = step(&mut run.clone()).clone();
                        "go on from the map".into()
                    }
                    (5, _) if !plan.questions.is_empty() => {
                        let question = *plan.questions.choose(random).unwrap();
                        assert_eq!(page.pick(question).0.plan().analysis, question, "{steps:#?}");
                        format!("pick {question:?}")
                    }
                    (6, _) => {
                        let (name, value) = OPTIONS.choose(random).unwrap();
                        page.0.set(name, value);
                        format!("set {name}")
                    }
                    (7, _) if !files.is_empty() => {
                        let file = files.choose(random).unwrap();
                        page.0.remove(file.id);
                        format!("remove {}", file.name)
                    }
                    (8, _) if !files.is_empty() => {
                        let file = files.choose(random).unwrap();
                        let role = roles_of(file.kind().unwrap()).choose(random).map(|role| role.0);
                        page.0.assign(file.id, role);
                        format!("assign {} {role:?}", file.name)
                    }
                    _ => continue,
                };
            if page.0.plan().lack.is_none() && page.0.files().iter().all(|file| file.was_run) {
                shown = Some(page.clone());
            }
            steps.push(format!("{step}: {}", page.job()));
            page.check(&steps);
        }
    }
    assert!(follow_ups > 500, "{follow_ups}");
}
