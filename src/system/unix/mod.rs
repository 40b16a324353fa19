//! Linux, macOS and the other Unix systems.

mod memory;
mod program;
mod signals;

use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::Duration;

pub use memory::{RESERVED_CAP_NAME, memory_caps, memory_in_use};
pub use program::{Program, command_words};
use rustix::time::{ClockId, clock_gettime};
pub use signals::{
    ended_on_request, raise_again, set_up_signals, shield_from_broken_pipes, stop_signals,
};

const MARK: &str = "user.tbs.checksum";

/// The CPU time that this thread has used.
pub fn thread_cpu_time() -> Duration {
    read_clock(ClockId::ThreadCPUTime)
}

/// The CPU time that all threads of this process have used.
pub fn process_cpu_time() -> Duration {
    read_clock(ClockId::ProcessCPUTime)
}

fn read_clock(clock: ClockId) -> Duration {
    clock_gettime(clock).try_into().unwrap_or_default()
}

/// Keeps a few bytes beside a file, in an extended attribute.
pub fn write_mark(path: &Path, mark: &[u8]) -> io::Result<()> {
    xattr::set(path, MARK, mark)
}

pub fn read_mark(path: &Path) -> io::Result<Vec<u8>> {
    xattr::get(path, MARK).map(Option::unwrap_or_default)
}

/// Ends the process from any thread, without allocating or running exit handlers.
pub fn exit_at_once(status: u8) -> ! {
    signal_hook::low_level::exit(status.into())
}

/// A path or an argument from its bytes, which here need not be UTF-8.
pub fn os_string(bytes: Vec<u8>) -> OsString {
    OsString::from_vec(bytes)
}

pub fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.mode() & 0o111 != 0)
}
