//! Finds elements that move one block only, with just two commutators.
//!
//! `isolate` takes a commutator for each halving of the support, which leaves little of a nilpotent
//! local group. Under a giant top some power of an element moves few blocks, and so does its
//! commutator with the kernel. Two such commutators that share one block have their own in it.

use crate::orbit::Partition;
use crate::perm::{Cycles, Element, ProductReplacement, Rng, Traced};
use crate::{Control, Result};

/// Elements searched for a power that moves few blocks.
const POWERS: usize = 30;
/// Conjugates tried for an overlap of one block, and the overlaps wanted.
const CONJUGATES: usize = 200;
const WANTED: usize = 6;

/// `kernel` samples elements of `group` that fix all `blocks`. The result may be empty.
pub(crate) fn overlaps(
    kernel: &mut ProductReplacement,
    group: &mut ProductReplacement,
    blocks: &Partition,
    rng: &mut Rng,
    control: &Control,
) -> Result<Traced> {
    let mut found = Traced::default();
    let Some(narrow) = narrow_power(group, blocks, rng, control)? else {
        return Ok(found);
    };
    let moved = blocks.moved_by(&narrow);
    let leaders = blocks.leaders().zip(&moved).filter(|(_, m)| **m);
    let leaders: Vec<u32> = leaders.map(|(leader, _)| leader).collect();
    for _ in 0..CONJUGATES {
        let by = group.next(rng, control)?;
        let stays = |&&leader: &&u32| moved[blocks.numbers()[by.image(leader) as usize] as usize];
        if leaders.iter().filter(stays).count() != 1 {
            continue;
        }
        let mut inside = || {
            let random = kernel.next_in_closure(group, rng, control)?;
            random.commutator(&narrow, control)
        };
        let (first, second) = (inside()?, inside()?.conjugate(&by, control)?);
        let local = first.commutator(&second, control)?;
        if !local.is_identity() {
            found.push_element(&local);
        }
        if found.len() == WANTED {
            break;
        }
    }
    Ok(found)
}

/// A power that cycles a few blocks and fixes all points outside them. Random conjugates share
/// one block most often if it moves about the square root of all.
fn narrow_power(
    group: &mut ProductReplacement,
    blocks: &Partition,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Element>> {
    let ideal = blocks.count().isqrt();
    let mut best: Option<(usize, Element)> = None;
    for _ in 0..POWERS {
        let element = group.next(rng, control)?;
        let primes = Cycles::of(blocks.induced_element(&element).table()).lone_primes();
        for prime in primes.into_iter().filter(|&prime| prime <= 2 * ideal) {
            let miss = prime.abs_diff(ideal);
            if best.as_ref().is_none_or(|(least, _)| miss < *least) {
                let cycles = Cycles::of(element.table());
                let mut order = cycles.order();
                order.0.remove(&prime);
                let power = cycles.power_of(&element, &order.value());
                if blocks.moved_by(&power).iter().filter(|&&m| m).count() == prime {
                    best = Some((miss, power));
                }
            }
        }
    }
    Ok(best.map(|(_, power)| power))
}
