//! The settings of discovery, and what each method asks of its study.

use crate::formats::limits;
use crate::job::common::search_width;
use crate::job::input::settings::{Occupancy, StudySettings};
use crate::job::input::{Focus, Plan};
use crate::job::settings::{
    FileKind, Topic, Values, choice, choices, flag, group, number, settings, text, whole,
};
use crate::motifs::discover::RankBy;
use crate::motifs::discover::words::Statistic;

/// SEME stops by itself when nothing significant is left. The other methods fit all that are asked.
const USUAL_MOTIFS_OF_SEME: u32 = 50;
const USUAL_MOTIFS: u32 = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Seme,
    Xprime,
    Gibbs,
    Words,
}

choices! { Method { Seme = "seme", Xprime = "xprime", Gibbs = "gibbs", Words = "words" } }
choices! { RankBy { Auc = "auc", Zscore = "zscore" } }
choices! {
    Statistic { Binomial = "binomial", Hypergeometric = "hypergeometric", SumOfProducts = "sum-of-products" }
}

const WITH_MATRICES: &[Method] = &[Method::Seme, Method::Xprime, Method::Gibbs];
const WITH_PRIORS: &[Method] = &[Method::Xprime, Method::Gibbs];

settings! {
    pub struct SearchSettings {
        method: Method = choice(Method::Seme, "Method",
            "SEME suits peaks. Take xprime if you know part of the answer or the chromatin, gibbs for its \
         error bars, and words for a gene list against all other regions").under(Topic::Main),
        motifs: Option<u32> = whole(None, 1..=50, "Motifs",
            "The most motifs to report; by default all that SEME finds significant, or 6 of another method").under(Topic::Main),
        max_width: u32 = whole(30, 6..=50, "Widest motif",
            "The widest that a motif may grow, in bp"),
        seeds: Option<String> = text("Starting words",
            "IUPAC words to start from in place of the enriched ones, separated by commas")
            .only_for(&[Method::Seme]),
        rank_by: RankBy = choice(RankBy::Auc, "Rank motifs by",
            "AUC suits short peaks that mostly hold a site; the Z-score suits rare motifs")
            .only_for(WITH_MATRICES),
        search_width: Option<u32> = search_width().only_for(WITH_MATRICES),
        xprime: XprimeSettings = group().only_for(WITH_PRIORS),
        gibbs: GibbsSettings = group().only_for(&[Method::Gibbs]),
        words: WordSettings = group().only_for(&[Method::Words]),
    }
}

settings! {
    pub struct XprimeSettings {
        prior: Option<String> = text("Prior",
            "Motifs that you expect: names from the library, a motif file, or letters such as NNGGANNN")
            .implying_method()
            .other_files(&[FileKind::Motifs]),
        prior_strength: f64 = number(10.0, 0.0..=1e6, "Strength of the prior",
            "How many sites the prior is worth"),
        occupancy: Occupancy = group(),
        motif_width: Option<u32> = whole(None, 4..=50, "Width of new motifs",
            "By default each finds its own"),
        posterior: Option<f64> = number(None, 0.01..=1.0, "Posterior of a site",
            "The least for a site to be listed; by default 0.4"),
        correlation: bool = flag("Correlation factor",
            "Let pairs of columns depend on each other"),
    }
}

settings! {
    pub struct GibbsSettings {
        burn_in: u32 = whole(200, 0..=100_000, "Burn-in",
            "Sweeps of the Gibbs sampler that are thrown away"),
        sweeps: u32 = whole(800, 10..=100_000, "Sweeps",
            "Sweeps that each chain keeps after those"),
        chains: u32 = whole(4, 1..=16, "Chains",
            "How many times the sampler runs, each from another start"),
    }
}

settings! {
    pub struct WordSettings {
        word_width: u32 = whole(7, 4..=10, "Word width",
            "The letters in a word"),
        wildcards: u32 = whole(2, 0..=2, "Wildcards",
            "The most letters of a word that may stand for two bases or for any"),
        word_gap: u32 = whole(15, 0..=15, "Longest gap",
            "Spaced words have two halves of 3 letters, up to this far apart"),
        statistic: Statistic = choice(Statistic::Binomial, "Test of words",
            "A word must pass this test, and one that is reweighted for length and composition"),
    }
}

impl SearchSettings {
    pub fn most_motifs(&self) -> usize {
        let usual = if self.method == Method::Seme { USUAL_MOTIFS_OF_SEME } else { USUAL_MOTIFS };
        self.motifs.unwrap_or(usual) as usize
    }

    pub fn implied(&self) -> Values {
        Values::from_iter(
            self.motifs.is_none().then(|| ("motifs".into(), self.most_motifs().into())),
        )
    }

    pub fn most_letters(&self) -> u64 {
        if self.method == Method::Seme { limits::LETTERS } else { limits::FITTED_LETTERS }
    }

    pub fn plan<'a>(&self, settings: &'a StudySettings, usual_width: u32) -> Plan<'a> {
        let focus = match self.method {
            Method::Seme => Focus::CentreThenWide,
            Method::Xprime | Method::Gibbs => Focus::Centre,
            Method::Words => Focus::Whole,
        };
        Plan {
            settings,
            usual_width,
            focus: focus.unless_given(self.search_width),
            takes_flanks: self.method == Method::Seme,
            draws_control: true,
            most_drawn: None,
            most_searched: self.most_letters(),
        }
    }
}
