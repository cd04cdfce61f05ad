//! Cores, locks and the ways in which a run can end.

use std::panic::catch_unwind;
use std::time::Duration;

use starloom::sync::virtual_cores::{self, Deadlock, Machine, Stalls, WorkerTime, compute};
use starloom::sync::{Condvar, Mutex};

use crate::{assert_near, machine, simulate};

const WORK: Duration = Duration::from_millis(20);

#[test]
fn more_threads_than_cores_take_turns() {
    let two_cores = machine().with_cores(2).unwrap();
    for (threads, turns) in [(2, 1.0), (6, 3.0)] {
        let report = simulate(&two_cores, threads, (), |(), _| compute(WORK));
        assert_near(report.seconds, turns * WORK.as_secs_f64());
        assert_eq!(report.workers.len(), threads);
        for worker in &report.workers {
            assert_near(worker.working + worker.off_core, report.seconds);
        }
    }
}

#[test]
fn stalls_take_a_core_away_as_the_seed_says() {
    let stalls = Stalls {
        every_microseconds: 100,
        microseconds: 50,
    };
    let stalling = machine().with_stalls(Some(stalls)).unwrap();
    let time = |machine: &Machine, seed| {
        let work = || {
            compute(WORK);
            virtual_cores::take_report().seconds
        };
        virtual_cores::run(machine, seed, work).unwrap()
    };
    assert_eq!(time(&machine(), 1), WORK.as_secs_f64());
    assert_near(time(&stalling, 1), 1.5 * WORK.as_secs_f64());
    assert_eq!(time(&stalling, 1), time(&stalling, 1));
    assert!((2..6).any(|seed| time(&stalling, seed) != time(&stalling, 1)));
}

#[test]
fn a_lock_has_one_holder_and_its_waiters_sleep() {
    let report = simulate(&machine(), 4, Mutex::new(None), |holder, me| {
        for _ in 0..10 {
            let mut holder = holder.lock();
            assert_eq!(holder.replace(me), None);
            compute(WORK / 40);
            assert_eq!(holder.take(), Some(me));
        }
    });
    assert_near(report.seconds, WORK.as_secs_f64());
    assert!(report.sleeps >= 3);
    let sum = |part: fn(&WorkerTime) -> f64| report.workers.iter().map(part).sum::<f64>();
    assert_near(sum(|it| it.working), WORK.as_secs_f64());
    assert!(sum(|it| it.lock_waits) > WORK.as_secs_f64());
}

#[test]
fn a_lost_wake_up_is_reported_as_a_deadlock() {
    let sleep = || drop(Condvar::new().wait(Mutex::new(()).lock()));
    let all_sleep = move || virtual_cores::on_threads(3, |_| sleep()).is_ok();
    assert_eq!(virtual_cores::run(&machine(), 1, all_sleep), Err(Deadlock));
    assert_eq!(virtual_cores::run(&machine(), 1, || 7), Ok(7));
}

#[test]
fn a_panic_of_any_thread_reaches_the_caller() {
    let ended = catch_unwind(|| simulate(&machine(), 3, (), |(), me| assert!(me != 2, "third")));
    assert_eq!(ended.unwrap_err().downcast_ref(), Some(&"third"));
}

#[test]
#[should_panic(expected = "call it outside `virtual_cores::run`")]
fn a_contract_check_is_refused() {
    let check = || starloom::contract::check_comm(starloom::comm::Comm::MUTEX);
    virtual_cores::run(&machine(), 1, check).unwrap();
}
