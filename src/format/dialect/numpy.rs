//! NumPy's `array([[1, 0], [0, 1]], dtype=uint8)`, whose rows are images. Its way to print without
//! commas is a list like any other.

use std::rc::Rc;

use crate::format::script::{Kind, Node, Parser, Word};
use crate::format::text::Fault;

pub(super) fn read<'a>(
    parser: &mut Parser<'a>,
    word: &Word<'a>,
) -> Result<Option<Kind<'a>>, Fault> {
    if !matches!(word.name, "array" | "asarray") || !parser.scanner.take("(") {
        return Ok(None);
    }
    let arguments = parser.arguments(")")?.allowing(&["dtype", "shape"])?;
    let [array] = &arguments.positional[..] else {
        return Ok(None);
    };
    Ok(Some(match &array.kind {
        Kind::List(rows) => {
            let made = |item: &Rc<Node<'a>>| Ok(Node::new(row(item)?, item.span.clone()));
            Kind::List(rows.iter().map(made).collect::<Result<_, _>>()?)
        }
        _ => row(array)?,
    }))
}

/// A list or a tuple.
fn row<'a>(numbers: &Node) -> Result<Kind<'a>, Fault> {
    let mut found = numbers.permutation()?;
    if found.nested || found.written.cycles().nth(1).is_some() {
        return numbers.unexpected("a row of images");
    }
    found.written.cycle_ends = None;
    Ok(Kind::Points(found))
}
