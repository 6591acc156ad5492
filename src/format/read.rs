//! From files to checked permutations: picks the format, and settles how points are numbered.

use std::ops::Range;

use super::lines::LineBreaks;
use super::scanner::Scanner;
use super::text::{Fault, Text, fault};
use super::written::Written;
use super::{document, meataxe};
use crate::Perm;

/// The number that a text gives to the first point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// As in nauty.
    Zero = 0,
    /// As in GAP, Magma and the MeatAxe.
    One = 1,
}

/// What the content of a file may leave open. Start from `ReadOptions::default()`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How points are numbered; by default, as the format or the points themselves show.
    pub origin: Option<Origin>,
    /// What line breaks among bare cycles mean; by default, as the layout shows.
    pub line_breaks: Option<LineBreaks>,
}

/// The permutations of one or more files.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generators {
    /// In the order of the files. The first point is 0, however they numbered it.
    pub permutations: Vec<Perm>,
    /// How the files number points; `None` if nothing shows it, and they were read from 1.
    pub origin: Option<Origin>,
    /// The number of points that the files state or mention, fixed ones included.
    pub degree: usize,
}

/// Why a file gives no permutations.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
#[non_exhaustive]
pub struct ReadError {
    /// The file's place among those given, from 0.
    pub file: usize,
    /// The line, from 1.
    pub line: usize,
    /// What is wrong or ambiguous, with points as the file numbers them.
    pub cause: String,
}

/// A permutation and its place in the text.
#[derive(Clone)]
pub(super) struct Found {
    pub written: Written,
    pub span: Range<usize>,
    /// The numbering that the syntax around it dictates.
    pub origin: Option<Origin>,
}

/// What one text holds.
#[derive(Default)]
pub(super) struct Reading {
    pub found: Vec<Found>,
    pub degree: Option<usize>,
}

impl Found {
    pub fn new(written: Written, span: Range<usize>) -> Self {
        Self {
            written,
            span,
            origin: None,
        }
    }

    /// Whether this is a list of numbers that no syntax marks as a permutation.
    pub fn is_plain_images(&self) -> bool {
        self.written.cycle_ends.is_none() && self.origin.is_none()
    }

    fn shown_origin(&self) -> Option<Origin> {
        let has_zero = || self.written.points.contains(&0).then_some(Origin::Zero);
        let has_every_point = self.is_plain_images().then_some(Origin::One);
        self.origin.or_else(has_zero).or(has_every_point)
    }

    fn into_perm(self, text: &[u8], origin: Origin, degree: Option<usize>) -> Result<Perm, Fault> {
        let (first, plain) = (origin as u32, self.is_plain_images());
        let (points, count) = (&self.written.points, self.written.points.len());
        let place = |index| offset_of_number(text, &self.span, index, count);
        let past = |degree| {
            let outside = |&point: &u32| point.saturating_sub(first) as usize >= degree;
            Some((points.iter().position(outside)?, degree))
        };
        if let Some((index, degree)) = degree.and_then(past) {
            let cause = format!("point {} is past the degree {degree}", points[index]);
            return fault(place(index), cause);
        }
        let zeros = points.iter().filter(|&&point| point == 0).count();
        self.written.into_perm(first).or_else(|defect| {
            let hint = match (zeros, origin) {
                (2.., _) if plain => "; this looks like a row of a matrix",
                (1.., Origin::One) => "; if they start at 0, say --origin 0",
                _ if plain && count == 1 => "; put all images of a permutation on one line",
                _ => "",
            };
            fault(place(defect.index), defect.cause + hint)
        })
    }
}

/// Where the `index`-th of the `count` numbers within `span` stands.
fn offset_of_number(text: &[u8], span: &Range<usize>, index: usize, count: usize) -> usize {
    let mut scanner = Scanner::new(&text[..span.end], span.start);
    let mut offsets = Vec::new();
    while let Some(symbol) = scanner.peek() {
        if symbol.is_ascii_digit() {
            offsets.push(scanner.at);
            scanner.digits();
        } else {
            scanner.advance(1);
        }
    }
    // Fused fields hide numbers; the start of the permutation is then the best place to show.
    let exact = offsets.get(index).filter(|_| offsets.len() == count);
    exact.copied().unwrap_or(span.start)
}

fn read_text(text: &[u8], options: &ReadOptions) -> Result<Reading, Fault> {
    if let Some(offset) = memchr::memchr(0, text) {
        let cause =
            "this is not text: unpack an archive, and convert a binary MeatAxe file with zpr";
        return fault(offset, cause);
    }
    match meataxe::read(text)? {
        Some(reading) => Ok(reading),
        None => document::read(text, options.line_breaks),
    }
}

/// The numbering that all permutations agree on, or the file and place of one that does not.
fn common_origin(readings: &[Reading]) -> Result<Option<Origin>, (usize, Fault)> {
    let (mut common, mut cycles_show_it, mut silent) = (None, false, None);
    let conflict = |file, found: &Found, cause: &str| {
        fault(found.span.start, cause).map_err(|fault| (file, fault))
    };
    for (file, reading) in readings.iter().enumerate() {
        for found in reading
            .found
            .iter()
            .filter(|f| !f.written.points.is_empty())
        {
            let Some(origin) = found.shown_origin() else {
                silent.get_or_insert((file, found));
                continue;
            };
            cycles_show_it |= found.written.cycle_ends.is_some();
            if *common.get_or_insert(origin) != origin {
                let (own, other) = (origin as u32, 1 - origin as u32);
                let cause = format!(
                    "this permutation numbers its points from {own}, an earlier one from {other}"
                );
                return conflict(file, found, &cause);
            }
        }
    }
    match silent {
        Some((file, found)) if common == Some(Origin::Zero) && !cycles_show_it => conflict(
            file,
            found,
            "the lists of images number points from 0, but these cycles may start from 1: \
             if they start from 0 too, say --origin 0",
        ),
        _ => Ok(common),
    }
}

/// Reads the contents of generator files, each in any format of `docs/command-line.md`.
///
/// Whatever is wrong, or could be read in two ways, is an error.
pub fn read_generators(
    files: &[impl AsRef<[u8]>],
    options: &ReadOptions,
) -> Result<Generators, ReadError> {
    let texts: Vec<Text> = files.iter().map(|file| Text::new(file.as_ref())).collect();
    let locate = |file: usize, fault: Fault| {
        let (offset, cause) = match meataxe::may_be_matrix(texts[file].bytes()) {
            true => (
                0,
                format!("{}, to judge by its MeatAxe header", meataxe::MATRIX),
            ),
            false => (fault.offset, fault.cause),
        };
        let line = texts[file].line(offset);
        ReadError { file, line, cause }
    };
    let mut readings = Vec::new();
    for (file, text) in texts.iter().enumerate() {
        readings.push(read_text(text.bytes(), options).map_err(|fault| locate(file, fault))?);
    }
    let origin = match options.origin {
        None => common_origin(&readings).map_err(|(file, fault)| locate(file, fault))?,
        stated => stated,
    };
    let first = origin.unwrap_or(Origin::One);
    let (mut permutations, mut degree) = (Vec::new(), 0);
    for (file, reading) in readings.into_iter().enumerate() {
        degree = degree.max(reading.degree.unwrap_or(0));
        for found in reading.found {
            let top = found.written.points.iter().max();
            degree = degree.max(top.map_or(0, |&top| top as usize + 1 - first as usize));
            let perm = found.into_perm(texts[file].bytes(), first, reading.degree);
            permutations.push(perm.map_err(|fault| locate(file, fault))?);
        }
    }
    Ok(Generators {
        permutations,
        origin,
        degree,
    })
}
