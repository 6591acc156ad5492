//! Starts daemons, watches them from outside, and ends them.

mod client;
pub mod groups;

use std::collections::HashSet;
use std::io::{BufRead, BufReader};
use std::net::{SocketAddr, TcpStream};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, getpriority_process, kill_process};

pub use client::{Client, Transport, assert_error, request};

/// Far longer than anything here takes, even on a crowded machine.
pub const PATIENCE: Duration = Duration::from_secs(120);
pub const MIB: u64 = 1 << 20;

pub struct Daemon {
    child: Child,
    log: Arc<Mutex<String>>,
    log_reader: Option<JoinHandle<()>>,
}

/// `schreier serve` with these flags, and none from the environment.
pub fn serve(flags: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_schreier"));
    command.arg("serve").args(flags).env_clear();
    command
}

/// Polls until `condition` holds.
#[track_caller]
pub fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !condition() {
        assert!(Instant::now() < deadline, "never happened: {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// What a daemon that must not start says.
pub fn refusal_to_start(flags: &[&str]) -> String {
    let mut daemon = Daemon::spawn(serve(flags).args(["--tcp", "127.0.0.1:0"]));
    assert!(!daemon.wait().success());
    assert!(!daemon.log().contains("listening"));
    daemon.log()
}

impl Daemon {
    /// On TCP and HTTP.
    pub fn start(flags: &[&str]) -> Self {
        Self::listening(&mut serve(flags))
    }

    pub fn listening(command: &mut Command) -> Self {
        let mut daemon =
            Self::spawn(command.args(["--tcp", "127.0.0.1:0", "--http", "127.0.0.1:0"]));
        eventually("the daemon listens", || {
            assert!(daemon.is_running(), "{}", daemon.log());
            daemon.log().matches("listening").count() == 2
        });
        daemon
    }

    /// A daemon of its own for one client.
    pub fn with_client(transport: Transport, flags: &[&str]) -> (Self, Client) {
        if transport != Transport::Stdio {
            let daemon = Self::start(flags);
            let client = daemon.connect(transport);
            return (daemon, client);
        }
        let mut daemon = Self::spawn(serve(flags).arg("--stdio"));
        let (input, output) = (daemon.child.stdout.take(), daemon.child.stdin.take());
        let client = Client::new(transport, input.unwrap(), output.unwrap());
        (daemon, client)
    }

    fn spawn(command: &mut Command) -> Self {
        let piped = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        let lines = BufReader::new(child.stderr.take().unwrap()).lines();
        let log = Arc::new(Mutex::new(String::new()));
        let written = Arc::clone(&log);
        let log_reader = Some(std::thread::spawn(move || {
            for line in lines.map_while(Result::ok) {
                written.lock().unwrap().push_str(&(line + "\n"));
            }
        }));
        Self {
            child,
            log,
            log_reader,
        }
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    pub fn address(&self, transport: Transport) -> SocketAddr {
        let log = self.log();
        let mut announcements = log.lines().filter(|line| line.contains("listening"));
        let line = announcements.nth(usize::from(transport != Transport::Tcp));
        line.unwrap().rsplit(' ').next().unwrap().parse().unwrap()
    }

    /// A connection on which nothing has been sent, not even a handshake.
    pub fn dial(&self, transport: Transport) -> Client {
        let stream = TcpStream::connect(self.address(transport)).unwrap();
        stream.set_nodelay(true).unwrap();
        stream.set_write_timeout(Some(PATIENCE)).unwrap();
        Client::new(transport, stream.try_clone().unwrap(), stream)
    }

    pub fn connect(&self, transport: Transport) -> Client {
        let mut client = self.dial(transport);
        if transport == Transport::WebSocket {
            assert_eq!(client.upgrade("Host: localhost\r\n"), 101);
        }
        client
    }

    pub fn client(&self) -> Client {
        self.connect(Transport::Tcp)
    }

    pub fn pid(&self) -> Pid {
        Pid::from_child(&self.child)
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    /// After this the log is complete.
    pub fn wait(&mut self) -> ExitStatus {
        eventually("the daemon exits", || !self.is_running());
        if let Some(reader) = self.log_reader.take() {
            reader.join().unwrap();
        }
        self.child.wait().unwrap()
    }

    pub fn terminate(&mut self) {
        kill_process(self.pid(), Signal::TERM).unwrap();
        assert!(self.wait().success(), "{}", self.log());
    }

    fn proc(&self, file: &str) -> String {
        std::fs::read_to_string(format!("/proc/{}/{file}", self.child.id())).unwrap()
    }

    pub fn peak_resident_bytes(&self) -> u64 {
        let status = self.proc("status");
        let (_, rest) = status.split_once("VmHWM:").unwrap();
        let kibibytes = rest.split_whitespace().next().unwrap();
        kibibytes.parse::<u64>().unwrap() << 10
    }

    /// The threads that have a lower priority than the daemon was started with.
    pub fn yielding_threads(&self) -> HashSet<i32> {
        let usual = getpriority_process(None).unwrap();
        let tasks = std::fs::read_dir(format!("/proc/{}/task", self.child.id())).unwrap();
        tasks
            .filter_map(|task| task.ok()?.file_name().to_str()?.parse().ok())
            .filter(|&id| getpriority_process(Pid::from_raw(id)).is_ok_and(|own| own > usual))
            .collect()
    }

    fn processor_ticks(&self) -> u64 {
        let stat = self.proc("stat");
        let fields = stat.rsplit(") ").next().unwrap().split(' ');
        let user_and_system = fields.skip(11).take(2);
        user_and_system.map(|n| n.parse::<u64>().unwrap()).sum()
    }

    pub fn wait_until_busy(&self) {
        let before = self.processor_ticks();
        eventually("the daemon computes", || {
            self.processor_ticks() >= before + 10
        });
    }

    /// Allows five seconds of processor time, however long a crowded machine takes to give them.
    pub fn wait_until_idle(&self) {
        let first = self.processor_ticks();
        eventually("the daemon rests", || {
            let before = self.processor_ticks();
            assert!(before < first + 500, "the daemon goes on computing");
            std::thread::sleep(Duration::from_millis(300));
            self.processor_ticks() == before
        });
    }
}

/// As `kill -9` would.
impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("the daemon's log:\n{}", self.log());
        }
    }
}
