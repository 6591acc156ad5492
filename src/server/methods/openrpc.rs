//! The table of methods as an OpenRPC document.

use schemars::generate::SchemaSettings;
use schemars::transform::{RecursiveTransform, Transform};
use schemars::{Schema, SchemaGenerator};
use serde_json::{Value, json};

use super::prelude::*;

#[derive(Serialize, JsonSchema)]
pub(super) struct Document {
    /// The version of OpenRPC.
    openrpc: &'static str,
    /// The daemon's name and version.
    info: Value,
    /// Every method.
    methods: Vec<Value>,
}

pub(super) fn document(table: &[Method]) -> Document {
    Document {
        openrpc: "1.3.2",
        info: json!({
            "title": "schreier",
            "version": env!("CARGO_PKG_VERSION"),
            "description": env!("CARGO_PKG_DESCRIPTION"),
            "license": {"name": env!("CARGO_PKG_LICENSE")},
        }),
        methods: table.iter().map(describe).collect(),
    }
}

fn describe(method: &Method) -> Value {
    let mut structs: Vec<_> = (method.param_schemas.iter())
        .map(|&describe| schema(describe, SchemaSettings::draft07()))
        .collect();
    let params = method.params.iter().map(|&name| {
        let mut owners = structs.iter_mut();
        let owner = owners.find(|owner| owner["properties"].get(name).is_some());
        let owner = owner.expect("serde and schemars see the same fields");
        let required = (owner["required"].as_array()).is_some_and(|all| all.contains(&name.into()));
        let mut schema = owner["properties"][name].take();
        let summary = (schema.as_object_mut()).and_then(|schema| schema.remove("description"));
        json!({"name": name, "summary": summary, "required": required, "schema": schema})
    });
    let settings = SchemaSettings::draft07().for_serialize();
    let mut result = schema(method.result_schema, settings);
    if method.lane == Lane::Computing {
        result["properties"]["warning"] =
            json!({"type": "string", "description": "Why a proven order could not be stored."});
    }
    json!({
        "name": method.name,
        "summary": method.summary,
        "paramStructure": "either",
        "params": params.collect::<Vec<_>>(),
        "result": {"name": "result", "schema": result},
    })
}

fn schema(describe: fn(&mut SchemaGenerator) -> Schema, mut settings: SchemaSettings) -> Value {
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
