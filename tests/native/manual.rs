//! The manual's links. The page can follow only those to its own pages and pictures, and to the web.

use std::fs;
use std::path::Path;

#[test]
fn each_link_leads_to_a_page_or_a_picture_that_is_there() {
    let (mut paths, mut links) = (vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("docs")], 0);
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|ending| ending == "md") {
            for rest in fs::read_to_string(&path).unwrap().split("](").skip(1) {
                let file = rest.split([')', '#']).next().unwrap();
                let is_shown = file.ends_with(".md") || file.ends_with(".png");
                let is_elsewhere = file.is_empty() || file.starts_with("https://");
                assert!(
                    is_elsewhere || is_shown && path.with_file_name(file).is_file(),
                    "{path:?}: {file}"
                );
                links += 1;
            }
        }
    }
    assert!(links > 50);
}
