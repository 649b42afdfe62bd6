//! Laying out what discovery searches, and handing it to the chosen method.

use super::describe::SearchedSets;
use super::methods;
use super::presenter::Presenter;
use super::settings::{Method, SearchSettings};
use super::stored::Discovery;
use crate::Result;
use crate::base::motif::Motif;
use crate::base::motif::compare::Targets;
use crate::base::seq::Sequences;
use crate::base::tasks::Shared;
use crate::formats::grouped;
use crate::job::Run;
use crate::job::input::{Marks, Scope, Study, capacity};
use crate::motifs::discover::seme::rounds::SemeSearch;
use crate::motifs::discover::{Corpus, within_repeats};
use crate::motifs::enrich::window;
use crate::motifs::select::{Control, Design};

/// Position and rank plots rest on at most this many letters, spread over all ranks.
const MOST_PLOTTED: usize = 20_000_000;
/// The same for the share of sites that lie in repeats.
const MOST_MARKED: usize = 1_000_000;

/// What the library does in a search.
#[derive(Clone, Copy, PartialEq)]
pub enum Known {
    Name,
    /// It also proposes its families, once SEME has found what it can.
    Propose,
}

fn scope_phrase(scope: &Scope) -> String {
    let part = scope.width.map_or("whole sequences".into(), |width| format!("central {width} bp"));
    format!("{part}, against {}", scope.control_name())
}

/// One for each of the study's scopes. All score against one background.
fn corpora(study: &Study) -> Vec<Corpus> {
    let of_scope = |(number, scope): (usize, &Scope)| {
        let most = if number == 0 { usize::MAX } else { window::MOST_WIDE };
        let (width, step) = (scope.longest(), study.bound.step_for(scope.longest(), most));
        Corpus::of(study.bound.iter().step_by(step), study.control_of(scope), width, study.strand)
    };
    let mut corpora: Vec<Corpus> = study.scopes.iter().enumerate().map(of_scope).collect();
    let background = corpora[0].background;
    corpora.iter_mut().for_each(|corpus| corpus.background = background);
    corpora
}

/// The design of a study, given the corpus of each of its scopes.
fn design(study: &Study, corpora: &[Corpus], rejects_artefacts: bool) -> Design {
    let mut design = Design::new(corpora[0].background, study.strand, rejects_artefacts);
    for (number, (scope, Corpus { sets, .. })) in study.scopes.iter().zip(corpora).enumerate() {
        let has_centre = number == 0 && study.may_have_centre();
        design.add_control(
            number,
            sets.sets(),
            study.kind_of_control(scope, &sets.control),
            has_centre,
        );
    }
    design
}

/// The search of the repeats that the peaks sit on, with the width that it takes.
fn in_repeats(
    study: &Study,
    all: &Sequences,
    first: &Corpus,
) -> Option<(SemeSearch<'static>, usize)> {
    let (corpus, width) =
        within_repeats(all, study.bound_repeat_spans(all).into_iter(), study.strand)?;
    let (scope, background) = (study.scopes.len(), first.background);
    let mut design = Design::new(background, study.strand, false);
    design.add_control(scope, corpus.sets.sets(), (Control::Repeat, 0.0), false);
    let corpora = vec![(scope, Corpus { background, ..corpus })];
    // Every piece of a repeat comes with the one that is bound, so only the best can be told.
    Some((SemeSearch { corpora, design, max_width: width / 2, most: 1, library: &[] }, width))
}

fn summary(method: Method, study: &Study, searched: usize) -> String {
    let scope = &study.scopes[0];
    let then = study.scopes[1..].iter().map(|scope| format!(", then the {}", scope_phrase(scope)));
    format!(
        "{} searched {}{} sequences against {}{}. Each motif was tested given the stronger ones, and its E-value corrects for every matrix that the search could have found.",
        if method == Method::Seme { "SEME" } else { "XPRIME" },
        scope.width.map_or(String::new(), |width| format!("the central {width} bp of ")),
        grouped(searched),
        scope.control_name(),
        then.collect::<String>(),
    )
}

pub async fn discover<'a>(
    run: &mut Run<'_>,
    settings: &'a SearchSettings,
    study: &Study,
    library: &'a [Motif],
    known: Known,
) -> Result<Presenter<'a>> {
    capacity::check_searched(run.inputs.input, &study.bound, settings.most_letters())?;
    let (method, scope, max_width) =
        (settings.method, &study.scopes[0], settings.max_width as usize);
    let corpora = corpora(study);
    let background = corpora[0].background;
    // What the user asks for by its letters is no artefact.
    let is_asked = settings.seeds.is_some() || settings.xprime.prior.is_some();
    let design = design(study, &corpora, study.sets_repeats_apart && !is_asked);
    let discovery = Discovery {
        summary: summary(method, study, corpora[0].sets.bound.count()),
        background,
        length: study.bound.median_length(),
        one_strand: study.strand.is_given(),
        motifs: Vec::new(),
        peaks: None,
    };

    let on_repeats = study.with_bound_repeats().filter(|_| method == Method::Seme);
    let (count, plotted) = (study.bound.count(), on_repeats.as_ref().unwrap_or(&study.bound));
    let repeat_search = on_repeats.as_ref().and_then(|all| in_repeats(study, all, &corpora[0]));
    let mut measured: Vec<(Corpus, String)> =
        corpora.iter().cloned().zip(study.scopes.iter().map(scope_phrase)).collect();
    // A motif from the repeats is measured on all sequences, as the others are.
    measured.extend(repeat_search.as_ref().map(|(_, width)| {
        let all =
            Corpus::of(plotted.iter(), study.control_of(scope), scope.longest(), study.strand);
        let found_in = format!("found in the central {width} bp of the repeats");
        (Corpus { background, ..all }, format!("{}; {found_in}", scope_phrase(scope)))
    }));
    let marked = study.bound.step_for(scope.longest(), MOST_MARKED);
    let data = SearchedSets {
        searched: measured,
        full_length: plotted.sample(usize::MAX, MOST_PLOTTED).0,
        marks: Marks {
            sequences: study.as_given(marked, scope.longest()).collect(),
            kinds: study.kinds((0..count).step_by(marked), scope.longest()),
        },
        is_ranked: study.is_ranked(),
        targets: Targets::new(library, study.strand).into(),
    };
    let (mut presenter, mut corpora) =
        (Presenter::new(discovery, data, settings, library), corpora);
    match method {
        Method::Seme => {
            let corpora = corpora.into_iter().enumerate().collect();
            let plain = SemeSearch {
                corpora,
                design,
                max_width,
                most: usize::MAX,
                library: if known == Known::Propose { library } else { &[] },
            };
            let narrowed = |(search, _): (SemeSearch<'static>, _)| SemeSearch {
                max_width: search.max_width.min(max_width),
                ..search
            };
            let searches = [plain].into_iter().chain(repeat_search.map(narrowed)).collect();
            methods::by_seme(run, searches, &mut presenter).await?
        }
        Method::Words => {
            methods::by_words(
                run,
                study,
                corpora.swap_remove(0),
                &Shared::new(design),
                &mut presenter,
            )
            .await?
        }
        Method::Xprime | Method::Gibbs => {
            let (corpus, design) = (corpora.swap_remove(0), &Shared::new(design));
            presenter.sites =
                Some(methods::by_xprime(run, study, corpus, design, &mut presenter).await?);
        }
    }
    Ok(presenter)
}
