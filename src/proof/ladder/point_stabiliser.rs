//! Generators of the stabiliser of any point in a proven group, without changing its base.
//!
//! The search is random, and the result exact: going up the chain, the orbit-stabiliser theorem
//! says how long each basic orbit of the stabiliser is, and elements are added until it is.

use num_bigint::BigUint;

use crate::Control;
use crate::chain::Level;
use crate::construct::random::{self, Goal};
use crate::orbit::{Orbits, Tree};
use crate::perm::{Domain, Element, Rng, Word};
use crate::proof::claim::{Stop, Verdict};

/// Short words are tried this often in a row before uniform ones, which cannot keep failing.
const SHORT_TRIES: usize = 6;
/// A uniform word succeeds at least half the time, so this many failures show that the chain is
/// incomplete, as it can be while its own proof still runs.
const HOPELESS: usize = 200;

/// Words that may fail to generate a stabiliser on a few orbits before it is sought on all.
const MOST_WORDS: usize = 8;

/// Generators of a stabiliser.
pub(super) enum Stabiliser<'a> {
    Words(Vec<Word<'a>>),
    Elements(Vec<Element>),
}

impl Stabiliser<'_> {
    pub(super) fn words(&self) -> impl Iterator<Item = Word<'_>> {
        let (words, elements) = match self {
            Self::Words(words) => (&words[..], &[][..]),
            Self::Elements(elements) => (&[][..], &elements[..]),
        };
        words.iter().cloned().chain(elements.iter().map(Word::from))
    }
}

fn fixes(level: &Level, point: u32) -> bool {
    level.generators().iter().all(|g| g.image(point) == point)
}

/// A point of `orbit` that as many levels as possible fix, which makes its stabiliser cheap.
pub(super) fn convenient_point(orbit: &[u32], levels: &[Level]) -> u32 {
    if let Some(next) = levels
        .first()
        .map(Level::point)
        .filter(|next| orbit.contains(next))
    {
        return next;
    }
    let mut candidates = orbit.to_vec();
    let mut best = orbit[0];
    for level in levels.iter().rev() {
        candidates.retain(|&point| fixes(level, point));
        let Some(&fixed) = candidates.first() else {
            break;
        };
        best = fixed;
    }
    best
}

/// An orbit of the first level's group, with transversal elements in that group.
#[derive(Clone, Copy)]
pub(super) struct RootedOrbit<'a> {
    pub(super) forest: &'a Tree,
    pub(super) root: u32,
    pub(super) len: usize,
}

/// Like `generators`, with no element multiplied out: the words generate the stabiliser once their
/// group on `domain`, which must be whole orbits, is seen to have its order. `None` if it is not.
pub(super) fn words<'a>(
    levels: &[&'a Level],
    orbit: RootedOrbit<'a>,
    domain: &Domain,
    rng: &mut Rng,
    control: &Control,
) -> Verdict<Option<Vec<Word<'a>>>> {
    let order = levels.iter().map(|l| l.tree().len()).product::<BigUint>() / orbit.len;
    let points: Vec<u32> = (0..domain.len() as u32).map(|p| domain.point(p)).collect();
    let (mut words, mut local) = (Vec::new(), Vec::<Element>::new());
    let mut reached = BigUint::from(1u32);
    for done in 0..SHORT_TRIES + 4 * MOST_WORDS {
        let end = if words.len() < 3 && done < SHORT_TRIES {
            2
        } else {
            levels.len()
        };
        let trees = levels.iter().take(end).map(|level| level.tree());
        let mut word = Word::of(trees.flat_map(|t| t.path_to_root(t.random_point(rng))));
        word.extend(orbit.forest.path_to_root(word.image(orbit.root)));
        let mut images = points.clone();
        word.apply(&mut images);
        if images == points {
            continue;
        }
        for image in &mut images {
            *image = domain.place(*image).expect("whole orbits");
        }
        local.push(Element::from_table(images));
        let at_least = lower_bound(&local, &order, rng, control)?;
        if at_least <= reached {
            local.pop();
            continue;
        }
        words.push(word);
        reached = at_least;
        if reached == order || words.len() == MOST_WORDS {
            break;
        }
    }
    Ok((reached == order).then_some(words))
}

/// On the order of a subgroup of a group of this `order`.
fn lower_bound(
    generators: &[Element],
    order: &BigUint,
    rng: &mut Rng,
    control: &Control,
) -> Verdict<BigUint> {
    let degree = generators[0].degree();
    if generators.len() == 1 || *order <= degree.into() {
        let orbits = Orbits::new(degree, generators);
        let longest = orbits.cells().map(<[_]>::len).max().unwrap_or(1).into();
        if generators.len() == 1 || longest == *order {
            return Ok(longest);
        }
    }
    let goal = Goal {
        error_bits: 3,
        ..Goal::default()
    };
    Ok(random::build(degree, generators, goal, rng, control)?.order())
}

/// Generators of the stabiliser of `orbit.root` in the group of the complete chain `levels`.
pub(super) fn generators(
    levels: &[&Level],
    orbit: RootedOrbit,
    degree: usize,
    rng: &mut Rng,
    control: &Control,
) -> Verdict<Vec<Element>> {
    let moving = levels
        .iter()
        .take_while(|level| !fixes(level, orbit.root))
        .count();
    let mut found = levels
        .get(moving)
        .map_or(Vec::new(), |level| level.generators().to_vec());
    let mut len_below = 1;
    for (depth, level) in levels[..moving].iter().enumerate().rev() {
        let own_tree = (depth > 0).then(|| Tree::shallow(orbit.root, level.generators(), control));
        let own_tree = own_tree.transpose()?;
        let (tree, len) = own_tree
            .as_ref()
            .map_or((orbit.forest, orbit.len), |t| (t, t.len()));
        let basic_len = level.tree().len() * len_below / len;
        len_below = len;

        let mut reached: Option<Orbits> = None;
        let mut failures = 0;
        while reached.as_ref().map_or(1, |orbits| orbits.points().len()) < basic_len {
            control.check()?;
            if failures == HOPELESS {
                return Err(Stop::Declined);
            }
            let end = if failures < SHORT_TRIES {
                depth + 1
            } else {
                levels.len()
            };
            let trees = levels[depth..end].iter().map(|level| level.tree());
            let mut word = Word::of(trees.flat_map(|t| t.path_to_root(t.random_point(rng))));
            word.extend(tree.path_to_root(word.image(orbit.root)));
            let image = word.image(level.point());
            if image == level.point() || reached.as_ref().is_some_and(|r| r.covers(image)) {
                failures += 1;
                continue;
            }
            found.push(word.evaluate(degree, control)?);
            reached = Some(Orbits::through(degree, &found, [level.point()]));
            failures = 0;
        }
    }
    Ok(found)
}
