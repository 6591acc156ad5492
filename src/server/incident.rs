//! Logs what the daemon refuses, at a rate that no client can raise.

use std::fmt::Display;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::sync::lock;

const LINES_A_PERIOD: usize = 10;
const PERIOD: Duration = Duration::from_secs(60);

/// Each kind has a rate of its own, so that a flood of one hides no other.
#[derive(Clone, Copy)]
pub(super) enum Incident {
    Token,
    Memory,
    Connection,
}

struct Throttle {
    period_began: Option<Instant>,
    in_period: usize,
    left_out: usize,
}

static THROTTLES: [Mutex<Throttle>; 3] = [const { Mutex::new(Throttle::new()) }; 3];

impl Incident {
    /// `what` must quote nothing that the client sent.
    pub fn log(self, peer: impl Display, what: impl Display) {
        let admitted = lock(&THROTTLES[self as usize]).admit(Instant::now());
        match admitted {
            None => {}
            Some(0) => tracing::warn!("{peer}: {what}"),
            Some(left_out) => tracing::warn!("{peer}: {what} (after {left_out} not logged)"),
        }
    }
}

impl Throttle {
    const fn new() -> Self {
        Self {
            period_began: None,
            in_period: 0,
            left_out: 0,
        }
    }

    /// If a line may be written, how many were left out since the last.
    fn admit(&mut self, now: Instant) -> Option<usize> {
        if self.period_began.is_none_or(|began| now >= began + PERIOD) {
            (self.period_began, self.in_period) = (Some(now), 0);
        }
        if self.in_period == LINES_A_PERIOD {
            self.left_out += 1;
            return None;
        }
        self.in_period += 1;
        Some(std::mem::take(&mut self.left_out))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_next_period_tells_what_a_flood_left_out() {
        let (mut throttle, now) = (Throttle::new(), Instant::now());
        let written = (0..100).filter_map(|_| throttle.admit(now)).count();
        assert_eq!(written, LINES_A_PERIOD);
        assert_eq!(throttle.admit(now + PERIOD), Some(100 - LINES_A_PERIOD));
        assert_eq!(throttle.admit(now + PERIOD), Some(0));
    }
}
