//! Random Schreier-Sims for a known order that forces a long base.
//!
//! A random word would have as many letters as the base has points, so random elements come from
//! product replacement instead, multiplied out.

use num_bigint::BigUint;

use crate::chain::Chain;
use crate::orbit::Orbits;
use crate::perm::{Element, ProductReplacement, Rng, Word};
use crate::{Control, Result};

/// An order that forces more levels than this is worth mixing the generators for.
const SHORT_BASE: usize = 20;
/// Steps taken before the first element is used, so that even a transposition has spread.
const EXTRA_MIXING: usize = 200;

/// Well-mixed random elements, if `order` forces a long base.
///
/// Asks first for the memory that any chain of this order takes, an element and a tree for each
/// level, since it could take hours to run into the limit.
pub(super) fn stream_if_long(
    degree: usize,
    generators: &[Element],
    order: &BigUint,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<ProductReplacement>> {
    let longest_orbit = match order.bits() as usize > 4 * SHORT_BASE {
        true => Orbits::new(degree, generators)
            .iter()
            .map(<[_]>::len)
            .max()
            .unwrap_or(0),
        false => degree,
    };
    let levels =
        (order.bits().saturating_sub(1) as f64 / (longest_orbit.max(2) as f64).log2()) as usize;
    control.reserve(levels.saturating_mul(Element::bytes(degree) + size_of::<u16>() * degree))?;
    if levels <= SHORT_BASE {
        return Ok(None);
    }
    let mut stream = ProductReplacement::new(generators, rng, control)?;
    for _ in 0..EXTRA_MIXING {
        stream.next(rng, control)?;
    }
    Ok(Some(stream))
}

/// Adds the residues of random elements until the chain has the order.
pub(super) fn complete(
    mut chain: Chain,
    mut stream: ProductReplacement,
    order: &BigUint,
    rng: &mut Rng,
    control: &Control,
) -> Result<Chain> {
    let mut reached = chain.order();
    while reached < *order {
        control.report("random chain", reached.bits(), order.bits());
        let element = stream.next(rng, control)?;
        // With many sparse generators the stream alone is slow to involve them all.
        let mut word = Word::random_subproduct(chain.generators(), rng);
        word.push(element.letter());
        let residue = chain.sift(word).residue;
        let residue = residue.evaluate(chain.degree(), control)?;
        if !residue.is_identity() {
            chain.add_generator(1, residue, control)?;
            reached = chain.order();
        }
    }
    Ok(chain)
}

#[cfg(test)]
mod tests {
    use crate::Control;
    use crate::construct::random::{Goal, build};
    use crate::perm::seeded;
    use crate::testing::{cyclic, symmetric};

    #[test]
    fn a_long_chain_reaches_its_order_from_the_asked_points() {
        let factorial = |n: u32| {
            (1..=n)
                .map(num_bigint::BigUint::from)
                .product::<num_bigint::BigUint>()
        };
        let wreath = symmetric(6).wreath(&cyclic(30));
        for (sample, order) in [
            (symmetric(60), factorial(60)),
            (wreath, factorial(6).pow(30) * 30u32),
        ] {
            let goal = Goal {
                prefix: &[7, 3],
                order: Some(&order),
                ..Goal::default()
            };
            let (generators, control) = (sample.elements(), Control::new());
            let chain =
                build(sample.degree(), &generators, goal, &mut seeded(1), &control).unwrap();
            assert_eq!((chain.order(), &chain.base()[..2]), (order, &[7, 3][..]));
            assert!(
                generators
                    .iter()
                    .all(|g| chain.contains(g, &control).unwrap())
            );
        }
    }
}
