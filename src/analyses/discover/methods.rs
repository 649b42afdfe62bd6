//! From the settings and the study to each method of discovery, and from its results to the report.

use super::presenter::Presenter;
use super::settings::{Method, SearchSettings, WordSettings, XprimeSettings};
use super::stored::{Chain, Detail, Posterior};
use crate::base::motif::Matrix;
use crate::base::seq::Sequences;
use crate::base::stats::Log10;
use crate::base::tasks::Shared;
use crate::formats::{grouped, quoted};
use crate::job::Run;
use crate::job::input::stored::RepeatKind;
use crate::job::input::{Study, openness};
use crate::job::sites::PackedSite;
use crate::motifs::discover::judging::Found;
use crate::motifs::discover::seme::rounds::{Round, Rounds, SemeSearch};
use crate::motifs::discover::words::stages::{self as counting, WordSearch};
use crate::motifs::discover::xprime::occupancy::Openness;
use crate::motifs::discover::xprime::stages::{self as fitting, Summarise, XprimeSearch};
use crate::motifs::discover::xprime::{Evidence, sampling};
use crate::motifs::discover::{self, Corpus};
use crate::motifs::select::{Artefact, Design};
use crate::{Error, Result};

/// A starting word needs the bits of three definite letters.
const LEAST_SEED_BITS: f64 = 6.0;
/// How many candidates to show that miss significance, unless the user sets the length of the list.
const SHOWN_WEAK: usize = 3;
/// A site is listed if its posterior reaches this. The cut-off with the best F1 is half of that F1,
/// which is 0.7 to 0.9 for usual motifs. A prior has had its say in the posterior already.
const LEAST_POSTERIOR: f64 = 0.4;

fn given_seeds(settings: &SearchSettings) -> Result<Option<Vec<Matrix>>> {
    let seed = |word: &str| {
        let fits = |seed: &Matrix| {
            seed.width() <= settings.max_width as usize
                && seed.information().sum::<f64>() >= LEAST_SEED_BITS
        };
        Matrix::from_pattern(word).filter(fits).ok_or_else(|| {
            let remedy =
                "Give IUPAC words with at least 3 definite letters, no wider than max-width";
            Error::refused(format!("{} cannot be a seed", quoted(word)), remedy)
        })
    };
    let words =
        settings.seeds.iter().flat_map(|all| all.split([',', ' '])).filter(|word| !word.is_empty());
    let seeds: Vec<Matrix> = words.map(seed).collect::<Result<_>>()?;
    Ok(Some(seeds).filter(|seeds| !seeds.is_empty()))
}

pub async fn by_seme(
    run: &mut Run<'_>,
    searches: Vec<SemeSearch<'_>>,
    presenter: &mut Presenter<'_>,
) -> Result<()> {
    let (host, settings, wanted) = (run.host, presenter.settings, presenter.settings.most_motifs());
    let mut rounds = Rounds::new(given_seeds(settings)?, wanted, run.seed);
    for search in searches {
        let present = async |Round { passed, artefacts, size }| {
            let kinds = artefacts
                .iter()
                .map(|(kind, matrix, share)| as_repeat(*kind, matrix, *share, size));
            if let Some(repeats) = &mut run.repeats {
                repeats.kinds.extend(kinds);
            }
            presenter.present(run, passed).await
        };
        let known = rounds.search(host, search, present).await?;
        presenter.passed.extend(known);
        // What was set apart may be the bound part of a repeat, which the next search is for.
        rounds.hidden = presenter.matchers();
    }
    // What misses significance is only shown once nothing better is left.
    let Rounds { mut weak, wanted: left, .. } = rounds;
    if settings.motifs.is_none() && left < wanted {
        weak.retain(|found| found.evalue < Log10::ONE);
    }
    let shown = if settings.motifs.is_some() { left } else { SHOWN_WEAK };
    presenter.present_weak(run, weak, shown).await
}

fn as_repeat(
    artefact: Artefact,
    matrix: &Matrix,
    share: f64,
    (count, letters): (usize, usize),
) -> RepeatKind {
    let sequences = share * count as f64;
    RepeatKind {
        name: artefact.name().into(),
        is_run: artefact == Artefact::Tract,
        sequences: sequences.round() as u64,
        share,
        letter_share: sequences * matrix.width() as f64 / letters as f64,
        centre_share: share,
        control_share: None,
        bound: false,
        example: matrix.consensus(),
    }
}

pub async fn by_words(
    run: &Run<'_>,
    study: &Study,
    corpus: Corpus,
    design: &Shared<Design>,
    presenter: &mut Presenter<'_>,
) -> Result<()> {
    let (settings, control) = (presenter.settings, study.control_of(&study.scopes[0]));
    let WordSettings { word_width, wildcards, word_gap, statistic } = settings.words;
    let (max_width, most, seed) = (settings.max_width as usize, settings.most_motifs(), run.seed);
    let search = WordSearch { word_width, wildcards, word_gap, statistic, max_width, most, seed };
    let unbound = match corpus.sets.is_real() {
        true => "unbound ones, reweighted for length and composition",
        false => "shuffles",
    };
    let counted =
        counting::search(run.host, search, (&study.bound, control), corpus, design).await?;
    presenter.discovery.summary = format!(
        "{} words were counted in {} bound regions against {} {unbound}. E-values correct for every word.",
        grouped(counted.tests),
        grouped(study.bound.count()),
        grouped(counted.unbound_regions),
    );
    let found = counted.motifs.into_iter().map(|(found, words)| {
        (found, Some(Detail::Words(words.into_iter().map(Into::into).collect())))
    });
    presenter.present_with_details(run, found.collect()).await
}

/// Returns the sites of the report's motifs, with their posteriors.
pub async fn by_xprime(
    run: &mut Run<'_>,
    study: &Study,
    corpus: Corpus,
    design: &Shared<Design>,
    presenter: &mut Presenter<'_>,
) -> Result<Vec<(PackedSite, f32)>> {
    let (host, seed, settings) = (run.host, run.seed, presenter.settings);
    let XprimeSettings {
        prior,
        prior_strength,
        occupancy,
        motif_width,
        posterior,
        correlation: correlated,
    } = &settings.xprime;
    let levels = openness::levels(&mut run.inputs, occupancy, &study.loaded)?;
    let open = |levels: Sequences| Openness::new(levels, occupancy.occupancy_strength);
    let width = study.scopes[0].longest();
    let whole_levels = (levels.as_ref())
        .map(|all| discover::fitted_part(study.kept.iter().map(|&at| all.get(at)), width));
    let searched_levels = whole_levels.as_ref().map(discover::searched_part).map(open);
    let searched = Evidence { corpus: corpus.searched(), openness: searched_levels };
    let priors = match prior {
        Some(wanted) => run.inputs.named_motifs("prior", wanted).await?,
        None => Vec::new(),
    };
    let search = XprimeSearch {
        priors,
        prior_strength: *prior_strength,
        motif_width: *motif_width,
        max_width: settings.max_width as usize,
        correlated: *correlated,
        most: settings.most_motifs(),
        seed,
    };
    let mut whole = Evidence { corpus, openness: whole_levels.map(open) };
    let (mut mixture, evalues) =
        fitting::search(host, search, searched, &mut whole, design).await?;
    let (whole, gibbs) = (Shared::new(whole), &settings.gibbs);
    let sweeps = [gibbs.burn_in, gibbs.sweeps, gibbs.chains];
    let mut chains = match settings.method {
        Method::Gibbs => sampling::sample(host, &mut mixture, &whole, sweeps, seed).await?,
        _ => Vec::new(),
    }
    .into_iter();
    let task = vec![Summarise(mixture.clone())];
    let summaries = host.stage("Weighing the sites", &whole, task).await?.swap_remove(0);
    drop(whole);
    let all = mixture.components.iter().zip(summaries).zip(evalues);
    let found = all.map(|((component, (expected_sites, dependence)), evalue)| {
        let (prior, proportion) =
            (component.prior.as_ref().map(|prior| prior.0.clone()), component.proportion);
        let chain = chains.next().map(Into::into);
        let posterior = Posterior { prior, proportion, expected_sites, dependence, chain };
        (
            Found::new(component.matrix.clone(), expected_sites, evalue),
            Some(Detail::Xprime(posterior)),
        )
    });
    presenter.present_with_details(run, found.collect()).await?;
    for found in &presenter.discovery.motifs {
        if found.significant && found.chain().is_some_and(Chain::disagrees) {
            run.inputs.warn(format!(
                "The sampler's chains disagree on motif {}, so do not rely on its matrix or its \
                 intervals. Try a longer burn-in and more sweeps.",
                found.motif.id
            ));
        }
    }

    let everything = Evidence {
        corpus: Corpus::alone(study.loaded.sequences.clone(), study.strand),
        openness: levels.map(open),
    };
    let places: Vec<&Matrix> =
        presenter.discovery.motifs.iter().map(|found| &found.motif.matrix).collect();
    let place_of: Vec<_> = mixture
        .components
        .iter()
        .map(|component| places.iter().position(|matrix| **matrix == component.matrix))
        .collect();
    let sites = mixture.places(&everything, posterior.unwrap_or(LEAST_POSTERIOR));
    let listed = sites.into_iter().filter_map(|site| {
        let (position, motif) = (site.hit.position.into(), place_of[site.component]?);
        Some((PackedSite::new(position, motif, site.hit.reverse, 0), site.weight as f32))
    });
    Ok(listed.collect())
}
