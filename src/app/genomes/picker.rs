//! The choice of a genome by name, with those first that the peaks fit.

use super::hosted::{self, Hosted};
use super::kept::{refresh, shelf, still_kept};
use super::store::Kept;
use super::{GENOME, size_name};
use crate::api::draft::Lack;
use crate::api::requests::ListAssemblies;
use crate::app::widgets::{button, folded, latest, paragraph};
use crate::app::{engine, examples, workspace};
use crate::formats::counted;
use crate::job::input::assemblies::Offered;
use crate::job::input::{Extent, GENES, INPUT};
use crate::job::settings::FileKind;
use crate::{Error, Result};
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::File;

const BUNDLED: &str = "sacCer3";
const BUNDLED_GENES: &str = "sacCer3_genes.gtf.gz";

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
            Self::Bundled => Ok(vec![bundled(&format!("{BUNDLED}.2bit")).await?]),
        }
    }
}

async fn bundled(name: &str) -> Result<File> {
    let failed = || Error::failed("it could not be loaded", "Check the connection");
    examples::fetch(name).await.ok_or_else(failed)
}

/// The file of this name takes the role, and the others are its indexes.
async fn give(name: &str, role: &'static str, files: Result<Vec<File>>) {
    let workspace = workspace::get();
    let files = match files {
        Ok(files) => files,
        Err(error) => return workspace.failure.set(Some(error.in_file(name).to_string())),
    };
    let at = files.iter().position(|file| file.name() == name).unwrap_or(0);
    let ids = workspace.take_in(files, |a, b| a.size() == b.size());
    workspace.draft.write().assign(ids[at], Some(role));
    workspace.settle(&ids).await;
}

async fn take_bundled_genes() {
    give(BUNDLED_GENES, GENES, bundled(BUNDLED_GENES).await.map(|file| vec![file])).await;
}

/// The id of the common assembly that the draft's genome is, if its genes are wanted.
fn lacking_genes() -> Option<String> {
    let workspace = workspace::get();
    let genome = workspace
        .holder(GENOME)
        .filter(|_| workspace.plan.read().lack == Some(Lack::Annotation))?;
    if let Extent::Genome(id) = &genome.content.inspected()?.extent { id.clone() } else { None }
}

async fn take(name: String, ready: Ready) {
    give(&name, GENOME, ready.files().await).await;
    if untrack(lacking_genes).as_deref() == Some(BUNDLED) {
        take_bundled_genes().await;
    }
    crate::app::focus::rescue(".go button");
}

/// The folder of an assembly's annotations, which lies beside its 2bit file.
fn annotation_link(known: &Offered, label: String) -> AnyView {
    let folder = known.link.rsplit_once('/').map_or("", |link| link.0);
    view! { <a href=format!("{folder}/genes/") target="_blank" rel="noopener noreferrer">{label}</a> }.into_any()
}

/// Where to get the genes of the draft's genome.
pub fn annotation_offer() -> AnyView {
    let assemblies = latest(|| async {
        engine::ask(ListAssemblies { settings: "{}".into(), peaks: None }, &js_sys::Array::new())
            .await
    });
    let offer = move || {
        let id = lacking_genes()?;
        let known = assemblies.get()?.ok()?.into_iter().find(|known| known.id == id)?;
        let offer = match id == BUNDLED {
            true => button("Use the built-in genes of yeast", "small", || {
                spawn_local(take_bundled_genes())
            }),
            false => annotation_link(&known, format!("Download a GTF file of {id} from UCSC")),
        };
        Some(view! { <p>{offer}</p> })
    };
    offer.into_any()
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
                if is_bundled { ", built in with its genes" } else { "" }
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

fn row(
    Choice { name, assembly, note, ready, .. }: Choice,
    [has_peaks, has_list]: [bool; 2],
) -> AnyView {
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
    let genes = assembly.as_ref().filter(|known| has_list && known.id != BUNDLED);
    let genes = genes.map(|known| annotation_link(known, "Its genes".into()));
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
            {genes}
            <span class="action">{action}</span>
        </li>
    }
    .into_any()
}

fn list(choices: Vec<Choice>, input: [bool; 2]) -> AnyView {
    let rows = choices.into_iter().map(|choice| row(choice, input)).collect_view();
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
        let peaks = workspace.holder(INPUT).filter(|input| input.kind() == Some(FileKind::Peaks));
        peaks.map(|peaks| peaks.name)
    });
    let has_list = Memo::new(move |_| {
        let plan = workspace.plan.read();
        plan.lack == Some(Lack::Sequences)
            || matches!(plan.input_kind(), Some(FileKind::Names | FileKind::Values))
    });
    let assemblies = latest(move || {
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
                || has_list.get() && choice.ready.is_some()
        });
        let input = [has_peaks, has_list.get()];
        let title = if first.is_empty() { "Common assemblies" } else { "Other assemblies" };
        view! {
            {advice}
            {(!first.is_empty()).then(|| list(first, input))}
            {(!rest.is_empty()).then(|| folded(title, move || list(rest.clone(), input)))}
        }
        .into_any()
    };
    let title = move || {
        if peaks.get().is_some() {
            "Which genome were these peaks called on?"
        } else if has_list.get() {
            "Which genome are these genes of?"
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
