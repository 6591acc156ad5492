//! One round of the search for a normal subgroup that fixes the blocks of some system.

use crate::Result;
use crate::number::least_prime_factor;
use crate::orbit::Partition;
use crate::perm::{ProductReplacement, Traced};
use crate::structure::block_kernel::{Isolated, Known, Quotient, Translations, isolate, overlaps};
use crate::structure::common_matrix::by_common_matrix;
use crate::structure::dependent_orbits::anchored_sets;
use crate::structure::set_action::SetAction;
use crate::structure::set_sums::by_set_sums;
use crate::structure::solvable_layers::Storeys;
use crate::structure::solver::Solver;
use crate::structure::survey::Towers;
use crate::structure::{Found, Piece};

/// Orbits tried as anchors before the search for local elements.
pub(super) const FEW_ANCHORS: usize = 6;
/// Orbits tried as anchors once no local element has turned up.
const MANY_ANCHORS: usize = 256;
/// Heights of the block towers at which local elements are sought, beside the top.
const LOW_HEIGHTS: usize = 3;
/// Blocks that must make one block of the next system for a giant to be suspected there.
const WIDE_STEP: usize = 9;
/// Up to this degree the layers of a solvable group cost no more than another round.
const ONE_ROUND_SOLVABLE: usize = 1 << 12;
/// For a p-group, by the number of its finest blocks: up to the first, a search for local elements
/// would add much to the time of its layers; up to the second, only a far smaller image saves any.
const QUICK_PORTRAITS: usize = 3200;
const FAIR_PORTRAITS: usize = 1 << 13;
/// The most nanoseconds to spend on spanning a kernel of translations.
const SPAN_WORK: f64 = 1e11;
/// For a p-group, the most for the cube of its finest blocks: a small share of what its layers take.
const PORTRAIT_WORK: f64 = 4e-4;
/// Orbits on which a kernel of translations is sought, and the fewest blocks worth it.
const TRANSLATED_ORBITS: usize = 8;
const TRANSLATED_BLOCKS: usize = 8;

pub(super) struct KernelSearch<'a> {
    piece: &'a Piece,
    towers: &'a Towers<'a>,
    sampler: ProductReplacement,
    /// How many elements of a kernel stand for it, by their normal closure.
    seeds: usize,
    /// Whether some element fixed all blocks of a system.
    pub(super) has_kernel: bool,
    /// For each system, members that move a few blocks which could not be told apart.
    linked: Vec<Traced>,
    /// For a p-group whose layers take a fair time, the number of its finest blocks.
    portraits: Option<usize>,
}

impl<'a> KernelSearch<'a> {
    pub(super) fn new(
        piece: &'a Piece,
        towers: &'a Towers,
        sampler: ProductReplacement,
        seeds: usize,
    ) -> Self {
        Self {
            piece,
            towers,
            sampler,
            seeds,
            has_kernel: false,
            linked: Vec::new(),
            portraits: None,
        }
    }

    /// With `layers_first`, a solvable group goes straight to its layers. Otherwise they are the
    /// last resort. `top_work` is the most to spend on a chain above them; 0 if rounds follow.
    pub(super) fn run(
        &mut self,
        layers_first: bool,
        top_work: f64,
        solver: &mut Solver,
    ) -> Result<Option<Found>> {
        let (piece, towers) = (self.piece, self.towers);
        let mut storeys = None;
        if layers_first || towers.has_equal_steps() {
            let storeys = storeys.insert(Storeys::new(piece, towers, solver)?);
            if layers_first && storeys.reach_the_top() {
                return self.by_layers(storeys, top_work, solver);
            }
            self.portraits = storeys.portrait_width().filter(|&w| w <= FAIR_PORTRAITS);
            if self.portraits.is_some_and(|width| width <= QUICK_PORTRAITS) {
                return match self.by_translations(&[towers.cut(|_| 2)], None, solver)? {
                    None => self.by_layers(storeys, top_work, solver),
                    found => Ok(found),
                };
            }
        }
        if let Some(found) = self.by_local_elements(solver)? {
            return Ok(Some(found));
        }
        if let Some(found) = self.by_many_anchors(solver)? {
            return Ok(Some(found));
        }
        let storeys = match storeys {
            Some(storeys) => storeys,
            None => Storeys::new(piece, towers, solver)?,
        };
        if !storeys.reach_the_top() {
            if let Some(found) = self.by_matrices(solver)? {
                return Ok(Some(found));
            }
            self.linked
                .sort_by_cached_key(|seeds| seeds.first().map(|s| s.moved().count()));
            for seeds in &self.linked {
                if let Some(found) = self.by_members(seeds, solver)? {
                    return Ok(Some(found));
                }
            }
        }
        let is_quick = piece.degree <= ONE_ROUND_SOLVABLE || self.portraits.is_some();
        match top_work > 0.0 || (storeys.reach_the_top() && is_quick) {
            true => self.by_layers(&storeys, top_work, solver),
            false => Ok(None),
        }
    }

    fn by_layers(
        &mut self,
        storeys: &Storeys,
        top_work: f64,
        solver: &mut Solver,
    ) -> Result<Option<Found>> {
        let solved = storeys.solve(self.piece, top_work, &mut self.sampler, solver)?;
        Ok(solved.map(Found::Solved))
    }

    /// A normal subgroup that is a product over blocks, or nearly so.
    fn by_local_elements(&mut self, solver: &mut Solver) -> Result<Option<Found>> {
        let (towers, control) = (self.towers, solver.control);
        let top = towers.height();
        let is_wide = |height: &usize| towers.widest_step(*height) >= WIDE_STEP;
        let under_giant = (1..top).find(is_wide);
        let is_chosen = |&h: &usize| h <= LOW_HEIGHTS || h == top || Some(h) == under_giant;
        let heights: Vec<usize> = (1..=top).filter(is_chosen).collect();
        let systems: Vec<Partition> = heights.iter().map(|&h| towers.cut(|_| h)).collect();
        for (at, blocks) in systems.iter().enumerate().filter(|(_, b)| b.count() > 1) {
            let (sampler, coarser) = (&mut self.sampler, &systems[at + 1..]);
            let mut kernel = sampler.kernel(blocks, coarser, self.seeds, solver.rng, control)?;
            self.has_kernel |= kernel.is_some();
            if let Some(kernel) = &mut kernel
                && let Some(found) = self.by_isolation(kernel, blocks, solver)?
            {
                return Ok(Some(found));
            }
            if at == 0 {
                let kernel = kernel.clone().filter(|_| towers.systems.len() == 1);
                if let Some(found) = self.by_translations(&systems, kernel, solver)? {
                    return Ok(Some(found));
                }
            }
            if let Some(mut kernel) = kernel.filter(|_| Some(heights[at]) == under_giant) {
                let seeds = overlaps(&mut kernel, &mut self.sampler, blocks, solver.rng, control)?;
                if let Some(found) = self.by_members(&seeds, solver)? {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// Local elements whose closure is too small get a second try, without the bottom's prime.
    fn by_isolation(
        &mut self,
        kernel: &mut ProductReplacement,
        blocks: &Partition,
        solver: &mut Solver,
    ) -> Result<Option<Found>> {
        let (orbit, control) = (self.towers.orbits.parts.numbers(), solver.control);
        let mut seeds = Traced::default();
        for shunned in [None, Some(least_prime_factor(self.towers.widest_step(0)))] {
            let Isolated { local, linked } = isolate(
                kernel,
                &mut self.sampler,
                blocks,
                orbit,
                shunned,
                solver.rng,
                control,
            )?;
            self.linked.push(linked);
            if local.is_empty() {
                break;
            }
            seeds.extend(local.pairs());
            if let Some(found) = self.by_members(&seeds, solver)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The largest blocks first, since those that hold all translations leave the least.
    fn by_matrices(&mut self, solver: &mut Solver) -> Result<Option<Found>> {
        let towers = self.towers;
        for orbit in self.orbits_with_many_blocks() {
            let (systems, points) = (&towers.systems[orbit], &towers.constituents[orbit].points);
            let count = |height: usize| systems[height].count();
            let is_chosen = |&h: &usize| h <= LOW_HEIGHTS || count(h) >= WIDE_STEP * count(h + 1);
            let heights = (1..systems.len()).filter(|&h| count(h) >= TRANSLATED_BLOCKS);
            for height in heights.filter(is_chosen).rev() {
                let blocks = towers.cut(|other| if other == orbit { height } else { 0 });
                let found =
                    by_common_matrix(self.piece, points, &blocks, &mut self.sampler, solver);
                if let Some(found) = found? {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// Those on which translations are sought, by falling number of their finest blocks.
    fn orbits_with_many_blocks(&self) -> Vec<usize> {
        let blocks_in = |orbit: &usize| self.towers.systems[*orbit][1].count();
        let mut orbits: Vec<usize> = (0..self.towers.systems.len()).collect();
        orbits.retain(|orbit| blocks_in(orbit) >= TRANSLATED_BLOCKS);
        orbits.sort_by_key(blocks_in);
        orbits.into_iter().rev().take(TRANSLATED_ORBITS).collect()
    }

    fn by_many_anchors(&mut self, solver: &mut Solver) -> Result<Option<Found>> {
        let (orbits, control) = (self.towers.constituents, solver.control);
        if orbits.len() <= FEW_ANCHORS {
            return Ok(None);
        }
        let families = anchored_sets(orbits, &mut self.sampler, MANY_ANCHORS, solver.rng, control)?;
        SetAction::reduce(families, self.piece, control)
    }

    fn by_members(&self, seeds: &Traced, solver: &mut Solver) -> Result<Option<Found>> {
        if seeds.is_empty() {
            return Ok(None);
        }
        let is_slight =
            |found: &Found| matches!(found, Found::Reduced(d) if !d.halves_the_degree());
        let found = Quotient::by(seeds, &Known::Members, self.piece, solver)?;
        Ok(found.filter(|found| self.portraits.is_none() || !is_slight(found)))
    }

    /// `kernel`, if given, is that of the finest blocks of a transitive group.
    fn by_translations(
        &mut self,
        coarser: &[Partition],
        mut kernel: Option<ProductReplacement>,
        solver: &mut Solver,
    ) -> Result<Option<Found>> {
        let (piece, towers, control) = (self.piece, self.towers, solver.control);
        let most_work = (self.portraits).map_or(SPAN_WORK, |w| PORTRAIT_WORK * (w as f64).powi(3));
        for orbit in self.orbits_with_many_blocks() {
            let sampler = &mut self.sampler;
            let blocks = towers.cut(|other| usize::from(other == orbit));
            let point = towers.constituents[orbit].points[0];
            let Some(translations) = Translations::new(piece, &blocks, point, control)? else {
                continue;
            };
            if kernel.is_none() {
                kernel = sampler.kernel(&blocks, coarser, self.seeds, solver.rng, control)?;
            }
            let Some(mut kernel) = kernel.take() else {
                continue;
            };
            let found = match translations.module(piece, most_work, sampler, &mut kernel, solver)? {
                Some(module) if module.is_nearly_full() => {
                    Quotient::by_module(module, piece, solver)?
                }
                Some(module) => {
                    by_set_sums(module, &towers.first_blocks(orbit), piece, sampler, solver)?
                }
                None => None,
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }
}
