//! A guess that suits regular and dihedral groups, where the sieve has the most suborbits to get
//! through: there a cycle of prime length of a random element's power is a block.
//!
//! Atkinson's closure checks the guess, so a system that is given is certain. None proves nothing.

use super::atkinson::small_system_joining;
use super::sampler::Sampler;
use crate::Result;
use crate::number::least_prime_factor;
use crate::orbit::Partition;

const DRAWS: usize = 8;
/// A reflection of a polygon fixes at most this many points.
const MOST_FIXED_POINTS: usize = 2;

/// A system with blocks of prime size, which is therefore minimal. The degree must be composite.
pub(super) fn guess_system(sampler: &mut Sampler) -> Result<Option<Partition>> {
    let action = sampler.action;
    for _ in 0..DRAWS {
        let element = sampler.draw()?;
        let table = element.table();
        let fixes = |&(point, &image): &(usize, &u32)| point as u32 == image;
        if table.iter().enumerate().filter(fixes).count() > MOST_FIXED_POINTS {
            break;
        }
        let onward = |&point: &u32| Some(table[point as usize]).filter(|&image| image != 0);
        let cycle: Vec<u32> = std::iter::successors(Some(0), onward).collect();
        let prime = least_prime_factor(cycle.len());
        if prime > 1 && action.degree().is_multiple_of(cycle.len()) {
            let seed = [0, cycle[cycle.len() / prime]];
            let system = small_system_joining(action, &seed, prime, sampler.control)?;
            if let Some(system) = system.filter(|system| system.cell(0).len() == prime) {
                return Ok(Some(system));
            }
        }
        // A shorter cycle may well be a reflection's, and the next element a rotation.
        if cycle.len() > 2 {
            break;
        }
    }
    Ok(None)
}
