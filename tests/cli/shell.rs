//! What surrounds the answers: the terminal, completions, and the examples of the manual.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

use crate::connect::{ANY_PORT, Daemon};
use crate::harness::{BINARY, feed, run, slow_question};

const MANUAL: &str = include_str!("../../docs/command-line.md");
const FORMATS: &str = include_str!("../../docs/formats.md");

/// A command that finds the binary on its `PATH`.
fn with_binary(program: &str) -> Command {
    let folder = Path::new(BINARY).parent().unwrap().display();
    let mut command = Command::new(program);
    command.env("PATH", format!("{folder}:{}", env::var("PATH").unwrap()));
    command
}

#[test]
fn a_terminal_shows_progress_unless_told_not_to() {
    let (folder, (question, group)) = (TempDir::new().unwrap(), slow_question());
    fs::write(folder.path().join("group"), group).unwrap();
    let screen = |flags: &str| {
        let line = format!("schreier {question} group --time-limit 1.5 {flags}");
        let mut terminal = with_binary("script");
        terminal.args(["--quiet", "--return", "--command", &line, "/dev/null"]);
        let outcome = feed(terminal.current_dir(&folder).env("TERM", "xterm"), "");
        assert_eq!(outcome.code, Some(3), "{outcome:?}");
        outcome.output
    };
    let daemon = Daemon::start(ANY_PORT, None);
    for flags in ["", &format!("--connect {}", daemon.address)] {
        let screen = screen(flags);
        let (bar, last) = screen.rsplit_once("\x1b[2K").expect("the bar is wiped");
        let mut after_clock = bar.split("s ").skip(1);
        assert!(
            after_clock.any(|stage| stage.starts_with(char::is_alphabetic)),
            "{bar:?}"
        );
        assert!(last.starts_with("schreier: "), "{last:?}");
    }
    assert!(screen("--quiet").starts_with("schreier: "));
}

#[test]
fn bash_completes_commands_and_flags() {
    let script = run("completions bash", "").answer().to_owned()
        + r#"
        offer() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _schreier "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"; }
        offer schreier pri
        offer schreier blocks --to"#;
    let offered = feed(&mut Command::new("bash"), script);
    assert_eq!(offered.answer(), "primitive\n--together --token-file");
    for shell in ["zsh", "fish"] {
        assert!(
            run(&format!("completions {shell}"), "")
                .answer()
                .contains("time-limit")
        );
    }
}

#[test]
fn the_manual_names_every_flag() {
    for command in [
        "order",
        "primitive",
        "blocks",
        "contains",
        "info",
        "gap install",
    ] {
        let help = run(&format!("{command} --help"), "");
        let words = help.answer().split_whitespace();
        for flag in words.filter(|word| word.starts_with("--") && *word != "--tcp") {
            assert!(MANUAL.contains(flag.trim_end_matches([';', ','])), "{flag}");
        }
    }
}

#[test]
fn the_manuals_transcripts_are_true() {
    let folder = TempDir::new().unwrap();
    let blocks = [MANUAL, FORMATS].map(|page| page.split("```console").skip(1));
    let blocks = blocks.into_iter().flatten();
    let blocks = blocks.map(|block| block.split_once("\n```").unwrap().0);
    let steps: Vec<_> = blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .collect();
    assert!(steps.len() > 5);
    for step in steps {
        let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
        let mut shell = with_binary("sh");
        let outcome = feed(shell.args(["-c", line]).current_dir(&folder), "");
        assert_eq!(
            (outcome.output + &outcome.errors).trim_end(),
            expected,
            "{line}"
        );
    }
}

#[test]
fn the_python_client_runs() {
    let client = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/client.py");
    let expected = "order: 7920 proven: True\nprimitive: True\nhas (1,2): False";
    assert_eq!(
        feed(with_binary("python3").arg(client), "").answer(),
        expected
    );
}
