//! The daemon as its clients and its operator meet it: real processes, on loopback.

mod access;
mod control;
mod errors;
mod examples;
mod foreign_clients;
mod format_1;
mod harness;
mod json_rpc;
mod limits;
mod memory;
mod sharing;
mod soak;
mod state;
mod websocket;
