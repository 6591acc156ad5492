//! The GAP package, in a real GAP against the binary just built. The variable `GAP` can name
//! another GAP command than `gap`.

mod harness;
mod lifecycle;
mod manual;
mod package;
mod shared;
mod signals;
mod terminal;
mod transcripts;
