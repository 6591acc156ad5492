//! The cases that the JSON-RPC 2.0 specification gives as examples, with our methods.

use serde_json::{Value, json};

use crate::harness::groups::m11;
use crate::harness::{Client, Daemon, Transport, assert_error, request};

fn on_every_transport(test: impl Fn(&mut Client, Transport)) {
    for transport in Transport::ALL {
        println!("on {transport:?}");
        let (_daemon, mut client) = Daemon::with_client(transport, &[]);
        test(&mut client, transport);
    }
}

fn notification(method: &str, params: Value) -> Value {
    json!({"jsonrpc": "2.0", "method": method, "params": params})
}

#[track_caller]
fn assert_anonymous_error(response: &Value, code: i64) {
    assert_error(response, code, "");
    assert_eq!(response.get("id"), Some(&Value::Null));
    assert!(response["jsonrpc"] == "2.0" && response.get("result").is_none());
}

#[test]
fn parameters_go_by_name_in_any_order_or_by_position() {
    on_every_transport(|client, _| {
        for params in [
            r#"{"degree": 5, "generators": ["(1,2)"]}"#,
            r#"{"generators": ["(1,2)"], "degree": 5}"#,
        ] {
            let text = format!(
                r#" {{"params": {params}, "id": 3, "method": "group.create", "jsonrpc": "2.0"}}{}"#,
                '\r'
            );
            assert_eq!(client.exchange(text)["result"]["degree"], 5);
        }
        let created = client.call("group.create", json!([["(1,2)"], 5]));
        assert_eq!(created["degree"], 5);
        let skipping = json!([created["handle"], null, true, "cycles"]);
        assert_eq!(
            client.call("group.info", skipping)["generators"][0],
            "(1,2)"
        );
        for (params, cause) in [
            (json!([]), "the parameter generators is missing"),
            (json!([[], "five"]), "degree: expected a whole number"),
            (json!([[], 5, false, 0]), "too many parameters"),
        ] {
            assert_error(&client.ask("group.create", params), -32602, cause);
        }
        client.call("server.info", json!([]));
        assert_error(
            &client.ask("group.juggle", json!({})),
            -32601,
            "group.juggle",
        );
    });
}

#[test]
fn the_spelling_of_the_json_makes_no_difference() {
    let (_daemon, mut client) = Daemon::with_client(Transport::Stdio, &[]);
    for generator in [
        r#"{"planes":["BAC","AAA"]}"#,
        r#"{ "planes" : [ "BAC" , "AAA" ] }"#,
        r#"{"pl\u0061nes":["B\u0041C"]}"#,
        r#"{"planes":["B\u0041C"]}"#,
        "[ 2 ,\t1 ]",
        r#""(1\u002c2)""#,
    ] {
        let text = request(1, "group.create", json!({"generators": ["?"]})).to_string();
        assert!(client.exchange(text.replace("\"?\"", generator))["result"].is_object());
        assert_eq!(client.figure("groups"), 1, "{generator}");
    }
}

#[test]
fn notifications_are_carried_out_and_never_answered() {
    on_every_transport(|client, transport| {
        let create = notification("group.create", json!({"generators": m11()}));
        let unknown = notification("group.juggle", json!([1, 2]));
        let faulty = notification("group.order", json!({"handle": "none"}));
        for message in [&create, &unknown, &faulty, &json!([create, unknown])] {
            client.send(message);
            if transport == Transport::Http {
                assert_eq!(client.http_response(), Some((204, None)));
            }
        }
        assert_eq!(client.figure("handles"), 2);
    });
}

#[test]
fn what_is_no_request_gets_one_error_without_an_id() {
    on_every_transport(|client, _| {
        for (text, code) in [
            (
                r#"{"jsonrpc": "2.0", "method": "server.info, "id": 1]"#,
                -32700,
            ),
            (
                r#"[{"jsonrpc": "2.0", "method": "server.info", "id": 1}, {"method"]"#,
                -32700,
            ),
            (
                r#"{"jsonrpc": "2.0", "method": "server.info", "id": 1} {}"#,
                -32700,
            ),
            ("hello", -32700),
            (
                r#"{"jsonrpc": "2.0", "method": 7, "params": "seven"}"#,
                -32600,
            ),
            (
                r#"{"jsonrpc": "2.0", "method": "server.info", "id": [1]}"#,
                -32600,
            ),
            (
                r#"{"jsonrpc": "2.0", "method": "server.info", "id": true}"#,
                -32600,
            ),
            (r#"{"method": "server.info"}"#, -32600),
            ("[]", -32600),
            ("17", -32600),
        ] {
            assert_anonymous_error(&client.exchange(text), code);
        }
        client.call("server.info", json!({}));
    });
}

#[test]
fn each_part_of_a_batch_is_judged_alone() {
    on_every_transport(|client, _| {
        for length in [1, 3] {
            let responses = client.exchange(json!(vec![8; length]));
            assert_eq!(responses.as_array().unwrap().len(), length);
            (0..length).for_each(|place| assert_anonymous_error(&responses[place], -32600));
        }
        let handle = json!({"handle": client.create(&m11())});
        let responses = client.exchange(json!([
            request("a", "group.order", handle.clone()),
            notification("group.orbits", handle.clone()),
            {"colour": "green"},
            request("b", "group.juggle", json!({})),
            request("c", "group.release", handle),
        ]));
        assert_eq!(responses.as_array().unwrap().len(), 4);
        assert_eq!(responses[0]["result"]["order"], "7920");
        assert_anonymous_error(&responses[1], -32600);
        assert_error(&responses[2], -32601, "");
        assert_eq!(
            responses[3],
            json!({"jsonrpc": "2.0", "id": "c", "result": {}})
        );
    });
}

const IDS: [&str; 9] = [
    "0",
    "-7",
    "2.5",
    "1e3",
    "123456789012345678901234567890",
    "null",
    r#""""#,
    r#""7""#,
    r#""é\n\"\u00e9""#,
];

fn with_id(id: &str) -> String {
    format!(r#"{{"jsonrpc":"2.0","method":"group.list","id":{id}}}"#)
}

#[test]
fn every_legal_id_comes_back() {
    on_every_transport(|client, _| {
        for id in IDS {
            let id_value: Value = serde_json::from_str(id).unwrap();
            let expected = json!({"jsonrpc": "2.0", "id": id_value, "result": {"groups": []}});
            assert_eq!(client.exchange(with_id(id)), expected);
        }
    });
}
