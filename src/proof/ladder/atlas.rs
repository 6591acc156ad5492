//! A numbering of the points in which the rung's elements are short tables.
//!
//! A small group has many orbits but few kinds of orbit. A point's code holds its orbit's number in
//! the high bits, and its place among the kinds in the low ones. The group only changes the place,
//! so its tables stay in the fastest caches, and it can afford trees of depth one or two.

use super::cosets::CosetStep;
use super::point_stabiliser::Stabiliser;
use crate::orbit::{Orbits, Tree, map_orbit};
use crate::perm::{Element, Letter, NONE, Rng, Word, kernel};
use crate::proof::claim::Verdict;

/// The kinds together have at most one point in this many.
const FEW_PLACES: usize = 8;
/// All labels together have this many entries, to fit a cache.
const LABEL_ENTRIES: usize = 1 << 15;
const MOST_LABELS: usize = 64;

pub(super) struct Atlas {
    codes: Vec<u32>,
    /// The low bits.
    mask: u32,
    /// For each orbit on the larger block, its point at the root of its kind.
    pub(super) anchors: Vec<u32>,
    /// On the places, with a root for each kind.
    forest: Tree,
    /// What the step does to codes, orbit after orbit.
    step: Vec<u32>,
    /// For each orbit, what turns a code into its index in `step`.
    offsets: Vec<u32>,
}

/// The first orbit of its kind.
struct Kind<'a> {
    points: &'a [u32],
    root: u32,
    /// Of the root, as far as it is known.
    stabiliser: &'a Stabiliser<'a>,
}

impl Atlas {
    /// `outside` has the rung's other orbits, and `stabilisers` are those of the step's roots.
    pub(super) fn new(
        step: &CosetStep,
        outside: &Orbits,
        stabilisers: &[Stabiliser],
        rng: &mut Rng,
    ) -> Verdict<Option<Self>> {
        let (degree, control) = (step.claim.degree, step.claim.control);
        let generators = step.rung.generators();
        let pairs: Vec<_> = generators.iter().map(|g| (g.table(), g.table())).collect();
        control.reserve(Element::bytes(degree))?;
        let (mut codes, mut images) = (vec![NONE; degree], vec![NONE; degree]);
        let (mut kinds, mut places, mut anchors) = (Vec::<Kind>::new(), Vec::new(), Vec::new());
        let unknown = Stabiliser::Words(Vec::new());
        let orbits = || step.orbits.cells().chain(outside.cells());
        'orbits: for (number, orbit) in orbits().enumerate() {
            control.check()?;
            for kind in kinds.iter().filter(|kind| kind.points.len() == orbit.len()) {
                let Some(anchor) = fixed_point(orbit, kind.stabiliser) else {
                    continue;
                };
                (kind.points.iter()).for_each(|&point| images[point as usize] = NONE);
                if map_orbit(
                    &pairs,
                    (kind.root, anchor),
                    orbit.len(),
                    &mut images,
                    control,
                )? {
                    for &point in kind.points {
                        codes[images[point as usize] as usize] = codes[point as usize];
                    }
                    anchors.push(anchor);
                    continue 'orbits;
                }
            }
            if FEW_PLACES * (places.len() + orbit.len()) > degree {
                return Ok(None);
            }
            for &point in orbit {
                codes[point as usize] = places.len() as u32;
                places.push(point);
            }
            let stabiliser = stabilisers.get(number);
            let root = stabiliser.map_or(orbit[0], |_| step.root(number as u32));
            anchors.push(root);
            kinds.push(Kind {
                points: orbit,
                root,
                stabiliser: stabiliser.unwrap_or(&unknown),
            });
        }
        let width = places.len().next_power_of_two();
        if anchors.len() * width > NONE as usize {
            return Ok(None);
        }

        let on_places = |g: &Element| places.iter().map(|&p| codes[g.image(p) as usize]).collect();
        let labels = generators.iter().map(on_places).map(Element::from_table);
        let roots: Vec<u32> = kinds.iter().map(|kind| codes[kind.root as usize]).collect();
        let forest = Tree::forest(&roots, None, labels.collect(), places.len(), control)?;
        let more = (LABEL_ENTRIES / places.len()).clamp(MOST_LABELS / 8, MOST_LABELS);
        let forest = forest.with_more_labels(more, rng, control)?;

        let (mut offsets, mut start) = (Vec::new(), 0u32);
        for (number, orbit) in orbits().enumerate() {
            let mut least = NONE;
            for &point in orbit {
                codes[point as usize] += (number * width) as u32;
                least = least.min(codes[point as usize]);
            }
            offsets.push(start.wrapping_sub(least));
            start += orbit.len() as u32;
        }
        let mut table = images;
        for (&code, &image) in codes.iter().zip(step.step.table()) {
            let index = code.wrapping_add(offsets[code as usize / width]);
            table[index as usize] = codes[image as usize];
        }
        Ok(Some(Self {
            codes,
            mask: width as u32 - 1,
            anchors,
            forest,
            step: table,
            offsets,
        }))
    }

    pub(super) fn encode(&self, points: &mut [u32]) {
        kernel::apply(&self.codes, points);
    }

    /// Applies an element of the rung that takes the anchor of its orbit to `source`, then the step,
    /// and then an element that takes `target` to its anchor.
    pub(super) fn cross(&self, source: u32, target: u32, codes: &mut [u32]) {
        let place = |point: u32| self.codes[point as usize] & self.mask;
        self.apply(&self.forest.transversal(place(source)), codes);
        let shift = self.mask.count_ones();
        let (offsets, step) = (&self.offsets[..], &self.step[..]);
        for code in &mut *codes {
            *code = step[code.wrapping_add(offsets[(*code >> shift) as usize]) as usize];
        }
        self.apply(&self.forest.to_root(place(target)), codes);
    }

    fn apply(&self, word: &Word, codes: &mut [u32]) {
        let (mask, (pairs, last)) = (self.mask, word.letters().as_chunks());
        for [first, second] in pairs.iter().map(|pair| pair.map(Letter::table)) {
            for code in &mut *codes {
                *code = *code & !mask | second[first[(*code & mask) as usize] as usize];
            }
        }
        for table in last.iter().map(|letter| letter.table()) {
            for code in &mut *codes {
                *code = *code & !mask | table[(*code & mask) as usize];
            }
        }
    }
}

fn fixed_point(orbit: &[u32], stabiliser: &Stabiliser) -> Option<u32> {
    let fixed = stabiliser.words().fold(orbit.to_vec(), |points, word| {
        let mut images = points.clone();
        word.apply(&mut images);
        let pairs = points.into_iter().zip(images);
        pairs
            .filter(|(point, image)| point == image)
            .map(|pair| pair.0)
            .collect()
    });
    fixed.first().copied()
}
