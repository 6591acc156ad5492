//! Trades points for the sets that tell them apart.
//!
//! A permutation that fixes each of some sets also fixes every point that those sets single out, so
//! the action on the sets is faithful. Hashes only find a candidate image, which is then compared.

mod family;
mod lifting;
mod search;
mod stars;

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::{Footprint, Found, Piece};
use crate::map::Homomorphism;
use crate::perm::NONE;
use crate::{Control, Perm, Result};
use lifting::Index;

pub(super) use family::{Family, Signatures};
pub(super) use search::{most_members, own_sets};

/// The action on the points in no set, followed by the sets without anchors.
pub(super) struct SetAction {
    /// The new number of each point that stays.
    kept: Vec<u32>,
    families: Vec<Family>,
    /// Made for the first preimage.
    index: OnceLock<Index>,
}

impl SetAction {
    /// `None` unless the group permutes each family, and the sets tell their points apart.
    pub(super) fn reduce(
        families: Vec<Family>,
        piece: &Piece,
        control: &Control,
    ) -> Result<Option<Found>> {
        if families.is_empty() {
            return Ok(None);
        }
        let mut kept = vec![0; piece.degree];
        let mut signatures = Signatures::new(piece.degree);
        for family in &families {
            signatures.add(family);
            (family.members.iter()).for_each(|&point| kept[point as usize] = NONE);
        }
        let mut kept_count = 0;
        for number in kept.iter_mut().filter(|number| **number != NONE) {
            *number = kept_count;
            kept_count += 1;
        }
        let goes = |point: &u32| kept[*point as usize] == NONE;
        let told_apart = signatures.distinct((0..piece.degree as u32).filter(goes));
        let anchor_goes = families.iter().flat_map(|f| &f.anchors).any(goes);
        if anchor_goes || told_apart + (kept_count as usize) < piece.degree {
            return Ok(None);
        }
        let action = Self {
            kept,
            families,
            index: OnceLock::new(),
        };
        Found::reduced(action, piece.clone(), control)
    }
}

impl Homomorphism for SetAction {
    fn image(&self, perm: &Perm, control: &Control) -> Result<Option<Perm>> {
        let degree = self.kept.len();
        if perm.degree() > degree {
            return Ok(None);
        }
        let table = perm.images(degree);
        let staying = self.kept.iter().zip(&table).filter(|(k, _)| **k != NONE);
        let mut images: Vec<u32> = staying.map(|(_, &q)| self.kept[q as usize]).collect();
        let mut marks = vec![false; degree];
        for family in &self.families {
            control.check()?;
            let Some(targets) = family.permuted(&table, &mut marks) else {
                return Ok(None);
            };
            if family.anchors.is_empty() {
                let start = images.len() as u32;
                images.extend(targets.into_iter().map(|target| start + target));
            }
        }
        let image = Perm::from_images(images).expect("the sets and the other points are permuted");
        Ok(Some(image))
    }

    fn preimage(&self, image: &Perm) -> Perm {
        self.lift(image)
    }
}

impl Footprint for SetAction {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        for family in &self.families {
            methods.insert(match family.anchors.is_empty() {
                true => "set-action".into(),
                false => "dependent-orbits".into(),
            });
        }
    }

    fn memory_bytes(&self) -> usize {
        let bytes = |f: &Family| size_of_val(&*f.members) + f.count() * size_of::<[u64; 4]>();
        let index = self.index.get().map_or(0, |_| 8 * size_of_val(&*self.kept));
        index + size_of_val(&*self.kept) + self.families.iter().map(bytes).sum::<usize>()
    }
}
