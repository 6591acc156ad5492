//! A step whose orbits and edges are checked on a few witnesses instead of on all points.
//!
//! The witnesses `X` are orbits of `N`, and meet every orbit of `<N, g>`. If the kernel on `X` also
//! fixes enough of `X^g`, it is normal and so trivial. A check then costs `|X|` look-ups a letter, and
//! has few letters, as the images of `X` are stored for the root of each orbit.

use rand::Rng as _;
use rand::seq::SliceRandom;

use super::atlas::Atlas;
use super::cosets::{BLOCK, CosetStep, NEIGHBOURS};
use super::point_stabiliser::Stabiliser;
use crate::chain::Chain;
use crate::construct::random::{self, Goal};
use crate::orbit::{Orbits, Tree, UnionFind};
use crate::perm::{Domain, Element, Rng, Word, kernel};
use crate::proof::claim::{Stop, Verdict};
use crate::proof::cost::{Lookups, products};
use crate::proof::faithful::restricted;
use crate::proof::small_stabiliser::position;
use crate::{Control, Result, parallel};

/// Witnesses are at most one point in this many.
const FEW: usize = 6;
/// Orbits added to the witnesses before the search for them ends.
const MOST_ADDITIONS: usize = 6;
/// Of the witnesses whose images the kernel fixes, so many are taken for a base.
const BASE_SAMPLE: usize = 12;
/// Labels added to the trees of `H` if many checks go through them.
const WIDE: usize = 24;
/// From this many look-ups a letter in all checks, for each point, an atlas repays its making.
const WORTH_AN_ATLAS: usize = 6;
/// The stored images may take this many entries for each point.
const STORED_PER_POINT: usize = 16;
/// What it takes to find the witnesses, in products.
const SEARCH: f64 = 20.0;

pub(super) struct Witnessed {
    domain: Domain,
    /// The complete chain of `H` on the witnesses.
    chain: Chain,
    /// The orbits of `N` outside the larger block.
    outside: Orbits,
    /// Whether orbits had to be added, which another step might not need.
    pub(super) is_padded: bool,
    pub(super) wants_atlas: bool,
}

impl Witnessed {
    /// What the checks of `step` cost on so many witnesses.
    fn cost_on(step: &CosetStep, witnesses: usize) -> Lookups {
        let depth = (step.orbits.points().len() as f64 / step.orbits.count() as f64).log(20.0);
        let checks = step.classes.count() + 8 * step.orbits.count();
        checks as f64 * (witnesses as f64 + 100.0) * (2.0 * depth + 4.0)
    }

    pub(super) fn cost(&self, step: &CosetStep) -> Lookups {
        Self::cost_on(step, self.domain.len())
    }

    /// `None` unless the checks would cost less than `limit`.
    pub(super) fn within(limit: Lookups, step: &CosetStep, rng: &mut Rng) -> Result<Option<Self>> {
        let (claim, degree) = (step.claim, step.claim.degree);
        let is_affordable = |witnesses: usize| {
            FEW * witnesses <= degree
                && witnesses * step.orbits.count() <= STORED_PER_POINT * degree
                && Self::cost_on(step, witnesses) + products(SEARCH, degree) < limit
        };
        let mut points = [step.orbits.cell(BLOCK), step.orbits.cell(NEIGHBOURS)].concat();
        if !is_affordable(points.len()) {
            return Ok(None);
        }
        let outside = (0..degree as u32).filter(|&point| !step.orbits.covers(point));
        let outside = Orbits::through(degree, step.rung.generators(), outside);
        points.extend(shortest_in_each_orbit(&outside, &step.step));
        let orbit_of = |point: u32| match outside.covers(point) {
            true => outside.cell_holding(point),
            false => step.orbits.cell_holding(point),
        };
        for added in 0..=MOST_ADDITIONS {
            if !is_affordable(points.len()) {
                break;
            }
            let domain = Domain::of(points.clone(), claim.control)?;
            let wanted = match chain_on_witnesses(step, &domain, rng)? {
                Ok(chain) => {
                    return Ok(Some(Self {
                        wants_atlas: step.classes.count() * domain.len() > WORTH_AN_ATLAS * degree,
                        is_padded: added > 0,
                        domain,
                        chain,
                        outside,
                    }));
                }
                Err(wanted) => wanted.into_iter().filter(|&p| domain.place(p).is_none()),
            };
            let Some(orbit) = wanted.map(orbit_of).min_by_key(|orbit| orbit.len()) else {
                break;
            };
            points.extend_from_slice(orbit);
        }
        Ok(None)
    }

    pub(super) fn verify(&self, step: &CosetStep, rng: &mut Rng) -> Verdict {
        let claim = step.claim;
        claim.credit("sims-verification");
        claim.credit("witnesses");
        claim.spend(self.cost(step))?;
        step.verify_symmetries()?;
        let rows = self.rows(step)?;
        let trees: Vec<Tree> = (self.chain.levels().iter().map(|l| l.tree().clone())).collect();
        let mut stabilisers: Vec<_> = rows.iter().map(|_| Stabiliser::Words(Vec::new())).collect();
        stabilisers[NEIGHBOURS as usize] = Stabiliser::Elements(step.fixing_neighbour());
        for orbit in step.unsettled_orbits() {
            claim.control.check()?;
            let (root, row) = (step.root(orbit), &rows[orbit as usize]);
            let stabiliser = step.stabiliser(orbit, Some(&self.domain), rng)?;
            for word in stabiliser.words() {
                let mut images = row.clone();
                word.apply(&mut images);
                if !agree(&images, row, &trees) {
                    return refute(step, root, &word);
                }
            }
            if let Stabiliser::Words(_) = stabiliser {
                stabilisers[orbit as usize] = stabiliser;
            }
        }
        let atlas = self
            .wants_atlas
            .then(|| Atlas::new(step, &self.outside, &stabilisers, rng));
        match atlas.transpose()?.flatten() {
            Some(atlas) => verify_edges_in(&atlas, step, rows, trees, rng),
            None => {
                let (forest, letter) = (&step.forest, step.step.letter());
                verify_edges(step, &rows, &trees, |source, target, images| {
                    forest.transversal(source).apply(images);
                    kernel::apply(letter.table(), images);
                    forest.to_root(target).apply(images);
                })
            }
        }
    }

    /// For each orbit of `N`, the witnesses' images under the representative of its root.
    fn rows(&self, step: &CosetStep) -> Result<Vec<Vec<u32>>> {
        let (count, control) = (step.orbits.count(), step.claim.control);
        control.reserve(size_of::<u32>() * count * self.domain.len())?;
        let mut rows = vec![Vec::new(); count];
        rows[BLOCK as usize] = listed(&self.domain);
        for (orbit, parent, word) in step.entrances() {
            control.check()?;
            let mut row = rows[parent as usize].clone();
            word.apply(&mut row);
            rows[orbit as usize] = row;
        }
        Ok(rows)
    }
}

fn listed(domain: &Domain) -> Vec<u32> {
    (0..domain.len() as u32).map(|p| domain.point(p)).collect()
}

/// `word` does not take the coset of `point` to that of its image.
fn refute(step: &CosetStep, point: u32, word: &Word) -> Verdict {
    let mut whole = step.representative(point);
    whole.append(word);
    whole.append(&step.representative(word.image(point)).inverse());
    step.claim.require([whole]).and(Err(Stop::Declined))
}

fn verify_edges_in(
    atlas: &Atlas,
    step: &CosetStep,
    mut rows: Vec<Vec<u32>>,
    mut trees: Vec<Tree>,
    rng: &mut Rng,
) -> Verdict {
    for (row, &anchor) in rows.iter_mut().zip(&atlas.anchors) {
        step.forest.transversal(anchor).apply(row);
        atlas.encode(row);
    }
    for tree in &mut trees {
        *tree = tree.with_more_labels(WIDE, rng, step.claim.control)?;
    }
    verify_edges(step, &rows, &trees, |source, target, codes| {
        atlas.cross(source, target, codes);
    })
}

/// Checks an edge of each class. `cross` carries the row of the source's orbit to the source, over
/// the edge, and from the target back to where the row of its orbit belongs.
fn verify_edges(
    step: &CosetStep,
    rows: &[Vec<u32>],
    trees: &[Tree],
    cross: impl Fn(u32, u32, &mut [u32]) + Sync,
) -> Verdict {
    let (orbits, back, width) = (&step.orbits, step.step.letter().inverse(), rows[0].len());
    let targets = step.classes.leaders();
    let mut edges: Vec<_> = targets.map(|target| (back.image(target), target)).collect();
    // Edges from one orbit look at the same parts of the step's table.
    edges.sort_by_cached_key(|&(source, _)| orbits.number(source));
    let row = |point: u32| &rows[orbits.number(point) as usize];
    let control: &Control = step.claim.control;
    let shares = edges.chunks(1 + (1 << 16) / width);
    let failures = parallel::map(shares, 8 * edges.len() * width, |edges| {
        control.check()?;
        let mut images = vec![0; width];
        Ok(edges.iter().find(|&&(source, target)| {
            images.copy_from_slice(row(source));
            cross(source, target, &mut images);
            !agree(&images, row(target), trees)
        }))
    });
    match failures.into_iter().find_map(Result::transpose) {
        None => Ok(()),
        Some(Err(error)) => Err(Stop::Failed(error)),
        Some(Ok(&(source, _))) => refute(step, source, &Word::from(&step.step)),
    }
}

/// Whether some element `h` of `H`, whose `trees` these are, has `images[x^h] == expected[x]`.
fn agree(images: &[u32], expected: &[u32], trees: &[Tree]) -> bool {
    let mut element = Word::new();
    for tree in trees {
        let place = position(expected, images[tree.root() as usize]);
        match place.map(|place| element.image(place)) {
            Some(place) if tree.contains(place) => element.extend(tree.path_to_root(place)),
            _ => return false,
        }
    }
    let Some((first, rest)) = element.letters().split_first() else {
        return images == expected;
    };
    let mut places = first.table().to_vec();
    for letter in rest {
        kernel::apply(letter.table(), &mut places);
    }
    kernel::apply(images, &mut places);
    places == expected
}

/// In each orbit of `N` and `step` that is not a fixed point, a shortest of the `orbits` of `N`.
fn shortest_in_each_orbit(orbits: &Orbits, step: &Element) -> Vec<u32> {
    let mut joined = UnionFind::new(orbits.count());
    for (&number, &image) in orbits.numbers().iter().zip(step.table()) {
        let next = orbits.number(image);
        if next != number {
            joined.union(number, next);
        }
    }
    let mut shortest: Vec<&[u32]> = vec![&[]; orbits.count()];
    for (number, orbit) in (0..).zip(orbits.cells()) {
        let is_fixed = orbit.len() == 1 && joined.size_of_set(number) == 1;
        let best = &mut shortest[joined.find(number) as usize];
        if !is_fixed && (best.is_empty() || orbit.len() < best.len()) {
            *best = orbit;
        }
    }
    shortest.concat()
}

/// The chain of `H` on the witnesses, if those whose images the kernel fixes are a base of `H`.
/// Otherwise points, of which the witnesses had better hold one.
fn chain_on_witnesses(
    step: &CosetStep,
    domain: &Domain,
    rng: &mut Rng,
) -> Result<Result<Chain, Vec<u32>>> {
    let (claim, image) = (step.claim, |place| step.step.image(domain.point(place)));
    let generators = claim.generators_below().iter();
    let generators: Vec<Element> = generators.map(|h| restricted(h, domain)).collect();
    let moved_by = |generators: &[Element]| {
        let is_moved = |&place: &u32| generators.iter().any(|h| h.image(place) != place);
        Vec::from_iter((0..domain.len() as u32).filter(is_moved))
    };
    let (mut kept, is_fixed) = (moved_by(&generators), fixed_beyond(step, domain, rng));
    kept.retain(|&place| is_fixed[place as usize]);
    kept.shuffle(rng);
    kept.truncate(BASE_SAMPLE.max(2 * claim.below().len()));
    let goal = Goal {
        prefix: &kept,
        ..Goal::default()
    };
    let chain = random::build(domain.len(), &generators, goal, rng, claim.control)?;
    Ok(match chain.levels().get(kept.len()) {
        Some(kernel) => Err(Vec::from_iter(
            moved_by(kernel.generators()).into_iter().map(image),
        )),
        None if chain.order() != claim.exact_order_below() => Err(claim.base()),
        None => {
            let moving = chain.levels().iter().filter(|level| level.tree().len() > 1);
            Ok(Chain::from_levels(domain.len(), moving.cloned().collect()))
        }
    })
}

/// For each witness, whether the kernel on the witnesses must fix its image under `g`.
///
/// The kernel fixes each point `x` in the orbit of `a^g`, and with it the witnesses' image under the
/// representative of `x`, as a set. So it fixes a point of `X^g` that these sets tell from the others.
fn fixed_beyond(step: &CosetStep, domain: &Domain, rng: &mut Rng) -> Vec<bool> {
    let (mut beyond, back) = (listed(domain), step.step.letter().inverse());
    kernel::apply(step.step.table(), &mut beyond);
    let mut is_fixed: Vec<bool> = beyond.iter().map(|&p| domain.place(p).is_some()).collect();
    if is_fixed.iter().filter(|&&is| is).count() > BASE_SAMPLE.pow(2) {
        return is_fixed;
    }
    let mut colours = vec![0u64; domain.len()];
    let affordable = step.claim.degree / domain.len();
    for &neighbour in step.orbits.cell(NEIGHBOURS).iter().take(affordable) {
        let (mut set, colour) = (beyond.clone(), rng.random::<u64>());
        let mut word = step.forest.transversal(neighbour);
        word.push(back);
        word.apply(&mut set);
        for place in set.into_iter().filter_map(|point| domain.place(point)) {
            colours[place as usize] ^= colour;
        }
    }
    let mut places: Vec<usize> = (0..domain.len()).collect();
    places.sort_unstable_by_key(|&place| colours[place]);
    for alike in places.chunk_by(|&x, &y| colours[x] == colours[y]) {
        is_fixed[alike[0]] |= alike.len() == 1;
    }
    is_fixed
}
