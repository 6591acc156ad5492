//! A method's result. Permutations and points stay in their compact form until there is room to
//! send them, and their size is known before they are written.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io;
use std::marker::PhantomData;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use schreier::Perm;
use serde::{Serialize, Serializer};

use super::kinds::{Permutation, Permutations, PointLists, Points};
use super::permutation::{Format, write_list, write_points};

/// The most that a point and its comma take.
const POINT_BYTES: usize = 11;

/// A value that can be long. Its points are still 0-based.
pub enum Bulk {
    Points(Vec<u32>),
    PointLists(Vec<Vec<u32>>),
    Permutation(Perm),
    Permutations(Vec<Perm>),
}

/// What `Call::write` takes, and the kind that it has on the wire.
pub trait Writable {
    type Kind;

    fn into_bulk(self) -> Bulk;
}

macro_rules! writable {
    ($($kind:ident: $type:ty),*) => {$(
        impl Writable for $type {
            type Kind = $kind;

            fn into_bulk(self) -> Bulk {
                Bulk::$kind(self)
            }
        }
    )*};
}

writable!(Points: Vec<u32>, PointLists: Vec<Vec<u32>>, Permutation: Perm, Permutations: Vec<Perm>);

/// Stands in a result for a value that a [`Writer`] holds.
pub struct Written<Kind>(usize, PhantomData<Kind>);

impl<Kind> Serialize for Written<Kind> {
    /// As bytes, which JSON has no other use for, and which [`Gaps`] takes for a gap.
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_bytes(&self.0.to_le_bytes())
    }
}

impl<Kind: JsonSchema> JsonSchema for Written<Kind> {
    fn schema_name() -> Cow<'static, str> {
        Kind::schema_name()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        Kind::json_schema(generator)
    }
}

/// Holds a result's long values, each with the least number of points that an array must cover.
pub struct Writer {
    format: Format,
    values: RefCell<Vec<(Bulk, usize)>>,
}

pub struct Reply {
    /// The JSON without the long values.
    frame: Vec<u8>,
    /// Where in the frame each value goes, ascending.
    gaps: Vec<(usize, usize)>,
    values: Vec<(Bulk, usize)>,
    format: Format,
}

impl Writer {
    pub fn new(format: Format) -> Self {
        let values = RefCell::default();
        Self { format, values }
    }

    pub fn hold<T: Writable>(&self, value: T, degree: usize) -> Written<T::Kind> {
        let mut values = self.values.borrow_mut();
        values.push((value.into_bulk(), degree));
        Written(values.len() - 1, PhantomData)
    }

    pub fn reply(&self, result: &impl Serialize) -> Reply {
        let (frame, mut gaps) = (RefCell::default(), Vec::new());
        let formatter = Gaps(&frame, &mut gaps);
        let mut json = serde_json::Serializer::with_formatter(Frame(&frame), formatter);
        result.serialize(&mut json).expect("plain data is JSON");
        Reply {
            frame: frame.into_inner(),
            gaps,
            values: self.values.take(),
            format: self.format,
        }
    }
}

struct Frame<'f>(&'f RefCell<Vec<u8>>);

impl io::Write for Frame<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Notes where in a frame each [`Written`] comes, and writes nothing for it.
struct Gaps<'f>(&'f RefCell<Vec<u8>>, &'f mut Vec<(usize, usize)>);

impl serde_json::ser::Formatter for Gaps<'_> {
    fn write_byte_array<W: ?Sized>(&mut self, _: &mut W, value: &[u8]) -> io::Result<()> {
        let value = usize::from_le_bytes(value.try_into().map_err(io::Error::other)?);
        self.1.push((self.0.borrow().len(), value));
        Ok(())
    }
}

impl Reply {
    /// Adds the field `warning` to the result, which is an object with some field.
    pub fn warn(&mut self, warning: &str) {
        self.frame.pop();
        self.frame.extend_from_slice(br#","warning":"#);
        serde_json::to_writer(&mut self.frame, warning).expect("a vector takes any text");
        self.frame.push(b'}');
    }

    /// No less than what `write` writes.
    pub fn estimated_bytes(&self) -> usize {
        let of_points = |points: &Vec<u32>| 3 + POINT_BYTES * points.len();
        let sizes = self.values.iter().map(|(value, degree)| {
            let of_perm = |perm| self.format.bytes(perm, *degree);
            2 + match value {
                Bulk::Points(points) => of_points(points),
                Bulk::PointLists(lists) => lists.iter().map(of_points).sum(),
                Bulk::Permutation(perm) => of_perm(perm),
                Bulk::Permutations(perms) => perms.iter().map(of_perm).sum::<usize>(),
            }
        });
        64 + self.frame.len() + sizes.sum::<usize>()
    }

    pub fn write(&self, text: &mut Vec<u8>) {
        let mut written = 0;
        for &(gap, value) in &self.gaps {
            text.extend_from_slice(&self.frame[written..gap]);
            written = gap;
            let (value, degree) = &self.values[value];
            let write_perm = |text: &mut Vec<u8>, perm| self.format.write(text, perm, *degree);
            match value {
                Bulk::Points(points) => write_points(text, points),
                Bulk::PointLists(lists) => {
                    write_list(text, lists, |text, list| write_points(text, list))
                }
                Bulk::Permutation(perm) => write_perm(text, perm),
                Bulk::Permutations(perms) => write_list(text, perms, write_perm),
            }
        }
        text.extend_from_slice(&self.frame[written..]);
    }
}
