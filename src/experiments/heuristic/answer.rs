//! From what a user's program printed to a schedule, which is yet to be checked.

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::{Failure, Status};
use crate::model::{Batch, Instance, Schedule};
use crate::paper::algorithm1::{carry, schedule_order};
use crate::verify::{Violation, earliest_starts};

const FORMS: &str = r#"{"order": […]}, {"batches": [[…], …]} or {"schedule": {…}}"#;

/// Reads the JSON object that ends `output`. Lines before it may be a library's chatter.
pub fn read(instance: &Instance, output: &[u8]) -> Result<Schedule, Failure> {
    let answer = last_object(output)?;
    let parts = answer.get("schedule").unwrap_or(&answer);
    let part = |key| parts.get(key).filter(|value| !value.is_null());
    let ids = Ids::of(instance);
    let order = part("order").map(|order| ids.list(order, "order")).transpose()?;
    let Some(batches) = part("batches") else {
        let order = order.ok_or_else(|| malformed(format!("the answer must be {FORMS}")))?;
        return Ok(schedule_order(instance, ids.each_once(&order, "order")?));
    };
    let batches = items(batches, "batches")?.iter().zip(1..).map(|(batch, n)| ids.batch(batch, n));
    let (batches, is_open): (Vec<_>, Vec<_>) = batches.collect::<Result<_, _>>()?;
    let routes = match (part("routes"), order) {
        (Some(routes), _) => {
            let routes = items(routes, "routes")?.iter().map(|route| ids.list(route, "a route"));
            routes.collect::<Result<_, _>>()?
        }
        (None, Some(order)) => carry(instance, ids.each_once(&order, "order")?),
        (None, None) => {
            let order: Vec<_> = batches.iter().flat_map(|batch| &batch.jobs).copied().collect();
            carry(instance, ids.each_once(&order, "batches")?)
        }
    };
    let mut schedule = Schedule { routes, batches };
    earliest_starts(instance, &mut schedule, |batch| is_open[batch])?;
    Ok(schedule)
}

/// The object begins on the last line that starts with `{`, unless it is all of the output.
fn last_object(output: &[u8]) -> Result<Value, Failure> {
    let output = output.strip_prefix("\u{feff}".as_bytes()).unwrap_or(output).trim_ascii();
    if output.is_empty() {
        return Err(malformed("it printed nothing"));
    }
    let is_whole = serde_json::from_slice::<IgnoredAny>(output).is_ok();
    let last_start = output.windows(2).rposition(|pair| pair == b"\n{").filter(|_| !is_whole);
    serde_json::from_slice(&output[last_start.map_or(0, |at| at + 1)..])
        .map_err(|cause| malformed(format!("its output is not JSON: {cause}")))
}

fn items<'a>(value: &'a Value, what: &str) -> Result<&'a Vec<Value>, Failure> {
    value.as_array().ok_or_else(|| malformed(format!("{what} must be a list")))
}

fn malformed(cause: impl ToString) -> Failure {
    Status::BadOutput.because(cause)
}

impl From<Violation> for Failure {
    fn from(violation: Violation) -> Self {
        Status::Infeasible.because(violation)
    }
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
            let id = id.ok_or_else(|| malformed(format!("{what} must list job ids")))?;
            let unknown = || Violation::UnknownJob { id: id.chars().take(80).collect() };
            Ok(*self.index.get(id).ok_or_else(unknown)?)
        };
        items(list, what)?.iter().map(find).collect()
    }

    /// A list of ids, or `{"jobs": ids, "start": time}`, and whether its start is left open.
    fn batch(&self, batch: &Value, number: usize) -> Result<(Batch, bool), Failure> {
        let jobs = self.list(batch.get("jobs").unwrap_or(batch), "a batch")?;
        let given = Option::deserialize(&batch["start"])
            .map_err(|cause| malformed(format!("the start of batch {number}: {cause}")))?;
        let start = given.unwrap_or_default();
        let too_fine = Violation::StartTooFine { batch: number, start };
        let start = self.instance.time_unit().count(start).ok_or(too_fine)?;
        Ok((Batch { start, jobs }, given.is_none()))
    }

    /// Algorithm 1's steps may only see a permutation: a longer list could overflow their clock.
    fn each_once<'b>(
        &self,
        order: &'b [usize],
        part: &'static str,
    ) -> Result<&'b [usize], Violation> {
        let id = |job: usize| self.instance.jobs()[job].id.clone();
        let mut seen = vec![false; self.index.len()];
        if let Some(&job) = order.iter().find(|&&job| std::mem::replace(&mut seen[job], true)) {
            return Err(Violation::RepeatedJob { id: id(job), part });
        }
        let missing = seen.iter().position(|&seen| !seen);
        missing.map_or(Ok(order), |job| Err(Violation::MissingJob { id: id(job), part }))
    }
}

#[cfg(test)]
mod tests {
    use super::super::price;
    use super::*;

    /// c = 2, p = 10, τ = 1. In input order the jobs arrive at 2 and 6, in the other at 6 and 3.
    fn cost_of(output: &str) -> Result<u128, Status> {
        let instance = Instance::of(2, 10, 1, &[(2, 1), (3, 5)]);
        let priced = read(&instance, output.as_bytes()).and_then(|read| price(&instance, read));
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
