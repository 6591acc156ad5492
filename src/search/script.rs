//! The first path down the tree, written down so that every other path can repeat it.

use std::collections::VecDeque;
use std::ops::Range;

use rand::seq::IndexedRandom;

use super::ambient::Ambient;
use super::cells::Trace;
use super::choice::{Chooser, Strategy};
use super::drawing::Drawing;
use super::node::{Checkpoint, Node, Step};
use super::refiners::{self, Scene};
use crate::perm::Rng;
use crate::{Control, Result};

/// Points whose images are looked at before an element is multiplied out.
const PROBES: usize = 24;
/// Once one element is left, this many more cells of at most this size are followed along their
/// arcs, which gives the probes more to see.
const LAST_STEPS: usize = 8;
const LAST_STEP_SIZE: usize = 64;

pub(super) struct Branch {
    pub(super) point: u32,
    pub(super) cell: u32,
    pub(super) cell_len: usize,
    /// The branches made before the cell arose.
    pub(super) birth: usize,
    pub(super) before: Checkpoint,
    /// The place of `point` among the script's singles.
    pub(super) rank: usize,
    /// What follows once the point is singled out.
    pub(super) steps: Range<usize>,
}

#[derive(Default)]
pub(super) struct Script {
    pub(super) steps: Vec<(Step, Trace)>,
    /// The steps before any branch.
    pub(super) root: Range<usize>,
    pub(super) branches: Vec<Branch>,
    /// The active points in the order in which they came to be alone, and their cells.
    pub(super) singles: Vec<u32>,
    pub(super) single_cells: Vec<u32>,
    /// Some points with their last cells.
    pub(super) probes: Vec<(u32, u32)>,
}

/// Walks a first path whose branches start with those of `forced` that still need one.
pub(super) fn record<'a>(
    drawing: &'a Drawing,
    groups: &'a [Ambient<'a>],
    strategy: &Strategy,
    forced: &[u32],
    rng: &mut Rng,
    control: &'a Control,
) -> Result<(Script, Node<'a>)> {
    // A chain for each level of a long base would cost too much. So the path is first walked with
    // the drawing alone, and one chain is made for the order in which that meets the points.
    let (mut plan, mut work) = (None, 0);
    if groups[0].short_chain.is_none() {
        let node = Node::new(drawing, groups, Vec::new(), control)?;
        let (script, node) = Recorder::new(node, strategy).walk(forced)?;
        (plan, work) = (Some(script.singles), node.work);
    }
    let (plan, degree) = (plan.as_deref(), drawing.degree());
    let seed = rand::Rng::random(rng);
    let cosets = groups.iter();
    let cosets = cosets.map(|group| refiners::of_group(group, plan, degree, seed, control));
    let node = Node::new(drawing, groups, cosets.collect::<Result<_>>()?, control)?;
    let (mut script, mut node) = Recorder::new(node, strategy).walk(forced)?;
    node.cosets[0].end_first_path()?;
    node.work += work + node.cosets[0].take_work();

    let active: Vec<u32> = (0..degree as u32)
        .filter(|&p| drawing.is_active(p))
        .collect();
    let newest = script.singles.iter().rev().take(PROBES / 3);
    let mut probes: Vec<u32> = active
        .choose_multiple(rng, PROBES * 2 / 3)
        .copied()
        .collect();
    probes.extend(newest);
    script.probes = probes.iter().map(|&p| (p, node.cells.holding(p))).collect();
    script.single_cells = script
        .singles
        .iter()
        .map(|&p| node.cells.holding(p))
        .collect();
    Ok((script, node))
}

struct Recorder<'a, 's> {
    node: Node<'a>,
    script: Script,
    strategy: &'s Strategy,
    chooser: Chooser,
    /// The cells whose arcs have yet to be followed.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
}

impl<'a, 's> Recorder<'a, 's> {
    fn new(node: Node<'a>, strategy: &'s Strategy) -> Self {
        Self {
            node,
            script: Script::default(),
            strategy,
            chooser: Chooser::new(strategy.style),
            queue: VecDeque::from([0]),
            is_queued: vec![true],
        }
    }

    fn walk(mut self, forced: &[u32]) -> Result<(Script, Node<'a>)> {
        self.perform(Step::Kinds)?;
        for group in 0..self.node.groups.len() {
            self.perform(Step::Orbits(group))?;
        }
        self.perform(Step::Colours)?;
        self.refine()?;
        self.script.root = 0..self.script.steps.len();
        let mut forced = forced.iter().copied();
        while !self.is_exhausted() {
            let (node, urgent) = (&self.node, &self.strategy.urgent);
            let planned = node.cosets.first().and_then(|coset| coset.planned_point());
            let chosen = planned
                .or_else(|| forced.find(|&point| !node.cells.is_alone(point)))
                .or_else(|| self.chooser.choose(node, urgent));
            let Some(point) = chosen else { break };
            self.branch(point)?;
        }
        Ok((self.script, self.node))
    }

    fn is_exhausted(&self) -> bool {
        (self.node.cosets.first()).is_some_and(|coset| coset.is_exhausted())
    }

    fn branch(&mut self, point: u32) -> Result<()> {
        let (cell, count) = (self.node.cells.holding(point), self.node.cells.count());
        let start = self.script.steps.len();
        self.script.branches.push(Branch {
            point,
            cell,
            cell_len: self.node.cells.len(cell),
            birth: self.chooser.birth(cell),
            before: self.node.checkpoint(),
            rank: self.script.singles.len(),
            steps: start..start,
        });
        self.node.single_out(point);
        self.note_cells_from(count);
        self.refine()?;
        let branch = self.script.branches.last_mut().expect("it was just made");
        branch.steps.end = self.script.steps.len();
        Ok(())
    }

    /// Until nothing splits any more, or one element is left. The groups hear of each single point
    /// at once, since that is cheap and ends most wrong branches.
    fn refine(&mut self) -> Result<()> {
        loop {
            let is_stable = self.queue.is_empty();
            let steps = self.script.steps.len();
            self.consult_groups(is_stable)?;
            if self.is_exhausted() {
                return self.take_last_steps();
            } else if is_stable && steps == self.script.steps.len() {
                return Ok(());
            } else if let Some(cell) = self.queue.pop_front() {
                self.follow_arcs(cell)?;
            }
        }
    }

    fn consult_groups(&mut self, is_stable: bool) -> Result<()> {
        for group in 0..self.node.cosets.len() {
            while !self.is_exhausted() {
                let scene = Scene {
                    cells: &self.node.cells,
                    drawing: self.node.drawing,
                    singles: &self.script.singles,
                    is_stable,
                };
                let Some(task) = self.node.cosets[group].propose(&scene)? else {
                    break;
                };
                self.perform(Step::Task { group, task })?;
            }
        }
        Ok(())
    }

    fn take_last_steps(&mut self) -> Result<()> {
        for _ in 0..LAST_STEPS {
            match self.queue.pop_front() {
                Some(cell) if self.node.cells.len(cell) <= LAST_STEP_SIZE => {
                    self.follow_arcs(cell)?
                }
                _ => break,
            }
        }
        Ok(())
    }

    fn follow_arcs(&mut self, cell: u32) -> Result<()> {
        self.is_queued[cell as usize] = false;
        let mut members = self.node.cells.members(cell).iter();
        if members.any(|&vertex| !self.node.drawing.arcs(vertex).is_empty()) {
            self.perform(Step::Arcs(cell))?;
        }
        Ok(())
    }

    fn perform(&mut self, step: Step) -> Result<()> {
        let count = self.node.cells.count();
        let trace = self.node.perform(step)?;
        let trace = trace.expect("the identity agrees with the first path");
        self.script.steps.push((step, trace));
        self.note_cells_from(count);
        Ok(())
    }

    /// Takes note of the cells from number `count` on, and of the parents that they were cut from.
    fn note_cells_from(&mut self, count: usize) {
        let cells = &self.node.cells;
        let new: Vec<u32> = (count as u32..cells.count() as u32).collect();
        self.is_queued.resize(cells.count(), false);
        for siblings in new.chunk_by(|&a, &b| cells.parent(a) == cells.parent(b)) {
            let parent = cells.parent(siblings[0]);
            let parts = [siblings, &[parent]].concat();
            let largest = parts.iter().copied().max_by_key(|&part| cells.len(part));
            let largest = largest.expect("a split has parts");
            // Hopcroft's rule: the arcs of one part follow from those of the whole and the rest.
            let spared = if self.is_queued[parent as usize] {
                parent
            } else {
                largest
            };
            for &part in &parts {
                let is_single = cells.len(part) == 1;
                if is_single && self.node.drawing.is_active(cells.first(part)) {
                    self.script.singles.push(cells.first(part));
                }
                if part != spared {
                    self.is_queued[part as usize] = true;
                    match is_single {
                        true => self.queue.push_front(part),
                        false => self.queue.push_back(part),
                    }
                }
            }
            (self.chooser).note_split(parent, &parts, largest, self.script.branches.len());
        }
    }
}
