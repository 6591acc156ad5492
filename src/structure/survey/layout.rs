//! One orbit of blocks with coordinates, for a reduction that shrinks each block to a point.
//!
//! The image acts on the blocks' numbers, then on the points outside them, then on points of its own.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use crate::chain::sparse::Draft;
use crate::perm::kernel;
use crate::{Control, Perm, Result};

pub(crate) struct Layout {
    /// The blocks one after another, each in the order of its coordinates; then the other points.
    points: Vec<u32>,
    /// The place of each point in `points`.
    slots: Vec<u32>,
    pub(crate) size: u32,
    pub(crate) count: u32,
}

impl Layout {
    /// `points` are the blocks one after another.
    pub(crate) fn new(mut points: Vec<u32>, size: u32, degree: usize) -> Self {
        let (count, mut is_outside) = (points.len() as u32 / size, vec![true; degree]);
        points.iter().for_each(|&p| is_outside[p as usize] = false);
        points.extend((0..degree as u32).filter(|&p| is_outside[p as usize]));
        Self {
            slots: kernel::invert(&points),
            points,
            size,
            count,
        }
    }

    /// Where the image's own points start.
    pub(crate) fn end(&self) -> u32 {
        self.points.len() as u32 - self.count * (self.size - 1)
    }

    /// The image's point for the block of `point`, or for a point outside the blocks.
    pub(crate) fn over(&self, point: u32) -> u32 {
        let slot = self.slots[point as usize];
        match slot < self.count * self.size {
            true => slot / self.size,
            false => slot - self.count * (self.size - 1),
        }
    }

    /// The block or the point that a point of the image stands for; none for one of its own.
    pub(crate) fn under(&self, number: u32) -> &[u32] {
        let outside = (number + self.count * (self.size - 1)) as usize;
        match number < self.count {
            true => &self.points[(number * self.size) as usize..][..self.size as usize],
            false => self.points.get(outside..=outside).unwrap_or_default(),
        }
    }

    /// The blocks in the order in which `points` meet them.
    pub(crate) fn visited(&self, points: &[u32]) -> Vec<u32> {
        let mut is_new = vec![true; self.count as usize];
        let numbers = points.iter().map(|&point| self.over(point));
        (numbers.filter(|&at| is_new.get_mut(at as usize).is_some_and(std::mem::take))).collect()
    }

    /// The images of the points before `end`. `None` unless `perm` permutes the blocks, and
    /// `accepts` what it does to the coordinates of each in turn.
    pub(crate) fn image(
        &self,
        perm: &Perm,
        mut accepts: impl FnMut(&mut [u32]) -> bool,
    ) -> Option<Vec<u32>> {
        if perm.degree() > self.slots.len() {
            return None;
        }
        let after = |number: u32| self.over(perm.image(self.under(number)[0]));
        let images: Vec<u32> = (0..self.end()).map(after).collect();
        let mut local = Vec::new();
        for (block, &target) in (0..self.count).zip(&images) {
            let slots = (self.under(block).iter()).map(|&p| self.slots[perm.image(p) as usize]);
            local.clear();
            local.extend(slots.map(|slot| slot.wrapping_sub(target.wrapping_mul(self.size))));
            let lands = target < self.count && local.iter().all(|&at| at < self.size);
            if !lands || !accepts(&mut local) {
                return None;
            }
        }
        Some(images)
    }

    /// The permutation with this `image` that does `local(block, coordinate)` to the coordinates.
    /// That must be the identity on each block that `image` fixes, unless it is among `changed`.
    pub(crate) fn lift(
        &self,
        image: &Perm,
        changed: impl IntoIterator<Item = u32>,
        local: impl Fn(u32, u32) -> u32,
    ) -> Perm {
        let moved = image.moved().map(|(number, _)| number);
        let (numbers, mut pairs) = (BTreeSet::from_iter(moved.chain(changed)), Vec::new());
        for from in numbers {
            let target = self.under(image.image(from));
            for (at, &point) in (0..).zip(self.under(from)) {
                let place = if from < self.count {
                    local(from, at)
                } else {
                    0
                };
                pairs.push((point, target[place as usize]));
            }
        }
        pairs.retain(|(point, image)| point != image);
        Perm::from_pairs(pairs)
    }

    /// Proposes `members` in the order that a draft wants them.
    pub(crate) fn propose(
        mut members: Vec<Perm>,
        draft: &mut Draft,
        control: &Control,
    ) -> Result<()> {
        let ranks = kernel::invert(draft.sequence());
        members.sort_by_cached_key(|g| Reverse(draft.first_moved(g).map(|p| ranks[p as usize])));
        (members.into_iter()).try_for_each(|member| draft.add(member, control))
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        2 * size_of_val(&*self.points)
    }
}
