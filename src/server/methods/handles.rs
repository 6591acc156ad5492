//! Creating, naming, inspecting and releasing groups.

use schreier::Group;
use serde_json::json;

use super::fields::{FORMAT, Field, HANDLE, Kind, NEW_HANDLE, PERMUTATIONS, TEXTS, always, maybe};
use super::{Lane, Method};
use crate::server::call::{Call, required};
use crate::server::fault::{Fault, Result};
use crate::server::wire::reply::Reply;

const NAME: &[Field] = &[always("name", Kind::Text, "The name, of 1 to 256 bytes.")];

const TRANSIENT: &[Field] = &[maybe(
    "transient",
    Kind::Flag,
    "Whether the handle ends with this connection, and is never stored.",
)];

pub(super) const METHODS: &[Method] = &[
    Method {
        name: "group.create",
        summary: "A handle for the group that some permutations generate. Computes nothing.",
        params: &[
            &[
                always("generators", PERMUTATIONS, "The generators."),
                maybe(
                    "degree",
                    Kind::Count,
                    "The number of points; by default as many as were written.",
                ),
            ],
            TRANSIENT,
        ],
        result: &[NEW_HANDLE],
        lane: Lane::Prompt,
        run: create,
    },
    Method {
        name: "group.release",
        summary: "Gives up a handle. Other handles and names of the group stay.",
        params: &[HANDLE],
        result: &[],
        lane: Lane::Prompt,
        run: release,
    },
    Method {
        name: "group.name",
        summary: "Gives a group a name, which keeps it until the name is removed.",
        params: &[
            HANDLE,
            NAME,
            &[maybe(
                "replace",
                Kind::Flag,
                "Whether to take the name from another group.",
            )],
        ],
        result: &[],
        lane: Lane::Prompt,
        run: name,
    },
    Method {
        name: "group.unname",
        summary: "Removes a name. Handles of the group stay.",
        params: &[NAME],
        result: &[],
        lane: Lane::Prompt,
        run: unname,
    },
    Method {
        name: "group.open",
        summary: "A new handle for a named group.",
        params: &[NAME, TRANSIENT],
        result: &[NEW_HANDLE],
        lane: Lane::Prompt,
        run: open,
    },
    Method {
        name: "group.list",
        summary: "The named groups. Handles are never listed.",
        params: &[],
        result: &[&[always(
            "groups",
            Kind::List(&Kind::Object),
            "Each name, degree and proven order.",
        )]],
        lane: Lane::Prompt,
        run: list,
    },
    Method {
        name: "group.info",
        summary: "What is known of a group, by handle or by name. Computes nothing.",
        params: &[
            &[
                maybe("handle", Kind::Handle, "The group."),
                maybe("name", Kind::Text, "Its name, in place of a handle."),
                maybe(
                    "with_generators",
                    Kind::Flag,
                    "Whether to send the generators.",
                ),
            ],
            FORMAT,
        ],
        result: &[&[
            always("degree", Kind::Count, "The number of points."),
            always("generator_count", Kind::Count, "The number of generators."),
            always("names", TEXTS, "The group's names."),
            always(
                "chain_memory",
                Kind::Count,
                "The bytes that its chains hold.",
            ),
            maybe("order", Kind::Decimal, "The order, if it has been proven."),
            maybe("methods", TEXTS, "How it was proven."),
            maybe(
                "generators",
                PERMUTATIONS,
                "The generators, as they were given.",
            ),
        ]],
        lane: Lane::Prompt,
        run: info,
    },
];

fn create(call: &Call) -> Result<Reply> {
    let (degree, limit) = (call.get::<usize>("degree")?, call.daemon.limits.max_degree);
    if let Some(degree) = degree.filter(|&degree| degree > limit) {
        return Err(Fault::Limit(format!(
            "the degree {degree} is past the limit of {limit}"
        )));
    }
    let (generators, written) = required("generators", call.permutations("generators")?)?;
    // Only to check the degree: fixed points at the end would be work for nothing.
    let checked = Group::new(generators, degree)?;
    call.register(
        Group::new(checked.generators().to_vec(), None)?,
        degree.unwrap_or(written),
    )
}

fn text(call: &Call, name: &str) -> Result<String> {
    required(name, call.get(name)?)
}

fn release(call: &Call) -> Result<Reply> {
    call.daemon.registry.release(&text(call, "handle")?)?;
    call.reply()
}

fn name(call: &Call) -> Result<Reply> {
    let replace = call.get("replace")?.unwrap_or(false);
    call.daemon
        .registry
        .name(&text(call, "name")?, call.handle("handle")?, replace)?;
    call.reply()
}

fn unname(call: &Call) -> Result<Reply> {
    call.daemon.registry.unname(&text(call, "name")?)?;
    call.reply()
}

fn open(call: &Call) -> Result<Reply> {
    call.reply_with_handle(call.daemon.registry.named(&text(call, "name")?)?)
}

fn list(call: &Call) -> Result<Reply> {
    let groups = call
        .daemon
        .registry
        .names()
        .into_iter()
        .map(|(name, target)| {
            let mut listed = json!({"name": name, "degree": target.degree});
            if let Some(order) = target.entry.proven_order() {
                listed["order"] = order.decimal.as_str().into();
            }
            listed
        });
    Ok(call.reply()?.with("groups", groups.collect::<Vec<_>>()))
}

fn info(call: &Call) -> Result<Reply> {
    let registry = &call.daemon.registry;
    let target = match (call.handle("handle"), call.get::<String>("name")?) {
        (Ok(target), None) => target.clone(),
        (Err(_), Some(name)) => registry.named(&name)?,
        _ => return Err(Fault::Invalid("give either handle or name".into())),
    };
    let group = registry.group(&target.entry)?;
    let mut names = registry.names();
    names.retain(|_, named| std::sync::Arc::ptr_eq(&named.entry, &target.entry));
    let mut reply = (call.reply()?.on_degree(target.degree))
        .with("degree", target.degree)
        .with("generator_count", group.generators().len())
        .with("names", names.keys().collect::<Vec<_>>())
        .with("chain_memory", group.memory_bytes());
    if let Some(order) = target.entry.proven_order() {
        reply = reply
            .with("order", &order.decimal)
            .with("methods", &order.methods);
    }
    if call.get("with_generators")? == Some(true) {
        reply = reply.permutations("generators", group.generators().to_vec());
    }
    Ok(reply)
}
