//! A real GAP with the package loaded, and ways to watch the daemon behind it.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_schreier");
pub const PACKAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/gap");

/// Only a hang reaches this.
const PATIENCE: Duration = Duration::from_secs(240);

/// A request that keeps the daemon busy for hours: every Schreier generator at degree 10^5.
pub const ENDLESS_CALL: &str = r#"SCHREIER.AskFor("test", SchreierTest.PSL2(100003), "group.sgs",
    rec(algorithm := "sims"));"#;

/// The words that start GAP: those in the variable `GAP`, else `gap`.
pub fn gap_words() -> Vec<String> {
    let command = std::env::var("GAP").unwrap_or_else(|_| "gap".to_owned());
    let words = command.split_whitespace().chain(["-A", "-b", "-r"]);
    words.map(str::to_owned).collect()
}

pub fn gap_command() -> Command {
    let words = gap_words();
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).args(["-q", "-x", "4096"]);
    command.env("SCHREIER_BIN", BINARY);
    command
}

/// Loads the package in `folder` with its test helpers, and forwards everything.
pub fn preamble(folder: &str) -> String {
    format!(
        r#"SetPackagePath("Schreier", "{folder}");; LoadPackage("Schreier", false);;
        ReadPackage("Schreier", "tst/helpers.g");; SchreierTest.SetMinDegree(0);;
        M11 := {{}} -> SchreierTest.Bare(MathieuGroup(11));;
        CountedSize := G -> SchreierTest.Counted({{}} -> Size(G));;"#
    )
}

pub fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(
            start.elapsed() < PATIENCE / 4,
            "waited in vain until {what}"
        );
        thread::sleep(Duration::from_millis(20));
    }
}

fn lines_of(stream: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut lines = BufReader::new(stream).lines().map_while(Result::ok);
        lines.try_for_each(|line| sender.send(line))
    });
    receiver
}

/// A child process that does not outlive a failed test.
pub struct Owned(pub Child);

impl Drop for Owned {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A GAP session without break loops, whose output and errors arrive in one stream.
pub struct Gap {
    pub process: Owned,
    lines: Receiver<String>,
}

impl Gap {
    pub fn spawn(mut command: Command) -> Self {
        let (reader, writer) = std::io::pipe().unwrap();
        command.arg("-T").stdin(Stdio::piped());
        command.stdout(writer.try_clone().unwrap()).stderr(writer);
        Self {
            process: Owned(command.spawn().expect("GAP must be installed")),
            lines: lines_of(reader),
        }
    }

    pub fn with_binary(binary: impl AsRef<Path>) -> Self {
        let mut command = gap_command();
        command.env("SCHREIER_BIN", binary.as_ref());
        let mut gap = Self::spawn(command);
        assert_eq!(gap.run(&preamble(PACKAGE)), "");
        gap
    }

    pub fn send(&mut self, code: &str) {
        writeln!(self.process.0.stdin.as_ref().unwrap(), "{code}").unwrap();
    }

    /// All that GAP prints until it has run `code`.
    pub fn run(&mut self, code: &str) -> String {
        self.send(code);
        self.send(r#"Print("\n@done\n");"#);
        let mut output = String::new();
        loop {
            match self.lines.recv_timeout(PATIENCE) {
                Ok(line) if line == "@done" => return output.trim().to_owned(),
                Ok(line) => output += &(line + "\n"),
                Err(error) => panic!("GAP stopped ({error}) after printing:\n{output}"),
            }
        }
    }
}

pub fn write_script(path: &Path, body: &str) {
    fs::write(path, format!("#!/bin/sh\n{body}\n")).unwrap();
    fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
}

/// The real binary behind a script that notes the process id of each daemon it starts.
pub struct Watched {
    pub folder: TempDir,
}

impl Watched {
    pub fn new() -> Self {
        let watched = Self {
            folder: TempDir::new().unwrap(),
        };
        let body = format!("echo $$ >>\"$0.pids\"\nexec '{BINARY}' \"$@\"");
        write_script(&watched.binary(), &body);
        watched
    }

    pub fn binary(&self) -> PathBuf {
        self.folder.path().join("schreier")
    }

    pub fn daemons(&self) -> Vec<Process> {
        let pids = fs::read_to_string(self.folder.path().join("schreier.pids"));
        let parse = |line: &str| Process(line.parse().unwrap());
        pids.unwrap_or_default().lines().map(parse).collect()
    }

    pub fn latest(&self) -> Process {
        wait_until("a daemon starts", || !self.daemons().is_empty());
        self.daemons().pop().unwrap()
    }
}

#[derive(Clone, Copy)]
pub struct Process(pub i32);

impl Process {
    pub fn signal(self, signal: Signal) {
        kill_process(Pid::from_raw(self.0).unwrap(), signal).unwrap();
    }

    /// The fields of `/proc/PID/stat` from the state on.
    fn stat(self) -> Option<Vec<String>> {
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.0)).ok()?;
        let fields = stat.rsplit_once(") ")?.1.split(' ');
        Some(fields.map(str::to_owned).collect())
    }

    fn cpu_ticks(self) -> u64 {
        let stat = self.stat().expect("the daemon is running");
        stat[11..13].iter().map(|t| t.parse::<u64>().unwrap()).sum()
    }

    pub fn wait_until_gone(self) {
        // A main thread can be a zombie while the others still hold the pipes.
        let is_gone = |stat: Vec<String>| stat[0] == "Z" && stat[17] == "1";
        wait_until("the daemon is gone", || self.stat().is_none_or(is_gone));
    }

    pub fn wait_until_working(self) {
        let before = self.cpu_ticks();
        wait_until("the daemon works", || self.cpu_ticks() > before + 40);
    }

    pub fn wait_until_idle(self) {
        wait_until("the daemon is idle", || {
            let before = self.cpu_ticks();
            thread::sleep(Duration::from_millis(400));
            self.cpu_ticks() == before
        });
    }
}

/// A daemon on a loopback port.
pub struct Shared {
    pub port: u16,
    _process: Owned,
    _log: Receiver<String>,
}

impl Shared {
    pub fn start(port: u16, token: Option<&str>) -> Self {
        let mut command = Command::new(BINARY);
        command.args(["serve", "--tcp", &format!("127.0.0.1:{port}")]);
        command.envs(token.map(|token| ("SCHREIER_TOKEN", token)));
        let mut process = Owned(command.stderr(Stdio::piped()).spawn().unwrap());
        let log = lines_of(process.0.stderr.take().unwrap());
        let line = log.iter().find(|line| line.contains("listening")).unwrap();
        Self {
            port: line.rsplit_once(':').unwrap().1.parse().unwrap(),
            _process: process,
            _log: log,
        }
    }
}
