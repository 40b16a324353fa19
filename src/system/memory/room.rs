//! How much memory the system will still give, so that work is refused before it is cut off.

use std::fmt;
use std::sync::LazyLock;

use crate::system::{Memory, RESERVED_CAP_NAME, memory_caps, memory_in_use};

static CAPS: LazyLock<Memory> = LazyLock::new(memory_caps);

/// A limit that the system puts on this process's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cap {
    /// Beyond it, an allocation fails.
    Reserved(u64),
    /// Beyond it, the process is killed.
    Resident(u64),
}

/// Work that would not fit under a cap.
#[derive(Debug, thiserror::Error)]
#[error("it needs about {} MiB more memory, but only {} MiB are left under {cap}", needed.div_ceil(1 << 20), cap_room >> 20)]
pub struct NoRoom {
    needed: u64,
    cap_room: u64,
    cap: Cap,
}

/// Fails if the process cannot have `needed` more bytes. Under 1 MiB is not worth a look.
pub fn check_room(needed: u64) -> Result<(), NoRoom> {
    let caps = Cap::all().filter(|_| needed > 1 << 20);
    match caps.map(|cap| (cap.room(), cap)).min_by_key(|&(room, _)| room) {
        Some((cap_room, cap)) if cap_room < needed => Err(NoRoom { needed, cap_room, cap }),
        _ => Ok(()),
    }
}

impl Cap {
    pub fn all() -> impl Iterator<Item = Self> {
        CAPS.reserved.map(Self::Reserved).into_iter().chain(CAPS.resident.map(Self::Resident))
    }

    pub fn bytes(self) -> u64 {
        let (Self::Reserved(bytes) | Self::Resident(bytes)) = self;
        bytes
    }

    /// The size at which the process must stop growing.
    pub fn usable(self) -> u64 {
        match self {
            Self::Reserved(cap) => cap,
            // The kernel's own tables count too, and at the cap itself it is too late to speak.
            Self::Resident(cap) => cap - (cap / 32).max(12 << 20).min(cap / 4),
        }
    }

    /// What is left under it now.
    pub fn room(self) -> u64 {
        let Memory { reserved, resident } = memory_in_use();
        let in_use = if matches!(self, Self::Reserved(_)) { reserved } else { resident };
        self.usable().saturating_sub(in_use.unwrap_or(0))
    }
}

impl fmt::Display for Cap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let source = match self {
            Self::Reserved(_) => RESERVED_CAP_NAME,
            Self::Resident(_) => "the cgroup",
        };
        write!(f, "the cap of {} MiB set by {source}", self.bytes() >> 20)
    }
}
