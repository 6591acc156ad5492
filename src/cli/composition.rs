//! Composition factors as the command prints them, which is also how a daemon sends them.

use std::fmt;

use schreier::{CompositionFactor, Control, to_decimal};
use serde::{Deserialize, Serialize};

use super::answer::joined;

#[derive(Serialize, Deserialize)]
pub(super) struct Composition {
    composition_factors: Vec<Factor>,
}

#[derive(Serialize, Deserialize)]
struct Factor {
    name: String,
    order: String,
    count: usize,
}

impl Composition {
    pub fn new(factors: Vec<CompositionFactor>, control: &Control) -> schreier::Result<Self> {
        let spelt = factors.into_iter().map(|factor| {
            Ok(Factor {
                order: to_decimal(&factor.order, control)?,
                name: factor.name,
                count: factor.count,
            })
        });
        let composition_factors = spelt.collect::<schreier::Result<_>>()?;
        Ok(Self {
            composition_factors,
        })
    }
}

impl fmt::Display for Composition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |factor: &Factor| match factor.count {
            1 => factor.name.clone(),
            count => format!("{}^{count}", factor.name),
        };
        match &self.composition_factors[..] {
            [] => f.write_str("1"),
            factors => f.write_str(&joined(factors.iter().map(shown), ", ")),
        }
    }
}
