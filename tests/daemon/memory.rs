//! `--max-memory`, held against what the kernel counts.

use serde_json::{Value, json};

use crate::harness::groups::{dihedral, m11, projective_line, rotation, symmetric};
use crate::harness::{Daemon, MIB, Transport, assert_error, request};

/// The program itself, its stacks, and freed memory that the allocator has yet to give back.
const OVERHEAD: u64 = 64 * MIB;

#[track_caller]
fn assert_stayed_near(daemon: &Daemon, limit: u64) {
    let peak = daemon.peak_resident_bytes();
    println!("peak {} MiB for a limit of {} MiB", peak / MIB, limit / MIB);
    assert!(peak < limit + OVERHEAD);
}

#[test]
fn idle_chains_are_evicted_and_come_back() {
    let (daemon, mut client) = Daemon::with_client(Transport::Tcp, &["--max-memory", "24M"]);
    let first = client.create(&dihedral(20_000));
    let sift = json!({"handle": first, "permutation": rotation(20_000, 7), "format": "cycles"});
    assert_eq!(client.call("group.sift", sift.clone())["member"], true);
    let info = json!({"handle": first});
    assert_ne!(client.call("group.info", info.clone())["chain_memory"], 0);
    let mut total = 0;
    for n in 20_001..20_100 {
        let handle = client.create(&dihedral(n));
        let chain = client.call(
            "group.sgs",
            json!({"handle": handle, "with_generators": false}),
        );
        assert_eq!(chain["order"], (2 * n).to_string());
        let held = client.call("group.info", json!({"handle": handle}));
        total += held["chain_memory"].as_u64().unwrap();
        if total > 36 * MIB {
            break;
        }
    }
    let evicted = client.call("group.info", info);
    assert!(evicted["chain_memory"] == 0 && evicted["order"] == "40000");
    assert_eq!(client.call("group.sift", sift)["member"], true);
    assert_stayed_near(&daemon, 24 * MIB);
}

#[test]
fn a_chain_that_cannot_fit_is_refused() {
    let (daemon, mut client) = Daemon::with_client(Transport::Tcp, &["--max-memory", "96M"]);
    let handle = client.create(&symmetric(30_000));
    let params = json!({"handle": handle, "algorithm": "random", "with_generators": false});
    assert_error(&client.ask("group.sgs", params), -32002, "memory");
    let far = client.create(&json!(["(1,2,99999999)"]));
    let params = json!({"handle": far, "algorithm": "sims"});
    assert_error(&client.ask("group.sgs", params), -32002, "memory");

    let (generators, order) = projective_line(10_007);
    let handle = client.create(&generators);
    assert_eq!(client.order(&handle), order);
    assert_stayed_near(&daemon, 96 * MIB);
}

#[test]
fn a_full_daemon_refuses_new_groups_and_loses_none() {
    let (daemon, mut client) = Daemon::with_client(Transport::Tcp, &["--max-memory", "8M"]);
    let small = client.create(&m11());
    let mut create = |n| client.ask("group.create", json!({"generators": [rotation(n, 1)]}));
    let responses = (50_000..50_060).map(&mut create);
    let (created, refused): (Vec<_>, Vec<_>) = responses.partition(|r| r["result"].is_object());
    assert_error(&refused[0], -32002, "memory limit of 8 MiB");
    assert_eq!(client.order(&small), "7920");
    for response in created {
        client.call(
            "group.release",
            json!({"handle": response["result"]["handle"]}),
        );
    }
    client.create(&json!([rotation(50_000, 1)]));
    assert_stayed_near(&daemon, 8 * MIB);
}

#[test]
fn with_a_state_folder_generators_are_evicted_too() {
    let folder = tempfile::tempdir().unwrap();
    let flags = [
        "--max-memory",
        "8M",
        "--state-dir",
        folder.path().to_str().unwrap(),
    ];
    let (_daemon, mut client) = Daemon::with_client(Transport::Tcp, &flags);
    let groups = (50_000..50_060).map(|n| json!([rotation(n, 1)]));
    let handles: Vec<_> = groups.clone().map(|group| client.create(&group)).collect();
    assert!(client.figure("memory") <= 8 * MIB);
    for (handle, generators) in handles.iter().zip(groups).step_by(10) {
        let info = client.call(
            "group.info",
            json!({"handle": handle, "with_generators": true}),
        );
        assert!(info["generators"] == generators);
    }
}

#[test]
fn long_messages_and_replies_count() {
    let (daemon, mut client) = Daemon::with_client(Transport::Tcp, &["--max-memory", "16M"]);
    assert_error(
        &client.exchange(" ".repeat(20 << 20)),
        -32002,
        "reading the message",
    );
    let wide = client.call(
        "group.create",
        json!({"generators": ["(1,2)"], "degree": 99_000_000}),
    );
    let params = json!({"handle": wide["handle"], "with_generators": true});
    assert_error(
        &client.ask("group.info", params),
        -32002,
        "writing the reply",
    );

    let mut batch = vec![request(1, "rpc.discover", json!({})); 3000];
    batch[0] = request(2, "group.create", json!({"generators": m11()}));
    let responses = client.exchange(Value::from(batch));
    assert_error(&responses[2999], -32002, "writing the reply");
    assert_eq!(client.order(&responses[0]["result"]["handle"]), "7920");
    assert_stayed_near(&daemon, 16 * MIB);
}

#[test]
fn a_client_that_stops_reading_holds_up_only_itself() {
    for transport in [Transport::Tcp, Transport::WebSocket, Transport::Http] {
        let (daemon, mut deaf) = Daemon::with_client(transport, &[]);
        let handle = deaf.create(&json!([rotation(200_000, 1)]));
        // Their replies come to 260 MB.
        for id in 0..200 {
            deaf.send(request(
                id,
                "group.info",
                json!({"handle": handle, "with_generators": true}),
            ));
        }
        daemon.wait_until_idle();
        let mut other = daemon.client();
        assert!(other.figure("memory") < 16 * MIB);
        assert_stayed_near(&daemon, 16 * MIB);
        for id in 0..12 {
            assert_eq!(deaf.receive()["id"], id);
        }
    }
}
