//! A line of JSON-RPC to a running daemon, one call at a time.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::path::Path;
use std::time::Duration;
use std::{env, fs};

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::failure::Failure;
use super::progress::Watcher;
use crate::server::token_in;

/// How long a daemon may take over what needs no computation.
pub(super) const PROMPTLY: Duration = Duration::from_secs(20);

const INVALID_PARAMS: i64 = -32602;
const UNKNOWN: i64 = -32001;
const LIMIT_EXCEEDED: i64 = -32002;
const TIMED_OUT: i64 = -32003;
const NOT_AUTHORISED: i64 = -32004;

pub(super) struct Connection {
    address: String,
    stream: BufReader<TcpStream>,
    last_id: u64,
}

#[derive(Deserialize)]
struct Message<'a> {
    id: Option<u64>,
    #[serde(borrow)]
    result: Option<&'a RawValue>,
    error: Option<Refusal>,
    method: Option<&'a str>,
    #[serde(borrow)]
    params: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct Refusal {
    code: i64,
    message: String,
}

#[derive(Deserialize)]
struct Progress {
    stage: String,
    done: u64,
    total: Option<u64>,
}

impl Connection {
    pub fn open(address: &str, token_file: Option<&Path>) -> Result<Self, Failure> {
        let token = token(token_file)?;
        let address = &match address.parse::<u16>() {
            Ok(port) => format!("127.0.0.1:{port}"),
            Err(_) => address.to_owned(),
        };
        let stream = connect(address)
            .map_err(|error| Failure::Daemon(format!("no daemon answers at {address}: {error}")))?;
        let mut connection = Self {
            address: address.into(),
            stream: BufReader::new(stream),
            last_id: 0,
        };
        if let Some(token) = token {
            connection.tell("server.authenticate", json!({ "token": token }))?;
        }
        // Finds a wrong port or a missing token before any input is read.
        connection.tell("server.info", json!({}))?;
        Ok(connection)
    }

    /// A quick call whose result does not matter.
    pub fn tell(&mut self, method: &str, params: Value) -> Result<(), Failure> {
        (self.call::<IgnoredAny>(method, params, Some(PROMPTLY), None)).map(drop)
    }

    /// Takes the daemon for lost once it has been silent for `patience`.
    pub fn call<T: DeserializeOwned>(
        &mut self,
        method: &str,
        params: Value,
        patience: Option<Duration>,
        watcher: Option<&Watcher>,
    ) -> Result<T, Failure> {
        self.last_id += 1;
        let mut request = json!({"jsonrpc": "2.0", "id": self.last_id, "method": method});
        request["params"] = params;
        // A daemon that refuses a request half-way says why and hangs up, so read on regardless.
        let sent = self.send(&request, patience);
        loop {
            let mut line = Vec::new();
            let read = self.stream.read_until(b'\n', &mut line);
            if !line.ends_with(b"\n") {
                return Err(self.lost(sent.and(read).err()));
            }
            let message: Message = serde_json::from_slice(&line).map_err(|_| self.foreign())?;
            if let Some(refusal) = message.error {
                return Err(self.refused(refusal));
            }
            if message.id == Some(self.last_id) {
                let result = message.result.map_or("null", RawValue::get);
                return serde_json::from_str(result).map_err(|_| self.foreign());
            }
            if let (Some("request.progress"), Some(params)) = (message.method, message.params)
                && let Some(watcher) = watcher
                && let Ok(at) = serde_json::from_str::<Progress>(params.get())
            {
                watcher.report(&at.stage, at.done, at.total.unwrap_or(0));
            }
        }
    }

    fn send(&mut self, request: &Value, patience: Option<Duration>) -> io::Result<()> {
        let stream = self.stream.get_mut();
        stream.set_read_timeout(patience)?;
        stream.set_write_timeout(patience)?;
        let mut line = serde_json::to_vec(request)?;
        line.push(b'\n');
        stream.write_all(&line)
    }

    fn lost(&self, error: Option<io::Error>) -> Failure {
        let cause = match error {
            None => "it closed the connection".into(),
            Some(error) if error.kind() == io::ErrorKind::WouldBlock => "it is silent".into(),
            Some(error) => error.to_string(),
        };
        Failure::Daemon(format!("lost the daemon at {}: {cause}", self.address))
    }

    fn foreign(&self) -> Failure {
        Failure::Daemon(format!(
            "{} does not answer as `schreier serve --tcp` of version {} does",
            self.address,
            env!("CARGO_PKG_VERSION")
        ))
    }

    fn refused(&self, Refusal { code, message }: Refusal) -> Failure {
        let from_daemon = format!("the daemon at {} says: {message}", self.address);
        match code {
            INVALID_PARAMS | UNKNOWN => Failure::Input(from_daemon),
            LIMIT_EXCEEDED | TIMED_OUT => Failure::Limit(from_daemon),
            NOT_AUTHORISED => Failure::Daemon(format!(
                "{from_daemon}; give its token with --token-file or in SCHREIER_TOKEN"
            )),
            _ => Failure::Daemon(from_daemon),
        }
    }
}

fn connect(address: &str) -> io::Result<TcpStream> {
    let mut outcome = Err(io::ErrorKind::AddrNotAvailable.into());
    for candidate in address.to_socket_addrs()? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&candidate, PROMPTLY));
    }
    let stream = outcome?;
    stream.set_nodelay(true)?;
    // A long proof is silent; this tells it from a machine that has gone away.
    rustix::net::sockopt::set_socket_keepalive(&stream, true)?;
    Ok(stream)
}

fn token(file: Option<&Path>) -> Result<Option<String>, Failure> {
    let text = match file {
        Some(file) => fs::read_to_string(file)
            .map_err(|error| Failure::Input(format!("cannot read {}: {error}", file.display())))?,
        None => env::var("SCHREIER_TOKEN").unwrap_or_default(),
    };
    Ok(Some(token_in(&text).to_owned()).filter(|token| !token.is_empty()))
}
