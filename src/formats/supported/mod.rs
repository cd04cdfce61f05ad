//! The formats, one a file. Each file declares a `SPEC`, which the list below turns into a variant
//! of [`Format`].

pub(super) mod boards;
pub(super) mod cost_grid;
mod counted_edge_list;
pub(super) mod dimacs;
pub(super) mod edge_list;
mod fazio;
mod gml;
mod graphml;
mod ippolito;
pub(super) mod ippolito_binary;
mod licata;
mod matrix_market;
pub(super) mod maze;
mod metis;
mod moving_ai;
mod netpbm;
mod pajek;
mod png;
pub(super) mod scenario;

use super::common::FormatSpec;
use crate::named::{self, UnknownName};

macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident = $file:ident,)+) => {
        /// A file format. Each may also be gzipped.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format { $($(#[$doc])* $variant,)+ }

        impl Format {
            /// Every choice.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            pub(super) const fn spec(self) -> &'static FormatSpec {
                match self { $(Self::$variant => &$file::SPEC,)+ }
            }
        }
    };
}

formats! {
    /// A Moving AI map, `.map`.
    Map = moving_ai,
    /// A Moving AI scenario, `.scen`. The map that it names is read too.
    Scenario = scenario,
    /// The square grid of Fazio and others, with a start and an end.
    Fazio = fazio,
    /// A DIMACS shortest-path graph, `.gr`. A `.co` file beside it gives the coordinates.
    Dimacs = dimacs,
    /// A row for each arc, with or without a weight: SNAP, `.el`, `.wel`, CSV.
    EdgeList = edge_list,
    /// An edge list whose first row is the number of nodes and the number of arcs.
    CountedEdgeList = counted_edge_list,
    /// A square sparse matrix, `.mtx`.
    MatrixMarket = matrix_market,
    /// A METIS graph, `.graph`, or GAP's dialect of it.
    Metis = metis,
    /// The graph format of Licata and others.
    Licata = licata,
    /// The text format of Ippolito and others.
    Ippolito = ippolito,
    /// The binary format of Ippolito and others.
    IppolitoBinary = ippolito_binary,
    /// GraphML, as OSMnx, networkx and Gephi write it. It needs the feature `graphml`.
    GraphMl = graphml,
    /// The Graph Modelling Language, `.gml`.
    Gml = gml,
    /// A Pajek network, `.net`.
    Pajek = pajek,
    /// A grid of digits or numbers, each the cost of entering its cell.
    CostGrid = cost_grid,
    /// A maze drawn in text, with `#` for a wall.
    Maze = maze,
    /// A PNG image, whose light pixels are open. It needs the feature `png`.
    Png = png,
    /// A PGM, PBM or PPM image, whose light pixels are open.
    Pgm = netpbm,
    /// Sliding-tile boards, one a line.
    Boards = boards,
}

impl Format {
    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        self.spec().name
    }

    /// Whether [`write()`](super::write()) takes this format.
    pub fn is_writable(self) -> bool {
        self.spec().write.is_some()
    }

    pub(super) fn of_extension(extension: &str) -> Option<Self> {
        (Self::ALL.iter().copied()).find(|format| format.spec().extensions.contains(&extension))
    }
}

impl std::fmt::Display for Format {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

impl std::str::FromStr for Format {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        named::find("format", Self::ALL, name)
    }
}
