//! Virtual time, and the clock that tells it.

use std::ops::{Add, AddAssign, Sub};
use std::sync::LazyLock;
use std::time::Duration;

use super::{Machine, Rate, with};

/// A time or a length of time. Whole numbers keep a run exactly repeatable.
pub(super) type Picoseconds = u64;

/// Longer sleeps are cut to this, about a day, so that clocks do not overflow.
const LONGEST: u128 = 1 << 56;

pub(super) fn picoseconds(time: Duration) -> Picoseconds {
    (time.as_nanos() * 1000).min(LONGEST) as Picoseconds
}

pub(super) fn seconds(time: Picoseconds) -> f64 {
    time as f64 / 1e12
}

/// A machine's rates, in a form that is quick to look up.
#[derive(Clone, Copy)]
pub(super) struct Rates([Picoseconds; Rate::ALL.len()]);

impl Rates {
    pub(super) fn of(machine: &Machine) -> Self {
        let time = |index| (machine.nanoseconds(Rate::ALL[index]) * 1e3).round() as Picoseconds;
        Self(std::array::from_fn(time))
    }
}

impl std::ops::Index<Rate> for Rates {
    type Output = Picoseconds;

    #[inline]
    fn index(&self, rate: Rate) -> &Picoseconds {
        &self.0[rate as usize]
    }
}

/// Stands in for `std::time::Instant`. It reads the calling thread's clock, or outside a simulation
/// the real one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Instant(Duration);

impl Instant {
    pub(crate) fn now() -> Self {
        static ORIGIN: LazyLock<std::time::Instant> = LazyLock::new(std::time::Instant::now);
        let clock = with(|simulation| {
            simulation.charge(Rate::Clock, 1);
            Duration::from_nanos(simulation.scheduler.current().clock / 1000)
        });
        Self(clock.unwrap_or_else(|| ORIGIN.elapsed()))
    }

    pub(crate) fn elapsed(&self) -> Duration {
        Self::now() - *self
    }
}

impl Sub for Instant {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        self.0.saturating_sub(earlier.0)
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    fn add(self, time: Duration) -> Self {
        Self(self.0 + time)
    }
}

impl AddAssign<Duration> for Instant {
    fn add_assign(&mut self, time: Duration) {
        self.0 += time;
    }
}
