//! Holds back the kernel's huge pages until they are of use.
//!
//! They speed up work on long tables, but round each thread's share of the heap up to megabytes:
//! with many clients of small groups, or a small memory limit, most resident memory would be waste.

use std::sync::atomic::{AtomicBool, Ordering};

use super::gauge;

const LONG_TABLE: usize = 256 << 10;
/// Below this much in use, clearing half-empty huge pages takes longer than they save.
const LARGE_HEAP: usize = 32 << 20;
/// Under a lower memory limit they stay off.
const AMPLE_MEMORY: usize = 1 << 30;

pub(super) struct HugePages {
    await_a_long_table: AtomicBool,
}

impl HugePages {
    pub fn hold_back(max_memory: usize) -> Self {
        let were_allowed = allow(false);
        Self {
            await_a_long_table: (were_allowed && max_memory >= AMPLE_MEMORY).into(),
        }
    }

    pub fn before_allocating(&self, bytes: usize) {
        let waiting = &self.await_a_long_table;
        let is_large =
            bytes >= LONG_TABLE && gauge::allocated().saturating_add(bytes) >= LARGE_HEAP;
        if is_large && waiting.swap(false, Ordering::Relaxed) {
            allow(true);
        }
    }
}

/// Returns the setting before.
#[cfg(target_os = "linux")]
fn allow(allowed: bool) -> bool {
    let before = rustix::thread::transparent_huge_pages_are_disabled() == Ok(false);
    let _ = rustix::thread::disable_transparent_huge_pages(!allowed);
    before
}

#[cfg(not(target_os = "linux"))]
fn allow(_: bool) -> bool {
    false
}
