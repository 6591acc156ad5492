//! Short Schreier trees (Babai, Cooperman, Finkelstein and Seress, section 4): random labels make
//! the depth logarithmic in the orbit's length, however large the group.

use super::Tree;
use super::cube::CubeOrbit;
use crate::perm::Word;
use crate::{Control, Result};

/// Lemma 4.1: this many uniform elements for each bit of the orbit's length nearly always do.
const DRAWS_PER_BIT: f64 = 21.0;

impl Tree {
    /// A tree for an orbit of `length` points, with at most `21 log2 length` labels and no greater
    /// depth. `None` if that many draws from `random`, which must lie in the group, fall short.
    pub(crate) fn short<'a>(
        root: u32,
        length: usize,
        degree: usize,
        mut random: impl FnMut() -> Word<'a>,
        control: &Control,
    ) -> Result<Option<Self>> {
        let mut draws = (DRAWS_PER_BIT * (length as f64).log2()) as usize;
        let mut orbit = CubeOrbit::new(root, degree);
        while orbit.points().len() < length {
            if draws == 0 {
                return Ok(None);
            }
            draws -= 1;
            let label = random().evaluate(degree, control)?;
            if orbit.way_out(std::slice::from_ref(&label)).is_some() {
                orbit.append(label);
            }
        }
        Self::breadth_first(root, orbit.factors().to_vec(), control).map(Some)
    }
}
