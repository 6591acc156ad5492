//! Spreads work over the cores that are idle right now.
//!
//! The calling thread always takes part, and borrows only workers that no one else holds, so a
//! short computation never queues behind a long one.

use std::num::NonZero;
use std::sync::atomic::{AtomicIsize, Ordering};
use std::sync::{LazyLock, Mutex, MutexGuard};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Below this many table look-ups, waking a second thread costs more than it saves.
const WORTH_SHARING: usize = 200_000;
const STACK_BYTES: usize = 16 << 20;

static CORES: LazyLock<usize> = LazyLock::new(|| {
    let asked = std::env::var("SCHREIER_THREADS")
        .ok()
        .and_then(|text| text.parse().ok());
    asked
        .or_else(|| std::thread::available_parallelism().ok())
        .map_or(1, NonZero::get)
});
/// Briefly negative when a caller that lent its core wakes before the borrower is done.
static IDLE: LazyLock<AtomicIsize> = LazyLock::new(|| AtomicIsize::new(cores() as isize - 1));
/// One thread each. In a common pool, a worker that waits would steal another caller's long job,
/// and hold up its own caller until that ended.
static SPARE_WORKERS: Mutex<Vec<ThreadPool>> = Mutex::new(Vec::new());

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
    let hire = |_| Loan::take_core().and_then(|loan| Some((loan, spare_worker()?)));
    let (loans, workers): (Vec<_>, Vec<_>) = (1..items.len()).map_while(hire).unzip();
    if workers.is_empty() {
        return items.into_iter().map(job).collect();
    }
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    let queue = Mutex::new(items.into_iter().zip(&mut results));
    let next = || queue.lock().expect("no job runs under the lock").next();
    let drain = || {
        while let Some((item, result)) = next() {
            *result = Some(job(item));
        }
    };
    drop(run_on_all(&workers, loans, &drain));
    spare_workers().extend(workers);
    drop(queue);
    results.into_iter().flatten().collect()
}

fn spare_workers() -> MutexGuard<'static, Vec<ThreadPool>> {
    SPARE_WORKERS.lock().expect("no job runs under the lock")
}

fn spare_worker() -> Option<ThreadPool> {
    let spare = spare_workers().pop();
    let builder = ThreadPoolBuilder::new()
        .num_threads(1)
        .stack_size(STACK_BYTES);
    spare.or_else(|| builder.build().ok())
}

/// Runs `drain` on each worker and on this thread, whose core is lent out while it then waits.
fn run_on_all(workers: &[ThreadPool], mut loans: Vec<Loan>, drain: &(impl Fn() + Sync)) -> Loan {
    let Some((worker, others)) = workers.split_first() else {
        drain();
        return Loan::lend_own_core();
    };
    let loan = loans.pop();
    worker.in_place_scope(|scope| {
        scope.spawn(|_| {
            drain();
            drop(loan);
        });
        run_on_all(others, loans, drain)
    })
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
