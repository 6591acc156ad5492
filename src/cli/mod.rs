//! The command line.

use std::process::ExitCode;

use clap::Parser;

use crate::server;

#[derive(Parser)]
#[command(version, about)]
enum Command {
    /// Run the JSON-RPC daemon
    Serve(server::ServeArgs),
}

pub(crate) fn run() -> ExitCode {
    let Command::Serve(args) = Command::parse();
    server::run(args)
}
