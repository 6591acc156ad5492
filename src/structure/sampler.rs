//! Random elements of a group, of a normal closure, and of the kernel of an action on blocks.
//!
//! This is product replacement in which each step uses the latest product. Words then lengthen
//! several times faster, which groups of large diameter need. The elements always lie in the group
//! named; nothing else about them is relied on.

use rand::Rng as _;
use rand::seq::{IndexedRandom, SliceRandom};

use super::cycles::Cycles;
use super::partition::Partition;
use crate::perm::{Element, Rng, Word};
use crate::{Control, Perm, Result};

const LEAST_SLOTS: usize = 6;
/// Tries for each element wanted from a kernel.
const KERNEL_TRIES: usize = 4;

/// The slots generate one group throughout, though with many generators perhaps a subgroup.
#[derive(Clone)]
pub(super) struct Sampler {
    slots: Vec<Element>,
    latest: usize,
}

impl Sampler {
    /// `generators` must not be empty. Many sparse ones are never all made dense.
    pub(super) fn new(
        degree: usize,
        generators: &[Perm],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let most = degree.ilog2() as usize + 8;
        control.reserve(most.min(generators.len()) * Element::bytes(degree))?;
        let elements = if generators.len() <= most {
            let dense = |generator| Element::from_perm(generator, degree);
            generators.iter().map(dense).collect()
        } else {
            let mut order: Vec<&Perm> = generators.iter().collect();
            let subproducts = (0..most).map(|_| subproduct(degree, &mut order, rng, control));
            subproducts.collect::<Result<_>>()?
        };
        let mut sampler = Self::unmixed(elements);
        sampler.mix(rng, control)?;
        Ok(sampler)
    }

    fn unmixed(elements: Vec<Element>) -> Self {
        let count = elements.len().max(LEAST_SLOTS);
        let slots = elements.into_iter().cycle().take(count).collect();
        Self { slots, latest: 0 }
    }

    /// The steps that lengthen the slots' words by a factor of about `size` squared.
    fn steps_for(&self, size: usize) -> usize {
        10 + size.ilog2() as usize * (8 + self.slots.len()) / 4
    }

    pub(super) fn mix(&mut self, rng: &mut Rng, control: &Control) -> Result<()> {
        for _ in 0..self.steps_for(self.degree()) {
            self.next(rng, control)?;
        }
        Ok(())
    }

    pub(super) fn degree(&self) -> usize {
        self.slots[0].degree()
    }

    pub(super) fn slots(&self) -> &[Element] {
        &self.slots
    }

    /// Whether neighbouring slots commute.
    pub(super) fn seems_abelian(&self) -> bool {
        let mut pairs = self.slots.windows(2);
        pairs.all(|pair| commute(&pair[0], &pair[1]))
    }

    pub(super) fn next(&mut self, rng: &mut Rng, control: &Control) -> Result<Element> {
        self.stir(self.slots[self.latest].clone(), rng, control)
    }

    /// Multiplies a slot by `factor`, which may enlarge the group, and gives the product.
    pub(super) fn stir(
        &mut self,
        factor: Element,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Element> {
        let count = self.slots.len();
        self.latest = (self.latest + rng.random_range(1..count)) % count;
        let slot = &mut self.slots[self.latest];
        *slot = match rng.random() {
            true => slot.then(&factor, control)?,
            false => factor.then(slot, control)?,
        };
        Ok(slot.clone())
    }

    /// The sampler of the image under a homomorphism.
    pub(super) fn map(&self, image: impl FnMut(&Element) -> Element) -> Self {
        Self::unmixed(self.slots.iter().map(image).collect())
    }

    /// Grows the group toward its normal closure in `ambient`'s.
    pub(super) fn spread(
        &mut self,
        ambient: &mut Self,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<()> {
        for _ in 0..self.steps_for(self.degree()) {
            self.next_in_closure(ambient, rng, control)?;
        }
        Ok(())
    }

    /// Like `next`, for the normal closure, which may need more generators than there are slots.
    pub(super) fn next_in_closure(
        &mut self,
        ambient: &mut Self,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Element> {
        let by = ambient.next(rng, control)?;
        let factor = conjugate(&self.slots[self.latest], &by, control)?;
        self.stir(factor, rng, control)
    }

    /// Samples the normal closure of `wanted` elements that fix each of `blocks`; `None` if none
    /// turns up.
    ///
    /// Powers alone miss much of a kernel, so every other try first takes commutators in the
    /// kernel of one of the `coarser` systems. The slots must permute the classes of all these.
    pub(super) fn kernel(
        &mut self,
        blocks: &Partition,
        coarser: &[Partition],
        wanted: usize,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Self>> {
        let mut seeds = Vec::new();
        // Under an abelian action on the blocks, commutators reach more than any power does.
        while seeds.len() < wanted {
            let (a, b) = (self.next(rng, control)?, self.next(rng, control)?);
            if !commute(&blocks.induced(&a), &blocks.induced(&b)) {
                break;
            }
            seeds.push(commutator(&a, &b, control)?);
        }
        seeds.retain(|seed| !seed.is_identity());
        let wanted = wanted + seeds.len();
        for attempt in 0..KERNEL_TRIES * wanted {
            let mut element = self.next(rng, control)?;
            if let Some(system) = coarser.choose(rng).filter(|_| attempt % 2 == 1) {
                element = power_fixing(system, &element);
                let other = power_fixing(system, &self.next(rng, control)?);
                element = commutator(&element, &other, control)?;
                if rng.random() {
                    let other = conjugate(&element, &self.next(rng, control)?, control)?;
                    element = commutator(&element, &other, control)?;
                }
            }
            seeds.extend(Some(power_fixing(blocks, &element)).filter(|e| !e.is_identity()));
            if seeds.len() == wanted {
                break;
            }
        }
        if seeds.is_empty() {
            return Ok(None);
        }
        let mut kernel = Self::unmixed(seeds);
        kernel.spread(self, rng, control)?;
        Ok(Some(kernel))
    }
}

/// The least power of `element` that fixes every block.
fn power_fixing(blocks: &Partition, element: &Element) -> Element {
    let order = Cycles::of(blocks.induced(element).table()).order();
    Cycles::of(element.table()).power(&order.value())
}

/// Half of the generators in a random order, at a cost that follows their supports.
fn subproduct(
    degree: usize,
    generators: &mut [&Perm],
    rng: &mut Rng,
    control: &Control,
) -> Result<Element> {
    generators.shuffle(rng);
    let mut table: Vec<u32> = (0..degree as u32).collect();
    let mut changes = Vec::new();
    for generator in generators.iter().filter(|_| rng.random()) {
        control.check()?;
        changes.extend(generator.moved().map(|(p, q)| (p, table[q as usize])));
        for (point, image) in changes.drain(..) {
            table[point as usize] = image;
        }
    }
    Ok(Element::from_table(table))
}

pub(super) fn commute(a: &Element, b: &Element) -> bool {
    let (a, b) = (a.table(), b.table());
    let mut images = a.iter().zip(b);
    images.all(|(&under_a, &under_b)| b[under_a as usize] == a[under_b as usize])
}

pub(super) fn conjugate(element: &Element, by: &Element, control: &Control) -> Result<Element> {
    let word = Word::of([by.letter().inverse(), element.letter(), by.letter()]);
    word.evaluate(element.degree(), control)
}

/// Leaves no inverse table behind on either element.
pub(super) fn commutator(a: &Element, b: &Element, control: &Control) -> Result<Element> {
    let reversed = b.then(a, control)?;
    let word = Word::of([reversed.letter().inverse(), a.letter(), b.letter()]);
    word.evaluate(a.degree(), control)
}
