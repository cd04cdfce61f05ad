//! The module `space`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use starloom::formats::Input;
use starloom::space::generate::{
    Generated, Generator, GeneratorError, long_queries, random_graph_queries, random_grid_queries,
};
use starloom::space::{
    ArcCost, Board, BoardError, Cell, Direction, FnSpace, Geometry, Graph, GraphError, Grid,
    GridError, Moves, NodeId, Space, from_fns,
};
use starloom::traverse::TraversalError;
use starloom::{Distance, SearchError, UnknownName};

use super::{AutoTraits, any, type_of};

fn long_queries_signature() {
    let _: fn(&Grid) -> Vec<(Cell, Cell)> = long_queries;
}

fn random_graph_queries_signature() {
    let _: fn(&Graph, usize, u64) -> Vec<(NodeId, NodeId)> = random_graph_queries;
}

fn random_grid_queries_signature() {
    let _: fn(&Grid, usize, u64) -> Vec<(Cell, Cell)> = random_grid_queries;
}

fn generator_type() {
    let _: fn(&str) -> bool = Generator::is_recipe;
    let _: fn(&Generator, usize) -> Result<Generated, GeneratorError> = Generator::generate;
    implements!(Generator: AutoTraits, Clone, Debug, PartialEq, FromStr<Err = GeneratorError>);
    implements!(Generator: Display);
}

fn generated_type() {
    let _: fn(Grid) -> Generated = Generated::Grid;
    let _: fn(Graph) -> Generated = Generated::Graph;
    implements!(Generated: AutoTraits, Debug);
    implements!(Input: From<Generated>);
}

fn generator_error_type() {
    implements!(GeneratorError: From<GridError>);
    implements!(GeneratorError: From<GraphError>);
    implements!(GeneratorError: AutoTraits, Clone, Debug, PartialEq, Eq, Error, Display);
}

fn arc_costs() {
    implements!(u8: ArcCost<Total = u64>);
    implements!(u16: ArcCost<Total = u64>);
    implements!(u32: ArcCost<Total = u64>);
    implements!(u64: ArcCost<Total = u64>);
    implements!(usize: ArcCost<Total = u64>);
    implements!(i8: ArcCost<Total = u64>);
    implements!(i16: ArcCost<Total = u64>);
    implements!(i32: ArcCost<Total = u64>);
    implements!(i64: ArcCost<Total = u64>);
    implements!(isize: ArcCost<Total = u64>);
    implements!(f32: ArcCost<Total = f64>);
    implements!(f64: ArcCost<Total = f64>);
}

fn fn_space_type<S, N, H, G>() {
    let _: fn(FnSpace<S, N, H, G>) -> FnSpace<S, N, H, G> = <FnSpace<S, N, H, G>>::consistent;
}

fn fn_space_is_send<S, N, H, G>(value: FnSpace<S, N, H, G>) -> impl Send
where
    N: Send,
    H: Send,
    G: Send,
    S: Send,
{
    value
}

fn fn_space_is_sync<S, N, H, G>(value: FnSpace<S, N, H, G>) -> impl Sync
where
    N: Sync,
    H: Sync,
    G: Sync,
    S: Sync,
{
    value
}

fn fn_space_is_unpin<S, N, H, G>(value: FnSpace<S, N, H, G>) -> impl Unpin
where
    N: Unpin,
    H: Unpin,
    G: Unpin,
    S: Unpin,
{
    value
}

fn fn_space_is_unwind_safe<S, N, H, G>(value: FnSpace<S, N, H, G>) -> impl UnwindSafe
where
    N: UnwindSafe,
    H: UnwindSafe,
    G: UnwindSafe,
    S: UnwindSafe,
{
    value
}

fn fn_space_is_ref_unwind_safe<S, N, H, G>(value: FnSpace<S, N, H, G>) -> impl RefUnwindSafe
where
    N: RefUnwindSafe,
    H: RefUnwindSafe,
    G: RefUnwindSafe,
    S: RefUnwindSafe,
{
    value
}

fn fn_space_is_clone<S, N, H, G>(value: FnSpace<S, N, H, G>) -> impl Clone
where
    S: Clone,
    N: Clone,
    H: Clone,
    G: Clone,
{
    value
}

fn fn_space_is_debug<S, N, H, G>(value: FnSpace<S, N, H, G>) -> impl Debug
where
    S: Debug,
    N: Debug,
    H: Debug,
    G: Debug,
{
    value
}

fn fn_space_is_space<S, C, I, N, H, G>(
    value: FnSpace<S, N, H, G>,
) -> impl Space<State = S, Cost = C>
where
    S: Clone + Eq + Hash + Send + Sync + 'static,
    C: ArcCost,
    I: IntoIterator<Item = (S, C)>,
    N: Fn(&S) -> I + Sync,
    H: Fn(&S) -> C + Sync,
    G: Fn(&S) -> bool + Sync,
{
    value
}

fn from_fns_signature<S, C, I, N, H, G, A0>()
where
    I: IntoIterator<Item = (S, C)>,
    N: Fn(&S) -> I,
    H: Fn(&S) -> C,
    G: Fn(&S) -> bool,
    A0: IntoIterator<Item = S>,
{
    let _: fn(A0, N, H, G) -> FnSpace<S, N, H, G> = from_fns::<S, C, I, N, H, G>;
}

fn cell_type(value: Cell) {
    let _: PhantomData<u32> = type_of(&value.x);
    let _: PhantomData<u32> = type_of(&value.y);
    let _: Cell = Cell { x: any(), y: any() };
    implements!(Cell: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord);
    implements!(Cell: Display);
}

const fn cell_new(x: u32, y: u32) -> Cell {
    Cell::new(x, y)
}

fn grid_type() {
    const _: u64 = Grid::MAX_CELLS;
    const _: u32 = Grid::MAX_SIDE;
    const _: u32 = Grid::MAX_WEIGHT;
    let _: fn(Grid, Moves) -> Grid = Grid::with_moves;
    let _: fn(Grid, u32, u64) -> Result<Grid, GridError> = Grid::with_random_weights;
    let _: fn(&Grid) -> u32 = Grid::width;
    let _: fn(&Grid) -> u32 = Grid::height;
    let _: fn(&Grid) -> Moves = Grid::moves;
    let _: fn(&Grid, Cell) -> bool = Grid::is_open;
    let _: fn(&Grid, Cell) -> Vec<(Cell, Distance)> = Grid::neighbours;
    implements!(Grid: AutoTraits, Clone, Debug);
}

fn grid_from_fn<A0>()
where
    A0: FnMut(Cell) -> bool,
{
    let _: fn(u32, u32, Moves, A0) -> Result<Grid, GridError> = Grid::from_fn;
}

fn grid_error_type() {
    let _: fn(u32, u32) -> GridError = GridError::Size;
    let _: fn(u32) -> GridError = GridError::Weight;
    let _: fn(Cell, u32, u32) -> GridError = GridError::Outside;
    let _: fn(Cell) -> GridError = GridError::Wall;
    implements!(GridError: AutoTraits, Clone, Debug, PartialEq, Eq, Error, Display);
    implements!(SearchError: From<GridError>);
    implements!(GeneratorError: From<GridError>);
    implements!(TraversalError: From<GridError>);
}

fn moves_type() {
    let _: Moves = Moves::Four;
    let _: Moves = Moves::Eight;
    const _: &[Moves] = Moves::ALL;
    implements!(Moves: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Moves: FromStr<Err = UnknownName>);
}

const fn moves_name(this: Moves) -> &'static str {
    Moves::name(this)
}

fn board_type() {
    let _: fn(&[u8]) -> Result<Board, BoardError> = Board::new;
    let _: fn(Board) -> Vec<u8> = Board::tiles;
    let _: fn(Board) -> usize = Board::side;
    let _: fn(Board) -> Board = Board::solved;
    let _: fn(Board) -> Vec<Board> = Board::neighbours;
    let _: fn(Board) -> bool = Board::is_solvable;
    implements!(Board: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash);
    implements!(Board: FromStr<Err = BoardError>, Display);
}

fn board_error_type() {
    let _: fn(usize) -> BoardError = BoardError::Count;
    let _: fn(String) -> BoardError = BoardError::NoTile;
    let _: fn(u8) -> BoardError = BoardError::Repeated;
    implements!(BoardError: AutoTraits, Clone, Debug, PartialEq, Eq, Error, Display);
}

fn node_id_type(value: NodeId) {
    let _: PhantomData<u64> = type_of(&value.0);
    let _: NodeId = NodeId(any());
    implements!(NodeId: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord);
    implements!(NodeId: Display);
}

fn direction_type() {
    let _: Direction = Direction::Directed;
    let _: Direction = Direction::Undirected;
    const _: &[Direction] = Direction::ALL;
    implements!(Direction: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Direction: FromStr<Err = UnknownName>);
}

const fn direction_name(this: Direction) -> &'static str {
    Direction::name(this)
}

fn geometry_type() {
    let _: Geometry = Geometry::Plane;
    let _: Geometry = Geometry::Sphere;
    const _: &[Geometry] = Geometry::ALL;
    implements!(Geometry: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Geometry: FromStr<Err = UnknownName>);
}

const fn geometry_name(this: Geometry) -> &'static str {
    Geometry::name(this)
}

fn graph_error_type() {
    let _: fn(NodeId) -> GraphError = GraphError::NoSuchNode;
    let _: fn(u64) -> GraphError = GraphError::TooManyNodes;
    let _: fn(u64) -> GraphError = GraphError::TooManyArcs;
    let _: fn(u64) -> GraphError = GraphError::TooHeavy;
    let _: fn(usize, usize) -> GraphError = GraphError::PointCount;
    let _: fn(NodeId, [f64; 2], Geometry) -> GraphError = GraphError::BadPoint;
    implements!(GraphError: AutoTraits, Clone, Debug, PartialEq, Error, Display);
    implements!(SearchError: From<GraphError>);
    implements!(GeneratorError: From<GraphError>);
    implements!(TraversalError: From<GraphError>);
}

fn graph_type() {
    let _: fn(&Grid) -> Result<Graph, GraphError> = Graph::from_grid;
    const _: u64 = Graph::MAX_NODES;
    const _: u64 = Graph::MAX_ARCS;
    const _: u64 = Graph::MAX_WEIGHT;
    let _: fn(Graph, Geometry, Vec<[f64; 2]>) -> Result<Graph, GraphError> =
        Graph::with_coordinates;
    let _: fn(&Graph) -> usize = Graph::node_count;
    let _: fn(&Graph) -> usize = Graph::arc_count;
    let _: fn(&Graph) -> Direction = Graph::direction;
    let _: fn(&Graph) -> Option<Geometry> = Graph::geometry;
    let _: fn(&Graph, NodeId) -> Option<[f64; 2]> = Graph::position;
    let _: fn(&Graph, NodeId) -> Vec<(NodeId, Distance)> = Graph::neighbours;
    implements!(Graph: AutoTraits, PartialEq, Debug);
}

fn graph_from_arcs<A0>()
where
    A0: IntoIterator<Item = (u32, u32, u64)>,
{
    let _: fn(usize, Direction, A0) -> Result<Graph, GraphError> = Graph::from_arcs;
}

fn graph_nodes(this: &Graph) -> impl ExactSizeIterator<Item = NodeId> {
    Graph::nodes(this)
}
