//! What the operator sees and does. No handle, and nothing that a client wrote, is shown.

use std::sync::atomic::Ordering;
use std::time::Duration;

use super::prelude::*;
use crate::server::access::Role;
use crate::server::memory::gauge;
use crate::server::session::Session;

pub(super) fn methods() -> Vec<Method> {
    vec![
        Method::new(
            "server.status",
            "For the operator: the connections, their running requests, the memory and the store.",
            Lane::Prompt,
            &[],
            status,
        ),
        Method::new(
            "server.stop_request",
            "For the operator: stops a request of any connection.",
            Lane::Prompt,
            &[],
            stop_request,
        ),
        Method::new(
            "server.handles",
            "For the operator: every handle, under a label, and the stored groups that have none.",
            Lane::Prompt,
            &[],
            handles,
        ),
        Method::new(
            "server.expire",
            "For the operator: releases handles, and deletes stored groups that have none.",
            Lane::Prompt,
            &[],
            expire,
        ),
    ]
}

fn require_operator(call: &Call) -> Result<()> {
    match call.session.role() {
        Role::Operator => Ok(()),
        _ => Err(Fault::Unauthorised(
            "not authorised: this method needs the operator's token",
        )),
    }
}

fn seconds(time: Duration) -> f64 {
    time.as_millis() as f64 / 1000.0
}

#[derive(Serialize, JsonSchema)]
struct Status {
    /// In the order they were opened.
    connections: Vec<Connection>,
    /// Those under way, but for this one, in the order they came.
    requests: Vec<Request>,
    /// In bytes.
    memory: Usage,
    /// The different groups held.
    groups: usize,
    /// The handles given out and not released.
    handles: usize,
    /// The stored groups that no handle or name leads to.
    unclaimed: usize,
    /// The state folder's bytes, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<Usage>,
}

#[derive(Serialize, JsonSchema)]
struct Connection {
    number: u64,
    /// stdio, tcp or http, which includes WebSocket.
    transport: &'static str,
    /// The client's address.
    peer: String,
    /// In seconds.
    age: f64,
    /// The bytes of long replies that the client has yet to read.
    unread: usize,
    /// The seconds for which it has read nothing of what it is being sent.
    stalled: f64,
}

#[derive(Serialize, JsonSchema)]
struct Request {
    /// What server.stop_request takes.
    number: u64,
    connection: u64,
    method: &'static str,
    /// In seconds.
    age: f64,
    stage: &'static str,
    done: u64,
    /// 0 if unknown.
    total: u64,
}

#[derive(Serialize, JsonSchema)]
struct Usage {
    used: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    resident: Option<usize>,
}

fn requests_of(session: &Session) -> impl Iterator<Item = Request> + use<> {
    let connection = session.peer.number;
    session.activities().into_iter().map(move |activity| {
        let (stage, done, total) = activity.stage();
        Request {
            number: activity.number,
            connection,
            method: activity.method,
            age: seconds(activity.began.elapsed()),
            stage,
            done,
            total,
        }
    })
}

fn status(call: &Call, _: &Nothing) -> Result<Status> {
    require_operator(call)?;
    let (daemon, registry) = (call.daemon, &call.daemon.registry);
    let connections = daemon.peers.members().into_iter().map(|peer| Connection {
        number: peer.number,
        transport: peer.transport,
        peer: peer.to_string(),
        age: seconds(peer.opened.elapsed()),
        unread: peer.backlog.total(),
        stalled: seconds(peer.stalled_for()),
    });
    let sessions = daemon.sessions.members().into_iter();
    let mut requests: Vec<_> = sessions.flat_map(|own| requests_of(&own)).collect();
    requests.retain(|request| request.method != "server.status");
    requests.sort_by_key(|request| request.number);
    Ok(Status {
        connections: connections.collect(),
        requests,
        memory: Usage {
            used: gauge::allocated(),
            limit: Some(daemon.memory.limit),
            resident: gauge::resident(),
        },
        groups: registry.group_count(),
        handles: registry.handle_count(),
        unclaimed: registry.unclaimed_count(),
        state: registry.stored_bytes().map(|used| Usage {
            used,
            limit: daemon.limits.max_state_size,
            resident: None,
        }),
    })
}

#[derive(Deserialize, JsonSchema)]
struct Stop {
    /// The request's number in server.status.
    number: u64,
}

#[derive(Serialize, JsonSchema)]
struct Stopped {
    /// Whether it was still running.
    stopped: bool,
}

fn stop_request(call: &Call, params: &Stop) -> Result<Stopped> {
    require_operator(call)?;
    let sessions = call.daemon.sessions.members().into_iter();
    let mut activities = sessions.flat_map(|session| session.activities());
    let found = activities.find(|activity| activity.number == params.number);
    if let Some(activity) = &found {
        activity.stopped_by_operator.store(true, Ordering::Relaxed);
        activity.control.cancel();
        let (peer, method) = (&call.session.peer, activity.method);
        tracing::info!("{peer} stopped request {}, {method}", params.number);
    }
    Ok(Stopped {
        stopped: found.is_some(),
    })
}

#[derive(Serialize, JsonSchema)]
struct Handles {
    /// The longest idle first.
    handles: Vec<Listed>,
    /// The labels of the stored groups that no handle or name leads to.
    unclaimed: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
struct Listed {
    /// The start of the handle's hash.
    label: String,
    /// The label of its group.
    group: String,
    degree: usize,
    /// The seconds since its last use.
    idle: f64,
    /// The number of the connection that it ends with, if it is transient.
    #[serde(skip_serializing_if = "Option::is_none")]
    connection: Option<u64>,
}

fn handles(call: &Call, _: &Nothing) -> Result<Handles> {
    require_operator(call)?;
    let (mut handles, mut unclaimed) = (Vec::new(), Vec::new());
    for found in call.daemon.registry.labelled() {
        match found.handle {
            Some(handle) => handles.push(Listed {
                label: found.label,
                group: found.group,
                degree: handle.degree,
                idle: seconds(handle.idle),
                connection: handle.owner,
            }),
            None => unclaimed.push(found.label),
        }
    }
    handles.sort_by(|a, b| b.idle.total_cmp(&a.idle));
    Ok(Handles { handles, unclaimed })
}

#[derive(Deserialize, JsonSchema)]
struct Expire {
    /// Labels from server.handles.
    labels: Option<Vec<String>>,
    /// Every handle that is not transient and has been unused for this many seconds.
    idle: Option<f64>,
}

#[derive(Serialize, JsonSchema)]
struct Expired {
    /// How many there were.
    expired: usize,
}

fn expire(call: &Call, params: &Expire) -> Result<Expired> {
    require_operator(call)?;
    if params.labels.is_none() && params.idle.is_none() {
        return Err(Fault::Invalid("give labels or idle".into()));
    }
    let idle = (params.idle.map(Duration::try_from_secs_f64).transpose())
        .map_err(|_| Fault::Invalid("idle: expected a number of seconds".into()))?;
    let labels = params.labels.as_deref().unwrap_or_default();
    let expired = call.daemon.registry.expire(idle, labels)?;
    tracing::info!(
        "{} made {expired} handles or groups expire",
        call.session.peer
    );
    Ok(Expired { expired })
}
