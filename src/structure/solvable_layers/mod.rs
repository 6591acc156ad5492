//! Solvable groups, and groups with a solvable kernel on some block system.
//!
//! Nested block systems put the group inside an iterated wreath product. Where the local groups
//! are solvable their series cut the kernel into `layers`; above that stands a `top` chain.

mod layers;
mod series;
mod top;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use num_bigint::BigUint;

use super::solver::Solver;
use super::survey::{Frame, Towers};
use super::{Footprint, Node, Piece, Section, Sections, Structure};
use crate::chain::sparse::Draft;
use crate::orbit::Partition;
use crate::perm::{Element, ProductReplacement, Recipe, Rng, Traced};
use crate::{Control, Perm, Result, number};
use layers::{Layer, Layers, Storey};
use series::Series;
use top::Top;

/// Random elements in a row that must add nothing before the proof starts.
const PATIENCE: usize = 6;
/// In the units of `Top::cost`: a top that is worth completing over any kernel.
pub(super) const SLIGHT_TOP_WORK: f64 = 1e8;
/// Random elements that show how long the kernel under a larger top is.
const KERNEL_SAMPLES: usize = 12;
/// A top with more blocks, over layers that hold little, is left to the general chain at once.
const MOST_TOP_BLOCKS: usize = 1 << 15;

/// Each orbit's storeys with a solvable local group, from the bottom up to the first without.
pub(super) struct Storeys<'a> {
    towers: &'a Towers<'a>,
    of_orbit: Vec<Vec<Arc<Storey>>>,
}

impl<'a> Storeys<'a> {
    pub(super) fn new(piece: &Piece, towers: &'a Towers, solver: &mut Solver) -> Result<Self> {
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

    pub(super) fn reach_the_top(&self) -> bool {
        let mut orbits = self.of_orbit.iter().zip(&self.towers.systems);
        orbits.all(|(storeys, systems)| storeys.len() + 1 == systems.len())
    }

    /// Sections of different orbits share a layer where their depth and prime agree.
    fn layers(&self) -> Vec<Layer> {
        let mut strips: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for storeys in &self.of_orbit {
            for (depth, storey) in storeys.iter().rev().enumerate() {
                for (step, &section) in storey.series.sections.iter().enumerate() {
                    let layer = strips.entry((depth, step, section.prime)).or_default();
                    layer.push((Arc::clone(storey), section));
                }
            }
        }
        strips.into_values().map(Layer::new).collect()
    }

    /// `None` if there are no layers, or the top takes over `most_work` or more than a chain would.
    pub(super) fn solve(
        &self,
        piece: &Piece,
        most_work: f64,
        sampler: &mut ProductReplacement,
        solver: &mut Solver,
    ) -> Result<Option<Structure>> {
        let control = solver.control;
        let blocks = self.towers.cut(|orbit| self.of_orbit[orbit].len());
        let too_tall = blocks.count() > MOST_TOP_BLOCKS && !self.reach_the_top();
        if blocks.count() == piece.degree || too_tall {
            return Ok(None);
        }
        let is_inner = |generator: &Perm| blocks.induced_perm(generator).is_identity();
        let inner = piece.generators.filtered(is_inner);
        let upper = piece.generators.filtered(|generator| !is_inner(generator));
        let upper = upper.elements(piece.degree, control)?;
        let mut top = Top::guess(blocks, &upper, solver.rng, control)?;
        if top.cost() > most_work {
            return Ok(None);
        }
        let mut kernel = Layers::new(self.layers(), self.towers.orbits.rank.clone(), &upper);
        for (generator, recipe) in inner.pairs() {
            let element = Element::from_perm(&generator, piece.degree).made_by(recipe);
            kernel.add_generator(element, control)?;
        }
        if top.cost() > SLIGHT_TOP_WORK {
            for _ in 0..KERNEL_SAMPLES {
                if let Some(residue) = top.residue(&sampler.next(solver.rng, control)?, control)? {
                    kernel.absorb(residue, 0, control)?;
                }
            }
            // A chain has better proofs for the top, and pays about this for the kernel.
            if top.cost() > (kernel.length() as f64).powi(3) * piece.degree as f64 {
                return Ok(None);
            }
        }
        top.complete(&mut kernel, control)?;
        // Random elements fill the layers from few seeds, and the fewer seeds the fewer relations.
        let mut idle = 0;
        while upper.is_empty() && idle < PATIENCE {
            let grew = kernel.absorb(sampler.next(solver.rng, control)?, 0, control)?;
            idle = if grew { 0 } else { idle + 1 };
        }
        kernel.close(control)?;
        let layers = kernel.layers.iter();
        let orders = layers.map(|layer| BigUint::from(layer.prime).pow(layer.basis.len() as u32));
        let order = number::product(orders.chain([top.chain.order()]).collect(), control)?;
        let layered = Layered {
            degree: piece.degree,
            top,
            kernel,
        };
        Ok(Some(Structure::new(piece.degree, order, layered)))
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
        series,
    }))
}

struct Layered {
    degree: usize,
    top: Top,
    kernel: Layers,
}

impl Footprint for Layered {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        methods.insert("solvable-layers".into());
        if !self.top.chain.levels().is_empty() {
            methods.insert("schreier-generators".into());
        }
    }

    fn memory_bytes(&self) -> usize {
        self.top.memory_bytes() + self.kernel.memory_bytes()
    }

    fn list_sections(&self, times: usize, sections: &mut Sections) {
        if !self.top.chain.levels().is_empty() {
            let (generators, order) = (self.top.on_blocks(), self.top.chain.order());
            sections.push((Section::Generated(generators, order), times));
        }
        let layers = self.kernel.layers.iter().filter(|l| !l.basis.is_empty());
        sections.extend(layers.map(|l| (Section::Cyclic(l.prime as usize), times * l.basis.len())));
    }
}

impl Node for Layered {
    fn contains(&self, perm: &Perm, control: &Control) -> Result<bool> {
        if perm.degree() > self.degree {
            return Ok(false);
        }
        match (self.top).residue(&Element::from_perm(perm, self.degree), control)? {
            Some(residue) => Ok(self.kernel.residue(residue, control)?.is_identity()),
            None => Ok(false),
        }
    }

    fn random(&self, rng: &mut Rng, control: &Control) -> Result<Perm> {
        let above = self.top.random(rng, control)?;
        Ok(self.kernel.times_random(above, rng, control)?.to_perm())
    }

    /// With a blank recipe for what is sifted, a residue's recipe is that of the divisors alone.
    fn spell(&self, members: &[Perm], _: &mut Rng, control: &Control) -> Result<Vec<Recipe>> {
        let spelt = members.iter().map(|member| {
            let blank = Element::from_perm(member, self.degree).made_by(Recipe::identity());
            let inner = self.top.residue(&blank, control)?.expect("it is a member");
            let end = (self.kernel).residue(inner.made_by(Recipe::identity()), control)?;
            Ok(Recipe::product([
                end.recipe().inverse(),
                inner.recipe().inverse(),
            ]))
        });
        spelt.collect()
    }

    /// From the last layer up, each basis element normalises those before it, with prime index.
    fn propose(&self, draft: &mut Draft, _: &mut Rng, control: &Control) -> Result<()> {
        for element in self.kernel.layers.iter().rev().flat_map(|l| &l.basis) {
            draft.absorb(&element.to_perm(), control)?;
        }
        Ok(())
    }
}
