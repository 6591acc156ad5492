//! The memory that the system counts against this process, freed blocks and all.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::sync::LazyLock;

static STATUS: LazyLock<Option<File>> = LazyLock::new(|| File::open("/proc/self/status").ok());

/// Known on Linux only.
pub fn bytes() -> Option<usize> {
    let mut text = [0; 4096];
    let length = STATUS.as_ref()?.read_at(&mut text, 0).ok()?;
    let line = &text[memchr::memmem::find(&text[..length], b"VmRSS:")?..length];
    let kibibytes = str::from_utf8(line).ok()?.split_whitespace().nth(1)?;
    Some(kibibytes.parse::<usize>().ok()? << 10)
}

/// Has the allocator return freed memory now, which it would otherwise keep for a second.
/// Without it, computations that give way push the resident memory past its bound. The mimalloc
/// crate has no safe way to ask for this.
pub(super) fn trim() {
    // SAFETY: this is the signature in mimalloc.h, of the library that the mimalloc crate links.
    // The function takes no pointer, touches no live block, and may be called from any thread.
    #[allow(unsafe_code)]
    unsafe extern "C" {
        safe fn mi_collect(force: bool);
    }
    mi_collect(true);
}
