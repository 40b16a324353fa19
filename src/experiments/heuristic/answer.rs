//! From a user's answer to a schedule and claims, which are yet to be checked.

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::Value;

use super::outcome::{Failure, Outcome, Unpriced};
use super::printed::Output;
use crate::formats::Claims;
use crate::model::{Batch, Decimal, DecimalError, Instance, Schedule, Unit};
use crate::paper::algorithm1::{carry, schedule_order};
use crate::verify::{Violation, check_each_job_once, earliest_starts};

/// A printed answer has one of these.
const KEYS: [&str; 3] = ["order", "batches", "schedule"];
const FORMS: &str = r#"{"order": […]}, {"batches": [[…], …]} or {"schedule": {…}}"#;

/// What a heuristic that is a function returns. Make it from a [`Proposal`], with `into()`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The schedule, or enough to make one.
    pub proposal: Proposal,
    /// What an exact method also knows.
    pub claims: Claims,
}

/// A schedule, or enough to make one. Jobs are numbered from 0 in the instance's order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proposal {
    /// The jobs are carried in this order, and Algorithm 1's second step batches them.
    Order(Vec<usize>),
    /// The jobs are carried batch by batch, and each batch starts as early as it can.
    Batches(Vec<Vec<usize>>),
    /// A whole schedule.
    Schedule(Schedule),
}

impl From<Proposal> for Answer {
    fn from(proposal: Proposal) -> Self {
        Self { proposal, claims: Claims::default() }
    }
}

impl Proposal {
    /// Any starts that it makes up are feasible; the rest is for the checker.
    pub(crate) fn into_schedule(self, instance: &Instance) -> Result<Schedule, Violation> {
        match self {
            Self::Order(order) => {
                Ok(schedule_order(instance, each_once(instance, &order, "order")?))
            }
            Self::Batches(batches) => {
                let batches: Vec<_> =
                    batches.into_iter().map(|jobs| Batch { start: 0, jobs }).collect();
                let mut schedule =
                    Schedule { routes: carry_by_batch(instance, &batches)?, batches };
                earliest_starts(instance, &mut schedule, |_| true)?;
                Ok(schedule)
            }
            Self::Schedule(schedule) => Ok(schedule),
        }
    }
}

/// Reads what a heuristic's program printed.
pub fn of_heuristic(instance: &Instance, mut printed: Outcome<Output>) -> Unpriced {
    let keys = [&KEYS[..], &["lower_bound"]].concat();
    if let Some(object) = printed.answer.iter().find_map(|text| text.last_object(&keys, "").ok()) {
        (printed.claims, printed.remark) = claims(&object);
    }
    printed.and_then(|text| schedule(instance, &text.last_object(&KEYS, FORMS)?).map(Some))
}

/// Reads what a lower bound's program printed.
pub fn of_bound(printed: Outcome<Output>) -> Unpriced {
    let mut outcome = printed.and_then(|text| {
        let object = text.last_object(&["lower_bound"], r#"{"lower_bound": …}"#)?;
        let malformed = |cause| Failure::malformed(format!("its lower_bound {cause}"));
        bound(&object["lower_bound"]).map_err(malformed)
    });
    outcome.claims.lower_bound = outcome.answer.as_ref().ok().copied();
    outcome.and_then(|_| Ok(None))
}

/// With a remark on any that cannot be read.
fn claims(answer: &Value) -> (Claims, String) {
    let mut remarks = Vec::new();
    let mut field = |key, read: &dyn Fn(&Value) -> Result<Decimal, String>| {
        let value = Some(&answer[key]).filter(|value| !value.is_null())?;
        let leave_out = |cause| remarks.push(format!("its {key} {cause}, and was left out"));
        read(value).map_err(leave_out).ok()
    };
    let whole = |number| u64::try_from(Unit::default().count(number)?).ok();
    let count = |value: &Value| number(value).ok().filter(|&count| whole(count).is_some());
    let claims = Claims {
        lower_bound: field("lower_bound", &|value| bound(value).map_err(|why| why.to_string())),
        nodes: field("nodes", &|value| count(value).ok_or("is not a count".into())).and_then(whole),
        seconds: field("seconds", &|value| number(value).map_err(|why| why.to_string())),
    };
    (claims, remarks.join("; "))
}

/// No cost is negative, so a negative bound says as much as 0.
fn bound(value: &Value) -> Result<Decimal, DecimalError> {
    match number(value) {
        Err(DecimalError::Negative) => Ok(Decimal::default()),
        number => number,
    }
}

fn number(value: &Value) -> Result<Decimal, DecimalError> {
    value.as_number().ok_or(DecimalError::Malformed)?.as_str().parse()
}

fn schedule(instance: &Instance, answer: &Value) -> Result<Schedule, Failure> {
    let parts = answer.get("schedule").filter(|parts| !parts.is_null()).unwrap_or(answer);
    let part = |key| parts.get(key).filter(|value| !value.is_null());
    let ids = Ids::of(instance);
    let order = part("order").map(|order| ids.list(order, "order")).transpose()?;
    let Some(batches) = part("batches") else {
        let order =
            order.ok_or_else(|| Failure::malformed(format!("the answer must be {FORMS}")))?;
        return Ok(Proposal::Order(order).into_schedule(instance)?);
    };
    let batches = items(batches, "batches")?.iter().zip(1..).map(|(batch, n)| ids.batch(batch, n));
    let (batches, is_open): (Vec<_>, Vec<_>) = batches.collect::<Result<_, _>>()?;
    let routes = match (part("routes"), order) {
        (Some(routes), _) => {
            let routes = items(routes, "routes")?.iter().map(|route| ids.list(route, "a route"));
            routes.collect::<Result<_, _>>()?
        }
        (None, Some(order)) => carry(instance, each_once(instance, &order, "order")?),
        (None, None) => carry_by_batch(instance, &batches)?,
    };
    let mut schedule = Schedule { routes, batches };
    earliest_starts(instance, &mut schedule, |batch| is_open[batch])?;
    Ok(schedule)
}

fn carry_by_batch(instance: &Instance, batches: &[Batch]) -> Result<Vec<Vec<usize>>, Violation> {
    let order: Vec<_> = batches.iter().flat_map(|batch| &batch.jobs).copied().collect();
    Ok(carry(instance, each_once(instance, &order, "batches")?))
}

/// Algorithm 1's steps may only see a permutation: a longer list could overflow their clock.
fn each_once<'a>(
    instance: &Instance,
    order: &'a [usize],
    part: &'static str,
) -> Result<&'a [usize], Violation> {
    check_each_job_once(instance, order.iter(), part).map(|()| order)
}

fn items<'a>(value: &'a Value, what: &str) -> Result<&'a Vec<Value>, Failure> {
    value.as_array().ok_or_else(|| Failure::malformed(format!("{what} must be a list")))
}

/// Finds an instance's jobs by id.
struct Ids<'a> {
    instance: &'a Instance,
    index: FxHashMap<&'a str, usize>,
}

impl<'a> Ids<'a> {
    fn of(instance: &'a Instance) -> Self {
        let index = instance.jobs().iter().map(|job| job.id.as_str()).zip(0..).collect();
        Self { instance, index }
    }

    fn list(&self, list: &Value, what: &str) -> Result<Vec<usize>, Failure> {
        let find = |id: &Value| {
            let id = id.as_str().or(id.as_number().map(|number| number.as_str()));
            let id = id.ok_or_else(|| Failure::malformed(format!("{what} must list job ids")))?;
            // A long id is not cut, since the rest of a key in it would not be recognised.
            let unknown =
                || Violation::UnknownJob { id: if id.len() > 200 { "…" } else { id }.into() };
            Ok(*self.index.get(id).ok_or_else(unknown)?)
        };
        items(list, what)?.iter().map(find).collect()
    }

    /// A list of ids, or `{"jobs": ids, "start": time}`, and whether its start is left open.
    fn batch(&self, batch: &Value, number: usize) -> Result<(Batch, bool), Failure> {
        let jobs = self.list(batch.get("jobs").unwrap_or(batch), "a batch")?;
        let given = Option::deserialize(&batch["start"])
            .map_err(|cause| Failure::malformed(format!("the start of batch {number}: {cause}")))?;
        let start = given.unwrap_or_default();
        let too_fine = Violation::StartTooFine { batch: number, start };
        let start = self.instance.time_unit().count(start).ok_or(too_fine)?;
        Ok((Batch { start, jobs }, given.is_none()))
    }
}

#[cfg(test)]
mod tests {
    use super::super::outcome::{Priced, Status};
    use super::*;

    /// c = 2, p = 10, τ = 1. In input order the jobs arrive at 2 and 6, in the other at 6 and 3.
    fn cost_of(output: &str) -> Result<u128, Status> {
        let instance = Instance::of(2, 10, 1, &[(2, 1), (3, 5)]);
        let object = Output { bytes: output.into(), was_stopped: false }.last_object(&KEYS, FORMS);
        let priced =
            object.and_then(|object| Priced::new(&instance, schedule(&instance, &object)?));
        priced.map(|priced| priced.cost).map_err(|failure| failure.status)
    }

    #[test]
    fn each_form_of_answer_is_priced() {
        for (output, cost) in [
            (r#"{"order": ["J1", "J2"]}"#, 12 + 5 * 22),
            (r#"{"order": ["J2", "J1"], "cost": 0}"#, 5 * 13 + 23),
            (r#"{"batches": [["J1", "J2"]]}"#, 6 * 16),
            (r#"{"order": ["J1", "J2"], "batches": [["J2"], ["J1"]]}"#, 5 * 16 + 26),
            (
                r#"{"schedule": {"routes": [["J2", "J1"]], "batches": [{"jobs": ["J1", "J2"]}]}}"#,
                6 * 16,
            ),
            (
                r#"{"routes": [["J2", "J1"]], "batches": [{"start": 20.0, "jobs": ["J1", "J2"]}]}"#,
                6 * 30,
            ),
            ("Licence found\n{\n \"batches\": [[\"J1\", \"J2\"]]\n}\n", 6 * 16),
            ("{\"batches\": [\n{\"jobs\": [\"J1\", \"J2\"]}]}", 6 * 16),
        ] {
            assert_eq!(cost_of(output), Ok(cost), "{output}");
        }
    }

    #[test]
    fn wrong_schedules_are_infeasible() {
        for output in [
            r#"{"order": []}"#,
            r#"{"order": ["J1", "J2", "J1"]}"#,
            r#"{"order": [1, 2]}"#,
            r#"{"batches": [["J1", "J2"], []]}"#,
            r#"{"batches": [{"start": 5, "jobs": ["J1", "J2"]}]}"#,
            r#"{"batches": [{"start": 1e38, "jobs": ["J1", "J2"]}]}"#,
            r#"{"routes": [["J1"], ["J2"]], "batches": [["J1", "J2"]]}"#,
        ] {
            assert_eq!(cost_of(output), Err(Status::Infeasible), "{output}");
        }
    }

    #[test]
    fn anything_else_is_bad_output() {
        let deep = "[".repeat(100_000);
        let negative = r#"{"batches": [{"start": -1, "jobs": ["J1", "J2"]}]}"#;
        for output in ["", "J1 J2", "[]", "{}", r#"{"order": [null]}"#, negative, &deep] {
            assert_eq!(cost_of(output), Err(Status::BadOutput), "{output:.80}");
        }
    }
}
