//! Which cell to branch on. No choice bears on the answer, but a bad one can cost exponential time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::node::Node;

/// Among the cells of one orbit of the group, which goes first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// The smallest of those whose points settle most others. Few branches, and early failure.
    Narrow,
    /// The same, but among the newest cells: a block is finished before the next is begun.
    Local,
    /// The largest. In a very regular graph, small cells tend to teach nothing.
    Wide,
}

#[derive(Clone)]
pub(super) struct Strategy {
    pub(super) style: Style,
    /// Orbits of the first group at which earlier attempts got stuck. The last goes first.
    pub(super) urgent: Vec<u32>,
}

/// Larger is better. The orbit's rank, the cell's birth, its points' reach, and its size.
type Merit = (Reverse<usize>, usize, u32, i64);

pub(super) struct Chooser {
    style: Style,
    /// For each orbit of the first group, its turn. Orbits are finished one at a time, so that a
    /// condition on a whole orbit, such as its parity, is met before the next is begun.
    ranks: Vec<usize>,
    /// For each cell, the branches made before it arose. The largest part of a cell keeps its age.
    births: Vec<usize>,
    /// Cells with the lengths at which they were judged; stale once that has changed.
    heap: BinaryHeap<(Merit, Reverse<u32>, usize)>,
    changed: Vec<u32>,
}

impl Chooser {
    pub(super) fn new(style: Style) -> Self {
        Self {
            style,
            ranks: Vec::new(),
            births: vec![0],
            heap: BinaryHeap::new(),
            changed: vec![0],
        }
    }

    pub(super) fn birth(&self, cell: u32) -> usize {
        self.births[cell as usize]
    }

    /// Notes that `parent` has split into `parts`, itself among them.
    pub(super) fn note_split(&mut self, parent: u32, parts: &[u32], largest: u32, branches: usize) {
        let age = self.birth(parent);
        self.births.resize(self.births.len() + parts.len() - 1, 0);
        for &part in parts {
            self.births[part as usize] = if part == largest { age } else { branches };
        }
        self.changed.extend(parts);
    }

    /// A point of the best cell, unless all active points are alone.
    pub(super) fn choose(&mut self, node: &Node, urgent: &[u32]) -> Option<u32> {
        let cells = &node.cells;
        self.changed.sort_unstable();
        self.changed.dedup();
        self.changed
            .retain(|&cell| cells.len(cell) > 1 && node.drawing.is_active(cells.first(cell)));
        if self.ranks.is_empty() {
            self.rank_orbits(node, urgent);
        }
        for cell in std::mem::take(&mut self.changed) {
            let entry = (self.merit(node, cell), Reverse(cell), cells.len(cell));
            self.heap.push(entry);
        }
        while let Some((_, Reverse(cell), len)) = self.heap.pop() {
            if cells.len(cell) == len {
                // It is judged again if it splits, and must stay if the caller goes elsewhere.
                self.changed.push(cell);
                return Some(cells.first(cell));
            }
        }
        None
    }

    fn merit(&self, node: &Node, cell: u32) -> Merit {
        let (point, len) = (node.cells.first(cell), node.cells.len(cell) as i64);
        let rank = Reverse(self.ranks[node.groups[0].orbits.number(point) as usize]);
        let reach = node.drawing.reach[point as usize];
        match self.style {
            Style::Narrow => (rank, 0, reach, -len),
            Style::Local => (rank, self.birth(cell), reach, -len),
            Style::Wide => (rank, 0, 0, len),
        }
    }

    /// The urgent orbits, then the others in the order of their best cells.
    fn rank_orbits(&mut self, node: &Node, urgent: &[u32]) {
        let orbits = &node.groups[0].orbits;
        self.ranks = vec![usize::MAX; orbits.count()];
        let mut best = self.changed.clone();
        best.sort_by_key(|&cell| Reverse(self.merit(node, cell)));
        let others = best
            .iter()
            .map(|&cell| orbits.number(node.cells.first(cell)));
        for (rank, orbit) in urgent.iter().rev().copied().chain(others).enumerate() {
            let own = &mut self.ranks[orbit as usize];
            *own = rank.min(*own);
        }
    }
}
