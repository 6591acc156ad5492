//! Subgroups of a structured group, and few generators for a stabiliser.
//!
//! A chain gives a stabiliser's order and uniform elements of it, but as many generators as it has
//! levels. A few random elements generate it too if the group that they generate is proven to have
//! that order. Where that is not shown, the chain's generators stand.

use num_bigint::BigUint;

use super::solver::Solver;
use super::survey::Split;
use super::{Isomorphism, Structure};
use crate::perm::{Rng, Traced};
use crate::{Control, Error, Perm, Result, number};

/// Random generators tried first. A try that fails costs little on few points.
const FIRST_COUNT: usize = 6;
const FIRST_COUNT_WHEN_SMALL: usize = 2;
const SMALL_DEGREE: usize = 100;
/// Tries in which the random elements' group may go unrecognised.
const MOST_MISSES: usize = 2;

pub(crate) struct Stabiliser {
    pub(crate) generators: Vec<Perm>,
    pub(crate) order: BigUint,
    /// In those generators, if it turned up on the way.
    pub(crate) structure: Option<Structure>,
}

impl Isomorphism {
    /// The group of `members` of the source, solved in the smaller action.
    pub(crate) fn subgroup(
        &self,
        members: &[Perm],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Structure> {
        let mut solver = Solver::new(rng, control);
        self.pull_back(members, |images| solver.solve(images), control)
    }
}

impl Structure {
    /// The subgroup that fixes each of `points`, which are distinct.
    pub(crate) fn stabiliser(
        &self,
        points: &[u32],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Stabiliser> {
        let chain = self.chain(points, rng, control)?;
        let fixed = points.iter().filter(|&&p| chain.level_of(p).is_some());
        let (fixed, later) = chain.sequence().split_at(fixed.count());
        let strong: Vec<Perm> = chain.generators_from(fixed.len()).cloned().collect();
        let random = |rng: &mut Rng| {
            let element = self.random(rng, control)?;
            let pairs = fixed.iter().map(|&point| (point, element.image(point)));
            Ok(element.then(&chain.carry_back(pairs, control)?.0))
        };
        let lengths = &chain.orbit_lengths()[fixed.len()..];
        let order = number::product_of_lengths(lengths.iter().copied(), control)?;
        let split = Split::by_supports(&strong, control)?;
        if split.parts.count() == 1 {
            let goal = Goal::new(&order, split.parts.points().len(), strong.len());
            let smaller = self.smaller_action().map(|(map, _)| map);
            let found = goal.reach(smaller.as_ref(), random, rng, control)?;
            let (generators, structure) = found.unzip();
            return Ok(Stabiliser {
                generators: generators.unwrap_or(strong),
                order,
                structure,
            });
        }
        // A direct product: one random element gives a uniform one of each factor.
        let mut own_lengths = vec![Vec::new(); split.parts.count()];
        for (&point, &length) in later.iter().zip(lengths).filter(|pair| *pair.1 > 1) {
            own_lengths[split.parts.number(point) as usize].push(length);
        }
        let mut drawn: Vec<Vec<Perm>> = Vec::new();
        let mut generators = Vec::new();
        let pieces = split.pieces(&Traced::inputs(&strong), control)?;
        for (part, (piece, lengths)) in pieces.into_iter().zip(own_lengths).enumerate() {
            let mut used = 0;
            let on_part = |rng: &mut Rng| {
                if used == drawn.len() {
                    drawn.push(split.restrict_to_all(&random(rng)?));
                }
                used += 1;
                Ok(drawn[used - 1][part].clone())
            };
            let order = number::product_of_lengths(lengths, control)?;
            let goal = Goal::new(&order, piece.degree, piece.generators.len());
            let few = goal
                .reach(None, on_part, rng, control)?
                .map(|found| found.0);
            let own = few.as_deref().unwrap_or(&piece.generators).iter();
            generators.extend(own.map(|g| g.renamed(split.parts.cell(part as u32))));
        }
        Ok(Stabiliser {
            generators,
            order,
            structure: None,
        })
    }
}

/// A group to be generated, and how many generators are worth trying.
struct Goal<'a> {
    order: &'a BigUint,
    first_count: usize,
    most: usize,
}

impl<'a> Goal<'a> {
    /// Generators are `at_hand`, and a new set must be a third shorter.
    fn new(order: &'a BigUint, degree: usize, at_hand: usize) -> Self {
        let first_count = match degree <= SMALL_DEGREE {
            true => FIRST_COUNT_WHEN_SMALL,
            false => FIRST_COUNT,
        };
        Self {
            order,
            first_count,
            most: at_hand * 2 / 3,
        }
    }

    /// Some `random` elements that are proven to generate the group, with their structure.
    fn reach(
        &self,
        smaller: Option<&Isomorphism>,
        mut random: impl FnMut(&mut Rng) -> Result<Perm>,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<(Vec<Perm>, Structure)>> {
        let (mut generators, mut count, mut misses) = (Vec::new(), self.first_count, 0);
        while count <= self.most && misses < MOST_MISSES {
            while generators.len() < count {
                generators.push(random(rng)?);
            }
            let mut solver = Solver::new(rng, control);
            solver.builds_long_chains = false;
            let found = match smaller {
                Some(map) => map.pull_back(&generators, |images| solver.solve(images), control),
                None => solver.solve(&Traced::inputs(&generators)),
            };
            let missing_bits = match found {
                Ok(found) if found.order == *self.order => return Ok(Some((generators, found))),
                Ok(found) => (self.order.bits() - found.order.bits()) as usize,
                Err(Error::Limit(_)) => {
                    misses += 1;
                    count
                }
                Err(error) => return Err(error),
            };
            // Each missing generator accounts for at least a bit of the index.
            count += (missing_bits + count / 2).clamp(1, 3 * count);
        }
        Ok(None)
    }
}
