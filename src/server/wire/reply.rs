//! A method's result. Permutations and points stay in their compact form until there is room to
//! send them, and their size is known before they are written.

use schreier::{Evidence, Perm};
use serde::Serialize;

use super::permutation::{Format, write_list, write_points};

/// The most that a point and its comma take.
const POINT_BYTES: usize = 11;

#[derive(Default)]
pub(in crate::server) struct Reply {
    format: Format,
    degree: usize,
    fields: Vec<(&'static str, Value)>,
}

enum Value {
    Json(Vec<u8>),
    Points(Vec<u32>),
    PointLists(Vec<Vec<u32>>),
    Permutation(Perm),
    Permutations(Vec<Perm>),
    Object(Reply),
}

impl Reply {
    /// Arrays of images will cover at least `degree` points.
    pub fn new(format: Format, degree: usize) -> Self {
        Self {
            format,
            degree,
            fields: Vec::new(),
        }
    }

    pub fn on_degree(self, degree: usize) -> Self {
        Self { degree, ..self }
    }

    fn and(mut self, name: &'static str, value: Value) -> Self {
        self.fields.push((name, value));
        self
    }

    /// A field that holds no points.
    pub fn with(self, name: &'static str, value: impl Serialize) -> Self {
        self.and(
            name,
            Value::Json(serde_json::to_vec(&value).expect("plain data is JSON")),
        )
    }

    pub fn points(self, name: &'static str, points: Vec<u32>) -> Self {
        self.and(name, Value::Points(points))
    }

    pub fn point_lists(self, name: &'static str, lists: Vec<Vec<u32>>) -> Self {
        self.and(name, Value::PointLists(lists))
    }

    pub fn permutation(self, name: &'static str, perm: Perm) -> Self {
        self.and(name, Value::Permutation(perm))
    }

    pub fn permutations(self, name: &'static str, perms: Vec<Perm>) -> Self {
        self.and(name, Value::Permutations(perms))
    }

    pub fn object(self, name: &'static str, fields: Self) -> Self {
        self.and(name, Value::Object(fields))
    }

    pub fn evidence(self, evidence: &Evidence) -> Self {
        let reply = self
            .with("proven", evidence.proven)
            .with("methods", &evidence.methods);
        match evidence.rests_on.is_empty() {
            true => reply,
            false => reply.with("rests_on", &evidence.rests_on),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.fields.iter().map(|(name, _)| *name)
    }

    /// No less than what `write` writes.
    pub fn estimated_bytes(&self) -> usize {
        let of_perm = |perm| self.format.bytes(perm, self.degree);
        let of_points = |points: &Vec<u32>| 3 + POINT_BYTES * points.len();
        let sizes = self.fields.iter().map(|(name, value)| {
            name.len()
                + 8
                + match value {
                    Value::Json(json) => json.len(),
                    Value::Points(points) => of_points(points),
                    Value::PointLists(lists) => lists.iter().map(of_points).sum(),
                    Value::Permutation(perm) => of_perm(perm),
                    Value::Permutations(perms) => perms.iter().map(of_perm).sum(),
                    Value::Object(fields) => fields.estimated_bytes(),
                }
        });
        64 + sizes.sum::<usize>()
    }

    pub(super) fn write(&self, text: &mut Vec<u8>) {
        let write_perm = |text: &mut Vec<u8>, perm| self.format.write(text, perm, self.degree);
        text.push(b'{');
        for (place, (name, value)) in self.fields.iter().enumerate() {
            text.extend_from_slice(if place == 0 { b"\"" } else { b",\"" });
            text.extend_from_slice(name.as_bytes());
            text.extend_from_slice(b"\":");
            match value {
                Value::Json(json) => text.extend_from_slice(json),
                Value::Points(points) => write_points(text, points),
                Value::PointLists(lists) => {
                    write_list(text, lists, |text, list| write_points(text, list))
                }
                Value::Permutation(perm) => write_perm(text, perm),
                Value::Permutations(perms) => write_list(text, perms, write_perm),
                Value::Object(fields) => fields.write(text),
            }
        }
        text.push(b'}');
    }
}
