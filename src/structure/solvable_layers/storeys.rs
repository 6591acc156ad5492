//! Cuts each orbit into storeys with solvable local groups, and those into layers.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::arithmetic::{Arithmetic, Strips};
use super::forest::{Forest, Grove};
use super::series::Series;
use crate::Result;
use crate::number::{LANES, Planes};
use crate::orbit::Partition;
use crate::perm::{Element, Traced};
use crate::structure::Piece;
use crate::structure::solver::Solver;
use crate::structure::survey::{Frame, Towers};

/// So few levels of a forest cost little, however much of them is padding.
const FREE_LEVELS: usize = 2;

/// One height of one orbit: blocks of cells, on each of which acts one solvable local group.
pub(super) struct Storey {
    pub(super) series: Series,
    /// The cells of a block.
    size: u32,
    /// For each block, a point of each cell in the local group's base.
    probes: Vec<u32>,
    /// By a point's rank in its orbit, the place of its cell in its block.
    places: Vec<u32>,
}

impl Storey {
    pub(super) fn blocks(&self) -> usize {
        self.probes.len() / self.series.elements.base.len()
    }

    /// Whether the local group has this prime order.
    pub(super) fn only_turns(&self, prime: u32) -> bool {
        self.size == prime && matches!(&self.series.sections[..], [only] if only.prime == prime)
    }

    /// For each block, the number of what a member does there in the local group.
    pub(super) fn local_numbers(
        &self,
        member: &Element,
        rank: &[u32],
    ) -> impl Iterator<Item = u32> {
        let (listed, table) = (&self.series.elements, member.table());
        self.probes.chunks(listed.base.len()).map(move |probes| {
            let ranks = probes.iter().map(|&p| rank[table[p as usize] as usize]);
            let places = ranks.map(|r| self.places.get(r as usize).copied().unwrap_or(0));
            listed.number(places).unwrap_or(0)
        })
    }

    /// By a point's rank, the turns that lead to its cell, in a storey that only turns.
    fn digits(&self) -> Vec<u32> {
        let turns = (0..self.size).map(|place| self.series.elements.number([place].into_iter()));
        let turns: Vec<u32> = turns.map(|n| n.expect("it is transitive")).collect();
        self.places.iter().map(|&at| turns[at as usize]).collect()
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.series.memory_bytes() + 2 * size_of_val(&*self.places)
    }
}

/// Each orbit's storeys with a solvable local group, from the bottom up to the first without.
pub(crate) struct Storeys<'a> {
    pub(super) towers: &'a Towers<'a>,
    pub(super) of_orbit: Vec<Vec<Arc<Storey>>>,
}

impl<'a> Storeys<'a> {
    pub(crate) fn new(piece: &Piece, towers: &'a Towers, solver: &mut Solver) -> Result<Self> {
        let orbits = towers.orbits.pieces(&piece.generators, solver.control)?;
        let mut of_orbit = Vec::new();
        for (at, orbit) in orbits.into_iter().enumerate() {
            let mut storeys = Vec::new();
            let points = &towers.constituents[at].points;
            for pair in towers.systems[at].windows(2) {
                match storey(&orbit, points, &pair[0], &pair[1], solver)? {
                    Some(storey) => storeys.push(Arc::new(storey)),
                    None => break,
                }
            }
            of_orbit.push(storeys);
        }
        Ok(Self { towers, of_orbit })
    }

    pub(crate) fn reach_the_top(&self) -> bool {
        let mut orbits = self.of_orbit.iter().zip(&self.towers.systems);
        orbits.all(|(storeys, systems)| storeys.len() + 1 == systems.len())
    }

    /// If this is a p-group that portraits suit, the number of its finest blocks.
    pub(crate) fn portrait_width(&self) -> Option<usize> {
        let prime = self.lowest_prime();
        let turns = self.of_orbit.iter().flatten().all(|s| s.only_turns(prime));
        let suits = turns && prime <= Planes::LARGEST_PRIME && self.reach_the_top();
        suits.then(|| self.towers.orbits.rank.len() / prime as usize)
    }

    /// The prime of the lowest storey on the largest orbit.
    pub(super) fn lowest_prime(&self) -> u32 {
        let lowest = self.of_orbit.iter().filter_map(|storeys| storeys.first());
        let sections = lowest
            .max_by_key(|s| s.places.len())
            .map(|s| &s.series.sections);
        sections.and_then(|s| s.last()).map_or(2, |last| last.prime)
    }

    /// For each orbit, how many of its lowest storeys go into the forest.
    fn forest_heights(&self, prime: u32) -> Vec<usize> {
        let turns = |s: &&Arc<Storey>| prime <= Planes::LARGEST_PRIME && s.only_turns(prime);
        let orbits = self.of_orbit.iter();
        let heights: Vec<usize> = orbits.map(|s| s.iter().take_while(turns).count()).collect();
        // The padding of the top level comes back on every other.
        let is_well_filled = |&height: &usize| {
            let reaching = self
                .of_orbit
                .iter()
                .zip(&heights)
                .filter(|(_, h)| **h >= height);
            let roots: usize = reaching.map(|(s, _)| s[height - 1].blocks()).sum();
            4 * roots >= 3 * roots.next_multiple_of(LANES)
        };
        let tallest = heights.iter().copied().max().unwrap_or(0);
        let most = (FREE_LEVELS..=tallest).rfind(is_well_filled);
        let most = most.unwrap_or(FREE_LEVELS);
        heights.iter().map(|&height| height.min(most)).collect()
    }

    /// Above the forest, sections of different orbits share a layer where depth and prime agree.
    pub(super) fn arithmetic(&self) -> Arithmetic {
        let prime = self.lowest_prime();
        let (mut upper, mut groves) = (BTreeMap::<_, Strips>::new(), Vec::new());
        for (orbit, height) in self.forest_heights(prime).into_iter().enumerate() {
            let (lower, higher) = self.of_orbit[orbit].split_at(height);
            for (depth, storey) in higher.iter().rev().enumerate() {
                for (step, &section) in storey.series.sections.iter().enumerate() {
                    let layer = upper.entry((depth, step, section.prime)).or_default();
                    layer.push((Arc::clone(storey), section));
                }
            }
            groves.push(Grove {
                points: &self.towers.constituents[orbit].points,
                roots: self.towers.systems[orbit][height].numbers(),
                digits: lower.iter().map(|storey| storey.digits()).collect(),
            });
        }
        let rank = self.towers.orbits.rank.clone();
        Arithmetic {
            upper: upper.into_values().collect(),
            forest: Forest::new(&groves, prime.min(Planes::LARGEST_PRIME), rank.len()),
            rank,
        }
    }
}

/// The storey between two systems on an orbit, of which the group is known to permute the finer.
fn storey(
    orbit: &Piece,
    points: &[u32],
    cells: &Partition,
    blocks: &Partition,
    solver: &mut Solver,
) -> Result<Option<Storey>> {
    let generators = orbit.generators.pairs();
    let on_cells: Traced = generators
        .map(|(g, r)| (cells.induced_perm(&g), r))
        .collect();
    let names = cells.leaders().map(|p| blocks.number(p));
    let of_cells = Partition::by_names(blocks.count(), names);
    let Some((frame, locals)) = Frame::new(&on_cells, &of_cells, solver.control)? else {
        return Ok(None);
    };
    let size = frame.rows[0].size;
    let Some(series) = Series::of(size as usize, &locals[0], solver)? else {
        return Ok(None);
    };
    let base = &series.elements.base;
    let probed = (frame.blocks(0)).flat_map(|block| base.iter().map(|&at| block[at as usize]));
    let probes = probed.map(|cell| points[cells.leader(cell) as usize]);
    let places = cells
        .numbers()
        .iter()
        .map(|&c| frame.slots[c as usize] % size);
    Ok(Some(Storey {
        probes: probes.collect(),
        places: places.collect(),
        size,
        series,
    }))
}
