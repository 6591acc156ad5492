//! What the reader of a dialect hands back: permutations as written, and what is said of them.

use std::ops::Range;

use super::options::Origin;
use super::order::Claim;
use super::text::{Fault, fault};
use super::written::Written;

pub(super) const MATRIX: &str = "this is a matrix, not a permutation";

/// What parts the points of a permutation. Of several, the last in this list counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Style {
    /// Nothing does, as each bracket holds one number at most.
    Unparted,
    Blanks,
    Commas,
    /// A comma and a blank, as Python prints.
    Spaced,
    /// Some blanks and some commas, in a row with no brackets.
    Mixed,
    /// Cycles that are lists of numbers, not round brackets.
    Listed,
}

/// A permutation and its place in the text.
#[derive(Clone)]
pub(super) struct Found {
    pub written: Written,
    pub span: Range<usize>,
    pub style: Style,
    /// Whether its cycles are the items of a list.
    pub nested: bool,
    /// Whether only its brackets say that it is cycles or images, and no syntax around it.
    pub open: bool,
    /// The numbering that the syntax around it dictates.
    pub origin: Option<Origin>,
    /// The number of points that the text confines it to.
    pub degree: Option<usize>,
}

impl Found {
    pub fn new(written: Written, span: Range<usize>) -> Self {
        Self {
            written,
            span,
            style: Style::Unparted,
            nested: false,
            open: true,
            origin: None,
            degree: None,
        }
    }

    /// Marks it as a permutation for certain, with the numbering `origin` if that is known.
    pub fn settled(mut self, origin: Option<Origin>) -> Self {
        (self.open, self.origin) = (false, self.origin.or(origin));
        self
    }

    /// Whether this is lists of numbers that no syntax marks as a permutation.
    pub fn is_plain_numbers(&self) -> bool {
        self.open && (self.written.is_images() || self.style == Style::Listed)
    }
}

/// What one text holds.
#[derive(Clone, Default)]
pub(super) struct Reading {
    pub found: Vec<Found>,
    /// The number of points that it states, or 0.
    pub degree: usize,
    pub orders: Vec<Claim>,
    /// The places that have a second reading.
    pub notes: Vec<Fault>,
}

impl Reading {
    pub fn of(found: Vec<Found>) -> Self {
        Self {
            found,
            ..Self::default()
        }
    }

    pub fn settled(mut self, origin: Option<Origin>) -> Self {
        self.found = self
            .found
            .into_iter()
            .map(|found| found.settled(origin))
            .collect();
        self
    }

    /// Confines every permutation to `degree` points.
    pub fn on_points(mut self, degree: Option<usize>) -> Self {
        for found in &mut self.found {
            found.degree = found.degree.into_iter().chain(degree).min();
        }
        self.degree = self.degree.max(degree.unwrap_or(0));
        self
    }

    /// Holds the generators to the count that `who` states at `offset`.
    pub fn counted(self, count: usize, who: &str, offset: usize) -> Result<Self, Fault> {
        let read = self.found.len();
        if read == count {
            return Ok(self);
        }
        let hint = if read < count { ": is it cut off?" } else { "" };
        fault(
            offset,
            format!("{who} counted {count} generators, but the text holds {read}{hint}"),
        )
    }
}
