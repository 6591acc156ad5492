//! The order in which the methods are tried, and the recursion into what they leave.

use super::factors::{Factors, Split};
use super::giant::{Giant, has_jordan_cycle};
use super::isolate::isolate;
use super::partition::Partition;
use super::quotient::{Known, Quotient, SHORT_CYCLE, is_short_cycle};
use super::sampler::Sampler;
use super::set_action::SetAction;
use super::set_search::{anchored_sets, own_sets};
use super::solvable::Storeys;
use super::suborbits::{Constituent, Towers};
use super::translations::Translations;
use super::{Found, Piece, Preimage, Structure, worth_trying_first};
use crate::chain::Chain;
use crate::construct::random::{self, Goal};
use crate::perm::{Element, Rng};
use crate::proof::{self, ProvenChain};
use crate::{Control, Perm, Result};

/// Guards the stack. Each step shrinks the degree or the order, most by far.
const MOST_DEPTH: usize = 150;
/// Up to this degree the layers solve any solvable group quickly, so nothing is tried before them.
const QUICK_SOLVABLE: usize = 1024;
/// Orbits tried as anchors before the search for local elements, and after it.
const FEW_ANCHORS: usize = 6;
const MANY_ANCHORS: usize = 256;
/// Heights of the block towers at which local elements are sought, beside the top.
const LOW_HEIGHTS: usize = 3;
/// Elements of a kernel whose normal closure stands for it, in the first round and the last.
const KERNEL_SEEDS: [usize; 2] = [8, 32];
/// Orbits on which a kernel of translations is sought, and the fewest blocks worth it.
const TRANSLATED_ORBITS: usize = 8;
const TRANSLATED_BLOCKS: usize = 8;

pub(super) struct Solver<'a> {
    pub(super) rng: &'a mut Rng,
    pub(super) control: &'a Control,
    depth: usize,
}

impl<'a> Solver<'a> {
    pub(super) fn new(rng: &'a mut Rng, control: &'a Control) -> Self {
        Self {
            rng,
            control,
            depth: 0,
        }
    }

    /// Like `solve`, but `None` where that would only build the general chain.
    pub(super) fn recognise(&mut self, generators: &[Perm]) -> Result<Option<Structure>> {
        let split = Split::by_supports(generators, self.control)?;
        let pieces = split.pieces(generators, self.control)?;
        let factors = match &pieces[..] {
            [] => return Ok(None),
            [piece] => {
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

    pub(super) fn solve(&mut self, generators: &[Perm]) -> Result<Structure> {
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
            let found = self.examine(piece)?;
            self.finish(found)
        });
        solved.collect()
    }

    fn finish(&mut self, found: Found) -> Result<Structure> {
        match found {
            Found::Solved(structure) => Ok(structure),
            Found::Reduced(map, images) => Ok(Preimage::structure(map, self.solve(&images)?)),
        }
    }

    fn examine(&mut self, piece: Piece) -> Result<Found> {
        let by_chain = |chain: ProvenChain| Found::Solved(Structure::new(chain.order(), chain));
        if self.depth < MOST_DEPTH {
            if let Some(found) = self.by_small_generators(&piece)? {
                return Ok(found);
            }
            if !worth_trying_first(&piece.generators)
                && let Some(chain) = self.short_chain(piece.degree, &piece.generators)?
            {
                return Ok(by_chain(chain));
            }
            if let Some(found) = self.search(&piece)? {
                return Ok(found);
            }
        }
        let generators = Element::inputs(&piece.generators, piece.degree, self.control)?;
        ProvenChain::of(piece.degree, &generators, self.rng, self.control).map(by_chain)
    }

    /// The general chain, unless its base turns out long.
    pub(super) fn short_chain(
        &mut self,
        degree: usize,
        generators: &[Perm],
    ) -> Result<Option<ProvenChain>> {
        let (rng, control) = (&mut *self.rng, self.control);
        let generators = Element::inputs(generators, degree, control)?;
        let (goal, is_long) = (Goal::default(), Chain::has_long_base);
        let chain = random::build_unless(degree, &generators, goal, is_long, rng, control)?;
        (chain.map(|chain| proof::prove(chain, None, rng, control))).transpose()
    }

    /// Takes the generators of least support as local elements. Nothing is made dense.
    fn by_small_generators(&mut self, piece: &Piece) -> Result<Option<Found>> {
        let generators = piece.generators.iter();
        let mut seeds: Vec<Perm> = generators
            .clone()
            .filter(|g| is_short_cycle(g))
            .cloned()
            .collect();
        if seeds.is_empty() {
            let supports: Vec<usize> = generators.clone().map(|g| g.moved().count()).collect();
            let least = supports.iter().copied().min().unwrap_or(SHORT_CYCLE);
            if 2 * least > piece.degree {
                return Ok(None);
            }
            let smallest = generators.zip(supports).filter(|&(_, size)| size == least);
            seeds = smallest.map(|(generator, _)| generator.clone()).collect();
        }
        match Quotient::by(&seeds, Known::All, piece, self)? {
            None if seeds.len() > 1 => Quotient::by(&seeds[..1], Known::All, piece, self),
            found => Ok(found),
        }
    }

    /// The methods that need random elements. A second round, better mixed, makes up for bad luck.
    fn search(&mut self, piece: &Piece) -> Result<Option<Found>> {
        let control = self.control;
        control.report("structure", 0, 0);
        let orbits = Split::by_orbits(&piece.generators, control)?;
        for is_last in [false, true] {
            let mut sampler = Sampler::new(piece.degree, &piece.generators, self.rng, control)?;
            if is_last {
                sampler.mix(self.rng, control)?;
            }
            let Some(constituents) = Constituent::all(&orbits, &sampler, self.rng, control)? else {
                continue;
            };
            if let Some(found) = self.by_faithful_action(piece, &constituents, &mut sampler)? {
                return Ok(Some(found));
            }
            let towers = Towers::new(&orbits, &constituents, self.rng, control)?;
            if constituents.len() == 1 && towers.height() == 1 {
                continue;
            }
            if !is_last && piece.degree <= QUICK_SOLVABLE {
                let storeys = Storeys::new(piece, &towers, self)?;
                if storeys.reach_the_top() {
                    return Ok(storeys.solve(piece, &mut sampler, self)?.map(Found::Solved));
                }
            }
            if let Some(found) = self.by_kernel(
                piece,
                &towers,
                &mut sampler,
                KERNEL_SEEDS[usize::from(is_last)],
            )? {
                return Ok(Some(found));
            }
            if is_last {
                let storeys = Storeys::new(piece, &towers, self)?;
                return Ok(storeys.solve(piece, &mut sampler, self)?.map(Found::Solved));
            }
        }
        Ok(None)
    }

    /// A giant, or an action that a smaller one determines.
    fn by_faithful_action(
        &mut self,
        piece: &Piece,
        orbits: &[Constituent],
        sampler: &mut Sampler,
    ) -> Result<Option<Found>> {
        let control = self.control;
        if let [orbit] = orbits
            && orbit.suborbits.is_doubly_transitive()
            && has_jordan_cycle(sampler, self.rng, control)?
        {
            let giant = Giant::of(piece.degree, &piece.generators, "jordan", control)?;
            return Ok(Some(Found::Solved(giant)));
        }
        let mut families = anchored_sets(orbits, sampler, FEW_ANCHORS, self.rng, control)?;
        if families.is_empty() {
            for orbit in orbits {
                families.extend(own_sets(orbit, control)?);
            }
        }
        SetAction::reduce(families, piece, control)
    }

    /// A normal subgroup that is a product over blocks, or nearly so.
    fn by_kernel(
        &mut self,
        piece: &Piece,
        towers: &Towers,
        sampler: &mut Sampler,
        seeds: usize,
    ) -> Result<Option<Found>> {
        let control = self.control;
        let top = towers.height();
        let heights = (1..=top).filter(|&height| height <= LOW_HEIGHTS || height == top);
        let systems: Vec<Partition> = heights.map(|height| towers.cut(|_| height)).collect();
        let mut linked = Vec::new();
        for (at, blocks) in systems.iter().enumerate().filter(|(_, b)| b.count() > 1) {
            let mut kernel =
                sampler.kernel(blocks, &systems[at + 1..], seeds, self.rng, control)?;
            if let Some(kernel) = &mut kernel {
                let isolated = isolate(
                    kernel,
                    sampler,
                    blocks,
                    &towers.orbits.part,
                    self.rng,
                    control,
                )?;
                if let Some(found) = self.by_members(&isolated.local, piece)? {
                    return Ok(Some(found));
                }
                linked.push(isolated.linked);
            }
            if at == 0 {
                let kernel = kernel.take().filter(|_| towers.systems.len() == 1);
                if let Some(found) =
                    self.by_translations(piece, towers, &systems, sampler, seeds, kernel)?
                {
                    return Ok(Some(found));
                }
            }
        }
        let orbits = towers.constituents;
        if orbits.len() > FEW_ANCHORS {
            let families = anchored_sets(orbits, sampler, MANY_ANCHORS, self.rng, control)?;
            if let Some(found) = SetAction::reduce(families, piece, control)? {
                return Ok(Some(found));
            }
        }
        for seeds in linked {
            if let Some(found) = self.by_members(&seeds, piece)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn by_members(&mut self, seeds: &[Perm], piece: &Piece) -> Result<Option<Found>> {
        match seeds.is_empty() {
            true => Ok(None),
            false => Quotient::by(seeds, Known::All, piece, self),
        }
    }

    /// `kernel`, if given, is that of the finest blocks of a transitive group.
    fn by_translations(
        &mut self,
        piece: &Piece,
        towers: &Towers,
        coarser: &[Partition],
        sampler: &mut Sampler,
        seeds: usize,
        mut kernel: Option<Sampler>,
    ) -> Result<Option<Found>> {
        let blocks_in = |orbit: &usize| towers.systems[*orbit][1].count();
        let mut orbits: Vec<usize> = (0..towers.systems.len()).collect();
        orbits.retain(|orbit| blocks_in(orbit) >= TRANSLATED_BLOCKS);
        orbits.sort_by_key(blocks_in);
        for &orbit in orbits.iter().rev().take(TRANSLATED_ORBITS) {
            let blocks = towers.cut(|other| usize::from(other == orbit));
            let point = towers.constituents[orbit].points[0];
            let Some(translations) = Translations::new(piece, &blocks, point, self.control)? else {
                continue;
            };
            if kernel.is_none() {
                kernel = sampler.kernel(&blocks, coarser, seeds, self.rng, self.control)?;
            }
            if let Some(mut kernel) = kernel.take()
                && let Some(found) = translations.reduce(piece, sampler, &mut kernel, self)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
