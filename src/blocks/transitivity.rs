//! Whether there is one orbit, at a speed that does not depend on the orbit's diameter.
//!
//! A search from one point waits for memory at every step along a thin orbit, such as a dihedral
//! group's. Searches from many points at once overlap those waits. Each paints what it reaches in
//! its own colour, and the group is transitive when every point is painted and the colours connect.

use crate::perm::Element;
use crate::{Control, Result};

/// Colour 0 is for points not reached yet.
const COLOURS: usize = u64::BITS as usize;
const POINTS_BETWEEN_CHECKS: usize = 1 << 16;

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
    while done < len {
        let end = len.min(done + POINTS_BETWEEN_CHECKS);
        if done / POINTS_BETWEEN_CHECKS != end / POINTS_BETWEEN_CHECKS {
            control.check()?;
        }
        let (known, found) = queue.split_at_mut(len);
        let mut count = 0;
        for &point in &known[done..end] {
            let own = colours[point as usize];
            let mut touched = 0;
            for table in &tables {
                let image = table[point as usize];
                let met = colours[image as usize];
                colours[image as usize] = std::hint::select_unpredictable(met == 0, own, met);
                touched |= 1 << met;
                found[count] = image;
                count += usize::from(met == 0);
            }
            touches[own as usize] |= touched;
        }
        (done, len) = (end, len + count);
    }
    Ok(len == degree && are_connected(&touches[..=sources]))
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
