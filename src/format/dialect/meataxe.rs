//! The MeatAxe's text format: a header, then lists of images in any line layout.

use crate::format::options::{Origin, ReadOptions};
use crate::format::reading::{Found, MATRIX, Reading};
use crate::format::scanner::{Scanner, value};
use crate::format::text::{Fault, fault};
use crate::format::written::Written;

const PERMUTATION_MODE: u32 = 12;
/// The columns of one number in a fixed-width file.
const FIELD_WIDTH: usize = 6;

struct Header {
    mode: u32,
    degree: usize,
    count: usize,
}

/// Reads `MODE FIELD DEGREE COUNT`, in which the middle two may have fused.
fn numeric_header(line: &[u8]) -> Option<Header> {
    let line = line.split(|&byte| byte == b'#').next()?;
    let words = str::from_utf8(line.get(..line.len().min(200))?).ok()?;
    let (mode, degree, count) = match words.split_ascii_whitespace().collect::<Vec<_>>()[..] {
        [mode, field, degree, count] if field.parse::<u32>().is_ok() => (mode, degree, count),
        [mode, fused, count] if fused.len() > FIELD_WIDTH => (mode, fused.get(1..)?, count),
        _ => return None,
    };
    Some(Header {
        mode: mode.parse().ok()?,
        degree: degree.parse().ok()?,
        count: count.parse().ok()?,
    })
}

/// A list of four images can look the same, so this explains a failure and decides nothing.
pub fn may_be_matrix(text: &[u8]) -> bool {
    let mut scanner = Scanner::new(text, 0);
    scanner.peek();
    let first = numeric_header(scanner.rest_of_line());
    scanner.advance(scanner.rest_of_line().len());
    scanner.peek();
    let second = scanner.rest_of_line();
    let fused_digits = second.trim_ascii_end().iter().all(u8::is_ascii_digit);
    first.is_some_and(|header| match header.mode {
        1 | 2 => fused_digits || second.starts_with(b"0 ") || second.starts_with(b"1 0"),
        3..=6 => fused_digits || header.mode > 4 || second.contains(&b'0'),
        _ => false,
    })
}

fn header(scanner: &mut Scanner) -> Result<Option<Header>, Fault> {
    if scanner.take("matrix field") {
        return fault(scanner.at, MATRIX);
    }
    let mut ahead = scanner.clone();
    if ahead.take("permutation") && ahead.take("degree") && ahead.take("=") {
        *scanner = ahead;
        return Ok(Some(Header {
            mode: PERMUTATION_MODE,
            degree: scanner.number()? as usize,
            count: 1,
        }));
    }
    let line = scanner.rest_of_line();
    let header = numeric_header(line).filter(|header| header.mode == PERMUTATION_MODE);
    Ok(header.inspect(|_| scanner.advance(line.len())))
}

/// `None` if the text does not start with a header. Files may have been concatenated.
pub(super) fn read(text: &[u8], _: &ReadOptions) -> Result<Option<Reading>, Fault> {
    let mut scanner = Scanner::new(text, 0);
    let mut reading: Option<Reading> = None;
    while scanner.peek().is_some() {
        let Some(Header { degree, count, .. }) = header(&mut scanner)? else {
            return match reading {
                None => Ok(None),
                Some(_) => scanner.unexpected("no more images than the header announces"),
            };
        };
        let reading = reading.get_or_insert_default();
        reading.degree = reading.degree.max(degree);
        for _ in 0..if degree == 0 { 0 } else { count } {
            reading.found.push(images(&mut scanner, degree)?);
        }
    }
    Ok(reading)
}

fn images(scanner: &mut Scanner, degree: usize) -> Result<Found, Fault> {
    scanner.peek();
    let offset = scanner.at;
    let may_fuse = degree.ilog10() as usize + 1 == FIELD_WIDTH;
    let mut points = Vec::with_capacity(degree.min(scanner.rest().len()));
    while points.len() < degree {
        let read = points.len();
        if scanner.peek().is_none() {
            let cause = format!("the file is cut off: it ends after {read} of {degree} images");
            return fault(scanner.at, cause);
        }
        let mut digits = scanner.digits();
        if digits.is_empty() {
            return scanner.unexpected(&format!("image {} of {degree}", read + 1));
        }
        if may_fuse && digits.len() > FIELD_WIDTH {
            let first = (digits.len() - 1) % FIELD_WIDTH + 1;
            scanner.at -= digits.len() - first;
            digits = &digits[..first];
        }
        points.push(value(digits, scanner.at)?);
    }
    let written = Written {
        points,
        cycle_ends: None,
    };
    Ok(Found::new(written, offset..scanner.at).settled(Some(Origin::One)))
}
