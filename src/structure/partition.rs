//! Partitions of the points, and the actions that they induce.

use std::collections::HashMap;
use std::hash::Hash;

use super::NONE;
use crate::Perm;
use crate::orbit::UnionFind;
use crate::perm::Element;

/// Classes are numbered in the order of their least points, the leaders.
#[derive(Clone)]
pub(super) struct Partition {
    pub(super) class: Vec<u32>,
    pub(super) leaders: Vec<u32>,
}

impl Partition {
    /// Points with one name, which is less than `bound`, make a class.
    pub(super) fn by_names(bound: usize, names: impl IntoIterator<Item = u32>) -> Self {
        let mut numbers = vec![NONE; bound];
        Self::numbering(names, |name, next| {
            let number = &mut numbers[name as usize];
            *number = next.min(*number);
            *number
        })
    }

    pub(super) fn by_keys<K: Hash + Eq>(keys: impl IntoIterator<Item = K>) -> Self {
        let mut numbers = HashMap::new();
        Self::numbering(keys, |key, next| *numbers.entry(key).or_insert(next))
    }

    fn numbering<K>(
        keys: impl IntoIterator<Item = K>,
        mut number: impl FnMut(K, u32) -> u32,
    ) -> Self {
        let mut leaders = Vec::new();
        let classes = (0..).zip(keys).map(|(point, key)| {
            let class = number(key, leaders.len() as u32);
            if class as usize == leaders.len() {
                leaders.push(point);
            }
            class
        });
        let class = classes.collect();
        Self { class, leaders }
    }

    pub(super) fn of(sets: &mut UnionFind, degree: usize) -> Self {
        Self::by_names(degree, (0..degree as u32).map(|point| sets.find(point)))
    }

    pub(super) fn discrete(degree: usize) -> Self {
        Self::by_names(degree, 0..degree as u32)
    }

    pub(super) fn count(&self) -> usize {
        self.leaders.len()
    }

    pub(super) fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.count()];
        for &class in &self.class {
            sizes[class as usize] += 1;
        }
        sizes
    }

    /// Each class in ascending order.
    pub(super) fn members(&self) -> Vec<Vec<u32>> {
        let mut members: Vec<_> = self.sizes().into_iter().map(Vec::with_capacity).collect();
        for (point, &class) in (0..).zip(&self.class) {
            members[class as usize].push(point);
        }
        members
    }

    /// Joins the classes as `of_classes` partitions them.
    pub(super) fn coarsened(&self, of_classes: &Self) -> Self {
        let names = self.class.iter().map(|&c| of_classes.class[c as usize]);
        Self::by_names(of_classes.count(), names)
    }

    /// For each class, whether `element` moves a point of it.
    pub(super) fn moved_by(&self, element: &Element) -> Vec<bool> {
        let mut moved = vec![false; self.count()];
        for ((point, &image), &class) in (0..).zip(element.table()).zip(&self.class) {
            moved[class as usize] |= point != image;
        }
        moved
    }

    /// The action on the classes, which `element` must permute.
    pub(super) fn induced(&self, element: &Element) -> Element {
        let table = element.table();
        let image = |&leader: &u32| self.class[table[leader as usize] as usize];
        Element::from_table(self.leaders.iter().map(image).collect())
    }

    /// Like `induced`, at a cost that follows the points moved.
    pub(super) fn induced_perm(&self, perm: &Perm) -> Perm {
        let pairs = perm.moved().filter_map(|(point, image)| {
            let (from, to) = (self.class[point as usize], self.class[image as usize]);
            (from != to && self.leaders[from as usize] == point).then_some((from, to))
        });
        Perm::from_sorted_pairs(pairs.collect())
    }
}
