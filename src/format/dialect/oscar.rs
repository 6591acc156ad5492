//! Oscar's functions and macros, and the way Julia prints a vector.

use std::rc::Rc;

use crate::format::options::Origin;
use crate::format::order::Claim;
use crate::format::reading::{Found, Reading};
use crate::format::scanner::Scanner;
use crate::format::script::{Kind, Node, Parser, Word, cycles_of, group_of};
use crate::format::text::{Fault, fault};

const ORIGIN: Option<Origin> = Some(Origin::One);

pub(super) fn read<'a>(
    parser: &mut Parser<'a>,
    word: &Word<'a>,
) -> Result<Option<Kind<'a>>, Fault> {
    let scanner = &mut parser.scanner;
    Ok(Some(match word.name {
        "permutation_group" | "@permutation_group" if scanner.take("(") => {
            let arguments = parser.arguments(")")?.allowing(&[])?;
            let (degree, generators) = with_degree(&arguments.positional);
            Kind::Group(group_of(generators)?.settled(ORIGIN).on_points(degree))
        }
        "perm" | "cperm" if scanner.take("(") => {
            let arguments = parser.arguments(")")?.allowing(&[])?;
            let (degree, rest) = with_degree(&arguments.positional);
            let found = match (word.name, rest) {
                (_, [list]) if matches!(list.kind, Kind::List(_)) => list.permutation()?,
                ("cperm", cycles) => cycles_of(cycles, word.offset..parser.scanner.taken)?,
                (_, [images]) => images.permutation()?,
                _ => return Ok(None),
            };
            point(found, degree)
        }
        "@perm" => perm_macro(parser)?,
        "PermGroupElem" if scanner.peek_in_line() == Some(b'[') => {
            let list = parser.expression()?.permutations()?;
            list_of(list, None)
        }
        "Permutation" if scanner.take_words("group of degree") => printed_group(scanner, word)?,
        count if scanner.take_words("-element Vector{") => {
            let Ok(count) = count.parse() else {
                return Ok(None);
            };
            printed_vector(parser, count, word)?
        }
        _ => return Ok(None),
    }))
}

/// Splits off a first argument that is a degree or a symmetric group.
fn with_degree<'s, 'a>(arguments: &'s [Rc<Node<'a>>]) -> (Option<usize>, &'s [Rc<Node<'a>>]) {
    let degree = arguments.first().and_then(|first| first.degree().ok());
    (degree, &arguments[usize::from(degree.is_some())..])
}

fn point<'a>(found: Found, degree: Option<usize>) -> Kind<'a> {
    Kind::Points(Found {
        degree,
        ..found.settled(ORIGIN)
    })
}

fn list_of<'a>(all: Vec<Found>, degree: Option<usize>) -> Kind<'a> {
    let node = |found: Found| {
        let span = found.span.clone();
        Node::new(point(found, degree), span)
    };
    Kind::List(all.into_iter().map(node).collect())
}

/// Cycles, where a line break or a comma ends a permutation.
fn lines_of_cycles(scanner: &mut Scanner) -> Result<Vec<Found>, Fault> {
    let mut all = Vec::new();
    while scanner.peek() == Some(b'(') {
        all.push(scanner.cycles(Scanner::peek_in_line)?);
        scanner.take(",");
    }
    Ok(all)
}

/// `@perm (1,2)(3,4)` or `@perm [...]`, perhaps with a degree, and perhaps written as a call.
fn perm_macro<'a>(parser: &mut Parser<'a>) -> Result<Kind<'a>, Fault> {
    let mut ahead = parser.scanner.clone();
    let is_call = ahead.take("(")
        && (ahead.name().is_empty() || ahead.take(","))
        && matches!(ahead.peek(), Some(b'(' | b'['));
    if is_call {
        parser.scanner.expect("(")?;
    }
    let mut degree = None;
    if !matches!(parser.scanner.peek(), Some(b'(' | b'[')) {
        degree = Some(parser.operand()?.degree()?);
        parser.scanner.take(",");
    }
    let scanner = &mut parser.scanner;
    let kind = if scanner.take("[") {
        let all = lines_of_cycles(scanner)?;
        scanner.expect("]")?;
        list_of(all, degree)
    } else {
        point(scanner.cycles(Scanner::peek_in_line)?, degree)
    };
    if is_call {
        scanner.expect(")")?;
    }
    Ok(kind)
}

/// The rest of `Permutation group of degree 4 and order 8`.
fn printed_group<'a>(scanner: &mut Scanner, word: &Word) -> Result<Kind<'a>, Fault> {
    let degree = scanner.number()? as usize;
    let order = scanner
        .take_words("and order")
        .then(|| Claim::new(scanner.digits(), word.offset));
    let mut reading = Reading::of(lines_of_cycles(scanner)?);
    if reading.found.is_empty() {
        return fault(
            word.offset,
            "Oscar has printed no generators for this group: print gens(G)",
        );
    }
    reading.orders.extend(order.flatten());
    Ok(Kind::Group(reading.settled(ORIGIN).on_points(Some(degree))))
}

/// The rest of `2-element Vector{PermGroupElem}:`, and then an item a line.
fn printed_vector<'a>(
    parser: &mut Parser<'a>,
    count: usize,
    word: &Word,
) -> Result<Kind<'a>, Fault> {
    let scanner = &mut parser.scanner;
    let of_permutations = scanner.line().starts_with(b"PermGroupElem");
    let mut all = lines_of_cycles(scanner)?;
    while !of_permutations && scanner.take("[") {
        all.push(scanner.images(scanner.at - 1, b']')?);
    }
    if scanner.peek().is_some_and(|next| !next.is_ascii()) {
        return scanner.unexpected("a permutation");
    }
    let reading = Reading::of(all).counted(count, "Julia", word.offset)?;
    Ok(Kind::Group(if of_permutations {
        reading.settled(ORIGIN)
    } else {
        reading
    }))
}
