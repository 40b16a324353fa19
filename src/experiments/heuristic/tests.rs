//! Each kind of heuristic and bound, run once.

use std::time::Duration;

use super::outcome::{GRACE, Priced};
use super::*;
use crate::model::{Instance, Schedule};
use crate::solver::heuristics::Builtin;
use crate::system::Stopwatch;

/// c = 2, p = 10, τ = 1. In input order the jobs arrive at 2 and 6, in the other at 6 and 3.
fn pair() -> Instance {
    Instance::of(2, 10, 1, &[(2, 1), (3, 5)])
}

fn within(seconds: f64) -> Conditions {
    Conditions { time_limit: Some(Duration::from_secs_f64(seconds)), ..Conditions::default() }
}

fn cost(outcome: &Outcome<Priced>) -> Result<u128, Status> {
    outcome.answer.as_ref().map(|priced| priced.cost).map_err(|failure| failure.status)
}

fn call(function: impl Fn() -> Result<Answer, String> + Send + Sync + 'static) -> Outcome<Priced> {
    let heuristic = Heuristic::closure("mine", "", move |_, _| function()).unwrap();
    heuristic.run(&pair(), &Conditions::default()).unwrap()
}

#[test]
fn a_closures_answer_is_checked_and_priced() {
    for (proposal, expected) in [
        (Proposal::Order(vec![1, 0]), Ok(5 * 13 + 23)),
        (Proposal::Batches(vec![vec![0, 1]]), Ok(6 * 16)),
        (Proposal::Order(vec![0, 2]), Err(Status::Infeasible)),
        (Proposal::Batches(vec![vec![0], vec![0, 1]]), Err(Status::Infeasible)),
        (Proposal::Schedule(Schedule { routes: vec![], batches: vec![] }), Err(Status::Infeasible)),
    ] {
        assert_eq!(cost(&call(move || Ok(proposal.clone().into()))), expected);
    }
}

#[test]
fn a_closures_error_or_panic_is_its_runs_failure() {
    let failure = call(|| Err("no luck".into())).answer.unwrap_err();
    assert_eq!((failure.status, failure.message.as_str()), (Status::Crashed, "no luck"));
    let failure = call(|| panic!("no luck")).answer.unwrap_err();
    assert_eq!(failure.message, "it panicked: no luck");
    assert!(Heuristic::closure("Smith", "", |_, _| Err(String::new())).is_err());
}

#[test]
fn a_closure_that_overruns_its_grace_has_timed_out() {
    let slow = Heuristic::closure("slow", "", |_, _| {
        let began = Stopwatch::start();
        while began.elapsed() <= GRACE {
            std::thread::sleep(Duration::from_millis(50));
        }
        Ok(Proposal::Order(vec![0, 1]).into())
    });
    assert_eq!(cost(&slow.unwrap().run(&pair(), &within(0.0)).unwrap()), Err(Status::TimedOut));
}

#[test]
fn only_a_search_that_is_cut_short_has_an_answer() {
    let jobs: Vec<_> = (0..20_000).map(|job| (job % 17, job % 13 + 1)).collect();
    let instance = Instance::of(3, 20, 1, &jobs);
    let at_once = |builtin| Heuristic::from(builtin).run(&instance, &within(0.0)).unwrap();
    for builtin in [Builtin::Smith, Builtin::Order13] {
        assert_eq!(cost(&at_once(builtin)), Err(Status::TimedOut));
    }
    let search = at_once(Builtin::LocalSearch);
    assert!(search.answer.is_ok() && search.reached_limit);
    let algorithm1 = at_once(Builtin::Algorithm1);
    assert!(algorithm1.answer.is_ok() && !algorithm1.reached_limit);
}

#[cfg(unix)]
mod programs {
    use super::*;
    use crate::formats::Claims;
    use crate::model::Decimal;
    use crate::solver::Options;

    const APART: &str = r#"echo '{"order": ["J1", "J2"]}'"#;
    const TOGETHER: &str = r#"echo '{"batches": [["J1", "J2"]]}'"#;

    fn run(command: &str, conditions: &Conditions) -> Outcome<Priced> {
        let heuristic: Heuristic = format!("mine={command}").parse().unwrap();
        heuristic.run(&pair(), conditions).unwrap()
    }

    #[test]
    fn at_its_limit_a_program_keeps_its_last_complete_answer() {
        let on_request = format!("last() {{ {TOGETHER}; exit 1; }}; trap last TERM");
        let scripts = [
            format!("{APART}; {TOGETHER}; printf '{{\"order\": ['; sleep 1000"),
            format!("{on_request}; {APART}; sleep 1000 & wait"),
            format!("({on_request}; sleep 1000 & wait); true"),
            format!("trap '' TERM; {TOGETHER}; sleep 1000"),
        ];
        std::thread::scope(|scope| {
            for script in &scripts {
                scope.spawn(move || {
                    let outcome = run(script, &within(1.5));
                    assert_eq!((cost(&outcome), outcome.reached_limit), (Ok(96), true), "{script}");
                });
            }
        });
    }

    #[test]
    fn a_rivals_claims_are_read_with_or_without_a_schedule() {
        let printing = |json: &str| run(&format!("echo '{json}'"), &Conditions::default());
        let all = printing(
            r#"{"order": ["J2", "J1"], "lower_bound": 87.5, "nodes": 12.0, "seconds": 1e-3}"#,
        );
        let [lower_bound, seconds] = ["87.5", "0.001"].map(|text| text.parse().ok());
        assert_eq!(all.claims, Claims { lower_bound, nodes: Some(12), seconds });
        let bound_only = printing(r#"{"order": null, "lower_bound": 87.5}"#);
        assert_eq!(
            (bound_only.claims.lower_bound, bound_only.answer.is_ok()),
            (lower_bound, false)
        );
        let odd = printing(r#"{"order": ["J2", "J1"], "nodes": [1]}"#);
        assert_eq!((cost(&odd), odd.claims), (Ok(88), Claims::default()));
        assert_eq!(odd.remark, "its nodes is not a count, and was left out");
    }

    #[test]
    fn a_bounds_program_prints_a_number() {
        for (json, expected) in [
            (r#"{"lower_bound": 80}"#, Ok(Decimal::from(80))),
            (r#"{"lower_bound": -3.5}"#, Ok(Decimal::from(0))),
            (r#"{"lower_bound": "high"}"#, Err(Status::BadOutput)),
            ("80", Err(Status::BadOutput)),
        ] {
            let bound: LowerBound = format!("mine=echo '{json}'").parse().unwrap();
            let outcome = bound.method().run(&pair(), &Conditions::default(), &Options::default());
            let outcome = outcome.unwrap();
            assert_eq!(outcome.claims.lower_bound.ok_or(outcome.status()), expected, "{json}");
        }
    }
}
