//! One proof for all the requests that wait for it.
//!
//! It runs on a thread of its own, so that it survives the request that began it, and is cancelled
//! when the last one leaves.

use std::collections::HashMap;
use std::sync::{Arc, Condvar, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use schreier::{Control, Progress};

use crate::server::fault::{Result, contained};
use crate::server::sync::lock;
use crate::server::threads::Threads;

/// How often a waiting request looks whether it has been cancelled.
const PATIENCE: Duration = Duration::from_millis(25);

pub(in crate::server) type Watcher = Arc<dyn Fn(Progress) + Send + Sync>;

#[derive(Default)]
pub(super) struct SharedProof(Mutex<Weak<Interest>>);

/// Held by each waiting request; dropping the last cancels the proof.
struct Interest {
    control: Control,
    board: Arc<Board>,
    began: Instant,
}

#[derive(Default)]
struct Board {
    outcome: Mutex<Option<Result<()>>>,
    finished: Condvar,
    watchers: Mutex<HashMap<std::thread::ThreadId, Watcher>>,
}

impl SharedProof {
    /// How long the proof under way has been running, if there is one.
    pub fn age(&self) -> Duration {
        let running = lock(&self.0).upgrade();
        running.map_or(Duration::ZERO, |interest| interest.began.elapsed())
    }

    /// Waits for the proof under way, or else for `job`, which then runs under `bounds`.
    pub fn join(
        &self,
        threads: &Arc<Threads>,
        job: impl FnOnce(&Control) -> Result<()> + Send + 'static,
        bounds: Control,
        control: &Control,
        watcher: &Watcher,
    ) -> Result<()> {
        control.check()?;
        let (me, mut current) = (std::thread::current().id(), lock(&self.0));
        let running = current
            .upgrade()
            .filter(|interest| lock(&interest.board.outcome).is_none());
        let board = running
            .as_ref()
            .map_or_else(Arc::default, |interest| Arc::clone(&interest.board));
        lock(&board.watchers).insert(me, Arc::clone(watcher));
        let interest = running.map_or_else(|| start(threads, job, bounds, &board), Ok)?;
        *current = Arc::downgrade(&interest);
        drop(current);

        let outcome = board.wait(control);
        lock(&board.watchers).remove(&me);
        outcome
    }
}

fn start(
    threads: &Arc<Threads>,
    job: impl FnOnce(&Control) -> Result<()> + Send + 'static,
    bounds: Control,
    board: &Arc<Board>,
) -> Result<Arc<Interest>> {
    let watched = Arc::clone(board);
    let control = bounds.with_progress(move |progress| {
        lock(&watched.watchers)
            .values()
            .for_each(|watcher| watcher(progress));
    });
    let interest = Arc::new(Interest {
        control: control.clone(),
        board: Arc::clone(board),
        began: Instant::now(),
    });
    let board = Arc::clone(board);
    let prove = move || {
        let outcome = contained(|| job(&control));
        *lock(&board.outcome) = Some(outcome);
        board.finished.notify_all();
    };
    threads.spawn(prove).map(|()| interest)
}

impl Board {
    fn wait(&self, control: &Control) -> Result<()> {
        let mut outcome = lock(&self.outcome);
        loop {
            if let Some(outcome) = &*outcome {
                return outcome.clone();
            }
            control.check()?;
            let waited = self.finished.wait_timeout(outcome, PATIENCE);
            outcome = waited.unwrap_or_else(PoisonError::into_inner).0;
        }
    }
}

impl Drop for Interest {
    fn drop(&mut self) {
        self.control.cancel();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;
    use crate::server::fault::Fault;

    #[test]
    fn one_proof_runs_until_its_last_request_leaves() {
        let (proof, requests) = (&SharedProof::default(), [Control::new(), Control::new()]);
        let (started, starts) = mpsc::channel();
        let (_never, patience) = mpsc::channel::<()>();
        let patience = Arc::new(Mutex::new(patience));
        std::thread::scope(|scope| {
            let [first, second] = requests.each_ref().map(|request| {
                let (started, patience) = (started.clone(), Arc::clone(&patience));
                let job = move |control: &Control| {
                    started.send(control.clone()).unwrap();
                    drop(started);
                    let _ = lock(&patience).recv();
                    Ok(())
                };
                scope.spawn(move || {
                    proof.join(
                        &Threads::new(),
                        job,
                        Control::new(),
                        request,
                        &(Arc::new(|_| ()) as Watcher),
                    )
                })
            });
            // Ends once one job has started and the other has been dropped unrun.
            drop(started);
            let running: Vec<_> = starts.iter().collect();
            let stopped_after =
                [first, second]
                    .into_iter()
                    .zip(&requests)
                    .map(|(waiter, request)| {
                        request.cancel();
                        assert!(matches!(waiter.join().unwrap(), Err(Fault::Cancelled(_))));
                        running
                            .iter()
                            .map(|job| job.check().is_err())
                            .collect::<Vec<_>>()
                    });
            assert_eq!(stopped_after.collect::<Vec<_>>(), [[false], [true]]);
        });
    }
}
