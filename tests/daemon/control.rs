//! Long computations: watching them, stopping them, and getting past them.

use serde_json::json;

use crate::harness::groups::{long_request, m11, projective_line};
use crate::harness::{Daemon, Transport, assert_error, eventually, request};

#[test]
fn short_requests_pass_a_long_one_and_a_cancellation_ends_it() {
    for transport in Transport::STREAMS {
        let (daemon, mut client) = Daemon::with_client(transport, &[]);
        let (long, order) = long_request(&mut client);
        client.send(&long);
        daemon.wait_until_busy();
        let small = client.create(&m11());
        assert_eq!(client.order(&small), "7920");
        if transport != Transport::Stdio {
            let mut other = daemon.client();
            assert_eq!(other.order(&small), "7920");
            assert_eq!(
                other.call("request.cancel", json!({"id": "long"}))["cancelled"],
                false
            );
        }

        client.send(request("cancel", "request.cancel", json!({"id": "long"})));
        let mut responses = [client.receive(), client.receive()];
        responses.sort_by_key(|response| response["id"].to_string());
        assert_eq!(responses[0]["result"]["cancelled"], true);
        assert_error(&responses[1], -32003, "cancelled");
        daemon.wait_until_idle();
        if transport == Transport::Tcp {
            assert_eq!(client.order(&long["params"]["handle"]), order);
        }
    }
}

#[test]
fn on_a_shared_daemon_a_long_request_gives_way_and_its_thread_is_not_used_again() {
    let (daemon, mut client) = Daemon::with_client(Transport::Tcp, &[]);
    let (long, _) = long_request(&mut client);
    client.send(&long);
    daemon.wait_until_busy();
    eventually("a thread yields", || !daemon.yielding_threads().is_empty());
    let during = daemon.yielding_threads();
    drop(client);
    eventually("it ends", || !during.is_subset(&daemon.yielding_threads()));

    let (daemon, mut client) = Daemon::with_client(Transport::Stdio, &[]);
    let (mut long, _) = long_request(&mut client);
    long["params"]["time_limit"] = 0.4.into();
    assert_error(&client.exchange(&long), -32003, "time limit");
    assert!(daemon.yielding_threads().is_empty());
}

#[test]
fn a_time_limit_ends_a_request() {
    let (daemon, mut client) = Daemon::with_client(Transport::Http, &[]);
    let (mut long, _) = long_request(&mut client);
    long["params"]["time_limit"] = 0.1.into();
    assert_error(&client.exchange(&long), -32003, "time limit");
    daemon.wait_until_idle();

    let (_daemon, mut client) = Daemon::with_client(Transport::Tcp, &["--max-time", "0.1"]);
    let (mut long, _) = long_request(&mut client);
    long["params"]["time_limit"] = 1e9.into();
    assert_error(&client.exchange(&long), -32003, "time limit");
}

#[test]
fn progress_comes_on_request_and_before_the_reply() {
    for transport in Transport::STREAMS {
        let (_daemon, mut client) = Daemon::with_client(transport, &[]);
        let handle = client.create(&projective_line(5003).0);
        client.send(request(
            -1,
            "group.order",
            json!({"handle": handle, "progress": true}),
        ));
        let mut message = client.receive();
        assert_eq!(message["method"], "request.progress");
        while message.get("id").is_none() {
            let params = &message["params"];
            assert!(params["id"] == -1 && params["stage"].is_string());
            assert!(params["done"].is_u64() && params["total"].is_u64());
            message = client.receive();
        }
        assert_eq!(message["result"]["proven"], true);
        client.call("server.info", json!({}));
    }
}

#[test]
fn a_client_that_leaves_frees_the_cores() {
    for transport in Transport::ALL {
        let (mut daemon, mut client) = Daemon::with_client(transport, &[]);
        let (long, _) = long_request(&mut client);
        client.send(&long);
        daemon.wait_until_busy();
        drop(client);
        match transport {
            Transport::Stdio => assert!(daemon.wait().success()),
            _ => daemon.wait_until_idle(),
        }
    }
}

#[test]
fn so_does_one_whose_last_requests_are_still_unread() {
    for transport in [Transport::Tcp, Transport::WebSocket] {
        let (daemon, mut client) = Daemon::with_client(transport, &[]);
        let handle = client.create(&projective_line(10_007).0);
        for id in 0..100 {
            client.send(request(
                id,
                "group.sgs",
                json!({"handle": handle, "algorithm": "sims"}),
            ));
        }
        daemon.wait_until_busy();
        drop(client);
        daemon.wait_until_idle();
    }
}

#[test]
fn a_client_that_has_only_stopped_sending_is_answered() {
    for transport in [Transport::Stdio, Transport::Tcp] {
        let (mut daemon, mut client) = Daemon::with_client(transport, &[]);
        let (mut long, _) = long_request(&mut client);
        long["params"]["time_limit"] = 0.7.into();
        let handle = client.create(&m11());
        client.send(&long);
        let unterminated = request("short", "group.order", json!({"handle": handle}));
        client.write(unterminated.to_string().as_bytes());
        client.close_sending_half();

        let mut responses = [client.receive(), client.receive()];
        responses.sort_by_key(|response| response["id"].to_string());
        assert_error(&responses[0], -32003, "time limit");
        assert_eq!(responses[1]["result"]["order"], "7920");
        assert_eq!(client.try_receive(), None);
        assert!(transport == Transport::Tcp || daemon.wait().success());
    }
}

#[test]
fn sigterm_answers_what_is_running_and_exits_cleanly() {
    for transport in Transport::ALL {
        let (mut daemon, mut client) = Daemon::with_client(transport, &[]);
        let (long, _) = long_request(&mut client);
        client.send(&long);
        daemon.wait_until_busy();
        daemon.terminate();
        assert_error(&client.receive(), -32003, "shutting down");
        assert_eq!(client.try_receive(), None);
    }
}
