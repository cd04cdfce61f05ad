use std::time::Duration;

use starloom::comm::Comm;
use starloom::lab::soak::{ConfigSampler, Seeds, Soak, SoakTotals};
use starloom::lab::{Config, Matrix};
use starloom::termination::{Detector, Termination, Verdict};
use starloom::{Cancel, Engine};

use crate::{Sandbox, WATCHDOG};

/// Ends the search as soon as any worker is idle.
pub const HASTY: Termination =
    Termination::new("hasty", |workers| always(Verdict::Finished, workers));
/// Never ends it.
const DEAF: Termination = Termination::new("deaf", |workers| always(Verdict::AwaitMail, workers));

fn always(verdict: Verdict, workers: usize) -> Vec<Box<dyn Detector>> {
    struct Always(Verdict);
    impl Detector for Always {
        fn sending(&mut self, _: usize) {}
        fn received(&mut self) {}
        fn idle(&mut self) -> Verdict {
            self.0
        }
    }
    (0..workers)
        .map(|_| Box::new(Always(verdict)) as _)
        .collect()
}

fn soak(scheme: Termination, seeds: Seeds, watchdog: Duration) -> SoakTotals {
    let hda = Config::default()
        .threads(4)
        .comm(Comm::SPSC)
        .termination(scheme);
    let sampler = ConfigSampler::new(Matrix {
        engines: vec![Engine::Hda.into()],
        values: vec![hda],
    });
    let soak = Soak {
        sampler: sampler.unwrap(),
        seeds,
        time: None,
        count: Some(5000),
        watchdog,
        cancel: Cancel::new(),
    };
    soak.run(&mut |_| {}).unwrap()
}

#[test]
fn a_short_soak_passes_and_does_real_work() {
    let json = Sandbox::new().json("soak --count 400", 0);
    assert!(json["failure"].is_null() && json["searches"].as_u64() >= Some(400));
    for counted in ["unreachable", "at_a_limit", "traversals", "messages"] {
        assert!(json[counted].as_u64() > Some(0), "{counted}: {json}");
    }
}

#[test]
fn a_scheme_that_ends_early_is_caught_and_its_seed_replays() {
    let failure = soak(HASTY, Seeds::From(1), WATCHDOG).failure.unwrap();
    assert!(
        failure.cause.contains("ended the run too soon"),
        "{failure:?}"
    );
    let again = soak(HASTY, Seeds::Only(failure.seed), WATCHDOG)
        .failure
        .unwrap();
    assert_eq!((again.seed, again.case), (failure.seed, failure.case));
}

#[test]
fn a_scheme_that_never_ends_is_caught_by_the_watchdog() {
    let failure = soak(DEAF, Seeds::From(1), Duration::from_millis(300))
        .failure
        .unwrap();
    assert!(failure.cause.contains("no end"), "{failure:?}");
}

#[test]
fn a_failure_prints_the_command_that_replays_it() {
    let ran = Sandbox::new().run("soak --seed 77 --engine hda --threads 16 --watchdog 0 --json");
    let seed = &ran.json(1)["failure"]["seed"];
    assert!(
        ran.stderr
            .contains(&format!("soak --replay {seed} --engine hda --threads 16"))
    );
}
