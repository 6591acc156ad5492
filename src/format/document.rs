//! A whole text of statements, bare cycles or rows of images, and the generators that it means.

use memchr::memmem;

use super::dreadnaut::Report;
use super::expression::{Assignment, Parser, Shape, Value, single};
use super::lines::{Layout, Line, LineBreaks};
use super::read::{Found, Origin, Reading};
use super::scanner::{GAP_PROMPT, Scanner};
use super::text::{Fault, fault, line_end, line_start};
use super::written::Written;

/// Calls whose names start so cannot change a generator. Any other might, and is an error.
const HARMLESS_CALLS: &str = "Display Factors GeneratorsOfGroup Is LargestMovedPoint LoadPackage \
    NrMovedPoints Orbit Order Print Set Size StructureDescription";
const HARMLESS_KEYWORDS: &[&str] = &["local", "print", "printf", "quit", "QUIT", "time"];
const EMPTY_CELL: &str = "this row of images has an empty cell";

struct Document<'a> {
    parser: Parser<'a>,
    report: Report,
    lines: Vec<Line>,
    /// Unnamed values other than bare cycles.
    values: Vec<Value>,
    punctuated: bool,
    /// Whether an assignment has done without its semicolon, so that the last may too.
    informal: bool,
    /// The length of the latest row of images.
    row_length: usize,
    /// Whether an indented line continues a row, as it does in dreadnaut's output.
    rows_wrap: bool,
}

pub(super) fn read(text: &[u8], stated: Option<LineBreaks>) -> Result<Reading, Fault> {
    let mut document = Document {
        parser: Parser::new(text),
        report: Report::default(),
        lines: Vec::new(),
        values: Vec::new(),
        punctuated: false,
        informal: false,
        row_length: 0,
        rows_wrap: memmem::find(text, b"; grpsize=").is_some(),
    };
    document.parse()?;
    let Document { parser, report, .. } = &document;
    if document.lines.is_empty()
        && document.values.is_empty()
        && parser.assignments.is_empty()
        && !report.recognised
    {
        return fault(0, "no permutation found");
    }
    let layout = Layout {
        text,
        stated,
        dreadnaut: report.recognised,
        punctuated: document.punctuated,
    };
    let mut values = document.values;
    values.extend(layout.generators(document.lines)?.into_iter().map(single));
    values.sort_by_key(|value| value.offset);
    let mut found = choose(values, document.parser.assignments)?;
    document.report.check(found.len(), text.len())?;
    if layout.dreadnaut {
        let all = found.iter_mut().filter(|found| !found.is_plain_images());
        all.for_each(|found| found.origin = Some(Origin::Zero));
    }
    let degree = document.parser.degree;
    Ok(Reading { found, degree })
}

/// The generators of the one group that the text defines, or else all its permutations.
fn choose(bare: Vec<Value>, assignments: Vec<Assignment>) -> Result<Vec<Found>, Fault> {
    let unused = assignments
        .into_iter()
        .filter(|assignment| !assignment.used);
    let mut named: Vec<Value> = unused.map(|assignment| assignment.value).collect();
    let is_group = |value: &Value| value.shape == Shape::Group;
    if bare.iter().chain(&named).any(is_group) {
        named.retain(is_group);
    }
    let stands_alone = |value: &Value| is_group(value) || value.shape == Shape::List;
    let alone = named.iter().any(stands_alone) || bare.iter().any(is_group);
    let mut values: Vec<Value> = bare.into_iter().chain(named).collect();
    values.sort_by_key(|value| value.offset);
    if alone {
        // GAP echoes a group after its definition.
        let same = |a: &Found, b: &Found| a.written == b.written;
        values.dedup_by(|a, b| {
            a.found.len() == b.found.len() && a.found.iter().zip(&b.found).all(|(a, b)| same(a, b))
        });
        if let Some(second) = values.get(1) {
            return fault(
                second.offset,
                "here starts a second group, list or permutation, and it is unclear which is \
                 meant: keep one, or put all generators in one Group(...)",
            );
        }
    }
    Ok(values.into_iter().flat_map(|value| value.found).collect())
}

impl Document<'_> {
    fn parse(&mut self) -> Result<(), Fault> {
        let mut follows = false;
        while let Some(symbol) = self.parser.scanner.peek() {
            match symbol {
                b'(' => {
                    let found = self.parser.cycles(|scanner| scanner.peek_in_line())?;
                    self.lines.push(Line { found, follows });
                }
                b',' | b';' => {
                    self.punctuated |= follows;
                    self.parser.scanner.advance(1);
                }
                _ if self.report.take(&mut self.parser.scanner)? => {}
                _ if self.parser.scanner.sees_number() => self.row()?,
                b'A'..=b'Z' | b'a'..=b'z' | b'_' => self.statement()?,
                _ => self.values.push(self.parser.expression()?),
            }
            follows = symbol == b'(';
        }
        Ok(())
    }

    /// Images up to the end of the line.
    fn row(&mut self) -> Result<(), Fault> {
        let scanner = &mut self.parser.scanner;
        let (start, mut written) = (scanner.at, Written::default());
        let before = scanner.text[..start].iter().rev();
        let margin = start - before.take_while(|byte| b",; \t".contains(byte)).count();
        let (earlier, margin) = scanner.text[..start].split_at(margin);
        if matches!(earlier, [] | [.., b'\n']) && !margin.trim_ascii().is_empty() {
            return fault(start, EMPTY_CELL);
        }
        written.points.push(scanner.image()?);
        let (mut end, mut separators) = (scanner.at, 0);
        let separator = scanner
            .peek_in_line()
            .filter(|&b| b == b';')
            .unwrap_or(b',');
        loop {
            let digit = scanner.peek().filter(u8::is_ascii_digit);
            let wrapped = self.rows_wrap && scanner.text[..scanner.at].ends_with(b"\n    ");
            match scanner.peek_in_line().or(digit.filter(|_| wrapped)) {
                Some(symbol) if symbol == separator => {
                    scanner.advance(1);
                    separators += 1;
                }
                None | Some(b';') => break,
                Some(_) if separators > 1 => return fault(scanner.at, EMPTY_CELL),
                Some(_) => {
                    written.points.push(scanner.image()?);
                    (end, separators) = (scanner.at, 0);
                }
            }
        }
        let (length, before) = (written.points.len(), self.row_length);
        if length < before && end == scanner.text.len() {
            let cause = format!(
                "the last line has {length} images, the one before {before}, and it has no \
                 line break: is the file cut off?"
            );
            return fault(end, cause);
        }
        self.row_length = length;
        self.values.push(single(Found::new(written, start..end)));
        Ok(())
    }

    fn statement(&mut self) -> Result<(), Fault> {
        let mut ahead = self.parser.scanner.clone();
        let name = ahead.name();
        // Magma names the generators too: G<x,y> := ...
        if ahead.take("<") {
            while !ahead.name().is_empty() && ahead.take(",") {}
            ahead.take(">");
        }
        if ahead.take(":=") || ahead.take("=") {
            self.parser.scanner = ahead;
            if matches!(self.parser.scanner.peek(), Some(b'0'..=b'9')) {
                self.parser.scanner.digits();
                self.parser.scanner.expect(";")?;
            } else {
                let value = self.assigned_value()?;
                let used = false;
                self.parser
                    .assignments
                    .push(Assignment { name, value, used });
            }
        } else if name == "return" {
            self.parser.scanner = ahead;
            let value = self.assigned_value()?;
            self.values.push(value);
        } else if HARMLESS_KEYWORDS.contains(&name)
            || (HARMLESS_CALLS
                .split(' ')
                .any(|start| name.starts_with(start))
                && ahead.take("("))
        {
            self.skip_statement()?;
            // Where no permutation has been defined, what GAP answered is all there is to read.
            if self.parser.assignments.is_empty() && name == "GeneratorsOfGroup" {
                return Ok(());
            }
        } else {
            self.values.push(self.parser.expression()?);
            self.parser.scanner.take(";");
        }
        self.skip_answer();
        Ok(())
    }

    fn assigned_value(&mut self) -> Result<Value, Fault> {
        let mut value = self.parser.expression()?;
        let scanner = &mut self.parser.scanner;
        let cycles = value.found.iter().all(|f| f.written.cycle_ends.is_some());
        if !scanner.take(";") {
            // Nothing but the semicolon shows that cycles are complete.
            let open_ended = cycles && value.shape == Shape::Permutation && !self.informal;
            let next = scanner.peek();
            if next.map_or(open_ended, |symbol| !symbol.is_ascii_alphabetic()) {
                return scanner.unexpected("';'");
            }
            self.informal = true;
        }
        if cycles {
            value = value.numbered_from_one();
        }
        Ok(value)
    }

    fn skip_statement(&mut self) -> Result<(), Fault> {
        let scanner = &mut self.parser.scanner;
        let (start, mut depth) = (scanner.at, 0usize);
        loop {
            // Outside brackets it may not leave its line, lest a title swallow the generators.
            let open = depth > 0 || scanner.at == start;
            match if open {
                scanner.peek()
            } else {
                scanner.peek_in_line()
            } {
                Some(b'"') => _ = scanner.string()?,
                Some(symbol) => {
                    scanner.advance(1);
                    match symbol {
                        b';' => return Ok(()),
                        b'(' | b'[' => depth += 1,
                        b')' | b']' => depth = depth.saturating_sub(1),
                        _ => {}
                    }
                }
                None => return fault(start, "this is no permutation, and no complete statement"),
            }
        }
    }

    /// In a pasted session, steps over what GAP answered to the statement just read.
    fn skip_answer(&mut self) {
        let scanner = &mut self.parser.scanner;
        let line = scanner.rest_of_line().trim_ascii();
        let typed = line_start(scanner.text, scanner.at);
        let typed = scanner.text[typed..].trim_ascii_start();
        let prompted = typed.starts_with(GAP_PROMPT) || typed.starts_with(b"> ");
        if !prompted || !(line.is_empty() || line.starts_with(b"#")) {
            return;
        }
        let rest = &scanner.text[line_end(scanner.text, scanner.at)..];
        let answer = &rest[..memmem::find(rest, GAP_PROMPT).unwrap_or(rest.len())];
        if !answer.iter().any(|byte| b";>".contains(byte)) || answer.trim_ascii().starts_with(b"<")
        {
            let next = scanner.text.len() - rest.len() + answer.len();
            *scanner = Scanner::new(scanner.text, next);
        }
    }
}
