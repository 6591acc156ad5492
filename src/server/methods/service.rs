//! Methods about the daemon and the connection.

use serde_json::json;

use super::fields::{Kind, always};
use super::{Lane, Method, openrpc};
use crate::ALLOCATOR;
use crate::server::call::{Call, required};
use crate::server::client::MAX_RUNNING;
use crate::server::fault::{Fault, Result};
use crate::server::wire::envelope::id_key;
use crate::server::wire::reply::Reply;

/// Raised only by a change that would break a client.
const PROTOCOL: u32 = 1;

pub(super) const METHODS: &[Method] = &[
    Method {
        name: "server.info",
        summary: "The daemon's version, limits and load.",
        params: &[],
        result: &[&[
            always("version", Kind::Text, "The version of schreier."),
            always("protocol", Kind::Count, "The version of this protocol."),
            always("limits", Kind::Object, "The limits in force."),
            always(
                "persistent",
                Kind::Flag,
                "Whether groups outlive a restart.",
            ),
            always("groups", Kind::Count, "The different groups held."),
            always(
                "handles",
                Kind::Count,
                "The handles given out and not released.",
            ),
            always("memory", Kind::Count, "The bytes in use."),
        ]],
        lane: Lane::Prompt,
        run: info,
    },
    Method {
        name: "server.authenticate",
        summary: "Gives the daemon's token, for the rest of this connection.",
        params: &[&[always("token", Kind::Text, "The token.")]],
        result: &[],
        lane: Lane::Prompt,
        run: authenticate,
    },
    Method {
        name: "request.cancel",
        summary: "Stops a request of this connection, which then fails with -32003.",
        params: &[&[always("id", Kind::RequestId, "The request's id.")]],
        result: &[&[always(
            "cancelled",
            Kind::Flag,
            "Whether it was still running.",
        )]],
        lane: Lane::Prompt,
        run: cancel,
    },
    Method {
        name: "rpc.discover",
        summary: "This OpenRPC document.",
        params: &[],
        result: &[&[
            always("openrpc", Kind::Text, "The version of OpenRPC."),
            always("info", Kind::Object, "The daemon's name and version."),
            always("methods", Kind::List(&Kind::Object), "Every method."),
        ]],
        lane: Lane::Prompt,
        run: openrpc::discover,
    },
];

fn info(call: &Call) -> Result<Reply> {
    let (limits, registry) = (&call.daemon.limits, &call.daemon.registry);
    let limits = json!({
        "max_memory": limits.max_memory,
        "max_message_size": limits.max_message_size,
        "max_nesting": limits.max_nesting,
        "max_batch": limits.max_batch,
        "max_degree": limits.max_degree,
        "max_generators": limits.max_generators,
        "max_connections": limits.max_connections,
        "max_time": limits.max_time,
        "max_running": MAX_RUNNING,
    });
    Ok((call.reply()?)
        .with("version", env!("CARGO_PKG_VERSION"))
        .with("protocol", PROTOCOL)
        .with("limits", limits)
        .with("persistent", registry.is_persistent())
        .with("groups", registry.group_count())
        .with("handles", registry.handle_count())
        .with("memory", ALLOCATOR.allocated()))
}

fn authenticate(call: &Call) -> Result<Reply> {
    let token: String = required("token", call.get("token")?)?;
    if !call.daemon.access.admits(&token) {
        return Err(Fault::Unauthorised("not authorised: the token is wrong"));
    }
    call.client.session.trust();
    call.reply()
}

fn cancel(call: &Call) -> Result<Reply> {
    let id = id_key(required("id", call.raw("id"))?);
    Ok(call
        .reply()?
        .with("cancelled", call.client.session.cancel(&id)))
}
