//! Cycles as text: the one parser, for files and for strings, and the writer.

use super::reading::{Found, Style};
use super::scanner::{Scanner, value};
use super::text::Fault;
use super::written::Written;
use crate::Perm;

/// Where a bracket of points is read from.
trait Source {
    type Error;
    /// In a file, commas mixed with blanks mean that a number was broken in two.
    const IS_FILE: bool;

    fn peek(&mut self) -> Option<u8>;
    /// Takes the symbol that `peek` showed, and tells whether a blank follows it.
    fn skip(&mut self) -> bool;
    fn point(&mut self, closer: u8) -> Result<u32, Self::Error>;
    fn unexpected<T>(&mut self, wanted: &str) -> Result<T, Self::Error>;
}

/// Reads the points after an opening bracket, and `closer`.
fn bracket<S: Source>(
    source: &mut S,
    closer: u8,
    points: &mut Vec<u32>,
) -> Result<Style, S::Error> {
    let mut style = Style::Unparted;
    while source.peek() != Some(closer) {
        points.push(source.point(closer)?);
        let blanks_may_part = !S::IS_FILE || style <= Style::Blanks;
        match source.peek() {
            Some(b',') if !S::IS_FILE || style != Style::Blanks => {
                style = style.max(if source.skip() {
                    Style::Spaced
                } else {
                    Style::Commas
                });
                match source.peek() {
                    Some(b'0'..=b'9') => {}
                    next if S::IS_FILE && (closer != b')' || next != Some(closer)) => {}
                    _ => return source.unexpected("a point"),
                }
            }
            Some(b'0'..=b'9') if blanks_may_part => style = Style::Blanks,
            symbol if symbol == Some(closer) => {}
            _ if !S::IS_FILE || style == Style::Blanks => {
                return source.unexpected(&format!("a point or '{}'", closer as char));
            }
            _ => return source.unexpected(&format!("',' or '{}'", closer as char)),
        }
    }
    source.skip();
    Ok(style)
}

impl Source for Scanner<'_> {
    type Error = Fault;
    const IS_FILE: bool = true;

    fn peek(&mut self) -> Option<u8> {
        Scanner::peek(self)
    }

    fn skip(&mut self) -> bool {
        self.advance(1);
        self.rest().starts_with(b" ")
    }

    fn point(&mut self, closer: u8) -> Result<u32, Fault> {
        match closer {
            b')' => self.number(),
            _ => self.image(),
        }
    }

    fn unexpected<T>(&mut self, wanted: &str) -> Result<T, Fault> {
        Scanner::unexpected(self, wanted)
    }
}

impl Scanner<'_> {
    /// Whether a round bracket comes next that holds points or nothing, and so is a cycle.
    pub(super) fn sees_cycle(&mut self) -> bool {
        if self.peek() != Some(b'(') {
            return false;
        }
        let mut ahead = self.clone();
        ahead.advance(1);
        let holds_values = |next: u8| next.is_ascii_alphabetic() || b"([{@".contains(&next);
        match ahead.peek() {
            Some(b'"' | b'\'') => !ahead.rest()[1..].starts_with(b"("),
            next => ahead.sees_number() || !next.is_some_and(holds_values),
        }
    }

    /// Cycles, for as long as `next` shows another.
    pub(super) fn cycles(&mut self, next: fn(&mut Self) -> Option<u8>) -> Result<Found, Fault> {
        if self.peek() != Some(b'(') {
            return self.unexpected("cycles");
        }
        let mut found = Found::new(Written::identity(), self.at..self.at);
        loop {
            self.advance(1);
            let points = &mut found.written.points;
            if !self.take_fused_points(points) {
                // GAP pads its points to one width, which is not Python's blank after a comma.
                let is_padded = self.rest().starts_with(b" ");
                let most = if is_padded {
                    Style::Commas
                } else {
                    Style::Spaced
                };
                found.style = found.style.max(bracket(self, b')', points)?.min(most));
            }
            found.written.end_cycle();
            found.span.end = self.at;
            if next(self) != Some(b'(') {
                return Ok(found);
            }
        }
    }

    /// The rest of `(0123)`, whose digits are no number and so can only be a point each.
    fn take_fused_points(&mut self, points: &mut Vec<u32>) -> bool {
        let rest = self.rest();
        let digits = &rest[..rest.iter().take_while(|b| b.is_ascii_digit()).count()];
        let fused = rest[digits.len()..].starts_with(b")")
            && (0..digits.len()).all(|at| !digits[..at].contains(&digits[at]))
            && value(digits, 0).is_err();
        if fused {
            points.extend(digits.iter().map(|digit| u32::from(digit - b'0')));
            self.advance(digits.len() + 1);
        }
        fused
    }

    /// The images after the opening bracket at `start`, and `closer`.
    pub(super) fn images(&mut self, start: usize, closer: u8) -> Result<Found, Fault> {
        let mut written = Written::default();
        let style = bracket(self, closer, &mut written.points)?;
        Ok(Found {
            style,
            ..Found::new(written, start..self.at)
        })
    }
}

/// Why a string is not accepted as cycles.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CyclesError {
    /// It is no permutation.
    #[error("{0}")]
    Invalid(String),
    /// It names a point past the degree limit.
    #[error("{0}")]
    TooLarge(String),
}

/// A string of cycles and nothing else: no comment, no prompt.
struct Bare<'a> {
    text: &'a str,
    rest: &'a str,
    limit: u64,
}

impl Source for Bare<'_> {
    type Error = CyclesError;
    const IS_FILE: bool = false;

    fn peek(&mut self) -> Option<u8> {
        self.rest = self.rest.trim_ascii_start();
        self.rest.bytes().next()
    }

    fn skip(&mut self) -> bool {
        self.rest = &self.rest[1..];
        self.rest.starts_with(' ')
    }

    fn point(&mut self, _: u8) -> Result<u32, CyclesError> {
        let length = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        if length == 0 {
            return self.unexpected("a point or ')'");
        }
        let (digits, limit);
        ((digits, self.rest), limit) = (self.rest.split_at(length), self.limit);
        match digits.parse::<u64>() {
            Ok(point) if point <= limit => Ok(point as u32),
            _ => {
                let more = if length > 24 { "..." } else { "" };
                Err(CyclesError::TooLarge(format!(
                    "point {digits:.24}{more} is past the degree limit of {limit}"
                )))
            }
        }
    }

    fn unexpected<T>(&mut self, wanted: &str) -> Result<T, CyclesError> {
        let place = self.text.len() - self.rest.len() + 1;
        Err(CyclesError::Invalid(match self.rest.chars().next() {
            Some(found) => format!("expected {wanted} at character {place}, found {found:?}"),
            None => format!("the cycles end where {wanted} should follow"),
        }))
    }
}

/// Reads disjoint cycles such as `(1,2,3)(4,5)`, or `()`, with points numbered from 1. Blanks may
/// stand between any two symbols, and in place of a comma. The cost follows the length of `text`,
/// never the points' size.
pub fn parse_cycles(text: &str, max_degree: usize) -> Result<Perm, CyclesError> {
    let limit = max_degree.min(u32::MAX as usize) as u64;
    let (mut source, mut written) = (
        Bare {
            text,
            rest: text,
            limit,
        },
        Written::identity(),
    );
    while source.peek().is_some() || written.cycles().next().is_none() {
        if source.peek() != Some(b'(') {
            return source.unexpected("'('");
        }
        source.skip();
        bracket(&mut source, b')', &mut written.points)?;
        written.end_cycle();
    }
    let checked = written.into_perm(1);
    checked.map_err(|defect| CyclesError::Invalid(defect.cause))
}

/// Writes `perm` as GAP does, without blanks: `(1,2,3)(4,5)`, and `()` for the identity.
pub fn write_cycles(perm: &Perm) -> String {
    let (mut text, mut digits) = (String::new(), itoa::Buffer::new());
    for cycle in perm.cycles() {
        for (place, point) in cycle.into_iter().enumerate() {
            text.push(if place == 0 { '(' } else { ',' });
            text.push_str(digits.format(u64::from(point) + 1));
        }
        text.push(')');
    }
    if text.is_empty() { "()".into() } else { text }
}

/// Cycles as GAP writes them, with points **numbered from 1**. `Debug` shows them from 0, as every
/// method numbers them.
///
/// ```
/// # use schreier::Perm;
/// let swap = Perm::from_cycles(&[vec![0, 1]]).unwrap();
/// assert_eq!(swap.to_string(), "(1,2)");
/// ```
impl std::fmt::Display for Perm {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&write_cycles(self))
    }
}

/// Reads what `Display` writes, by [`parse_cycles`]: points are **numbered from 1**.
///
/// ```
/// # use schreier::Perm;
/// let g: Perm = "(1,2,3)(4,5)".parse().unwrap();
/// assert_eq!(g.images(5), [1, 2, 0, 4, 3]);
/// assert!("(0,1)".parse::<Perm>().is_err());
/// ```
impl std::str::FromStr for Perm {
    type Err = CyclesError;
    fn from_str(text: &str) -> Result<Self, CyclesError> {
        parse_cycles(text, usize::MAX)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cycles_are_read_and_written() {
        for (text, clean) in [
            ("()", "()"),
            ("(7)", "()"),
            (" ( 4, 5) (2 3\n1) ", "(1,2,3)(4,5)"),
            ("(1,4000000000)", "(1,4000000000)"),
        ] {
            assert_eq!(
                write_cycles(&parse_cycles(text, usize::MAX).unwrap()),
                clean
            );
        }
    }

    #[test]
    fn errors_name_the_cause() {
        for (text, cause) in [
            ("", "end where '('"),
            ("(1,2", "end where a point or ')'"),
            ("(1,)", "a point at character 4"),
            ("(1,2)é", "found 'é'"),
            ("(0,1)", "point 0"),
            ("(1,2)(3,2)", "point 2 occurs twice"),
            ("(1,90)(3,90)", "point 90 occurs twice"),
            (
                "(1,4000000000)",
                "point 4000000000 is past the degree limit of 100",
            ),
        ] {
            let message = parse_cycles(text, 100).unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}
