//! The translations of a primitive affine group.

use super::elements::{commutator, conjugate, likely_order, power_of_prime_order, stream};
use super::socle::Space;
use crate::normal::Job;
use crate::perm::{Element, ProductReplacement, Word};
use crate::{Algorithm, Control, Group, Result};

/// Of the later attempts only one in so many looks for a scalar, which is found early or not at all.
const SCALAR_ATTEMPTS: usize = 16;

pub(super) struct TranslationSearch {
    generators: Vec<Element>,
    /// Of the group, so that two members are equal if they agree on it.
    base: Vec<u32>,
    space: Space,
    stream: ProductReplacement,
    attempts: usize,
}

impl TranslationSearch {
    pub(super) fn new(group: &Group, space: Space, job: &mut Job) -> Result<Self> {
        let chain = group.chain(Algorithm::Auto, &[], &job.proven(), job.control)?;
        Ok(Self {
            generators: group.elements(job.control)?,
            base: chain.base(),
            space,
            stream: stream(group, job)?,
            attempts: 0,
        })
    }

    /// The group must be affine.
    pub(super) fn finish(mut self, job: &mut Job) -> Result<Vec<Element>> {
        loop {
            if let Some(basis) = self.attempt(job)? {
                return Ok(basis);
            }
        }
    }

    /// A basis of a regular abelian normal subgroup, if one random element leads to it.
    pub(super) fn attempt(&mut self, job: &mut Job) -> Result<Option<Vec<Element>>> {
        self.attempts += 1;
        let element = self.stream.next(&mut job.rng, job.control)?;
        let prime = u64::from(self.space.prime);
        // Without a fixed point it has a power that is a translation, unless a Jordan block hides it.
        if (0..)
            .zip(element.table())
            .all(|(point, &image)| point != image)
        {
            let order = likely_order(&element, job);
            let power = element.power(order.div_ceil(prime), job.control)?;
            if let Some(basis) = self.spin(&Word::from(&power), job.control)? {
                return Ok(Some(basis));
            }
        }
        if self.attempts > SCALAR_ATTEMPTS && !self.attempts.is_multiple_of(SCALAR_ATTEMPTS) {
            return Ok(None);
        }
        // If its linear part lies in an abelian normal subgroup, this commutator has none.
        let power = power_of_prime_order(&element, job)?;
        let by = self.stream.next(&mut job.rng, job.control)?;
        let power = Word::from(&power);
        self.spin(&commutator(&power, &conjugate(&power, &by)), job.control)
    }

    /// Conjugates of `member` that commute, are transitive and generate a normal subgroup. Each
    /// multiplies the orbit of those before it by the prime.
    pub(super) fn spin(&self, member: &Word, control: &Control) -> Result<Option<Vec<Element>>> {
        let commute = |a: &Word, b: &Word| commutator(a, b).first_moved_among(&self.base).is_none();
        let with_conjugate = |g| commute(member, &conjugate(member, g));
        if member.image(0) == 0 || !self.generators.iter().all(with_conjugate) {
            return Ok(None);
        }
        let degree = self.generators[0].degree();
        control.reserve(Element::bytes(degree))?;
        let mut span = Span::new(degree);
        let mut basis = vec![member.evaluate(degree, control)?];
        if !span.grow(&basis[0], self.space.prime) {
            return Ok(None);
        }
        let mut spun = 0;
        while let Some(vector) = basis.get(spun).cloned() {
            for generator in &self.generators {
                let image = conjugate(&Word::from(&vector), generator);
                if span.holds[image.image(0) as usize] {
                    continue;
                }
                let image = image.evaluate(degree, control)?;
                if !span.grow(&image, self.space.prime) {
                    return Ok(None);
                }
                basis.push(image);
            }
            spun += 1;
        }
        // A transitive abelian group is its own centraliser, so this shows it normal too.
        for (a, b) in basis.iter().flat_map(|a| basis.iter().map(move |b| (a, b))) {
            control.check()?;
            let (a, b) = (Word::from(a), Word::from(b));
            if !commute(&a, &b)
                || !self
                    .generators
                    .iter()
                    .all(|g| commute(&conjugate(&a, g), &b))
            {
                return Ok(None);
            }
        }
        Ok((span.points.len() == degree).then_some(basis))
    }
}

/// The points that the translations so far take the origin to.
struct Span {
    points: Vec<u32>,
    holds: Vec<bool>,
}

impl Span {
    fn new(degree: usize) -> Self {
        let mut holds = vec![false; degree];
        holds[0] = true;
        let points = vec![0];
        Self { points, holds }
    }

    /// Adds the images under the first powers of `translation`, and says whether all were new.
    fn grow(&mut self, translation: &Element, prime: u32) -> bool {
        let table = translation.table();
        (0..self.points.len() * (prime as usize - 1)).all(|place| {
            let image = table[self.points[place] as usize];
            self.points.push(image);
            !std::mem::replace(&mut self.holds[image as usize], true)
        })
    }
}
