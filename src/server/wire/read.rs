//! Reads points and permutations from JSON that is known to be well formed. Every limit is checked
//! before the allocation that it guards.

use std::borrow::Cow;

use schreier::format::{CyclesError, parse_cycles};
use schreier::{BigUint, Control, Error, Perm};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::permutation::{MAX_PLANES, images_from_planes};
use crate::server::args::Limits;
use crate::server::fault::{Fault, Result, excerpt};
use crate::server::memory::Turn;

/// Smaller allocations are not worth asking for.
const WORTH_RESERVING: usize = 4096;

pub(in crate::server) struct Reader<'a> {
    pub limits: &'a Limits,
    pub turn: &'a Turn,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Packed<'a> {
    #[serde(borrow)]
    planes: &'a RawValue,
}

#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

fn expected(wanted: &str, json: &str) -> Fault {
    Fault::Invalid(format!("expected {wanted}, found {}", excerpt(json)))
}

fn string(json: &str) -> Result<Cow<'_, str>> {
    serde_json::from_str(json)
        .map(|Text(text)| text)
        .map_err(|_| expected("a string", json))
}

/// Reads a positive whole number, written as a JSON string or number. Only memory and time limit its
/// length, so every order that the daemon gives can be stated back to it.
pub(in crate::server) fn read_order(json: &str, control: &Control) -> Result<BigUint> {
    let digits = json.trim_matches('"').trim_start_matches('0');
    schreier::from_decimal(digits, control).map_err(|error| match error {
        Error::Invalid(_) => expected("a positive decimal number", json),
        other => other.into(),
    })
}

impl Reader<'_> {
    fn reserve(&self, bytes: usize) -> Result<()> {
        match bytes < WORTH_RESERVING {
            true => Ok(()),
            false => self.turn.reserve(bytes, "reading it"),
        }
    }

    fn check_length(&self, length: usize) -> Result<()> {
        let limit = self.limits.max_degree;
        if length > limit {
            return Err(Fault::Limit(format!(
                "{length} points are past the degree limit of {limit}"
            )));
        }
        self.reserve(5 * length)
    }

    pub fn point(&self, json: &str) -> Result<u32> {
        let limit = self.limits.max_degree;
        match json.parse::<usize>() {
            Ok(0) => Err(Fault::Invalid(
                "there is no point 0: points are numbered from 1".into(),
            )),
            Ok(point) if point <= limit => Ok(point as u32 - 1),
            _ if !json.is_empty() && json.bytes().all(|byte| byte.is_ascii_digit()) => {
                Err(Fault::Limit(format!(
                    "point {} is past the degree limit of {limit}",
                    excerpt(json)
                )))
            }
            _ => Err(expected("a point (a positive whole number)", json)),
        }
    }

    pub fn points(&self, json: &str) -> Result<Vec<u32>> {
        if !json.starts_with('[') {
            return Err(expected("an array of points", json));
        }
        let length = memchr::memchr_iter(b',', json.as_bytes()).count() + 1;
        self.check_length(length)?;
        if let Some(points) = plain_points(json.as_bytes(), length, self.limits.max_degree) {
            return Ok(points);
        }
        self.list(json, "entry", length, |item| self.point(item))
    }

    pub fn point_lists(&self, json: &str) -> Result<Vec<Vec<u32>>> {
        let lists = memchr::memchr_iter(b'[', json.as_bytes()).count();
        self.reserve(64 * lists + 2 * json.len())?;
        self.list(json, "list", self.limits.max_degree, |item| {
            self.points(item)
        })
    }

    pub fn permutation(&self, json: &str) -> Result<Perm> {
        Ok(self.written_permutation(json)?.0)
    }

    /// Also gives the largest number of points that one of them was written on.
    pub fn permutations(&self, json: &str, noun: &str) -> Result<(Vec<Perm>, usize)> {
        let mut degree = 0;
        let perms = self.list(json, noun, self.limits.max_generators, |item| {
            let (perm, length) = self.written_permutation(item)?;
            degree = degree.max(length);
            Ok(perm)
        })?;
        Ok((perms, degree))
    }

    fn written_permutation(&self, json: &str) -> Result<(Perm, usize)> {
        let images = match json.as_bytes().first() {
            Some(b'[') => self.points(json)?,
            Some(b'{') => self.unpack(json)?,
            Some(b'"') => return self.cycles(json).map(|perm| (perm.clone(), perm.degree())),
            _ => {
                return Err(expected(
                    "an array of images, a string of cycles or packed planes",
                    json,
                ));
            }
        };
        let length = images.len();
        let perm =
            Perm::from_images(images).map_err(|defect| Fault::Invalid(defect.to_string()))?;
        Ok((perm, length))
    }

    fn cycles(&self, json: &str) -> Result<Perm> {
        self.reserve(10 * json.len())?;
        parse_cycles(&string(json)?, self.limits.max_degree).map_err(|error| match error {
            CyclesError::TooLarge(cause) => Fault::Limit(cause),
            other => Fault::Invalid(other.to_string()),
        })
    }

    fn unpack(&self, json: &str) -> Result<Vec<u32>> {
        if let Some(planes) = plain_planes(json.as_bytes()) {
            return self.images(&planes);
        }
        let packed: Packed =
            serde_json::from_str(json).map_err(|_| expected("{\"planes\": [...]}", json))?;
        let planes = self.list(packed.planes.get(), "plane", MAX_PLANES, string);
        let planes = planes.map_err(|fault| match fault {
            Fault::Limit(cause) => Fault::Invalid(cause),
            other => other,
        })?;
        let planes: Vec<&[u8]> = planes.iter().map(|plane| plane.as_bytes()).collect();
        self.images(&planes)
    }

    fn images(&self, planes: &[&[u8]]) -> Result<Vec<u32>> {
        self.check_length(planes.first().map_or(0, |plane| plane.len()))?;
        images_from_planes(planes)
    }

    fn list<'j, T>(
        &self,
        json: &'j str,
        noun: &str,
        limit: usize,
        mut read: impl FnMut(&'j str) -> Result<T>,
    ) -> Result<Vec<T>> {
        let Some(mut rest) = json.strip_prefix('[').map(str::trim_ascii_start) else {
            return Err(expected(&format!("an array of {noun}s"), json));
        };
        let mut items = Vec::new();
        while let Some(item) = first_value(rest) {
            let place = items.len() + 1;
            if place > limit {
                return Err(Fault::Limit(format!(
                    "there are more {noun}s than the limit of {limit}"
                )));
            }
            items.push(read(item).map_err(|fault| fault.within(format_args!("{noun} {place}")))?);
            let after = rest[item.len()..].trim_ascii_start();
            rest = after.strip_prefix(',').unwrap_or(after).trim_ascii_start();
        }
        Ok(items)
    }
}

/// The value that the rest of an array starts with, or `None` at its end. Flat arrays and plain
/// planes, which are nearly all of a long message, are measured without being parsed again.
fn first_value(json: &str) -> Option<&str> {
    let bytes = json.as_bytes();
    let end = match bytes.first()? {
        b']' => return None,
        b'[' => memchr::memchr3(b'[', b']', b'"', &bytes[1..])
            .map(|at| at + 1)
            .filter(|&at| bytes[at] == b']'),
        b'{' => memchr::memchr(b'}', bytes).filter(|&at| plain_planes(&bytes[..=at]).is_some()),
        _ => None,
    };
    let parsed = || {
        let value = <&RawValue>::deserialize(&mut serde_json::Deserializer::from_str(json));
        value.expect("the whole message has been parsed").get()
    };
    Some(end.map_or_else(parsed, |end| &json[..=end]))
}

/// The quick way through an array that holds nothing but points within `limit`.
fn plain_points(json: &[u8], length: usize, limit: usize) -> Option<Vec<u32>> {
    let mut points = Vec::with_capacity(length);
    let mut value = 0u64;
    for &byte in &json[1..] {
        match byte {
            b'0'..=b'9' if value <= limit as u64 => value = 10 * value + u64::from(byte - b'0'),
            b',' | b']' if (1..=limit as u64).contains(&value) => {
                points.push(value as u32 - 1);
                value = 0;
            }
            b' ' => {}
            _ => return None,
        }
    }
    Some(points)
}

/// The quick way through `{"planes":["...","..."]}` without escapes; the JSON parser would pass
/// over each plane three times.
fn plain_planes(mut json: &[u8]) -> Option<Vec<&[u8]>> {
    for token in ["{", "\"planes\"", ":", "["] {
        json = json.strip_prefix(token.as_bytes())?.trim_ascii_start();
    }
    let mut planes = Vec::new();
    while planes.len() < MAX_PLANES {
        let text = json.strip_prefix(b"\"")?;
        let (plane, rest) = text.split_at(memchr::memchr2(b'"', b'\\', text)?);
        planes.push(plane);
        match rest.strip_prefix(b"\"")?.trim_ascii_start() {
            [b',', rest @ ..] => json = rest.trim_ascii_start(),
            [b']', rest @ ..] if rest.trim_ascii() == b"}" => return Some(planes),
            _ => break,
        }
    }
    None
}
