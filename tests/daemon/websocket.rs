//! WebSocket's own framing.

use serde_json::json;

use crate::harness::{Client, Daemon, MIB, Transport, assert_error, request};

const FINAL: u8 = 0x80;
const CONTINUATION: u8 = 0;
const TEXT: u8 = 1;
const BINARY: u8 = 2;
const CLOSE: u8 = 8;
const PING: u8 = 9;
const PONG: u8 = 10;

#[test]
fn fragments_are_joined_around_control_frames() {
    let (_daemon, mut client) = Daemon::with_client(Transport::WebSocket, &[]);
    let text = request(1, "server.info", json!({})).to_string();
    let (start, end) = text.as_bytes().split_at(13);
    client.send_frame(BINARY, start);
    client.send_frame(FINAL | PING, b"hello");
    assert_eq!(
        client.receive_frame(),
        Some((FINAL | PONG, b"hello".into()))
    );
    client.send_frame(CONTINUATION, end);
    client.send_frame(FINAL | CONTINUATION, b"");
    assert_eq!(client.receive()["result"]["protocol"], 1);

    let normal = 1000u16.to_be_bytes();
    client.send_frame(FINAL | CLOSE, &normal);
    assert_eq!(client.receive_frame(), Some((FINAL | CLOSE, normal.into())));
    assert_eq!(client.receive_frame(), None);
}

#[test]
fn fragments_count_together_towards_the_size_limit() {
    let flags = ["--max-message-size", "1K"];
    let (_daemon, mut client) = Daemon::with_client(Transport::WebSocket, &flags);
    for head in [TEXT, CONTINUATION, FINAL | CONTINUATION] {
        client.send_frame(head, &[b'7'; 600]);
    }
    assert_error(&client.receive(), -32002, "1024 bytes");
    client.call("server.info", json!({}));
}

#[test]
fn an_announced_length_costs_nothing() {
    let (daemon, mut client) = Daemon::with_client(Transport::WebSocket, &[]);
    let (masked_with_long_length, mask) = (0xff, [0; 4]);
    let length = (500 * MIB).to_be_bytes();
    client.write(&[&[FINAL | TEXT, masked_with_long_length][..], &length, &mask].concat());
    daemon.wait_until_idle();
    assert!(daemon.client().figure("memory") < 4 * MIB);
}

#[test]
fn what_rfc_6455_forbids_closes_the_connection_and_is_not_carried_out() {
    let daemon = Daemon::start(&[]);
    let text = request(1, "group.create", json!({"generators": []})).to_string();
    let text = text.as_bytes();
    let assert_closed = |mut client: Client, status: u16| {
        let close = (FINAL | CLOSE, status.to_be_bytes().into());
        assert_eq!(client.receive_frame(), Some(close));
        assert_eq!(client.receive_frame(), None);
    };
    let mut client = daemon.connect(Transport::WebSocket);
    client.write(&[&[FINAL | TEXT, text.len() as u8], text].concat());
    assert_closed(client, 1002);

    let (reserved_bit, reserved_opcode) = (0x40, 3);
    for (frames, status) in [
        (&[(FINAL | CONTINUATION, text)][..], 1002),
        (&[(TEXT, &text[..9]), (FINAL | TEXT, &text[9..])], 1002),
        (&[(FINAL | reserved_bit | TEXT, text)], 1002),
        (&[(FINAL | reserved_opcode, text)], 1002),
        (&[(PING, &b""[..]), (FINAL | TEXT, text)], 1002),
        (&[(FINAL | CLOSE, &[3, 237][..])], 1002),
        (&[(FINAL | TEXT, &b"\"\xff\""[..])], 1007),
    ] {
        let mut client = daemon.connect(Transport::WebSocket);
        for (head, payload) in frames {
            client.send_frame(*head, payload);
        }
        assert_closed(client, status);
    }
    assert_eq!(daemon.client().figure("handles"), 0);
}
