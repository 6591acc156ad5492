//! Spreads work over the cores that are idle right now.
//!
//! The calling thread always takes part, and borrows only workers that no one else holds, so a
//! short computation never queues behind a long one.

use std::sync::atomic::{AtomicIsize, Ordering};
use std::sync::{LazyLock, Mutex};

/// Below this many table look-ups, waking a second thread costs more than it saves.
const WORTH_SHARING: usize = 200_000;

static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
/// Briefly negative when a caller that lent its core wakes before the borrower is done.
static IDLE: LazyLock<AtomicIsize> = LazyLock::new(|| AtomicIsize::new(cores() as isize - 1));
static POOL: LazyLock<Option<rayon::ThreadPool>> = LazyLock::new(|| {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(cores());
    builder.build().ok()
});

pub(crate) fn cores() -> usize {
    *CORES
}

/// A change to the idle count, undone on drop.
struct Loan(isize);

impl Loan {
    fn take_core() -> Option<Self> {
        let take = |idle: isize| (idle > 0).then_some(idle - 1);
        let taken = IDLE.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take);
        taken.ok().map(|_| Self(1))
    }

    /// For as long as the caller only waits.
    fn lend_own_core() -> Self {
        IDLE.fetch_add(1, Ordering::Relaxed);
        Self(-1)
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        IDLE.fetch_add(self.0, Ordering::Relaxed);
    }
}

/// Applies `job` to each item, starting them in order, and keeps that order.
/// `work` estimates the look-ups in all.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: usize,
    job: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    if work < WORTH_SHARING {
        return items.into_iter().map(job).collect();
    }
    let items: Vec<T> = items.into_iter().collect();
    let loans: Vec<Loan> = (1..items.len()).map_while(|_| Loan::take_core()).collect();
    let Some(pool) = loans.first().and_then(|_| POOL.as_ref()) else {
        return items.into_iter().map(job).collect();
    };
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    let queue = Mutex::new(items.into_iter().zip(&mut results));
    let next = || queue.lock().expect("no job runs under the lock").next();
    let drain = || {
        while let Some((item, result)) = next() {
            *result = Some(job(item));
        }
    };
    drop(pool.in_place_scope(|scope| {
        for loan in loans {
            scope.spawn(|_| {
                drain();
                drop(loan);
            });
        }
        drain();
        Loan::lend_own_core()
    }));
    drop(queue);
    results.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_shared_or_nested() {
        let sums = map(0..50usize, usize::MAX, |i| {
            map(0..=i, usize::MAX, |j| j).into_iter().sum::<usize>()
        });
        assert_eq!(sums, (0..50).map(|i| i * (i + 1) / 2).collect::<Vec<_>>());
    }
}
