//! The table of methods as an OpenRPC document.

use serde_json::{Map, Value, json};

use super::{Field, Kind, Method};
use crate::server::call::Call;
use crate::server::fault::Result;
use crate::server::wire::reply::Reply;

pub(super) fn discover(call: &Call) -> Result<Reply> {
    let info = json!({
        "title": "schreier",
        "version": env!("CARGO_PKG_VERSION"),
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "license": {"name": env!("CARGO_PKG_LICENSE")},
    });
    let methods: Vec<_> = call.daemon.methods.iter().copied().map(describe).collect();
    Ok(call
        .reply()?
        .with("openrpc", "1.3.2")
        .with("info", info)
        .with("methods", methods))
}

fn describe(method: &Method) -> Value {
    let param = |param: &Field| {
        json!({
            "name": param.name,
            "summary": param.summary,
            "required": param.required,
            "schema": schema(param.kind),
        })
    };
    let property = |field: &Field| {
        let mut schema = schema(field.kind);
        schema["description"] = field.summary.into();
        (field.name.to_owned(), schema)
    };
    // OpenRPC wants the required parameters first.
    let mut params: Vec<_> = method.params().collect();
    params.sort_by_key(|param| !param.required);
    let always = method
        .results()
        .filter(|field| field.required)
        .map(|field| field.name);
    json!({
        "name": method.name,
        "summary": method.summary,
        "paramStructure": "by-name",
        "params": params.into_iter().map(param).collect::<Vec<_>>(),
        "result": {
            "name": "result",
            "schema": {
                "type": "object",
                "properties": method.results().map(property).collect::<Map<_, _>>(),
                "required": always.collect::<Vec<_>>(),
            },
        },
    })
}

fn schema(kind: Kind) -> Value {
    match kind {
        Kind::Handle | Kind::Text => json!({"type": "string"}),
        Kind::Choice(words) => json!({"type": "string", "enum": words, "default": words[0]}),
        Kind::Flag => json!({"type": "boolean"}),
        Kind::Count => json!({"type": "integer", "minimum": 0}),
        Kind::Integer => json!({"type": "integer"}),
        Kind::Number => json!({"type": "number"}),
        Kind::Decimal => json!({"type": "string", "pattern": "^[0-9]+$"}),
        Kind::Point => json!({"type": "integer", "minimum": 1}),
        Kind::Permutation => json!({"oneOf": [
            schema(Kind::List(&Kind::Point)),
            schema(Kind::Text),
            {"type": "object", "required": ["planes"], "properties": {"planes": schema(Kind::List(&Kind::Text))}},
        ]}),
        Kind::List(item) => json!({"type": "array", "items": schema(*item)}),
        Kind::Object => json!({"type": "object"}),
        Kind::RequestId => json!({"type": ["string", "number"]}),
    }
}
