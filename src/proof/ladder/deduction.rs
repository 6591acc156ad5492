//! Settles the edges of `g` with few checks, by deduction as in coset enumeration (Leon 1980).
//!
//! An edge holds when `g` takes the coset of its source to that of its target. Edges are named by
//! their targets, and hold class by class. A checked word lies in `H`, so it acts rightly on every
//! coset. Traced from any point, it therefore proves an edge that it crosses once, if all the
//! other edges on its way are known to hold.

use std::cmp::Reverse;

use crate::orbit::Orbits;
use crate::perm::{Element, Letter, Word, kernel};
use crate::proof::claim::{Claim, Verdict};

/// Relators are traced through at most this many edges of a class.
const SAMPLE: usize = 64;
/// Edges traced together.
const BATCH: usize = 512;
/// A check of at most this many points beats tracing relators.
const CHEAP_CHECK: usize = 100;

/// A checked word, from its first `g` to its last. The other letters lie in `N`.
struct Relator<'a> {
    letters: Vec<Letter<'a>>,
    /// Where `g` or its inverse stands.
    crossings: Vec<usize>,
    /// How many of the known edges it has been traced through.
    traced: usize,
}

pub(super) struct Edges<'a> {
    claim: &'a Claim<'a>,
    step: &'a Element,
    classes: &'a Orbits,
    holds: Vec<bool>,
    /// How many edges hold, and a sample of them in the order of discovery.
    holding: usize,
    known: Vec<u32>,
    relators: Vec<Relator<'a>>,
}

impl<'a> Edges<'a> {
    pub(super) fn worth_deducing(claim: &Claim) -> bool {
        claim.traced() > CHEAP_CHECK
    }

    pub(super) fn new(claim: &'a Claim<'a>, step: &'a Element, classes: &'a Orbits) -> Self {
        Self {
            claim,
            step,
            classes,
            holds: vec![false; classes.count()],
            holding: 0,
            known: Vec::new(),
            relators: Vec::new(),
        }
    }

    pub(super) fn holds_by_definition(&mut self, target: u32) {
        self.mark(self.classes.numbers()[target as usize] as usize);
    }

    /// Makes every class hold. `relator` gives the word that lies in `H` just when an edge holds,
    /// and `length` says how many crossings it has, roughly.
    pub(super) fn settle(
        mut self,
        relator: impl Fn(u32) -> Word<'a>,
        length: impl Fn(u32) -> u32,
    ) -> Verdict {
        let classes = self.classes;
        let edge = |class: usize| classes.orbit(class)[0];
        let mut open: Vec<usize> = (0..classes.count()).collect();
        // Short relators deduce most, and large classes give them most to work with.
        open.sort_by_cached_key(|&class| {
            (length(edge(class)), Reverse(classes.orbit(class).len()))
        });
        let mut checked = 0;
        loop {
            open.retain(|&class| !self.holds[class]);
            let count = match open.len() {
                0 => return Ok(()),
                left if Self::worth_deducing(self.claim) => left.min(1 + checked / 4),
                left => left,
            };
            let words = open[..count].iter().map(|&class| relator(edge(class)));
            self.claim.require(words.clone())?;
            open[..count].iter().for_each(|&class| self.mark(class));
            checked += count;
            if count < open.len() {
                // More relators than this would cost more to trace than to check.
                let room = (self.claim.traced().isqrt() + 8).saturating_sub(self.relators.len());
                words.take(room).for_each(|word| self.keep(&word));
                self.deduce(&open[count..])?;
            }
        }
    }

    fn mark(&mut self, class: usize) {
        if !std::mem::replace(&mut self.holds[class], true) {
            self.holding += self.classes.orbit(class).len();
            self.known.extend(sample(self.classes, class));
        }
    }

    fn keep(&mut self, word: &Word<'a>) {
        let is_crossing = |letter: &Letter| letter.key().0 == self.step.storage_id();
        let letters = word.letters();
        let first = letters.iter().position(is_crossing);
        if let Some((first, last)) = first.zip(letters.iter().rposition(is_crossing)) {
            let letters = letters[first..=last].to_vec();
            self.relators.push(Relator {
                crossings: (0..letters.len())
                    .filter(|&at| is_crossing(&letters[at]))
                    .collect(),
                letters,
                traced: 0,
            });
        }
    }

    fn most_hold(&self) -> bool {
        2 * self.holding >= self.classes.points().len()
    }

    /// Traces through the known edges while they are few, and then through the open ones.
    fn deduce(&mut self, open: &[usize]) -> Verdict {
        while !self.most_hold() {
            let before = self.known.len();
            let mut behind = false;
            for which in 0..self.relators.len() {
                let start = self.relators[which].traced;
                let end = self.known.len().min(start + BATCH);
                self.relators[which].traced = end;
                behind |= end < self.known.len();
                let through = self.known[start..end].to_vec();
                self.trace(which, &through)?;
            }
            if !behind && self.known.len() == before {
                return Ok(());
            }
        }
        let mut open = open.to_vec();
        let (mut which, mut fruitless) = (0, 0);
        while fruitless < self.relators.len() {
            let before = self.holding;
            open.retain(|&class| !self.holds[class]);
            let through: Vec<u32> = open.iter().flat_map(|&c| sample(self.classes, c)).collect();
            for batch in through.chunks(BATCH) {
                self.trace(which, batch)?;
            }
            fruitless = if self.holding == before {
                fruitless + 1
            } else {
                0
            };
            which = (which + 1) % self.relators.len();
        }
        Ok(())
    }

    /// Lays a relator so that each of its crossings in turn runs over each of the edges `through`,
    /// and draws the conclusions.
    fn trace(&mut self, which: usize, through: &[u32]) -> Verdict {
        if through.is_empty() {
            return Ok(());
        }
        self.claim.control.check()?;
        for anchor in 0..self.relators[which].crossings.len() {
            let relator = &self.relators[which];
            self.claim
                .spend((relator.letters.len() * through.len()) as f64)?;
            let columns = self.classes_crossed(relator, relator.crossings[anchor], through);
            for row in 0..through.len() {
                let crossed = columns.iter().map(|column| column[row] as usize);
                let mut unknown = crossed.filter(|&class| !self.holds[class]);
                if let (Some(class), None) = (unknown.next(), unknown.next()) {
                    self.claim.credit("deduction");
                    self.mark(class);
                }
            }
        }
        Ok(())
    }

    /// For each crossing, the classes of its edges when the one at `anchor` runs over `targets`.
    fn classes_crossed(&self, relator: &Relator, anchor: usize, targets: &[u32]) -> Vec<Vec<u32>> {
        let forward = self.step.letter().key();
        let mut columns = Vec::new();
        let mut walk = |letters: &mut dyn Iterator<Item = Letter>| {
            let mut points = targets.to_vec();
            for letter in letters {
                if letter.inverse().key() == forward {
                    columns.push(points.clone());
                }
                kernel::apply(letter.table(), &mut points);
                if letter.key() == forward {
                    columns.push(points.clone());
                }
            }
        };
        // The walk stands on an edge's target after `g`, and before its inverse.
        let split = anchor + usize::from(relator.letters[anchor].key() == forward);
        let (before, after) = relator.letters.split_at(split);
        walk(&mut before.iter().rev().map(|letter| letter.inverse()));
        walk(&mut after.iter().copied());
        for column in &mut columns {
            kernel::apply(self.classes.numbers(), column);
        }
        columns
    }
}

fn sample(classes: &Orbits, class: usize) -> impl Iterator<Item = u32> {
    let orbit = classes.orbit(class);
    orbit.iter().copied().step_by(orbit.len().div_ceil(SAMPLE))
}
