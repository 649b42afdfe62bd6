//! The lessons and the simulators.

use crate::api::requests::ShowLesson;
use crate::app::widgets::{button, folded, fresh, latest_with_busy, paragraph, select};
use crate::app::workspace::{self, Draft};
use crate::app::{engine, results, save};
use crate::report::view::Section;
use crate::teach::{Knob, LESSONS, Lesson, Scene};
use js_sys::Array;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::Duration;

const PLAY_STEP: Duration = Duration::from_millis(450);

thread_local! {
    /// Where the reader left the sliders of each lesson.
    static POSITIONS: RefCell<BTreeMap<&'static str, Vec<f64>>> = RefCell::default();
    /// The data on show, without their sections.
    static SCENE: RefCell<Scene> = RefCell::default();
}

/// That of the data on show.
pub fn draft() -> Draft {
    SCENE.with_borrow(|Scene { files, job, .. }| {
        let files = files.iter().map(|(name, text)| save::text_file(name, text)).collect();
        job.as_ref().map(|job| workspace::draft_of(job, None, files, &[])).unwrap_or_default()
    })
}

/// `id` is what follows the screen in the route.
pub fn learn(id: &str) -> AnyView {
    let chosen = LESSONS.iter().find(|lesson| lesson.id == id).unwrap_or(&LESSONS[0]);
    let link = |lesson: &Lesson| {
        view! { <a href=format!("#/learn/{}", lesson.id) aria-current=(lesson.id == chosen.id).then_some("page")>{lesson.title}</a> }
    };
    view! {
        <div class="learn">
            <nav aria-label="Lessons">{LESSONS.iter().map(link).collect_view()}</nav>
            <div>{fresh(move || lesson(chosen).into_any())}</div>
        </div>
    }
    .into_any()
}

fn player(knob: &'static Knob, value: RwSignal<f64>) -> AnyView {
    let (is_playing, [least, _, most, step]) = (RwSignal::new(false), knob.range);
    let tick = move || match is_playing.get_untracked() {
        true if value.get_untracked() < most => value.update(|value| *value += step),
        _ => is_playing.set(false),
    };
    let timer = set_interval_with_handle(tick, PLAY_STEP);
    let timer = timer.ok();
    on_cleanup(move || timer.into_iter().for_each(|timer| timer.clear()));
    let toggle = move |_| {
        value.update(|value| *value = if *value >= most { least } else { *value });
        is_playing.update(|is| *is = !*is);
    };
    view! { <button type="button" on:click=toggle>{move || if is_playing.get() { "Pause" } else { "Play" }}</button> }.into_any()
}

fn control(knob: &'static Knob, value: RwSignal<f64>) -> AnyView {
    let ([least, _, most, step], set) =
        (knob.range, move |text: String| value.set(js_sys::parse_float(&text)));
    let text = Signal::derive(move || value.get().to_string());
    if !knob.choices.is_empty() {
        let options = (0..)
            .zip(knob.choices)
            .map(|(index, name): (u32, _)| (index.to_string(), name.to_string()))
            .collect();
        return view! { <label class="field"><span>{knob.label}</span>{select(knob.label, options, text, set)}</label> }.into_any();
    }
    view! {
        <label class="field">
            <span>{knob.label}": "{text}</span>
            <input type="range" min=least max=most step=step prop:value=text on:input=move |event| set(event_target_value(&event)) />
        </label>
    }
    .into_any()
}

fn lesson(lesson: &'static Lesson) -> impl IntoView {
    let left = POSITIONS.with_borrow(|all| all.get(lesson.id).cloned());
    let values = left.unwrap_or_else(|| lesson.knobs.iter().map(|knob| knob.range[1]).collect());
    let values: Vec<RwSignal<f64>> = values.into_iter().map(RwSignal::new).collect();
    let knobs = || lesson.knobs.iter().zip(values.iter().copied());
    let (controls, players) = (
        knobs().map(|(knob, value)| control(knob, value)).collect_view(),
        knobs()
            .filter(|(knob, _)| knob.plays)
            .map(|(knob, value)| player(knob, value))
            .collect_view(),
    );
    let (scene, is_busy) = latest_with_busy(move || {
        let values: Vec<f64> = values.iter().map(|value| value.get()).collect();
        POSITIONS.with_borrow_mut(|all| all.insert(lesson.id, values.clone()));
        let request = ShowLesson { id: lesson.id.into(), values, run: !lesson.is_simulator };
        async move { engine::ask(request, &Array::new()).await }
    });
    let current = move || scene.get_untracked().and_then(Result::ok).unwrap_or_default();
    // Only one question is on its way at a time, so a click waits for the data of the latest values.
    let is_asked = RwSignal::new(false);
    Effect::new(move || {
        if is_asked.get() && !is_busy.get() {
            is_asked.set(false);
            SCENE.set(current());
            spawn_local(async {
                let draft = workspace::read_all(draft()).await;
                workspace::get().draft.set(draft);
                workspace::get().start();
            });
        }
    });
    let analyse = move || is_asked.set(true);
    let has_files = Memo::new(move |_| {
        scene.with(|scene| scene.iter().flatten().any(|scene| !scene.files.is_empty()))
    });
    let actions = move || {
        let save_all =
            move || current().files.iter().for_each(|(name, text)| save::text(name, text));
        let class = if lesson.is_simulator { "primary" } else { "" };
        has_files.get().then(|| {
            vec![
                button("Analyse these data", class, analyse),
                button("Save the files", "", save_all),
            ]
        })
    };
    let shown = move || match scene.get() {
        None => paragraph("quiet", "Simulating…"),
        Some(Err(error)) => paragraph("fault", error.to_string()),
        Some(Ok(mut scene)) => fresh(move || {
            let sections = std::mem::take(&mut scene.sections);
            SCENE.set(scene);
            let titled = |section: Section| {
                let (title, section) = (section.title.clone(), Signal::stored(section));
                results::titled(title, false, Box::new(move || results::section(section, false)))
            };
            sections.into_iter().map(titled).collect_view().into_any()
        }),
    };
    let next = LESSONS.iter().skip_while(|other| other.id != lesson.id).nth(1);
    let (route, title) = next.map_or(("#/".into(), "Analyse your own data"), |next| {
        (format!("#/learn/{}", next.id), next.title)
    });
    view! {
        <h1>{lesson.title}" "<span class="caveat">"simulated data"</span></h1>
        <p>{lesson.text}</p>
        <div class="quiz">
            <p><b>"Try this. "</b>{lesson.question}</p>
            {folded("Show the answer", || paragraph("", lesson.answer))}
        </div>
        <div class="fields knobs">{controls}</div>
        <div class="row">{players}{actions}</div>
        <div class="results" aria-busy=move || is_busy.get().then_some("true")>{shown}</div>
        <p class="next"><a href=route on:click=|_| window().scroll_to_with_x_and_y(0.0, 0.0)>{format!("Next: {title} →")}</a></p>
    }
}
