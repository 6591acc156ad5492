//! Builds a sparse chain from proposed members, and completes it to a known order.

use std::sync::Mutex;

use num_bigint::BigUint;

use super::paths::Step;
use super::{Generator, Move, Scratch, SparseChain};
use crate::orbit::UnionFind;
use crate::perm::Element;
use crate::{Control, Perm, Result, number};

/// A generator gets a table if it moves more points than this, and a quarter of all.
const LEAST_WIDE: usize = 64;
/// How many times the longest path allowed a shortcut may span.
const SHORTCUT_REACH: usize = 4;

/// A chain that may be incomplete. Whatever is put in must be a member of the group.
pub(crate) struct Draft(SparseChain);

impl Draft {
    /// `sequence` holds each of the points `0..sequence.len()` once.
    pub(crate) fn along(sequence: Vec<u32>, control: &Control) -> Result<Self> {
        let degree = sequence.len();
        control.reserve(SparseChain::bytes_of_points(degree))?;
        Ok(Self(SparseChain {
            ranks: crate::perm::kernel::invert(&sequence),
            sequence,
            generators: Vec::new(),
            wide: Vec::new(),
            moves: vec![Vec::new(); degree],
            move_count: 0,
            lengths: vec![1; degree],
            spare: Mutex::default(),
        }))
    }

    pub(crate) fn sequence(&self) -> &[u32] {
        &self.0.sequence
    }

    /// The first point of the sequence that `perm` moves.
    pub(crate) fn first_moved(&self, perm: &Perm) -> Option<u32> {
        let points = perm.moved().map(|(point, _)| point);
        points.min_by_key(|&point| self.0.ranks[point as usize])
    }

    /// Makes `member` a generator as it is. This is quickest when the deepest come first.
    pub(crate) fn add(&mut self, member: Perm, control: &Control) -> Result<()> {
        let Some(first) = self.first_moved(&member) else {
            return Ok(());
        };
        let chain = &mut self.0;
        let (place, level) = (chain.generators.len() as u32, chain.ranks[first as usize]);
        let (moved, mut table) = (member.moved().count(), None);
        if moved > LEAST_WIDE.max(chain.degree() / 4) {
            control.reserve(2 * Element::bytes(chain.degree()))?;
            table = Some(Element::from_perm(&member, chain.degree()));
            let is_deeper = |&other: &u32| chain.generators[other as usize].level >= level;
            let at = chain.wide.partition_point(is_deeper);
            chain.wide.insert(at, place);
        } else {
            let before = chain.move_count;
            chain.move_count += moved;
            if chain.move_count.leading_zeros() < before.leading_zeros() {
                control.reserve(2 * size_of::<Move>() * chain.move_count)?;
            }
            // The inverse moves the same points, and lists them in the same order.
            for ((point, image), (_, preimage)) in member.moved().zip(member.inverse().moved()) {
                let entry = Move {
                    generator: place,
                    level,
                    neighbours: [image, preimage],
                };
                let at = chain.moves_at(level as usize, point).len();
                chain.moves[point as usize].insert(at, entry);
            }
        }
        chain.lengths[level as usize] = chain.lengths[level as usize].max(2);
        chain.generators.push(Generator {
            perm: member,
            level,
            table,
        });
        Ok(())
    }

    /// Sifts `member`, and adds what is left of it; says whether anything was.
    ///
    /// Sifting goes on past a level that fails, so that what is left moves few points.
    pub(crate) fn absorb(&mut self, member: &Perm, control: &Control) -> Result<bool> {
        let mut scratch = self.0.take_scratch();
        scratch.product.multiply_by_pairs(&self.0, member.moved());
        let mut from = 0;
        while let Some(level) = scratch.product.next_moved(&self.0, from) {
            if self.0.lengths[level] > 1 {
                control.check()?;
                let target = scratch.product.image(self.0.sequence[level]);
                for step in self.short_path(level, target, &mut scratch, control)? {
                    scratch.product.multiply(&self.0, step);
                }
            }
            from = level + 1;
        }
        let residue = scratch.product.take(&self.0);
        self.0.return_scratch(scratch);
        let is_new = !residue.is_identity();
        self.add(residue, control)?;
        Ok(is_new)
    }

    fn longest_path(&self) -> usize {
        self.0.degree().max(1).ilog2() as usize + 4
    }

    /// Empty if `target` is outside the orbit. The end of a long path becomes a generator.
    fn short_path(
        &mut self,
        level: usize,
        target: u32,
        scratch: &mut Scratch,
        control: &Control,
    ) -> Result<Vec<Step>> {
        loop {
            let path = scratch
                .marks
                .path(&self.0, level, target)
                .unwrap_or_default();
            if path.len() <= self.longest_path() {
                return Ok(path);
            }
            let start = path
                .len()
                .saturating_sub(SHORTCUT_REACH * self.longest_path());
            let shortcut = self.0.with_scratch(|Scratch { product, .. }| {
                (path[start..].iter()).for_each(|&step| product.multiply(&self.0, step));
                product.take(&self.0)
            });
            self.add(shortcut, control)?;
        }
    }

    /// Absorbs `random` members until the orbit lengths multiply to `order`, which must be the
    /// group's. While they do not, a uniform member is new at least half the time.
    pub(crate) fn complete(
        mut self,
        order: &BigUint,
        mut random: impl FnMut() -> Result<Perm>,
        control: &Control,
    ) -> Result<SparseChain> {
        loop {
            let reached = self.measure(control)?;
            assert!(reached <= *order, "a chain passed a proven order");
            if reached == *order {
                break;
            }
            control.report("sparse chain", reached.bits(), order.bits());
            while self.absorb(&random()?, control)? {}
        }
        let may_be_deep = |&length: &u32| length as usize > self.longest_path();
        if !self.0.wide.is_empty() && self.0.lengths.iter().any(may_be_deep) {
            // It adds nothing but shortcuts.
            self.absorb(&random()?, control)?;
        }
        Ok(self.sorted())
    }

    /// Finds every basic orbit's length in one pass from the deepest level, and their product.
    fn measure(&mut self, control: &Control) -> Result<BigUint> {
        let chain = &mut self.0;
        let mut generators: Vec<&Generator> = chain.generators.iter().collect();
        generators.sort_by_key(|generator| generator.level);
        let mut orbits = UnionFind::new(chain.sequence.len());
        for generator in generators.into_iter().rev() {
            control.check()?;
            for (point, image) in generator.perm.moved() {
                orbits.union(point, image);
            }
            let level = generator.level as usize;
            chain.lengths[level] = orbits.size_of_set(chain.sequence[level]) as u32;
        }
        number::product_of_lengths(chain.lengths.iter().copied(), control)
    }

    fn sorted(self) -> SparseChain {
        let mut chain = self.0;
        let mut numbered: Vec<(u32, Generator)> = (0..).zip(chain.generators).collect();
        numbered.sort_by_key(|(_, generator)| generator.level);
        let old_places: Vec<u32>;
        (old_places, chain.generators) = numbered.into_iter().unzip();
        let new_places = crate::perm::kernel::invert(&old_places);
        let moves = chain
            .moves
            .iter_mut()
            .flatten()
            .map(|entry| &mut entry.generator);
        for place in moves.chain(&mut chain.wide) {
            *place = new_places[*place as usize];
        }
        chain
    }
}
