//! The card of each file: how it was read, its role, and why a run would not use it.

use crate::analyses::roles_of;
use crate::api::draft::{FileId, GENOME, Standing, Use};
use crate::app::widgets::{button, paragraph, select};
use crate::app::workspace::{self, DraftFile};
use crate::app::{columns, focus, genomes};
use crate::formats::expression::EXPRESSION;
use crate::job::input::strand::STRAND;
use crate::job::input::{INPUT, SAMPLE};
use leptos::prelude::*;
use leptos::task::spawn_local;

/// Buttons that settle a matrix's orientation, where a message says that it is in doubt.
pub fn orientation_choice(message: &str, then: impl Fn() + Copy + 'static) -> Option<AnyView> {
    let choice = |label, orientation: &'static str| {
        button(label, "small", move || {
            workspace::get().set("orientation", orientation);
            then();
        })
    };
    let buttons = || {
        [choice("Rows are letters", "letter-rows"), choice("Rows are positions", "position-rows")]
    };
    message
        .contains("4 x 4 matrix")
        .then(|| view! { <div class="row">{Vec::from(buttons())}</div> }.into_any())
}

/// The class and the text of what is said of its part in the run.
fn standing(file: &DraftFile, used: Use) -> Option<(&'static str, String)> {
    let (class, text) = match (used, &file.standing) {
        (_, Standing::SetAside { misfit: Some(why), .. }) => {
            return Some(("notice", format!("This genome of the last run is not used: {why}.")));
        }
        (Use::SetAside, _) => {
            ("quiet", "From the last run, and not used. Give it a role to use it.")
        }
        (Use::OfOrigin, _) => ("quiet", "From the run before, and not used by this question."),
        (Use::NotAsked(SAMPLE), _) => ("notice", "This question will not use it."),
        (Use::NotAsked(_), _) => {
            ("notice", "This question will not use it. Choose another question, or another role.")
        }
        (Use::NoRole, _) => ("notice", "It has no role, so the run will not use it."),
        (Use::As(GENOME), Standing::Carried) => (
            "notice",
            "Kept from the last run. Make sure that it is the assembly of the new input.",
        ),
        (Use::As(_), Standing::Carried) => ("quiet", "Kept from the last run."),
        _ => return None,
    };
    Some((class, text.into()))
}

/// What the worker found wrong or doubtful, with the answers that would settle it.
fn notes(file: &DraftFile) -> AnyView {
    let (id, given) = (file.id, &file.content);
    let error = given.inspection.as_ref().and_then(|seen| seen.as_ref().err());
    let warnings =
        given.inspected().iter().flat_map(|seen| &seen.warnings).cloned().collect::<Vec<_>>();
    let notes = warnings.into_iter().map(|text| ("notice", text));
    let notes: Vec<_> = notes.chain(error.map(|error| ("fault", error.to_string()))).collect();
    let read_again = move || spawn_local(async move { workspace::get().settle(&[id]).await });
    let choice = notes.iter().find_map(|note| orientation_choice(&note.1, read_again));
    let mut all = Vec::from_iter(notes.into_iter().map(|(class, text)| paragraph(class, text)));
    all.extend(choice.into_iter().chain(error.and_then(|error| columns::answers(id, error))));
    let doubts = given.table.as_ref().map(|table| (table.doubt.clone(), table.which_cells.clone()));
    let is_expression =
        Memo::new(move |_| workspace::get().plan.read().use_of(id).role() == Some(EXPRESSION));
    let question = move || {
        let (of_values, of_cells) = doubts.as_ref()?;
        let (doubt, question) = match is_expression.get() {
            true => (
                of_cells,
                "Choose the column of your cells, unless the columns are named for your files.",
            ),
            false => (
                of_values,
                "To explain one column of values, choose it. To compare conditions, leave them all.",
            ),
        };
        doubt.as_ref().map(|doubt| (paragraph("notice", question), columns::answers(id, doubt)))
    };
    all.push(question.into_any());
    all.into_any()
}

/// Two files of one name can only be told apart by the user.
fn renaming(file: &DraftFile) -> AnyView {
    let (id, name) = (file.id, file.name.clone());
    let rename =
        move |event| workspace::get().draft.write().rename(id, &event_target_value(&event));
    view! {
        <label class="row renaming">
            <span class="quiet">"Another file has its name. In the results, call it"</span>
            <input type="text" spellcheck="false" prop:value=name on:change=rename />
        </label>
    }
    .into_any()
}

fn rna_offer() -> AnyView {
    let accept = || workspace::get().set(STRAND, "given");
    view! {
        <div class="row offer">
            <span class="quiet">"These intervals are short and have strands. Are they sites on RNA?"</span>
            {button("Read them as RNA", "small", accept)}
        </div>
    }
    .into_any()
}

fn card(id: FileId) -> AnyView {
    let workspace = workspace::get();
    let file = move || workspace.draft.read().file(id).cloned();
    let revision = Memo::new(move |_| {
        file().map(|file| (file.name.clone(), file.content.revision, file.is_set_aside()))
    });
    // Drawn again only when it was read or named anew, so that a menu keeps the focus.
    let part = move |build: fn(&DraftFile) -> Option<AnyView>| {
        move || {
            revision.with(|_| ());
            untrack(|| build(&file()?))
        }
    };
    let used = Memo::new(move |_| workspace.plan.read().use_of(id));
    let said = move || standing(&file()?, used.get()).map(|(class, text)| paragraph(class, text));
    let is_namesake = Memo::new(move |_| {
        let (draft, own) = (workspace.draft.read(), file());
        let in_use = |file: &&DraftFile| !file.is_set_aside();
        let alike =
            |file: &&DraftFile| Some(&file.given_name) == own.as_ref().map(|own| &own.given_name);
        used.get().role().is_some() && draft.files().iter().filter(in_use).filter(alike).count() > 1
    });
    let may_be_rna = Memo::new(move |_| {
        let plan = workspace.plan.read();
        let takes = plan.analysis.settings().iter().any(|setting| setting.name == STRAND);
        let is_open = takes && !plan.job.contains_key(STRAND) && used.get() == Use::As(INPUT);
        is_open && file().and_then(|file| file.seen).is_some_and(|seen| seen.may_be_rna)
    });
    let remove = move || {
        workspace.draft.write().remove(id);
        focus::rescue(".drop input");
    };
    view! {
        <li class="file" class:aside=move || matches!(used.get(), Use::SetAside | Use::OfOrigin)>
            <div class="row">{part(|file| Some(heading(file)))}{button("Remove", "small", remove)}</div>
            {said}
            {move || is_namesake.get().then(|| part(|file| Some(renaming(file))))}
            {part(|file| (!file.is_set_aside()).then(|| notes(file)))}
            {move || may_be_rna.get().then(rna_offer)}
            {part(|file| columns::effect_key(file).or_else(|| columns::table(file)).filter(|_| !file.is_set_aside()))}
        </li>
    }
    .into_any()
}

fn heading(file: &DraftFile) -> AnyView {
    let (workspace, id) = (workspace::get(), file.id);
    let summary = match &file.content.inspection {
        None => "reading…".to_owned(),
        Some(Ok(seen)) => format!("{} · {}", seen.format, seen.summary),
        Some(Err(_)) => String::new(),
    };
    let roles = file.kind().map(roles_of).unwrap_or_default();
    let role =
        Signal::derive(move || workspace.plan.read().use_of(id).role().unwrap_or("").to_owned());
    let options = roles.iter().chain(&[("", "Not used")]);
    let options = options.map(|&(role, label)| (role.into(), label.into())).collect();
    let menu = (!roles.is_empty()).then(|| {
        select(&format!("Role of {}", file.name), options, role, move |chosen| {
            let role = roles.iter().map(|role| role.0).find(|role| *role == chosen);
            workspace.draft.write().assign(id, role);
        })
    });
    let undo = (!file.columns.is_empty()).then(|| {
        button("Undo my choices", "small", move || {
            spawn_local(workspace.choose_columns(id, Vec::new()))
        })
    });
    view! { <b>{file.name.clone()}</b><span class="quiet grow">{summary}</span>{genomes::keep_button(file)}{undo}{menu} }
        .into_any()
}

#[component]
pub fn FileCards() -> impl IntoView {
    let workspace = workspace::get();
    // Those that the run will use come first.
    let ids = move || {
        let draft = workspace.draft.read();
        let of =
            |is_aside| draft.files().iter().filter(move |file| file.is_set_aside() == is_aside);
        Vec::from_iter(of(false).chain(of(true)).map(|file| file.id))
    };
    view! { <ul class="files" aria-label="Files"><For each=ids key=|id| *id children=card /></ul> }
}
