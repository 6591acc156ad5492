//! Trades points for the sets that tell them apart.
//!
//! A permutation that fixes each of some sets also fixes every point that those sets single out, so
//! the action on the sets is faithful. Hashes only find a candidate image, which is then compared.

mod search;

use std::collections::{BTreeSet, HashMap};

use super::{Footprint, Found, Piece};
use crate::map::Homomorphism;
use crate::perm::{Element, NONE};
use crate::{Control, Perm, Result};

pub(super) use search::{most_members, own_sets};

/// Sets of one size. Either they become points, or each follows a point that stays, its anchor.
pub(super) struct Family {
    size: usize,
    members: Vec<u32>,
    anchors: Vec<u32>,
    /// Each set's number, by its anchor or else by its hash.
    numbers: HashMap<u64, u32>,
}

fn scrambled(number: u64) -> u64 {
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
    pub(super) fn orbit(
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
    pub(super) fn renamed(self, names: &[u32]) -> Self {
        let mut image = Vec::new();
        self.image_of(0, names, &mut image);
        let mut renamed = Self::starting_with(&image, None);
        for number in 1..self.count() {
            self.image_of(number, names, &mut image);
            renamed.insert(&image, None);
        }
        renamed
    }

    pub(super) fn count(&self) -> usize {
        self.numbers.len()
    }

    fn set(&self, number: usize) -> &[u32] {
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
    pub(super) fn permuted(&self, table: &[u32], marks: &mut [bool]) -> Option<Vec<u32>> {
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
pub(super) struct Signatures {
    hashes: Vec<u64>,
    sets: u64,
}

impl Signatures {
    pub(super) fn new(degree: usize) -> Self {
        let hashes = vec![0; degree];
        Self { hashes, sets: 0 }
    }

    pub(super) fn add(&mut self, family: &Family) {
        for set in family.members.chunks(family.size) {
            self.sets += 1;
            for &point in set {
                let hash = &mut self.hashes[point as usize];
                *hash = hash.wrapping_add(scrambled(self.sets));
            }
        }
    }

    /// How many of `points` the sets tell apart.
    pub(super) fn distinct(&self, points: impl IntoIterator<Item = u32>) -> usize {
        let hashes = points.into_iter().map(|point| self.hashes[point as usize]);
        let mut hashes: Vec<u64> = hashes.collect();
        hashes.sort_unstable();
        hashes.dedup();
        hashes.len()
    }
}

/// The action on the points in no set, followed by the sets without anchors.
pub(super) struct SetAction {
    /// The new number of each point that stays.
    kept: Vec<u32>,
    families: Vec<Family>,
}

impl SetAction {
    /// `None` unless the group permutes each family, and the sets tell their points apart.
    pub(super) fn reduce(
        families: Vec<Family>,
        piece: &Piece,
        control: &Control,
    ) -> Result<Option<Found>> {
        if families.is_empty() {
            return Ok(None);
        }
        let mut kept = vec![0; piece.degree];
        let mut signatures = Signatures::new(piece.degree);
        for family in &families {
            signatures.add(family);
            (family.members.iter()).for_each(|&point| kept[point as usize] = NONE);
        }
        let mut kept_count = 0;
        for number in kept.iter_mut().filter(|number| **number != NONE) {
            *number = kept_count;
            kept_count += 1;
        }
        let goes = |point: &u32| kept[*point as usize] == NONE;
        let told_apart = signatures.distinct((0..piece.degree as u32).filter(goes));
        let anchor_goes = families.iter().flat_map(|f| &f.anchors).any(goes);
        if anchor_goes || told_apart + (kept_count as usize) < piece.degree {
            return Ok(None);
        }
        let action = Self { kept, families };
        Found::reduced(action, &piece.generators, control)
    }
}

impl Homomorphism for SetAction {
    fn image(&self, perm: &Perm, control: &Control) -> Result<Option<Perm>> {
        let degree = self.kept.len();
        if perm.degree() > degree {
            return Ok(None);
        }
        let table = perm.images(degree);
        let staying = self.kept.iter().zip(&table).filter(|(k, _)| **k != NONE);
        let mut images: Vec<u32> = staying.map(|(_, &q)| self.kept[q as usize]).collect();
        let mut marks = vec![false; degree];
        for family in &self.families {
            control.check()?;
            let Some(targets) = family.permuted(&table, &mut marks) else {
                return Ok(None);
            };
            if family.anchors.is_empty() {
                let start = images.len() as u32;
                images.extend(targets.into_iter().map(|target| start + target));
            }
        }
        let image = Perm::from_images(images).expect("the sets and the other points are permuted");
        Ok(Some(image))
    }
}

impl Footprint for SetAction {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        for family in &self.families {
            methods.insert(match family.anchors.is_empty() {
                true => "set-action".into(),
                false => "dependent-orbits".into(),
            });
        }
    }

    fn memory_bytes(&self) -> usize {
        let bytes = |f: &Family| size_of_val(&*f.members) + f.count() * size_of::<[u64; 4]>();
        size_of_val(&*self.kept) + self.families.iter().map(bytes).sum::<usize>()
    }
}
