//! The summary that `schreier info` prints.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use num_integer::Integer;
use num_traits::{One, Zero};
use schreier::{BigUint, Control, to_decimal};
use serde::Serialize;

use super::answer::joined;
use super::failure::Failure;
use super::question::Subject;
use super::solver::{Base, Solver};

/// An order can come without a chain, and a chain with a long base costs about the base length
/// squared times the degree. Past this, or after `PATIENCE`, the base is left out unless asked for.
const AFFORDABLE: f64 = 2e9;
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Serialize)]
pub(super) struct Info {
    degree: usize,
    moved_points: usize,
    generators: usize,
    /// Those of the moved points.
    orbits: Vec<Orbit>,
    primitive: bool,
    order: String,
    /// Primes with their exponents.
    factors: Vec<(u64, u64)>,
    base: Option<Vec<u32>>,
    basic_orbit_lengths: Option<Vec<usize>>,
    proven: bool,
    methods: Vec<String>,
}

#[derive(Serialize)]
struct Orbit {
    least_point: u32,
    length: usize,
}

impl Info {
    pub fn gather(
        subject: &Subject,
        solver: &mut dyn Solver,
        control: &Control,
        insist_on_base: bool,
    ) -> Result<Self, Failure> {
        let orbits = subject.group.orbits(None, control)?;
        let moved_points = orbits.iter().map(Vec::len).sum();
        let longest = orbits.iter().map(Vec::len).max().unwrap_or(2);
        let start = Instant::now();
        let order = solver.order(None)?;
        let least_base_length = order.value.bits() as f64 / (longest as f64).log2();
        let base = if insist_on_base {
            Some(solver.base(None)?)
        } else if least_base_length.powi(2) * moved_points as f64 > AFFORDABLE {
            None
        } else {
            match solver.base(Some(PATIENCE + start.elapsed())) {
                Err(Failure::Limit(_)) => None,
                base => Some(base?),
            }
        };
        let shown = |base: Base| (subject.shown(base.points), base.orbit_lengths);
        let (base, basic_orbit_lengths) = base.map(shown).unzip();
        Ok(Self {
            degree: subject.degree,
            moved_points,
            generators: subject.group.generators().len(),
            orbits: (orbits.iter())
                .map(|orbit| Orbit {
                    least_point: orbit[0] + subject.first_point(),
                    length: orbit.len(),
                })
                .collect(),
            primitive: solver.is_primitive(None)?,
            order: to_decimal(&order.value, control)?,
            factors: factorise(order.value, longest, control)?,
            base,
            basic_orbit_lengths,
            proven: order.proven,
            methods: order.methods,
        })
    }

    pub fn lines(&self) -> Vec<String> {
        let mut counts = BTreeMap::new();
        for orbit in &self.orbits {
            *counts.entry(orbit.length).or_insert(0) += 1;
        }
        let orbits = counts.iter().rev();
        let orbits = orbits.map(|(length, count)| format!("{count} of length {length}"));
        let powers = self
            .factors
            .iter()
            .map(|&(prime, exponent)| match exponent {
                1 => prime.to_string(),
                _ => format!("{prime}^{exponent}"),
            });
        let proof = match (self.proven, &self.methods[..]) {
            (false, _) => "none; the order is probable".into(),
            (true, []) => "none needed".into(),
            (true, methods) => methods.join(", "),
        };
        let base = self.base.as_ref().map(|base| joined(base, " "));
        let lengths = self.basic_orbit_lengths.as_ref();
        let rows = [
            ("degree", self.degree.to_string()),
            ("moved points", self.moved_points.to_string()),
            ("generators", self.generators.to_string()),
            ("orbits", joined(orbits, ", ")),
            ("primitive", self.primitive.to_string()),
            ("order", self.order.clone()),
            ("factored", joined(powers, " * ")),
            ("base", base.unwrap_or("long; --base computes it".into())),
            ("basic orbits", joined(lengths.into_iter().flatten(), " ")),
            ("proof", proof),
        ];
        let filled = rows.into_iter().filter(|(_, value)| !value.is_empty());
        filled
            .map(|(name, value)| format!("{name:14}{value}"))
            .collect()
    }
}

/// No prime factor of a group's order exceeds its longest orbit, so trial division is enough.
fn factorise(
    mut order: BigUint,
    longest_orbit: usize,
    control: &Control,
) -> Result<Vec<(u64, u64)>, Failure> {
    let mut factors = Vec::new();
    let mut composite = vec![false; longest_orbit + 1];
    for candidate in 2..=longest_orbit {
        if composite[candidate] || order.is_one() {
            continue;
        }
        control.check()?;
        let multiples = composite.iter_mut().step_by(candidate);
        multiples.for_each(|mark| *mark = true);
        let (prime, mut exponent) = (candidate as u64, 0);
        // A word's worth at a time, since the exponents of a factorial run into the thousands.
        let mut step = u64::MAX.ilog(prime);
        while step > 0 {
            match order.div_rem(&prime.pow(step).into()) {
                (quotient, rest) if rest.is_zero() => {
                    (order, exponent) = (quotient, exponent + u64::from(step));
                }
                _ => step /= 2,
            }
        }
        factors.extend((exponent > 0).then_some((prime, exponent)));
    }
    Ok(factors)
}
