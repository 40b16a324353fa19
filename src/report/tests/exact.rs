//! The solver, its certificates, its rivals, and lower bounds.

use super::*;
use crate::formats::Claims;
use crate::report::input::MethodRun;

pub fn rooted(name: &str, bound: u128, from: &str, seconds: f64) -> Row {
    proved(name, 200, 200).edit(|run| {
        (run.root_bound, run.root_bound_from) = (bound.into(), Some(from.into()));
        (run.seconds, run.cpu_seconds) = (seconds, Some(2.0 * seconds));
    })
}

impl Row {
    /// Adds a run of the rival `mine`, which says that it took 4 s and 30 nodes.
    pub fn rivalled(self, cost: u128, bound: &str) -> Self {
        let mut row = self.ran("mine", Some(cost));
        let claims =
            Claims { lower_bound: bound.parse().ok(), nodes: Some(30), seconds: Some(4.into()) };
        row.heuristic_runs[0].claims = Some(claims.into());
        row
    }

    pub fn bounded(mut self, status: &str, value: &str) -> Self {
        let (status, value) = (status.into(), value.parse().ok());
        self.bound_runs.push(MethodRun { status, value, seconds: 0.5, ..MethodRun::default() });
        self
    }
}

fn with_bound(command: Option<&str>, rows: impl IntoIterator<Item = Row>) -> Report {
    let code = command.map_or(Code::BuiltIn, |line| Code::Program(line.into()));
    let bound = Method { name: "low".into(), code, ..Method::default() };
    Dataset { lower_bounds: vec![bound], ..dataset("test", rows) }.report()
}

#[test]
fn the_solver_table_names_the_bound_that_gave_each_root_gap() {
    let rows = [("a", 150, "simple", 1.0), ("b", 180, "simple", 2.0), ("c", 198, "network", 6.0)];
    let report =
        report(rows.map(|(name, bound, from, seconds)| rooted(name, bound, from, seconds)));
    let expected = [
        ("mean_seconds", 3.0),
        ("largest_seconds", 6.0),
        ("largest_cpu_seconds", 12.0),
        ("mean_root_gap_min", 0.12),
        ("mean_final_gap", 0.0),
    ];
    report.has_numbers("summary-solver.csv", &expected);
    let words =
        "came from the simple bound on 2 instances and from the network bound on 1 instance.";
    report.shows(words);
    assert!(report.text("summary.md").split_once("## Methods").unwrap().1.contains(words));
    assert_eq!(report.fields("runs.csv", "root_bound_from"), ["simple", "simple", "network"]);
}

#[test]
fn a_result_of_the_first_release_gets_no_cpu_time_and_no_source() {
    let report = report([proved("old", 1, 1), rooted("new", 200, "fluid", 1.0)]);
    assert_eq!(report.fields("summary-solver.csv", "mean_cpu_seconds"), [""]);
    report.shows("from a bound that was not recorded on 1 instance");
}

#[test]
fn the_methods_say_when_times_are_sums_of_attempts() {
    let report = report([proved("a", 1, 1), proved("b", 1, 1).edit(|run| run.attempts = 2)]);
    report.has("summary.md", "On 1 instance the solver continued earlier");
}

#[test]
fn only_a_proved_optimum_with_a_certificate_counts_as_certified() {
    let certified = |row: Row| row.edit(|run| run.certified = true);
    let rows = [proved("a", 9, 9), solved("b", 9, 9, 8), proved("c", 9, 9).ran("mine", Some(8))];
    let some = report(rows.map(certified).into_iter().chain([proved("d", 9, 9), missing("e")]));
    assert_eq!(some.fields("runs.csv", "certified"), ["true", "true", "false", "false", ""]);
    for sheet in ["summary.csv", "summary-solver.csv"] {
        assert_eq!(some.fields(sheet, "proved certified"), ["2 1"]);
    }
    some.shows("Of the 2 optima, 1 is certified");
    some.shows("The lower bound is certified on 1 unproved instance.");
    let none = report([proved("a", 9, 9)]);
    assert_eq!(none.text("summary.md").matches("No optimum is certified").count(), 2);
}

#[test]
fn a_rivals_bound_is_a_claim_that_proves_nothing() {
    let report = report([
        solved("closed", 120, 110, 80).rivalled(100, "99.5"),
        proved("open", 120, 100).rivalled(100, "70"),
        proved("false", 120, 100).rivalled(110, "110"),
    ]);
    let fields =
        report.fields("summary-solver.csv", "method proved refuted_runs mean_nodes mean_seconds");
    assert_eq!(fields, ["tbs 2 0 7 1", "mine 1 1 30 4"]);
    assert_eq!(report.fields("runs.csv", "status"), ["time_limit", "optimal", "optimal"]);
    assert_eq!(report.fields("heuristics.csv", "lower_bound bound_refuted")[5], "110 true");
    assert!(report.warnings[0].ends_with("On false it is 110, but a schedule costs 100."));
    assert!(report.contradictions.is_empty());
    report.has("figures/performance-profile.svg", ">mine</text>");
}

#[test]
fn a_rival_that_was_stopped_counts_with_the_time_that_it_took() {
    let mut row = proved("a", 120, 100).rivalled(100, "70");
    (row.heuristic_runs[0].cut_short, row.heuristic_runs[0].seconds) = (true, 60.0);
    assert_eq!(report([row]).fields("summary-solver.csv", "mean_seconds"), ["1", "60"]);
}

#[test]
fn a_bound_is_measured_against_the_optimum_and_its_mishaps_are_counted() {
    let report = with_bound(
        Some("program"),
        [
            proved("a", 200, 200).bounded("ok", "150"),
            proved("b", 200, 200).bounded("ok", "199.5"),
            solved("c", 200, 200, 100).bounded("ok", "200"),
            proved("d", 200, 200).bounded("ok", "200.001"),
            proved("e", 200, 200).bounded("crashed", ""),
            proved("f", 200, 200).bounded("not_applicable", ""),
            proved("g", 200, 200),
        ],
    );
    let statuses = ["ok", "ok", "ok", "refuted", "crashed", "not_applicable", "missing"];
    assert_eq!(report.fields("bounds.csv", "status"), statuses);
    assert_eq!(report.fields("bounds.csv", "value cost gap_max")[0], "150 200 0.25");
    let counts = "with_gap refuted failed not_applicable missing tight_min tight_max";
    assert_eq!(report.fields("summary-bounds.csv", counts), ["3 1 1 1 1 1 2"]);
    report.has_numbers("summary-bounds.csv", &[("mean_gap_max", 0.2525 / 3.0)]);
    assert_eq!(report.fields("summary.csv", "proved"), ["6"]);
    assert!(report.warnings[0].contains("low is false on 1 instance"));
    assert!(report.contradictions.is_empty());
}

#[test]
fn a_bound_that_its_time_limit_stopped_is_marked_wherever_its_gap_is_shown() {
    let mut stopped = proved("a", 200, 200).bounded("ok", "150");
    stopped.bound_runs[0].cut_short = true;
    let report = with_bound(None, [stopped, proved("b", 200, 200).bounded("ok", "200")]);
    assert_eq!(report.fields("bounds.csv", "reached_limit"), ["true", "false"]);
    assert_eq!(report.fields("summary-bounds.csv", "with_gap stopped"), ["2 1"]);
    report.has("tables/bounds.tex", "tight & stopped");
    report.shows("tight on 1 of 2 instances. Of its runs, 1 reached the time limit.");
}

#[test]
fn the_methods_tell_heuristics_from_rivals_and_state_a_shared_limit_once() {
    let row = proved("a", 120, 100).rivalled(100, "70").ran("other", Some(110));
    let mut study = dataset("test", [row]);
    study.heuristics[0].code = Code::Program("program".into());
    study.heuristics[1].name = "smith".into();
    study.heuristics.iter_mut().for_each(|heuristic| heuristic.time_limit = Some(5.0));
    let expected = "\n\nAlgorithm 1 was compared with the heuristic smith (Smith's order, batched \
        optimally). The solver was compared with the exact method mine (an external program). \
        Each of these runs had a time limit of 5 s.";
    let report = study.report();
    report.has("summary.md", expected);
}

#[test]
fn a_false_bound_of_our_own_is_a_contradiction_at_any_size() {
    let huge = 1u128 << 100;
    let report =
        |over| with_bound(None, [proved("a", huge, huge).bounded("ok", &format!("{huge}{over}"))]);
    assert!(report("").contradictions.is_empty());
    assert!(report(".5").contradictions[0].contains("below the low bound"));
}

#[test]
fn a_refuted_run_is_named_and_is_in_no_statistic() {
    let refuted = Row { refuted: vec!["its time is negative".into()], ..missing("b") };
    let report = report([proved("a", 110, 100), refuted]);
    assert_eq!(report.fields("runs.csv", "status"), ["optimal", "contradicted"]);
    report.shows("Proved 1 of 2 instances, with 1 refuted.");
    assert!(report.contradictions[0].ends_with("left out: its time is negative."));
    report.has("tables/ratios.tex", "The report finds 1 contradiction.");
}

#[test]
fn variants_stand_side_by_side_with_what_sets_them_apart() {
    let ablated = rooted("a", 100, "simple", 8.0)
        .set(|run| run.options.search.without = vec!["annealing".into(), "block".into()]);
    let studies = [dataset("full", [rooted("a", 190, "network", 2.0)]), dataset("less", [ablated])];
    let report = comparison(&studies);
    let row = "1 & 1 & 2.000 & 2.000 & 7 & 5.00 & 1 & 8.000 & 8.000 & 7 & 50.00";
    report.has("tables/comparison-variants.tex", row);
    report.shows(
        "less: the search could use all its bounds and all its dominance rules, but with \
         “annealing” and “block” switched off.",
    );
}
