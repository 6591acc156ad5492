//! The quick way to blocks: a few random stabiliser elements feed the sieve, and Atkinson's closure
//! settles the candidates that it leaves. Randomness affects the time, never the truth.

use std::borrow::Cow;

use rand::Rng as _;

use super::atkinson::system_joining;
use super::sampler::Sampler;
use super::sieve::Sieve;
use crate::Result;
use crate::chain::Chain;
use crate::orbit::{Partition, Tree, UnionFind};
use crate::perm::{Element, Word};

const RANDOM_LABELS: usize = 3;
const FIRST_STABILISER_ELEMENTS: usize = 2;
/// Suborbits shorter than this on average make the sieve dearer than one more element.
const SHORT_SUBORBIT: usize = 32;
/// Short suborbits are taken as they are once this many elements in a row join few of them.
const IDLE_ELEMENTS: usize = 4;
const TRIAL_POINTS: usize = 32;

/// A chain of the group whose first orbit is the whole domain.
#[derive(Clone, Copy)]
pub(crate) struct KnownChain<'a> {
    pub(crate) chain: &'a Chain,
    pub(crate) proven: bool,
}

impl KnownChain<'_> {
    /// Whether the stabiliser is so small that all its orbits are short.
    pub(super) fn has_short_suborbits(self) -> bool {
        self.chain.order() < (SHORT_SUBORBIT * self.chain.degree()).into()
    }
}

/// What one step of the search found.
pub(super) enum Step {
    /// Every minimal block through the root has been given, or was confined away.
    Finished,
    /// A candidate's block turned out to be everything.
    Miss,
    /// A proper block through the root, and whether it is known to be minimal.
    Block { points: Vec<u32>, minimal: bool },
}

pub(super) struct Search<'a> {
    sampler: Sampler<'a>,
    tree: Cow<'a, Tree>,
    stabiliser: Stabiliser,
    sieve: Sieve,
    /// The system of the last block, if a closure has computed it.
    system: Option<Partition>,
    /// The last candidate was no block, so the subgroup is too small.
    lacking: bool,
}

impl<'a> Search<'a> {
    pub(super) fn new(mut sampler: Sampler<'a>, known: Option<KnownChain<'a>>) -> Result<Self> {
        let (action, control) = (sampler.action, sampler.control);
        control.reserve(2 * Partition::bytes(action.degree()))?;
        let mut stabiliser = Stabiliser::trivial(action.degree());
        let tree = if let Some(KnownChain { chain, proven }) = known {
            let below = chain.levels().get(1);
            for element in below.map_or(&[][..], |level| level.generators()) {
                control.check()?;
                stabiliser.add(element);
            }
            stabiliser.whole = proven;
            Cow::Borrowed(chain.levels()[0].tree())
        } else {
            let labels = (0..RANDOM_LABELS).map(|_| sampler.draw());
            let labels = labels.collect::<Result<_>>()?;
            let tree = Tree::shallow_from(0, labels, action.core(), control)?;
            stabiliser.grow(FIRST_STABILISER_ELEMENTS, &mut sampler, &tree)?;
            Cow::Owned(tree)
        };
        Ok(Self {
            sieve: Sieve::new(action, tree.root(), stabiliser.suborbits()),
            sampler,
            tree,
            stabiliser,
            system: None,
            lacking: false,
        })
    }

    pub(super) fn tree(&self) -> &Tree {
        &self.tree
    }

    pub(super) fn has_short_suborbits(&self) -> bool {
        self.stabiliser.has_short_orbits()
    }

    /// Looks only inside the root's block of `system` from now on.
    pub(super) fn confine(&mut self, system: &Partition) {
        self.sieve.confine(system);
    }

    /// The system of the block that the last step gave.
    pub(super) fn system_of(&mut self, block: &[u32]) -> Result<Partition> {
        let system = match self.system.take() {
            None => system_joining(self.sampler.action, block, self.sampler.control)?,
            computed => computed,
        };
        Ok(system.expect("the block is proper"))
    }

    /// Every step spends a point, so the search ends whatever the random elements are.
    pub(super) fn step(&mut self) -> Result<Step> {
        let (action, control, tree) = (self.sampler.action, self.sampler.control, &*self.tree);
        if std::mem::take(&mut self.lacking) {
            self.sampler.stir()?;
            self.stabiliser.grow(1, &mut self.sampler, tree)?;
            if self.stabiliser.rank < self.sieve.rank() {
                self.sieve.coarsen(action, self.stabiliser.suborbits());
            }
        }
        let Some(candidate) = self.sieve.next(|point| tree.to_root(point), control)? else {
            return Ok(Step::Finished);
        };
        if self.stabiliser.whole {
            let (points, minimal) = (candidate.points, true);
            return Ok(Step::Block { points, minimal });
        }
        self.system = system_joining(action, &[tree.root(), candidate.head], control)?;
        let block = (self.system.as_ref()).map(|system| system.cell_holding(tree.root()));
        let minimal = block.is_some_and(|block| block.len() == candidate.points.len());
        self.lacking = !minimal;
        Ok(block.map_or(Step::Miss, |block| Step::Block {
            points: block.to_vec(),
            minimal,
        }))
    }
}

/// A subgroup of the root's stabiliser, of which only the orbits are kept.
struct Stabiliser {
    degree: usize,
    orbits: UnionFind,
    rank: usize,
    /// It is proven to be the whole stabiliser.
    whole: bool,
}

impl Stabiliser {
    fn trivial(degree: usize) -> Self {
        Self {
            degree,
            orbits: UnionFind::new(degree),
            rank: degree,
            whole: false,
        }
    }

    fn add(&mut self, element: &Element) {
        for (point, &image) in (0..).zip(element.table()) {
            self.rank -= usize::from(self.orbits.union(point, image).is_some());
        }
    }

    fn suborbits(&mut self) -> Partition {
        Partition::from_sets(&mut self.orbits, self.degree)
    }

    fn has_short_orbits(&self) -> bool {
        self.rank * SHORT_SUBORBIT > self.degree
    }

    /// Adds `least` random elements, and more while the orbits are short and still merge well.
    fn grow(&mut self, least: usize, sampler: &mut Sampler, tree: &Tree) -> Result<()> {
        let (mut drawn, mut idle) = (0, 0);
        while drawn < least || (idle < IDLE_ELEMENTS && self.has_short_orbits()) {
            let element = sampler.draw()?;
            let mut word = Word::from(&element);
            word.extend(tree.path_to_root(element.image(tree.root())));
            let merging = (0..TRIAL_POINTS).filter(|_| {
                let point = sampler.rng.random_range(0..self.degree as u32);
                self.orbits.find(point) != self.orbits.find(word.image(point))
            });
            let merges_well = merging.count() >= TRIAL_POINTS / 4;
            if merges_well || drawn < least {
                self.add(&word.evaluate(self.degree, sampler.control)?);
            }
            idle = if merges_well { 0 } else { idle + 1 };
            drawn += 1;
        }
        Ok(())
    }
}
