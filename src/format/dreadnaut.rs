//! The lines that nauty and Traces print among their generators.

use super::scanner::Scanner;
use super::text::{Fault, fault};

#[derive(Default)]
pub(super) struct Report {
    /// Whether any line showed the text to be dreadnaut's.
    pub recognised: bool,
    /// Whether a line showed that a summary is still to come.
    unfinished: bool,
    /// Where the summary stands, and how many generators it counts.
    summary: Option<(usize, Option<usize>)>,
}

impl Report {
    /// Steps over such a line, or over the label before a generator.
    pub fn take(&mut self, scanner: &mut Scanner) -> Result<bool, Fault> {
        const LONGEST: usize = 300;
        let start = &scanner.rest()[..scanner.rest().len().min(LONGEST)];
        let start = String::from_utf8_lossy(start);
        let line = start.lines().next().unwrap_or_default();
        let starts = |words: &[&str]| words.iter().any(|word| line.starts_with(word));
        let mut length = None;
        if starts(&["Gen #", "Gen(A) #"]) {
            length = line.find(':').map(|colon| colon + 1);
        } else if line.contains("grpsize=") && line.starts_with(|c: char| c.is_ascii_digit()) {
            if self.summary.is_some() {
                return fault(
                    scanner.at,
                    "this is a second run of dreadnaut: keep one a file",
                );
            }
            let count = line.split(';').find_map(|part| part.split_once(" gen"));
            let count = count.and_then(|(count, _)| count.trim().parse().ok());
            self.summary = Some((scanner.at, count));
        } else if starts(&["level "]) && line.contains(" orbit") {
            self.unfinished = true;
        } else if !starts(&[
            "cpu time",
            "tctotal=",
            "canupdates=",
            "Dreadnaut ",
            "[fixing ",
        ]) {
            return Ok(false);
        }
        self.recognised = true;
        scanner.advance(length.unwrap_or_else(|| scanner.rest_of_line().len()));
        Ok(true)
    }

    /// Holds the number of generators read to what dreadnaut counted.
    pub fn check(&self, read: usize, end: usize) -> Result<(), Fault> {
        match self.summary {
            None if self.unfinished => fault(
                end,
                "dreadnaut's output is cut off: its line with 'grpsize=' is missing",
            ),
            Some((offset, Some(counted))) if counted != read => fault(
                offset,
                format!("dreadnaut counted {counted} generators, but the text holds {read}"),
            ),
            _ => Ok(()),
        }
    }
}
