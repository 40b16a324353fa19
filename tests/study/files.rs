//! A study replaces and removes only its own files, and notices when its folder goes away.

use std::fs;

use crate::bench::PAIR;
use crate::common::{Run, Sandbox};

/// Refused with the file's name, before anything is solved or written.
#[track_caller]
fn assert_refused(sandbox: &Sandbox, command: &str, file: &str) {
    let before = (sandbox.tree(""), fs::read(sandbox.path(file)).ok());
    sandbox.run(command).exits(2).says(file).says("will not replace it");
    assert_eq!((sandbox.tree(""), fs::read(sandbox.path(file)).ok()), before);
}

#[test]
fn a_users_file_under_any_name_of_the_report_is_kept() {
    let made = Sandbox::new();
    made.generate("set.jsonl", "--jobs 3,4");
    made.run("study set.jsonl --out s --heuristic smith --lower-bound 'b=exit 1'").exits(0);
    let mut names = made.tree("s");
    names.retain(|name| !name.starts_with(['.']) && !name.starts_with("runs/"));
    names.retain(|name| name != "manifest.json");
    assert!(names.len() > 10, "{names:?}");
    for name in names {
        let (sandbox, file) = (Sandbox::new(), format!("out/{name}"));
        sandbox.write("set.jsonl", made.read("set.jsonl"));
        sandbox.write(&file, "# Study of my own\n");
        assert_refused(&sandbox, "study set.jsonl --out out", &file);
    }
}

#[test]
fn a_study_does_not_replace_its_own_input() {
    let sandbox = Sandbox::new();
    sandbox.write("runs.csv", "transport,weight\n1,2\n3,4\n");
    let study = "study runs.csv --capacity 2 --batch-time 5 --return-time 0 --out";
    assert_refused(&sandbox, &format!("{study} ."), "runs.csv");
    sandbox.run(&format!("{study} s")).exits(0);
    sandbox.run("report s --out .").exits(2).says("runs.csv: tbs did not write");
    assert_eq!(sandbox.read("runs.csv"), "transport,weight\n1,2\n3,4\n");
    assert!(!sandbox.path("summary.md").exists());
}

#[test]
fn a_users_own_folder_of_runs_is_not_taken_over() {
    let sandbox = Sandbox::new();
    sandbox.write("runs/mine.jsonl", PAIR);
    sandbox.run("study runs --out .").exits(2).says("mine.jsonl: tbs did not write this file");
    assert_eq!(sandbox.tree(""), ["runs/mine.jsonl"]);
    // The runs of a study that has lost its manifest still count.
    sandbox.run("study runs --out s").exits(0);
    fs::remove_file(sandbox.path("s/manifest.json")).unwrap();
    sandbox.run("study runs --out s").exits(0).says("to do: 0 solves");
}

#[test]
fn a_link_a_folder_or_a_file_in_a_folders_place_is_refused() {
    let sandbox = Sandbox::with_set(1);
    sandbox.write("a/figures", "mine");
    sandbox.write("b/summary.md/mine", "");
    sandbox.write("c/notes", "");
    std::os::unix::fs::symlink("elsewhere", sandbox.path("c/report.html")).unwrap();
    for file in ["a/figures", "b/summary.md", "c/report.html"] {
        assert_refused(&sandbox, &format!("study set.jsonl --out {}", &file[..1]), file);
    }
}

#[test]
fn a_file_that_was_edited_or_put_there_later_is_kept() {
    let sandbox = Sandbox::with_set(2);
    sandbox.run("study set.jsonl --out s --heuristic smith").exits(0);
    assert!(sandbox.path("s/summary-pairs.csv").exists());
    sandbox.run("study set.jsonl --out s").exits(0);
    assert!(!sandbox.path("s/summary-pairs.csv").exists());

    sandbox.write("s/summary-pairs.csv", "mine");
    sandbox.run("report s").exits(0);
    assert_eq!(sandbox.read("s/summary-pairs.csv"), "mine");
    fs::remove_file(sandbox.path("s/summary-pairs.csv")).unwrap();

    sandbox.write("s/summary.tex", sandbox.read("s/summary.tex") + "My remark.\n");
    assert_refused(&sandbox, "study set.jsonl --out s --bound simple", "s/summary.tex");
    assert_refused(&sandbox, "report s", "s/summary.tex");
    fs::remove_file(sandbox.path("s/summary.tex")).unwrap();
    sandbox.run("report s").exits(0);
}

#[test]
fn an_edit_survives_without_the_list_of_files() {
    let sandbox = Sandbox::new();
    sandbox.generate("set.jsonl", "--jobs 3,4 --count 2");
    sandbox.run("study set.jsonl --out s --heuristic smith").exits(0);
    sandbox.run("report s s --out both").exits(0);
    let edited = ["s/summary.md", "both/comparison.md"].map(|file| {
        fs::remove_file(sandbox.path(file).with_file_name(".tbs-files")).unwrap();
        sandbox.write(file, sandbox.read(file) + "My remark.\n");
        sandbox.read(file)
    });
    sandbox.run("report s").exits(0).says("summary.md.bak");
    let backups = sandbox.tree("s").into_iter().filter(|name| name.ends_with(".bak"));
    assert_eq!(backups.collect::<Vec<_>>(), ["summary.md.bak"]);
    assert_eq!(sandbox.read("s/summary.md.bak"), edited[0]);
    assert_refused(&sandbox, "report s s --out both --group-by none", "both/comparison.md");
}

/// The first release wrote the fixture's report, of which the long files are cut to their openings.
#[test]
fn the_first_releases_report_is_backed_up_once() {
    for command in ["report study", "study small.jsonl --out study"] {
        let sandbox = Sandbox::with_fixture("study-format-1");
        sandbox.copy_fixture("first-report", "old");
        sandbox.write("old/summary.tex", sandbox.read("old/summary.tex") + "My remark.\n");
        let bytes = |name: String| fs::read(sandbox.path(&name)).ok();
        for name in sandbox.tree("old") {
            sandbox.write(&format!("study/{name}"), bytes(format!("old/{name}")).unwrap());
        }
        sandbox.run(command).exits(0).says(".bak");
        for name in sandbox.tree("old") {
            assert_eq!(bytes(format!("study/{name}.bak")), bytes(format!("old/{name}")), "{name}");
        }
        assert!(!sandbox.run(command).exits(0).stderr.contains(".bak"));
    }
}

/// A link to the old list shows whether it was changed in place, which is not atomic on NFS.
#[test]
fn the_list_of_files_is_replaced_whole_and_loses_no_entry() {
    let sandbox = Sandbox::with_set(2);
    sandbox.run("study set.jsonl --out s").exits(0);
    let before = sandbox.read("s/.tbs-files");
    fs::hard_link(sandbox.path("s/.tbs-files"), sandbox.path("old-list")).unwrap();
    sandbox.run("study set.jsonl --out s --heuristic smith").exits(0);
    assert_eq!(sandbox.read("old-list"), before);
    let after = sandbox.read("s/.tbs-files");
    assert!(after.starts_with(&before) && after.contains(" heuristics.csv"), "{after}");
}

#[test]
fn a_study_gives_its_instances_to_the_other_commands() {
    let sandbox = Sandbox::with_set(3);
    sandbox.run("study set.jsonl --out s").exits(0);
    for command in ["export ? --format jsonl", "approx ? --json --capacity 1"] {
        let of = |path| sandbox.run(&command.replace('?', path)).exits(0).stdout;
        assert_eq!([of("s"), of("s/manifest.json")], [(); 2].map(|()| of("set.jsonl")));
    }
    for command in ["solve s --json", "bounds s --json"] {
        assert_eq!(sandbox.run(command).exits(0).json().len(), 3);
    }
    sandbox.run("export s --out s/manifest.json").exits(2).says("this command reads the file");
}

#[test]
fn a_folder_that_is_moved_keeps_its_runs_and_leaves_nothing_behind() {
    let sandbox = Sandbox::new();
    sandbox.write("pair.json", PAIR);
    sandbox.write("h.sh", r#"[ -d s ] && mv s moved; echo '{"order": ["J1", "J2"]}'"#);
    let study = "study pair.json --workers 1 --heuristic 'h=sh h.sh' --out";
    let output = sandbox.command(&format!("{study} s")).output().unwrap();
    Run::from(output).exits(2).says("s: the folder was moved");
    assert!(!sandbox.path("s").exists());
    sandbox.run(&format!("{study} moved")).exits(0).says("to do: 0 solves");
    assert_eq!(sandbox.column("moved/runs.csv", "cost"), ["9"]);
}

#[test]
fn another_commands_output_is_no_part_of_a_report_nor_the_reverse() {
    let sandbox = Sandbox::with_set(2);
    sandbox.run("export set.jsonl --out d/bounds.csv").exits(0);
    let input = sandbox.read("d/bounds.csv");
    sandbox.run("study d/bounds.csv --out d").exits(2).says("bounds.csv");
    assert_eq!(sandbox.read("d/bounds.csv"), input);

    sandbox.run("study set.jsonl --out s").exits(0);
    let manifest = sandbox.read("s/manifest.json");
    sandbox.run("generate --jobs 2 --out s/manifest.json").exits(0);
    assert_eq!(sandbox.read("s/manifest.json.bak"), manifest);
}
