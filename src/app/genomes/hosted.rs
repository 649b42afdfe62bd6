//! The genomes that this site offers, which `genomes/index.txt` lists.

use super::is_part_of;
use crate::api::requests::hosted;
use crate::app::save;
use crate::{Error, Result};
use js_sys::{Array, JSON};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, Response};

const INDEXES: [&str; 2] = [".fai", ".gzi"];

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(catch, js_name = fetch)]
    async fn fetch_with(address: &str, options: JsValue) -> std::result::Result<JsValue, JsValue>;
    #[wasm_bindgen(extends = Response)]
    type Answer;
    #[wasm_bindgen(method, getter, js_name = headers)]
    fn fields(this: &Answer) -> Fields;
    type Fields;
    #[wasm_bindgen(method)]
    fn get(this: &Fields, name: &str) -> Option<String>;
    #[wasm_bindgen(method, getter, js_name = body)]
    fn stream(this: &Answer) -> Option<Stream>;
    type Stream;
    #[wasm_bindgen(method)]
    fn cancel(this: &Stream);
}

#[derive(Clone, PartialEq)]
pub struct Hosted {
    pub name: String,
    /// What the host says about it.
    pub note: String,
    /// Itself, and its indexes.
    files: Vec<String>,
}

/// A redirect to another origin fails.
async fn get(name: &str, headers: &str) -> Option<Answer> {
    let options = format!(r#"{{"mode":"same-origin","cache":"no-cache","headers":{{{headers}}}}}"#);
    let answer = fetch_with(&hosted::address(name), JSON::parse(&options).ok()?).await.ok()?;
    Some(answer.unchecked_into::<Answer>()).filter(|answer| answer.ok())
}

fn not_sent(name: &str) -> Error {
    Error::failed(
        "this site did not send it",
        "Check the connection, or tell whoever runs the site",
    )
    .in_file(name)
}

/// None where there is no list, or no connection.
pub async fn all() -> Vec<Hosted> {
    let text =
        async { JsFuture::from(get("index.txt", "").await?.text().ok()?).await.ok()?.as_string() };
    // Some hosts answer every unknown address with a page.
    let text = text.await.filter(|text| !text.trim_start().starts_with('<')).unwrap_or_default();
    let lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let listed: Vec<(&str, &str)> =
        lines.map(|line| line.split_once(char::is_whitespace).unwrap_or((line, ""))).collect();
    let is_genome =
        |name: &str| name != "index.txt" && !INDEXES.iter().any(|end| name.ends_with(end));
    let genome = |&(name, note): &(&str, &str)| Hosted {
        name: name.into(),
        note: note.trim().into(),
        files: listed
            .iter()
            .filter(|file| is_part_of(name, file.0))
            .map(|file| file.0.into())
            .collect(),
    };
    listed.iter().filter(|file| is_genome(file.0)).map(genome).collect()
}

async fn stand_in(name: &str) -> Result<File> {
    let answer = get(name, r#""Range":"bytes=0-0""#).await.ok_or_else(|| not_sent(name))?;
    answer.stream().inspect(Stream::cancel);
    let range = answer.fields().get("Content-Range");
    let size = range.and_then(|range| hosted::size_in_range(&range)).ok_or_else(|| {
        let remedy =
            "Ask whoever runs the site to allow range requests, or drop a copy of the genome";
        Error::failed("this site does not send parts of files", remedy).in_file(name)
    })?;
    Ok(save::text_file(name, &hosted::stand_in(size)))
}

impl Hosted {
    pub async fn stand_ins(&self) -> Result<Vec<File>> {
        let mut files = Vec::new();
        for name in &self.files {
            files.push(stand_in(name).await?);
        }
        Ok(files)
    }
}

/// The file itself, which is downloaded whole if this only stands in for it.
pub async fn whole(file: File) -> Result<File> {
    let is_stand_in = file.size() <= hosted::STAND_IN_BYTES as f64
        && (JsFuture::from(file.text()).await.ok().and_then(|text| text.as_string()))
            .is_some_and(|text| hosted::size_behind(text.as_bytes()).is_some());
    if !is_stand_in {
        return Ok(file);
    }
    let download = async {
        let blob = JsFuture::from(get(&file.name(), "").await?.blob().ok()?).await.ok()?;
        File::new_with_blob_sequence(&Array::of1(&blob), &file.name()).ok()
    };
    download.await.ok_or_else(|| not_sent(&file.name()))
}
