//! Order and membership without a long chain.

use num_bigint::BigUint;

use crate::perm::Rng;
use crate::{Control, Perm, Result};

pub(crate) enum Structure {}

pub(crate) fn worth_trying_first(_generators: &[Perm]) -> bool {
    false
}

pub(crate) fn recognise(_: &[Perm], _: &mut Rng, _: &Control) -> Result<Option<Structure>> {
    Ok(None)
}

impl Structure {
    pub(crate) fn order(&self) -> BigUint {
        match *self {}
    }

    pub(crate) fn contains(&self, _: &Perm, _: &Control) -> Result<bool> {
        match *self {}
    }

    pub(crate) fn methods(&self) -> Vec<String> {
        match *self {}
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        match *self {}
    }
}
