//! `--connect`, against a real daemon on loopback.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::{fs, thread};

use serde_json::json;
use tempfile::TempDir;

use crate::harness::{M11, Outcome, feed, run, schreier, slow_question, symmetric};

pub struct Daemon {
    process: Child,
    pub address: String,
}

impl Daemon {
    pub fn start(arguments: &str, token: Option<&str>) -> Self {
        let mut command = schreier(&format!("serve {arguments}"));
        command.envs(token.map(|token| ("SCHREIER_TOKEN", token)));
        let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
        let mut log = BufReader::new(process.stderr.take().unwrap());
        let mut lines = (&mut log).lines().map(Result::unwrap);
        let line = lines.find(|line| line.contains("listening")).unwrap();
        thread::spawn(move || io::copy(&mut log, &mut io::sink()));
        let address = line.rsplit(' ').next().unwrap().to_owned();
        Self { process, address }
    }

    pub fn run(&self, arguments: &str, input: &str) -> Outcome {
        run(&format!("{arguments} --connect {}", self.address), input)
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub const ANY_PORT: &str = "--tcp 127.0.0.1:0";

#[test]
fn a_daemon_gives_the_same_answers() {
    let daemon = Daemon::start(ANY_PORT, None);
    let many = format!(
        "contains{}",
        " -e (1,2) -e (1,2,3,4,5,6,7,8,9,10,11)".repeat(200)
    );
    for (arguments, group) in [
        ("order --json", M11),
        ("order", "[]"),
        ("order --probable --quiet --seed 3", M11),
        // Packed permutations gain a plane at these degrees.
        ("order", &symmetric(64)),
        ("order", &symmetric(65)),
        ("order", &symmetric(4097)),
        ("order --batch", "(1,2)\n(1,1)\n(1,900,5000)\n"),
        ("primitive", M11),
        ("primitive --orbit 4", "(1,2,3)(4,5,6,7)"),
        ("primitive --orbit 9", "(1,2)(9)"),
        ("blocks", "(0 1 2 3 4 5 6 7)"),
        ("blocks", "(0 1)(2 3)"),
        ("blocks --maximal", "(0 1 2 3 4 5 6 7)"),
        ("blocks --maximal --together 0,3", "(0 1 2 3 4 5)"),
        ("blocks --together 0,2", "(0 1 2 3 4 5 6 7)"),
        ("blocks --through 2 --orbit 3", "(0 1)(2 3 4 5 6 7)"),
        (&many, M11),
        ("info --base", "(0 1 2 3 4), (1 2 4 3)"),
    ] {
        assert_eq!(
            daemon.run(arguments, group),
            run(arguments, group),
            "{arguments:.40}"
        );
    }
    let port = daemon.address.rsplit(':').next().unwrap();
    assert_eq!(
        run(&format!("order --connect {port}"), M11).answer(),
        "7920"
    );
}

#[test]
fn the_daemons_limits_are_reported() {
    let daemon = Daemon::start(
        &format!("{ANY_PORT} --max-degree 5000 --max-message-size 16K"),
        None,
    );
    daemon
        .run("order", "(1,5001)")
        .assert_failure(3, "limit of 5000");
    daemon
        .run("order", &symmetric(300_000))
        .assert_failure(3, "the daemon at");
    assert_eq!(daemon.run("order", M11).answer(), "7920");

    let daemon = Daemon::start(ANY_PORT, None);
    let (question, group) = slow_question();
    let outcome = daemon.run(&format!("{question} --time-limit 0.3"), &group);
    outcome.assert_failure(3, "time");
    assert_eq!(daemon.run("order", M11).answer(), "7920");
}

#[test]
fn the_token_comes_from_a_file_or_the_environment() {
    const TOKEN: &str = "a token long enough for any daemon";
    let daemon = Daemon::start(ANY_PORT, Some(TOKEN));
    let order = || schreier(&format!("order --connect {}", daemon.address));
    feed(&mut order(), M11).assert_failure(4, "SCHREIER_TOKEN");
    feed(order().env("SCHREIER_TOKEN", "another"), M11).assert_failure(4, "token");
    assert_eq!(
        feed(order().env("SCHREIER_TOKEN", TOKEN), M11).answer(),
        "7920"
    );
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("token");
    fs::write(&file, format!("{TOKEN}\n")).unwrap();
    assert_eq!(
        feed(order().arg("--token-file").arg(file), M11).answer(),
        "7920"
    );
}

#[test]
fn the_wrong_port_is_named() {
    let daemon = Daemon::start("--http 127.0.0.1:0", None);
    daemon.run("order", M11).assert_failure(4, &daemon.address);
    run("order --connect no-port", M11).assert_failure(4, "no daemon answers at no-port");
}

#[test]
fn a_batch_ends_when_its_daemon_does() {
    let daemon = Daemon::start(ANY_PORT, None);
    let mut command = schreier(&format!(
        "primitive --batch --json --connect {}",
        daemon.address
    ));
    command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut results = BufReader::new(child.stdout.take().unwrap()).lines();
    writeln!(input, "(1,2)").unwrap();
    let first = results.next().unwrap().unwrap();
    assert_eq!(first, json!({"line": 1, "primitive": true}).to_string());
    drop(daemon);
    writeln!(input, "(1,2)").unwrap();
    let finished = child.wait_with_output().unwrap();
    assert_eq!(finished.status.code(), Some(4));
    assert!(String::from_utf8_lossy(&finished.stderr).contains("lost the daemon"));
    assert!(results.next().is_none());
}

#[test]
fn a_token_file_may_start_with_a_byte_order_mark() {
    let daemon = Daemon::start(ANY_PORT, Some("secret"));
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "\u{feff}secret\r\n").unwrap();
    let order = format!("order --token-file {}", file.path().display());
    assert_eq!(daemon.run(&order, M11).answer(), "7920");
}
