//! A transitive group on `0..degree`, in the form that the block algorithms work on.

use rand::seq::SliceRandom;

use super::transitivity::is_transitive;
use crate::number::least_prime_factor;
use crate::orbit::Partition;
use crate::perm::{Element, Rng, product_of, random_subproduct, seeded};
use crate::{Control, Perm, Result};

/// Up to this many generators all become tables. Of more, a few products stand in.
const FEW_GENERATORS: usize = 12;
const LEAST_STAND_INS: usize = 3;

pub(crate) struct Action {
    degree: usize,
    /// None is the identity.
    generators: Vec<Perm>,
    /// A few elements that generate a transitive subgroup.
    core: Vec<Element>,
}

impl Action {
    /// `None` if the group is intransitive.
    pub(crate) fn new(
        degree: usize,
        mut generators: Vec<Perm>,
        control: &Control,
    ) -> Result<Option<Self>> {
        generators.retain(|generator| !generator.is_identity());
        let mut action = Self {
            degree,
            generators,
            core: Vec::new(),
        };
        if action.core_generates() {
            action.core = Element::inputs(&action.generators, degree, control)?;
            return Ok(is_transitive(degree, &action.core, control)?.then_some(action));
        }
        // No answer depends on which products stand in, so the seed is fixed.
        let rng = &mut seeded(0);
        let mut all: Vec<&Perm> = action.generators.iter().collect();
        all.shuffle(rng);
        action.core = vec![product_of(degree, all, control)?];
        let mut wanted = LEAST_STAND_INS;
        loop {
            while action.core.len() < wanted {
                action.core.push(action.random_subproduct(rng, control)?);
            }
            if is_transitive(degree, &action.core, control)? {
                return Ok(Some(action));
            }
            let first_try = wanted == LEAST_STAND_INS;
            if first_try && Partition::orbits(degree, &action.generators, control)?.count() > 1 {
                return Ok(None);
            }
            wanted += wanted.min(FEW_GENERATORS / 2);
        }
    }

    pub(crate) fn degree(&self) -> usize {
        self.degree
    }

    pub(crate) fn generators(&self) -> &[Perm] {
        &self.generators
    }

    pub(super) fn core(&self) -> &[Element] {
        &self.core
    }

    /// Whether the core is known to generate the whole group.
    pub(super) fn core_generates(&self) -> bool {
        self.generators.len() <= FEW_GENERATORS
    }

    /// It lies outside any given proper subgroup at least half the time.
    pub(super) fn random_subproduct(&self, rng: &mut Rng, control: &Control) -> Result<Element> {
        random_subproduct(self.degree, &self.generators, rng, control)
    }

    /// A block's size divides the degree, so only the whole set is larger than this.
    pub(super) fn largest_proper_block(&self) -> usize {
        self.degree / least_prime_factor(self.degree)
    }

    /// The action on the blocks of `system`.
    pub(super) fn on_blocks(&self, system: &Partition, control: &Control) -> Result<Self> {
        let induced = system.induced(&self.generators, control)?;
        let action = Self::new(system.count(), induced, control)?;
        Ok(action.expect("a transitive group is transitive on its blocks"))
    }
}
