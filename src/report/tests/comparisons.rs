//! Heuristics against each other, and studies against each other.

use super::*;

#[test]
fn pairs_count_wins_and_leave_out_failures_openly() {
    let costs = [(140, 100), (280, 200), (155, 100), (120, 100), (150, 100), (149, 100)];
    let rows =
        costs.map(|(mine, optimum)| proved("a", 3 * optimum / 2, optimum).ran("mine", Some(mine)));
    let mishaps = [proved("b", 150, 100).ran("mine", None), proved("c", 150, 100)];
    let report = report(rows.into_iter().chain(mishaps));
    let fields = report.fields("summary-pairs.csv", "heuristic against wins ties losses left_out");
    assert_eq!(fields, ["mine algorithm1 4 1 1 2"]);
    // scipy.stats.wilcoxon([-0.1, -0.1, 0.05, -0.3, 0, -0.01])
    let expected =
        [("wilcoxon_statistic", 2.0), ("wilcoxon_p", 0.1875), ("mean_difference_max", -0.46 / 6.0)];
    report.has_numbers("summary-pairs.csv", &expected);
    let fields = report.fields("summary-heuristics.csv", "with_ratio failed_runs missing_runs");
    assert_eq!(fields, ["8 0 0", "6 1 1"]);
    report.shows("mine: 1 crashed");
    let statuses = report.fields("heuristics.csv", "heuristic status");
    assert_eq!(statuses[12..], ["algorithm1 ok", "mine crashed", "algorithm1 ok", "mine missing"]);
}

#[test]
fn a_win_by_one_unit_is_a_win_at_any_size() {
    let huge = 1 << 120;
    let report = report([solved("a", huge + 1, huge, 0).ran("mine", Some(huge))]);
    assert_eq!(report.fields("summary-pairs.csv", "wins ties mean_difference_min"), ["1 0 -inf"]);
}

#[test]
fn repeats_count_by_their_mean() {
    let runs = [Some(100), None, Some(120)];
    let report =
        report([runs.into_iter().fold(proved("a", 110, 100), |row, cost| row.ran("mine", cost))]);
    assert_eq!(report.fields("summary-pairs.csv", "ties"), ["1"]);
    let fields = report.fields("summary-heuristics.csv", "mean_ratio_min optimal_max failed_runs");
    assert_eq!(fields[1], "1.1 0 1");
    assert_eq!(
        report.fields("heuristics.csv", "repeat ratio_min"),
        ["1 1.1", "1 1", "2 ", "3 1.2"]
    );
}

#[test]
fn the_best_cost_from_any_source_is_every_denominator() {
    let row = |cost| solved("a", 150, 140, 100).ran("mine", Some(cost));
    let report = report([row(120), row(100)]);
    let fields = report.fields("runs.csv", "status cost cost_source ratio_min ratio_max");
    assert_eq!(fields, ["time_limit 120 mine 1.25 1.5", "optimal 100 mine 1.5 1.5"]);
    let fields = report.fields("summary-heuristics.csv", "optimal_min optimal_max");
    assert_eq!(fields, ["0 0", "1 2"]);
}

fn compare(first: Vec<Row>, second: Vec<Row>) -> Report {
    comparison(&[dataset("old", first), dataset("new", second)])
}

#[test]
fn studies_are_compared_on_their_common_instances() {
    let quick = |row: Row| row.edit(|record| record.seconds = 0.25);
    let renamed = Row { name: "other".into(), ..proved("b", 120, 100) };
    let report = compare(
        vec![proved("a", 110, 100), solved("b", 120, 100, 80), proved("only", 190, 100)],
        vec![quick(renamed), quick(proved("a", 110, 100))],
    );
    report.shows("old 2 1 1.150–1.300 10.00 7 1.000 1.00 new 2 2 1.150 0.00 7 0.250 4.00");
    report.shows("old proved 1 (and has 1 other, left out here) and new proved 2.");
    let figure = report.text("figures/comparison-proved-by-time.svg");
    assert!(figure.contains(">old</text>") && figure.contains(">new</text>"));
    assert!(report.files.iter().all(|(path, _)| path.contains("comparison")));
    assert!(report.contradictions.is_empty());
}

#[test]
fn giving_up_early_is_no_speed_up() {
    let gave_up = solved("b", 120, 110, 100).edit(|record| record.seconds = 0.001);
    // A heuristic that meets its bound afterwards does not make it the solver's proof.
    for gave_up in [gave_up.clone(), gave_up.ran("mine", Some(100))] {
        let first = vec![proved("a", 110, 100), proved("b", 120, 100)];
        let report = compare(first, vec![proved("a", 110, 100), gave_up]);
        assert_eq!(report.fields("comparison.csv", "study proved speedup"), ["old 2 1", "new 1 1"]);
    }
}

#[test]
fn a_figure_has_a_series_for_each_heuristic_and_counts_what_it_leaves_out() {
    let row = |jobs, cost| Row { jobs, ..proved("a", 110, 100).ran("mine", cost) };
    let report = report([row(1, Some(105)), row(2, Some(100)), row(2, None)]);
    let figure = report.text("figures/ratio-by-n.svg");
    assert!(figure.contains(">Algorithm 1</text>") && figure.contains(">mine (1 left out)</text>"));
}

#[test]
fn two_optima_of_one_instance_are_a_contradiction() {
    let report = compare(vec![proved("a", 110, 100)], vec![proved("a", 110, 99)]);
    let expected = "Instance a: a schedule in new costs 99, below the lower bound 100 in old.";
    assert_eq!(report.contradictions, [expected]);
}
