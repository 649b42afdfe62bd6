//! A table on its file's card: its first rows, the role of each column, and the answers to a doubt.

use crate::{
    widgets::{button, select},
    workspace,
};
use leptos::{prelude::*, task::spawn_local};
use motifold::{
    Error,
    internal::{
        input::{Choices, Preview},
        settings::COLUMNS,
    },
};
use wasm_bindgen::JsCast;

const VALUE: &str = "value";

/// With no choices, the file is read as it first was.
async fn choose(file: String, choices: Vec<(String, String)>) {
    let workspace = workspace::get();
    let before = untrack(|| workspace.setting(COLUMNS)).unwrap_or_default();
    workspace.set(COLUMNS, Some(Choices::amended(&before, &file, &choices)));
    workspace.read_again(&file).await;
}

/// Nothing unless the error is a question.
pub fn answers(file: &str, error: &Error) -> Option<AnyView> {
    let buttons = error.answers().iter().map(|answer| {
        let (file, choice) = (file.to_owned(), (answer.role.clone(), answer.word.clone()));
        button(&answer.label, "small", move || {
            spawn_local(choose(file.clone(), vec![choice.clone()]))
        })
    });
    (!error.answers().is_empty())
        .then(|| view! { <div class="row">{buttons.collect_view()}</div> }.into_any())
}

/// The choices that give a column a role, and take its former one from it. Only values have several columns.
fn choices_for(roles: &[String], column: usize, role: &str) -> Vec<(String, String)> {
    let others = |role: &str| {
        Vec::from_iter(
            (0..roles.len()).filter(|&at| at != column && role == VALUE && roles[at] == role),
        )
    };
    let choice = |role: &str, columns: Vec<usize>| match columns.is_empty() {
        true => vec![(role.to_owned(), "none".to_owned())],
        false => columns.iter().map(|at| (role.to_owned(), (at + 1).to_string())).collect(),
    };
    let former = Some(&roles[column])
        .filter(|former| !former.is_empty())
        .map(|former| choice(former, others(former)));
    // One column of values makes way for another; several are joined by it.
    let kept = Some(others(role)).filter(|others| others.len() > 1).unwrap_or_default();
    let given = (!role.is_empty()).then(|| choice(role, [kept, vec![column]].concat()));
    former.into_iter().chain(given).flatten().collect()
}

pub fn table(file: &str, Preview { labels, roles, rows, offered }: Preview) -> AnyView {
    let options: Vec<(String, String)> = [(String::new(), "not used".to_owned())]
        .into_iter()
        .chain(offered.iter().map(|role| (role.clone(), role.clone())))
        .collect();
    let class = |column: usize| roles[column].is_empty().then_some("quiet");
    let heading = |(column, label): (usize, &String)| {
        let (name, all, id) = (file.to_owned(), roles.clone(), format!("{file} {column}"));
        let cell_id = id.clone();
        let change = move |role: String| {
            let (chosen, id) = (choose(name.clone(), choices_for(&all, column, &role)), id.clone());
            spawn_local(async move {
                chosen.await;
                // The card is drawn anew, which would lose the keyboard's place.
                request_animation_frame(move || {
                    let menu = document()
                        .get_element_by_id(&id)
                        .and_then(|cell| cell.first_element_child());
                    _ = menu.map(|menu| menu.unchecked_into::<web_sys::HtmlElement>().focus());
                });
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
    view! {
        <div class="scroll columns" tabindex="0" role="group" aria-label=format!("Columns of {file}")>
            <table>
                <thead><tr>{labels.iter().enumerate().map(heading).collect_view()}</tr></thead>
                <tbody>{rows.iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}

/// Nothing unless the user has chosen something for this file.
pub fn undo(file: &str) -> Option<AnyView> {
    let (chosen, file) = (untrack(|| workspace::get().setting(COLUMNS))?, file.to_owned());
    (Choices::amended(&chosen, &file, &[]) != chosen).then(|| {
        button("Undo my choices", "small", move || spawn_local(choose(file.clone(), Vec::new())))
    })
}
