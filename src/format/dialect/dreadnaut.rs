//! What nauty and Traces print: generators as cycles or images, among lines of report.

use memchr::{memmem, memrchr};

use crate::format::lines::{Layout, Line};
use crate::format::options::{Origin, ReadOptions};
use crate::format::order::Claim;
use crate::format::reading::{Found, Reading};
use crate::format::rows::Rows;
use crate::format::scanner::Scanner;
use crate::format::text::{Fault, fault};

/// The starts of lines that say nothing of the group.
const REMARKS: [&str; 5] = [
    "cpu time",
    "tctotal=",
    "canupdates=",
    "Dreadnaut ",
    "[fixing ",
];
const OTHER_MARKS: [&str; 4] = ["grpsize=", "Gen #", "Gen(", "evel "];

pub(super) fn read(text: &[u8], options: &ReadOptions) -> Result<Option<Reading>, Fault> {
    let mut marks = OTHER_MARKS.iter().chain(&REMARKS);
    if !marks.any(|mark| memmem::find(text, mark.as_bytes()).is_some()) {
        return Ok(None);
    }
    let mut report = Report::default();
    let found = generators(text, options, &mut report);
    if !report.recognised {
        return Ok(None);
    }
    let found = found?;
    report.check(found.len(), text.len())?;
    Ok(Some(Reading {
        found,
        orders: Vec::from_iter(report.order),
        ..Reading::default()
    }))
}

fn generators(
    text: &[u8],
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Vec<Found>, Fault> {
    let (mut scanner, mut rows) = (Scanner::new(text, 0), Rows::default());
    rows.wrap = memmem::find(text, b"; grpsize=").is_some();
    let (mut lines, mut all, mut follows) = (Vec::new(), Vec::new(), false);
    while let Some(symbol) = scanner.peek() {
        match symbol {
            b'(' => {
                let found = scanner.cycles(Scanner::peek_in_line)?;
                let found = found.settled(Some(Origin::Zero));
                lines.push(Line { found, follows });
            }
            b',' | b';' => scanner.advance(1),
            _ if report.take(&mut scanner)? => {}
            _ if scanner.sees_number() => all.push(rows.next(&mut scanner)?.settled(None)),
            _ => return scanner.unexpected("a generator, or a line of dreadnaut's report"),
        }
        follows = symbol == b'(';
    }
    let layout = Layout {
        text,
        stated: options.line_breaks,
        indents: true,
        punctuated: false,
    };
    all.extend(layout.generators(lines)?);
    all.sort_by_key(|found| found.span.start);
    Ok(all)
}

#[derive(Default)]
struct Report {
    /// Whether any line showed the text to be dreadnaut's.
    recognised: bool,
    /// Whether a line showed that a summary is still to come.
    unfinished: bool,
    /// Where the summary stands, and how many generators it counts.
    summary: Option<(usize, Option<usize>)>,
    order: Option<Claim>,
}

impl Report {
    /// Steps over such a line, or over the label before a generator.
    fn take(&mut self, scanner: &mut Scanner) -> Result<bool, Fault> {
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
            let order = line
                .split_once("grpsize=")
                .and_then(|(_, rest)| rest.split(';').next());
            self.order = order.and_then(|order| Claim::new(order.as_bytes(), scanner.at));
        } else if starts(&["level ", "Level "]) && line.contains(" orbit") {
            self.unfinished = true;
        } else if let Some(listing) = self.summary.and_then(|_| listing_length(scanner.rest())) {
            length = Some(listing);
        } else if !starts(&REMARKS) {
            return Ok(false);
        }
        self.recognised = true;
        scanner.advance(length.unwrap_or_else(|| scanner.rest_of_line().len()));
        Ok(true)
    }

    /// Holds the number of generators read to what dreadnaut counted.
    fn check(&self, read: usize, end: usize) -> Result<(), Fault> {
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
