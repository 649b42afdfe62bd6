//! The last column of GFF3 and GTF.

/// GFF3 escapes its separators as a URL does.
fn unescaped(value: &str) -> String {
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

/// The value of the first of the keys that is there, as `key=value` or as `key "value"`.
pub fn attribute(attributes: &str, keys: &[&str]) -> Option<String> {
    let value = |key: &&str| {
        let values = attributes
            .split(';')
            .filter_map(|pair| pair.trim().strip_prefix(key)?.strip_prefix(['=', ' ']));
        values.map(|value| value.trim_matches([' ', '"'])).find(|value| !value.is_empty())
    };
    keys.iter().find_map(value).map(unescaped)
}

/// What a row of GFF is called, given its attributes.
pub fn feature_name(attributes: &str) -> Option<String> {
    attribute(attributes, &["Name", "gene_name", "ID", "peak_id", "transcript_id", "gene_id"])
}
