//! For a small `H`: compare every Schreier generator with `H` on a small set of witnesses only.
//!
//! The witnesses are a union of `H`-orbits. They hold the base, its images under elements that
//! make `H` transitive on the basic orbit, and a point of each orbit of `K`. Agreement there makes
//! the pointwise stabiliser of the base normal in `K`, and so trivial.

use super::claim::{Claim, Stop, Verdict};
use super::cost::{Lookups, products};
use crate::chain::Level;
use crate::orbit::{Orbits, Tree, orbit_of};
use crate::parallel;
use crate::perm::{Element, Letter, Word, kernel};

/// `H` is listed element by element, on the witnesses, in at most this many entries.
const MAX_LISTING: f64 = 5e7;
/// The witnesses' images are stored for this many entries, or eight a point if that is more.
const STORED_ENTRIES: usize = 1 << 24;
/// What a pass over the witnesses costs beside the witnesses themselves.
const PASS_OVERHEAD: Lookups = 12.0;
/// From this order on, witnesses are dear enough to search for few.
const WORTH_FEW_MOVERS: f64 = 16.0;
/// Of each other orbit of `K`, so many points are searched for a short orbit of `H`.
const LOOKED_AT: usize = 64;

fn cost_with(claim: &Claim, witnesses: f64) -> Lookups {
    if claim.order_below() * witnesses > MAX_LISTING {
        return f64::INFINITY;
    }
    let level = claim.level();
    let passes = 3.0 + 2.5 * level.generators().len() as f64;
    let per_point = passes * (witnesses + PASS_OVERHEAD);
    let listing = 10.0 * claim.order_below() * witnesses;
    level.tree().len() as f64 * per_point + listing + products(10.0, claim.degree)
}

/// A quick estimate, too low if `K` has many orbits much shorter than the basic one.
fn rough_cost(claim: &Claim) -> Lookups {
    let (level, order) = (claim.level(), claim.order_below());
    let stride = claim.degree.div_ceil(64);
    let sampled = (0..claim.degree as u32).step_by(stride);
    let moves = |&point: &u32| level.generators().iter().any(|g| g.image(point) != point);
    let other_orbits = (sampled.filter(moves).count() * stride / level.tree().len()).max(1) - 1;
    let movers = if order < WORTH_FEW_MOVERS {
        level.generators().len()
    } else {
        1
    };
    let seeds = (claim.below().len() + 1) * (movers + 1) + other_orbits;
    cost_with(claim, (seeds as f64 * order).min(claim.degree as f64))
}

pub(super) struct Witnesses {
    points: Vec<u32>,
    /// Of the verification.
    pub(super) cost: Lookups,
}

impl Witnesses {
    /// `None` unless the verification would cost less than `limit`.
    pub(super) fn within(limit: Lookups, claim: &Claim) -> Verdict<Option<Self>> {
        if rough_cost(claim) >= limit {
            return Ok(None);
        }
        let points = witnesses(claim)?;
        let cost = cost_with(claim, points.len() as f64);
        Ok((cost < limit).then_some(Self { points, cost }))
    }
}

pub(super) fn verify(claim: &Claim, witnesses: &Witnesses) -> Verdict {
    claim.credit("small-stabiliser");
    let (witnesses, cost) = (&witnesses.points, witnesses.cost);
    claim.spend(cost)?;
    let listing = Listing::new(claim, witnesses)?;
    let (level, control) = (claim.level(), claim.control);
    let (tree, rows) = (level.tree(), Rows::new(claim, witnesses)?);
    let share = (1 << 20) / (witnesses.len() * level.generators().len().max(1)) + 1;
    let outcomes = parallel::map(tree.points().chunks(share), cost as usize, |points| {
        control.check()?;
        Ok(disagreement(points, level.generators(), &rows, &listing))
    });
    for outcome in outcomes {
        if let Some((point, generator)) = outcome.map_err(Stop::Failed)? {
            let mut word = tree.transversal(point);
            word.push(generator.letter());
            word.extend(tree.path_to_root(generator.image(point)));
            let residue = crate::chain::sift(claim.below(), word).residue;
            return Err(Stop::Missing(residue.evaluate(claim.degree, control)?));
        }
    }
    Ok(())
}

fn witnesses(claim: &Claim) -> Verdict<Vec<u32>> {
    let (level, degree) = (claim.level(), claim.degree);
    let base = claim.base();
    let mut seeds = base.clone();
    for mover in movers(claim)? {
        seeds.extend(base.iter().map(|&point| mover.image(point)));
    }
    let others = level.other_orbits(degree);
    let points: Vec<&[u32]> = others
        .cells()
        .map(|orbit| &orbit[..orbit.len().min(LOOKED_AT)])
        .collect();
    if claim.order_below() > 1.0 && level.tree().len() >= LOOKED_AT {
        let suborbits = Orbits::through(degree, claim.generators_below(), points.concat());
        let length = |point: &&u32| suborbits.cell_holding(**point).len();
        seeds.extend(
            points
                .iter()
                .filter_map(|points| points.iter().min_by_key(length)),
        );
    } else {
        seeds.extend(others.leaders());
    }
    Ok(Orbits::through(degree, claim.generators_below(), seeds)
        .points()
        .to_vec())
}

/// Elements of `K` that together with `H` are transitive on the basic orbit.
fn movers(claim: &Claim) -> Verdict<Vec<Element>> {
    let (level, tree) = (claim.level(), claim.level().tree());
    if claim.order_below() < WORTH_FEW_MOVERS {
        return Ok(level.generators().to_vec());
    }
    let mut generators = claim.generators_below().to_vec();
    let mut reached = vec![false; claim.degree];
    reached[tree.root() as usize] = true;
    // Mapping `a` to another base point costs no further witnesses.
    let targets = claim
        .below()
        .iter()
        .map(Level::point)
        .filter(|&p| tree.contains(p));
    for target in targets.chain(tree.points().iter().copied()) {
        if !reached[target as usize] {
            generators.push(
                tree.transversal(target)
                    .evaluate(claim.degree, claim.control)?,
            );
            for point in orbit_of(tree.root(), claim.degree, &generators) {
                reached[point as usize] = true;
            }
        }
    }
    Ok(generators.split_off(claim.generators_below().len()))
}

/// For each of `points`, its place in the list.
fn places(points: &[u32], degree: usize) -> Vec<u32> {
    let mut places = vec![u32::MAX; degree];
    for (place, &point) in (0..).zip(points) {
        places[point as usize] = place;
    }
    places
}

/// The elements of `H`, each as a permutation of the witnesses' places.
struct Listing {
    /// The places of the base points of `H`.
    base: Vec<usize>,
    /// One element after another, ascending by their images of `base`.
    images: Vec<u32>,
    width: usize,
}

impl Listing {
    fn new(claim: &Claim, witnesses: &[u32]) -> Verdict<Self> {
        let (width, places) = (witnesses.len(), places(witnesses, claim.degree));
        claim
            .control
            .reserve(8 * width * claim.order_below() as usize)?;
        let mut elements = witnesses.to_vec();
        for tree in claim.below().iter().rev().map(Level::tree) {
            let subgroup = std::mem::take(&mut elements);
            for &point in tree.points() {
                claim.control.check()?;
                let start = elements.len();
                elements.extend_from_slice(&subgroup);
                tree.transversal(point).apply(&mut elements[start..]);
            }
        }
        kernel::apply(&places, &mut elements);
        let base = claim
            .below()
            .iter()
            .map(|level| places[level.point() as usize] as usize);
        let base: Vec<usize> = base.collect();
        let mut sorted: Vec<&[u32]> = elements.chunks(width).collect();
        sorted.sort_by_cached_key(|element| base.iter().map(|&b| element[b]).collect::<Vec<_>>());
        let images = sorted.concat();
        Ok(Self {
            base,
            images,
            width,
        })
    }

    /// Whether some element `h` has `left[x] == right[x^h]` for every place `x`.
    fn relates(&self, left: &[u32], right: &[u32]) -> bool {
        let (mut first, mut count) = (0, self.images.len() / self.width);
        for &base in &self.base {
            let Some(image) = position(right, left[base]) else {
                return false;
            };
            let entry = |element: usize| self.images[element * self.width + base];
            let start = partition_point(first, first + count, |element| entry(element) < image);
            count =
                partition_point(start, first + count, |element| entry(element) == image) - start;
            first = start;
        }
        let Some(element) = self
            .images
            .chunks(self.width)
            .nth(first)
            .filter(|_| count > 0)
        else {
            return false;
        };
        let pairs = element.iter().zip(left);
        pairs.fold(0, |differ, (&place, &point)| {
            differ | (right[place as usize] ^ point)
        }) == 0
    }
}

/// Searches in blocks, which the compiler can vectorise.
pub(super) fn position(points: &[u32], wanted: u32) -> Option<u32> {
    let holds = |block: &[u32]| {
        block
            .iter()
            .fold(false, |any, &point| any | (point == wanted))
    };
    let start = 32 * points.chunks(32).position(holds)?;
    let offset = points[start..].iter().position(|&point| point == wanted)?;
    Some((start + offset) as u32)
}

/// The first of `start..end` for which `holds` fails, given that it fails from there on.
fn partition_point(mut start: usize, mut end: usize, holds: impl Fn(usize) -> bool) -> usize {
    while start < end {
        let middle = start.midpoint(end);
        (start, end) = if holds(middle) {
            (middle + 1, end)
        } else {
            (start, middle)
        };
    }
    start
}

/// The images of the witnesses under each transversal element. Those nearest the root are stored.
struct Rows<'a> {
    tree: &'a Tree,
    places: Vec<u32>,
    stored: Vec<u32>,
    width: usize,
}

impl<'a> Rows<'a> {
    fn new(claim: &Claim<'a>, witnesses: &[u32]) -> Verdict<Self> {
        let (tree, width) = (claim.level().tree(), witnesses.len());
        let count = (STORED_ENTRIES.max(8 * claim.degree) / width).clamp(1, tree.len());
        claim.control.reserve(4 * count * width)?;
        let places = places(tree.points(), claim.degree);
        let mut stored = Vec::with_capacity(count * width);
        stored.extend_from_slice(witnesses);
        for (done, &point) in tree.points()[1..count].iter().enumerate() {
            if done % (1 << 12) == 0 {
                claim.control.check()?;
            }
            let step = tree
                .step_toward_root(point)
                .expect("only the first point is a root");
            let (parent, start) = (places[step.image(point) as usize] as usize, stored.len());
            stored.extend_from_within(parent * width..(parent + 1) * width);
            kernel::apply(step.inverse().table(), &mut stored[start..]);
        }
        Ok(Self {
            tree,
            places,
            stored,
            width,
        })
    }

    fn stored(&self, point: u32) -> Option<&[u32]> {
        let start = self.places[point as usize] as usize * self.width;
        self.stored.get(start..start + self.width)
    }

    fn get<'r>(&'r self, point: u32, spare: &'r mut [u32]) -> &'r [u32] {
        self.stored(point).unwrap_or_else(|| {
            let mut down = Word::new();
            let mut ancestor = point;
            let row = loop {
                let step = self
                    .tree
                    .step_toward_root(ancestor)
                    .expect("the root is stored");
                down.push(step);
                ancestor = step.image(ancestor);
                if let Some(row) = self.stored(ancestor) {
                    break row;
                }
            };
            spare.copy_from_slice(row);
            down.inverse().apply(spare);
            spare
        })
    }
}

/// An edge from one of `points` whose Schreier generator agrees with no element of `H`.
fn disagreement<'g>(
    points: &[u32],
    generators: &'g [Element],
    rows: &Rows,
    listing: &Listing,
) -> Option<(u32, &'g Element)> {
    let [mut source, mut moved, mut target] = [(); 3].map(|()| vec![0; rows.width]);
    for &point in points {
        let source = rows.get(point, &mut source);
        for generator in generators {
            let table = generator.table();
            let is_tree_edge = |from: u32, step: Letter| {
                (rows.tree.step_toward_root(from)).is_some_and(|own| own.key() == step.key())
            };
            let letter = generator.letter();
            if is_tree_edge(point, letter) || is_tree_edge(table[point as usize], letter.inverse())
            {
                continue;
            }
            moved.copy_from_slice(source);
            kernel::apply(table, &mut moved);
            if !listing.relates(&moved, rows.get(table[point as usize], &mut target)) {
                return Some((point, generator));
            }
        }
    }
    None
}
