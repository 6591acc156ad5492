//! A running product in which a sparse factor costs only the points that it moves.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::SparseChain;
use super::paths::Step;
use crate::Perm;
use crate::perm::kernel;

pub(super) struct Product {
    images: Vec<u32>,
    preimages: Vec<u32>,
    /// A factor with a table leaves the preimages to be made when they are next needed.
    preimages_are_stale: bool,
    /// A bit for each level whose point may be moved.
    touched: Vec<u64>,
    /// The words of `touched` that are not zero.
    in_use: BTreeSet<usize>,
    all_touched: bool,
    changes: Vec<(u32, u32)>,
}

impl Product {
    pub(super) fn identity(degree: usize) -> Self {
        Self {
            images: (0..degree as u32).collect(),
            preimages: (0..degree as u32).collect(),
            preimages_are_stale: false,
            touched: vec![0; degree.div_ceil(64)],
            in_use: BTreeSet::new(),
            all_touched: false,
            changes: Vec::new(),
        }
    }

    pub(super) fn image(&self, point: u32) -> u32 {
        self.images.get(point as usize).copied().unwrap_or(point)
    }

    pub(super) fn multiply(&mut self, chain: &SparseChain, step: Step) {
        let generator = &chain.generators[step.generator()];
        let pairs = generator.perm.moved();
        match (&generator.table, step.is_inverted()) {
            (Some(table), false) => self.multiply_by_table(table.table()),
            (Some(table), true) => self.multiply_by_table(table.letter().inverse().table()),
            (None, false) => self.multiply_by_pairs(chain, pairs),
            (None, true) => self.multiply_by_pairs(chain, pairs.map(|(p, q)| (q, p))),
        }
    }

    fn multiply_by_table(&mut self, table: &[u32]) {
        kernel::apply(table, &mut self.images);
        (self.preimages_are_stale, self.all_touched) = (true, true);
    }

    pub(super) fn multiply_by_pairs(
        &mut self,
        chain: &SparseChain,
        pairs: impl Iterator<Item = (u32, u32)>,
    ) {
        if std::mem::take(&mut self.preimages_are_stale) {
            self.preimages = kernel::invert(&self.images);
        }
        let preimages = &self.preimages;
        (self.changes).extend(pairs.map(|(point, image)| (preimages[point as usize], image)));
        for (point, image) in self.changes.drain(..) {
            self.images[point as usize] = image;
            self.preimages[image as usize] = point;
            let level = chain.ranks[point as usize] as usize;
            if self.touched[level / 64] == 0 {
                self.in_use.insert(level / 64);
            }
            self.touched[level / 64] |= 1 << (level % 64);
        }
    }

    /// The first level from `level` on whose point is moved.
    pub(super) fn next_moved(&self, chain: &SparseChain, mut level: usize) -> Option<usize> {
        while level < self.images.len() {
            let later = self.touched[level / 64] >> (level % 64);
            if !self.all_touched && later == 0 {
                level = 64 * self.in_use.range(level / 64 + 1..).next()?;
                continue;
            } else if !self.all_touched {
                level += later.trailing_zeros() as usize;
            }
            let point = chain.sequence[level];
            if self.images[point as usize] != point {
                return Some(level);
            }
            level += 1;
        }
        None
    }

    /// Hands the product over, and starts again from the identity.
    pub(super) fn take(&mut self, chain: &SparseChain) -> Perm {
        if self.all_touched {
            let whole = std::mem::replace(self, Self::identity(self.images.len()));
            return Perm::from_bijection(Arc::new(whole.images));
        }
        let (mut pairs, mut from) = (Vec::new(), 0);
        while let Some(level) = self.next_moved(chain, from) {
            let point = chain.sequence[level];
            let image = std::mem::replace(&mut self.images[point as usize], point);
            pairs.push((point, image));
            self.preimages[point as usize] = point;
            from = level + 1;
        }
        for word in std::mem::take(&mut self.in_use) {
            self.touched[word] = 0;
        }
        Perm::from_pairs(pairs)
    }
}
