//! Holds the whole process to `--max-memory`: by evicting idle groups, by making work wait its turn,
//! and by refusing what would not fit even alone.

pub(super) mod gauge;
mod huge_pages;
mod turns;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use super::fault::{Fault, Result};
use super::sync::{Tally, lock};
use huge_pages::HugePages;
use turns::Ledger;
pub(super) use turns::Turn;

/// A message or reply below this size is let through even when the memory is full.
pub(super) const SMALL: usize = 64 << 10;
/// How often a wait for memory looks again.
pub(super) const POLL: Duration = Duration::from_millis(5);
/// How long memory is waited for when no turn says that it will come.
const PATIENCE: Duration = Duration::from_secs(30);
/// Under a lower limit the program itself is too large a part of what is resident.
const BOUNDS_RESIDENT: usize = 256 << 20;

/// Frees idle memory until the function that it is given says that there is room.
type Evict = Box<dyn Fn(&dyn Fn() -> bool) + Send + Sync>;

pub(super) struct Memory {
    pub limit: usize,
    /// The bytes of long messages and replies, which are soon gone.
    pub passing: Tally,
    ledger: Mutex<Ledger>,
    evict: OnceLock<Evict>,
    was_short: AtomicBool,
    huge_pages: HugePages,
}

impl Memory {
    pub fn new(limit: usize) -> Self {
        Self {
            limit,
            passing: Tally::default(),
            ledger: Mutex::default(),
            evict: OnceLock::new(),
            was_short: false.into(),
            huge_pages: HugePages::hold_back(limit),
        }
    }

    /// The first to be set stays.
    pub fn evict_by(&self, evict: impl Fn(&dyn Fn() -> bool) + Send + Sync + 'static) {
        let _ = self.evict.set(Box::new(evict));
    }

    /// Whether anything has lacked memory since this was last asked.
    pub fn was_short(&self) -> bool {
        self.was_short.swap(false, Ordering::Relaxed)
    }

    /// For what cannot give way and start again. `Ok(false)` means that room may yet come, and to
    /// ask again with the same `since`. `own` are the caller's bytes among those that are passing.
    pub fn has_room(
        &self,
        bytes: usize,
        purpose: &str,
        own: usize,
        since: &mut Option<Instant>,
    ) -> Result<bool> {
        if self.make_room(bytes) {
            return Ok(true);
        }
        let may_come = lock(&self.ledger).is_busy() || self.passing_would_do(bytes, own);
        let is_patient = since.get_or_insert_with(Instant::now).elapsed() < PATIENCE;
        match may_come && is_patient && bytes <= self.limit {
            true => Ok(false),
            false => Err(self.refusal(bytes, purpose)),
        }
    }

    /// Fails if stored things alone fill the memory, so that no more of them come in.
    pub fn admit_stored(&self, purpose: &str) -> Result<()> {
        if gauge::allocated() < self.limit {
            return Ok(());
        }
        let all_passing = self.passing.total();
        self.has_room(1, purpose, all_passing, &mut None).map(drop)
    }

    pub fn refusal(&self, bytes: usize, purpose: &str) -> Fault {
        Fault::Memory(format!(
            "{purpose} would pass the memory limit of {} MiB: it needs {} MiB, and {} MiB are in use",
            self.limit >> 20,
            bytes.div_ceil(1 << 20),
            self.in_use() >> 20
        ))
    }

    /// What is allocated, or what is resident beyond a margin if that is more.
    fn in_use(&self) -> usize {
        let is_bounded = self.limit >= BOUNDS_RESIDENT;
        let resident = is_bounded.then(gauge::resident).flatten().unwrap_or(0);
        (resident.saturating_sub(self.limit / 12)).max(gauge::allocated())
    }

    fn fits(&self, bytes: usize) -> bool {
        self.in_use().saturating_add(bytes) <= self.limit
    }

    /// Whether `bytes` fit, and are so few that the patrol is soon enough to see them.
    fn is_slight(&self, bytes: usize) -> bool {
        bytes < SMALL.max(self.limit / 512) && gauge::allocated() + bytes <= self.limit
    }

    /// Spares a look at what is resident.
    fn easily_fits(&self, bytes: usize) -> bool {
        self.is_slight(bytes) || gauge::allocated().saturating_add(bytes) <= self.limit / 8
    }

    fn passing_would_do(&self, bytes: usize, own: usize) -> bool {
        let of_others = self.passing.total().saturating_sub(own);
        of_others > 0 && self.fits(bytes.saturating_sub(of_others))
    }

    fn make_room(&self, bytes: usize) -> bool {
        self.huge_pages.before_allocating(bytes);
        if self.easily_fits(bytes) || self.fits(bytes) {
            return true;
        } else if bytes > self.limit {
            return false;
        }
        gauge::trim();
        if let Some(evict) = self.evict.get().filter(|_| !self.fits(bytes)) {
            // A little more than is needed, so that the next allocation need not sort all groups.
            let waste = self.in_use().saturating_sub(gauge::allocated());
            let wanted = bytes + waste + self.limit / 64;
            evict(&|| gauge::allocated() + wanted <= self.limit);
            gauge::trim();
        }
        let fits = self.fits(bytes);
        self.was_short.fetch_or(!fits, Ordering::Relaxed);
        fits
    }
}
