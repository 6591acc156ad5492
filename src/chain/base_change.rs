//! Base change by conjugation. What it cannot reach is left to `construct::random::change_base`.

use std::collections::HashMap;

use super::{Chain, Level};
use crate::orbit::Tree;
use crate::perm::{Element, Word};
use crate::{Control, Result};

impl Chain {
    /// A chain of the same group whose base starts with as much of `prefix` as conjugation and
    /// inserting fixed points can give, and how much that is. It is complete if this one is.
    pub(crate) fn conjugated_toward(
        &self,
        prefix: &[u32],
        control: &Control,
    ) -> Result<(Self, usize)> {
        let mut levels = Vec::new();
        let mut rest = self.levels.iter().peekable();
        // Carries the asked points to the base points of `levels`.
        let mut back = Word::new();
        for &asked in prefix {
            control.check()?;
            let point = back.image(asked);
            while rest.next_if(|level| level.tree.len() == 1).is_some() {}
            let generators = rest.peek().map_or(&[][..], |level| level.generators());
            if generators.iter().all(|g| g.image(point) == point) {
                levels.push(Level::with_tree(generators.to_vec(), Tree::trivial(point)));
            } else if let Some(level) = rest.next_if(|level| level.tree.contains(point)) {
                back.extend(level.tree.path_to_root(point));
                levels.push(level.clone());
            } else {
                break;
            }
        }
        let reached = levels.len();
        levels.extend(rest.filter(|level| level.tree.len() > 1).cloned());
        let chain = Self::from_levels(self.degree, levels);
        if back.len() == 0 {
            return Ok((chain, reached));
        }
        let by = back.inverse().evaluate(self.degree, control)?;
        Ok((chain.conjugated(&by, control)?, reached))
    }

    fn conjugated(&self, by: &Element, control: &Control) -> Result<Self> {
        let originals = self.strong_generators();
        let conjugate = |g| Word::of([by.letter().inverse(), g, by.letter()]);
        let words: Vec<Word> = originals.iter().map(|g| conjugate(g.letter())).collect();
        let mut conjugates = HashMap::new();
        for (g, conjugate) in
            originals
                .iter()
                .zip(Word::evaluate_all(&words, self.degree, control)?)
        {
            conjugates.insert(g.letter().inverse().key(), conjugate.inverse());
            conjugates.insert(g.letter().key(), conjugate);
        }
        let all = |elements: &[Element]| {
            let conjugate = |g: &Element| conjugates[&g.letter().key()].clone();
            elements.iter().map(conjugate).collect()
        };
        let levels = self.levels.iter().map(|level| {
            let tree = level.tree.conjugated(by, all(level.tree.labels()));
            Level::with_tree(all(&level.generators), tree)
        });
        Ok(Self::from_levels(self.degree, levels.collect()))
    }
}
