//! Replays a job on 8 and 16 workers, and says where the time goes on 8. With no job, it counts
//! the GPU shader's reads of its tables.
//!
//! Usage: cargo run --release --example replay -- ['{"analysis": "analyze", "input": "x.fa"}' FILE...]

mod host;

use host::Replay;
use motifold::internal::runtime::Memory;
use motifold::internal::{Job, WordTable, scan_timing};
use std::error::Error;
use std::path::Path;

/// Smaller shares of the time are not listed.
const LEAST_SHARE: f64 = 0.01;

fn table_reads() -> Result<(), Box<dyn Error>> {
    let matchers = scan_timing::matchers(&motifold::motifs::bundled("jaspar-vertebrates")?);
    let letters = scan_timing::letters(200_000);
    let tables = WordTable::all(&matchers, usize::MAX).ok_or("a budget is too large")?;
    let reads: u64 = tables.iter().map(|table| table.walk(&letters).1).sum();
    println!("{:.0} table reads a position", reads as f64 / letters.len() as f64);
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let Some((job, paths)) = arguments.split_first() else { return table_reads() };
    let contents = paths.iter().map(std::fs::read).collect::<Result<Vec<_>, _>>()?;
    let names = paths.iter().filter_map(|path| Path::new(path).file_name()?.to_str());
    let files = Vec::from_iter(names.zip(contents.iter().map(Vec::as_slice)));
    let job = Job::from_json(job)?;
    for workers in [8, 16] {
        let replay = Replay::new(workers);
        replay.lead(job.execute(&replay, &Memory::new(&files), None))?;
        let account = replay.account.borrow();
        let leader: f64 = account.leader.values().sum();
        let all = leader + account.tasks.values().map(|times| times[0]).sum::<f64>();
        println!(
            "{workers} workers: {:.2} s of {all:.2} s, so {:.1} times; the leader takes {leader:.2} s",
            account.now,
            all / account.now
        );
        let is_listed = |seconds: f64| workers == 8 && seconds >= LEAST_SHARE * account.now;
        for (stage, seconds) in account.leader.iter().filter(|stage| is_listed(*stage.1)) {
            println!("  the leader, {seconds:.2} s: {stage}");
        }
        for (kind, seconds) in account.waits.iter().filter(|kind| is_listed(*kind.1)) {
            let [sum, longest] = account.tasks[kind];
            println!(
                "  waiting, {seconds:.2} s: {kind}, with {sum:.2} s in all and {longest:.2} s in the longest"
            );
        }
    }
    Ok(())
}
