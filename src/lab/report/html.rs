//! One HTML page with no script, which loads nothing.

use std::fmt::{self, Display, Write};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{Block, Chart, Level, Report, Table, Tone, bars, curves, heat_map};
use crate::lab::lists::{join, to_vec};

/// A report with more parts than this opens with links to them.
const PARTS_WITHOUT_LINKS: usize = 3;

/// Text that stays text, in an element or in an attribute.
pub(super) struct Escaped<'a>(pub(super) &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '<' | '>' | '&' | '"' | '\'' => write!(f, "&#{};", u32::from(character)),
            _ if character.is_control() => f.write_char(' '),
            _ => f.write_char(character),
        })
    }
}

pub(super) fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "plain",
        Tone::Good => "good",
        Tone::Bad => "bad",
        Tone::Doubtful => "doubtful",
        Tone::Faint => "faint",
    }
}

pub(super) fn render(report: &Report) -> String {
    let mut page = String::new();
    write_page(&mut page, report).expect("memory takes any write");
    page
}

fn write_page(page: &mut String, report: &Report) -> fmt::Result {
    let (title, style) = (Escaped(&report.title), include_str!("page.css"));
    writeln!(
        page,
        "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n\
         <meta name=viewport content='width=device-width,initial-scale=1'>\n\
         <title>{title}</title>\n<style>\n{style}</style>\n<main>\n<h1>{title}</h1>\n<dl>"
    )?;
    for (name, value) in &report.facts {
        writeln!(page, "<dt>{}<dd>{}", Escaped(name), Escaped(value))?;
    }
    writeln!(page, "</dl>")?;
    write_links(page, report)?;
    for (index, section) in report.sections.iter().enumerate() {
        let tag = match section.level {
            Level::Part => "h2",
            Level::Topic => "h3",
        };
        let title = Escaped(&section.title);
        writeln!(page, "<section id=s{index}>\n<{tag}>{title}</{tag}>")?;
        (section.blocks.iter()).try_for_each(|block| write_block(page, block))?;
        writeln!(page, "</section>")?;
    }
    writeln!(page, "</main>\n</html>")
}

fn write_links(page: &mut String, report: &Report) -> fmt::Result {
    let sections = report.sections.iter().enumerate();
    let parts = sections.filter(|(_, section)| section.level == Level::Part);
    if parts.clone().count() <= PARTS_WITHOUT_LINKS {
        return Ok(());
    }
    write!(page, "<nav>")?;
    for (index, part) in parts {
        write!(page, "<a href=#s{index}>{}</a>", Escaped(&part.title))?;
    }
    writeln!(page, "</nav>")
}

fn write_block(page: &mut String, block: &Block) -> fmt::Result {
    match block {
        Block::Text(text) => writeln!(page, "<p>{}</p>", Escaped(text)),
        Block::Aside(text) => writeln!(page, "<p class=legend>{}</p>", Escaped(text)),
        Block::Callout(finding) => writeln!(
            page,
            "<div class='finding {}'><b>{}</b><p>{}<small>{}</small></p></div>",
            class(finding.tone),
            unbroken(&finding.badge),
            Escaped(&finding.headline),
            Escaped(&finding.evidence),
        ),
        Block::Table(table) => write_table(page, table),
        Block::Chart(Chart::Curves(chart)) => curves::write(page, chart),
        Block::Chart(Chart::Bars(chart)) => bars::write(page, chart),
        Block::Chart(Chart::HeatMap(chart)) => heat_map::write(page, chart),
        Block::Image(image) => writeln!(
            page,
            "<figure class=picture><figcaption>{caption}</figcaption>\
             <img alt='{caption}' src='data:image/png;base64,{}'></figure>",
            BASE64_STANDARD.encode(&image.png),
            caption = Escaped(&image.caption),
        ),
    }
}

fn write_table(page: &mut String, table: &Table) -> fmt::Result {
    let side = |column| {
        if table.is_numeric(column) {
            "right"
        } else {
            "left"
        }
    };
    let sides = to_vec((0..table.columns.len()).map(side));
    write!(page, "<div class=table><table>\n<thead>")?;
    if table.columns.iter().any(|column| !column.group.is_empty()) {
        write!(page, "<tr class=groups>")?;
        for run in table
            .columns
            .chunk_by(|left, right| left.group == right.group)
        {
            write!(
                page,
                "<th colspan={}>{}</th>",
                run.len(),
                Escaped(&run[0].group)
            )?;
        }
    }
    write!(page, "<tr>")?;
    for (column, side) in table.columns.iter().zip(&sides) {
        write!(page, "<th class={side}>{}", unbroken(&column.name))?;
    }
    writeln!(page, "<tbody>")?;
    for row in &table.rows {
        write!(page, "<tr>")?;
        for (field, side) in row.iter().zip(&sides) {
            let (tone, text, aside) = (class(field.tone), Escaped(&field.text), &field.aside);
            write!(page, "<td class='{side} {tone}'>{text}")?;
            if !aside.is_empty() {
                write!(page, "<small>{}</small>", Escaped(aside))?;
            }
        }
        writeln!(page)?;
    }
    writeln!(page, "</table></div>")
}

/// Lets lines break between the words, but not at their hyphens.
fn unbroken(text: &str) -> String {
    let word = |word| format!("<span>{}</span>", Escaped(word));
    join(text.split(' ').map(word), " ")
}
