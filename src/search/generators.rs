//! Fewer generators than the search finds, which are about one for each base point.
//!
//! Both ways show that the new generators give the whole group, so neither can err.

use std::collections::BTreeMap;

use crate::construct::random::{self, Goal};
use crate::perm::{Element, ProductReplacement, Rng, product_of};
use crate::{BigUint, Control, Perm, Result};

/// This many are left as they are.
const FEW: usize = 6;
const RANDOM_GENERATORS: usize = 3;
const MOST_SHIFTS: usize = 8;

/// For a short base: some random elements, if their chain reaches `order`.
pub(super) fn by_chance(
    generators: Vec<Perm>,
    order: &BigUint,
    degree: usize,
    rng: &mut Rng,
    control: &Control,
) -> Result<Vec<Perm>> {
    if generators.len() <= FEW {
        return Ok(generators);
    }
    let elements = Element::inputs(&generators, degree, control)?;
    let mut stream = ProductReplacement::new(&elements, rng, control)?;
    let few = (0..RANDOM_GENERATORS).map(|_| stream.next(rng, control));
    let few: Vec<Element> = few.collect::<Result<_>>()?;
    if random::build(degree, &few, Goal::default(), rng, control)?.order() != *order {
        return Ok(generators);
    }
    let few = few.iter().map(Element::to_perm);
    Ok(few.filter(|perm| !perm.is_identity()).collect())
}

/// For a long base. `strong` has each generator with its level in `base`, the deepest first.
///
/// A generator is dropped if its conjugate by a *shift* lies at a deeper level, whose group the
/// shifts and the generators kept so far contain. Many generators swap neighbouring points or
/// blocks, so that their product moves each of these on to the next.
pub(super) fn by_shifts(
    strong: Vec<(usize, Perm)>,
    base: &[u32],
    degree: usize,
    control: &Control,
) -> Result<Vec<Perm>> {
    let mut kept = Vec::new();
    if strong.len() > FEW {
        let shifts = shifts(&strong, degree, control)?;
        let ways: Vec<[Perm; 2]> = shifts.iter().map(|s| [s.clone(), s.inverse()]).collect();
        let mut levels = vec![usize::MAX; degree];
        for (level, &point) in base.iter().enumerate() {
            levels[point as usize] = level;
        }
        let mut is_used = vec![false; shifts.len()];
        for (level, generator) in &strong {
            control.check()?;
            let is_deeper = |point: u32| levels[point as usize] > *level;
            let sinks = |shift: &Perm| generator.moved().all(|(p, _)| is_deeper(shift.image(p)));
            match ways.iter().position(|ways| ways.iter().any(sinks)) {
                Some(shift) => is_used[shift] = true,
                None => kept.push(generator.clone()),
            }
        }
        let used = shifts.into_iter().zip(is_used).filter(|&(_, used)| used);
        kept.extend(used.map(|(shift, _)| shift));
    }
    if kept.is_empty() || kept.len() >= strong.len() {
        return Ok(strong.into_iter().map(|(_, perm)| perm).collect());
    }
    Ok(kept)
}

/// The product of all generators, then those of the ones that move equally many points.
fn shifts(strong: &[(usize, Perm)], degree: usize, control: &Control) -> Result<Vec<Perm>> {
    let all: Vec<&Perm> = strong.iter().map(|(_, perm)| perm).collect();
    let mut classes: BTreeMap<usize, Vec<&Perm>> = BTreeMap::new();
    for &perm in &all {
        classes.entry(perm.moved().count()).or_default().push(perm);
    }
    let mut classes: Vec<_> = classes.into_values().filter(|own| own.len() > 2).collect();
    classes.sort_by_key(|class| std::cmp::Reverse(class.len()));
    let factors = [all].into_iter().chain(classes).take(MOST_SHIFTS);
    factors
        .map(|factors| Ok(product_of(degree, factors, control)?.to_perm()))
        .collect()
}
