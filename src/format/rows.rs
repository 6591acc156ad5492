//! Numbers with no brackets, one permutation a line, as spreadsheets and numerical tools save them.

use super::reading::{Found, Style};
use super::scanner::Scanner;
use super::text::{Fault, fault};
use super::written::Written;

const EMPTY_CELL: &str = "this row of images has an empty cell";

#[derive(Default)]
pub(super) struct Rows {
    /// Whether an indented line continues a row, as it does in dreadnaut's output.
    pub wrap: bool,
    /// Whether a row is cycles: one, or several with blanks inside and commas between them.
    pub as_cycles: bool,
    /// Whether a header says how many numbers there are, so that a short last row shows nothing.
    pub counted: bool,
    /// What a `sep=` line has declared to part the cells.
    separator: Option<u8>,
    /// The length of the latest row.
    length: usize,
}

impl Rows {
    /// Takes the line `sep=;`, by which Excel learns what parts the cells.
    pub fn take_declaration(&mut self, scanner: &mut Scanner) -> bool {
        let start = scanner.rest().strip_prefix(b"\"").unwrap_or(scanner.rest());
        let Some((b"sep=" | b"SEP=" | b"Sep=", [separator, rest @ ..])) = start.split_at_checked(4)
        else {
            return false;
        };
        let mut padding = rest.iter().take_while(|&&byte| byte != b'\n');
        let declares = b",;|:\t \n".contains(separator)
            && (*separator == b'\n' || padding.all(|b| b == separator || b"\" \t".contains(b)));
        if declares {
            self.separator = Some(*separator).filter(u8::is_ascii_punctuation);
            scanner.line();
        }
        declares
    }

    /// The numbers up to the end of the line.
    pub fn next(&mut self, scanner: &mut Scanner) -> Result<Found, Fault> {
        let (start, mut written) = (scanner.at, Written::default());
        let before = scanner.text[..start].iter().rev();
        let margin = start - before.take_while(|byte| b",; \t".contains(byte)).count();
        let (earlier, margin) = scanner.text[..start].split_at(margin);
        if matches!(earlier, [] | [.., b'\n']) && !margin.trim_ascii().is_empty() {
            return fault(start, EMPTY_CELL);
        }
        written.points.push(scanner.image()?);
        let (mut end, mut separators, mut cells) = (scanner.at, 0, Vec::new());
        let parts_cells = |&symbol: &u8| symbol == b';' || Some(symbol) == self.separator;
        let separator = scanner.peek_in_line().filter(parts_cells).unwrap_or(b',');
        loop {
            let digit = scanner.peek().filter(u8::is_ascii_digit);
            let wrapped = self.wrap && scanner.text[..scanner.at].ends_with(b"\n    ");
            match scanner.peek_in_line().or(digit.filter(|_| wrapped)) {
                Some(symbol) if symbol == separator => {
                    scanner.advance(1);
                    separators += 1;
                }
                None | Some(b';') => break,
                Some(_) if separators > 1 => return fault(scanner.at, EMPTY_CELL),
                Some(_) => {
                    cells.extend((separators > 0).then_some(written.points.len()));
                    written.points.push(scanner.image()?);
                    (end, separators) = (scanner.at, 0);
                }
            }
        }
        let (length, before) = (written.points.len(), self.length);
        if length < before && end == scanner.text.len() && !self.as_cycles && !self.counted {
            let cause = format!(
                "the last line has {length} images, the one before {before}, and it has no \
                 line break: is the file cut off?"
            );
            return fault(end, cause);
        }
        self.length = length;
        let style = match cells.len() {
            0 => Style::Blanks,
            count if count + 1 == length => Style::Commas,
            _ => Style::Mixed,
        };
        if self.as_cycles {
            cells.retain(|_| style == Style::Mixed);
            cells.push(length);
            written.cycle_ends = Some(cells);
        }
        Ok(Found {
            style,
            ..Found::new(written, start..end)
        })
    }
}
