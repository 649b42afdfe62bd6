//! The last column of GFF3 and GTF.

/// GFF3 escapes its separators as a URL does.
pub fn unescaped(value: &str) -> String {
    let mut parts = value.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part
            .split_at_checked(2)
            .and_then(|(code, rest)| Some((u8::from_str_radix(code, 16).ok()?, rest)))
        {
            Some((byte, rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
            None => bytes.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Each key with its value, as GFF3's `key=value` or GTF's `key "value"`, in which a semicolon is a letter.
fn pairs(mut rest: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        let (key, after) = rest.trim_start_matches([';', ' ', '"']).split_once(['=', ' '])?;
        let after = after.trim_start();
        // A spreadsheet doubles each quote.
        let is_empty = after.trim_start_matches('"').starts_with(';');
        let end = if after.starts_with('"') && !is_empty { '"' } else { ';' };
        let after = after.trim_start_matches('"');
        let value;
        (value, rest) = after.split_once(end).unwrap_or((after, ""));
        // What stands before the key is a flag with no value.
        Some((key.rsplit(';').next()?, value.trim()))
    })
}

/// Every value of a key, as it is written.
pub fn attributes<'a>(attributes: &'a str, key: &'a str) -> impl Iterator<Item = &'a str> {
    pairs(attributes).filter(move |pair| pair.0 == key && !pair.1.is_empty()).map(|pair| pair.1)
}

/// The value of the first of the keys that is there.
pub fn attribute(text: &str, keys: &[&str]) -> Option<String> {
    keys.iter().find_map(|key| attributes(text, key).next()).map(unescaped)
}

/// What a row of GFF is called, given its attributes.
pub fn feature_name(attributes: &str) -> Option<String> {
    attribute(attributes, &["Name", "gene_name", "ID", "peak_id", "transcript_id", "gene_id"])
}
