//! Laying out what discovery searches, and handing it to the chosen method.

use super::{
    describe::Unmasked,
    presenter::Presenter,
    seme::{self, Role, Search},
    settings::{Method, SearchSettings},
    stored::Discovery,
    words, xprime,
};
use crate::{
    Result,
    discover::{Corpus, Split, parts, window},
    formats::grouped,
    framework::Run,
    input::{Marks, Scope, Study, capacity},
    motif::{Motif, compare::Targets},
    repeats::pieces::Context,
    runtime::Host,
    seq::Sequences,
};

/// Position and rank plots rest on at most this many letters, spread over all ranks.
const MOST_PLOTTED: usize = 20_000_000;
/// The same for the share of sites that lie in repeats.
const MOST_MARKED: usize = 1_000_000;

fn scope_phrase(scope: &Scope) -> String {
    let part = scope.width.map_or("whole sequences".into(), |width| format!("central {width} bp"));
    format!("{part}, against {}", scope.control_name())
}

/// The study's scopes, then the repeats that the peaks sit on. All score against one background.
fn searches(
    study: &Study,
    on_repeats: Option<&Sequences>,
    max_width: usize,
    seed: u64,
) -> Vec<(Search, String)> {
    let of_scope = |(number, scope): (usize, &Scope)| {
        let most = if number == 0 { usize::MAX } else { window::MOST_WIDE };
        let (width, step) = (scope.longest(), study.bound.step_for(scope.longest(), most));
        let split = Split::new(
            study.bound.iter().step_by(step),
            study.control_of(scope),
            width,
            study.strand,
            seed,
        );
        let [given, ..] = parts(study.as_given(step, width), width);
        let split =
            Split { context: Some(Context::new(&given, &split.searched.sets.bound)), ..split };
        (
            Search {
                split,
                max_width,
                role: Role::Plain { allows_pieces: !study.sits_on_repeats() },
            },
            scope_phrase(scope),
        )
    };
    let mut searches: Vec<_> = study.scopes.iter().enumerate().map(of_scope).collect();
    if let Some((split, width)) = on_repeats.and_then(|all| {
        let spans = study.spans_sat_on(all);
        window::within_repeats(all, spans.into_iter(), study.strand)
    }) {
        let search = Search { split, max_width: max_width.min(width / 2), role: Role::InRepeats };
        searches
            .push((search, format!("central {width} bp of the repeats, against what lies beside")));
    }
    let background = searches[0].0.split.whole.background;
    let corpora = searches.iter_mut().flat_map(|(search, _)| search.split.corpora_mut());
    corpora.for_each(|corpus| corpus.background = background);
    searches
}

pub async fn discover<'a>(
    run: &mut Run<'_, impl Host>,
    settings: &'a SearchSettings,
    study: &Study,
    library: &'a [Motif],
) -> Result<Presenter<'a>> {
    capacity::check_searched(run.inputs.input, &study.bound, settings.most_letters())?;
    let (method, scope) = (settings.method, &study.scopes[0]);
    let on_repeats = study.with_repeats_sat_on().filter(|_| method == Method::Seme);
    let (mut searches, phrases): (Vec<Search>, Vec<String>) =
        searches(study, on_repeats.as_ref(), settings.max_width as usize, run.seed)
            .into_iter()
            .unzip();
    let Split { searched, held_out, whole, .. } = &searches[0].split;
    let then = study.scopes[1..].iter().map(|scope| format!(", then the {}", scope_phrase(scope)));
    let summary = format!(
        "{} searched {}{} sequences against {}{}. E-values come from {} others, held out of the search.",
        if method == Method::Seme { "SEME" } else { "XPRIME" },
        scope.width.map_or(String::new(), |width| format!("the central {width} bp of ")),
        grouped(searched.sets.bound.count()),
        scope.control_name(),
        then.collect::<String>(),
        grouped(held_out.sets.bound.count()),
    );
    let (background, length) = (whole.background, study.bound.median_length());
    let discovery = Discovery {
        summary,
        background,
        length,
        one_strand: study.strand.is_given(),
        motifs: Vec::new(),
        peaks: None,
    };

    let (count, plotted) = (study.bound.count(), on_repeats.as_ref().unwrap_or(&study.bound));
    let mut searched: Vec<Corpus> =
        searches.iter().map(|search| search.split.whole.clone()).collect();
    // A motif from the repeats is measured on all sequences, as the others are.
    if let Some(corpus) = searched.get_mut(study.scopes.len()) {
        *corpus = Split::new(
            plotted.iter(),
            study.control_of(scope),
            scope.longest(),
            study.strand,
            run.seed,
        )
        .whole;
        corpus.background = background;
    }
    let marked = study.bound.step_for(scope.longest(), MOST_MARKED);
    let data = Unmasked {
        spare: Default::default(),
        searched: searched.into_iter().zip(phrases).collect(),
        full_length: plotted.sample(usize::MAX, MOST_PLOTTED).0,
        marks: Marks {
            sequences: study.as_given(marked, scope.longest()).collect(),
            kinds: study.kinds((0..count).step_by(marked), scope.longest()),
        },
        is_ranked: study.is_ranked(),
        targets: Targets::new(library, study.strand).into(),
    };
    let mut presenter = Presenter::new(discovery, data, settings, library);
    match method {
        Method::Seme => {
            seme::search(run, searches, study.sets_repeats_apart, &mut presenter).await?
        }
        Method::Words => {
            words::search(run, study, searches.swap_remove(0).split, &mut presenter).await?
        }
        Method::Xprime | Method::Gibbs => {
            let split = searches.swap_remove(0).split;
            presenter.sites =
                Some(xprime::search(run, study, split, scope.longest(), &mut presenter).await?);
        }
    }
    Ok(presenter)
}
