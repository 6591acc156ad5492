//! Random elements of the kernel of an action on blocks.

use rand::Rng as _;
use rand::seq::IndexedRandom;

use crate::orbit::Partition;
use crate::perm::{Cycles, Element, ProductReplacement, Rng};
use crate::{Control, Result};

/// Tries for each element wanted from a kernel.
const KERNEL_TRIES: usize = 4;

impl ProductReplacement {
    /// Samples the normal closure of `wanted` elements that fix each of `blocks`; `None` if none
    /// turns up.
    ///
    /// Powers alone miss much of a kernel, so every other try first takes commutators in the
    /// kernel of one of the `coarser` systems. The slots must permute the classes of all these.
    pub(crate) fn kernel(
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
            if !blocks
                .induced_element(&a)
                .commutes_with(&blocks.induced_element(&b))
            {
                break;
            }
            seeds.push(a.commutator(&b, control)?);
        }
        seeds.retain(|seed| !seed.is_identity());
        let wanted = wanted + seeds.len();
        for attempt in 0..KERNEL_TRIES * wanted {
            let mut element = self.next(rng, control)?;
            if let Some(system) = coarser.choose(rng).filter(|_| attempt % 2 == 1) {
                element = power_fixing(system, &element);
                let other = power_fixing(system, &self.next(rng, control)?);
                element = element.commutator(&other, control)?;
                if rng.random() {
                    let other = element.conjugate(&self.next(rng, control)?, control)?;
                    element = element.commutator(&other, control)?;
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
    let order = Cycles::of(blocks.induced_element(element).table()).order();
    Cycles::of(element.table()).power_of(element, &order.value())
}
