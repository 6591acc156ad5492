//! Each orbit of a group by itself, and nested block systems on it. Like the suborbits that
//! suggest them, they are guesses.

use super::{Split, Suborbits};
use crate::number::is_prime;
use crate::orbit::Partition;
use crate::perm::{Element, ProductReplacement, Rng};
use crate::{Control, Result};

/// One orbit of a group, with its points numbered from 0.
pub(crate) struct Constituent {
    pub(crate) points: Vec<u32>,
    pub(crate) sampler: ProductReplacement,
    pub(crate) suborbits: Suborbits,
}

impl Constituent {
    /// One for each of `orbits`; `None` if the sampler's group has more orbits than those.
    pub(crate) fn all(
        orbits: &Split,
        sampler: &ProductReplacement,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Vec<Self>>> {
        control.reserve(2 * sampler.slots().len() * Element::bytes(sampler.degree()))?;
        let mut constituents = Vec::with_capacity(orbits.parts.count());
        for points in orbits.parts.cells().map(<[u32]>::to_vec) {
            let mut sampler = sampler.map(|element| restricted(element, &points, &orbits.rank));
            let suborbits = Suborbits::new(&mut sampler, 0, rng, control)?;
            if suborbits.tree.len() < points.len() {
                return Ok(None);
            }
            constituents.push(Self {
                points,
                sampler,
                suborbits,
            });
        }
        Ok(Some(constituents))
    }

    /// Nested block systems, from the single points to the whole orbit.
    fn tower(&self, rng: &mut Rng, control: &Control) -> Result<Vec<Partition>> {
        let mut tower = vec![Partition::discrete(self.points.len())];
        let mut sampler = self.sampler.clone();
        let mut next = self.suborbits.finest_blocks(&sampler, control)?;
        while let Some(blocks) = next {
            tower.push(tower[tower.len() - 1].coarsened(&blocks));
            sampler = sampler.map(|element| blocks.induced_element(element));
            next = match is_prime(blocks.count()) {
                true => None,
                false => Suborbits::new(&mut sampler, 0, rng, control)?
                    .finest_blocks(&sampler, control)?,
            };
        }
        tower.push(Partition::one_cell(self.points.len()));
        Ok(tower)
    }
}

/// The action on the invariant set `points`, which `rank` numbers.
pub(crate) fn restricted(element: &Element, points: &[u32], rank: &[u32]) -> Element {
    let table = element.table();
    if points.len() == table.len() {
        return element.clone();
    }
    let image = |&point: &u32| rank[table[point as usize] as usize];
    element.mapped_to(points.iter().map(image).collect())
}

/// Nested block systems on every orbit.
pub(crate) struct Towers<'a> {
    pub(crate) orbits: &'a Split,
    pub(crate) constituents: &'a [Constituent],
    /// For each orbit, from the single points at height 0 to the whole orbit.
    pub(crate) systems: Vec<Vec<Partition>>,
}

impl<'a> Towers<'a> {
    pub(crate) fn new(
        orbits: &'a Split,
        constituents: &'a [Constituent],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let towers = constituents.iter().map(|orbit| orbit.tower(rng, control));
        Ok(Self {
            orbits,
            constituents,
            systems: towers.collect::<Result<_>>()?,
        })
    }

    /// The height at which every orbit is one block.
    pub(crate) fn height(&self) -> usize {
        self.systems.iter().map(Vec::len).max().unwrap_or(1) - 1
    }

    /// Whether one prime is the size of every step, as it is for a p-group.
    pub(crate) fn has_equal_steps(&self) -> bool {
        let mut steps = self.systems.iter().flat_map(|tower| tower.windows(2));
        let first = self.widest_step(0);
        is_prime(first) && steps.all(|two| two[0].count() == first * two[1].count())
    }

    /// The most blocks at `height` that make one block of the next system, on any orbit.
    pub(crate) fn widest_step(&self, height: usize) -> usize {
        let steps = self
            .systems
            .iter()
            .filter_map(|t| t.get(height..height + 2));
        let widths = steps.map(|step| step[0].count() / step[1].count());
        widths.max().unwrap_or(1)
    }

    /// The points of one block of each of an orbit's systems from height 2 up.
    pub(crate) fn first_blocks(&self, orbit: usize) -> Vec<Vec<u32>> {
        let points = &self.constituents[orbit].points;
        let cells = self.systems[orbit]
            .iter()
            .skip(2)
            .map(|system| system.cell(0));
        cells
            .map(|cell| cell.iter().map(|&at| points[at as usize]).collect())
            .collect()
    }

    /// All points, with each orbit cut as at its `height`, or whole if that is past its top.
    pub(crate) fn cut(&self, height: impl Fn(usize) -> usize) -> Partition {
        let places = self.orbits.parts.numbers().iter().zip(&self.orbits.rank);
        let names = places.map(|(&orbit, &rank)| {
            let tower = &self.systems[orbit as usize];
            let system = &tower[height(orbit as usize).min(tower.len() - 1)];
            let leader = system.cell_holding(rank)[0];
            self.constituents[orbit as usize].points[leader as usize]
        });
        Partition::by_names(self.orbits.parts.degree(), names)
    }
}
