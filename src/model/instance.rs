//! An instance: as the user states it ([`InstanceSpec`]), and checked and scaled ([`Instance`]).

use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

use super::{Decimal, Unit};

/// Every schedule without needless waiting costs less than 2 to this power.
const COST_BITS: u32 = 126;

/// A job in the user's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct JobSpec {
    /// The job's name; `J1`, `J2`, … by position if there is none.
    pub id: Option<String>,
    /// τ_j, the time of the loaded trip.
    pub transport: Decimal,
    /// w_j.
    pub weight: Decimal,
}

impl JobSpec {
    /// A job without a name of its own.
    pub fn new(transport: Decimal, weight: Decimal) -> Self {
        Self { id: None, transport, weight }
    }
}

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

    fn try_map<M>(&self, convert: impl Fn(&N) -> Option<M>) -> Option<BatchCost<M>> {
        Some(match self {
            Self::Linear(rate) => BatchCost::Linear(convert(rate)?),
            Self::Table(fees) => BatchCost::Table(fees.iter().map(convert).collect::<Option<_>>()?),
        })
    }
}

/// An instance in the user's units, not yet checked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct InstanceSpec {
    /// The name shown in results.
    pub name: String,
    /// c, the most jobs in a batch.
    pub capacity: usize,
    /// p, the time that a batch takes.
    pub batch_time: Decimal,
    /// τ, the time of an empty return.
    pub return_time: Decimal,
    /// m, the number of vehicles.
    pub vehicles: usize,
    /// α(b).
    pub batch_cost: BatchCost<Decimal>,
    /// The jobs, in input order.
    pub jobs: Vec<JobSpec>,
    /// Free data that reports can group by.
    pub(crate) meta: Map<String, Value>,
}

/// Why an [`InstanceSpec`] is not an instance. Jobs and entries count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum InstanceError {
    #[error("there are no jobs")]
    NoJobs,
    #[error("capacity must be at least 1")]
    NoCapacity,
    #[error("vehicles must be at least 1")]
    NoVehicles,
    #[error("jobs {first} and {second} have the same id {id:?}")]
    DuplicateId { id: String, first: usize, second: usize },
    #[error("batch_cost lists {found} values, but needs one for each of the {jobs} jobs")]
    BatchCostLength { found: usize, jobs: usize },
    #[error("batch_cost must never fall, but entry {entry} is below the one before it")]
    BatchCostFalls { entry: usize },
    #[error(
        "the numbers are too large or too fine: once they are scaled to integers, costs need more than 120 bits; round them with --decimals, or use larger units"
    )]
    TooLarge,
}

impl InstanceSpec {
    /// An unnamed instance with one vehicle and no batch cost.
    pub fn new(
        capacity: usize,
        batch_time: Decimal,
        return_time: Decimal,
        jobs: Vec<JobSpec>,
    ) -> Self {
        Self {
            name: String::new(),
            capacity,
            batch_time,
            return_time,
            vehicles: 1,
            batch_cost: BatchCost::Linear(Decimal::default()),
            jobs,
            meta: Map::new(),
        }
    }

    /// About the most memory that `jobs` jobs take, while they are held both as stated and as built.
    /// `None` if it is too little to be worth asking for.
    pub(crate) fn bytes_to_build(jobs: usize) -> Option<u64> {
        const ID_BYTES: usize = 32;
        let bytes = jobs as u64 * (size_of::<JobSpec>() + size_of::<Job>() + ID_BYTES) as u64;
        (bytes > 1 << 20).then_some(bytes)
    }

    /// Checks the instance and scales its numbers to integers.
    pub fn build(self) -> Result<Instance, InstanceError> {
        Ok(self.build_unless(|| false)?.expect("nothing stops it"))
    }

    /// As [`InstanceSpec::build`], but `None` once `is_stopped`, which must then stay true.
    pub(crate) fn build_unless(
        self,
        is_stopped: impl Fn() -> bool,
    ) -> Result<Option<Instance>, InstanceError> {
        if self.jobs.is_empty() {
            return Err(InstanceError::NoJobs);
        } else if self.capacity == 0 {
            return Err(InstanceError::NoCapacity);
        } else if self.vehicles == 0 {
            return Err(InstanceError::NoVehicles);
        }
        let has_own_ids = self.jobs.iter().any(|job| job.id.is_some());
        let instance = self.scaled(&is_stopped).ok_or(InstanceError::TooLarge)?;
        if is_stopped() {
            return Ok(None);
        }
        if has_own_ids {
            instance.check_ids()?;
        }
        instance.check_batch_cost()?;
        instance.cost_ceiling().ok_or(InstanceError::TooLarge)?;
        Ok(Some(instance))
    }

    fn scaled(self, is_stopped: impl Fn() -> bool) -> Option<Instance> {
        let transports = self.jobs.iter().map(|job| job.transport);
        let time_unit = Unit::fitting(transports.chain([self.batch_time, self.return_time]))?;
        let mut weight_unit = Unit::fitting(self.jobs.iter().map(|job| job.weight))?;
        // A batch cost must be whole in the unit of weight × time.
        let fee_unit = Unit::fitting(self.batch_cost.values().iter().copied())?;
        weight_unit.places =
            weight_unit.places.max(fee_unit.places.saturating_sub(time_unit.places));
        let cost_unit = Unit { places: time_unit.places + weight_unit.places };
        let mut jobs = Vec::with_capacity(self.jobs.len());
        for (job, position) in self.jobs.into_iter().zip(1usize..).take_while(|_| !is_stopped()) {
            jobs.push(Job {
                id: job.id.unwrap_or_else(|| format!("J{position}")),
                transport: time_unit.count(job.transport)?,
                weight: weight_unit.count(job.weight)?,
            });
        }
        Some(Instance {
            name: self.name,
            capacity: self.capacity,
            batch_time: time_unit.count(self.batch_time)?,
            return_time: time_unit.count(self.return_time)?,
            vehicles: self.vehicles,
            batch_cost: self.batch_cost.try_map(|&fee| cost_unit.count(fee))?,
            jobs,
            meta: self.meta,
            time_unit,
            weight_unit,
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
    capacity: usize,
    batch_time: u128,
    return_time: u128,
    vehicles: usize,
    batch_cost: BatchCost<u128>,
    jobs: Vec<Job>,
    time_unit: Unit,
    weight_unit: Unit,
}

impl Instance {
    /// The name shown in results.
    pub fn name(&self) -> &str {
        &self.name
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

    fn check_ids(&self) -> Result<(), InstanceError> {
        let mut seen = FxHashMap::with_capacity_and_hasher(self.jobs.len(), Default::default());
        for (job, second) in self.jobs.iter().zip(1..) {
            if let Some(first) = seen.insert(job.id.as_str(), second) {
                return Err(InstanceError::DuplicateId { id: job.id.clone(), first, second });
            }
        }
        Ok(())
    }

    fn check_batch_cost(&self) -> Result<(), InstanceError> {
        let BatchCost::Table(fees) = &self.batch_cost else {
            return Ok(());
        };
        if fees.len() != self.jobs.len() {
            return Err(InstanceError::BatchCostLength {
                found: fees.len(),
                jobs: self.jobs.len(),
            });
        }
        match fees.windows(2).position(|pair| pair[1] < pair[0]) {
            Some(index) => Err(InstanceError::BatchCostFalls { entry: index + 2 }),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
impl Instance {
    /// c, p, τ and jobs written (transport, weight).
    pub(crate) fn of(
        capacity: usize,
        batch_time: u128,
        return_time: u128,
        jobs: &[(u128, u128)],
    ) -> Self {
        let jobs =
            jobs.iter().map(|&(transport, weight)| JobSpec::new(transport.into(), weight.into()));
        InstanceSpec::new(capacity, batch_time.into(), return_time.into(), jobs.collect())
            .build()
            .unwrap()
    }
}
