//! The checks that each layer is normal, and elementary abelian modulo the next.

use std::ops::Range;

use super::arithmetic::Member;
use super::layers::{Layer, Layers};
use crate::number::Planes;
use crate::{Control, Result, parallel};

/// The most relations that are sifted together, and the fewest for which that pays.
const BATCH: usize = 512;
const LEAST_BATCH: usize = 32;
/// Relations on tables that one core takes at a time.
const TABLE_BATCH: usize = 8;

/// A check that an element lies in the layers below.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Relation {
    Conjugate(usize, usize),
    Commutator(usize, usize),
    Power(usize),
}

impl Layers {
    /// Makes the span of each layer's basis invariant.
    pub(super) fn spin_all(&mut self, control: &Control) -> Result<()> {
        (0..self.layers.len()).try_for_each(|depth| self.spin(depth, control))
    }

    /// After a run of conjugates that add nothing, as many more are first tested together.
    pub(super) fn spin(&mut self, depth: usize, control: &Control) -> Result<()> {
        self.layers[depth].spun.resize(self.conjugators.len(), 0);
        let mut idle = 0;
        while !self.layers[depth].is_full() {
            let is_batched = idle >= LEAST_BATCH && self.arithmetic.level(depth).is_some();
            let mut pending = self.take_unspun(depth, if is_batched { 4 * idle } else { 1 });
            if pending.is_empty() {
                break;
            }
            idle = (idle + pending.len()).min(BATCH);
            if is_batched {
                pending = self.failing(&pending, depth..depth + 1, control)?;
            }
            for relation in pending {
                if self.extend(depth, self.side(relation, depth, control)?, control)? {
                    self.layers[depth].definitions.insert(relation);
                    idle = 0;
                }
            }
        }
        Ok(())
    }

    /// Up to `most` conjugates that have not been tried, by the conjugators that lag most.
    fn take_unspun(&mut self, depth: usize, most: usize) -> Vec<Relation> {
        let Layer { basis, spun, .. } = &mut self.layers[depth];
        let next = || {
            let acting = (0..spun.len()).filter(|&by| self.conjugators[by].1 <= depth);
            let by = (acting.min_by_key(|&by| spun[by])).filter(|&by| spun[by] < basis.len())?;
            spun[by] += 1;
            Some(Relation::Conjugate(spun[by] - 1, by))
        };
        std::iter::from_fn(next).take(most).collect()
    }

    /// Adds what is missing, until the basis elements multiply out to a normal subgroup.
    pub(super) fn close(&mut self, control: &Control) -> Result<()> {
        self.spin_all(control)?;
        for depth in 0..self.layers.len() {
            control.report("solvable layers", depth as u64, self.layers.len() as u64);
            // What the relations of a layer lack lies in deeper ones, so one pass is enough.
            let (mut sources, mut relations) = (0..self.layers[depth].basis.len(), Vec::new());
            while !sources.is_empty() {
                if self.full_from() <= depth + 1 {
                    return Ok(());
                }
                relations.clear();
                while relations.len() < BATCH * parallel::cores()
                    && let Some(source) = sources.next()
                {
                    self.list_relations(depth, source, &mut relations);
                }
                self.impose(depth, &relations, control)?;
            }
        }
        Ok(())
    }

    /// Adds the relations that involve this basis element of a layer.
    fn list_relations(&self, depth: usize, source: usize, relations: &mut Vec<Relation>) {
        let layer = &self.layers[depth];
        let acting = (0..self.conjugators.len()).filter(|&by| self.conjugators[by].1 <= depth);
        let conjugates = acting.map(|by| Relation::Conjugate(source, by));
        relations.extend(conjugates.filter(|relation| !layer.definitions.contains(relation)));
        let is_seed = layer.seeds.binary_search(&source).is_ok();
        let partners = layer.seeds.iter().filter(|&&s| !is_seed || s < source);
        relations.extend(partners.map(|&seed| Relation::Commutator(source, seed)));
        relations.extend(is_seed.then_some(Relation::Power(source)));
    }

    /// The element that `relation` says to lie in the layers.
    fn side(&self, relation: Relation, depth: usize, control: &Control) -> Result<Member> {
        let (Layer { basis, prime, .. }, arithmetic) = (&self.layers[depth], &self.arithmetic);
        match relation {
            Relation::Conjugate(b, by) => {
                arithmetic.conjugate(&basis[b], &self.conjugators[by].0, depth, control)
            }
            Relation::Commutator(a, b) => {
                arithmetic.commutator(&basis[a], &basis[b], depth, control)
            }
            Relation::Power(b) => arithmetic.power(&basis[b], *prime, depth, control),
        }
    }

    fn impose(&mut self, depth: usize, relations: &[Relation], control: &Control) -> Result<()> {
        for relation in self.failing(relations, depth..self.full_from(), control)? {
            let member = self.side(relation, depth, control)?;
            if let Some((lacking, residue)) = self.sift(member, depth, control)? {
                assert!(lacking > depth, "the layer is invariant and elementary");
                self.plant(lacking, residue, control)?;
            }
        }
        Ok(())
    }

    /// Those `relations` of the first of `depths` that do not sift through all of these.
    fn failing(
        &self,
        relations: &[Relation],
        depths: Range<usize>,
        control: &Control,
    ) -> Result<Vec<Relation>> {
        let share = match self.arithmetic.level(depths.end - 1) {
            Some(_) => relations
                .len()
                .div_ceil(parallel::cores())
                .clamp(LEAST_BATCH, BATCH),
            None => TABLE_BATCH,
        };
        let bytes = self.arithmetic.member_bytes(depths.start);
        control.reserve(4 * bytes * share * parallel::cores())?;
        let work = relations.len() * bytes * self.length() / 16;
        let batches = parallel::map(relations.chunks(share), work, |batch| {
            let holds = self.hold(batch, depths.clone(), control)?;
            let failing = batch.iter().zip(holds).filter(|(_, holds)| !holds);
            Ok(failing.map(|(&relation, _)| relation).collect::<Vec<_>>())
        });
        Ok(batches.into_iter().collect::<Result<Vec<_>>>()?.concat())
    }

    /// Tables are sifted one by one, and portraits together.
    fn hold(
        &self,
        relations: &[Relation],
        depths: Range<usize>,
        control: &Control,
    ) -> Result<Vec<bool>> {
        let first = (self.arithmetic.upper.len()).clamp(depths.start, depths.end);
        let (mut members, mut holds) = (Vec::new(), Vec::new());
        for &relation in relations {
            let member = self.side(relation, depths.start, control)?;
            if first == depths.end {
                holds.push(self.sift(member, depths.start, control)?.is_none());
                continue;
            }
            let divided = self.divide(member, depths.start..first, control)?;
            holds.push(divided.is_ok());
            let (Ok(member) | Err((_, member))) = divided;
            members.push(self.arithmetic.fitted(member, first));
        }
        for depth in first..depths.end {
            control.check()?;
            let (Layer { basis, echelon, .. }, goes_on) =
                (&self.layers[depth], depth + 1 < depths.end);
            let vectors: Vec<_> = members.iter().map(|m| self.coordinates(m, depth)).collect();
            let reduced = echelon.reduce_all(&vectors, goes_on);
            (holds.iter_mut().zip(&reduced)).for_each(|(holds, (_, spanned))| *holds &= spanned);
            if goes_on {
                let exponents: Vec<&Planes> = reduced.iter().map(|(rest, _)| rest).collect();
                let from = echelon.tail().start;
                (self.arithmetic).multiply_all(basis, &exponents, from, depth, &mut members);
            }
        }
        Ok(holds)
    }
}
