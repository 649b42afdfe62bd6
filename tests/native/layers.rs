//! A module of the library only imports from those that `lib.rs` declares before it.

use std::{fs, path::Path};

fn sources(path: &Path) -> Vec<String> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) if path.ends_with("tests.rs") => Vec::new(),
        Err(_) => {
            let text = fs::read_to_string(path.with_extension("rs")).unwrap_or_default();
            vec![text.split("#[cfg(test)]").next().unwrap().to_owned()]
        }
    }
}

/// The first name of each path that follows `crate::`, also within its braces.
fn imported(after_crate: &str) -> Vec<String> {
    let (mut names, mut depth, mut is_first) = (vec![String::new()], 0, true);
    for c in after_crate.chars() {
        depth += i32::from(c == '{') - i32::from(c == '}');
        match c {
            'a'..='z' | 'A'..='Z' | '_' if is_first => names.last_mut().unwrap().push(c),
            _ if depth == 0 => break,
            ',' if depth == 1 => {
                names.push(String::new());
                is_first = true;
            }
            ':' => is_first = false,
            _ => {}
        }
    }
    names
}

#[test]
fn imports_flow_one_way() {
    assert_eq!(imported("{a::{x, y}, b, c::z};"), ["a", "b", "c"]);
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let lib = fs::read_to_string(src.join("lib.rs")).unwrap();
    let order: Vec<&str> =
        lib.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    assert!(order.len() > 10);
    for (at, module) in order.iter().enumerate() {
        let texts = sources(&src.join(module));
        let all = texts.iter().flat_map(|text| text.split("crate::").skip(1).flat_map(imported));
        let later: Vec<String> = all.filter(|name| order[at + 1..].contains(&&**name)).collect();
        assert!(later.is_empty(), "{module} imports {later:?}");
    }
}
