//! A retry continues the earlier attempts, and counts only while they do.

use std::fs;

use serde_json::Value;

use crate::common::Sandbox;

const STUDY: &str = "study one.json --out s --json";

/// A first attempt, by version 0.0.9, took 100 s and reached the optimum as its bound.
/// Its schedule is Algorithm 1's. Returns the optimum too.
fn after_a_long_attempt() -> (Sandbox, Value) {
    let sandbox = Sandbox::new();
    sandbox.generate("one.json", "--jobs 12");
    let optimum = sandbox.run("solve one.json --json").exits(0).json().remove(0)["cost"].clone();
    sandbox.run(&format!("{STUDY} --time-limit 0")).exits(0);
    sandbox.forge("s", |line| {
        let result = &mut line["result"];
        assert_ne!(result["cost"], optimum);
        (result["lower_bound"], result["seconds"]) = (optimum.clone(), 100.into());
        (result["ratio_max"], result["exact"]["ratio_max"]) = Default::default();
        result["version"] = "0.0.9".into();
    });
    (sandbox, optimum)
}

#[test]
fn a_retry_begins_from_the_kept_bound_and_its_time_adds_up() {
    let (sandbox, optimum) = after_a_long_attempt();
    // With this limit the retry can prove nothing by itself.
    sandbox.run(&format!("{STUDY} --time-limit 0.000000001")).exits(0).says("to do: 1 solves");
    let lines = sandbox.kept("s");
    assert_eq!(lines[1]["result"]["lower_bound"], optimum);
    assert_ne!(lines[1]["result"]["root_bound"], optimum);
    assert_eq!(lines[1]["continues"][0], lines[0]["id"]);

    let result = sandbox.run(STUDY).exits(0).json().remove(0);
    assert_eq!([&result["cost"], &result["lower_bound"]], [&optimum; 2]);
    assert!(result["seconds"].as_f64().unwrap() > 100.0);
    sandbox.run("verify s --strict").exits(0);
}

#[test]
fn a_retry_begins_from_the_kept_schedule_under_any_ids() {
    let sandbox = Sandbox::new();
    sandbox.generate("one.json", "--jobs 12");
    let solved = sandbox.run(STUDY).exits(0).json().remove(0);
    assert_ne!(solved["cost"], solved["algorithm1"]);
    sandbox.forge("s", |line| {
        let result = &mut line["result"];
        (result["lower_bound"], result["root_bound"]) = (1.into(), 1.into());
        result["status"] = "interrupted".into();
    });
    let mut renamed: Value = serde_json::from_str(&sandbox.read("one.json")).unwrap();
    renamed["jobs"][0]["id"] = "first".into();
    sandbox.write("one.json", renamed.to_string());
    sandbox.run(&format!("{STUDY} --time-limit 0")).exits(0);
    assert_eq!(sandbox.kept("s")[1]["result"]["cost"], solved["cost"]);
}

#[test]
fn a_retry_begins_from_the_kept_multipliers() {
    let sandbox = Sandbox::new();
    sandbox.generate("one.json", "--jobs 12");
    sandbox.run(&format!("{STUDY} --time-limit 0")).exits(0);
    let kept: Vec<_> = (1..=12).map(|job| f64::from(1000 * job)).collect();
    sandbox.forge("s", |line| line["result"]["multipliers"] = kept.clone().into());
    // With no time to improve them, the retry hands on what it began with.
    sandbox.run(&format!("{STUDY} --time-limit 0.000000001")).exits(0).says("to do: 1 solves");
    let handed_on = sandbox.kept("s")[1]["result"]["multipliers"].clone();
    assert_eq!(serde_json::from_value::<Vec<f64>>(handed_on).unwrap(), kept);
}

#[test]
fn an_inherited_bound_goes_with_the_run_that_it_came_from() {
    let set_aside = |sandbox: &Sandbox| {
        sandbox.run(&format!("{STUDY} --time-limit 0 --set-aside 0.0.9")).exits(0)
    };
    let delete = |sandbox: &Sandbox| {
        fs::remove_file(&sandbox.journals("s")[0]).unwrap();
        sandbox.run(&format!("{STUDY} --time-limit 0")).exits(0)
    };
    for remove in [&set_aside as &dyn Fn(&Sandbox) -> _, &delete] {
        let (sandbox, optimum) = after_a_long_attempt();
        sandbox.run(&format!("{STUDY} --certify")).exits(0);
        assert_eq!(sandbox.status("s")["proved"], 1);
        let result = remove(&sandbox).says("to do: 1 solves").json().remove(0);
        assert!(result["lower_bound"].as_u64() < optimum.as_u64(), "{result}");
        assert_eq!(sandbox.status("s")["proved"], 0);
    }
}
