//! The normal closure of some seeds in a local group, and how the local group acts modulo it.

use std::borrow::Cow;

use super::complement::Complement;
use super::cosets::{Cosets, Listing, missing_conjugate};
use crate::number::is_prime;
use crate::perm::{ProductReplacement, Traced};
use crate::structure::giant::Giant;
use crate::structure::short_cycles::is_short_cycle;
use crate::structure::solver::Solver;
use crate::structure::survey::Row;
use crate::structure::{Piece, Structure};
use crate::{Control, Perm, Result};

/// Tries at the generators of a normal closure, each with twice the random ones of the last.
const CLOSURE_ROUNDS: usize = 5;
/// About the nanoseconds that such a try takes for each point.
const CLOSURE_COST: usize = 3000;
/// Listing cosets takes the square of their number in membership tests.
const MOST_COSETS: usize = 200;
/// Few blocks do not repay a long list.
const COSETS_PER_BLOCK: usize = 12;
/// A complement needs more points than a list of cosets, but no listing.
const MOST_COSETS_BESIDE_COMPLEMENT: usize = 24;

enum Factor {
    Listed(Cosets),
    Complement(Complement),
}

/// What becomes of each block in a row of a frame.
pub(super) struct Fibre {
    pub(super) normal: Structure,
    factor: Factor,
}

impl Fibre {
    /// The normal closure of `seeds` under `locals`, on a block of `row`; `None` if no action of
    /// the factor group is at hand, or the solver has spent what it may on such tries.
    pub(super) fn new(
        row: Row,
        seeds: &Traced,
        locals: &Traced,
        solver: &mut Solver,
    ) -> Result<Option<Self>> {
        let (size, control) = (row.size as usize, solver.control);
        let is_giant = !seeds.is_empty() && seeds.iter().all(is_short_cycle);
        let mut generators = seeds.clone();
        let grows = !is_giant && !seeds.iter().all(|seed| centralises(seed, locals));
        for round in 0..CLOSURE_ROUNDS {
            let is_free = is_giant || seeds.is_empty();
            if !is_free && !solver.spend((size + generators.len()) * CLOSURE_COST) {
                break;
            }
            if grows {
                let local_group = seeds.pairs().chain(locals.pairs()).collect();
                let mut ambient =
                    ProductReplacement::tracing(size, &local_group, solver.rng, control)?;
                for _ in 0..1usize << round.saturating_sub(1) {
                    let mut closure =
                        ProductReplacement::tracing(size, &generators, solver.rng, control)?;
                    closure.spread(&mut ambient, solver.rng, control)?;
                    closure
                        .slots()
                        .iter()
                        .for_each(|slot| generators.push_element(slot));
                }
            }
            let (normal, to_check) = match is_giant {
                true => {
                    let (degree, generators) = (size, seeds.clone());
                    let (members, by) = (Piece { degree, generators }, locals.clone());
                    (
                        Giant::closure(members, by, "short-cycles", control)?,
                        &[][..],
                    )
                }
                false => (solver.solve(&generators)?, &generators[..]),
            };
            let complement = Complement::new(size, &normal, to_check, control)?;
            let most = match complement {
                Some(_) => MOST_COSETS_BESIDE_COMPLEMENT,
                None => MOST_COSETS.min(COSETS_PER_BLOCK * row.count as usize),
            };
            // A giant has at most two cosets.
            let most = most.min((solver.budget / normal.cost).isqrt().max(2));
            let listing = Cosets::list(&normal, to_check, locals, most, control)?;
            let listed = match &listing {
                Listing::Complete(cosets) => cosets.count(),
                _ => most / 2,
            };
            solver.spend(normal.cost.saturating_mul(listed * (listed + locals.len())));
            let factor = match (listing, complement) {
                (Listing::Complete(cosets), _) => Ok(Factor::Listed(cosets)),
                (Listing::NotNormal(missing), _) => Err(missing),
                (Listing::TooMany, None) => break,
                (Listing::TooMany, Some(complement)) => {
                    let missing = missing_conjugate(&normal, to_check, locals, control)?;
                    missing.map_or(Ok(Factor::Complement(complement)), Err)
                }
            };
            match factor {
                Ok(factor) => return Ok(Some(Self { normal, factor })),
                Err((place, by)) => {
                    let recipe = generators.recipe(place).conjugate(locals.recipe(by));
                    generators.push(generators[place].conjugate_by(&locals[by]), recipe);
                }
            }
        }
        Ok(None)
    }

    /// How `local` acts in the factor group. From outside the local group it gives `None`, or a
    /// permutation outside the factor group.
    pub(super) fn action(&self, local: &Perm, control: &Control) -> Result<Option<Cow<'_, [u32]>>> {
        Ok(match &self.factor {
            Factor::Listed(cosets) => cosets.action(local, &self.normal, control)?.map(Cow::from),
            Factor::Complement(complement) => Some(complement.action(local).into()),
        })
    }

    /// An element of the local group with this action in the factor group.
    pub(super) fn representative(&self, action: Vec<u32>) -> Perm {
        match &self.factor {
            Factor::Listed(cosets) => cosets.representative(&action),
            Factor::Complement(_) => Perm::from_bijection(action.into()),
        }
    }

    /// The factor group's points that fixing these `coordinates` of a block bears on.
    pub(super) fn points_for(&self, coordinates: Vec<u32>) -> Vec<u32> {
        match &self.factor {
            Factor::Listed(cosets) => (0..cosets.width()).collect(),
            Factor::Complement(_) => coordinates,
        }
    }

    /// Then any one element outside the normal subgroup gives all the others.
    pub(super) fn has_prime_factor_group(&self) -> bool {
        matches!(&self.factor, Factor::Listed(cosets) if is_prime(cosets.count()))
    }

    /// The number of points on which the factor group acts.
    pub(super) fn width(&self) -> u32 {
        match &self.factor {
            Factor::Listed(cosets) => cosets.width(),
            Factor::Complement(complement) => complement.size() as u32,
        }
    }

    /// About the nanoseconds that `action` takes.
    pub(super) fn cost(&self) -> usize {
        match &self.factor {
            Factor::Listed(cosets) => self.normal.cost.saturating_mul(cosets.count().div_ceil(2)),
            Factor::Complement(complement) => complement.memory_bytes(),
        }
    }

    /// Whether the local group is abelian; `seeds` and `locals` are those that made this fibre.
    pub(super) fn is_abelian(&self, seeds: &[Perm], locals: &[Perm]) -> bool {
        // A transitive abelian group is regular, and leaves no complement.
        let Factor::Listed(cosets) = &self.factor else {
            return false;
        };
        let generators = [seeds, &cosets.generators].concat();
        // Central seeds have no other conjugates, so these then generate the local group.
        seeds.iter().all(|seed| centralises(seed, locals))
            && generators.iter().all(|g| centralises(g, &generators))
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.normal.memory_bytes()
            + match &self.factor {
                Factor::Listed(cosets) => cosets.memory_bytes(),
                Factor::Complement(complement) => complement.memory_bytes(),
            }
    }
}

pub(super) fn centralises(perm: &Perm, others: &[Perm]) -> bool {
    (others.iter()).all(|other| other.then(perm) == perm.then(other))
}
