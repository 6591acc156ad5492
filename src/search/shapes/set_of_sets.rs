//! Sets of points that may be permuted among themselves: a graph, a design, a partition.

use super::{Shape, Sketch, as_set, holders, image_of, incidences};
use crate::search::cells::scramble;
use crate::{Control, Perm, Result};

pub(crate) struct SetOfSets {
    /// Ascending and different.
    sets: Vec<Vec<u32>>,
    incidences: Vec<(u32, u32)>,
}

impl SetOfSets {
    pub(crate) fn new(sets: &[Vec<u32>], control: &Control) -> Result<Self> {
        let mut sets: Vec<_> = sets.iter().map(|set| as_set(set)).collect();
        sets.sort_unstable();
        sets.dedup();
        let incidences = incidences(&sets, control)?;
        Ok(Self { sets, incidences })
    }

    fn holds_image(&self, set: &[u32], by: &Perm) -> bool {
        self.sets.binary_search(&image_of(set, by)).is_ok()
    }
}

impl Shape for SetOfSets {
    fn draw(&self, sketch: &mut Sketch, control: &Control) -> Result<()> {
        control.reserve(24 * self.incidences.len())?;
        let degree = sketch.degree();
        for set in &self.sets {
            let (within, past) = set.split_at(set.partition_point(|&p| (p as usize) < degree));
            let names = past.iter().map(|&point| scramble(point.into()));
            sketch.add_vertex(names.fold(0, u64::wrapping_add), within.iter().copied());
        }
        sketch.make_inert(|point| holders(&self.incidences, point).next().is_none());
        Ok(())
    }

    fn is_carried(&self, by: &Perm, onto: &Self, _: &Control) -> Result<bool> {
        let all_held = || self.sets.iter().all(|set| onto.holds_image(set, by));
        Ok(self.sets.len() == onto.sets.len() && all_held())
    }

    fn is_fixed(&self, by: &Perm, control: &Control) -> Result<bool> {
        if by.memory_bytes() >= size_of_val(&*self.incidences) / 2 {
            return self.is_carried(by, self, control);
        }
        let touched = by.moved().flat_map(|(p, _)| holders(&self.incidences, p));
        let touched = as_set(&touched.collect::<Vec<_>>());
        let kept = |&place: &u32| self.holds_image(&self.sets[place as usize], by);
        Ok(touched.iter().all(kept))
    }
}
