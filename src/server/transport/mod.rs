//! The ways in: standard streams, TCP, HTTP and WebSocket.

mod assembler;
mod http;
mod stdio;
mod tcp;
mod watched;
mod websocket;

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use rustix::net::sockopt;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::args::ServeArgs;
use super::daemon::Daemon;
use super::fault::Fault;
use super::incident::Incident;
use super::peer::Peer;
use super::wire::envelope;

/// The log target of the `listening` lines, which programs wait for and no level hides.
pub(super) const ANNOUNCEMENTS: &str = "announcements";
/// How long a connection may hold its place without giving the token.
const TOKEN_PATIENCE: Duration = Duration::from_secs(10);
/// How long a connection past the limit gets to read why it is refused.
const REFUSAL_PATIENCE: Duration = Duration::from_millis(500);
/// After this long the system starts to ask whether a client's machine is still there.
const SILENCE: Duration = Duration::from_secs(60);

#[derive(Clone, Copy)]
enum Protocol {
    Lines,
    Http,
}

/// Binds every address before it serves any.
pub(super) async fn start(daemon: &Arc<Daemon>, args: &ServeArgs) -> Result<(), String> {
    let mut listeners = Vec::new();
    for (protocol, address) in [
        (Protocol::Lines, args.tcp()),
        (Protocol::Http, args.http.as_deref()),
    ] {
        if let Some(address) = address {
            listeners.push((protocol, bind(daemon, address).await?));
        }
    }
    let places = Arc::new(Semaphore::new(
        daemon.limits.max_connections.min(Semaphore::MAX_PERMITS),
    ));
    for (protocol, listener) in listeners {
        let address = listener.local_addr().map_err(|error| error.to_string())?;
        match protocol {
            Protocol::Lines => {
                tracing::info!(target: ANNOUNCEMENTS, "listening for TCP on {address}")
            }
            Protocol::Http => {
                tracing::info!(target: ANNOUNCEMENTS, "listening for HTTP and WebSocket on {address}")
            }
        }
        tokio::spawn(accept(
            Arc::clone(daemon),
            listener,
            address,
            protocol,
            Arc::clone(&places),
        ));
    }
    if args.stdio {
        stdio::start(daemon).map_err(|error| format!("cannot serve standard input: {error}"))?;
    }
    Ok(())
}

async fn bind(daemon: &Daemon, address: &str) -> Result<TcpListener, String> {
    let address = match address.trim_start_matches(':').parse::<u16>() {
        Ok(port) if !address.starts_with("::") => format!("127.0.0.1:{port}"),
        _ => address.into(),
    };
    let failed = |error: std::io::Error| format!("cannot serve on {address}: {error}");
    let mut candidates: Vec<_> = tokio::net::lookup_host(&address)
        .await
        .map_err(failed)?
        .collect();
    if !(candidates.iter()).all(|candidate| daemon.access.may_listen_on(candidate.ip())) {
        return Err(format!(
            "{address} is not a loopback address, so it needs a token: give --token-file or set SCHREIER_TOKEN"
        ));
    }
    // GAP's sockets speak IPv4 only.
    candidates.sort_by_key(SocketAddr::is_ipv6);
    TcpListener::bind(&candidates[..]).await.map_err(failed)
}

async fn accept(
    daemon: Arc<Daemon>,
    listener: TcpListener,
    address: SocketAddr,
    protocol: Protocol,
    places: Arc<Semaphore>,
) {
    let refusals = Arc::new(Semaphore::new(64));
    while let Some(accepted) = daemon.shutdown.run_until_cancelled(listener.accept()).await {
        let (stream, from) = match accepted {
            Ok(accepted) => accepted,
            Err(error) => {
                // Most likely out of file descriptors, which takes time to pass.
                Incident::Connection.log(address, format!("cannot accept a connection: {error}"));
                tokio::time::sleep(Duration::from_millis(200)).await;
                continue;
            }
        };
        let _ = stream.set_nodelay(true);
        let _ = sockopt::set_socket_keepalive(&stream, true);
        let _ = sockopt::set_tcp_keepidle(&stream, SILENCE);
        let (shared, tasks) = (Arc::clone(&daemon), &daemon.connections);
        let peer = |transport| daemon.peers.enrol(Peer::new(transport, Some(from)));
        match (Arc::clone(&places).try_acquire_owned(), protocol) {
            (Ok(place), Protocol::Lines) => {
                drop(tasks.spawn(tcp::serve(shared, peer("tcp"), stream, place)))
            }
            (Ok(place), Protocol::Http) => drop(tasks.spawn(http::serve(
                shared,
                peer("http"),
                stream,
                address.ip(),
                place,
            ))),
            (Err(_), _) => {
                Incident::Connection
                    .log(from, "refused: the daemon is at its limit of connections");
                if let Ok(turn) = Arc::clone(&refusals).try_acquire_owned() {
                    tokio::spawn(refuse(
                        stream,
                        protocol,
                        daemon.limits.max_connections,
                        turn,
                    ));
                }
            }
        }
    }
}

async fn refuse(
    mut stream: TcpStream,
    protocol: Protocol,
    limit: usize,
    _turn: OwnedSemaphorePermit,
) {
    let fault = Fault::Limit(format!("the daemon is at its limit of {limit} connections"));
    let body = envelope::refusal(&fault, b"");
    let head = match protocol {
        Protocol::Lines => String::new(),
        Protocol::Http => format!(
            "HTTP/1.1 503 Service Unavailable\r\ncontent-type: application/json\r\n\
             content-length: {}\r\nconnection: close\r\n\r\n",
            body.len() + 1
        ),
    };
    let farewell = async {
        stream
            .write_all(&[head.as_bytes(), &body, b"\n"].concat())
            .await?;
        stream.shutdown().await?;
        // Closing on unread input would reset the connection, and could wipe out the refusal.
        while stream.read(&mut [0; 1024]).await? > 0 {}
        std::io::Result::Ok(())
    };
    let _ = tokio::time::timeout(REFUSAL_PATIENCE, farewell).await;
}
