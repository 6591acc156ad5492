//! Mathematica's `PermutationGroup[{Cycles[{{1, 2}}], {2, 3, 1}}]`.

use crate::format::options::Origin;
use crate::format::reading::Reading;
use crate::format::script::{Kind, Parser, Word, cycles_of};
use crate::format::text::Fault;

const ORIGIN: Option<Origin> = Some(Origin::One);

pub(super) fn read<'a>(
    parser: &mut Parser<'a>,
    word: &Word<'a>,
) -> Result<Option<Kind<'a>>, Fault> {
    let known = matches!(
        word.name,
        "PermutationGroup" | "Cycles" | "PermutationCycles"
    );
    if !known || !parser.scanner.take("[") {
        return Ok(None);
    }
    let argument = parser.argument("]")?;
    let found = match (word.name, &argument.kind) {
        ("PermutationGroup", _) => {
            return Ok(Some(Kind::Group(
                Reading::of(argument.permutations()?).settled(ORIGIN),
            )));
        }
        ("Cycles", Kind::List(cycles)) => cycles_of(cycles, argument.span.clone())?,
        ("Cycles", _) => return argument.unexpected("a list of cycles, each a list of points"),
        _ => argument.permutation()?,
    };
    Ok(Some(Kind::Points(found.settled(ORIGIN))))
}
