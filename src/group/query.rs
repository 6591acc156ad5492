//! What a caller asks for, and what an answer rests on.

use num_bigint::BigUint;

use crate::proof::Bound;
use crate::{Error, Result};

/// How sure an answer must be.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Certainty {
    /// No chance of error.
    #[default]
    Proven,
    /// An order may be too small and a member may be missed, within [`Query::error_bits`].
    Probable,
}

/// A way to build a stabiliser chain.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Algorithm {
    /// Whatever is fastest, a chain already known included.
    #[default]
    Auto,
    /// Deterministic Schreier-Sims.
    Sims,
    /// Random Schreier-Sims.
    Random,
    /// Babai, Cooperman, Finkelstein and Seress.
    Bcfs,
    /// Furst, Hopcroft and Luks.
    Fhl,
    /// Knuth.
    Knuth,
    /// Jerrum.
    Jerrum,
}

/// The options of one request. Start from `Query::default()`.
///
/// A stated value spares work. An answer that relies on one says so, and is not remembered.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Query {
    /// Proven by default.
    pub certainty: Certainty,
    /// Seeds all randomness.
    pub seed: u64,
    /// A probable answer is wrong with probability at most 2 to the minus this.
    pub error_bits: u32,
    /// The group's order.
    pub stated_order: Option<BigUint>,
    /// A number that the order does not exceed.
    pub stated_order_bound: Option<BigUint>,
    /// Points that only the identity fixes together.
    pub stated_base: Option<Vec<u32>>,
    /// A number of points that some base does not exceed, for [`Algorithm::Bcfs`].
    pub base_size_bound: Option<usize>,
}

impl Default for Query {
    fn default() -> Self {
        Self {
            certainty: Certainty::Proven,
            seed: 0,
            error_bits: 30,
            stated_order: None,
            stated_order_bound: None,
            stated_base: None,
            base_size_bound: None,
        }
    }
}

impl Query {
    /// Whether nothing but a whole proof will do.
    pub(crate) fn needs_full_proof(&self) -> bool {
        self.certainty == Certainty::Proven && !self.states_something()
    }

    fn states_something(&self) -> bool {
        self.stated_order.is_some()
            || self.stated_order_bound.is_some()
            || self.stated_base.is_some()
    }

    pub(crate) fn stated_bounds(&self) -> impl Iterator<Item = Bound<'_>> {
        let order = self.stated_order.iter().map(|n| Bound::Stated(n, "order"));
        let bound = self.stated_order_bound.iter();
        order.chain(bound.map(|n| Bound::Stated(n, "order_bound")))
    }

    /// Fails if `order`, a lower bound unless `exact`, contradicts what was stated.
    pub(crate) fn check_order(&self, order: &BigUint, exact: bool) -> Result<()> {
        let found = || match (exact, order.bits()) {
            (true, ..=256) => format!("the order is {order}"),
            (false, ..=256) => format!("the order is at least {order}"),
            (true, bits) => format!("the order is another number, of {bits} bits"),
            (false, bits) => format!("the order has at least {bits} bits"),
        };
        let differs = |stated: &BigUint| order > stated || (exact && order != stated);
        if self.stated_order.as_ref().is_some_and(differs) {
            return Err(Error::Invalid(format!(
                "the stated order is false: {}",
                found()
            )));
        }
        if self
            .stated_order_bound
            .as_ref()
            .is_some_and(|bound| order > bound)
        {
            return Err(Error::Invalid(format!(
                "the stated order bound is false: {}",
                found()
            )));
        }
        Ok(())
    }
}

/// Why an answer can be trusted.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evidence {
    /// Whether the answer is certain, given whatever `rests_on` lists.
    pub proven: bool,
    /// The proof methods used, as `docs/proofs.md` and `docs/structure.md` name them.
    pub methods: Vec<String>,
    /// The caller's statements that the proof relies on: `order`, `order_bound` or `base`.
    pub rests_on: Vec<String>,
}

impl Evidence {
    pub(crate) fn proven_by(methods: Vec<String>) -> Self {
        Self {
            proven: true,
            methods,
            rests_on: Vec::new(),
        }
    }

    pub(crate) fn unproven() -> Self {
        Self {
            proven: false,
            ..Self::proven_by(Vec::new())
        }
    }
}

/// A value and why it can be trusted.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer<T> {
    /// What was asked for.
    pub value: T,
    /// What it rests on.
    pub evidence: Evidence,
}
