//! The symmetric group as a parent, in any language: `S!(1,2)`, `S("(1,2)")`, `S.subgroup([...])`.

use crate::format::options::Origin;
use crate::format::reading::Reading;
use crate::format::script::{Kind, Node, Parser, SECOND_GROUP, Word};
use crate::format::text::{Fault, fault};

pub(super) fn read<'a>(
    parser: &mut Parser<'a>,
    word: &Word<'a>,
) -> Result<Option<Kind<'a>>, Fault> {
    if let Some(receiver) = &word.receiver {
        let is_method = parser.scanner.text[word.offset..parser.scanner.taken].contains(&b'.');
        return applied(
            parser,
            receiver,
            if is_method { word.name } else { "" },
            word.offset,
        );
    }
    if !matches!(word.name, "Sym" | "SymmetricGroup" | "symmetric_group")
        || !parser.scanner.take("(")
    {
        return Ok(None);
    }
    let Kind::Number(Some(degree)) = parser.argument(")")?.kind else {
        return Ok(None);
    };
    let group = Node::new(
        Kind::Symmetric(degree as usize),
        word.offset..parser.scanner.taken,
    );
    let after = parser.scanner.clone();
    let method = if parser.scanner.take_in_line(".") {
        parser.scanner.name()
    } else {
        ""
    };
    let applied = applied(parser, &group, method, word.offset)?;
    Ok(applied.or_else(|| {
        parser.scanner = after;
        Some(Kind::Symmetric(degree as usize))
    }))
}

fn applied<'a>(
    parser: &mut Parser<'a>,
    parent: &Node,
    method: &str,
    offset: usize,
) -> Result<Option<Kind<'a>>, Fault> {
    let argument = match (method, &parent.kind) {
        ("subgroup", _) if parser.scanner.take("(") => {
            let degree = degree_of(parent, offset)?;
            let generators = Reading::of(parser.argument(")")?.permutations()?);
            return Ok(Some(Kind::Group(
                generators
                    .settled(Some(Origin::One))
                    .on_points(Some(degree)),
            )));
        }
        ("", Kind::Symmetric(_) | Kind::Group(_)) if parser.scanner.take_in_line("!") => {
            parser.expression()?
        }
        ("", Kind::Symmetric(_)) if parser.scanner.take_in_line("(") => parser.argument(")")?,
        _ => return Ok(None),
    };
    let mut found = argument.permutation()?.settled(Some(Origin::One));
    found.degree = parent.degree().ok();
    Ok(Some(Kind::Points(found)))
}

/// The degree of the parent of the subgroup at `offset`. A parent with generators of its own is
/// another group that might be meant.
pub(super) fn degree_of(parent: &Node, offset: usize) -> Result<usize, Fault> {
    match parent.kind {
        Kind::Group(_) => fault(offset, SECOND_GROUP),
        _ => parent.degree(),
    }
}
