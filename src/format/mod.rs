//! Permutations as text: strings of cycles, and the generator files of GAP, Magma, the MeatAxe and
//! dreadnaut, told apart by their content.
//!
//! ```
//! use schreier::format::{ReadOptions, read_generators, write_cycles};
//!
//! let file = b"gap> G := Group([ (1,2,3), PermList([2,1]) ]);;";
//! let generators = read_generators(&[file], &ReadOptions::default()).unwrap();
//! assert_eq!(write_cycles(&generators.permutations[1]), "(1,2)");
//! ```

mod cycles;
mod document;
mod dreadnaut;
mod expression;
mod lines;
mod meataxe;
mod read;
mod scanner;
#[cfg(test)]
mod tests;
mod text;
mod written;

pub use cycles::{CyclesError, parse_cycles, write_cycles};
pub use lines::LineBreaks;
pub use read::{Generators, Origin, ReadError, ReadOptions, read_generators};
