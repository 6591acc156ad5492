//! Steps through plain text, over blanks, comments and pasted prompts.

use memchr::memmem;

use super::prompt::{Prompt, prompt};
use super::text::{Fault, fault, line_end};

/// What a spreadsheet puts in a broken cell. Taken for a comment, it would hide a generator.
const CELL_ERRORS: [&str; 7] = [
    "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!",
];

const ELLIPSES: [&str; 3] = ["...", "…", "⋮"];

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    pub text: &'a [u8],
    pub at: usize,
    /// The end of the last symbol taken, which `at` leaves behind with the next look.
    pub taken: usize,
    /// Whether no symbol has been taken from the current line.
    fresh_line: bool,
    /// Whether Python's prompt has been passed. Elsewhere `...` stands for lines left out.
    in_python: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8], at: usize) -> Self {
        Self {
            text,
            at,
            taken: at,
            fresh_line: true,
            in_python: false,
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
                b'0'..=b'9' | b',' => return Some(self.text[self.at]),
                b'#' | b'/' | b'`' | b'(' if self.skip_comment() => {}
                b'(' => return Some(b'('),
                _ if self.fresh_line && self.skip_prompt() => {}
                symbol => return Some(symbol),
            }
        }
    }

    /// Like `peek`, but `None` if the symbol stands on a later line than the last one taken.
    pub fn peek_in_line(&mut self) -> Option<u8> {
        self.peek().filter(|_| !self.fresh_line)
    }

    fn skip_comment(&mut self) -> bool {
        let rest = self.rest();
        let block = |end: &str| memmem::find(&rest[2..], end.as_bytes()).map(|at| at + 4);
        let before = self.text[..self.at].last();
        let length = match rest {
            [b'#', ..] if CELL_ERRORS.iter().any(|e| rest.starts_with(e.as_bytes())) => None,
            // Julia's block comment, as opposed to a rule of equals signs.
            [b'#', b'=', b' ' | b'\n', ..] if block("=#").is_some() => block("=#"),
            [b'#', ..] | [b'/', b'/', ..] => Some(self.rest_of_line().len()),
            // A Markdown fence, and the name of its language.
            [b'`', b'`', b'`', after @ ..] => {
                Some(3 + after.iter().take_while(|b| b.is_ascii_alphabetic()).count())
            }
            [b'/', b'*', ..] => block("*/"),
            // Mathematica's comment, as opposed to Python's f(*arguments).
            [b'(', b'*', ..] if !before.is_some_and(u8::is_ascii_alphanumeric) => block("*)"),
            _ => None,
        };
        let Some(length) = length else { return false };
        self.fresh_line |= rest[..length].contains(&b'\n');
        self.at += length;
        true
    }

    fn skip_prompt(&mut self) -> bool {
        let rest = self.rest();
        self.at += match prompt(rest) {
            // Magma's closing bracket often opens a line too.
            Some((Prompt::Angle, _)) if rest[1..].trim_ascii_start().starts_with(b";") => {
                return false;
            }
            Some((kind, length)) => {
                self.in_python |= kind == Prompt::Python;
                length
            }
            None if self.in_python
                && rest.starts_with(b"...")
                && self.text[..self.at].ends_with(b"\n") =>
            {
                3
            }
            None => return false,
        };
        true
    }

    pub fn advance(&mut self, length: usize) {
        self.jump(self.at + length);
    }

    /// Goes on as if the last symbol taken ended at `offset`.
    pub fn jump(&mut self, offset: usize) {
        (self.at, self.taken, self.fresh_line) = (offset, offset, false);
    }

    /// Takes the rest of the line, and gives it without the blanks around it.
    pub fn line(&mut self) -> &'a [u8] {
        let line = self.rest_of_line();
        self.advance(line.len());
        line.trim_ascii()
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

    /// Like `take`, unless the symbols stand on a later line.
    pub fn take_in_line(&mut self, symbols: &str) -> bool {
        self.peek_in_line().is_some() && self.take(symbols)
    }

    /// Takes all of `words`, however they are spaced, or none.
    pub fn take_words(&mut self, words: &str) -> bool {
        let mut ahead = self.clone();
        let found = words.split(' ').all(|word| ahead.take(word));
        if found {
            *self = ahead;
        }
        found
    }

    pub fn expect(&mut self, symbols: &str) -> Result<(), Fault> {
        match self.take(symbols) {
            true => Ok(()),
            false => self.unexpected(&format!("'{symbols}'")),
        }
    }

    /// Takes the name that comes next, with any dots in it. It is empty if there is none.
    pub fn name(&mut self) -> &'a str {
        self.peek();
        let in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_.@".contains(byte);
        let name = &self.rest()[..self.rest().iter().take_while(in_name).count()];
        if !name.is_empty() {
            self.advance(name.len());
        }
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
        if length > 0 {
            self.advance(length);
        }
        digits
    }

    pub fn number(&mut self) -> Result<u32, Fault> {
        let digits = self.digits();
        if !digits.is_empty() {
            return value(digits, self.at);
        }
        if !self.sees_numpy_scalar() {
            return self.unexpected("a point");
        }
        self.name();
        self.expect("(")?;
        if !self.peek().is_some_and(|symbol| symbol.is_ascii_digit()) {
            return self.unexpected("a point");
        }
        let point = self.image()?;
        self.expect(")").map(|()| point)
    }

    /// NumPy prints a number outside an array as `np.int64(2)`.
    fn sees_numpy_scalar(&self) -> bool {
        let starts = |kind: &&str| self.rest().starts_with(kind.as_bytes());
        ["np.int", "np.uint", "np.float"].iter().any(starts)
    }

    /// A point in a list of images, which numerical tools write as `2.`, `2.000e+00` or `"2"`.
    pub fn image(&mut self) -> Result<u32, Fault> {
        let quoted = self.take("\"");
        self.peek();
        let (start, mut point) = (self.at, self.number()?);
        if matches!(self.rest(), [b'.', ..] | [b'e' | b'E', b'+', ..])
            && !self.rest().starts_with(b"..")
        {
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
            || self.sees_numpy_scalar()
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

    /// Whether only blanks stand before `offset` on its line.
    pub fn opens_line(&self, offset: usize) -> bool {
        let mut before = self.text[..offset].iter().rev();
        matches!(
            before.find(|byte| !b" \t".contains(byte)),
            None | Some(b'\n')
        )
    }

    pub fn unexpected<T>(&mut self, wanted: &str) -> Result<T, Fault> {
        Err(self.fault(wanted))
    }

    /// Says that something else than `wanted` comes next.
    pub fn fault(&mut self, wanted: &str) -> Fault {
        const SHOWN: usize = 20;
        self.peek();
        let start = &self.rest()[..self.rest().len().min(SHOWN)];
        let line = &start[..line_end(start, 0)];
        let found = String::from_utf8_lossy(line);
        let found = found.trim_end();
        let cause = match line {
            [] => format!("the text ends where {wanted} should follow: is it cut off?"),
            [b'/' | b'(', b'*', ..] => "this comment is never closed: is the file cut off?".into(),
            [b'*' | b'^', ..] => {
                "products and powers are not evaluated: write out the result".into()
            }
            _ if found.starts_with("<<") || ELLIPSES.iter().any(|dots| found.contains(dots)) => {
                "the text is abbreviated here: write it in full, with PrintTo in GAP, \
                 tolist() in NumPy, or println in Julia"
                    .into()
            }
            [b'\'' | b'"', ..] if wanted == "a point" => {
                "points must be numbers, not labels".into()
            }
            _ => format!("expected {wanted}, found {found:?}"),
        };
        Fault::new(self.at, cause)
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
