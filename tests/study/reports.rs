//! `tbs report`: one study again, several compared, and several pooled.

use std::fs;

use serde_json::Value;

use crate::common::Sandbox;

#[test]
fn a_report_is_rebuilt_from_the_folder_alone() {
    let sandbox = Sandbox::with_set(3);
    let tables = sandbox.run("study set.jsonl --out s --group-by replicate").exits(0).stdout;
    let page = sandbox.read("s/report.html");
    for file in ["set.jsonl", "s/report.html"] {
        fs::remove_file(sandbox.path(file)).unwrap();
    }
    assert_eq!(sandbox.run("report s").exits(0).stdout, tables);
    assert_eq!(sandbox.read("s/report.html"), page);
    sandbox.run("report s --group-by none --out other").exits(0);
    assert!(sandbox.rows("other/summary.csv").len() < sandbox.rows("s/summary.csv").len());
    assert_eq!(sandbox.kept("s").len(), 3);
}

#[test]
fn studies_are_compared_on_their_common_instances() {
    let sandbox = Sandbox::with_set(37);
    sandbox.generate("few.jsonl", "--jobs 5 --count 23");
    sandbox.generate("other.jsonl", "--jobs 4");
    for study in ["set.jsonl --out a", "few.jsonl --out b --bound lemma2", "other.jsonl --out c"] {
        sandbox.run(&format!("study {study}")).exits(0);
    }
    let rows = sandbox.read("a/runs.csv");
    let tables = sandbox.run("report a b --out both").exits(0).stdout;
    assert!(tables.contains(" 23 "), "{tables}");
    assert!(sandbox.path("both/comparison.csv").exists());
    assert_eq!(sandbox.read("a/runs.csv"), rows);
    sandbox.run("report a c").exits(2).says("no instance in common");
}

#[test]
fn pooled_shards_are_the_whole_study() {
    let sandbox = Sandbox::with_set(12);
    let study = "study set.jsonl --threads 1 --heuristic smith --out";
    for out in ["whole", "a --shard 0/2", "b --shard 1/2"] {
        sandbox.run(&format!("{study} {out}")).exits(0);
    }
    sandbox.run("report a b --merge --out pooled").exits(0);
    sandbox.assert_same_rows("pooled", "whole");
    sandbox.run("report a b --merge --out whole").exits(2).says("a report of its own");
}

#[test]
fn pooling_counts_a_shared_instance_once_and_refuses_unlike_studies() {
    let sandbox = Sandbox::with_set(2);
    sandbox.generate("other.jsonl", "--jobs 4");
    for study in [
        "a --heuristic h=true",
        "b other.jsonl --heuristic h=true",
        "c --heuristic h=false",
        "d --ties longest",
    ] {
        sandbox.run(&format!("study set.jsonl --out {study}")).exits(0);
    }
    sandbox.run("report a b --merge --out pooled").exits(0);
    assert_eq!(sandbox.rows("pooled/runs.csv").len(), 3);
    sandbox.run("report a c --merge").exits(2).says("heuristic h has another program");
    sandbox.run("report a d --merge").exits(2).says("ties");
}

#[test]
fn a_folder_that_is_no_study_is_refused_and_not_created() {
    let sandbox = Sandbox::new();
    for command in ["report", "status"] {
        sandbox.run(&format!("{command} nowhere")).exits(2).says("nowhere: not a study");
    }
    assert!(!sandbox.path("nowhere").exists());
}

#[test]
fn a_manuscripts_own_macros_are_not_replaced() {
    let sandbox = Sandbox::with_set(2);
    fs::create_dir(sandbox.path("paper")).unwrap();
    sandbox.write("paper/macros.tex", "% mine");
    sandbox.run("study set.jsonl --out paper").exits(2).says("will not replace it");
    sandbox.run("study set.jsonl --out s").exits(0);
    sandbox.run("report s --out paper").exits(2).says("will not replace it");
    assert_eq!(sandbox.read("paper/macros.tex"), "% mine");
}

#[test]
fn the_methods_quote_the_latest_of_many_commands() {
    let sandbox = Sandbox::with_set(1);
    for limit in 101..=108 {
        sandbox.run(&format!("study set.jsonl --out s --time-limit {limit}")).exits(0);
    }
    assert!(sandbox.read("s/report.html").contains("--time-limit 108"));
}

#[test]
fn a_latex_prefix_stays_with_the_study() {
    let sandbox = Sandbox::with_set(1);
    sandbox.run("study set.jsonl --out s --latex-prefix small").exits(0);
    sandbox.run("report s").exits(0);
    assert!(sandbox.read("s/macros.tex").contains("\\smallMeanRatio"));
    sandbox.run("report s --latex-prefix other").exits(0);
    assert!(sandbox.read("s/macros.tex").contains("\\otherMeanRatio"));
    sandbox.run("report s --latex-prefix n50").exits(2).says("only the letters");
}

/// The instances of `design`, each after `change`.
fn changed(sandbox: &Sandbox, design: &str, change: impl Fn(&mut Value, usize)) -> String {
    let instances = sandbox.run(&format!("generate {design}")).exits(0).json();
    let line = |(index, mut instance)| {
        change(&mut instance, index);
        format!("{instance}\n")
    };
    instances.into_iter().enumerate().map(line).collect()
}

fn rename(instance: &mut Value, index: usize) {
    instance["name"] = format!("case{index}").into();
}

fn methods(sandbox: &Sandbox, folder: &str) -> String {
    let text = sandbox.read(&format!("{folder}/summary.md"));
    text.split("## Methods").nth(1).unwrap().split("## Commands").next().unwrap().to_owned()
}

#[test]
fn renamed_instances_keep_their_random_streams() {
    for (design, units) in [
        ("--return-time 5,10", "5"),
        ("--transport 1..20,1..100 --family weak", "5"),
        ("--vehicles 1,2 --batch-time 70 --resolution 100", "5"),
        ("--return-time 0,2.5 --resolution 7 --family weak", "5"),
        ("--return-time 5,10 --independent", "10"),
        ("--capacity 2,3", "10"),
    ] {
        let sandbox = Sandbox::new();
        sandbox
            .write("set.jsonl", changed(&sandbox, &format!("--jobs 6 --count 5 {design}"), rename));
        sandbox.run("study set.jsonl --out s --group-by none").exits(0);
        assert_eq!(sandbox.column("s/summary.csv", "units"), [units], "{design}");
        assert!(!methods(&sandbox, "s").contains("changed"), "{design}");
    }
}

/// Only the name had the resolution in the first release, and a user may have a key of that name.
#[test]
fn a_renamed_instance_keeps_its_stream_whatever_meta_says_of_the_resolution() {
    for (design, resolution) in [("--resolution 60 --family weak", None), ("", Some(5))] {
        let sandbox = Sandbox::new();
        let design = format!("--jobs 6 --count 5 --return-time 5,10 {design}");
        let set = changed(&sandbox, design.trim(), |instance, index| {
            rename(instance, index);
            let meta = instance["meta"].as_object_mut().unwrap();
            meta.remove("resolution");
            meta.extend(resolution.map(|own| ("resolution".into(), own.into())));
        });
        sandbox.write("set.jsonl", set);
        sandbox.run("study set.jsonl --out s --group-by none").exits(0);
        assert_eq!(sandbox.column("s/summary.csv", "units"), ["5"]);
        assert!(!methods(&sandbox, "s").contains("changed"));
    }
}

#[test]
fn a_longer_name_is_no_change() {
    for end in ["_copy", "-x2-t5"] {
        let sandbox = Sandbox::new();
        let longer = |instance: &mut Value, _| {
            instance["name"] = format!("my {}{end}", instance["name"].as_str().unwrap()).into();
        };
        sandbox.write("set.jsonl", changed(&sandbox, "--jobs 6 --transport 1..20", longer));
        sandbox.run("study set.jsonl --out s").exits(0);
        assert!(methods(&sandbox, "s").contains("Transport times are uniform integers in 1..20."));
    }
}

#[test]
fn the_keys_of_our_generator_do_not_make_an_instance_its_own() {
    let sandbox = Sandbox::new();
    let own = changed(&sandbox, "--jobs 6 --count 4", |instance, index| {
        rename(instance, index);
        instance["meta"]["replicate"] = (100 + index / 2).into();
    });
    sandbox.write("set.jsonl", own);
    sandbox.run("study set.jsonl --out s").exits(0);
    let text = methods(&sandbox, "s");
    assert!(!text.contains("changed") && !text.contains("independent units"), "{text}");
}

#[test]
fn a_renamed_copy_with_another_capacity_is_no_new_sample() {
    let sandbox = Sandbox::new();
    let copies = changed(&sandbox, "--jobs 6 --count 5", |instance, index| {
        rename(instance, index);
        instance["capacity"] = 2.into();
    });
    sandbox.write("set.jsonl", changed(&sandbox, "--jobs 6 --count 5", |_, _| {}) + &copies);
    sandbox.run("study set.jsonl --out s --group-by none").exits(0);
    assert_eq!(sandbox.column("s/summary.csv", "units"), ["5"]);
}

#[test]
fn changed_instances_get_true_methods_and_rows_of_their_own() {
    const DESIGN: &str = "--jobs 6 --load 0.5 --count 5";
    for is_renamed in [false, true] {
        let sandbox = Sandbox::new();
        sandbox.generate("drawn.jsonl", DESIGN);
        let edited = changed(&sandbox, DESIGN, |instance, index| {
            instance["batch_time"] = 900.into();
            let jobs = instance["jobs"].as_array_mut().unwrap();
            jobs.iter_mut().for_each(|job| job["weight"] = 1.into());
            if is_renamed {
                rename(instance, index);
            }
        });
        sandbox.write("edited.jsonl", edited);
        sandbox.run("study edited.jsonl --out s").exits(0);
        let text = methods(&sandbox, "s");
        assert!(!text.contains("load") && !text.contains("weight is"), "{text}");
        for words in ["p = 900", "5 instances were changed", "Transport times are uniform"] {
            assert!(text.contains(words), "no {words:?} in {text}");
        }
        sandbox.run("study drawn.jsonl edited.jsonl --out both").exits(0);
        assert_eq!(sandbox.column("both/summary.csv", "altered"), ["", "batch_time weight"]);
        assert_eq!(sandbox.column("both/summary.csv", "instances"), ["5", "5"]);
        assert!(methods(&sandbox, "both").contains("In 5 of the instances, a job's weight is"));
    }
}

#[test]
fn each_rule_of_the_generator_is_stated_only_where_it_holds() {
    let rules = ["Transport times are", "weight is", "product of the load"];
    let longer = |instance: &mut Value| instance["jobs"][0]["transport"] = 5000.into();
    type Change<'a> = &'a dyn Fn(&mut Value);
    let cases: [(&str, Change, [bool; 3]); 7] = [
        ("uniform", &|one| one["jobs"].as_array_mut().unwrap().reverse(), [true; 3]),
        ("uniform", &|one| one["vehicles"] = 2.into(), [true; 3]),
        ("uniform", &|one| one["return_time"] = 40.into(), [true, true, false]),
        ("proportional", &|one| one["return_time"] = 40.into(), [true, false, false]),
        ("uniform", &longer, [false, true, false]),
        ("proportional", &longer, [false; 3]),
        ("uniform", &|one| one["meta"]["load"] = 7.into(), [true, true, false]),
    ];
    for (family, change, hold) in cases {
        let sandbox = Sandbox::new();
        let design = format!("--jobs 5 --count 3 --family {family}");
        sandbox.write("set.jsonl", changed(&sandbox, &design, |instance, _| change(instance)));
        sandbox.run("study set.jsonl --out s").exits(0);
        let text = methods(&sandbox, "s");
        assert_eq!(rules.map(|rule| text.contains(rule)), hold, "{text}");
        assert_eq!(sandbox.rows("s/summary.csv").len(), 1, "{text}");
    }
}

#[test]
fn an_option_that_changes_generated_instances_changes_the_methods() {
    let sandbox = Sandbox::with_set(3);
    sandbox.run("study set.jsonl --out s --batch-time 900").exits(0);
    let text = methods(&sandbox, "s");
    assert!(text.contains("p = 900") && !text.contains("load"), "{text}");
}

#[test]
fn labels_that_differ_in_leading_zeros_are_two_groups() {
    let sandbox = Sandbox::new();
    let table = "instance,meta.line,transport,weight\nfirst,007,12,7\nsecond,7,9,8\n";
    sandbox.write("lines.csv", format!("capacity = 2, batch_time = 30, return_time = 5\n{table}"));
    sandbox.run("study lines.csv --out s --group-by line").exits(0);
    assert_eq!(sandbox.column("s/summary.csv", "line"), ["007", "7"]);
}

#[test]
fn every_table_has_its_csv_file() {
    let sandbox = Sandbox::new();
    sandbox.generate("set.jsonl", "--jobs 4,5 --capacity 2,3 --count 2");
    sandbox.run("study set.jsonl --out s --heuristic smith --lower-bound simple").exits(0);
    for table in fs::read_dir(sandbox.path("s/tables")).unwrap() {
        let name = table.unwrap().path().file_stem().unwrap().to_str().unwrap().to_owned();
        assert!(
            name == "ratios" || sandbox.path(&format!("s/summary-{name}.csv")).exists(),
            "{name}"
        );
    }
    let factors = |column| sandbox.column("s/summary-factors.csv", column);
    assert_eq!(factors("factor"), ["n", "n", "capacity", "capacity"]);
    assert_eq!(factors("value"), ["4", "5", "2", "3"]);
    assert_eq!(factors("instances"), ["4"; 4]);
}

#[test]
fn the_report_shows_what_the_reader_said() {
    let sandbox = Sandbox::with_set(1);
    sandbox.write("broken.json", "{");
    sandbox.run("study set.jsonl broken.json --out s").exits(2);
    let manifest = sandbox.read("s/manifest.json");
    let warnings = "\"input_warnings\": [\"times are in minutes\"], \"bad_inputs\"";
    sandbox.write("s/manifest.json", manifest.replace("\"bad_inputs\"", warnings));
    sandbox.run("report s").says("times are in minutes");
    for file in ["s/summary.md", "s/report.html"] {
        let text = sandbox.read(file);
        assert!(text.contains("times are in minutes") && text.contains("left out: broken.json"));
    }
}
