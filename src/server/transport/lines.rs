//! Cuts a stream of bytes into messages, one a line.

use crate::server::client::Client;

#[derive(Default)]
pub(super) struct Lines {
    line: Vec<u8>,
    /// The line has been refused, and the rest of it is passed over.
    skipping: bool,
}

impl Lines {
    pub async fn feed(&mut self, client: &Client, mut bytes: &[u8], probe: bool) {
        while !bytes.is_empty() {
            let end = memchr::memchr(b'\n', bytes);
            let piece = &bytes[..end.unwrap_or(bytes.len())];
            bytes = &bytes[end.map_or(bytes.len(), |end| end + 1)..];
            if !self.skipping {
                match client.grow(&mut self.line, piece.len()) {
                    Ok(()) => self.line.extend_from_slice(piece),
                    Err(fault) => {
                        (self.line, self.skipping) = (Vec::new(), true);
                        client.refuse(&fault).await;
                    }
                }
            }
            if end.is_some() {
                self.end_line(client, probe).await;
            }
        }
    }

    /// Also for the end of input, which ends a last line that lacks its line feed.
    pub async fn end_line(&mut self, client: &Client, probe: bool) {
        let line = std::mem::take(self).line;
        if line.trim_ascii_start().is_empty() {
            return;
        }
        let slot = match probe {
            true => client.probing(client.slot()).await,
            false => client.slot().await,
        };
        client.take(slot, line).await;
    }
}
