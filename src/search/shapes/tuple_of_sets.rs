//! Sets of points, each of which must go to its namesake. One set is a tuple of one.

use std::collections::HashMap;

use super::{Shape, Sketch, as_set, holders, image_of, incidences};
use crate::{Control, Perm, Result};

pub(crate) struct TupleOfSets {
    sets: Vec<Vec<u32>>,
    incidences: Vec<(u32, u32)>,
}

impl TupleOfSets {
    pub(crate) fn new(sets: &[Vec<u32>], control: &Control) -> Result<Self> {
        let sets: Vec<_> = sets.iter().map(|set| as_set(set)).collect();
        let incidences = incidences(&sets, control)?;
        Ok(Self { sets, incidences })
    }

    /// For each point a number, which points share exactly if they lie in the same sets.
    fn classes(&self, degree: usize) -> Vec<u32> {
        let (mut classes, mut count) = (vec![0; degree], 0);
        for set in &self.sets {
            let mut renamed = HashMap::new();
            for &point in set.iter().take_while(|&&point| (point as usize) < degree) {
                let class = &mut classes[point as usize];
                *class = *renamed.entry(*class).or_insert_with(|| {
                    count += 1;
                    count
                });
            }
        }
        classes
    }
}

impl Shape for TupleOfSets {
    fn draw(&self, sketch: &mut Sketch, control: &Control) -> Result<()> {
        control.check()?;
        for &(point, place) in &self.incidences {
            sketch.colour(point, place.into());
        }
        // The largest class is kept by whatever keeps the others. A tie has no equivariant winner.
        let classes = self.classes(sketch.degree());
        let mut sizes = vec![0; classes.iter().max().map_or(0, |&last| last as usize + 1)];
        classes.iter().for_each(|&class| sizes[class as usize] += 1);
        let most = sizes.iter().max();
        let mut largest = (0..).zip(&sizes).filter(|(_, size)| Some(*size) == most);
        let inert = match (largest.next(), largest.next()) {
            (Some((class, _)), None) => class,
            _ => 0,
        };
        sketch.make_inert(|point| classes[point as usize] == inert);
        Ok(())
    }

    fn is_carried(&self, by: &Perm, onto: &Self, _: &Control) -> Result<bool> {
        let images = self.sets.iter().map(|set| image_of(set, by));
        Ok(images.eq(onto.sets.iter().map(Vec::as_slice)))
    }

    fn is_fixed(&self, by: &Perm, _: &Control) -> Result<bool> {
        let sets = |point| holders(&self.incidences, point);
        let stays = |(point, image)| sets(point).eq(sets(image));
        Ok(if by.memory_bytes() < size_of_val(&*self.incidences) {
            by.moved().all(stays)
        } else {
            let mut points = self.incidences.chunk_by(|a, b| a.0 == b.0);
            points.all(|own| stays((own[0].0, by.image(own[0].0))))
        })
    }
}
