//! Ctrl-C, typed into a real terminal by tmux.

use std::fs;
use std::process::Command;

use rustix::process::Signal;

use crate::harness::{ENDLESS_CALL, PACKAGE, Watched, gap_words, preamble, wait_until};

/// GAP in a tmux server of its own.
struct Terminal {
    watched: Watched,
}

impl Terminal {
    fn open() -> Self {
        let terminal = Self {
            watched: Watched::new(),
        };
        let start = terminal.watched.folder.path().join("start.g");
        let endless = format!("Endless := function() {ENDLESS_CALL} end;;");
        fs::write(&start, preamble(PACKAGE) + &endless).unwrap();
        let binary = format!("SCHREIER_BIN={}", terminal.watched.binary().display());
        let gap = gap_words();
        let mut words = vec![
            "new-session",
            "-d",
            "-x",
            "200",
            "-y",
            "200",
            "env",
            &binary,
        ];
        words.extend(gap.iter().map(String::as_str));
        words.push(start.to_str().unwrap());
        terminal.tmux(&words);
        terminal.expect("gap>");
        terminal
    }

    fn command(&self) -> Command {
        let mut command = Command::new("tmux");
        let socket = self.watched.folder.path().join("tmux");
        command.args(["-f", "/dev/null", "-S"]).arg(socket);
        command
    }

    fn tmux(&self, words: &[&str]) -> String {
        let output = self.command().args(words).output();
        let output = output.expect("tmux must be installed");
        assert!(output.status.success(), "{output:?}");
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    fn enter(&self, line: &str) {
        self.tmux(&["send-keys", "-l", &format!("{line}\n")]);
    }

    /// Waits until the screen, read as words, ends with `text`.
    fn expect(&self, text: &str) {
        wait_until(&format!("the screen ends with {text}"), || {
            let screen = self.tmux(&["capture-pane", "-p"]);
            let words: Vec<_> = screen.split_whitespace().collect();
            words.join(" ").ends_with(text)
        });
    }

    /// Interrupts `call` while a stopped daemon holds its request, so that the reply is late.
    fn interrupt_waiting(&self, call: &str) {
        self.watched.latest().signal(Signal::STOP);
        self.enter(&format!(r#"Print("asking\n"); {call}"#));
        self.expect("asking");
        std::thread::sleep(std::time::Duration::from_millis(300));
        self.tmux(&["send-keys", "C-c"]);
        self.expect("brk>");
        self.watched.latest().signal(Signal::CONT);
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.command().arg("kill-server").output();
    }
}

#[test]
fn ctrl_c_stops_the_work_and_keeps_the_daemon() {
    let terminal = Terminal::open();
    terminal.enter("Endless();");
    let daemon = terminal.watched.latest();
    daemon.wait_until_working();
    terminal.tmux(&["send-keys", "C-c"]);
    terminal.expect("brk>");
    daemon.wait_until_idle();
    terminal.enter("quit;");
    terminal.expect("gap>");
    terminal.enter("CountedSize(M11());");
    terminal.expect("[ 7920, 1 ] gap>");
    assert_eq!(terminal.watched.daemons().len(), 1);
}

#[test]
fn late_reply_answers_no_other_call() {
    let terminal = Terminal::open();
    terminal.enter("G := M11();; H := Group((1,2,3));; [(1,2) in G, (1,2) in H];");
    terminal.expect("[ false, false ] gap>");

    terminal.interrupt_waiting("Size(G);");
    terminal.enter("quit;");
    terminal.expect("gap>");
    terminal.enter("[CountedSize(H), HasSize(G)];");
    terminal.expect("[ [ 3, 1 ], false ] gap>");

    terminal.interrupt_waiting("Size(G);");
    terminal.enter("CountedSize(Group((1,2)));");
    terminal.expect("[ 2, 1 ] brk>");
    terminal.enter("return;");
    terminal.expect("7920 gap>");
}
