//! One connection, whatever its transport: who it is, and how far it lags behind its replies.

use std::fmt;
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;

use super::args::MAX_RUNNING;
use super::memory::Memory;
use super::sync::{Share, Tally};

/// The bytes of replies that may be written out and wait to be sent.
pub(super) const OUTBOX_BYTES: usize = 4 << 20;

pub(super) struct Peer {
    pub number: u64,
    pub transport: &'static str,
    /// None on the standard streams.
    pub address: Option<SocketAddr>,
    pub opened: Instant,
    /// One for each message that is worked on.
    pub slots: Arc<Semaphore>,
    pub outbox_room: Arc<Semaphore>,
    /// The bytes of long replies that are finished and not yet sent.
    pub backlog: Tally,
    /// Tells the transport to hang up.
    pub dismissed: CancellationToken,
    /// The messages that the transport has been given to send.
    sending: Tally,
    /// Milliseconds from the opening to when the client last took something, or had taken all.
    last_taken: AtomicU64,
}

/// Counts one message's finished replies against the memory and the connection, until they are sent.
pub(super) struct Held {
    pub passing: Share,
    pub backlog: Share,
}

impl Peer {
    pub fn new(transport: &'static str, address: Option<SocketAddr>) -> Self {
        static PEERS: AtomicU64 = AtomicU64::new(1);
        Self {
            number: PEERS.fetch_add(1, Ordering::Relaxed),
            transport,
            address,
            opened: Instant::now(),
            slots: Arc::new(Semaphore::new(MAX_RUNNING)),
            outbox_room: Arc::new(Semaphore::new(OUTBOX_BYTES)),
            backlog: Tally::default(),
            dismissed: CancellationToken::new(),
            sending: Tally::default(),
            last_taken: AtomicU64::new(0),
        }
    }

    pub fn hold(&self, memory: &Memory) -> Held {
        Held {
            passing: memory.passing.share(0),
            backlog: self.backlog.share(0),
        }
    }

    /// To be kept until the message is sent.
    pub fn begin_sending(&self) -> Share {
        if self.is_caught_up() {
            self.note_progress();
        }
        self.sending.share(1)
    }

    pub fn note_progress(&self) {
        let now = self.opened.elapsed().as_millis() as u64;
        self.last_taken.store(now, Ordering::Relaxed);
    }

    pub fn is_caught_up(&self) -> bool {
        self.sending.total() == 0
    }

    /// For how long the client has taken nothing of what it is being sent.
    pub fn stalled_for(&self) -> Duration {
        if self.is_caught_up() {
            return Duration::ZERO;
        }
        let last_taken = Duration::from_millis(self.last_taken.load(Ordering::Relaxed));
        self.opened.elapsed().saturating_sub(last_taken)
    }
}

impl Held {
    pub fn set(&mut self, bytes: usize) {
        self.passing.set(bytes);
        self.backlog.set(bytes);
    }
}

impl fmt::Display for Peer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.address {
            Some(address) => address.fmt(f),
            None => f.write_str(self.transport),
        }
    }
}
