//! Puts messages together from their pieces, within the limits: lines, or WebSocket frames.

use std::sync::Arc;

use crate::server::inbox::Inbox;
use crate::server::incoming::Incoming;

/// How far into a refused message its id is looked for.
const ID_WITHIN: usize = 1024;

pub(super) struct Assembler<'a> {
    inbox: &'a Arc<Inbox>,
    /// `None` while the rest of a refused message is passed over.
    message: Option<Incoming>,
}

impl<'a> Assembler<'a> {
    pub fn new(inbox: &'a Arc<Inbox>) -> Self {
        let message = Some(inbox.client.new_message());
        Self { inbox, message }
    }

    /// Takes part of a stream that has one message a line.
    pub async fn feed_lines(&mut self, mut bytes: &[u8]) {
        while let Some(end) = memchr::memchr(b'\n', bytes) {
            self.append(&bytes[..end]).await;
            self.finish().await;
            bytes = &bytes[end + 1..];
        }
        self.append(bytes).await;
    }

    pub async fn append(&mut self, piece: &[u8]) {
        let client = &self.inbox.client;
        if let Some(message) = &mut self.message
            && let Err(fault) = client.append(message, piece).await
        {
            let read = message.text.iter().chain(piece);
            let start: Vec<u8> = read.copied().take(ID_WITHIN).collect();
            self.message = None;
            client.refuse(&fault, &start).await;
        }
    }

    pub fn so_far(&self) -> &[u8] {
        self.message.as_ref().map_or(&[], |message| &message.text)
    }

    /// Hands the message over, unless it is blank.
    pub async fn finish(&mut self) {
        let message = self.message.replace(self.inbox.client.new_message());
        if let Some(message) = message.filter(|own| !own.text.trim_ascii_start().is_empty()) {
            self.inbox.take(message).await;
        }
    }
}
