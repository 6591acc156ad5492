//! Order and membership without a long chain. `docs/structure.md` has each method's proof.
//!
//! Most methods are reductions: a homomorphism whose whole kernel is known to lie in the group,
//! and which leaves a smaller group to solve. Random elements only suggest what to try. Whatever
//! they suggest is checked on the generators, so no answer here can be wrong; bad luck only sends
//! a group to the general chain.

mod block_kernel;
mod cyclic;
mod dependent_orbits;
mod direct_factors;
mod giant;
mod jordan;
mod set_action;
mod short_cycles;
mod signs;
mod solvable_layers;
mod solver;
mod strategy;
mod survey;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use num_bigint::BigUint;

use crate::map::Homomorphism;
use crate::perm::{Domain, Element, Rng};
use crate::proof::ProvenChain;
use crate::{Control, Perm, Result};

pub(crate) use signs::{worth_trying_before_proof, worth_trying_first};

/// About the nanoseconds that a test of membership takes, however small the group.
const CALL_COST: usize = 300;

/// A group with its proven order and a certain test of membership.
pub(crate) struct Structure {
    order: BigUint,
    /// About the nanoseconds that a test of membership takes.
    cost: usize,
    test: Box<dyn Membership>,
}

/// The group of `generators`, or `None` if no method applies and it needs the general chain.
pub(crate) fn recognise(
    generators: &[Perm],
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Structure>> {
    solver::Solver::new(rng, control).recognise(generators)
}

impl Structure {
    fn new(order: BigUint, test: impl Membership + 'static) -> Self {
        let (cost, test) = (test.cost().saturating_add(CALL_COST), Box::new(test));
        Self { order, cost, test }
    }

    pub(crate) fn order(&self) -> BigUint {
        self.order.clone()
    }

    pub(crate) fn contains(&self, perm: &Perm, control: &Control) -> Result<bool> {
        Ok(perm.is_identity() || self.test.contains(perm, control)?)
    }

    pub(crate) fn methods(&self) -> Vec<String> {
        let mut methods = BTreeSet::new();
        self.test.name_methods(&mut methods);
        methods.into_iter().collect()
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        let order = self.order.bits().div_ceil(8) as usize;
        size_of::<Self>() + order + self.test.memory_bytes()
    }
}

/// What a structure keeps, beside its order.
trait Footprint: Send + Sync {
    fn name_methods(&self, methods: &mut BTreeSet<String>);
    fn memory_bytes(&self) -> usize;

    /// About the nanoseconds spent on one permutation. Most methods read what they keep once.
    fn cost(&self) -> usize {
        self.memory_bytes()
    }
}

trait Membership: Footprint {
    /// Any permutation may be asked, whatever points it moves.
    fn contains(&self, perm: &Perm, control: &Control) -> Result<bool>;
}

/// A homomorphism from some overgroup of the group, with its whole kernel inside the group.
trait Reduction: Homomorphism + Footprint {}

impl<T: Homomorphism + Footprint> Reduction for T {}

impl Footprint for Domain {
    fn name_methods(&self, _: &mut BTreeSet<String>) {}

    fn memory_bytes(&self) -> usize {
        size_of::<u32>() * self.len()
    }
}

/// A group that moves each of the points `0..degree`. No generator is the identity.
struct Piece {
    degree: usize,
    generators: Vec<Perm>,
}

/// What a method made of a piece.
enum Found {
    Solved(Structure),
    /// With generators of the image.
    Reduced(Box<dyn Reduction>, Vec<Perm>),
}

impl Found {
    /// `None` if a generator lies outside the overgroup, so that `map` is no reduction after all.
    fn reduced(
        map: impl Reduction + 'static,
        generators: &[Perm],
        control: &Control,
    ) -> Result<Option<Self>> {
        let mut images = Vec::with_capacity(generators.len());
        for generator in generators {
            control.reserve(generator.memory_bytes())?;
            let Some(image) = map.image(generator, control)? else {
                return Ok(None);
            };
            images.push(image);
        }
        Ok(Some(Self::Reduced(Box::new(map), images)))
    }
}

/// The full preimage of a solved group under a reduction.
struct Preimage {
    map: Box<dyn Reduction>,
    image: Structure,
}

impl Preimage {
    fn structure(map: Box<dyn Reduction>, image: Structure) -> Structure {
        Structure::new(map.kernel_order() * &image.order, Self { map, image })
    }
}

impl Footprint for Preimage {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        self.map.name_methods(methods);
        self.image.test.name_methods(methods);
    }

    fn memory_bytes(&self) -> usize {
        self.map.memory_bytes() + self.image.memory_bytes()
    }

    fn cost(&self) -> usize {
        self.map.cost().saturating_add(self.image.cost)
    }
}

impl Membership for Preimage {
    fn contains(&self, perm: &Perm, control: &Control) -> Result<bool> {
        control.check()?;
        match self.map.image(perm, control)? {
            Some(image) => self.image.contains(&image, control),
            None => Ok(false),
        }
    }
}

impl Footprint for ProvenChain {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        methods.extend(self.methods());
    }

    fn memory_bytes(&self) -> usize {
        (**self).memory_bytes()
    }
}

impl Membership for ProvenChain {
    fn contains(&self, perm: &Perm, control: &Control) -> Result<bool> {
        if perm.degree() > self.degree() {
            return Ok(false);
        }
        (**self).contains(&Element::from_perm(perm, self.degree()), control)
    }
}
