//! An order that a file states for its group.

use std::fmt;
use std::ops::Range;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// Programs round an order to six digits or more, and a wrong group is off by far more than this.
const LOG_TOLERANCE: f64 = 1e-5;

/// An order that a file states. The reader computes nothing, so it is for the caller to check.
///
/// ```
/// use schreier::format::{ReadOptions, read_generators};
///
/// let file = "PermutationGroup<3 | (1,2,3), (1,2) : Order := 2 * 3>";
/// let read = read_generators(&[file], &ReadOptions::default()).unwrap();
/// assert!(read.orders[0].agrees_with(&6u32.into()));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StatedOrder {
    /// The file's place among those given, from 0.
    pub file: usize,
    /// The line, from 1.
    pub line: usize,
    /// The places of this file's generators among all that were read.
    pub generators: Range<usize>,
    /// Whether a mismatch shows that the generators are damaged. It does not where the order comes
    /// from another statement than they do, as with GAP's `SetSize`.
    pub binding: bool,
    spelled: String,
}

/// A stated order, while its text is being read.
#[derive(Clone)]
pub(super) struct Claim {
    pub offset: usize,
    pub binding: bool,
    spelled: String,
}

impl Claim {
    /// `None` unless `spelled` is a number, a rounded one such as `1.3e12`, or a product of powers.
    pub fn new(spelled: &[u8], offset: usize) -> Option<Self> {
        let symbols = spelled
            .iter()
            .filter(|b| !b.is_ascii_whitespace() && **b != b'"');
        let spelled = String::from_utf8(symbols.copied().collect()).ok()?;
        log10_of(&spelled)?;
        Some(Self {
            offset,
            binding: true,
            spelled,
        })
    }

    pub fn is_one(&self) -> bool {
        self.spelled == "1"
    }

    pub fn placed(self, file: usize, line: usize, generators: Range<usize>) -> StatedOrder {
        StatedOrder {
            file,
            line,
            generators,
            binding: self.binding,
            spelled: self.spelled,
        }
    }
}

impl StatedOrder {
    /// Whether this is `order`: exactly, or to five digits if the file has it rounded.
    pub fn agrees_with(&self, order: &BigUint) -> bool {
        let dropped = order.bits().saturating_sub(64);
        let leading = (order >> dropped).to_f64().unwrap_or(f64::NAN);
        let log10 = leading.log10() + dropped as f64 * 2f64.log10();
        // Comparing sizes first also keeps an absurd power from being computed.
        if !log10_of(&self.spelled).is_some_and(|own| (own - log10).abs() < LOG_TOLERANCE) {
            return false;
        }
        let power =
            |(base, exponent): (&str, u32)| Some(base.parse::<BigUint>().ok()?.pow(exponent));
        powers(&self.spelled).is_none_or(|powers| {
            let product: Option<BigUint> = powers.into_iter().map(power).product();
            product.as_ref() == Some(order)
        })
    }
}

/// As the file spells it, without blanks.
impl fmt::Display for StatedOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.spelled)
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The bases and exponents of an exact order.
fn powers(spelled: &str) -> Option<Vec<(&str, u32)>> {
    let powers = spelled.split('*').map(|power| {
        let (base, exponent) = power.split_once('^').unwrap_or((power, "1"));
        is_digits(base).then_some((base, exponent.parse().ok()?))
    });
    powers.collect()
}

fn log10_of(spelled: &str) -> Option<f64> {
    const EXACT_DIGITS: usize = 17;
    let of_digits = |digits: &str| {
        let digits = digits.trim_start_matches('0');
        let (leading, rest) = digits.split_at(digits.len().min(EXACT_DIGITS));
        leading.parse().unwrap_or(0f64).log10() + rest.len() as f64
    };
    if let Some(powers) = powers(spelled) {
        let logs = powers
            .iter()
            .map(|&(base, times)| of_digits(base) * f64::from(times));
        return Some(logs.sum());
    }
    let (mantissa, exponent) = spelled.split_once(['e', 'E']).unwrap_or((spelled, "0"));
    let mantissa = mantissa
        .parse::<f64>()
        .ok()
        .filter(|real| real.is_normal() && *real > 0.0)?;
    Some(mantissa.log10() + f64::from(exponent.parse::<i32>().ok()?))
}
