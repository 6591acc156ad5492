//! One request, from its admission to its outcome.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};
use std::thread::sleep;
use std::time::{Duration, Instant};

use schreier::{Control, Progress, Stop};
use serde_json::value::RawValue;

use super::call::{Call, Given};
use super::daemon::Daemon;
use super::fault::{Fault, Result, contained};
use super::memory::{POLL, SMALL, Turn};
use super::method::{Job, Lane, Method};
use super::outbox::Outbox;
use super::peer::Held;
use super::registry::Watcher;
use super::session::{Activity, Running, Session};
use super::sync::lock;
use super::wire::arguments::Arguments;
use super::wire::envelope::{self, Params};
use super::wire::reply::Reply;

/// A client that has taken nothing for this long is not reading.
const STALLED: Duration = Duration::from_millis(500);
/// The part of the memory that a connection's unread replies may take, if there are several.
const BACKLOG_DIVISOR: usize = 16;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

pub(super) struct Admitted<'a> {
    daemon: &'a Daemon,
    session: &'a Session,
    method: &'a Method,
    given: Given<'a>,
    job: Job,
    watcher: Watcher,
    running: Running,
}

/// How a request came.
#[derive(Clone, Copy)]
pub(super) enum Way<'a> {
    /// On a connection that lasts, and takes notifications.
    Stream(&'a Outbox),
    /// Over plain HTTP.
    OneMessage,
    /// From the daemon itself.
    Unheard,
}

/// The new handles of an attempt, which are taken back unless the client is to hear of them.
struct Issued<'a>(&'a Daemon, Vec<String>);

impl Drop for Issued<'_> {
    fn drop(&mut self) {
        for handle in &self.1 {
            let _ = self.0.registry.release(handle);
        }
    }
}

impl<'a> Admitted<'a> {
    pub fn new(
        daemon: &'a Daemon,
        session: &'a Arc<Session>,
        way: Way,
        method: &'a Method,
        id: Option<&RawValue>,
        params: Params<'a>,
    ) -> Result<Self> {
        let arguments = Arguments::new(method.name, &method.params, params)?;
        let job = (method.prepare)(&arguments)?;
        let given = Given::new(daemon, arguments)?;
        if given.control.time_limit.is_some_and(|limit| limit <= 0.0) {
            return Err(Fault::Invalid(
                "time_limit: expected a positive number of seconds".into(),
            ));
        } else if given.transient && matches!(way, Way::OneMessage) {
            return Err(Fault::Invalid(
                "transient: over plain HTTP the handle would end with this request".into(),
            ));
        }
        let watched = match way {
            Way::Stream(outbox) if given.control.progress => id.map(|id| (id, outbox)),
            _ => None,
        };
        let running = session.start(id.map(|id| envelope::id_key(id.get())), method.name);
        Ok(Self {
            watcher: watcher(&running.1, watched),
            running,
            daemon,
            session,
            method,
            given,
            job,
        })
    }

    /// `message_bytes` are what its message adds to the memory that is passing. A long reply is
    /// counted in `held`.
    pub fn run(self, message_bytes: usize, held: &mut Held) -> Result<Reply> {
        let own = message_bytes + held.passing.amount();
        let (mut reply, mut issued) = self.compute(own)?;
        let (earlier, bytes) = (held.backlog.amount(), reply.estimated_bytes());
        if self.method.lane == Lane::Computing && bytes > SMALL {
            held.passing.set(earlier + bytes);
            if !self.await_backlog(held, bytes, STALLED)? {
                // Better to compute it again than to hold it for a client that is not reading.
                drop((reply, issued));
                held.passing.set(earlier);
                self.await_backlog(held, bytes, Duration::MAX)?;
                (reply, issued) = self.compute(own)?;
            }
        }
        issued.1.clear();
        Ok(reply)
    }

    /// Adds `bytes` to the connection's backlog once they fit, unless it stalls for `patience`.
    fn await_backlog(&self, held: &mut Held, bytes: usize, patience: Duration) -> Result<bool> {
        let (peer, activity) = (&self.session.peer, &self.running.1);
        let (earlier, budget) = (
            held.backlog.amount(),
            self.daemon.memory.limit / BACKLOG_DIVISOR,
        );
        // Two batches that each hold a part must not wait for each other.
        let fits = |others: usize| {
            others == 0
                || others + earlier + bytes <= budget
                || (earlier > 0 && peer.is_caught_up())
        };
        while !held.backlog.set_if(earlier + bytes, fits) {
            activity.enter(("waiting for the client to read", 0, 0));
            let stopped = activity.control.check().map_err(Fault::from);
            stopped.map_err(|fault| self.explained(fault, &activity.control))?;
            match peer.stalled_for() {
                stall if stall >= patience => return Ok(false),
                stall => sleep(stall.clamp(POLL, 20 * POLL)),
            }
        }
        Ok(true)
    }

    /// The time limit runs from here, so that a batch's earlier requests take none of it.
    fn compute(&self, own: usize) -> Result<(Reply, Issued<'a>)> {
        let (started, watcher) = (Instant::now(), Arc::clone(&self.watcher));
        let mut control = (self.running.1.control.clone()).with_progress(move |at| watcher(at));
        if let Some(deadline) = self.time_limit().and_then(|time| started.checked_add(time)) {
            control = control.with_deadline(deadline);
        }
        let outcome = self.take_turns(own, &control);
        tracing::debug!("{} took {:.1?}", self.method.name, started.elapsed());
        outcome.map_err(|fault| self.explained(fault, &control))
    }

    /// Makes attempts until one does not have to give way for memory.
    fn take_turns(&self, own: usize, control: &Control) -> Result<(Reply, Issued<'a>)> {
        let (memory, activity) = (&self.daemon.memory, &self.running.1);
        let mut turn = memory.turn(activity.number, own, control);
        let mut pause = Duration::from_secs(1);
        loop {
            activity.enter(("running", 0, 0));
            let began = Instant::now();
            let outcome = self.attempt(&turn);
            match turn.finish(outcome) {
                Err(Fault::Crowded) => activity.enter(("waiting for memory", 0, 0)),
                outcome => return outcome,
            }
            // So that attempts in vain take a small part of the time.
            pause = (2 * pause).max(8 * began.elapsed());
            while self.session.peer.stalled_for() >= STALLED {
                control.check()?;
                sleep(20 * POLL);
            }
            turn = memory.next_turn((activity.number, own), control, pause)?;
        }
    }

    fn attempt(&self, turn: &Turn) -> Result<(Reply, Issued<'a>)> {
        let (began, computes) = (Instant::now(), self.method.lane == Lane::Computing);
        let call = Call::new(self.daemon, self.session, &self.given, turn, &self.watcher);
        if computes {
            call.control.check()?;
        }
        let outcome = contained(|| (self.job)(&call));
        let issued = Issued(self.daemon, call.issued.take());
        // A proof that was reached is kept even if the request then failed.
        let computed = self.given.targets.iter().filter(|_| computes);
        let kept = computed.map(|(_, own)| own.entry.keep_order(began.elapsed(), &call.control));
        let unsaved = kept.fold(Ok(()), Result::and).err();
        let mut reply = outcome?;
        if let Some(fault) = unsaved {
            reply.warn(&fault.to_string());
        }
        if let bytes @ SMALL.. = reply.estimated_bytes() {
            turn.reserve(bytes, "writing the reply")?;
        }
        Ok((reply, issued))
    }

    fn time_limit(&self) -> Option<Duration> {
        let limits = [self.given.control.time_limit, self.daemon.limits.max_time];
        Duration::try_from_secs_f64(limits.into_iter().flatten().reduce(f64::min)?).ok()
    }

    fn explained(&self, fault: Fault, control: &Control) -> Fault {
        let activity = &self.running.1;
        let Fault::Cancelled(cause) = fault else {
            return fault;
        };
        Fault::Cancelled(match (control.stopped(), activity.stage().0) {
            (Some(Stop::TimedOut), "waiting for memory") => {
                "the request passed its time limit while it waited for memory"
            }
            (Some(Stop::TimedOut), _) => "the request passed its time limit",
            _ if self.daemon.shutdown.is_cancelled() => {
                "the request was cancelled: the daemon is shutting down"
            }
            _ if activity.stopped_by_operator.load(Ordering::Relaxed) => {
                "the request was cancelled by the daemon's operator"
            }
            _ => cause,
        })
    }
}

/// Shows progress to the operator, and to the client if it has asked.
fn watcher(activity: &Arc<Activity>, client: Option<(&RawValue, &Outbox)>) -> Watcher {
    let client = client.map(|(id, outbox)| (id.to_owned(), outbox.clone()));
    let (activity, due) = (Arc::clone(activity), Mutex::new(activity.began));
    Arc::new(move |progress: Progress| {
        activity.enter((progress.stage, progress.done, progress.total));
        let Some((id, outbox)) = &client else {
            return;
        };
        let (mut due, now) = (lock(&due), Instant::now());
        if now >= *due {
            *due = now + PROGRESS_INTERVAL;
            outbox.offer(envelope::progress(id, progress));
        }
    })
}
