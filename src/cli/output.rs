//! Writing a job's files, so that a failure leaves none that looks complete, and an earlier run none
//! that looks like this one's.

use motifold::Error;
use motifold::internal::Report;
use motifold::internal::sites::SiteStore;
use motifold::internal::tasks::write_failed;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use signal_hook::low_level::emulate_default_handler;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

fn unwritable(out: &Path, error: io::Error) -> Error {
    let error = match error.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => write_failed(error),
        _ => Error::refused(
            format!("results cannot be written here ({error})"),
            "Give --out a folder that you may write to",
        ),
    };
    error.in_file(&out.to_string_lossy())
}

/// Tries the folder, or the one that it will be made in, and leaves nothing behind.
pub fn check(out: &Path) -> Result<(), Error> {
    let existing = out.ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."));
    tempfile::tempfile_in(existing).map(drop).map_err(|error| unwritable(out, error))
}

/// The files that the report in this folder lists, and the new one does not.
pub fn outdated(report: &Report, out: &Path) -> Vec<String> {
    let earlier =
        fs::read(out.join("report.json")).ok().and_then(|json| Report::from_json(json).ok());
    let (mut names, fresh) =
        (earlier.map(|one| one.file_names()).unwrap_or_default(), report.file_names());
    let is_within = |name: &String| {
        Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
    };
    let is_own = |name: &String| !name.contains(['/', '\\']) || name.starts_with("figures/");
    names.retain(|name| !fresh.contains(name) && is_within(name) && is_own(name));
    names
}

/// A file whose writing fails once a signal has come.
struct Interruptible<'a>(File, &'a AtomicUsize);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.1.load(Ordering::Relaxed) {
            0 => self.0.write(bytes),
            _ => Err(io::Error::other("interrupted")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Every file is written under another name, and gets its own once all are whole. Ctrl-C waits until
/// those that are not have been removed.
pub fn write_all(
    report: &Report,
    sites: Option<&SiteStore>,
    out: &Path,
    outdated: &[String],
) -> Result<(), Error> {
    let (unwritable, signal) = (|error| unwritable(out, error), Arc::new(AtomicUsize::new(0)));
    for number in [SIGINT, SIGTERM] {
        flag::register_usize(number, signal.clone(), number as usize).map_err(write_failed)?;
    }
    fs::create_dir_all(out).map_err(unwritable)?;
    let (names, partial) =
        (report.file_names(), |name: &String| out.join(format!("{name}.partial")));
    let figures = BTreeMap::from_iter(report.figure_files());
    let write = |name: &String| {
        out.join(name).parent().map_or(Ok(()), fs::create_dir_all).map_err(unwritable)?;
        let mut file = Interruptible(File::create(partial(name)).map_err(unwritable)?, &signal);
        let written = match figures.get(name) {
            Some(svg) => file.write_all(svg.as_bytes()).map_err(write_failed),
            None => report.write_file(name, sites, &mut BufWriter::new(file)),
        };
        written.map_err(|error| error.in_file(&out.join(name).to_string_lossy()))
    };
    let remove = |name: &String| match fs::remove_file(out.join(name)) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(unwritable(error)),
        _ => {
            // A figure's folders go with it, unless they hold something else.
            let folders =
                Path::new(name).ancestors().skip(1).filter(|folder| folder.file_name().is_some());
            folders.for_each(|folder| _ = fs::remove_dir(out.join(folder)));
            Ok(())
        }
    };
    let rename = |name: &String| fs::rename(partial(name), out.join(name)).map_err(unwritable);
    let written = (names.iter().try_for_each(write))
        .and_then(|()| outdated.iter().try_for_each(remove))
        .and_then(|()| names.iter().try_for_each(rename))
        .inspect_err(|_| names.iter().for_each(|name| _ = fs::remove_file(partial(name))));
    match signal.load(Ordering::Relaxed) {
        0 => written,
        number => emulate_default_handler(number as i32).map_err(write_failed).and(written),
    }
}
