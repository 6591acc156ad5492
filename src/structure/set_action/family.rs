//! Families of sets of points, and which points they tell apart.

use std::collections::HashMap;

use crate::perm::Element;
use crate::{Control, Result};

/// Sets of one size. Either they become points, or each follows a point that stays, its anchor.
pub(crate) struct Family {
    size: usize,
    pub(super) members: Vec<u32>,
    pub(super) anchors: Vec<u32>,
    /// Each set's number, by its anchor or else by its hash.
    numbers: HashMap<u64, u32>,
}

pub(super) fn scrambled(number: u64) -> u64 {
    let mixed = (number + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

fn key(set: &[u32], anchor: Option<u32>) -> u64 {
    let add = |sum: u64, &point: &u32| sum.wrapping_add(scrambled(point.into()));
    anchor.map_or_else(|| set.iter().fold(0, add), u64::from)
}

impl Family {
    fn starting_with(seed: &[u32], anchor: Option<u32>) -> Self {
        let mut family = Self {
            size: seed.len(),
            members: Vec::new(),
            anchors: Vec::new(),
            numbers: HashMap::new(),
        };
        family.insert(seed, anchor);
        family
    }

    fn insert(&mut self, set: &[u32], anchor: Option<u32>) {
        let next = self.count() as u32;
        if *self.numbers.entry(key(set, anchor)).or_insert(next) == next {
            self.members.extend_from_slice(set);
            self.anchors.extend(anchor);
        }
    }

    /// The images of `seed`, which is not empty; `None` if there are over `most`.
    pub(crate) fn orbit(
        seed: &[u32],
        anchor: Option<u32>,
        generators: &[Element],
        most: usize,
        control: &Control,
    ) -> Result<Option<Self>> {
        control.reserve(2 * most * size_of_val(seed))?;
        let mut family = Self::starting_with(seed, anchor);
        let (mut image, mut done) = (Vec::new(), 0);
        while done < family.count() {
            control.check()?;
            for generator in generators {
                let anchor = family.image_of(done, generator.table(), &mut image);
                family.insert(&image, anchor);
            }
            if family.count() > most {
                return Ok(None);
            }
            done += 1;
        }
        Ok(Some(family))
    }

    /// The same sets, of a family without anchors, with each point `x` called `names[x]`.
    pub(crate) fn renamed(self, names: &[u32]) -> Self {
        let mut image = Vec::new();
        self.image_of(0, names, &mut image);
        let mut renamed = Self::starting_with(&image, None);
        for number in 1..self.count() {
            self.image_of(number, names, &mut image);
            renamed.insert(&image, None);
        }
        renamed
    }

    pub(crate) fn count(&self) -> usize {
        self.numbers.len()
    }

    /// Whether no two of the points `0..degree` lie in the same sets.
    pub(super) fn tells_apart(&self, degree: usize) -> bool {
        let mut signatures = Signatures::new(degree);
        signatures.add(self);
        signatures.distinct(0..degree as u32) == degree
    }

    /// The number of the set that follows `anchor`.
    pub(super) fn anchored_at(&self, anchor: u32) -> Option<usize> {
        self.numbers.get(&anchor.into()).map(|&n| n as usize)
    }

    pub(crate) fn sets(&self) -> impl Iterator<Item = &[u32]> {
        self.members.chunks(self.size)
    }

    pub(super) fn set(&self, number: usize) -> &[u32] {
        &self.members[number * self.size..][..self.size]
    }

    /// Writes the image of a set to `image`, and gives that of its anchor.
    fn image_of(&self, number: usize, table: &[u32], image: &mut Vec<u32>) -> Option<u32> {
        image.clear();
        image.extend(self.set(number).iter().map(|&point| table[point as usize]));
        self.anchors.get(number).map(|&point| table[point as usize])
    }

    /// How `table` permutes the sets, if it does and their anchors go with them. `marks` has an
    /// entry for each point, false before and after.
    pub(crate) fn permuted(&self, table: &[u32], marks: &mut [bool]) -> Option<Vec<u32>> {
        let mut image = Vec::new();
        let targets = (0..self.count()).map(|number| {
            let anchor = self.image_of(number, table, &mut image);
            let target = *self.numbers.get(&key(&image, anchor))?;
            let set = self.set(target as usize);
            set.iter().for_each(|&point| marks[point as usize] = true);
            let equal = image.iter().all(|&point| marks[point as usize]);
            set.iter().for_each(|&point| marks[point as usize] = false);
            equal.then_some(target)
        });
        targets.collect()
    }
}

/// For each point a hash of the sets that hold it. Different hashes prove different sets.
pub(crate) struct Signatures {
    pub(super) hashes: Vec<u64>,
    sets: u64,
}

impl Signatures {
    pub(crate) fn new(degree: usize) -> Self {
        let hashes = vec![0; degree];
        Self { hashes, sets: 0 }
    }

    pub(crate) fn add(&mut self, family: &Family) {
        for set in family.sets() {
            self.sets += 1;
            for &point in set {
                let hash = &mut self.hashes[point as usize];
                *hash = hash.wrapping_add(scrambled(self.sets));
            }
        }
    }

    /// How many of `points` the sets tell apart.
    pub(crate) fn distinct(&self, points: impl IntoIterator<Item = u32>) -> usize {
        let hashes = points.into_iter().map(|point| self.hashes[point as usize]);
        let mut hashes: Vec<u64> = hashes.collect();
        hashes.sort_unstable();
        hashes.dedup();
        hashes.len()
    }
}
