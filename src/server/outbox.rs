//! The replies that a client has yet to read. There is room for a fixed amount of them, so a client
//! that stops reading stalls its own requests and nothing else.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, mpsc};

use super::peer::{Held, OUTBOX_BYTES, Peer};
use super::sync::Share;

/// A larger reply counts as this much: one fits at a time, and small ones fit beside it.
const LARGE: usize = OUTBOX_BYTES / 4 * 3;
/// What a queued reply costs beside its text.
const OVERHEAD: usize = 128;

/// One message, without a line end. An empty one asks the transport whether the client is there.
pub(super) struct Outgoing {
    pub text: Vec<u8>,
    _held: Option<Held>,
    _sending: Share,
    _room: OwnedSemaphorePermit,
}

#[derive(Clone)]
pub(super) struct Outbox {
    queue: mpsc::UnboundedSender<Outgoing>,
    peer: Arc<Peer>,
    runtime: tokio::runtime::Handle,
}

/// The transport's end, which ends once every request is answered and no more can come. Dropping it
/// frees everyone who waits for room.
pub(super) type Replies = mpsc::UnboundedReceiver<Outgoing>;

pub(super) fn open(peer: &Arc<Peer>) -> (Outbox, Replies) {
    let (queue, replies) = mpsc::unbounded_channel();
    let outbox = Outbox {
        queue,
        peer: Arc::clone(peer),
        runtime: tokio::runtime::Handle::current(),
    };
    (outbox, replies)
}

fn share(bytes: usize) -> u32 {
    bytes.saturating_add(OVERHEAD).min(LARGE) as u32
}

impl Outbox {
    async fn room(&self, bytes: usize) -> Option<OwnedSemaphorePermit> {
        tokio::select! {
            biased;
            room = Arc::clone(&self.peer.outbox_room).acquire_many_owned(share(bytes)) => room.ok(),
            () = self.queue.closed() => None,
        }
    }

    pub fn post(&self, text: Vec<u8>, room: OwnedSemaphorePermit, held: Option<Held>) {
        let _ = self.queue.send(Outgoing {
            text,
            _held: held,
            _sending: self.peer.begin_sending(),
            _room: room,
        });
    }

    pub async fn send(&self, text: Vec<u8>) {
        if let Some(room) = self.room(text.len()).await {
            self.post(text, room, None);
        }
    }

    /// Waits until about `bytes` fit. `None` if the client has gone.
    pub fn await_room(&self, bytes: usize) -> Option<OwnedSemaphorePermit> {
        let room = self.runtime.block_on(self.room(bytes));
        room.filter(|_| !self.queue.is_closed())
    }

    /// For what the client can do without: it is dropped when there is no room.
    pub fn offer(&self, text: Vec<u8>) {
        let room = Arc::clone(&self.peer.outbox_room);
        if let Ok(room) = room.try_acquire_many_owned(share(text.len())) {
            self.post(text, room, None);
        }
    }
}

impl AsRef<[u8]> for Outgoing {
    fn as_ref(&self) -> &[u8] {
        &self.text
    }
}
