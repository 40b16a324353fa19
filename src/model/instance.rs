//! An instance that has been checked, and scaled to integers.

use serde_json::{Map, Value};

use super::Unit;

/// Every schedule without needless waiting costs less than 2 to this power.
const COST_BITS: u32 = 126;

/// α(b), the cost of using b batches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BatchCost<N> {
    /// α(b) = λb.
    Linear(N),
    /// α(1), α(2), … α(n), never falling.
    Table(Vec<N>),
}

impl<N> BatchCost<N> {
    pub(crate) fn values(&self) -> &[N] {
        match self {
            Self::Linear(rate) => std::slice::from_ref(rate),
            Self::Table(fees) => fees,
        }
    }

    pub(super) fn try_map<M>(&self, convert: impl Fn(&N) -> Option<M>) -> Option<BatchCost<M>> {
        Some(match self {
            Self::Linear(rate) => BatchCost::Linear(convert(rate)?),
            Self::Table(fees) => BatchCost::Table(fees.iter().map(convert).collect::<Option<_>>()?),
        })
    }
}

/// A job, in the instance's integer units.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// The job's name, unique in its instance.
    pub id: String,
    /// τ_j.
    pub transport: u128,
    /// w_j.
    pub weight: u128,
}

/// A checked instance. Its times, weights and costs are integers, each in its own [`Unit`].
///
/// No schedule without needless waiting overflows `u128`, in its times or in its cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub(crate) name: String,
    pub(crate) meta: Map<String, Value>,
    pub(super) capacity: usize,
    pub(super) batch_time: u128,
    pub(super) return_time: u128,
    pub(super) vehicles: usize,
    pub(super) batch_cost: BatchCost<u128>,
    pub(super) jobs: Vec<Job>,
    pub(super) time_unit: Unit,
    pub(super) weight_unit: Unit,
}

impl Instance {
    /// The name shown in results.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The keys and values of its free data.
    pub fn meta(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.meta.iter().map(|(key, value)| (key.as_str(), value))
    }

    /// c.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// p.
    pub fn batch_time(&self) -> u128 {
        self.batch_time
    }

    /// τ.
    pub fn return_time(&self) -> u128 {
        self.return_time
    }

    /// m.
    pub fn vehicles(&self) -> usize {
        self.vehicles
    }

    /// α(b), in the unit of cost.
    pub fn batch_cost(&self) -> &BatchCost<u128> {
        &self.batch_cost
    }

    /// The jobs, in input order. Schedules name them by their index here.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// The unit of times.
    pub fn time_unit(&self) -> Unit {
        self.time_unit
    }

    /// The unit of weights.
    pub fn weight_unit(&self) -> Unit {
        self.weight_unit
    }

    /// The unit of costs and bounds.
    pub fn cost_unit(&self) -> Unit {
        Unit { places: self.time_unit.places + self.weight_unit.places }
    }

    /// A nameless copy with other numbers, whose costs must be no larger, and c and m cut to n.
    /// Jobs are written (transport, weight).
    pub(crate) fn shrunk(
        &self,
        batch_time: u128,
        return_time: u128,
        batch_cost: BatchCost<u128>,
        jobs: impl Iterator<Item = (u128, u128)>,
    ) -> Self {
        let job = |(transport, weight)| Job { id: String::new(), transport, weight };
        Self {
            name: String::new(),
            meta: Map::new(),
            capacity: self.capacity.min(self.jobs.len()),
            vehicles: self.vehicles.min(self.jobs.len()),
            batch_time,
            return_time,
            batch_cost,
            jobs: jobs.map(job).collect(),
            ..*self
        }
    }

    pub(crate) fn with_one_vehicle(self) -> Self {
        Self { vehicles: 1, ..self }
    }

    /// q_j = τ_j + τ.
    pub(crate) fn round_trip(&self, job: usize) -> u128 {
        self.jobs[job].transport + self.return_time
    }

    /// W.
    pub(crate) fn total_weight(&self) -> u128 {
        self.jobs.iter().map(|job| job.weight).sum()
    }

    /// α(b), for b from 1 to n.
    pub(crate) fn batch_fee(&self, batches: usize) -> u128 {
        match &self.batch_cost {
            BatchCost::Linear(rate) => rate * batches as u128,
            BatchCost::Table(fees) => fees[batches - 1],
        }
    }

    pub(crate) fn has_batch_cost(&self) -> bool {
        self.batch_cost.values().iter().any(|&fee| fee > 0)
    }

    /// (Σ q_j + np)·W + α(n), which no schedule without needless waiting exceeds, if it is in range.
    pub(crate) fn cost_ceiling(&self) -> Option<u128> {
        let (mut horizon, mut weight) = (0u128, 0u128);
        let each = self.return_time.checked_add(self.batch_time)?;
        for job in &self.jobs {
            horizon = horizon.checked_add(job.transport)?.checked_add(each)?;
            weight = weight.checked_add(job.weight)?;
        }
        let fee = match &self.batch_cost {
            BatchCost::Linear(rate) => rate.checked_mul(self.jobs.len() as u128)?,
            BatchCost::Table(fees) => *fees.last()?,
        };
        let ceiling = horizon.max(1).checked_mul(weight.max(1))?.checked_add(fee)?;
        (ceiling < 1 << COST_BITS).then_some(ceiling)
    }
}
