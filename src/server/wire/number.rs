//! Orders as decimal strings.

use schreier::{BigUint, Control};

use crate::server::fault::{Fault, Result, excerpt};

/// Enough for the order of Sym(10^6).
const MAX_DIGITS: usize = 10_000_000;

/// Reads a positive whole number, written as a JSON string or number.
pub(in crate::server) fn read_order(json: &str, control: &Control) -> Result<BigUint> {
    let digits = json.trim_matches('"').trim_start_matches('0').as_bytes();
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Err(Fault::Invalid(format!(
            "expected a positive decimal number, found {}",
            excerpt(json)
        )));
    } else if digits.len() > MAX_DIGITS {
        return Err(Fault::Limit(format!(
            "the number has more than {MAX_DIGITS} digits"
        )));
    }
    from_digits(digits, control)
}

/// By halves, since reading digit after digit takes quadratic time.
fn from_digits(digits: &[u8], control: &Control) -> Result<BigUint> {
    if digits.len() <= 4096 {
        return Ok(BigUint::parse_bytes(digits, 10).expect("these are digits"));
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let shift = low.len() as u32;
    let (high, low) = (from_digits(high, control)?, from_digits(low, control)?);
    control.check()?;
    Ok(high * BigUint::from(10u32).pow(shift) + low)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_numbers_are_read_exactly() {
        let number = BigUint::from(7u32).pow(30_000);
        assert_eq!(
            read_order(&format!("\"{number}\""), &Control::new()),
            Ok(number)
        );
        for bad in ["0", "\"\"", "-4", "1.5", "\"1_0\"", "[1]"] {
            assert!(read_order(bad, &Control::new()).is_err(), "{bad}");
        }
    }
}
