//! Disjoint sets of points.

/// Union by size with path halving.
#[derive(Clone)]
pub(crate) struct UnionFind {
    parent: Vec<u32>,
    size: Vec<u32>,
}

impl UnionFind {
    pub(crate) fn new(points: usize) -> Self {
        Self {
            parent: (0..points as u32).collect(),
            size: vec![1; points],
        }
    }

    #[inline]
    pub(crate) fn find(&mut self, mut point: u32) -> u32 {
        loop {
            let parent = self.parent[point as usize];
            let grandparent = self.parent[parent as usize];
            if parent == grandparent {
                return parent;
            }
            self.parent[point as usize] = grandparent;
            point = grandparent;
        }
    }

    /// Joins two sets. If they were apart, gives the root that stays and the root that goes.
    #[inline]
    pub(crate) fn union(&mut self, a: u32, b: u32) -> Option<(u32, u32)> {
        let (mut stays, mut goes) = (self.find(a), self.find(b));
        if stays == goes {
            return None;
        }
        if self.size[stays as usize] < self.size[goes as usize] {
            (stays, goes) = (goes, stays);
        }
        self.parent[goes as usize] = stays;
        self.size[stays as usize] += self.size[goes as usize];
        Some((stays, goes))
    }

    pub(crate) fn size_of_set(&mut self, point: u32) -> usize {
        let root = self.find(point);
        self.size[root as usize] as usize
    }
}
