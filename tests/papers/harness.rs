//! A daemon on standard input and output, and a real GAP that judges its answers.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub struct Daemon {
    process: Child,
    replies: BufReader<ChildStdout>,
}

impl Daemon {
    pub fn start() -> Self {
        let mut process = Command::new(env!("CARGO_BIN_EXE_schreier"))
            .args(["serve", "--stdio", "--max-memory", "1G"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap());
        Self { process, replies }
    }

    /// The whole reply, with its result or its error.
    pub fn send(&mut self, method: &str, params: Value) -> Value {
        let request = json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params});
        let input = self.process.stdin.as_mut().unwrap();
        input.write_all(format!("{request}\n").as_bytes()).unwrap();
        let mut line = String::new();
        self.replies.read_line(&mut line).unwrap();
        serde_json::from_str(&line).unwrap()
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let mut reply = self.send(method, params);
        assert!(reply["error"].is_null(), "{method}: {}", reply["error"]);
        reply["result"].take()
    }

    pub fn create(&mut self, generators: &Value) -> Value {
        self.ask("group.create", json!({"generators": generators}))["handle"].take()
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Runs `script` after `judge.g`, and reads each line that it prints as JSON.
pub fn gap<T: DeserializeOwned>(script: &str) -> Vec<T> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    write!(file, "{}\n{script}\nQUIT;", include_str!("judge.g")).unwrap();
    let command = std::env::var("GAP").unwrap_or_else(|_| "gap".to_owned());
    let mut words = command.split_whitespace();
    let output = Command::new(words.next().unwrap())
        .args(words)
        .args(["-A", "-q", "-b", "-r", "--quitonbreak"])
        .arg(file.path())
        .stdin(Stdio::null())
        .output()
        .expect("GAP must be installed");
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "GAP failed: {complaint}");
    let text = String::from_utf8(output.stdout).unwrap();
    let parse = |line| serde_json::from_str(line).unwrap_or_else(|_| panic!("GAP wrote {line}"));
    text.lines().map(parse).collect()
}
