//! A table on its file's card: its first rows, the role of each column, and the answers to a doubt.

use crate::Error;
use crate::api::draft::{FileId, choices_for};
use crate::app::focus;
use crate::app::widgets::{button, select};
use crate::app::workspace::{self, DraftFile};
use crate::job::input::Preview;
use leptos::prelude::*;
use leptos::task::spawn_local;

/// Nothing unless the error is a question.
pub fn answers(id: FileId, error: &Error) -> Option<AnyView> {
    let buttons = error.answers().iter().map(|answer| {
        let choice = (answer.role.clone(), answer.word.clone());
        button(&answer.label, "small", move || {
            spawn_local(workspace::get().choose_columns(id, vec![choice.clone()]))
        })
    });
    (!error.answers().is_empty())
        .then(|| view! { <div class="row">{buttons.collect_view()}</div> }.into_any())
}

/// A VCF has no columns to choose, but may hold measured effects.
pub fn effect_key(file: &DraftFile) -> Option<AnyView> {
    const EFFECT: &str = "effect";
    let (id, chosen) = (file.id, file.columns.iter().find(|choice| choice.0 == EFFECT));
    // A key that no variant has makes the file unreadable.
    let is_vcf = file
        .content
        .inspected()
        .map_or(chosen.is_some_and(|choice| choice.1.parse::<u32>().is_err()), |seen| {
            seen.format.contains("VCF")
        });
    let choose = move |event| {
        let key = Some(event_target_value(&event).trim().to_owned()).filter(|key| !key.is_empty());
        let choices = Vec::from_iter(key.map(|key| (EFFECT.to_owned(), key)));
        spawn_local(workspace::get().choose_columns(id, choices));
    };
    let key = chosen.map_or(String::new(), |choice| choice.1.clone());
    let field = view! {
        <label class="row offer">
            <span class="quiet">"If INFO holds a measured effect, its key is"</span>
            <input type="text" size="10" spellcheck="false" placeholder="none" prop:value=key on:change=choose />
        </label>
    };
    is_vcf.then(|| field.into_any())
}

pub fn table(file: &DraftFile) -> Option<AnyView> {
    let Preview { labels, roles, rows, offered } = &file.content.table.as_ref()?.preview;
    let (id, file) = (file.id, &file.name);
    let options: Vec<(String, String)> = [(String::new(), "not used".to_owned())]
        .into_iter()
        .chain(offered.iter().map(|role| (role.clone(), role.clone())))
        .collect();
    let class = |column: usize| roles[column].is_empty().then_some("quiet");
    let heading = |(column, label): (usize, &String)| {
        let (all, cell_id) = (roles.clone(), format!("column-{id}-{column}"));
        let change = move |role: String| {
            let chosen = workspace::get().choose_columns(id, choices_for(&all, column, &role));
            spawn_local(async move {
                chosen.await;
                // The table is drawn anew, which would lose the keyboard's place.
                focus::on(&format!("#column-{id}-{column} select"));
            });
        };
        let menu = select(
            &format!("Role of {label} in {file}"),
            options.clone(),
            Signal::stored(roles[column].clone()),
            change,
        );
        view! { <th scope="col" id=cell_id class=class(column)>{menu}<div>{label.clone()}</div></th> }
    };
    let cell =
        |(column, text): (usize, &String)| view! { <td class=class(column)>{text.clone()}</td> };
    let row =
        |row: &Vec<String>| view! { <tr>{row.iter().enumerate().map(cell).collect_view()}</tr> };
    let table = view! {
        <div class="scroll columns" tabindex="0" role="group" aria-label=format!("Columns of {file}")>
            <table>
                <thead><tr>{labels.iter().enumerate().map(heading).collect_view()}</tr></thead>
                <tbody>{rows.iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    };
    Some(table.into_any())
}
