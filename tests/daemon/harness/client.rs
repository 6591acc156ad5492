//! One plain, blocking client for every transport.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::fd::OwnedFd;

use rustix::event::{PollFd, PollFlags, poll};
use serde_json::{Value, json};

use super::PATIENCE;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Transport {
    Stdio,
    Tcp,
    Http,
    WebSocket,
}

impl Transport {
    pub const ALL: [Self; 4] = [Self::Stdio, Self::Tcp, Self::Http, Self::WebSocket];
    /// Those that carry several requests at once.
    pub const STREAMS: [Self; 3] = [Self::Stdio, Self::Tcp, Self::WebSocket];
}

pub struct Client {
    transport: Transport,
    input: BufReader<Timed>,
    output: Option<File>,
}

/// Fails the test rather than wait for ever.
struct Timed(File);

impl Read for Timed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut watched = [PollFd::new(&self.0, PollFlags::IN)];
        let ready = poll(&mut watched, Some(&PATIENCE.try_into().unwrap()))?;
        assert!(ready > 0, "the daemon sends nothing");
        self.0.read(buffer)
    }
}

pub fn request(id: impl Into<Value>, method: &str, params: Value) -> Value {
    json!({"jsonrpc": "2.0", "id": id.into(), "method": method, "params": params})
}

#[track_caller]
pub fn assert_error(response: &Value, code: i64, cause: &str) {
    let message = response["error"]["message"].as_str().unwrap_or_default();
    assert!(
        response["error"]["code"] == code && message.contains(cause),
        "expected {code} with {cause:?}, got {:.500}",
        response.to_string()
    );
}

impl Client {
    pub(super) fn new(
        transport: Transport,
        input: impl Into<OwnedFd>,
        output: impl Into<OwnedFd>,
    ) -> Self {
        Self {
            transport,
            input: BufReader::new(Timed(input.into().into())),
            output: Some(output.into().into()),
        }
    }

    /// A daemon that has hung up shows in the next read.
    pub fn write(&mut self, bytes: &[u8]) {
        let _ = self.output.as_ref().unwrap().write_all(bytes);
    }

    pub fn close_sending_half(&mut self) {
        let output = self.output.take().unwrap();
        if self.transport != Transport::Stdio {
            rustix::net::shutdown(&output, rustix::net::Shutdown::Write).unwrap();
        }
    }

    pub fn send(&mut self, message: impl ToString) {
        let text = message.to_string();
        match self.transport {
            Transport::Stdio | Transport::Tcp => self.write((text + "\n").as_bytes()),
            Transport::Http => self.post("Host: localhost\r\n", &text),
            Transport::WebSocket => self.send_frame(0x81, text.as_bytes()),
        }
    }

    /// `None` at the end of the connection, or for an HTTP response without a body.
    pub fn try_receive(&mut self) -> Option<Value> {
        let text = match self.transport {
            Transport::Stdio | Transport::Tcp => self.line()?.into_bytes(),
            Transport::Http => return self.http_response()?.1,
            Transport::WebSocket => loop {
                match self.receive_frame()? {
                    (0x81, text) => break text,
                    (0x88, _) => return None,
                    (head, _) => assert_eq!(head, 0x89, "expected a ping"),
                }
            },
        };
        Some(serde_json::from_slice(&text).unwrap())
    }

    #[track_caller]
    pub fn receive(&mut self) -> Value {
        self.try_receive().expect("no reply")
    }

    #[track_caller]
    pub fn exchange(&mut self, message: impl ToString) -> Value {
        self.send(message);
        self.receive()
    }

    /// The whole response.
    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let response = self.exchange(request("asked", method, params));
        assert_eq!(response["id"], "asked", "{response}");
        response
    }

    /// The result, which there must be.
    #[track_caller]
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.ask(method, params);
        assert!(response["result"].is_object(), "{method}: {response}");
        response["result"].take()
    }

    #[track_caller]
    pub fn create(&mut self, generators: &Value) -> Value {
        self.call("group.create", json!({"generators": generators}))["handle"].take()
    }

    #[track_caller]
    pub fn order(&mut self, handle: &Value) -> Value {
        let mut result = self.call("group.order", json!({"handle": handle}));
        assert!(result["proven"] == true && result["rests_on"].is_null());
        result["order"].take()
    }

    /// A count from `server.info`.
    pub fn figure(&mut self, name: &str) -> u64 {
        self.call("server.info", json!({}))[name].as_u64().unwrap()
    }

    fn line(&mut self) -> Option<String> {
        let mut line = String::new();
        self.input.read_line(&mut line).ok()?;
        line.ends_with('\n').then_some(line)
    }

    fn bytes(&mut self, length: usize) -> Option<Vec<u8>> {
        let mut bytes = vec![0; length];
        self.input.read_exact(&mut bytes).ok().map(|()| bytes)
    }

    pub fn post(&mut self, headers: &str, body: &str) {
        let length = body.len();
        let head = format!("Content-Type: application/json\r\nContent-Length: {length}");
        self.write(format!("POST / HTTP/1.1\r\n{headers}{head}\r\n\r\n{body}").as_bytes());
    }

    /// The status, and the body if it is JSON.
    pub fn http_response(&mut self) -> Option<(u16, Option<Value>)> {
        let status = self.line()?.split(' ').nth(1)?.parse().unwrap();
        let mut length = 0;
        while let Some((name, value)) = self.line()?.split_once(':') {
            if name.eq_ignore_ascii_case("content-length") {
                length = value.trim().parse().unwrap();
            }
        }
        Some((status, serde_json::from_slice(&self.bytes(length)?).ok()))
    }

    /// Asks for WebSocket, and gives the status.
    pub fn upgrade(&mut self, headers: &str) -> u16 {
        let head = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n\
                    Sec-WebSocket-Key: c2NocmVpZXIgdGVzdGluZw==";
        self.write(format!("GET / HTTP/1.1\r\n{headers}{head}\r\n\r\n").as_bytes());
        self.http_response().unwrap().0
    }

    /// `head` is the frame's first byte: the final bit and the opcode.
    pub fn send_frame(&mut self, head: u8, payload: &[u8]) {
        let mask = [0x1d, 0xe2, 0x47, 0x9b];
        let mut frame = vec![head];
        match payload.len() {
            length @ ..126 => frame.push(0x80 | length as u8),
            length @ ..65536 => frame.extend([0xfe, (length >> 8) as u8, length as u8]),
            length => frame.extend([0xff].into_iter().chain((length as u64).to_be_bytes())),
        }
        frame.extend(mask);
        frame.extend(payload.iter().zip(mask.iter().cycle()).map(|(a, b)| a ^ b));
        self.write(&frame);
    }

    pub fn receive_frame(&mut self) -> Option<(u8, Vec<u8>)> {
        let start = self.bytes(2)?;
        let digits = match start[1] {
            126 => self.bytes(2)?,
            127 => self.bytes(8)?,
            length => vec![length],
        };
        let length = digits.iter().fold(0, |n, &byte| n << 8 | usize::from(byte));
        Some((start[0], self.bytes(length)?))
    }
}
