//! `report.html`: one file, with no script and nothing to fetch.

use super::{
    escape,
    logo::Logo,
    table::{Cell, Table},
    view::{Card, Figure, Section, View},
};

const STYLE: &str = include_str!("../../style/report.css");
/// The rest are in the TSV files.
const MOST_ROWS: usize = 100;
const MOST_CARDS: usize = 30;

fn each<T>(items: impl IntoIterator<Item = T>, html: impl Fn(T) -> String) -> String {
    items.into_iter().map(html).collect()
}

fn element(tag: &str, class: &str, text: &str) -> String {
    format!(r#"<{tag} class="{class}">{}</{tag}>"#, escape(text))
}

fn facts(facts: &[(String, String)]) -> String {
    let entry = |(label, value): &(String, String)| {
        format!("<dt>{}</dt><dd>{}</dd>", escape(label), escape(value))
    };
    format!(r#"<dl class="facts">{}</dl>"#, each(facts, entry))
}

fn figures(figures: &[Figure]) -> String {
    format!(
        r#"<div class="figures">{}</div>"#,
        each(figures, |figure| format!("<figure>{}</figure>", figure.svg))
    )
}

fn logo(logo: &Logo) -> String {
    if logo.is_empty() {
        String::new()
    } else {
        format!(r#"<figure class="logo">{}</figure>"#, logo.svg())
    }
}

fn table(table: &Table) -> String {
    let cell = |cell: &Cell| {
        element("td", if matches!(cell, Cell::Number(..)) { "number" } else { "" }, cell.shown())
    };
    let cut = format!(
        "The first {MOST_ROWS} of {} rows; {}.tsv has them all.",
        table.rows.len(),
        table.name
    );
    format!(
        r#"<div class="scroll" tabindex="0"><table><thead><tr>{}</tr></thead><tbody>{}</tbody></table></div>{}"#,
        each(&table.columns, |name| element("th", "", name)),
        each(table.rows.iter().take(MOST_ROWS), |row| format!("<tr>{}</tr>", each(row, cell))),
        each((table.rows.len() > MOST_ROWS).then_some(cut), |text| element("p", "quiet", &text)),
    )
}

fn folded(title: &str, content: &str) -> String {
    format!("<details><summary>{}</summary>{content}</details>", escape(title))
}

fn card(number: usize, card: &Card, is_linked: bool) -> String {
    let anchor = if is_linked { format!(r#" id="card-{number}""#) } else { String::new() };
    let detail = &card.detail;
    let content =
        each(&detail.logo, logo) + &figures(&detail.figures) + &each(&detail.table, table);
    format!(
        r#"<article class="card"{anchor}><header><span class="place">{number}</span>{}{}{}</header>{}<div class="evidence">{}{}{}</div>{}</article>"#,
        element("h3", "", &card.title),
        element("span", "subtitle", &card.subtitle),
        each(&card.caveat, |caveat| element("span", "caveat", caveat)),
        each(&card.lead, |lead| element("p", "", lead)),
        logo(&card.logo),
        facts(&card.facts),
        figures(&card.figures),
        if detail.title.is_empty() { String::new() } else { folded(&detail.title, &content) },
    )
}

fn section(section: &Section) -> String {
    // The cells of a heat map lead to their cards, of which the leading ones are here.
    let mut chooser = figures(section.chooser.as_slice());
    let is_linked = chooser.contains("<a data-card=");
    let shown = if is_linked { section.leading } else { MOST_CARDS };
    for index in (0..shown).filter(|_| is_linked) {
        let link = format!(r##"<a href="#card-{}">"##, index + 1);
        chooser = chooser.replacen(&format!(r#"<a data-card="{index}">"#), &link, 1);
    }
    format!(
        "<section>{}{}{}{}{}{}</section>\n",
        element("h2", "", &section.title),
        element("p", "quiet", &section.summary),
        each(&section.verdict, |verdict| element("p", "verdict", verdict)),
        figures(&section.figures)
            + &chooser
            + &each(&section.model, |model| {
                figures(
                    &[model.picture()]
                        .into_iter()
                        .chain(model.heat.iter().map(|heat| heat.figure.clone()))
                        .collect::<Vec<_>>(),
                )
            }),
        each((1..).zip(section.cards.iter().take(shown)), |(number, one)| card(
            number, one, is_linked
        )),
        each(&section.tables, |listing| folded(&listing.title, &table(&listing.table()))),
    )
}

pub fn document(view: &View) -> String {
    let input = view.inputs.first().map_or("", |input| &input.0);
    format!(
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Motifold: {}</title><style>{STYLE}</style></head>
<body><main>{}{}{}
{}<section><h2>How this was made</h2>{}</section></main></body></html>
"#,
        escape(input),
        element("h1", "", &view.title),
        facts(&view.inputs),
        each(&view.warnings, |warning| element("p", "notice", warning)),
        each(&view.sections, section),
        facts(&view.provenance),
    )
}
