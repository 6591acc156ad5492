//! Alternating and symmetric groups in their natural action.

use std::collections::BTreeSet;

use super::{Footprint, Membership, Structure};
use crate::number::factorial;
use crate::{Control, Perm, Result};

pub(super) struct Giant {
    degree: usize,
    alternating: bool,
    method: &'static str,
}

impl Giant {
    /// The group of `generators`, which `method` has shown to contain Alt(`degree`).
    pub(super) fn of(
        degree: usize,
        generators: &[Perm],
        method: &'static str,
        control: &Control,
    ) -> Result<Structure> {
        let alternating = generators.iter().all(|generator| generator.sign() > 0);
        let order = factorial(degree, control)? >> u32::from(alternating);
        let giant = Self {
            degree,
            alternating,
            method,
        };
        Ok(Structure::new(order, giant))
    }
}

impl Footprint for Giant {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        methods.insert(self.method.into());
    }

    fn memory_bytes(&self) -> usize {
        size_of::<Self>()
    }

    fn cost(&self) -> usize {
        10 * self.degree
    }
}

impl Membership for Giant {
    fn contains(&self, perm: &Perm, _: &Control) -> Result<bool> {
        Ok(perm.degree() <= self.degree && (!self.alternating || perm.sign() > 0))
    }
}
