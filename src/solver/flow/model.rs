//! The flow over lags: its steps, their costs, and the counts that branching limits.

use crate::solver::int::Int;
use crate::solver::network::band;
use crate::solver::problem::Problem;

/// With more of these, pricing or the linear program is too slow to pay: the cells of a knapsack, the
/// labels and the steps of all walks at worst, and the distinct trips.
const MAX_CELLS: u128 = 1 << 22;
const MAX_LABELS: u128 = 1 << 21;
const MAX_STEPS: u128 = 1 << 30;
const MAX_KINDS: usize = 400;
/// These keep a step's cost below 2²⁹, and a walk within 2¹⁰ steps.
const MAX_LENGTH: u128 = 1 << 14;
const MAX_JOBS: usize = 1000;

#[derive(Clone)]
pub struct Model {
    /// The trips, shortest first.
    pub trips: Vec<usize>,
    pub capacity: usize,
    pub batch_time: usize,
    /// No batch is longer, and some optimum has no greater lag.
    pub longest: usize,
    pub band: usize,
    /// A schedule whose steps cost D costs (`constant` + D)/`divisor`.
    constant: i128,
    divisor: i128,
}

/// A batch of some `length`, or the end if that is 0. `after` is 0 for the first batch, and otherwise
/// one more than the lag of the batch before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step {
    pub after: usize,
    pub length: usize,
}

/// The trips of each batch of a schedule, longest first.
pub type Batches = Vec<Vec<usize>>;

/// A job with this `trip`, in a batch whose shorter jobs have the length `before`. Equal ones take turns.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub trip: usize,
    pub before: usize,
}

/// The places in a batch of these `trips`, longest first.
pub fn places(trips: &[usize]) -> impl Iterator<Item = Place> {
    (0..trips.len()).map(|job| Place { trip: trips[job], before: trips[job + 1..].iter().sum() })
}

/// Something that every schedule has a whole number of.
#[derive(Clone, Copy, Debug)]
pub enum Count {
    /// The steps that are no greater than this one in either number.
    Steps(Step),
    /// The jobs with this trip, and with no more before them.
    Jobs(Place),
}

impl Count {
    pub fn has_step(self, step: Step) -> bool {
        matches!(self, Self::Steps(most) if step.after <= most.after && step.length <= most.length)
    }

    pub fn has_job(self, place: Place) -> bool {
        matches!(self, Self::Jobs(most) if place.trip == most.trip && place.before <= most.before)
    }
}

/// A branching decision: the `count` is at most this `value`, or else at least.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub count: Count,
    pub value: usize,
    pub is_upper: bool,
}

impl Model {
    /// None unless the weights are proportional to the trips, and all is small enough. The `problem`
    /// must be reduced, so that its weights have no common factor.
    pub fn new<N: Int>(problem: &Problem<N>) -> Option<Self> {
        let &Problem { instance, ref trips, ref weights, capacity, jobs, .. } = problem;
        let is_like_first = |(&trip, &weight): (&N, &N)| {
            weight > N::ZERO && trip > N::ZERO && weight * trips[0] == weights[0] * trip
        };
        let is_plain = problem.vehicles == 1 && !instance.has_batch_cost() && jobs <= MAX_JOBS;
        if !is_plain || !trips.iter().zip(weights).all(is_like_first) {
            return None;
        }
        let mut trips: Vec<_> = trips.iter().map(|trip| trip.unsigned()).collect();
        trips.sort_unstable();
        let (p, longest) = (instance.batch_time(), trips.iter().rev().take(capacity).sum::<u128>());
        let band = band(&trips, capacity, p) + p;
        let (cells, labels) =
            (longest.saturating_mul((jobs * capacity) as u128), band.saturating_mul(jobs as u128));
        let is_small = longest <= MAX_LENGTH && cells <= MAX_CELLS && labels <= MAX_LABELS;
        if !is_small
            || labels * longest > MAX_STEPS
            || trips.chunk_by(|a, b| a == b).count() > MAX_KINDS
        {
            return None;
        }
        let total = problem.total_trips.unsigned() as i128;
        Some(Self {
            trips: trips.into_iter().map(|trip| trip as usize).collect(),
            capacity,
            batch_time: p as usize,
            longest: longest as usize,
            band: band as usize,
            constant: total * (total + 2 * (p as i128 - instance.return_time() as i128)),
            divisor: 2 * total / instance.total_weight() as i128,
        })
    }

    /// The most that pricing holds at a time.
    pub fn pricing_bytes(&self) -> u64 {
        let jobs = self.trips.len() + 2;
        (8 * jobs * (self.capacity + 2) * self.longest + 40 * jobs * self.band) as u64
    }

    /// The least cost of a schedule whose steps cost this much or more.
    pub fn schedule_cost(&self, steps: i128) -> u128 {
        ((self.constant + steps).max(0) as u128).div_ceil(self.divisor as u128)
    }

    /// The same without the jobs of these `trips`, for packing the others.
    pub fn without(&self, trips: &[usize]) -> Option<Self> {
        let mut model = self.clone();
        for trip in trips {
            model.trips.remove(model.trips.binary_search(trip).ok()?);
        }
        Some(model)
    }

    /// Each distinct trip, with the number of its jobs.
    pub fn kinds(&self) -> impl Iterator<Item = (usize, usize)> {
        self.trips.chunk_by(|a, b| a == b).map(|alike| (alike[0], alike.len()))
    }

    #[inline]
    pub fn lag(&self, Step { after, length }: Step) -> usize {
        if after == 0 { 0 } else { (after - 1 + self.batch_time).saturating_sub(length) }
    }

    /// L² + 2·L·lag.
    #[inline]
    pub fn cost(&self, step: Step) -> i64 {
        step.length as i64 * (step.length + 2 * self.lag(step)) as i64
    }

    /// The steps of batches with these `lengths`, and the end.
    pub fn steps(&self, lengths: impl Iterator<Item = usize>) -> Vec<Step> {
        let step = |after: &mut usize, length: usize| {
            let step = Step { after: *after, length };
            *after = self.lag(step) + 1;
            Some(step)
        };
        lengths.chain([0]).scan(0, step).collect()
    }
}
