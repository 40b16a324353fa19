//! A command of `cmd.exe` and all that it starts, held in a job object.

use std::io;
use std::os::windows::io::{AsHandle, AsRawHandle, FromRawHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::ptr::{null, null_mut};
use std::time::Duration;

use windows_sys::Win32::Foundation::{HANDLE, INVALID_HANDLE_VALUE};
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, GenerateConsoleCtrlEvent};
use windows_sys::Win32::System::Diagnostics::ToolHelp::{
    CreateToolhelp32Snapshot, TH32CS_SNAPTHREAD, THREADENTRY32, Thread32First, Thread32Next,
};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOBOBJECT_BASIC_ACCOUNTING_INFORMATION, JOBOBJECT_EXTENDED_LIMIT_INFORMATION,
    JobObjectBasicAccountingInformation, JobObjectExtendedLimitInformation,
    QueryInformationJobObject, SetInformationJobObject, TerminateJobObject,
};
use windows_sys::Win32::System::Threading::{
    CREATE_NEW_PROCESS_GROUP, CREATE_SUSPENDED, INFINITE, OpenThread, ResumeThread,
    THREAD_SUSPEND_RESUME, WaitForSingleObject,
};
use windows_sys::core::BOOL;

use crate::system::Pipes;

/// A running command. None of its processes outlives this, even if we are killed outright.
pub struct Program {
    job: OwnedHandle,
    shell: Child,
}

impl Program {
    pub fn start(command: &str, variables: &[(&str, String)]) -> io::Result<(Self, Pipes)> {
        let job = job_that_kills_on_close()?;
        let mut shell = Command::new(std::env::var_os("ComSpec").unwrap_or("cmd.exe".into()));
        // With /S, it strips the outer quotes and leaves the rest as the user typed it.
        shell.args(["/D", "/S", "/C"]).raw_arg(format!("\"{command}\""));
        shell.envs(variables.iter().cloned());
        // Suspended, so that it can start nothing before it is in the job.
        shell.creation_flags(CREATE_NEW_PROCESS_GROUP | CREATE_SUSPENDED);
        shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut program = Self { job, shell: shell.spawn()? };
        let (job, shell) = (program.job.as_raw_handle(), program.shell.as_raw_handle());
        // SAFETY: `program` keeps both handles open.
        succeeded(unsafe { AssignProcessToJobObject(job, shell) })?;
        resume(program.shell.id())?;
        let pipes = Pipes::take(&mut program.shell);
        Ok((program, pipes))
    }

    /// A call for another thread, which returns once the command itself has ended.
    pub fn exit_waiter(&self) -> io::Result<impl FnOnce() + Send + use<>> {
        let shell = self.shell.as_handle().try_clone_to_owned()?;
        Ok(move || {
            // SAFETY: the closure owns the handle.
            unsafe { WaitForSingleObject(shell.as_raw_handle(), INFINITE) };
        })
    }

    /// Sends Ctrl-Break to all its processes, if we have a console.
    pub fn ask_to_stop(&self) {
        // SAFETY: the call takes only numbers. The id is the shell's while we hold its handle.
        unsafe { GenerateConsoleCtrlEvent(CTRL_BREAK_EVENT, self.shell.id()) };
    }

    /// Kills whatever still runs, and returns how the command ended and its CPU time.
    pub fn end(&mut self) -> io::Result<(ExitStatus, Option<Duration>)> {
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.job.as_raw_handle(), 1) };
        let _ = self.shell.kill();
        Ok((self.shell.wait()?, self.cpu_time().ok()))
    }

    fn cpu_time(&self) -> io::Result<Duration> {
        let mut totals = JOBOBJECT_BASIC_ACCOUNTING_INFORMATION::default();
        let (class, size) = (JobObjectBasicAccountingInformation, size_of_val(&totals) as u32);
        let (job, buffer) = (self.job.as_raw_handle(), (&raw mut totals).cast());
        // SAFETY: the handle is open, and the buffer has the type and the size of its class.
        succeeded(unsafe { QueryInformationJobObject(job, class, buffer, size, null_mut()) })?;
        Ok(Duration::from_nanos(100 * (totals.TotalUserTime + totals.TotalKernelTime) as u64))
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        let _ = self.end();
    }
}

fn job_that_kills_on_close() -> io::Result<OwnedHandle> {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
    // SAFETY: the handle is new, and the buffer has the type and the size of its class.
    unsafe {
        let job = owned(CreateJobObjectW(null(), null()))?;
        let limits = (&raw const limits).cast();
        succeeded(SetInformationJobObject(job.as_raw_handle(), class, limits, size))?;
        Ok(job)
    }
}

/// The standard library does not hand out a child's first thread, so it is looked up.
fn resume(process: u32) -> io::Result<()> {
    let mut entry =
        THREADENTRY32 { dwSize: size_of::<THREADENTRY32>() as u32, ..Default::default() };
    // SAFETY: both handles are new and stay open through the calls, and `entry` states its size.
    unsafe {
        let threads = owned(CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0))?;
        succeeded(Thread32First(threads.as_raw_handle(), &mut entry))?;
        while entry.th32OwnerProcessID != process {
            succeeded(Thread32Next(threads.as_raw_handle(), &mut entry))?;
        }
        let thread = owned(OpenThread(THREAD_SUSPEND_RESUME, 0, entry.th32ThreadID))?;
        succeeded((ResumeThread(thread.as_raw_handle()) != u32::MAX).into())
    }
}

/// # Safety
///
/// `handle` must be what a call that opens one has just returned.
unsafe fn owned(handle: HANDLE) -> io::Result<OwnedHandle> {
    if handle.is_null() || handle == INVALID_HANDLE_VALUE {
        return Err(io::Error::last_os_error());
    }
    Ok(unsafe { OwnedHandle::from_raw_handle(handle) })
}

fn succeeded(result: BOOL) -> io::Result<()> {
    if result == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// The words of a command, as the shell will split it: a backslash is part of a path.
pub fn command_words(command: &str) -> Vec<String> {
    let mut is_quoted = false;
    let words = command.split(|c: char| {
        is_quoted ^= c == '"';
        c.is_whitespace() && !is_quoted
    });
    words.filter(|word| !word.is_empty()).map(|word| word.replace('"', "")).collect()
}
