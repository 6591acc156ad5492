//! Finds a word in a level's generators between two points of its orbit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::SparseChain;

/// A generator or its inverse.
#[derive(Clone, Copy, Default)]
pub(super) struct Step(u32);

impl Step {
    pub(super) fn new(generator: u32, inverted: bool) -> Self {
        Self(2 * generator + u32::from(inverted))
    }

    pub(super) fn generator(self) -> usize {
        self.0 as usize / 2
    }

    pub(super) fn is_inverted(self) -> bool {
        self.0 % 2 == 1
    }

    pub(super) fn inverse(&self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Default)]
struct Mark {
    /// Twice the search's number, and 1 more on the side of the level's point.
    stamp: u32,
    parent: u32,
    /// From the parent to here.
    step: Step,
}

pub(super) struct Marks {
    marks: Vec<Mark>,
    stamp: u32,
    /// Points to go on from, by the moves read on the way there.
    queue: BinaryHeap<Reverse<(usize, u32)>>,
}

impl Marks {
    pub(super) fn new(degree: usize) -> Self {
        Self {
            marks: vec![Mark::default(); degree],
            stamp: 0,
            queue: BinaryHeap::new(),
        }
    }

    fn start(&mut self) -> u32 {
        if self.stamp > u32::MAX - 4 {
            *self = Self::new(self.marks.len());
        }
        self.stamp += 2;
        self.queue.clear();
        self.stamp
    }

    pub(super) fn orbit(&mut self, chain: &SparseChain, level: usize) -> Vec<u32> {
        let (stamp, root) = (self.start(), chain.sequence[level]);
        self.marks[root as usize].stamp = stamp;
        let (mut orbit, mut done) = (vec![root], 0);
        while orbit.len() < chain.lengths[level] as usize {
            chain.for_each_neighbour(level, orbit[done], |point, _| {
                if std::mem::replace(&mut self.marks[point as usize].stamp, stamp) != stamp {
                    orbit.push(point);
                }
            });
            done += 1;
        }
        orbit
    }

    /// Steps that carry `target` to the level's point; `None` if it lies outside the orbit.
    ///
    /// The search grows from both ends, and puts off points that many generators move. The centre
    /// of a star of transpositions is so met from both sides, and its long list is never read.
    pub(super) fn path(
        &mut self,
        chain: &SparseChain,
        level: usize,
        target: u32,
    ) -> Option<Vec<Step>> {
        let root = chain.sequence[level];
        if target == root {
            return Some(Vec::new());
        } else if chain.lengths[level] == 1 || chain.level_of(target)? < level {
            return None;
        }
        let stamp = self.start();
        let cost = |point: u32| 1 + chain.moves_at(level, point).len();
        for (side, point) in [(0, target), (1, root)] {
            let mark = &mut self.marks[point as usize];
            (mark.stamp, mark.parent) = (stamp + side, point);
            self.queue.push(Reverse((cost(point), point)));
        }
        let mut waiting = [1usize; 2];
        while !waiting.contains(&0) {
            let Reverse((spent, parent)) = self.queue.pop()?;
            let own = self.marks[parent as usize].stamp;
            let side = (own - stamp) as usize;
            waiting[side] -= 1;
            let mut bridge = None;
            chain.for_each_neighbour(level, parent, |point, step| {
                let mark = &mut self.marks[point as usize];
                if mark.stamp < stamp {
                    *mark = Mark {
                        stamp: own,
                        parent,
                        step,
                    };
                    waiting[side] += 1;
                    self.queue.push(Reverse((spent + cost(point), point)));
                } else if mark.stamp != own {
                    bridge.get_or_insert((step, point));
                }
            });
            match bridge {
                Some((step, point)) if side == 0 => return Some(self.join(parent, step, point)),
                Some((step, point)) => return Some(self.join(point, step.inverse(), parent)),
                None => {}
            }
        }
        None
    }

    /// From the target to `near`, over `bridge` to `far`, and on to the level's point.
    fn join(&self, near: u32, bridge: Step, far: u32) -> Vec<Step> {
        let up_from = |mut point: u32| {
            std::iter::from_fn(move || {
                let Mark { parent, step, .. } = self.marks[point as usize];
                (std::mem::replace(&mut point, parent) != parent).then_some(step)
            })
        };
        let mut path: Vec<Step> = up_from(near).collect();
        path.reverse();
        path.push(bridge);
        path.extend(up_from(far).map(|step| step.inverse()));
        path
    }
}
