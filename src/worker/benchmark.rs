//! Timing the scanner's back ends on this computer, and checking that they agree.

use crate::api::requests::{Agreement, Engine, Timing};
use crate::api::scan_timing::{self, Speeds};
use crate::base::scan::scalar::scan as scalar_scan;
use crate::base::scan::{Hit, Matcher, scan as simd_scan};
use crate::base::tasks::Device;
use crate::formats::Source;
use crate::formats::motifs::{self, Orientation};
use crate::worker::{files, gpu, seconds};
use crate::{Error, Result};

async fn scan(
    engine: Engine,
    codes: &[u8],
    matchers: &[Matcher],
    gpu: &gpu::Slot,
) -> Result<Vec<Vec<Hit>>> {
    match engine {
        Engine::Scalar => Ok(matchers.iter().map(|matcher| scalar_scan(codes, matcher)).collect()),
        Engine::Simd => Ok(simd_scan(codes, matchers)),
        Engine::Gpu => {
            let hits = gpu.require().await?.scan(codes, matchers).await;
            hits.ok_or_else(|| Error::failed("the GPU failed", "Reload the page to try it again"))
        }
    }
}

async fn asset(path: &str) -> Result<Source> {
    Ok(Source::in_memory(path, files::fetch(path).await?))
}

async fn jaspar() -> Result<Vec<Matcher>> {
    let library = motifs::read(
        &asset("assets/libraries/jaspar-vertebrates.transfac.gz").await?,
        Orientation::Auto,
    )?;
    Ok(scan_timing::matchers(&library.motifs))
}

pub async fn time(engine: Engine, letters: usize, gpu: &gpu::Slot) -> Result<Timing> {
    let (matchers, codes) = (jaspar().await?, scan_timing::letters(letters));
    // A first, short run lets the browser compile the kernel or the shader.
    scan(engine, &codes[..letters / 8], &matchers, gpu).await?;
    let start = seconds();
    scan(engine, &codes, &matchers, gpu).await?;
    Ok(Timing { motif_letters: letters as f64 * matchers.len() as f64, seconds: seconds() - start })
}

/// A short scan on the GPU is mostly waiting, so a long one shows its throughput.
pub async fn speeds(gpu: &gpu::Slot) -> Result<Speeds> {
    const SHORT: usize = 125_000;
    const LONG: usize = 2_000_000;
    /// A device that takes this many times as long as one core is not worth the long scan.
    const HOPELESS: f64 = 3.0;
    let (cpu, short) =
        (time(Engine::Simd, SHORT, gpu).await?, time(Engine::Gpu, SHORT, gpu).await?);
    let mut speeds = Speeds {
        cpu: cpu.seconds / cpu.motif_letters,
        gpu: short.seconds / short.motif_letters,
        wait: 0.0,
    };
    if short.seconds < HOPELESS * cpu.seconds {
        let long = time(Engine::Gpu, LONG, gpu).await?;
        speeds.gpu =
            (long.seconds - short.seconds).max(0.0) / (long.motif_letters - short.motif_letters);
        speeds.wait = short.seconds;
    }
    Ok(speeds)
}

pub async fn check(gpu: &gpu::Slot) -> Result<Vec<Agreement>> {
    let peaks = scan_timing::first_letters(&asset("assets/examples/CTCF.fa.gz").await?, 10_000)?;
    let real = ("CTCF peaks with the JASPAR vertebrates", peaks, jaspar().await?);
    let engines = [Some(Engine::Simd), gpu.get().await.map(|_| Engine::Gpu)];
    let mut results = Vec::new();
    for (name, codes, matchers) in scan_timing::hard_cases().into_iter().chain([real]) {
        let expected = scan(Engine::Scalar, &codes, &matchers, gpu).await?;
        let mut agreeing = Vec::new();
        for engine in engines.into_iter().flatten() {
            agreeing.extend(
                (scan(engine, &codes, &matchers, gpu).await? == expected).then_some(engine),
            );
        }
        results.push(Agreement {
            case: name.to_owned(),
            sites: expected.iter().map(Vec::len).sum(),
            agreeing,
        });
    }
    Ok(results)
}
