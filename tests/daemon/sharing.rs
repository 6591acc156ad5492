//! Clients share groups and their proofs, and cannot spoil them for one another.

use serde_json::json;

use crate::harness::groups::{m11, projective_line};
use crate::harness::{Daemon, Transport, assert_error, eventually, request};

#[test]
fn equal_generators_share_a_proof_but_not_a_handle() {
    let daemon = Daemon::start(&[]);
    let first = daemon.client().create(&m11());
    assert_eq!(daemon.connect(Transport::Http).order(&first), "7920");

    let mut client = daemon.connect(Transport::WebSocket);
    let respelt = json!([
        "(1,2,3,4,5,6,7,8,9,10,11)",
        [1, 2, 7, 10, 6, 4, 11, 3, 9, 5, 8, 12]
    ]);
    let second = client.create(&respelt);
    assert_ne!(first, second);
    assert_eq!(second.as_str().unwrap().len(), 32);
    assert_eq!((client.figure("groups"), client.figure("handles")), (1, 2));

    client.call("group.release", json!({"handle": first}));
    assert_error(
        &client.ask("group.release", json!({"handle": first})),
        -32001,
        "",
    );
    let info = client.call("group.info", json!({"handle": second}));
    assert_eq!(
        (&info["order"], &info["degree"]),
        (&json!("7920"), &json!(12))
    );
    client.call("group.release", json!({"handle": second}));
    assert_eq!(client.figure("groups"), 0);
}

#[test]
fn a_name_keeps_a_group_for_everyone() {
    let daemon = Daemon::start(&[]);
    let (mut owner, mut guest) = (daemon.client(), daemon.client());
    let handle = owner.create(&m11());
    owner.order(&handle);
    owner.call("group.name", json!({"handle": handle, "name": "../M₁₁"}));
    owner.call("group.release", json!({"handle": handle}));

    let listed = json!([{"name": "../M₁₁", "degree": 11, "order": "7920"}]);
    assert_eq!(guest.call("group.list", json!({}))["groups"], listed);
    let opened = guest.call("group.open", json!({"name": "../M₁₁"}))["handle"].take();
    let mut claim = json!({"handle": guest.create(&json!(["(1,2)"])), "name": "../M₁₁"});
    assert_error(
        &guest.ask("group.name", claim.clone()),
        -32602,
        "another group",
    );
    claim["replace"] = true.into();
    guest.call("group.name", claim);
    assert_eq!(
        owner.call("group.info", json!({"name": "../M₁₁"}))["degree"],
        2
    );
    owner.call("group.unname", json!({"name": "../M₁₁"}));
    assert_eq!(guest.order(&opened), "7920");
}

#[test]
fn a_transient_handle_ends_with_its_connection() {
    let daemon = Daemon::start(&[]);
    let params = json!({"generators": m11(), "transient": true});
    let mut other = daemon.client();
    let kept = other.call("group.create", params.clone())["handle"].take();
    for transport in [Transport::Tcp, Transport::WebSocket] {
        let mut client = daemon.connect(transport);
        let handle = client.call("group.create", params.clone())["handle"].take();
        assert_eq!(other.order(&handle), "7920");
        drop(client);
        eventually("the handle goes", || other.figure("handles") == 1);
    }
    assert_eq!(other.order(&kept), "7920");
    let refusal = daemon.connect(Transport::Http).ask("group.create", params);
    assert_error(&refusal, -32602, "transient");
}

#[test]
fn a_statement_or_a_guess_serves_no_other_request() {
    let daemon = Daemon::start(&[]);
    let mut client = daemon.client();
    let handle = client.create(&m11());
    for (mut params, is_true) in [
        (json!({"order": "7920"}), true),
        (json!({"order_bound": "7920"}), true),
        (json!({"known_base": [1, 2, 3, 4]}), true),
        (json!({"certainty": "probable"}), true),
        (json!({"order": "990"}), false),
        (json!({"order_bound": "990"}), false),
        (json!({"known_base": [1, 2, 3]}), false),
    ] {
        params["handle"] = handle.clone();
        let response = client.ask("group.order", params);
        match is_true {
            true => assert_eq!(response["result"]["order"], "7920"),
            false => assert_error(&response, -32602, "is false"),
        }
        let info = client.call("group.info", json!({"handle": handle}));
        assert!(info["order"].is_null(), "kept after {response}");
    }
    assert_eq!(client.order(&handle), "7920");
}

#[test]
fn a_shared_proof_outlives_its_first_client_and_its_handles() {
    let daemon = Daemon::start(&[]);
    let (generators, order) = projective_line(200_003);
    let (mut first, mut second) = (daemon.client(), daemon.client());
    let handles = [first.create(&generators), second.create(&generators)];
    first.send(request(
        1,
        "group.order",
        json!({"handle": handles[0], "progress": true}),
    ));
    assert_eq!(first.receive()["method"], "request.progress");
    second.send(request(2, "group.order", json!({"handle": handles[1]})));
    for handle in &handles {
        second.send(
            json!({"jsonrpc": "2.0", "method": "group.release", "params": {"handle": handle}}),
        );
    }
    drop(first);
    assert_eq!(second.receive()["result"]["order"], order);

    eventually("the group goes", || second.figure("groups") == 0);
    let again = second.create(&generators);
    assert_eq!(
        second.call("group.info", json!({"handle": again}))["order"],
        order
    );
}
