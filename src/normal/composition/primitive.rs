//! The O'Nan-Scott type of a primitive group.

use num_bigint::BigUint;
use num_traits::One;

use super::coordinates::{Coordinates, Shape};
use super::numbers::{log2, solvable_by_order};
use super::reduction::order_of;
use super::simple::Simple;
use super::socle::{Socle, Space, possible_socles, possible_space};
use super::translations::TranslationSearch;
use super::twins;
use crate::normal::Job;
use crate::number::factorial;
use crate::perm::Element;
use crate::{Control, Error, Group, Result};

/// A transitive group on fewer points than this is solvable.
const LEAST_INSOLVABLE: u32 = 5;
/// Attempts at translations that cost about as much as one at coordinates.
const TRANSLATIONS_PER_ROUND: usize = 8;

/// What is certain about a primitive group, and leads to smaller ones.
pub(super) enum Type {
    Simple(Simple),
    /// Of degree at least 5.
    Symmetric,
    /// With a basis of the translations, if it took one to see that.
    Affine(Space, Option<Vec<Element>>),
    /// T x T, acting on the elements of the simple group T.
    Diagonal,
    /// With the faithful action on the letters of all places.
    Product(Coordinates, Box<Group>),
    /// With the derived subgroup, which is smaller.
    Imperfect(Box<Group>),
}

/// A primitive group without fixed points, and the socles that its order and degree allow.
pub(super) struct Primitive<'a> {
    group: &'a Group,
    order: BigUint,
    space: Option<Space>,
    socles: Vec<Socle>,
}

impl<'a> Primitive<'a> {
    pub(super) fn new(group: &'a Group, order: &BigUint, control: &Control) -> Result<Self> {
        let degree = group.degree();
        let (space, socles) = match giant(order, degree, control)? {
            Some(socle) => (None, vec![socle]),
            None => (
                possible_space(order, degree, control)?,
                possible_socles(order, degree, control)?,
            ),
        };
        let order = order.clone();
        Ok(Self {
            group,
            order,
            space,
            socles,
        })
    }

    /// The socle, if the order leaves only one and shows that the group is solvable above it.
    pub(super) fn socle_by_order(&self, control: &Control) -> Result<Option<&Socle>> {
        let (None, [socle]) = (self.space, &self.socles[..]) else {
            return Ok(None);
        };
        let solvable =
            socle.copies < LEAST_INSOLVABLE || solvable_by_order(&socle.index, control)?.is_some();
        Ok(solvable.then_some(socle))
    }

    pub(super) fn decide(self, job: &mut Job) -> Result<Type> {
        let group = self.group;
        match (self.space, &self.socles[..]) {
            (Some(space), []) => return Ok(Type::Affine(space, None)),
            (None, [only])
                if only.factor == Simple::Alternating(group.degree()) && !is_whole(only) =>
            {
                return Ok(Type::Symmetric);
            }
            (None, all) if all.iter().all(is_whole) => return self.simple(job),
            _ => {}
        }
        if let Some(product) = self.product(0, job)? {
            return Ok(product);
        }
        let derived = group.derived_subgroup(&job.proven(), job.control)?.value;
        if order_of(&derived, job)? != self.order {
            return Ok(Type::Imperfect(Box::new(derived)));
        }
        drop(derived);
        self.perfect(job)
    }

    fn simple(&self, job: &mut Job) -> Result<Type> {
        let same_order: Vec<Simple> = self.socles.iter().map(|socle| socle.factor).collect();
        twins::name(self.group, &same_order, job).map(Type::Simple)
    }

    fn product(&self, attempt: usize, job: &mut Job) -> Result<Option<Type>> {
        let mut shapes: Vec<Shape> = self.socles.iter().filter_map(shape).collect();
        shapes.dedup();
        for shape in shapes {
            let Some(coordinates) = Coordinates::propose(self.group, shape, attempt, job)? else {
                continue;
            };
            if let Some(images) = coordinates.action(self.group, job.control)? {
                let (degree, order) = (shape.letters * shape.places, self.order.clone());
                let action = Group::with_proven_order(images, degree, order, Vec::new())?;
                return Ok(Some(Type::Product(coordinates, Box::new(action))));
            }
        }
        Ok(None)
    }

    fn perfect(mut self, job: &mut Job) -> Result<Type> {
        match self.narrow_to_perfect() {
            Perfect::Simple => self.simple(job),
            Perfect::Diagonal => Ok(Type::Diagonal),
            Perfect::Affine(space) => Ok(Type::Affine(space, None)),
            Perfect::AffineOrProduct => self.search(job),
            Perfect::Unknown => Err(Error::Limit(format!(
                "the composition factors cannot be proven: a section of the group is perfect and \
                 primitive on {} points, and may be of a diagonal or twisted wreath type, which are \
                 covered only below 60^4 = 12960000 points",
                self.group.degree()
            ))),
        }
    }

    /// Keeps the socles that a perfect group can have.
    fn narrow_to_perfect(&mut self) -> Perfect {
        let stabiliser = &self.order / self.group.degree();
        // The stabiliser of an affine group is a quotient, so it is perfect too.
        self.space = self
            .space
            .filter(|_| stabiliser.trailing_zeros() >= Some(2));
        self.socles.retain(may_be_perfect);
        perfect_type(self.space, &self.socles)
    }

    /// What it finds is checked, so only the time depends on its being there.
    fn search(&self, job: &mut Job) -> Result<Type> {
        let search = |space| Ok((space, TranslationSearch::new(self.group, space, job)?));
        let mut affine = self.space.map(search).transpose()?;
        for attempt in 1.. {
            if let Some((space, search)) = &mut affine {
                for _ in 0..TRANSLATIONS_PER_ROUND {
                    if let Some(basis) = search.attempt(job)? {
                        return Ok(Type::Affine(*space, Some(basis)));
                    }
                }
            }
            if let Some(product) = self.product(attempt, job)? {
                return Ok(product);
            }
        }
        unreachable!("the attempts do not run out")
    }
}

/// What a perfect primitive group is, going by its order.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Perfect {
    Simple,
    Diagonal,
    Affine(Space),
    AffineOrProduct,
    Unknown,
}

/// A perfect group induces no outer automorphism on a simple group that it normalises, and
/// permutes at most four simple groups trivially.
pub(super) fn may_be_perfect(socle: &Socle) -> bool {
    match socle.copies {
        1 => socle.index.is_one(),
        2 => socle.index.is_one() && socle.diagonal_exponent == Some(1),
        3 | 4 => false,
        _ => socle.letters.is_some() || may_be_large_diagonal(socle),
    }
}

fn may_be_large_diagonal(socle: &Socle) -> bool {
    socle.diagonal_exponent >= Some(LEAST_INSOLVABLE - 1)
}

pub(super) fn perfect_type(space: Option<Space>, socles: &[Socle]) -> Perfect {
    let all_have = |copies: fn(u32) -> bool| socles.iter().all(|socle| copies(socle.copies));
    match space {
        _ if socles.iter().any(may_be_large_diagonal) => Perfect::Unknown,
        Some(space) if socles.is_empty() => Perfect::Affine(space),
        // By Guralnick's list, no simple group of prime power degree gets here.
        Some(_) => Perfect::AffineOrProduct,
        None if socles.is_empty() => unreachable!("a primitive group has a socle"),
        None if all_have(|copies| copies == 1) => Perfect::Simple,
        None if all_have(|copies| copies == 2) => Perfect::Diagonal,
        None if all_have(|copies| copies > 2) => Perfect::AffineOrProduct,
        None => Perfect::Unknown,
    }
}

fn is_whole(socle: &Socle) -> bool {
    socle.copies == 1 && socle.index.is_one()
}

fn shape(socle: &Socle) -> Option<Shape> {
    let (letters, places) = (socle.letters?, socle.copies as usize);
    (places > 1).then_some(Shape { letters, places })
}

/// The socle of a group that has at least half of all permutations of five points or more.
fn giant(order: &BigUint, degree: usize, control: &Control) -> Result<Option<Socle>> {
    // n! is more than (n/3)^n, so this spares all but giants the factorial.
    let points = degree as f64;
    if degree < LEAST_INSOLVABLE as usize || log2(order) + 2.0 < points * (points / 3.0).log2() {
        return Ok(None);
    }
    let all = factorial(degree, control)?;
    let index = [2u32, 1]
        .into_iter()
        .find(|index| order * (2 / index) == all);
    Ok(index.map(|index| Socle {
        factor: Simple::Alternating(degree),
        copies: 1,
        index: index.into(),
        letters: Some(degree),
        diagonal_exponent: None,
    }))
}
