//! A methods paragraph for a paper, and what to cite.

use crate::job::Report;

const ZHANG: &str = "Zhang Z (2013). Study of protein-DNA interaction using new generation data. Thesis, National University of Singapore.";
const ZHOU: &str = "Zhou W (2012). XPRIME-EM: eliciting expert prior information for motif exploration using the expectation-maximization algorithm. Thesis, Brigham Young University.";
const TAKUSAGAWA: &str = "Takusagawa K (2003). Negative information for motif discovery. Thesis, Massachusetts Institute of Technology.";
const ZHUANG: &str = "Zhuang EH (2014). Discovery of flexible gap patterns from sequences. Thesis, University of Waterloo.";
const SANDVE: &str =
    "Sandve GK, Drabløs F (2005). Generalized composite motif discovery. KES 2005, Springer.";
const GUPTA: &str = "Gupta S, Stamatoyannopoulos JA, Bailey TL, Noble WS (2007). Quantifying similarity between motifs. Genome Biology 8:R24.";

/// The paragraph, then the references.
pub fn describe(report: &Report) -> (String, Vec<&'static str>) {
    let method =
        report.settings.get("method").and_then(|method| method.as_str()).unwrap_or_default();
    let (discovery, source) = match method {
        "xprime" => ("Motifs were discovered by XPRIME's EM (Zhou 2012).", ZHOU),
        "gibbs" => ("Motifs were discovered by XPRIME's Gibbs sampler (Zhou 2012).", ZHOU),
        "words" => (
            "Motifs were discovered by counting words against negative regions (Takusagawa 2003).",
            TAKUSAGAWA,
        ),
        _ => ("Motifs were discovered by SEME (Zhang 2013).", ZHANG),
    };
    let steps = [
        report.repeats.as_ref().map(|own| {
            let repeats = if own.set_apart { "Repeats and simple runs were masked." } else { "" };
            ("Overlapping sequences were counted once.", repeats, None)
        }),
        report.discovery.as_ref().map(|own| (discovery, own.summary.as_str(), Some(source))),
        report.discovery.as_ref().map(|_| {
            (
                "They were named by comparison with known motifs (Gupta et al. 2007).",
                "",
                Some(GUPTA),
            )
        }),
        report.enrichment.as_ref().map(|own| match own.test.as_str() {
            "central" => (
                "Known motifs were tested by CENTDIST (Zhang 2013).",
                own.summary.as_str(),
                Some(ZHANG),
            ),
            _ => ("Known motifs were tested by Fisher's exact test.", own.summary.as_str(), None),
        }),
        report.pairs.as_ref().map(|own| {
            ("Spacing was analysed after Zhuang (2014).", own.summary.as_str(), Some(ZHUANG))
        }),
        report.modules.as_ref().map(|own| {
            (
                "Modules were sought after Sandve and Drabløs (2005).",
                own.summary.as_str(),
                Some(SANDVE),
            )
        }),
        report
            .scores
            .as_ref()
            .map(|own| ("Sites were scored by log-odds.", own.summary.as_str(), None)),
        report.scan.as_ref().map(|own| {
            ("Sites were scored by log-odds, with exact p-values.", own.summary.as_str(), None)
        }),
        report.comparison.as_ref().map(|_| {
            (
                "Motifs were aligned at every offset on both strands (Gupta et al. 2007).",
                "",
                Some(GUPTA),
            )
        }),
        report.fold.as_ref().map(|_| {
            (
                "The structure was inferred from the contacts by ChromSDE (Zhang 2013).",
                "",
                Some(ZHANG),
            )
        }),
    ];
    let (mut sentences, mut references) =
        (vec![format!("The analysis used Motifold {}.", report.version)], Vec::new());
    for (sentence, summary, reference) in steps.into_iter().flatten() {
        sentences.extend(
            [sentence, summary].into_iter().filter(|text| !text.is_empty()).map(str::to_owned),
        );
        references.extend(reference.filter(|reference| !references.contains(reference)));
    }
    (sentences.join(" "), references)
}
