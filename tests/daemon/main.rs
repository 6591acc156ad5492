//! The daemon as its clients and its operator meet it: real processes, on loopback.

mod access;
mod backup;
mod control;
mod errors;
mod examples;
mod fairness;
mod foreign_clients;
mod format_1;
mod harness;
mod json_rpc;
mod limits;
mod maps;
mod memory;
mod operator;
mod sharing;
mod soak;
mod state;
#[cfg(feature = "client")]
mod typed_client;
mod websocket;
