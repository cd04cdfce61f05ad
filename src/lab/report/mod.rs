//! Reports, and their four forms: Markdown, CSV, JSON and one self-contained HTML page.
//!
//! A command fills in a [`Report`] with plain text and numbers. Each writer escapes all of it, so
//! a name from a user's file can never become markup or a formula.

mod answer;
mod bars;
mod chart;
mod colours;
mod comparison;
mod csv;
mod curves;
pub mod figures;
mod folder;
mod heat_map;
mod html;
mod markdown;
mod names;
pub mod picture;
mod ranking;
#[cfg(starloom_virtual)]
mod simulation;
mod table;
pub mod trace;
mod views;

pub use answer::{answer_text, changes_text};
pub use chart::{Axis, Bar, Bars, Chart, Curve, Curves, Estimate, HeatMap, Stroke};
pub use comparison::comparison;
pub(super) use comparison::{comparison_blocks, facts};
pub(super) use folder::unwritable;
pub use folder::{Folder, Form};
pub use ranking::ranking_text;
#[cfg(starloom_virtual)]
pub use simulation::{simulated_rows_text, simulation_text};
pub use table::{Column, Field, Table, Tone};

/// What a command found.
#[derive(Debug, Default)]
pub struct Report {
    /// What it is about.
    pub title: String,
    /// How it came about: the command, the machine, the seed. Each is a name and a value.
    pub facts: Vec<(String, String)>,
    /// What people read.
    pub sections: Vec<Section>,
    /// The CSV file: one flat table.
    pub records: Table,
    /// The JSON file.
    pub json: serde_json::Value,
}

/// A heading and what stands under it.
#[derive(Debug)]
pub struct Section {
    /// The heading.
    pub title: String,
    /// Whether it opens a part of the report, or belongs to the last part.
    pub level: Level,
    /// In reading order.
    pub blocks: Vec<Block>,
}

/// How high a heading ranks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// It opens a part.
    Part,
    /// It belongs to the last part.
    Topic,
}

/// A piece of a section.
#[derive(Debug)]
pub enum Block {
    /// A paragraph.
    Text(String),
    /// A paragraph in smaller print.
    Aside(String),
    /// What a reader should take away.
    Callout(Callout),
    /// Figures.
    Table(Table),
    /// For the HTML page alone, so a table should hold the same figures.
    Chart(Chart),
    /// A PNG picture.
    Image(Image),
}

/// A statement that stands out.
#[derive(Debug)]
pub struct Callout {
    /// A word or two, such as a verdict.
    pub badge: String,
    /// Whether that is good news.
    pub tone: Tone,
    /// The statement.
    pub headline: String,
    /// What it rests on.
    pub evidence: String,
}

/// A picture, which the HTML page embeds and the Markdown links to.
#[derive(Clone, Debug)]
pub struct Image {
    /// Its file's name without `.png`: letters, digits and hyphens.
    pub stem: String,
    /// What it shows.
    pub caption: String,
    /// The file's bytes.
    pub png: Vec<u8>,
}

impl Section {
    /// A section that opens a part.
    pub fn part(title: impl Into<String>, blocks: Vec<Block>) -> Self {
        Self {
            title: title.into(),
            level: Level::Part,
            blocks,
        }
    }

    /// A section within a part.
    pub fn topic(title: impl Into<String>, blocks: Vec<Block>) -> Self {
        Self {
            level: Level::Topic,
            ..Self::part(title, blocks)
        }
    }
}

impl Report {
    /// The text of one form.
    pub fn render(&self, form: Form) -> String {
        match form {
            Form::Markdown => markdown::render(self),
            Form::Csv => csv::render(&self.records),
            Form::Json => format!("{}\n", self.json),
            Form::Html => html::render(self),
        }
    }

    fn images(&self) -> impl Iterator<Item = &Image> {
        let blocks = self.sections.iter().flat_map(|section| &section.blocks);
        blocks.filter_map(|block| match block {
            Block::Image(image) => Some(image),
            _ => None,
        })
    }
}
