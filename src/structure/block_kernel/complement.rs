//! The quotient of a local group by a regular normal subgroup, as the stabiliser of a point.

use crate::orbit::Tree;
use crate::perm::Element;
use crate::structure::Structure;
use crate::{Control, Perm, Result};

/// A transversal in the regular subgroup, rooted at point 0.
pub(super) struct Complement(Tree);

impl Complement {
    /// `None` unless `normal`, the group of `generators`, is regular on `size` points.
    pub(super) fn new(
        size: usize,
        normal: &Structure,
        generators: &[Perm],
        control: &Control,
    ) -> Result<Option<Self>> {
        if normal.order != size.into() {
            return Ok(None);
        }
        let tree = Tree::shallow(0, &Element::inputs(generators, size, control)?, control)?;
        Ok((tree.len() == size).then_some(Self(tree)))
    }

    pub(super) fn size(&self) -> usize {
        self.0.len()
    }

    /// The one element of `local`'s coset that fixes point 0.
    pub(super) fn action(&self, local: &Perm) -> Vec<u32> {
        let mut images = local.images(self.size());
        self.0.to_root(images[0]).apply(&mut images);
        images
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.0.memory_bytes() + self.0.labels().len() * Element::bytes(self.size())
    }
}
