//! Coset representatives along a branching (Cooperman and Finkelstein), stored in three ways.
//!
//! Each point `j` has a label `t(j)` that carries its root to it, and the representative from a
//! base point `b` to a point below it is `t(b)^-1 t(j)`. So representatives compose along paths,
//! which is what lets the basic generators stand in for all Schreier generators.

use std::collections::HashMap;

use super::augment::Augmented;
use crate::orbit::{Tree, UnionFind};
use crate::perm::{Element, Letter, Word, kernel};
use crate::{Control, Result};

/// How the labels are stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Storage {
    /// No permutation but the generators: one Schreier vector serves every level, and a
    /// representative is a word in them, which may be as long as its orbit.
    SchreierVectors,
    /// A permutation for each base point and a shallow tree for its children (section 5).
    Hybrid,
    /// A permutation for each point: Jerrum's labelled branching.
    Labelled,
}

enum Labels {
    /// For each point, the generator or inverse that moves it toward its root.
    Steps(Vec<Option<Element>>),
    /// A label for some points but never a root, and for the others a tree at their parent's level.
    Stored(HashMap<u32, Element>, Vec<Tree>),
}

/// A reduced set of generators with a representative for every point of every basic orbit.
pub(crate) struct Branching {
    shape: Augmented,
    /// Each with its level, the last levels first.
    generators: Vec<(Element, usize)>,
    labels: Labels,
}

impl Augmented {
    pub(crate) fn of_elements(
        degree: usize,
        base: &[u32],
        generators: &[Element],
        control: &Control,
    ) -> Result<Self> {
        let tables: Vec<&[u32]> = generators.iter().map(Element::table).collect();
        Self::new(degree, base, &tables, control)
    }
}

impl Branching {
    /// `shape` must be that of `generators`.
    pub(crate) fn new(
        shape: Augmented,
        generators: &[Element],
        storage: Storage,
        control: &Control,
    ) -> Result<Self> {
        let kept = shape.kept().iter();
        let mut branching = Self {
            generators: kept.map(|&(at, l)| (generators[at].clone(), l)).collect(),
            shape,
            labels: Labels::Steps(Vec::new()),
        };
        branching.labels = match storage {
            Storage::SchreierVectors => branching.spanning_forest(control)?,
            Storage::Hybrid => branching.stored_labels(false, control)?,
            Storage::Labelled => branching.stored_labels(true, control)?,
        };
        Ok(branching)
    }

    pub(crate) fn shape(&self) -> &Augmented {
        &self.shape
    }

    /// The reduced generators that fix the first `level` base points, each with its own level.
    pub(crate) fn generators(&self, level: usize) -> &[(Element, usize)] {
        &self.generators[..self.generators.partition_point(|&(_, own)| own >= level)]
    }

    fn elements(&self, level: usize) -> Vec<Element> {
        let generators = self.generators(level).iter();
        generators.map(|(element, _)| element.clone()).collect()
    }

    /// A forest in which each basic orbit is connected by generators of its own level or later.
    fn spanning_forest(&self, control: &Control) -> Result<Labels> {
        let degree = self.shape.degree();
        let both_ways = |(g, _): &(Element, usize)| [g.clone(), g.inverse()];
        let steps = self.generators.iter().flat_map(both_ways);
        let steps: HashMap<_, _> = steps.map(|g| (g.letter().key(), g)).collect();
        let mut connected = UnionFind::new(degree);
        let mut neighbours: Vec<Vec<Element>> = vec![Vec::new(); degree];
        for level in self.shape.interior_levels().rev() {
            let tree =
                Tree::breadth_first(self.shape.base()[level], self.elements(level), control)?;
            for &point in &tree.points()[1..] {
                let step = tree.step_toward_root(point).expect("not the root");
                let step = steps[&step.key()].clone();
                let parent = step.image(point);
                if connected.union(point, parent).is_some() {
                    neighbours[parent as usize].push(step.inverse());
                    neighbours[point as usize].push(step);
                }
            }
        }
        let mut steps = vec![None; degree];
        let roots = self.shape.base().iter().copied();
        let roots = roots.filter(|&point| self.shape.parent(point).is_none());
        let mut unexplored: Vec<(u32, u32)> = roots.map(|root| (root, root)).collect();
        while let Some((point, previous)) = unexplored.pop() {
            for step in &neighbours[point as usize] {
                let next = step.image(point);
                if next != previous {
                    steps[next as usize] = Some(step.inverse());
                    unexplored.push((next, point));
                }
            }
        }
        Ok(Labels::Steps(steps))
    }

    fn stored_labels(&self, leaves_too: bool, control: &Control) -> Result<Labels> {
        let (shape, degree) = (&self.shape, self.shape.degree());
        let mut children = vec![Vec::new(); shape.base().len()];
        let interior = shape.interior_levels().map(|level| shape.base()[level]);
        let labelled: Vec<u32> = match leaves_too {
            true => (0..degree as u32).collect(),
            false => interior.collect(),
        };
        for point in labelled {
            if let Some(level) = shape.parent(point) {
                children[level].push(point);
            }
        }
        let count: usize = children.iter().map(Vec::len).sum();
        control.reserve(count.saturating_mul(Element::bytes(degree)))?;
        let mut labels: HashMap<u32, Element> = HashMap::new();
        let mut trees = Vec::new();
        for (level, (&root, children)) in shape.base().iter().zip(children).enumerate() {
            let tree = Tree::shallow(root, &self.elements(level), control)?;
            let words = children.iter().map(|&child| {
                let mut word = Word::of(labels.get(&root).map(Element::letter));
                word.append(&tree.transversal(child));
                word
            });
            let made = Word::evaluate_all(&words.collect::<Vec<_>>(), degree, control)?;
            labels.extend(children.into_iter().zip(made));
            trees.push(if leaves_too {
                Tree::trivial(root)
            } else {
                tree
            });
        }
        Ok(Labels::Stored(labels, trees))
    }

    /// The inverse of the point's label.
    fn to_root(&self, mut point: u32) -> Word<'_> {
        let mut word = Word::new();
        match &self.labels {
            Labels::Steps(steps) => {
                while let Some(step) = &steps[point as usize] {
                    word.push(step.letter());
                    point = step.image(point);
                }
            }
            Labels::Stored(labels, trees) => {
                let unlabelled = !labels.contains_key(&point);
                if let Some(level) = self.shape.parent(point).filter(|_| unlabelled) {
                    word.extend(trees[level].path_to_root(point));
                    point = self.shape.base()[level];
                }
                word.extend(labels.get(&point).map(Element::letter).map(Letter::inverse));
            }
        }
        word
    }

    /// The representative that carries the level's base point to a point of its basic orbit.
    pub(crate) fn representative(&self, level: usize, point: u32) -> Word<'_> {
        let mut word = self.to_root(self.shape.base()[level]);
        word.append(&self.to_root(point).inverse());
        word
    }

    /// Divides a word by one representative a level, until it fixes the base. The word is a
    /// product of representatives exactly if what is left is the identity. An error holds what is
    /// left where a level has no representative for it.
    pub(crate) fn factor<'a>(&'a self, mut residue: Word<'a>) -> Result<Word<'a>, Word<'a>> {
        let base = self.shape.base();
        let mut images = base.to_vec();
        residue.apply(&mut images);
        for level in 0..base.len() {
            let image = images[level];
            if image == base[level] {
                continue;
            }
            if self.shape.child_toward(level, image).is_none() {
                return Err(residue);
            }
            for &letter in self.representative(level, image).inverse().letters() {
                kernel::apply(letter.table(), &mut images[level + 1..]);
                residue.push(letter);
            }
        }
        Ok(residue)
    }

    /// The products of a representative and a generator from which all others follow, the last
    /// levels first. No pair of a point and a generator occurs at two levels.
    pub(crate) fn basic_generators(&self) -> impl Iterator<Item = Word<'_>> {
        let shape = &self.shape;
        let mut interior = vec![None; shape.degree()];
        for level in shape.interior_levels() {
            interior[shape.base()[level] as usize] = Some(level);
        }
        let levels = shape.interior_levels().rev();
        let points = levels.flat_map(|level| (0..shape.degree() as u32).map(move |p| (level, p)));
        points.flat_map(move |(level, point)| {
            let child = shape.child_toward(level, point);
            let branch = child.map(|child| interior[child as usize]);
            let is_basic = move |own: usize| match branch {
                None => own == level,
                Some(None) => true,
                Some(Some(branch)) => own < branch || (own > branch && child == Some(point)),
            };
            let in_orbit = child.is_some() || point == shape.base()[level];
            let generators = if in_orbit {
                self.generators(level)
            } else {
                &[]
            };
            let basic = generators.iter().filter(move |&&(_, own)| is_basic(own));
            basic.map(move |(generator, _)| {
                let mut word = self.representative(level, point);
                word.push(generator.letter());
                word
            })
        })
    }
}
