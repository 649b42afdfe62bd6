//! The choice of analysis and its options, built from the list of analyses.

use crate::{
    genomes::{GENOME, picker},
    widgets::{folded, paragraph, select},
    workspace,
};
use leptos::prelude::*;
use motifold::internal::{
    Analysis,
    input::{INPUT, contacts::size_name},
    samples_of,
    settings::{Accepts, FileKind, Setting, Topic, plain},
};

fn is_prominent(setting: &Setting, analysis: Analysis) -> bool {
    analysis.about().prominent.contains(&setting.name.as_str())
}

/// The fields above the folded options, with what a contact file holds to choose from.
fn top_fields(analysis: Analysis) -> impl IntoView {
    let facts = workspace::get()
        .given(INPUT)
        .and_then(|input| input.seen?.ok()?.contacts)
        .unwrap_or_default();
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
        value => plain(value),
    });
    let given = move || workspace.setting(name);
    let chosen = Signal::derive(move || given().unwrap_or_else(|| default.get_value()));
    let set = move |value: String| {
        workspace.set(name, Some(value).filter(|value| *value != default.get_value()))
    };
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
                prop:value=move || given().unwrap_or_default()
                on:input=move |event| workspace.set(name, Some(event_target_value(&event)))
            />
        }
        .into_any(),
    };
    Some(view! { <label class="field"><span>{setting.label}</span>{control}<small class="quiet">{setting.help}</small></label> }.into_any())
}

#[component]
pub fn Form() -> impl IntoView {
    let workspace = workspace::get();
    let kind = Memo::new(move |_| workspace.input_kind());
    let has_peaks =
        Memo::new(move |_| workspace.has(FileKind::Peaks) || workspace.has(FileKind::Genes));
    Effect::new(move || {
        let offered = |analysis: &Analysis| kind.get().is_none_or(|kind| analysis.takes(kind));
        if !offered(&workspace.analysis.get()) {
            Analysis::ALL
                .iter()
                .copied()
                .find(offered)
                .inspect(|&analysis| workspace.analysis.set(analysis));
        }
    });
    let lacks_genome = Memo::new(move |_| workspace.given(GENOME).is_none());
    let needs_genome = Memo::new(move |_| {
        lacks_genome.get()
            && matches!(
                kind.get(),
                Some(FileKind::Peaks | FileKind::Genes | FileKind::Names | FileKind::Values)
            )
    });
    let may_take_genome = Memo::new(move |_| {
        let takes =
            workspace.analysis.get().settings().iter().any(|setting| setting.name == GENOME);
        takes && lacks_genome.get() && !needs_genome.get()
    });
    let lacking = Memo::new(move |_| match kind.get() {
        None if workspace.files.with(|all| all.iter().any(|given| given.seen.is_none())) => {
            Some("Reading the files…")
        }
        None if workspace.has(FileKind::Names) || workspace.has(FileKind::Values) => Some(
            "Add the sequences that these names belong to, or an annotation (GTF, GFF3 or BED12) and a genome to take their promoters from.",
        ),
        None => Some(
            "Add sequences, peaks, a genome or Hi-C contacts, or make one of the files the input.",
        ),
        Some(FileKind::Names | FileKind::Values) if workspace.setting("genes").is_none() => {
            Some("Add an annotation (GTF, GFF3 or BED12), to take the promoters of these genes.")
        }
        _ => None,
    });

    let has_unused = Memo::new(move |_| {
        !workspace.analysis.get().takes_several() && !workspace.settings.with(samples_of).is_empty()
    });

    let choice = move |analysis: Analysis| {
        view! {
            <label class="choice">
                <input type="radio" name="analysis" prop:checked=move || workspace.analysis.get() == analysis on:change=move |_| workspace.analysis.set(analysis) />
                <span><b>{analysis.about().question}</b><small class="quiet">{analysis.about().method}</small></span>
            </label>
        }
    };
    let choices = move || {
        Analysis::ALL
            .iter()
            .copied()
            .filter(|analysis| kind.get().is_some_and(|kind| analysis.takes(kind)))
            .map(choice)
            .collect_view()
    };
    let method = Memo::new(move |_| workspace.method());
    let fields = move || {
        let analysis = workspace.analysis.get();
        let group = |(topic, heading): (Topic, &'static str)| {
            let shown = analysis.settings().iter().filter(|setting| {
                setting.topic == topic
                    && setting.bears_on(&method.get())
                    && (has_peaks.get() || !setting.is_for_peaks)
                    && !is_prominent(setting, analysis)
            });
            let fields: Vec<AnyView> = shown.filter_map(field).collect();
            (!fields.is_empty()).then(|| view! { <fieldset><legend>{heading}</legend><div class="fields">{fields}</div></fieldset> })
        };
        Vec::from(Topic::ALL.map(group))
    };
    let submit = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        workspace.start();
    };
    view! {
        <form on:submit=submit>
            {move || needs_genome.get().then(picker)}
            <div class="choices" role="radiogroup" aria-label="Analysis">{choices}</div>
            {move || top_fields(workspace.analysis.get())}
            {move || lacking.get().map(|text| paragraph("verdict", text))}
            {move || has_unused.get().then(|| paragraph("notice", "This analysis takes one input, so the samples to compare are not used."))}
            {crate::forecast::forecast()}
            <div class="go">
                <button type="submit" class="primary" disabled=move || lacking.get().is_some() || needs_genome.get()>"Run"</button>
                {folded("Options", move || view! { {fields}{move || may_take_genome.get().then(picker)} }.into_any())}
                {move || crate::examples::link().map(|link| view! { <a class="quiet" href=link>"Link to this example"</a> })}
            </div>
        </form>
    }
}
