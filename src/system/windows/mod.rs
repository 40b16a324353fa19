//! Windows.

mod memory;
mod program;

use std::ffi::{OsString, c_int};
use std::fs;
use std::io;
use std::path::Path;
use std::process::ExitStatus;
use std::time::Duration;

pub use memory::{RESERVED_CAP_NAME, memory_caps, memory_in_use};
pub use program::{Program, command_words};
use signal_hook::consts::{SIGBREAK, SIGINT, SIGTERM};
use windows_sys::Win32::Foundation::{FILETIME, STATUS_CONTROL_C_EXIT};
use windows_sys::Win32::System::Threading::{
    GetCurrentProcess, GetCurrentThread, GetProcessTimes, GetThreadTimes, TerminateProcess,
};
use windows_sys::core::BOOL;

/// The signals to take as a request to stop. The C runtime raises them on Ctrl-C and Ctrl-Break.
pub fn stop_signals() -> Vec<c_int> {
    vec![SIGINT, SIGBREAK, SIGTERM]
}

/// A write that is too large already fails like any other.
pub fn set_up_signals() -> io::Result<()> {
    Ok(())
}

/// A script learns of Ctrl-C from the console itself.
pub fn raise_again(_signal: c_int) {}

/// A write to a pipe without a reader already fails like any other.
pub fn shield_from_broken_pipes<T>(_pipe: &T) {}

pub fn is_executable(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    ["exe", "com", "cmd"].iter().any(|known| ending.eq_ignore_ascii_case(known))
}

/// Keeps a few bytes beside a file, in a second stream of it.
pub fn write_mark(path: &Path, mark: &[u8]) -> io::Result<()> {
    fs::write(mark_stream(path), mark)
}

pub fn read_mark(path: &Path) -> io::Result<Vec<u8>> {
    fs::read(mark_stream(path))
}

fn mark_stream(path: &Path) -> OsString {
    [path.as_os_str(), ":tbs.checksum".as_ref()].into_iter().collect()
}

/// Whether a program was ended by a key press that may be on its way to us too.
pub fn ended_on_request(status: ExitStatus) -> bool {
    status.code() == Some(STATUS_CONTROL_C_EXIT)
}

/// The CPU time that this thread has used, in steps of about 16 ms.
pub fn thread_cpu_time() -> Duration {
    // SAFETY: the handle stands for this thread, and the call writes only to the four times.
    cpu_time(|[began, ended, kernel, user]| unsafe {
        GetThreadTimes(GetCurrentThread(), began, ended, kernel, user)
    })
}

/// The CPU time that all threads of this process have used.
pub fn process_cpu_time() -> Duration {
    // SAFETY: the handle stands for this process, and the call writes only to the four times.
    cpu_time(|[began, ended, kernel, user]| unsafe {
        GetProcessTimes(GetCurrentProcess(), began, ended, kernel, user)
    })
}

fn cpu_time(read: impl FnOnce(&mut [FILETIME; 4]) -> BOOL) -> Duration {
    let mut times = [FILETIME::default(); 4];
    read(&mut times);
    let ticks =
        |time: &FILETIME| u64::from(time.dwHighDateTime) << 32 | u64::from(time.dwLowDateTime);
    Duration::from_nanos(100 * times[2..].iter().map(ticks).sum::<u64>())
}

/// Ends the process from any thread, without allocating or running exit handlers.
pub fn exit_at_once(status: u8) -> ! {
    // SAFETY: the handle stands for this process.
    unsafe { TerminateProcess(GetCurrentProcess(), status.into()) };
    std::process::abort()
}

/// A path or an argument from its bytes.
pub fn os_string(bytes: Vec<u8>) -> OsString {
    String::from_utf8_lossy(&bytes).into_owned().into()
}
