//! Statistics, tables, figures and the page. Data comes in and text and bytes go out: nothing here
//! touches a file or a terminal.
//!
//! `measure` turns the rows of an `input::Dataset` into ratios, and `group` sorts them into groups.
//! `summary` and `exact` give a group's statistics. From those, `tables`, `figures` and `text`
//! describe the report once, and `render`, `sheet` and `draw` write it in every format. `study` and
//! `comparison` choose what goes in.

mod comparison;
mod draw;
mod escape;
mod exact;
mod figures;
mod gantt;
mod group;
pub mod input;
mod key;
mod measure;
mod meta;
mod number;
mod output;
mod render;
mod runs;
mod sheet;
mod stats;
mod study;
mod subject;
mod summary;
mod tables;
#[cfg(test)]
mod tests;
mod text;
mod theorems;
mod timetable;
mod words;

pub use comparison::of_comparison;
pub use escape::plain;
pub use gantt::{gantt, gantt_panels};
pub use output::Report;
pub use study::{check_keys, of_study, study_paths};
pub use timetable::timetable;
pub use words::counted;

/// Why there is no report. Each is a fault in the usage.
#[derive(Debug, thiserror::Error)]
pub enum ReportError {
    #[error("cannot group by {key:?}: no instance has it. The keys are {known}")]
    UnknownKey { key: String, known: String },
    #[error("the studies have no instance in common")]
    NothingInCommon,
}
