//! Writing a job's files, so that a failure leaves none that looks complete.

use motifold::{
    Error,
    internal::{Report, runtime::write_failed, sites::SiteStore},
};
use std::{
    fs::{self, File},
    io::{self, BufWriter},
    path::Path,
};

/// Every file is written under another name, and gets its own once all are whole.
pub fn write_all(report: &Report, sites: Option<&SiteStore>, out: &Path) -> Result<(), Error> {
    let unwritable = |error: io::Error| {
        let error = match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => write_failed(error),
            _ => Error::refused(
                format!("results cannot be written here ({error})"),
                "Give --out a folder that you may write to",
            ),
        };
        error.in_file(&out.to_string_lossy())
    };
    fs::create_dir_all(out).map_err(unwritable)?;
    let (names, partial) =
        (report.file_names(), |name: &String| out.join(format!("{name}.partial")));
    let write = |name: &String| {
        let mut file = BufWriter::new(File::create(partial(name)).map_err(unwritable)?);
        report
            .write_file(name, sites, &mut file)
            .map_err(|error| error.in_file(&out.join(name).to_string_lossy()))
    };
    let rename = |name: &String| fs::rename(partial(name), out.join(name)).map_err(unwritable);
    let written = names.iter().try_for_each(write).and_then(|()| names.iter().try_for_each(rename));
    written.inspect_err(|_| names.iter().for_each(|name| _ = fs::remove_file(partial(name))))
}
