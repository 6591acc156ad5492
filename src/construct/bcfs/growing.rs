//! A chain under construction, whose trees keep their proven depths as its groups grow.

use super::trials::Missing;
use crate::chain::{Chain, Level, random_word};
use crate::orbit::Tree;
use crate::perm::{Element, Rng};
use crate::{Control, Result};

pub(super) struct Growing<'a> {
    degree: usize,
    /// They keep the invariants of `chain`.
    levels: Vec<Level>,
    /// Each level's cube, which goes on doubling even if a short tree has taken its place.
    cubes: Vec<Vec<Element>>,
    control: &'a Control,
}

impl<'a> Growing<'a> {
    /// A level for each of `points`, the first with all the generators.
    pub(super) fn new(
        degree: usize,
        generators: &[Element],
        points: &[u32],
        control: &'a Control,
    ) -> Result<Self> {
        let mut chain = Self {
            degree,
            levels: Vec::new(),
            cubes: Vec::new(),
            control,
        };
        points.iter().for_each(|&point| chain.push_level(point));
        if !points.is_empty() {
            chain.enlarge(0, generators)?;
        }
        Ok(chain)
    }

    pub(super) fn degree(&self) -> usize {
        self.degree
    }

    pub(super) fn levels(&self) -> &[Level] {
        &self.levels
    }

    fn push_level(&mut self, point: u32) {
        let level = Level::with_tree(Vec::new(), Tree::trivial(point));
        self.levels.push(level);
        self.cubes.push(Vec::new());
    }

    fn enlarge(&mut self, level: usize, more: &[Element]) -> Result<()> {
        let old = &self.levels[level];
        let generators = [old.generators(), more].concat();
        let tree = if more.iter().all(|g| old.tree().is_closed_under(g)) {
            old.tree().clone()
        } else {
            let cube = std::mem::take(&mut self.cubes[level]);
            let tree = Tree::cube(old.point(), cube, &generators, self.control)?;
            self.cubes[level] = tree.labels().to_vec();
            tree
        };
        self.levels[level] = Level::with_tree(generators, tree);
        Ok(())
    }

    /// Gives the last level that changed.
    pub(super) fn add(&mut self, missing: Missing) -> Result<usize> {
        if let Some(point) = missing.new_base_point {
            self.push_level(point);
        }
        let mut level = missing.level;
        loop {
            self.enlarge(level, std::slice::from_ref(&missing.element))?;
            let point = self.levels[level].point();
            if missing.element.image(point) != point {
                return Ok(level);
            }
            level += 1;
        }
    }

    /// Adds what `test` finds missing below the first of the levels that it is shown, until it has
    /// passed every level, from the last one up.
    pub(super) fn complete(
        &mut self,
        rng: &mut Rng,
        test: impl Fn(&[Level], &mut Rng) -> Result<Option<Missing>>,
    ) -> Result<()> {
        let mut unfinished = self.levels.len();
        while let Some(level) = unfinished.checked_sub(1) {
            let done = self.levels.len() - unfinished;
            self.control.report("small base", done as u64, 0);
            unfinished = match test(&self.levels[level..], rng)? {
                Some(missing) => self.add(missing.below(level))? + 1,
                None => {
                    self.shorten(level, rng)?;
                    level
                }
            };
        }
        Ok(())
    }

    /// A cube can need as many labels as the group's order has bits. Once the levels from this one
    /// on give random elements, about as many as the orbit's length has will do.
    fn shorten(&mut self, level: usize, rng: &mut Rng) -> Result<()> {
        let (levels, old) = (&self.levels[level..], self.levels[level].tree());
        if old.labels().len() <= 2 * old.len().ilog2() as usize + 4 {
            return Ok(());
        }
        let random = || random_word(levels, rng);
        let short = Tree::short(old.root(), old.len(), self.degree, random, self.control)?;
        if let Some(tree) = short.filter(|tree| tree.labels().len() < old.labels().len()) {
            self.levels[level] = Level::with_tree(levels[0].generators().to_vec(), tree);
        }
        Ok(())
    }

    /// Without the levels of fixed points, but for the first `asked`.
    pub(super) fn finish(mut self, asked: usize) -> Chain {
        let mut later = self.levels.split_off(asked);
        later.retain(|level| level.tree().len() > 1);
        self.levels.extend(later);
        Chain::from_levels(self.degree, self.levels)
    }
}
