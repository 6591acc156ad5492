//! One request as its method sees it: checked parameters, its groups, and its means of stopping.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use schreier::{Certainty, Control, Group, Perm, Progress, Query};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::client::{Client, Running};
use super::daemon::Daemon;
use super::fault::{Fault, Result, excerpt};
use super::methods::{Kind, Lane, Method};
use super::registry::{Handle, Watcher, lock};
use super::wire::envelope::{self, Params};
use super::wire::number;
use super::wire::permutation::Format;
use super::wire::read::Reader;
use super::wire::reply::Reply;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

pub(super) struct Call<'a> {
    pub client: &'a Client,
    pub daemon: &'a Daemon,
    pub control: Control,
    method: &'static Method,
    params: Vec<(&'static str, &'a RawValue)>,
    handles: Vec<(&'static str, Handle)>,
    deadline: Option<Instant>,
    watcher: Option<Watcher>,
    _running: Running<'a>,
}

impl<'a> Call<'a> {
    pub fn admit(
        client: &'a Client,
        method: &'static Method,
        id: Option<&RawValue>,
        params: Params<'a>,
    ) -> Result<Self> {
        let control = client.daemon.registry.control();
        let mut call = Self {
            client,
            daemon: &client.daemon,
            method,
            params: method.check(params)?,
            handles: Vec::new(),
            deadline: None,
            watcher: None,
            _running: client.session.start(id.map(envelope::id_key), &control),
            control,
        };
        for param in method.params().filter(|param| param.kind == Kind::Handle) {
            if let Some(handle) = call.get::<String>(param.name)? {
                call.handles
                    .push((param.name, call.daemon.registry.find(&handle)?));
            }
        }
        call.apply_time_limit()?;
        if let (Some(id), Some(true)) = (
            id.filter(|_| client.takes_notifications),
            call.get("progress")?,
        ) {
            let watcher = progress_notifier(client, id);
            call.watcher = Some(Arc::clone(&watcher));
            call.control = call
                .control
                .with_progress(move |progress| watcher(progress));
        }
        Ok(call)
    }

    fn apply_time_limit(&mut self) -> Result<()> {
        let asked = self.get::<f64>("time_limit")?;
        if asked.is_some_and(|seconds| seconds <= 0.0) {
            return Err(Fault::Invalid(
                "time_limit: expected a positive number of seconds".into(),
            ));
        }
        let seconds = asked
            .into_iter()
            .chain(self.daemon.limits.max_time)
            .reduce(f64::min);
        let limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        self.deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        if let Some(deadline) = self.deadline {
            self.control = self.control.clone().with_deadline(deadline);
        }
        Ok(())
    }

    pub fn run(self) -> Result<Reply> {
        let started = Instant::now();
        let outcome = match (self.method.lane, self.control.check()) {
            (Lane::Computing, Err(stopped)) => Err(stopped.into()),
            _ => (self.method.run)(&self),
        };
        let outcome = outcome.map_err(|fault| self.explained(fault));
        tracing::debug!("{} took {:.1?}", self.method.name, started.elapsed());
        // A proof that was reached is kept even if the request then failed.
        let computed = self
            .handles
            .iter()
            .filter(|_| self.method.lane == Lane::Computing);
        let kept = computed.map(|(_, handle)| handle.entry.keep_order(started.elapsed()));
        let unsaved = kept.fold(Ok(()), Result::and).err();
        let mut reply = outcome?;
        debug_assert!(
            reply
                .names()
                .all(|name| self.method.results().any(|field| field.name == name))
        );
        if let Some(fault) = unsaved {
            reply = reply.with("warning", fault.to_object().message());
        }
        Ok(reply)
    }

    fn explained(&self, fault: Fault) -> Fault {
        match fault {
            Fault::Cancelled(_) if self.deadline.is_some_and(|end| Instant::now() >= end) => {
                Fault::Cancelled("the request passed its time limit")
            }
            Fault::Cancelled(_) if self.daemon.shutdown.is_cancelled() => {
                Fault::Cancelled("the request was cancelled: the daemon is shutting down")
            }
            other => other,
        }
    }

    pub fn raw(&self, name: &str) -> Option<&'a RawValue> {
        self.params
            .iter()
            .find(|(own, _)| *own == name)
            .map(|(_, value)| *value)
    }

    /// Reads a parameter, if it was given, and names it in any fault.
    fn read<T>(&self, name: &str, read: impl FnOnce(&'a str) -> Result<T>) -> Result<Option<T>> {
        let value = self.raw(name).map(|value| read(value.get()));
        value.transpose().map_err(|fault| fault.within(name))
    }

    /// A parameter that is a string, a number or a flag.
    pub fn get<T: Deserialize<'a>>(&self, name: &str) -> Result<Option<T>> {
        self.read(name, |text| {
            serde_json::from_str(text).map_err(|_| {
                let param = self.method.params().find(|param| param.name == name);
                let wanted = param.map_or("another value".into(), |param| param.kind.described());
                // What was meant as a token is not repeated.
                let found = if name == "token" {
                    "something else".into()
                } else {
                    excerpt(text)
                };
                Fault::Invalid(format!("expected {wanted}, found {found}"))
            })
        })
    }

    /// The value that a parameter's word stands for; the first is the default.
    pub fn choice<T: Copy>(&self, name: &str, values: &[T]) -> Result<T> {
        let param = self.method.params().find(|param| param.name == name);
        let (Some(word), Some(kind @ Kind::Choice(words))) =
            (self.get::<String>(name)?, param.map(|param| param.kind))
        else {
            return Ok(values[0]);
        };
        match words.iter().position(|&known| known == word) {
            Some(place) => Ok(values[place]),
            None => Err(Fault::Invalid(format!(
                "{name}: expected {}, found {:?}",
                kind.described(),
                excerpt(&word)
            ))),
        }
    }

    pub fn reader(&self) -> Reader<'_> {
        Reader {
            limits: &self.daemon.limits,
            registry: &self.daemon.registry,
        }
    }

    /// Points are 0-based from here on.
    pub fn point(&self, name: &str) -> Result<Option<u32>> {
        self.read(name, |text| self.reader().point(text))
    }

    pub fn points(&self, name: &str) -> Result<Option<Vec<u32>>> {
        self.read(name, |text| self.reader().points(text))
    }

    pub fn point_lists(&self, name: &str) -> Result<Option<Vec<Vec<u32>>>> {
        self.read(name, |text| self.reader().point_lists(text))
    }

    pub fn permutation(&self, name: &str) -> Result<Option<Perm>> {
        self.read(name, |text| self.reader().permutation(text))
    }

    /// The permutations, and the largest point that any of them was written with.
    pub fn permutations(&self, name: &str) -> Result<Option<(Vec<Perm>, usize)>> {
        let item = name.strip_suffix('s').unwrap_or(name);
        self.raw(name)
            .map(|value| self.reader().permutations(value.get(), item))
            .transpose()
    }

    /// The group behind a parameter of the kind [`Kind::Handle`].
    pub fn handle(&self, name: &str) -> Result<&Handle> {
        let found = self.handles.iter().find(|(own, _)| *own == name);
        required(name, found.map(|(_, handle)| handle))
    }

    pub fn group(&self) -> Result<Arc<Group>> {
        self.daemon.registry.group(&self.handle("handle")?.entry)
    }

    /// The group, with its proof made first if `query` is going to need one. That proof is shared
    /// with every request that waits for it, and goes on for as long as one of them does.
    pub fn settled(&self, name: &str, query: &Query) -> Result<Arc<Group>> {
        let (registry, entry) = (&self.daemon.registry, &self.handle(name)?.entry);
        let group = registry.group(entry)?;
        if query.certainty == Certainty::Proven
            && !states_something(query)
            && group.proven_order().is_none()
        {
            entry.prove(
                &self.daemon.threads,
                &group,
                query,
                registry.control(),
                &self.control,
                self.watcher.clone(),
            )?;
        }
        Ok(group)
    }

    /// The parameters that say how sure an answer must be, and what the caller states.
    pub fn query(&self) -> Result<Query> {
        let mut query = Query::default();
        query.certainty = self.choice("certainty", &[Certainty::Proven, Certainty::Probable])?;
        query.seed = self.get("random_seed")?.unwrap_or(query.seed);
        if let Some(bound) = self.get::<f64>("error_bound")? {
            if !(1e-300..1.0).contains(&bound) {
                return Err(Fault::Invalid(
                    "error_bound: expected a number from 1e-300 to below 1".into(),
                ));
            }
            query.error_bits = (-bound.log2()).ceil() as u32;
        }
        query.stated_order = self.read("order", |text| number::read_order(text, &self.control))?;
        query.stated_order_bound = self.read("order_bound", |text| {
            number::read_order(text, &self.control)
        })?;
        query.stated_base = self.points("known_base")?;
        query.base_size_bound = self.get("base_size_bound")?;
        Ok(query)
    }

    /// An empty reply that writes permutations as the request asks, on the points of its group.
    pub fn reply(&self) -> Result<Reply> {
        let format = self.choice("format", &[Format::Array, Format::Cycles, Format::Packed])?;
        Ok(Reply::new(
            format,
            self.handles.first().map_or(0, |(_, handle)| handle.degree),
        ))
    }

    /// Gives `group` a handle, as the `handle` and `degree` of a reply.
    pub fn register(&self, group: Group, degree: usize) -> Result<Reply> {
        self.reply_with_handle(self.daemon.registry.shelve(group, degree)?)
    }

    pub fn reply_with_handle(&self, target: Handle) -> Result<Reply> {
        let (reply, degree) = (self.reply()?, target.degree);
        let transient = self.get("transient")? == Some(true);
        if transient && !self.client.takes_notifications {
            return Err(Fault::Invalid(
                "transient: over plain HTTP the handle would end with this request".into(),
            ));
        }
        let owner = transient.then(|| self.client.session.owner());
        Ok(reply
            .with("handle", self.daemon.registry.issue(target, owner)?)
            .with("degree", degree))
    }
}

pub(super) fn states_something(query: &Query) -> bool {
    query.stated_order.is_some()
        || query.stated_order_bound.is_some()
        || query.stated_base.is_some()
}

pub(super) fn required<T>(name: &str, value: Option<T>) -> Result<T> {
    value.ok_or_else(|| Fault::Invalid(format!("the parameter {name} is missing")))
}

fn progress_notifier(client: &Client, id: &RawValue) -> Watcher {
    let (outbox, id) = (client.outbox.clone(), id.to_owned());
    let due = Mutex::new(Instant::now());
    Arc::new(move |progress: Progress| {
        let (mut due, now) = (lock(&due), Instant::now());
        if now >= *due {
            *due = now + PROGRESS_INTERVAL;
            outbox.offer(envelope::progress(&id, progress));
        }
    })
}
