//! The composition factors alone, for which an order often does the work of a subgroup.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::numbers::{PrimePowers, as_prime, prime_powers, solvable_by_order};
use super::primitive::{Primitive, Type};
use super::reduction::{Meter, Reduction, order_of, reduce, stabiliser};
use super::simple::Simple;
use super::socle::factors_of_socles;
use crate::group::Section;
use crate::normal::Job;
use crate::{Group, Result};

/// How often each simple group occurs.
pub(crate) type Factors = BTreeMap<Simple, usize>;

pub(crate) fn factors(group: &Group, job: &mut Job) -> Result<Factors> {
    let meter = Meter::new(&order_of(group, job)?);
    let found = Factors::new();
    let mut count = Count { found, meter };
    count.group(group, 1, job)?;
    count.meter.finish();
    Ok(count.found)
}

pub(crate) fn is_simple(group: &Group, job: &mut Job) -> Result<bool> {
    let order = order_of(group, job)?;
    if as_prime(&order).is_some() {
        return Ok(true);
    }
    if !group.has_structure() {
        let primes = prime_powers(&order, job.control)?;
        let near = factors_of_socles(&order, &primes, 1, job.control)?;
        if near.iter().all(|(_, own)| *own != order) {
            return Ok(false);
        }
    }
    Ok(factors(group, job)?.values().sum::<usize>() == 1)
}

/// Asking costs a chain where there is none, so a group of modest order is not asked.
fn may_have_structure(group: &Group, order: &BigUint) -> bool {
    let point_bits = u64::from(group.degree().max(1).ilog2()) + 1;
    group.has_structure() || order.bits() > point_bits * (point_bits + 1)
}

struct Count {
    found: Factors,
    meter: Meter,
}

impl Count {
    fn add(&mut self, factor: Simple, times: usize, job: &Job) {
        *self.found.entry(factor).or_default() += times;
        self.meter.advance(factor.bits() * times as f64, job);
    }

    fn add_primes(&mut self, primes: PrimePowers, times: usize, job: &Job) {
        for (prime, exponent) in primes {
            self.add(Simple::Cyclic(prime), exponent * times, job);
        }
    }

    /// Counts the factors of `group` so many `times`.
    fn group(&mut self, group: &Group, times: usize, job: &mut Job) -> Result<()> {
        let order = order_of(group, job)?;
        if may_have_structure(group, &order)
            && let Some(sections) = group.sections(&job.proven(), job.control)?
        {
            return self.sections(sections, times, job);
        }
        if let Some(primes) = solvable_by_order(&order, job.control)? {
            self.add_primes(primes, times, job);
            return Ok(());
        }
        match reduce(group, &order, job)? {
            Reduction::Trivial => {}
            Reduction::Cyclic(factor) => self.add(factor, times, job),
            Reduction::Abelian => self.add_primes(prime_powers(&order, job.control)?, times, job),
            Reduction::Renumbered(_, smaller) => self.group(&smaller, times, job)?,
            Reduction::Action(map, kernel) => {
                let image = map.image().duplicate();
                drop(map);
                self.group(&image, times, job)?;
                drop(image);
                self.group(&kernel, times, job)?;
            }
            Reduction::Primitive(primitive) => {
                self.primitive(primitive, group, &order, times, job)?
            }
        }
        Ok(())
    }

    fn sections(
        &mut self,
        sections: Vec<(Section, usize)>,
        times: usize,
        job: &mut Job,
    ) -> Result<()> {
        for (section, copies) in sections {
            let times = times * copies;
            match section {
                Section::Cyclic(prime) => self.add(Simple::Cyclic(prime as u32), times, job),
                Section::Alternating(3) => self.add(Simple::Cyclic(3), times, job),
                Section::Alternating(4) => self.add_primes(vec![(2, 2), (3, 1)], times, job),
                Section::Alternating(degree) => self.add(Simple::Alternating(degree), times, job),
                Section::Other(group) => self.group(&group, times, job)?,
            }
        }
        Ok(())
    }

    fn primitive(
        &mut self,
        primitive: Primitive,
        group: &Group,
        order: &BigUint,
        times: usize,
        job: &mut Job,
    ) -> Result<()> {
        if let Some(socle) = primitive.socle_by_order(job.control)? {
            self.add(socle.factor, socle.copies as usize * times, job);
            self.add_primes(prime_powers(&socle.index, job.control)?, times, job);
            return Ok(());
        }
        match primitive.decide(job)? {
            Type::Simple(factor) => self.add(factor, times, job),
            Type::Symmetric => {
                self.add(Simple::Alternating(group.degree()), times, job);
                self.add(Simple::Cyclic(2), times, job);
            }
            Type::Affine(space, _) => {
                self.add(Simple::Cyclic(space.prime), space.dimension * times, job);
                self.group(&stabiliser(group, job)?, times, job)?;
            }
            Type::Diagonal => self.group(&stabiliser(group, job)?, 2 * times, job)?,
            Type::Product(_, action) => self.group(&action, times, job)?,
            Type::Imperfect(derived) => {
                let index = order / order_of(&derived, job)?;
                self.add_primes(prime_powers(&index, job.control)?, times, job);
                self.group(&derived, times, job)?;
            }
        }
        Ok(())
    }
}
