//! A kernel of translations that is known by the sets of blocks on which its vectors sum to zero.
//!
//! The image acts on the blocks, and has one more block for each set. An element moves that as it
//! moves the set, and turns it by the sum of its turns of the set's blocks.

mod search;

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;

use super::block_kernel::Module;
use super::set_action::Family;
use super::survey::Layout;
use super::{Footprint, Lifting, Section, Sections};
use crate::chain::sparse::Draft;
use crate::map::Homomorphism;
use crate::number::Echelon;
use crate::perm::{Recipe, Rng, uniform_below};
use crate::{Control, Perm, Result};

pub(super) use search::by_set_sums;

struct SetSums {
    layout: Layout,
    families: Vec<Family>,
    incidence: Incidence,
    spares: Spares,
    /// The kernel, with the members that span it.
    module: Module,
}

/// The sets of all families, numbered in turn.
struct Incidence {
    prime: u32,
    sets: usize,
    /// For each block, the sets that hold it.
    holding: Vec<Vec<u32>>,
}

/// As few blocks as can be turned to give any sums that a vector has.
struct Spares {
    blocks: Vec<u32>,
    sums: Echelon,
}

impl Incidence {
    fn new(families: &[Family], layout: &Layout) -> Self {
        let (mut sets, mut holding) = (0, vec![Vec::new(); layout.count as usize]);
        for set in families.iter().flat_map(Family::sets) {
            set.iter().for_each(|&at| holding[at as usize].push(sets));
            sets += 1;
        }
        Self {
            prime: layout.size,
            sets: sets as usize,
            holding,
        }
    }

    /// The sum on each set, of a vector that is given by its blocks and their turns.
    fn sums(&self, turns: impl IntoIterator<Item = (u32, u32)>) -> Vec<u32> {
        let mut sums = vec![0; self.sets];
        for (block, turn) in turns {
            for &set in &self.holding[block as usize] {
                sums[set as usize] = (sums[set as usize] + turn) % self.prime;
            }
        }
        sums
    }

    /// Taken greedily from `blocks`, which are all.
    fn spares(&self, blocks: impl Iterator<Item = u32>, control: &Control) -> Result<Spares> {
        let mut spares = Spares {
            blocks: Vec::new(),
            sums: Echelon::new(self.sets, |_| true, self.prime),
        };
        control.reserve(self.sets * spares.sums.row_bytes())?;
        for block in blocks {
            control.check()?;
            let mut unit = spares.sums.blank();
            (self.holding[block as usize].iter()).for_each(|&set| unit.put(set as usize, 1));
            spares
                .blocks
                .extend(spares.sums.extend(&unit).then_some(block));
        }
        Ok(spares)
    }
}

impl Spares {
    /// Turns of the spare blocks whose sums cancel these, which must be those of some vector.
    fn cancel(&self, sums: &[u32]) -> impl Iterator<Item = (u32, u32)> {
        let mut vector = self.sums.blank();
        (0..).zip(sums).for_each(|(at, &sum)| vector.put(at, sum));
        let terms = self.sums.cancel(&vector);
        let terms = terms.expect("they are the sums of a vector").into_iter();
        terms.map(|(at, turn)| (self.blocks[at], turn))
    }
}

impl SetSums {
    /// The preimage of `image` that turns the blocks by the sum of their `turns`.
    fn turning(&self, image: &Perm, turns: impl Iterator<Item = (u32, u32)>) -> Perm {
        let (prime, mut totals) = (self.layout.size, BTreeMap::new());
        turns.for_each(|(block, turn)| *totals.entry(block).or_insert(0) += turn);
        let local = |block, at| (at + totals.get(&block).unwrap_or(&0)) % prime;
        self.layout.lift(image, totals.keys().copied(), local)
    }

    fn lift(&self, image: &Perm, spares: &Spares) -> Perm {
        let (end, prime) = (self.layout.end(), self.layout.size);
        let firsts = (0..self.incidence.sets as u32).map(|set| end + set * prime);
        let negated = firsts.map(|first| (prime - (image.image(first) - end) % prime) % prime);
        self.turning(image, spares.cancel(&negated.collect::<Vec<_>>()))
    }

    /// The element of the kernel that has these `turns`, but on the spare blocks.
    fn balanced(&self, turns: &[(u32, u32)], spares: &Spares) -> Perm {
        let sums = self.incidence.sums(turns.iter().copied());
        self.turning(
            &Perm::identity(),
            turns.iter().copied().chain(spares.cancel(&sums)),
        )
    }

    fn dimension(&self) -> usize {
        self.layout.count as usize - self.spares.blocks.len()
    }
}

impl Homomorphism for SetSums {
    fn image(&self, perm: &Perm, _: &Control) -> Result<Option<Perm>> {
        let (prime, count, mut turns) = (self.layout.size, self.layout.count as usize, Vec::new());
        let images = self.layout.image(perm, |local| {
            turns.push(local[0]);
            (local[0]..).zip(&*local).all(|(at, &to)| at % prime == to)
        });
        let Some(mut images) = images else {
            return Ok(None);
        };
        let mut sums = self.incidence.sums((0..).zip(turns)).into_iter();
        let mut marks = vec![false; count];
        for family in &self.families {
            let Some(targets) = family.permuted(&images[..count], &mut marks) else {
                return Ok(None);
            };
            let start = images.len() as u32;
            for (target, sum) in targets.into_iter().zip(&mut sums) {
                images.extend((sum..sum + prime).map(|at| start + target * prime + at % prime));
            }
        }
        Ok(Some(Perm::from_bijection(images.into())))
    }

    fn preimage(&self, image: &Perm) -> Perm {
        self.lift(image, &self.spares)
    }

    fn kernel_order(&self) -> BigUint {
        BigUint::from(self.layout.size).pow(self.dimension() as u32)
    }

    /// A linear map onto the kernel, of a uniform vector.
    fn random_in_kernel(&self, rng: &mut Rng, _: &Control) -> Result<Perm> {
        let turn = |block| (block, uniform_below(self.layout.size, rng));
        let turns: Vec<_> = (0..self.layout.count).map(turn).collect();
        Ok(self.balanced(&turns, &self.spares))
    }
}

impl Lifting for SetSums {
    /// A set's own block is fixed once all of the set's blocks are.
    fn image_points(&self, points: &[u32]) -> Vec<u32> {
        let (layout, mut image_points) = (&self.layout, Vec::new());
        let sets = self.families.iter().flat_map(Family::sets);
        let mut open: Vec<usize> = sets.map(<[u32]>::len).collect();
        let mut holding: Vec<&[u32]> = self.incidence.holding.iter().map(Vec::as_slice).collect();
        for number in points.iter().map(|&point| layout.over(point)) {
            image_points.push(number);
            for &set in holding
                .get_mut(number as usize)
                .map_or(&[][..], std::mem::take)
            {
                open[set as usize] -= 1;
                image_points
                    .extend((open[set as usize] == 0).then(|| layout.end() + set * layout.size));
            }
        }
        image_points
    }

    fn source_points(&self, sequence: &[u32]) -> Vec<u32> {
        let points = sequence.iter().flat_map(|&at| self.layout.under(at));
        points.copied().collect()
    }

    /// With the last blocks for spares, those that balance a block all come after it.
    fn propose(
        &self,
        strong: &[Perm],
        draft: &mut Draft,
        _: &mut Rng,
        control: &Control,
    ) -> Result<()> {
        let visited = self.layout.visited(draft.sequence());
        let spares = (self.incidence).spares(visited.iter().rev().copied(), control)?;
        let units = visited.iter().map(|&at| self.balanced(&[(at, 1)], &spares));
        let members = units.chain(strong.iter().map(|image| self.lift(image, &spares)));
        let members = members.map(|member| control.check().map(|()| member));
        Layout::propose(members.collect::<Result<_>>()?, draft, control)
    }

    fn spell_kernel(
        &self,
        members: &[Perm],
        _: &mut Rng,
        control: &Control,
    ) -> Result<Vec<Recipe>> {
        self.module.spell(members, control)
    }
}

impl Footprint for SetSums {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        methods.insert("set-sums".into());
    }

    fn memory_bytes(&self) -> usize {
        let incidences: usize = self.incidence.holding.iter().map(Vec::len).sum();
        let echelon = self.spares.sums.rank() * self.spares.sums.row_bytes();
        2 * self.layout.memory_bytes() + incidences * size_of::<[u32; 2]>() + echelon
    }

    fn list_sections(&self, times: usize, sections: &mut Sections) {
        let prime = self.layout.size as usize;
        sections.push((Section::Cyclic(prime), times * self.dimension()));
    }
}
