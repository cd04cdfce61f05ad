//! Parses the rows of a table as arcs: in parallel between numbered nodes, or else between names.

use crate::formats::common::arc_columns::{ArcColumns, DirectionColumn, WeightColumn};
use crate::formats::common::chunks::{self, RowParser};
use crate::formats::common::column_names;
use crate::formats::common::names::{self, Interner};
use crate::formats::common::numbering::{self, RawArcs};
use crate::formats::common::{
    ArcSyntax, DecimalMarks, DelimitedTable, Diagnostic, Line, Lines, Parsed, ReadContext,
    RowError, SPREADSHEET_ERRORS, TableRow, WeightField, is_number, number, quoted,
};
use crate::space::graph::{ArcList, Ids, NameIndex};
use crate::space::{Direction, Graph};

/// What programs write for a value that is missing, in lower case.
const MISSING: [&str; 9] = ["na", "n/a", "<na>", "nan", "null", "none", "\\n", "-", "?"];

/// A table, and what its columns mean.
pub(super) struct EdgeTable<'a> {
    pub(super) table: DelimitedTable<'a>,
    pub(super) columns: ArcColumns,
    /// What is added to each head's id, which keeps the two sets of a bipartite graph apart.
    pub(super) head_offset: u64,
}

/// Why rows could not be read as arcs between numbered nodes.
enum Interruption {
    /// A node is no whole number, so all are names.
    Name,
    Row(RowError),
}

impl From<Diagnostic> for Interruption {
    fn from(error: Diagnostic) -> Self {
        Self::Row(RowError::Invalid(error))
    }
}

/// Parses a table's rows as arcs between numbered nodes.
struct NumberedRows<'a> {
    edges: &'a EdgeTable<'a>,
    direction: Direction,
}

impl RowParser for NumberedRows<'_> {
    type Part = (RawArcs, DecimalMarks);
    type Error = Interruption;

    fn row_bytes(&self) -> u64 {
        let may_be_two_arcs = !matches!(self.edges.columns.direction, DirectionColumn::Absent);
        ArcList::pair_bytes(self.direction) << u32::from(may_be_two_arcs)
    }

    fn new_part(&self, rows: usize) -> Self::Part {
        let arcs = RawArcs::new(ArcList::new(rows, self.direction));
        (arcs, DecimalMarks::default())
    }

    fn parse(
        &self,
        (arcs, marks): &mut Self::Part,
        mut lines: Lines<'_>,
    ) -> Result<(), Interruption> {
        let (edges, mut row) = (self.edges, TableRow::default());
        let (syntax, separator) = (edges.fast_syntax(), edges.table.separator);
        loop {
            if let Some(syntax) = syntax {
                while let Some(arc) =
                    syntax.parse_fast(&mut lines, separator, |row| marks.fast_weight(row))
                {
                    arcs.push(arc);
                }
            }
            let has_row = edges.table.next(&mut lines, &mut row);
            if !has_row.map_err(Interruption::Row)? {
                return Ok(());
            }
            let [Ok(tail), Ok(head)] = edges.ends(&row)?.map(number::whole) else {
                return Err(Interruption::Name);
            };
            let weights = edges.columns.weights(&row, marks)?;
            arcs.push_both([tail, head + edges.head_offset], weights, self.direction);
        }
    }
}

impl<'a> EdgeTable<'a> {
    /// Whether the rows start with tail and head, and no header line stands above them.
    pub(super) fn is_positional(&self) -> bool {
        self.columns.ends == [0, 1]
            && (self.table.names.is_empty() || self.table.has_commented_header())
    }

    /// Consumes the first row if it is two whole numbers. `3,2,` is an arc without its weight.
    pub(super) fn take_pair(&self, lines: &mut Lines<'a>) -> Option<(Line<'a>, [u64; 2])> {
        let (mut below, mut row) = (*lines, TableRow::default());
        self.table.next(&mut below, &mut row).ok()?;
        let pair = [
            number::whole(row.get(0)).ok()?,
            number::whole(row.get(1)).ok()?,
        ];
        (row.fields.len() == 2 || self.table.width == 2).then(|| {
            *lines = below;
            (row.line, pair)
        })
    }

    pub(super) fn greatest_tail(&self) -> Parsed<u64> {
        let (mut lines, mut row, mut greatest) = (self.table.rows, TableRow::default(), 0);
        while self.table.next(&mut lines, &mut row)? {
            let id = |column| {
                let id = number::whole(row.get(column))
                    .ok()
                    .filter(|id| (1..1 << 63).contains(id));
                id.ok_or_else(|| {
                    row.line
                        .unexpected("two ids from 1, as in KONECT's bipartite graphs")
                })
            };
            let [tail, _] = [id(self.columns.ends[0])?, id(self.columns.ends[1])?];
            greatest = greatest.max(tail);
        }
        Ok(greatest)
    }

    /// Parses the rows in parallel. It gives `None` if the nodes turn out to be names.
    pub(super) fn parse_numbered(
        &self,
        cx: &mut ReadContext<'_>,
        lines: Lines<'a>,
        notes: &mut Vec<Diagnostic>,
    ) -> Parsed<Option<Vec<RawArcs>>> {
        let parser = NumberedRows {
            edges: self,
            direction: cx.direction,
        };
        let mut parsed = chunks::parse(&parser, lines, cx.source.unread(), &mut cx.pool);
        // If a quoted line break lies across two chunks, the later ones are misaligned.
        if let Err(Interruption::Row(RowError::UnclosedQuote(_))) = parsed {
            cx.source.require_whole()?;
            parsed = parser.parse_as_one(lines).map(|part| vec![part]);
        }
        let (parts, marks): (_, Vec<_>) = match parsed {
            Ok(parts) => parts.into_iter().unzip(),
            Err(Interruption::Name) => return Ok(None),
            Err(Interruption::Row(error)) => return Err(error.into()),
        };
        let marks = (marks.into_iter()).fold(DecimalMarks::default(), DecimalMarks::and);
        if let Some(note) = marks.check(self.table.separator)? {
            // An offset in a block gives no line number.
            cx.source.require_whole()?;
            notes.push(note);
        }
        Ok(Some(parts))
    }

    /// The syntax for the fast path, if the rows are nothing but tail, head and perhaps weight.
    fn fast_syntax(&self) -> Option<ArcSyntax> {
        let weight = match (&self.columns.weight, self.table.width) {
            (WeightColumn::Unit, 2) => WeightField::Absent,
            (WeightColumn::Unit, 3) => WeightField::Ignored,
            (WeightColumn::Column(2), 3) if self.columns.ignores_weights => WeightField::Ignored,
            (WeightColumn::Column(2), 3) => WeightField::Used,
            _ => return None,
        };
        let is_plain =
            matches!(self.columns.direction, DirectionColumn::Absent) && self.head_offset == 0;
        (is_plain && self.columns.ends == [0, 1]).then(|| ArcSyntax::new(None, weight))
    }

    fn ends<'r>(&self, row: &TableRow<'r>) -> Parsed<[&'r [u8]; 2]> {
        let ends = self.columns.ends.map(|column| row.get(column));
        for (what, text) in ["the tail", "the head"].into_iter().zip(ends) {
            if text.is_empty() {
                return Err(row.line.error(format!("{what} is missing")));
            } else if text[0] == b'#' && SPREADSHEET_ERRORS.contains(&text) {
                return Err(row
                    .line
                    .error(format!("{what} is a spreadsheet's error, {}", quoted(text))));
            }
        }
        Ok(ends)
    }

    /// Parses rows whose nodes are names, on one thread. Returns the graph and the number of rows.
    pub(super) fn parse_named(
        &self,
        cx: &mut ReadContext<'_>,
        mut lines: Lines<'a>,
        notes: &mut Vec<Diagnostic>,
    ) -> Parsed<(Graph, u64)> {
        let mut list = ArcList::new(chunks::most_rows(lines), cx.direction);
        let (mut marks, mut row) = (DecimalMarks::default(), TableRow::default());
        let (mut interner, mut rows, mut legacy) = (Interner::default(), 0, None);
        while self.table.next(&mut lines, &mut row)? {
            let fields = self.ends(&row)?;
            if legacy.is_none() && fields.iter().any(|field| str::from_utf8(field).is_err()) {
                legacy = Some(
                    row.line
                        .error("a name is not UTF-8, and is read as Windows-1252"),
                );
            }
            let mut node = |field| interner.intern(names::of_field(field), row.line.offset);
            let ends = [node(fields[0])?, node(fields[1])?];
            let weights = self.columns.weights(&row, &mut marks)?;
            numbering::push_open(&mut list, ends, weights, cx.direction);
            rows += 1;
        }
        notes.extend(self.check_names(&interner, cx.columns.is_some())?);
        notes.extend(marks.check(self.table.separator)?.into_iter().chain(legacy));
        notes.extend(self.check_first_row());
        let (sorted, nodes) = names::sorted(interner.names.iter().map(|(name, _)| &**name));
        list.rename(|index| nodes[index as usize]);
        let ids = Ids::Consecutive {
            first: 0,
            count: sorted.len(),
        };
        let graph = cx.assemble(ids, vec![list])?;
        Ok((graph.with_names(NameIndex::new(sorted, Vec::new())), rows))
    }

    /// Warns if the first row of a CSV file may be a header, since it shares no node with the next.
    fn check_first_row(&self) -> Option<Diagnostic> {
        let (first, below) = self.table.sample.split_first()?;
        let is_word =
            |field: &&[u8]| !is_number(field) && !below.iter().any(|row| row.contains(field));
        let is_csv = b",;".contains(&self.table.separator) && self.table.names.is_empty();
        (is_csv && !below.is_empty() && first.iter().take(8).all(is_word)).then(|| {
            let cause =
                "this row is taken as an arc; if it is a header, give its names to `--columns`";
            self.table.top.error(cause)
        })
    }

    /// Objects to text among nodes that are mostly numbers, which is likelier damage than a name.
    fn check_names(
        &self,
        interner: &Interner<'_>,
        are_columns_given: bool,
    ) -> Parsed<Option<Diagnostic>> {
        let texts = || {
            interner
                .names
                .iter()
                .filter(|(name, _)| !names::is_integer(name.as_bytes()))
        };
        let is_mostly_numbers = 2 * texts().count() <= interner.names.len();
        let is_unnamed = column_names::ends(&self.table.names).is_none() && !are_columns_given;
        let is_header = |name: &str| self.table.names.iter().any(|column| column.text == name);
        for (name, offset) in texts() {
            let digits = name.replace([',', '.', ' ', '\'', '\u{a0}', '\u{202f}'], "");
            let cause = if is_mostly_numbers
                && MISSING.iter().any(|word| name.eq_ignore_ascii_case(word))
            {
                "a node is missing"
            } else if is_mostly_numbers && is_header(name) {
                "the header is repeated"
            } else if is_unnamed && is_number(name.as_bytes()) {
                "a node must be a whole number or a name; if the nodes are in other columns, give `--columns`"
            } else if is_mostly_numbers
                && !are_columns_given
                && names::is_integer(digits.as_bytes())
            {
                "a node must be a whole number without separators, or a name"
            } else {
                continue;
            };
            return Err(Diagnostic::at(
                *offset,
                format!("found {}: {cause}", quoted(name.as_bytes())),
            ));
        }
        Ok(texts()
            .next()
            .filter(|_| is_mostly_numbers)
            .map(|(name, offset)| {
                let name = quoted(name.as_bytes());
                Diagnostic::at(
                    *offset,
                    format!("most nodes are numbers, but {name} is not, so all are read as names"),
                )
            }))
    }
}
