//! Methods about the daemon and the connection.

use serde_json::{Value, json};

use super::prelude::*;
use crate::server::access::Role;
use crate::server::args::MAX_RUNNING;
use crate::server::memory::gauge;
use crate::server::wire::kinds::RequestId;

/// Raised only by a change that would break a client.
const PROTOCOL: u32 = 1;

pub(super) fn methods() -> Vec<Method> {
    vec![
        Method::new(
            "server.info",
            "The daemon's version, limits and load.",
            Lane::Prompt,
            &[],
            info,
        ),
        Method::new(
            "server.authenticate",
            "Gives the daemon's token, for the rest of this connection.",
            Lane::Prompt,
            &[],
            authenticate,
        ),
        Method::new(
            "request.cancel",
            "Stops a request of this connection, which then fails with -32003.",
            Lane::Prompt,
            &[],
            cancel,
        ),
    ]
}

#[derive(Serialize, JsonSchema)]
struct Info {
    /// The version of schreier.
    version: &'static str,
    /// The version of this protocol.
    protocol: u32,
    /// The limits in force.
    #[schemars(extend("type" = "object"))]
    limits: Value,
    /// Whether groups outlive a restart.
    persistent: bool,
    /// The different groups held.
    groups: usize,
    /// The handles given out and not released.
    handles: usize,
    /// The bytes in use.
    memory: usize,
}

fn info(call: &Call, _: &Nothing) -> Result<Info> {
    let (limits, registry) = (&call.daemon.limits, &call.daemon.registry);
    Ok(Info {
        version: env!("CARGO_PKG_VERSION"),
        protocol: PROTOCOL,
        limits: json!({
            "max_memory": limits.max_memory,
            "max_message_size": limits.max_message_size,
            "max_nesting": limits.max_nesting,
            "max_batch": limits.max_batch,
            "max_degree": limits.max_degree,
            "max_generators": limits.max_generators,
            "max_connections": limits.max_connections,
            "max_time": limits.max_time,
            "max_stall": limits.max_stall.as_secs_f64(),
            "max_idle": limits.max_idle.map(|idle| idle.as_secs_f64()),
            "max_state_size": limits.max_state_size,
            "max_running": MAX_RUNNING,
        }),
        persistent: registry.is_persistent(),
        groups: registry.group_count(),
        handles: registry.handle_count(),
        memory: gauge::allocated(),
    })
}

#[derive(Deserialize, JsonSchema)]
struct Authenticate {
    /// The token.
    token: String,
}

fn authenticate(call: &Call, params: &Authenticate) -> Result<Nothing> {
    match call.daemon.access.role(&params.token) {
        Role::Stranger => return Err(Fault::Unauthorised("not authorised: the token is wrong")),
        role => call.session.promote(role),
    }
    Ok(Nothing {})
}

#[derive(Deserialize, JsonSchema)]
struct Cancel {
    /// The request's id.
    id: RequestId,
}

#[derive(Serialize, JsonSchema)]
struct Cancelled {
    /// Whether it was still running.
    cancelled: bool,
}

fn cancel(call: &Call, params: &Cancel) -> Result<Cancelled> {
    let cancelled = call.session.cancel(&call.read(params.id)?);
    Ok(Cancelled { cancelled })
}
