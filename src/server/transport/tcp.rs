//! Lines of JSON over TCP.

use std::io;
use std::sync::Arc;

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, BufWriter};
use tokio::net::TcpStream;
use tokio::net::tcp::{ReadHalf, WriteHalf};
use tokio::sync::OwnedSemaphorePermit;

use super::TOKEN_PATIENCE;
use super::assembler::Assembler;
use crate::server::access::opens_like_a_browser;
use crate::server::client::Client;
use crate::server::daemon::Daemon;
use crate::server::outbox::Replies;

const CHUNK: usize = 64 << 10;
/// Enough of the first line to tell an HTTP request.
const OPENING: u64 = 24;

pub(super) async fn serve(
    daemon: Arc<Daemon>,
    mut stream: TcpStream,
    _place: OwnedSemaphorePermit,
) {
    let (client, replies, presence) = Client::new(&daemon, !daemon.access.needs_token());
    let (input, output) = stream.split();
    let session = &presence.0;
    let reading = async move {
        match daemon
            .shutdown
            .run_until_cancelled(read(input, &client))
            .await
        {
            Some(read) => read?,
            None => session.abandon(),
        }
        drop(client);
        std::future::pending::<io::Result<()>>().await
    };
    let stays_a_stranger = async {
        tokio::time::sleep(TOKEN_PATIENCE).await;
        session.is_trusted().then_some(()).ok_or(())
    };
    tokio::select! {
        _ = write(output, replies) => {}
        Err(error) = reading => tracing::debug!("closed a connection: {error}"),
        Err(()) = stays_a_stranger => tracing::debug!("closed a connection that gave no token"),
    }
}

async fn read(input: ReadHalf<'_>, client: &Client) -> io::Result<()> {
    let (mut input, mut lines) = (BufReader::with_capacity(CHUNK, input), Assembler::default());
    let mut opening = Vec::new();
    (&mut input)
        .take(OPENING)
        .read_until(b'\n', &mut opening)
        .await?;
    if opens_like_a_browser(&opening) {
        return Err(io::Error::other("it opened like a web browser's"));
    }
    lines.feed_lines(client, &opening, true).await;
    while let chunk @ [_, ..] = input.fill_buf().await? {
        let length = chunk.len();
        lines.feed_lines(client, chunk, true).await;
        input.consume(length);
    }
    lines.finish(client, true).await;
    // The client may have closed only its sending half, and still wait for replies.
    client.probing(client.drained()).await;
    Ok(())
}

async fn write(output: WriteHalf<'_>, mut replies: Replies) -> io::Result<()> {
    let mut output = BufWriter::new(output);
    while let Some(reply) = replies.next().await {
        output.write_all(&reply.text).await?;
        // A probe is a blank before the next message, which JSON ignores and a closed socket does not.
        output
            .write_all(if reply.text.is_empty() { b" " } else { b"\n" })
            .await?;
        output.flush().await?;
    }
    Ok(())
}
