//! The breadth-first search under a Schreier tree. Its loops are free of branches, since whether a
//! point is new cannot be predicted.

use crate::{Control, Result};

pub(super) const OUTSIDE: u16 = u16::MAX;
pub(super) const ROOT: u16 = u16::MAX - 1;

pub(super) struct Search<'a> {
    /// Each label and its inverse, with the edge that stands for it.
    tables: Vec<(u16, &'a [u32])>,
    /// The points that the search will reach, if they are known.
    span: Option<&'a [u32]>,
    /// For each point reached, the table that moves it toward its root.
    edges: Vec<u16>,
    /// Room for every point that can be reached, and a spare slot for the loops to write to.
    points: Vec<u32>,
    /// The last layer is `points[start..len]`.
    start: usize,
    len: usize,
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
        for &root in roots {
            edges[root as usize] = ROOT;
        }
        Self {
            tables,
            span,
            edges,
            points,
            start: 0,
            len: roots.len(),
        }
    }

    /// Says whether the new layer has any point.
    pub(super) fn add_layer(&mut self, control: &Control) -> Result<bool> {
        let (layer, left) = (self.len - self.start, self.points.len() - 1 - self.len);
        if layer > 1 << 12 {
            control.check()?;
        }
        let end = self.len;
        // Without a span, the points left may never join, and each costs a look at every table.
        let pull_advantage = self.span.map_or(3, |_| self.tables.len().isqrt() + 2);
        match left {
            0 => {}
            _ if left < pull_advantage * layer => self.pull(left),
            _ => self.push(),
        }
        self.start = end;
        Ok(self.len > end)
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
        let edges = &mut self.edges[..];
        let mut count = 0;
        for &(step, table) in &self.tables {
            for &point in &known[self.start..] {
                let image = table[point as usize];
                let edge = &mut edges[image as usize];
                let is_new = *edge == OUTSIDE;
                *edge = std::hint::select_unpredictable(is_new, step ^ 1, *edge);
                found[count] = image;
                count += usize::from(is_new);
            }
        }
        self.len += count;
    }

    /// From the `left` points still outside inward, which is cheaper once they are few.
    fn pull(&mut self, left: usize) {
        let (edges, points) = (&mut self.edges[..], &mut self.points[..]);
        let mut outside = vec![0; left + 1];
        let mut left = 0;
        let mut consider = |point: u32| {
            outside[left] = point;
            left += usize::from(edges[point as usize] == OUTSIDE);
        };
        match self.span {
            Some(span) if span.len() < edges.len() => span.iter().copied().for_each(&mut consider),
            _ => (0..edges.len() as u32).for_each(&mut consider),
        }
        let mut ends = Vec::with_capacity(self.tables.len());
        let mut len = self.len;
        for &(step, table) in &self.tables {
            let mut kept = 0;
            for at in 0..left {
                let point = outside[at];
                let joins = edges[table[point as usize] as usize] != OUTSIDE;
                points[len] = point;
                outside[kept] = point;
                len += usize::from(joins);
                kept += usize::from(!joins);
            }
            left = kept;
            ends.push((step, len));
        }
        for (step, end) in ends {
            for &point in &points[self.len..end] {
                edges[point as usize] = step;
            }
            self.len = end;
        }
    }
}
