//! Rules out nearly every candidate for a minimal block by tracing a few points.
//!
//! This is the heart of Schönert and Seress, "Finding blocks of imprimitivity in small-base groups
//! in nearly linear time" (1994). Write B(x) for the smallest block through the root and x, and let
//! H be any subgroup of the root's stabiliser. H preserves B(x), and so does any element that takes
//! x to the root. If these lead from x to y, then B(y) lies in B(x), and y can stand for x.
//!
//! The orbits of H thus gather in families, each with a head whose block lies in the block of every
//! member. The lightest family is explored first, so a point is traced O(log n) times. Nothing that
//! is concluded can be wrong, however small H is.

use super::Action;
use crate::orbit::Partition;
use crate::perm::Word;
use crate::{Control, Result};

const FIRST_BATCH: usize = 2;
const LARGEST_BATCH: usize = 1 << 12;
const HEADS_BETWEEN_CHECKS: u32 = 1 << 10;

/// The root's orbit under H and an element that takes `head` to the root. It lies in B(head), and
/// is a minimal block if it is a block at all, as it is when H is the whole stabiliser.
pub(super) struct Candidate {
    pub(super) head: u32,
    pub(super) points: Vec<u32>,
}

pub(super) struct Sieve {
    degree: usize,
    largest_block: usize,
    root: u32,
    suborbits: Partition,
    /// A forest of suborbits with the heads on top. The family of the root's own suborbit is
    /// *spent*: its points' blocks are everything, or hold the block of a candidate handed out.
    leads_to: Vec<u32>,
    /// For a head, the points in its family.
    weights: Vec<u32>,
    /// Heads, by the logarithm of a weight that they have at least.
    waiting: [Vec<u32>; u32::BITS as usize],
    /// For each suborbit, the head whose exploration reached it last.
    reached_from: Vec<u32>,
    reached: Vec<u32>,
    batch: Vec<u32>,
}

impl Sieve {
    /// `suborbits` must be the orbits of a subgroup that fixes `root`.
    pub(super) fn new(action: &Action, root: u32, suborbits: Partition) -> Self {
        let weights: Vec<u32> = suborbits.cells().map(|cell| cell.len() as u32).collect();
        let mut waiting: [Vec<u32>; _] = Default::default();
        for (suborbit, weight) in (0..).zip(&weights) {
            waiting[weight.ilog2() as usize].push(suborbit);
        }
        Self {
            degree: action.degree(),
            largest_block: action.largest_proper_block(),
            root,
            leads_to: (0..weights.len() as u32).collect(),
            reached_from: vec![u32::MAX; weights.len()],
            suborbits,
            weights,
            waiting,
            reached: Vec::new(),
            batch: Vec::new(),
        }
    }

    pub(super) fn rank(&self) -> usize {
        self.suborbits.count()
    }

    /// Starts again on the orbits of a larger subgroup. Spent points stay spent.
    pub(super) fn coarsen(&mut self, action: &Action, suborbits: Partition) {
        let mut old = std::mem::replace(self, Self::new(action, self.root, suborbits));
        for suborbit in 0..old.rank() as u32 {
            if old.head_of(suborbit) == old.spent() {
                self.spend(old.suborbits.cell(suborbit)[0]);
            }
        }
    }

    /// For a point whose block the caller has dealt with.
    pub(super) fn spend(&mut self, point: u32) {
        self.leads_to[self.suborbits.number(point) as usize] = self.spent();
    }

    /// Drops the points outside the root's block in `system`.
    pub(super) fn confine(&mut self, system: &Partition) {
        for suborbit in 0..self.rank() as u32 {
            let point = self.suborbits.cell(suborbit)[0];
            if system.number(point) != system.number(self.root) {
                self.spend(point);
            }
        }
    }

    /// The next candidate, whose family is then spent; `None` once all points are.
    pub(super) fn next<'a>(
        &mut self,
        to_root: impl Fn(u32) -> Word<'a>,
        control: &Control,
    ) -> Result<Option<Candidate>> {
        let mut explored = 0;
        while let Some(head) = self.lightest_head() {
            if explored % HEADS_BETWEEN_CHECKS == 0 {
                control.check()?;
            }
            explored += 1;
            let point = self.suborbits.cell(head)[0];
            let Some(other) = self.explore(head, to_root(point), control)? else {
                self.spend(point);
                return Ok(Some(Candidate {
                    head: point,
                    points: std::mem::take(&mut self.reached),
                }));
            };
            self.leads_to[head as usize] = other;
            self.weights[other as usize] += self.weights[head as usize];
        }
        Ok(None)
    }

    fn spent(&self) -> u32 {
        self.suborbits.number(self.root)
    }

    fn head_of(&mut self, mut suborbit: u32) -> u32 {
        while self.leads_to[suborbit as usize] != suborbit {
            let above = self.leads_to[self.leads_to[suborbit as usize] as usize];
            self.leads_to[suborbit as usize] = above;
            suborbit = above;
        }
        suborbit
    }

    /// Lightest to within a factor of two.
    fn lightest_head(&mut self) -> Option<u32> {
        for class in 0..self.waiting.len() {
            while let Some(head) = self.waiting[class].pop() {
                if self.leads_to[head as usize] != head || head == self.spent() {
                    continue;
                }
                match self.weights[head as usize].ilog2() as usize {
                    heavier if heavier > class => self.waiting[heavier].push(head),
                    _ => return Some(head),
                }
            }
        }
        None
    }

    /// Grows the root's orbit under H and `word` until it meets another family, whose head is
    /// returned. `None` leaves the whole orbit in `reached`.
    fn explore(&mut self, head: u32, word: Word, control: &Control) -> Result<Option<u32>> {
        let spent = self.spent();
        self.reached.clear();
        if !(self.reach(spent, head) && self.reach(head, head)) {
            return Ok(Some(spent));
        }
        let mut multiplied = None;
        let mut done = 0;
        while done < self.reached.len() {
            let size = done.clamp(FIRST_BATCH, LARGEST_BATCH);
            let end = self.reached.len().min(done + size);
            if done / LARGEST_BATCH != end / LARGEST_BATCH {
                control.check()?;
                // A thin orbit comes a point at a time, and then one table beats a word.
                if multiplied.is_none() && done > self.degree / 16 {
                    multiplied = Some(word.evaluate(self.degree, control)?);
                }
            }
            self.batch.clear();
            self.batch.extend_from_slice(&self.reached[done..end]);
            match &multiplied {
                Some(element) => crate::perm::kernel::apply(element.table(), &mut self.batch),
                None => word.apply(&mut self.batch),
            }
            done = end;
            for at in 0..self.batch.len() {
                let suborbit = self.suborbits.number(self.batch[at]);
                if self.reached_from[suborbit as usize] == head {
                    continue;
                }
                let other = self.head_of(suborbit);
                if other != head {
                    return Ok(Some(other));
                }
                if !self.reach(suborbit, head) {
                    return Ok(Some(spent));
                }
            }
        }
        Ok(None)
    }

    /// Adds a suborbit to `reached`, unless that makes it too large for a proper block.
    fn reach(&mut self, suborbit: u32, head: u32) -> bool {
        let points = self.suborbits.cell(suborbit);
        let fits = self.reached.len() + points.len() <= self.largest_block;
        if fits {
            self.reached.extend_from_slice(points);
            self.reached_from[suborbit as usize] = head;
        }
        fits
    }
}
