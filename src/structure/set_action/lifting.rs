//! From the action on the sets back to the points.
//!
//! The points' hashes are all different, so the sets that hold a point's image name it.

use std::collections::HashMap;

use super::family::scrambled;
use super::{SetAction, Signatures};
use crate::Perm;
use crate::perm::NONE;
use crate::structure::Lifting;

pub(super) struct Index {
    hashes: Vec<u64>,
    by_hash: HashMap<u64, u32>,
    /// The points that stay, by their new numbers.
    staying: Vec<u32>,
    /// For each point of the image, the sets that go with it: a family, and a number in that.
    sets: Vec<Vec<(usize, usize)>>,
    /// For each family, how many sets come before it.
    offsets: Vec<usize>,
}

impl SetAction {
    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let all = 0..self.kept.len() as u32;
            let (going, staying): (Vec<u32>, _) = all.partition(|&p| self.kept[p as usize] == NONE);
            let mut signatures = Signatures::new(self.kept.len());
            let (mut sets, mut offsets) = (vec![Vec::new(); staying.len()], vec![0]);
            for (which, family) in self.families.iter().enumerate() {
                signatures.add(family);
                offsets.push(offsets[which] + family.count());
                for number in 0..family.count() {
                    match family.anchors.get(number) {
                        Some(&p) => sets[self.kept[p as usize] as usize].push((which, number)),
                        None => sets.push(vec![(which, number)]),
                    }
                }
            }
            let hashes = signatures.hashes;
            Index {
                by_hash: going.into_iter().map(|p| (hashes[p as usize], p)).collect(),
                hashes,
                staying,
                sets,
                offsets,
            }
        })
    }

    /// The points of the source that a point of the image stands for or is tied to.
    fn points_under(&self, letter: u32) -> impl Iterator<Item = u32> {
        let index = self.index();
        let sets = index.sets[letter as usize].iter();
        let members = sets.flat_map(|&(which, number)| self.families[which].set(number));
        (index
            .staying
            .get(letter as usize)
            .into_iter()
            .chain(members))
        .copied()
    }

    pub(super) fn lift(&self, image: &Perm) -> Perm {
        let index = self.index();
        let hash = |which: usize, number| scrambled((index.offsets[which] + number + 1) as u64);
        let (mut pairs, mut shifts) = (Vec::new(), Vec::new());
        for (letter, target) in image.moved() {
            let anchor = index.staying.get(target as usize).copied();
            pairs.extend(index.staying.get(letter as usize).copied().zip(anchor));
            for &(which, number) in &index.sets[letter as usize] {
                let family = &self.families[which];
                let new = match anchor {
                    Some(anchor) => family.anchored_at(anchor).expect("anchors are permuted"),
                    None => index.sets[target as usize][0].1,
                };
                let shift = hash(which, new).wrapping_sub(hash(which, number));
                shifts.extend(family.set(number).iter().map(|&point| (point, shift)));
            }
        }
        shifts.sort_unstable_by_key(|&(point, _)| point);
        for run in shifts.chunk_by(|a, b| a.0 == b.0) {
            let (point, own) = (run[0].0, index.hashes[run[0].0 as usize]);
            let new = run.iter().fold(own, |sum, pair| sum.wrapping_add(pair.1));
            pairs.extend((new != own).then(|| (point, index.by_hash[&new])));
        }
        Perm::from_pairs(pairs)
    }

    fn letter_count(&self) -> u32 {
        self.index().sets.len() as u32
    }
}

impl Lifting for SetAction {
    fn image_points(&self, points: &[u32]) -> Vec<u32> {
        let mut ranks = vec![NONE; self.kept.len()];
        for (rank, &point) in (0..).zip(points) {
            ranks[point as usize] = rank;
        }
        let mut needed: Vec<(u32, u32)> = (0..self.letter_count())
            .filter_map(|letter| {
                let first = self.points_under(letter).map(|p| ranks[p as usize]).min();
                first.filter(|&rank| rank != NONE).zip(Some(letter))
            })
            .collect();
        needed.sort_unstable();
        needed.into_iter().map(|(_, letter)| letter).collect()
    }

    /// Each point as soon as all its sets have come, so that it brings at most one new set.
    /// Anchors are a base for the points that are tied to them, which are left out.
    fn source_points(&self, sequence: &[u32]) -> Vec<u32> {
        let staying = &self.index().staying;
        let mut keys = vec![(0, 0u64); self.kept.len()];
        for (rank, &letter) in (1..).zip(sequence) {
            let is_set = letter as usize >= staying.len();
            for point in self
                .points_under(letter)
                .take(if is_set { usize::MAX } else { 1 })
            {
                let (last, sum) = &mut keys[point as usize];
                (*last, *sum) = (rank, *sum + rank);
            }
        }
        let all = 0..self.kept.len() as u32;
        let mut points: Vec<u32> = all.filter(|&p| keys[p as usize].0 > 0).collect();
        points.sort_by_key(|&point| keys[point as usize]);
        points
    }

    fn letters(&self, degree: usize) -> Vec<Vec<u32>> {
        let mut letters = vec![Vec::new(); degree];
        for letter in 0..self.letter_count() {
            (self.points_under(letter)).for_each(|point| letters[point as usize].push(letter));
        }
        letters
    }
}
