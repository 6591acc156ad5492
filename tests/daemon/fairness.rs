//! One client against the others, and against its own requests.

use serde_json::{Value, json};

use crate::harness::groups::{dihedral, long_request, projective_line, rotation};
use crate::harness::{Client, Daemon, MIB, Transport, assert_error, eventually, request};

const NETWORK: [Transport; 3] = [Transport::Tcp, Transport::WebSocket, Transport::Http];

fn stages(operator: &mut Client) -> Vec<Value> {
    let mut status = operator.call("server.status", json!({}));
    let requests = status["requests"].as_array_mut().unwrap().iter_mut();
    requests.map(|request| request["stage"].take()).collect()
}

/// A request whose result takes 4 bytes a point for each of `count` elements, and as much to write.
fn random(client: &mut Client, degree: u64, count: usize) -> Value {
    let handle = client.create(&json!([rotation(degree, 1)]));
    json!({"handle": handle, "count": count, "format": "packed"})
}

/// A request whose chain takes about 120 MiB.
fn large_chain(client: &mut Client, degree: u64) -> Value {
    let handle = client.create(&dihedral(degree));
    json!({"handle": handle, "algorithm": "random", "with_generators": false})
}

#[test]
fn computations_that_fit_alone_take_turns_within_the_limit() {
    let daemon = Daemon::start(&["--max-memory", "256M"]);
    let mut clients: Vec<_> = (0..8).map(|n| (daemon.client(), 400_000 + n)).collect();
    let asked = clients
        .iter_mut()
        .map(|(client, n)| large_chain(client, *n));
    for (params, (client, _)) in asked.collect::<Vec<_>>().into_iter().zip(&mut clients) {
        client.send(request(1, "group.sgs", params));
    }
    let mut operator = daemon.client();
    eventually("one waits", || {
        stages(&mut operator).contains(&json!("waiting for memory"))
    });
    for (client, n) in &mut clients {
        let response = client.receive();
        assert_eq!(
            response["result"]["order"],
            (2 * *n).to_string(),
            "{response}"
        );
    }
    let peak = daemon.peak_resident_bytes();
    println!("peak {} MiB", peak / MIB);
    assert!(peak * 100 <= 256 * MIB * 115);
}

#[test]
fn waiting_for_memory_ends_with_the_time_limit_or_the_earlier_request() {
    let (daemon, mut first) = Daemon::with_client(Transport::Tcp, &["--max-memory", "128M"]);
    let (mut second, mut operator) = (daemon.client(), daemon.client());
    let mut params = random(&mut second, 50_000, 250);
    // The batch holds its first result for as long as its second request computes.
    let (long, _) = long_request(&mut first);
    first.send(json!([request(1, "group.random", params.clone()), long]));
    eventually("the first is done", || {
        stages(&mut operator).len() == 1 && operator.figure("memory") > 50 * MIB
    });
    daemon.wait_until_busy();

    params["time_limit"] = 1.into();
    assert_error(
        &second.ask("group.random", params.clone()),
        -32003,
        "time limit",
    );
    params["time_limit"] = Value::Null;
    second.send(request(1, "group.random", params));
    eventually("it waits", || {
        stages(&mut operator).contains(&json!("waiting for memory"))
    });
    drop(first);
    assert!(second.receive()["result"]["elements"][249].is_object());
}

#[test]
fn unread_results_are_given_up_and_computed_again() {
    for transport in [Transport::Tcp, Transport::WebSocket] {
        let flags = ["--max-memory", "128M", "--max-stall", "1d"];
        let (daemon, mut deaf) = Daemon::with_client(transport, &flags);
        let params = random(&mut deaf, 50_000, 25);
        // 5 MB each.
        for id in 0..30 {
            deaf.send(request(id, "group.random", params.clone()));
        }
        let mut other = daemon.client();
        daemon.wait_until_busy();
        eventually("the memory is free", || {
            let waits = |stage: &Value| stage.as_str().unwrap().starts_with("waiting");
            stages(&mut other).iter().all(waits) && other.figure("memory") < 24 * MIB
        });
        let large = random(&mut other, 50_000, 200);
        other.call("group.random", large);
        for _ in 0..30 {
            assert!(deaf.receive()["result"]["elements"][24].is_object());
        }
    }
}

#[test]
fn a_client_that_reads_nothing_is_dropped_after_the_stated_time() {
    for transport in NETWORK {
        let (daemon, mut deaf) = Daemon::with_client(transport, &["--max-stall", "1"]);
        let mut quiet = daemon.client();
        let params = random(&mut deaf, 50_000, 150);
        deaf.send(request(1, "group.random", params));
        eventually("it is dropped", || daemon.log().contains("dropped"));
        eventually("its reply is freed", || quiet.figure("memory") < 12 * MIB);
        assert_eq!(deaf.try_receive(), None);
    }
}

#[test]
fn or_sooner_if_a_colleague_needs_the_memory() {
    let flags = ["--max-memory", "128M", "--max-stall", "1d"];
    let (daemon, mut deaf) = Daemon::with_client(Transport::Tcp, &flags);
    let (params, mut other) = (random(&mut deaf, 50_000, 320), daemon.client());
    deaf.send(request(1, "group.random", params.clone()));
    eventually("the reply is under way", || {
        other.call("server.status", json!({}))["connections"][0]["stalled"].as_f64() > Some(0.1)
    });
    assert!(other.call("group.random", params)["elements"][319].is_object());
    assert!(daemon.log().contains("dropped"));
}

#[test]
fn each_request_of_a_batch_has_its_own_time() {
    for flags in [&["--max-time", "1"][..], &[]] {
        let (_daemon, mut client) = Daemon::with_client(Transport::Tcp, flags);
        let (mut long, _) = long_request(&mut client);
        let mut short = request(
            1,
            "group.order",
            json!({"handle": client.create(&dihedral(5))}),
        );
        if flags.is_empty() {
            (long["params"]["time_limit"], short["params"]["time_limit"]) = (1.into(), 1.into());
        }
        let responses = client.exchange(json!([long, short]));
        assert_error(&responses[0], -32003, "time limit");
        assert_eq!(responses[1]["result"]["order"], "10");
    }
}

/// Each takes many seconds.
fn slow_request(client: &mut Client) -> impl Fn(u64) -> Value + use<> {
    let params = json!({"handle": client.create(&projective_line(30_011).0), "algorithm": "sims"});
    move |id| request(id, "group.sgs", params.clone())
}

#[test]
fn a_cancellation_or_a_ping_is_heard_behind_a_full_connection() {
    for transport in Transport::STREAMS {
        let (_daemon, mut client) = Daemon::with_client(transport, &[]);
        let slow = slow_request(&mut client);
        (0..70).for_each(|id| client.send(slow(id)));
        client.send(json!([slow(70)]));
        if transport == Transport::WebSocket {
            client.send_frame(0x89, b"there?");
            assert_eq!(client.receive_frame(), Some((0x8a, b"there?".into())));
        }
        assert_eq!(
            client.call("request.cancel", json!({"id": 99}))["cancelled"],
            false
        );
        // One that still waits, and one that runs.
        for id in [68, 3] {
            client.send(request("cancel", "request.cancel", json!([id])));
            let mut responses = [client.receive(), client.receive()];
            responses.sort_by_key(|response| response["id"].to_string());
            assert_eq!(responses[0]["result"]["cancelled"], true);
            assert_eq!(responses[1]["id"], id);
            assert_error(&responses[1], -32003, "cancelled");
        }
        for id in (0..=70).rev() {
            client.send(json!({"jsonrpc": "2.0", "method": "request.cancel", "params": [id]}));
        }
        for _ in 0..69 {
            let response = client.receive();
            assert_error(response.get(0).unwrap_or(&response), -32003, "cancelled");
        }
    }
}

#[test]
fn an_http_2_connection_has_the_limit_of_any_other() {
    let (daemon, mut operator) = Daemon::with_client(Transport::Tcp, &[]);
    let (slow, mut client) = (slow_request(&mut operator), daemon.dial(Transport::Http));
    client.write(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n");
    let mut frame = |kind_and_flags: [u8; 2], stream: u32, payload: &[u8]| {
        let length = &(payload.len() as u32).to_be_bytes()[1..];
        client.write(&[length, &kind_and_flags, &stream.to_be_bytes(), payload].concat());
    };
    let (settings, last_headers, last_data) = ([4, 0], [1, 4], [0, 1]);
    // POST, http and / from HPACK's static table, then :authority and content-type.
    let headers = b"\x83\x86\x84\x01\x09localhost\x0f\x10\x10application/json";
    frame(settings, 0, b"");
    for id in 0..100 {
        frame(last_headers, 2 * id + 1, headers);
        frame(
            last_data,
            2 * id + 1,
            slow(id.into()).to_string().as_bytes(),
        );
    }
    eventually("they run", || stages(&mut operator).len() >= 64);
    daemon.wait_until_busy();
    assert_eq!(stages(&mut operator).len(), 64);
    drop(client);
    eventually("they end", || stages(&mut operator).is_empty());
}
