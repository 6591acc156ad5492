//! The messages of a connection that wait to be started, in the order they were sent.
//!
//! Reading goes on while they wait, so that a cancellation or a ping behind them is heard.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};

use super::args::MAX_RUNNING;
use super::client::{Client, Slot};
use super::dispatch;
use super::incoming::Incoming;
use super::peer::OUTBOX_BYTES;
use super::sync::lock;
use super::wire::envelope::{self, Params, id_key};

/// The bytes that may wait. A longer message counts as this much.
const ROOM: usize = 1 << 20;
/// What a waiting message costs beside its text.
const OVERHEAD: usize = 128;
const LONGEST_CANCELLATION: usize = 4096;
/// A cancellation keeps its place in the order if that costs no more than this.
const COURTESY: Duration = Duration::from_millis(10);

pub(super) struct Inbox {
    pub client: Client,
    /// Held by the message that is being admitted.
    gate: Arc<Semaphore>,
    room: Arc<Semaphore>,
    line: Mutex<Line>,
}

#[derive(Default)]
struct Line {
    waiting: VecDeque<(Arc<Incoming>, OwnedSemaphorePermit)>,
    /// Whether a task is starting those that wait.
    is_served: bool,
    last_started: Weak<Incoming>,
}

impl Inbox {
    pub fn new(client: Client) -> Arc<Self> {
        Arc::new(Self {
            client,
            gate: Arc::new(Semaphore::new(1)),
            room: Arc::new(Semaphore::new(ROOM)),
            line: Mutex::default(),
        })
    }

    /// Returns once the next message may be read.
    pub async fn take(self: &Arc<Self>, message: Incoming) {
        let (message, was_trusted) = (Arc::new(message), self.client.session.is_trusted());
        let cancelled = self.cancelled_by(&message).filter(|_| was_trusted);
        if cancelled.is_some() && self.client.session.peer.slots.available_permits() > 0 {
            let _ = tokio::time::timeout(COURTESY, self.all_admitted()).await;
        }
        match (self.enter_at_once(&message), cancelled) {
            (Some((gate, slot)), _) => dispatch::start(&self.client, message, slot, gate).await,
            (None, Some(id)) => self.overtake(message, id).await,
            (None, None) => self.queue(message).await,
        }
        // Whether the next message may be long depends on whether this one gave the token.
        if !was_trusted {
            self.all_admitted().await;
        }
    }

    /// Waits until every message has been answered, and the transport has written the replies.
    pub fn drained(&self) -> impl Future<Output = ()> + use<> {
        let (room, peer) = (
            Arc::clone(&self.room),
            Arc::clone(&self.client.session.peer),
        );
        async move {
            let _none_waits = room.acquire_many(ROOM as u32).await;
            let _none_runs = peer.slots.acquire_many(MAX_RUNNING as u32).await;
            drop(peer.outbox_room.acquire_many(OUTBOX_BYTES as u32).await);
        }
    }

    async fn all_admitted(&self) {
        drop(self.room.acquire_many(ROOM as u32).await);
        drop(self.gate.acquire().await);
    }

    fn enter_at_once(&self, message: &Arc<Incoming>) -> Option<(OwnedSemaphorePermit, Slot)> {
        let mut line = lock(&self.line);
        if !line.waiting.is_empty() {
            return None;
        }
        let gate = Arc::clone(&self.gate).try_acquire_owned().ok()?;
        let slot = self.client.free_slot()?;
        line.last_started = Arc::downgrade(message);
        Some((gate, slot))
    }

    async fn queue(self: &Arc<Self>, message: Arc<Incoming>) {
        let bytes = (message.text.len() + OVERHEAD).min(ROOM) as u32;
        let room = Arc::clone(&self.room).acquire_many_owned(bytes);
        let room = self.client.probing(room).await.expect("it is never closed");
        let mut line = lock(&self.line);
        line.waiting.push_back((message, room));
        if !std::mem::replace(&mut line.is_served, true) {
            tokio::spawn(Arc::clone(self).serve());
        }
    }

    async fn serve(self: Arc<Self>) {
        while self.goes_on() {
            let gate = Arc::clone(&self.gate).acquire_owned().await;
            let slot = self.client.slot().await;
            if let Some((message, _room)) = self.next() {
                dispatch::start(&self.client, message, slot, gate).await;
            }
        }
    }

    fn goes_on(&self) -> bool {
        let mut line = lock(&self.line);
        line.is_served = !line.waiting.is_empty();
        line.is_served
    }

    fn next(&self) -> Option<(Arc<Incoming>, OwnedSemaphorePermit)> {
        let mut line = lock(&self.line);
        let next = line.waiting.pop_front()?;
        line.last_started = Arc::downgrade(&next.0);
        Some(next)
    }

    /// The id that the message cancels, if that is all that it does.
    fn cancelled_by(&self, message: &Incoming) -> Option<String> {
        const METHOD: &str = "request.cancel";
        if message.text.len() > LONGEST_CANCELLATION || message.is_batch() {
            return None;
        }
        memchr::memmem::find(&message.text, METHOD.as_bytes())?;
        let (_, request) =
            (envelope::read(&message.text, &self.client.daemon.limits).requests).pop()?;
        let id = match request.ok().filter(|own| own.method == METHOD)?.params {
            Params::Named(named) if named.len() == 1 && named[0].0 == "id" => named[0].1,
            Params::Positional(values) if values.len() == 1 => values[0],
            _ => return None,
        };
        (id.get() != "null").then(|| id_key(id.get()))
    }

    /// Answers a cancellation ahead of the messages that wait, and with it a request among them
    /// that it cancels. That takes one thread beyond the connection's slots.
    async fn overtake(self: &Arc<Self>, cancellation: Arc<Incoming>, id: String) {
        let (inbox, (answered, answer)) = (Arc::clone(self), oneshot::channel::<()>());
        let started = self.client.daemon.threads.spawn(move || {
            let doomed = inbox.forestall(&id);
            for message in [cancellation].iter().chain(&doomed) {
                dispatch::answer(&inbox.client, message, ());
            }
            drop(answered);
        });
        match started {
            Ok(()) => drop(self.client.probing(answer).await),
            Err(fault) => self.client.refuse(&fault, b"").await,
        }
    }

    /// Dooms the requests with this id that are not yet admitted. Those that are in no batch then
    /// have nothing to wait for, and leave the line.
    fn forestall(&self, id: &str) -> Vec<Arc<Incoming>> {
        let (session, limits) = (&self.client.session, &self.client.daemon.limits);
        let line = lock(&self.line);
        let waiting = line.waiting.iter().map(|(message, _)| Arc::clone(message));
        let mut doomed: Vec<_> = waiting.chain(line.last_started.upgrade()).collect();
        drop(line);
        doomed.retain(|message| message.forestall(id, session, limits) && !message.is_batch());
        let waiting = &mut lock(&self.line).waiting;
        doomed.retain(|message| {
            let place = (waiting.iter()).position(|(own, _)| Arc::ptr_eq(own, message));
            place.and_then(|place| waiting.remove(place)).is_some()
        });
        doomed
    }
}
