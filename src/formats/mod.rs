//! Reading and writing instances and results.

mod analysis;
pub mod argument;
mod claims;
mod export;
mod fraction;
mod hash;
mod machine;
mod number;
mod read;
mod record;
mod schedule;
mod search;
mod write;

pub use analysis::{Analysis, ApproxRecord, Exact};
pub use claims::Claims;
pub use export::{Format, Formulation, InstanceWriter, export, export_until};
pub use fraction::{Fraction, Rounding, ratio_range};
pub use hash::instance_hash;
pub use machine::Machine;
pub use number::Version;
pub use read::{Fault, read_text};
pub use read::{ReadError, ReadOptions, is_instance_file, parse_instances, read_instances};
pub use read::{Reading, Time, parse_numbers, read_each, read_numbers};
pub use read::{column_meaning, parse_with_warnings, read_with_warnings};
pub use record::{Certification, Record, RecordedOptions, check_status};
pub use schedule::NamedSchedule;
pub use search::SearchOptions;
pub use write::{Explicit, json_word, write_json_line};

/// The version of the instance and result formats.
pub const FORMAT: u32 = 1;

/// The most jobs in one file.
pub const MAX_JOBS: usize = 20_000_000;

/// The version of tbs.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
