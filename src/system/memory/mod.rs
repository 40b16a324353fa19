//! Keeping the process within its limit on memory, and under the system's caps.

mod allocator;
#[cfg_attr(all(target_os = "linux", target_env = "gnu"), path = "glibc.rs")]
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), path = "other.rs")]
mod heap;
mod room;

pub use allocator::{Allocator, Allowance, Guard};
pub use heap::reserve_sparingly;
pub use room::{Cap, check_room};
