//! Guesses the lines and hyperplanes of a projective space from a chain.
//!
//! In a linear or symplectic group, some stabiliser is transitive on the points off a hyperplane.
//! The other hyperplanes are its images, and a line is where those through two points meet.

use rand::seq::IndexedRandom;

use super::space::Space;
use crate::chain::{Level, random_word};
use crate::orbit::Tree;
use crate::perm::{Rng, Word};
use crate::{Control, Result};

/// A group with more orbits on pairs of points than this is not looked into.
const MOST_SUBORBITS: usize = 3;
/// Hyperplanes tried for a line, for each entry of a vector and element of the field.
const TRIES: usize = 16;

pub(super) struct Incidence<'a> {
    levels: &'a [Level],
    /// The orbits of the first stabiliser, each with the line through its root and the base point.
    suborbits: Vec<(Tree, Vec<u32>)>,
    /// The points off one hyperplane.
    off: Tree,
    /// Whether the first stabiliser fixes that hyperplane, as it does if it preserves a form.
    pub(super) is_polar: bool,
}

impl<'a> Incidence<'a> {
    pub(super) fn find(
        levels: &'a [Level],
        space: &Space,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Self>> {
        let [top, stabiliser, _, ..] = levels else {
            return Ok(None);
        };
        let (points, size) = (top.tree().points(), space.field.size as usize);
        let mut trees = vec![stabiliser.tree().clone()];
        while trees.iter().map(Tree::len).sum::<usize>() < points.len() - 1 {
            let is_new = |point: &&u32| !trees.iter().any(|tree| tree.contains(**point));
            let root = points[1..].iter().find(is_new);
            let Some(&root) = root.filter(|_| trees.len() < MOST_SUBORBITS) else {
                return Ok(None);
            };
            trees.push(Tree::shallow(root, stabiliser.generators(), control)?);
        }
        let is_affine = |tree: &&Tree| tree.len() == size.pow(space.dimension as u32 - 1);
        let deeper = levels[2..].iter().map(Level::tree);
        let Some(off) = trees.iter().chain(deeper).find(is_affine) else {
            return Ok(None);
        };
        let mut incidence = Self {
            levels,
            suborbits: Vec::new(),
            off: off.clone(),
            is_polar: trees.iter().any(|tree| is_affine(&tree)),
        };
        let on = points.iter().copied().filter(|&p| !off.contains(p));
        let on: Vec<u32> = on.collect();
        for tree in trees {
            let Some(line) = incidence.meet(tree.root(), &on, space, rng, control)? else {
                return Ok(None);
            };
            incidence.suborbits.push((tree, line));
        }
        Ok(Some(incidence))
    }

    /// Where the hyperplanes through `point` and the base point meet. `on` is the known hyperplane.
    fn meet(
        &self,
        point: u32,
        on: &[u32],
        space: &Space,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Vec<u32>>> {
        let (size, mut line) = (space.field.size as usize, Vec::new());
        for _ in 0..TRIES * space.dimension * size {
            control.check()?;
            let mut hyperplane = random_word(&self.levels[1..2], rng);
            let target = *on.choose(rng).expect("a hyperplane has points");
            hyperplane.append(&self.levels[0].tree().transversal(target));
            if !self.lies_on(point, &hyperplane) {
                continue;
            }
            if line.is_empty() {
                line = on.to_vec();
                hyperplane.inverse().apply(&mut line);
            } else {
                line = self.those_on(&line, &hyperplane);
            }
            if line.len() <= size + 1 {
                return Ok((line.len() == size + 1).then_some(line));
            }
        }
        Ok(None)
    }

    /// A hyperplane is given by a word that carries it to the known one.
    pub(super) fn random_hyperplane(&self, rng: &mut Rng) -> Word<'a> {
        random_word(&self.levels[..1], rng).inverse()
    }

    /// If the space is polar, the hyperplane that the stabiliser of `point` fixes.
    pub(super) fn polar_hyperplane(&self, point: u32) -> Word<'a> {
        self.levels[0].tree().to_root(point)
    }

    pub(super) fn lies_on(&self, point: u32, hyperplane: &Word) -> bool {
        !self.off.contains(hyperplane.image(point))
    }

    pub(super) fn those_on(&self, points: &[u32], hyperplane: &Word) -> Vec<u32> {
        let mut images = points.to_vec();
        hyperplane.apply(&mut images);
        let on = (points.iter().zip(images)).filter(|&(_, image)| !self.off.contains(image));
        on.map(|(&point, _)| point).collect()
    }

    /// A word that carries two different points to the base point and the root of a suborbit, and
    /// the line through these.
    pub(super) fn standardise(&self, first: u32, second: u32) -> Option<(Word<'_>, &[u32])> {
        let mut word = self.levels[0].tree().to_root(first);
        let image = word.image(second);
        let (tree, line) = (self.suborbits.iter()).find(|(tree, _)| tree.contains(image))?;
        word.extend(tree.path_to_root(image));
        Some((word, line))
    }

    pub(super) fn line(&self, first: u32, second: u32) -> Option<Vec<u32>> {
        let (word, line) = self.standardise(first, second)?;
        let mut line = line.to_vec();
        word.inverse().apply(&mut line);
        Some(line)
    }

    /// A third point of the line.
    pub(super) fn between(&self, first: u32, second: u32) -> Option<u32> {
        (self.line(first, second)?.into_iter()).find(|&point| point != first && point != second)
    }
}
