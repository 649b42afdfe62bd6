//! Genomes that a host puts beside the app. The page holds a small stand-in under such a file's name,
//! which is saved with a run like any file, and a worker reads the real one by ranges.

const MARK: &str = "Motifold hosted file of bytes: ";
/// No stand-in is larger.
pub const STAND_IN_BYTES: u64 = 60;

/// Relative to the app, and so on its origin whatever the name.
pub fn address(name: &str) -> String {
    format!("genomes/{}", js_sys::encode_uri_component(name))
}

pub fn stand_in(size: u64) -> String {
    format!("{MARK}{size}\n")
}

/// The size of the file that these bytes stand in for, if they do.
pub fn size_behind(bytes: &[u8]) -> Option<u64> {
    str::from_utf8(bytes).ok()?.strip_prefix(MARK)?.trim_end().parse().ok()
}

/// The whole size, from a header such as `bytes 0-0/1234`.
pub fn size_in_range(content_range: &str) -> Option<u64> {
    content_range.rsplit_once('/')?.1.parse().ok()
}
