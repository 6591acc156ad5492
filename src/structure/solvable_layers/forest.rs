//! The lowest storeys, where each only turns the p cells of a block, as a forest of p-ary trees.
//!
//! An element that fixes the roots is known by its portrait: how far it turns the children of each
//! vertex. Child `i` of vertex `v` has the number `i * stride + v` on the next level, so the subtrees
//! that a level's labels exchange lie in parallel runs, and 64 vertices share each operation.

use crate::number::{LANES, Planes};
use crate::perm::{Element, NONE, Recipe};

/// The trees over one orbit.
pub(super) struct Grove<'a> {
    pub(super) points: &'a [u32],
    /// For each of the points, the number of its tree.
    pub(super) roots: &'a [u32],
    /// From the bottom up: for each of the points, which child of its parent it lies under.
    pub(super) digits: Vec<Vec<u32>>,
}

pub(super) struct Level {
    /// Where its labels start in a portrait.
    pub(super) start: usize,
    /// The vertices and their padding, whose labels stay zero.
    pub(super) stride: usize,
    pub(super) vertices: usize,
    /// On all lower levels, where the runs start that this level's labels rotate.
    runs: Vec<usize>,
}

pub(super) struct Forest {
    pub(super) prime: u32,
    /// From the top down. All trees end on the last level, so lower ones start further down.
    pub(super) levels: Vec<Level>,
    /// The point at each leaf. A vertex has the number of its first leaf.
    points: Vec<u32>,
    /// The leaf of each point.
    leaves: Vec<u32>,
}

#[derive(Clone)]
pub(super) struct Portrait {
    pub(super) labels: Planes,
    /// Left out where no word is wanted.
    pub(super) recipe: Option<Recipe>,
}

/// What it takes to conjugate by a member of the group, which may move the roots.
pub(super) struct Relabelling {
    labels: Planes,
    /// For each place in a portrait, that of the vertex which the member moves there.
    sources: Vec<u32>,
}

impl Forest {
    pub(super) fn new(groves: &[Grove], prime: u32, degree: usize) -> Self {
        let height = groves.iter().map(|g| g.digits.len()).max().unwrap_or(0);
        let (mut levels, mut leaves) = (Vec::<Level>::new(), vec![NONE; degree]);
        let (mut start, mut taken, mut vertices) = (0, 0, 0);
        for below in (0..height).rev() {
            for grove in groves.iter().filter(|g| g.digits.len() == below + 1) {
                for (&point, &root) in grove.points.iter().zip(grove.roots) {
                    leaves[point as usize] = taken as u32 + root;
                }
                let count = grove.points.len() / (prime as usize).pow(below as u32 + 1);
                (taken, vertices) = (taken + count, vertices + count);
            }
            let stride = taken.next_multiple_of(LANES);
            for grove in groves.iter().filter(|g| g.digits.len() > below) {
                for (&point, &digit) in grove.points.iter().zip(&grove.digits[below]) {
                    leaves[point as usize] += digit * stride as u32;
                }
            }
            levels.push(Level {
                start,
                stride,
                vertices,
                runs: Vec::new(),
            });
            start += stride;
            (taken, vertices) = (stride * prime as usize, vertices * prime as usize);
        }
        for upper in 0..height {
            let (mut runs, mut offsets) = (Vec::new(), vec![0]);
            for lower in &levels[upper + 1..] {
                runs.extend(offsets.iter().map(|offset| lower.start + offset));
                let children = (0..prime as usize).map(|child| child * lower.stride);
                let next = children.flat_map(|first| offsets.iter().map(move |o| first + o));
                offsets = next.collect();
            }
            levels[upper].runs = runs;
        }
        let mut points = vec![NONE; taken];
        for (point, &leaf) in (0..).zip(&leaves).filter(|(_, leaf)| **leaf != NONE) {
            points[leaf as usize] = point;
        }
        Self {
            prime,
            levels,
            points,
            leaves,
        }
    }

    /// Whether this number, on any level that has it, is no padding.
    pub(super) fn is_vertex(&self, number: usize) -> bool {
        self.points[number] != NONE
    }

    fn places(&self) -> usize {
        self.levels
            .last()
            .map_or(0, |last| last.start + last.stride)
    }

    pub(super) fn portrait_bytes(&self) -> usize {
        Planes::bytes(self.places(), self.prime)
    }

    pub(super) fn identity(&self) -> Portrait {
        let labels = Planes::zero(self.places(), self.prime);
        let recipe = None;
        Portrait { labels, recipe }
    }

    /// The labels of `element`, while `visit` is told the places of each vertex and its image.
    fn read(&self, element: &Element, mut visit: impl FnMut(usize, usize)) -> Planes {
        let (mut labels, table) = (self.identity().labels, element.table());
        let leaf_after = |&point: &u32| match table.get(point as usize) {
            Some(&image) => self.leaves[image as usize],
            None => NONE,
        };
        let parents = self.levels.last().map_or(0, |last| last.stride);
        let mut images: Vec<u32> = self.points[..parents].iter().map(leaf_after).collect();
        for &Level { start, stride, .. } in self.levels.iter().rev() {
            for (vertex, image) in images[..stride].iter_mut().enumerate() {
                if *image != NONE {
                    labels.put(start + vertex, *image / stride as u32 % self.prime);
                    *image %= stride as u32;
                    visit(start + vertex, start + *image as usize);
                }
            }
        }
        labels
    }

    /// It means nothing unless `element` is a member that fixes the roots and all other points.
    pub(super) fn portrait(&self, element: &Element) -> Portrait {
        let (labels, recipe) = (self.read(element, |_, _| ()), Some(element.recipe()));
        Portrait { labels, recipe }
    }

    pub(super) fn relabelling(&self, member: &Element) -> Relabelling {
        let mut sources: Vec<u32> = (0..self.places() as u32).collect();
        let labels = self.read(member, |from, to| sources[to] = from as u32);
        Relabelling { labels, sources }
    }

    pub(super) fn table(&self, portrait: &Portrait) -> Element {
        let mut images: Vec<u32> = (0..self.points.len() as u32).collect();
        for &Level { start, stride, .. } in &self.levels {
            for vertex in 0..stride {
                let (image, mut to) = (images[vertex], portrait.labels.get(start + vertex));
                for child in 0..self.prime as usize {
                    images[child * stride + vertex] = to * stride as u32 + image;
                    to = if to + 1 == self.prime { 0 } else { to + 1 };
                }
            }
        }
        let image = |(point, &leaf): (u32, &u32)| match images.get(leaf as usize) {
            Some(&image) => self.points[image as usize],
            None => point,
        };
        let table = Element::from_table((0..).zip(&self.leaves).map(image).collect());
        table.made_by(portrait.recipe.clone().unwrap_or_else(Recipe::unknown))
    }

    /// Multiplies `labels` from the left by a power of `factor`, which is trivial above `top`.
    ///
    /// A portrait is the product of its levels, the lowest first. Multiplying by one level adds
    /// its labels, and rotates the subtrees under each of its vertices.
    pub(super) fn multiply(&self, factor: &Planes, exponent: i32, top: usize, labels: &mut Planes) {
        let scale = if exponent < 0 { self.prime - 1 } else { 1 };
        let mut by_level = |level: &Level| {
            labels.add(level.start, factor, level.start, level.stride, scale);
            if !level.runs.is_empty() {
                labels.rotate(&level.runs, factor, level.start, level.stride, scale);
            }
        };
        for _ in 0..exponent.abs() {
            match exponent > 0 {
                true => self.levels[top..].iter().for_each(&mut by_level),
                false => self.levels[top..].iter().rev().for_each(&mut by_level),
            }
        }
    }

    /// `labels` are trivial above `top`. Those of `b x` less those of `x` are those of `b`'s
    /// conjugate, each still at the vertex that `x` moves away.
    pub(super) fn conjugate(&self, labels: &Planes, by: &Relabelling, top: usize) -> Planes {
        let (mut unmoved, start) = (by.labels.clone(), self.levels[top].start);
        self.multiply(labels, 1, top, &mut unmoved);
        unmoved.add(
            start,
            &by.labels,
            start,
            self.places() - start,
            self.prime - 1,
        );
        let mut conjugate = self.identity().labels;
        conjugate.gather(start, &unmoved, &by.sources[start..]);
        conjugate
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of_val(&*self.points) + size_of_val(&*self.leaves)
    }
}
