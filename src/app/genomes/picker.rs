//! The choice of a genome by name, with those first that the peaks fit.

use super::{
    GENOME,
    hosted::{self, Hosted},
    kept::{refresh, shelf, still_kept},
    size_name,
    store::Kept,
};
use crate::{
    Result, engine, examples,
    widgets::{button, folded, latest, paragraph},
    workspace,
};
use leptos::{prelude::*, task::spawn_local};
use motifold::{
    Error,
    internal::{
        counted,
        input::{INPUT, assemblies::Offered},
        requests::ListAssemblies,
        settings::FileKind,
    },
};
use web_sys::File;

const BUNDLED: &str = "sacCer3";

/// A genome that takes one click.
#[derive(Clone, PartialEq)]
enum Ready {
    /// The names and sizes of its files.
    Kept(Vec<(String, u64)>),
    Hosted(Hosted),
    Bundled,
}

#[derive(Clone, PartialEq)]
struct Choice {
    /// The file's name, if it is ready.
    name: String,
    assembly: Option<Offered>,
    note: String,
    ready: Option<Ready>,
    /// Whether a copy of its assembly is at hand, which may be only a part.
    is_spare: bool,
}

impl Ready {
    async fn files(self) -> Result<Vec<File>> {
        match self {
            Self::Kept(wanted) => {
                let files = still_kept(&wanted).await;
                refresh().await;
                let gone = || {
                    Error::failed("the browser no longer has this genome", "Drop the file again")
                };
                Some(files).filter(|files| files.len() == wanted.len()).ok_or_else(gone)
            }
            Self::Hosted(genome) => genome.stand_ins().await,
            Self::Bundled => {
                let file = examples::fetch(&format!("{BUNDLED}.2bit")).await;
                file.map(|file| vec![file]).ok_or_else(|| {
                    Error::failed("the genome could not be loaded", "Check the connection")
                })
            }
        }
    }
}

async fn take(name: String, ready: Ready) {
    let workspace = workspace::get();
    match ready.files().await {
        Ok(files) => {
            workspace.assign(&name, GENOME);
            workspace.keep(files).await;
        }
        Err(error) => workspace.failure.set(Some(error.in_file(&name).to_string())),
    }
}

/// In the order of the assemblies, after any genome that is none of them.
fn choices(assemblies: &[Offered], kept: Vec<Kept>, hosted: Vec<Hosted>) -> Vec<Choice> {
    let with_id = |id: &str| assemblies.iter().find(|assembly| assembly.id == id).cloned();
    let hosted: Vec<Hosted> = hosted
        .into_iter()
        .filter(|genome| kept.iter().all(|kept| kept.name != genome.name))
        .collect();
    let kept = kept.into_iter().map(|kept| Choice {
        assembly: kept.assembly.as_deref().and_then(with_id),
        note: format!("{}, {}, kept in this browser", kept.name, size_name(kept.bytes())),
        ready: Some(Ready::Kept(
            kept.files.iter().map(|file| (file.name(), file.size() as u64)).collect(),
        )),
        name: kept.name,
        is_spare: false,
    });
    let hosted = hosted.into_iter().map(|genome| Choice {
        name: genome.name.clone(),
        assembly: genome.name.split('.').next().and_then(with_id),
        note: format!("{}, from this site. {}", genome.name, genome.note)
            .trim_end_matches([' ', '.'])
            .into(),
        ready: Some(Ready::Hosted(genome)),
        is_spare: false,
    });
    let mut choices: Vec<Choice> = kept.chain(hosted).collect();
    for assembly in assemblies {
        let is_spare = choices.iter().any(|choice| choice.assembly.as_ref() == Some(assembly));
        let is_bundled = assembly.id == BUNDLED;
        choices.push(Choice {
            name: format!("{}.2bit", assembly.id),
            note: format!(
                "about {} MB{}",
                assembly.megabytes,
                if is_bundled { ", built in" } else { "" }
            ),
            assembly: Some(assembly.clone()),
            ready: is_bundled.then_some(Ready::Bundled),
            is_spare,
        });
    }
    let mut ordered = Vec::new();
    for assembly in [None].into_iter().chain(assemblies.iter().map(Some)) {
        ordered
            .extend(choices.iter().filter(|choice| choice.assembly.as_ref() == assembly).cloned());
    }
    ordered
}

fn row(Choice { name, assembly, note, ready, .. }: Choice, has_peaks: bool) -> AnyView {
    let (title, note) = match &assembly {
        Some(known) => {
            (format!("{} {}", known.organism, known.id), format!("{} · {note}", known.release))
        }
        None => (name.clone(), note.trim_start_matches(&format!("{name}, ")).into()),
    };
    let fit = assembly.as_ref().filter(|_| has_peaks).map(|known| match known.misfits {
        None => ("tag fits", "✓ The peaks fit".into()),
        Some(count) => ("tag", format!("{} outside it", counted(count, "peak"))),
    });
    let action = match ready {
        Some(ready) => button("Use", "small", move || spawn_local(take(name.clone(), ready.clone()))),
        None => view! {
            <a href=assembly.map(|known| known.link) target="_blank" rel="noopener noreferrer">"Download from UCSC"</a>
        }
        .into_any(),
    };
    view! {
        <li class="genome row">
            <b>{title}</b>
            <span class="quiet grow">{note}</span>
            {fit.map(|(class, text)| view! { <span class=class>{text}</span> })}
            <span class="action">{action}</span>
        </li>
    }
    .into_any()
}

fn list(choices: Vec<Choice>, has_peaks: bool) -> AnyView {
    let rows = choices.into_iter().map(|choice| row(choice, has_peaks)).collect_view();
    view! { <ul class="files">{rows}</ul> }.into_any()
}

fn advice(fitting: usize) -> &'static str {
    match fitting {
        0 => {
            "The peaks fit none of the common assemblies. Drop your genome here, as 2bit or FASTA."
        }
        1 => {
            "Use one that is at hand, or download one and drop it here. Any other 2bit or FASTA file will do too."
        }
        _ => {
            "The peaks fit several, and only the one that the reads were aligned to gives the right letters. Choose it, or download it and drop it here."
        }
    }
}

pub fn picker() -> AnyView {
    let workspace = workspace::get();
    let peaks = Memo::new(move |_| {
        workspace.setting(INPUT).filter(|_| workspace.input_kind() == Some(FileKind::Peaks))
    });
    let assemblies = latest(move || {
        workspace.files.track();
        let request = ListAssemblies { settings: workspace.reading_settings(), peaks: peaks.get() };
        async move { engine::ask(request, &workspace.attachments()).await }
    });
    let hosted = RwSignal::new(Vec::new());
    spawn_local(refresh());
    spawn_local(async move { _ = hosted.try_set(hosted::all().await) });
    // Only a change draws the list again, which closes its fold.
    let all = Memo::new(move |_| {
        assemblies
            .get()
            .map(|found| found.map(|found| choices(&found, shelf().genomes.get(), hosted.get())))
    });
    let show = move |all: Vec<Choice>| {
        let has_peaks = peaks.get().is_some();
        let fits = |choice: &Choice| {
            has_peaks && choice.assembly.as_ref().is_some_and(|known| known.misfits.is_none())
        };
        let mut fitting: Vec<_> =
            all.iter().filter(|choice| fits(choice)).map(|choice| &choice.assembly).collect();
        fitting.dedup();
        let advice = paragraph("quiet", advice(if has_peaks { fitting.len() } else { 1 }));
        let (first, rest): (Vec<_>, Vec<_>) = all.into_iter().partition(|choice| {
            fits(choice) && !choice.is_spare
                || matches!(choice.ready, Some(Ready::Kept(_) | Ready::Hosted(_)))
        });
        let title = if first.is_empty() { "Common assemblies" } else { "Other assemblies" };
        view! {
            {advice}
            {(!first.is_empty()).then(|| list(first, has_peaks))}
            {(!rest.is_empty()).then(|| folded(title, move || list(rest.clone(), has_peaks)))}
        }
        .into_any()
    };
    let title = move || {
        if peaks.get().is_some() {
            "Which genome were these peaks called on?"
        } else {
            "Choose a genome"
        }
    };
    view! {
        <section class="genomes" aria-label="Genomes">
            <h2>{title}</h2>
            {move || all.get().map(|all| all.map_or_else(|error| paragraph("fault", error.to_string()), show))}
        </section>
    }
    .into_any()
}
