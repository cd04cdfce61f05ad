//! Finds where a table starts: below its titles and its header, if it has them.

use super::rows::is_decoration;
use super::separator::{SEPARATORS, separator_of};
use super::{DelimitedTable, TableRow, fields_of, filled};
use crate::formats::common::column_names::{self, ColumnName};
use crate::formats::common::fields::BLANKS;
use crate::formats::common::{Diagnostic, Line, Lines, Parsed, is_number, number, quoted};

/// How many lines of titles and column names may stand above the rows.
const MAX_PREAMBLE: usize = 32;
/// How many names are looked for among the values of the first rows.
const SAMPLE_COLUMNS: usize = 8;

/// How surely a line holds the column names that the caller is looking for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum HeaderEvidence {
    Absent,
    /// It holds them, but could also be an arc between nodes with names such as `u` and `v`.
    Likely,
    Certain,
}

impl HeaderEvidence {
    /// The evidence that a line names a tail and a head.
    pub(crate) fn of_ends(names: &[ColumnName]) -> Self {
        match column_names::ends(names) {
            None => Self::Absent,
            Some(_) if column_names::cannot_be_nodes(names) => Self::Certain,
            Some(_) => Self::Likely,
        }
    }

    pub(crate) fn certain_if(is_header: bool) -> Self {
        if is_header {
            Self::Certain
        } else {
            Self::Absent
        }
    }
}

type IsHeader<'a> = &'a dyn Fn(&[ColumnName]) -> HeaderEvidence;

impl<'a> DelimitedTable<'a> {
    /// Finds the table in a file. Lines that are skipped on a guess are reported in `notes`.
    pub(crate) fn find(
        all: Lines<'a>,
        is_header: IsHeader<'_>,
        notes: &mut Vec<Diagnostic>,
    ) -> Parsed<Self> {
        // The table starts no later than the first row that starts with a number.
        let mut starts = Vec::new();
        for line in all
            .filter(|line| !is_decoration(line.text))
            .take(MAX_PREAMBLE)
        {
            starts.push(line);
            if starts_with_number(line) {
                break;
            }
        }
        for (index, &line) in starts.iter().enumerate() {
            let previous = index.checked_sub(1).map(|previous| starts[previous]);
            let under =
                |separator| Self::under_known_header(all, line, separator, previous, is_header);
            if let Some(table) = SEPARATORS.into_iter().find_map(under) {
                return table.with_rows();
            }
        }
        let mut table = Self::by_shape(all, &starts, notes)?;
        if table.names.is_empty() {
            table.adopt_commented_header(all, is_header);
        }
        table.with_rows()
    }

    fn with_rows(mut self) -> Parsed<Self> {
        if !self.next_unchecked(&mut { self.rows }, &mut TableRow::default())? {
            return Err(self.rows.error_at_end("the file holds no rows"));
        }
        if self.lacks_name_of_index() {
            self.names.insert(0, ColumnName::new(b""));
            self.width += 1;
        }
        Ok(self)
    }

    /// R's `write.table` quotes its header and its row names, and leaves the latter unnamed. Where R
    /// or pandas prints a table, blanks stand above the index.
    fn lacks_name_of_index(&self) -> bool {
        let is_quoted = |line: Line<'_>| line.text.starts_with(b"\"");
        let is_like_r = is_quoted(self.top) && self.rows.peek().is_some_and(is_quoted);
        let indent = |line: Line<'a>| self.rows.with_indent(line).len() - line.text.len();
        let is_printed = || {
            let is_left_of_header = |row: Line<'a>| {
                indent(row) + { row }.next().map_or(0, <[u8]>::len) <= indent(self.top)
            };
            self.rows.peek().is_some_and(is_left_of_header)
        };
        !self.names.is_empty()
            && self
                .sample
                .iter()
                .all(|row| filled(row) == self.names.len() + 1)
            && (is_like_r || is_printed() || self.counts_rows(0) && self.names[0].key == "v1")
    }

    /// The table under this line, if the line holds the wanted names and is no row of data.
    fn under_known_header(
        all: Lines<'a>,
        line: Line<'a>,
        separator: u8,
        previous: Option<Line<'a>>,
        is_header: IsHeader<'_>,
    ) -> Option<Self> {
        let fields = fields_of(all.with_indent(line), separator);
        let names = ColumnName::all(&fields);
        let evidence = is_header(&names);
        if evidence == HeaderEvidence::Absent {
            return None;
        }
        let table = Self::new(line, below(all, line), separator, names);
        // A title may happen to hold `from` and `to`.
        let fits = table
            .sample
            .first()
            .is_some_and(|row| row.len() == fields.len());
        if separator == BLANKS && !fits && !table.lacks_name_of_index() {
            return None;
        }
        let has_value = fields
            .iter()
            .any(|&field| is_number(field) || field.starts_with(b"{"));
        let follows_row =
            previous.is_some_and(|row| filled(&fields_of(row.text, separator)) == fields.len());
        let is_like = |name: &ColumnName| {
            table
                .sample
                .iter()
                .flatten()
                .any(|&value| name.resembles(value))
        };
        let is_above_numbers = (0..fields.len()).any(|column| table.is_numeric(column));
        let is_data = has_value
            || !is_above_numbers
                && (follows_row || table.names.iter().take(SAMPLE_COLUMNS).any(is_like));
        (evidence == HeaderEvidence::Certain || !is_data).then_some(table)
    }

    /// Finds a table whose header, if it has one, holds no known names.
    fn by_shape(all: Lines<'a>, starts: &[Line<'a>], notes: &mut Vec<Diagnostic>) -> Parsed<Self> {
        let Some(&last) = starts.last() else {
            return Err(all.error_at_end("the file holds no rows"));
        };
        let shape = |line: Line<'a>| {
            let separator = separator_of(line);
            (
                separator,
                filled(&fields_of(all.with_indent(line), separator)),
            )
        };
        // The model is a line that is certainly a row, or else the first of the commonest shape.
        let shapes: Vec<_> = starts.iter().map(|&line| shape(line)).collect();
        let votes = |index: &usize| {
            shapes
                .iter()
                .filter(|&&other| other == shapes[*index] && other.1 > 1)
                .count()
        };
        let model = match starts_with_number(last) {
            true => starts.len() - 1,
            false => (0..starts.len()).rev().max_by_key(votes).unwrap_or(0),
        };
        let (separator, mut width) = shapes[model];
        let body = Self::new(
            starts[model],
            all.at(starts[model].offset),
            separator,
            Vec::new(),
        );
        // The first of several rows may hold the counts.
        if width == 2
            && body.sample.get(1).is_some_and(|row| filled(row) == 3)
            && starts_with_number(last)
        {
            width = 3;
        } else if width < 2 {
            return Err(starts[0].unexpected("a row of two or more columns, here or just below"));
        }

        let mut header = None;
        let mut first = starts[model];
        for (index, &line) in starts.iter().enumerate() {
            let fields = fields_of(all.with_indent(line), separator);
            let table = Self::new(line, below(all, line), separator, ColumnName::all(&fields));
            let evidence = if index < model { &body } else { &table };
            let fits = filled(&fields) == width || table.lacks_name_of_index();
            if fits && evidence.has_header(&fields) {
                notes.extend(header.replace(table).map(|title| heading(title.top)));
            } else if fits || index >= model {
                first = line;
                break;
            } else {
                notes.push(heading(line));
            }
        }
        Ok(header.unwrap_or_else(|| Self {
            width,
            ..Self::new(first, all.at(first.offset), separator, Vec::new())
        }))
    }

    /// Whether these fields, none of which occurs below, put text above a column of numbers. Above
    /// an index, as pandas writes it, the first field is empty and the others may be anything.
    fn has_header(&self, fields: &[&[u8]]) -> bool {
        let has_empty_corner = fields.len() > 2
            && fields[0].is_empty()
            && !fields[1].is_empty()
            && self.values(0).next().is_some();
        let occurs =
            |field: &&[u8]| !field.is_empty() && self.sample.iter().any(|row| row.contains(field));
        let is_value = |field: &&[u8]| is_number(field) || field.starts_with(b"{") || occurs(field);
        has_empty_corner
            || !fields.iter().take(SAMPLE_COLUMNS).any(is_value)
                && (0..fields.len()).any(|column| self.is_numeric(column))
    }

    /// Takes the names from a comment above the rows, such as `# id,source,target`.
    fn adopt_commented_header(&mut self, all: Lines<'a>, is_header: IsHeader<'_>) {
        for line in all.until(&self.rows).with_comments(b"") {
            if !all.is_comment(&line) {
                continue;
            }
            // A label may come first, as in `# Columns: src dst`.
            let text = line
                .text
                .rsplit(|&byte| byte == b':')
                .next()
                .unwrap_or_default();
            let marks = text.iter().take_while(|byte| b"#%".contains(byte)).count();
            for separator in [self.separator, b'\t', b',', BLANKS] {
                let fields = fields_of(text[marks..].trim_ascii(), separator);
                let names = ColumnName::all(&fields);
                let is_prose = separator == BLANKS && column_names::is_prose(&names);
                let is_known = is_header(&names) != HeaderEvidence::Absent
                    || column_names::has_known_role(&names);
                if names.len() == self.width
                    && is_known
                    && !is_prose
                    && !fields.iter().any(|field| is_number(field))
                {
                    (self.top, self.names) = (line, names);
                    break;
                }
            }
        }
    }
}

fn heading(line: Line<'_>) -> Diagnostic {
    line.error(format!("taken as a heading: {}", quoted(line.text)))
}

fn below<'a>(all: Lines<'a>, line: Line<'a>) -> Lines<'a> {
    let mut lines = all.at(line.offset);
    lines.next_raw();
    lines
}

fn starts_with_number(line: Line<'_>) -> bool {
    let fields = fields_of(line.text, separator_of(line));
    filled(&fields) > 1 && number::real(fields[0]).is_ok()
}
