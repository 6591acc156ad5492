//! The layers of a solvable normal subgroup: each a vector space, with elements for a basis.
//!
//! Sims's method for solvable groups, with the series fixed beforehand by block systems. A basis
//! gives a lower bound at once; `close` makes it exact, by checking that each layer is normal and
//! elementary abelian modulo the next.

use std::collections::HashSet;
use std::sync::Arc;

use super::series::{Section, Series};
use crate::number::{Vector, negated_inverse, times_modulo};
use crate::perm::{Element, Rng, Word, uniform_below};
use crate::{Control, Result, parallel};

/// Relations checked side by side.
const BATCH: usize = 64;

/// One height of one orbit: blocks of cells, on each of which acts one solvable local group.
pub(super) struct Storey {
    pub(super) series: Series,
    /// For each block, a point of each cell in the local group's base.
    pub(super) probes: Vec<u32>,
    /// By a point's rank in its orbit, the place of its cell in its block.
    pub(super) places: Vec<u32>,
}

pub(super) struct Layer {
    pub(super) prime: u32,
    /// The layer has a copy of each section for each block of its storey.
    strips: Vec<(Arc<Storey>, Section)>,
    width: usize,
    pub(super) basis: Vec<Element>,
    /// Rows of an echelon form, each followed by how it combines the basis; with the pivot's
    /// place and negated inverse.
    rows: Vec<(Vector, usize, u32)>,
    /// The basis elements that are not conjugates of earlier ones.
    seeds: Vec<usize>,
    /// The basis elements and conjugators that gave the others.
    definitions: HashSet<(usize, usize)>,
    /// For each conjugator, how many basis elements it has been applied to.
    spun: Vec<usize>,
}

impl Layer {
    pub(super) fn new(strips: Vec<(Arc<Storey>, Section)>) -> Self {
        let width = |(storey, section): &(Arc<Storey>, Section)| {
            storey.probes.len() / storey.series.elements.base.len() * section.dimension
        };
        Self {
            prime: strips[0].1.prime,
            width: strips.iter().map(width).sum(),
            strips,
            basis: Vec::new(),
            rows: Vec::new(),
            seeds: Vec::new(),
            definitions: HashSet::new(),
            spun: Vec::new(),
        }
    }

    fn is_full(&self) -> bool {
        self.basis.len() == self.width
    }

    /// The coordinates of an element that is trivial on the layers above, with the echelon rows
    /// taken off. For a permutation outside the group the result means nothing.
    fn reduce(&self, element: &Element, rank: &[u32]) -> Vector {
        let mut vector = Vector::zero(2 * self.width, self.prime);
        let (table, mut at) = (element.table(), 0);
        for (storey, section) in &self.strips {
            let listed = &storey.series.elements;
            for probes in storey.probes.chunks(listed.base.len()) {
                let ranks = probes.iter().map(|&p| rank[table[p as usize] as usize]);
                let places = ranks.map(|r| storey.places.get(r as usize).copied().unwrap_or(0));
                let mut digits = listed.number(places).unwrap_or(0) / section.stride;
                for _ in 0..section.dimension {
                    vector.put(at, digits % self.prime);
                    (digits, at) = (digits / self.prime, at + 1);
                }
            }
        }
        for (made, &(ref row, pivot, cancels)) in (1..).zip(&self.rows) {
            let entry = vector.get(pivot);
            if entry != 0 {
                let scale = times_modulo(entry, cancels, self.prime);
                vector.add(pivot, row, pivot, self.width + made - pivot, scale);
            }
        }
        vector
    }

    fn pivot(&self, reduced: &Vector) -> Option<usize> {
        (0..self.width).find(|&at| reduced.get(at) != 0)
    }

    /// Adds `element` to the basis if it is independent, and says whether it was.
    fn extend(&mut self, element: Element, rank: &[u32]) -> bool {
        let mut row = self.reduce(&element, rank);
        let Some(pivot) = self.pivot(&row) else {
            return false;
        };
        row.put(self.width + self.basis.len(), 1);
        let cancels = negated_inverse(row.get(pivot), self.prime);
        self.rows.push((row, pivot, cancels));
        self.basis.push(element);
        true
    }

    /// Divides `element` by the product of basis elements that has its coordinates.
    fn divide(&self, element: Element, reduced: &Vector, control: &Control) -> Result<Element> {
        let negated = (0..self.basis.len()).map(|at| reduced.get(self.width + at));
        self.multiply(negated, element, control)
    }

    /// An element with the coordinates `negated`, and then `element`.
    fn multiply(
        &self,
        negated: impl Iterator<Item = u32>,
        element: Element,
        control: &Control,
    ) -> Result<Element> {
        let terms = self.basis.iter().zip(negated).filter(|&(_, c)| c != 0);
        let terms: Vec<_> = terms.map(|(b, c)| (b.letter(), self.prime - c)).collect();
        let Some(greatest) = terms.iter().map(|&(_, exponent)| exponent).max() else {
            return Ok(element);
        };
        // The factors commute in this layer, so their powers can share the squarings.
        let mut product: Option<Element> = None;
        for bit in (0..=greatest.ilog2()).rev() {
            let square = product.iter().chain(&product).map(Element::letter);
            let odd = terms
                .iter()
                .filter(|(_, exponent)| exponent >> bit & 1 == 1);
            let word = Word::of(square.chain(odd.map(|&(letter, _)| letter)));
            product = Some(word.evaluate(element.degree(), control)?);
        }
        let product = product.expect("an exponent has a bit");
        product.inverse().then(&element, control)
    }
}

/// A check that an element lies in the layers below.
#[derive(Clone, Copy)]
enum Relation {
    Conjugate(usize, usize),
    Commutator(usize, usize),
    Power(usize),
}

pub(super) struct Layers {
    pub(super) layers: Vec<Layer>,
    /// Each point's rank in its orbit.
    rank: Vec<u32>,
    /// Generators of the whole group, each with the first layer on which it may act.
    conjugators: Vec<(Element, usize)>,
}

impl Layers {
    /// `upper` are the group's generators that lie outside the layers.
    pub(super) fn new(layers: Vec<Layer>, rank: Vec<u32>, upper: &[Element]) -> Self {
        Self {
            layers,
            rank,
            conjugators: upper.iter().map(|g| (g.clone(), 0)).collect(),
        }
    }

    /// The number of basis elements in all layers.
    pub(super) fn length(&self) -> usize {
        self.layers.iter().map(|layer| layer.basis.len()).sum()
    }

    /// From here on the layers hold every element that there could be.
    fn full_from(&self) -> usize {
        let partial = self.layers.iter().rposition(|layer| !layer.is_full());
        partial.map_or(0, |last| last + 1)
    }

    /// For an element of the group that is trivial above layer `from`: the first layer that lacks
    /// what is left of it, and that remainder.
    fn sift(
        &self,
        mut element: Element,
        from: usize,
        control: &Control,
    ) -> Result<Option<(usize, Element)>> {
        let end = self.full_from();
        for (depth, layer) in self.layers.iter().enumerate().take(end).skip(from) {
            let reduced = layer.reduce(&element, &self.rank);
            if layer.pivot(&reduced).is_some() {
                return Ok(Some((depth, element)));
            } else if depth + 1 < end {
                element = layer.divide(element, &reduced, control)?;
            }
        }
        Ok(None)
    }

    /// What is left of any permutation of the degree: the identity if it is a product of basis
    /// elements.
    pub(super) fn residue(&self, mut element: Element, control: &Control) -> Result<Element> {
        for layer in &self.layers {
            let reduced = layer.reduce(&element, &self.rank);
            if layer.pivot(&reduced).is_some() {
                break;
            }
            element = layer.divide(element, &reduced, control)?;
        }
        Ok(element)
    }

    /// A uniform element of the layers, and then `element`.
    pub(super) fn times_random(
        &self,
        element: Element,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Element> {
        self.layers.iter().try_fold(element, |element, layer| {
            let exponents = (0..layer.basis.len()).map(|_| uniform_below(layer.prime, rng));
            layer.multiply(exponents, element, control)
        })
    }

    /// Takes in a generator of the group that lies in the layers. All must come before `absorb`.
    pub(super) fn add_generator(&mut self, element: Element, control: &Control) -> Result<()> {
        if let Some((depth, residue)) = self.sift(element, 0, control)? {
            self.conjugators.push((residue.clone(), depth + 1));
            self.plant(depth, residue, control)?;
        }
        Ok(())
    }

    /// Takes in an element of the group that is trivial above layer `from`; says if it was new.
    pub(super) fn absorb(
        &mut self,
        element: Element,
        from: usize,
        control: &Control,
    ) -> Result<bool> {
        let Some((depth, residue)) = self.sift(element, from, control)? else {
            return Ok(false);
        };
        self.plant(depth, residue, control)?;
        Ok(true)
    }

    fn plant(&mut self, depth: usize, seed: Element, control: &Control) -> Result<()> {
        let layer = &mut self.layers[depth];
        layer.seeds.push(layer.basis.len());
        layer.extend(seed, &self.rank);
        self.spin(depth, control)
    }

    /// Makes the span of a layer's basis invariant.
    fn spin(&mut self, depth: usize, control: &Control) -> Result<()> {
        let layer = &mut self.layers[depth];
        layer.spun.resize(self.conjugators.len(), 0);
        let mut size = 0;
        while size < layer.basis.len() {
            size = layer.basis.len();
            for (which, (by, first)) in self.conjugators.iter().enumerate() {
                while *first <= depth && layer.spun[which] < size && !layer.is_full() {
                    let source = layer.spun[which];
                    layer.spun[which] += 1;
                    control.reserve(Vector::bytes(2 * layer.width, layer.prime))?;
                    if layer.extend(layer.basis[source].conjugate(by, control)?, &self.rank) {
                        layer.definitions.insert((source, which));
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds what is missing, until the basis elements multiply out to a normal subgroup.
    pub(super) fn close(&mut self, control: &Control) -> Result<()> {
        for depth in 0..self.layers.len() {
            self.spin(depth, control)?;
        }
        for depth in 0..self.layers.len() {
            control.report("solvable layers", depth as u64, self.layers.len() as u64);
            // What the relations of a layer lack lies in deeper ones, so one pass is enough.
            for source in (0..self.layers[depth].basis.len()).step_by(BATCH / 4) {
                if self.full_from() <= depth + 1 {
                    return Ok(());
                }
                for batch in self
                    .relations(depth, source..source + BATCH / 4)
                    .chunks(BATCH)
                {
                    self.impose(depth, batch, control)?;
                }
            }
        }
        Ok(())
    }

    /// The relations that involve these basis elements of a layer.
    fn relations(&self, depth: usize, sources: std::ops::Range<usize>) -> Vec<Relation> {
        let layer = &self.layers[depth];
        let mut relations = Vec::new();
        for source in sources.take_while(|&source| source < layer.basis.len()) {
            for (which, (_, first)) in self.conjugators.iter().enumerate() {
                if *first <= depth && !layer.definitions.contains(&(source, which)) {
                    relations.push(Relation::Conjugate(source, which));
                }
            }
            let is_seed = layer.seeds.binary_search(&source).is_ok();
            let partners = layer.seeds.iter().filter(|&&s| !is_seed || s < source);
            relations.extend(partners.map(|&seed| Relation::Commutator(source, seed)));
            relations.extend(is_seed.then_some(Relation::Power(source)));
        }
        relations
    }

    fn impose(&mut self, depth: usize, relations: &[Relation], control: &Control) -> Result<()> {
        let Layer { basis, prime, .. } = &self.layers[depth];
        let work = relations.len() * self.rank.len() * basis.len();
        let residues = parallel::map(relations, work, |&relation| {
            let element = match relation {
                Relation::Conjugate(b, by) => basis[b].conjugate(&self.conjugators[by].0, control),
                Relation::Commutator(a, b) => basis[a].commutator(&basis[b], control),
                Relation::Power(b) => basis[b].power((*prime).into(), control),
            };
            self.sift(element?, depth, control)
        });
        for residue in residues {
            if let Some((lacking, residue)) = residue? {
                assert!(lacking > depth, "the layer is invariant and elementary");
                self.absorb(residue, lacking, control)?;
            }
        }
        Ok(())
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let bytes = |layer: &Layer| {
            let row = Vector::bytes(2 * layer.width, layer.prime) + size_of_val(&*self.rank);
            let storeys = layer.strips.iter().map(|(storey, _)| {
                let own = storey.series.memory_bytes() + 2 * size_of_val(&*storey.places);
                own / storey.series.sections.len()
            });
            layer.basis.len() * row + storeys.sum::<usize>()
        };
        let conjugators = self.conjugators.len() * Element::bytes(self.rank.len());
        conjugators + self.layers.iter().map(bytes).sum::<usize>()
    }
}
