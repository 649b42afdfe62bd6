//! The choice of analysis and its options, built from the list of analyses.

use crate::analyses::Analysis;
use crate::api::draft::{Changed, GENOME, LIBRARY, Lack, Use};
use crate::app::genomes::{annotation_offer, picker};
use crate::app::widgets::{button, folded, paragraph, select};
use crate::app::workspace;
use crate::job::input::contacts::size_name;
use crate::job::input::library::LIBRARIES;
use crate::job::input::{INPUT, SAMPLE};
use crate::job::settings::{Accepts, COLUMNS, FileKind, Setting, Topic, plain};
use leptos::prelude::*;

/// An analysis with more settings shows only its main ones at first.
const MOST_UNFOLDED: usize = 20;

fn is_prominent(setting: &Setting, analysis: Analysis) -> bool {
    analysis.about().prominent.contains(&setting.name.as_str())
}

/// The fields above the folded options, with what a contact file holds to choose from.
fn top_fields(analysis: Analysis) -> impl IntoView {
    let input = untrack(|| workspace::get().holder(INPUT));
    let facts =
        input.and_then(|input| input.content.inspected()?.contacts.clone()).unwrap_or_default();
    let whole = (facts.chromosomes.len() > 1).then(|| "all".to_owned());
    let lists = [
        ("region", whole.into_iter().chain(facts.chromosomes).take(200).collect::<Vec<_>>()),
        ("map", facts.maps.into_iter().take(1000).collect()),
        ("resolution", facts.resolutions.iter().map(|&size| size_name(size)).collect()),
    ];
    let list = |(name, values): (&str, Vec<String>)| {
        view! { <datalist id=format!("{name}-choices")>{values.into_iter().map(|value| view! { <option value=value></option> }).collect_view()}</datalist> }
    };
    let shown = analysis.settings().iter().filter(|setting| is_prominent(setting, analysis));
    view! { <div class="fields wide">{shown.filter_map(field).collect_view()}{Vec::from(lists.map(list))}</div> }
}

fn field(setting: &'static Setting) -> Option<AnyView> {
    let (workspace, name) = (workspace::get(), setting.name.as_str());
    let default = StoredValue::new(match &setting.default {
        serde_json::Value::Null => String::new(),
        // Until a library is chosen, a genome may bring that of its taxon.
        _ if name == LIBRARY => String::new(),
        value => plain(value),
    });
    let given = Memo::new(move |_| match workspace.plan.read().job.get(name) {
        // What is being typed stays, even where it is the default.
        None => workspace
            .draft
            .read()
            .option(name)
            .filter(|value| *value == default.get_value())
            .map(str::to_owned),
        // The choices on the cards of files are shown there.
        Some(_) if name == COLUMNS => workspace.draft.read().option(name).map(str::to_owned),
        Some(value) => Some(plain(value)),
    });
    let chosen = Signal::derive(move || given.get().unwrap_or_else(|| default.get_value()));
    let set = move |value: String| workspace.set(name, &value);
    let control = match setting.accepts {
        // Files take their roles on their cards.
        Accepts::File([]) => return None,
        Accepts::File(words) | Accepts::Choice(words) => (move || {
            let mut values: Vec<String> = words.iter().map(|word| word.to_string()).collect();
            values.extend([default.get_value(), chosen.get()].into_iter().filter(|value| !words.contains(&value.as_str())));
            values.dedup();
            let labelled = |value: String| (value.clone(), if value.is_empty() { setting.unset.into() } else { value });
            select(setting.label, values.into_iter().map(labelled).collect(), chosen, set)
        })
        .into_any(),
        Accepts::Flag => view! {
            <input type="checkbox" prop:checked=move || chosen.get() == "true" on:change=move |event| set(event_target_checked(&event).to_string()) />
        }
        .into_any(),
        Accepts::Text | Accepts::Whole(..) | Accepts::Number(..) => view! {
            <input
                type="text"
                spellcheck="false"
                list=format!("{name}-choices")
                placeholder=Some(default.get_value()).filter(|default| !default.is_empty()).unwrap_or("automatic".into())
                prop:value=move || given.get().unwrap_or_default()
                on:input=move |event| set(event_target_value(&event))
            />
        }
        .into_any(),
    };
    let typed = (name == LIBRARY).then(|| {
        let is_file =
            move |text: &str| workspace.draft.read().files().iter().any(|file| file.name == text);
        let names = move || {
            given.get().filter(|text| !LIBRARIES.contains(&text.as_str()) && !is_file(text))
        };
        view! {
            <input
                type="text"
                spellcheck="false"
                aria-label="Factors by name"
                placeholder="or factors, such as CTCF,GATA1"
                prop:value=move || names().unwrap_or_default()
                on:input=move |event| set(event_target_value(&event))
            />
        }
    });
    Some(view! { <label class="field"><span>{setting.label}</span>{control}{typed}<small class="quiet">{setting.help}</small></label> }.into_any())
}

fn advice(lack: Lack) -> Option<&'static str> {
    Some(match lack {
        Lack::Reading => "Reading the files…",
        Lack::Sequences => {
            "Add the sequences that these names belong to, or choose a genome to take the promoters of these genes from."
        }
        Lack::Input => {
            "Add sequences, peaks, a genome or Hi-C contacts, or make one of the files the input."
        }
        Lack::Annotation => {
            "Add an annotation (GTF, GFF3 or BED12), which says where the genes start."
        }
        Lack::Genome | Lack::Missing => return None,
    })
}

/// Each setting that is not its default, so that none is used unseen.
fn changed_settings() -> AnyView {
    let workspace = workspace::get();
    let changed = Memo::new(move |_| workspace.plan.read().changed.clone());
    let entry = move |Changed { setting, value, is_proposed }| {
        // A proposal would come back if it were only taken away.
        let usual = if is_proposed { plain(&setting.default) } else { String::new() };
        let reset = move || {
            workspace.set(&setting.name, &usual);
            crate::app::focus::rescue(".go button");
        };
        view! {
            <li>
                <span class="quiet">{setting.label}</span>
                <b>{value}</b>
                {is_proposed.then(|| view! { <span class="quiet">"to suit the files"</span> })}
                {button("Reset", "link", reset)}
            </li>
        }
    };
    let list = move || {
        let all = Some(changed.get()).filter(|all| !all.is_empty())?;
        Some(
            view! { <ul class="changed" aria-label="Changed settings">{all.into_iter().map(entry).collect_view()}</ul> },
        )
    };
    list.into_any()
}

/// The files that a saved run was too large to keep.
fn missing_files() -> AnyView {
    let draft = workspace::get().draft;
    let entry = move |name: &str| {
        let text = format!("{name} was too large to be saved with this run. Drop it again.");
        let name = name.to_owned();
        view! { <div class="notice row">{text}{button("Do without it", "small", move || draft.write().do_without(&name))}</div> }
    };
    (move || draft.read().missing().map(entry).collect_view()).into_any()
}

#[component]
pub fn Form() -> impl IntoView {
    let (workspace, plan) = (workspace::get(), workspace::get().plan);
    let (analysis, lack) =
        (Memo::new(move |_| plan.read().analysis), Memo::new(move |_| plan.read().lack));
    let (input, method) =
        (Memo::new(move |_| plan.read().input), Memo::new(move |_| plan.read().method.clone()));
    let questions = Memo::new(move |_| plan.read().questions.clone());
    let has_peaks = Memo::new(move |_| {
        let is_cut = |kind| matches!(kind, Some(FileKind::Peaks | FileKind::Genes));
        workspace
            .draft
            .read()
            .files()
            .iter()
            .any(|file| is_cut(file.kind()) && !file.is_set_aside())
    });
    let needs_genome =
        Memo::new(move |_| matches!(lack.get(), Some(Lack::Genome | Lack::Sequences)));
    let may_take_genome = Memo::new(move |_| {
        let takes = analysis.get().settings().iter().any(|setting| setting.name == GENOME);
        takes && plan.read().holder(GENOME).is_none() && !needs_genome.get()
    });
    let has_unused_samples =
        Memo::new(move |_| plan.read().uses.iter().any(|file| file.1 == Use::NotAsked(SAMPLE)));

    let choice = move |question: Analysis| {
        // A click also picks the question that was only proposed, for which no change is raised.
        view! {
            <label class="choice">
                <input type="radio" name="analysis" prop:checked=move || analysis.get() == question on:click=move |_| workspace.draft.write().pick(question) />
                <span><b>{question.about().question}</b><small class="quiet">{question.about().method}</small></span>
            </label>
        }
    };
    let fields = move || {
        let analysis = analysis.get();
        let shown = move |setting: &&Setting| {
            setting.bears_on(&method.get())
                && (has_peaks.get() || !setting.is_for_peaks)
                && !is_prominent(setting, analysis)
        };
        let group = move |(topic, heading): (Topic, &'static str)| {
            let all = analysis.settings().iter().filter(shown);
            let fields: Vec<AnyView> =
                all.filter(|one| one.topic == topic).filter_map(field).collect();
            (!fields.is_empty()).then(|| view! { <fieldset><legend>{heading}</legend><div class="fields">{fields}</div></fieldset> })
        };
        let [main, rest @ ..] = Topic::ALL;
        let rest = move || Vec::from(rest.map(group)).into_any();
        // The choice of a method must not close the fold, so only its content follows that.
        let is_long = analysis.settings().len() > MOST_UNFOLDED;
        let rest = if is_long {
            folded("More settings", move || rest.into_any())
        } else {
            rest.into_any()
        };
        view! { {move || group(main)}{rest} }
    };
    let submit = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        workspace.start();
    };
    view! {
        <form on:submit=submit>
            {missing_files()}
            {move || lack.get().and_then(advice).map(|text| paragraph("verdict", text))}
            {move || (lack.get() == Some(Lack::Annotation)).then(annotation_offer)}
            {move || needs_genome.get().then(picker)}
            <div class="choices" role="radiogroup" aria-label="Analysis">{move || questions.get().into_iter().map(choice).collect_view()}</div>
            {move || input.get().map(|_| top_fields(analysis.get()))}
            {move || has_unused_samples.get().then(|| paragraph("notice", "This analysis takes one input, so the samples to compare are not used."))}
            {crate::app::forecast::forecast()}
            {changed_settings()}
            <div class="go">
                <button type="submit" class="primary" disabled=move || lack.get().is_some()>"Run"</button>
                {folded("Options", move || view! { {fields}{move || may_take_genome.get().then(picker)} }.into_any())}
                {move || crate::app::examples::link().map(|link| view! { <a class="quiet" href=link>"Link to this example"</a> })}
            </div>
        </form>
    }
}
