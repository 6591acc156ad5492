//! Lines of JSON over TCP.

use std::io;
use std::sync::Arc;

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, BufWriter};
use tokio::net::TcpStream;
use tokio::net::tcp::{ReadHalf, WriteHalf};
use tokio::sync::OwnedSemaphorePermit;

use super::TOKEN_PATIENCE;
use super::assembler::Assembler;
use super::watched::Watched;
use crate::server::access::opens_like_a_browser;
use crate::server::client::Client;
use crate::server::daemon::Daemon;
use crate::server::inbox::Inbox;
use crate::server::incident::Incident;
use crate::server::outbox::Replies;
use crate::server::peer::Peer;

const CHUNK: usize = 64 << 10;
/// Enough of the first line to tell an HTTP request.
const OPENING: u64 = 24;

pub(super) async fn serve(
    daemon: Arc<Daemon>,
    peer: Arc<Peer>,
    mut stream: TcpStream,
    _place: OwnedSemaphorePermit,
) {
    let (client, replies, presence) = Client::new(&daemon, &peer, daemon.access.role(""));
    let inbox = Inbox::new(client);
    let (input, output) = stream.split();
    let session = &presence.0;
    let reading = async move {
        match daemon
            .shutdown
            .run_until_cancelled(read(input, &inbox))
            .await
        {
            Some(read) => read?,
            None => session.abandon(),
        }
        drop(inbox);
        std::future::pending::<io::Result<()>>().await
    };
    let stays_a_stranger = async {
        tokio::time::sleep(TOKEN_PATIENCE).await;
        session.is_trusted().then_some(()).ok_or(())
    };
    tokio::select! {
        _ = write(Watched(output, Arc::clone(&peer)), replies) => {}
        () = peer.dismissed.cancelled() => {}
        Err(error) = reading => tracing::debug!("closed a connection: {error}"),
        Err(()) = stays_a_stranger => Incident::Token.log(&peer, "closed: it gave no token in time"),
    }
}

async fn read(input: ReadHalf<'_>, inbox: &Arc<Inbox>) -> io::Result<()> {
    let (mut input, mut lines) = (
        BufReader::with_capacity(CHUNK, input),
        Assembler::new(inbox),
    );
    let mut opening = Vec::new();
    (&mut input)
        .take(OPENING)
        .read_until(b'\n', &mut opening)
        .await?;
    if opens_like_a_browser(&opening) {
        let cause = "refused: it opened like a web browser's";
        Incident::Connection.log(&inbox.client.session.peer, cause);
        return Err(io::Error::other(cause));
    }
    lines.feed_lines(&opening).await;
    while let chunk @ [_, ..] = input.fill_buf().await? {
        let length = chunk.len();
        lines.feed_lines(chunk).await;
        input.consume(length);
    }
    lines.finish().await;
    // The client may have closed only its sending half, and still wait for replies.
    inbox.client.probing(inbox.drained()).await;
    Ok(())
}

async fn write(output: Watched<WriteHalf<'_>>, mut replies: Replies) -> io::Result<()> {
    let mut output = BufWriter::new(output);
    while let Some(reply) = replies.recv().await {
        output.write_all(&reply.text).await?;
        // A probe is a blank before the next message, which JSON ignores and a closed socket does not.
        output
            .write_all(if reply.text.is_empty() { b" " } else { b"\n" })
            .await?;
        output.flush().await?;
    }
    Ok(())
}
