//! The machine: the time, cores and memory that work may have, the writer of files, and all that
//! differs between operating systems. `unix` and `windows` offer the same items.

#![allow(unsafe_code, reason = "the standard library does not wrap these system calls")]

mod cpu;
mod files;
mod lock;
mod memory;
pub mod resources;
mod slurm;
mod stop;
mod stopwatch;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;
mod writer;

use std::process::{ChildStderr, ChildStdin, ChildStdout};

pub use cpu::{CpuAccount, cpu_timed};
pub use files::*;
pub use lock::Lock;
pub use memory::{Allocator, Allowance, Cap, Guard, check_room, reserve_sparingly};
pub use stop::{Interrupt, Stop, StopReason};
pub use stopwatch::Stopwatch;
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;
pub use writer::*;

/// Our ends of a program's standard streams.
pub struct Pipes {
    pub stdin: ChildStdin,
    pub stdout: ChildStdout,
    pub stderr: ChildStderr,
}

/// A number of bytes, counted in both ways that systems limit memory. `None` is unknown, or no cap.
#[derive(Clone, Copy, Debug, Default)]
pub struct Memory {
    /// Asked for, whether or not it is used. At this cap an allocation fails.
    pub reserved: Option<u64>,
    /// In use. At this cap the system kills the process.
    pub resident: Option<u64>,
}

impl Pipes {
    fn take(child: &mut std::process::Child) -> Self {
        let (Some(stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("a program is started with three pipes")
        };
        Self { stdin, stdout, stderr }
    }
}
