//! The coset of a group with a long base. A level costs what its transversal element moves.

use std::ops::Range;

use super::{Ambient, Cells, Coset, Marks, Refiner, Scene};
use crate::orbit::UnionFind;
use crate::perm::NONE;
use crate::search::cells::scramble;
use crate::{BigUint, Control, Perm, Result, StabiliserChain};

/// About the work of a new chain, for each point.
const CHAIN_WORK: u64 = 100;

/// A product of sparse permutations that grows on the left, and can shrink again.
struct RunningProduct {
    images: Vec<u32>,
    preimages: Vec<u32>,
    /// Each point whose image was changed, with the one before.
    changes: Vec<(u32, u32)>,
}

impl RunningProduct {
    fn new(degree: usize) -> Self {
        Self {
            images: (0..degree as u32).collect(),
            preimages: (0..degree as u32).collect(),
            changes: Vec::new(),
        }
    }

    fn prepend(&mut self, factor: &Perm) {
        let start = self.changes.len();
        let new = factor.moved().map(|(p, q)| (p, self.images[q as usize]));
        self.changes.extend(new);
        for (point, image) in &mut self.changes[start..] {
            self.preimages[*image as usize] = *point;
            std::mem::swap(&mut self.images[*point as usize], image);
        }
    }

    fn retreat(&mut self, changes: usize) {
        for (point, image) in self.changes.drain(changes..).rev() {
            self.images[point as usize] = image;
            self.preimages[image as usize] = point;
        }
    }

    fn to_perm(&self) -> Perm {
        if 8 * self.changes.len() > self.images.len() {
            return Perm::from_bijection(self.images.clone().into());
        }
        let pairs = self
            .changes
            .iter()
            .map(|&(p, _)| (p, self.images[p as usize]));
        let mut pairs: Vec<_> = pairs.filter(|(point, image)| point != image).collect();
        pairs.sort_unstable();
        pairs.dedup();
        Perm::from_sorted_pairs(pairs)
    }
}

/// The orbits of all the stabilisers in a chain, as the pieces that break off from level to level.
/// A piece is at most half of its orbit, so all together hold a point at most log n times.
struct Pieces {
    /// Each piece is a stretch of these.
    points: Vec<u32>,
    /// The level at which each piece is still joined to the rest, ascending; its start; its length.
    pieces: Vec<(usize, u32, u32)>,
}

impl Pieces {
    fn new(
        chain: &StabiliserChain,
        lengths: &[usize],
        degree: usize,
        control: &Control,
    ) -> Result<Self> {
        let mut orbits = UnionFind::new(degree);
        // An orbit is a list that starts at its root.
        let (mut next, mut last): (_, Vec<u32>) =
            (vec![NONE; degree], (0..degree as u32).collect());
        let mut pieces = Vec::new();
        let mut sizes = vec![1; degree];
        for level in (0..lengths.len()).rev().filter(|&level| lengths[level] > 1) {
            control.check()?;
            for (point, image) in chain.generators_new_at(level).iter().flat_map(Perm::moved) {
                if let Some((stays, goes)) = orbits.union(point, image) {
                    pieces.push((level, goes, sizes[goes as usize]));
                    sizes[stays as usize] += sizes[goes as usize];
                    next[last[stays as usize] as usize] = goes;
                    last[stays as usize] = last[goes as usize];
                }
            }
        }
        let (mut points, mut places) = (Vec::with_capacity(degree), last);
        for root in (0..degree as u32).filter(|&point| orbits.find(point) == point) {
            let following = |&point: &u32| Some(next[point as usize]).filter(|&p| p != NONE);
            for point in std::iter::successors(Some(root), following) {
                places[point as usize] = points.len() as u32;
                points.push(point);
            }
        }
        pieces.reverse();
        pieces
            .iter_mut()
            .for_each(|piece| piece.1 = places[piece.1 as usize]);
        Ok(Self { points, pieces })
    }

    /// The points of the pieces that break off at these levels, each with a weight for its piece.
    fn between(&self, levels: Range<usize>) -> impl Iterator<Item = (u32, u64)> {
        let place = |level| self.pieces.partition_point(|piece| piece.0 < level);
        (place(levels.start)..place(levels.end)).flat_map(|number| {
            let (_, start, len) = self.pieces[number];
            let points = &self.points[start as usize..][..len as usize];
            points.iter().map(move |&p| (p, scramble(number as u64)))
        })
    }
}

/// A chain, with what the refiner reads from it.
struct Levels {
    chain: StabiliserChain,
    base: Vec<u32>,
    lengths: Vec<usize>,
    /// The stabiliser of this many base points is the first to be trivial.
    needed: usize,
    pieces: Pieces,
}

impl Levels {
    fn new(group: &Ambient, prefix: &[u32], degree: usize, control: &Control) -> Result<Self> {
        control.reserve(48 * degree)?;
        let chain = group.chain(prefix, control)?;
        let lengths = chain.orbit_lengths();
        Ok(Self {
            base: chain.base(),
            needed: lengths
                .iter()
                .rposition(|&len| len > 1)
                .map_or(0, |last| last + 1),
            pieces: Pieces::new(&chain, &lengths, degree, control)?,
            lengths,
            chain,
        })
    }
}

enum Task {
    /// The cell's one point is the image of the next base point.
    Take(u32),
    /// Marks the images of these points.
    Split(Vec<(u32, u64)>),
}

pub(super) struct LongBase<'a> {
    group: &'a Ambient<'a>,
    levels: Levels,
    /// Whether the base changes to follow the points that the search singles out.
    follows: bool,
    product: RunningProduct,
    /// For each level taken, the product's changes before it.
    taken: Vec<usize>,
    /// The points that the first path has taken in.
    is_taken: Vec<bool>,
    tasks: Vec<Task>,
    orbits_depth: usize,
    singles_seen: usize,
    work: u64,
    control: &'a Control,
}

impl<'a> LongBase<'a> {
    pub(super) fn new(
        group: &'a Ambient,
        plan: Option<&[u32]>,
        degree: usize,
        control: &'a Control,
    ) -> Result<Self> {
        let planned = plan.unwrap_or_default().iter().copied();
        let prefix: Vec<u32> = planned.filter(|&point| group.moves(point)).collect();
        Ok(Self {
            group,
            levels: Levels::new(group, &prefix, degree, control)?,
            follows: plan.is_none(),
            product: RunningProduct::new(degree),
            taken: Vec::new(),
            is_taken: vec![false; degree],
            tasks: Vec::new(),
            orbits_depth: 0,
            singles_seen: 0,
            work: CHAIN_WORK * degree as u64,
            control,
        })
    }

    /// Puts the new single points next in the base.
    fn follow(&mut self, singles: &[u32]) -> Result<()> {
        let new = singles[self.singles_seen..].iter();
        let new = new.filter(|&&point| self.group.moves(point) && !self.is_taken[point as usize]);
        let taken = &self.levels.base[..self.taken.len()];
        let prefix: Vec<u32> = taken.iter().chain(new).copied().collect();
        self.singles_seen = singles.len();
        if prefix.len() > taken.len() {
            let degree = self.is_taken.len();
            self.levels = Levels::new(self.group, &prefix, degree, self.control)?;
            self.work += CHAIN_WORK * degree as u64;
        }
        Ok(())
    }

    fn next_task(&mut self, scene: &Scene) -> Result<Option<Task>> {
        if self.follows && scene.is_stable {
            self.follow(scene.singles)?;
        }
        let depth = self.taken.len();
        if let Some(&point) = self.levels.base.get(depth)
            && scene.cells.is_alone(point)
        {
            self.is_taken[point as usize] = true;
            return Ok(Some(Task::Take(scene.cells.holding(point))));
        }
        if !scene.is_stable {
            return Ok(None);
        }
        let levels = std::mem::replace(&mut self.orbits_depth, depth)..depth;
        let broken_off = self.levels.pieces.between(levels);
        let open = broken_off.filter(|&(point, _)| !self.is_taken[point as usize]);
        let open: Vec<_> = open.collect();
        Ok((!open.is_empty()).then_some(Task::Split(open)))
    }

    fn take(&mut self, image: u32) -> Result<bool> {
        let (depth, changes) = (self.taken.len(), self.product.changes.len());
        let point = self.product.preimages[image as usize];
        if point != self.levels.base[depth] {
            if self.levels.lengths[depth] == 1 {
                return Ok(false);
            }
            let chain = &self.levels.chain;
            let Some(element) = chain.transversal_element(depth, point, self.control)? else {
                return Ok(false);
            };
            self.control.reserve(2 * element.memory_bytes())?;
            self.product.prepend(&element);
            self.work += 30 + element.memory_bytes() as u64 / 4;
        }
        self.taken.push(changes);
        Ok(true)
    }
}

impl Refiner for LongBase<'_> {
    fn propose(&mut self, scene: &Scene) -> Result<Option<usize>> {
        let Some(task) = self.next_task(scene)? else {
            return Ok(None);
        };
        self.tasks.push(task);
        Ok(Some(self.tasks.len() - 1))
    }

    fn perform(&mut self, task: usize, cells: &Cells, marks: &mut Marks) -> Result<bool> {
        match &self.tasks[task] {
            &Task::Take(cell) => self.take(cells.first(cell)),
            Task::Split(points) => {
                for &(point, weight) in points {
                    marks.add(self.product.images[point as usize], weight);
                }
                Ok(true)
            }
        }
    }

    fn depth(&self) -> usize {
        self.taken.len()
    }

    fn retreat(&mut self, depth: usize) {
        if let Some(&changes) = self.taken.get(depth) {
            self.product.retreat(changes);
            self.taken.truncate(depth);
        }
    }

    fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}

impl Coset for LongBase<'_> {
    fn is_exhausted(&self) -> bool {
        self.taken.len() >= self.levels.needed
    }

    fn planned_point(&self) -> Option<u32> {
        self.levels.base.get(self.taken.len()).copied()
    }

    fn end_first_path(&mut self) -> Result<()> {
        Ok(())
    }

    fn apply(&mut self, points: &mut [u32]) {
        crate::perm::kernel::apply(&self.product.images, points);
    }

    fn representative(&mut self) -> Result<Perm> {
        self.work += self.product.changes.len() as u64;
        Ok(self.product.to_perm())
    }

    fn stabiliser(&self) -> Result<(Vec<Perm>, BigUint)> {
        assert!(self.is_exhausted(), "a long base is walked to its end");
        Ok((Vec::new(), 1u32.into()))
    }
}
