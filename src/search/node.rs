//! Where the search stands: the cells, the cosets, and the steps that refine them.

use super::ambient::Ambient;
use super::cells::{Cells, Marks, Trace};
use super::drawing::Drawing;
use super::refiners::Coset;
use crate::{Control, Result};

/// Work between two looks at the control: about half a millisecond.
const CHECK_EVERY: u64 = 50_000;

/// An equivariant way to split cells.
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// Into active points, other points and further vertices.
    Kinds,
    Colours,
    /// By the orbits of this group.
    Orbits(usize),
    /// By the arcs that come from this cell.
    Arcs(u32),
    /// A task of a group's refiner.
    Task {
        group: usize,
        task: usize,
    },
}

/// Enough to return to a node from below.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    cells: usize,
    depths: [usize; 2],
}

impl Checkpoint {
    pub(super) const ROOT: Self = Self {
        cells: 1,
        depths: [0; 2],
    };
}

pub(super) struct Node<'a> {
    pub(super) cells: Cells,
    marks: Marks,
    pub(super) drawing: &'a Drawing,
    pub(super) groups: &'a [Ambient<'a>],
    /// One for each group, or none while a base is planned. The first gives the elements.
    pub(super) cosets: Vec<Box<dyn Coset + 'a>>,
    /// In units of about ten nanoseconds. Counted, not timed, so that a seed fixes the search.
    pub(super) work: u64,
    checked_at: u64,
    pub(super) control: &'a Control,
}

impl<'a> Node<'a> {
    pub(super) fn new(
        drawing: &'a Drawing,
        groups: &'a [Ambient<'a>],
        cosets: Vec<Box<dyn Coset + 'a>>,
        control: &'a Control,
    ) -> Result<Self> {
        let vertices = drawing.colours.len();
        control.reserve(2 * vertices * Cells::BYTES_PER_VERTEX)?;
        Ok(Self {
            cells: Cells::new(vertices),
            marks: Marks::new(vertices),
            drawing,
            groups,
            cosets,
            work: 0,
            checked_at: 0,
            control,
        })
    }

    /// `None` if a group has no element that agrees with the cells.
    pub(super) fn perform(&mut self, step: Step) -> Result<Option<Trace>> {
        let (drawing, marks) = (self.drawing, &mut self.marks);
        let points = 0..drawing.degree() as u32;
        let mut agrees = true;
        match step {
            Step::Kinds => points.for_each(|p| marks.add(p, drawing.is_active(p).into())),
            Step::Colours => (0..)
                .zip(&drawing.colours)
                .for_each(|(v, &c)| marks.add(v, c)),
            Step::Orbits(group) => {
                let orbits = &self.groups[group].orbits;
                points.for_each(|point| marks.add(point, orbits.number(point).into()));
            }
            Step::Arcs(cell) => {
                for &vertex in self.cells.members(cell) {
                    let arcs = drawing.arcs(vertex);
                    arcs.iter()
                        .for_each(|&(head, label)| marks.add(head, label.into()));
                    self.work += 1 + arcs.len() as u64 / 2;
                }
            }
            Step::Task { group, task } => {
                agrees = self.cosets[group].perform(task, &self.cells, marks)?;
                self.work += self.cosets[group].take_work();
            }
        }
        let work = 4 + 2 * marks.len() as u64;
        let trace = self.cells.split(marks);
        self.spend(work)?;
        Ok(agrees.then_some(trace))
    }

    pub(super) fn spend(&mut self, work: u64) -> Result<()> {
        self.work += work;
        if self.work - self.checked_at >= CHECK_EVERY {
            self.checked_at = self.work;
            self.control.check()?;
        }
        Ok(())
    }

    /// Gives `point`, which is not alone, a cell of its own.
    pub(super) fn single_out(&mut self, point: u32) {
        self.cells.cut(self.cells.holding(point), [point]);
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        let depth = |group: usize| self.cosets.get(group).map_or(0, |coset| coset.depth());
        Checkpoint {
            cells: self.cells.count(),
            depths: [depth(0), depth(1)],
        }
    }

    pub(super) fn retreat(&mut self, to: Checkpoint) {
        self.cells.retreat(to.cells);
        for (coset, depth) in self.cosets.iter_mut().zip(to.depths) {
            coset.retreat(depth);
        }
    }
}
