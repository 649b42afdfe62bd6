//! The XML output of MEME, STREME and DREME.

use super::{Draft, Line, refuse};
use crate::Result;
use crate::base::motif::Column;
use crate::formats::table;
use roxmltree::{Document, Node, ParsingOptions};

pub fn is_xml(lines: &[Line]) -> bool {
    let roots = ["<!DOCTYPE MEME", "<MEME", "<STREME", "<dreme"];
    lines.first().is_some_and(|(_, line)| line.starts_with('<'))
        && lines.iter().any(|(_, line)| roots.iter().any(|root| line.contains(root)))
}

/// MEME has an element for each value; STREME and DREME have an attribute.
fn column(position: Node) -> Option<Column> {
    let values = || position.children().filter(|child| child.has_tag_name("value"));
    let value = |letter: &str| {
        let element =
            values().find(|v| v.attribute("letter_id").is_some_and(|id| id.ends_with(letter)));
        table::decimal(position.attribute(letter).or_else(|| element?.text())?.trim())
    };
    let column = [value("A")?, value("C")?, value("G")?, value("T").or_else(|| value("U"))?];
    (values().count() <= 4 && !position.has_attribute("E")).then_some(column)
}

pub fn read(text: &str) -> Result<Vec<Draft>> {
    // MEME writes a DTD but declares no entity, and entities could expand without bound.
    if text.contains("<!ENTITY") {
        return Err(refuse(1, "the XML declares entities", "Give the file as MEME wrote it"));
    }
    let options = ParsingOptions { allow_dtd: true, nodes_limit: 5_000_000, ..Default::default() };
    let document = Document::parse_with_options(text.trim_start(), options).map_err(|error| {
        refuse(
            error.pos().row.into(),
            format!("the XML is damaged ({error})"),
            "Check that the file is complete",
        )
    })?;
    let (mut line, mut counted_to) = (1, 0);
    let draft = |motif: Node| {
        let start = motif.range().start;
        line += document.input_text()[counted_to..start].matches('\n').count() as u64;
        counted_to = start;
        let matrix =
            motif.children().find(|child| child.has_tag_name("probabilities")).unwrap_or(motif);
        let positions = matrix
            .descendants()
            .filter(|n| n.has_tag_name("alphabet_array") || n.has_tag_name("pos"));
        let first_of = |keys: &[&str]| keys.iter().find_map(|&key| motif.attribute(key));
        Ok(Draft {
            id: first_of(&["name", "seq", "id"]).unwrap_or_default().into(),
            name: first_of(&["alt"]).unwrap_or_default().into(),
            sites: first_of(&["sites", "nsites", "total_sites"]).and_then(table::decimal),
            columns: (positions.map(column).collect::<Option<_>>()).ok_or_else(|| {
                refuse(line, "the motif is not over A, C, G and T", "Give DNA or RNA motifs")
            })?,
            line,
            ..Draft::default()
        })
    };
    document.descendants().filter(|node| node.has_tag_name("motif")).map(draft).collect()
}
