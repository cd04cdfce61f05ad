//! Finds the shape of a delimited table, whatever its columns mean: its titles, its header, its
//! separator and its rows.

use super::column_names::{self, ColumnName};
use super::error::{Diagnostic, Parsed, quoted};
use super::fields::{BLANKS, UnclosedQuote, is_number, split_row};
use super::number;
use super::text::{Line, Lines};

/// How many lines of titles and column names may stand above the rows.
const MAX_PREAMBLE: usize = 32;
/// How many rows are looked at for evidence about the columns.
const SAMPLE_ROWS: usize = 64;
/// How many names are looked for among the values of those rows.
const SAMPLE_COLUMNS: usize = 8;
/// A semicolon or a tab outranks a comma, which may be a decimal one.
const SEPARATORS: [u8; 5] = [b';', b'\t', b',', b'|', BLANKS];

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

pub(crate) struct DelimitedTable<'a> {
    pub(crate) separator: u8,
    /// The line that names the columns, which may be a comment, or else the first row.
    pub(crate) top: Line<'a>,
    /// Empty if there is no header.
    pub(crate) names: Vec<ColumnName>,
    pub(crate) width: usize,
    pub(crate) rows: Lines<'a>,
    /// The fields of the first rows.
    pub(crate) sample: Vec<Vec<&'a [u8]>>,
}

/// A row and its fields. One is reused for all rows, which saves an allocation for each.
#[derive(Default)]
pub(crate) struct TableRow<'a> {
    pub(crate) line: Line<'a>,
    pub(crate) fields: Vec<&'a [u8]>,
}

impl<'a> TableRow<'a> {
    /// A field that the row lacks is empty.
    pub(crate) fn get(&self, column: usize) -> &'a [u8] {
        self.fields.get(column).copied().unwrap_or_default()
    }
}

/// Why there is no next row.
pub(crate) enum RowError {
    /// In a chunk, the quote may yet be closed in the next chunk.
    UnclosedQuote(Diagnostic),
    Invalid(Diagnostic),
}

impl From<RowError> for Diagnostic {
    fn from(error: RowError) -> Self {
        let (RowError::UnclosedQuote(diagnostic) | RowError::Invalid(diagnostic)) = error;
        diagnostic
    }
}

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

    fn new(top: Line<'a>, rows: Lines<'a>, separator: u8, names: Vec<ColumnName>) -> Self {
        let (width, sample) = (names.len(), Vec::new());
        let mut table = Self {
            separator,
            top,
            names,
            width,
            rows,
            sample,
        };
        let (mut lines, mut row) = (rows, TableRow::default());
        while table.sample.len() < SAMPLE_ROWS
            && matches!(table.next_unchecked(&mut lines, &mut row), Ok(true))
        {
            table.sample.push(row.fields.clone());
        }
        table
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

    /// R's `write.table` quotes its header and its row names, and leaves the latter unnamed.
    fn lacks_name_of_index(&self) -> bool {
        let is_quoted = |line: Line<'_>| line.text.starts_with(b"\"");
        let is_like_r = is_quoted(self.top) && self.rows.peek().is_some_and(is_quoted);
        !self.names.is_empty()
            && self
                .sample
                .iter()
                .all(|row| filled(row) == self.names.len() + 1)
            && (is_like_r || self.counts_rows(0) && self.names[0].key == "v1")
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

    pub(crate) fn has_commented_header(&self) -> bool {
        self.rows.is_comment(&self.top)
    }

    /// The first rows' values in a column, without the empty ones.
    pub(crate) fn values(&self, column: usize) -> impl Iterator<Item = &'a [u8]> + Clone {
        let values = self
            .sample
            .iter()
            .filter_map(move |row| row.get(column).copied());
        values.filter(|value| !value.is_empty())
    }

    /// Whether most of a column's first values are numbers.
    pub(crate) fn is_numeric(&self, column: usize) -> bool {
        let numbers = self.values(column).filter(|value| is_number(value)).count();
        numbers > 0 && 2 * numbers >= self.values(column).count()
    }

    /// Whether a column counts the first rows, from 0 or from 1.
    pub(crate) fn counts_rows(&self, column: usize) -> bool {
        let counts_from = |first| {
            (first..)
                .zip(self.values(column))
                .all(|(row, value)| number::whole(value) == Ok(row))
        };
        counts_from(0) || counts_from(1)
    }

    /// The columns that have a name or a value. A spreadsheet pads a table with others.
    pub(crate) fn used_columns(&self) -> Vec<usize> {
        let is_named = |column: usize| {
            self.names
                .get(column)
                .is_some_and(|name| !name.text.is_empty())
        };
        (0..self.width)
            .filter(|&column| is_named(column) || self.values(column).next().is_some())
            .collect()
    }

    /// A column's name in backquotes, or else its number.
    pub(crate) fn describe(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.text.is_empty()) {
            Some(name) => quoted(name.text.as_bytes()),
            None => format!("column {}", column + 1),
        }
    }

    /// Reads the next row that is not all empty into `row`, and says whether there was one.
    pub(crate) fn next(
        &self,
        lines: &mut Lines<'a>,
        row: &mut TableRow<'a>,
    ) -> Result<bool, RowError> {
        let found = self.next_unchecked(lines, row)?;
        let (columns, width) = (filled(&row.fields), self.width);
        if found && columns > width {
            let cause = format!("this row has {columns} columns, but the first has {width}");
            return Err(RowError::Invalid(row.line.error(cause)));
        }
        Ok(found)
    }

    fn next_unchecked(
        &self,
        lines: &mut Lines<'a>,
        row: &mut TableRow<'a>,
    ) -> Result<bool, RowError> {
        while let Some(line) = lines.next_raw() {
            row.line = line;
            let is_skipped = match lines.is_comment(&line) {
                true => !self.is_row_with_hash(line),
                false => line.text.is_empty() || is_decoration(line.text),
            };
            if is_skipped {
                continue;
            }
            let start = lines.at(line.offset);
            let length = split_row(start.rest(), self.separator, &mut row.fields).map_err(
                |UnclosedQuote| {
                    RowError::UnclosedQuote(line.error("a quote in this row is never closed"))
                },
            )?;
            *lines = start.at(line.offset + length);
            if filled(&row.fields) > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Under a header, a line such as `#7,1,2,4` is a row if it fits the columns. In a column of
    /// nodes, `#1` or `# Ash` is still a row that was commented out.
    fn is_row_with_hash(&self, line: Line<'_>) -> bool {
        let fields = fields_of(line.text, self.separator);
        let (Some([b'#', rest @ ..]), Some(name)) = (fields.first(), self.names.first()) else {
            return false;
        };
        let is_node = column_names::ends(&self.names).is_none_or(|ends| ends.contains(&0))
            && !name.is_index();
        let is_commented_out = rest.first().is_none_or(u8::is_ascii_whitespace) || is_number(rest);
        let has_numbers = |(column, field): (usize, &&[u8])| {
            let is_numeric = self
                .sample
                .first()
                .and_then(|row| row.get(column))
                .is_some_and(|above| is_number(above));
            column == 0 && !is_node || field.is_empty() || is_number(field) || !is_numeric
        };
        let is_header = fields
            .iter()
            .zip(&self.names)
            .skip(1)
            .all(|(field, name)| *field == name.text.as_bytes());
        fields.len() == self.width
            && !(is_commented_out && (is_node || self.separator == BLANKS && !is_number(rest)))
            && !is_header
            && fields.iter().enumerate().all(has_numbers)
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

/// The fields of one line. If a quote is not closed on it, those before that quote.
fn fields_of(text: &[u8], separator: u8) -> Vec<&[u8]> {
    let mut fields = Vec::new();
    let _ = split_row(text, separator, &mut fields);
    fields
}

/// The number of fields up to the last that is not empty.
pub(crate) fn filled(fields: &[&[u8]]) -> usize {
    fields
        .iter()
        .rposition(|field| !field.is_empty())
        .map_or(0, |last| last + 1)
}

/// Whether a line is a rule, as `psql`, MySQL and Markdown draw them, a code fence, or `psql`'s
/// count of rows.
fn is_decoration(text: &[u8]) -> bool {
    match text {
        [b'`', b'`', b'`', ..] => true,
        [b'(', count @ .., b')'] => {
            let digits = count
                .iter()
                .take_while(|byte| byte.is_ascii_digit())
                .count();
            digits > 0 && matches!(&count[digits..], b" rows" | b" row")
        }
        _ => {
            text.iter().all(|byte| b"-=+|: \t".contains(byte))
                && text.windows(2).any(|pair| pair == b"--" || pair == b"==")
        }
    }
}

fn starts_with_number(line: Line<'_>) -> bool {
    let fields = fields_of(line.text, separator_of(line));
    filled(&fields) > 1 && number::real(fields[0]).is_ok()
}

fn separator_of(line: Line<'_>) -> u8 {
    // What stands in quotes, in brackets or in a comment separates nothing.
    let (mut depth, mut in_quotes) = (0u32, false);
    let mut visible = Vec::new();
    for &byte in line.text {
        match byte {
            b'"' => in_quotes = !in_quotes,
            _ if in_quotes => {}
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            b'#' if visible.last().is_some_and(u8::is_ascii_whitespace) => break,
            _ if depth == 0 => visible.push(byte),
            _ => {}
        }
    }
    let words = fields_of(&visible, BLANKS);
    let has_decimal_comma = matches!(&words[..], [_, _, weight] if is_number(weight)
        && memchr::memchr(b',', &visible).is_some_and(|comma| comma >= visible.trim_ascii_end().len() - weight.len()));
    let has = |byte: u8| visible.contains(&byte);
    match SEPARATORS.into_iter().find(|&separator| has(separator)) {
        Some(b';') if has(b'\t') && !visible.windows(2).any(|pair| pair == b";\t") => b'\t',
        // Tables of numbers mix tabs and blanks, but between tabs a name may hold a blank.
        Some(b'\t') if words.iter().all(|word| is_number(word)) && !has(b',') => BLANKS,
        Some(b'\t') if visible.windows(2).any(|pair| pair == b",\t") => b',',
        Some(b',') if has_decimal_comma => BLANKS,
        found => found.unwrap_or(BLANKS),
    }
}
