//! Orbits without transversals.

use super::Partition;
use crate::perm::{Element, NONE};

/// Gathering that takes more rounds than this is creeping along paths, and gives way.
const GATHERING_ROUNDS: usize = 5;

/// Some or all orbits of a group, numbered in the order of their seeds and each led by its seed.
pub(crate) type Orbits = Partition;

impl Orbits {
    /// All orbits on `0..degree`, fixed points included.
    pub(crate) fn new(degree: usize, generators: &[Element]) -> Self {
        Self::through(degree, generators, 0..degree as u32)
    }

    /// The orbits that hold one of `seeds`.
    pub(crate) fn through(
        degree: usize,
        generators: &[Element],
        seeds: impl IntoIterator<Item = u32>,
    ) -> Self {
        let tables: Vec<&[u32]> = generators.iter().map(Element::table).collect();
        let mut number = vec![NONE; degree];
        let mut points = vec![0; degree + 1];
        let mut starts = vec![0];
        let mut len = 0;
        for seed in seeds {
            if number[seed as usize] != NONE {
                continue;
            }
            let orbit = starts.len() as u32 - 1;
            number[seed as usize] = orbit;
            points[len] = seed;
            let (start, mut layer) = (len, len..len + 1);
            len += 1;
            let mut may_gather = tables.len() > 2;
            'orbit: while !layer.is_empty() && len < degree {
                for table in &tables {
                    let left = degree - len;
                    if may_gather && len - start > 3 * left && len - layer.start > left {
                        may_gather = false;
                        if gather(&tables, orbit, &mut number, &mut points, &mut len) {
                            break 'orbit;
                        }
                    }
                    // Free of branches: whether a point is new cannot be predicted.
                    for at in layer.clone() {
                        let image = table[points[at] as usize];
                        let before = std::mem::replace(&mut number[image as usize], orbit);
                        points[len] = image;
                        len += usize::from(before == NONE);
                    }
                }
                layer = layer.end..len;
            }
            starts.push(len as u32);
        }
        points.truncate(len);
        Self {
            numbers: number,
            points,
            starts,
        }
    }

    pub(crate) fn orbit(&self, number: usize) -> &[u32] {
        self.cell(number as u32)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.cells()
    }
}

/// Finishes an orbit that holds most points from the other side: an unseen point joins if some
/// generator maps it there. Says whether the orbit is complete, which it is when none joins.
fn gather(
    tables: &[&[u32]],
    orbit: u32,
    number: &mut [u32],
    points: &mut [u32],
    len: &mut usize,
) -> bool {
    let mut unseen = vec![0; number.len() - *len + 1];
    let mut left = 0;
    for (point, &number) in (0..).zip(&*number) {
        unseen[left] = point;
        left += usize::from(number == NONE);
    }
    (0..GATHERING_ROUNDS).any(|_| {
        let before = left;
        for table in tables {
            let (mut kept, start) = (0, *len);
            for at in 0..left {
                let point = unseen[at];
                let joins = number[table[point as usize] as usize] == orbit;
                (points[*len], unseen[kept]) = (point, point);
                *len += usize::from(joins);
                kept += usize::from(!joins);
            }
            points[start..*len]
                .iter()
                .for_each(|&point| number[point as usize] = orbit);
            left = kept;
        }
        left == before
    })
}

/// The orbit of `point`, led by it.
pub(crate) fn orbit_of(point: u32, degree: usize, generators: &[Element]) -> Vec<u32> {
    Orbits::through(degree, generators, [point]).points
}

#[cfg(test)]
mod tests {
    use rand::Rng as _;
    use rand::seq::SliceRandom;

    use super::*;
    use crate::perm::seeded;

    #[test]
    fn orbits_are_the_classes_that_the_generators_join() {
        let rng = &mut seeded(1);
        for _ in 0..500 {
            // A well-mixed stretch with a tail that hangs on by short, overlapping shuffles.
            let degree = rng.random_range(20..120);
            let generators: Vec<Element> = (0..rng.random_range(1..30))
                .map(|place| {
                    let start = if place < 3 {
                        0
                    } else {
                        rng.random_range(degree * 3 / 4..degree - 2)
                    };
                    let end = if place < 3 { degree * 4 / 5 } else { start + 3 };
                    let mut table: Vec<u32> = (0..degree as u32).collect();
                    table[start..end].shuffle(rng);
                    Element::from_table(table)
                })
                .collect();
            let mut least: Vec<u32> = (0..degree as u32).collect();
            for generator in generators.iter().cycle().take(degree * generators.len()) {
                for (point, &image) in generator.table().iter().enumerate() {
                    least[image as usize] = least[image as usize].min(least[point]);
                }
            }
            let orbits = Orbits::new(degree, &generators);
            assert_eq!(orbits.points().len(), degree);
            for (number, orbit) in (0..).zip(orbits.iter()) {
                assert!(
                    orbit.iter().all(|&p| least[p as usize] == orbit[0]
                        && orbits.numbers()[p as usize] == number)
                );
            }
        }
    }
}
