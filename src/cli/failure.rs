//! Why a command gave no answer, and the exit code that says so.

use std::io::{self, Write};
use std::process::ExitCode;

#[derive(Debug, Clone, thiserror::Error)]
pub(super) enum Failure {
    #[error("{0}")]
    Input(String),
    #[error("{0}")]
    Limit(String),
    #[error("{0}")]
    Daemon(String),
    /// Whoever read the output has stopped, as `head` does.
    #[error("nobody reads the output")]
    Unread,
}

impl Failure {
    pub fn output(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::Unread,
            _ => Self::Input(format!("cannot write the output: {error}")),
        }
    }

    /// The same kind of failure in other words.
    pub fn reworded(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        if let Self::Input(text) | Self::Limit(text) | Self::Daemon(text) = &mut self {
            *text = reword(text);
        }
        self
    }

    pub fn report(self) -> ExitCode {
        let code = match self {
            Self::Unread => return ExitCode::SUCCESS,
            Self::Input(_) => 1,
            Self::Limit(_) => 3,
            Self::Daemon(_) => 4,
        };
        note(&self);
        ExitCode::from(code)
    }
}

/// Writes to standard error, if that is still open.
pub(super) fn note(text: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "schreier: {text}");
}

impl From<schreier::Error> for Failure {
    fn from(error: schreier::Error) -> Self {
        match error {
            schreier::Error::Limit(cause) if cause.contains("memory") => {
                Self::Limit(format!("{cause}; see --max-memory"))
            }
            schreier::Error::Limit(cause) => Self::Limit(cause),
            schreier::Error::Cancelled => Self::Limit("the time limit has passed".into()),
            other => Self::Input(other.to_string()),
        }
    }
}
