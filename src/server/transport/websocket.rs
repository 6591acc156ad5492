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

use super::assembler::Assembler;
use crate::server::client::Client;
use crate::server::daemon::Daemon;
use crate::server::fault::Fault;
use crate::server::outbox::Replies;

/// A multiple of a mask's length, so that each piece of a frame is unmasked alike.
const CHUNK: usize = 64 << 10;
const GOING_AWAY: [u8; 2] = 1001u16.to_be_bytes();

type Input = BufReader<ReadHalf<TokioIo<Upgraded>>>;
type Output = Mutex<BufWriter<WriteHalf<TokioIo<Upgraded>>>>;

/// Accepts the handshake. `place` is held until the connection ends.
pub(super) fn upgrade(
    daemon: &Arc<Daemon>,
    request: Request<Incoming>,
    place: impl Send + 'static,
) -> Result<HttpResponse, Fault> {
    let accepted = Server::new().receive_request(&request);
    let response = accepted.map_err(|error| Fault::InvalidRequest(error.to_string()))?;
    let shared = Arc::clone(daemon);
    daemon.connections.spawn(async move {
        if let Ok(upgraded) = hyper::upgrade::on(request).await {
            converse(&shared, upgraded).await;
        }
        drop(place);
    });
    Ok(response.map(|()| HttpBody::empty()))
}

async fn converse(daemon: &Arc<Daemon>, stream: Upgraded) {
    let (input, output) = tokio::io::split(TokioIo::new(stream));
    let (input, output) = (BufReader::new(input), Mutex::new(BufWriter::new(output)));
    let (client, replies, presence) = Client::new(daemon, true);
    let reading = async {
        let read = read(input, &output, &client);
        if daemon.shutdown.run_until_cancelled(read).await.is_none() {
            presence.0.abandon();
            drop(client);
            std::future::pending::<()>().await;
        }
    };
    tokio::select! {
        _ = write(&output, replies) => {}
        () = reading => {}
    }
}

async fn read(mut input: Input, output: &Output, client: &Client) -> io::Result<()> {
    let (mut message, mut chunk) = (Assembler::default(), vec![0; CHUNK]);
    loop {
        let header = read_header(&mut input).await?;
        let (mut left, mut piece) = (header.payload_len(), &mut chunk[..0]);
        while left > 0 {
            piece = &mut chunk[..left.min(CHUNK)];
            left -= input.read_exact(piece).await?;
            Codec::apply_mask(&header, piece);
            if !header.opcode().is_control() {
                message.append(client, piece).await;
            }
        }
        // The codec holds a control frame to 125 bytes, so it came in one piece.
        match header.opcode() {
            OpCode::Close => {
                return send(output, OpCode::Close, piece.get(..2).unwrap_or_default()).await;
            }
            OpCode::Ping => send(output, OpCode::Pong, piece).await?,
            OpCode::Pong => {}
            _ if header.is_fin() => message.finish(client, true).await,
            _ => {}
        }
    }
}

async fn read_header(input: &mut Input) -> io::Result<Header> {
    let (mut codec, mut bytes) = (Codec::new(), Vec::new());
    codec.set_max_data_size(usize::MAX);
    loop {
        match codec.decode_header(&bytes).map_err(io::Error::other)? {
            Parsing::Done { value, .. } => return Ok(value),
            Parsing::NeedMore(_) => bytes.push(input.read_u8().await?),
        }
    }
}

async fn write(output: &Output, mut replies: Replies) -> io::Result<()> {
    while let Some(reply) = replies.next().await {
        let kind = match reply.text.is_empty() {
            true => OpCode::Ping,
            false => OpCode::Text,
        };
        send(output, kind, &reply.text).await?;
    }
    send(output, OpCode::Close, &GOING_AWAY).await
}

async fn send(output: &Output, kind: OpCode, payload: &[u8]) -> io::Result<()> {
    let (mut codec, mut header) = (Codec::new(), Header::new(kind));
    header.set_payload_len(payload.len());
    let mut output = output.lock().await;
    output.write_all(codec.encode_header(&header)).await?;
    output.write_all(payload).await?;
    output.flush().await
}
