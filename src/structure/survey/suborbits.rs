//! Orbits of a point stabiliser, and the block systems that they point to.
//!
//! All of it is about a sampler's group. The suborbits may be too fine and a block system may be
//! overlooked, so callers check on the generators whatever they take from here.

use crate::blocks::atkinson;
use crate::number::is_prime;
use crate::orbit::{Partition, Tree, UnionFind};
use crate::perm::{Element, ProductReplacement, Rng};
use crate::{Control, Result};

/// Stabiliser elements in a row that must join no two classes.
const PATIENCE: usize = 3;
/// Suborbits tried as seeds of a minimal block.
const BLOCK_SEEDS: usize = 16;

pub(crate) struct Suborbits {
    pub(crate) tree: Tree,
    /// The orbits of some elements that fix the tree's root.
    pub(crate) classes: Partition,
}

impl Suborbits {
    pub(crate) fn new(
        sampler: &mut ProductReplacement,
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
        let classes = Partition::from_sets(&mut sets, degree);
        Ok(Self { tree, classes })
    }

    /// A yes is certain.
    pub(crate) fn is_doubly_transitive(&self) -> bool {
        self.tree.len() == self.classes.degree() && self.classes.count() == 2
    }

    /// A point of each suborbit but the root's, the smallest suborbits first.
    pub(crate) fn leaders_by_size(&self) -> Vec<u32> {
        let mut leaders: Vec<u32> = self.classes.leaders().collect();
        leaders.retain(|&leader| leader != self.tree.root());
        leaders.sort_by_key(|&leader| self.classes.cell_holding(leader).len());
        leaders
    }

    /// The finest system in which `other` shares the root's block, by Atkinson's algorithm;
    /// `None` if its blocks have over `limit` points.
    pub(crate) fn blocks_through(
        &self,
        other: u32,
        limit: usize,
        sampler: &ProductReplacement,
        control: &Control,
    ) -> Result<Option<Partition>> {
        control.reserve(4 * Element::bytes(sampler.degree()))?;
        let mut sets = UnionFind::new(sampler.degree());
        let joined = Vec::from_iter(sets.union(self.tree.root(), other));
        let small =
            atkinson::close_under_tables(sampler.slots(), &mut sets, joined, limit, control)?;
        Ok(small.then(|| Partition::from_sets(&mut sets, sampler.degree())))
    }

    /// The finest proper system found.
    pub(super) fn finest_blocks(
        &self,
        sampler: &ProductReplacement,
        control: &Control,
    ) -> Result<Option<Partition>> {
        let mut size = sampler.degree();
        let mut finest: Option<Partition> = None;
        let mut seeds = self.leaders_by_size().into_iter();
        for _ in 0..BLOCK_SEEDS {
            if is_prime(size) || self.is_doubly_transitive() {
                break;
            }
            let root = self.tree.root() as usize;
            let inside =
                |&seed: &u32| (finest.as_ref()).is_none_or(|f| f.number(seed) == f.numbers()[root]);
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
