//! A shape drawn as a coloured digraph on the points and some further vertices.
//!
//! A drawing need not determine its shape. It must only be *equivariant*: an element of the group
//! that carries one shape to another extends to an isomorphism of their drawings.

use super::ambient::Ambient;
use super::cells::{Cells, combine, scramble};
use crate::orbit::UnionFind;
use crate::perm::NONE;
use crate::{Control, Error, Perm, Result};

/// Permutations kept for spot checks.
const KEPT_MAPS: usize = 2;

/// A drawing in the making.
pub(crate) struct Sketch<'a> {
    degree: usize,
    colours: Vec<u64>,
    /// Tail, head and label.
    arcs: Vec<(u32, u32, u32)>,
    /// The first group's blocks, whose vertices follow the points.
    blocks: &'a [Vec<u32>],
    /// The block that holds each point or block.
    holders: Vec<u32>,
    /// The orbits of the maps, on points and blocks.
    joined: Option<UnionFind>,
    maps: Vec<Perm>,
    inert: Vec<bool>,
    outside: u64,
}

impl<'a> Sketch<'a> {
    /// Bare points.
    pub(super) fn new(degree: usize, control: &Control) -> Result<Self> {
        control.reserve(degree * Cells::BYTES_PER_VERTEX)?;
        Ok(Self {
            degree,
            colours: vec![0; degree],
            arcs: Vec::new(),
            blocks: &[],
            holders: vec![NONE; degree],
            joined: None,
            maps: Vec::new(),
            inert: vec![false; degree],
            outside: 0,
        })
    }

    /// The points, and a vertex for each block of each group.
    pub(super) fn of_groups(groups: &'a [Ambient], control: &Control) -> Result<Self> {
        let degree = groups[0].degree;
        let mut sketch = Self::new(degree, control)?;
        sketch.blocks = &groups[0].blocks;
        sketch.holders.resize(degree + sketch.blocks.len(), NONE);
        for (block, members) in (degree as u32..).zip(sketch.blocks) {
            members
                .iter()
                .for_each(|&member| sketch.holders[member as usize] = block);
        }
        for (colour, group) in (1..).zip(groups) {
            let shift = (sketch.colours.len() - degree) as u32;
            let vertex = |&member: &u32| member + shift * u32::from(member as usize >= degree);
            for members in &group.blocks {
                sketch.add_vertex(scramble(colour), members.iter().map(vertex));
            }
        }
        Ok(sketch)
    }

    /// Points from here on are fixed by the group, and have no vertex.
    pub(super) fn degree(&self) -> usize {
        self.degree
    }

    /// Adds to the colour of `point`, in a way that does not depend on the order of such calls.
    pub(super) fn colour(&mut self, point: u32, colour: u64) {
        match self.colours[..self.degree].get_mut(point as usize) {
            Some(own) => *own = own.wrapping_add(scramble(colour)),
            None => self.outside = self.outside.wrapping_add(combine(point.into(), colour)),
        }
    }

    /// A new vertex, joined to `neighbours`.
    pub(super) fn add_vertex(&mut self, colour: u64, neighbours: impl Iterator<Item = u32>) {
        let vertex = self.colours.len() as u32;
        self.colours.push(colour);
        let arcs = neighbours.flat_map(|other| [(vertex, other, 1), (other, vertex, 1)]);
        self.arcs.extend(arcs);
    }

    /// Promises that an element which fixes all points but these fixes the shape.
    pub(super) fn make_inert(&mut self, is_inert: impl Fn(u32) -> bool) {
        self.inert = (0..self.degree as u32).map(is_inert).collect();
    }

    /// An arc from each moved point to its image. Refinement cannot tell cycles of different
    /// lengths apart, so lengths become colours: those on the points, and those on the blocks.
    pub(super) fn add_map(&mut self, map: &Perm, label: u64, control: &Control) -> Result<()> {
        let size = self.holders.len();
        control.reserve(4 * map.memory_bytes() + 12 * size)?;
        let weight = scramble(label) as u32 | 1 << 31;
        let mut images: Vec<u32> = (0..size as u32).collect();
        for (point, image) in map.moved() {
            if (point.max(image) as usize) < self.degree {
                self.arcs.push((point, image, weight));
                images[point as usize] = image;
                continue;
            }
            // The group fixes one end, whose name is therefore an invariant of the other.
            let (near, far) = (point.min(image), point.max(image));
            self.colour(
                near,
                combine(label, u64::from(far) << 1 | u64::from(far == image)),
            );
            if let Some(own) = images[..self.degree].get_mut(point as usize) {
                *own = NONE;
            }
        }
        for (block, members) in (self.degree..).zip(self.blocks) {
            let holder = |&member: &u32| self.holders.get(images[member as usize] as usize);
            let first = holder(&members[0]);
            let together = members.iter().all(|member| holder(member) == first);
            images[block] = first.filter(|_| together).copied().unwrap_or(NONE);
        }
        let mut cycles = UnionFind::new(size);
        let joined = self.joined.get_or_insert_with(|| UnionFind::new(size));
        for (vertex, &image) in (0..).zip(&images).filter(|&(v, &i)| i != v && i != NONE) {
            cycles.union(vertex, image);
            joined.union(vertex, image);
        }
        for (vertex, colour) in (0..size as u32).zip(&mut self.colours) {
            let length = cycles.size_of_set(vertex) as u64;
            if length > 1 {
                *colour = colour.wrapping_add(combine(label, length));
            }
        }
        if self.maps.len() < KEPT_MAPS {
            self.maps.push(map.clone());
        }
        Ok(())
    }

    /// Adds `other`, a sketch on the points of another action of the group. Each of its points
    /// that bears anything becomes a vertex, with its `kind` and joined to its `parts` here.
    pub(super) fn add_action<P: Iterator<Item = u32>>(
        &mut self,
        other: Sketch,
        kind: impl Fn(u32) -> u64,
        parts: impl Fn(u32) -> P,
    ) {
        let mut names = vec![NONE; other.colours.len()];
        for (vertex, &colour) in (0..).zip(&other.colours) {
            let is_point = (vertex as usize) < other.degree;
            if is_point && other.inert[vertex as usize] {
                continue;
            }
            names[vertex as usize] = self.colours.len() as u32;
            match is_point {
                true => self.add_vertex(combine(colour, kind(vertex)), parts(vertex)),
                false => self.colours.push(colour),
            }
        }
        let renamed =
            (other.arcs.iter()).map(|&(a, b, label)| (names[a as usize], names[b as usize], label));
        self.arcs
            .extend(renamed.filter(|arc| arc.0 != NONE && arc.1 != NONE));
        self.outside = self.outside.wrapping_add(other.outside);
    }

    pub(super) fn finish(mut self, groups: &[Ambient], control: &Control) -> Result<Drawing> {
        let vertices = self.colours.len();
        if vertices >= NONE as usize {
            return Err(Error::Limit("the search needs too many vertices".into()));
        }
        control.reserve(8 * self.arcs.len() + 16 * vertices)?;
        let mut reach = vec![1; self.degree];
        if let Some(joined) = &mut self.joined {
            for (vertex, colour) in (0..self.holders.len()).zip(&mut self.colours) {
                let size = joined.size_of_set(vertex as u32);
                *colour = combine(*colour, size as u64);
                if let Some(reach) = reach.get_mut(vertex) {
                    *reach = size as u32;
                }
            }
        }
        // A long base is walked to its end, which costs little and gives sparse generators.
        let skips_inert = groups[0].short_chain.is_some();
        let active = (0..).zip(&self.inert).map(|(point, &inert)| {
            !(inert && skips_inert) && groups.iter().any(|group| group.moves(point))
        });
        let mut starts = vec![0; vertices + 1];
        self.arcs.iter().for_each(|arc| starts[arc.0 as usize] += 1);
        for vertex in 0..vertices {
            starts[vertex + 1] += starts[vertex];
        }
        let mut arcs = vec![(0, 0); self.arcs.len()];
        for &(tail, head, label) in &self.arcs {
            starts[tail as usize] -= 1;
            arcs[starts[tail as usize]] = (head, label);
        }
        Ok(Drawing {
            active: active.collect(),
            colours: self.colours,
            starts,
            arcs,
            reach,
            maps: self.maps,
            outside: self.outside,
        })
    }
}

pub(super) struct Drawing {
    pub(super) colours: Vec<u64>,
    starts: Vec<usize>,
    arcs: Vec<(u32, u32)>,
    /// For each point, whether the search must settle its image.
    active: Vec<bool>,
    /// For each point, how many images the maps give once its own is chosen.
    pub(super) reach: Vec<u32>,
    /// Some of the permutations that the shape holds.
    pub(super) maps: Vec<Perm>,
    /// A hash of what the shape says about points past the degree.
    pub(super) outside: u64,
}

impl Drawing {
    pub(super) fn degree(&self) -> usize {
        self.active.len()
    }

    pub(super) fn is_active(&self, vertex: u32) -> bool {
        self.active.get(vertex as usize) == Some(&true)
    }

    /// The head and label of each arc from `vertex`.
    #[inline]
    pub(super) fn arcs(&self, vertex: u32) -> &[(u32, u32)] {
        &self.arcs[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }
}
