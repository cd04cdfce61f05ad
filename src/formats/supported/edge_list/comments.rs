//! What the comments of SNAP and KONECT say about the rows below them.

use crate::formats::common::{Columns, DelimitedTable, Diagnostic, Line, Lines, Parsed};
use crate::space::Direction;

/// Whether the file starts with KONECT's comment, as in `% sym unweighted`.
pub(crate) fn is_konect(lines: Lines<'_>) -> bool {
    let first = lines.with_comments(b"").peek().unwrap_or_default();
    ["sym", "asym", "bip"]
        .into_iter()
        .any(|kind| is_of_kind(first, kind))
}

fn is_of_kind(mut line: Line<'_>, kind: &str) -> bool {
    line.eat(&["%", kind]) || line.eat(&[&format!("%{kind}")])
}

#[derive(Default)]
pub(super) struct Comments<'a> {
    /// The number of rows.
    pub(super) rows: Option<(Line<'a>, u64)>,
    /// KONECT's first line.
    pub(super) konect: Option<Line<'a>>,
    pub(super) bipartite: Option<Line<'a>>,
    /// The number of nodes in the first set of a bipartite graph.
    pub(super) first_set: u64,
}

impl<'a> Comments<'a> {
    pub(super) fn read(
        all: Lines<'a>,
        table: &DelimitedTable<'a>,
        direction: Direction,
        notes: &mut Vec<Diagnostic>,
    ) -> Self {
        let first_row = all.at(table
            .rows
            .peek()
            .map_or(table.rows.offset(), |row| row.offset));
        let preamble = all.until(&first_row).with_comments(b"");
        let konect = preamble.peek().filter(|_| is_konect(all));
        let bipartite = konect.filter(|&line| is_of_kind(line, "bip"));
        let mut comments = Self {
            konect,
            bipartite,
            ..Self::default()
        };
        for (index, mut line) in preamble.enumerate() {
            if line.eat(&["#", "nodes:"]) && line.next().is_some() && line.eat(&["edges:"]) {
                comments.rows = line.whole("").ok().map(|rows| (line, rows));
            } else if konect.is_some() && index == 1 && line.eat(&["%"]) {
                comments.rows = line.whole("").ok().map(|rows| (line, rows));
                comments.first_set = line.whole("").unwrap_or(0).min(1 << 62);
            } else if direction == Direction::Directed
                && (line.eat(&["#", "undirected"])
                    || is_of_kind(line, "sym")
                    || is_of_kind(line, "bip"))
            {
                notes.push(line.error(
                    "the file calls itself undirected, but each row is one arc without `--undirected`",
                ));
            }
        }
        comments
    }

    /// KONECT's rows are tail, head, weight and time. In a signed graph the third is no weight.
    pub(super) fn konect_columns(&self, table: &DelimitedTable<'_>) -> Option<Columns> {
        let kind = self
            .konect
            .filter(|_| table.width > 2)?
            .skip_while(|word| *word == b"%")
            .nth(1)?
            .to_ascii_lowercase();
        let is_signed = [&b"signed"[..], b"multisigned", b"dynamic"].contains(&&kind[..]);
        match (is_signed, table.width) {
            (true, _) => "1,2".parse().ok(),
            (false, 4) => "1,2,3".parse().ok(),
            (false, _) => None,
        }
    }

    pub(super) fn check_rows(
        &self,
        lines: Lines<'_>,
        found: u64,
        notes: &mut Vec<Diagnostic>,
    ) -> Parsed<()> {
        match self.rows {
            Some((_, stated)) if found < stated => {
                return lines.check_count(found, stated, "edges");
            }
            // Some of SNAP's files list each edge both ways, and count it once.
            Some((line, stated)) if found > stated && found != 2 * stated => {
                notes.push(line.error(format!(
                    "the header says {stated} edges, but there are {found} rows, and all are read"
                )))
            }
            _ => {}
        }
        Ok(())
    }
}
