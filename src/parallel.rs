//! Spreads work over the cores that are idle right now.
//!
//! The calling thread always takes part, and borrows only workers that no one else holds, so a
//! short computation never queues behind a long one.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex};

/// Below this many table look-ups, waking a second thread costs more than it saves.
const WORTH_SHARING: usize = 200_000;

static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
static IDLE: LazyLock<AtomicUsize> = LazyLock::new(|| AtomicUsize::new(cores() - 1));
static POOL: LazyLock<Option<rayon::ThreadPool>> = LazyLock::new(|| {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(cores() - 1);
    builder.build().ok()
});

pub(crate) fn cores() -> usize {
    *CORES
}

/// Workers taken from the idle count, and given back on drop.
struct Borrowed(usize);

impl Borrowed {
    fn up_to(wanted: usize) -> Self {
        let take = |idle: usize| Some(idle.saturating_sub(wanted));
        let before = IDLE.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take);
        Self(before.unwrap_or(0).min(wanted))
    }
}

impl Drop for Borrowed {
    fn drop(&mut self) {
        IDLE.fetch_add(self.0, Ordering::Relaxed);
    }
}

/// Applies `job` to each item and keeps their order. `work` estimates the look-ups in all.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: usize,
    job: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    if work < WORTH_SHARING {
        return items.into_iter().map(job).collect();
    }
    let items: Vec<T> = items.into_iter().collect();
    let workers = Borrowed::up_to(items.len().saturating_sub(1));
    let Some(pool) = (workers.0 > 0).then(|| POOL.as_ref()).flatten() else {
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
    pool.in_place_scope(|scope| {
        for _ in 0..workers.0 {
            scope.spawn(|_| drain());
        }
        drain();
    });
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
