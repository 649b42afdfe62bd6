//! The pages of `docs/` as HTML, whose links are the app's routes and whose pictures are inline.

use crate::report::escape;
use crate::worker::files::fetch;
use crate::{Error, Result};
use base64::prelude::*;
use pulldown_cmark::html::push_html;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

/// The page that lists the others.
const INDEX: &str = "README";

/// The path within `docs/` of a link on a page.
fn resolved(page: &str, link: &str) -> String {
    let mut parts: Vec<&str> = page.split('/').collect();
    parts.pop();
    for part in link.split('/') {
        if part == ".." { _ = parts.pop() } else { parts.push(part) }
    }
    parts.join("/")
}

/// Nothing for a file that is no page, as the single file could not give it.
fn address(page: &str, link: &str) -> Option<String> {
    let (file, heading) = link.split_at(link.find('#').unwrap_or(link.len()));
    match file {
        _ if link.starts_with("https://") => Some(link.into()),
        "" => Some(format!("#/manual/{page}{heading}")),
        _ => Some(format!("#/manual/{}{heading}", resolved(page, file.strip_suffix(".md")?))),
    }
}

/// The anchor that GitHub gives a heading, whose events these begin with.
fn anchor(events: &[Event]) -> String {
    let inside = events.iter().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
    let words = inside.filter_map(|event| match event {
        Event::Text(text) | Event::Code(text) => Some(text.to_lowercase().replace(' ', "-")),
        _ => None,
    });
    words.collect::<String>().replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

async fn set(page: &str, current: &str) -> Result<String> {
    let is_plain = page.chars().all(|c| c.is_ascii_alphanumeric() || "/-".contains(c));
    let text = if is_plain { fetch(&format!("docs/{page}.md")).await.ok() } else { None };
    let text =
        text.and_then(|bytes| String::from_utf8(bytes).ok()).filter(|text| text.starts_with("# "));
    let text = text.ok_or_else(|| {
        Error::failed(
            "this page of the manual could not be loaded",
            "Check its address and the connection",
        )
    })?;
    let mut events: Vec<Event> = Parser::new_ext(&text, Options::ENABLE_TABLES).collect();
    for at in 0..events.len() {
        let html = |text: String| Event::InlineHtml(text.into());
        match events[at].clone() {
            Event::Start(Tag::Heading { level, .. }) if page != INDEX => {
                events[at] = html(format!(r#"<{level} id="{}">"#, anchor(&events[at..])));
            }
            Event::Start(Tag::Link { dest_url, .. }) => {
                let attributes = address(page, &dest_url).map(|address| {
                    let is_current = page == INDEX && address == format!("#/manual/{current}");
                    format!(
                        r#" href="{}"{}"#,
                        escape(&address),
                        if is_current { r#" aria-current="page""# } else { "" }
                    )
                });
                events[at] = html(format!("<a{}>", attributes.unwrap_or_default()));
            }
            Event::Start(Tag::Image { link_type, dest_url, title, id }) => {
                let picture = fetch(&format!("docs/{}", resolved(page, &dest_url))).await?;
                let dest_url =
                    format!("data:image/png;base64,{}", BASE64_STANDARD.encode(picture)).into();
                events[at] = Event::Start(Tag::Image { link_type, dest_url, title, id });
            }
            _ => {}
        }
    }
    let mut html = String::new();
    push_html(&mut html, events.into_iter());
    // What scrolls sideways must be within reach of the keyboard.
    Ok(html.replace("<table>", r#"<table tabindex="0">"#).replace("<pre>", r#"<pre tabindex="0">"#))
}

pub async fn page(page: &str) -> Result<String> {
    set(page, page).await
}

/// The index without its title.
pub async fn contents(current: &str) -> Result<String> {
    Ok(set(INDEX, current).await?.split_once("</h1>").unwrap_or_default().1.into())
}
