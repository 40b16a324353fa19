//! The ratio table and its groups. Intervals and mean times are SciPy's.

use super::*;

fn five(last: Row) -> Report {
    let rows = [("a", 100), ("b", 110), ("c", 120), ("d", 130)];
    let rows = rows.into_iter().map(|(name, algorithm1)| proved(name, algorithm1, 100));
    report(rows.chain([last]).map(|row| row.lemma2(80)))
}

#[test]
fn a_proved_group_has_plain_numbers() {
    let report = five(proved("e", 190, 100));
    report.shows("5 5 1 1.300 1.900 2.500 20.0 1.625");
    report.shows("1.300 [0.861, 1.739] 1.200 1.900 e");
    report.shows("Student's t");
    let interval = [("ci95_low", 0.8610054834574588), ("ci95_high", 1.7389945165425413)];
    report.has_numbers("summary.csv", &interval);
    report
        .has_numbers("summary.csv", &[("largest_share_max", 0.6), ("largest_over_lemma2", 2.375)]);
    report.has("macros.tex", r"\newcommand{\tbsMeanRatio}{1.300}");
    assert_eq!((report.warnings, report.contradictions), (vec![], vec![]));
}

#[test]
fn an_unproved_instance_makes_ranges_and_the_interval_spans_both_ends() {
    let report = five(solved("e", 192, 120, 80));
    report.shows("5 4 1");
    report.shows("1.600–2.400");
    let expected = [
        ("mean_ratio_min", 1.24),
        ("mean_ratio_max", 1.4),
        ("median_ratio_max", 1.2),
        ("ci95_low", 0.692142611508864),
        ("ci95_high", 2.107857388491136),
    ];
    report.has_numbers("summary.csv", &expected);
}

#[test]
fn an_unproved_instance_is_not_counted_as_optimal_however_small_its_gap() {
    let huge = 1 << 100;
    let report = report([solved("a", huge, huge, huge - 1)]);
    report.shows("1 0 0–1 1.000–1.001");
    assert_eq!(report.fields("runs.csv", "ratio_min ratio_max"), ["1 1.0000000000000002"]);
}

#[test]
fn a_median_or_maximum_that_no_unproved_instance_can_move_is_one_number() {
    let rows = [solved("a", 101, 100, 99), proved("b", 1234, 1000), proved("c", 15001, 10000)];
    report(rows).shows("1.248–1.252 1.234 1.500 c");
}

#[test]
fn zero_costs_bounds_and_times_break_nothing() {
    let rows = [proved("free", 0, 0), solved("unbounded", 3, 2, 0)];
    let report = report(rows.map(|row| row.edit(|record| record.seconds = 0.0)));
    report.shows("1.250–∞");
    assert_eq!(report.fields("runs.csv", "ratio_min ratio_max"), ["1 1", "1.5 "]);
    assert_eq!(report.fields("summary.csv", "mean_ratio_max ci95_low sgm_seconds"), ["inf  0"]);
    for figure in ["proved-by-time", "ratio-against-guarantee"] {
        let svg = report.text(&format!("figures/{figure}.svg"));
        assert!(!svg.contains("NaN") && !svg.contains("inf"));
    }
}

#[test]
fn missing_runs_are_counted_in_their_row() {
    let report = report([proved("a", 110, 100), missing("b"), Row { jobs: 2, ..missing("c") }]);
    let fields = report.fields("summary.csv", "n instances proved missing mean_ratio_min");
    assert_eq!(fields, ["1 2 1 1 1.1", "2 1 0 1 "]);
    assert_eq!(report.fields("runs.csv", "status"), ["optimal", "missing", "missing"]);
    report.shows("all 3 1 2 0 1.100");
}

#[test]
fn a_study_with_nothing_to_show_still_has_a_report() {
    report([missing("a")]).shows("Proved 0 of 1 instance, with 1 still to run.");
    let methods = vec![Method::default()];
    let empty =
        Dataset { heuristics: methods.clone(), lower_bounds: methods, ..Dataset::default() };
    assert!(empty.report().text("runs.csv").starts_with("name,instance_hash,n,"));
}

#[test]
fn the_mean_time_is_shifted_and_geometric() {
    let timed = |seconds| proved("a", 1, 1).edit(|record| record.seconds = seconds);
    report([0.0, 0.09, 9.99].map(timed))
        .has_numbers("summary.csv", &[("sgm_seconds", 0.20544346900318838)]);
}

#[test]
fn mixed_machines_limits_and_threads_each_give_a_warning() {
    type Edit = fn(&mut Settings);
    let edits: [(Edit, &str); 5] = [
        (|record| record.machine.cpu = "Another".into(), "machines"),
        (|record| record.options.time_limit = Some(5.0), "time limits (none and 5 s)"),
        (|record| record.options.memory_limit = 200 << 20, "memory limits (200 MiB and 2 GiB)"),
        (|record| record.threads = 8, "threads (1 and 8)"),
        (|record| record.options.search.dominance = false, "searches"),
    ];
    for (edit, expected) in edits {
        let report = report([proved("a", 1, 1), proved("b", 1, 1).set(edit)]);
        assert!(matches!(&report.warnings[..], [only] if only.contains(expected)), "{expected}");
        for path in ["summary.md", "summary.tex", "report.html"] {
            assert!(report.text(path).contains(expected), "{path}");
        }
    }
}

#[test]
fn what_varies_is_grouped_by_and_numbers_sort_by_size() {
    let load = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    let rows = ["10", "0.50", "9", "0.5"].map(|text| proved("a", 1, 1).meta("load", load(text)));
    let report = report(rows.into_iter().chain([proved("b", 1, 1).meta("replicate", 2)]));
    assert!(report.text("summary.csv").starts_with("load,instances,"));
    assert_eq!(report.fields("summary.csv", "load instances"), ["0.5 2", "9 1", "10 1", " 1"]);
}

#[test]
fn extensions_get_their_own_rows_and_no_guarantee() {
    let extended = || proved("b", 300, 100).without_guarantee();
    let report = report([
        proved("a", 110, 100),
        Row { vehicles: 2, ..extended() },
        Row { batch_cost: "2.5".into(), ..extended() },
    ]);
    let fields = report.fields("summary.csv", "vehicles batch_cost mean_guarantee");
    assert_eq!(fields, ["1 0 2.5", "1 2.5 ", "2 0 "]);
    assert!(report.contradictions.is_empty());
    report.has("figures/ratio-by-batch_cost.svg", ">2.5</text>");
}

#[test]
fn any_key_can_be_grouped_by_and_an_unknown_one_is_refused() {
    let study = dataset("test", [1, 2].map(|k| proved("a", 1, 1).meta("k", k).meta("n", 5 * k)));
    let report = |keys| study_report(&study, &grouped_by(keys)).unwrap();
    assert_eq!(report(&["meta.n", "c"]).fields("summary.csv", "meta.n capacity"), ["5 2", "10 2"]);
    assert_eq!(report(&["none"]).fields("summary.csv", "instances"), ["2"]);
    assert!(report(&["k"]).text("figures/ratio-by-k.svg").starts_with("<svg"));
    assert!(report(&[]).obsolete.contains(&"figures/ratio-by-k.svg".into()));
    let refusal = check_keys(["k", "n"], &grouped_by(&["lod"])).unwrap_err().to_string();
    assert!(refusal.contains("\"lod\"") && refusal.ends_with("k and meta.n"), "{refusal}");
}
