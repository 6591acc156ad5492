//! A bad request is told what is wrong with it, and the connection goes on.

use serde_json::json;

use crate::harness::groups::m11;
use crate::harness::{Daemon, Transport, assert_error};

#[test]
fn a_bad_generator_is_named_with_its_fault() {
    let (_daemon, mut client) = Daemon::with_client(Transport::Tcp, &[]);
    for (generator, cause) in [
        (json!([2, 3, 2]), "points 1 and 3 both have image 2"),
        (json!([1, 0]), "entry 2: there is no point 0"),
        (json!([1, 5]), "point 2 has image 5"),
        (json!([2, -1]), "entry 2: expected a point"),
        (json!([2, 1.5]), "found 1.5"),
        (json!("(1,2)(2,3)"), "point 2"),
        (json!("(0,1)"), "0"),
        (json!("(1,2"), ""),
        (json!({"planes": ["BA", "A"]}), "plane 2 has 1 characters"),
        (json!({"planes": ["B!"]}), "character 2 of plane 1"),
        (
            json!({"planes": vec!["A"; 7]}),
            "more planes than the limit of 6",
        ),
        (json!({"planes": ["BA"], "x": 1}), "expected {\"planes\""),
        (json!(true), "found true"),
    ] {
        let response = client.ask("group.create", json!({"generators": ["()", generator]}));
        assert_error(&response, -32602, "generator 2: ");
        assert_error(&response, -32602, cause);
    }
    assert_eq!(client.figure("groups"), 0);
}

#[test]
fn a_bad_parameter_is_named() {
    let (_daemon, mut client) = Daemon::with_client(Transport::Tcp, &[]);
    let handle = client.create(&m11());
    for (method, mut params, cause) in [
        (
            "group.order",
            json!({"certainly": true}),
            "unknown parameter \"certainly\"",
        ),
        (
            "group.order",
            json!({"certainty": "sure"}),
            "one of proven, probable",
        ),
        ("group.order", json!({"time_limit": 0}), "time_limit"),
        ("group.order", json!({"order": "many"}), "order: "),
        ("group.order", json!({"error_bound": 2}), "error_bound"),
        ("group.contains", json!({}), "permutation"),
        (
            "group.contains",
            json!({"permutation": [1, 1]}),
            "permutation: not a bijection",
        ),
        (
            "group.change_base",
            json!({"base": [3, 3]}),
            "point 3 occurs twice",
        ),
        ("group.sgs", json!({"algorithm": "magic"}), "magic"),
        ("group.name", json!({"name": ""}), "from 1 to 256 bytes"),
    ] {
        params["handle"] = handle.clone();
        assert_error(&client.ask(method, params), -32602, cause);
    }
    let too_small = json!({"generators": m11(), "degree": 10});
    assert_error(
        &client.ask("group.create", too_small),
        -32602,
        "generator 1 moves point 11",
    );
    assert_error(
        &client.ask("group.order", json!({"handle": 5})),
        -32602,
        "handle",
    );
    assert_error(
        &client.ask("group.order", json!({"handle": "abc"})),
        -32001,
        "\"abc\"",
    );
    assert_error(
        &client.ask("group.open", json!({"name": "abc"})),
        -32001,
        "\"abc\"",
    );
    client.write(b"\xff\xfe\n");
    assert_error(&client.receive(), -32700, "utf-8");
    assert_eq!(client.order(&handle), "7920");
}
