//! The random Schreier-Sims algorithm (Leon 1980), with elements kept as words.
//!
//! The chain is first guessed from the top down, a few random Schreier generators a level, and
//! then tested with random words. Its order can be too small and is never too large; given the
//! true order, it is exact.

use std::collections::HashSet;

use num_bigint::BigUint;
use rand::Rng as _;

use super::long_base;
use super::residues::{random_stabilising_word, unsifted, unsifted_anywhere, unsifted_nearby};
use crate::chain::{Chain, Level};
use crate::orbit::Tree;
use crate::perm::{Element, ProductReplacement, Rng, Word};
use crate::{Control, Result};

/// Random generators guessed for each level. Every one costs checks in a proof.
const GENERATORS_PER_LEVEL: usize = 3;
/// From this degree on, the later levels of a chain get one less, to save memory.
const HEAVY_DEGREE: usize = 1 << 19;
/// Random Schreier generators tried before a stabiliser is taken to be trivial.
const TRIES_PER_LEVEL: usize = 8;
/// Schreier generators, and then longer words, tried at a level for a witness of its own.
const SHORT_TRIES: usize = 4;
const LONG_TRIES: usize = 2;
/// Orbits compared for the largest when a base point is chosen.
const BASE_CANDIDATES: usize = 4;
/// Of the words that sift in a row, this one is traced on every point, and then each at twice the count.
const FIRST_FULL_TRACE: u32 = 8;

/// When to stop, and how the base starts.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(crate) prefix: &'a [u32],
    /// The group's true order. The construction runs until it is reached, however long.
    pub(crate) order: Option<&'a BigUint>,
    /// Without an order: were the random elements uniform and independent, the chain would be
    /// incomplete with probability at most 2 to the minus this.
    pub(crate) error_bits: u32,
}

impl Default for Goal<'_> {
    /// Sure enough for a chain that goes on to be proven.
    fn default() -> Self {
        Self {
            prefix: &[],
            order: None,
            error_bits: 10,
        }
    }
}

pub(crate) fn build(
    degree: usize,
    generators: &[Element],
    goal: Goal,
    rng: &mut Rng,
    control: &Control,
) -> Result<Chain> {
    let chain = build_unless(degree, generators, goal, |_| false, rng, control)?;
    Ok(chain.expect("nothing makes it give up"))
}

/// Like `build`, but gives `None` as soon as `gives_up` holds for the chain so far.
pub(crate) fn build_unless(
    degree: usize,
    generators: &[Element],
    goal: Goal,
    gives_up: impl Fn(&Chain) -> bool,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Chain>> {
    let mut stream = None;
    if let Some(order) = goal.order {
        stream = long_base::stream_if_long(degree, generators, order, rng, control)?;
    }
    let mut builder = Builder::new(
        Chain::from_levels(degree, Vec::new()),
        goal.prefix,
        rng,
        control,
    );
    builder.add_first_level(generators, stream.as_mut())?;
    while builder.descend()? {
        if gives_up(&builder.chain) {
            return Ok(None);
        }
    }
    if let Some((stream, order)) = stream.zip(goal.order) {
        return long_base::complete(builder.chain, stream, order, rng, control).map(Some);
    }
    complete(builder, goal, gives_up)
}

/// Like `build_unless`, from a chain that is partly there. The goal's prefix is not used.
pub(crate) fn resume(
    chain: Chain,
    goal: Goal,
    gives_up: impl Fn(&Chain) -> bool,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Chain>> {
    complete(Builder::new(chain, &[], rng, control), goal, gives_up)
}

fn complete(
    mut builder: Builder,
    goal: Goal,
    gives_up: impl Fn(&Chain) -> bool,
) -> Result<Option<Chain>> {
    let control = builder.control;
    for attempt in 1u32.. {
        // Attempt k errs with probability at most 2^-bits / (2 k^2), and these sum to less.
        let slack = 1 + 2 * attempt.next_power_of_two().ilog2();
        let rounds = match goal.order {
            Some(order) if builder.chain.order() >= *order => 0,
            Some(_) => u32::MAX,
            None => goal.error_bits.saturating_add(slack),
        };
        control.report("random chain", builder.chain.levels().len() as u64, 0);
        if !builder.repair(rounds)? {
            break;
        }
        if gives_up(&builder.chain) {
            return Ok(None);
        }
    }
    Ok(Some(builder.chain))
}

/// A complete chain for the group of the complete `chain`, with a base that starts with `prefix`.
/// Conjugation does what it can, and the levels below are rebuilt to their known order.
pub(crate) fn change_base(
    chain: &Chain,
    prefix: &[u32],
    rng: &mut Rng,
    control: &Control,
) -> Result<Chain> {
    let (conjugate, reached) = chain.conjugated_toward(prefix, control)?;
    if reached == prefix.len() {
        return Ok(conjugate);
    }
    let old = conjugate.below(reached);
    let goal = Goal {
        prefix: &prefix[reached..],
        order: Some(&old.order()),
        ..Goal::default()
    };
    let new = build(chain.degree(), old.generators(), goal, rng, control)?;
    let levels = conjugate.levels()[..reached].iter().chain(new.levels());
    Ok(Chain::from_levels(
        chain.degree(),
        levels.cloned().collect(),
    ))
}

struct Builder<'a> {
    chain: Chain,
    prefix: &'a [u32],
    /// A point of each orbit of the group, the first basic orbit and fixed points aside.
    orbit_points: Vec<u32>,
    /// A residue has slipped past the probes: the words are far from uniform, and move few points.
    distrusts_probes: bool,
    rng: &'a mut Rng,
    control: &'a Control,
}

impl<'a> Builder<'a> {
    fn new(chain: Chain, prefix: &'a [u32], rng: &'a mut Rng, control: &'a Control) -> Self {
        Self {
            orbit_points: other_orbit_points(&chain),
            distrusts_probes: false,
            chain,
            prefix,
            rng,
            control,
        }
    }

    fn add_first_level(
        &mut self,
        generators: &[Element],
        stream: Option<&mut ProductReplacement>,
    ) -> Result<()> {
        let mut generators = generators.to_vec();
        generators.retain(|generator| !generator.is_identity());
        let labels = match stream {
            Some(stream) => self.labels_from(stream)?,
            None => self.first_labels(&generators)?,
        };
        self.add_level(generators, labels)?;
        self.orbit_points = other_orbit_points(&self.chain);
        Ok(())
    }

    /// A caller's generators may be too few, too many or too sparse to make a good tree.
    fn first_labels(&mut self, generators: &[Element]) -> Result<Vec<Element>> {
        let (degree, control) = (self.chain.degree(), self.control);
        match generators.len() {
            0..=2 if degree > 1000 && !generators.is_empty() => {
                let extra = Word::random_walk(generators, 7, self.rng).evaluate(degree, control)?;
                Ok([generators, &[extra]].concat())
            }
            0..=12 => Ok(generators.to_vec()),
            _ => {
                let mut stream = ProductReplacement::new(generators, self.rng, control)?;
                self.labels_from(&mut stream)
            }
        }
    }

    fn labels_from(&mut self, stream: &mut ProductReplacement) -> Result<Vec<Element>> {
        (0..4)
            .map(|_| stream.next(self.rng, self.control))
            .collect()
    }

    /// Adds a level for `generators`, unless there are none and the prefix is used up.
    fn add_level(&mut self, generators: Vec<Element>, labels: Vec<Element>) -> Result<bool> {
        self.control.check()?;
        let tree = match self.prefix.get(self.chain.levels().len()) {
            Some(&point) => Tree::shallow_from(point, labels, &generators, self.control)?,
            None if generators.is_empty() => return Ok(false),
            None => self.tree_of_large_orbit(&generators, labels)?,
        };
        self.chain.push_level(Level::with_tree(generators, tree));
        Ok(true)
    }

    /// Large orbits keep the base short. A random point tends to lie in one.
    fn tree_of_large_orbit(
        &mut self,
        generators: &[Element],
        labels: Vec<Element>,
    ) -> Result<Tree> {
        let degree = self.chain.degree();
        let first = generators.iter().filter_map(Element::first_moved).min();
        let first = first.expect("no generator is the identity");
        let mut best = Tree::shallow_from(first, labels, generators, self.control)?;
        for _ in 1..BASE_CANDIDATES {
            let point = self.rng.random_range(0..degree as u32);
            if 5 * best.len() >= degree || best.contains(point) {
                continue;
            }
            let other =
                Tree::shallow_from(point, best.labels().to_vec(), generators, self.control)?;
            if other.len() > best.len() {
                best = other;
            }
        }
        Ok(best)
    }

    /// Points of which the pointwise stabiliser of the base, unless trivial, moves at least one:
    /// the base's images under the generators, and a point of each orbit (see `docs/proofs.md`).
    fn probes(&self) -> Vec<u32> {
        let (base, generators) = (self.chain.base(), self.chain.generators());
        let count = base.len() * generators.len() + self.orbit_points.len();
        if self.distrusts_probes || count >= self.chain.degree() {
            return (0..self.chain.degree() as u32).collect();
        }
        let images = generators
            .iter()
            .flat_map(|g| base.iter().map(|&b| g.image(b)));
        images.chain(self.orbit_points.iter().copied()).collect()
    }

    /// Guesses generators for the stabiliser of the last level, and says whether it added a level.
    fn descend(&mut self) -> Result<bool> {
        let Some(last) = self.chain.levels().last() else {
            return Ok(false);
        };
        self.control
            .report("random chain", self.chain.levels().len() as u64, 0);
        let generators = if last.tree().len() == 1 {
            last.generators().to_vec()
        } else {
            let probes = self.probes();
            let words = (0..TRIES_PER_LEVEL).map(|_| random_stabilising_word(last, self.rng));
            let is_heavy = self.chain.levels().len() > 2 && self.chain.degree() >= HEAVY_DEGREE;
            let count = GENERATORS_PER_LEVEL - usize::from(is_heavy);
            // A tiny stabiliser would give the same element again and again.
            let mut seen = HashSet::from([probes.clone()]);
            let new = words.filter(|word| {
                let mut images = probes.clone();
                word.apply(&mut images);
                seen.insert(images)
            });
            let words: Vec<Word> = new.take(count).collect();
            Word::evaluate_all(&words, self.chain.degree(), self.control)?
        };
        self.add_level(generators.clone(), generators)
    }

    /// Sifts up to `rounds` random elements. At the first that fails, grows the chain and says so.
    fn repair(&mut self, rounds: u32) -> Result<bool> {
        let (levels, probes) = (self.chain.levels(), self.probes());
        let mut failure = None;
        for round in 1..=rounds {
            self.control.check()?;
            failure = unsifted(levels, &probes, self.rng);
            if failure.is_none() && round >= FIRST_FULL_TRACE && round.is_power_of_two() {
                failure = unsifted_anywhere(&self.chain, self.rng, self.control)?;
                self.distrusts_probes |= failure.is_some();
            }
            if failure.is_some() {
                break;
            }
        }
        let Some((mut residue, stuck)) = failure else {
            return Ok(false);
        };
        // A witness from a deeper level is a shorter word, and joins fewer levels' generators.
        let probes = if stuck < levels.len() {
            &[][..]
        } else {
            &probes
        };
        let mut source = 0;
        let mut distance = 1;
        while distance < stuck {
            let level = stuck - distance;
            let mut tries = (0..SHORT_TRIES + LONG_TRIES).filter_map(|done| match done {
                ..SHORT_TRIES => unsifted_nearby(&levels[level..], probes, self.rng),
                _ => unsifted(&levels[level..], probes, self.rng),
            });
            if let Some((shorter, _)) = tries.next() {
                (residue, source) = (shorter, level);
                break;
            }
            distance += 1 + distance / 16;
        }
        let missing = residue.evaluate(self.chain.degree(), self.control)?;
        self.chain
            .add_generator(source + 1, missing, self.control)?;
        Ok(true)
    }
}

fn other_orbit_points(chain: &Chain) -> Vec<u32> {
    chain.levels().first().map_or(Vec::new(), |first| {
        first.other_orbits(chain.degree()).leaders().collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Perm;
    use crate::perm::seeded;

    #[test]
    fn residues_that_move_few_points_are_not_overlooked() {
        let (degree, control) = (400, Control::new());
        let cycle = Perm::from_cycles(&[(0..degree as u32).collect()]).unwrap();
        let swap = Perm::from_cycles(&[vec![0, 1]]).unwrap();
        for second in [cycle.then(&swap), swap] {
            let generators = Element::inputs(&[cycle.clone(), second], degree, &control).unwrap();
            for seed in 0..20 {
                let long = |chain: &Chain| chain.levels().len() > 12;
                let built = build_unless(
                    degree,
                    &generators,
                    Goal::default(),
                    long,
                    &mut seeded(seed),
                    &control,
                );
                assert!(
                    built.unwrap().is_none(),
                    "seed {seed} accepted a short chain"
                );
            }
        }
    }
}
