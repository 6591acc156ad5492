//! One reader for each program's way of writing. A new dialect is a file here, and a line in one of
//! the two tables.

mod bliss;
mod counted;
mod dreadnaut;
mod gap;
mod magma;
mod mathematica;
mod meataxe;
mod numpy;
mod oscar;
mod permlib;
mod sage;
mod symmetric;
mod sympy;

pub(super) use meataxe::may_be_matrix;

use super::options::ReadOptions;
use super::reading::Reading;
use super::script::{self, Constructor};
use super::text::Fault;

/// Reads a whole file, or gives `None` if that is not of this dialect.
type FileReader = fn(&[u8], &ReadOptions) -> Result<Option<Reading>, Fault>;

const FILES: [FileReader; 5] = [
    meataxe::read,
    permlib::read,
    counted::read,
    bliss::read,
    dreadnaut::read,
];

/// Where two know a name, the earlier takes only what is surely its own.
const CONSTRUCTORS: [Constructor; 8] = [
    symmetric::read,
    gap::read,
    magma::read,
    mathematica::read,
    numpy::read,
    oscar::read,
    sympy::read,
    sage::read,
];

pub(super) fn read(text: &[u8], options: &ReadOptions) -> Result<Reading, Fault> {
    for reader in FILES {
        if let Some(reading) = reader(text, options)? {
            return Ok(reading);
        }
    }
    script::read(text, options, &CONSTRUCTORS)
}
