//! A study with closures.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use tbs::Options;
use tbs::heuristic::{Heuristic, LowerBound, Proposal};
use tbs::study::{Input, StudyOptions, audit_study, run_study, study_results, study_status};

use super::pair;

#[test]
fn a_kept_closure_runs_again_only_under_a_new_fingerprint() {
    let (folder, calls) = (tempfile::tempdir().unwrap(), Arc::new(AtomicUsize::new(0)));
    let calls_after = |fingerprint: &str| {
        let counter = calls.clone();
        let counting = Heuristic::closure("mine", fingerprint, move |_, _| {
            counter.fetch_add(1, SeqCst);
            Ok(Proposal::Order(vec![1, 0]).into())
        });
        let mut options = StudyOptions::default();
        options.heuristics = vec![counting.unwrap()];
        options.keep = vec!["mine".into()];
        options.lower_bounds = vec![LowerBound::closure("zero", "", |_, _| Ok(0.into())).unwrap()];
        let inputs = vec![Input::Instances(vec![pair()])];
        let outcome = run_study(inputs, folder.path(), &options, &|_| {}).unwrap();
        assert!(outcome.report.unwrap().tables.contains("mine"));
        calls.load(SeqCst)
    };
    assert_eq!(["a", "a", "b"].map(calls_after), [1, 1, 2]);

    let status = study_status(folder.path()).unwrap();
    assert_eq!((status.proved, status.lower_bounds["zero"]["ok"]), (1, 1));
    let (instance, record) = study_results(folder.path()).unwrap().remove(0);
    assert_eq!(instance.jobs(), pair().jobs());
    assert_eq!(record.unwrap().cost().to_string(), "199.5");
    assert!(audit_study(folder.path(), false, &Options::default(), &|_| {}).unwrap().is_sound());
}
