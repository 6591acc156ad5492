//! Refiners that depend on the choices made so far. Today these are the groups' own.
//!
//! A group's refiner keeps a *coset*: the elements that agree with the choices. It takes in each
//! point that refinement singles out, fails if no element agrees, and splits cells by the orbits
//! of the stabiliser. On the first path it proposes tasks; every other path repeats them.

mod long_base;
mod short_base;

use super::ambient::Ambient;
use super::cells::{Cells, Marks};
use super::drawing::Drawing;
use crate::{BigUint, Control, Perm, Result};

/// What a refiner sees of the first path.
pub(super) struct Scene<'a> {
    pub(super) cells: &'a Cells,
    pub(super) drawing: &'a Drawing,
    /// The active points that are alone in their cells, in the order in which they came to be.
    pub(super) singles: &'a [u32],
    /// Whether the drawing's arcs split no more cells, so that dearer work is in order.
    pub(super) is_stable: bool,
}

pub(super) trait Refiner {
    /// The number of a new task, which is performed before the next is asked for.
    fn propose(&mut self, scene: &Scene) -> Result<Option<usize>>;

    /// Marks vertices for a split. False if no element agrees with the cells.
    fn perform(&mut self, task: usize, cells: &Cells, marks: &mut Marks) -> Result<bool>;

    /// How many points have been taken in.
    fn depth(&self) -> usize;

    /// Forgets all but the first `depth` points taken in.
    fn retreat(&mut self, depth: usize);

    /// The work done since the last call, in units of about ten nanoseconds.
    fn take_work(&mut self) -> u64;
}

/// The refiner of the group whose elements the search walks through.
pub(super) trait Coset: Refiner {
    /// Whether only one element is left.
    fn is_exhausted(&self) -> bool;

    /// The point to branch on next, if the base was settled beforehand.
    fn planned_point(&self) -> Option<u32>;

    /// Ends the first path. From now on the coset holds the elements that carry it to the
    /// current one.
    fn end_first_path(&mut self) -> Result<()>;

    /// Applies the representative to `points`, without multiplying it out.
    fn apply(&mut self, points: &mut [u32]);

    fn representative(&mut self) -> Result<Perm>;

    /// Generators and order of the stabiliser of the first path's points.
    fn stabiliser(&self) -> Result<(Vec<Perm>, BigUint)>;
}

/// `plan` lists all active points in the order in which a long base is to hold them. Without it,
/// the base follows the search.
pub(super) fn of_group<'a>(
    group: &'a Ambient,
    plan: Option<&[u32]>,
    degree: usize,
    seed: u64,
    control: &'a Control,
) -> Result<Box<dyn Coset + 'a>> {
    Ok(match &group.short_chain {
        Some(chain) => Box::new(short_base::ShortBase::new(chain, seed, control)),
        None => Box::new(long_base::LongBase::new(group, plan, degree, control)?),
    })
}
