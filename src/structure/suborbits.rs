//! Orbits of a point stabiliser, and the block systems that they point to.
//!
//! All of it is about a sampler's group. The suborbits may be too fine and a block system may be
//! overlooked, so callers check on the generators whatever they take from here.

use super::factors::Split;
use super::partition::Partition;
use super::sampler::Sampler;
use crate::number::is_prime;
use crate::orbit::{Tree, UnionFind};
use crate::perm::{Element, Rng};
use crate::{Control, Result};

/// Stabiliser elements in a row that must join no two classes.
const PATIENCE: usize = 3;
/// Suborbits tried as seeds of a minimal block.
const BLOCK_SEEDS: usize = 16;

pub(super) struct Suborbits {
    pub(super) tree: Tree,
    /// The orbits of some elements that fix the tree's root.
    pub(super) classes: Partition,
}

impl Suborbits {
    pub(super) fn new(
        sampler: &mut Sampler,
        root: u32,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let degree = sampler.degree();
        let tree = Tree::shallow(root, sampler.slots(), control)?;
        let mut sets = UnionFind::new(degree);
        let (mut count, mut idle) = (degree, 0);
        while count > 2 && idle < PATIENCE {
            let element = sampler.next(rng, control)?;
            // The element alone is a short word in the labels, often just the one in the tree.
            let mut word = tree.transversal(tree.random_point(rng));
            word.push(element.letter());
            word.extend(tree.path_to_root(word.image(root)));
            let before = count;
            for (point, &image) in (0..).zip(word.evaluate(degree, control)?.table()) {
                count -= usize::from(sets.union(point, image).is_some());
            }
            idle = if count == before { idle + 1 } else { 0 };
        }
        let classes = Partition::of(&mut sets, degree);
        Ok(Self { tree, classes })
    }

    /// A yes is certain.
    pub(super) fn is_doubly_transitive(&self) -> bool {
        self.tree.len() == self.classes.class.len() && self.classes.count() == 2
    }

    /// A point of each suborbit but the root's, the smallest suborbits first.
    pub(super) fn leaders_by_size(&self) -> Vec<u32> {
        let sizes = self.classes.sizes();
        let mut leaders = self.classes.leaders.clone();
        leaders.retain(|&leader| leader != self.tree.root());
        leaders.sort_by_key(|&leader| sizes[self.classes.class[leader as usize] as usize]);
        leaders
    }

    /// The finest system in which `other` shares the root's block, by Atkinson's algorithm;
    /// `None` if its blocks have over `limit` points.
    pub(super) fn blocks_through(
        &self,
        other: u32,
        limit: usize,
        sampler: &Sampler,
        control: &Control,
    ) -> Result<Option<Partition>> {
        control.reserve(4 * Element::bytes(sampler.degree()))?;
        let tables: Vec<&[u32]> = sampler.slots().iter().map(Element::table).collect();
        let mut sets = UnionFind::new(sampler.degree());
        let mut joined = Vec::from_iter(sets.union(self.tree.root(), other));
        while let Some((a, b)) = joined.pop() {
            if sets.size_of_set(a) > limit {
                return Ok(None);
            }
            let images = tables.iter().map(|t| (t[a as usize], t[b as usize]));
            joined.extend(images.filter_map(|(a, b)| sets.union(a, b)));
        }
        Ok(Some(Partition::of(&mut sets, sampler.degree())))
    }

    /// The finest proper system found.
    fn finest_blocks(&self, sampler: &Sampler, control: &Control) -> Result<Option<Partition>> {
        let mut size = sampler.degree();
        let mut finest: Option<Partition> = None;
        let mut seeds = self.leaders_by_size().into_iter();
        for _ in 0..BLOCK_SEEDS {
            if is_prime(size) || self.is_doubly_transitive() {
                break;
            }
            let root = self.tree.root() as usize;
            let inside = |&seed: &u32| {
                (finest.as_ref()).is_none_or(|f| f.class[seed as usize] == f.class[root])
            };
            let Some(seed) = seeds.find(inside) else {
                break;
            };
            if let Some(blocks) = self.blocks_through(seed, size / 2, sampler, control)? {
                size = sampler.degree() / blocks.count();
                finest = Some(blocks);
            }
        }
        Ok(finest)
    }
}

/// One orbit of a group, with its points numbered from 0.
pub(super) struct Constituent {
    pub(super) points: Vec<u32>,
    pub(super) sampler: Sampler,
    pub(super) suborbits: Suborbits,
}

impl Constituent {
    /// One for each of `orbits`; `None` if the sampler's group has more orbits than those.
    pub(super) fn all(
        orbits: &Split,
        sampler: &Sampler,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Vec<Self>>> {
        control.reserve(2 * sampler.slots().len() * Element::bytes(sampler.degree()))?;
        let orbit_count = orbits.sizes.len();
        let mut constituents = Vec::with_capacity(orbit_count);
        for points in Partition::by_names(orbit_count, orbits.part.iter().copied()).members() {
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
            sampler = sampler.map(|element| blocks.induced(element));
            next = match is_prime(blocks.count()) {
                true => None,
                false => Suborbits::new(&mut sampler, 0, rng, control)?
                    .finest_blocks(&sampler, control)?,
            };
        }
        tower.push(Partition::by_names(1, vec![0; self.points.len()]));
        Ok(tower)
    }
}

/// The action on the invariant set `points`, which `rank` numbers.
pub(super) fn restricted(element: &Element, points: &[u32], rank: &[u32]) -> Element {
    let table = element.table();
    if points.len() == table.len() {
        return element.clone();
    }
    let image = |&point: &u32| rank[table[point as usize] as usize];
    Element::from_table(points.iter().map(image).collect())
}

/// Nested block systems on every orbit.
pub(super) struct Towers<'a> {
    pub(super) orbits: &'a Split,
    pub(super) constituents: &'a [Constituent],
    /// For each orbit, from the single points at height 0 to the whole orbit.
    pub(super) systems: Vec<Vec<Partition>>,
}

impl<'a> Towers<'a> {
    pub(super) fn new(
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
    pub(super) fn height(&self) -> usize {
        self.systems.iter().map(Vec::len).max().unwrap_or(1) - 1
    }

    /// The most blocks at `height` that make one block of the next system, on any orbit.
    pub(super) fn widest_step(&self, height: usize) -> usize {
        let steps = self
            .systems
            .iter()
            .filter_map(|t| t.get(height..height + 2));
        let widths = steps.map(|step| step[0].count() / step[1].count());
        widths.max().unwrap_or(1)
    }

    /// All points, with each orbit cut as at its `height`, or whole if that is past its top.
    pub(super) fn cut(&self, height: impl Fn(usize) -> usize) -> Partition {
        let places = self.orbits.part.iter().zip(&self.orbits.rank);
        let names = places.map(|(&orbit, &rank)| {
            let tower = &self.systems[orbit as usize];
            let system = &tower[height(orbit as usize).min(tower.len() - 1)];
            let leader = system.leaders[system.class[rank as usize] as usize];
            self.constituents[orbit as usize].points[leader as usize]
        });
        Partition::by_names(self.orbits.part.len(), names)
    }
}
