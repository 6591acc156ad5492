//! SymPy's permutations, numbered from 0. It shares its names with Sage, whose reader gets whatever
//! is not surely SymPy's.

use crate::format::options::Origin;
use crate::format::reading::{Found, Reading, Style};
use crate::format::scanner::Scanner;
use crate::format::script::{Kind, Node, Parser, Word};
use crate::format::text::Fault;
use crate::format::written::Written;

const ORIGIN: Option<Origin> = Some(Origin::Zero);

pub(super) fn read<'a>(
    parser: &mut Parser<'a>,
    word: &Word<'a>,
) -> Result<Option<Kind<'a>>, Fault> {
    if parser.scanner.peek_in_line() != Some(b'(') {
        return Ok(None);
    }
    Ok(match word.name {
        "Permutation" | "Cycle" => permutation(parser)?.map(Kind::Points),
        "PermutationGroup" => printed_group(&mut parser.scanner)?.map(Kind::Group),
        _ => None,
    })
}

/// `Permutation(0, 1)(2, 3)`, `Permutation([1, 0], size=4)` or `Permutation([[0, 1], [2, 3]])`.
fn permutation(parser: &mut Parser) -> Result<Option<Found>, Fault> {
    let start = parser.scanner.at;
    let mut found = Found::new(Written::identity(), start..start);
    parser.scanner.advance(1);
    while parser.scanner.sees_number() {
        found.written.points.push(parser.scanner.number()?);
        if !parser.scanner.take(",") {
            break;
        }
    }
    found.written.end_cycle();
    let arguments = parser.arguments(")")?.allowing(&["size"])?;
    let size = arguments
        .keyword("size")
        .map(|size| size.degree())
        .transpose()?;
    match &arguments.positional[..] {
        [] => found.span.end = parser.scanner.taken,
        [argument] if found.written.points.is_empty() => match given(argument, size.is_some())? {
            Some(given) => found = given,
            None => return Ok(None),
        },
        [.., last] => return last.unexpected("a point"),
    }
    if !found.written.is_images() && parser.scanner.peek_in_line() == Some(b'(') {
        let more = parser.scanner.cycles(Scanner::peek_in_line)?;
        more.written
            .cycles()
            .for_each(|cycle| found.written.push_cycle(cycle));
        found.span.end = more.span.end;
    }
    let found = without_size_marks(found);
    Ok(Some(Found {
        degree: size.or(found.degree),
        ..found
    }))
}

/// The one argument of `Permutation`, unless Sage would take it too.
fn given(argument: &Node, has_size: bool) -> Result<Option<Found>, Fault> {
    let mut found = argument.permutation()?;
    let has_zero = found.written.points.contains(&0);
    // Unlike Sage, SymPy takes a flat tuple for images.
    if found.open && !found.nested && found.written.cycles().count() == 1 && (has_zero || has_size)
    {
        found.written.cycle_ends = None;
    }
    let is_own = has_zero || has_size || found.style == Style::Listed || found.origin == ORIGIN;
    Ok(is_own.then_some(found))
}

/// `PermutationGroup([(0 1 2), (2)(0 1)])`, with no commas inside the cycles.
fn printed_group(scanner: &mut Scanner) -> Result<Option<Reading>, Fault> {
    let mut all = Vec::new();
    if !scanner.take_words("( [") {
        return Ok(None);
    }
    while scanner.sees_cycle() {
        match scanner.cycles(Scanner::peek)? {
            found if found.style <= Style::Blanks => all.push(found),
            _ => return Ok(None),
        }
        if !scanner.take(",") {
            break;
        }
    }
    // Several lone numbers are rather cycles without commas.
    let is_printed = all.len() == 1 || all.iter().any(|found| found.style == Style::Blanks);
    if !is_printed || !scanner.take_words("] )") {
        return Ok(None);
    }
    Ok(Some(Reading::of(
        all.into_iter().map(without_size_marks).collect(),
    )))
}

/// A cycle of one point only says that the permutation reaches so far.
fn without_size_marks(mut found: Found) -> Found {
    found.degree = found
        .written
        .points
        .iter()
        .max()
        .map(|&top| top as usize + 1);
    if !found.written.is_images() {
        let mut moving = Written::identity();
        let cycles = found.written.cycles().filter(|cycle| cycle.len() > 1);
        cycles.for_each(|cycle| moving.push_cycle(cycle));
        (found.written, found.style) = (moving, Style::Listed);
    }
    found.settled(ORIGIN)
}
