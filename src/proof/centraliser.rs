//! Makes checks cheaper: an element that fixes a point fixes its image under every permutation that
//! commutes with the group, so one point of each orbit of the centraliser is a base.
//!
//! The centraliser is large just when a stabiliser fixes many points, which is also when a level
//! needs many checks. The chain only suggests its elements, and may be incomplete.

use crate::chain::{Chain, Level};
use crate::orbit::UnionFind;
use crate::perm::Element;
use crate::{Control, Result};

/// Below this degree a check is cheap as it is.
const LEAST_DEGREE: usize = 2048;
/// The search ends once a base has at most one point in this many.
const THIN_ENOUGH: usize = 64;
/// A level with fewer levels below it has too few checks to repay the search.
const LEAST_LEVELS_BELOW: usize = 2;

/// For each level from the first, a certain base of its group, if one much shorter than the degree
/// is known. The last entry serves all later levels, whose groups are subgroups.
#[derive(Default)]
pub(super) struct CertainBases(Vec<Option<Vec<u32>>>);

impl CertainBases {
    pub(super) fn if_worthwhile(chain: &Chain, control: &Control) -> Result<Self> {
        match chain.degree() < LEAST_DEGREE {
            true => Ok(Self::default()),
            false => Self::find(chain, control),
        }
    }

    pub(super) fn find(chain: &Chain, control: &Control) -> Result<Self> {
        let (degree, levels) = (chain.degree(), chain.levels());
        let (mut bases, mut classes) = (Vec::new(), None);
        for pair in levels
            .windows(2)
            .take(levels.len().saturating_sub(LEAST_LEVELS_BELOW))
        {
            let (level, stabiliser) = (&pair[0], pair[1].generators());
            if 2 * level.tree().len() >= degree {
                for target in fixed_points(level, stabiliser, degree) {
                    control.reserve(2 * Element::bytes(degree))?;
                    let classes = classes.get_or_insert_with(|| Classes::new(degree));
                    if classes.is_thin() || !classes.join_toward(level, target) {
                        break;
                    }
                }
            }
            let short = classes
                .as_ref()
                .filter(|classes| 4 * classes.leaders.len() <= 3 * degree);
            bases.push(short.map(|classes| classes.leaders.clone()));
            if classes.as_ref().is_some_and(Classes::is_thin) {
                break;
            }
        }
        Ok(Self(bases))
    }

    pub(super) fn of_level(&self, level: usize) -> Option<&[u32]> {
        self.0.get(level).or(self.0.last())?.as_deref()
    }

    /// Must be called when the groups of the levels after `level` grow.
    pub(super) fn forget_after(&mut self, level: usize) {
        self.0.truncate(level + 1);
    }
}

/// The other points of the level's orbit that `stabiliser` fixes.
fn fixed_points<'a>(
    level: &'a Level,
    stabiliser: &'a [Element],
    degree: usize,
) -> impl Iterator<Item = u32> {
    let tables: Vec<&[u32]> = stabiliser.iter().map(Element::table).collect();
    (0..degree as u32).filter(move |&point| {
        tables.iter().all(|table| table[point as usize] == point)
            && point != level.point()
            && level.tree().contains(point)
    })
}

/// Sets of points that an element of the group at hand fixes all or none of.
struct Classes {
    sets: UnionFind,
    /// One point of each, ascending.
    leaders: Vec<u32>,
    degree: usize,
}

impl Classes {
    fn new(degree: usize) -> Self {
        Self {
            sets: UnionFind::new(degree),
            leaders: (0..degree as u32).collect(),
            degree,
        }
    }

    fn is_thin(&self) -> bool {
        self.leaders.len() * THIN_ENOUGH <= self.degree
    }

    /// Puts `target` in the class of the level's point, and says whether that was possible.
    fn join_toward(&mut self, level: &Level, target: u32) -> bool {
        if self.sets.find(target) == self.sets.find(level.point()) {
            return true;
        }
        let Some(commuting) = commuting_permutation(level, target, self.degree) else {
            return false;
        };
        self.sets.union(level.point(), target);
        for &leader in &self.leaders {
            self.sets.union(leader, commuting[leader as usize]);
        }
        self.leaders
            .retain(|&leader| self.sets.find(leader) == leader);
        true
    }
}

/// The permutation that commutes with the level's group, takes its point to `target` and fixes all
/// outside its orbit, if there is one.
fn commuting_permutation(level: &Level, target: u32, degree: usize) -> Option<Vec<u32>> {
    let tree = level.tree();
    let mut images: Vec<u32> = (0..degree as u32).collect();
    images[tree.root() as usize] = target;
    for &point in &tree.points()[1..] {
        let step = tree.step_toward_root(point)?;
        images[point as usize] = step.inverse().image(images[step.image(point) as usize]);
    }
    let commutes = |generator: &Element| {
        let table = generator.table();
        let mut pairs = table.iter().zip(&images);
        pairs.all(|(&moved, &image)| images[moved as usize] == table[image as usize])
    };
    level.generators().iter().all(commutes).then_some(images)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::construct::{random, sims};
    use crate::perm::seeded;
    use crate::testing::{self, menagerie};

    /// Also where a level's stabiliser is too small, and so fixes points that the true one moves.
    #[test]
    fn what_is_found_is_a_base_however_incomplete_the_chain() {
        let (rng, control) = (&mut seeded(1), &Control::new());
        let linear = [
            testing::special_linear(5, 2),
            testing::affine_special_linear(3, 3),
        ];
        let needles = linear
            .iter()
            .map(|sample| sample.beside(&testing::cyclic(2)))
            .collect::<Vec<_>>();
        let mut short_bases = 0;
        for sample in menagerie().iter().chain(&linear).chain(&needles) {
            let (sample, goal) = (sample.shuffled(rng), random::Goal::default());
            let whole =
                random::build(sample.degree(), &sample.elements(), goal, rng, control).unwrap();
            for gap in 0..whole.levels().len() {
                let mut levels = whole.levels().to_vec();
                levels.drain(1..=gap);
                levels.extend([0, 1].map(|_| Level::new(0, Vec::new(), control).unwrap()));
                let chain = Chain::from_levels(whole.degree(), levels);
                let bases = CertainBases::find(&chain, control).unwrap();
                for (depth, level) in chain.levels().iter().enumerate() {
                    let Some(base) = bases.of_level(depth) else {
                        continue;
                    };
                    let exact =
                        sims::build(chain.degree(), level.generators(), base, control).unwrap();
                    assert_eq!(exact.levels().len(), base.len(), "{}", sample.name);
                    short_bases += 1;
                }
            }
        }
        assert!(short_bases > 50, "only {short_bases} bases were found");
    }

    /// The bases were found for the smaller groups, and must not hide what the levels then gain.
    #[test]
    fn a_proof_on_short_bases_mends_an_incomplete_chain() {
        let (rng, control) = (&mut seeded(2), &Control::new());
        let sample = testing::special_linear(7, 3).times(&testing::cyclic(2));
        assert!(sample.degree() >= LEAST_DEGREE);
        let three = |power: u32| num_bigint::BigUint::from(3u32).pow(power);
        let order = (2..=7).fold(three(21) * 2u32, |order, power| {
            order * (three(power) - 1u32)
        });
        let goal = random::Goal {
            order: Some(&order),
            ..random::Goal::default()
        };
        let whole = random::build(sample.degree(), &sample.elements(), goal, rng, control).unwrap();
        for gap in 1..whole.levels().len() {
            let mut levels = whole.levels().to_vec();
            levels.remove(gap);
            let chain = Chain::from_levels(whole.degree(), levels);
            let proven = crate::proof::levels::prove(chain, None, 2, rng, control).unwrap();
            assert_eq!(proven.order(), order, "without level {gap}");
            assert!(proven.methods().contains(&"centraliser".into()));
        }
    }
}
