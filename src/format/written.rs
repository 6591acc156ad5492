//! A permutation as a text gives it: unchecked, and with the points as they are numbered there.

use crate::{Perm, PermError};

/// Cycles go through a table, not a sorted list, when they hold one point in this many.
const TABLE_RATIO: usize = 8;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Written {
    pub points: Vec<u32>,
    /// Where each cycle ends in `points`; `None` for a list of images.
    pub cycle_ends: Option<Vec<usize>>,
}

/// Why the points are no permutation, and the place in `Written::points` that shows it.
pub(super) struct Defect {
    pub index: usize,
    pub cause: String,
}

impl Written {
    pub fn identity() -> Self {
        Self {
            points: Vec::new(),
            cycle_ends: Some(Vec::new()),
        }
    }

    pub fn end_cycle(&mut self) {
        self.cycle_ends
            .get_or_insert_default()
            .push(self.points.len());
    }

    pub fn cycles(&self) -> impl Iterator<Item = &[u32]> {
        let ends = self.cycle_ends.as_deref().unwrap_or_default();
        let starts = std::iter::once(&0).chain(ends);
        starts.zip(ends).map(|(&from, &to)| &self.points[from..to])
    }

    pub fn is_images(&self) -> bool {
        self.cycle_ends.is_none()
    }

    pub fn push_cycle(&mut self, cycle: &[u32]) {
        self.points.extend(cycle);
        self.end_cycle();
    }

    /// The permutation, with points from 0 if there is a 0 and from 1 otherwise.
    pub fn by_itself(&self) -> Option<Perm> {
        let first = u32::from(!self.points.contains(&0));
        self.clone().into_perm(first).ok()
    }

    /// The same points as images.
    pub fn as_images(&self) -> Self {
        Self {
            points: self.points.clone(),
            cycle_ends: None,
        }
    }

    /// The same points as one cycle.
    pub fn as_cycle(&self) -> Self {
        let mut cycle = Self::identity();
        cycle.push_cycle(&self.points);
        cycle
    }

    /// Checks the points, of which the least allowed is `first`.
    pub fn into_perm(mut self, first: u32) -> Result<Perm, Defect> {
        if let Some(index) = self.points.iter().position(|&point| point < first) {
            let cause = "point 0 occurs, but points are numbered from 1".into();
            return Err(Defect { index, cause });
        }
        self.points.iter_mut().for_each(|point| *point -= first);
        let shown = |point: u32| u64::from(point) + u64::from(first);
        let checked = match self.cycle_ends {
            Some(_) => self.product_of_cycles(),
            None => Perm::from_images(std::mem::take(&mut self.points)),
        };
        checked.map_err(|error| match error {
            PermError::RepeatedPoint { point } => {
                let mut places = (0..self.points.len()).filter(|&at| self.points[at] == point);
                Defect {
                    index: places.nth(1).unwrap_or(0),
                    cause: format!("point {} occurs twice in the cycles", shown(point)),
                }
            }
            PermError::RepeatedImage {
                image,
                first,
                second,
            } => Defect {
                index: second as usize,
                cause: format!(
                    "not a bijection: points {} and {} both have image {}",
                    shown(first),
                    shown(second),
                    shown(image)
                ),
            },
            PermError::ImageOutOfRange { point, image, len } => Defect {
                index: point as usize,
                cause: format!(
                    "point {} has image {}, but the list has only {len} entries",
                    shown(point),
                    shown(image)
                ),
            },
        })
    }

    fn product_of_cycles(&self) -> Result<Perm, PermError> {
        let degree = self.points.iter().max().map_or(0, |&top| top as usize + 1);
        if self.points.len() * TABLE_RATIO < degree {
            return Perm::from_cycles(&self.cycles().map(<[u32]>::to_vec).collect::<Vec<_>>());
        }
        let mut seen = vec![false; degree];
        let mut images: Vec<u32> = (0..degree).map(|point| point as u32).collect();
        for cycle in self.cycles() {
            for (&point, &image) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                if std::mem::replace(&mut seen[point as usize], true) {
                    return Err(PermError::RepeatedPoint { point });
                }
                images[point as usize] = image;
            }
        }
        Ok(Perm::from_bijection(images.into()))
    }
}
