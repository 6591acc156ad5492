//! PermLib's files: `n` and the degree, perhaps `B` and a base, and then a generator a line, with
//! blanks between its points and commas between its cycles.

use crate::format::options::{Origin, ReadOptions};
use crate::format::reading::{Reading, Style};
use crate::format::rows::Rows;
use crate::format::scanner::Scanner;
use crate::format::text::{Fault, fault};

/// Takes `letter` if a number follows it on its line.
fn take_label(scanner: &mut Scanner, letter: &str) -> bool {
    let mut ahead = scanner.clone();
    let found = ahead.take(letter)
        && ahead
            .peek_in_line()
            .is_some_and(|next| next.is_ascii_digit());
    if found {
        *scanner = ahead;
    }
    found
}

pub(super) fn read(text: &[u8], _: &ReadOptions) -> Result<Option<Reading>, Fault> {
    let mut scanner = Scanner::new(text, 0);
    if !take_label(&mut scanner, "n") {
        return Ok(None);
    }
    let degree = scanner.number().map(|degree| degree as usize);
    // Otherwise it is a name, as in n1 := (1,2).
    if scanner.peek_in_line().is_some() || matches!(scanner.peek(), Some(b':' | b'=')) {
        return Ok(None);
    }
    let (mut reading, mut rows) = (Reading::default(), Rows::default());
    rows.as_cycles = true;
    while scanner.peek().is_some() {
        if take_label(&mut scanner, "B") {
            scanner.line();
        } else if take_label(&mut scanner, "n") {
            return fault(
                scanner.at,
                "here starts a second PermLib group: keep one a file",
            );
        } else if scanner.sees_number() {
            let found = rows.next(&mut scanner)?;
            if found.style == Style::Commas {
                let cause = "in a PermLib file blanks part the points of a cycle, and commas the \
                    cycles, but this line has only commas";
                return fault(found.span.start, cause);
            }
            reading.found.push(found);
        } else {
            return scanner.unexpected("a generator in PermLib's format, such as 1 2 3,4 5");
        }
    }
    if reading.found.is_empty() {
        return fault(
            text.len(),
            "no generator follows PermLib's header: is the file cut off?",
        );
    }
    Ok(Some(
        reading.settled(Some(Origin::One)).on_points(Some(degree?)),
    ))
}
