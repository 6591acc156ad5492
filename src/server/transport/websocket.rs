//! WebSocket, on the handshake and the frame codec of jsonrpsee's WebSocket library.
//!
//! Its ready-made loops do not keep our limits: jsonrpsee's reads without bound from a client that
//! takes no replies, and soketto's allocates whatever length a frame announces.

use std::io;
use std::sync::Arc;

use http::Request;
use hyper::body::Incoming;
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use jsonrpsee::server::{HttpBody, HttpResponse};
use soketto::Parsing;
use soketto::base::{Codec, Header, OpCode};
use soketto::handshake::http::Server;
use tokio::io::{AsyncReadExt, AsyncWriteExt, BufReader, BufWriter, ReadHalf, WriteHalf};
use tokio::sync::Mutex;

use super::REFUSAL_PATIENCE;
use super::assembler::Assembler;
use crate::server::access::Role;
use crate::server::client::Client;
use crate::server::daemon::Daemon;
use crate::server::fault::Fault;
use crate::server::inbox::Inbox;
use crate::server::outbox::Replies;
use crate::server::peer::Peer;

/// A multiple of a mask's length, so that each piece of a frame is unmasked alike.
const CHUNK: usize = 64 << 10;
const GOING_AWAY: u16 = 1001;
const PROTOCOL_ERROR: u16 = 1002;
const NOT_UTF_8: u16 = 1007;

type Input = BufReader<ReadHalf<TokioIo<Upgraded>>>;
type Output = Mutex<BufWriter<WriteHalf<TokioIo<Upgraded>>>>;

/// Accepts the handshake. `place` is held until the connection ends.
pub(super) fn upgrade(
    daemon: &Arc<Daemon>,
    peer: Arc<Peer>,
    role: Role,
    request: Request<Incoming>,
    place: impl Send + 'static,
) -> Result<HttpResponse, Fault> {
    let accepted = Server::new().receive_request(&request);
    let response = accepted.map_err(|error| Fault::InvalidRequest(error.to_string()))?;
    let shared = Arc::clone(daemon);
    daemon.connections.spawn(async move {
        if let Ok(upgraded) = hyper::upgrade::on(request).await {
            converse(&shared, &peer, role, upgraded).await;
        }
        drop(place);
    });
    Ok(response.map(|()| HttpBody::empty()))
}

async fn converse(daemon: &Arc<Daemon>, peer: &Arc<Peer>, role: Role, stream: Upgraded) {
    let (input, output) = tokio::io::split(TokioIo::new(stream));
    let (mut input, output) = (BufReader::new(input), Mutex::new(BufWriter::new(output)));
    let (client, replies, presence) = Client::new(daemon, peer, role);
    let inbox = Inbox::new(client);
    let reading = async {
        let read = read(&mut input, &output, &inbox);
        let read = daemon.shutdown.run_until_cancelled(read).await;
        presence.0.abandon();
        match read {
            Some(Ok(status)) => {
                let farewell = send(&output, OpCode::Close, &status);
                let _ = tokio::time::timeout(REFUSAL_PATIENCE, farewell).await;
            }
            Some(Err(_)) => {}
            None => {
                drop(inbox);
                std::future::pending().await
            }
        }
    };
    tokio::select! {
        () = reading => {}
        _ = write(&output, replies) => {}
        () = peer.dismissed.cancelled() => return,
    }
    drop(presence);
    // Closing on unread input would reset the connection, and could wipe out the last frame.
    let linger = async {
        output.lock().await.shutdown().await?;
        tokio::io::copy(&mut input, &mut tokio::io::sink()).await
    };
    let linger = tokio::time::timeout(REFUSAL_PATIENCE, linger);
    daemon.shutdown.run_until_cancelled(linger).await;
}

/// Reads until the connection is to be closed, and gives the payload of the frame that closes it.
async fn read(input: &mut Input, output: &Output, inbox: &Arc<Inbox>) -> io::Result<Vec<u8>> {
    let (mut message, mut chunk) = (Assembler::new(inbox), vec![0; CHUNK]);
    let failure = |status: u16| Ok(status.to_be_bytes().into());
    // The kind of the message whose last frame is still to come.
    let mut begun = None;
    loop {
        let Some(header) = read_header(input).await?.filter(Header::is_masked) else {
            return failure(PROTOCOL_ERROR);
        };
        match (header.opcode(), begun) {
            (kind @ (OpCode::Text | OpCode::Binary), None) => begun = Some(kind),
            (OpCode::Continue, Some(_)) | (OpCode::Close | OpCode::Ping | OpCode::Pong, _) => {}
            _ => return failure(PROTOCOL_ERROR),
        }
        let (mut left, mut piece) = (header.payload_len(), &mut chunk[..0]);
        while left > 0 {
            piece = &mut chunk[..left.min(CHUNK)];
            left -= input.read_exact(piece).await?;
            Codec::apply_mask(&header, piece);
            if !header.opcode().is_control() {
                message.append(piece).await;
            }
        }
        // The codec holds a control frame to 125 bytes, so it came in one piece.
        match header.opcode() {
            OpCode::Close => return answer_to_close(piece).map_or(Ok(Vec::new()), failure),
            OpCode::Ping => send(output, OpCode::Pong, piece).await?,
            OpCode::Pong => {}
            _ if header.is_fin() => {
                if begun.take() == Some(OpCode::Text) && str::from_utf8(message.so_far()).is_err() {
                    return failure(NOT_UTF_8);
                }
                message.finish().await;
            }
            _ => {}
        }
    }
}

/// The status that the client gave, if it gave one and may give that one.
fn answer_to_close(payload: &[u8]) -> Option<u16> {
    let Some((status, reason)) = payload.split_first_chunk() else {
        return payload.first().map(|_| PROTOCOL_ERROR);
    };
    Some(match u16::from_be_bytes(*status) {
        _ if str::from_utf8(reason).is_err() => NOT_UTF_8,
        status @ (1000..=1003 | 1007..=1014 | 3000..=4999) => status,
        _ => PROTOCOL_ERROR,
    })
}

/// `None` for a header that RFC 6455 forbids.
async fn read_header(input: &mut Input) -> io::Result<Option<Header>> {
    let (mut codec, mut bytes) = (Codec::new(), Vec::new());
    codec.set_max_data_size(usize::MAX);
    loop {
        match codec.decode_header(&bytes) {
            Ok(Parsing::Done { value, .. }) => return Ok(Some(value)),
            Ok(Parsing::NeedMore(_)) => bytes.push(input.read_u8().await?),
            Err(_) => return Ok(None),
        }
    }
}

async fn write(output: &Output, mut replies: Replies) -> io::Result<()> {
    while let Some(reply) = replies.recv().await {
        let kind = match reply.text.is_empty() {
            true => OpCode::Ping,
            false => OpCode::Text,
        };
        send(output, kind, &reply.text).await?;
    }
    send(output, OpCode::Close, &GOING_AWAY.to_be_bytes()).await
}

async fn send(output: &Output, kind: OpCode, payload: &[u8]) -> io::Result<()> {
    let (mut codec, mut header) = (Codec::new(), Header::new(kind));
    header.set_payload_len(payload.len());
    let mut output = output.lock().await;
    output.write_all(codec.encode_header(&header)).await?;
    output.write_all(payload).await?;
    output.flush().await
}
