//! Windows.

mod program;

use std::ffi::{OsString, c_int};
use std::fs::{self, File};
use std::io;
use std::os::windows::io::IntoRawHandle;
use std::path::Path;
use std::process::ExitStatus;
use std::ptr::null_mut;
use std::time::Duration;

pub use program::{Program, command_words};
use signal_hook::consts::{SIGBREAK, SIGINT, SIGTERM};
use windows_sys::Win32::Foundation::{CloseHandle, FILETIME, HANDLE, STATUS_CONTROL_C_EXIT};
use windows_sys::Win32::System::JobObjects::{
    JOB_OBJECT_LIMIT_JOB_MEMORY, JOB_OBJECT_LIMIT_PROCESS_MEMORY,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
    QueryInformationJobObject,
};
use windows_sys::Win32::System::ProcessStatus::{GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS};
use windows_sys::Win32::System::Threading::{
    GetCurrentProcess, GetCurrentThread, GetProcessTimes, GetThreadTimes, TerminateProcess,
};
use windows_sys::core::BOOL;

use super::Memory;

/// What a user knows the cap on reserved memory as.
pub const RESERVED_CAP_NAME: &str = "the job object";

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

/// Those of the job object that the process is in. Windows refuses memory, and never kills for it.
pub fn memory_caps() -> Memory {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    let (own_job, class): (HANDLE, _) = (null_mut(), JobObjectExtendedLimitInformation);
    let size = size_of_val(&limits) as u32;
    // SAFETY: the buffer has the type and the size of its class. Outside a job it stays as it is.
    unsafe {
        QueryInformationJobObject(own_job, class, (&raw mut limits).cast(), size, null_mut())
    };
    let caps = [
        (JOB_OBJECT_LIMIT_PROCESS_MEMORY, limits.ProcessMemoryLimit),
        (JOB_OBJECT_LIMIT_JOB_MEMORY, limits.JobMemoryLimit),
    ];
    let set = caps.iter().filter(|(flag, _)| limits.BasicLimitInformation.LimitFlags & flag != 0);
    Memory { reserved: set.map(|&(_, bytes)| bytes as u64).min(), resident: None }
}

pub fn memory_in_use() -> Memory {
    let mut counters = PROCESS_MEMORY_COUNTERS::default();
    let size = size_of_val(&counters) as u32;
    // SAFETY: the handle stands for this process, and the buffer has the size given.
    let is_known = unsafe { GetProcessMemoryInfo(GetCurrentProcess(), &mut counters, size) } != 0;
    Memory {
        reserved: is_known.then_some(counters.PagefileUsage as u64),
        resident: is_known.then_some(counters.WorkingSetSize as u64),
    }
}

/// Dropping a file would hide the error.
pub(super) fn close(file: File) -> io::Result<()> {
    // SAFETY: the handle is open, and nothing owns it any more.
    succeeded(unsafe { CloseHandle(file.into_raw_handle()) })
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

fn succeeded(result: BOOL) -> io::Result<()> {
    if result == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
