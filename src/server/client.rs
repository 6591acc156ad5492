//! What the messages of one session are answered with, and their share of the daemon's threads.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::OwnedSemaphorePermit;

use super::access::Role;
use super::args::MAX_RUNNING;
use super::daemon::Daemon;
use super::fault::{Fault, NEEDS_TOKEN, Result};
use super::incident::Incident;
use super::incoming::Incoming;
use super::memory::{POLL, SMALL};
use super::outbox::{self, Outbox, Replies};
use super::peer::Peer;
use super::session::{Presence, Session};
use super::wire::envelope;

/// The running messages that a connection is sure of. Each further one needs a shared slot.
const OWN_SLOTS: usize = 2;
/// How often a client that we are not reading from is asked whether it is still there.
const PROBE_INTERVAL: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub(super) struct Client {
    pub daemon: Arc<Daemon>,
    pub session: Arc<Session>,
    pub outbox: Outbox,
    /// False over plain HTTP, which carries one message and nothing but its reply.
    pub takes_notifications: bool,
}

/// The right to work on a message.
pub(super) type Slot = [Option<OwnedSemaphorePermit>; 2];

impl Client {
    /// The replies end once the client and its clones are dropped and all is answered.
    pub fn new(daemon: &Arc<Daemon>, peer: &Arc<Peer>, role: Role) -> (Self, Replies, Presence) {
        let (outbox, replies) = outbox::open(peer);
        let session = (daemon.sessions).enrol(Session::new(&daemon.registry, peer, role));
        let client = Self {
            daemon: Arc::clone(daemon),
            session: Arc::clone(&session),
            outbox,
            takes_notifications: true,
        };
        (client, replies, Presence(session))
    }

    pub fn new_message(&self) -> Incoming {
        Incoming::new(&self.daemon.memory)
    }

    /// Adds a piece to a message, if the limits allow it.
    pub async fn append(&self, message: &mut Incoming, piece: &[u8]) -> Result<()> {
        let needed = message.text.len().saturating_add(piece.len());
        let limit = self.daemon.limits.max_message_size;
        if needed > limit {
            return Err(too_long(limit));
        } else if needed > SMALL && !self.session.is_trusted() {
            return Err(NEEDS_TOKEN);
        } else if needed > message.text.capacity() {
            let capacity = needed.max(2 * message.text.capacity()).min(limit);
            // Short messages are always read: one may release what fills the memory.
            if capacity > SMALL {
                let (memory, own, since) = (&self.daemon.memory, message.share.amount(), &mut None);
                while !memory.has_room(capacity, "reading the message", own, since)? {
                    tokio::time::sleep(POLL).await;
                }
                message.share.set(capacity);
            }
            message.text.reserve_exact(capacity - message.text.len());
        }
        message.text.extend_from_slice(piece);
        Ok(())
    }

    pub async fn slot(&self) -> Slot {
        let slots = &self.session.peer.slots;
        let own = Arc::clone(slots).acquire_owned().await.ok();
        let shared = tokio::select! {
            biased;
            _nearly_idle = slots.acquire_many((MAX_RUNNING - OWN_SLOTS) as u32) => None,
            shared = Arc::clone(&self.daemon.shared_slots).acquire_owned() => shared.ok(),
        };
        [own, shared]
    }

    pub fn free_slot(&self) -> Option<Slot> {
        let slots = &self.session.peer.slots;
        let own = Arc::clone(slots).try_acquire_owned().ok()?;
        if slots.available_permits() >= MAX_RUNNING - OWN_SLOTS {
            return Some([Some(own), None]);
        }
        let shared = Arc::clone(&self.daemon.shared_slots).try_acquire_owned();
        Some([Some(own), Some(shared.ok()?)])
    }

    /// Awaits `wait`, during which no end of input could tell us that the client has left.
    pub async fn probing<T>(&self, wait: impl Future<Output = T>) -> T {
        tokio::pin!(wait);
        loop {
            match tokio::time::timeout(PROBE_INTERVAL, &mut wait).await {
                Ok(value) => return value,
                // On the standard streams a thread watches for that.
                Err(_) if self.session.peer.address.is_none() => {}
                Err(_) => self.outbox.offer(Vec::new()),
            }
        }
    }

    /// Answers a message of which only the `start` was read.
    pub async fn refuse(&self, fault: &Fault, start: &[u8]) {
        self.log(fault);
        self.outbox.send(envelope::refusal(fault, start)).await;
    }

    /// Tells the operator of a fault, if it is of a kind that concerns them.
    pub fn log(&self, fault: &Fault) {
        match fault {
            Fault::Memory(cause) => Incident::Memory.log(&self.session.peer, cause),
            Fault::Unauthorised(cause) => Incident::Token.log(&self.session.peer, cause),
            _ => {}
        }
    }
}

pub(super) fn too_long(limit: usize) -> Fault {
    Fault::Limit(format!(
        "the message is longer than the limit of {limit} bytes"
    ))
}
