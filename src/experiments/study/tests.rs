//! A study as a library call. tests/study runs it through the command line.

use std::sync::Mutex;

use super::*;
use crate::experiments::heuristic::{Heuristic, LowerBound, Proposal};
use crate::model::Instance;
use crate::proof::audit::Depth;

/// Two batches cost 9, which is optimal, and one costs 10.
fn pair() -> Vec<Input> {
    vec![Input::Instances(vec![Instance::of(2, 1, 0, &[(0, 1), (1, 4)])])]
}

fn with_functions(fingerprint: &str, batches: Vec<Vec<usize>>) -> StudyOptions {
    let heuristic = move |_: &_, _: &_| Ok(Proposal::Batches(batches.clone()).into());
    StudyOptions {
        heuristics: vec![Heuristic::closure("mine", fingerprint, heuristic).unwrap()],
        lower_bounds: vec![LowerBound::closure("bold", "1", |_, _| Ok(11.into())).unwrap()],
        ..StudyOptions::default()
    }
}

#[test]
fn functions_run_on_instances_in_memory_and_again_whatever_their_fingerprint() {
    let folder = tempfile::tempdir().unwrap();
    let run = |options: StudyOptions| {
        let planned = Mutex::new(String::new());
        let listen = |event| {
            if let Event::Planned(workload) = event {
                *planned.lock().unwrap() = workload.to_string();
            }
        };
        let report = run_study(pair(), folder.path(), &options, &listen).unwrap().report.unwrap();
        assert_eq!(report.contradictions, [""; 0]);
        assert!(report.warnings.iter().any(|warning| warning.contains("bold is false")));
        let rows = std::fs::read_to_string(folder.path().join("heuristics.csv")).unwrap();
        let row: Vec<_> = rows.lines().nth(2).unwrap().split(',').collect();
        format!("{}; {} {} {}", planned.into_inner().unwrap(), row[0], row[2], row[6])
    };
    let (one, two) = (vec![vec![0, 1]], vec![vec![0], vec![1]]);
    let first = "1 solves, 1 heuristic runs, 1 lower bounds; instance-1 mine 10";
    assert_eq!(run(with_functions("a", one.clone())), first);
    let kept =
        StudyOptions { keep: vec!["mine".into(), "bold".into()], ..with_functions("a", one) };
    assert_eq!(run(kept), "0 solves, 0 heuristic runs; instance-1 mine 10");
    let again = "0 solves, 1 heuristic runs, 1 lower bounds; instance-1 mine 9";
    assert_eq!(run(with_functions("a", two)), again);
    assert_eq!(study_status(folder.path()).unwrap().proved, 1);
}

#[test]
fn an_interrupt_ends_the_study_and_the_same_call_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let stopped = StudyOptions::default();
    stopped.solver.interrupt.raise();
    assert!(run_study(pair(), folder.path(), &stopped, &|_| {}).unwrap().interrupted);
    assert_eq!(study_status(folder.path()).unwrap().missing, 1);
    assert!(!run_study(pair(), folder.path(), &Default::default(), &|_| {}).unwrap().interrupted);
    assert_eq!(study_status(folder.path()).unwrap().proved, 1);
}

#[test]
fn a_study_without_instances_or_workers_is_refused_and_not_created() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("study");
    let idle = StudyOptions { workers: Some(0), ..StudyOptions::default() };
    for (inputs, options) in [(Vec::new(), StudyOptions::default()), (pair(), idle)] {
        let refusal = run_study(inputs, &out, &options, &|_| {}).unwrap_err();
        assert!(refusal.to_string().contains("at least"), "{refusal}");
    }
    assert!(!out.exists());
}

#[test]
fn an_interrupted_audit_calls_no_study_sound() {
    let (folder, options) = (tempfile::tempdir().unwrap(), StudyOptions::default());
    run_study(pair(), folder.path(), &options, &|_| {}).unwrap();
    let audit = || audit_study(folder.path(), Depth::All, &(&options.solver).into(), &|_| {});
    assert!(audit().unwrap().is_sound());
    options.solver.interrupt.raise();
    assert_eq!(audit().unwrap().not_checked, [("the audit was interrupted".to_owned(), 1)].into());
}
