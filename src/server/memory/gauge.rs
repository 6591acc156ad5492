//! How much memory the process holds, by the allocator's count and by the system's.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::sync::{LazyLock, Mutex};

use crate::ALLOCATOR;
use crate::server::sync::lock;

/// More bytes than any machine can address.
const IMPOSSIBLE: u64 = 1 << 62;

static STATUS: LazyLock<Option<File>> = LazyLock::new(|| File::open("/proc/self/status").ok());

/// The bytes in use, without those that a `trim` is just asking for.
pub fn allocated() -> usize {
    (ALLOCATOR.allocated() as u64 % IMPOSSIBLE) as usize
}

/// What the system counts, freed blocks and all. Known on Linux only.
pub fn resident() -> Option<usize> {
    let mut text = [0; 4096];
    let length = STATUS.as_ref()?.read_at(&mut text, 0).ok()?;
    let line = &text[memchr::memmem::find(&text[..length], b"VmRSS:")?..length];
    let kibibytes = str::from_utf8(line).ok()?.split_whitespace().nth(1)?;
    Some(kibibytes.parse::<usize>().ok()? << 10)
}

/// Has the allocator return freed memory now, which it would otherwise keep for a second.
///
/// The mimalloc crate has no safe call for that, but mimalloc does it before it fails an allocation.
pub(super) fn trim() {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    if let Ok(bytes) = usize::try_from(IMPOSSIBLE) {
        let _alone = lock(&ONE_AT_A_TIME);
        let mut never = Vec::<u8>::new();
        let _ = never.try_reserve_exact(bytes);
        // Or the compiler would leave the allocation out.
        std::hint::black_box(never);
    }
}
