//! The token, and the guards against web pages.

use serde_json::json;

use crate::harness::groups::m11;
use crate::harness::{Daemon, Transport, assert_error, refusal_to_start, request, serve};

const TOKEN: &str = "correct-horse-sésame";

fn info() -> String {
    request(1, "server.info", json!({})).to_string()
}

/// The status of a POST with these headers, which a WebSocket handshake must agree with.
fn status(daemon: &Daemon, headers: &str) -> u16 {
    let mut client = daemon.dial(Transport::Http);
    client.post(headers, &info());
    let (status, body) = client.http_response().unwrap();
    let upgraded = daemon.dial(Transport::WebSocket).upgrade(headers);
    if status == 200 {
        assert_eq!(upgraded, 101);
    } else {
        assert_error(&body.unwrap(), -32004, "not authorised");
        assert_eq!(upgraded, status);
    }
    status
}

#[test]
fn a_token_guards_every_network_transport_and_is_never_logged() {
    let mut daemon =
        Daemon::listening(serve(&["--log-level", "trace"]).env("SCHREIER_TOKEN", TOKEN));
    let mut client = daemon.client();
    assert_error(
        &client.ask("group.create", json!({"generators": m11()})),
        -32004,
        "token",
    );
    assert_error(&client.exchange(" ".repeat(100_000)), -32004, "token");
    for wrong in ["", &TOKEN[1..], &format!("{TOKEN}!")] {
        assert_error(
            &client.ask("server.authenticate", json!({"token": wrong})),
            -32004,
            "wrong",
        );
        assert_error(&client.exchange(info()), -32004, "token");
        let headers = format!("Host: localhost\r\nAuthorization: Bearer {wrong}\r\n");
        assert_eq!(status(&daemon, &headers), 401);
    }
    let misplaced = client.ask("server.authenticate", json!({"token": [TOKEN]}));
    assert!(!misplaced.to_string().contains("horse"));
    client.call("server.authenticate", json!({"token": TOKEN}));
    assert_eq!(client.figure("handles"), 0);

    assert_error(&daemon.client().exchange(info()), -32004, "token");
    assert_eq!(status(&daemon, "Host: localhost\r\n"), 401);
    let headers = format!("Host: localhost\r\nAuthorization: Bearer {TOKEN}\r\n");
    assert_eq!(status(&daemon, &headers), 200);
    daemon.terminate();
    assert!(daemon.log().contains("server.authenticate") && !daemon.log().contains("horse"));
}

#[test]
fn a_token_comes_from_a_file_and_strangers_are_hung_up_on() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let flags = ["--token-file", file.path().to_str().unwrap()];
    assert!(refusal_to_start(&flags).contains("the token is empty"));
    std::fs::write(&file, format!("{TOKEN}\r\n")).unwrap();
    let daemon = Daemon::start(&flags);
    let mut known = daemon.client();
    known.call("server.authenticate", json!({"token": TOKEN}));
    for mut stranger in [daemon.client(), daemon.connect(Transport::Http)] {
        assert_eq!(stranger.try_receive(), None);
    }
    known.call("server.info", json!({}));
}

#[test]
fn host_and_origin_keep_web_pages_out() {
    let daemon = Daemon::start(&["--allow-host", "groups.invalid"]);
    for (headers, expected) in [
        ("Host: 127.0.0.1:8000", 200),
        ("Host: [::1]:8000", 200),
        ("Host: LOCALHOST", 200),
        ("Host: groups.invalid:443", 200),
        ("Host: page.invalid", 403),
        ("Host: localhost.page.invalid", 403),
        ("Accept: */*", 403),
        ("Host: page.invalid\r\nOrigin: http://page.invalid", 403),
        ("Host: localhost:1\r\nOrigin: https://page.invalid", 403),
        ("Host: localhost:1\r\nOrigin: http://localhost:2", 403),
        ("Host: localhost:1\r\nOrigin: null", 403),
        ("Host: localhost:1\r\nOrigin: http://localhost:1", 200),
    ] {
        assert_eq!(
            status(&daemon, &format!("{headers}\r\n")),
            expected,
            "{headers}"
        );
    }
}

#[test]
fn what_a_page_can_send_without_an_origin_is_refused() {
    let daemon = Daemon::start(&[]);
    for (head, expected) in [
        ("GET / HTTP/1.1", 405),
        ("POST / HTTP/1.1\r\nContent-Type: text/plain", 415),
    ] {
        let mut client = daemon.connect(Transport::Http);
        client.write(format!("{head}\r\nHost: localhost\r\n\r\n").as_bytes());
        assert_eq!(client.http_response().unwrap().0, expected);
    }
}

#[test]
fn http_on_the_line_port_is_hung_up_on() {
    let daemon = Daemon::start(&[]);
    let create = request(1, "group.create", json!({"generators": m11()}));
    let mut page = daemon.client();
    page.post("Host: localhost\r\n", &format!("\n{create}\n"));
    assert_eq!(page.try_receive(), None);
    assert_eq!(daemon.client().figure("handles"), 0);
}
