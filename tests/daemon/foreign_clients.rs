//! Clients that we did not write. `.ci/setup test` installs them.

use std::process::Command;

use serde_json::{Value, json};

use crate::harness::groups::projective_line;
use crate::harness::{Daemon, Transport, request};

fn output_of(command: &mut Command) -> String {
    let output = command.output().expect("run .ci/setup test first");
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{complaint}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn jayson() {
    let daemon = Daemon::start(&[]);
    let ports =
        [Transport::Tcp, Transport::Http].map(|kind| daemon.address(kind).port().to_string());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/daemon/jayson.js");
    let printed = output_of(Command::new("node").arg(script).args(ports));
    assert_eq!(printed, "tcp 24\nhttp 24\nwebsocket 24\n");
}

#[test]
fn curl() {
    let daemon = Daemon::start(&[]);
    let post = |method, params| -> Value {
        let body = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&body, format!("{:#}", request(1, method, params))).unwrap();
        let printed = output_of(
            Command::new("curl")
                .args(["-sS", "--fail", "--noproxy", "*", "--max-time", "120"])
                .args(["-H", "Content-Type: application/json", "--data-binary"])
                .arg(format!("@{}", body.path().display()))
                .arg(format!("http://{}", daemon.address(Transport::Http))),
        );
        serde_json::from_str::<Value>(&printed).unwrap()["result"].take()
    };
    let (generators, order) = projective_line(5003);
    let handle = post("group.create", json!({"generators": generators}))["handle"].take();
    assert_eq!(
        post("group.order", json!({"handle": handle}))["order"],
        order
    );
}
