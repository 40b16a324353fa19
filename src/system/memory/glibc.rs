//! glibc's `malloc`, which may keep as much again as is in use, and a way around it for large blocks.
//!
//! `M_MMAP_THRESHOLD` would do the same, but it cannot be set back, and a host such as Python
//! shares it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use libc::{MAP_ANONYMOUS, MAP_FAILED, MAP_PRIVATE, MREMAP_MAYMOVE, PROT_READ, PROT_WRITE};

use crate::system::memory_in_use;

/// A smaller block is not worth a mapping.
const LARGE: usize = 32 << 10;
/// Before each large block. Its first byte tells whether the block is a mapping of its own.
const HEADER: usize = 16;
/// The kernel lets a process have four times as many.
const MOST_MAPPINGS: usize = 1 << 14;

/// The least size at which a new block is a mapping.
static MAPPED_FROM: AtomicUsize = AtomicUsize::new(usize::MAX);
static MAPPINGS: AtomicUsize = AtomicUsize::new(0);
/// The least size of the process since `malloc` last gave back its free pages.
static TRIMMED: AtomicU64 = AtomicU64::new(0);

/// While memory is tight, each new large block is a mapping, which leaves the process when freed.
pub struct Heap;

/// Call this before any thread starts, and only in a process of our own. glibc reserves 64 MiB for
/// each thread that allocates, which alone would fill a small cap on reserved memory.
pub fn reserve_sparingly(cap: u64) {
    // SAFETY: the call only sets a parameter of `malloc`.
    unsafe { libc::mallopt(libc::M_ARENA_MAX, (cap >> 30).clamp(1, 1024) as i32) };
}

/// Fresh pages are slow, so memory is given back only as far as `allowed` requires.
pub fn keep_within(allowed: u64, resident: u64, more: u64) {
    let size = resident + more;
    // A search has some thousand blocks, so under a small limit the smaller ones add up too.
    let least = (allowed / 2048).min(128 << 10) as usize;
    MAPPED_FROM.store(if size > allowed / 3 { least } else { usize::MAX }, Relaxed);
    // A host's own data may keep the process above `allowed`, so each trim waits for some growth.
    let trimmed = TRIMMED.fetch_min(resident, Relaxed);
    if size > allowed && size > trimmed + allowed / 16 {
        // SAFETY: the call touches no block that is in use.
        unsafe { libc::malloc_trim(0) };
        TRIMMED.store(memory_in_use().resident.unwrap_or(0), Relaxed);
    }
}

/// The layout with its header, if the block is large.
#[inline]
fn with_header(size: usize, align: usize) -> Option<Layout> {
    let is_large = size >= LARGE && align <= HEADER;
    is_large.then(|| Layout::from_size_align(size + HEADER, HEADER).ok()).flatten()
}

/// A new block of the `whole` layout, less its header. A mapping is all zeros.
unsafe fn new_large(whole: Layout, from_malloc: impl FnOnce() -> *mut u8) -> *mut u8 {
    let is_mapped =
        whole.size() >= MAPPED_FROM.load(Relaxed) && MAPPINGS.load(Relaxed) < MOST_MAPPINGS;
    let (access, kind) = (PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS);
    let start = match is_mapped {
        true => or_null(unsafe { libc::mmap(null_mut(), whole.size(), access, kind, -1, 0) }),
        false => from_malloc(),
    };
    MAPPINGS.fetch_add(usize::from(is_mapped && !start.is_null()), Relaxed);
    unsafe { past_header(start, is_mapped) }
}

unsafe fn past_header(start: *mut u8, is_mapped: bool) -> *mut u8 {
    if start.is_null() {
        return start;
    }
    unsafe {
        start.write(is_mapped.into());
        start.add(HEADER)
    }
}

/// Where a large block starts, and whether it is a mapping.
unsafe fn header_of(block: *mut u8) -> (*mut u8, bool) {
    unsafe { (block.sub(HEADER), block.sub(HEADER).read() != 0) }
}

fn or_null(mapping: *mut libc::c_void) -> *mut u8 {
    if mapping == MAP_FAILED { null_mut() } else { mapping.cast() }
}

// SAFETY: a block's layout alone decides whether it has a header, and its header where it goes back
// to. Both `System` and a mapping align the header, and so the block, to `HEADER`.
unsafe impl GlobalAlloc for Heap {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match with_header(layout.size(), layout.align()) {
            None => unsafe { System.alloc(layout) },
            Some(whole) => unsafe { new_large(whole, || System.alloc(whole)) },
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        match with_header(layout.size(), layout.align()) {
            None => unsafe { System.alloc_zeroed(layout) },
            Some(whole) => unsafe { new_large(whole, || System.alloc_zeroed(whole)) },
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (with_header(layout.size(), layout.align()), with_header(size, layout.align())) {
            (None, None) => unsafe { System.realloc(block, layout, size) },
            (Some(old), Some(new)) => unsafe {
                let (start, is_mapped) = header_of(block);
                let remap = || libc::mremap(start.cast(), old.size(), new.size(), MREMAP_MAYMOVE);
                let start = match is_mapped {
                    true => or_null(remap()),
                    false => System.realloc(start, old, new.size()),
                };
                past_header(start, is_mapped)
            },
            _ => unsafe {
                let new = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !new.is_null() {
                    block.copy_to_nonoverlapping(new, layout.size().min(size));
                    self.dealloc(block, layout);
                }
                new
            },
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let Some(whole) = with_header(layout.size(), layout.align()) else {
            return unsafe { System.dealloc(block, layout) };
        };
        match unsafe { header_of(block) } {
            (start, false) => unsafe { System.dealloc(start, whole) },
            (start, true) => {
                unsafe { libc::munmap(start.cast(), whole.size()) };
                MAPPINGS.fetch_sub(1, Relaxed);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_keeps_its_bytes_wherever_it_lives() {
        let set_tight =
            |is_tight| MAPPED_FROM.store(if is_tight { 0 } else { usize::MAX }, Relaxed);
        let sizes = [1, LARGE - 1, LARGE, 5 * LARGE, 2 * LARGE, LARGE, 100];
        for (turn, align) in (0..=sizes.len()).flat_map(|turn| [1, 16, 64].map(|a| (turn, a))) {
            let layout = |size| Layout::from_size_align(size, align).unwrap();
            set_tight(turn == 0);
            // SAFETY: each block is used within its size, and with its latest layout.
            unsafe {
                let (mut block, mut old) = (Heap.alloc_zeroed(layout(LARGE)), LARGE);
                for (step, size) in sizes.into_iter().enumerate() {
                    set_tight(step >= turn);
                    block = Heap.realloc(block, layout(old), size);
                    assert_eq!(block.addr() % align, 0);
                    let kept = std::slice::from_raw_parts(block, old.min(size));
                    assert!(kept == vec![step as u8; kept.len()]);
                    block.write_bytes(step as u8 + 1, size);
                    old = size;
                }
                Heap.dealloc(block, layout(old));
            }
        }
        assert_eq!(MAPPINGS.load(Relaxed), 0);
    }
}
