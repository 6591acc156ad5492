//! The `schreier` command: the daemon, and the questions that a shell can ask.

mod cli;
mod server;

use std::process::ExitCode;

/// Counts the bytes in use, which is what memory limits are held against.
#[global_allocator]
pub(crate) static ALLOCATOR: cap::Cap<mimalloc::MiMalloc> =
    cap::Cap::new(mimalloc::MiMalloc, usize::MAX);

fn main() -> ExitCode {
    cli::run()
}
