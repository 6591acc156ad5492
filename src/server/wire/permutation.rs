//! The three ways to write a permutation, and the packed form's digit planes.
//!
//! Character `i` of plane `k` is digit `k`, in base 64, of the 0-based image of point `i`. GAP can
//! build and read a plane with one list operation, where a number at a time takes 40 times longer.

use schemars::JsonSchema;
use schreier::Perm;
use schreier::format::write_cycles;
use serde::{Deserialize, Serialize};

use crate::server::fault::{Fault, Result};

const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/// Five digits hold any point below 2^30, and a sixth the rest of 32 bits.
pub(super) const MAX_PLANES: usize = 6;
const NO_DIGIT: u8 = 0xff;
const DIGITS: [u8; 256] = {
    let (mut digits, mut value) = ([NO_DIGIT; 256], 0);
    while value < 64 {
        digits[ALPHABET[value] as usize] = value as u8;
        value += 1;
    }
    digits
};
/// The packed form gives way to cycles when at most one point in this many is moved.
const SPARSE_RATIO: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    #[default]
    Array,
    Cycles,
    Packed,
}

pub(super) fn images_from_planes(planes: &[&[u8]]) -> Result<Vec<u32>> {
    let mut images = vec![0u32; planes.first().map_or(0, |plane| plane.len())];
    for (k, plane) in planes.iter().enumerate() {
        if plane.len() != images.len() {
            return Err(Fault::Invalid(format!(
                "plane {} has {} characters, but plane 1 has {}",
                k + 1,
                plane.len(),
                images.len()
            )));
        }
        let mut seen = 0;
        for (image, &character) in images.iter_mut().zip(*plane) {
            let digit = DIGITS[usize::from(character)];
            seen |= digit;
            *image |= u32::from(digit) << (6 * k);
        }
        let bound = if k + 1 == MAX_PLANES { 4 } else { 64 };
        if seen >= bound {
            let place = plane
                .iter()
                .take_while(|&&c| DIGITS[usize::from(c)] < bound)
                .count();
            return Err(Fault::Invalid(format!(
                "character {} of plane {} is no base-64 digit of a point",
                place + 1,
                k + 1
            )));
        }
    }
    Ok(images)
}

fn plane_count(degree: usize) -> usize {
    degree.saturating_sub(1).max(1).ilog(64) as usize + 1
}

impl Format {
    fn suited_to(self, perm: &Perm) -> Self {
        let few = perm.degree() / SPARSE_RATIO;
        match self {
            Self::Packed if perm.moved().nth(few).is_none() => Self::Cycles,
            other => other,
        }
    }

    /// At least the length of what `write` writes.
    pub(super) fn bytes(self, perm: &Perm, degree: usize) -> usize {
        let digits = |largest: usize| largest.max(1).ilog10() as usize + 1;
        32 + match self.suited_to(perm) {
            Self::Array => degree.max(perm.degree()) * (digits(degree.max(perm.degree())) + 1),
            Self::Cycles => perm.moved().count() * (digits(perm.degree()) + 2),
            Self::Packed => perm.degree() * plane_count(perm.degree()),
        }
    }

    /// An array gives the images of at least `degree` points.
    pub(super) fn write(self, text: &mut Vec<u8>, perm: &Perm, degree: usize) {
        match self.suited_to(perm) {
            Self::Array => write_points(text, &perm.images(degree)),
            Self::Cycles => {
                text.push(b'"');
                text.extend_from_slice(write_cycles(perm).as_bytes());
                text.push(b'"');
            }
            Self::Packed => {
                let images = perm.images(0);
                text.extend_from_slice(br#"{"planes":"#);
                write_list(text, 0..plane_count(images.len()), |text, k| {
                    text.push(b'"');
                    text.extend(
                        images
                            .iter()
                            .map(|image| ALPHABET[(image >> (6 * k)) as usize % 64]),
                    );
                    text.push(b'"');
                });
                text.push(b'}');
            }
        }
    }
}

/// A permutation as `format: "packed"` writes it.
pub(crate) fn packed(perm: &Perm) -> serde_json::Value {
    let mut text = Vec::new();
    Format::Packed.write(&mut text, perm, 0);
    serde_json::from_slice(&text).expect("this is JSON")
}

pub(super) fn write_points(text: &mut Vec<u8>, points: &[u32]) {
    let mut digits = itoa::Buffer::new();
    write_list(text, points, |text, &point| {
        text.extend_from_slice(digits.format(u64::from(point) + 1).as_bytes());
    });
}

pub(super) fn write_list<T>(
    text: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut Vec<u8>, T),
) {
    text.push(b'[');
    for (place, item) in items.into_iter().enumerate() {
        text.extend((place > 0).then_some(b','));
        write(text, item);
    }
    text.push(b']');
}
