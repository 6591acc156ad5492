//! Permutations under conjugation, each of which must go to its namesake.

use super::{Shape, Sketch};
use crate::{Control, Perm, Result};

pub(crate) struct Permutations(pub(crate) Vec<Perm>);

impl Shape for Permutations {
    fn permutations(&self) -> Option<&[Perm]> {
        Some(&self.0)
    }

    fn draw(&self, sketch: &mut Sketch, control: &Control) -> Result<()> {
        let mut fixed = vec![true; sketch.degree()];
        for (label, perm) in (0..).zip(&self.0) {
            sketch.add_map(perm, label, control)?;
            let moved = perm.moved().map(|(point, _)| point as usize);
            let within = moved.take_while(|&point| point < sketch.degree());
            within.for_each(|point| fixed[point] = false);
        }
        sketch.make_inert(|point| fixed[point as usize]);
        Ok(())
    }

    fn is_carried(&self, by: &Perm, onto: &Self, control: &Control) -> Result<bool> {
        for (from, to) in self.0.iter().zip(&onto.0) {
            control.check()?;
            if from.conjugate_by(by) != *to {
                return Ok(false);
            }
        }
        Ok(self.0.len() == onto.0.len())
    }

    fn is_fixed(&self, by: &Perm, control: &Control) -> Result<bool> {
        for perm in &self.0 {
            control.check()?;
            // If b maps the arcs of a to arcs of a, it also maps fixed points to fixed points.
            let (a, b) = match perm.memory_bytes() < by.memory_bytes() {
                true => (perm, by),
                false => (by, perm),
            };
            if !a.moved().all(|(p, q)| a.image(b.image(p)) == b.image(q)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
