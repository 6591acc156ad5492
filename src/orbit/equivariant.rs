//! Maps from an orbit to another action that commute with the generators.

use crate::perm::NONE;
use crate::{Control, Result};

/// Finds the map that takes `root` to `target` and turns the first table of each pair into the
/// second. The orbit of `root` under the first tables must have `length` points, which `images` must
/// show as [`NONE`]. Fills in their images, and says whether they are such a map.
pub(crate) fn map_orbit(
    pairs: &[(&[u32], &[u32])],
    (root, target): (u32, u32),
    length: usize,
    images: &mut [u32],
    control: &Control,
) -> Result<bool> {
    let mut orbit = vec![root; length + 1];
    images[root as usize] = target;
    let (mut done, mut len, mut agrees) = (0, 1, true);
    while done < len && agrees {
        let end = len.min(done + STRETCH);
        if end / STRETCH > done / STRETCH {
            control.check()?;
        }
        for (source, mirror) in pairs {
            // Free of branches: whether a point is new cannot be predicted.
            for at in done..end {
                let point = orbit[at] as usize;
                let (next, image) = (source[point], mirror[images[point] as usize]);
                let before = std::mem::replace(&mut images[next as usize], image);
                agrees &= (before == NONE) | (before == image);
                orbit[len] = next;
                len += usize::from(before == NONE);
            }
        }
        done = end;
    }
    Ok(agrees && len == length)
}

/// Points that go through all tables together.
const STRETCH: usize = 1 << 14;
