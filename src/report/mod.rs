//! Statistics, tables, figures and the page. Data comes in and text and bytes go out: nothing here
//! touches a file or a terminal.

mod draw;
mod escape;
mod gantt;
mod input;

pub use escape::plain as terminal_text;
pub use gantt::gantt;
pub use input::{Dataset, Heuristic, HeuristicRun, ReportOptions, Row};

/// A finished report.
#[derive(Debug, Default)]
pub struct Report {
    /// The tables and their legends, for standard output.
    pub terminal: String,
    /// Paths within the report's folder, such as `figures/ratio-by-n.svg`, and their contents.
    pub files: Vec<(String, Vec<u8>)>,
    /// Paths that an earlier report may have written and this one does not have. Remove them.
    pub obsolete: Vec<String>,
    /// One line each, for standard error. They are not in `terminal`.
    pub warnings: Vec<String>,
    /// One line for each result that contradicts a theorem, not in `terminal`. Any fails the study.
    pub contradictions: Vec<String>,
}

/// Why there is no report. Each is a fault in the usage.
#[derive(Debug, thiserror::Error)]
pub enum ReportError {
    #[error("cannot group by {key:?}: no instance has it. The keys are {known}")]
    UnknownKey { key: String, known: String },
    #[error("the studies have no instance in common")]
    NothingInCommon,
}

/// Checks `--group-by` against rows that need not have run, so that a slip shows before solving.
pub fn check_grouping(_rows: &[Row], _options: &ReportOptions) -> Result<(), ReportError> {
    Ok(())
}

/// The report of one study, or of several whose rows were pooled.
pub fn study_report(_study: &Dataset, _options: &ReportOptions) -> Result<Report, ReportError> {
    Ok(Report::default())
}

/// Compares studies on the instances that all of them have. Its files are named `comparison.*`
/// and `figures/comparison-*`, so they replace none of a study's own.
pub fn comparison_report(
    _studies: &[Dataset],
    _options: &ReportOptions,
) -> Result<Report, ReportError> {
    Ok(Report::default())
}
