//! Whether there is one orbit, at a speed that does not depend on the orbit's diameter.
//!
//! A search from one point waits for memory at every step along a thin orbit, such as a dihedral
//! group's. Searches from many points at once overlap those waits. Each paints what it reaches in
//! its own colour, and the group is transitive when every point is painted and the colours connect.

use crate::perm::{Element, kernel};
use crate::{Control, Result};

/// Colour 0 is for points not reached yet.
const COLOURS: usize = u64::BITS as usize;
const LARGEST_BATCH: usize = 1 << 11;

pub(super) fn is_transitive(
    degree: usize,
    generators: &[Element],
    control: &Control,
) -> Result<bool> {
    control.reserve(5 * degree)?;
    let tables: Vec<&[u32]> = generators.iter().map(Element::table).collect();
    let sources = degree.min(COLOURS - 1);
    let mut colours = vec![0u8; degree];
    // One spare slot, which the branch-free loop writes to.
    let mut queue = vec![0; degree + 1];
    for (source, slot) in queue[..sources].iter_mut().enumerate() {
        let point = source * degree / sources;
        colours[point] = source as u8 + 1;
        *slot = point as u32;
    }
    let mut touches = [0u64; COLOURS];
    let (mut done, mut len) = (0, sources);
    let (mut owners, mut images) = (Vec::new(), Vec::new());
    while len < degree || !are_connected(&touches[..=sources]) {
        if done == len {
            return Ok(false);
        }
        let batch = done..len.min(done + LARGEST_BATCH);
        if batch.start / LARGEST_BATCH != batch.end / LARGEST_BATCH {
            control.check()?;
        }
        owners.clear();
        owners.extend(queue[batch.clone()].iter().map(|&p| colours[p as usize]));
        for table in &tables {
            images.clear();
            images.extend_from_slice(&queue[batch.clone()]);
            kernel::apply(table, &mut images);
            for (&image, &own) in images.iter().zip(&owners) {
                let met = colours[image as usize];
                colours[image as usize] = std::hint::select_unpredictable(met == 0, own, met);
                touches[own as usize] |= 1 << met;
                queue[len] = image;
                len += usize::from(met == 0);
            }
        }
        done = batch.end;
    }
    Ok(true)
}

/// `touches[c]` has a bit for each colour that colour `c` ran into.
fn are_connected(touches: &[u64]) -> bool {
    let stars = (1..touches.len()).map(|colour| touches[colour] & !1 | 1 << colour);
    let mut joined = 1 << 1;
    loop {
        let meeting = stars.clone().filter(|star| star & joined != 0);
        let grown = meeting.fold(joined, |all, star| all | star);
        if grown == joined {
            return stars.clone().all(|star| star & joined != 0);
        }
        joined = grown;
    }
}
