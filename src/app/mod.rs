//! The page. It shows and asks; the workers compute.

mod about;
mod api;
mod benchmark;
mod columns;
mod editor;
mod engine;
mod examples;
mod file_cards;
mod focus;
mod forecast;
mod form;
mod genomes;
mod home;
mod inputs;
mod learn;
mod library;
mod manual;
mod pace;
mod results;
mod save;
mod saved;
mod widgets;
mod workspace;

use leptos::ev;
use leptos::prelude::*;

const HOME: &str = "#/";
const LEARN: &str = "#/learn";
/// Each screen's route and its name in the menu, if it is there. Routes are kept for good, as links to them live on.
const SCREENS: [(&str, &str); 7] = [
    (HOME, "Analyse"),
    ("#/saved", "Saved"),
    ("#/motifs", "Motifs"),
    (LEARN, "Learn"),
    ("#/manual", "Manual"),
    ("#/about", "About"),
    ("#/benchmark", ""),
];

fn go_to(route: &str) {
    let _ = window().location().set_hash(route);
}

fn hash() -> String {
    window().location().hash().unwrap_or_default()
}

fn screen_of(hash: &str) -> &'static str {
    SCREENS
        .iter()
        .map(|screen| screen.0)
        .rfind(|route| hash.starts_with(route))
        .unwrap_or(SCREENS[0].0)
}

fn screen() -> &'static str {
    screen_of(&hash())
}

#[component]
fn App() -> impl IntoView {
    let route = RwSignal::new(hash());
    let screen = Memo::new(move |_| screen_of(&route.get()));
    window_event_listener(ev::hashchange, move |_| route.set(hash()));
    Effect::new(move |earlier: Option<()>| {
        let route = route.get();
        untrack(|| workspace::get().follow(&route));
        examples::follow_link(&route);
        // A link that was followed may have gone with its screen.
        earlier.inspect(|()| focus::rescue("main .question, main h1"));
    });
    inputs::accept_drops_and_pastes();
    results::export::close_menus_when_left();
    let link = move |(target, name): (&'static str, &'static str)| {
        let href = move || if target == HOME { workspace::get().home() } else { target.into() };
        (!name.is_empty()).then(|| view! { <a href=href aria-current=move || (screen.get() == target).then_some("page")>{name}</a> })
    };
    view! {
        {widgets::button("Skip to the content", "skip", || focus::on("main"))}
        <header class="masthead">
            <a class="brand" href="#/"><span class="row" aria-hidden="true" inner_html=include_str!("../../assets/icon.svg")></span>"Motifold"</a>
            <nav aria-label="Screens">{Vec::from(SCREENS.map(link))}</nav>
        </header>
        <main>
            {move || match screen.get() {
                "#/motifs" => library::Motifs().into_any(),
                "#/benchmark" => benchmark::Benchmark().into_any(),
                "#/saved" => saved::screen::SavedRuns().into_any(),
                LEARN => learn::learn(route.get().trim_start_matches("#/learn/")),
                "#/manual" => manual::manual(route),
                "#/about" => about::About().into_any(),
                _ => home::Home().into_any(),
            }}
        </main>
        <widgets::Toast />
    }
}

/// A release compiles the library itself as the program, which then starts here.
#[cfg_attr(not(feature = "worker"), wasm_bindgen::prelude::wasm_bindgen(start))]
pub fn start() {
    std::panic::set_hook(Box::new(|panic| leptos::logging::error!("{panic}")));
    // The workspace outlives every screen, so it is made outside them.
    workspace::get();
    saved::screen::prepare();
    genomes::prepare();
    document().get_element_by_id("boot").inspect(|boot| boot.remove());
    leptos::mount::mount_to_body(App);
}
