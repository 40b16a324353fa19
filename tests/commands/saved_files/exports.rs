//! What `tbs export` writes reads back. scripts/test_milp.py gives the MILP models to solvers.

use std::fs;

use serde_json::{Value, json};

use crate::common::Sandbox;
use crate::instance;

fn awkward_set() -> String {
    let with = |changes: Value| {
        let mut whole = instance(2, 30, 5, &[(12, 3), (40, 1), (52, 4)]);
        whole.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        format!("{whole}\n")
    };
    let jobs = json!([{"id": "# 1", "transport": 1.234}, {"id": "a,\"b\"\nc", "transport": 0}]);
    let job = |id, transport| json!({"id": id, "transport": transport, "weight": transport});
    let sums = [job("#N/A", 1), job("", 2), job("Total", 3), job("x\ny,1", 6), job("Err:502", 12)];
    [
        with(json!({"name": "../a", "meta": {"site": "x;y", "load": 0.5}})),
        with(json!({"name": "../A", "vehicles": 2, "batch_cost": [1, 2.5, 1000]})),
        with(json!({"name": "% b", "batch_cost": 0.125, "jobs": jobs})),
        with(json!({"name": "total", "jobs": sums})),
    ]
    .concat()
}

#[test]
fn each_format_reads_back_to_the_same_instances() {
    let sandbox = Sandbox::new();
    sandbox.write("set.jsonl", awkward_set());
    let as_json =
        |file: &str| sandbox.run(&format!("export {file} --format jsonl")).exits(0).json();
    let hashes = |file: &str| -> Vec<_> {
        let results = sandbox.run(&format!("approx {file} --json")).exits(0).json();
        results.iter().map(|result| result["instance_hash"].clone()).collect()
    };
    for file in ["out.json", "out.jsonl", "out.csv", "out.tsv"] {
        assert_eq!(sandbox.run(&format!("export set.jsonl --out {file}")).exits(0).stderr, "");
        assert_eq!(as_json(file), as_json("set.jsonl"), "{file}");
    }
    assert!(serde_json::from_str::<Value>(&sandbox.read("out.json")).unwrap().is_array());
    sandbox.run("export set.jsonl --out out.txt").exits(0).says("no ids and no meta");
    assert_eq!(hashes("out.txt"), hashes("set.jsonl"));
}

#[test]
fn a_table_keeps_instances_apart_and_text_as_text() {
    let one = r#"{"name": "x", "capacity": 1, "batch_time": 1, "return_time": 0,
        "jobs": [{"id": "=1;+2", "transport": 3}]}"#;
    let table = Sandbox::new().pipe(&one.repeat(2), "export - --format csv").exits(0).stdout;
    let rows: Vec<_> = table.lines().skip(1).collect();
    assert_eq!(rows, ["x,\"'=1;'+2\",3,1,1,1,0,1,0", "x-2,\"'=1;'+2\",3,1,1,1,0,1,0"]);
}

#[test]
fn odd_names_and_ids_read_back() {
    let named = |name: &str| {
        let mut one = instance(2, 30, 5, &[(12, 3)]);
        (one["name"], one["jobs"][0]["id"]) = (name.into(), name.into());
        one.to_string()
    };
    let set = ["Total ", " ", " #N/A", " % x", "of 2 trucks", "=a", "'=a"].map(named).concat();
    let sandbox = Sandbox::new();
    for format in ["csv", "tsv", "txt"] {
        let text = sandbox.pipe(&set, &format!("export - --format {format}")).exits(0).stdout;
        assert_eq!(super::read(text).len(), 7, "{format}");
    }
}

#[test]
fn a_folder_gets_a_file_for_each_instance() {
    let sandbox = Sandbox::new();
    sandbox.write("set.jsonl", awkward_set());
    sandbox.run("export set.jsonl --out set.lp").exits(2).says("--out FOLDER --format lp");
    sandbox.run("export set.jsonl --out set.jsonl").exits(2).says("will not replace it");
    sandbox.run("export set.jsonl --out models").exits(2).says("a folder needs --format");
    sandbox.run("export set.jsonl --out models --format mps").exits(0);
    let files = fs::read_dir(sandbox.path("models")).unwrap();
    let mut names: Vec<_> = files.map(|file| file.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["_.._A-2.mps", "_.._a.mps", "__b.mps", "total.mps"]);
}

#[test]
fn a_model_is_in_the_users_units() {
    let one = "vehicles = 2\nbatch cost = 0.125\n1 3 2.5 10\n18.5 0.3";
    let model = Sandbox::new().pipe(one, "export - --format lp --formulation textbook").exits(0);
    for line in [
        " cost: + 0.3 C_1 + 0.125 used_1",
        " complete_1_1: + C_1 - S_1 - 31 x_1_1_1 >= -28.5",
        " carry_1_1: - 28.5 x_1_1_1 + load_1_1 >= 0",
        " arrive_1_1: + S_1 - load_1_1 >= -10",
    ] {
        assert!(model.stdout.lines().any(|own| own == line), "{line} in {}", model.stdout);
    }
}

#[test]
fn ids_that_a_table_cannot_keep_apart_are_refused() {
    for ids in [["A", "A "], ["=1", "'=1"]] {
        let (sandbox, mut whole) = (Sandbox::new(), instance(2, 30, 5, &[]));
        whole["jobs"] = ids.map(|id| json!({"id": id, "transport": 1})).into_iter().collect();
        sandbox.write("one.json", whole.to_string());
        sandbox.run("export one.json --out one.csv").exits(2).says("rename it");
        assert!(!sandbox.path("one.csv").exists());
    }
}
