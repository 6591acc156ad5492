//! Finds coordinates in which the matrices agree, and proves that the translations are there.
//!
//! An element that fixes one block pointwise has the identity for its matrix, and so has its normal
//! closure. That group carries the coordinates from block to block, and acts on each by translations.

use super::{Blocks, CommonMatrix};
use crate::orbit::{Partition, Tree};
use crate::perm::{Cycles, Element, ProductReplacement, Traced, Word};
use crate::structure::set_action::{Family, SetAction};
use crate::structure::solver::Solver;
use crate::structure::survey::{Frame, Layout, restricted};
use crate::structure::{Found, Piece};
use crate::{Control, Error, Perm, Result};

/// Elements of a point's stabiliser from which those that fix its block are made.
const SAMPLES: usize = 6;

/// `blocks` are single points outside the `orbit`, and the sampler's group permutes them.
pub(crate) fn by_common_matrix(
    piece: &Piece,
    orbit: &[u32],
    blocks: &Partition,
    sampler: &mut ProductReplacement,
    solver: &mut Solver,
) -> Result<Option<Found>> {
    let control = solver.control;
    let Some(plain) = without_matrix(orbit[0], blocks, sampler, solver)? else {
        return Ok(None);
    };
    let Some((frame, locals)) = Frame::new(&plain, blocks, control)? else {
        return Ok(None);
    };
    let row = frame.row_of(orbit[0]);
    let (size, count) = (frame.rows[row].size, frame.rows[row].count);
    if (size * count) as usize != orbit.len() {
        return Ok(None);
    }
    if locals[row].is_empty() {
        let across: Vec<u32> = frame.blocks(row).map(|block| block[0]).collect();
        return as_grid([frame.block(row, 0), &across], piece, sampler, control);
    }
    let Some(translations) = regular_abelian(size as usize, &locals[row], control)? else {
        return Ok(None);
    };
    let points = frame.blocks(row).flatten().copied().collect();
    let blocks = Blocks {
        layout: Layout::new(points, size, piece.degree),
        translations,
    };
    if !blocks.have_matrices(piece, control)? {
        return Ok(None);
    }
    let witness = match solver.solve_without_long_chains(&plain) {
        Err(Error::Limit(_)) => return Ok(None),
        solved => solved?,
    };
    // The conjugates of these pairs of blocks connect all blocks, as `plain` is transitive on them.
    let neighbour = |g: &Perm| blocks.layout.over(g.image(blocks.layout.under(0)[0]));
    for other in plain.iter().map(neighbour).filter(|&other| other != 0) {
        for translation in blocks.translations.labels() {
            if !witness.contains(&blocks.pair(translation, 0, other), control)? {
                return Ok(None);
            }
        }
    }
    Found::reduced(CommonMatrix { blocks, witness }, piece.clone(), control)
}

/// Random elements of the normal closure of some that fix each point of the block of `root`.
fn without_matrix(
    root: u32,
    blocks: &Partition,
    sampler: &mut ProductReplacement,
    solver: &mut Solver,
) -> Result<Option<Traced>> {
    let (rng, control) = (&mut *solver.rng, solver.control);
    let tree = Tree::shallow(root, sampler.slots(), control)?;
    let (block, ranks) = (blocks.cell_holding(root), blocks.ranks());
    let mut seeds = Vec::new();
    for _ in 0..SAMPLES {
        let random = sampler.next(rng, control)?;
        let mut word = tree.transversal(tree.random_point(rng));
        word.append(&Word::from(&random));
        word.extend(tree.path_to_root(word.image(root)));
        let fixing = word.evaluate(sampler.degree(), control)?;
        let order = Cycles::of(restricted(&fixing, block, &ranks).table()).order();
        let seed = Cycles::of(fixing.table()).power_of(&fixing, &order.value());
        seeds.extend((!seed.is_identity()).then_some(seed));
    }
    if seeds.is_empty() {
        return Ok(None);
    }
    let mut closure = ProductReplacement::unmixed(seeds);
    closure.spread(sampler, rng, control)?;
    let slots = closure.slots().iter();
    Ok(Some(slots.map(|g| (g.to_perm(), g.recipe())).collect()))
}

/// With no translations at all, the points of one coordinate make blocks that cross the others.
fn as_grid(
    lines: [&[u32]; 2],
    piece: &Piece,
    sampler: &ProductReplacement,
    control: &Control,
) -> Result<Option<Found>> {
    let mut families = Vec::new();
    for (line, crossing) in lines.iter().zip(lines.iter().rev()) {
        families.extend(Family::orbit(
            line,
            None,
            sampler.slots(),
            crossing.len(),
            control,
        )?);
    }
    SetAction::reduce(families, piece, control)
}

/// A transversal in a group of some of `locals` that is abelian and transitive, and so regular.
fn regular_abelian(size: usize, locals: &[Perm], control: &Control) -> Result<Option<Tree>> {
    let (mut generators, mut tree) = (Vec::<Element>::new(), Tree::trivial(0));
    for local in locals {
        control.check()?;
        let local = Element::from_perm(local, size);
        if !generators.iter().all(|other| other.commutes_with(&local)) {
            return Ok(None);
        } else if !tree.contains(local.image(0)) {
            generators.push(local);
            tree = Tree::shallow(0, &generators, control)?;
        }
    }
    Ok((tree.len() == size).then_some(tree))
}

impl Blocks {
    /// Whether each generator acts by one automorphism of the translations, and not all by the
    /// identity. A regular abelian group is its own centraliser.
    fn have_matrices(&self, piece: &Piece, control: &Control) -> Result<bool> {
        let (labels, mut is_twisted) = (self.translations.labels(), false);
        for generator in piece.generators.iter() {
            let Some(image) = self.image(generator) else {
                return Ok(false);
            };
            let affine = Element::from_table(self.affine(&image));
            for label in labels {
                let conjugate = label.conjugate(&affine, control)?;
                if !labels.iter().all(|other| other.commutes_with(&conjugate)) {
                    return Ok(false);
                }
                is_twisted |= conjugate.table() != label.table();
            }
        }
        Ok(is_twisted)
    }
}
