//! Direct products of groups with disjoint supports.

use std::collections::BTreeSet;

use super::survey::Split;
use super::{Footprint, Membership, Structure};
use crate::{Control, Perm, Result, number};

pub(super) struct Factors {
    split: Split,
    factors: Vec<Structure>,
}

impl Factors {
    /// The direct product of a group on each part.
    pub(super) fn product(
        split: Split,
        mut factors: Vec<Structure>,
        control: &Control,
    ) -> Result<Structure> {
        if split.is_whole() {
            return Ok(factors.remove(0));
        }
        let order = number::product(factors.iter().map(Structure::order).collect(), control)?;
        Ok(Structure::new(order, Self { split, factors }))
    }
}

impl Footprint for Factors {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        if self.factors.len() > 1 {
            methods.insert("direct-factors".into());
        }
        for factor in &self.factors {
            factor.test.name_methods(methods);
        }
    }

    fn memory_bytes(&self) -> usize {
        let factors: usize = self.factors.iter().map(Structure::memory_bytes).sum();
        self.split.memory_bytes() + factors
    }

    fn cost(&self) -> usize {
        let factors = self.factors.iter().map(|factor| factor.cost);
        factors.fold(self.split.memory_bytes(), usize::saturating_add)
    }
}

impl Membership for Factors {
    fn contains(&self, perm: &Perm, control: &Control) -> Result<bool> {
        let Some(restrictions) = self.split.restrict(perm) else {
            return Ok(false);
        };
        for (part, restriction) in restrictions {
            if !self.factors[part].contains(&restriction, control)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
