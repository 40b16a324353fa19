//! Rating an instance: the heuristic's checked cost over an optimum that the solver has proved.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use super::error::{Failures, HuntError};
use super::options::{HuntOptions, Objective};
use crate::experiments::heuristic::{Conditions, Status as Answer};
use crate::formats::Fraction;
use crate::model::{BatchCost, Decimal, Instance, InstanceSpec, JobSpec};
use crate::paper::theorem2::guarantee;
use crate::solver::{Bound, Options, Status, solve};
use crate::system::Stopwatch;
use crate::verify::check;

/// A heuristic that fails this often before its first answer is broken, not unlucky.
const HOPELESS_FAILURES: u64 = 20;
/// One hard instance may not take more of a hunt's time than this.
const SOLVE_SHARE: f64 = 0.05;

/// The numbers that a hunt may choose.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub batch_time: u64,
    pub return_time: u64,
    /// Counts only where the hunt chooses the batch cost.
    pub fee: u64,
    /// Transport times and weights.
    pub jobs: Vec<(u64, u64)>,
}

/// An instance with a proven optimum. Costs are in its unit of cost.
#[derive(Clone, Debug)]
pub struct Rated {
    pub(super) candidate: Candidate,
    pub instance: Instance,
    pub cost: u128,
    pub optimum: u128,
    /// The objective's value.
    pub score: f64,
}

pub enum Verdict {
    Rated(Box<Rated>),
    /// The heuristic failed, the optimum was not proved, or the ratio is not finite.
    Unrated,
    Stop,
}

pub struct Judge<'a> {
    pub options: &'a HuntOptions,
    /// Bytes for each solve.
    memory_limit: u64,
    began: Stopwatch,
    rated: AtomicU64,
    failures: Mutex<Option<Failures>>,
    /// `None` inside is an end without an error.
    end: OnceLock<Option<HuntError>>,
}

impl<'a> Judge<'a> {
    pub fn new(options: &'a HuntOptions, memory_limit: u64) -> Self {
        let (rated, failures) = (0.into(), None.into());
        Self {
            options,
            memory_limit,
            began: Stopwatch::start(),
            rated,
            failures,
            end: OnceLock::new(),
        }
    }

    pub fn rated(&self) -> u64 {
        self.rated.load(Ordering::Relaxed)
    }

    pub fn finish(self) -> Result<(u64, Option<Failures>), HuntError> {
        let failures = self.failures.into_inner().unwrap_or_else(PoisonError::into_inner);
        self.end.into_inner().flatten().map_or(Ok((self.rated.into_inner(), failures)), Err)
    }

    /// Stops once `share` of the hunt's time has passed.
    pub fn rate(&self, candidate: Candidate, share: f64) -> Verdict {
        let is_late = self.time_left(share).is_some_and(|left| left.is_zero());
        if is_late || self.options.interrupt.is_raised() || self.end.get().is_some() {
            return Verdict::Stop;
        }
        match self.try_rate(candidate, share) {
            Some(rated) => {
                self.rated.fetch_add(1, Ordering::Relaxed);
                Verdict::Rated(Box::new(rated))
            }
            None => Verdict::Unrated,
        }
    }

    fn time_left(&self, share: f64) -> Option<Duration> {
        self.options
            .time_allowed()
            .map(|limit| limit.mul_f64(share).saturating_sub(self.began.elapsed()))
    }

    fn try_rate(&self, candidate: Candidate, share: f64) -> Option<Rated> {
        let instance = self.instance(&candidate)?;
        let cost = self.heuristic_cost(&instance, self.time_left(share))?;
        let optimum = self.optimum(&instance, cost, self.time_left(share))?;
        let ratio = match optimum {
            0 => (cost == 0).then_some(1.0)?,
            _ => cost as f64 / optimum as f64,
        };
        let score = match self.options.objective {
            Objective::Ratio => ratio,
            Objective::Share => (ratio - 1.0) / (Fraction(guarantee(&instance)?).to_f64() - 1.0),
        };
        Some(Rated { candidate, instance, cost, optimum, score })
    }

    fn instance(&self, candidate: &Candidate) -> Option<Instance> {
        let number = |count: u64| Decimal::from(u128::from(count));
        let jobs =
            candidate.jobs.iter().map(|&(t, w)| JobSpec::new(number(t), number(w))).collect();
        let (batch_time, return_time) =
            (number(candidate.batch_time), number(candidate.return_time));
        let mut spec = InstanceSpec::new(self.options.capacity, batch_time, return_time, jobs);
        spec.name = "hunt".to_owned();
        spec.vehicles = self.options.vehicles;
        spec.batch_cost =
            BatchCost::Linear(self.options.batch_cost.unwrap_or(number(candidate.fee)));
        spec.build().ok()
    }

    fn heuristic_cost(&self, instance: &Instance, time_left: Option<Duration>) -> Option<u128> {
        let own_limit = self.options.heuristic_time_limit;
        let conditions = Conditions {
            ties: self.options.ties,
            seed: self.options.seed,
            time_limit: own_limit.into_iter().chain(time_left).min(),
            interrupt: self.options.interrupt.clone(),
        };
        let outcome = self.options.heuristic.run(instance, &conditions);
        let outcome = outcome.map_err(|cause| self.end.set(Some(cause.into()))).ok()?;
        match outcome.answer {
            // The end of the hunt cut it short, which is not the heuristic's fault.
            _ if outcome.reached_limit && conditions.time_limit != own_limit => None,
            Ok(priced) => Some(priced.cost),
            Err(failure) if failure.status == Answer::Interrupted => None,
            Err(failure) => {
                self.note_failure(instance, failure.message);
                None
            }
        }
    }

    fn note_failure(&self, instance: &Instance, message: String) {
        let mut failures = self.failures.lock().unwrap_or_else(PoisonError::into_inner);
        let first = || Failures { count: 0, instance: instance.clone(), message };
        let failures = failures.get_or_insert_with(first);
        failures.count += 1;
        if failures.count >= HOPELESS_FAILURES && self.rated() == 0 {
            self.end.get_or_init(|| None);
        }
    }

    fn optimum(
        &self,
        instance: &Instance,
        cost: u128,
        time_left: Option<Duration>,
    ) -> Option<u128> {
        let patience = self.options.time_allowed().map(|limit| limit.mul_f64(SOLVE_SHARE));
        let options = Options {
            time_limit: time_left.min(patience),
            memory_limit: self.memory_limit,
            bound: Bound::Simple,
            interrupt: self.options.interrupt.clone(),
            ..Options::default()
        };
        let solution = solve(instance, &options);
        if check(instance, &solution.schedule) != Ok(solution.cost) || solution.lower_bound > cost {
            self.end.get_or_init(|| Some(HuntError::WrongOptimum(Box::new(instance.clone()))));
            return None;
        }
        (solution.status == Status::Optimal).then_some(solution.cost)
    }
}
