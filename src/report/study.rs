//! The report of one study.

use super::exact::ExactMethod;
use super::group::Grouping;
use super::input::{Dataset, ReportOptions};
use super::key::{Key, meta_keys};
use super::measure::Study;
use super::output::{Contents, Report};
use super::render::{Document, Macros};
use super::runs::{BOUNDS, HEURISTICS, RUNS};
use super::subject::Subject;
use super::text::findings::{self, Totals};
use super::{ReportError, escape, figures, tables, text};

const CONTENTS: Contents = Contents {
    tables: tables::OF_STUDY,
    stem: "",
    texts: ["summary.md", "summary.tex", "report.html", "macros.tex"],
};

/// Checks `--group-by` against the keys of the instances' `meta`, so that a slip shows before solving.
pub fn check_keys<'a>(
    meta_keys: impl IntoIterator<Item = &'a str>,
    options: &ReportOptions,
) -> Result<(), ReportError> {
    Key::chosen(&options.group_by, &Key::all(meta_keys)).map(drop)
}

/// Every path that a study's report may write, if its instances have these keys in `meta`.
pub fn study_paths<'a>(meta_keys: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut paths = CONTENTS.paths(&figures::study_names(Key::all(meta_keys)));
    paths.extend([RUNS, HEURISTICS, BOUNDS].map(|file| file.path.into()));
    paths
}

/// The report of one study, or of several whose rows were pooled.
pub fn of_study(dataset: &Dataset, options: &ReportOptions) -> Result<Report, ReportError> {
    let rows: Vec<_> = dataset.rows.iter().collect();
    let grouping = Grouping::new(&rows, &options.group_by)?;
    let studies = &[Study::new(dataset, &rows)];
    let study = &studies[0];
    let subject = &Subject { studies, exact: ExactMethod::of_study(study), grouping, options };
    let totals = Totals::new(subject);
    let document = Document {
        title: format!("Study {}", escape::name(&dataset.name)),
        findings: findings::of_study(study, &totals),
        figures: figures::of_study(subject),
        ..text::document(subject)
    };
    let mut macros = Macros::new(&document, "");
    text::macros::of_study(&mut macros, study, &totals);
    let (macros, paths) = (macros.finish(), study_paths(meta_keys(rows.into_iter())));
    let mut report = CONTENTS.report(subject, document, macros, paths);
    report.data_files = vec![RUNS, HEURISTICS];
    report.data_files.extend((!dataset.lower_bounds.is_empty()).then_some(BOUNDS));
    report.obsolete.retain(|path| report.data_files.iter().all(|file| file.path != path));
    Ok(report)
}
