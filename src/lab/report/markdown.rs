//! Markdown whose tables also line up in a terminal.

use super::{Block, Field, Level, Report, Table, Tone};

pub(super) fn render(report: &Report) -> String {
    let mut parts = vec![format!("# {}", escape(&report.title))];
    let fact = |(name, value): &(String, String)| format!("- {}: {}", escape(name), escape(value));
    parts.push(report.facts.iter().map(fact).collect::<Vec<_>>().join("\n"));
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
        Block::Finding(finding) => {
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
    let header = table.columns.iter().map(|column| escape(&column.title()));
    let rows = table.rows.iter().map(|row| row.iter().map(field).collect());
    let lines: Vec<Vec<String>> = std::iter::once(header.collect()).chain(rows).collect();
    let mut text = vec![String::from("|"); lines.len() + 1];
    for column in 0..table.columns.len() {
        let lengths = lines.iter().map(|line| line[column].chars().count());
        let width = lengths.fold(3, usize::max);
        let is_numeric = table.is_numeric(column);
        let mut entries: Vec<&str> = lines.iter().map(|line| &*line[column]).collect();
        let rule = "-".repeat(width - 1) + if is_numeric { ":" } else { "-" };
        entries.insert(1, &rule);
        for (line, entry) in text.iter_mut().zip(entries) {
            *line += &if is_numeric {
                format!(" {entry:>width$} |")
            } else {
                format!(" {entry:<width$} |")
            };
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
