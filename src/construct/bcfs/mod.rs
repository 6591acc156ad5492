//! The nearly linear construction for small bases of Babai, Cooperman, Finkelstein and Seress
//! (1991), on cube and short trees.
//!
//! With a known base it is deterministic. Otherwise its order can be too small, with a probability
//! whose bound assumes only that the random bits are fair. `docs/algorithms.md` has the analysis.

mod growing;
#[cfg(test)]
mod tests;
mod trials;

use rand::seq::IndexedRandom;

use crate::chain::Chain;
use crate::orbit::Orbits;
use crate::perm::{Element, Rng};
use crate::{Control, Result};
use growing::Growing;
use trials::Missing;

/// The guess at the base's size from which doubling starts.
const FIRST_GUESS: usize = 2;

/// Hypothesis A: complete if `base` is a base. The chain's own starts with `prefix`.
pub(crate) fn with_base(
    degree: usize,
    generators: &[Element],
    prefix: &[u32],
    base: &[u32],
    control: &Control,
) -> Result<Chain> {
    let later = base.iter().filter(|point| !prefix.contains(point));
    let points: Vec<u32> = prefix.iter().chain(later).copied().collect();
    let mut chain = Growing::new(degree, generators, &points, control)?;
    // Only the shortening of trees draws from this, which cannot change a basic orbit.
    let rng = &mut crate::perm::seeded(0);
    chain.complete(rng, |levels, _| {
        trials::every_schreier_generator(levels, &[], degree, control)
    })?;
    Ok(chain.finish(prefix.len()))
}

/// Hypothesis B if some base is known to have at most `base_size` points, and otherwise C.
/// The chain is incomplete with probability at most 2 to the minus `error_bits`.
pub(crate) fn monte_carlo(
    degree: usize,
    generators: &[Element],
    prefix: &[u32],
    base_size: Option<usize>,
    error_bits: u32,
    rng: &mut Rng,
    control: &Control,
) -> Result<Chain> {
    let all = Orbits::new(degree, generators);
    let mut orbits: Vec<&[u32]> = all.iter().filter(|orbit| orbit.len() > 1).collect();
    orbits.sort_by_key(|orbit| std::cmp::Reverse(orbit.len()));
    let start = match orbits.first() {
        Some(largest) if prefix.is_empty() => &largest[..1],
        _ => prefix,
    };
    let mut chain = Growing::new(degree, generators, start, control)?;
    if orbits.is_empty() {
        return Ok(chain.finish(prefix.len()));
    }
    let mut sampler = Sampler {
        orbits: &orbits[..1],
        base_size: base_size.unwrap_or(FIRST_GUESS).clamp(1, degree),
    };
    // Orbit by orbit, their number doubling, so that very many orbits make few stages.
    while sampler.orbits.len() < orbits.len() {
        search(&mut chain, &sampler, rng, control)?;
        sampler.orbits = &orbits[..orbits.len().min(2 * sampler.orbits.len())];
    }
    for attempt in 1u64.. {
        search(&mut chain, &sampler, rng, control)?;
        // Attempt k may err with a share of 1 / (k (k + 1)), and these sum to one.
        let bits = f64::from(error_bits) + ((attempt * (attempt + 1)) as f64).log2();
        let bounded = base_size.is_some();
        match final_test(&chain, bounded.then_some(&sampler), bits, rng, control)? {
            Some(missing) => chain.add(missing)?,
            None => break,
        };
        if !bounded {
            sampler.base_size = degree.min(2 * sampler.base_size);
        }
    }
    Ok(chain.finish(prefix.len()))
}

/// Random points that a given element other than the identity probably moves (Lemma 5.1).
struct Sampler<'a> {
    orbits: &'a [&'a [u32]],
    base_size: usize,
}

impl Sampler<'_> {
    fn points_per_orbit(&self) -> usize {
        self.base_size * (self.base_size.ilog2() as usize + 1)
    }

    fn len(&self) -> usize {
        let each = self.points_per_orbit();
        self.orbits.iter().map(|orbit| orbit.len().min(each)).sum()
    }

    fn draw(&self, rng: &mut Rng) -> Vec<u32> {
        let each = self.points_per_orbit();
        let mut points = Vec::new();
        for orbit in self.orbits {
            if orbit.len() <= each {
                points.extend_from_slice(orbit);
            } else {
                points.extend((0..each).filter_map(|_| orbit.choose(rng)));
            }
        }
        points
    }
}

/// Grows the chain until each level passes one round of trials. No bound rests on this.
fn search(chain: &mut Growing, sampler: &Sampler, rng: &mut Rng, control: &Control) -> Result<()> {
    let degree = chain.degree();
    chain.complete(rng, |levels, rng| {
        let count = trials::per_round(levels);
        if levels[0].tree().len() * levels[0].generators().len() <= count {
            return trials::every_schreier_generator(levels, &sampler.draw(rng), degree, control);
        }
        trials::random_schreier_generators(levels, count, sampler, degree, rng, control)
    })
}

/// Passes an incomplete chain with probability at most 2 to the minus `bits`. With a sampler whose
/// base size is a true bound it need not look at all points, and does so only if that is cheaper.
fn final_test(
    chain: &Growing,
    sampler: Option<&Sampler>,
    bits: f64,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Missing>> {
    let (levels, degree) = (chain.levels(), chain.degree());
    let counts = (0..levels.len()).map(|level| trials::for_error(&levels[level..], bits));
    let sampled_lookups = |sampler: &Sampler| {
        let points = sampler.len() + levels.len();
        counts.clone().map(|count| count as f64).sum::<f64>() * points as f64
    };
    let whole_lookups = trials::whole_count(bits) as f64 * degree as f64;
    let Some(sampler) = sampler.filter(|sampler| sampled_lookups(sampler) < whole_lookups) else {
        return trials::on_all_points(levels, bits, degree, rng, control);
    };
    for (level, count) in counts.enumerate().rev() {
        control.report(
            "error bound",
            (levels.len() - 1 - level) as u64,
            levels.len() as u64,
        );
        let rest = &levels[level..];
        let found = trials::random_schreier_generators(rest, count, sampler, degree, rng, control)?;
        if let Some(missing) = found {
            return Ok(Some(missing.below(level)));
        }
    }
    Ok(None)
}
