//! Proven orders, membership and blocks for permutation groups of large degree.
//!
//! Points are numbered from 0 and permutations act on the right. The engine does no I/O.
//! With `default-features = false` it is all that is built; the feature `client` adds a client of
//! the daemon.
//!
//! ```
//! use schreier::{Control, Group, Perm, Query};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! // The Mathieu group M11.
//! let long = Perm::from_cycles(&[(0..11).collect()])?;
//! let short = Perm::from_cycles(&[vec![2, 6, 10, 7], vec![3, 9, 4, 5]])?;
//! let group = Group::new(vec![long.clone(), short.clone()], None)?;
//! let (query, control) = (Query::default(), Control::new());
//!
//! let order = group.order(&query, &control)?;
//! assert_eq!(order.value.to_string(), "7920");
//! assert!(order.evidence.proven);
//!
//! let swap = Perm::from_cycles(&[vec![0, 1]])?;
//! let members = group.contains(&[long.then(&short), swap], &query, &control)?;
//! assert_eq!(members.value, [true, false]);
//! # Ok(())
//! # }
//! ```

mod blocks;
mod chain;
#[cfg(feature = "client")]
pub mod client;
mod construct;
mod control;
mod error;
pub mod format;
mod group;
mod map;
mod normal;
mod number;
mod orbit;
mod parallel;
mod perm;
mod proof;
mod search;
mod structure;
#[cfg(test)]
mod testing;

pub use control::{Control, Progress, Stop};
pub use error::{Error, Result};
pub use group::*;
pub use num_bigint::BigUint;
pub use number::{from_decimal, to_decimal};
pub use perm::{Perm, PermError};

/// Runs the README's example.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
