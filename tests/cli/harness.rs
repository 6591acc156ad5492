//! Runs the binary, and GAP.

use std::io::Write;
use std::process::{Command, Stdio};
use std::thread;

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_schreier");
pub const M11: &str = "(1,2,3,4,5,6,7,8,9,10,11)\n(3,7,11,8)(4,10,5,6)\n";

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub code: Option<i32>,
    pub output: String,
    pub errors: String,
}

impl Outcome {
    /// What a run printed that succeeded without remark.
    #[track_caller]
    pub fn answer(&self) -> &str {
        assert!(self.code == Some(0) && self.errors.is_empty(), "{self:?}");
        self.output.trim_end()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(self.answer()).unwrap()
    }

    #[track_caller]
    pub fn assert_failure(&self, code: i32, cause: &str) {
        let as_expected = self.code == Some(code) && self.errors.contains(cause);
        assert!(as_expected && self.output.is_empty(), "{self:?}");
    }
}

/// The binary with arguments that blanks part.
pub fn schreier(arguments: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(arguments.split_whitespace());
    command.env_remove("SCHREIER_TOKEN");
    command
}

pub fn run(arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    feed(&mut schreier(arguments), input)
}

pub fn feed(command: &mut Command, input: impl AsRef<[u8]>) -> Outcome {
    command.stdin(Stdio::piped());
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = (command.spawn()).unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let (mut pipe, input) = (child.stdin.take().unwrap(), input.as_ref());
    let finished = thread::scope(|scope| {
        // The child may fail before it has read everything.
        scope.spawn(move || pipe.write_all(input));
        child.wait_with_output().unwrap()
    });
    Outcome {
        code: finished.status.code(),
        output: String::from_utf8_lossy(&finished.stdout).into(),
        errors: String::from_utf8_lossy(&finished.stderr).into(),
    }
}

/// The command in the variable `GAP`, else `gap`.
pub fn gap() -> Command {
    let words = std::env::var("GAP").unwrap_or_else(|_| "gap".into());
    let mut words = words.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command
        .args(words)
        .args(["-A", "-q", "-b", "--quitonbreak"]);
    command
}

pub fn symmetric(degree: usize) -> String {
    let points: Vec<_> = (1..=degree).map(|point| point.to_string()).collect();
    format!("({}), (1,2)\n", points.join(","))
}

/// A question that takes far longer than a second: a chain of Grigorchuk's group on 65,536 points,
/// which has 40,000 dense generators.
pub fn slow_question() -> (&'static str, String) {
    let mut tables = vec![vec![1u32]; 4];
    for level in 0..16 {
        let half = 1 << level;
        let pair = |left: &[u32], right: &[u32]| -> Vec<u32> {
            let shifted = right.iter().map(|point| point + half);
            left.iter().copied().chain(shifted).collect()
        };
        let [a, b, c, d] = &tables[..] else { panic!() };
        let identity: Vec<u32> = (1..=half).collect();
        let swap = (half + 1..=2 * half).chain(1..=half).collect();
        tables = vec![swap, pair(a, c), pair(a, d), pair(&identity, b)];
    }
    ("info --base", format!("{tables:?}\n"))
}
