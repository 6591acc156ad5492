//! For groups of diagonal type and their kind: a regular group `U` that the generators normalise.
//! Its normaliser is `U` times the automorphisms of `U`, which are known by what they do to its
//! generators, and so act faithfully on a few short orbits.

use num_bigint::BigUint;
use num_integer::Integer;

use super::{ProvenChain, faithful};
use crate::chain::{Chain, Level, random_word};
use crate::number::prime_powers;
use crate::orbit::{Orbits, map_orbit, orbit_of};
use crate::perm::{Element, NONE, Rng, Word};
use crate::{Control, Result, parallel};

/// Random elements whose powers are tried.
const ELEMENTS: usize = 6;
/// Powers whose conjugates are tried.
const CANDIDATES: usize = 4;
const MOST_CONJUGATES: usize = 6;

/// An upper bound on the order of the chain's group, which must be transitive, and the proof for
/// the automorphisms.
pub(super) fn order_bound(
    chain: &Chain,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<(BigUint, ProvenChain)>> {
    let (top, degree) = (&chain.levels()[0], chain.degree());
    assert_eq!(top.tree().len(), degree);
    // The stabiliser holds the inner automorphisms of a group that is not soluble, and little more.
    let (stabiliser, size) = (chain.order() / degree, BigUint::from(degree));
    let is_plausible = prime_powers(degree).len() >= 3
        && degree.is_multiple_of(4)
        && stabiliser.is_multiple_of(&size)
        && stabiliser.pow(2) < size.pow(3);
    if !is_plausible {
        return Ok(None);
    }
    let mut left = CANDIDATES;
    for _ in 0..ELEMENTS {
        let Some(candidate) = power_without_fixed_points(chain, rng, control)? else {
            continue;
        };
        if let Some(regular) = Regular::around(candidate, top, rng, control)? {
            return regular.bound(top, rng, control);
        }
        left -= 1;
        if left == 0 {
            break;
        }
    }
    Ok(None)
}

/// In a direct product, an element's power of prime order often lies in one factor.
fn power_without_fixed_points(
    chain: &Chain,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Element>> {
    let word = random_word(&chain.levels()[..1], rng);
    let element = word.evaluate(chain.degree(), control)?;
    let (table, start) = (element.table(), chain.levels()[0].point());
    let next = |&point: &u32| Some(table[point as usize]).filter(|&image| image != start);
    let length = std::iter::successors(Some(start), next).count();
    let Some(&(prime, _)) = prime_powers(length).last() else {
        return Ok(None);
    };
    let power = element.power((length / prime) as u64, control)?;
    let fixes_some = (0..)
        .zip(power.table())
        .any(|(point, &image)| point == image);
    Ok((!fixes_some).then_some(power))
}

/// Generators of two transitive groups that commute. Each is then regular, and the whole centraliser
/// of the other.
struct Regular {
    point: u32,
    generators: Vec<Element>,
    centraliser: Vec<Element>,
}

impl Regular {
    /// From conjugates of `candidate`.
    fn around(
        candidate: Element,
        top: &Level,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (point, degree) = (top.point(), candidate.degree());
        let mut generators = vec![candidate];
        loop {
            let by = Word::random_walk(top.tree().labels(), generators.len() + 1, rng);
            let mut conjugate = by.inverse();
            conjugate.push(generators[0].letter());
            conjugate.append(&by);
            generators.push(conjugate.evaluate(degree, control)?);
            if orbit_of(point, degree, &generators).len() == degree {
                break;
            } else if generators.len() == MOST_CONJUGATES {
                return Ok(None);
            }
        }
        // Taking the point where the generators do makes the centraliser transitive too.
        let targets = generators.iter().map(|u| u.image(point));
        Ok(
            commuting(&generators, point, targets, control)?.map(|centraliser| Self {
                point,
                generators,
                centraliser,
            }),
        )
    }

    fn bound(
        &self,
        top: &Level,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<(BigUint, ProvenChain)>> {
        let (generators, degree) = (top.generators(), top.tree().len());
        let work = 5 * generators.len() * self.generators.len().pow(2) * degree;
        let normalises = parallel::map(generators, work, |generator| {
            for inner in &self.generators {
                let conjugate = inner.conjugate(generator, control)?;
                if !self.centraliser.iter().all(|c| c.commutes_with(&conjugate)) {
                    return Ok(false);
                }
            }
            Ok(true)
        });
        if normalises
            .into_iter()
            .collect::<Result<Vec<_>>>()?
            .contains(&false)
        {
            return Ok(None);
        }
        let targets = generators
            .iter()
            .map(|g| g.letter().inverse().image(self.point));
        let shifts = commuting(&self.centraliser, self.point, targets, control)?;
        let shifts = shifts.expect("the group is regular");
        let automorphisms = shifts.iter().zip(generators);
        let automorphisms = automorphisms.map(|(shift, generator)| shift.then(generator, control));
        let automorphisms = automorphisms.collect::<Result<Vec<_>>>()?;

        let base: Vec<u32> = (self.generators.iter().map(|u| u.image(self.point))).collect();
        let orbits = Orbits::through(degree, &automorphisms, base.iter().copied());
        let points = orbits.points().to_vec();
        let proven = faithful::prove_on(points, &automorphisms, Some(&base), rng, control)?;
        Ok(Some((proven.order() * degree, proven)))
    }
}

/// For each target, the permutation that takes `point` there and commutes with the transitive group
/// of `generators`, if all exist.
fn commuting(
    generators: &[Element],
    point: u32,
    targets: impl Iterator<Item = u32>,
    control: &Control,
) -> Result<Option<Vec<Element>>> {
    let pairs: Vec<_> = generators.iter().map(|g| (g.table(), g.table())).collect();
    let degree = generators[0].degree();
    let maps = parallel::map(targets, 8 * pairs.len() * degree, |target| {
        control.reserve(Element::bytes(degree))?;
        let mut images = vec![NONE; degree];
        let exists = map_orbit(&pairs, (point, target), degree, &mut images, control)?;
        Ok(exists.then(|| Element::from_table(images)))
    });
    maps.into_iter().collect()
}
