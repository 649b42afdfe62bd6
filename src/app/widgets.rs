//! Small parts that several screens use.

use crate::Result;
use crate::api::draft::Offer;
use crate::app::{go_to, save, workspace};
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use crate::formats::grouped;
use crate::formats::motifs::MotifFormat;
use crate::report::file_stem;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::cell::Cell;
use std::ops::Range;
use std::pin::Pin;
use std::rc::Rc;

/// A boxed handler keeps one copy of this code, and not one for each button.
pub fn button(
    label: impl Into<String>,
    class: &'static str,
    action: impl Fn() + 'static,
) -> AnyView {
    fn build(label: String, class: &'static str, action: Box<dyn Fn()>) -> AnyView {
        view! { <button type="button" class=class on:click=move |_| action()>{label}</button> }
            .into_any()
    }
    build(label.into(), class, Box::new(action))
}

/// Gets elements of its own. Leptos would patch those of the view before it, and with them keep a
/// lost WebGL context or an opened fold.
pub fn fresh(build: impl FnOnce() -> AnyView + 'static) -> AnyView {
    let build = StoredValue::new_local(Some(Box::new(build) as Box<dyn FnOnce() -> AnyView>));
    (move || build.try_update_value(Option::take).flatten().map(untrack)).into_any()
}

pub fn paragraph(class: &'static str, text: impl Into<String>) -> AnyView {
    let text: String = text.into();
    view! { <p class=class role=(class == "fault").then_some("alert")>{text}</p> }.into_any()
}

pub fn facts(facts: &[(String, String)]) -> AnyView {
    let entry = |(label, value): &(String, String)| view! { <dt>{label.clone()}</dt><dd>{value.clone()}</dd> };
    view! { <dl class="facts">{facts.iter().map(entry).collect_view()}</dl> }.into_any()
}

/// Options are pairs of a value and its label.
pub fn select(
    label: &str,
    options: Vec<(String, String)>,
    chosen: Signal<String>,
    choose: impl Fn(String) + 'static,
) -> AnyView {
    let choose: Box<dyn Fn(String)> = Box::new(choose);
    let option = move |(value, label): (String, String)| {
        let option = value.clone();
        view! { <option value=value prop:selected=move || chosen.get() == option>{label}</option> }
    };
    let options = options.into_iter().map(option).collect_view();
    view! { <select aria-label=label.to_owned() on:change=move |event| choose(event_target_value(&event))>{options}</select> }
        .into_any()
}

pub fn search_box(label: &'static str, text: RwSignal<String>) -> AnyView {
    view! { <input type="search" aria-label=label placeholder=label bind:value=text /> }.into_any()
}

/// Its content is only built once it is opened.
pub fn folded(title: impl Into<String>, content: impl Fn() -> AnyView + Send + 'static) -> AnyView {
    fold("", title.into().into_any(), Box::new(content))
}

pub fn fold(
    class: &'static str,
    summary: AnyView,
    content: Box<dyn Fn() -> AnyView + Send>,
) -> AnyView {
    let opened = RwSignal::new(false);
    let was_opened = Memo::new(move |_| opened.get());
    view! {
        <details class=class on:toggle=move |_| opened.set(true)>
            <summary>{summary}</summary>
            {move || was_opened.get().then(|| untrack(&content))}
        </details>
    }
    .into_any()
}

/// The markup comes from the report's own writers, which escape every user's text.
pub fn markup(class: &'static str, html: String) -> AnyView {
    view! { <div class=class inner_html=html></div> }.into_any()
}

pub fn save_buttons(name: &str, svg: &str) -> AnyView {
    let stem = file_stem(name);
    let [(svg_name, as_svg), (png_name, as_png)] =
        ["svg", "png"].map(|kind| (format!("{stem}.{kind}"), svg.to_owned()));
    view! {
        <div class="save" role="group" aria-label=format!("Save {name}")>
            {button("SVG", "small", move || save::text(&svg_name, &as_svg))}
            {button("PNG", "small", move || save::png(png_name.clone(), as_png.clone()))}
        </div>
    }
    .into_any()
}

/// With no name, it is saved from the menu of its card.
pub fn figure(class: &'static str, name: &str, svg: String) -> AnyView {
    let buttons = (!name.is_empty()).then(|| save_buttons(name, &svg));
    view! { <figure class=class>{markup("", svg)}{buttons}</figure> }.into_any()
}

/// The buttons that take a motif on to other analyses. `sample` is that of its card.
pub fn follow_ups(motif: Signal<Motif>, strand: Strand, sample: Option<usize>) -> Vec<AnyView> {
    let offered = |offer: Offer| {
        button(offer.follow_up.label, "small", move || {
            spawn_local(workspace::get().take_up(offer, motif.get_untracked(), strand, sample))
        })
    };
    workspace::get().offers().into_iter().map(offered).collect()
}

/// The same, and the one that takes it to the editor.
pub fn motif_actions(motif: Signal<Motif>, strand: Strand, sample: Option<usize>) -> Vec<AnyView> {
    let edit = move || {
        workspace::get().editor.set(MotifFormat::Jaspar.write(&[motif.get_untracked()]));
        go_to("#/motifs");
        window().scroll_to_with_x_and_y(0.0, 0.0);
    };
    follow_ups(motif, strand, sample).into_iter().chain([button("Edit", "small", edit)]).collect()
}

/// Which page of a long list is shown.
#[derive(Clone, Copy)]
pub struct Pager {
    pub page: RwSignal<usize>,
    size: usize,
}

impl Pager {
    pub fn new(size: usize) -> Self {
        Self { page: RwSignal::new(0), size }
    }

    pub fn rows(self) -> Range<usize> {
        self.page.get() * self.size..(self.page.get() + 1) * self.size
    }

    /// Goes back to the first page whenever `watch` changes.
    pub fn restart_on(self, watch: impl Fn() + 'static) {
        Effect::new(move || {
            watch();
            self.page.maybe_update(|page| std::mem::take(page) != 0);
        });
    }

    pub fn view(self, total: Signal<usize>) -> AnyView {
        let last = move || total.get().saturating_sub(1) / self.size;
        let go = move |page: usize| self.page.set(page.min(untrack(last)));
        let range = move || match total.get() {
            0 => "none".to_owned(),
            total => format!(
                "{}–{} of {}",
                grouped(self.rows().start + 1),
                grouped(self.rows().end.min(total)),
                grouped(total)
            ),
        };
        view! {
            <span class="pager">
                <span class="quiet" aria-live="polite">{range}</span>
                <span class="pager" hidden=move || last() == 0>
                    {button("Previous", "small", move || go(self.page.get_untracked().saturating_sub(1)))}
                    <input
                        type="number"
                        aria-label="Page"
                        min="1"
                        prop:value=move || self.page.get() + 1
                        on:change=move |event| go(event_target_value(&event).parse().unwrap_or(1usize).saturating_sub(1))
                    />
                    {button("Next", "small", move || go(self.page.get_untracked() + 1))}
                </span>
            </span>
        }
        .into_any()
    }
}

pub async fn next_frame() {
    let (sender, receiver) = futures::channel::oneshot::channel();
    request_animation_frame(move || _ = sender.send(()));
    _ = receiver.await;
}

/// The answer to the latest question, asked again whenever what it reads changes. Only one is on
/// its way at a time, so typing or dragging never piles them up.
pub fn latest<T, F>(ask: impl Fn() -> F + 'static) -> ReadSignal<Option<Result<T>>>
where
    T: Send + Sync + 'static,
    F: Future<Output = Result<T>> + 'static,
{
    latest_with_busy(ask).0
}

/// The same, with whether a later answer is still to come.
pub fn latest_with_busy<T, F>(
    ask: impl Fn() -> F + 'static,
) -> (ReadSignal<Option<Result<T>>>, ReadSignal<bool>)
where
    T: Send + Sync + 'static,
    F: Future<Output = Result<T>> + 'static,
{
    let (answer, set_answer) = signal(None);
    let is_stale = one_at_a_time(Box::new(move || {
        let question = ask();
        Box::pin(async move { drop(set_answer.try_set(Some(question.await))) })
    }));
    (answer, is_stale)
}

type Question = Pin<Box<dyn Future<Output = ()>>>;

/// It has no type parameter, as a copy for each question would weigh on the first screen.
fn one_at_a_time(ask: Box<dyn Fn() -> Question>) -> ReadSignal<bool> {
    let (is_stale, set_stale) = signal(true);
    let (waiting, is_busy) = (Rc::new(Cell::new(None)), Rc::new(Cell::new(false)));
    Effect::new(move || {
        waiting.set(Some(ask()));
        set_stale.set(true);
        if !is_busy.replace(true) {
            let (waiting, is_busy) = (waiting.clone(), is_busy.clone());
            spawn_local(async move {
                while let Some(question) = waiting.take() {
                    question.await;
                }
                is_busy.set(false);
                set_stale.try_set(false);
            });
        }
    });
    is_stale
}

#[component]
pub fn Toast() -> impl IntoView {
    let toast = workspace::get().toast;
    move || {
        let show = |text| view! { <div class="toast" role="status">{text}{button("Close", "small", move || toast.set(None))}</div> };
        toast.get().map(show)
    }
}
