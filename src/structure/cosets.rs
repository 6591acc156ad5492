//! A small quotient of a local group, listed coset by coset, with a faithful action.

use super::Structure;
use super::partition::Partition;
use crate::orbit::UnionFind;
use crate::{Control, Perm, Result};

/// Listing the cosets takes the square of their number in membership tests.
const MOST_COSETS: usize = 200;

pub(super) struct Cosets {
    /// The inverse of each coset's representative.
    inverses: Vec<Perm>,
    /// The image of each coset in a faithful action of the quotient.
    actions: Vec<Vec<u32>>,
    /// With the normal subgroup, these generate the local group.
    pub(super) generators: Vec<Perm>,
}

pub(super) enum Listing {
    Complete(Cosets),
    /// A conjugate of one of the subgroup's generators, outside the subgroup.
    NotNormal(Perm),
    TooMany,
}

impl Cosets {
    /// The cosets of `normal` in the group that it generates with `locals`. Normality is checked
    /// on `normal_generators`, which may be left out where it is known.
    pub(super) fn list(
        normal: &Structure,
        normal_generators: &[Perm],
        locals: &[Perm],
        control: &Control,
    ) -> Result<Listing> {
        let mut cosets = Self {
            inverses: vec![Perm::identity()],
            actions: Vec::new(),
            generators: Vec::new(),
        };
        // Multiplication by each generator, and the coset and generator that led to each coset.
        let mut tables: Vec<Vec<u32>> = Vec::new();
        let mut parents = Vec::new();
        for local in locals {
            if cosets.find(local, normal, control)?.is_some() {
                continue;
            }
            let inverse = local.inverse();
            for generator in normal_generators {
                let conjugate = inverse.then(generator).then(local);
                if !normal.contains(&conjugate, control)? {
                    return Ok(Listing::NotNormal(conjugate));
                }
            }
            cosets.generators.push(local.clone());
            tables.push(Vec::new());
            while let Some(which) = tables.iter().position(|t| t.len() < cosets.inverses.len()) {
                let coset = tables[which].len();
                let product = (cosets.inverses[coset].inverse()).then(&cosets.generators[which]);
                let known = cosets.find(&product, normal, control)?;
                tables[which].push(known.unwrap_or(cosets.inverses.len()) as u32);
                if known.is_none() {
                    cosets.inverses.push(product.inverse());
                    parents.push((coset, which));
                }
                if cosets.inverses.len() > MOST_COSETS {
                    return Ok(Listing::TooMany);
                }
            }
        }
        let mut regular: Vec<Vec<u32>> = vec![(0..cosets.inverses.len() as u32).collect()];
        for (coset, which) in parents {
            let images = regular[coset].iter().map(|&x| tables[which][x as usize]);
            regular.push(images.collect());
        }
        cosets.actions = smaller_action(regular);
        Ok(Listing::Complete(cosets))
    }

    fn find(&self, local: &Perm, normal: &Structure, control: &Control) -> Result<Option<usize>> {
        control.check()?;
        if normal.contains(local, control)? {
            return Ok(Some(0));
        }
        for (coset, inverse) in self.inverses.iter().enumerate().skip(1) {
            if normal.contains(&local.then(inverse), control)? {
                return Ok(Some(coset));
            }
        }
        Ok(None)
    }

    /// How `local` acts in the quotient; `None` if it is outside the local group.
    pub(super) fn action(
        &self,
        local: &Perm,
        normal: &Structure,
        control: &Control,
    ) -> Result<Option<&[u32]>> {
        let coset = self.find(local, normal, control)?;
        Ok(coset.map(|coset| &*self.actions[coset]))
    }

    /// The number of points on which the quotient acts.
    pub(super) fn width(&self) -> u32 {
        self.actions[0].len() as u32
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let perms = self.inverses.iter().chain(&self.generators);
        let actions = self.actions.len() * size_of_val(&*self.actions[0]);
        actions + perms.map(Perm::memory_bytes).sum::<usize>()
    }
}

/// The action on the cosets of a subgroup that grows greedily while the action stays faithful.
/// `regular[g][x]` is the product `x g`.
fn smaller_action(regular: Vec<Vec<u32>>) -> Vec<Vec<u32>> {
    let order = regular.len();
    let mut cosets = UnionFind::new(order);
    let mut actions = regular.clone();
    for candidate in 1..order {
        let mut joined = cosets.clone();
        for (x, times_x) in (0..).zip(&regular) {
            joined.union(x, times_x[candidate]);
        }
        let Partition { class, leaders } = Partition::of(&mut joined, order);
        let act = |g: &Vec<u32>| -> Vec<u32> {
            let images = leaders.iter().map(|&x| class[g[x as usize] as usize]);
            images.collect()
        };
        let smaller: Vec<Vec<u32>> = regular.iter().map(act).collect();
        if !smaller[1..].contains(&smaller[0]) {
            (cosets, actions) = (joined, smaller);
        }
    }
    actions
}
