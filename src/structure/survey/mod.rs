//! What the methods share: a group's orbits, suborbits, block systems and kernels, as random
//! elements suggest them, and coordinates along the blocks.

mod frame;
mod kernels;
mod layout;
mod split;
mod suborbits;
mod towers;

pub(super) use frame::{Frame, Movers, Row, Step};
pub(super) use layout::Layout;
pub(super) use split::Split;
pub(super) use suborbits::Suborbits;
pub(super) use towers::{Constituent, Towers, restricted};
