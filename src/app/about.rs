use crate::widgets::{facts, paragraph};
use leptos::prelude::*;
use motifold::internal::JASPAR_CREDIT;

const METHODS: [(&str, &str); 4] = [
    (
        "Discovery",
        "SEME (Zhang 2013): short enriched words are extended and refined by EM. E-values come from sequences held out of the search.",
    ),
    (
        "Enrichment",
        "CENTDIST (Zhang 2013): known motifs whose sites gather at the summit. Without summits, Fisher's exact test against a control.",
    ),
    ("Scanning", "Log-odds scores with exact p-values, on SIMD or WebGPU, with identical sites."),
    (
        "Comparison",
        "Alignment at all offsets and on both strands, with p-values from the library's own columns, as in Tomtom.",
    ),
];

#[component]
pub fn About() -> impl IntoView {
    view! {
        <div class="prose">
            <h1>{concat!("Motifold ", env!("CARGO_PKG_VERSION"))}</h1>
            {paragraph("", "Motifold finds DNA motifs in your browser. Your files are read where they lie: nothing is uploaded, and nothing is loaded from any other site. It is free software, under the MIT or the Apache 2.0 licence.")}
            <section><h2>"Methods"</h2>{facts(&METHODS.map(|(name, text)| (name.into(), text.into())))}</section>
            <section>
                <h2>"Data"</h2>
                {paragraph("", JASPAR_CREDIT)}
                <p>"The CTCF and TP73 peaks are from GimmeMotifs 0.18.4, under the "<a href="assets/examples/gimmemotifs-licence.txt">"MIT licence"</a>"."</p>
            </section>
        </div>
    }
}
