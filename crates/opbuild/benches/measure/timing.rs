//! The clock.

use std::time::{Duration, Instant};

const BUDGET: Duration = Duration::from_millis(150);
const ROUND: Duration = Duration::from_millis(2);

/// The seconds that one call of `work` takes in the fastest of many rounds.
pub fn seconds(mut work: impl FnMut()) -> f64 {
    let (started, mut calls, mut best) = (Instant::now(), 1, f64::INFINITY);
    while started.elapsed() < BUDGET || best.is_infinite() {
        let round = Instant::now();
        (0..calls).for_each(|_| work());
        match round.elapsed() {
            elapsed if elapsed < ROUND => calls *= 2,
            elapsed => best = best.min(elapsed.as_secs_f64() / f64::from(calls)),
        }
    }
    best
}
