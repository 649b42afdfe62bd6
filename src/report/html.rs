//! `report.html`: one file, with no script and nothing to fetch.

use super::answer::Answer;
use super::escape;
use super::factors::{COLUMNS, Factor};
use super::logo::Logo;
use super::table::{Cell, Table};
use super::terms::Term;
use super::view::{Card, FIRST_ROWS, Figure, Listing, Section, View, Whole};

const STYLE: &str = include_str!("../../style/report.css");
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

/// `file` holds all of its rows.
fn table(table: &Table, whole: &Option<Whole>, file: Option<&String>) -> String {
    let cell = |cell: &Cell| {
        element("td", if matches!(cell, Cell::Number(..)) { "number" } else { "" }, cell.shown())
    };
    let shown = table.rows.len().min(FIRST_ROWS);
    let count = whole.as_ref().map_or(table.rows.len(), |whole| whole.count);
    let rest = file.map_or("the page lists them all".into(), |file| format!("{file} has them all"));
    let cut = format!("The first {shown} of {count} rows; {rest}.");
    format!(
        r#"<div class="scroll" tabindex="0"><table><thead><tr>{}</tr></thead><tbody>{}</tbody></table></div>{}"#,
        each(&table.columns, |name| element("th", "", name)),
        each(table.rows.iter().take(shown), |row| format!("<tr>{}</tr>", each(row, cell))),
        each((count > shown).then_some(cut), |text| element("p", "quiet", &text)),
    )
}

fn folded(title: &str, content: &str) -> String {
    format!("<details><summary>{}</summary>{content}</details>", escape(title))
}

/// `lessons` is where the lessons are, if they can be reached.
pub fn terms(terms: &[Term], lessons: Option<&str>) -> String {
    let entry = |Term { name, meaning, lesson }: &Term| {
        let link = lessons
            .filter(|_| !lesson.is_empty())
            .map(|at| format!(r#" <a href="{at}{lesson}">See the lesson</a>"#));
        format!("<dt>{}</dt><dd>{}{}</dd>", escape(name), escape(meaning), link.unwrap_or_default())
    };
    format!(r#"<dl class="facts terms">{}</dl>"#, each(terms, entry))
}

/// The answer, and the notices that may change it.
pub fn answer(view: &View) -> String {
    let Answer { sentence, logo, .. } = &view.answer;
    let logo =
        each(Some(logo).filter(|svg| !svg.is_empty()), |svg| format!("<figure>{svg}</figure>"));
    let panel = each(Some(sentence).filter(|text| !text.is_empty()), |text| {
        format!(r#"<div class="answer">{}{logo}</div>"#, element("p", "", text))
    });
    panel + &each(&view.warnings, |warning| notice(warning))
}

/// A long list of quoted names folds away behind what is said of it.
fn notice(text: &str) -> String {
    const LONG: usize = 300;
    match text.split_once(": \"").filter(|_| text.len() > LONG) {
        Some((said, names)) => format!(
            r#"<details class="notice"><summary>{}</summary>"{}</details>"#,
            escape(said),
            escape(names)
        ),
        None => element("p", "notice", text),
    }
}

pub fn factor_headings(columns: &[usize]) -> String {
    let cells = each(columns, |&column| element("span", "cell", COLUMNS[column]));
    format!(r#"<span class="name">Factor</span><span class="thumbnail">Motif</span>{cells}"#)
}

pub fn factor_cells(factor: &Factor, columns: &[usize]) -> String {
    let cell = |&column: &usize| {
        let (lines, label) = (&factor.cells[column], COLUMNS[column]);
        let (class, text) = match lines.is_empty() {
            true => ("cell none", "not found".into()),
            false => ("cell", each(lines, |line| element("span", "", line))),
        };
        format!(r#"<span class="{class}" data-label="{label}">{text}</span>"#)
    };
    format!(
        r#"{}<span class="thumbnail">{}</span>{}{}"#,
        element("b", "name", &factor.name),
        factor.logo,
        each(columns, cell),
        each(&factor.caution, |text| element("span", "caution", text))
    )
}

/// The files with their roles, and the routine notices on them.
pub fn inputs(view: &View) -> String {
    let notes = each(&view.routine, |notice| element("p", "quiet", notice));
    let title = format!("Notes on how they were read ({})", view.routine.len());
    format!(
        "<h2>Files</h2>{}{}",
        facts(&view.inputs),
        each(view.routine.first(), |_| folded(&title, &notes))
    )
}

fn card(section: usize, number: usize, card: &Card) -> String {
    let anchor = format!(r#" id="card-{section}-{number}""#);
    let detail = &card.detail;
    let rows = each(&detail.table, |rows| table(rows, &detail.whole, None));
    let content = each(&detail.logo, logo) + &figures(&detail.figures) + &rows;
    format!(
        r#"<article class="card"{anchor}><header><span class="place">{number}</span>{}{}{}</header>{}<div class="evidence">{}{}{}</div>{}{}</article>"#,
        element("h3", "", &card.title),
        element("span", "subtitle", &card.subtitle),
        each(&card.caveat, |caveat| element("span", "caveat", caveat)),
        each(&card.lead, |lead| element("p", "", lead)),
        logo(&card.logo),
        facts(&card.facts),
        figures(&card.figures),
        if detail.title.is_empty() { String::new() } else { folded(&detail.title, &content) },
        each(card.terms.first(), |_| folded("What do these mean?", &terms(&card.terms, None))),
    )
}

fn listing(listing: &Listing, files: &[String]) -> String {
    let rows = listing.table();
    let own = files.iter().find(|file| **file == format!("{}.tsv", rows.name));
    folded(&listing.title, &table(&rows, &listing.whole, own.or(listing.files.first())))
}

fn section(at: usize, section: &Section, is_folded: bool, files: &[String]) -> String {
    // The cells of a heat map lead to their cards, of which the leading ones are here.
    let mut pictures = figures(&section.all_figures());
    let is_linked = pictures.contains("<a data-card=");
    let shown = if is_linked { section.leading } else { MOST_CARDS };
    for index in (0..shown).filter(|_| is_linked) {
        let link = format!(r##"<a href="#card-{at}-{}">"##, index + 1);
        pictures = pictures.replacen(&format!(r#"<a data-card="{index}">"#), &link, 1);
    }
    let content = format!(
        r#"<div id="section-{at}">{}{}{pictures}{}{}</div>"#,
        element("p", "quiet", &section.summary),
        each(&section.verdict, |verdict| element("p", "verdict", verdict)),
        each((1..).zip(section.cards.iter().take(shown)), |(number, one)| card(at, number, one)),
        each(&section.tables, |one| listing(one, files)),
    );
    let heading = element("h2", "", &section.title);
    match is_folded && !section.is_preface {
        true => format!(
            r#"<section class="folded"><details><summary>{heading}</summary>{content}</details></section>"#
        ),
        false => format!("<section>{heading}{content}</section>"),
    }
}

fn factors(view: &View) -> String {
    let columns = &view.factors.columns;
    let row = |factor: &Factor| {
        let [section, card] = factor.cards[0];
        let target = if card < MOST_CARDS {
            format!("card-{section}-{}", card + 1)
        } else {
            format!("section-{section}")
        };
        format!(r##"<a class="factor" href="#{target}">{}</a>"##, factor_cells(factor, columns))
    };
    each(view.factors.rows.first(), |_| {
        format!(
            r#"<div class="factors"><div class="factor headings">{}</div>{}</div>"#,
            factor_headings(columns),
            each(&view.factors.rows, row)
        )
    })
}

pub fn document(view: &View) -> String {
    let (input, is_folded) =
        (view.inputs.first().map_or("", |input| &input.1), !view.factors.rows.is_empty());
    let link = |(at, section): (usize, &Section)| {
        format!(r##"<a href="#section-{at}">{}</a>"##, escape(&section.title))
    };
    format!(
        r##"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Motifold: {}</title><style>{STYLE}</style></head>
<body><main>{}<nav class="contents" aria-label="Sections"><a href="#top">Answer</a>{}<a href="#files">Files</a><a href="#made">How this was made</a></nav>
{}{}{}
<section id="files">{}</section><section id="made"><h2>How this was made</h2>{}</section></main></body></html>
"##,
        escape(input.split(": ").next().unwrap_or_default()),
        element("h1", "", &view.title),
        each(view.sections.iter().enumerate(), link),
        answer(view),
        factors(view),
        each(view.sections.iter().enumerate(), |(at, one)| section(
            at,
            one,
            is_folded,
            &view.files
        )),
        inputs(view),
        facts(&view.provenance),
    )
}
