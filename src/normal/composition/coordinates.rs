//! Coordinates for a primitive group in product action, and its faithful action on their letters.

use super::elements::stream;
use super::reduction::stabiliser;
use crate::normal::{Job, table_bytes};
use crate::orbit::{Orbits, Tree};
use crate::perm::Element;
use crate::{Control, Group, Perm, Result};

const UNSET: u32 = u32::MAX;
/// Random elements, for each place, that may be spent on telling the letters of one place apart.
const REFINEMENTS_PER_PLACE: usize = 30;

/// The points as all tuples of `places` letters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) letters: usize,
    pub(super) places: usize,
}

/// A bijection between the points and the tuples, which are read as numbers in base `letters`.
pub(super) struct Coordinates {
    shape: Shape,
    tuple_of: Vec<u32>,
    point_of: Vec<u32>,
}

impl Coordinates {
    /// `None` unless each tuple is some point's.
    pub(super) fn new(shape: Shape, tuple_of: Vec<u32>) -> Option<Self> {
        let mut point_of = vec![UNSET; shape.letters.pow(shape.places as u32)];
        for (point, &tuple) in (0..).zip(&tuple_of) {
            *point_of.get_mut(tuple as usize)? = point;
        }
        let bijective = point_of.len() == tuple_of.len() && !point_of.contains(&UNSET);
        bijective.then_some(Self {
            shape,
            tuple_of,
            point_of,
        })
    }

    /// Guesses that a short suborbit holds points that differ from the first in one place only.
    /// Each `attempt` takes another.
    pub(super) fn propose(
        group: &Group,
        shape: Shape,
        attempt: usize,
        job: &mut Job,
    ) -> Result<Option<Self>> {
        let (degree, control) = (group.degree(), job.control);
        control.reserve(8 * table_bytes(degree))?;
        let stabiliser = stabiliser(group, job)?;
        let suborbits = Orbits::new(degree, &stabiliser.elements(control)?);
        let fits = |length: usize| {
            length.is_multiple_of(shape.places) && length < shape.letters * shape.places
        };
        let mut short: Vec<&[u32]> = suborbits.iter().filter(|orbit| fits(orbit.len())).collect();
        short.sort_by_key(|orbit| orbit.len());
        let Some(neighbours) = short.get(attempt % short.len().max(1)) else {
            return Ok(None);
        };
        let generators = group.elements(control)?;
        let tree = Tree::shallow(0, &generators, control)?;
        let sides = nearer_to_neighbour(&tree, &suborbits, neighbours, control)?;
        let Some(first_place) = refine(sides, group, shape, job)? else {
            return Ok(None);
        };
        Ok(Self::new(
            shape,
            all_places(first_place, &generators, shape, control)?,
        ))
    }

    /// The group on the pairs of a place and a letter; `None` unless it permutes them.
    pub(super) fn action(&self, group: &Group, control: &Control) -> Result<Option<Vec<Perm>>> {
        let mut images = Vec::new();
        for generator in group.generators() {
            match self.guess_image(generator) {
                Some(image) if self.preimage(&image, control)? == *generator => images.push(image),
                _ => return Ok(None),
            }
        }
        Ok(Some(images))
    }

    fn letter(&self, point: u32, place: usize) -> usize {
        let letters = self.shape.letters;
        self.tuple_of[point as usize] as usize / letters.pow(place as u32) % letters
    }

    /// Reads it off the axes through the tuple of zeros. It takes whole places to places.
    fn guess_image(&self, perm: &Perm) -> Option<Perm> {
        let Shape { letters, places } = self.shape;
        let mut images = Vec::with_capacity(letters * places);
        for place in 0..places {
            let moved =
                |letter: usize| perm.image(self.point_of[letter * letters.pow(place as u32)]);
            let target =
                (0..places).find(|&to| self.letter(moved(0), to) != self.letter(moved(1), to))?;
            images.extend(
                (0..letters).map(|a| (target * letters + self.letter(moved(a), target)) as u32),
            );
        }
        Perm::from_images(images).ok()
    }

    /// What `perm`, which takes places to places, does to the points.
    pub(super) fn preimage(&self, perm: &Perm, control: &Control) -> Result<Perm> {
        let Shape { letters, places } = self.shape;
        control.reserve(3 * table_bytes(self.point_of.len()))?;
        let mut tuples = vec![0u32];
        for place in 0..places {
            let worth = (0..letters).map(|letter| {
                let image = perm.image((place * letters + letter) as u32) as usize;
                (image % letters * letters.pow((image / letters) as u32)) as u32
            });
            tuples = worth
                .flat_map(|worth| tuples.iter().map(move |tuple| tuple + worth))
                .collect();
        }
        let image = |&tuple: &u32| self.point_of[tuples[tuple as usize] as usize];
        Ok(Element::from_table(self.tuple_of.iter().map(image).collect()).to_perm())
    }
}

/// In the orbital graph of `neighbours`, 1 for each point that is nearer to the first of them than
/// to the root. Distances in a Cartesian product add up, so there this depends on one place alone.
fn nearer_to_neighbour(
    tree: &Tree,
    suborbits: &Orbits,
    neighbours: &[u32],
    control: &Control,
) -> Result<Vec<u32>> {
    let numbers = suborbits.numbers();
    let mut distances = vec![UNSET; suborbits.count()];
    distances[0] = 0;
    let mut queue = std::collections::VecDeque::from([0]);
    while let Some(suborbit) = queue.pop_front() {
        control.check()?;
        let mut next = neighbours.to_vec();
        tree.transversal(suborbits.orbit(suborbit)[0])
            .apply(&mut next);
        for other in next
            .into_iter()
            .map(|point| numbers[point as usize] as usize)
        {
            if distances[other] == UNSET {
                distances[other] = distances[suborbit] + 1;
                queue.push_back(other);
            }
        }
    }
    let distance = |point: u32| distances[numbers[point as usize] as usize];
    let back = tree
        .to_root(neighbours[0])
        .evaluate(numbers.len(), control)?;
    let points = (0..).zip(back.table());
    Ok(points
        .map(|(point, &seen)| u32::from(distance(seen) < distance(point)))
        .collect())
}

/// Splits two `classes` that depend on one place into its letters. An image of the partition that
/// is not independent of it depends on the same place.
fn refine(
    mut classes: Vec<u32>,
    group: &Group,
    shape: Shape,
    job: &mut Job,
) -> Result<Option<Vec<u32>>> {
    let mut stream = stream(group, job)?;
    let mut count = 2;
    for _ in 0..REFINEMENTS_PER_PLACE * shape.places {
        let element = stream.next(&mut job.rng, job.control)?;
        let pair = |(&class, &image): (&u32, &u32)| class * count as u32 + classes[image as usize];
        let pairs: Vec<u32> = classes.iter().zip(element.table()).map(pair).collect();
        let mut sizes = vec![0u64; count * count];
        pairs.iter().for_each(|&pair| sizes[pair as usize] += 1);
        let totals: Vec<u64> = sizes.chunks(count).map(|row| row.iter().sum()).collect();
        let expected = |pair: usize| totals[pair / count] * totals[pair % count];
        if (0..sizes.len()).all(|pair| sizes[pair] * pairs.len() as u64 == expected(pair)) {
            continue;
        }
        count = 0;
        let number = |&size: &u64| {
            count += usize::from(size > 0);
            count.saturating_sub(1) as u32
        };
        let numbers: Vec<u32> = sizes.iter().map(number).collect();
        classes = pairs
            .into_iter()
            .map(|pair| numbers[pair as usize])
            .collect();
        if count >= shape.letters {
            return Ok((count == shape.letters).then_some(classes));
        }
    }
    Ok(None)
}

/// Adds the images of the first place under the generators, where they are new, as further digits.
fn all_places(
    first: Vec<u32>,
    generators: &[Element],
    shape: Shape,
    control: &Control,
) -> Result<Vec<u32>> {
    let letters = shape.letters as u32;
    let (mut tuples, mut found) = (first, 1);
    for place in 0..shape.places as u32 {
        for generator in generators {
            if place >= found || found as usize == shape.places {
                break;
            }
            control.check()?;
            let (read, written) = (letters.pow(place), letters.pow(found));
            let longer = |(&tuple, &image): (&u32, &u32)| {
                tuple + tuples[image as usize] / read % letters * written
            };
            let longer: Vec<u32> = tuples.iter().zip(generator.table()).map(longer).collect();
            let mut seen = vec![false; (written * letters) as usize];
            longer.iter().for_each(|&tuple| seen[tuple as usize] = true);
            if !seen.contains(&false) {
                (tuples, found) = (longer, found + 1);
            }
        }
    }
    Ok(tuples)
}
