//! `--set`, and studies that name a rule or a parameter which a later release has dropped.

use serde_json::json;
use tbs::Parameters;

use crate::common::Sandbox;

/// Any parameter, and a value for it that is not its default.
pub fn changed() -> (&'static str, f64) {
    let parameter = &Parameters::table()[0];
    let ends = [*parameter.range.start(), *parameter.range.end()];
    (parameter.name, ends.into_iter().find(|&end| end != parameter.default).unwrap())
}

#[test]
fn every_parameter_is_listed_in_80_columns_as_set_takes_it() {
    let sandbox = Sandbox::with_set(1);
    let listed = sandbox.run("parameters").exits(0).stdout;
    assert!(listed.lines().all(|line| line.chars().count() <= 80), "{listed}");
    let defaults = listed.lines().filter(|line| !line.starts_with(' '));
    let defaults: Vec<_> = defaults.map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(defaults.len(), sandbox.run("parameters --json").exits(0).json().len());
    let solved = sandbox.run(&format!("solve set.jsonl --json --set {}", defaults.join(" --set ")));
    assert_eq!(solved.exits(0).json()[0]["options"].get("parameters"), None);
}

#[test]
fn a_wrong_name_or_value_is_refused_before_anything_is_written() {
    let (sandbox, (name, _)) = (Sandbox::with_set(1), changed());
    for (options, cause) in [
        ("--set luck=1".to_owned(), r#"no parameter named "luck""#),
        ("--without luck".to_owned(), r#"no rule named "luck""#),
        (format!("--set {name}=1e300"), "number from"),
        (format!("--set {name}=nan"), "number from"),
        (format!("--set {name}"), "= and a number"),
    ] {
        sandbox.run(&format!("solve set.jsonl {options}")).exits(2).says(cause);
        sandbox.run(&format!("study set.jsonl --out s {options}")).exits(2).says(cause);
    }
    assert!(!sandbox.path("s").exists());
}

#[test]
fn a_changed_parameter_is_recorded_and_makes_another_variant() {
    let (sandbox, (name, value)) = (Sandbox::with_set(2), changed());
    let set = format!("--set {name}={value}");
    let solved = sandbox.run(&format!("solve set.jsonl --json {set}")).exits(0);
    assert_eq!(solved.json()[0]["options"]["parameters"], json!({name: value}));
    sandbox.run("study set.jsonl --out plain").exits(0);
    sandbox.run("study set.jsonl --out s").exits(0);
    sandbox.run(&format!("study set.jsonl --out s {set}")).exits(0).says("to do: 2 solves");
    sandbox.run(&format!("study set.jsonl --out s {set} {set}")).exits(0).says("to do: 0 solves");
    assert_eq!(sandbox.column("s/runs.csv", "parameters"), vec![format!("{name}={value}"); 2]);
    sandbox.run("report plain s --out both").exits(0);
    for page in ["s/report.html", "both/comparison.html"] {
        assert!(sandbox.read(page).contains(&format!("{name} = {value}")), "{page}");
    }
}

#[test]
fn a_study_that_names_what_no_longer_exists_opens_and_goes_on() {
    let sandbox = Sandbox::with_set(3);
    sandbox.generate("first.jsonl", "--jobs 5 --count 2");
    sandbox.run("study first.jsonl --out s").exits(0);
    let age = |options: &mut serde_json::Value| {
        (options["without"], options["parameters"]) = (json!(["luck"]), json!({"charm": 0.1}));
    };
    sandbox.forge("s", |line| {
        age(&mut line["result"]["options"]);
        line["result"]["pruned"]["fate"] = json!(7);
        line["result"]["root_bound_from"] = json!("fate");
    });
    let mut manifest: serde_json::Value = sandbox.read("s/manifest.json").parse().unwrap();
    age(&mut manifest["options"]);
    sandbox.write("s/manifest.json", manifest.to_string());
    // That release wrote the manifest, and so had it on its list of files.
    std::fs::remove_file(sandbox.path("s/.tbs-files")).unwrap();

    assert_eq!(sandbox.status("s")["proved"], 2);
    sandbox.run("verify s --strict").exits(0);
    sandbox.run("report s").exits(0);
    assert!(sandbox.read("s/report.html").contains("but with “luck” switched off and charm = 0.1"));
    let command = "study set.jsonl --without luck --set charm=0.1 --json --out";
    let resumed = sandbox.run(&format!("{command} s")).exits(0).says("to do: 1 solves");
    sandbox.write("results.jsonl", resumed.says("changes no new solve").stdout);
    assert_eq!(sandbox.status("s")["proved"], 3);
    sandbox.run("verify set.jsonl results.jsonl --strict").exits(0);
    sandbox.run("study set.jsonl --out s").exits(0).says("to do: 3 solves");
    sandbox.run("study set.jsonl --without luck --out s").exits(2).says("no rule named");
    sandbox.run(&format!("{command} s")).exits(0).says("to do: 0 solves");
    sandbox.run(&format!("{command} new")).exits(2).says(r#"no rule named "luck""#);
}
