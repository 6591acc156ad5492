//! The quick way to blocks: a few random stabiliser elements feed the sieve, and Atkinson's closure
//! settles the candidates that it leaves. Randomness affects the time, never the truth.

use std::borrow::Cow;

use super::action::least_prime_factor;
use super::atkinson::system_joining;
use super::sieve::Sieve;
use super::{Action, Partition};
use crate::chain::Chain;
use crate::orbit::{Tree, UnionFind};
use crate::perm::{Element, ProductReplacement, Rng, Word, seeded};
use crate::{Control, Result};

const RANDOM_LABELS: usize = 3;
const FIRST_STABILISER_ELEMENTS: usize = 2;
/// Suborbits shorter than this on average make the sieve dearer than a closure.
const SHORT_SUBORBIT: usize = 32;
const PROBE_DRAWS: usize = 8;
/// Each false candidate stirs the random elements for longer, up to this many steps.
const LONGEST_STIR: usize = 64;

/// A chain of the group whose first orbit is the whole domain.
#[derive(Clone, Copy)]
pub(crate) struct KnownChain<'a> {
    pub(crate) chain: &'a Chain,
    pub(crate) proven: bool,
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
    action: &'a Action,
    tree: Cow<'a, Tree>,
    stabiliser: Stabiliser,
    sieve: Sieve,
    /// The system of the last block, if a closure has computed it.
    system: Option<Partition>,
    probed: bool,
    /// The last candidate was no block, so the subgroup is too small.
    lacking: bool,
    control: &'a Control,
}

impl<'a> Search<'a> {
    /// The degree must be at least 2.
    pub(super) fn new(
        action: &'a Action,
        known: Option<KnownChain<'a>>,
        seed: u64,
        control: &'a Control,
    ) -> Result<Self> {
        control.reserve(2 * Partition::bytes(action.degree()))?;
        let mut stabiliser = Stabiliser::trivial(action.degree(), seed);
        let tree = if let Some(KnownChain { chain, proven }) = known {
            let below = chain.levels().get(1);
            for element in below.map_or(&[][..], |level| level.generators()) {
                control.check()?;
                stabiliser.add(element);
            }
            stabiliser.whole = proven;
            Cow::Borrowed(chain.levels()[0].tree())
        } else {
            let labels = (0..RANDOM_LABELS).map(|_| stabiliser.draw(action, control));
            let tree =
                Tree::shallow_from(0, labels.collect::<Result<_>>()?, action.core(), control)?;
            stabiliser.grow(FIRST_STABILISER_ELEMENTS, action, &tree, control)?;
            Cow::Owned(tree)
        };
        Ok(Self {
            action,
            sieve: Sieve::new(action, tree.root(), stabiliser.suborbits()),
            tree,
            stabiliser,
            system: None,
            probed: false,
            lacking: false,
            control,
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
        self.probed = true;
        self.sieve.confine(system);
    }

    /// The system of the block that the last step gave.
    pub(super) fn system_of(&mut self, block: &[u32]) -> Result<Partition> {
        let system = match self.system.take() {
            None => system_joining(self.action, block, self.control)?,
            computed => computed,
        };
        Ok(system.expect("the block is proper"))
    }

    /// Every step spends a point, so the search ends whatever the random elements are.
    pub(super) fn step(&mut self) -> Result<Step> {
        let (action, control) = (self.action, self.control);
        self.system = None;
        if !std::mem::replace(&mut self.probed, true) && self.has_short_suborbits() {
            let point = self.probe()?;
            self.sieve.spend(point);
            return self.settle(point, 0);
        }
        if std::mem::take(&mut self.lacking) {
            self.stabiliser.stir(action, control)?;
            self.stabiliser.grow(1, action, &self.tree, control)?;
            if self.stabiliser.rank < self.sieve.rank() {
                self.sieve.coarsen(action, self.stabiliser.suborbits());
            }
        }
        let tree = &*self.tree;
        let Some(candidate) = self.sieve.next(|point| tree.to_root(point), control)? else {
            return Ok(Step::Finished);
        };
        if self.stabiliser.whole {
            let (points, minimal) = (candidate.points, true);
            return Ok(Step::Block { points, minimal });
        }
        let size = candidate.points.len();
        let step = self.settle(candidate.head, size)?;
        self.lacking = !matches!(&step, Step::Block { points, .. } if points.len() == size);
        Ok(step)
    }

    /// The smallest block through the root and `point`, which is minimal if it has `expected` points.
    fn settle(&mut self, point: u32, expected: usize) -> Result<Step> {
        let root = self.tree.root();
        self.system = system_joining(self.action, &[root, point], self.control)?;
        let Some(system) = &self.system else {
            return Ok(Step::Miss);
        };
        let points = system.cell_holding(root).to_vec();
        let minimal = [expected, least_prime_factor(points.len())].contains(&points.len());
        Ok(Step::Block { points, minimal })
    }

    /// The root's image under an element whose cycle through the root has prime length. In regular
    /// and dihedral groups, where the sieve is slowest, that cycle is a block.
    fn probe(&mut self) -> Result<u32> {
        let root = self.tree.root();
        let mut point = self.tree.points()[1];
        for _ in 0..PROBE_DRAWS {
            let element = self.stabiliser.draw(self.action, self.control)?;
            let onward = |&at: &u32| Some(element.image(at)).filter(|&next| next != root);
            let cycle: Vec<u32> = std::iter::successors(Some(root), onward).collect();
            if cycle.len() > 1 {
                point = cycle[cycle.len() / least_prime_factor(cycle.len())];
            }
            // A cycle of two may well be a reflection's.
            if cycle.len() > 2 {
                break;
            }
        }
        Ok(point)
    }
}

/// A subgroup of the root's stabiliser, of which only the orbits are kept.
struct Stabiliser {
    degree: usize,
    orbits: UnionFind,
    rank: usize,
    /// It is proven to be the whole stabiliser.
    whole: bool,
    stream: Option<ProductReplacement>,
    stir_length: usize,
    rng: Rng,
}

impl Stabiliser {
    fn trivial(degree: usize, seed: u64) -> Self {
        Self {
            degree,
            orbits: UnionFind::new(degree),
            rank: degree,
            whole: false,
            stream: None,
            stir_length: 2,
            rng: seeded(seed),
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

    /// A random element of the whole group.
    fn draw(&mut self, action: &Action, control: &Control) -> Result<Element> {
        let rng = &mut self.rng;
        let stream = match &mut self.stream {
            Some(stream) => stream,
            none => none.insert(ProductReplacement::new(action.core(), rng, control)?),
        };
        let element = stream.next(rng, control)?;
        match action.core_generates() {
            true => Ok(element),
            false => element.then(&action.random_subproduct(rng, control)?, control),
        }
    }

    /// Generators that move few points take many products to mix.
    fn stir(&mut self, action: &Action, control: &Control) -> Result<()> {
        self.draw(action, control)?;
        self.stir_length = LONGEST_STIR.min(2 * self.stir_length);
        if let Some(stream) = &mut self.stream {
            for _ in 0..self.stir_length {
                stream.next(&mut self.rng, control)?;
            }
        }
        Ok(())
    }

    /// Adds `least` random elements, and more while the orbits are short and still merge well.
    fn grow(
        &mut self,
        least: usize,
        action: &Action,
        tree: &Tree,
        control: &Control,
    ) -> Result<()> {
        for added in 1.. {
            let before = self.rank;
            let element = self.draw(action, control)?;
            let mut word = Word::from(&element);
            word.extend(tree.path_to_root(element.image(tree.root())));
            self.add(&word.evaluate(self.degree, control)?);
            let worthwhile = self.has_short_orbits() && self.rank < before - before / 8;
            if added >= least && !worthwhile {
                break;
            }
        }
        Ok(())
    }
}
