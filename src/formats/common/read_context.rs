//! What the readers of all formats share while they read one file.

use super::columns::Columns;
use super::error::{Diagnostic, Parsed, Warning};
use super::rows::ArcSyntax;
use super::source::SourceFile;
use super::text::{Line, Lines, WeightField};
use crate::space::graph::{ArcList, Ids, JobPool};
use crate::space::{Direction, Graph};

/// A header may claim this many nodes, plus one for each byte of the file. Nodes without arcs take
/// memory but no room in the file, so without a limit a tiny file could exhaust the memory.
pub(crate) const MAX_UNMENTIONED_NODES: u64 = 1 << 22;

pub(crate) struct ReadContext<'a> {
    pub(crate) source: &'a SourceFile,
    /// Whether a row is one arc or two. It starts as the options ask, and a file that declares
    /// itself undirected changes it.
    pub(crate) direction: Direction,
    pub(crate) ignores_weights: bool,
    pub(crate) columns: Option<&'a Columns>,
    pub(crate) pool: JobPool,
    pub(crate) log: ReadLog,
}

/// What a reader has to say about how it took a file.
#[derive(Default)]
pub(crate) struct ReadLog {
    pub(crate) warnings: Vec<Warning>,
    /// The column or attribute that gave the weights.
    pub(crate) weights: Option<String>,
    /// The column or attribute that gave each arc its own direction.
    pub(crate) directions: Option<String>,
}

impl<'a> ReadContext<'a> {
    pub(crate) fn new(source: &'a SourceFile, undirected: bool, pool: JobPool) -> Self {
        let direction = match undirected {
            true => Direction::Undirected,
            false => Direction::Directed,
        };
        Self {
            source,
            direction,
            ignores_weights: false,
            pool,
            columns: None,
            log: ReadLog::default(),
        }
    }

    pub(crate) fn warn(&mut self, diagnostic: Diagnostic) {
        self.log.warnings.push(self.source.warning(diagnostic));
    }

    /// How to read the weight of a row that has one, or has none.
    pub(crate) fn weight_field(&self, is_present: bool) -> WeightField {
        match (is_present, self.ignores_weights) {
            (false, _) => WeightField::Absent,
            (true, false) => WeightField::Used,
            (true, true) => WeightField::Ignored,
        }
    }

    /// Checks a header's counts before anything is allocated for them.
    pub(crate) fn check_header(&self, header: &Line<'_>, nodes: u64, arcs: u64) -> Parsed<usize> {
        Graph::check_size(nodes, arcs).map_err(|error| header.error(error.to_string()))?;
        let bytes = self.source.size();
        if nodes > MAX_UNMENTIONED_NODES + bytes {
            return Err(header.error(format!(
                "the header says {nodes} nodes, far more than a file of {bytes} bytes can mention"
            )));
        }
        Ok(nodes as usize)
    }

    /// Builds a graph from rows of arcs. `stated` is the header's count of rows, with its word for
    /// them.
    pub(crate) fn read_arcs(
        &mut self,
        lines: Lines<'_>,
        syntax: ArcSyntax,
        ids: Ids,
        stated: Option<(u64, &str)>,
    ) -> Parsed<Graph> {
        let (lists, found) = syntax.read(self, lines, &ids)?;
        if let Some((stated, what)) = stated {
            lines.check_count(found, stated, what)?;
        }
        self.assemble(ids, lists)
    }

    pub(crate) fn assemble(&mut self, ids: Ids, lists: Vec<ArcList>) -> Parsed<Graph> {
        let bytes = Graph::assembly_bytes(ids.len(), &lists);
        self.pool.check_memory(bytes)?;
        let graph = Graph::assemble(ids, self.direction, lists, &mut self.pool)?;
        if graph.is_rounded() {
            let places = graph.places();
            let cause = format!("weights are rounded to {places} decimal places");
            self.warn(Diagnostic::of_file(cause + ", so that sums stay exact"));
        }
        Ok(graph)
    }
}
