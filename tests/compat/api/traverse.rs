//! The module `traverse`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::time::Duration;

use starloom::comm::Comm;
use starloom::space::{Cell, Graph, GraphError, Grid, GridError, NodeId};
use starloom::termination::Termination;
use starloom::traverse::{Flaw, Order, Traversal, TraversalError, Traverser, Tree, Work};
use starloom::{Cancel, Limit, UnknownName, traverse};

use super::{AutoTraits, any, type_of};

fn order_type() {
    let _: Order = Order::BreadthFirst;
    let _: Order = Order::DepthFirst;
    let _: Order = Order::Spanning;
    const _: &[Order] = Order::ALL;
    implements!(Order: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Order: FromStr<Err = UnknownName>);
}

const fn order_name(this: Order) -> &'static str {
    Order::name(this)
}

fn setting_type() {
    let _: traverse::Setting = traverse::Setting::Threads;
    let _: traverse::Setting = traverse::Setting::Grain;
    let _: traverse::Setting = traverse::Setting::Comm;
    let _: traverse::Setting = traverse::Setting::Termination;
    let _: traverse::Setting = traverse::Setting::BatchSize;
    const _: &[traverse::Setting] = traverse::Setting::ALL;
    implements!(traverse::Setting: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(traverse::Setting: FromStr<Err = UnknownName>);
}

const fn setting_name(this: traverse::Setting) -> &'static str {
    traverse::Setting::name(this)
}

fn traversal_type() {
    let _: Traversal = Traversal::HybridBfs;
    let _: Traversal = Traversal::Bfs;
    let _: Traversal = Traversal::Dfs;
    let _: Traversal = Traversal::PruningBfs;
    let _: Traversal = Traversal::PruningDfs;
    let _: Traversal = Traversal::PartialDfs;
    let _: Traversal = Traversal::VertexBfs;
    let _: Traversal = Traversal::QueueBfs;
    let _: Traversal = Traversal::BitmapBfs;
    let _: Traversal = Traversal::BagBfs;
    let _: Traversal = Traversal::PartitionedBfs;
    const _: &[Traversal] = Traversal::ALL;
    implements!(Traversal: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Traversal: FromStr<Err = UnknownName>);
}

const fn traversal_name(this: Traversal) -> &'static str {
    Traversal::name(this)
}

const fn traversal_order(this: Traversal) -> Order {
    Traversal::order(this)
}

const fn traversal_takes(this: Traversal, setting: traverse::Setting) -> bool {
    Traversal::takes(this, setting)
}

const fn traversal_reads_backward(this: Traversal) -> bool {
    Traversal::reads_backward(this)
}

fn options_type(value: traverse::Options) {
    let _: PhantomData<Traversal> = type_of(&value.engine);
    let _: PhantomData<Option<usize>> = type_of(&value.threads);
    let _: PhantomData<Option<usize>> = type_of(&value.grain);
    let _: PhantomData<Option<Comm>> = type_of(&value.comm);
    let _: PhantomData<Option<Termination>> = type_of(&value.termination);
    let _: PhantomData<Option<usize>> = type_of(&value.batch_size);
    let _: PhantomData<Option<Duration>> = type_of(&value.timeout);
    let _: PhantomData<Option<Cancel>> = type_of(&value.cancel);
    let _: fn(Traversal) -> traverse::Options = traverse::Options::new;
    implements!(traverse::Options: AutoTraits, Clone, Debug, Default);
}

fn traversal_error_type() {
    let _: TraversalError = TraversalError::NotTaken {
        engine: any::<Traversal>(),
        setting: any::<traverse::Setting>(),
    };
    let _: TraversalError = TraversalError::OutOfRange {
        setting: any::<traverse::Setting>(),
        value: any::<usize>(),
        max: any::<usize>(),
    };
    let _: fn(Comm) -> TraversalError = TraversalError::NoMessages;
    let _: fn(GraphError) -> TraversalError = TraversalError::Graph;
    let _: fn(GridError) -> TraversalError = TraversalError::Grid;
    let _: TraversalError = TraversalError::TooLargeToCopy;
    let _: fn(io::Error) -> TraversalError = TraversalError::System;
    implements!(TraversalError: From<GraphError>);
    implements!(TraversalError: From<GridError>);
    implements!(TraversalError: From<io::Error>);
    implements!(TraversalError: Send, Sync, Unpin, Debug, Error, Display);
}

fn traverser_type() {
    let _: fn(traverse::Options) -> Result<Traverser, TraversalError> = Traverser::new;
    let _: fn(&Traverser) -> &traverse::Options = Traverser::options;
    implements!(Traverser: Send, Sync, Unpin, Debug);
}

fn traverser_on_graph<'a>() {
    let _: fn(&mut Traverser, &'a Graph, NodeId) -> Result<Tree<'a, NodeId>, TraversalError> =
        Traverser::on_graph;
}

fn traverser_on_grid<'a>() {
    let _: fn(&mut Traverser, &'a Grid, Cell) -> Result<Tree<'a, Cell>, TraversalError> =
        Traverser::on_grid;
}

fn tree_source<'a, N>()
where
    N: 'a,
{
    let _: fn(&Tree<'a, N>) -> N = <Tree<'a, N>>::source;
}

fn tree_order<'a, N>()
where
    N: 'a,
{
    let _: fn(&Tree<'a, N>) -> Order = <Tree<'a, N>>::order;
}

fn tree_stopped_by<'a, N>()
where
    N: 'a,
{
    let _: fn(&Tree<'a, N>) -> Option<Limit> = <Tree<'a, N>>::stopped_by;
}

fn tree_reached<'a, N>()
where
    N: 'a,
{
    let _: fn(&Tree<'a, N>) -> usize = <Tree<'a, N>>::reached;
}

fn tree_level_sizes<'s, 'a, N>()
where
    N: 'a,
    'a: 's,
{
    let _: fn(&'s Tree<'a, N>) -> Option<&'s [usize]> = <Tree<'a, N>>::level_sizes;
}

fn tree_parent<'a, N>()
where
    N: 'a,
{
    let _: fn(&Tree<'a, N>, N) -> Option<N> = <Tree<'a, N>>::parent;
}

fn tree_level<'a, N>()
where
    N: 'a,
{
    let _: fn(&Tree<'a, N>, N) -> Option<u32> = <Tree<'a, N>>::level;
}

fn tree_links<'s, 'a, N>(this: &'s Tree<'a, N>) -> impl Iterator<Item = (N, N)>
where
    N: 'a,
    'a: 's,
{
    <Tree<'a, N>>::links(this)
}

fn tree_work<'a, N>()
where
    N: 'a,
{
    let _: fn(&Tree<'a, N>) -> Work = <Tree<'a, N>>::work;
}

fn tree_elapsed<'a, N>()
where
    N: 'a,
{
    let _: fn(&Tree<'a, N>) -> Duration = <Tree<'a, N>>::elapsed;
}

fn tree_verify<'a, N>()
where
    N: 'a,
{
    let _: fn(&Tree<'a, N>) -> Result<(), Flaw<N>> = <Tree<'a, N>>::verify;
}

fn tree_write_to<'a, N, A0>()
where
    N: Display,
    N: 'a,
    A0: io::Write,
{
    let _: fn(&Tree<'a, N>, A0) -> io::Result<()> = <Tree<'a, N>>::write_to;
}

fn tree_is_send<'a, N>(value: Tree<'a, N>) -> impl Send + Sync + Unpin {
    value
}

fn tree_is_debug<N>(value: Tree<'_, N>) -> impl Debug
where
    N: Debug,
{
    value
}

fn work_type(value: Work) {
    let _: PhantomData<u64> = type_of(&value.arcs_examined);
    let _: PhantomData<u64> = type_of(&value.rounds);
    let _: PhantomData<u64> = type_of(&value.bottom_up_rounds);
    let _: PhantomData<u64> = type_of(&value.shared_rounds);
    let _: PhantomData<u64> = type_of(&value.messages);
    let _: PhantomData<u64> = type_of(&value.lock_waits);
    let _: PhantomData<u64> = type_of(&value.lost_races);
    implements!(Work: AutoTraits, Clone, Copy, Debug, Default, PartialEq, Eq);
}

fn flaw_type<N>() {
    let _: fn(N) -> Flaw<N> = Flaw::Unrooted;
    let _: fn(N) -> Flaw<N> = Flaw::NoArc;
    let _: fn(N) -> Flaw<N> = Flaw::Missed;
    let _: fn(N) -> Flaw<N> = Flaw::TooDeep;
    let _: fn(N) -> Flaw<N> = Flaw::OutOfOrder;
    let _: Flaw<N> = Flaw::Miscounted;
}

fn flaw_is_send<N>(value: Flaw<N>) -> impl Send
where
    N: Send,
{
    value
}

fn flaw_is_sync<N>(value: Flaw<N>) -> impl Sync
where
    N: Sync,
{
    value
}

fn flaw_is_unpin<N>(value: Flaw<N>) -> impl Unpin
where
    N: Unpin,
{
    value
}

fn flaw_is_unwind_safe<N>(value: Flaw<N>) -> impl UnwindSafe
where
    N: UnwindSafe,
{
    value
}

fn flaw_is_ref_unwind_safe<N>(value: Flaw<N>) -> impl RefUnwindSafe
where
    N: RefUnwindSafe,
{
    value
}

fn flaw_is_clone<N>(value: Flaw<N>) -> impl Clone
where
    N: Clone,
{
    value
}

fn flaw_is_copy<N>(value: Flaw<N>) -> impl Copy
where
    N: Copy,
{
    value
}

fn flaw_is_debug<N>(value: Flaw<N>) -> impl Debug
where
    N: Debug,
{
    value
}

fn flaw_is_partial_eq<N>(value: Flaw<N>) -> impl PartialEq
where
    N: PartialEq,
{
    value
}

fn flaw_is_eq<N>(value: Flaw<N>) -> impl Eq
where
    N: Eq,
{
    value
}

fn flaw_is_error<N>(value: Flaw<N>) -> impl Error
where
    Flaw<N>: Debug + Display,
{
    value
}

fn flaw_is_display<N>(value: Flaw<N>) -> impl Display
where
    N: Display,
{
    value
}
