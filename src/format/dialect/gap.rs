//! GAP's constructors, which the ATLAS and Twizzle write too.

use std::rc::Rc;

use super::symmetric::degree_of;
use crate::format::options::Origin;
use crate::format::reading::{MATRIX, Reading};
use crate::format::script::{Kind, Node, Parser, Word, group_of};
use crate::format::text::{Fault, fault};

const ORIGIN: Option<Origin> = Some(Origin::One);

pub(super) fn read<'a>(
    parser: &mut Parser<'a>,
    word: &Word<'a>,
) -> Result<Option<Kind<'a>>, Fault> {
    if matches!(
        word.name,
        "Z" | "Matrix" | "MatrixGroup" | "ImmutableMatrix" | "GL" | "GF"
    ) {
        return fault(word.offset, MATRIX);
    }
    if !parser.scanner.take("(") {
        return Ok(None);
    }
    Ok(Some(match word.name {
        "Group" | "GroupWithGenerators" | "GroupByGenerators" => Kind::Group(generators(parser)?),
        "Subgroup" => {
            let parent = parser.expression()?;
            let degree = degree_of(&parent, word.offset)?;
            parser.scanner.expect(",")?;
            Kind::Group(generators(parser)?.on_points(Some(degree)))
        }
        "PermList" => return perm_list(&*parser.argument(")")?).map(Some),
        "List" => {
            let lists = parser.expression()?;
            let (Kind::List(items), true) =
                (&lists.kind, parser.scanner.take_words(", PermList )"))
            else {
                return Ok(None);
            };
            let made = |item: &Rc<Node<'a>>| Ok(Node::new(perm_list(item)?, item.span.clone()));
            Kind::List(items.iter().map(made).collect::<Result<_, _>>()?)
        }
        "rec" => {
            let arguments = parser.arguments(")")?;
            if !arguments.positional.is_empty() {
                return Ok(None);
            }
            let fields = arguments.keywords.into_iter();
            Kind::Record(fields.map(|(name, node)| (name.as_bytes(), node)).collect())
        }
        _ => return Ok(None),
    }))
}

fn perm_list<'a>(images: &Node) -> Result<Kind<'a>, Fault> {
    match images.permutation()? {
        found if found.nested => images.unexpected("a list of images"),
        found => Ok(Kind::Points(found.settled(ORIGIN))),
    }
}

fn generators(parser: &mut Parser) -> Result<Reading, Fault> {
    let reading = group_of(&parser.arguments(")")?.allowing(&[])?.positional)?;
    for found in reading
        .found
        .iter()
        .filter(|found| !found.written.points.is_empty())
    {
        if found.is_plain_numbers() {
            let cause = format!("{MATRIX}; in GAP, a list of images needs PermList(...)");
            return fault(found.span.start, cause);
        }
        if found.open && found.nested {
            return fault(found.span.start, "expected a permutation, found a list");
        }
    }
    Ok(reading.settled(ORIGIN))
}
