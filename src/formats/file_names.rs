//! The names of files, as reports give them.

/// A file's name without its folder.
pub fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// The same, with as many of its folders as tell it from the other paths.
pub fn distinct_name<'a>(path: &'a str, others: impl Iterator<Item = &'a str> + Clone) -> &'a str {
    let mut endings = path.rmatch_indices(['/', '\\']).map(|(at, _)| &path[at + 1..]);
    let is_shared = |ending: &str| {
        let ends_so =
            |other: &str| other.strip_suffix(ending).is_some_and(|rest| base_name(rest).is_empty());
        others.clone().any(|other| other != path && ends_so(other))
    };
    endings.find(|ending| !is_shared(ending)).unwrap_or(path)
}
