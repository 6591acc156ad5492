//! The lines that nauty and Traces print among their generators.

use memchr::{memmem, memrchr};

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
        // Traces marks in brackets how it found a generator.
        if starts(&["Gen #"]) || (starts(&["Gen("]) && line.contains(") #")) {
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
        } else if starts(&["level ", "Level "]) && line.contains(" orbit") {
            self.unfinished = true;
        } else if let Some(listing) = self.summary.and_then(|_| listing_length(scanner.rest())) {
            length = Some(listing);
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
            Some((offset, Some(1..))) if read == 0 => fault(
                offset,
                "dreadnaut printed no generators: turn them on with +a",
            ),
            Some((offset, Some(counted))) if counted != read => fault(
                offset,
                format!("dreadnaut counted {counted} generators, but the text holds {read}"),
            ),
            _ => Ok(()),
        }
    }
}

/// The orbits or the canonical graph, which may follow the summary and end with a semicolon.
fn listing_length(text: &[u8]) -> Option<usize> {
    text.first().filter(|first| first.is_ascii_digit())?;
    let in_listing = |byte: &&u8| byte.is_ascii_digit() || b" \n:;()".contains(byte);
    let run = &text[..text.iter().take_while(in_listing).count()];
    let run = &run[..memmem::find(run, b"\n(").unwrap_or(run.len())];
    memrchr(b';', run).map(|last| last + 1)
}
