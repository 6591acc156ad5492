//! The replies that a client has yet to read. There is room for a fixed amount of them, so a client
//! that stops reading stalls its own requests and nothing else.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};

const ROOM: usize = 4 << 20;
/// A larger reply counts as this much: one fits at a time, and small ones fit beside it.
const LARGE: usize = 3 << 20;
/// What a queued reply costs beside its text.
const OVERHEAD: usize = 128;

/// One message, without a line end. An empty one asks the transport whether the client is there.
pub(super) struct Outgoing {
    pub text: Vec<u8>,
    _room: OwnedSemaphorePermit,
}

#[derive(Clone)]
pub(super) struct Outbox {
    queue: mpsc::UnboundedSender<Outgoing>,
    room: Arc<Semaphore>,
    runtime: tokio::runtime::Handle,
}

/// The transport's end. Dropping it frees everyone who waits for room.
pub(super) struct Replies {
    queue: mpsc::UnboundedReceiver<Outgoing>,
    room: Arc<Semaphore>,
}

pub(super) fn open() -> (Outbox, Replies) {
    let (sender, receiver) = mpsc::unbounded_channel();
    let room = Arc::new(Semaphore::new(ROOM));
    let outbox = Outbox {
        queue: sender,
        room: Arc::clone(&room),
        runtime: tokio::runtime::Handle::current(),
    };
    (
        outbox,
        Replies {
            queue: receiver,
            room,
        },
    )
}

fn share(bytes: usize) -> u32 {
    bytes.saturating_add(OVERHEAD).min(LARGE) as u32
}

impl Outbox {
    /// Waits until about `bytes` fit, and only then has the text written.
    pub async fn send(&self, bytes: usize, write: impl FnOnce() -> Vec<u8>) {
        if let Ok(room) = Arc::clone(&self.room)
            .acquire_many_owned(share(bytes))
            .await
        {
            let _ = self.queue.send(Outgoing {
                text: write(),
                _room: room,
            });
        }
    }

    pub fn send_blocking(&self, bytes: usize, write: impl FnOnce() -> Vec<u8>) {
        self.runtime.block_on(self.send(bytes, write));
    }

    pub fn emptied(&self) -> impl Future<Output = ()> + use<> {
        let room = Arc::clone(&self.room);
        async move { drop(room.acquire_many(ROOM as u32).await) }
    }

    /// For what the client can do without: it is dropped when there is no room.
    pub fn offer(&self, text: Vec<u8>) {
        if let Ok(room) = Arc::clone(&self.room).try_acquire_many_owned(share(text.len())) {
            let _ = self.queue.send(Outgoing { text, _room: room });
        }
    }
}

impl Replies {
    /// `None` once every request is answered and no more can come.
    pub async fn next(&mut self) -> Option<Outgoing> {
        self.queue.recv().await
    }

    pub fn next_blocking(&mut self) -> Option<Outgoing> {
        self.queue.blocking_recv()
    }
}

impl Drop for Replies {
    fn drop(&mut self) {
        self.room.close();
    }
}
