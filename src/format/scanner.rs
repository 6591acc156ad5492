//! Steps through plain text, over blanks, comments and pasted prompts.

use memchr::memmem;

use super::text::{Fault, fault, line_end};

pub(super) const GAP_PROMPT: &[u8] = b"gap>";
/// What a spreadsheet puts in a broken cell. Taken for a comment, it would hide a generator.
const CELL_ERRORS: [&str; 7] = [
    "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!",
];

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    pub text: &'a [u8],
    pub at: usize,
    /// Whether no symbol has been taken from the current line.
    fresh_line: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8], at: usize) -> Self {
        Self {
            text,
            at,
            fresh_line: true,
        }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    pub fn rest_of_line(&self) -> &'a [u8] {
        &self.text[self.at..line_end(self.text, self.at)]
    }

    /// Moves to the next symbol and shows it.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.get(self.at)? {
                b' ' | b'\t' | b'\x0c' => self.at += 1,
                b'\n' => (self.at, self.fresh_line) = (self.at + 1, true),
                b'#' | b'/' | b'g' | b'>' | b'`' if self.skip_comment_or_prompt() => {}
                symbol => return Some(symbol),
            }
        }
    }

    /// Like `peek`, but `None` if the symbol stands on a later line than the last one taken.
    pub fn peek_in_line(&mut self) -> Option<u8> {
        self.peek().filter(|_| !self.fresh_line)
    }

    fn skip_comment_or_prompt(&mut self) -> bool {
        let rest = self.rest();
        let length = match rest {
            [b'#', ..] if CELL_ERRORS.iter().any(|e| rest.starts_with(e.as_bytes())) => None,
            [b'#', ..] | [b'/', b'/', ..] => Some(self.rest_of_line().len()),
            // A Markdown fence, and the name of its language.
            [b'`', b'`', b'`', after @ ..] => {
                Some(3 + after.iter().take_while(|b| b.is_ascii_alphabetic()).count())
            }
            [b'/', b'*', inside @ ..] => memmem::find(inside, b"*/").map(|end| {
                self.fresh_line |= inside[..end].contains(&b'\n');
                end + 4
            }),
            _ if !self.fresh_line => None,
            // Magma's closing bracket often opens a line too.
            [b'>', after @ ..] => (!after.trim_ascii_start().starts_with(b";")).then_some(1),
            _ => rest.starts_with(GAP_PROMPT).then_some(GAP_PROMPT.len()),
        };
        self.at += length.unwrap_or(0);
        length.is_some()
    }

    pub fn advance(&mut self, length: usize) {
        (self.at, self.fresh_line) = (self.at + length, false);
    }

    /// Takes `symbols` if they come next.
    #[inline]
    pub fn take(&mut self, symbols: &str) -> bool {
        let found = self.peek().is_some() && self.rest().starts_with(symbols.as_bytes());
        if found {
            self.advance(symbols.len());
        }
        found
    }

    pub fn expect(&mut self, symbols: &str) -> Result<(), Fault> {
        match self.take(symbols) {
            true => Ok(()),
            false => self.unexpected(&format!("'{symbols}'")),
        }
    }

    /// Takes the name that comes next, which is empty if there is none.
    pub fn name(&mut self) -> &'a str {
        self.peek();
        let in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_.".contains(byte);
        let name = &self.rest()[..self.rest().iter().take_while(in_name).count()];
        self.advance(name.len());
        str::from_utf8(name).unwrap_or_default()
    }

    pub fn digits(&mut self) -> &'a [u8] {
        self.peek();
        let length = self
            .rest()
            .iter()
            .take_while(|b| b.is_ascii_digit())
            .count();
        let digits = &self.rest()[..length];
        self.advance(length);
        digits
    }

    pub fn number(&mut self) -> Result<u32, Fault> {
        let digits = self.digits();
        if digits.is_empty() {
            return self.unexpected("a point");
        }
        value(digits, self.at)
    }

    /// A point in a list of images, which numerical tools write as `2.0`, `2.000e+00` or `"2"`.
    pub fn image(&mut self) -> Result<u32, Fault> {
        let quoted = self.take("\"");
        self.peek();
        let (start, mut point) = (self.at, self.number()?);
        if matches!(
            self.rest(),
            [b'.', b'0'..=b'9', ..] | [b'e' | b'E', b'+', ..]
        ) {
            let in_real = |byte: &&u8| byte.is_ascii_digit() || b".eE+-".contains(byte);
            self.advance(self.rest().iter().take_while(in_real).count());
            let text = String::from_utf8_lossy(&self.text[start..self.at]);
            match text.parse::<f64>() {
                Ok(real) if real == f64::from(real as u32) => point = real as u32,
                _ => return fault(start, format!("the number {text:.24} is no point")),
            }
        }
        if quoted {
            self.expect("\"")?;
        }
        Ok(point)
    }

    /// Whether a number comes next, be it in quotes.
    pub fn sees_number(&mut self) -> bool {
        self.peek();
        matches!(self.rest(), [b'0'..=b'9', ..] | [b'"', b'0'..=b'9', ..])
    }

    /// Takes a quoted string; the scanner must stand on its opening quote.
    pub fn string(&mut self) -> Result<&'a [u8], Fault> {
        let (quote, inside) = (self.rest()[0], &self.rest()[1..]);
        let mut escaped = false;
        let closes = |&byte: &u8| {
            let closes = byte == quote && !escaped;
            escaped = byte == b'\\' && !escaped;
            closes
        };
        let Some(length) = inside.iter().position(closes) else {
            return fault(self.at, "this string is never closed: is the file cut off?");
        };
        self.advance(length + 2);
        Ok(&inside[..length])
    }

    pub fn unexpected<T>(&mut self, wanted: &str) -> Result<T, Fault> {
        self.peek();
        let line = self.rest_of_line();
        let found = String::from_utf8_lossy(&line[..line.len().min(20)]);
        let found = found.trim_end();
        let cause = match line {
            [] => format!("the text ends where {wanted} should follow: is it cut off?"),
            [b'/', b'*', ..] => "this comment is never closed: is the file cut off?".into(),
            [b'*' | b'^', ..] => {
                "products and powers are not evaluated: write out the result".into()
            }
            _ if found.contains("...") => "the permutation is abbreviated with '...': \
                 in GAP, write it with PrintTo"
                .into(),
            _ => format!("expected {wanted}, found {found:?}"),
        };
        fault(self.at, cause)
    }
}

/// The number that `digits` spell; `offset` is for the message.
#[inline]
pub(super) fn value(digits: &[u8], offset: usize) -> Result<u32, Fault> {
    let append = |sum: u32, digit: &u8| sum.checked_mul(10)?.checked_add(u32::from(digit - b'0'));
    let problem = match (digits, digits.iter().try_fold(0, append)) {
        // The mark of a matrix row, or of a number split by a thousands separator.
        ([b'0', _, ..], _) => "starts with a zero, so it is no point",
        (_, None) => "is too large for a point",
        (_, Some(value)) => return Ok(value),
    };
    let shown = String::from_utf8_lossy(&digits[..digits.len().min(24)]);
    fault(offset, format!("the number {shown} {problem}"))
}
