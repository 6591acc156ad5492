//! Permutations as text.

mod cycles;
mod written;

pub use cycles::{CyclesError, parse_cycles, write_cycles};
