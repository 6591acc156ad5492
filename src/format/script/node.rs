//! A literal as it was parsed, and what it means where no constructor says otherwise.

use std::ops::Range;
use std::rc::Rc;

use crate::format::order::Claim;
use crate::format::reading::{Found, MATRIX, Reading, Style};
use crate::format::text::{Fault, fault};
use crate::format::written::Written;

pub const SECOND_GROUP: &str = "here starts a second group, and it is unclear which is meant: \
    keep one a file";

pub struct Node<'a> {
    pub kind: Kind<'a>,
    pub span: Range<usize>,
    /// How many lists deep it is, with those that it names.
    pub(super) depth: usize,
    /// Whether it holds cycles, or something that a constructor made.
    pub(super) has_permutation: bool,
}

pub enum Kind<'a> {
    /// Cycles, a list of numbers, or what a constructor made of them.
    Points(Found),
    List(Vec<Rc<Node<'a>>>),
    Record(Vec<(&'a [u8], Rc<Node<'a>>)>),
    Group(Reading),
    /// The symmetric group of this degree, which only serves as a parent.
    Symmetric(usize),
    /// Python's `(1,)`. Anywhere but among the cycles of one permutation, it has lost a point.
    Singleton(u32),
    /// From one point to another, both included.
    Range(u32, u32),
    /// `None` if it is too large for a point.
    Number(Option<u32>),
    /// `null` or `None`.
    Nothing,
    /// A string or a truth value.
    Other,
    /// Text that was stepped over, why, and whether it might stand for permutations.
    Unread(Fault, bool),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Permutation,
    List,
    Group,
}

/// The permutations that an expression stands for.
pub(super) struct Value {
    pub shape: Shape,
    pub reading: Reading,
    pub offset: usize,
}

impl Value {
    pub fn single(found: Found) -> Self {
        Self {
            shape: Shape::Permutation,
            offset: found.span.start,
            reading: Reading::of(vec![found]),
        }
    }
}

impl<'a> Node<'a> {
    pub fn new(kind: Kind<'a>, span: Range<usize>) -> Rc<Self> {
        let inner: Vec<&Rc<Self>> = match &kind {
            Kind::List(items) => items.iter().collect(),
            Kind::Record(fields) => fields.iter().map(|field| &field.1).collect(),
            _ => Vec::new(),
        };
        let has_permutation = match &kind {
            Kind::Points(found) => !found.is_plain_numbers(),
            Kind::Group(_) | Kind::Symmetric(_) | Kind::Singleton(_) | Kind::Unread(_, true) => {
                true
            }
            _ => inner.iter().any(|node| node.has_permutation),
        };
        let depth = inner.iter().map(|node| node.depth + 1).max().unwrap_or(0);
        Rc::new(Self {
            kind,
            span,
            depth,
            has_permutation,
        })
    }

    pub fn unexpected<T>(&self, wanted: &str) -> Result<T, Fault> {
        let found = match &self.kind {
            Kind::Unread(fault, _) => return Err(fault.clone()),
            Kind::Symmetric(_) => {
                let cause = "the symmetric group is not evaluated: write out the generators";
                return fault(self.span.start, cause);
            }
            Kind::Points(found) if !found.written.is_images() => "cycles",
            Kind::Points(_) | Kind::List(_) => "a list",
            Kind::Record(_) => "a record",
            Kind::Group(_) => "a group",
            Kind::Singleton(_) => "a cycle that ends in a comma",
            Kind::Range(..) => "a range",
            Kind::Number(_) => "a number",
            Kind::Nothing => "nothing",
            Kind::Other => "a string or a truth value",
        };
        fault(self.span.start, format!("expected {wanted}, found {found}"))
    }

    /// A number of points, or the degree of a symmetric group.
    pub fn degree(&self) -> Result<usize, Fault> {
        match self.kind {
            Kind::Number(Some(degree)) => Ok(degree as usize),
            Kind::Number(None) => fault(self.span.start, "this degree is too large"),
            Kind::Symmetric(degree) => Ok(degree),
            _ => self.unexpected("a degree"),
        }
    }

    /// The order that this spells, if any.
    pub fn order(&self, text: &[u8]) -> Option<Claim> {
        Claim::new(&text[self.span.clone()], self.span.start)
    }

    /// Cycles, images, or a list of cycles.
    pub fn permutation(&self) -> Result<Found, Fault> {
        match &self.kind {
            Kind::Points(found) => Ok(found.clone()),
            Kind::Range(1, _) => Ok(Found::new(Written::default(), self.span.clone())),
            Kind::List(items) if items.is_empty() => {
                Ok(Found::new(Written::default(), self.span.clone()))
            }
            Kind::List(items) => cycles_of(items, self.span.clone()),
            _ => self.unexpected("a permutation"),
        }
    }

    /// The items of a list, or else the one permutation.
    pub fn permutations(&self) -> Result<Vec<Found>, Fault> {
        match &self.kind {
            Kind::List(items) => items.iter().map(|item| item.permutation()).collect(),
            _ => Ok(vec![self.permutation()?]),
        }
    }

    pub(super) fn value(&self, text: &[u8]) -> Result<Value, Fault> {
        let (shape, reading) = match &self.kind {
            Kind::Group(reading) => (Shape::Group, reading.clone()),
            Kind::Record(fields) => self.record(fields, text)?,
            Kind::List(_) => (Shape::List, Reading::of(self.permutations()?)),
            _ => (Shape::Permutation, Reading::of(self.permutations()?)),
        };
        let offset = self.span.start;
        Ok(Value {
            shape,
            reading,
            offset,
        })
    }

    /// A record with the field `generators`, or one of named permutations alone.
    fn record(&self, fields: &[(&[u8], Rc<Self>)], text: &[u8]) -> Result<(Shape, Reading), Fault> {
        let named = |names: &'static [&str]| {
            let is_named =
                |key: &[u8]| names.iter().any(|n| key.eq_ignore_ascii_case(n.as_bytes()));
            fields
                .iter()
                .filter(move |field| is_named(field.0))
                .map(|field| &field.1)
        };
        let all = |fields: &[(&[u8], Rc<Self>)]| -> Result<Vec<Found>, Fault> {
            fields.iter().map(|field| field.1.permutation()).collect()
        };
        let mut lists = named(&["generators", "gens"]);
        let Some(list) = lists.next() else {
            return match all(fields) {
                Ok(found) if !found.is_empty() => Ok((Shape::List, Reading::of(found))),
                _ => fault(
                    self.span.start,
                    "this has no field \"generators\", and not all its fields are permutations",
                ),
            };
        };
        if let Some(second) = lists.next() {
            return fault(second.span.start, SECOND_GROUP);
        }
        let mut reading = Reading::of(match &list.kind {
            Kind::Record(fields) => all(fields)?,
            _ => list.permutations()?,
        });
        for degree in named(&["degree"]).filter(|node| !matches!(node.kind, Kind::Nothing)) {
            reading = reading.on_points(Some(degree.degree()?));
        }
        reading
            .orders
            .extend(named(&["order"]).filter_map(|order| order.order(text)));
        Ok((Shape::Group, reading))
    }
}

/// The generators that the arguments of a constructor give, one by one or in lists.
pub fn group_of(arguments: &[Rc<Node>]) -> Result<Reading, Fault> {
    let mut found = Vec::new();
    for argument in arguments {
        found.extend(argument.permutations()?);
    }
    Ok(Reading::of(found))
}

/// The permutation that has `cycles`, each a list of points, a range or a round bracket.
pub fn cycles_of(cycles: &[Rc<Node>], span: Range<usize>) -> Result<Found, Fault> {
    /// A range is short to write, and its points have to be stored.
    const MOST_POINTS: usize = 1 << 26;
    let mut found = Found::new(Written::identity(), span);
    found.nested = true;
    for cycle in cycles {
        let style = match &cycle.kind {
            Kind::Points(own) if own.open && own.written.cycles().nth(1).is_none() => {
                found.written.push_cycle(&own.written.points);
                if own.written.is_images() {
                    Style::Listed
                } else {
                    own.style
                }
            }
            Kind::Points(_) => {
                return fault(
                    found.span.start,
                    "expected a permutation, found a list of them",
                );
            }
            Kind::List(items) if items.is_empty() => Style::Listed,
            &Kind::Singleton(point) => {
                found.written.push_cycle(&[point]);
                Style::Commas
            }
            &Kind::Range(from, to) => {
                if found.written.points.len() + (from..=to).size_hint().0 > MOST_POINTS {
                    return fault(cycle.span.start, "this range is too long");
                }
                found.written.points.extend(from..=to);
                found.written.end_cycle();
                Style::Listed
            }
            Kind::List(items) if matches!(items[0].kind, Kind::Nothing | Kind::Other) => {
                return items[0].unexpected("a point");
            }
            _ => return cycle.unexpected("a cycle"),
        };
        found.style = found.style.max(style);
    }
    let is_square = cycles.len() > 1 && found.written.cycles().all(|c| c.len() == cycles.len());
    if found.style == Style::Listed && is_square && found.written.by_itself().is_none() {
        return fault(
            found.span.start,
            format!("{MATRIX}: as cycles, its rows share a point"),
        );
    }
    Ok(found)
}
