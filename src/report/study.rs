//! The report of one study.

use super::group::Grouping;
use super::headline::{headline, macros};
use super::measure::Study;
use super::render::{Document, latex_macros};
use super::runs::{heuristics_csv, runs_csv};
use super::setup::{Setup, methods};
use super::summary::Summary;
use super::tables::{method_table, pair_table, ratio_table};
use super::{Dataset, Report, ReportError, ReportOptions, Row, escape, figures};

/// Checks `--group-by` against rows that need not have run, so that a slip shows before solving.
pub fn check_grouping(rows: &[Row], options: &ReportOptions) -> Result<(), ReportError> {
    Grouping::new(&rows.iter().collect::<Vec<_>>(), &options.group_by).map(drop)
}

/// The report of one study, or of several whose rows were pooled.
pub fn study_report(dataset: &Dataset, options: &ReportOptions) -> Result<Report, ReportError> {
    let rows: Vec<_> = dataset.rows.iter().collect();
    let grouping = Grouping::new(&rows, &options.group_by)?;
    let studies = [Study::new(dataset, &rows)];
    let study = &studies[0];
    let all = Summary::new(&study.rows.iter().collect::<Vec<_>>());
    let setup = Setup::new(&studies);
    let (ratios, ratios_csv) = ratio_table(study, &grouping);
    let (spread, spread_csv) = method_table(&studies, &grouping);
    let (pairs, pairs_csv) = study.has_heuristics().then(|| pair_table(study, &grouping)).unzip();
    let document = Document {
        title: format!("Study {}", escape::name(&dataset.name)),
        headline: headline(&all),
        contradictions: study.contradictions().collect(),
        warnings: setup.warnings(),
        tables: [ratios, spread].into_iter().chain(pairs).collect(),
        figures: figures::of_study(study, &grouping, options),
        methods: methods(study, &setup),
    };
    let macros = latex_macros(&macros(study, &all, &setup.versions(), &document.methods));
    let mut report = Report::new(document, "summary", "report.html");
    report.add("summary.csv", Some(ratios_csv));
    report.add("summary-heuristics.csv", study.has_heuristics().then_some(spread_csv));
    report.add("summary-pairs.csv", pairs_csv);
    report.add("macros.tex", Some(macros.into()));
    report.add("runs.csv", Some(runs_csv(study)));
    report.add("heuristics.csv", Some(heuristics_csv(study)));
    report.retire_other_figures(figures::possible_names(&rows));
    Ok(report)
}
