//! A stabiliser chain for the action on blocks, whose elements still act on the points.
//!
//! Its Schreier generators, once sifted, generate the kernel of that action as a normal subgroup.
//! All of them are sifted, so the random start cannot make the chain wrong.

use super::layers::Layers;
use crate::chain::Chain;
use crate::orbit::Partition;
use crate::perm::{Element, ProductReplacement, Rng, Word};
use crate::{Control, Perm, Result, parallel};

/// Random generators guessed for each level.
const GUESSES: usize = 3;
/// Schreier generators sifted side by side.
const BATCH: usize = 64;

/// The chain acts on the blocks and then the points, so that a first moved point is a block.
pub(super) struct Top {
    blocks: Partition,
    pub(super) chain: Chain,
}

impl Top {
    /// A first guess. Each of `generators` permutes the `blocks` and moves one.
    pub(super) fn guess(
        blocks: Partition,
        generators: &[Element],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let degree = blocks.count() + blocks.degree();
        let chain = Chain::from_levels(degree, Vec::new());
        let mut top = Self { blocks, chain };
        let lift = |generator| top.lift(generator).expect("it permutes the blocks");
        let mut generators: Vec<Element> = generators.iter().map(lift).collect();
        while let Some(point) = generators.first().and_then(Element::first_moved) {
            let perms = generators
                .iter()
                .map(|g| (g.to_perm(), g.recipe()))
                .collect();
            let mut sampler = ProductReplacement::tracing(degree, &perms, rng, control)?;
            let level = crate::chain::Level::new(point, generators, control)?;
            generators = Vec::new();
            for _ in 0..GUESSES {
                let random = sampler.next(rng, control)?;
                let mut word = Word::from(&random);
                word.extend(level.tree().path_to_root(random.image(point)));
                let fixing = word.evaluate(degree, control)?;
                generators.extend(top.lower(&fixing).is_none().then_some(fixing));
            }
            top.chain.push_level(level);
        }
        Ok(top)
    }

    /// `None` unless `element` permutes the blocks.
    fn lift(&self, element: &Element) -> Option<Element> {
        let (class, count) = (self.blocks.numbers(), self.blocks.count() as u32);
        let block_of_image = |point: u32| class[element.image(point) as usize];
        let mut table: Vec<u32> = self.blocks.leaders().map(block_of_image).collect();
        if !((0..).zip(class)).all(|(point, &block)| block_of_image(point) == table[block as usize])
        {
            return None;
        }
        table.extend(element.table().iter().map(|q| q + count));
        Some(element.mapped_to(table))
    }

    /// The action on the points; `None` if `element` moves a block.
    fn lower(&self, element: &Element) -> Option<Element> {
        let count = self.blocks.count() as u32;
        if element.first_moved().is_some_and(|point| point < count) {
            return None;
        }
        Some(self.on_points(element))
    }

    fn on_points(&self, element: &Element) -> Element {
        let count = self.blocks.count();
        let images = element.table()[count..].iter();
        element.mapped_to(images.map(|q| q - count as u32).collect())
    }

    /// The generators of the action on the blocks.
    pub(super) fn on_blocks(&self) -> Vec<Perm> {
        let tables = self.chain.generators().iter();
        let tables = tables.map(|g| g.table()[..self.blocks.count()].to_vec());
        tables.map(|t| Perm::from_bijection(t.into())).collect()
    }

    /// A member whose action on the blocks is uniform.
    pub(super) fn random(&self, rng: &mut Rng, control: &Control) -> Result<Element> {
        let word = self.chain.random_word(rng);
        Ok(self.on_points(&word.evaluate(self.chain.degree(), control)?))
    }

    /// About the table look-ups that `complete` takes.
    pub(super) fn cost(&self) -> f64 {
        let levels = self.chain.levels().iter().rev();
        let (mut letters, mut cost) = (0, 0.0);
        for level in levels {
            letters += level.tree().depth() + 1;
            cost += (level.tree().len() * level.generators().len() * letters) as f64;
        }
        cost * self.chain.degree() as f64
    }

    /// Completes the chain, and hands `kernel` what every Schreier generator leaves.
    pub(super) fn complete(&mut self, kernel: &mut Layers, control: &Control) -> Result<()> {
        // A level gains generators only from the levels above, so one pass is enough.
        let mut depth = 0;
        while let Some(level) = self.chain.levels().get(depth).cloned() {
            control.report(
                "block chain",
                depth as u64,
                self.chain.levels().len() as u64,
            );
            let tree = level.tree();
            for generator in level.generators() {
                for points in tree.points().chunks(BATCH) {
                    let work = points.len() * self.chain.degree() * tree.depth();
                    let residues = parallel::map(points, work, |&point| {
                        let mut word = tree.transversal(point);
                        word.push(generator.letter());
                        self.sift(word, control)
                    });
                    for residue in residues {
                        self.take_in(residue?, depth, kernel, control)?;
                    }
                }
            }
            depth += 1;
        }
        Ok(())
    }

    fn sift<'a>(&'a self, word: Word<'a>, control: &Control) -> Result<Element> {
        let residue = self.chain.sift(word).residue;
        residue.evaluate(self.chain.degree(), control)
    }

    fn take_in(
        &mut self,
        mut residue: Element,
        depth: usize,
        kernel: &mut Layers,
        control: &Control,
    ) -> Result<()> {
        if self.lower(&residue).is_none() {
            // The chain may have grown since the batch was sifted.
            residue = self.sift(Word::from(&residue), control)?;
        }
        match self.lower(&residue) {
            Some(element) => kernel.absorb(element, control).map(drop),
            None => self
                .chain
                .add_generator(depth + 1, residue, control)
                .map(drop),
        }
    }

    /// `element` times a member, fixing every block; `None` if there is no such member.
    pub(super) fn residue(&self, element: &Element, control: &Control) -> Result<Option<Element>> {
        match self.lift(element) {
            Some(lifted) => Ok(self.lower(&self.sift(Word::from(&lifted), control)?)),
            None => Ok(None),
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.chain.memory_bytes() + Partition::bytes(self.blocks.degree()) / 2
    }
}
