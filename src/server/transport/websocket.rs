//! WebSocket, one message a frame. jsonrpsee's own loop reads without bound from a client that
//! takes no replies, so this one uses its WebSocket library directly.

use std::sync::Arc;

use futures_util::io::{BufReader, BufWriter};
use futures_util::{AsyncRead, AsyncWrite};
use http::Request;
use hyper::body::Incoming;
use hyper_util::rt::TokioIo;
use jsonrpsee::server::{HttpBody, HttpResponse};
use soketto::connection::{Error, Receiver, Sender};
use soketto::data::ByteSlice125;
use soketto::handshake::http::Server;
use tokio_util::compat::TokioAsyncReadCompatExt;

use crate::server::client::{Client, too_long};
use crate::server::daemon::Daemon;
use crate::server::fault::Fault;
use crate::server::outbox::Replies;

/// Accepts the handshake. `place` is held until the connection ends.
pub(super) fn upgrade(
    daemon: &Arc<Daemon>,
    request: Request<Incoming>,
    place: impl Send + 'static,
) -> Result<HttpResponse, Fault> {
    let mut server = Server::new();
    let accepted = server.receive_request(&request);
    let response = accepted.map_err(|error| Fault::InvalidRequest(error.to_string()))?;
    let shared = Arc::clone(daemon);
    daemon.connections.spawn(async move {
        if let Ok(upgraded) = hyper::upgrade::on(request).await {
            let stream = BufReader::new(BufWriter::new(TokioIo::new(upgraded).compat()));
            let mut builder = server.into_builder(stream);
            // The library allocates a frame before we see it, so the memory limit is applied here.
            let limit = shared
                .limits
                .max_message_size
                .min(shared.limits.max_memory / 4);
            builder.set_max_message_size(limit);
            builder.set_max_frame_size(usize::MAX);
            let (sender, receiver) = builder.finish();
            converse(&shared, sender, receiver).await;
        }
        drop(place);
    });
    Ok(response.map(|()| HttpBody::empty()))
}

async fn converse<S: AsyncRead + AsyncWrite + Unpin>(
    daemon: &Arc<Daemon>,
    sender: Sender<S>,
    receiver: Receiver<S>,
) {
    let (client, replies, presence) = Client::new(daemon, true);
    let reading = async {
        if daemon
            .shutdown
            .run_until_cancelled(read(receiver, &client))
            .await
            .is_none()
        {
            presence.0.abandon();
            drop(client);
            std::future::pending::<()>().await;
        }
    };
    tokio::select! {
        _ = write(sender, replies) => {}
        () = reading => {}
    }
}

async fn read<S: AsyncRead + AsyncWrite + Unpin>(mut receiver: Receiver<S>, client: &Client) {
    loop {
        let mut message = Vec::new();
        match receiver.receive_data(&mut message).await {
            Ok(_) => {
                client
                    .take(client.probing(client.slot()).await, message)
                    .await
            }
            Err(Error::MessageTooLarge { maximum, .. }) => client.refuse(&too_long(maximum)).await,
            Err(_) => return,
        }
    }
}

async fn write<S: AsyncRead + AsyncWrite + Unpin>(
    mut sender: Sender<S>,
    mut replies: Replies,
) -> Result<(), Error> {
    while let Some(reply) = replies.next().await {
        if reply.text.is_empty() {
            sender
                .send_ping(ByteSlice125::try_from(&[][..]).expect("nothing fits"))
                .await?;
        } else {
            sender.send_text(std::str::from_utf8(&reply.text)?).await?;
        }
        sender.flush().await?;
    }
    sender.close().await
}
