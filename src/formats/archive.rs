//! Files that hold other files: zip, and tar, which is also how a folder is handed over.

use super::{Source, base_name, grouped, limits};
use crate::{Error, Result};
use std::io::{BufReader, Read};
use zip::ZipArchive;

const ZIP_MARK: &[u8] = b"PK\x03\x04";
/// Where a tar file has its mark.
const TAR_MARK_AT: usize = 257;

pub enum Container {
    Workbook,
    Files,
}

fn unzipped(source: &Source) -> Result<Box<dyn Read>> {
    let raw = BufReader::with_capacity(1 << 18, source.starting_at(0));
    Ok(match source.head(2)? == b"\x1F\x8B" {
        true => Box::new(flate2::bufread::MultiGzDecoder::new(raw)),
        false => Box::new(raw),
    })
}

fn damaged(source: &Source, error: impl std::fmt::Display) -> Error {
    source.refuse(
        format!("the archive cannot be unpacked ({error})"),
        "Download it again, or unpack it yourself",
    )
}

/// Nothing for a file that is no archive, or one of a kind that is not read, such as a Word document.
pub fn container(source: &Source) -> Result<Option<Container>> {
    if source.head(4)? == ZIP_MARK {
        let Ok(zip) = ZipArchive::new(BufReader::new(source.starting_at(0))) else {
            return Ok(None);
        };
        let has = |name: &str| zip.index_for_name(name).is_some();
        return Ok(match has("[Content_Types].xml") || has("mimetype") {
            true => has("xl/workbook.xml").then_some(Container::Workbook),
            false => Some(Container::Files),
        });
    }
    let mut start = Vec::new();
    // Damage is reported by whatever reads the file as text.
    _ = unzipped(source)?.take(512).read_to_end(&mut start);
    Ok(start
        .get(TAR_MARK_AT..)
        .is_some_and(|mark| mark.starts_with(b"ustar\0") || mark.starts_with(b"ustar  \0"))
        .then_some(Container::Files))
}

/// Refuses a zip whose members add up to more than `most_bytes`, before any is unpacked.
#[cfg(any(feature = "readers", not(target_arch = "wasm32")))]
pub fn check_size(source: &Source, most_bytes: u64) -> Result<()> {
    let mut zip = ZipArchive::new(BufReader::new(source.starting_at(0)))
        .map_err(|error| damaged(source, error))?;
    let mut left = most_bytes;
    for index in 0..zip.len() {
        let member = zip.by_index(index).map_err(|error| damaged(source, error))?;
        // A stated size may be false, so the bytes are counted.
        let size = match member.size() {
            size if size > left => size,
            _ => std::io::copy(&mut member.take(left + 1), &mut std::io::sink())
                .map_err(|error| damaged(source, error))?,
        };
        left = left.checked_sub(size).ok_or_else(|| too_large(source, most_bytes))?;
    }
    Ok(())
}

fn too_large(source: &Source, most_bytes: u64) -> Error {
    let cause =
        format!("it unpacks to more than the limit of {} MB", grouped(most_bytes / 1_000_000));
    source.refuse(cause, "Unpack it, and give the files that you need as plain text")
}

/// The files of an archive in order of name, without those that an operating system hides there.
pub fn members(source: &Source) -> Result<Vec<Source>> {
    let (mut members, mut left) = (Vec::new(), limits::MOTIF_BYTES);
    let mut take = |path: &str, member: &mut dyn Read| {
        let mut bytes = Vec::new();
        member.take(left + 1).read_to_end(&mut bytes).map_err(|error| damaged(source, error))?;
        // Each member costs something, however small it is.
        left = left
            .checked_sub(bytes.len() as u64 + 512)
            .ok_or_else(|| too_large(source, limits::MOTIF_BYTES))?;
        if !bytes.is_empty() && !base_name(path).starts_with('.') && !path.starts_with("__MACOSX") {
            let mut member =
                Source::in_memory(&format!("{}/{path}", source.name.trim_end_matches('/')), bytes);
            member.choices = source.choices.clone();
            members.push(member);
        }
        Ok::<_, Error>(())
    };
    if source.head(4)? == ZIP_MARK {
        let mut zip = ZipArchive::new(BufReader::new(source.starting_at(0)))
            .map_err(|error| damaged(source, error))?;
        for index in 0..zip.len() {
            let mut member = zip.by_index(index).map_err(|error| damaged(source, error))?;
            let path = String::from_utf8_lossy(member.name_raw()).into_owned();
            take(&path, &mut member)?;
        }
    } else {
        let mut tar = tar::Archive::new(unzipped(source)?);
        for member in tar.entries().map_err(|error| damaged(source, error))? {
            let mut member = member.map_err(|error| damaged(source, error))?;
            let is_file = member.header().entry_type().is_file();
            let path = if is_file {
                String::from_utf8_lossy(&member.path_bytes()).into_owned()
            } else {
                ".".into()
            };
            take(path.trim_start_matches("./"), &mut member)?;
        }
    }
    members.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(members)
}
