//! What the operator sees and can do, in the protocol, the command and the log.

use std::process::Command;

use serde_json::{Value, json};

use crate::harness::groups::{long_request, m11};
use crate::harness::{Daemon, Transport, assert_error, eventually, request, serve};

/// The exit code and the output of `schreier status`.
fn status(daemon: &Daemon, flags: &[&str]) -> (i32, String) {
    let address = daemon.address(Transport::Tcp).to_string();
    let mut command = Command::new(env!("CARGO_BIN_EXE_schreier"));
    let command = command.args(["status", "--connect", &address]).args(flags);
    let output = command.env_clear().output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat());
    (output.status.code().unwrap(), text.unwrap())
}

fn parsed((code, text): (i32, String)) -> Value {
    assert_eq!(code, 0, "{text}");
    serde_json::from_str(&text).unwrap()
}

#[test]
fn the_status_shows_a_running_request_and_no_handle_and_stops_it() {
    for transport in [Transport::Tcp, Transport::Http, Transport::WebSocket] {
        let (daemon, mut client) = Daemon::with_client(transport, &[]);
        let (mut long, _) = long_request(&mut client);
        let handle = long["params"]["handle"].clone();
        long["id"] = handle.clone();
        client.send(&long);
        daemon.wait_until_busy();

        let seen = parsed(status(&daemon, &["--json"]));
        let (running, connection) = (&seen["requests"][0], &seen["connections"][0]);
        assert!(running["method"] == "group.sgs" && running["age"].as_f64() > Some(0.0));
        assert!(running["stage"].is_string() && running["connection"] == connection["number"]);
        assert!(
            connection["peer"]
                .as_str()
                .unwrap()
                .starts_with("127.0.0.1:")
        );
        assert!(seen["handles"] == 1 && seen["memory"]["used"].as_u64() > Some(100_000));
        for (flags, shown) in [
            (&[][..], "group.sgs"),
            (&["--json"], "group.sgs"),
            (&["--handles"], "100004"),
            (&["--handles", "--json"], "100004"),
        ] {
            let (_, text) = status(&daemon, flags);
            assert!(text.contains(shown) && !text.contains(&handle.as_str().unwrap()[..8]));
        }

        let stop = ["--stop", &running["number"].to_string()];
        assert_eq!(status(&daemon, &stop), (0, "stopped\n".into()));
        assert_error(&client.receive(), -32003, "operator");
        assert_eq!(status(&daemon, &stop).0, 1);
    }
}

#[test]
fn handles_expire_by_label_or_by_age() {
    let (daemon, mut client) = Daemon::with_client(Transport::Tcp, &[]);
    let first = client.create(&m11());
    let label = parsed(status(&daemon, &["--handles", "--json"]))["handles"][0]["label"].take();
    assert_error(
        &client.ask("group.info", json!({"handle": label})),
        -32001,
        "",
    );
    client.create(&m11());
    let transient = client.call("group.create", json!({"generators": [], "transient": true}));

    let label = label.as_str().unwrap();
    assert_eq!(status(&daemon, &["--expire", label, "unheard-of"]).0, 1);
    assert_eq!(status(&daemon, &["--expire-idle", "1h"]).1, "0 expired\n");
    assert_eq!(status(&daemon, &["--expire", label]).1, "1 expired\n");
    assert_error(
        &client.ask("group.info", json!({"handle": first})),
        -32001,
        "",
    );
    assert_eq!(status(&daemon, &["--expire-idle", "1e-9"]).1, "1 expired\n");
    assert_eq!(client.order(&transient["handle"]), "1");
}

#[test]
fn every_new_handle_can_be_transient() {
    let (daemon, mut client) = Daemon::with_client(Transport::Tcp, &[]);
    let handle = client.create(&m11());
    for (method, mut params) in [
        ("group.stabiliser", json!({"points": [1]})),
        ("group.extend", json!({"generators": ["(1,2)"]})),
        ("group.action", json!({"points": Vec::from_iter(1..=11)})),
    ] {
        (params["handle"], params["transient"]) = (handle.clone(), true.into());
        client.call(method, params);
    }
    assert_eq!(client.figure("handles"), 4);
    drop(client);
    let mut other = daemon.client();
    eventually("they end", || other.figure("handles") == 1);
}

#[test]
fn an_operator_token_keeps_colleagues_out() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "chief\n").unwrap();
    let path = file.path().to_str().unwrap();
    for token in ["", "colleague"] {
        let mut command = serve(&["--operator-token-file", path]);
        let daemon = Daemon::listening(command.env("SCHREIER_TOKEN", token));
        let mut client = daemon.client();
        client.call("server.authenticate", json!({"token": token}));
        client.create(&m11());
        for (method, params) in [
            ("server.status", json!({})),
            ("server.handles", json!({})),
            ("server.stop_request", json!({"number": 1})),
            ("server.expire", json!({"idle": 0})),
        ] {
            assert_error(&client.ask(method, params), -32004, "operator");
        }
        assert_eq!(status(&daemon, &[]).0, 4);
        assert_eq!(
            parsed(status(&daemon, &["--json", "--token-file", path]))["handles"],
            1
        );
    }
}

#[test]
fn refusals_are_logged_with_the_peer_and_at_a_bounded_rate() {
    let mut command = serve(&["--max-connections", "2", "--max-memory", "16M"]);
    let mut daemon = Daemon::listening(command.env("SCHREIER_TOKEN", "right"));
    let (mut client, mut http) = (daemon.client(), daemon.dial(Transport::Http));
    http.post("Host: localhost\r\nAuthorization: Bearer guess\r\n", "{}");
    assert_eq!(http.http_response().unwrap().0, 401);
    for _ in 0..30 {
        client.ask("server.authenticate", json!({"token": "guess"}));
    }
    client.call("server.authenticate", json!({"token": "right"}));
    let handle = client.create(&m11());
    for _ in 0..30 {
        let params = json!({"handle": handle, "count": 10_000_000});
        assert_error(&client.ask("group.random", params), -32002, "memory");
        daemon
            .client()
            .exchange(request(1, "server.info", json!({})));
    }
    daemon.terminate();
    let log = daemon.log();
    for cause in ["the token is wrong", "more memory", "limit of connections"] {
        let lines: Vec<_> = log.lines().filter(|line| line.contains(cause)).collect();
        assert_eq!(lines.len(), 10, "{cause}");
        assert!(lines.iter().all(|line| line.contains("127.0.0.1:")));
    }
    assert!(!log.contains("guess"));
}
