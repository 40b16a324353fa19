//! Linux, macOS and the other Unix systems.

mod marks;
mod memory;
mod program;
mod signals;

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::fd::IntoRawFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::Duration;

pub use marks::{read_mark, write_mark};
pub use memory::{RESERVED_CAP_NAME, memory_caps, memory_in_use};
pub use program::{Program, command_words};
pub use signals::{
    ended_on_request, raise_again, set_up_signals, shield_from_broken_pipes, stop_signals,
};

/// The CPU time that this thread has used.
pub fn thread_cpu_time() -> Duration {
    read_clock(libc::CLOCK_THREAD_CPUTIME_ID)
}

/// The CPU time that all threads of this process have used.
pub fn process_cpu_time() -> Duration {
    read_clock(libc::CLOCK_PROCESS_CPUTIME_ID)
}

fn read_clock(clock: libc::clockid_t) -> Duration {
    // SAFETY: zeros are a valid `timespec`, and the call writes only to it.
    let time = unsafe {
        let mut time = std::mem::zeroed::<libc::timespec>();
        libc::clock_gettime(clock, &mut time);
        time
    };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Dropping a file would hide the error.
pub(super) fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is open, and nothing owns it any more.
    let failed = unsafe { libc::close(file.into_raw_fd()) } != 0;
    match failed.then(io::Error::last_os_error) {
        Some(error) if error.kind() != io::ErrorKind::Interrupted => Err(error),
        _ => Ok(()),
    }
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
