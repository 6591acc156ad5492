//! What bliss prints, at any verbosity: a line for each generator, and statistics.

use crate::format::options::{Origin, ReadOptions};
use crate::format::order::Claim;
use crate::format::reading::Reading;
use crate::format::scanner::Scanner;
use crate::format::text::{Fault, fault};

/// These lines are printed only if the statistics are.
const REMARKS: [&str; 9] = [
    "Graph read in",
    "Initial partition computed",
    "NU-component",
    "Nodes :",
    "Leaf nodes :",
    "Bad nodes :",
    "Canrep updates :",
    "Max level :",
    "Total time :",
];

const SECOND_RUN: &str = "this is a second run of bliss: keep one a file";

pub(super) fn read(text: &[u8], _: &ReadOptions) -> Result<Option<Reading>, Fault> {
    let mut scanner = Scanner::new(text, 0);
    // The command line may have been pasted too.
    if scanner.take("$ ") {
        scanner.line();
    }
    let (mut reading, mut count) = (Reading::default(), None);
    let (mut recognised, mut has_statistics) = (false, false);
    while scanner.peek().is_some() {
        let offset = scanner.at;
        if scanner.take_words("Generator :") {
            if count.is_some() {
                return fault(offset, SECOND_RUN);
            }
            reading.found.push(scanner.cycles(Scanner::peek)?);
        } else if scanner.take_words("Canonical labeling :") {
            scanner.cycles(Scanner::peek)?;
        } else if recognised && scanner.take_words("Generators :") {
            if count
                .replace((scanner.number()? as usize, offset))
                .is_some()
            {
                return fault(offset, SECOND_RUN);
            }
        } else if recognised && scanner.take_words("|Aut| :") {
            reading.orders.extend(Claim::new(scanner.line(), offset));
        } else if REMARKS.iter().any(|remark| scanner.take_words(remark))
            || (recognised && scanner.take("Level "))
        {
            scanner.line();
            has_statistics = true;
        } else if recognised {
            return scanner.unexpected("a line of bliss's output");
        } else {
            return Ok(None);
        }
        recognised = true;
    }
    let reading = match count {
        _ if !recognised => return Ok(None),
        Some((count, offset)) => reading.counted(count, "bliss", offset)?,
        None if has_statistics => {
            return fault(
                text.len(),
                "bliss's output is cut off: its line 'Generators:' is missing",
            );
        }
        None => reading,
    };
    Ok(Some(reading.settled(Some(Origin::One))))
}
