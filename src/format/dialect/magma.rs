//! Magma's constructors, and the way it prints a group.

use super::symmetric::degree_of;
use crate::format::lines::{Layout, Line};
use crate::format::options::Origin;
use crate::format::order::Claim;
use crate::format::reading::{Found, Reading};
use crate::format::scanner::Scanner;
use crate::format::script::{Kind, Parser, Word, group_of};
use crate::format::text::{Fault, fault};
use crate::format::written::Written;

const ORIGIN: Option<Origin> = Some(Origin::One);

pub(super) fn read<'a>(
    parser: &mut Parser<'a>,
    word: &Word<'a>,
) -> Result<Option<Kind<'a>>, Fault> {
    let scanner = &mut parser.scanner;
    Ok(Some(match word.name {
        "PermutationGroup" | "sub" if scanner.take("<") => Kind::Group(constructed(parser, word)?),
        "Id" if take_parent(scanner) => {
            let identity = Found::new(Written::identity(), word.offset..scanner.at);
            Kind::Points(identity.settled(ORIGIN))
        }
        "Permutation" | "Symmetric" | "Alternating" if take_title(scanner) => {
            Kind::Group(printed(parser, word)?)
        }
        _ => return Ok(None),
    }))
}

/// The `(G)` or `($)` after `Id`.
fn take_parent(scanner: &mut Scanner) -> bool {
    scanner.take("(") && (scanner.take("$") || !scanner.name().is_empty()) && scanner.take(")")
}

fn take_title(scanner: &mut Scanner) -> bool {
    const WORDS: &str = "acting on a set of cardinality";
    scanner.take("group")
        && (scanner.take_words(WORDS)
            || ((scanner.take("$") || !scanner.name().is_empty()) && scanner.take_words(WORDS)))
}

/// The rest of `PermutationGroup<4 | (1,2), [2,3,4,1] : Order := 24>`.
fn constructed(parser: &mut Parser, word: &Word) -> Result<Reading, Fault> {
    let degree = degree_of(&*parser.expression()?, word.offset)?;
    parser.scanner.expect("|")?;
    let (mut items, mut orders) = (Vec::new(), Vec::new());
    while !matches!(parser.scanner.peek(), Some(b'>' | b':')) {
        items.push(parser.expression()?);
        if !parser.scanner.take(",") {
            break;
        }
    }
    let mut has_parameter = parser.scanner.take(":");
    while has_parameter {
        let name = parser.scanner.name();
        parser.scanner.expect(":=")?;
        let value = parser.field()?;
        orders.extend(value.order(parser.scanner.text).filter(|_| name == "Order"));
        has_parameter = parser.scanner.take(",");
    }
    close(&mut parser.scanner)?;
    Ok(Reading {
        orders,
        ..group_of(&items)?
    }
    .settled(ORIGIN)
    .on_points(Some(degree)))
}

/// Takes the closing bracket, which passes for a prompt where it has a line to itself.
fn close(scanner: &mut Scanner) -> Result<(), Fault> {
    if scanner.take(">") {
        return Ok(());
    }
    let mut passed = scanner.text[scanner.taken..scanner.at].split(|&byte| byte == b'\n');
    match passed.any(|line| line.trim_ascii() == b">") && scanner.peek() != Some(b'(') {
        true => Ok(()),
        false => scanner.unexpected("',' or '>'"),
    }
}

/// The degree, perhaps `Order = 24 = 2^3 * 3`, and the generators, indented further where continued.
fn printed(parser: &mut Parser, word: &Word) -> Result<Reading, Fault> {
    let scanner = &mut parser.scanner;
    let (degree, mut orders) = (scanner.number()? as usize, Vec::new());
    let mut has_order = scanner.take_words("Order =");
    while has_order {
        scanner.peek();
        let start = scanner.at;
        while !scanner.digits().is_empty() && (scanner.take("*") || scanner.take("^")) {}
        match Claim::new(&scanner.text[start..scanner.taken.max(start)], start) {
            Some(claim) => orders.push(claim),
            None => return scanner.unexpected("an order"),
        }
        has_order = scanner.take("=");
    }
    let (mut lines, mut follows) = (Vec::new(), false);
    while let Some(symbol) = scanner.peek() {
        let start = scanner.at;
        let found = match symbol {
            b'(' => scanner.cycles(Scanner::peek_in_line)?,
            _ if scanner.take_words("Id (") => {
                scanner.line();
                Found::new(Written::identity(), start..scanner.at)
            }
            _ => break,
        };
        lines.push(Line { found, follows });
        follows = true;
    }
    if lines.is_empty() && !orders.iter().any(Claim::is_one) {
        if orders.is_empty() && scanner.peek().is_some() {
            return scanner.unexpected("'Order =' or a generator");
        }
        let cause = "Magma has printed no generators for this group: print Generators(G)";
        return fault(word.offset, cause);
    }
    let mut layout = Layout {
        text: scanner.text,
        stated: parser.options.line_breaks,
        indents: false,
        punctuated: false,
    };
    layout.indents = lines.iter().any(|line| layout.indent(&line.found) > 0);
    let reading = Reading::of(layout.generators(lines)?);
    Ok(Reading { orders, ..reading }
        .settled(ORIGIN)
        .on_points(Some(degree)))
}
