//! A small quotient of a local group, listed coset by coset, with a faithful action.

use crate::orbit::{Partition, UnionFind};
use crate::structure::Structure;
use crate::{Control, Perm, Result};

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
    /// The places of a generator of the subgroup, and of an element that conjugates it outside.
    NotNormal((usize, usize)),
    TooMany,
}

impl Cosets {
    /// The cosets of `normal` in the group that it generates with `locals`. Normality is checked
    /// on `normal_generators`, which may be left out where it is known.
    pub(super) fn list(
        normal: &Structure,
        normal_generators: &[Perm],
        locals: &[Perm],
        most: usize,
        control: &Control,
    ) -> Result<Listing> {
        let mut cosets = Self {
            inverses: vec![Perm::identity()],
            actions: Vec::new(),
            generators: Vec::new(),
        };
        for (place, local) in locals.iter().enumerate() {
            if cosets.find(local, normal, control)?.is_some() {
                continue;
            }
            let by = std::slice::from_ref(local);
            if let Some((moved, _)) = missing_conjugate(normal, normal_generators, by, control)? {
                return Ok(Listing::NotNormal((moved, place)));
            }
            cosets.generators.push(local.clone());
            if !cosets.close(normal, most, control)? {
                return Ok(Listing::TooMany);
            }
        }
        cosets.actions = smaller_action(cosets.regular_action(normal, control)?);
        Ok(Listing::Complete(cosets))
    }

    /// Takes in the last generator by Dimino's method, a whole coset of the group so far at a time.
    /// Says whether `most` cosets were enough.
    fn close(&mut self, normal: &Structure, most: usize, control: &Control) -> Result<bool> {
        let step = self.inverses.len();
        let mut leader = 0;
        while leader < self.inverses.len() {
            for generator in &self.generators {
                let product = self.inverses[leader].inverse().then(generator);
                if self.find(&product, normal, control)?.is_some() {
                    continue;
                } else if self.inverses.len() + step > most {
                    return Ok(false);
                }
                control.reserve(step * product.memory_bytes())?;
                let inverse = product.inverse();
                for old in 0..step {
                    self.inverses.push(inverse.then(&self.inverses[old]));
                }
            }
            leader += step;
        }
        Ok(true)
    }

    /// For each coset, how it multiplies all cosets from the right.
    fn regular_action(&self, normal: &Structure, control: &Control) -> Result<Vec<Vec<u32>>> {
        let mut tables = Vec::new();
        for generator in &self.generators {
            let products = self.inverses.iter().map(|inverse| {
                let found = self.find(&inverse.inverse().then(generator), normal, control)?;
                Ok(found.expect("the list is closed") as u32)
            });
            tables.push(products.collect::<Result<Vec<u32>>>()?);
        }
        let mut regular = vec![Vec::new(); self.inverses.len()];
        regular[0] = (0..self.inverses.len() as u32).collect();
        let mut pending = vec![0];
        while let Some(coset) = pending.pop() {
            for table in &tables {
                let next = table[coset] as usize;
                if regular[next].is_empty() {
                    regular[next] = regular[coset].iter().map(|&x| table[x as usize]).collect();
                    pending.push(next);
                }
            }
        }
        Ok(regular)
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

    /// An element of the coset that has this `action`.
    pub(super) fn representative(&self, action: &[u32]) -> Perm {
        match self.actions.iter().position(|own| own == action) {
            Some(0) => self.inverses[0].clone(),
            coset => self.inverses[coset.expect("it is in the factor group")].inverse(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.inverses.len()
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

/// The places of one of `group`'s `generators` and of one of `by` that conjugates it outside.
pub(super) fn missing_conjugate(
    group: &Structure,
    generators: &[Perm],
    by: &[Perm],
    control: &Control,
) -> Result<Option<(usize, usize)>> {
    for (which, conjugator) in by.iter().enumerate() {
        control.check()?;
        for (place, generator) in generators.iter().enumerate() {
            let conjugate = generator.conjugate_by(conjugator);
            if !group.contains(&conjugate, control)? {
                return Ok(Some((place, which)));
            }
        }
    }
    Ok(None)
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
        let larger = Partition::from_sets(&mut joined, order);
        let act = |g: &Vec<u32>| -> Vec<u32> {
            let images = larger.leaders().map(|x| larger.number(g[x as usize]));
            images.collect()
        };
        let smaller: Vec<Vec<u32>> = regular.iter().map(act).collect();
        if !smaller[1..].contains(&smaller[0]) {
            (cosets, actions) = (joined, smaller);
        }
    }
    actions
}
