//! One connection, whatever its transport: its requests under way, and its right to make them.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use schreier::Control;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};

use super::daemon::Daemon;
use super::dispatch;
use super::fault::Fault;
use super::outbox::{self, Outbox, Replies};
use super::registry::{Owner, Registry, lock};
use super::wire::envelope;

/// The messages of one connection that are worked on at once. Later ones wait unread.
pub(super) const MAX_RUNNING: usize = 64;
/// Those of them that it is sure of. Each further one needs one of the [`SHARED_SLOTS`].
const OWN_SLOTS: usize = 2;
/// Enough for all real use, and far fewer threads than the system would refuse to start.
pub(super) const SHARED_SLOTS: usize = 2048;
/// The size of a message from a client that has not given the token.
const STRANGERS_MESSAGE: usize = 64 << 10;
/// How often a client that we are not reading from is asked whether it is still there.
const PROBE_INTERVAL: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub(super) struct Client {
    pub daemon: Arc<Daemon>,
    pub session: Arc<Session>,
    pub outbox: Outbox,
    /// False over plain HTTP, which carries one message and nothing but its reply.
    pub takes_notifications: bool,
    slots: Arc<Semaphore>,
}

pub(super) struct Session {
    trusted: AtomicBool,
    requests: Mutex<Requests>,
    registry: Arc<Registry>,
    /// Set by the first transient handle.
    owner: OnceLock<Owner>,
}

#[derive(Default)]
struct Requests {
    running: HashMap<u64, (Option<String>, Control)>,
    started: u64,
    abandoned: bool,
}

type Slot = [Option<OwnedSemaphorePermit>; 2];

/// Keeps a request within reach of a cancellation.
pub(super) struct Running<'a>(&'a Session, u64);

/// Cancels a session's requests when the transport is done with it, however that comes.
pub(super) struct Presence(pub Arc<Session>);

impl Client {
    /// The replies end once the client and its clones are dropped and all is answered.
    pub fn new(daemon: &Arc<Daemon>, trusted: bool) -> (Self, Replies, Presence) {
        let (outbox, replies) = outbox::open();
        let session = Arc::new(Session {
            trusted: trusted.into(),
            requests: Mutex::default(),
            registry: Arc::clone(&daemon.registry),
            owner: OnceLock::new(),
        });
        let client = Self {
            daemon: Arc::clone(daemon),
            session: Arc::clone(&session),
            outbox,
            takes_notifications: true,
            slots: Arc::new(Semaphore::new(MAX_RUNNING)),
        };
        (client, replies, Presence(session))
    }

    /// Makes room in `message` for `more` bytes, if the limits allow it.
    pub fn grow(&self, message: &mut Vec<u8>, more: usize) -> Result<(), Fault> {
        let needed = message.len().saturating_add(more);
        let limit = self.daemon.limits.max_message_size;
        if needed > limit {
            return Err(too_long(limit));
        } else if needed > STRANGERS_MESSAGE && !self.session.is_trusted() {
            return Err(dispatch::NEEDS_TOKEN);
        } else if needed > message.capacity() {
            let capacity = needed.max(2 * message.capacity()).min(limit);
            // Short messages are always read: one may release what fills the memory.
            if capacity > STRANGERS_MESSAGE {
                self.daemon
                    .registry
                    .reserve(capacity, "reading the message")?;
            }
            message.reserve_exact(capacity - message.len());
        }
        Ok(())
    }

    /// Waits for the right to start on another message.
    pub async fn slot(&self) -> Slot {
        let own = Arc::clone(&self.slots).acquire_owned().await.ok();
        let shared = tokio::select! {
            biased;
            _nearly_idle = self.slots.acquire_many((MAX_RUNNING - OWN_SLOTS) as u32) => None,
            shared = Arc::clone(&self.daemon.shared_slots).acquire_owned() => shared.ok(),
        };
        [own, shared]
    }

    /// Waits until every message has been answered, and the transport has written the replies.
    pub fn drained(&self) -> impl Future<Output = ()> + use<> {
        let (slots, emptied) = (Arc::clone(&self.slots), self.outbox.emptied());
        async move {
            let _no_more = slots.acquire_many(MAX_RUNNING as u32).await;
            emptied.await;
        }
    }

    /// Awaits `wait`, during which no end of input could tell us that the client has left.
    pub async fn probing<T>(&self, wait: impl Future<Output = T>) -> T {
        tokio::pin!(wait);
        loop {
            match tokio::time::timeout(PROBE_INTERVAL, &mut wait).await {
                Ok(value) => return value,
                Err(_) => self.outbox.offer(Vec::new()),
            }
        }
    }

    /// Starts on `message`, and returns once the next one may follow it.
    pub async fn take(&self, slot: Slot, message: Vec<u8>) {
        let (admitted, admission) = oneshot::channel::<()>();
        let client = self.clone();
        let started = self.daemon.threads.spawn(move || {
            dispatch::answer(&client, &message, admitted);
            drop(slot);
        });
        match started {
            Ok(()) => drop(admission.await),
            Err(fault) => self.refuse(&fault, b"").await,
        }
    }

    /// Answers a message of which only the `start` was read.
    pub async fn refuse(&self, fault: &Fault, start: &[u8]) {
        let text = envelope::refusal(fault, start);
        self.outbox.send(text.len(), || text).await;
    }
}

pub(super) fn too_long(limit: usize) -> Fault {
    Fault::Limit(format!(
        "the message is longer than the limit of {limit} bytes"
    ))
}

impl Session {
    pub fn is_trusted(&self) -> bool {
        self.trusted.load(Ordering::Acquire)
    }

    pub fn trust(&self) {
        self.trusted.store(true, Ordering::Release);
    }

    /// The owner for handles that end with this session.
    pub fn owner(&self) -> Owner {
        static OWNERS: AtomicU64 = AtomicU64::new(0);
        *self
            .owner
            .get_or_init(|| OWNERS.fetch_add(1, Ordering::Relaxed))
    }

    pub fn start(&self, id: Option<String>, control: &Control) -> Running<'_> {
        let mut requests = lock(&self.requests);
        if requests.abandoned {
            control.cancel();
        }
        requests.started += 1;
        let number = requests.started;
        requests.running.insert(number, (id, control.clone()));
        Running(self, number)
    }

    /// Whether a request with this id was under way.
    pub fn cancel(&self, id: &str) -> bool {
        let requests = lock(&self.requests);
        let matching = requests
            .running
            .values()
            .filter(|(own, _)| own.as_deref() == Some(id));
        matching.inspect(|(_, control)| control.cancel()).count() > 0
    }

    /// Cancels every request, those still to start included.
    pub fn abandon(&self) {
        let mut requests = lock(&self.requests);
        requests.abandoned = true;
        requests
            .running
            .values()
            .for_each(|(_, control)| control.cancel());
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if let Some(&owner) = self.owner.get() {
            self.registry.release_all_of(owner);
        }
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        lock(&self.0.requests).running.remove(&self.1);
    }
}

impl Drop for Presence {
    fn drop(&mut self) {
        self.0.abandon();
    }
}
