//! A set of points, renumbered from 0 in ascending order so that tables can be indexed by it.

use super::NONE;
use crate::{Control, Error, Perm, Result};

/// A table over all points is used unless it is this many times larger than the data it serves.
const TABLE_RATIO: usize = 16;

pub(crate) enum Domain {
    /// All points below this number, which keep their names.
    Range(usize),
    Listed {
        /// Ascending.
        points: Vec<u32>,
        /// Each point's place in `points`. Absent where the points are few and far between.
        places: Option<Vec<u32>>,
    },
}

impl Domain {
    /// The points that some generator moves.
    pub(crate) fn moved_by(generators: &[Perm], control: &Control) -> Result<Self> {
        let span = generators.iter().map(Perm::degree).max().unwrap_or(0);
        let stored: usize = generators.iter().map(Perm::memory_bytes).sum();
        if span > TABLE_RATIO * stored {
            let moved = generators.iter().flat_map(Perm::moved);
            let mut points: Vec<u32> = moved.map(|(point, _)| point).collect();
            points.sort_unstable();
            points.dedup();
            return Self::from_ascending(points, control);
        }
        control.reserve(span)?;
        let mut moved = vec![false; span];
        for generator in generators {
            let table = generator.dense().unwrap_or_default();
            for (point, (flag, &image)) in moved.iter_mut().zip(table).enumerate() {
                *flag |= image != point as u32;
            }
            for &(point, _) in generator.sparse().unwrap_or_default() {
                moved[point as usize] = true;
            }
        }
        if moved.iter().fold(true, |all, &one| all & one) {
            return Ok(Self::Range(span));
        }
        let points = (0..span as u32).filter(|&point| moved[point as usize]);
        Self::from_ascending(points.collect(), control)
    }

    /// The caller's points, in any order, each once.
    pub(crate) fn of(mut points: Vec<u32>, control: &Control) -> Result<Self> {
        points.sort_unstable();
        if let Some(twice) = points.windows(2).find(|two| two[0] == two[1]) {
            let point = shown(twice[0]);
            return Err(Error::Invalid(format!("point {point} is listed twice")));
        }
        Self::from_ascending(points, control)
    }

    fn from_ascending(points: Vec<u32>, control: &Control) -> Result<Self> {
        let span = points.last().map_or(0, |&last| last as usize + 1);
        if span == points.len() {
            return Ok(Self::Range(span));
        }
        let mut places = None;
        if span <= TABLE_RATIO * points.len() {
            control.reserve(span * size_of::<u32>())?;
            let table = places.insert(vec![NONE; span]);
            for (place, &point) in (0..).zip(&points) {
                table[point as usize] = place;
            }
        }
        Ok(Self::Listed { points, places })
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Range(len) => *len,
            Self::Listed { points, .. } => points.len(),
        }
    }

    /// The new number of `point`, if it belongs.
    pub(crate) fn place(&self, point: u32) -> Option<u32> {
        match self {
            Self::Range(len) => ((point as usize) < *len).then_some(point),
            Self::Listed { points, places } => match places {
                Some(places) => places.get(point as usize).copied(),
                None => points.binary_search(&point).ok().map(|at| at as u32),
            }
            .filter(|&place| place != NONE),
        }
    }

    /// The point whose new number is `place`.
    pub(crate) fn point(&self, place: u32) -> u32 {
        match self {
            Self::Range(_) => place,
            Self::Listed { points, .. } => points[place as usize],
        }
    }

    pub(crate) fn points(&self, places: &[u32]) -> Vec<u32> {
        places.iter().map(|&place| self.point(place)).collect()
    }

    /// Each generator's action on the new numbers. Fails if one leads out of the domain.
    pub(crate) fn restrict(&self, generators: &[Perm], control: &Control) -> Result<Vec<Perm>> {
        let restricted = |(which, generator): (usize, &Perm)| {
            if matches!(self, Self::Range(len) if generator.degree() <= *len) {
                return Ok(generator.clone());
            }
            control.reserve(3 * generator.memory_bytes())?;
            let mut pairs = Vec::new();
            for (point, image) in generator.moved() {
                match (self.place(point), self.place(image)) {
                    (Some(from), Some(to)) => pairs.push((from, to)),
                    (Some(_), None) => return Err(leads_out(which, point, image)),
                    (None, _) => {}
                }
            }
            Ok(Perm::from_sorted_pairs(pairs))
        };
        generators.iter().enumerate().map(restricted).collect()
    }

    /// What `perm` does to the new numbers; `None` if it moves a point outside the domain.
    pub(crate) fn renumbered(&self, perm: &Perm) -> Option<Perm> {
        let pairs = perm.moved().map(|(p, q)| self.place(p).zip(self.place(q)));
        pairs.collect::<Option<_>>().map(Perm::from_sorted_pairs)
    }

    /// A permutation of the new numbers as one of the points. It fixes all outside the domain.
    pub(crate) fn lift(&self, perm: &Perm) -> Perm {
        let pairs = perm.moved().map(|(p, q)| (self.point(p), self.point(q)));
        Perm::from_sorted_pairs(pairs.collect())
    }
}

fn leads_out(generator: usize, point: u32, image: u32) -> Error {
    Error::Invalid(format!(
        "the group does not act on these points: generator {} maps {} to {}, \
         which is not among them",
        generator + 1,
        shown(point),
        shown(image)
    ))
}

/// A point as messages number it.
pub(crate) fn shown(point: u32) -> u64 {
    u64::from(point) + 1
}
