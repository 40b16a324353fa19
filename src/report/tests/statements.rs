//! What the findings, the methods and the macros say of the runs.

use super::*;

#[test]
fn each_mean_time_is_named_for_what_it_is() {
    let took = |seconds| proved("a", 1, 1).edit(|run| run.seconds = seconds);
    // With the shift of 0.01, the times are 0.1 and 10, whose geometric mean is 1.
    let report = report([took(0.09), took(9.99)]);
    report.has("macros.tex", r"\tbsMeanSeconds}{5.0400}");
    report.has("macros.tex", r"\tbsShiftedGeometricMeanSeconds}{0.9900}");
}

#[test]
fn a_macro_by_name_does_not_depend_on_the_order_of_the_methods() {
    let row = proved("a", 100, 100).ran("mine", Some(110)).ran("other", Some(120));
    let mut study = dataset("test", [row]);
    let named = [r"{mine}:MeanRatio\endcsname{1.100}", r"{other}:MeanRatio\endcsname{1.200}"];
    named.iter().for_each(|words| study.report().has("macros.tex", words));
    study.heuristics.swap(0, 1);
    study.rows[0].heuristic_runs.iter_mut().for_each(|run| run.method = 1 - run.method);
    named.iter().for_each(|words| study.report().has("macros.tex", words));
    study.report().has("macros.tex", r"\tbsHeuristicAMeanRatio}{1.200}");
}

#[test]
fn a_mean_over_repeats_is_not_called_the_worst_run() {
    let row = proved("a", 100, 100).ran("mine", Some(110)).ran("mine", Some(130));
    let study = dataset("test", [row]);
    let report = study.report();
    let phrases = ["mean over repeats", "20.00% on its worst instance", "single run is 30.00%"];
    phrases.iter().for_each(|words| report.has("summary.md", words));
    study.report().has("macros.tex", "ABasis}{mean over repeats}");
    study.report().has("macros.tex", "AWorstRunExcessPercent}{30.00}");
}

#[test]
fn a_function_is_not_called_a_program() {
    let mut study = dataset("test", [proved("a", 100, 100).ran("mine", Some(110))]);
    study.heuristics[0].code = Code::PythonFunction;
    let report = study.report();
    report.has("summary.md", "mine (a Python function)");
    assert!(!report.text("summary.md").contains("program"));
}

#[test]
fn every_version_behind_the_tables_is_named() {
    let mut study = dataset("test", [proved("a", 100, 100).ran("mine", Some(110))]);
    study.trial_versions.insert("0.2.0".into());
    let report = study.report();
    let phrases = ["with tbs 0.1.0, on", "made with tbs 0.2.0", "versions (0.1.0 and 0.2.0)"];
    phrases.iter().for_each(|words| report.has("summary.md", words));
}

#[test]
fn a_certificate_for_less_does_not_certify_the_lower_bound() {
    let row = solved("a", 120, 100, 90).edit(|run| run.certified_bound = Some(80.into()));
    let report = report([row]);
    assert_eq!(report.fields("runs.csv", "lower_bound certified_bound certified"), ["90 80 false"]);
    report.has("summary.md", "only a bound below the solver's is certified");
}

#[test]
fn columns_that_were_ignored_are_named() {
    let report = report([proved("a", 1, 1).meta("ignored_columns", ["due"])]);
    report.has("summary.md", "column “due” was left out");
}
