//! Guesses coordinates on a projective line, from a translation and a multiplication.

use super::coordinates::{Coordinates, Frame};
use super::field::{Scalar, digits};
use super::space::{Space, Vector};
use crate::chain::{Level, random_word};
use crate::perm::{Element, NONE, Rng, Word};
use crate::{Control, Result};

/// A guess fails if a commutator is trivial, or a multiplier is twisted or lies in a subfield.
const GUESSES: usize = 24;
/// The first guesses take single labels, which are cheap to multiply.
const SHORT_GUESSES: usize = 6;

/// `levels` should be those of a group between PSL(2,q) and PΓL(2,q), with q at least 5.
pub(super) fn coordinates(
    levels: &[Level],
    space: &Space,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Coordinates>> {
    let [top, borel, _, ..] = levels else {
        return Ok(None);
    };
    let mut tries = (0..GUESSES).map(|guess| translation(&levels[1..], guess, space, rng, control));
    let Some(translation) = tries.find_map(Result::transpose).transpose()? else {
        return Ok(None);
    };
    for guess in 0..if space.field.degree > 1 { GUESSES } else { 1 } {
        let mut multiplier = translation.clone();
        if space.field.degree > 1 {
            // A commutator has no twist, but without twists in the group it is trivial.
            let mut word = random_word(&levels[2..], rng);
            if guess % 2 == 1 {
                word = word.commutator(&random_word(&levels[2..], rng));
            }
            multiplier = word.evaluate(translation.degree(), control)?;
        }
        let ends = [top.point(), borel.point()];
        let Some(chart) = Chart::new(space, ends, &translation, &multiplier, control)? else {
            continue;
        };
        let fit = |g: &Element| chart.frame.fit(space, |p| chart.vector(g.image(p)));
        let Some(maps) = top.generators().iter().map(fit).collect() else {
            continue;
        };
        drop(chart);
        let start = (top.point(), &space.unit(1)[..]);
        if let Some(found) = Coordinates::checked(top, space, maps, start, control)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// An element of the first level's group without fixed points in its orbit. The translations are the
/// derived subgroup, or with twists the second one.
fn translation(
    levels: &[Level],
    guess: usize,
    space: &Space,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Element>> {
    let borel = &levels[0];
    let mut random = || match guess {
        ..SHORT_GUESSES => Word::random_walk(borel.tree().labels(), 1, rng),
        _ => random_word(levels, rng),
    };
    let first = random().commutator(&random());
    let second = (space.field.degree > 1).then(|| random().commutator(&random()));
    let second = second.map(|other| first.commutator(&other));
    for word in [first].into_iter().chain(second) {
        if word.image(borel.point()) != borel.point() {
            let element = word.evaluate(borel.generators()[0].degree(), control)?;
            let mut pairs = (0..).zip(element.table());
            if !pairs.any(|(point, &image)| point == image && borel.tree().contains(point)) {
                return Ok(Some(element));
            }
        }
    }
    Ok(None)
}

/// Takes the translation for adding 1, and the multiplier for multiplying by `root`.
struct Chart<'a> {
    space: &'a Space,
    /// For each finite point, the number whose digits are its coefficients as a polynomial in `root`.
    numbers: Vec<u32>,
    root: Scalar,
    frame: Frame,
}

impl<'a> Chart<'a> {
    fn new(
        space: &'a Space,
        [infinity, zero]: [u32; 2],
        translation: &Element,
        multiplier: &Element,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (field, prime) = (&space.field, space.field.characteristic as usize);
        control.reserve(Element::bytes(translation.degree()))?;
        let (size, adding) = (field.size as usize, translation.table());
        let mut points = Vec::with_capacity(size);
        for higher in 0..size / prime {
            let mut point = points.get(higher).map_or(zero, |&p| multiplier.image(p));
            for _ in 0..prime {
                points.push(point);
                point = adding[point as usize];
            }
        }
        control.check()?;
        let mut numbers = vec![NONE; translation.degree()];
        for (number, &point) in (0..).zip(&points) {
            if std::mem::replace(&mut numbers[point as usize], number) != NONE {
                return Ok(None);
            }
        }
        let mut chart = Self {
            space,
            numbers,
            root: 1,
            frame: Frame {
                units: vec![zero, infinity],
                sums: vec![points[1]],
                tilted: (points[1], 1),
            },
        };
        if field.degree > 1 {
            let Some(mut polynomial) = chart.polynomial(multiplier.image(points[size / prime]))
            else {
                return Ok(None);
            };
            polynomial.push(field.neg(1));
            let Some(root) = (1..field.size).find(|&x| field.evaluate(&polynomial, x) == 0) else {
                return Ok(None);
            };
            (chart.root, chart.frame.tilted) = (root, (points[prime], root));
        }
        Ok(Some(chart))
    }

    fn polynomial(&self, point: u32) -> Option<Vec<Scalar>> {
        let (field, number) = (&self.space.field, self.numbers[point as usize]);
        let digits = digits(number, field.characteristic, field.degree as usize);
        (number != NONE).then(|| digits.map(|digit| field.integer(digit)).collect())
    }

    fn vector(&self, point: u32) -> Option<Vector> {
        if point == self.frame.units[1] {
            return Some(self.space.unit(1));
        }
        let value = (self.space.field).evaluate(&self.polynomial(point)?, self.root);
        Some(vec![1, value])
    }
}
