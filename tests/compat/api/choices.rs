//! The enums at the crate's root that name a choice.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use starloom::comm::Comm;
use starloom::{
    Activity, Dealing, Effort, Engine, Heuristic, Incumbent, Limit, OpenList, Partition, Phase,
    Priority, Setting, Stop, UnknownName, Window,
};

use super::AutoTraits;

fn incumbent_type() {
    let _: Incumbent = Incumbent::Mutex;
    let _: Incumbent = Incumbent::Cas;
    const _: &[Incumbent] = Incumbent::ALL;
    implements!(Incumbent: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Incumbent: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Incumbent: serde::Serialize, serde::de::DeserializeOwned);
}

const fn incumbent_name(this: Incumbent) -> &'static str {
    Incumbent::name(this)
}

fn partition_type() {
    let _: Partition = Partition::Modulo;
    let _: Partition = Partition::Range;
    let _: Partition = Partition::Multiplicative;
    let _: Partition = Partition::Zobrist;
    let _: Partition = Partition::AbstractZobrist;
    const _: &[Partition] = Partition::ALL;
    implements!(Partition: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Partition: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Partition: serde::Serialize, serde::de::DeserializeOwned);
}

const fn partition_name(this: Partition) -> &'static str {
    Partition::name(this)
}

fn dealing_type() {
    let _: Dealing = Dealing::RoundRobin;
    let _: Dealing = Dealing::Interval;
    let _: Dealing = Dealing::Greedy;
    const _: &[Dealing] = Dealing::ALL;
    implements!(Dealing: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Dealing: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Dealing: serde::Serialize, serde::de::DeserializeOwned);
}

const fn dealing_name(this: Dealing) -> &'static str {
    Dealing::name(this)
}

fn effort_type() {
    let _: Effort = Effort::Sleep;
    let _: Effort = Effort::Compute;
    const _: &[Effort] = Effort::ALL;
    implements!(Effort: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Effort: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Effort: serde::Serialize, serde::de::DeserializeOwned);
}

const fn effort_name(this: Effort) -> &'static str {
    Effort::name(this)
}

fn engine_type() {
    let _: Engine = Engine::Auto;
    let _: Engine = Engine::Dijkstra;
    let _: Engine = Engine::Astar;
    let _: Engine = Engine::Hda;
    let _: Engine = Engine::Spa;
    let _: Engine = Engine::Kpbfs;
    let _: Engine = Engine::MultiQueue;
    let _: Engine = Engine::Dpa;
    let _: Engine = Engine::DpaBlackboard;
    let _: Engine = Engine::Nba;
    let _: Engine = Engine::Pnba;
    let _: Engine = Engine::Bidirectional;
    let _: Engine = Engine::Seeded;
    let _: Engine = Engine::ParallelHeuristic;
    let _: Engine = Engine::Ga;
    const _: &[Engine] = Engine::ALL;
    let _: fn(Engine, Setting) -> bool = Engine::takes;
    let _: fn(Engine, Comm) -> bool = Engine::takes_comm;
    let _: fn(Engine, OpenList) -> bool = Engine::takes_open;
    let _: fn(Engine, usize) -> bool = Engine::takes_threads;
    let _: fn(Engine) -> bool = Engine::is_two_sided;
    let _: fn(Engine) -> bool = Engine::is_exact;
    implements!(Engine: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Default, Display);
    implements!(Engine: FromStr<Err = UnknownName>);
}

const fn engine_name(this: Engine) -> &'static str {
    Engine::name(this)
}

fn phase_type() {
    let _: Phase = Phase::Sequential;
    let _: Phase = Phase::Dealing;
    let _: Phase = Phase::Parallel;
    const _: &[Phase] = Phase::ALL;
    implements!(Phase: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Phase: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Phase: serde::Serialize, serde::de::DeserializeOwned);
}

const fn phase_name(this: Phase) -> &'static str {
    Phase::name(this)
}

fn priority_type() {
    let _: Priority = Priority::Cost;
    let _: Priority = Priority::Squared;
    const _: &[Priority] = Priority::ALL;
    implements!(Priority: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Priority: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Priority: serde::Serialize, serde::de::DeserializeOwned);
}

const fn priority_name(this: Priority) -> &'static str {
    Priority::name(this)
}

fn setting_type() {
    let _: Setting = Setting::Threads;
    let _: Setting = Setting::Comm;
    let _: Setting = Setting::Termination;
    let _: Setting = Setting::Incumbent;
    let _: Setting = Setting::Partition;
    let _: Setting = Setting::Open;
    let _: Setting = Setting::BatchSize;
    let _: Setting = Setting::Window;
    let _: Setting = Setting::Heuristic;
    let _: Setting = Setting::Weight;
    let _: Setting = Setting::Dealing;
    let _: Setting = Setting::SeedSize;
    let _: Setting = Setting::Stop;
    let _: Setting = Setting::Priority;
    let _: Setting = Setting::Queues;
    let _: Setting = Setting::Thresholds;
    const _: &[Setting] = Setting::ALL;
    implements!(Setting: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Setting: FromStr<Err = UnknownName>);
}

const fn setting_name(this: Setting) -> &'static str {
    Setting::name(this)
}

fn stop_type() {
    let _: Stop = Stop::Proven;
    let _: Stop = Stop::FirstGoal;
    const _: &[Stop] = Stop::ALL;
    implements!(Stop: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Stop: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Stop: serde::Serialize, serde::de::DeserializeOwned);
}

const fn stop_name(this: Stop) -> &'static str {
    Stop::name(this)
}

fn window_type() {
    let _: Window = Window::Adaptive;
    let _: Window = Window::Off;
    const _: &[Window] = Window::ALL;
    implements!(Window: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Window: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Window: serde::Serialize, serde::de::DeserializeOwned);
}

const fn window_name(this: Window) -> &'static str {
    Window::name(this)
}

fn heuristic_type() {
    let _: Heuristic = Heuristic::Zero;
    let _: Heuristic = Heuristic::Manhattan;
    let _: Heuristic = Heuristic::Euclidean;
    let _: Heuristic = Heuristic::Octile;
    let _: Heuristic = Heuristic::Haversine;
    let _: Heuristic = Heuristic::Landmarks;
    let _: Heuristic = Heuristic::Inadmissible;
    let _: Heuristic = Heuristic::Expensive;
    let _: Heuristic = Heuristic::ExpensiveInadmissible;
    const _: &[Heuristic] = Heuristic::ALL;
    implements!(Heuristic: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Heuristic: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Heuristic: serde::Serialize, serde::de::DeserializeOwned);
}

const fn heuristic_name(this: Heuristic) -> &'static str {
    Heuristic::name(this)
}

fn open_list_type() {
    let _: OpenList = OpenList::Heap;
    let _: OpenList = OpenList::Bucket;
    let _: OpenList = OpenList::MultiQueue;
    let _: OpenList = OpenList::SkipList;
    const _: &[OpenList] = OpenList::ALL;
    implements!(OpenList: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(OpenList: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(OpenList: serde::Serialize, serde::de::DeserializeOwned);
}

const fn open_list_name(this: OpenList) -> &'static str {
    OpenList::name(this)
}

fn limit_type() {
    let _: Limit = Limit::Time;
    let _: Limit = Limit::Expansions;
    let _: Limit = Limit::Memory;
    let _: Limit = Limit::Cancelled;
    const _: &[Limit] = Limit::ALL;
    implements!(Limit: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Limit: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Limit: serde::Serialize, serde::de::DeserializeOwned);
}

const fn limit_name(this: Limit) -> &'static str {
    Limit::name(this)
}

fn activity_type() {
    let _: Activity = Activity::Working;
    let _: Activity = Activity::Idle;
    let _: Activity = Activity::Held;
    let _: Activity = Activity::Blocked;
    const _: &[Activity] = Activity::ALL;
    implements!(Activity: AutoTraits, Clone, Copy, Debug, PartialEq, Eq, Hash, Display);
    implements!(Activity: FromStr<Err = UnknownName>);
}

const fn activity_name(this: Activity) -> &'static str {
    Activity::name(this)
}
