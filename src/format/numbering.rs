//! Do the files number their points from 0 or from 1?

use super::options::Origin;
use super::reading::{Found, Reading};
use super::text::Fault;

/// The numbering that the syntax or the points of one permutation show.
fn shown_origin(found: &Found) -> Option<Origin> {
    let points = &found.written.points;
    let top = points.iter().max().map_or(0, |&top| top as usize);
    let shown = match (found.written.is_images(), points.contains(&0)) {
        (false, true) => Some(Origin::Zero),
        (true, true) if top < points.len() => Some(Origin::Zero),
        (true, false) if top <= points.len() => Some(Origin::One),
        // Numbers that are no images have a worse fault than their numbering.
        _ => None,
    };
    found.origin.or(shown)
}

/// The numbering that all permutations agree on, or the file and place of one that does not.
/// A file that only takes its numbering from 0 over from another gets a note.
pub(super) fn common_origin(readings: &mut [Reading]) -> Result<Option<Origin>, (usize, Fault)> {
    let (mut common, mut cycles_show_it, mut has_zero) = (None, false, false);
    let (mut silent, mut silent_files) = (None, Vec::new());
    for (file, reading) in readings.iter().enumerate() {
        let (mut file_shows_it, mut start) = (false, None);
        for found in reading
            .found
            .iter()
            .filter(|f| !f.written.points.is_empty())
        {
            let (is_cycles, offset) = (!found.written.is_images(), found.span.start);
            start.get_or_insert(offset);
            let Some(origin) = shown_origin(found) else {
                has_zero |= found.written.points.contains(&0);
                silent = silent.or(is_cycles.then_some((file, offset)));
                continue;
            };
            (file_shows_it, cycles_show_it) = (true, cycles_show_it || is_cycles);
            if *common.get_or_insert(origin) != origin {
                let (own, other) = (origin as u32, 1 - origin as u32);
                let cause = format!(
                    "this permutation numbers its points from {own}, an earlier one from {other}"
                );
                return Err((file, Fault::new(offset, cause)));
            }
        }
        silent_files.extend(
            start
                .filter(|_| !file_shows_it)
                .map(|offset| (file, offset)),
        );
    }
    if common != Some(Origin::Zero) {
        return Ok(common.or(has_zero.then_some(Origin::Zero)));
    }
    if let Some((file, offset)) = silent.filter(|_| !cycles_show_it) {
        let cause = "the lists of images number points from 0, but these cycles may start from 1: \
            if they start from 0 too, say --origin 0";
        return Err((file, Fault::new(offset, cause)));
    }
    if let Some(&(file, offset)) = silent_files.first() {
        let doubt = "these cycles are read as numbered from 0, like those of another file, but \
            they may start from 1 and would then need renumbering: if all start from 0, say --origin 0";
        readings[file].notes.push(Fault::new(offset, doubt));
    }
    Ok(common)
}
