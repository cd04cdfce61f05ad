//! The module `formats`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use starloom::formats::{
    Answer, FileError, Format, Input, Loaded, Queries, Query, ReadOptions, Scenario, Warning,
    Written, answers_beside, read, read_graph_queries, read_grid_queries, write,
};
use starloom::space::generate::Generated;
use starloom::space::{Cell, Graph, Grid, NodeId};
use starloom::{Distance, UnknownName};

use super::{AutoTraits, any, type_of};

fn written_type(value: Written) {
    let _: PhantomData<Format> = type_of(&value.format);
    let _: PhantomData<Vec<PathBuf>> = type_of(&value.files);
    let _: PhantomData<Vec<Warning>> = type_of(&value.warnings);
    implements!(Written: AutoTraits, Clone, Debug);
}

fn write_signature<A0>()
where
    A0: AsRef<Path>,
{
    let _: fn(A0, &Input, Option<Format>) -> Result<Written, FileError> = write;
}

fn file_error_type() {
    let _: fn(&FileError) -> Option<io::ErrorKind> = FileError::io_kind;
    let _: fn(&FileError) -> &Path = FileError::path;
    let _: fn(&FileError) -> Option<u64> = FileError::line;
    let _: fn(&FileError) -> &str = FileError::cause;
    implements!(FileError: AutoTraits, Clone, Debug, PartialEq, Eq, Error, Display);
}

fn warning_type() {
    let _: fn(&Warning) -> &Path = Warning::path;
    let _: fn(&Warning) -> Option<u64> = Warning::line;
    let _: fn(&Warning) -> &str = Warning::cause;
    implements!(Warning: AutoTraits, Clone, Debug, PartialEq, Eq, Display);
}

fn answer_type(value: Answer) {
    let _: PhantomData<Option<f64>> = type_of(&value.length);
    let _: PhantomData<f64> = type_of(&value.tolerance);
    let _: fn(&Answer, Option<Distance>) -> bool = Answer::accepts;
    implements!(Answer: AutoTraits, Clone, Copy, Debug, PartialEq);
}

fn queries_type<N>(value: Queries<N>) {
    let _: PhantomData<Vec<Query<N>>> = type_of(&value.rows);
    let _: PhantomData<Vec<Warning>> = type_of(&value.warnings);
}

fn queries_is_send<N>(value: Queries<N>) -> impl Send
where
    N: Send,
{
    value
}

fn queries_is_sync<N>(value: Queries<N>) -> impl Sync
where
    N: Sync,
{
    value
}

fn queries_is_unpin<N>(value: Queries<N>) -> impl Unpin
where
    N: Unpin,
{
    value
}

fn queries_is_unwind_safe<N>(value: Queries<N>) -> impl UnwindSafe
where
    N: UnwindSafe,
{
    value
}

fn queries_is_ref_unwind_safe<N>(value: Queries<N>) -> impl RefUnwindSafe
where
    N: RefUnwindSafe,
{
    value
}

fn queries_is_clone<N>(value: Queries<N>) -> impl Clone
where
    N: Clone,
{
    value
}

fn queries_is_debug<N>(value: Queries<N>) -> impl Debug
where
    N: Debug,
{
    value
}

fn queries_is_default<N>(value: Queries<N>) -> impl Default {
    value
}

fn query_type<N>(value: Query<N>) {
    let _: PhantomData<u64> = type_of(&value.line);
    let _: PhantomData<N> = type_of(&value.from);
    let _: PhantomData<N> = type_of(&value.to);
    let _: PhantomData<Option<Answer>> = type_of(&value.answer);
    let _: PhantomData<bool> = type_of(&value.blocked);
}

fn query_is_send<N>(value: Query<N>) -> impl Send
where
    N: Send,
{
    value
}

fn query_is_sync<N>(value: Query<N>) -> impl Sync
where
    N: Sync,
{
    value
}

fn query_is_unpin<N>(value: Query<N>) -> impl Unpin
where
    N: Unpin,
{
    value
}

fn query_is_unwind_safe<N>(value: Query<N>) -> impl UnwindSafe
where
    N: UnwindSafe,
{
    value
}

fn query_is_ref_unwind_safe<N>(value: Query<N>) -> impl RefUnwindSafe
where
    N: RefUnwindSafe,
{
    value
}

fn query_is_clone<N>(value: Query<N>) -> impl Clone
where
    N: Clone,
{
    value
}

fn query_is_copy<N>(value: Query<N>) -> impl Copy
where
    N: Copy,
{
    value
}

fn query_is_debug<N>(value: Query<N>) -> impl Debug
where
    N: Debug,
{
    value
}

fn query_is_partial_eq<N>(value: Query<N>) -> impl PartialEq
where
    N: PartialEq,
{
    value
}

fn answers_beside_signature<A0>()
where
    A0: AsRef<Path>,
{
    let _: fn(A0) -> Option<PathBuf> = answers_beside;
}

fn read_graph_queries_signature<A0>()
where
    A0: AsRef<Path>,
{
    let _: fn(A0, &Graph, Option<&Path>) -> Result<Queries<NodeId>, FileError> = read_graph_queries;
}

fn scenario_type(value: Scenario) {
    let _: PhantomData<PathBuf> = type_of(&value.map);
    let _: PhantomData<Grid> = type_of(&value.grid);
    let _: PhantomData<Vec<Query<Cell>>> = type_of(&value.rows);
    implements!(Scenario: AutoTraits, Debug);
}

fn read_grid_queries_signature<A0>()
where
    A0: AsRef<Path>,
{
    let _: fn(A0, &Grid, Option<&Path>) -> Result<Queries<Cell>, FileError> = read_grid_queries;
}

fn format_type() {
    let _: Format = Format::Map;
    let _: Format = Format::Scenario;
    let _: Format = Format::Fazio;
    let _: Format = Format::Dimacs;
    let _: Format = Format::EdgeList;
    let _: Format = Format::CountedEdgeList;
    let _: Format = Format::MatrixMarket;
    let _: Format = Format::Metis;
    let _: Format = Format::Licata;
    let _: Format = Format::Ippolito;
    let _: Format = Format::IppolitoBinary;
    let _: fn(Format) -> bool = Format::is_writable;
    const _: &[Format] = Format::ALL;
    implements!(Format: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Format: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Format: serde::Serialize, serde::de::DeserializeOwned);
}

const fn format_name(this: Format) -> &'static str {
    Format::name(this)
}

fn read_options_type(value: ReadOptions) {
    let _: PhantomData<Option<Format>> = type_of(&value.format);
    let _: PhantomData<Option<PathBuf>> = type_of(&value.coords);
    let _: PhantomData<bool> = type_of(&value.undirected);
    let _: PhantomData<usize> = type_of(&value.threads);
    let _: PhantomData<bool> = type_of(&value.reversed);
    implements!(ReadOptions: AutoTraits, Clone, Debug, Default);
}

fn input_type() {
    let _: Input = Input::Grid {
        grid: any::<Grid>(),
        endpoints: any::<Option<(Cell, Cell)>>(),
    };
    let _: fn(Graph) -> Input = Input::Graph;
    let _: fn(Scenario) -> Input = Input::Scenario;
    implements!(Input: From<Generated>);
    implements!(Input: AutoTraits, Debug);
}

fn loaded_type(value: Loaded) {
    let _: PhantomData<Input> = type_of(&value.input);
    let _: PhantomData<Format> = type_of(&value.format);
    let _: PhantomData<Vec<Warning>> = type_of(&value.warnings);
    implements!(Loaded: AutoTraits, Debug);
}

fn read_signature<A0>()
where
    A0: AsRef<Path>,
{
    let _: fn(A0, &ReadOptions) -> Result<Loaded, FileError> = read;
}
