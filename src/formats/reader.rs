//! What the readers of all formats share while they read one file.

use std::fmt::Display;

use super::edge_list::{self, FirstRow};
use super::error::{Fault, FileError, Parsed, Warning};
use super::source::Source;
use super::text::Line;
use super::{Format, Input, ReadOptions};
use super::{dimacs, fazio, ippolito, licata, matrix_market, metis, moving_ai, scenario};
use crate::space::graph::{ArcList, Crew, Ids};
use crate::space::{Direction, Graph};

/// Nodes without arcs take memory but no room in a file. A header may claim this many, and one
/// more for each byte.
pub(super) const FREE_NODES: u64 = 1 << 22;
/// A longer file was written by a program, and programs end their last line.
const LONGEST_TYPED: usize = 1 << 12;

pub(super) struct Reader<'a> {
    pub(super) source: &'a Source,
    pub(super) options: &'a ReadOptions,
    pub(super) crew: Crew,
    pub(super) warnings: Vec<Warning>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(source: &'a Source, options: &'a ReadOptions, crew: Crew) -> Self {
        Self {
            source,
            options,
            crew,
            warnings: Vec::new(),
        }
    }

    pub(super) fn read(&mut self, format: Format) -> Result<Input, FileError> {
        let source = self.source;
        let parsed = match format {
            Format::Scenario => return scenario::read(self).map(Input::Scenario),
            Format::Map => moving_ai::read(source.lines()).map(|grid| Input::Grid {
                grid,
                endpoints: None,
            }),
            Format::Fazio => fazio::read(source.lines()),
            Format::Dimacs => dimacs::read(self).map(Input::Graph),
            Format::EdgeList => edge_list::read(self, FirstRow::Unknown).map(Input::Graph),
            Format::CountedEdgeList => edge_list::read(self, FirstRow::Counts).map(Input::Graph),
            Format::MatrixMarket => matrix_market::read(self).map(Input::Graph),
            Format::Metis => metis::read(self).map(Input::Graph),
            Format::Licata => licata::read(self).map(Input::Graph),
            Format::Ippolito => ippolito::read_text(self).map(Input::Graph),
            Format::IppolitoBinary => ippolito::read_binary(self).map(Input::Graph),
        };
        parsed.map_err(|fault| source.error(fault))
    }

    /// Adds what does not come from the file itself.
    pub(super) fn finish(&mut self, mut graph: Graph, format: Format) -> Result<Graph, FileError> {
        let lines = self.source.lines();
        let text = lines.rest();
        let ends_in_digit = text.last().is_some_and(u8::is_ascii_digit);
        if ends_in_digit && text.len() > LONGEST_TYPED && !self.source.is_binary() {
            self.warn(lines.fault_at_end("the last line has no end: is the file cut short?"));
        }
        let beside = || match format {
            Format::Dimacs => dimacs::coordinates_beside(&self.source.path),
            _ => None,
        };
        if let Some(path) = self.options.coords.clone().or_else(beside) {
            let source = Source::open_by(&path, &mut self.crew)?;
            graph = dimacs::add_coordinates(graph, source.lines(), &mut self.crew)
                .map_err(|fault| source.error(fault))?;
        }
        if self.options.reversed {
            let checked = self.crew.check_memory(graph.reversal().peak());
            checked.map_err(|shortage| self.source.error(shortage.into()))?;
            graph.backward_by(&mut self.crew);
        }
        Ok(graph)
    }

    pub(super) fn warn(&mut self, fault: Fault) {
        self.warnings.push(self.source.warning(fault));
    }

    pub(super) fn warn_of_file(&mut self, cause: impl Display) {
        self.warnings.push(Warning::new(&self.source.path, cause));
    }

    /// How to take a row that the format calls directed.
    pub(super) fn direction(&self) -> Direction {
        if self.options.undirected {
            Direction::Undirected
        } else {
            Direction::Directed
        }
    }

    /// Checks a header's counts before anything is allocated for them.
    pub(super) fn check_header(&self, header: &Line<'_>, nodes: u64, arcs: u64) -> Parsed<usize> {
        Graph::check_size(nodes, arcs).map_err(|error| header.fault(error))?;
        let bytes = self.source.bytes().len() as u64;
        if nodes > FREE_NODES + bytes {
            return Err(header.fault(format!(
                "the header says {nodes} nodes, far more than a file of {bytes} bytes can mention"
            )));
        }
        Ok(nodes as usize)
    }

    pub(super) fn assemble(
        &mut self,
        ids: Ids,
        direction: Direction,
        lists: Vec<ArcList>,
    ) -> Parsed<Graph> {
        self.crew
            .check_memory(Graph::assembly_bytes(ids.len(), &lists))?;
        let (graph, resolution) =
            Graph::assemble(ids, direction, lists, &mut self.crew).map_err(Fault::of_file)?;
        if resolution.rounds {
            let places = resolution.places;
            self.warn_of_file(format!(
                "weights are rounded to {places} decimal places, so that sums stay exact"
            ));
        }
        Ok(graph)
    }
}
