//! `tbs._native`, the compiled part of the Python package.
//!
//! The Python files beside it check the types and ranges of arguments, and are what users call.
//! Exact numbers come in as decimal text, and go out as `int` or `Decimal`.

mod caller;
mod convert;
mod generate;
mod hunt;
mod instance;
mod method;
mod schedule;
mod signals;
mod solve;
mod study;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;

use pyo3::prelude::*;

/// It only passes calls on until the `tbs` command runs.
#[global_allocator]
static ALLOCATOR: tbs::Allocator = tbs::Allocator;

/// Runs the `tbs` command, which takes over the process's signals. Returns its exit status.
#[pyfunction]
fn main(py: Python, program: PathBuf, arguments: Vec<OsString>) -> u8 {
    py.detach(|| {
        let status = tbs::binding::run_command_line_as(program, arguments);
        // Python's exit does not know of Rust's buffer. A command has reported any failed write.
        let _ = io::stdout().flush();
        status
    })
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        generate::generate,
        hunt::hunt,
        instance::{Instance, column_meaning, read, read_frame, write},
        main,
        method::{built_in, redacted},
        schedule::{Schedule, gantt, run_heuristic, save_gantt},
        solve::{Record, bounds, solve},
        study::{audit_study, report_study, run_study, study_results, study_status},
    };

    #[pymodule_export]
    const VERSION: &str = tbs::binding::VERSION;
}
