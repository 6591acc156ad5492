//! For dihedral groups, Frobenius groups of prime degree and their kind: a numbering of the orbit
//! by residues, in which every generator is a map `x -> m x + c`.

use num_bigint::BigUint;

use super::overgroup::Overgroup;
use crate::chain::{Chain, Level, random_word};
use crate::perm::{Element, Rng, Word};
use crate::{Control, Result, parallel};

/// Elements tried for a cycle through the whole orbit.
const GUESSES: usize = 12;
/// Of these, so many may have a long cycle, which is dear to follow.
const LONG_CYCLES: usize = 4;

/// A group of such maps that contains the chain's group as it acts on the first basic orbit.
pub(super) fn overgroup(
    chain: &Chain,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Overgroup>> {
    let (top, generators) = (&chain.levels()[0], chain.generators());
    let length = top.tree().len();
    if length < 2
        || chain.order() >= BigUint::from(length).pow(2)
        || !chain.levels().get(1).is_none_or(seems_abelian)
    {
        return Ok(None);
    }
    let guesses = (0..GUESSES).map(|guess| candidate(top, guess, rng));
    let is_long = |word: &Word| {
        let mut point = top.point();
        (0..(4 * length.isqrt()).min(length - 1)).all(|_| {
            point = word.image(point);
            point != top.point()
        })
    };
    for word in guesses.filter(is_long).take(LONG_CYCLES) {
        let cycle = cycle_through(top.point(), &word.evaluate(chain.degree(), control)?);
        if cycle.len() < length {
            continue;
        }
        let work = 2 * generators.len() * length;
        let multipliers = parallel::map(generators, work, |g| multiplier(&cycle, g));
        let Some(multipliers) = multipliers.into_iter().collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        return Ok(Some(Overgroup {
            method: "holomorph",
            order: BigUint::from(length) * units_generated(&multipliers, length),
            base: cycle[..2].to_vec(),
        }));
    }
    Ok(None)
}

fn seems_abelian(level: &Level) -> bool {
    let (point, generators) = (level.point(), level.generators());
    let commute = |g: &Element, h: &Element| g.image(h.image(point)) == h.image(g.image(point));
    (generators.iter()).all(|g| generators.iter().all(|h| commute(g, h)))
}

/// Translations are commutators, or in a dihedral group half of all elements. Short words go first.
fn candidate<'a>(top: &'a Level, guess: usize, rng: &mut Rng) -> Word<'a> {
    let generators = top.generators();
    let [left, right] = match guess {
        0 | 1 => [0, generators.len() - 1].map(|which| Word::from(&generators[which])),
        _ => [(); 2].map(|()| random_word(std::slice::from_ref(top), rng)),
    };
    match guess % 2 {
        0 => left.commutator(&right),
        _ => Word::of(left.letters().iter().chain(right.letters()).copied()),
    }
}

fn cycle_through(start: u32, element: &Element) -> Vec<u32> {
    let table = element.table();
    let next = |&point: &u32| Some(table[point as usize]).filter(|&image| image != start);
    std::iter::successors(Some(start), next).collect()
}

/// `m`, if `generator` takes each place `x` in `cycle` to `m x + c`.
fn multiplier(cycle: &[u32], generator: &Element) -> Option<usize> {
    let (table, length) = (generator.table(), cycle.len());
    let place = |x: usize| cycle.iter().position(|&p| p == table[cycle[x] as usize]);
    let mut expected = place(0)?;
    let multiplier = (place(1)? + length - expected) % length;
    let differences = cycle.iter().fold(0, |differences, &point| {
        let difference = table[point as usize] ^ cycle[expected];
        expected += multiplier;
        expected = expected.min(expected.wrapping_sub(length));
        differences | difference
    });
    (differences == 0).then_some(multiplier)
}

/// The order of the group that `units` generate modulo `modulus`. It is abelian, so each unit adds
/// cosets of the group before it.
fn units_generated(units: &[usize], modulus: usize) -> usize {
    let times = |x: u32, unit: usize| (u64::from(x) * unit as u64 % modulus as u64) as u32;
    let (mut seen, mut group) = (vec![false; modulus], vec![1]);
    seen[1] = true;
    for &unit in units {
        let before = group.len();
        while !seen[times(group[group.len() - before], unit) as usize] {
            for at in group.len() - before..group.len() {
                let product = times(group[at], unit);
                seen[product as usize] = true;
                group.push(product);
            }
        }
    }
    group.len()
}
