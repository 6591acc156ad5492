//! Pasted sessions: the statements that only ask, and where the program's answer stands.

use std::ops::Range;

use crate::format::prompt::{Prompt, prompt};
use crate::format::text::{line_end, line_start};

/// Calls whose names start so, in any case, give something that is no permutation.
const MEASURES: &str = "cardinality degree describe factor grouporder is largestmovedpoint len \
    movedpoints nrmovedpoints orbit order size structure_description structuredescription transitivity";
/// Calls whose names start so cannot change a generator either. Any other might, and is an error.
const OTHER_QUERIES: &str =
    "display generators gens groupgenerators init_printing loadpackage pprint print set show";

fn starts_with_any(name: &str, starts: &str) -> bool {
    let last = name.rsplit('.').next().unwrap_or(name).as_bytes();
    let starts_so = |start: &str| {
        last.get(..start.len())
            .is_some_and(|own| own.eq_ignore_ascii_case(start.as_bytes()))
    };
    starts.split(' ').any(starts_so)
}

pub(super) fn measures(name: &str) -> bool {
    starts_with_any(name, MEASURES)
}

pub(super) fn is_query(name: &str) -> bool {
    measures(name) || starts_with_any(name, OTHER_QUERIES)
}

pub(super) fn asks_order(name: &str) -> bool {
    let last = name.rsplit('.').next().unwrap_or(name);
    ["Size", "Order", "order", "cardinality", "GroupOrder"].contains(&last)
}

/// Whether the answer to `statement`, if it is a list, is one of generators and not, say, of orbits.
pub(super) fn shows_generators(statement: &[u8]) -> bool {
    let statement = String::from_utf8_lossy(statement).to_ascii_lowercase();
    let words = statement.split(|symbol: char| !symbol.is_ascii_alphanumeric() && symbol != '_');
    let words: Vec<_> = words
        .filter(|w| !w.is_empty() && !w.contains("print") && *w != "display")
        .collect();
    words.len() == 1
        || words
            .iter()
            .any(|word| word.contains("gens") || word.contains("generators"))
}

/// The prompt on the line of `offset`, if that line was typed.
pub(super) fn prompt_at(text: &[u8], offset: usize) -> Option<Prompt> {
    let line = &text[line_start(text, offset)..];
    let indent = line.iter().take_while(|byte| b" \t".contains(byte)).count();
    prompt(&line[indent..])
        .map(|found| found.0)
        .filter(|&kind| kind != Prompt::Output)
}

/// The lines that a program printed in answer to `statement`, if that stands after a prompt.
pub(super) fn answer(text: &[u8], statement: Range<usize>, assigns: bool) -> Option<Range<usize>> {
    let after = &text[statement.end..];
    let blanks = after
        .iter()
        .take_while(|byte| b" \t".contains(byte))
        .count();
    if !matches!(after[blanks..], [b'\n' | b'#', ..] | [b'/', b'/', ..]) {
        return None;
    }
    let typed = prompt_at(text, statement.start).or_else(|| prompt_at(text, statement.end))?;
    let is_silent = match typed {
        Prompt::Python => assigns,
        Prompt::Echoing => text[statement.clone()].ends_with(b";"),
        _ => false,
    };
    let start = line_end(text, statement.end);
    let mut end = start;
    while end < text.len() {
        match prompt_at(text, end + 1) {
            // Mathematica continues a long answer after this sign.
            Some(Prompt::Angle) if typed == Prompt::Echoing => {}
            Some(_) => break,
            None => {}
        }
        end = line_end(text, end + 1);
    }
    let printed = text[start..end].trim_ascii();
    // A paste may go on without prompts.
    let is_typed = (printed.contains(&b';') && !printed.starts_with(b"<"))
        || printed.split(|&byte| byte == b'\n').any(is_assignment);
    (!is_silent && !is_typed).then_some(start..end)
}

fn is_assignment(line: &[u8]) -> bool {
    let in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
    let (name, rest) = line.split_at(line.iter().take_while(in_name).count());
    !name.is_empty()
        && name != b"Order"
        && matches!(rest.trim_ascii_start(), [b'=', ..] | [b':', b'=', ..])
}

/// Whether the line of `offset` answers Magma's `#G;`, which has passed for a comment.
pub(super) fn answers_a_count(text: &[u8], offset: usize) -> bool {
    let Some(above) = text[..offset]
        .strip_suffix(b"\n")
        .map(<[u8]>::trim_ascii_end)
    else {
        return false;
    };
    above.ends_with(b";") && above[line_start(above, above.len())..].starts_with(b"> #")
}
