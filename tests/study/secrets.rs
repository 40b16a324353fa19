//! A key in a program's command reaches no file and no output.

use crate::bench::PAIR;
use crate::common::{Run, Sandbox};

const KEY: &str = "EXAMPLE";

impl Sandbox {
    /// Neither in what was printed, nor in the folder `s`.
    #[track_caller]
    pub fn assert_no_key(&self, run: &Run) {
        assert!(!run.stdout.contains(KEY) && !run.stderr.contains(KEY), "{run:#?}");
        for name in if self.path("s").exists() { self.tree("s") } else { Vec::new() } {
            let content = std::fs::read(self.path("s").join(&name)).unwrap();
            assert!(!String::from_utf8_lossy(&content).contains(KEY), "{name}");
        }
    }
}

#[test]
fn a_program_gets_its_key_and_nothing_else_does() {
    let sandbox = Sandbox::new();
    sandbox.write("pair.json", PAIR);
    sandbox.write("h.sh", r#"[ "$1" = --token=EXAMPLE ] && echo '{"order": ["J1", "J2"]}'"#);
    sandbox.write("chatty.sh", r#"echo "cannot use $* $TOKEN" >&2; exit 1"#);
    sandbox.write("key", KEY);
    sandbox.write("job.sh", r#"echo "{\"order\": [\"$1\"]}""#);
    let methods = "--heuristic 'h=sh h.sh --token=EXAMPLE' \
                   --heuristic='env=TOKEN=EXAMPLE sh chatty.sh' \
                   --lower-bound 'url=sh chatty.sh https://me:EXAMPLE@example.org'";
    let run = sandbox.run(&format!("study pair.json --out s {methods}")).exits(0);
    sandbox.assert_no_key(&run.says("cannot use"));
    assert_eq!(sandbox.column("s/heuristics.csv", "status"), ["ok", "ok", "crashed"]);
    assert!(sandbox.status("s")["command"].to_string().contains("h=sh h.sh --token=…"));
    sandbox.run("study pair.json --out s --heuristic 'h=sh h.sh --token=…'").exits(2).says("back");
    for command in [
        "status s",
        "study pair.json --out s --heuristic 'h=sh chatty.sh --token=$(cat key)'",
        "study pair.json --out s --heuristic 'h=sh chatty.sh --token=${UNSET:-EXAMPLE}'",
        "bounds pair.json --json --lower-bound 'b=sh chatty.sh -k EXAMPLE'",
        "hunt --jobs 2 --capacity 2 --rounds 1 --heuristic 'h=sh chatty.sh EXAMPLE'",
        "study pair.json --out s --heuristic 'smith=sh h.sh --token=EXAMPLE'",
        "study pair.json --out s --heuristic 'sh h.sh EXAMPLE'",
        "study pair.json --out s --heuristic 'sh h.sh --token=EXAMPLE'",
        "study pair.json --out s --heuristic 'TOKEN=EXAMPLE sh h.sh'",
        "study pair.json --out s --heuristic smith 'h=sh h.sh --token=EXAMPLE'",
        "study pair.json --out s --heuristic 'h=sh job.sh EXAMPLE'",
        "study pair.json --out s --heuristic 'h=sh job.sh $(cat key)'",
        "study pair.json --out s --heuristic 'h=read K <key; sh chatty.sh $K'",
        &format!("study pair.json --out s --heuristic 'h=sh job.sh EXAMPLE{}'", "1".repeat(90)),
    ] {
        sandbox.assert_no_key(&sandbox.run(command));
    }
}

#[test]
fn a_key_that_an_earlier_release_kept_passes_into_no_report() {
    let sandbox = Sandbox::with_fixture("study-format-1-certified");
    let manifest = sandbox.read("study/manifest.json");
    sandbox.write("study/manifest.json", manifest.replace("rival.sh", "rival.sh --token=EXAMPLE"));
    sandbox.assert_no_key(&sandbox.run("report study --out s").exits(0));
    sandbox.assert_no_key(&sandbox.run("status study").exits(0));
    assert!(sandbox.read("s/summary.md").contains("token=…"));
}

#[test]
fn nor_does_one_that_the_shell_gave_to_an_earlier_releases_run() {
    let sandbox = Sandbox::new();
    sandbox.write("pair.json", PAIR);
    sandbox.run("study pair.json --out old --heuristic 'h=false'").exits(0);
    sandbox.forge("old", |line| {
        if let Some(run) = line.get_mut("heuristic") {
            run["version"] = "0.1.0".into();
            run["command"] = "false $(cat key)".into();
            run["message"] = format!("it ended with exit status: 1: bad key {KEY}").into();
        }
    });
    sandbox.assert_no_key(&sandbox.run("report old --out s").exits(0));
    assert!(sandbox.read("s/heuristics.csv").contains("not kept"));
}
