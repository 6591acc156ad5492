//! A homomorphism whose whole kernel is known.

use num_bigint::BigUint;

use crate::perm::{Domain, Rng};
use crate::{Control, Perm, Result};

/// Defined on some overgroup of the group at hand, with its whole kernel inside that group.
pub(crate) trait Homomorphism: Send + Sync {
    /// Outside the overgroup: `None`, or a permutation outside the overgroup's image.
    fn image(&self, perm: &Perm, control: &Control) -> Result<Option<Perm>>;

    /// An element with this image, which must be that of a member. It is a member too.
    fn preimage(&self, image: &Perm) -> Perm;

    fn kernel_order(&self) -> BigUint {
        1u32.into()
    }

    /// Exactly uniform.
    fn random_in_kernel(&self, _: &mut Rng, _: &Control) -> Result<Perm> {
        Ok(Perm::identity())
    }
}

/// From the permutations of the domain to those of its new numbers.
impl Homomorphism for Domain {
    fn image(&self, perm: &Perm, _: &Control) -> Result<Option<Perm>> {
        Ok(self.renumbered(perm))
    }

    fn preimage(&self, image: &Perm) -> Perm {
        self.lift(image)
    }
}
