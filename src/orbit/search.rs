//! The breadth-first search under a Schreier tree. Its loops are free of branches, since whether a
//! point is new cannot be predicted, and ask that of a set of bits, which fits a cache.

use crate::perm::kernel;
use crate::{Control, Result};

pub(super) const OUTSIDE: u16 = u16::MAX;
pub(super) const ROOT: u16 = u16::MAX - 1;
/// Points whose images are fetched together.
const BATCH: usize = 256;
/// From this degree on, a table read in order is much faster than one read at random.
const PAST_THE_CACHES: usize = 1 << 18;

pub(super) struct Search<'a> {
    /// Each label and its inverse, with the edge that stands for it.
    tables: Vec<(u16, &'a [u32])>,
    /// The points that the search will reach, if they are known.
    span: Option<&'a [u32]>,
    /// For each point reached, the table that moves it toward its root.
    edges: Vec<u16>,
    /// A bit for each point reached.
    reached: Vec<u64>,
    /// Room for every point that can be reached, and a spare slot for the loops to write to.
    points: Vec<u32>,
    /// The last layer is `points[start..len]`.
    start: usize,
    len: usize,
    widest_layer: usize,
}

impl<'a> Search<'a> {
    /// `tables` has each label followed by its inverse.
    pub(super) fn new(
        roots: &[u32],
        span: Option<&'a [u32]>,
        tables: Vec<&'a [u32]>,
        degree: usize,
    ) -> Self {
        let mut tables: Vec<_> = (0..).zip(tables).collect();
        // An involution's inverse is the same table.
        tables.dedup_by(|later, earlier| std::ptr::eq(later.1, earlier.1));
        let mut edges = vec![OUTSIDE; degree];
        let mut points = vec![0; span.map_or(degree, <[_]>::len) + 1];
        points[..roots.len()].copy_from_slice(roots);
        let mut reached = vec![0; degree.div_ceil(64)];
        for &root in roots {
            insert(&mut reached, root);
            edges[root as usize] = ROOT;
        }
        Self {
            tables,
            span,
            edges,
            reached,
            points,
            start: 0,
            len: roots.len(),
            widest_layer: 0,
        }
    }

    /// Says whether the new layer has any point.
    pub(super) fn add_layer(&mut self, control: &Control) -> Result<bool> {
        let (layer, left) = (self.len - self.start, self.points.len() - 1 - self.len);
        if layer > 1 << 12 {
            control.check()?;
        }
        let end = self.len;
        self.widest_layer = self.widest_layer.max(layer);
        // Without a span, the points left may never join, and each costs a look at every table.
        let pull_advantage = self.span.map_or(3, |_| self.tables.len().isqrt() + 2);
        let pull_advantage = pull_advantage << u8::from(self.edges.len() >= PAST_THE_CACHES);
        match left {
            0 => {}
            _ if left < pull_advantage * layer => self.pull(left),
            _ => self.push(),
        }
        self.start = end;
        Ok(self.len > end)
    }

    /// Whether the layers are well past their widest.
    pub(super) fn is_dwindling(&self) -> bool {
        2 * (self.len - self.start) < self.widest_layer
    }

    /// The edges, and the points with parents before children.
    pub(super) fn finish(mut self) -> (Vec<u16>, Vec<u32>) {
        self.points.truncate(self.len);
        self.points.shrink_to_fit();
        (self.edges, self.points)
    }

    /// From the last layer outward.
    fn push(&mut self) {
        let (known, found) = self.points.split_at_mut(self.len);
        let (reached, layer) = (&mut self.reached[..], &known[self.start..]);
        let (mut images, mut count) = (Vec::with_capacity(layer.len().min(BATCH)), 0);
        for &(step, table) in &self.tables {
            let before = count;
            for batch in layer.chunks(BATCH) {
                images.clear();
                images.extend_from_slice(batch);
                kernel::apply(table, &mut images);
                for &image in &images {
                    found[count] = image;
                    count += usize::from(!holds(reached, image));
                    insert(reached, image);
                }
            }
            for &point in &found[before..count] {
                self.edges[point as usize] = step ^ 1;
            }
        }
        self.len += count;
    }

    /// From the `left` points still outside inward, which is cheaper once they are few.
    fn pull(&mut self, left: usize) {
        let (reached, points) = (&mut self.reached[..], &mut self.points[..]);
        let mut outside = vec![0; left + 1];
        let mut left = 0;
        let mut consider = |point: u32| {
            outside[left] = point;
            left += usize::from(!holds(reached, point));
        };
        let degree = self.edges.len();
        match self.span {
            Some(span) if span.len() < degree => span.iter().copied().for_each(&mut consider),
            _ => (0..degree as u32).for_each(&mut consider),
        }
        let mut len = self.len;
        for &(step, table) in &self.tables {
            let (mut kept, before) = (0, len);
            for at in 0..left {
                let point = outside[at];
                let joins = holds(reached, table[point as usize]);
                points[len] = point;
                outside[kept] = point;
                len += usize::from(joins);
                kept += usize::from(!joins);
            }
            left = kept;
            for &point in &points[before..len] {
                self.edges[point as usize] = step;
            }
        }
        for &point in &points[self.len..len] {
            insert(reached, point);
        }
        self.len = len;
    }
}

#[inline]
fn holds(bits: &[u64], point: u32) -> bool {
    bits[point as usize / 64] >> (point % 64) & 1 == 1
}

#[inline]
fn insert(bits: &mut [u64], point: u32) {
    bits[point as usize / 64] |= 1 << (point % 64);
}
