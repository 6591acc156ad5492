//! Blocks that are copies of one abelian group, on all of which an element acts by one matrix.
//!
//! An element is x -> Mx + t(i) from block i to another. Mapping it to x -> Mx + the sum of all t(i),
//! beside its action on the blocks, is a homomorphism whose kernel is the translations of sum zero.

mod search;

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::survey::Layout;
use super::{Footprint, Lifting, Section, Sections, Structure};
use crate::chain::sparse::Draft;
use crate::map::Homomorphism;
use crate::number::prime_powers;
use crate::orbit::Tree;
use crate::perm::{Element, Recipe, Rng};
use crate::{Control, Perm, Result};

pub(super) use search::by_common_matrix;

/// The image's own points are one more block, on which it acts by the matrix and the sum.
struct Blocks {
    layout: Layout,
    /// The abelian group, which is regular on the coordinates. The root, 0, is its zero.
    translations: Tree,
}

struct CommonMatrix {
    blocks: Blocks,
    /// A subgroup that holds the kernel, and spells its elements.
    witness: Structure,
}

impl Blocks {
    /// Takes off the translation, so that `local` fixes 0, and gives it.
    fn split(&self, local: &mut [u32]) -> u32 {
        let shift = local[0];
        self.translations.to_root(shift).apply(local);
        shift
    }

    /// `None` unless `perm` permutes the blocks, and acts on all alike but for translations.
    fn image(&self, perm: &Perm) -> Option<Perm> {
        let (mut matrix, mut negated_sum) = (None, 0);
        let mut images = self.layout.image(perm, |local| {
            let shift = self.split(local);
            negated_sum = self.translations.to_root(shift).image(negated_sum);
            matrix.get_or_insert_with(|| local.to_vec()) == local
        })?;
        let mut affine = matrix?;
        self.translations.to_root(negated_sum).apply(&mut affine);
        images.extend(affine.into_iter().map(|at| self.layout.end() + at));
        Some(Perm::from_bijection(images.into()))
    }

    /// What `image` does to its own block.
    fn affine(&self, image: &Perm) -> Vec<u32> {
        let (end, size) = (self.layout.end(), self.layout.size);
        (end..end + size).map(|at| image.image(at) - end).collect()
    }

    /// The preimage that translates only the block `spare`.
    fn lift(&self, image: &Perm, spare: u32) -> Perm {
        let affine = self.affine(image);
        let mut matrix = affine.clone();
        self.split(&mut matrix);
        let changed = match matrix.is_sorted() {
            true => spare..spare + 1,
            false => 0..self.layout.count,
        };
        let local = |block, at| (if block == spare { &affine } else { &matrix })[at as usize];
        self.layout.lift(image, changed, local)
    }

    /// Translates one block, and another back.
    fn pair(&self, translation: &Element, forth: u32, back: u32) -> Perm {
        let inverse = translation.inverse();
        let local = |block, at| {
            (if block == forth {
                translation
            } else {
                &inverse
            })
            .image(at)
        };
        self.layout.lift(&Perm::identity(), [forth, back], local)
    }
}

impl Homomorphism for CommonMatrix {
    fn image(&self, perm: &Perm, _: &Control) -> Result<Option<Perm>> {
        Ok(self.blocks.image(perm))
    }

    fn preimage(&self, image: &Perm) -> Perm {
        self.blocks.lift(image, 0)
    }

    fn kernel_order(&self) -> BigUint {
        BigUint::from(self.blocks.layout.size).pow(self.blocks.layout.count - 1)
    }

    fn random_in_kernel(&self, rng: &mut Rng, _: &Control) -> Result<Perm> {
        let Blocks {
            layout,
            translations,
        } = &self.blocks;
        let mut shifts: Vec<u32> = (1..layout.count)
            .map(|_| translations.random_point(rng))
            .collect();
        let less = |sum, &shift: &u32| translations.to_root(shift).image(sum);
        shifts.push(shifts.iter().fold(0, less));
        let words: Vec<_> = shifts.iter().map(|&by| translations.to_root(by)).collect();
        let local = |block: u32, at| words[block as usize].image(at);
        Ok(layout.lift(&Perm::identity(), 0..layout.count, local))
    }
}

impl Lifting for CommonMatrix {
    /// The block of sums comes first, so that all but a few strong generators have no matrix.
    fn image_points(&self, points: &[u32]) -> Vec<u32> {
        let layout = &self.blocks.layout;
        let own = layout.end()..layout.end() + layout.size;
        own.chain(points.iter().map(|&p| layout.over(p))).collect()
    }

    fn source_points(&self, sequence: &[u32]) -> Vec<u32> {
        let points = sequence.iter().flat_map(|&at| self.blocks.layout.under(at));
        points.copied().collect()
    }

    fn propose(
        &self,
        strong: &[Perm],
        draft: &mut Draft,
        _: &mut Rng,
        control: &Control,
    ) -> Result<()> {
        let blocks = &self.blocks;
        let visited = blocks.layout.visited(draft.sequence());
        let spare = visited[visited.len() - 1];
        let is_plain = |image: &&Perm| blocks.affine(image).is_sorted();
        let (plain, affine): (Vec<&Perm>, Vec<&Perm>) = strong.iter().partition(is_plain);
        let mut members: Vec<Perm> = plain.iter().map(|g| blocks.lift(g, spare)).collect();
        for neighbours in visited.windows(2) {
            control.check()?;
            let labels = blocks.translations.labels().iter();
            members.extend(labels.map(|label| blocks.pair(label, neighbours[0], neighbours[1])));
        }
        Layout::propose(members, draft, control)?;
        (affine.iter()).try_for_each(|g| draft.absorb(&blocks.lift(g, spare), control).map(drop))
    }

    fn spell_kernel(
        &self,
        members: &[Perm],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Vec<Recipe>> {
        self.witness.spell(members, rng, control)
    }
}

impl Footprint for CommonMatrix {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        methods.insert("common-matrix".into());
        self.witness.node.name_methods(methods);
    }

    fn memory_bytes(&self) -> usize {
        let translations = &self.blocks.translations;
        let labels = translations.labels().len() * Element::bytes(translations.len());
        self.cost() + translations.memory_bytes() + labels + self.witness.memory_bytes()
    }

    fn cost(&self) -> usize {
        self.blocks.layout.memory_bytes()
    }

    fn list_sections(&self, times: usize, sections: &mut Sections) {
        let copies = times * (self.blocks.layout.count as usize - 1);
        let primes = prime_powers(self.blocks.layout.size as usize).into_iter();
        sections.extend(primes.map(|(p, power)| (Section::Cyclic(p), copies * power as usize)));
    }
}
