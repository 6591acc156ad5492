//! Shares the memory among computations, none of which knows beforehand how much it will take.
//!
//! All start at once. When they outgrow the limit together, the later ones give way: they are
//! stopped, free what they hold, and start again in the order they came. The earliest never gives
//! way, so it ends, and is refused only once it is alone. No two wait for each other's memory.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::sleep;
use std::time::{Duration, Instant};

use schreier::Control;

use super::{BOUNDS_RESIDENT, Memory, PATIENCE, POLL, SMALL};
use crate::server::fault::{Fault, Result};
use crate::server::sync::lock;

/// A computation may ask for this much even when the memory is full, and takes no turn for it.
const ALLOWANCE: usize = 1 << 20;
/// The time that memory takes to be allocated once it is granted, or freed once its user has ended.
const SETTLING: Duration = Duration::from_millis(300);
/// About the most that all cores can fill.
const BYTES_A_SECOND: f64 = 4e9;

/// A request's place in the order of arrival. A proof has that of the request that began it.
type Rank = u64;

#[derive(Default)]
pub(super) struct Ledger {
    /// The computations that are past their allowance.
    users: Vec<Arc<User>>,
    /// Those that have given way.
    queue: BTreeSet<Rank>,
    /// Whether one that came before the head of the queue has ended, and left its room to it.
    has_vacancy: bool,
    last_departure: Option<Instant>,
}

struct User {
    rank: Rank,
    /// Its message's bytes among those that are passing.
    own: usize,
    control: Control,
    asked: AtomicUsize,
    has_entered: AtomicBool,
    /// What it was last granted, which the others count as taken while it settles.
    booking: Mutex<(usize, Instant)>,
    /// Why it was stopped from here.
    fate: OnceLock<Fault>,
    was_refused: AtomicBool,
}

/// One attempt at a computation. It must outlive the memory that the attempt holds.
pub(in crate::server) struct Turn {
    memory: Arc<Memory>,
    user: Arc<User>,
}

impl Memory {
    /// Starts at once. The attempt stops when `control` does.
    pub fn turn(self: &Arc<Self>, rank: Rank, own: usize, control: &Control) -> Turn {
        let user = User {
            rank,
            own,
            control: control.branch(),
            asked: 0.into(),
            has_entered: false.into(),
            booking: Mutex::new((0, Instant::now())),
            fate: OnceLock::new(),
            was_refused: false.into(),
        };
        Turn {
            memory: Arc::clone(self),
            user: Arc::new(user),
        }
    }

    /// For a computation that gave way. It waits for an earlier one to end, or for `pause`, since
    /// those may take hours and have shrunk meanwhile.
    pub fn next_turn(
        self: &Arc<Self>,
        (rank, own): (Rank, usize),
        control: &Control,
        pause: Duration,
    ) -> Result<Turn> {
        let (turn, began) = (self.turn(rank, own, control), Instant::now());
        lock(&self.ledger).queue.insert(rank);
        loop {
            sleep(4 * POLL);
            let mut ledger = lock(&self.ledger);
            if let Err(stopped) = control.check() {
                ledger.queue.remove(&rank);
                return Err(stopped.into());
            }
            let is_earliest = ledger.users.iter().all(|user| user.rank >= rank);
            if ledger.queue.first() == Some(&rank)
                && (is_earliest || ledger.has_vacancy || began.elapsed() >= pause)
            {
                ledger.queue.remove(&rank);
                ledger.has_vacancy = false;
                turn.user.has_entered.store(true, Ordering::Relaxed);
                ledger.users.push(Arc::clone(&turn.user));
                return Ok(turn);
            }
        }
    }

    /// Never returns. Watches for what is allocated without asking, the more often the less room
    /// there is.
    pub fn patrol(&self) {
        let tolerated = match self.limit >= BOUNDS_RESIDENT {
            true => self.limit + self.limit / 32,
            false => self.limit + (32 << 20),
        };
        loop {
            let room = self.limit.saturating_sub(self.in_use());
            let least = if lock(&self.ledger).users.is_empty() {
                4 * POLL
            } else {
                POLL / 2
            };
            sleep(Duration::from_secs_f64(room as f64 / BYTES_A_SECOND).clamp(least, 20 * POLL));
            if self.fits(0) || lock(&self.ledger).users.is_empty() || self.make_room(SMALL) {
                continue;
            }
            let ledger = lock(&self.ledger);
            let Some(last) = ledger.users.iter().max_by_key(|user| user.rank) else {
                continue;
            };
            if ledger.rivals(last).next().is_some() {
                ledger.stop(last.rank, &Fault::Crowded);
            } else if !ledger.is_settling()
                && self.in_use() > tolerated + self.passing.total().saturating_sub(last.own)
            {
                ledger.stop(last.rank, &self.refusal(1, "the computation"));
            }
        }
    }

    fn grant(&self, user: &Arc<User>, bytes: usize) -> bool {
        let earlier = user.asked.load(Ordering::Relaxed);
        if earlier.saturating_add(bytes) <= ALLOWANCE {
            user.asked.fetch_add(bytes, Ordering::Relaxed);
            self.make_room(bytes);
            return true;
        } else if bytes > self.limit {
            return false;
        }
        if !user.has_entered.load(Ordering::Relaxed) {
            user.asked.store(ALLOWANCE, Ordering::Relaxed);
            let mut ledger = lock(&self.ledger);
            if !user.has_entered.swap(true, Ordering::Relaxed) {
                ledger.users.push(Arc::clone(user));
            }
        }
        self.is_slight(bytes) || self.contend(user, bytes)
    }

    fn contend(&self, user: &User, bytes: usize) -> bool {
        let mut since = Instant::now();
        while user.control.check().is_ok() {
            let has_room = self.make_room(bytes);
            let ledger = lock(&self.ledger);
            let booked: usize = ledger.rivals(user).map(|rival| rival.booked()).sum();
            if has_room
                && (booked == 0 || self.easily_fits(bytes + booked) || self.fits(bytes + booked))
            {
                user.book(bytes);
                return true;
            }
            let is_patient = since.elapsed() < PATIENCE;
            let may_come = match has_room {
                // Only bookings are in the way, and they may be counted twice until they lapse.
                true => since.elapsed() < SETTLING + POLL,
                false => is_patient && ledger.rivals(user).any(|rival| rival.is_stopped()),
            };
            let running = ledger.rivals(user).filter(|rival| !rival.is_stopped());
            let ranks: BTreeSet<Rank> = running.map(|rival| rival.rank).collect();
            match (ranks.first(), ranks.last()) {
                _ if may_come => {}
                (Some(&first), _) if first < user.rank => ledger.stop(user.rank, &Fault::Crowded),
                (_, Some(&last)) => {
                    ledger.stop(last, &Fault::Crowded);
                    since = Instant::now();
                }
                _ if !is_patient => return false,
                _ if has_room || ledger.is_settling() || self.passing_would_do(bytes, user.own) => {
                }
                _ => return false,
            }
            drop(ledger);
            sleep(POLL);
        }
        false
    }
}

impl Ledger {
    /// Whether computations hold memory that they will free.
    pub(super) fn is_busy(&self) -> bool {
        !self.users.is_empty() || self.is_settling()
    }

    fn is_settling(&self) -> bool {
        (self.last_departure).is_some_and(|departure| departure.elapsed() < SETTLING)
    }

    fn rivals(&self, user: &User) -> impl Iterator<Item = &Arc<User>> {
        self.users.iter().filter(|other| other.rank != user.rank)
    }

    fn stop(&self, rank: Rank, fate: &Fault) {
        for user in self.users.iter().filter(|user| user.rank == rank) {
            user.fate.get_or_init(|| fate.clone());
            user.control.cancel();
        }
    }
}

impl User {
    fn is_stopped(&self) -> bool {
        self.control.check().is_err()
    }

    fn booked(&self) -> usize {
        let (bytes, granted) = *lock(&self.booking);
        if granted.elapsed() < SETTLING {
            bytes
        } else {
            0
        }
    }

    fn book(&self, bytes: usize) {
        if bytes >= self.booked() {
            *lock(&self.booking) = (bytes, Instant::now());
        }
    }
}

impl Turn {
    /// A control that keeps to the limit, and stops when this attempt has to give way.
    pub fn control(&self) -> Control {
        let (memory, user) = (Arc::clone(&self.memory), Arc::clone(&self.user));
        let guard = move |bytes| Self::ask(&memory, &user, bytes);
        self.user.control.clone().with_memory_guard(guard)
    }

    pub fn reserve(&self, bytes: usize, purpose: &str) -> Result<()> {
        if Self::ask(&self.memory, &self.user, bytes) {
            return Ok(());
        }
        self.user.control.check()?;
        Err(self.memory.refusal(bytes, purpose))
    }

    fn ask(memory: &Memory, user: &Arc<User>, bytes: usize) -> bool {
        let is_granted = memory.grant(user, bytes);
        if !is_granted {
            user.was_refused.store(true, Ordering::Relaxed);
        }
        is_granted
    }

    /// A turn for a proof that this request begins, and that may outlive it.
    pub fn for_a_proof(&self) -> Self {
        (self.memory).turn(self.user.rank, self.user.own, &Control::new())
    }

    /// Ends the turn, and puts the true cause in place of a fault that the memory led to.
    pub fn finish<T>(self, outcome: Result<T>) -> Result<T> {
        let was_refused = self.user.was_refused.load(Ordering::Relaxed);
        outcome.map_err(|fault| match (fault, self.user.fate.get()) {
            (Fault::Cancelled(_) | Fault::Limit(_), Some(fate)) => fate.clone(),
            (Fault::Limit(cause), None) if was_refused => Fault::Memory(cause),
            (other, _) => other,
        })
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        // From here on a control that is still about cannot enter the ledger.
        if !self.user.has_entered.swap(true, Ordering::Relaxed) {
            return;
        }
        let (mut ledger, rank) = (lock(&self.memory.ledger), self.user.rank);
        ledger.users.retain(|user| !Arc::ptr_eq(user, &self.user));
        let gave_way = self.user.fate.get() == Some(&Fault::Crowded);
        let is_over = !gave_way && ledger.users.iter().all(|user| user.rank != rank);
        ledger.has_vacancy |= is_over && ledger.queue.first().is_some_and(|&head| rank < head);
        ledger.last_departure = Some(Instant::now());
    }
}
