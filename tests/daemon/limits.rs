//! Each limit admits what is within it, and refuses the rest by name.

use serde_json::{Value, json};

use crate::harness::groups::rotation;
use crate::harness::{Daemon, MIB, Transport, assert_error, eventually, request};

#[test]
fn message_size() {
    for transport in Transport::ALL {
        let (_daemon, mut client) = Daemon::with_client(transport, &["--max-message-size", "2K"]);
        let text = request(1, "server.info", json!({})).to_string();
        let fitting = client.exchange(format!("{text:2048}"));
        assert_eq!(fitting["result"]["limits"]["max_message_size"], 2048);
        assert_error(
            &client.exchange(format!("{text:2049}")),
            -32002,
            "2048 bytes",
        );
        if transport != Transport::Http {
            assert_error(&client.exchange("7".repeat(300_000)), -32002, "2048 bytes");
            let long = json!({"generators": [rotation(1000, 1)]});
            assert_error(&client.ask("group.create", long), -32002, "2048 bytes");
            client.call("server.info", json!({}));
        }
    }
}

#[test]
fn a_long_http_body_is_refused_before_it_is_sent() {
    let (_daemon, mut client) = Daemon::with_client(Transport::Http, &[]);
    client.write(
        b"POST / HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n\
          Content-Length: 99999999999\r\n\r\n",
    );
    assert_eq!(client.http_response().unwrap().0, 413);
}

#[test]
fn nesting_batch_and_generators() {
    let flags = [
        "--max-nesting",
        "4",
        "--max-batch",
        "3",
        "--max-generators",
        "2",
    ];
    let (_daemon, mut client) = Daemon::with_client(Transport::Tcp, &flags);
    client.create(&json!([[2, 1], "(2,3)"]));
    let create = |generators| request(1, "group.create", json!({"generators": generators}));
    assert_error(
        &client.exchange(create(json!([[[2, 1]]]))),
        -32002,
        "limit of 4",
    );
    assert_error(
        &client.exchange("[".repeat(1_000_000)),
        -32002,
        "limit of 4",
    );
    assert_error(
        &client.exchange(create(json!(["()", "()", "()"]))),
        -32002,
        "limit of 2",
    );

    let batch = |length| Value::from(vec![create(json!([])); length]);
    assert_error(&client.exchange(batch(4)), -32002, "limit of 3");
    assert_eq!(client.figure("handles"), 1);
    assert!(client.exchange(batch(3))[2]["result"].is_object());
}

#[test]
fn degree() {
    let (_daemon, mut client) = Daemon::with_client(Transport::Tcp, &["--max-degree", "50"]);
    let handle = client.create(&json!([rotation(50, 1), "(1,50)"]));
    for (method, params) in [
        ("group.create", json!({"generators": [rotation(51, 1)]})),
        ("group.create", json!({"generators": ["(1,51)"]})),
        (
            "group.create",
            json!({"generators": [{"planes": ["A".repeat(51)]}]}),
        ),
        ("group.create", json!({"generators": [], "degree": 51})),
        (
            "group.contains",
            json!({"handle": handle, "permutation": "(1,51)"}),
        ),
        ("group.sgs", json!({"handle": handle, "base": [51]})),
    ] {
        assert_error(&client.ask(method, params), -32002, "50");
    }
}

#[test]
fn by_default_ten_million_points_pass_and_four_billion_cost_nothing() {
    let (daemon, mut client) = Daemon::with_client(Transport::Tcp, &[]);
    for generator in [json!("(1,4000000000)"), json!([4_000_000_000u64])] {
        let refusal = client.ask("group.create", json!({"generators": [generator]}));
        assert_error(&refusal, -32002, "4000000000");
    }
    assert!(daemon.peak_resident_bytes() < 64 * MIB);

    let images: String = (2..=10_000_000).map(|image| format!("{image},")).collect();
    let create = request(1, "group.create", json!({"generators": ["IMAGES"]})).to_string();
    let created = client.exchange(create.replace("\"IMAGES\"", &format!("[{images}1]")));
    assert_eq!(created["result"]["degree"], 10_000_000);
}

#[test]
fn connections() {
    let daemon = Daemon::start(&["--max-connections", "2"]);
    let (mut first, second) = (daemon.client(), daemon.connect(Transport::WebSocket));
    first.call("server.info", json!({}));
    for transport in [Transport::Tcp, Transport::Http] {
        let mut late = daemon.connect(transport);
        late.send(request(1, "server.info", json!({})));
        assert_error(&late.receive(), -32002, "2 connections");
    }
    drop(second);
    eventually("a place comes free", || {
        let response = daemon
            .client()
            .exchange(request(1, "server.info", json!({})));
        response["result"].is_object()
    });
}
