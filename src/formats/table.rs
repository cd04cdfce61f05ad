//! The rows of an edge list as a table: its separator, its columns and its cells.

use super::error::{Fault, Parsed, quoted};
use super::number;
use super::rows::{ArcRow, ArcSyntax};
use super::text::{Line, Lines};
use crate::space::graph::Decimal;

/// How many lines of titles and column names may stand above the rows.
const MAX_PREAMBLE: usize = 32;
/// Stands for any run of blanks and tabs.
const BLANKS: u8 = b' ';
/// A semicolon or a tab outranks a comma, which may be a decimal one.
const SEPARATORS: [u8; 5] = [b';', b'\t', b',', b'|', BLANKS];

const TAILS: &str = "source src from tail start origin u node1 id1 sourceid fromid fromnode \
                     fromnodeid sourcenode startnode";
const HEADS: &str = "target dst dest destination to head end v node2 id2 targetid toid tonode \
                     tonodeid targetnode endnode";
/// The earlier name wins.
const WEIGHTS: &str = "weight w cost length distance dist";

/// Where a row has its tail, head and weight.
#[derive(Clone, Copy)]
pub(super) struct Table {
    separator: u8,
    tail: usize,
    head: usize,
    pub(super) weight: Option<usize>,
    columns: usize,
    /// Whether a line of column names said so.
    pub(super) is_named: bool,
}

impl Table {
    /// Passes any titles and column names, noting what is ignored.
    pub(super) fn find(lines: &mut Lines<'_>, notes: &mut Vec<Fault>) -> Parsed<Self> {
        let mut preamble = Vec::new();
        while preamble.len() < MAX_PREAMBLE {
            let before = *lines;
            let Some(line) = lines.next() else { break };
            let named = SEPARATORS.map(|separator| Self::named(&before, line, separator, notes));
            if let Some(table) = named.into_iter().flatten().next() {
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
            None => lines.fault_at_end("the file holds no arcs"),
        })
    }

    fn separator_of(line: Line<'_>) -> u8 {
        let before_comment = line.text.split(|&byte| byte == b'#').next();
        let text = before_comment.unwrap_or_default();
        let found = SEPARATORS.into_iter().find(|byte| text.contains(byte));
        found.filter(|&byte| byte != b'\t').unwrap_or(BLANKS)
    }

    fn starts_with_number(lines: &Lines<'_>, line: Line<'_>) -> bool {
        let first = Cells::new(lines, line, Self::separator_of(line)).next();
        first.is_some_and(|cell| number::real(cell).is_ok())
    }

    /// The table under this line, if it names a tail and a head.
    fn named(lines: &Lines<'_>, line: Line<'_>, gap: u8, notes: &mut Vec<Fault>) -> Option<Self> {
        let names: Vec<&[u8]> = Cells::new(lines, line, gap).collect();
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
        let is_row = |row| Cells::new(lines, row, gap).count() == names.len();
        if gap == BLANKS && (line.text.contains(&b'\t') || !below.is_some_and(is_row)) {
            return None;
        }
        let mut others: Vec<usize> = (0..names.len()).collect();
        let mut weight = column(WEIGHTS);
        others.retain(|&at| ![Some(tail), Some(head), weight].contains(&Some(at)));
        others.retain(|&at| !names[at].is_empty());
        let is_number = |at| {
            let cell = below.and_then(|row| Cells::new(lines, row, gap).nth(at));
            cell.is_some_and(|cell| cell.first().is_some_and(u8::is_ascii_digit))
        };
        if weight.is_none() && (tail, head) == (0, 1) && others == [2] && is_number(2) {
            weight = others.pop();
            notes.push(line.fault(format!(
                "column {} is taken as the weight",
                quoted(names[2])
            )));
        }
        if !others.is_empty() {
            let ignored: Vec<String> = others.iter().map(|&at| quoted(names[at])).collect();
            let unit = weight.map_or("; none is named `weight`, so each arc costs 1", |_| "");
            notes.push(line.fault(format!("columns ignored: {}{unit}", ignored.join(", "))));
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

    /// Takes the columns in their order.
    fn unnamed(
        lines: &Lines<'_>,
        first: Line<'_>,
        preamble: &[Line<'_>],
        notes: &mut Vec<Fault>,
    ) -> Parsed<Self> {
        let separator = Self::separator_of(first);
        let cells = |line| Cells::new(lines, line, separator);
        for &line in preamble {
            let is_number = |cell| number::real(cell).is_ok();
            if cells(line).count() == cells(first).count() && cells(line).skip(1).all(is_number) {
                return Err(line.unexpected("a row that starts with a whole number"));
            }
            notes.push(line.fault(format!("taken as a heading: {}", quoted(line.text))));
        }
        let filled = |line| cells(line).filter(|cell| !cell.is_empty()).count();
        // The first of several rows may hold the counts.
        let columns = match (filled(first), lines.clone().nth(1).map(filled)) {
            (2, Some(3)) | (3, _) => 3,
            (0..=2, _) => 2,
            (columns, _) => {
                return Err(first.fault(format!(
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
    pub(super) fn pairs(self) -> Self {
        Self {
            weight: None,
            columns: 2,
            ..self
        }
    }

    /// The next row, if there is one.
    #[inline(always)]
    pub(super) fn next(&self, lines: &mut Lines<'_>, marks: &mut Marks) -> Parsed<Option<ArcRow>> {
        let syntax = ArcSyntax {
            tag: None,
            weighted: self.weight.is_some(),
        };
        let in_order = (self.tail, self.head) == (0, 1);
        if in_order
            && self.columns == 2 + usize::from(syntax.weighted)
            && let Some(row) = syntax.plain(lines, self.separator)
        {
            return Ok(Some(row));
        }
        self.next_in_general(lines, marks)
    }

    #[inline(never)]
    fn next_in_general(&self, lines: &mut Lines<'_>, marks: &mut Marks) -> Parsed<Option<ArcRow>> {
        while let Some(line) = lines.next() {
            let (mut tail, mut head, mut weight): (&[u8], &[u8], &[u8]) = Default::default();
            let mut filled = 0;
            for (column, cell) in Cells::new(lines, line, self.separator).enumerate() {
                match column {
                    _ if cell.is_empty() => continue,
                    _ if column == self.tail => tail = cell,
                    _ if column == self.head => head = cell,
                    _ if Some(column) == self.weight => weight = cell,
                    _ => {}
                }
                filled = column + 1;
            }
            if filled > self.columns {
                let columns = self.columns;
                return Err(line.fault(format!(
                    "this row has {filled} columns, but the first has {columns}"
                )));
            } else if filled > 0 {
                let tail = cell(line, "the tail", tail, number::whole)?;
                let head = cell(line, "the head", head, number::whole)?;
                let weight = self.weight.map(|_| marks.weight(line, weight));
                return Ok(Some((tail, head, weight.unwrap_or(Ok(Decimal::ONE))?)));
            }
        }
        Ok(None)
    }
}

fn cell<T>(
    line: Line<'_>,
    what: &str,
    text: &[u8],
    parse: impl Fn(&[u8]) -> number::Result<T>,
) -> Parsed<T> {
    parse(text).map_err(|flaw| match text {
        [] => line.fault(format!("{what} is missing")),
        _ => line.fault(flaw.describe(what, text)),
    })
}

/// The offsets of the first rows whose weights show how the file marks a fraction.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    point: Option<usize>,
    /// As in `2,5`.
    decimal_comma: Option<usize>,
    /// As in `2,500`.
    doubtful_comma: Option<usize>,
}

impl Marks {
    fn weight(&mut self, line: Line<'_>, text: &[u8]) -> Parsed<Decimal> {
        let comma = text.iter().position(|&byte| byte == b',');
        if text.contains(&b'.') {
            self.point.get_or_insert(line.offset);
        } else if let Some(comma) = comma {
            let groups_digits = (1..=3).contains(&comma) && text.len() == comma + 4;
            let first = if groups_digits && text[0] != b'0' {
                &mut self.doubtful_comma
            } else {
                &mut self.decimal_comma
            };
            first.get_or_insert(line.offset);
            return cell(line, "the weight", text, |text| {
                number::weight(&[&text[..comma], b".", &text[comma + 1..]].concat())
            });
        }
        cell(line, "the weight", text, number::weight)
    }

    /// Adds those of a later part of the file.
    pub(super) fn and(self, later: Self) -> Self {
        Self {
            point: self.point.or(later.point),
            decimal_comma: self.decimal_comma.or(later.decimal_comma),
            doubtful_comma: self.doubtful_comma.or(later.doubtful_comma),
        }
    }

    /// Checks that the whole file leaves no doubt.
    pub(super) fn check(self) -> Parsed<()> {
        let (offset, doubt) = match (self.point, self.decimal_comma, self.doubtful_comma) {
            (Some(point), Some(comma), _) => (
                point.max(comma),
                "some weights hold a point and some a comma, so one of them may group thousands",
            ),
            (_, None, Some(comma)) => (
                comma,
                "the comma in this weight may group thousands or start a fraction",
            ),
            _ => return Ok(()),
        };
        let cause = format!("{doubt}: write weights as `1234.5`");
        Err(Fault::at(offset, cause))
    }
}

/// The cells of a row, without their quotes and outer blanks.
struct Cells<'a> {
    rest: Option<&'a [u8]>,
    separator: u8,
}

impl<'a> Cells<'a> {
    fn new(lines: &Lines<'a>, line: Line<'a>, separator: u8) -> Self {
        // A tab at the start ends an empty cell.
        let text = match separator {
            b'\t' => lines.with_indent(line),
            _ => line.text,
        };
        Self {
            rest: Some(text),
            separator,
        }
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let mut text = self.rest?;
        let by_blanks = self.separator == BLANKS;
        if by_blanks {
            text = text.trim_ascii_start();
            text.first().filter(|&&first| first != b'#')?;
        }
        let mut in_quotes = false;
        let end = text.iter().position(|&byte| {
            in_quotes ^= byte == b'"';
            !in_quotes && (byte == self.separator || by_blanks && byte.is_ascii_whitespace())
        });
        self.rest = end.map(|end| &text[end + 1..]);
        Some(match text[..end.unwrap_or(text.len())].trim_ascii() {
            [b'"', inside @ .., b'"'] => inside.trim_ascii(),
            cell => cell,
        })
    }
}
