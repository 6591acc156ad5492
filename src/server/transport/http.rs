//! HTTP, on jsonrpsee's connection server: one message a POST, or an upgrade to WebSocket.
//!
//! The POSTs of one connection share its limits, also when HTTP/2 sends them side by side.

use std::convert::Infallible;
use std::net::IpAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use http::header::{AUTHORIZATION, CONTENT_TYPE, HOST, ORIGIN, WWW_AUTHENTICATE};
use http::uri::Authority;
use http::{HeaderValue, Method, Request, StatusCode};
use http_body_util::{BodyExt, Full};
use hyper::body::{Body, Bytes, Incoming};
use jsonrpsee::server::http::{is_json, response};
use jsonrpsee::server::{HttpBody, HttpResponse, serve_with_graceful_shutdown, ws};
use tokio::net::TcpStream;
use tokio::sync::OwnedSemaphorePermit;

use super::watched::Watched;
use super::{TOKEN_PATIENCE, websocket};
use crate::server::access::Role;
use crate::server::client::{Client, too_long};
use crate::server::daemon::Daemon;
use crate::server::fault::Fault;
use crate::server::incident::Incident;
use crate::server::peer::Peer;
use crate::server::wire::envelope;
use crate::server::{dispatch, incoming};

struct Connection {
    daemon: Arc<Daemon>,
    peer: Arc<Peer>,
    listening_on: IpAddr,
    was_admitted: AtomicBool,
    _place: OwnedSemaphorePermit,
}

pub(super) async fn serve(
    daemon: Arc<Daemon>,
    peer: Arc<Peer>,
    stream: TcpStream,
    listening_on: IpAddr,
    place: OwnedSemaphorePermit,
) {
    let shutdown = daemon.shutdown.clone();
    let connection = Arc::new(Connection {
        daemon,
        peer: Arc::clone(&peer),
        listening_on,
        was_admitted: false.into(),
        _place: place,
    });
    let shared = Arc::clone(&connection);
    let service = tower::service_fn(move |request| {
        let connection = Arc::clone(&shared);
        async move { Ok::<_, Infallible>(connection.respond(request).await) }
    });
    let stream = Watched(stream, Arc::clone(&peer));
    let stays_a_stranger = async {
        tokio::time::sleep(TOKEN_PATIENCE).await;
        connection
            .was_admitted
            .load(Ordering::Relaxed)
            .then_some(())
            .ok_or(())
    };
    tokio::select! {
        _ = serve_with_graceful_shutdown(stream, service, shutdown.cancelled()) => {}
        () = peer.dismissed.cancelled() => {}
        Err(()) = stays_a_stranger => tracing::debug!("closed a connection that made no valid request"),
    }
}

impl Connection {
    async fn respond(self: Arc<Self>, request: Request<Incoming>) -> HttpResponse {
        let role = match self.screen(&request) {
            Ok(role) => role,
            Err(refusal) => return *refusal,
        };
        self.was_admitted.store(true, Ordering::Relaxed);
        if ws::is_upgrade_request(&request) {
            let (daemon, peer) = (Arc::clone(&self.daemon), Arc::clone(&self.peer));
            let upgraded = websocket::upgrade(&daemon, peer, role, request, self);
            upgraded.unwrap_or_else(|fault| refusal(StatusCode::BAD_REQUEST, &fault))
        } else if request.method() != Method::POST {
            response::method_not_allowed()
        } else if !is_json(request.headers().get(CONTENT_TYPE)) {
            response::unsupported_content_type()
        } else {
            self.post(role, request.into_body()).await
        }
    }

    /// The role or the refusal that a request earns by its headers.
    fn screen(&self, request: &Request<Incoming>) -> Result<Role, Box<HttpResponse>> {
        let header = |name| {
            request
                .headers()
                .get(name)
                .map(|value| str::from_utf8(value.as_bytes()).unwrap_or_default())
        };
        let forbidden = |cause| {
            Incident::Connection.log(&self.peer, cause);
            Err(refusal(StatusCode::FORBIDDEN, &Fault::Unauthorised(cause)).into())
        };
        let access = &self.daemon.access;

        let host = header(HOST)
            .or(request.uri().authority().map(Authority::as_str))
            .unwrap_or_default();
        let is_own = |host: Authority| access.is_own_host(host.host(), self.listening_on);
        if !host.parse().is_ok_and(is_own) {
            return forbidden(
                "not authorised: the Host header names no address of this daemon; see --allow-host",
            );
        }
        // Some WebSocket clients give the daemon itself as their origin. It serves no page.
        if header(ORIGIN).is_some_and(|origin| origin.strip_prefix("http://") != Some(host)) {
            return forbidden("not authorised: the Origin header shows that a web page sent this");
        }
        let credentials = header(AUTHORIZATION).and_then(|value| value.split_once(' '));
        let bearer = credentials.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"));
        let role = access.role(bearer.map_or("", |(_, token)| token.trim()));
        if role > Role::Stranger {
            return Ok(role);
        }
        let cause = bearer.map_or("it gave no token", |_| "the token is wrong");
        Incident::Token.log(&self.peer, format!("not authorised: {cause}"));
        let fault = Fault::Unauthorised(
            "not authorised: this daemon needs its token, as Authorization: Bearer",
        );
        let mut response = refusal(StatusCode::UNAUTHORIZED, &fault);
        response
            .headers_mut()
            .insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        Err(response.into())
    }

    /// Dropped when the client hangs up, which cancels the work.
    async fn post(&self, role: Role, body: Incoming) -> HttpResponse {
        let (mut client, mut replies, presence) = Client::new(&self.daemon, &self.peer, role);
        client.takes_notifications = false;
        let message = match (read_body(&client, body).await).inspect_err(|fault| client.log(fault))
        {
            Ok(message) => message,
            Err(fault @ (Fault::Limit(_) | Fault::Memory(_))) => {
                return refusal(StatusCode::PAYLOAD_TOO_LARGE, &fault);
            }
            Err(fault) => return refusal(StatusCode::BAD_REQUEST, &fault),
        };
        let answering = async {
            dispatch::start(&client, Arc::new(message), client.slot().await, ()).await;
            drop(client);
            replies.recv().await
        };
        tokio::pin!(answering);
        let reply = match self
            .daemon
            .shutdown
            .run_until_cancelled(&mut answering)
            .await
        {
            Some(reply) => reply,
            None => {
                presence.0.abandon();
                answering.await
            }
        };
        match reply {
            // As the owner of the bytes, it counts as unread until hyper has sent them.
            Some(reply) => {
                response::ok_response(HttpBody::new(Full::new(Bytes::from_owner(reply))))
            }
            None => with_status(StatusCode::NO_CONTENT, HttpResponse::new(HttpBody::empty())),
        }
    }
}

async fn read_body(client: &Client, mut body: Incoming) -> Result<incoming::Incoming, Fault> {
    let limit = client.daemon.limits.max_message_size;
    if body.size_hint().lower() > limit as u64 {
        return Err(too_long(limit));
    }
    let mut message = client.new_message();
    while let Some(frame) = body.frame().await {
        let frame = frame.map_err(|error| Fault::Parse(error.to_string()))?;
        if let Some(piece) = frame.data_ref() {
            client.append(&mut message, piece).await?;
        }
    }
    Ok(message)
}

fn refusal(status: StatusCode, fault: &Fault) -> HttpResponse {
    with_status(status, response::ok_response(envelope::refusal(fault, b"")))
}

fn with_status(status: StatusCode, mut response: HttpResponse) -> HttpResponse {
    *response.status_mut() = status;
    response
}
