//! The examples of `protocol.md`, with the values that it leaves out.
//!
//! They are put to an empty daemon, so each result is one that this version gives.

use std::sync::Arc;

use serde_json::{Value, json};

use super::prelude::*;
use crate::server::access::Role;
use crate::server::daemon::Daemon;
use crate::server::peer::Peer;
use crate::server::request::{Admitted, Way};
use crate::server::session::Session;
use crate::server::wire::envelope;

const PROTOCOL: &str = include_str!("../../../protocol.md");

/// A request with named parameters, and its result.
pub(super) struct Example {
    pub request: Value,
    pub result: Value,
}

/// Real handles, each with the `$name` that stands for it.
type Aliases = Vec<(String, String)>;

/// Those of `rpc.discover`, which is the caller, and those of errors are left out.
pub(super) fn replay(daemon: &Daemon, table: &[Method]) -> Result<Vec<Example>> {
    let daemon = daemon.scratch();
    let peer = daemon.peers.enrol(Peer::new("stdio", None));
    let session = Arc::new(Session::new(&daemon.registry, &peer, Role::Operator));
    let marked = |mark| (PROTOCOL.lines()).filter_map(move |line| line.strip_prefix(mark));
    let (mut examples, mut aliases) = (Vec::new(), Aliases::new());
    for (written, response) in marked("--> ").zip(marked("<-- ")) {
        let (request, response) = (parse(written), parse(response));
        let method = table.iter().find(|own| own.name == request["method"]);
        let Some(method) = method.filter(|own| own.name != "rpc.discover") else {
            continue;
        };
        if let Some(shown) = response.get("result") {
            let sent = (aliases.iter()).fold(written.to_owned(), |text, (handle, name)| {
                text.replace(&format!("{name:?}"), &format!("{handle:?}"))
            });
            let mut result = ask(&daemon, &session, method, &sent)?;
            rename_handles(&mut result, shown, &mut aliases);
            examples.push(Example { request, result });
        }
    }
    Ok(examples)
}

fn parse(json: &str) -> Value {
    serde_json::from_str(json).unwrap_or(json!({}))
}

fn ask(daemon: &Daemon, session: &Arc<Session>, method: &Method, sent: &str) -> Result<Value> {
    let (_, request) = (envelope::read(sent.as_bytes(), &daemon.limits).requests).remove(0);
    let mut text = Vec::new();
    Admitted::new(daemon, session, Way::Unheard, method, None, request?.params)?
        .run(0, &mut session.peer.hold(&daemon.memory))?
        .write(&mut text);
    Ok(serde_json::from_slice(&text).expect("a reply is JSON"))
}

fn rename_handles(result: &mut Value, shown: &Value, aliases: &mut Aliases) {
    match (result, shown) {
        (Value::String(handle), Value::String(name)) if name.starts_with('$') => {
            aliases.push((std::mem::replace(handle, name.clone()), name.clone()));
        }
        (Value::Array(items), Value::Array(shown)) => {
            for (item, shown) in items.iter_mut().zip(shown) {
                rename_handles(item, shown, aliases);
            }
        }
        (Value::Object(fields), _) => {
            for (name, field) in fields {
                rename_handles(field, &shown[name], aliases);
            }
        }
        _ => {}
    }
}
