//! The one way to stop, watch and bound a long computation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::{Error, Result};

/// How far a stage of a computation has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a word or two.
    pub stage: &'static str,
    /// The steps finished.
    pub done: u64,
    /// The steps in all, or 0 when that is not known.
    pub total: u64,
}

/// Why a computation was stopped, as [`Control::stopped`] tells it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// [`Control::cancel`] was called.
    Cancelled,
    /// The deadline has passed.
    TimedOut,
}

/// Passed to every long computation. Clones share one cancellation flag.
#[derive(Clone, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    /// The flags of the controls that this one is a branch of.
    inherited: Vec<Arc<AtomicBool>>,
    deadline: Option<Instant>,
    progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    memory_guard: Option<Arc<dyn Fn(usize) -> bool + Send + Sync>>,
}

impl Control {
    /// No deadline, no memory limit and no watcher.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the computation with [`Error::Cancelled`] once `deadline` has passed.
    pub fn with_deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(deadline);
        self
    }

    /// Calls `watcher` as work advances: often, and from any thread.
    pub fn with_progress(mut self, watcher: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(watcher));
        self
    }

    /// Asks `guard` before allocating that many more bytes; a refusal is an [`Error::Limit`].
    /// The guard may wait for the memory, and a stop in that time is an [`Error::Cancelled`].
    pub fn with_memory_guard(
        mut self,
        guard: impl Fn(usize) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.memory_guard = Some(Arc::new(guard));
        self
    }

    /// Stops every computation that runs under this control or a clone of it.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Fails with [`Error::Cancelled`] once the computation should stop.
    pub fn check(&self) -> Result<()> {
        self.stopped().map_or(Ok(()), |_| Err(Error::Cancelled))
    }

    /// Why the computation should stop, if it should: the cause of an [`Error::Cancelled`].
    /// If both have happened, the cancellation is named.
    ///
    /// ```
    /// use std::time::Instant;
    ///
    /// use schreier::{Control, Error, Group, Perm, Query, Stop};
    ///
    /// let group = Group::new(vec![Perm::from_cycles(&[vec![0, 1, 2]])?], None)?;
    /// let control = Control::new().with_deadline(Instant::now());
    /// assert_eq!(group.order(&Query::default(), &control), Err(Error::Cancelled));
    /// assert_eq!(control.stopped(), Some(Stop::TimedOut));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stopped(&self) -> Option<Stop> {
        let mut flags = self.inherited.iter().chain([&self.cancelled]);
        if flags.any(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Stop::Cancelled);
        }
        let late = self.deadline.is_some_and(|end| Instant::now() >= end);
        late.then_some(Stop::TimedOut)
    }

    /// A control for part of the work: it stops with this one, and can be cancelled alone.
    ///
    /// ```
    /// let whole = schreier::Control::new();
    /// let (first, second) = (whole.branch(), whole.branch());
    /// first.cancel();
    /// assert!(first.check().is_err() && second.check().is_ok());
    /// whole.cancel();
    /// assert!(second.check().is_err());
    /// ```
    pub fn branch(&self) -> Self {
        let mut branch = self.clone();
        branch.inherited.push(std::mem::take(&mut branch.cancelled));
        branch
    }

    /// Like `check`, and fails too when `bytes` more would pass the memory limit.
    pub(crate) fn reserve(&self, bytes: usize) -> Result<()> {
        self.check()?;
        if self.memory_guard.as_ref().is_none_or(|fits| fits(bytes)) {
            return Ok(());
        }
        self.check()?;
        Err(Error::Limit(format!(
            "the computation needs more memory than the limit allows \
             (it asked for another {} MiB)",
            bytes.div_ceil(1 << 20)
        )))
    }

    pub(crate) fn report(&self, stage: &'static str, done: u64, total: u64) {
        if let Some(watcher) = &self.progress {
            watcher(Progress { stage, done, total });
        }
    }
}

impl std::fmt::Debug for Control {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Control")
            .field("cancelled", &self.cancelled)
            .field("deadline", &self.deadline)
            .finish_non_exhaustive()
    }
}
