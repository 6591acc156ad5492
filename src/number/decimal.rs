//! Long numbers to decimal and back, by halves.
//!
//! A power of ten is a power of five and a shift, and only the first takes work.

use std::sync::Arc;

use dashu_int::UBig;
use dashu_int::ops::{BitTest, DivRem};
use num_bigint::BigUint;

use super::long::{SHORT_BITS, from_fast, stoppable, times, to_fast, working_bytes};
use crate::{Control, Error, Result, parallel};

/// A piece of this many digits is converted in a few hundredths of a second.
const PIECE_DIGITS: usize = if cfg!(test) { 3000 } else { 400_000 };

/// The same as `number.to_string()`, but several times as fast on millions of digits, as the order
/// of Sym(10^6) has, and it can be stopped. A number of up to 9,000 digits never fails.
///
/// ```
/// use schreier::{BigUint, Control, from_decimal, to_decimal};
///
/// let (number, control) = (BigUint::from(10u32).pow(50_000), Control::new());
/// let text = to_decimal(&number, &control)?;
/// assert_eq!(text.len(), 50_001);
/// assert_eq!(from_decimal(&text, &control)?, number);
/// # Ok::<(), schreier::Error>(())
/// ```
pub fn to_decimal(number: &BigUint, control: &Control) -> Result<String> {
    if number.bits() <= SHORT_BITS {
        return Ok(number.to_string());
    }
    let most = (number.bits() as f64 * std::f64::consts::LOG10_2) as usize + 2;
    control.reserve(most + working_bytes(number.bits() as usize))?;
    let cuts = cuts(most, control)?;
    let mut digits = vec![b'0'; most];
    write(to_fast(number), &mut digits, &cuts, control)?;
    digits.drain(..digits.iter().take_while(|&&digit| digit == b'0').count());
    Ok(String::from_utf8(digits).expect("digits are ASCII"))
}

/// The inverse of [`to_decimal`], which has an example. Anything but the digits 0 to 9 is an
/// [`Error::Invalid`].
pub fn from_decimal(text: &str, control: &Control) -> Result<BigUint> {
    if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Error::Invalid("expected a decimal number".into()));
    } else if text.len() as u64 <= SHORT_BITS / 4 {
        return Ok(text.parse().expect("these are digits"));
    }
    control.reserve(working_bytes(text.len() * 10 / 3))?;
    let cuts = cuts(text.len(), control)?;
    Ok(from_fast(&read(text, &cuts, control)?))
}

/// Where a number is cut: before this many last digits, with five to that power.
type Cut = (usize, Arc<UBig>);

/// Each twice the one before, the last at about half of `digits`.
fn cuts(digits: usize, control: &Control) -> Result<Vec<Cut>> {
    let pieces = digits.div_ceil(PIECE_DIGITS).next_power_of_two();
    let mut cuts: Vec<Cut> = Vec::new();
    for level in 0..pieces.ilog2() {
        let length = digits.div_ceil(pieces) << level;
        let power = match cuts.last().cloned() {
            None => UBig::from(5u8).pow(length),
            Some((_, root)) => stoppable(2 * root.bit_len(), control, move || root.sqr())?,
        };
        cuts.push((length, Arc::new(power)));
    }
    Ok(cuts)
}

/// `digits` holds zeros, and is long enough.
fn write(number: UBig, digits: &mut [u8], cuts: &[Cut], control: &Control) -> Result<()> {
    control.check()?;
    let Some(((length, power), cuts)) = cuts.split_last() else {
        let text = number.to_string();
        let start = digits.len() - text.len();
        digits[start..].copy_from_slice(text.as_bytes());
        return Ok(());
    };
    let (bits, power) = (number.bit_len(), Arc::clone(power));
    let (lowest, rest) = number.split_bits(*length);
    let (high, middle) = stoppable(bits, control, move || rest.div_rem(&*power))?;
    let (first, last) = digits.split_at_mut(digits.len() - length);
    let halves = [(high, first), ((middle << *length) + lowest, last)];
    let written = parallel::map(halves, bits, |(half, digits)| {
        write(half, digits, cuts, control)
    });
    written.into_iter().collect()
}

fn read(text: &str, cuts: &[Cut], control: &Control) -> Result<UBig> {
    control.check()?;
    let Some(((length, power), cuts)) = cuts.split_last() else {
        return Ok(text.parse().expect("these are digits"));
    };
    let (first, last) = text.split_at(text.len() - length);
    let mut halves = parallel::map([first, last], text.len(), |half| read(half, cuts, control));
    let (high, low) = (halves.remove(0)?, halves.remove(0)?);
    Ok((times(high, UBig::clone(power), control)? << *length) + low)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_agree_with_the_plain_conversion() {
        let control = Control::new();
        for exponent in [0, 5, 9863, 9865, 11_998, 11_999, 12_000, 24_001, 50_000] {
            let [round, ragged] = [10u32, 7].map(|base| BigUint::from(base).pow(exponent));
            for number in [
                &round - 1u32,
                &round + 1u32,
                &round * &ragged,
                round,
                ragged,
            ] {
                let text = number.to_string();
                assert!(to_decimal(&number, &control).unwrap() == text);
                assert!(from_decimal(&text, &control).unwrap() == number);
            }
        }
        for bad in ["", "-4", "+4", "1.5", "1_0"] {
            assert!(from_decimal(bad, &control).is_err(), "{bad}");
        }
    }

    #[test]
    fn only_a_long_conversion_is_stopped() {
        let control = Control::new();
        control.cancel();
        let [short, long] = [9000, 20_000].map(|zeros| BigUint::from(10u32).pow(zeros));
        assert!(to_decimal(&short, &control).is_ok());
        assert_eq!(to_decimal(&long, &control), Err(Error::Cancelled));
        let parsed = from_decimal(&long.to_string(), &control);
        assert_eq!(parsed, Err(Error::Cancelled));
    }
}
