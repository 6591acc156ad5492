//! One permutation as a string of cycles, with points numbered from 1.

use super::written::Written;
use crate::Perm;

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

/// Reads disjoint cycles such as `(1,2,3)(4,5)`, or `()`. Blanks may stand between any two
/// symbols, and in place of a comma. The cost follows the length of `text`, never the points' size.
pub fn parse_cycles(text: &str, max_degree: usize) -> Result<Perm, CyclesError> {
    let limit = max_degree.min(u32::MAX as usize) as u64;
    let unexpected = |rest: &str, wanted: &str| {
        let place = text.len() - rest.len() + 1;
        CyclesError::Invalid(match rest.chars().next() {
            Some(found) => format!("expected {wanted} at character {place}, found {found:?}"),
            None => format!("the cycles end where {wanted} should follow"),
        })
    };
    let mut written = Written::identity();
    let mut rest = text.trim_ascii_start();
    loop {
        rest = (rest
            .strip_prefix('(')
            .ok_or_else(|| unexpected(rest, "'('"))?)
        .trim_ascii_start();
        let mut after_comma = false;
        while after_comma || !rest.starts_with(')') {
            let (digits, tail) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
            if digits.is_empty() {
                let wanted = if after_comma {
                    "a point"
                } else {
                    "a point or ')'"
                };
                return Err(unexpected(rest, wanted));
            }
            let Some(point) = digits.parse::<u64>().ok().filter(|&point| point <= limit) else {
                let more = if digits.len() > 24 { "..." } else { "" };
                return Err(CyclesError::TooLarge(format!(
                    "point {digits:.24}{more} is past the degree limit of {limit}"
                )));
            };
            written.points.push(point as u32);
            rest = tail.trim_ascii_start();
            after_comma = rest.starts_with(',');
            rest = rest[usize::from(after_comma)..].trim_ascii_start();
        }
        written.end_cycle();
        rest = rest[1..].trim_ascii_start();
        if rest.is_empty() {
            let checked = written.into_perm(1);
            return checked.map_err(|defect| CyclesError::Invalid(defect.cause));
        }
    }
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
