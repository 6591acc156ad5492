//! The command line: starts the daemon, installs the GAP package, and answers questions about
//! generator files, here or through a running daemon.

mod answer;
mod args;
mod composition;
mod connection;
mod failure;
mod gap;
mod info;
mod input;
mod local;
mod progress;
mod question;
mod remote;
mod session;
mod solver;
mod stated_order;
mod status;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::args::{Command, GapCommand};
use self::failure::Failure;
use self::question::Question;
use crate::server;

pub(crate) fn run() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Serve(args) => return server::run(*args),
        Command::Order(shared) => session::run(&shared, Ok(Question::Order)),
        Command::Primitive { shared, domain } => {
            session::run(&shared, Ok(Question::Primitive(domain)))
        }
        Command::Blocks { shared, choice } => session::run(&shared, Ok(Question::Blocks(choice))),
        Command::Contains { shared, elements } => {
            session::run(&shared, Question::contains(&elements, &shared))
        }
        Command::Composition(shared) => session::run(&shared, Ok(Question::Composition)),
        Command::Info { shared, base } => session::run(&shared, Ok(Question::Info { base })),
        Command::Status(args) => status::run(&args),
        Command::Gap(GapCommand::Install { dir }) => gap::install(dir),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "schreier", &mut script);
            std::io::stdout()
                .write_all(&script)
                .map_err(Failure::output)
        }
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
