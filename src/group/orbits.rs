//! An orbit with its transversal.

use super::{Group, Query};
use crate::orbit::{Tree, orbit_of};
use crate::perm::{Element, Word, seeded};
use crate::{Control, Error, Perm, Result};

/// How the Schreier tree of an [`Orbit`] is made.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum TreeKind {
    /// Breadth first, with a few more labels where it would be deep.
    #[default]
    Auto,
    /// Breadth first on the generators and their inverses, however deep.
    BreadthFirst,
    /// At most `log2 |G|` labels, and at most twice that depth. Deterministic.
    Cube,
    /// At most `21 log2 n` labels and that depth, for `n` points. It needs the group's chain.
    Short,
}

/// The orbit of a point, with a Schreier tree from which transversal elements are made on demand.
#[derive(Clone)]
pub struct Orbit {
    tree: Tree,
    degree: usize,
}

impl Group {
    /// The orbit of `point`. Only [`TreeKind::Short`] uses the seed.
    ///
    /// ```
    /// # use schreier::{Control, Group, TreeKind};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let orbit = square.orbit(0, TreeKind::Auto, 0, &Control::new())?;
    /// assert_eq!(orbit.points().len(), 4);
    /// assert_eq!(orbit.transversal(&[2], &Control::new())?[0].image(0), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn orbit(&self, point: u32, kind: TreeKind, seed: u64, control: &Control) -> Result<Orbit> {
        let degree = self.degree;
        if self.generators.iter().all(|g| g.image(point) == point) {
            let tree = Tree::trivial(point);
            return Ok(Orbit { tree, degree });
        }
        let generators = self.elements(control)?;
        let tree = match kind {
            TreeKind::Auto => Tree::shallow(point, &generators, control)?,
            TreeKind::BreadthFirst => Tree::breadth_first(point, generators, control)?,
            TreeKind::Cube => Tree::cube(point, Vec::new(), &generators, control)?,
            TreeKind::Short => {
                let length = orbit_of(point, degree, &generators).len();
                self.short_tree(point, length, seed, control)?
            }
        };
        Ok(Orbit { tree, degree })
    }

    fn short_tree(&self, root: u32, length: usize, seed: u64, control: &Control) -> Result<Tree> {
        let query = Query {
            seed,
            ..Query::default()
        };
        let (chain, rng) = (self.solve_chain(&query, control)?, &mut seeded(seed));
        loop {
            let random = || chain.chain().random_word(rng);
            if let Some(tree) = Tree::short(root, length, self.degree, random, control)? {
                return Ok(tree);
            }
        }
    }
}

impl Orbit {
    /// The points, the given one first and then by their distance from it in the tree.
    pub fn points(&self) -> &[u32] {
        self.tree.points()
    }

    /// The most labels that a transversal element is a product of.
    pub fn depth(&self) -> usize {
        self.tree.depth()
    }

    /// How many permutations the tree is labelled with.
    pub fn label_count(&self) -> usize {
        self.tree.labels().len()
    }

    /// For each of `targets`, an element of the group that carries the first point to it.
    pub fn transversal(&self, targets: &[u32], control: &Control) -> Result<Vec<Perm>> {
        if let Some(&outside) = targets.iter().find(|&&point| !self.tree.contains(point)) {
            return Err(Error::Invalid(format!(
                "point {} is not in the orbit of point {}",
                u64::from(outside) + 1,
                u64::from(self.tree.root()) + 1
            )));
        }
        control.reserve(targets.len().saturating_mul(Element::bytes(self.degree)))?;
        let mut elements = Vec::with_capacity(targets.len());
        for batch in targets.chunks(64) {
            let words: Vec<Word> = batch.iter().map(|&p| self.tree.transversal(p)).collect();
            let made = Word::evaluate_all(&words, self.degree, control)?;
            elements.extend(made.iter().map(Element::to_perm));
        }
        Ok(elements)
    }
}

impl std::fmt::Debug for Orbit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Orbit")
            .field("length", &self.tree.len())
            .field("depth", &self.depth())
            .finish_non_exhaustive()
    }
}
