use std::sync::Arc;

use clap::Parser;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use schreier::Perm;
use serde_json::{Value, json};
use tokio::runtime::Runtime;

use crate::server::ServeArgs;
use crate::server::access::Role;
use crate::server::client::Client;
use crate::server::daemon::Daemon;
use crate::server::peer::Peer;

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    args: ServeArgs,
}

struct Harness(Runtime, Arc<Daemon>);

impl Harness {
    fn new() -> Self {
        let flags = Flags::parse_from(["", "--stdio", "--max-degree", "5000"]);
        let daemon = Daemon::open(&flags.args).unwrap();
        Self(Runtime::new().unwrap(), Arc::new(daemon))
    }

    fn send(&self, message: &[u8]) -> Option<Value> {
        self.0.block_on(async {
            let peer = Arc::new(Peer::new("test", None));
            let (mut client, mut replies, _presence) = Client::new(&self.1, &peer, Role::Operator);
            let mut incoming = client.new_message();
            incoming.text = message.into();
            client.takes_notifications = false;
            super::start(&client, Arc::new(incoming), client.slot().await, ()).await;
            drop(client);
            let text = replies.recv().await?.text.clone();
            assert!(!text.contains(&b'\n'));
            Some(serde_json::from_slice(&text).unwrap())
        })
    }

    fn call(&self, method: &str, params: Value) -> Value {
        let request = json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params});
        self.send(request.to_string().as_bytes()).unwrap()
    }
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn assert_no_panic(reply: &Value) {
    for response in reply.as_array().unwrap_or(&vec![reply.clone()]) {
        assert!(
            response["result"].is_object() != response["error"].is_object(),
            "{reply}"
        );
        assert_ne!(response["error"]["code"], -32603, "{reply}");
    }
}

#[test]
fn a_panic_fails_one_request_with_its_id() {
    let batch = br#"[{"jsonrpc":"2.0","id":"p","method":"test.panic"},
        {"jsonrpc":"2.0","id":2,"method":"server.info"}]"#;
    let reply = Harness::new().send(batch).unwrap();
    assert_eq!(
        (&reply[0]["id"], &reply[0]["error"]["code"]),
        (&json!("p"), &json!(-32603))
    );
    assert_eq!(reply[1]["result"]["protocol"], 1);
}

#[test]
fn any_bytes_get_an_error() {
    let harness = Harness::new();
    proptest!(seeded(500), |(bytes in prop::collection::vec(any::<u8>(), 0..60))| {
        assert!(harness.send(&bytes).unwrap()["error"].is_object());
    });
}

#[test]
fn a_garbled_request_gets_an_answer_or_an_error() {
    let harness = Harness::new();
    let request = br#"[{"jsonrpc":"2.0","id":-1.5,"method":"group.create","params":{"degree":9,
        "generators":[[2, 3,1],"(1,2)(7,8)",{"planes":["BAC","AAA"]}]}}]"#;
    let symbols = prop::sample::select(&b"[]{}(),:\"\\ 0123456789-.eA/nul\xff"[..]);
    let edits = prop::collection::vec((0..request.len(), symbols, 0..3), 1..4);
    proptest!(seeded(4000), |(edits in edits)| {
        let mut garbled = request.to_vec();
        for (place, symbol, kind) in edits {
            let place = place.min(garbled.len() - 1);
            match kind {
                0 => garbled[place] = symbol,
                1 => garbled.insert(place, symbol),
                _ => drop(garbled.remove(place)),
            }
        }
        harness.send(&garbled).iter().for_each(assert_no_panic);
    });
}

#[test]
fn no_method_panics_on_odd_parameters() {
    let harness = Harness::new();
    let groups = [
        json!([]),
        json!(["(1,2,3,4)", "(1,3)"]),
        json!(["(2,3)", "(5,6,7)"]),
    ];
    let values = [
        json!(0),
        json!(1),
        json!(3),
        json!(40),
        json!(-1),
        json!(0.25),
        json!(1e300),
        json!(u64::MAX),
        json!(true),
        json!(""),
        json!("8"),
        json!("(1,3)"),
        json!("(1,90)"),
        json!([]),
        json!([[]]),
        json!([1]),
        json!([1, 1]),
        json!([2, 1]),
        json!([3, 40]),
        json!([1, 2, 3, 4]),
        json!([4, 1, 7, 2]),
        json!([[1, 3], [2, 4]]),
        json!([[1], [1]]),
        json!(["(1,2)", "()"]),
        json!({}),
    ];
    let mut document = harness.call("rpc.discover", json!({}));
    let methods = document["result"]["methods"].as_array_mut().unwrap();
    methods.retain(|method| method["name"] != "test.panic" && method["result"].is_object());
    let picks = prop::collection::vec((0..4, any::<prop::sample::Index>()), 24);
    proptest!(seeded(6000), |(method in 0..methods.len(), group in 0..groups.len(), picks in picks)| {
        let created = harness.call("group.create", json!({"generators": groups[group]}));
        let mut params = json!({});
        for (param, (dice, pick)) in methods[method]["params"].as_array().unwrap().iter().zip(picks) {
            let (name, schema) = (param["name"].as_str().unwrap(), &param["schema"]);
            let fits = |value: &&Value| match schema["type"].as_str() {
                Some("array") => value.is_array(),
                Some("integer" | "number") => value.is_number(),
                Some("boolean") => value.is_boolean(),
                None => value.is_array() || value.is_string(),
                _ => true,
            };
            params[name] = match schema["enum"].as_array() {
                _ if ["handle", "other", "image", "subgroup"].contains(&name) => created["result"]["handle"].clone(),
                _ if param["required"] == false && dice > 0 => continue,
                Some(words) => pick.get(words).clone(),
                None => pick.get(&values.iter().filter(fits).cloned().collect::<Vec<_>>()).clone(),
            };
        }
        assert_no_panic(&harness.call(methods[method]["name"].as_str().unwrap(), params));
    });
}

#[test]
fn every_form_of_a_permutation_reads_back() {
    let harness = Harness::new();
    let lengths = prop::sample::select(vec![0u32, 1, 2, 63, 64, 65, 4096, 4097]);
    let shuffled = (lengths, 0..2u32).prop_flat_map(|(length, sparse)| {
        let fixed = sparse * length.saturating_sub(3);
        Just((fixed..length).collect::<Vec<_>>())
            .prop_shuffle()
            .prop_map(move |rest| (0..fixed).chain(rest).collect::<Vec<_>>())
    });
    proptest!(seeded(60), |(images in shuffled)| {
        let written = |generator: Value, format: &str| {
            let handle = &harness.call("group.create", json!({"generators": [generator]}))["result"]["handle"];
            let info = harness.call("group.info", json!({"handle": handle, "with_generators": true, "format": format}));
            info["result"]["generators"][0].clone()
        };
        let cycles = schreier::format::write_cycles(&Perm::from_images(images.clone()).unwrap());
        let array = json!(images.iter().map(|image| image + 1).collect::<Vec<_>>());
        assert_eq!(&written(array.clone(), "array"), &array);
        assert_eq!(written(written(array, "packed"), "cycles"), cycles);
    });
}
