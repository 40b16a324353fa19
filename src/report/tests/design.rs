//! Factorial designs: their groups, their independent units, and their description.

use super::*;
use crate::experiments::generate::{Design, origin};

/// A generated instance whose name ends in `suffix`, with a made-up result.
fn drawn(jobs: usize, replicate: usize, suffix: &str, algorithm1: u128) -> Row {
    let design = Design {
        jobs: vec![jobs],
        capacities: vec![2],
        loads: vec!["0.5".parse().unwrap()],
        transports: vec![if suffix.contains("-t1") { "1..20" } else { "1..100" }.parse().unwrap()],
        return_times: vec![if suffix.contains("tau") { 0 } else { 10 }.into()],
        independent: suffix.contains("independent"),
        count: replicate,
        ..Design::default()
    };
    let mut instance = design.instances(&Default::default()).unwrap().last().unwrap().unwrap();
    // The first release had the ranges only in the name.
    instance.meta.remove("transport");
    let row = Row::new(&instance, &instance.name, origin(&instance));
    Row { result: proved("", algorithm1, 100).result, ..row }
}

fn factorial() -> Dataset {
    let suffixes = ["", "-t1..20", "-tau0", "-t1..20-tau0"];
    let rows =
        suffixes.into_iter().flat_map(|suffix| (1..=2).map(move |r| drawn(3, r, suffix, 110)));
    Dataset { commands: vec!["tbs study 'a b'".into()], ..dataset("test", rows) }
}

#[test]
fn every_crossed_factor_gets_rows_and_a_derived_batch_time_does_not() {
    let report = factorial().report();
    assert!(report.text("summary.csv").starts_with("transport,return_time,instances,"));
    let fields = report.fields("summary.csv", "transport return_time instances");
    assert_eq!(fields, ["1..20 0 2", "1..20 10 2", "1..100 0 2", "1..100 10 2"]);
    assert!(!report.terminal.contains("Rows are pooled"));
    report.shows("transport 1..20 4 4 1.000 10.00 transport 1..100 4 4");
}

#[test]
fn whatever_a_row_or_a_figure_pools_is_named() {
    let report = study_report(&factorial(), &grouped_by(&["return-time"])).unwrap();
    let note = "Rows are pooled over the range of transport times (1..20 and 1..100).";
    report.shows(note);
    report.has("tables/solver.tex", note);
    report.has("report.html", "largest, pooled over the range of transport times.");
    let own = |shift: u32| Row {
        return_time: u128::from(shift).into(),
        ..proved("a", 1, 1).meta("oven", shift)
    };
    super::report([own(1), own(2)])
        .shows("pooled over the return time (1 and 2) and the oven (1 and 2).");
}

#[test]
fn the_methods_describe_the_design_and_leave_the_command_apart() {
    let report = factorial().report();
    let (methods, commands) = report.text("summary.md").split_once("## Commands").unwrap();
    for words in [
        "A full factorial design crosses the range of transport times (1..20 and 1..100) and the \
         return time τ (0 and 10), with 2 instances in each of 4 cells.",
        "the capacity c = 2, the load 0.5, one vehicle and no batch cost.",
        "A job's weight is a uniform integer in 1..100.",
        "which leaves 2 independent units.",
    ] {
        assert!(methods.contains(words), "no {words:?} in {methods}");
    }
    assert!(commands.contains("tbs study 'a b'") && !methods.contains("tbs study"));
    let mut incomplete = factorial();
    incomplete.rows.truncate(5);
    let report = incomplete.report();
    assert!(!report.text("summary.md").contains("full factorial"));
    report.has("summary.md", "1 to 2 instances in each of 3 cells");
}

/// The means of the five streams are those of `a_proved_group_has_plain_numbers`.
#[test]
fn instances_of_one_stream_are_one_unit_in_intervals_and_tests() {
    let study = |ends: [&str; 2]| {
        let rows = [100, 110, 120, 130, 190].into_iter().enumerate().flat_map(|(r, mean)| {
            let spread = (mean - 100) / 10;
            [(ends[0], mean - spread), (ends[1], mean + spread)]
                .map(|(suffix, cost)| drawn(3, r + 1, suffix, cost).ran("mine", Some(100)))
        });
        study_report(&dataset("test", rows), &grouped_by(&["none"])).unwrap()
    };
    let shared = study(["", "-t1..20"]);
    let interval = [("ci95_low", 0.8610054834574588), ("ci95_high", 1.7389945165425413)];
    shared.has_numbers("summary.csv", &interval);
    // All signs agree, so p is 2/2^k for k differences that are not zero.
    assert_eq!(shared.fields("summary-pairs.csv", "wins units wilcoxon_p"), ["8 5 0.125"]);
    let apart = study(["-independent", "-t1..20-independent"]);
    assert_eq!(apart.fields("summary-pairs.csv", "wins units wilcoxon_p"), ["8 10 0.0078125"]);
}

#[test]
fn p_values_are_adjusted_across_the_groups() {
    let group =
        |jobs, wins| (1..=wins).map(move |r| drawn(jobs, r, "", 110).ran("mine", Some(100)));
    let report = report(group(1, 6).chain(group(2, 3)).chain(group(3, 4)));
    let fields = report.fields("summary-pairs.csv", "wilcoxon_p holm_p");
    assert_eq!(fields, ["0.03125 0.09375", "0.25 0.25", "0.125 0.25"]);
}
