//! From files to checked permutations.

use std::ops::Range;

use super::options::{Origin, ReadOptions};
use super::order::StatedOrder;
use super::reading::{Found, MATRIX, Reading};
use super::scanner::Scanner;
use super::text::{Fault, Text, fault};
use super::{dialect, notation, numbering};
use crate::Perm;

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
    /// The places that have a second plausible reading. Show them to whoever gave the files.
    pub notes: Vec<Note>,
    /// The orders that the files state, which have not been checked.
    pub orders: Vec<StatedOrder>,
}

/// A place that was read in one of two plausible ways.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The file's place among those given, from 0.
    pub file: usize,
    /// The line, from 1.
    pub line: usize,
    /// Both readings, and what settles the matter.
    pub text: String,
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

/// Reads the contents of generator files, each in any format of `docs/formats.md`.
///
/// Whatever is wrong is an error. What could be read in two ways is an error or gets a [`Note`].
///
/// ```
/// use schreier::format::{Notation, ReadOptions, read_generators};
///
/// let file = "[(1, 2, 0), (1, 0, 2)]";
/// let mut options = ReadOptions::default();
/// let read = read_generators(&[file], &options).unwrap();
/// assert!(read.notes[0].text.contains("may be a tuple of images"));
///
/// options.notation = Some(Notation::Images);
/// let read = read_generators(&[file], &options).unwrap();
/// assert_eq!(read.permutations[1].images(3), [1, 0, 2]);
/// ```
pub fn read_generators(
    files: &[impl AsRef<[u8]>],
    options: &ReadOptions,
) -> Result<Generators, ReadError> {
    let texts: Vec<Text> = files.iter().map(|file| Text::new(file.as_ref())).collect();
    let locate = |file: usize, fault: Fault| {
        let (offset, cause) = match dialect::may_be_matrix(texts[file].bytes()) {
            true => (0, format!("{MATRIX}, to judge by its MeatAxe header")),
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
        None => numbering::common_origin(&mut readings).map_err(|(file, f)| locate(file, f))?,
        stated => stated,
    };
    let first = origin.unwrap_or(Origin::One);
    let mut all = Generators {
        permutations: Vec::new(),
        origin,
        degree: 0,
        notes: Vec::new(),
        orders: Vec::new(),
    };
    for (file, (reading, text)) in readings.into_iter().zip(&texts).enumerate() {
        let own = all.permutations.len()..all.permutations.len() + reading.found.len();
        all.degree = all.degree.max(reading.degree);
        for found in reading.found {
            let top = found.written.points.iter().max();
            let named = top.map_or(0, |&top| top as usize + 1 - first as usize);
            all.degree = all.degree.max(named).max(found.degree.unwrap_or(0));
            let perm = check(found, text.bytes(), first);
            all.permutations
                .push(perm.map_err(|fault| locate(file, fault))?);
        }
        all.notes.extend(reading.notes.into_iter().map(|note| Note {
            file,
            line: text.line(note.offset),
            text: note.cause,
        }));
        for claim in reading.orders {
            let line = text.line(claim.offset);
            all.orders.push(claim.placed(file, line, own.clone()));
        }
    }
    Ok(all)
}

fn read_text(text: &[u8], options: &ReadOptions) -> Result<Reading, Fault> {
    if let Some(offset) = memchr::memchr(0, text) {
        let cause =
            "this is not text: unpack an archive, and convert a binary MeatAxe file with zpr";
        return fault(offset, cause);
    }
    let mut reading = dialect::read(text, options)?;
    notation::settle(&mut reading, text, options.notation)?;
    Ok(reading)
}

fn check(found: Found, text: &[u8], origin: Origin) -> Result<Perm, Fault> {
    let (first, written) = (origin as u32, &found.written);
    let (points, count) = (&written.points, written.points.len());
    let place = |index| offset_of_number(text, &found.span, index, count);
    let past = |degree| {
        let outside = |&point: &u32| point.saturating_sub(first) as usize >= degree;
        Some((points.iter().position(outside)?, degree))
    };
    if let Some((index, degree)) = found.degree.and_then(past) {
        let cause = format!("point {} is past the degree {degree}", points[index]);
        return fault(place(index), cause);
    }
    let plain = found.open && written.is_images();
    let oversteps = points
        .iter()
        .any(|&point| point as usize >= count + first as usize);
    let hint = match points.iter().filter(|&&point| point == 0).count() {
        2.. if plain => "; this looks like a row of a matrix",
        _ if plain && count == 1 => {
            "; a line holds all images of a permutation, parted by blanks or commas"
        }
        _ if plain && oversteps && written.as_cycle().by_itself().is_some() => {
            "; if none is missing, and each list or line is meant as a cycle, say --notation cycles"
        }
        1.. if origin == Origin::One => "; if they start at 0, say --origin 0",
        _ => "",
    };
    let checked = found.written.into_perm(first);
    checked.or_else(|defect| fault(place(defect.index), defect.cause + hint))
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
