//! The table of methods as an OpenRPC document.

use std::sync::OnceLock;

use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::{RecursiveTransform, Transform};
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};

use super::examples::{self, Example};
use super::prelude::*;
use crate::server::daemon::Daemon;
use crate::server::method::Describe;
use crate::server::wire::kinds::RequestId;

const VERSION: &str = "1.3.2";

#[derive(Serialize, JsonSchema)]
pub(super) struct Document {
    /// The version of OpenRPC.
    openrpc: &'static str,
    /// The daemon's name and version.
    #[schemars(extend("type" = "object"))]
    info: Value,
    /// Every method.
    #[schemars(with = "Value", extend("type" = "array", "items" = {"type": "object"}))]
    methods: Box<RawValue>,
}

/// The parameters of `request.progress`.
#[derive(JsonSchema)]
#[expect(dead_code, reason = "the notification is written without serde")]
struct Progress {
    /// The request's id.
    id: RequestId,
    /// What is being done, in a few words.
    stage: String,
    /// The steps finished.
    done: u64,
    /// The steps in all, or 0 if that is unknown.
    total: u64,
}

pub(super) fn document(daemon: &Daemon, table: &[Method]) -> Document {
    static COMPLETE: OnceLock<Box<RawValue>> = OnceLock::new();
    let methods = COMPLETE.get().cloned().unwrap_or_else(|| {
        // That fails only for want of memory or threads, and is then tried again the next time.
        let replayed = examples::replay(daemon, table);
        let examples = replayed.as_deref().unwrap_or_default();
        let described = table.iter().map(|method| describe(method, examples));
        let described: Vec<_> = described.chain([describe_progress()]).collect();
        let methods = to_raw_value(&described).expect("these are JSON");
        if replayed.is_ok() {
            COMPLETE.get_or_init(|| methods.clone());
        }
        methods
    });
    Document {
        openrpc: VERSION,
        info: info(),
        methods,
    }
}

fn info() -> Value {
    json!({
        "title": "schreier",
        "version": env!("CARGO_PKG_VERSION"),
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "license": {"name": env!("CARGO_PKG_LICENSE")},
    })
}

fn describe(method: &Method, examples: &[Example]) -> Value {
    let settings = SchemaSettings::draft07().for_serialize();
    let mut result = schema(method.result_schema, settings);
    if method.lane == Lane::Computing {
        result["properties"]["warning"] =
            json!({"type": "string", "description": "Why a proven order could not be stored."});
    }
    let abridged = Example {
        request: json!({"method": "rpc.discover"}),
        result: json!({"openrpc": VERSION, "info": info(), "methods": []}),
    };
    let examples = examples.iter().chain([&abridged]);
    let own = examples.filter(|example| example.request["method"] == method.name);
    let pairings = own.zip(1..).map(|(example, number)| {
        let params = given(&method.params, &example.request["params"]);
        let result = json!({"name": "result", "value": example.result});
        json!({"name": format!("{} {number}", method.name), "params": params, "result": result})
    });
    json!({
        "name": method.name,
        "summary": method.summary,
        "paramStructure": "either",
        "params": params(&method.params, &method.param_schemas),
        "result": {"name": "result", "schema": result},
        "errors": errors(method),
        "examples": pairings.collect::<Vec<_>>(),
    })
}

/// A method without a result is OpenRPC's way to describe a notification.
fn describe_progress() -> Value {
    let names = ["id", "stage", "done", "total"];
    let example = json!({"id": 1, "stage": "branching", "done": 3, "total": 8});
    json!({
        "name": "request.progress",
        "summary": "A notification that the daemon sends, about a request with progress: true.",
        "paramStructure": "by-name",
        "params": params(&names, &[Progress::json_schema]),
        "examples": [{"name": "request.progress 1", "params": given(&names, &example)}],
    })
}

fn given(names: &[&str], values: &Value) -> Vec<Value> {
    let named = |&name| Some(json!({"name": name, "value": values.get(name)?}));
    names.iter().filter_map(named).collect()
}

/// Those beyond JSON-RPC's own for a message that is no request, and for a bug.
fn errors(method: &Method) -> Vec<Value> {
    let takes = |name| method.params.contains(&name);
    let refers = ["handle", "name", "labels"].into_iter().any(takes);
    let errors = [
        Some(Fault::Invalid(
            "A bad, missing or unknown parameter, or a statement found false.".into(),
        )),
        refers.then(|| Fault::Unknown("Unknown handle, name or label.".into())),
        Some(Fault::Limit("A limit is exceeded, memory included.".into())),
        Some(Fault::Cancelled("Cancelled, or timed out.")),
        Some(Fault::Unauthorised("Not authorised.")),
        (refers || takes("transient")).then(|| {
            let cause = "The state folder cannot be written, or a stored group is damaged.";
            Fault::Storage(cause.into())
        }),
    ];
    let errors = errors.into_iter().flatten();
    errors.map(|fault| json!(fault.to_object())).collect()
}

fn params(names: &[&str], schemas: &[Describe]) -> Vec<Value> {
    let mut structs: Vec<_> = (schemas.iter())
        .map(|&describe| schema(describe, SchemaSettings::draft07()))
        .collect();
    let params = names.iter().map(|&name| {
        let mut owners = structs.iter_mut();
        let owner = owners.find(|owner| owner["properties"].get(name).is_some());
        let owner = owner.expect("serde and schemars see the same fields");
        let required = (owner["required"].as_array()).is_some_and(|all| all.contains(&name.into()));
        let mut schema = owner["properties"][name].take();
        let summary = (schema.as_object_mut()).and_then(|schema| schema.remove("description"));
        json!({"name": name, "summary": summary, "required": required, "schema": schema})
    });
    params.collect()
}

fn schema(describe: Describe, mut settings: SchemaSettings) -> Value {
    settings.inline_subschemas = true;
    let mut schema = describe(&mut settings.into_generator());
    // That of the Rust type, which is not written for clients.
    schema.remove("description");
    RecursiveTransform(tidy).transform(&mut schema);
    schema.into()
}

/// Drops what speaks of Rust: the widths of numbers, and the null of an `Option`, which here means
/// that a field is left out.
fn tidy(schema: &mut Schema) {
    let Some(rules) = schema.as_object_mut() else {
        return;
    };
    if let Some(Value::Array(choices)) = rules.get_mut("anyOf")
        && let [Value::Object(some), none] = &mut choices[..]
        && none["type"] == "null"
    {
        for (keyword, rule) in std::mem::take(some) {
            rules.entry(keyword).or_insert(rule);
        }
        rules.remove("anyOf");
    }
    if let Some(Value::Array(words)) = rules.get_mut("enum") {
        words.retain(|word| !word.is_null());
    }
    if let Some(Value::Array(types)) = rules.get_mut("type") {
        types.retain(|name| name != "null");
        if let [only] = &mut types[..] {
            rules["type"] = only.take();
        }
    }
    if let Some(Value::String(text)) = rules.get_mut("description") {
        *text = text.replace('\n', " ");
    }
    rules.remove("format");
}
