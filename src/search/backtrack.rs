//! The walk through the tree: below one node, until a solution is found or none is left.

use std::ops::Range;

use rand::Rng as _;

use super::ambient::Ambient;
use super::choice::Strategy;
use super::drawing::Drawing;
use super::frame::Frame;
use super::guess::Guesser;
use super::node::{Checkpoint, Node};
use super::script::{self, Script};
use super::symmetries::Symmetries;
use crate::perm::{Rng, seeded};
use crate::{Control, Perm, Result};

/// Work between two reports of progress: about ten milliseconds.
const REPORT_EVERY: u64 = 1_000_000;
/// Up to this size a cell is searched for its earliest point; a larger one is met along the path.
pub(super) const SMALL_CELL: usize = 64;

pub(super) type Test<'a> = &'a dyn Fn(&Perm) -> Result<bool>;

/// A shape, as the search sees it.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub(super) drawing: &'a Drawing,
    pub(super) is_fixed_by: Test<'a>,
}

/// What the searches of one attempt share.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) groups: &'a [Ambient<'a>],
    pub(super) strategy: &'a Strategy,
    /// Scales every allowance of work. Tests make it tiny, to reach what hard problems do.
    pub(super) patience: f64,
    pub(super) report: &'a dyn Fn(u64),
    pub(super) control: &'a Control,
}

pub(super) enum Outcome<T> {
    Done(T),
    /// Failed branches have used up the allowance.
    GaveUp,
}

pub(super) struct Search<'a> {
    pub(super) setting: Setting<'a>,
    pub(super) script: Script,
    pub(super) node: Node<'a>,
    source: Side<'a>,
    /// The shape on the current path, and the test of a solution.
    pub(super) target: Side<'a>,
    solves: Test<'a>,
    /// Those of the source.
    pub(super) symmetries: Symmetries,
    /// Present while the target is the source and the base is long.
    guesser: Option<Guesser>,
    /// For each point, its place among the script's singles.
    pub(super) ranks: Vec<u32>,
    /// The work of writing the script.
    pub(super) setup: u64,
    /// The work spent on branches that failed, and the most that is allowed.
    pub(super) waste: u64,
    pub(super) allowance: u64,
    /// The deepest branch tried in the last descent.
    pub(super) deepest: usize,
    pub(super) is_mirror: bool,
    nodes: u64,
    reported_at: u64,
    pub(super) rng: Rng,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        setting: Setting<'a>,
        source: Side<'a>,
        forced: &[u32],
        seed: u64,
    ) -> Result<Self> {
        let Setting {
            groups,
            strategy,
            control,
            ..
        } = setting;
        let mut rng = seeded(seed);
        let (script, node) =
            script::record(source.drawing, groups, strategy, forced, &mut rng, control)?;
        let degree = source.drawing.degree();
        let mut ranks = vec![u32::MAX; degree];
        (0..)
            .zip(&script.singles)
            .for_each(|(rank, &point)| ranks[point as usize] = rank);
        let (generators, order) = node.cosets[0].stabiliser()?;
        Ok(Self {
            setting,
            symmetries: Symmetries::new(script.branches.len(), degree, generators, order),
            guesser: (groups[0].short_chain.is_none()).then(|| Guesser::new(degree)),
            script,
            source,
            target: source,
            solves: source.is_fixed_by,
            ranks,
            setup: node.work,
            node,
            waste: 0,
            allowance: u64::MAX,
            deepest: 0,
            is_mirror: false,
            nodes: 0,
            reported_at: 0,
            rng,
        })
    }

    /// An element that carries the source to `target`, if there is one.
    pub(super) fn transport(
        &mut self,
        target: Side<'a>,
        solves: Test<'a>,
    ) -> Result<Outcome<Option<Perm>>> {
        (self.target, self.solves, self.guesser) = (target, solves, None);
        self.node.retreat(Checkpoint::ROOT);
        self.node.drawing = target.drawing;
        let outline = |side: Side| (side.drawing.colours.len(), side.drawing.outside);
        if outline(self.source) != outline(target) || !self.repeat(self.script.root.clone())? {
            return Ok(Outcome::Done(None));
        }
        self.descend(0, None)
    }

    /// A solution that follows the first path down to branch `top`, where the search must stand,
    /// and takes `child` there if one is given.
    pub(super) fn descend(
        &mut self,
        top: usize,
        child: Option<u32>,
    ) -> Result<Outcome<Option<Perm>>> {
        let mut frames: Vec<Frame<'a>> = Vec::new();
        self.deepest = top;
        if let Some(guesser) = &mut self.guesser {
            guesser.start();
        }
        loop {
            let level = top + frames.len();
            let mut goes_on = false;
            if level == self.script.branches.len() {
                if let Some(solution) = self.leaf()? {
                    return Ok(Outcome::Done(Some(solution)));
                }
            } else if let Some(solution) = self.guess(top, level)? {
                return Ok(Outcome::Done(Some(solution)));
            } else {
                let given = child.filter(|_| level == top);
                let child = given.unwrap_or_else(|| self.first_child(top, level));
                frames.push(Frame::new(child, given.is_some(), self));
                goes_on = self.enter(level, child)?;
            }
            let mut mirror = None;
            while !goes_on {
                let Some(frame) = frames.last() else {
                    return Ok(Outcome::Done(None));
                };
                let level = top + frames.len() - 1;
                self.node.retreat(self.script.branches[level].before);
                self.waste = frame.entered.1 + (self.node.work - frame.entered.0);
                if let Some(child) = self.next_child(top, &mut frames, mirror.take())? {
                    if self.waste > self.allowance {
                        return Ok(Outcome::GaveUp);
                    }
                    goes_on = self.enter(level, child)?;
                } else {
                    mirror = frames.pop().and_then(|frame| frame.mirror);
                }
            }
        }
    }

    /// Singles out `child` and repeats what the first path did. False if that goes differently.
    fn enter(&mut self, level: usize, child: u32) -> Result<bool> {
        self.deepest = self.deepest.max(level);
        self.nodes += 1;
        if self.node.work - self.reported_at >= REPORT_EVERY {
            (self.setting.report)(std::mem::take(&mut self.nodes));
            self.reported_at = self.node.work;
        }
        let branch = &self.script.branches[level];
        if self.node.cells.len(branch.cell) != branch.cell_len {
            return Ok(false);
        }
        self.node.single_out(child);
        self.repeat(branch.steps.clone())
    }

    fn repeat(&mut self, steps: Range<usize>) -> Result<bool> {
        for &(step, trace) in &self.script.steps[steps] {
            if self.node.perform(step)? != Some(trace) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The coset's representative, if it is a solution. Then the whole coset is, and else none of it.
    fn leaf(&mut self) -> Result<Option<Perm>> {
        let probes = &self.script.probes;
        let (early, late) = probes.split_at(probes.len().min(2));
        let maps = [self.source, self.target].map(|side| &side.drawing.maps);
        for probes in [early, late] {
            if !probes_agree(&mut self.node, probes, maps)? {
                return Ok(None);
            }
        }
        let element = self.node.cosets[0].representative()?;
        let work = self.node.cosets[0].take_work() + element.memory_bytes() as u64 / 2;
        self.node.spend(work)?;
        if !(self.solves)(&element)? {
            return Ok(None);
        }
        let others = &self.setting.groups[1..];
        Ok(super::all_contain(others, &element, self.setting.control)?.then_some(element))
    }

    fn guess(&mut self, top: usize, level: usize) -> Result<Option<Perm>> {
        match &mut self.guesser {
            Some(guesser) => guesser.guess(&self.script, &mut self.node, top..level, self.solves),
            None => Ok(None),
        }
    }

    /// With a long base, the child that keeps the solution sparse and its blocks in their order.
    fn first_child(&mut self, top: usize, level: usize) -> u32 {
        let branch = &self.script.branches[level];
        if self.guesser.is_none() {
            let members = self.node.cells.members(branch.cell);
            return members[self.rng.random_range(0..members.len())];
        }
        let mut image = [branch.point];
        self.node.cosets[0].apply(&mut image);
        if branch.birth <= top && self.node.cells.holding(image[0]) == branch.cell {
            return image[0];
        }
        let cells = &self.node.cells;
        let members = cells.members(branch.cell);
        let mut coming = self.script.singles[branch.rank..]
            .iter()
            .take(members.len());
        let is_member = |point: &&u32| cells.holding(**point) == branch.cell;
        let near = (members.len() > SMALL_CELL).then(|| coming.find(is_member));
        let earliest = || members.iter().min_by_key(|&&p| self.ranks[p as usize]);
        *near
            .flatten()
            .or_else(earliest)
            .expect("a cell has a point")
    }
}

/// Whether the representative takes each probe to its cell, and the arcs of the first `maps` there
/// to those of the second.
fn probes_agree(node: &mut Node, probes: &[(u32, u32)], maps: [&Vec<Perm>; 2]) -> Result<bool> {
    let mut images: Vec<u32> = probes.iter().map(|probe| probe.0).collect();
    let degree = node.drawing.degree();
    let clamped = |map: &Perm, p: u32| {
        Some(map.image(p))
            .filter(|&q| (q as usize) < degree)
            .unwrap_or(p)
    };
    for map in maps[0] {
        images.extend(probes.iter().map(|probe| clamped(map, probe.0)));
    }
    node.cosets[0].apply(&mut images);
    let work = node.cosets[0].take_work();
    node.spend(work + 10)?;
    let (own, mapped) = images.split_at(probes.len());
    let expected = maps[1]
        .iter()
        .flat_map(|map| own.iter().map(|&p| clamped(map, p)));
    let mut placed = own.iter().zip(probes);
    Ok(
        placed.all(|(&image, probe)| node.cells.holding(image) == probe.1)
            && expected.eq(mapped.iter().copied()),
    )
}
