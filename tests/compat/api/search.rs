//! The rest of the crate's root.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::time::Duration;

use starloom::comm::Comm;
use starloom::space::{ArcCost, Board, Cell, Graph, GraphError, Grid, GridError, NodeId, Space};
use starloom::termination::Termination;
use starloom::{
    Activity, Cancel, Caveat, Dealing, Distance, Distribution, Effort, Engine, Expansion,
    Heuristic, Incumbent, Limit, OpenList, Options, Outcome, Partition, Phase, Priority, Profile,
    Progress, SearchError, Searcher, Setting, Span, Status, Stop, UnknownName, Window, WorkerStats,
    find_path,
};

use super::{AutoTraits, any, type_of};

fn distance_type() {
    let _: fn(Distance) -> f64 = Distance::as_f64;
    let _: fn(Distance) -> Option<u64> = Distance::as_integer;
    implements!(Distance: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
}

fn unknown_name_type() {
    implements!(UnknownName: AutoTraits, Clone, Debug, PartialEq, Eq, Error, Display);
}

fn caveat_type() {
    let _: fn(Heuristic) -> Caveat = Caveat::Inadmissible;
    let _: fn(f64) -> Caveat = Caveat::Weighted;
    let _: Caveat = Caveat::FirstGoal;
    let _: Caveat = Caveat::SquaredDistances;
    implements!(Caveat: AutoTraits, Clone, Copy, Debug, PartialEq, Display);
}

fn expansion_type<S>(value: Expansion<S>) {
    let _: PhantomData<S> = type_of(&value.state);
    let _: PhantomData<usize> = type_of(&value.worker);
    let _: PhantomData<Duration> = type_of(&value.at);
}

fn expansion_is_send<S>(value: Expansion<S>) -> impl Send
where
    S: Send,
{
    value
}

fn expansion_is_sync<S>(value: Expansion<S>) -> impl Sync
where
    S: Sync,
{
    value
}

fn expansion_is_unpin<S>(value: Expansion<S>) -> impl Unpin
where
    S: Unpin,
{
    value
}

fn expansion_is_unwind_safe<S>(value: Expansion<S>) -> impl UnwindSafe
where
    S: UnwindSafe,
{
    value
}

fn expansion_is_ref_unwind_safe<S>(value: Expansion<S>) -> impl RefUnwindSafe
where
    S: RefUnwindSafe,
{
    value
}

fn expansion_is_clone<S>(value: Expansion<S>) -> impl Clone
where
    S: Clone,
{
    value
}

fn expansion_is_copy<S>(value: Expansion<S>) -> impl Copy
where
    S: Copy,
{
    value
}

fn expansion_is_debug<S>(value: Expansion<S>) -> impl Debug
where
    S: Debug,
{
    value
}

fn expansion_is_partial_eq<S>(value: Expansion<S>) -> impl PartialEq
where
    S: PartialEq,
{
    value
}

fn expansion_is_eq<S>(value: Expansion<S>) -> impl Eq
where
    S: Eq,
{
    value
}

fn options_type(value: Options) {
    let _: PhantomData<Engine> = type_of(&value.engine);
    let _: PhantomData<Option<usize>> = type_of(&value.threads);
    let _: PhantomData<Option<Comm>> = type_of(&value.comm);
    let _: PhantomData<Option<Termination>> = type_of(&value.termination);
    let _: PhantomData<Option<Incumbent>> = type_of(&value.incumbent);
    let _: PhantomData<Option<Partition>> = type_of(&value.partition);
    let _: PhantomData<Option<OpenList>> = type_of(&value.open);
    let _: PhantomData<Option<usize>> = type_of(&value.batch_size);
    let _: PhantomData<Option<Window>> = type_of(&value.window);
    let _: PhantomData<Option<Heuristic>> = type_of(&value.heuristic);
    let _: PhantomData<Option<Duration>> = type_of(&value.heuristic_cost);
    let _: PhantomData<Option<Effort>> = type_of(&value.heuristic_effort);
    let _: PhantomData<Option<f64>> = type_of(&value.weight);
    let _: PhantomData<Option<u64>> = type_of(&value.seed);
    let _: PhantomData<Option<Dealing>> = type_of(&value.dealing);
    let _: PhantomData<Option<usize>> = type_of(&value.seed_size);
    let _: PhantomData<Option<Stop>> = type_of(&value.stop);
    let _: PhantomData<Option<Priority>> = type_of(&value.priority);
    let _: PhantomData<Option<usize>> = type_of(&value.queues);
    let _: PhantomData<Option<f64>> = type_of(&value.give_threshold);
    let _: PhantomData<Option<f64>> = type_of(&value.take_threshold);
    let _: PhantomData<Option<f64>> = type_of(&value.resolution);
    let _: PhantomData<Option<Duration>> = type_of(&value.timeout);
    let _: PhantomData<Option<u64>> = type_of(&value.max_expansions);
    let _: PhantomData<Option<u64>> = type_of(&value.max_memory);
    let _: PhantomData<Option<Cancel>> = type_of(&value.cancel);
    let _: PhantomData<Option<Progress>> = type_of(&value.progress);
    let _: PhantomData<bool> = type_of(&value.profile);
    let _: PhantomData<bool> = type_of(&value.record_expansions);
    let _: fn(Options, usize) -> Options = Options::threads;
    let _: fn(Options, Comm) -> Options = Options::comm;
    let _: fn(Options, Termination) -> Options = Options::termination;
    let _: fn(Options, Incumbent) -> Options = Options::incumbent;
    let _: fn(Options, Partition) -> Options = Options::partition;
    let _: fn(Options, OpenList) -> Options = Options::open;
    let _: fn(Options, usize) -> Options = Options::batch_size;
    let _: fn(Options, Window) -> Options = Options::window;
    let _: fn(Options, Heuristic) -> Options = Options::heuristic;
    let _: fn(Options, Duration) -> Options = Options::heuristic_cost;
    let _: fn(Options, Effort) -> Options = Options::heuristic_effort;
    let _: fn(Options, f64) -> Options = Options::weight;
    let _: fn(Options, u64) -> Options = Options::seed;
    let _: fn(Options, Dealing) -> Options = Options::dealing;
    let _: fn(Options, usize) -> Options = Options::seed_size;
    let _: fn(Options, Stop) -> Options = Options::stop;
    let _: fn(Options, Priority) -> Options = Options::priority;
    let _: fn(Options, usize) -> Options = Options::queues;
    let _: fn(Options, f64) -> Options = Options::give_threshold;
    let _: fn(Options, f64) -> Options = Options::take_threshold;
    let _: fn(Options, f64) -> Options = Options::resolution;
    let _: fn(Options, Duration) -> Options = Options::timeout;
    let _: fn(Options, u64) -> Options = Options::max_expansions;
    let _: fn(Options, u64) -> Options = Options::max_memory;
    let _: fn(Options, Cancel) -> Options = Options::cancel;
    let _: fn(Options, Progress) -> Options = Options::progress;
    let _: fn(Engine) -> Options = Options::new;
    implements!(Options: AutoTraits, Clone, Debug, Default);
}

fn outcome_type<S, C>(value: Outcome<S, C>) {
    let _: PhantomData<Status> = type_of(&value.status);
    let _: PhantomData<Option<Limit>> = type_of(&value.limit);
    let _: PhantomData<Vec<S>> = type_of(&value.path);
    let _: PhantomData<Option<C>> = type_of(&value.cost);
    let _: PhantomData<bool> = type_of(&value.optimal);
    let _: PhantomData<Vec<Caveat>> = type_of(&value.caveats);
    let _: PhantomData<Option<C>> = type_of(&value.lower_bound);
    let _: PhantomData<Options> = type_of(&value.options);
    let _: PhantomData<Vec<WorkerStats>> = type_of(&value.workers);
    let _: PhantomData<Duration> = type_of(&value.search_time);
    let _: PhantomData<Duration> = type_of(&value.preparation_time);
    let _: PhantomData<Vec<(Phase, Duration)>> = type_of(&value.phases);
    let _: PhantomData<Option<Profile>> = type_of(&value.profile);
    let _: PhantomData<Vec<Expansion<S>>> = type_of(&value.expansions);
    let _: fn(&Outcome<S, C>) -> u64 = <Outcome<S, C>>::expanded;
    let _: fn(&Outcome<S, C>) -> u64 = <Outcome<S, C>>::reexpanded;
    let _: fn(&Outcome<S, C>) -> u64 = <Outcome<S, C>>::messages;
    let _: fn(&Outcome<S, C>) -> f64 = <Outcome<S, C>>::load_balance;
}

fn outcome_is_send<S, C>(value: Outcome<S, C>) -> impl Send
where
    C: Send,
    S: Send,
{
    value
}

fn outcome_is_sync<S, C>(value: Outcome<S, C>) -> impl Sync
where
    C: Sync,
    S: Sync,
{
    value
}

fn outcome_is_unpin<S, C>(value: Outcome<S, C>) -> impl Unpin
where
    C: Unpin,
    S: Unpin,
{
    value
}

fn outcome_is_unwind_safe<S, C>(value: Outcome<S, C>) -> impl UnwindSafe
where
    C: UnwindSafe,
    S: UnwindSafe,
{
    value
}

fn outcome_is_ref_unwind_safe<S, C>(value: Outcome<S, C>) -> impl RefUnwindSafe
where
    C: RefUnwindSafe,
    S: RefUnwindSafe,
{
    value
}

fn outcome_is_clone<S, C>(value: Outcome<S, C>) -> impl Clone
where
    S: Clone,
    C: Clone,
{
    value
}

fn outcome_is_debug<S, C>(value: Outcome<S, C>) -> impl Debug
where
    S: Debug,
    C: Debug,
{
    value
}

fn search_error_type() {
    let _: SearchError = SearchError::NotTaken {
        engine: any::<Engine>(),
        setting: any::<Setting>(),
    };
    let _: fn(String) -> SearchError = SearchError::BadOption;
    let _: SearchError = SearchError::UnfitHeuristic {
        heuristic: any::<Heuristic>(),
        cause: any::<&'static str>(),
    };
    let _: fn(Engine) -> SearchError = SearchError::NeedsBothWays;
    let _: fn(Engine) -> SearchError = SearchError::NeedsConsistency;
    let _: SearchError = SearchError::BadCost {
        what: any::<&'static str>(),
        value: any::<String>(),
        most: any::<f64>(),
    };
    let _: SearchError = SearchError::CostOverflow;
    let _: fn(GraphError) -> SearchError = SearchError::Graph;
    let _: fn(GridError) -> SearchError = SearchError::Grid;
    let _: fn(io::Error) -> SearchError = SearchError::System;
    implements!(SearchError: From<GraphError>);
    implements!(SearchError: From<GridError>);
    implements!(SearchError: From<io::Error>);
    implements!(SearchError: Send, Sync, Unpin, Debug, Error, Display);
}

fn searcher_type() {
    let _: fn(Options) -> Result<Searcher, SearchError> = Searcher::new;
    let _: fn(&Searcher) -> &Options = Searcher::options;
    let _: fn(&Searcher) -> usize = Searcher::threads_started;
    let _: fn(&mut Searcher, &Grid, Cell, Cell) -> Result<Outcome<Cell, Distance>, SearchError> =
        Searcher::solve_grid;
    let _: fn(
        &mut Searcher,
        &Graph,
        NodeId,
        NodeId,
    ) -> Result<Outcome<NodeId, Distance>, SearchError> = Searcher::solve_graph;
    let _: fn(&mut Searcher, Board) -> Result<Outcome<Board, Distance>, SearchError> =
        Searcher::solve_tiles;
    implements!(Searcher: Send, Unpin, Default, Debug);
}

fn searcher_solve<W>()
where
    W: Space,
{
    let _: fn(
        &mut Searcher,
        &W,
    ) -> Result<Outcome<W::State, <W::Cost as ArcCost>::Total>, SearchError> = Searcher::solve::<W>;
}

fn searcher_solve_both_ways<F, B>()
where
    F: Space,
    B: Space<State = F::State, Cost = F::Cost>,
{
    let _: fn(
        &mut Searcher,
        &F,
        &B,
    ) -> Result<Outcome<F::State, <F::Cost as ArcCost>::Total>, SearchError> =
        Searcher::solve_both_ways::<F, B>;
}

fn status_type() {
    let _: Status = Status::Solved;
    let _: Status = Status::Unreachable;
    let _: Status = Status::Limit;
    const _: &[Status] = Status::ALL;
    implements!(Status: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Status: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Status: serde::Serialize, serde::de::DeserializeOwned);
}

const fn status_name(this: Status) -> &'static str {
    Status::name(this)
}

fn worker_stats_type(value: WorkerStats) {
    let _: PhantomData<u64> = type_of(&value.expanded);
    let _: PhantomData<u64> = type_of(&value.reexpanded);
    let _: PhantomData<u64> = type_of(&value.queued);
    let _: PhantomData<u64> = type_of(&value.messages_sent);
    let _: PhantomData<u64> = type_of(&value.messages_received);
    let _: PhantomData<u64> = type_of(&value.batches_sent);
    let _: PhantomData<u64> = type_of(&value.full_sends);
    let _: PhantomData<u64> = type_of(&value.dealt);
    let _: PhantomData<f64> = type_of(&value.dealt_priority);
    implements!(WorkerStats: AutoTraits, Clone, Copy, Debug, Default, PartialEq);
}

fn find_path_signature<S, C, I, A0, A1, A2>()
where
    S: Clone + Eq + Hash + Send + Sync + 'static,
    C: ArcCost,
    I: IntoIterator<Item = (S, C)>,
    A0: Fn(&S) -> I + Sync,
    A1: Fn(&S) -> C + Sync,
    A2: Fn(&S) -> bool + Sync,
{
    let _: fn(S, A0, A1, A2) -> Result<Outcome<S, C::Total>, SearchError> = find_path::<S, C, I>;
}

fn cancel_type() {
    let _: fn() -> Cancel = Cancel::new;
    let _: fn(&Cancel) = Cancel::cancel;
    let _: fn(&Cancel) = Cancel::reset;
    let _: fn(&Cancel) -> bool = Cancel::is_cancelled;
    implements!(Cancel: AutoTraits, Clone, Debug, Default);
}

fn progress_type() {
    let _: fn() -> Progress = Progress::new;
    let _: fn(&Progress) -> u64 = Progress::expanded;
    implements!(Progress: AutoTraits, Clone, Debug, Default);
}

fn distribution_type() {
    let _: fn(&Distribution) -> u64 = Distribution::count;
    let _: fn(&Distribution, f64) -> u64 = Distribution::quantile;
    implements!(Distribution: AutoTraits, Clone, Debug, Default);
}

fn profile_type(value: Profile) {
    let _: PhantomData<Distribution> = type_of(&value.latency);
    let _: PhantomData<Distribution> = type_of(&value.inbox_depth);
    let _: PhantomData<Distribution> = type_of(&value.idle_spells);
    let _: PhantomData<Distribution> = type_of(&value.stop_delay);
    let _: PhantomData<u64> = type_of(&value.lock_waits);
    let _: PhantomData<u64> = type_of(&value.cas_retries);
    let _: PhantomData<Vec<Span>> = type_of(&value.spans);
    let _: fn(&mut Profile, &Profile) = Profile::add;
    implements!(Profile: AutoTraits, Clone, Debug, Default);
}

fn span_type(value: Span) {
    let _: PhantomData<usize> = type_of(&value.worker);
    let _: PhantomData<Activity> = type_of(&value.activity);
    let _: PhantomData<Duration> = type_of(&value.start);
    let _: PhantomData<Duration> = type_of(&value.length);
    implements!(Span: AutoTraits, Clone, Copy, Debug, PartialEq, Eq);
}
