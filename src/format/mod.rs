//! Permutations as text: strings of cycles, and what GAP, Magma, Sage, nauty and other programs
//! write, told apart by content. `docs/formats.md` lists the formats.
//!
//! ```
//! use schreier::format::{ReadOptions, read_generators, write_cycles};
//!
//! let file = b"gap> G := Group([ (1,2,3), PermList([2,1]) ]);;";
//! let generators = read_generators(&[file], &ReadOptions::default()).unwrap();
//! assert_eq!(write_cycles(&generators.permutations[1]), "(1,2)");
//! assert!(generators.notes.is_empty());
//! ```

// Each paragraph uses only those above it.
mod options;
mod text;
mod written;

mod prompt;

mod scanner;

mod order;

mod reading;

mod cycles;
mod lines;
mod notation;
mod numbering;
mod rows;

mod script;

mod dialect;

mod read;
#[cfg(test)]
mod tests;

pub use cycles::{CyclesError, parse_cycles, write_cycles};
pub use options::{LineBreaks, Notation, Origin, ReadOptions};
pub use order::StatedOrder;
pub use read::{Generators, Note, ReadError, read_generators};
