//! Tables of pairs of nodes, such as arcs or queries: their headings, separator and columns.

use super::error::{Diagnostic, Parsed, quoted};
use super::fields::{BLANKS, DecimalMarks, Fields, parse_field};
use super::number;
use super::rows::{ArcRow, ArcSyntax};
use super::text::{Line, Lines};
use crate::space::graph::Decimal;

/// How many lines of titles and column names may stand above the rows.
const MAX_PREAMBLE: usize = 32;
/// A semicolon or a tab outranks a comma, which may be a decimal one.
const SEPARATORS: [u8; 5] = [b';', b'\t', b',', b'|', BLANKS];

const TAILS: &str = "source src from tail start origin u node1 id1 sourceid fromid fromnode \
                     fromnodeid sourcenode startnode";
const HEADS: &str = "target dst dest destination to head end goal v node2 id2 targetid toid tonode \
                     tonodeid targetnode endnode";
/// If several columns have one of these names, the name that is listed first wins.
const WEIGHTS: &str = "weight w cost length distance dist";

/// Where a row has its tail, head and weight.
#[derive(Clone, Copy)]
pub(crate) struct TableSchema {
    pub(crate) separator: u8,
    tail: usize,
    head: usize,
    pub(crate) weight: Option<usize>,
    columns: usize,
    /// Whether the columns were found by their names, rather than by position.
    pub(crate) is_named: bool,
}

impl TableSchema {
    /// Consumes any titles and column names. Whatever is ignored is reported in `notes`.
    pub(crate) fn find(lines: &mut Lines<'_>, notes: &mut Vec<Diagnostic>) -> Parsed<Self> {
        let mut preamble = Vec::new();
        while preamble.len() < MAX_PREAMBLE {
            let before = *lines;
            let Some(line) = lines.next() else { break };
            let named = |&separator| Self::named(&before, line, separator, notes);
            if let Some(table) = SEPARATORS.iter().find_map(named) {
                return Ok(table);
            }
            if Self::starts_with_number(&before, line) {
                *lines = before;
                return Self::unnamed(lines, line, &preamble, notes);
            }
            preamble.push(line);
        }
        Err(match preamble.first() {
            Some(line) => line.unexpected("a row `TAIL HEAD` of whole numbers, here or just below"),
            None => lines.error_at_end("the file holds no rows"),
        })
    }

    fn separator_of(line: Line<'_>) -> u8 {
        let before_comment = line.text.split(|&byte| byte == b'#').next();
        let text = before_comment.unwrap_or_default();
        let found = SEPARATORS.into_iter().find(|byte| text.contains(byte));
        found.filter(|&byte| byte != b'\t').unwrap_or(BLANKS)
    }

    fn starts_with_number(lines: &Lines<'_>, line: Line<'_>) -> bool {
        let first = Fields::new(lines, line, Self::separator_of(line)).next();
        first.is_some_and(|field| number::real(field).is_ok())
    }

    /// The schema that this line declares, if it names a tail and a head column.
    fn named(
        lines: &Lines<'_>,
        line: Line<'_>,
        gap: u8,
        notes: &mut Vec<Diagnostic>,
    ) -> Option<Self> {
        let names: Vec<&[u8]> = Fields::new(lines, line, gap).collect();
        let column = |known: &str| {
            known.split(' ').find_map(|known| {
                names.iter().position(|name| {
                    let unit = name.iter().position(|byte| b"([".contains(byte));
                    let letters = name[..unit.unwrap_or(name.len())].iter();
                    let letters = letters.filter(|byte| byte.is_ascii_alphanumeric());
                    letters.map(u8::to_ascii_lowercase).eq(known.bytes())
                })
            })
        };
        let (tail, head) = (column(TAILS)?, column(HEADS)?);
        // A title may happen to hold `from` and `to`.
        let below = lines.clone().nth(1);
        let is_row = |row| Fields::new(lines, row, gap).count() == names.len();
        if gap == BLANKS && (line.text.contains(&b'\t') || !below.is_some_and(is_row)) {
            return None;
        }
        let mut others: Vec<usize> = (0..names.len()).collect();
        let mut weight = column(WEIGHTS);
        others.retain(|&at| ![Some(tail), Some(head), weight].contains(&Some(at)));
        others.retain(|&at| !names[at].is_empty());
        let is_number = |at| {
            let field = below.and_then(|row| Fields::new(lines, row, gap).nth(at));
            field.is_some_and(|field| field.first().is_some_and(u8::is_ascii_digit))
        };
        if weight.is_none() && (tail, head) == (0, 1) && others == [2] && is_number(2) {
            weight = others.pop();
            let name = quoted(names[2]);
            notes.push(line.error(format!("column {name} is taken as the weight")));
        }
        if !others.is_empty() {
            let ignored: Vec<String> = others.iter().map(|&at| quoted(names[at])).collect();
            let unit = weight.map_or("; none is named `weight`", |_| "");
            notes.push(line.error(format!("columns ignored: {}{unit}", ignored.join(", "))));
        }
        Some(Self {
            separator: gap,
            tail,
            head,
            weight,
            columns: names.len(),
            is_named: true,
        })
    }

    /// The schema of a table without column names: tail, head and perhaps weight.
    fn unnamed(
        lines: &Lines<'_>,
        first: Line<'_>,
        preamble: &[Line<'_>],
        notes: &mut Vec<Diagnostic>,
    ) -> Parsed<Self> {
        let separator = Self::separator_of(first);
        let fields = |line| Fields::new(lines, line, separator);
        for &line in preamble {
            let is_number = |field| number::real(field).is_ok();
            if fields(line).count() == fields(first).count() && fields(line).skip(1).all(is_number)
            {
                return Err(line.unexpected("a row that starts with a whole number"));
            }
            notes.push(line.error(format!("taken as a heading: {}", quoted(line.text))));
        }
        let filled = |line| fields(line).filter(|field| !field.is_empty()).count();
        // The first of several rows may hold the counts.
        let columns = match (filled(first), lines.clone().nth(1).map(filled)) {
            (2, Some(3)) | (3, _) => 3,
            (0..=2, _) => 2,
            (columns, _) => {
                return Err(first.error(format!(
                    "this row has {columns} columns: above more than three, put a line that \
                     names `source`, `target` and `weight`"
                )));
            }
        };
        Ok(Self {
            separator,
            tail: 0,
            head: 1,
            weight: (columns == 3).then_some(2),
            columns,
            is_named: false,
        })
    }

    /// The same table without weights.
    pub(crate) fn pairs(self) -> Self {
        Self {
            weight: None,
            columns: 2,
            ..self
        }
    }

    /// The next row, if there is one.
    #[inline(always)]
    pub(crate) fn next(
        &self,
        lines: &mut Lines<'_>,
        marks: &mut DecimalMarks,
    ) -> Parsed<Option<ArcRow>> {
        let syntax = ArcSyntax::new(None, self.weight.is_some());
        let in_order = (self.tail, self.head) == (0, 1);
        if in_order
            && self.columns == 2 + usize::from(syntax.weighted)
            && let Some(row) =
                syntax.parse_fast(lines, self.separator, |row| marks.fast_weight(row))
        {
            return Ok(Some(row));
        }
        self.next_in_general(lines, marks)
    }

    #[inline(never)]
    fn next_in_general(
        &self,
        lines: &mut Lines<'_>,
        marks: &mut DecimalMarks,
    ) -> Parsed<Option<ArcRow>> {
        let Some(row) = self.next_row(lines)? else {
            return Ok(None);
        };
        let tail = parse_field(row.line, "the tail", row.tail, number::whole)?;
        let head = parse_field(row.line, "the head", row.head, number::whole)?;
        let weight = match self.weight {
            Some(_) => marks.weight(row.line, row.weight)?,
            None => Decimal::ONE,
        };
        Ok(Some((tail, head, weight)))
    }

    /// The next row that is not all empty fields.
    #[inline]
    pub(crate) fn next_row<'a>(&self, lines: &mut Lines<'a>) -> Parsed<Option<TableRow<'a>>> {
        while let Some(line) = lines.next() {
            let mut row = TableRow::default();
            let mut filled = 0;
            for (column, field) in Fields::new(lines, line, self.separator).enumerate() {
                match column {
                    _ if field.is_empty() => continue,
                    _ if column == self.tail => row.tail = field,
                    _ if column == self.head => row.head = field,
                    _ if Some(column) == self.weight => row.weight = field,
                    _ => {}
                }
                filled = column + 1;
            }
            if filled > self.columns {
                let columns = self.columns;
                let cause = format!("this row has {filled} columns, but the first has {columns}");
                return Err(line.error(cause));
            } else if filled > 0 {
                return Ok(Some(TableRow { line, ..row }));
            }
        }
        Ok(None)
    }
}

/// The fields of a row that are used. A field that the row lacks is empty.
#[derive(Default)]
pub(crate) struct TableRow<'a> {
    pub(crate) line: Line<'a>,
    pub(crate) tail: &'a [u8],
    pub(crate) head: &'a [u8],
    pub(crate) weight: &'a [u8],
}
