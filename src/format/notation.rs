//! Is a run of numbers a cycle, a list of images, or a point for each digit? Applies the notation
//! that was stated, or else notes where a text reads well in two of them.

use std::collections::HashSet;

use super::options::Notation;
use super::reading::{Found, Reading, Style};
use super::text::{Fault, fault};
use super::written::Written;

pub(super) fn settle(
    reading: &mut Reading,
    text: &[u8],
    stated: Option<Notation>,
) -> Result<(), Fault> {
    if let Some(notation) = stated {
        return reading
            .found
            .iter_mut()
            .try_for_each(|found| impose(found, notation));
    }
    let all: Vec<&Found> = reading
        .found
        .iter()
        .filter(|f| !f.written.points.is_empty())
        .collect();
    if all.is_empty() {
        return Ok(());
    }
    if is_compact(&all)? {
        let doubt = "cycles without commas are read with a point for each digit, so that (12) is \
            (1,2), but (12) may be the one point 12: say --notation compact or --notation cycles";
        reading.notes.push(Fault::new(all[0].span.start, doubt));
        return settle(reading, text, Some(Notation::Compact));
    }
    if is_hidden_permlib(&all, text) {
        let doubt = "each line is read as a cycle, since a comment looks like PermLib's header, but \
            may be the images of the identity: say --notation cycles or --notation images";
        reading.notes.push(Fault::new(all[0].span.start, doubt));
        return settle(reading, text, Some(Notation::Cycles));
    }
    let doubt = (lists_of_tuples(&all)?)
        .or_else(|| tuples_of_images(&all))
        .or_else(|| rows_of_cycles(&all, text))
        .or_else(|| some_compact(&all))
        .or_else(|| only_fixed_points(&all));
    reading.notes.extend(doubt);
    Ok(())
}

fn impose(found: &mut Found, notation: Notation) -> Result<(), Fault> {
    let written = &mut found.written;
    match notation {
        Notation::Images if found.open && !written.is_images() => {
            if written.cycles().nth(1).is_some() {
                let cause = "these are several cycles, but --notation images is given";
                return fault(found.span.start, cause);
            }
            written.cycle_ends = None;
        }
        Notation::Images => {}
        Notation::Cycles | Notation::Compact if found.open && written.is_images() => {
            written.end_cycle();
        }
        Notation::Cycles | Notation::Compact => {}
    }
    if notation == Notation::Compact && !written.is_images() {
        *written = spelled_out(written);
    }
    Ok(())
}

/// The same cycles, with each lone number replaced by its digits.
fn spelled_out(written: &Written) -> Written {
    let mut spelled = Written::identity();
    for cycle in written.cycles() {
        match cycle {
            [number] => {
                let digits = number.to_string().into_bytes().into_iter();
                spelled
                    .points
                    .extend(digits.map(|digit| u32::from(digit - b'0')));
                spelled.end_cycle();
            }
            _ => spelled.push_cycle(cycle),
        }
    }
    spelled
}

/// Whether `cycle` is one number of several digits.
fn has_digits(cycle: &[u32]) -> bool {
    matches!(cycle, [number] if *number >= 10)
}

fn is_bracketed_cycles(found: &Found) -> bool {
    !found.written.is_images() && found.style < Style::Mixed
}

/// Whether the text is in the textbooks' `(123)(45)`. Read as points, it would move nothing.
fn is_compact(all: &[&Found]) -> Result<bool, Fault> {
    let is_fused = |found: &&Found| found.written.cycles().any(|c| c.len() > 1 || has_digits(c));
    if !all
        .iter()
        .all(|f| is_bracketed_cycles(f) && f.style == Style::Unparted)
        || !all.iter().any(is_fused)
    {
        return Ok(false);
    }
    match all
        .iter()
        .find(|found| spelled_out(&found.written).by_itself().is_none())
    {
        None => Ok(true),
        // SymPy prints the identity so, and a list of fixed points is no product of cycles.
        Some(_) if all.iter().all(|found| counts_up(&found.written.points)) && all.len() == 1 => {
            Ok(false)
        }
        Some(found) => fault(
            found.span.start,
            "if each digit here is a point, then a point occurs twice: write disjoint cycles, \
             with commas if a point has two digits. If each bracket holds one fixed point, say \
             --notation cycles",
        ),
    }
}

fn counts_up(points: &[u32]) -> bool {
    points
        .windows(2)
        .all(|pair| pair[0].checked_add(1) == Some(pair[1]))
}

/// `(123), (1,10)`: a lone number that stands apart from all other points, and could be a cycle.
fn some_compact(all: &[&Found]) -> Option<Fault> {
    let lone = |found: &Found| -> Vec<u32> {
        let cycles = found.written.cycles().filter(|cycle| has_digits(cycle));
        cycles.map(|cycle| cycle[0]).collect()
    };
    let could_be = |found: &&&Found| {
        is_bracketed_cycles(found)
            && !starts_with_its_size(found)
            && !lone(found).is_empty()
            && spelled_out(&found.written).by_itself().is_some()
    };
    let candidates: Vec<_> = all.iter().filter(could_be).collect();
    candidates.first()?;
    let cycles = all.iter().flat_map(|found| found.written.cycles());
    let moved: HashSet<u32> = cycles.filter(|c| c.len() > 1).flatten().copied().collect();
    candidates.into_iter().find_map(|found| {
        let number = lone(found)
            .into_iter()
            .find(|number| !moved.contains(number))?;
        let doubt = format!(
            "({number}) is read as one fixed point, but may be a cycle with a point for each \
             digit: say --notation cycles or --notation compact"
        );
        Some(Fault::new(found.span.start, doubt))
    })
}

/// SymPy prints `(39)(5 28)` for a permutation of the points up to 39.
fn starts_with_its_size(found: &Found) -> bool {
    let points = &found.written.points;
    found.style == Style::Blanks
        && found.written.cycles().next().is_some_and(has_digits)
        && points.first() == points.iter().max()
}

/// `[[(1, 2), (3, 4)], [(1, 3)]]` is two permutations to Sage, and two lists of them to GAP.
fn lists_of_tuples(all: &[&Found]) -> Result<Option<Fault>, Fault> {
    let Some(found) = all
        .iter()
        .find(|f| f.open && f.nested && f.style != Style::Listed)
    else {
        return Ok(None);
    };
    if found.style == Style::Spaced {
        let doubt = "each inner list is read as the cycles of one generator, but may be the \
            generators of one of several groups: say --notation cycles, or give one group a line \
            with --batch";
        return Ok(Some(Fault::new(found.span.start, doubt)));
    }
    fault(
        found.span.start,
        "expected a permutation, found a list of them: if it holds the cycles of one generator, \
         say --notation cycles",
    )
}

/// `(1, 2, 0), (1, 0, 2)`: each permutation is one bracket that holds all points.
fn tuples_of_images(all: &[&Found]) -> Option<Fault> {
    let first = all[0];
    let is_tuple = |found: &&Found| {
        found.open
            && found.written.cycles().count() == 1
            && found.written.points.len() == first.written.points.len()
    };
    // On two points both readings give one group.
    if first.written.points.len() <= 2 || !all.iter().all(is_tuple) {
        return None;
    }
    let (mut differs, mut moves, mut from_least) = (false, false, true);
    for Found { written, .. } in all {
        let as_images = written.as_images().by_itself()?;
        moves |= !as_images.is_identity();
        differs |= Some(as_images) != written.by_itself();
        from_least &= written.points.first() == written.points.iter().min();
    }
    // Printers start a cycle at its least point, which images do only if they all fix it.
    let has_zero = first.written.points.contains(&0);
    let like_python = first.style == Style::Spaced;
    let plausible = match (from_least, all.len()) {
        (true, 1) => like_python && has_zero,
        (true, _) => like_python || (has_zero && first.style == Style::Commas),
        (false, 1) => like_python || has_zero,
        (false, _) => true,
    };
    let doubt = "each bracket is read as a cycle, but it holds every point and may be a tuple of \
        images: say --notation cycles or --notation images";
    (differs && moves && plausible).then(|| Fault::new(first.span.start, doubt))
}

/// `[[1,2,3], [1,2]]`, or the lines of a PermLib file without its header.
fn rows_of_cycles(all: &[&Found], text: &[u8]) -> Option<Fault> {
    if !all
        .iter()
        .all(|found| found.open && found.written.is_images())
    {
        return None;
    }
    let length = |found: &Found| found.written.points.len();
    let is_identity = |found: &Found| counts_up(&found.written.points);
    let ragged = all.iter().any(|found| length(found) != length(all[0]));
    let (found, reason) = if all.iter().all(|found| is_identity(found)) {
        (
            all.iter().find(|found| length(found) > 1)?,
            "so that every generator is the identity",
        )
    } else if let Some(found) = all
        .iter()
        .find(|f| ragged && length(f) > 1 && is_identity(f))
    {
        (found, "so that this generator is the identity")
    } else if let Some(found) = all.iter().find(|found| found.style == Style::Mixed) {
        (found, "though blanks part some and commas others")
    } else if has_permlib_comment(text, all[0]) {
        (&all[0], "though a comment looks like PermLib's header")
    } else {
        return None;
    };
    let doubt = format!(
        "the numbers are read as images, {reason}; they may be cycles: \
         say --notation images or --notation cycles"
    );
    Some(Fault::new(found.span.start, doubt))
}

/// Whether the rows are cycles under a PermLib header that has been made a comment. Read as images,
/// they would move nothing.
fn is_hidden_permlib(all: &[&Found], text: &[u8]) -> bool {
    let is_idle_row = |found: &&Found| {
        found.is_plain_numbers() && found.style == Style::Blanks && counts_up(&found.written.points)
    };
    all.iter().all(is_idle_row) && has_permlib_comment(text, all[0])
}

/// Whether a comment before the first row is like `#n6`.
fn has_permlib_comment(text: &[u8], first: &Found) -> bool {
    let preamble = &text[..first.span.start];
    preamble.split(|&byte| byte == b'\n').any(|line| {
        let comment = line.trim_ascii().strip_prefix(b"#").unwrap_or_default();
        matches!(comment.trim_ascii(), [b'n', digits @ ..]
            if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
    })
}

fn only_fixed_points(all: &[&Found]) -> Option<Fault> {
    let is_fixed = |found: &&Found| {
        !found.written.is_images() && found.written.cycles().all(|cycle| cycle.len() < 2)
    };
    let doubt = "each cycle holds one point, so every generator is the identity: if that is \
        meant, say --notation cycles; if not, put the points of a cycle in one bracket, with commas";
    (all.iter().all(is_fixed)).then(|| Fault::new(all[0].span.start, doubt))
}
