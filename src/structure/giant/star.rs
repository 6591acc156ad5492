//! Words in a giant's generators, by way of one short cycle for each point.

use super::Piece;
use crate::orbit::Tree;
use crate::perm::{Cycles, Element, ProductReplacement, Recipe, Rng, Traced, Word, kernel};
use crate::structure::short_cycles::is_short_cycle;
use crate::{Control, Perm, Result};

/// Random elements that stand for a point stabiliser.
const STABILISER_SAMPLES: usize = 4;
/// Random conjugators in a row that may reach no new point.
const PATIENCE: usize = 30;

/// The cycles that lead from each other point into a common centre of one or two points.
pub(super) struct Star {
    centre: Vec<u32>,
    /// `None` in the centre.
    rays: Vec<Option<Recipe>>,
    /// An odd member, if 3-cycles are the rays of a symmetric group.
    odd: Option<(Perm, Recipe)>,
}

impl Star {
    pub(super) fn new(
        members: &Piece,
        conjugators: &Traced,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let Piece { degree, generators } = members;
        control.reserve(degree * size_of::<[Recipe; 6]>())?;
        let ambient: Traced = generators.pairs().chain(conjugators.pairs()).collect();
        // Of many generators a stream may hold only a subgroup, and is then started afresh.
        loop {
            let mut stream = ProductReplacement::tracing(*degree, &ambient, rng, control)?;
            let at_hand = generators.pairs().find(|(perm, _)| is_short_cycle(perm));
            let (cycle, recipe) = match at_hand {
                Some(found) => found,
                None => match three_cycle(&mut stream, rng, control)? {
                    Some(found) => found,
                    None => continue,
                },
            };
            let mut centre = cycle.cycles().remove(0);
            let tip = centre.remove(0);
            let mut odd = generators.pairs().filter(|_| centre.len() == 2);
            let mut star = Self {
                odd: odd.find(|(perm, _)| perm.sign() < 0),
                rays: vec![None; *degree],
                centre,
            };
            star.rays[tip as usize] = Some(recipe);
            if star.spread(tip, &mut stream, rng, control)? {
                return Ok(star);
            }
        }
    }

    /// Conjugates the ray from `tip` by elements that keep the centre; says if it reached all.
    fn spread(
        &mut self,
        tip: u32,
        stream: &mut ProductReplacement,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<bool> {
        let degree = self.rays.len();
        let mut trees = vec![Tree::shallow(self.centre[0], stream.slots(), control)?];
        if let Some(&second) = self.centre.get(1) {
            let mut fixing = Vec::new();
            for _ in 0..STABILISER_SAMPLES {
                let random = stream.next(rng, control)?;
                fixing.extend(carrying(&random, &self.centre[..1], &trees, control)?);
            }
            trees.push(Tree::shallow(second, &fixing, control)?);
        }
        let (mut reached, mut idle, mut sources) = (vec![tip], 0, self.centre.clone());
        while reached.len() + self.centre.len() < degree && idle < PATIENCE {
            // Alt(4) moves its last two points only together with the centre.
            sources.reverse();
            idle += 1;
            let random = stream.next(rng, control)?;
            let Some(by) = carrying(&random, &sources, &trees, control)? else {
                continue;
            };
            let (turns_round, recipe) = (sources != self.centre, by.recipe());
            let mut done = 0;
            while let Some(&point) = reached.get(done) {
                let (image, ray) = (by.image(point), self.rays[point as usize].as_ref());
                if self.rays[image as usize].is_none() {
                    let conjugate = ray.map(|ray| ray.conjugate(&recipe).inverted_if(turns_round));
                    self.rays[image as usize] = conjugate;
                    reached.push(image);
                    idle = 0;
                }
                done += 1;
            }
        }
        Ok(idle < PATIENCE)
    }

    /// Sorts `member` with at most two rays a point.
    pub(super) fn spell(&self, member: &Perm) -> Recipe {
        if let Some((odd, recipe)) = self.odd.as_ref().filter(|_| member.sign() < 0) {
            return Recipe::product([self.spell(&(member * odd.inverse())), recipe.clone()]);
        }
        let mut images = member.images(self.rays.len());
        let mut preimages = kernel::invert(&images);
        let (first, last) = (self.centre[0], self.centre[self.centre.len() - 1]);
        let mut undoing = Vec::new();
        for point in (0..images.len()).filter(|&point| self.rays[point].is_some()) {
            while images[point] as usize != point {
                let image = images[point];
                let in_centre = self.centre.contains(&image);
                let tip = if in_centre { point as u32 } else { image };
                let backwards = in_centre && image != last;
                let cycle = match (first == last, backwards) {
                    (true, _) => &[tip, first][..],
                    (false, false) => &[tip, first, last],
                    (false, true) => &[tip, last, first],
                };
                let mut source = preimages[cycle[cycle.len() - 1] as usize];
                for &target in cycle {
                    images[source as usize] = target;
                    std::mem::swap(&mut source, &mut preimages[target as usize]);
                }
                let ray = self.rays[tip as usize].as_ref();
                undoing.extend(ray.map(|ray| ray.inverted_if(backwards)));
            }
        }
        Recipe::product(undoing).inverse()
    }
}

/// A 3-cycle that is a power of a random element. In degree n, one element in a few times the
/// cube root of n has one.
fn three_cycle(
    stream: &mut ProductReplacement,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<(Perm, Recipe)>> {
    for _ in 0..PATIENCE * stream.degree().isqrt() {
        let element = stream.next(rng, control)?;
        let cycles = Cycles::of(element.table());
        if cycles.lone_primes().contains(&3) {
            let power = cycles.power_of(&element, &(cycles.order().value() / 3u32));
            return Ok(Some((power.to_perm(), power.recipe())));
        }
    }
    Ok(None)
}

/// `element`, and then what carries the images of `sources` to the roots of `trees`.
fn carrying(
    element: &Element,
    sources: &[u32],
    trees: &[Tree],
    control: &Control,
) -> Result<Option<Element>> {
    let mut word = Word::from(element);
    for (&source, tree) in sources.iter().zip(trees) {
        let image = word.image(source);
        if !tree.contains(image) {
            return Ok(None);
        }
        word.extend(tree.path_to_root(image));
    }
    word.evaluate(element.degree(), control).map(Some)
}
