//! The command line, run as a user runs it.

mod batch;
mod connect;
mod files;
mod harness;
mod install;
mod questions;
mod shell;
