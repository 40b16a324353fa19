//! The allocator, which is the one place that measures the process against its memory.
//!
//! Work counts its own tables and nodes, so that it goes the same way on any machine. That count is
//! true only if what the work frees leaves the process, but `malloc` keeps it, to save page faults.
//! So the allocator looks at the process's size now and then, and has freed memory go back to the
//! system once the size nears what the running work is allowed.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::heap::{self, Heap};
use crate::system::memory_in_use;

/// What a thread allocates between two looks, each of which takes some microseconds.
const STRIDE: usize = 2 << 20;

/// The sum of the [`Allowance`]s, in KiB.
static ALLOWED: AtomicU64 = AtomicU64::new(0);
static GUARD: OnceLock<Guard> = OnceLock::new();

thread_local! {
    static SINCE_LOOK: Cell<usize> = const { Cell::new(0) };
}

/// Make it the `#[global_allocator]`, so that the process keeps to the memory limits of its solves.
pub struct Allocator;

/// The memory that one piece of work may hold, until this is dropped.
pub struct Allowance(u64);

/// What a process of our own does when memory runs out.
pub struct Guard {
    /// A cgroup fails no allocation, and kills without a word, so beyond this size they fail here.
    pub most_resident: Option<u64>,
    /// Called for a failed allocation, where Rust would abort. It must not unwind.
    pub refuse: fn() -> !,
}

impl Allowance {
    pub fn new(bytes: u64) -> Self {
        ALLOWED.fetch_add(bytes >> 10, Relaxed);
        Self(bytes >> 10)
    }
}

impl Drop for Allowance {
    fn drop(&mut self) {
        ALLOWED.fetch_sub(self.0, Relaxed);
    }
}

impl Guard {
    pub fn install(self) {
        GUARD.get_or_init(|| self);
    }
}

/// Has `allocate` take `more` bytes, if the process may have them.
#[inline]
fn grant(more: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    let taken = SINCE_LOOK.get() + more;
    SINCE_LOOK.set(if taken < STRIDE { taken } else { 0 });
    let block = if taken < STRIDE || look(more as u64) { allocate() } else { null_mut() };
    if block.is_null()
        && let Some(guard) = GUARD.get()
    {
        (guard.refuse)();
    }
    block
}

/// Measures the process, and tells whether it may have `more` bytes.
#[cold]
fn look(more: u64) -> bool {
    let allowed = Some(ALLOWED.load(Relaxed).saturating_mul(1 << 10)).filter(|&bytes| bytes > 0);
    let most = GUARD.get().and_then(|guard| guard.most_resident);
    let resident = allowed.or(most).and_then(|_| memory_in_use().resident).unwrap_or(0);
    heap::keep_within(allowed.unwrap_or(u64::MAX), resident, more);
    // Work with an allowance fills only as much of a block as it has room for.
    most.is_none_or(|most| resident + if allowed.is_some() { 0 } else { more } <= most)
}

// SAFETY: each call goes to `Heap` unchanged or fails, and its result comes back unchanged or not at all.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        grant(layout.size(), || unsafe { Heap.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        grant(layout.size(), || unsafe { Heap.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        grant(size.saturating_sub(layout.size()), || unsafe { Heap.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { Heap.dealloc(block, layout) }
    }
}
