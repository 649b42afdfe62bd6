//! The command line: the page's jobs, for pipelines.

mod arguments;
#[cfg(feature = "gpu")]
mod gpu;
mod machine;
mod output;
mod threads;

use arguments::Request;
use machine::Machine;
use motifold::Error;
use motifold::internal::input::library::read_library;
use motifold::internal::input::settings::Interpretation;
use motifold::internal::input::{self};
use motifold::internal::motifs::MotifFormat;
use motifold::internal::sites::SiteStore;
use motifold::internal::tasks::write_failed;
use motifold::internal::{Job, Outcome};
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

fn main() -> ExitCode {
    let done = arguments::parse().and_then(|request| match request {
        Request::Run { job, out } => run(&job, &out),
        Request::Inspect { settings, file } => inspect(&settings, &file),
        Request::Convert { settings, file, format } => convert(&settings, &file, format),
    });
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("motifold: {error}");
            ExitCode::from(if error.is_refusal() { 2 } else { 1 })
        }
    }
}

fn print(text: &str) -> Result<(), Error> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(write_failed(error)),
        _ => Ok(()),
    }
}

fn inspect(settings: &Interpretation, file: &str) -> Result<(), Error> {
    print(&input::inspect(&Machine::new(Some(1))?, file, settings, false)?.to_json())
}

fn convert(settings: &Interpretation, file: &str, format: MotifFormat) -> Result<(), Error> {
    let found =
        pollster::block_on(read_library(&Machine::new(Some(1))?, file, settings.orientation))?;
    found.warnings.iter().for_each(|warning| eprintln!("note: {warning}"));
    print(&format.write(&found.motifs))
}

fn run(job: &Job, out: &Path) -> Result<(), Error> {
    output::check(out)?;
    let machine = Machine::new(job.workers())?;
    let outcome = pollster::block_on(job.execute(&machine, &machine, None));
    machine.clear_progress();
    let Outcome { mut report, sites } = outcome?;
    report.record_paths(job);
    let mut sites =
        sites.map(|files| SiteStore::open(files.try_map(machine::read_back)?)).transpose()?;

    let names = report.file_names();
    if let Some(name) = names.iter().find(|name| machine.has_read(&out.join(name))) {
        let cause = "the results would overwrite this file, which is an input";
        return Err(Error::refused(cause, "Give --out another folder")
            .in_file(&out.join(name).to_string_lossy()));
    }
    let (inputs, outdated): (Vec<String>, Vec<String>) = output::outdated(&report, out)
        .into_iter()
        .partition(|name| machine.has_read(&out.join(name)));
    if let Some(sites) = &mut sites {
        sites.spread = machine.into_spread();
    }
    output::write_all(&report, sites.as_ref(), out, &outdated)?;
    inputs.iter().for_each(|name| {
        eprintln!("note: {name} is of an earlier run, and was kept since it is an input.")
    });
    report.warnings.iter().for_each(|warning| eprintln!("note: {warning}"));
    eprintln!("Wrote {} and {} other files.", out.join("report.html").display(), names.len() - 1);
    Ok(())
}
