//! The Benchmark screen: the scanner's back ends, timed and checked on the visitor's own hardware.

use crate::Result;
use crate::api::requests::{
    Adapter, Agreement, CheckBackends, Engine, FindAdapter, Request, Time, Timing,
};
use crate::app::engine;
use crate::app::widgets::{facts, latest, paragraph};
use crate::formats::grouped;
use crate::job::runtime::connection::Connection;
use js_sys::Array;
use leptos::prelude::*;
use leptos::task::spawn_local;

const ENGINES: [(Engine, &str); 3] = [
    (Engine::Scalar, "Scalar, one core"),
    (Engine::Simd, "SIMD, one core"),
    (Engine::Gpu, "WebGPU"),
];
/// The input grows until a run lasts this long, so slow and fast hardware are both timed fairly.
const ENOUGH_SECONDS: f64 = 0.4;
const MOST_LETTERS: usize = 32_000_000;

type Rows = RwSignal<Vec<(String, String)>>;

async fn time(worker: &Connection, engine: Engine) -> Result<String> {
    let mut letters = 4000;
    loop {
        let Timing { motif_letters, seconds } =
            Time { engine, letters }.send(worker, &Array::new()).await?;
        if seconds >= ENOUGH_SECONDS || letters >= MOST_LETTERS {
            let speed = (motif_letters / seconds / 1e6).round() as u64;
            return Ok(format!(
                "{} motif-Mbp a second ({} bp in {seconds:.2} s)",
                grouped(speed),
                grouped(letters)
            ));
        }
        letters = MOST_LETTERS.min(letters * 4);
    }
}

async fn time_all(rows: Rows) -> Result<()> {
    let worker = engine::spare_worker()?;
    for (engine, name) in ENGINES {
        let result =
            time(&worker, engine).await.unwrap_or_else(|error| format!("Not timed: {error}"));
        rows.try_update(|rows| rows.push((name.into(), result)));
    }
    Ok(())
}

async fn check_all(rows: Rows) -> Result<()> {
    let worker = engine::spare_worker()?;
    let has_gpu = FindAdapter {}.send(&worker, &Array::new()).await?.is_some();
    let cases = CheckBackends {}.send(&worker, &Array::new()).await?;
    let row = |Agreement { case, sites, agreeing }| {
        let verdict = |engine| if agreeing.contains(&engine) { "identical" } else { "DIFFERENT" };
        let gpu = if has_gpu { verdict(Engine::Gpu) } else { "not available" };
        (case, format!("{} sites; SIMD {}; WebGPU {gpu}", grouped(sites), verdict(Engine::Simd)))
    };
    rows.try_set(cases.into_iter().map(row).collect());
    Ok(())
}

fn trial<F: Future<Output = Result<()>> + 'static>(
    title: &'static str,
    what: &'static str,
    label: &'static str,
    run: fn(Rows) -> F,
    is_busy: RwSignal<bool>,
) -> impl IntoView {
    let (rows, is_running) = (Rows::default(), RwSignal::new(false));
    let start = move |_| {
        rows.set(Vec::new());
        [is_busy, is_running].iter().for_each(|flag| flag.set(true));
        spawn_local(async move {
            if let Err(error) = run(rows).await {
                rows.try_set(vec![("Stopped".into(), error.to_string())]);
            }
            [is_busy, is_running].iter().for_each(|flag| _ = flag.try_set(false));
        });
    };
    view! {
        <section class="card">
            <h2>{title}</h2>
            {paragraph("quiet", what)}
            <button type="button" disabled=is_busy on:click=start>{move || if is_running.get() { "Working…" } else { label }}</button>
            <div aria-live="polite">{move || facts(&rows.get())}</div>
        </section>
    }
}

#[component]
pub fn Benchmark() -> impl IntoView {
    let adapter = latest(|| async { engine::ask(FindAdapter {}, &Array::new()).await });
    let hardware = move || {
        let gpu = match adapter.get() {
            None => "looking…".to_owned(),
            Some(Ok(Some(Adapter { name, is_software: true }))) => {
                format!("{name}: software, so scans never choose it by themselves")
            }
            Some(Ok(Some(Adapter { name, .. }))) => name,
            Some(_) => "none; scans run on the CPU".into(),
        };
        facts(&[
            ("Cores".into(), window().navigator().hardware_concurrency().to_string()),
            ("WebGPU adapter".into(), gpu),
        ])
    };
    let is_busy = RwSignal::new(false);
    view! {
        <div class="prose">
            <h1>"How fast does this computer scan?"</h1>
            {hardware}
            {trial("Speed", "The 1,019 JASPAR vertebrate motifs against random sequence, on both strands, at p ≤ 1e-4.", "Time the back ends", time_all, is_busy)}
            {trial("Agreement", "Every back end must give exactly the sites of the scalar reference.", "Check the back ends", check_all, is_busy)}
        </div>
    }
}
