//! The command line, run as a user runs it.

mod batch;
mod composition;
mod connect;
mod files;
mod harness;
mod install;
mod questions;
mod shell;
