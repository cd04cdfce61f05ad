//! The modules `comm`, `contract`, `sync` and `termination`.

use std::fmt::{Debug, Display};
use std::io;
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::sync::MutexGuard;
use std::time::Duration;

use starloom::comm::{Batch, Comm, Connect, Endpoint, Full};
use starloom::contract::{
    Passed, Race, check_comm, check_termination, race_comm, race_termination,
};
use starloom::sync::{Condvar, Mutex, UnsafeCell};
use starloom::termination::{Detector, Enlist, Termination, Verdict};
use starloom::{SearchError, UnknownName};

use super::{AutoTraits, any, type_of};

fn batch_type() {
    let _: fn(&Batch) -> usize = Batch::len;
    let _: fn(&Batch) -> bool = Batch::is_empty;
    implements!(Batch: Send, Unpin, Debug);
}

fn batch_new<M>()
where
    M: Send + 'static,
{
    let _: fn(Vec<M>) -> Batch = Batch::new::<M>;
}

fn batch_messages<M>()
where
    M: 'static,
{
    let _: fn(&Batch) -> Option<&[M]> = Batch::messages::<M>;
}

fn full_type(value: Full) {
    let _: PhantomData<Batch> = type_of(&value.0);
    let _: Full = Full(any());
    implements!(Full: Send, Unpin, Debug);
}

fn connect_alias(value: Connect) -> fn(usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
    implements!(Connect: From<fn(usize) -> io::Result<Vec<Box<dyn Endpoint>>>>);
    value
}

fn comm_type() {
    const _: Comm = Comm::MUTEX;
    const _: Comm = Comm::MPSC;
    const _: Comm = Comm::CROSSBEAM;
    const _: Comm = Comm::SPSC;
    const _: Comm = Comm::EPOCH;
    const _: Comm = Comm::SHARED_LOG;
    #[cfg(target_os = "linux")]
    const _: Comm = Comm::OS_QUEUE;
    const _: Comm = Comm::SHARED_OPEN;
    const _: &[Comm] = Comm::ALL;
    let _: fn(Comm) -> bool = Comm::carries_messages;
    let _: fn(Comm, usize) -> io::Result<Vec<Box<dyn Endpoint>>> = Comm::connect;
    implements!(Comm: AutoTraits, Clone, Copy, PartialEq, Eq, Debug, Display);
    implements!(Comm: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Comm: serde::Serialize, serde::de::DeserializeOwned);
}

const fn comm_new(name: &'static str, connect: Connect) -> Comm {
    Comm::new(name, connect)
}

const fn comm_name(this: Comm) -> &'static str {
    Comm::name(this)
}

fn race_type(value: Race) {
    let _: PhantomData<usize> = type_of(&value.threads);
    let _: PhantomData<Vec<(&'static str, Vec<Duration>)>> = type_of(&value.standings);
    implements!(Race: AutoTraits, Clone, Debug, Display);
}

fn race_comm_signature() {
    let _: fn(Comm) -> Result<Race, SearchError> = race_comm;
}

fn race_termination_signature() {
    let _: fn(Termination) -> Result<Race, SearchError> = race_termination;
}

fn passed_type(value: Passed) {
    let _: PhantomData<&'static str> = type_of(&value.name);
    let _: PhantomData<usize> = type_of(&value.executions);
    implements!(Passed: AutoTraits, Clone, Debug, Display);
}

fn check_comm_signature() {
    let _: fn(Comm) -> Vec<Passed> = check_comm;
}

fn check_termination_signature() {
    let _: fn(Termination) -> Vec<Passed> = check_termination;
}

fn unsafe_cell_type<T>() {
    let _: fn(T) -> UnsafeCell<T> = <UnsafeCell<T>>::new;
}

fn unsafe_cell_with<T, R, A0>()
where
    A0: FnOnce(*const T) -> R,
{
    let _: fn(&UnsafeCell<T>, A0) -> R = <UnsafeCell<T>>::with::<R>;
}

fn unsafe_cell_with_mut<T, R, A0>()
where
    A0: FnOnce(*mut T) -> R,
{
    let _: fn(&UnsafeCell<T>, A0) -> R = <UnsafeCell<T>>::with_mut::<R>;
}

fn unsafe_cell_is_send<T>(value: UnsafeCell<T>) -> impl Send
where
    T: Send,
{
    value
}

fn unsafe_cell_is_unpin<T>(value: UnsafeCell<T>) -> impl Unpin
where
    T: Unpin,
{
    value
}

fn unsafe_cell_is_unwind_safe<T>(value: UnsafeCell<T>) -> impl UnwindSafe
where
    T: UnwindSafe,
{
    value
}

fn unsafe_cell_is_debug<T>(value: UnsafeCell<T>) -> impl Debug
where
    T: Debug,
{
    value
}

fn unsafe_cell_is_default<T>(value: UnsafeCell<T>) -> impl Default
where
    T: Default,
{
    value
}

fn condvar_type() {
    let _: fn() -> Condvar = Condvar::new;
    let _: fn(&Condvar) = Condvar::notify_one;
    let _: fn(&Condvar) = Condvar::notify_all;
    implements!(Condvar: AutoTraits, Debug, Default);
}

fn condvar_wait<'a, T>()
where
    T: 'a,
{
    let _: fn(&Condvar, MutexGuard<'a, T>) -> MutexGuard<'a, T> = Condvar::wait::<T>;
}

fn mutex_type<T>() {
    let _: fn(T) -> Mutex<T> = <Mutex<T>>::new;
    let _: fn(&Mutex<T>) -> MutexGuard<'_, T> = <Mutex<T>>::lock;
    let _: fn(&Mutex<T>) -> Option<MutexGuard<'_, T>> = <Mutex<T>>::try_lock;
    let _: fn(Mutex<T>) -> T = <Mutex<T>>::into_inner;
}

fn mutex_is_send<T>(value: Mutex<T>) -> impl Send + Sync
where
    T: Send,
{
    value
}

fn mutex_is_unpin<T>(value: Mutex<T>) -> impl Unpin
where
    T: Unpin,
{
    value
}

fn mutex_is_unwind_safe<T>(value: Mutex<T>) -> impl UnwindSafe + RefUnwindSafe {
    value
}

fn mutex_is_debug<T>(value: Mutex<T>) -> impl Debug
where
    T: Debug,
{
    value
}

fn mutex_is_default<T>(value: Mutex<T>) -> impl Default
where
    T: Default,
{
    value
}

fn verdict_type(value: Verdict) {
    match value {
        Verdict::Finished | Verdict::AwaitMail => {}
    }
    implements!(Verdict: AutoTraits, Clone, Copy, Debug, PartialEq, Eq);
}

fn enlist_alias(value: Enlist) -> fn(usize) -> Vec<Box<dyn Detector>> {
    implements!(Enlist: From<fn(usize) -> Vec<Box<dyn Detector>>>);
    value
}

fn termination_type() {
    const _: Termination = Termination::BARRIER;
    const _: Termination = Termination::SUM_FLAG;
    const _: Termination = Termination::CONDVAR;
    const _: Termination = Termination::MESSAGE_COUNT;
    const _: Termination = Termination::CREDIT;
    const _: &[Termination] = Termination::ALL;
    let _: fn(Termination, usize) -> Vec<Box<dyn Detector>> = Termination::enlist;
    implements!(Termination: AutoTraits, Clone, Copy, Default, PartialEq, Eq, Debug, Display);
    implements!(Termination: FromStr<Err = UnknownName>);
    #[cfg(feature = "cli")]
    implements!(Termination: serde::Serialize, serde::de::DeserializeOwned);
}

const fn termination_new(name: &'static str, enlist: Enlist) -> Termination {
    Termination::new(name, enlist)
}

const fn termination_name(this: Termination) -> &'static str {
    Termination::name(this)
}
