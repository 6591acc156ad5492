//! Puts messages together from their pieces, within the limits: lines, or WebSocket frames.

use crate::server::client::Client;
use crate::server::dispatch;

/// How far into a refused message its id is looked for.
const ID_WITHIN: usize = 1024;

#[derive(Default)]
pub(super) struct Assembler {
    message: Vec<u8>,
    /// The message has been refused, and the rest of it is passed over.
    skipping: bool,
}

impl Assembler {
    /// Takes part of a stream that has one message a line.
    pub async fn feed_lines(&mut self, client: &Client, mut bytes: &[u8], probe: bool) {
        while let Some(end) = memchr::memchr(b'\n', bytes) {
            self.append(client, &bytes[..end]).await;
            self.finish(client, probe).await;
            bytes = &bytes[end + 1..];
        }
        self.append(client, bytes).await;
    }

    pub async fn append(&mut self, client: &Client, piece: &[u8]) {
        if self.skipping {
            return;
        }
        match client.grow(&mut self.message, piece.len()) {
            Ok(()) => self.message.extend_from_slice(piece),
            Err(fault) => {
                let read = self.message.iter().chain(piece);
                let start: Vec<u8> = read.copied().take(ID_WITHIN).collect();
                (self.message, self.skipping) = (Vec::new(), true);
                client.refuse(&fault, &start).await;
            }
        }
    }

    /// Hands the message over, unless it is blank. With `probe`, a client that leaves while the
    /// message waits its turn is noticed.
    pub async fn finish(&mut self, client: &Client, probe: bool) {
        let message = std::mem::take(self).message;
        if message.trim_ascii_start().is_empty() {
            return;
        }
        let slot = match probe {
            true => client.probing(client.slot()).await,
            false => client.slot().await,
        };
        dispatch::start(client, slot, message).await;
    }
}
