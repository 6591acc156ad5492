//! Holds `protocol.md`, the OpenRPC document and the daemon to one another.

use std::collections::{BTreeSet, HashMap};

use serde_json::{Value, json};

use crate::harness::groups::projective_line;
use crate::harness::{Daemon, Transport, assert_error, request};

const PROTOCOL: &str = include_str!("../../protocol.md");

fn examples() -> impl Iterator<Item = (&'static str, Value)> {
    let marked = |mark| {
        PROTOCOL
            .lines()
            .filter_map(move |line| line.strip_prefix(mark))
    };
    assert_eq!(marked("--> ").count(), marked("<-- ").count());
    marked("--> ").zip(marked("<-- ").map(|line| serde_json::from_str(line).unwrap()))
}

/// `"..."` matches anything, and `"$name"` is bound to the handle that it first meets.
fn matches(expected: &Value, actual: &Value, handles: &mut HashMap<String, Value>) -> bool {
    match (expected, actual) {
        (Value::String(text), _) if text == "..." => true,
        (Value::String(name), Value::String(_)) if name.starts_with('$') => {
            handles.entry(name.clone()).or_insert(actual.clone()) == actual
        }
        (Value::Array(ours), Value::Array(theirs)) => {
            ours.len() == theirs.len()
                && (ours.iter().zip(theirs)).all(|(ours, theirs)| matches(ours, theirs, handles))
        }
        (Value::Object(ours), Value::Object(theirs)) => {
            ours.keys().eq(theirs.keys())
                && (ours.iter()).all(|(key, ours)| matches(ours, &theirs[key], handles))
        }
        _ => expected == actual,
    }
}

/// Each request that was sent, with its response.
fn replay(transport: Transport) -> Vec<(Value, Value)> {
    let (_daemon, mut client) = Daemon::with_client(transport, &[]);
    let mut handles = HashMap::<String, Value>::new();
    let replayed = examples().map(|(written, expected)| {
        let sent = handles
            .iter()
            .fold(written.to_owned(), |text, (name, handle)| {
                text.replace(&format!("{name:?}"), &handle.to_string())
            });
        let actual = client.exchange(&sent);
        assert!(
            matches(&expected, &actual, &mut handles),
            "on {transport:?}\n--> {written}\n<-- {actual}\nbut protocol.md has\n<-- {expected}"
        );
        (serde_json::from_str(&sent).unwrap(), actual)
    });
    replayed.collect()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn discovered_methods() -> Vec<Value> {
    let (_daemon, mut client) = Daemon::with_client(Transport::Stdio, &[]);
    let mut methods = list(&client.call("rpc.discover", json!({}))["methods"]).to_vec();
    methods.retain(|method| method["name"] != "request.progress");
    methods
}

/// The part of JSON Schema that the document uses; an object may have no undeclared property.
fn conforms(value: &Value, schema: &Value) -> bool {
    if schema == true {
        return true;
    }
    let has_type = |name: &Value| match name.as_str().unwrap() {
        "string" => value.is_string(),
        "boolean" => value.is_boolean(),
        "integer" => value.is_i64() || value.is_u64(),
        "number" => value.is_number(),
        "array" => value.is_array(),
        "object" => value.is_object(),
        other => panic!("unknown type {other}"),
    };
    let mut rules = schema.as_object().unwrap().iter();
    rules.all(|(keyword, rule)| match keyword.as_str() {
        "type" if rule.is_array() => list(rule).iter().any(has_type),
        "type" => has_type(rule),
        "enum" => list(rule).contains(value),
        "minimum" => value.as_f64() >= rule.as_f64(),
        "oneOf" => list(rule).iter().filter(|one| conforms(value, one)).count() == 1,
        "items" => list(value).iter().all(|item| conforms(item, rule)),
        "required" => (list(rule).iter()).all(|name| value.get(name.as_str().unwrap()).is_some()),
        "properties" => (value.as_object().into_iter().flatten())
            .all(|(name, field)| rule.get(name).is_some_and(|own| conforms(field, own))),
        "additionalProperties" => value
            .as_object()
            .unwrap()
            .values()
            .all(|own| conforms(own, rule)),
        "maximum" => value.as_f64() <= rule.as_f64(),
        "minItems" => Some(list(value).len() as u64) >= rule.as_u64(),
        "maxItems" => Some(list(value).len() as u64) <= rule.as_u64(),
        "description" | "default" | "pattern" => true,
        other => panic!("unknown keyword {other}"),
    })
}

#[test]
fn the_examples_replay_on_every_transport() {
    for transport in Transport::ALL {
        assert!(replay(transport).len() > 20);
    }
}

#[test]
fn every_method_has_an_example_that_fits_the_openrpc_document() {
    let (methods, mut shown) = (discovered_methods(), BTreeSet::new());
    for (sent, response) in replay(Transport::Stdio) {
        let Some(result) = response.get("result") else {
            continue;
        };
        let method = methods.iter().find(|own| own["name"] == sent["method"]);
        let method = method.unwrap_or_else(|| panic!("not described: {sent}"));
        assert!(conforms(result, &method["result"]["schema"]), "{response}");
        for (name, value) in sent["params"].as_object().into_iter().flatten() {
            let mut params = list(&method["params"]).iter();
            let fits = |param: &Value| param["name"] == *name && conforms(value, &param["schema"]);
            assert!(params.any(fits), "{name} in {sent}");
        }
        shown.insert(method["name"].to_string());
    }
    let all = methods.iter().map(|method| method["name"].to_string());
    assert_eq!(shown, all.collect());
}

#[test]
fn the_described_parameters_are_the_real_ones_and_are_documented() {
    let (_daemon, mut client) = Daemon::with_client(Transport::Stdio, &[]);
    for method in discovered_methods() {
        let (name, params) = (method["name"].as_str().unwrap(), list(&method["params"]));
        let described = params.iter().map(|param| param["name"].as_str().unwrap());
        let refusal = client.ask(name, json!({"colour": 1}));
        let message = refusal["error"]["message"].as_str().unwrap();
        let taken = message.rsplit(" takes ").next().unwrap().split(", ");
        let in_positional_order = taken.filter(|&word| word != "none");
        assert!(in_positional_order.eq(described.clone()), "{message}");
        assert!(params.is_sorted_by_key(|param| param["required"] == false));
        assert!(params.iter().all(|param| param["summary"].is_string()));
        for param in described {
            let spellings = [format!("`{param}`"), format!("`{param}:")];
            let is_documented = spellings.iter().any(|text| PROTOCOL.contains(text));
            assert!(is_documented, "protocol.md omits {param} of {name}");
        }
        if let Some(first) = params.iter().find(|param| param["required"] == true) {
            let missing = first["name"].as_str().unwrap();
            assert_error(&client.ask(name, json!({})), -32602, missing);
        }
    }
}

#[test]
fn a_method_takes_the_shared_parameters_that_its_result_calls_for() {
    for method in discovered_methods() {
        let takes = |name| {
            list(&method["params"])
                .iter()
                .any(|own| own["name"] == name)
        };
        let gives = |text| method["result"].to_string().contains(text);
        assert_eq!(
            gives("A new handle."),
            takes("transient"),
            "{}",
            method["name"]
        );
        assert_eq!(gives("planes"), takes("format"), "{}", method["name"]);
    }
}

#[test]
fn the_document_has_errors_and_examples_that_fit_it() {
    for method in discovered_methods() {
        let codes = list(&method["errors"]).iter().map(|error| &error["code"]);
        assert!(codes.clone().any(|code| code == -32602));
        assert!(
            codes
                .clone()
                .all(|code| PROTOCOL.contains(&format!("| {code} |")))
        );
        assert!(!list(&method["examples"]).is_empty(), "{}", method["name"]);
        for example in list(&method["examples"]) {
            let result = &example["result"]["value"];
            assert!(conforms(result, &method["result"]["schema"]), "{example}");
            for param in list(&method["params"]) {
                let mut given = list(&example["params"]).iter();
                match given.find(|own| own["name"] == param["name"]) {
                    Some(given) => assert!(conforms(&given["value"], &param["schema"])),
                    None => assert_eq!(param["required"], false),
                }
            }
        }
    }
}

#[test]
fn the_document_describes_progress_as_it_is_sent_and_leaves_no_trace() {
    let (_daemon, mut client) = Daemon::with_client(Transport::Stdio, &[]);
    let document = client.call("rpc.discover", json!({}));
    assert_eq!(client.figure("groups"), 0);
    let described = list(&document["methods"]).last().unwrap();
    let params = json!({"handle": client.create(&projective_line(5003).0), "progress": true});
    let sent = client.exchange(request(1, "group.order", params));
    assert!(described["name"] == sent["method"] && described["result"].is_null());
    let params = list(&described["params"]);
    assert_eq!(params.len(), sent["params"].as_object().unwrap().len());
    for param in params {
        assert!(conforms(
            &sent["params"][param["name"].as_str().unwrap()],
            &param["schema"]
        ));
    }
}
