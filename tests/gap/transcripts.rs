//! The sessions that the README and the tutorial show are true.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

use crate::harness::{BINARY, Gap, PACKAGE, gap_command};

const README: &str = include_str!("../../README.md");
const TUTORIAL: &str = include_str!("../../docs/tutorial.md");
const COMPOSITION: &str = include_str!("../../docs/composition.md");

fn blocks<'a>(page: &'a str, fence: &'a str) -> impl Iterator<Item = &'a str> {
    let opened = page.split(fence).skip(1);
    opened.map(|block| block.split_once("\n```").unwrap().0)
}

/// Each line that follows `prompt`, with what it prints.
fn steps<'a>(page: &'a str, fence: &'a str, prompt: &'a str) -> Vec<(&'a str, &'a str)> {
    let steps = blocks(page, fence).flat_map(|block| block.split(prompt).skip(1));
    let steps = Vec::from_iter(steps.map(|step| step.split_once('\n').unwrap_or((step, ""))));
    assert!(!steps.is_empty());
    steps
}

fn replay_shell(page: &str, folder: &Path) {
    let (own, others) = (
        Path::new(BINARY).parent().unwrap(),
        env::var_os("PATH").unwrap(),
    );
    let path = env::join_paths([own.into()].into_iter().chain(env::split_paths(&others))).unwrap();
    for (line, expected) in steps(page, "```console", "\n$ ") {
        let mut shell = Command::new("sh");
        let ran = shell
            .args(["-c", line])
            .env("PATH", &path)
            .current_dir(folder)
            .output()
            .unwrap();
        let printed = String::from_utf8([ran.stdout, ran.stderr].concat()).unwrap();
        assert_eq!(printed.trim_end(), expected, "{line}");
    }
}

fn replay_gap(page: &str, folder: &Path) {
    let mut command = gap_command();
    command.current_dir(folder);
    let mut gap = Gap::spawn(command);
    gap.run(&format!(r#"SetPackagePath("Schreier", "{PACKAGE}");"#));
    for (line, expected) in steps(page, "```gap", "\ngap> ") {
        assert_eq!(gap.run(line), expected, "{line}");
    }
    assert_eq!(gap.run("SchreierStatus().forwarded > 0;"), "true");
}

#[test]
fn the_readme_is_true() {
    let folder = TempDir::new().unwrap();
    replay_shell(README, folder.path());
    replay_gap(README, folder.path());
}

#[test]
fn the_tutorial_is_true() {
    let folder = TempDir::new().unwrap();
    let file = blocks(TUTORIAL, "```gap").next().unwrap();
    fs::write(folder.path().join("cube.g"), file).unwrap();
    replay_shell(TUTORIAL, folder.path());
    replay_gap(TUTORIAL, folder.path());
    replay_shell(COMPOSITION, folder.path());
}
