//! Algorithm 1 and the paper's quantities.

use serde_json::json;

use crate::common::Sandbox;
use crate::{answer, instance};

/// Each instance tells the paper's formula from a likely misreading of it.
#[test]
fn the_paper_is_not_misread() {
    let check = |misreading, return_time, jobs: &[_], field, right| {
        let result = answer(&instance(2, 1, return_time, jobs), "approx - --json");
        assert_eq!(result.pointer(field), Some(&right), "{misreading}");
    };
    check("β from the c smallest", 0, &[(0, 1), (0, 1), (2, 1)], "/exact/beta", json!("2"));
    check("β without the returns", 1, &[(1, 1)], "/exact/beta", json!("2"));
    check("1/3 on the first term only", 0, &[(0, 1)], "/exact/lemma2", json!("5/6"));
    check("2(p − τ) for 2p − τ", 1, &[(0, 1)], "/exact/lemma2", json!("5/6"));
    check("p/c rounded down in the bound", 0, &[(0, 1)], "/exact/lemma2", json!("5/6"));
    check("p/c rounded down in the order", 0, &[(0, 1), (1, 4)], "/algorithm1", json!(10));
    check("τ left out of the order", 1, &[(0, 1), (1, 3)], "/algorithm1", json!(9));
    check("arrival at t left out", 0, &[(0, 1), (0, 1)], "/algorithm1", json!(2));
    check("a return before the first trip", 1, &[(0, 1)], "/algorithm1", json!(1));
    check("waiting for a full batch", 0, &[(0, 1), (1, 1)], "/algorithm1", json!(3));
}

#[test]
fn ties_change_the_cost_and_are_reported() {
    let tied = instance(2, 2, 0, &[vec![(0, 1); 100], vec![(10, 11); 10]].concat());
    for (ties, cost) in [("input", 16_760), ("shortest", 16_760), ("longest", 21_470)] {
        let result = answer(&tied, &format!("approx - --json --ties {ties}"));
        assert_eq!((&result["algorithm1"], &result["has_ties"]), (&json!(cost), &json!(true)));
    }
}

#[test]
fn the_bounds_are_null_where_the_paper_does_not_apply() {
    let jobs = instance(2, 4, 1, &[(1, 2), (3, 4)]);
    for (options, has_lemma2, has_guarantee) in [
        ("", true, true),
        ("--capacity 1", false, false),
        ("--vehicles 2", false, false),
        ("--batch-cost 5", true, false),
    ] {
        let result = answer(&jobs, &format!("approx - --json {options}"));
        let found = (!result["lemma2"].is_null(), !result["guarantee"].is_null());
        assert_eq!(found, (has_lemma2, has_guarantee), "{options}");
    }
    let run = Sandbox::new().pipe(&jobs.to_string(), "approx - --vehicles 2").exits(0);
    assert!(run.stdout.contains("our extension"), "{run:?}");
}

#[test]
fn results_are_exact_in_the_users_units() {
    let result = answer(&"1 2 0.2 0\n0.1 0.3", "approx - --json");
    assert_eq!(result["algorithm1"].to_string(), "0.09");
    assert_eq!(result["schedule"]["batches"][0]["start"].to_string(), "0.1");
}

#[test]
fn names_cannot_steer_the_terminal() {
    let mut named = instance(2, 1, 0, &[(0, 1)]);
    named["name"] = json!("a\u{1b}[2J");
    named["jobs"][0]["id"] = json!("b\u{1b}[2J");
    let run = Sandbox::new().pipe(&named.to_string(), "approx -").exits(0);
    assert_eq!(run.stdout.matches("\\u{1b}[2J").count(), 3, "{run:?}");
    assert!(!run.stdout.contains('\u{1b}'));
}

#[test]
fn a_long_schedule_is_cut_for_people_and_whole_in_json() {
    let long = instance(1, 1, 0, &[(1, 1); 3000]);
    let run = Sandbox::new().pipe(&long.to_string(), "approx -").exits(0);
    assert!(run.stdout.lines().count() < 120 && run.stdout.contains("--json"));
    let result = answer(&long, "approx - --json");
    assert_eq!(result["schedule"]["batches"].as_array().unwrap().len(), 3000);
}
