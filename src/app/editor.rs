//! A typed or pasted motif, with its logo at once.

use crate::api::requests::{ParseMotifs, ParsedMotifs};
use crate::app::widgets::{button, figure, follow_ups, latest, paragraph};
use crate::app::{engine, save, workspace};
use crate::base::motif::{Matrix, Motif};
use crate::base::seq::Strand;
use crate::formats::motifs::MotifFormat;
use crate::report::file_stem;
use crate::report::logo::Logo;
use js_sys::Array;
use leptos::prelude::*;

/// A flank with fewer bits than this is weak.
const WEAK_BITS: f64 = 0.3;
const MOST_SHOWN: usize = 10;

fn entry(all: StoredValue<Vec<Motif>>, index: usize) -> impl IntoView {
    let motif = all.with_value(|all| all[index].clone());
    let change = move |label, edit: fn(&Matrix) -> Matrix| {
        button(label, "small", move || {
            let mut motifs = all.get_value();
            motifs[index].matrix = edit(&motifs[index].matrix);
            workspace::get().editor.set(MotifFormat::Jaspar.write(&motifs));
        })
    };
    let save = move |format: MotifFormat| {
        button(format.extension().to_ascii_uppercase(), "small", move || {
            let motif = all.with_value(|all| all[index].clone());
            save::text(
                &format!("{}.{}", file_stem(motif.label()), format.extension()),
                &format.write(&[motif]),
            );
        })
    };
    let actions = follow_ups(Signal::stored(motif.clone()), Strand::Both, None);
    let label = format!("{} · {:.1} bits", motif.label(), motif.matrix.information().sum::<f64>());
    view! {
        {figure("logo", motif.label(), Logo::new(&label, &motif.matrix).svg())}
        <div class="row">
            {change("Reverse complement", Matrix::reverse_complement)}
            {change("Trim left", |matrix| matrix.slice(usize::from(matrix.width() > 1)..matrix.width()))}
            {change("Trim right", |matrix| matrix.slice(0..matrix.width().max(2) - 1))}
            {change("Trim weak flanks", |matrix| matrix.slice(matrix.informative(WEAK_BITS)))}
        </div>
        <div class="row">{actions}<span class="quiet">"Save as"</span>{Vec::from(MotifFormat::ALL.map(save))}</div>
    }
}

#[component]
pub fn Editor() -> impl IntoView {
    let workspace = workspace::get();
    let parsed = latest(move || {
        let request =
            ParseMotifs { settings: workspace.reading_settings(), text: workspace.editor.get() };
        async move { engine::ask(request, &Array::new()).await }
    });
    let preview = move || match parsed.get().filter(|_| !workspace.editor.read().trim().is_empty())
    {
        None => paragraph("quiet", "The logo appears here as you type."),
        Some(Err(error)) => (
            paragraph("fault", error.to_string()),
            crate::app::file_cards::orientation_choice(&error.to_string(), || {}),
        )
            .into_any(),
        Some(Ok(ParsedMotifs { motifs, format, warnings })) => {
            let (count, all) = (motifs.len(), StoredValue::new(motifs));
            let rest = if count > MOST_SHOWN {
                format!(" The first {MOST_SHOWN} of {count} motifs are shown.")
            } else {
                String::new()
            };
            view! {
                {(0..count.min(MOST_SHOWN)).map(|index| entry(all, index)).collect_view()}
                {paragraph("quiet", format!("Read as {format}.{rest}"))}
                {warnings.into_iter().map(|warning| paragraph("notice", warning)).collect_view()}
            }
            .into_any()
        }
    };
    view! {
        <section>
            <h2>"Editor"</h2>
            <div class="card editor">
                <textarea
                    rows="7"
                    spellcheck="false"
                    wrap="off"
                    aria-label="A matrix or an IUPAC string"
                    placeholder="Type letters such as TGASTCA, or paste a matrix in any common format"
                    bind:value=workspace.editor
                />
                <div class="preview">{preview}</div>
            </div>
        </section>
    }
}
