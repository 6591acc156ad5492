//! Steps over text that is not understood, and reports what it held.

use crate::format::scanner::Scanner;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Until {
    /// A semicolon, which is taken.
    Semicolon,
    /// A semicolon, or the end of the line outside brackets.
    LineEnd,
    /// A comma or a closing bracket, which is left.
    ItemEnd,
}

#[derive(Default)]
pub(super) struct Skipped<'a> {
    /// The names outside strings and the bodies of functions.
    pub names: Vec<&'a str>,
    /// Whether anything there looked like a cycle.
    pub has_cycle: bool,
    pub has_number: bool,
    /// Whether it is no expression: nothing, a stray bracket or comma, or numbers side by side.
    pub is_malformed: bool,
    pub has_semicolon: bool,
}

/// `None` if the text ends inside a bracket, a string or a function.
pub(super) fn skip<'a>(scanner: &mut Scanner<'a>, until: Until) -> Option<Skipped<'a>> {
    let (mut skipped, mut brackets, mut functions) = (Skipped::default(), 0usize, 0usize);
    let (mut started, mut after_number) = (false, false);
    loop {
        let outside = brackets == 0 && functions == 0;
        if outside && started && until == Until::LineEnd && scanner.peek_in_line().is_none() {
            return Some(skipped);
        }
        let is_first = !std::mem::replace(&mut started, true);
        let Some(symbol) = scanner.peek() else {
            skipped.is_malformed |= is_first;
            return outside.then_some(skipped);
        };
        skipped.is_malformed |= match symbol {
            b';' => is_first,
            b',' | b')' | b']' | b'}' => outside && until != Until::ItemEnd,
            b'(' | b'[' | b'0'..=b'9' => outside && after_number,
            _ => false,
        };
        after_number = symbol.is_ascii_digit();
        let opens_cycle = |text: &[u8]| {
            let inside = text.strip_prefix(b"(").map(<[u8]>::trim_ascii_start);
            functions == 0 && matches!(inside, Some([b'0'..=b'9', ..]))
        };
        match symbol {
            b',' | b')' | b']' | b'}' | b'>' if outside && until == Until::ItemEnd => {
                return Some(skipped);
            }
            b';' if outside => {
                scanner.advance(1);
                skipped.has_semicolon = true;
                return (until != Until::ItemEnd).then_some(skipped);
            }
            b'"' | b'\'' => skipped.has_cycle |= opens_cycle(scanner.string().ok()?),
            b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'@' => match scanner.name() {
                "function" => functions += 1,
                "end" if functions > 0 => {
                    functions -= 1;
                    scanner.take_in_line("function");
                }
                name if functions == 0 => skipped.names.push(name),
                _ => {}
            },
            // With its exponent, which is no name.
            b'0'..=b'9' => {
                skipped.has_number = true;
                let length = scanner
                    .rest()
                    .iter()
                    .take_while(|b| b.is_ascii_alphanumeric());
                scanner.advance(length.count());
            }
            _ => {
                let is_call = scanner.text[..scanner.at]
                    .last()
                    .is_some_and(u8::is_ascii_alphanumeric);
                skipped.has_cycle |= !is_call && opens_cycle(scanner.rest());
                match symbol {
                    b'(' | b'[' | b'{' => brackets += 1,
                    b')' | b']' | b'}' => brackets = brackets.saturating_sub(1),
                    _ => {}
                }
                scanner.advance(1);
            }
        }
    }
}
