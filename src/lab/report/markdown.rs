//! Markdown whose tables also line up in a terminal.

use super::table::padded;
use super::{Block, Field, Level, Report, Table, Tone};
use crate::lab::lists::{join, to_vec};

pub(super) fn render(report: &Report) -> String {
    let mut parts = vec![format!("# {}", escape(&report.title))];
    let fact = |(name, value): &(String, String)| format!("- {}: {}", escape(name), escape(value));
    parts.push(join(report.facts.iter().map(fact), "\n"));
    for section in &report.sections {
        let marks = match section.level {
            Level::Part => "##",
            Level::Topic => "###",
        };
        parts.push(format!("{marks} {}", escape(&section.title)));
        parts.extend(section.blocks.iter().map(block));
    }
    parts.retain(|part| !part.is_empty());
    parts.join("\n\n") + "\n"
}

fn block(block: &Block) -> String {
    match block {
        Block::Text(text) | Block::Aside(text) => paragraph(text),
        Block::Callout(finding) => {
            let [badge, headline, evidence] =
                [&finding.badge, &finding.headline, &finding.evidence].map(|text| escape(text));
            let line = format!("> **{badge}:** {headline} {evidence}");
            line.trim_end().to_owned()
        }
        Block::Table(table) => self::table(table),
        Block::Chart(_) => String::new(),
        Block::Image(image) => {
            let caption = paragraph(&image.caption);
            format!("![{caption}]({}.png)\n\n{caption}", image.stem)
        }
    }
}

/// At the start of a line, more characters have a meaning.
fn paragraph(text: &str) -> String {
    let mut text = escape(text.trim_start());
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let marks: &[&str] = match digits {
        0 => &["-", "+", "="],
        _ => &[". ", ") "],
    };
    if marks.iter().any(|mark| text[digits..].starts_with(mark)) {
        text.insert(digits, '\\');
    }
    text
}

fn table(table: &Table) -> String {
    let mut text = vec![String::from("|"); table.rows.len() + 2];
    for (index, column) in table.columns.iter().enumerate() {
        let is_numeric = table.is_numeric(index);
        let mut cells = to_vec(table.rows.iter().map(|row| field(&row[index])));
        cells.insert(0, escape(&column.title()));
        let width = cells
            .iter()
            .fold(3, |most, cell| cell.chars().count().max(most));
        let end = if is_numeric { ":" } else { "-" };
        cells.insert(1, "-".repeat(width - 1) + end);
        for (line, cell) in text.iter_mut().zip(padded(&cells, is_numeric)) {
            *line += &format!(" {cell} |");
        }
    }
    text.join("\n")
}

fn field(field: &Field) -> String {
    let text = match field.tone {
        Tone::Good | Tone::Bad if !field.text.is_empty() => format!("**{}**", escape(&field.text)),
        _ => escape(&field.text),
    };
    match field.aside.as_str() {
        "" => text,
        aside => format!("{text} ({})", escape(aside)),
    }
}

/// Control characters become spaces: they could break a table, or steer a terminal.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '<' => escaped += "&lt;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '>' | '|' | '#' | '&' | '~' | '$' => {
                escaped.extend(['\\', character]);
            }
            _ if character.is_control() => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}
