//! Orbits without transversals.

use crate::perm::Element;

const UNSEEN: u32 = u32::MAX;

/// Some or all orbits of a group, numbered in the order of their seeds.
pub(crate) struct Orbits {
    number: Vec<u32>,
    /// The orbits one after another, each led by its seed.
    points: Vec<u32>,
    starts: Vec<u32>,
}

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
        let mut number = vec![UNSEEN; degree];
        let mut points = vec![0; degree + 1];
        let mut starts = vec![0];
        let mut len = 0;
        for seed in seeds {
            if number[seed as usize] != UNSEEN {
                continue;
            }
            let orbit = starts.len() as u32 - 1;
            number[seed as usize] = orbit;
            points[len] = seed;
            let mut layer = len..len + 1;
            len += 1;
            while !layer.is_empty() && len < degree {
                for table in &tables {
                    // Free of branches: whether a point is new cannot be predicted.
                    for at in layer.clone() {
                        let image = table[points[at] as usize];
                        let before = std::mem::replace(&mut number[image as usize], orbit);
                        points[len] = image;
                        len += usize::from(before == UNSEEN);
                    }
                }
                layer = layer.end..len;
            }
            starts.push(len as u32);
        }
        points.truncate(len);
        Self {
            number,
            points,
            starts,
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn orbit(&self, number: usize) -> &[u32] {
        &self.points[self.starts[number] as usize..self.starts[number + 1] as usize]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.count()).map(|number| self.orbit(number))
    }

    /// For each point the number of its orbit, or `u32::MAX` outside these orbits.
    pub(crate) fn numbers(&self) -> &[u32] {
        &self.number
    }

    pub(crate) fn covers(&self, point: u32) -> bool {
        self.number[point as usize] != UNSEEN
    }

    /// The orbit of a point that lies in one of these.
    pub(crate) fn orbit_holding(&self, point: u32) -> &[u32] {
        self.orbit(self.number[point as usize] as usize)
    }

    /// All points of these orbits.
    pub(crate) fn points(&self) -> &[u32] {
        &self.points
    }
}

/// The orbit of `point`, led by it.
pub(crate) fn orbit_of(point: u32, degree: usize, generators: &[Element]) -> Vec<u32> {
    Orbits::through(degree, generators, [point]).points
}
