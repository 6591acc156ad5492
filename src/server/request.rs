//! One request, from its admission to its outcome.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use schreier::{Control, Progress};
use serde_json::value::RawValue;

use super::call::{Call, Given};
use super::daemon::Daemon;
use super::fault::{Fault, Result, contained};
use super::method::{Job, Lane, Method};
use super::outbox::Outbox;
use super::registry::Watcher;
use super::session::{Running, Session};
use super::sync::lock;
use super::wire::arguments::Arguments;
use super::wire::envelope::{self, Params};
use super::wire::reply::Reply;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

pub(super) struct Admitted<'a> {
    daemon: &'a Daemon,
    session: &'a Session,
    method: &'a Method,
    given: Given<'a>,
    job: Job,
    control: Control,
    watcher: Option<Watcher>,
    _running: Running<'a>,
}

impl<'a> Admitted<'a> {
    /// There is no way to send `notices` over plain HTTP.
    pub fn new(
        daemon: &'a Daemon,
        session: &'a Session,
        notices: Option<&Outbox>,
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
        } else if given.transient && notices.is_none() {
            return Err(Fault::Invalid(
                "transient: over plain HTTP the handle would end with this request".into(),
            ));
        }
        let watched = id.filter(|_| given.control.progress).zip(notices);
        let control = daemon.registry.control();
        Ok(Self {
            watcher: watched.map(|(id, outbox)| progress_notifier(outbox, id)),
            _running: session.start(id.map(|id| envelope::id_key(id.get())), &control),
            daemon,
            session,
            method,
            given,
            job,
            control,
        })
    }

    /// The time limit runs from here, so that a batch's earlier requests take none of it.
    pub fn run(self) -> Result<Reply> {
        let started = Instant::now();
        let deadline = self.time_limit().and_then(|time| started.checked_add(time));
        let mut control = self.control.clone();
        if let Some(deadline) = deadline {
            control = control.with_deadline(deadline);
        }
        if let Some(watcher) = self.watcher.clone() {
            control = control.with_progress(move |progress| watcher(progress));
        }
        let (daemon, watcher) = (self.daemon, self.watcher.clone());
        let call = Call::new(daemon, self.session, &self.given, control, watcher);
        let computes = self.method.lane == Lane::Computing;
        let outcome = match call.control.check() {
            Err(stopped) if computes => Err(stopped.into()),
            _ => contained(|| (self.job)(&call)),
        };
        tracing::debug!("{} took {:.1?}", self.method.name, started.elapsed());
        // A proof that was reached is kept even if the request then failed.
        let computed = self.given.targets.iter().filter(|_| computes);
        let kept = computed.map(|(_, target)| target.entry.keep_order(started.elapsed()));
        let unsaved = kept.fold(Ok(()), Result::and).err();
        let mut reply = outcome.map_err(|fault| {
            call.revoke_handles();
            self.explained(fault, deadline)
        })?;
        if let Some(fault) = unsaved {
            reply.warn(&fault.to_string());
        }
        Ok(reply)
    }

    fn time_limit(&self) -> Option<Duration> {
        let limits = [self.given.control.time_limit, self.daemon.limits.max_time];
        Duration::try_from_secs_f64(limits.into_iter().flatten().reduce(f64::min)?).ok()
    }

    fn explained(&self, fault: Fault, deadline: Option<Instant>) -> Fault {
        match fault {
            Fault::Cancelled(_) if deadline.is_some_and(|end| Instant::now() >= end) => {
                Fault::Cancelled("the request passed its time limit")
            }
            Fault::Cancelled(_) if self.daemon.shutdown.is_cancelled() => {
                Fault::Cancelled("the request was cancelled: the daemon is shutting down")
            }
            other => other,
        }
    }
}

fn progress_notifier(outbox: &Outbox, id: &RawValue) -> Watcher {
    let (outbox, id) = (outbox.clone(), id.to_owned());
    let due = Mutex::new(Instant::now());
    Arc::new(move |progress: Progress| {
        let (mut due, now) = (lock(&due), Instant::now());
        if now >= *due {
            *due = now + PROGRESS_INTERVAL;
            outbox.offer(envelope::progress(&id, progress));
        }
    })
}
