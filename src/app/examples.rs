//! One-click examples.

use crate::app::workspace;
use crate::job::settings::{COLUMNS, plain};
use js_sys::Array;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, Response};

pub struct Example {
    /// Links carry it, so it never changes.
    pub id: &'static str,
    name: &'static str,
    what: &'static str,
    /// Under `assets/examples`.
    files: &'static [&'static str],
    settings: &'static [(&'static str, &'static str)],
}

pub const EXAMPLES: [Example; 13] = [
    Example {
        id: "ctcf",
        name: "CTCF",
        what: "500 human peaks",
        files: &["CTCF.fa.gz"],
        settings: &[],
    },
    Example {
        id: "tp73",
        name: "TP73",
        what: "1,000 human peaks",
        files: &["TP73.fa.gz"],
        settings: &[],
    },
    Example {
        id: "ribosome",
        name: "Ribosomal genes",
        what: "a list of yeast genes",
        files: &["yeast_promoters.fa.gz", "ribosomal_genes.txt"],
        settings: &[("library", "jaspar-fungi")],
    },
    Example {
        id: "samples",
        name: "Three cell types",
        what: "simulated peaks to compare",
        files: &["simulated_liver.fa.gz", "simulated_blood.fa.gz", "simulated_muscle.fa.gz"],
        settings: &[],
    },
    Example {
        id: "chips",
        name: "Six ChIPs",
        what: "simulated, and one failed",
        files: &[
            "simulated_Reb1_rep1.bed.gz",
            "simulated_Reb1_rep2.bed.gz",
            "simulated_Abf1.bed.gz",
            "simulated_Cbf1.bed.gz",
            "simulated_Met31.bed.gz",
            "simulated_Gcn4.bed.gz",
            "simulated_ATAC.bed.gz",
            "sacCer3.2bit",
        ],
        settings: &[("open", "simulated_ATAC.bed.gz"), ("library", "jaspar-fungi")],
    },
    Example {
        id: "variants",
        name: "Variants",
        what: "simulated, with effects",
        files: &["simulated_variants.tsv.gz"],
        settings: &[],
    },
    Example {
        id: "targets",
        name: "Target genes",
        what: "simulated peaks, genes and Hi-C",
        files: &[
            "simulated_DNase.narrowPeak.gz",
            "simulated_enhancers.fa.gz",
            "simulated_genes.gtf.gz",
            "simulated_enhancers.bg2.gz",
            "simulated_enhancers.bedpe.gz",
        ],
        settings: &[("library", "GATA1")],
    },
    Example {
        id: "model",
        name: "Learn a model",
        what: "simulated peaks and a control",
        files: &["simulated_liver.fa.gz", "simulated_blood.fa.gz"],
        settings: &[("control", "simulated_blood.fa.gz"), ("analysis", "learn")],
    },
    Example {
        id: "rna",
        name: "RNA",
        what: "simulated CLIP sites",
        files: &["simulated_rna.fa.gz"],
        settings: &[("strand", "given")],
    },
    Example {
        id: "imr90",
        name: "IMR90",
        what: "human Hi-C",
        files: &["IMR90_2Mb.bg2.gz"],
        settings: &[("region", "chr2")],
    },
    Example {
        id: "loops",
        name: "Loops",
        what: "simulated Hi-C",
        files: &["simulated_loops.bg2.gz", "simulated_chromosome.fa.gz"],
        settings: &[("analysis", "loops")],
    },
    Example {
        id: "changes",
        name: "Two Hi-C maps",
        what: "simulated, before and after",
        files: &["before.simulated.bg2.gz", "after.simulated.bg2.gz", "simulated_locus.fa.gz"],
        settings: &[("analysis", "changes")],
    },
    Example {
        id: "yeast-3d",
        name: "Yeast nucleus",
        what: "Hi-C with a motif",
        files: &["yeast_30kb.bg2.gz", "sacCer3.2bit"],
        settings: &[
            ("region", "all"),
            ("library", "jaspar-fungi"),
            ("paint", "RAP1"),
            ("pvalue", "1e-6"),
        ],
    },
];

pub async fn fetch(name: &str) -> Option<File> {
    let response: Response =
        JsFuture::from(window().fetch_with_str(&format!("assets/examples/{name}")))
            .await
            .ok()?
            .unchecked_into();
    let blob = JsFuture::from(response.blob().ok().filter(|_| response.ok())?).await.ok()?;
    File::new_with_blob_sequence(&Array::of1(&blob), name).ok()
}

impl Example {
    /// Puts it in place of the user's files, and says whether that worked.
    pub async fn load(&self) -> bool {
        let (workspace, mut files) = (workspace::get(), Vec::new());
        for name in self.files {
            let Some(file) = fetch(name).await else {
                workspace
                    .failure
                    .set(Some("The example could not be loaded. Check the connection.".into()));
                return false;
            };
            files.push(file);
        }
        workspace.clear();
        workspace.add(files).await;
        let mut draft = workspace.draft.write();
        self.settings.iter().for_each(|(name, value)| draft.apply(name, value));
        draft.mark_as_example(self.id);
        true
    }
}

/// Runs the example that a route such as `#/example/ctcf?analysis=pairs&max-gap=50` names.
pub fn follow_link(route: &str) {
    let Some(link) = route.strip_prefix("#/example/") else { return };
    let (id, query) = link.split_once('?').unwrap_or((link, ""));
    let (workspace, query) = (workspace::get(), query.to_owned());
    let Some(example) = EXAMPLES.iter().find(|example| example.id == id) else {
        return workspace
            .failure
            .set(Some("The link names an example that this version does not have.".into()));
    };
    // Going back to this entry should show the page as it is, not start over.
    let _ = window().location().replace("#/");
    spawn_local(async move {
        if example.load().await {
            for (name, value) in query.split('&').filter_map(|setting| setting.split_once('=')) {
                let value = js_sys::decode_uri_component(value).map(String::from);
                workspace.draft.write().apply(name, &value.unwrap_or_default());
            }
            workspace.start();
        }
    });
}

/// A link to the example that is loaded, with the present settings. A user's own files get none.
pub fn link() -> Option<String> {
    let workspace = workspace::get();
    let page = window().location().href().ok()?;
    let (draft, plan) = (workspace.draft.read(), workspace.plan.read());
    let (page, analysis) = (page.split('#').next()?, plan.analysis.name());
    let mut link = format!("{page}#/example/{}?analysis={analysis}", draft.example()?);
    let roles =
        draft.files().iter().filter_map(|file| Some((plan.use_of(file.id).role()?, &file.name)));
    let changed = plan.changed.iter().map(|one| (one.setting.name.as_str(), &one.value));
    let columns = plan.job.get(COLUMNS).map(plain);
    let others = roles.chain(changed.filter(|one| one.0 != COLUMNS));
    for (name, value) in others.chain(columns.iter().map(|value| (COLUMNS, value))) {
        link += &format!("&{name}={}", js_sys::encode_uri_component(value));
    }
    Some(link)
}

#[component]
pub fn Examples() -> impl IntoView {
    let button = |example: &'static Example| {
        let run = move |_| {
            spawn_local(async move {
                if example.load().await {
                    workspace::get().start();
                }
            })
        };
        view! { <button type="button" class="example" on:click=run><b>{example.name}</b>" "<span>{example.what}</span></button> }
    };
    view! { <div class="examples"><span class="quiet">"Or try an example:"</span>{EXAMPLES.iter().map(button).collect_view()}</div> }
}
