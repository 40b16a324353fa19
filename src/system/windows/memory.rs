//! The caps of the job object, and how near the process is to them.

use std::ptr::null_mut;

use windows_sys::Win32::Foundation::HANDLE;
use windows_sys::Win32::System::JobObjects::{
    JOB_OBJECT_LIMIT_JOB_MEMORY, JOB_OBJECT_LIMIT_PROCESS_MEMORY,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
    QueryInformationJobObject,
};
use windows_sys::Win32::System::ProcessStatus::{GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS};
use windows_sys::Win32::System::Threading::GetCurrentProcess;

use crate::system::Memory;

/// What a user knows the cap on reserved memory as.
pub const RESERVED_CAP_NAME: &str = "the job object";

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
