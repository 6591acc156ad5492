//! The order in which the methods are tried, and the recursion into what they leave.

mod kernel_search;

use super::block_kernel::{Known, Quotient};
use super::cyclic::Cyclic;
use super::dependent_orbits::anchored_sets;
use super::direct_factors::Factors;
use super::giant::Giant;
use super::jordan::has_jordan_cycle;
use super::leaf::Leaf;
use super::set_action::{SetAction, own_sets};
use super::short_cycles::is_short_cycle;
use super::solvable_layers::SLIGHT_TOP_WORK;
use super::solver::Solver;
use super::survey::{Constituent, Split, Towers};
use super::{Found, Outcome, Piece, Structure, chain_unless_found, worth_trying_first};
use crate::construct::random::Goal;
use crate::perm::{Domain, Element, ProductReplacement, Rng, Traced};
use crate::proof::{self, ProvenChain};
use crate::{Control, Error, Perm, Result};
use kernel_search::{FEW_ANCHORS, KernelSearch};

/// With more points than this for each move, tables of the degree would dwarf the input.
const POINTS_PER_MOVE: usize = 4;
/// Guards the stack. Each step shrinks the degree or the order, most by far.
const MOST_DEPTH: usize = 150;
/// Up to this degree any chain is made in a moment.
const QUICK_CHAIN: usize = 100;
/// Up to this degree the layers solve any solvable group quickly, so nothing is tried before them.
const QUICK_SOLVABLE: usize = 1024;
/// For each round of the search: the elements of a kernel whose normal closure stands for it, and
/// the most work spent on a chain above solvable layers.
const ROUNDS: [(usize, f64); 4] = [(8, 0.0), (32, SLIGHT_TOP_WORK), (16, 1e9), (32, 1e11)];

/// Renumbers the moved points of generators that are too sparse to pay for tables of their degree.
fn on_support(generators: &Traced, control: &Control) -> Result<Option<Found>> {
    let degree = generators.iter().map(Perm::degree).max().unwrap_or(0);
    let mut moves = generators.iter().flat_map(Perm::moved);
    if degree == 0 || moves.nth(degree / POINTS_PER_MOVE).is_some() {
        return Ok(None);
    }
    let domain = Domain::moved_by(generators, control)?;
    let generators = generators.clone();
    Found::reduced(domain, Piece { degree, generators }, control)
}

/// The budget of a piece: about what its chain would take, were the base long.
fn allowance(degree: usize) -> usize {
    degree
        .saturating_mul(2000 * degree)
        .saturating_add(10_000_000)
}

impl<'a> Solver<'a> {
    pub(super) fn new(rng: &'a mut Rng, control: &'a Control) -> Self {
        Self {
            rng,
            control,
            depth: 0,
            builds_long_chains: true,
            strategy: |solver, generators| solver.solve_factors(generators),
            budget: usize::MAX,
        }
    }

    /// Like `solve`, but `None` where that would only build the general chain on most points.
    pub(super) fn recognise(&mut self, generators: &Traced) -> Result<Option<Structure>> {
        if let Some(found) = on_support(generators, self.control)? {
            return self.finish(found).map(Some);
        }
        let split = Split::by_supports(generators, self.control)?;
        let pieces = split.pieces(generators, self.control)?;
        let factors = match &pieces[..] {
            [] => return Ok(None),
            [piece] if 2 * piece.degree > split.parts.degree() => {
                self.budget = allowance(piece.degree);
                let found = match self.by_small_generators(piece)? {
                    None => self.search(piece)?,
                    found => found,
                };
                match found {
                    Some(found) => vec![self.finish(found)?],
                    None => return Ok(None),
                }
            }
            _ => self.solve_pieces(pieces)?,
        };
        Factors::product(split, factors, self.control).map(Some)
    }

    fn solve_factors(&mut self, generators: &Traced) -> Result<Structure> {
        let split = Split::by_supports(generators, self.control)?;
        let pieces = split.pieces(generators, self.control)?;
        self.depth += 1;
        let factors = self.solve_pieces(pieces)?;
        self.depth -= 1;
        Factors::product(split, factors, self.control)
    }

    fn solve_pieces(&mut self, pieces: Vec<Piece>) -> Result<Vec<Structure>> {
        let total = pieces.len() as u64;
        let solved = (0..).zip(pieces).map(|(done, piece)| {
            if total > 1 {
                self.control.report("direct factors", done, total);
            }
            let withheld = self.budget.saturating_sub(allowance(piece.degree));
            self.budget -= withheld;
            let structure = self.examine(piece).and_then(|found| self.finish(found));
            self.budget += withheld;
            structure
        });
        solved.collect()
    }

    fn finish(&mut self, found: Found) -> Result<Structure> {
        match found {
            Found::Solved(structure) => Ok(structure),
            Found::Reduced(descent) => {
                let image = self.solve(&descent.images)?;
                Ok(descent.over(image))
            }
        }
    }

    fn examine(&mut self, piece: Piece) -> Result<Found> {
        if self.depth < MOST_DEPTH {
            if let Some(found) = self.by_small_generators(&piece)? {
                return Ok(found);
            }
            if !worth_trying_first(&piece.generators)
                && let Some(chain) = self.short_chain(piece.degree, &piece.generators)?
            {
                return Ok(Found::Solved(Leaf::structure(piece, chain)));
            }
            if let Some(found) = self.search(&piece)? {
                return Ok(found);
            }
        }
        let is_last_try = self.builds_long_chains && self.depth >= MOST_DEPTH;
        let chain = if piece.degree <= QUICK_CHAIN || is_last_try {
            let generators = Element::inputs(&piece.generators, piece.degree, self.control)?;
            ProvenChain::of(piece.degree, &generators, self.rng, self.control)?
        } else if self.builds_long_chains {
            match self.long_chain(&piece)? {
                Outcome::Chain(chain) => proof::prove(chain, None, self.rng, self.control)?,
                Outcome::Found(found) => return Ok(found),
            }
        } else {
            let short = self.short_chain(piece.degree, &piece.generators)?;
            short.ok_or_else(|| Error::Limit("the group needs a long chain".into()))?
        };
        Ok(Found::Solved(Leaf::structure(piece, chain)))
    }

    /// The general chain, after a search that has failed.
    fn long_chain(&mut self, piece: &Piece) -> Result<Outcome<Found>> {
        let (degree, depth, control) = (piece.degree, self.depth, self.control);
        let generators = Element::inputs(&piece.generators, degree, control)?;
        let search = |rng: &mut Rng| {
            let mut solver = Solver::new(rng, control);
            (solver.depth, solver.budget) = (depth, allowance(degree));
            solver.search(piece)
        };
        chain_unless_found(
            degree,
            &generators,
            Goal::default(),
            search,
            self.rng,
            control,
        )
    }

    /// A lone generator, or those of least support as local elements. Nothing is made dense.
    fn by_small_generators(&mut self, piece: &Piece) -> Result<Option<Found>> {
        let generators = &piece.generators;
        if generators.len() == 1 {
            return Ok(Some(Found::Solved(Cyclic::of(generators, self.control)?)));
        }
        let mut seeds = generators.filtered(is_short_cycle);
        if seeds.is_empty() {
            let support = |generator: &Perm| generator.moved().count();
            let least = generators.iter().map(support).min().unwrap_or(piece.degree);
            if 2 * least > piece.degree {
                return Ok(None);
            }
            seeds = generators.filtered(|generator| support(generator) == least);
        }
        match Quotient::by(&seeds, &Known::Members, piece, self)? {
            None if seeds.len() > 1 => {
                let first = seeds.pairs().take(1).collect();
                Quotient::by(&first, &Known::Members, piece, self)
            }
            found => Ok(found),
        }
    }

    /// The methods that need random elements. Later rounds, better mixed, make up for bad luck.
    fn search(&mut self, piece: &Piece) -> Result<Option<Found>> {
        let control = self.control;
        control.report("structure", 0, 0);
        let orbits = Split::by_orbits(&piece.generators, control)?;
        let mut has_kernel = false;
        for (round, (seeds, top_work)) in ROUNDS.into_iter().enumerate() {
            let mut sampler =
                ProductReplacement::tracing(piece.degree, &piece.generators, self.rng, control)?;
            for _ in 0..round {
                sampler.mix(self.rng, control)?;
            }
            let Some(constituents) = Constituent::all(&orbits, &sampler, self.rng, control)? else {
                continue;
            };
            let loosely = round > usize::from(has_kernel);
            let is_abelian = sampler.seems_abelian();
            if !is_abelian
                && let Some(found) =
                    self.by_faithful_action(piece, &constituents, loosely, &mut sampler)?
            {
                return Ok(Some(found));
            }
            let towers = Towers::new(&orbits, &constituents, self.rng, control)?;
            if constituents.len() > 1 || towers.height() > 1 {
                let mut attempt = KernelSearch::new(piece, &towers, sampler, seeds);
                let layers_first = round == 0 && (is_abelian || piece.degree <= QUICK_SOLVABLE);
                if let Some(found) = attempt.run(layers_first, top_work, self)? {
                    return Ok(Some(found));
                }
                has_kernel |= attempt.has_kernel;
            }
            if round > 0 && !has_kernel {
                break;
            }
        }
        Ok(None)
    }

    /// A giant, or an action that a smaller one determines.
    fn by_faithful_action(
        &mut self,
        piece: &Piece,
        orbits: &[Constituent],
        loosely: bool,
        sampler: &mut ProductReplacement,
    ) -> Result<Option<Found>> {
        let control = self.control;
        if let [orbit] = orbits
            && orbit.suborbits.is_doubly_transitive()
            && has_jordan_cycle(sampler, self.rng, control)?
        {
            let giant = Giant::of(piece.clone(), "jordan", control)?;
            return Ok(Some(Found::Solved(giant)));
        }
        let mut families = anchored_sets(orbits, sampler, FEW_ANCHORS, self.rng, control)?;
        if families.is_empty() {
            for orbit in orbits {
                families.extend(own_sets(orbit, loosely, self.rng, control)?);
            }
        }
        SetAction::reduce(families, piece, control)
    }
}
