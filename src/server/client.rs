//! One connection, whatever its transport: its requests under way, and its right to make them.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::args::MAX_RUNNING;
use super::daemon::Daemon;
use super::fault::{Fault, NEEDS_TOKEN};
use super::outbox::{self, Outbox, Replies};
use super::session::{Presence, Session};
use super::wire::envelope;

/// The running messages that a connection is sure of. Each further one needs a shared slot.
const OWN_SLOTS: usize = 2;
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

pub(super) type Slot = [Option<OwnedSemaphorePermit>; 2];

impl Client {
    /// The replies end once the client and its clones are dropped and all is answered.
    pub fn new(daemon: &Arc<Daemon>, trusted: bool) -> (Self, Replies, Presence) {
        let (outbox, replies) = outbox::open();
        let session = Arc::new(Session::new(&daemon.registry, trusted));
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
            return Err(NEEDS_TOKEN);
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
