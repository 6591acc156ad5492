//! Fewer generators than the search finds, which are about one for each base point.
//!
//! Both ways exhibit members of the new group that make up the known order, so neither can err.

use std::collections::BTreeMap;

use crate::construct::random::{self, Goal};
use crate::orbit::UnionFind;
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

/// For a long base. Generators of one size tend to be swaps of neighbouring points or blocks. Their
/// product then shifts these along, and conjugates by it stand in for most generators.
///
/// `strong` has its deepest level first; `lengths` are those of the basic orbits.
pub(super) fn by_shifts(
    strong: Vec<(usize, Perm)>,
    base: &[u32],
    lengths: &[usize],
    degree: usize,
    control: &Control,
) -> Result<Vec<Perm>> {
    if strong.len() <= FEW {
        return Ok(strong.into_iter().map(|(_, perm)| perm).collect());
    }
    let shifts = shifts(&strong, degree, control)?;
    let conjugators: Vec<Perm> = shifts
        .iter()
        .flat_map(|s| [s.clone(), s.inverse()])
        .collect();
    let mut levels = vec![usize::MAX; degree];
    (0..)
        .zip(base)
        .for_each(|(level, &point)| levels[point as usize] = level);
    // For each level, conjugates of members in use, each with the shift that made it.
    let mut pool: Vec<Vec<(Perm, usize)>> = vec![Vec::new(); base.len()];
    let (mut kept, mut is_used) = (Vec::new(), vec![false; shifts.len()]);
    let mut orbits = UnionFind::new(degree);
    let mut originals = strong.iter();
    for level in (0..base.len()).rev() {
        while orbits.size_of_set(base[level]) < lengths[level] {
            let (member, shift) = match pool[level].pop() {
                Some((conjugate, shift)) => (conjugate, Some(shift)),
                None => {
                    let own = originals.find(|(own, _)| *own == level);
                    (
                        own.expect("the generators make up the orbit").1.clone(),
                        None,
                    )
                }
            };
            let joins = member
                .moved()
                .filter(|&(p, q)| orbits.union(p, q).is_some());
            if joins.count() == 0 {
                continue;
            }
            control.reserve(conjugators.len() * 2 * member.memory_bytes())?;
            for (place, conjugator) in conjugators.iter().enumerate() {
                let conjugate = member.conjugate_by(conjugator);
                let own = conjugate
                    .moved()
                    .map(|(point, _)| levels[point as usize])
                    .min();
                if let Some(own) = own.filter(|&own| own <= level && conjugate != member) {
                    pool[own].push((conjugate, place / 2));
                }
            }
            match shift {
                Some(shift) => is_used[shift] = true,
                None => kept.push(member),
            }
        }
        pool[level] = Vec::new();
    }
    kept.extend(
        shifts
            .into_iter()
            .zip(is_used)
            .filter_map(|(s, used)| used.then_some(s)),
    );
    Ok(match kept.len() < strong.len() {
        true => kept,
        false => strong.into_iter().map(|(_, perm)| perm).collect(),
    })
}

/// For the commonest numbers of moved points, the product of the generators that move so many.
fn shifts(strong: &[(usize, Perm)], degree: usize, control: &Control) -> Result<Vec<Perm>> {
    let mut classes: BTreeMap<usize, Vec<&Perm>> = BTreeMap::new();
    for (_, perm) in strong {
        classes.entry(perm.moved().count()).or_default().push(perm);
    }
    let mut classes: Vec<_> = classes
        .into_values()
        .filter(|class| class.len() > 2)
        .collect();
    classes.sort_by_key(|class| std::cmp::Reverse(class.len()));
    let common = classes.into_iter().take(MOST_SHIFTS);
    common
        .map(|class| Ok(product_of(degree, class, control)?.to_perm()))
        .collect()
}
