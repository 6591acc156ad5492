//! Which children of a node are left to try once one has failed.

use std::collections::HashSet;

use rand::Rng as _;

use super::backtrack::Search;
use crate::Result;

/// A node on the current path, with the children that it has left.
pub(super) struct Frame<'a> {
    child: u32,
    /// Listed only once the first child has failed.
    untried: Option<Vec<u32>>,
    failed: Vec<u32>,
    /// Work and waste when the child was entered.
    pub(super) entered: (u64, u64),
    /// The waste when the frame was made, or last had a mirror's help.
    helped_at: u64,
    /// A search for the target's own symmetries along a path through this node, and the orbits
    /// of those in which a child has failed.
    pub(super) mirror: Option<Box<Search<'a>>>,
    dead: HashSet<u32>,
}

impl<'a> Search<'a> {
    /// Replaces the last frame's child, which has failed and may hand up a mirror.
    pub(super) fn next_child(
        &mut self,
        top: usize,
        frames: &mut [Frame<'a>],
        mirror: Option<Box<Search<'a>>>,
    ) -> Result<Option<u32>> {
        let level = top + frames.len() - 1;
        let (frame, above) = frames.split_last_mut().expect("a child has failed");
        let members = self.node.cells.members(self.script.branches[level].cell);
        let mut untried = frame.untried.take().unwrap_or_else(|| {
            self.node.work += members.len() as u64 / 4;
            members
                .iter()
                .copied()
                .filter(|&p| p != frame.child)
                .collect()
        });
        frame.failed.push(frame.child);
        // The children that lead to a solution are none, or as many as the source's orbit is long.
        let needed = self.symmetries.lengths[level];
        if untried.len() < needed {
            frame.mirror = mirror.or(frame.mirror.take());
            return Ok(None);
        }
        let lost = self.waste - frame.helped_at;
        let is_dear = lost as f64 >= 2.0 * self.setup as f64 * self.setting.patience;
        if mirror.is_some() || (is_dear && !self.is_mirror) {
            let first_path = self.script.branches[..top]
                .iter()
                .map(|branch| branch.point);
            let path: Vec<u32> = first_path
                .chain(above.iter().map(|frame| frame.child))
                .collect();
            let work = mirror.as_ref().map_or(0, |mirror| mirror.node.work);
            let mut mirror = match mirror {
                Some(mirror) => mirror,
                None => self.mirror(&[&path[..], &[frame.child]].concat())?,
            };
            let is_fit = mirror.reflect(&path, frame.child, self.setup + lost / 4)?;
            self.node.work += mirror.node.work - work + untried.len() as u64;
            if is_fit {
                frame.adopt(mirror, &mut untried);
            }
            frame.helped_at = self.waste;
        } else if let Some(mirror) = &mut frame.mirror {
            frame
                .dead
                .insert(mirror.symmetries.orbits.find(frame.child));
        }
        while untried.len() >= needed {
            let child = untried.swap_remove(self.rng.random_range(0..untried.len()));
            if !frame.is_dead(child) {
                (frame.child, frame.untried) = (child, Some(untried));
                frame.entered = (self.node.work, self.waste);
                return Ok(Some(child));
            }
        }
        Ok(None)
    }

    /// A search for the symmetries of the target, whose first path starts with `path`.
    fn mirror(&mut self, path: &[u32]) -> Result<Box<Self>> {
        let mut mirror = Search::new(self.setting, self.target, path, self.rng.random())?;
        mirror.is_mirror = true;
        Ok(Box::new(mirror))
    }
}

impl<'a> Frame<'a> {
    pub(super) fn new(child: u32, is_only_child: bool, search: &Search) -> Self {
        Self {
            child,
            untried: is_only_child.then(Vec::new),
            failed: Vec::new(),
            entered: (search.node.work, search.waste),
            helped_at: search.waste,
            mirror: None,
            dead: HashSet::new(),
        }
    }

    /// Drops the children that the old mirror or the new one shows to be like a failed child.
    fn adopt(&mut self, mut mirror: Box<Search<'a>>, untried: &mut Vec<u32>) {
        untried.retain(|&child| !self.is_dead(child));
        let orbits = &mut mirror.symmetries.orbits;
        self.dead = self
            .failed
            .iter()
            .map(|&child| orbits.find(child))
            .collect();
        self.mirror = Some(mirror);
        untried.retain(|&child| !self.is_dead(child));
    }

    fn is_dead(&mut self, child: u32) -> bool {
        let mirror = self.mirror.as_mut();
        mirror.is_some_and(|mirror| self.dead.contains(&mirror.symmetries.orbits.find(child)))
    }
}
