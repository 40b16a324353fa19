//! An instance as the user states it, and how that is checked and scaled to an [`Instance`].

use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

use super::{BatchCost, Decimal, Instance, Job, Unit};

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

    /// Adds free data, such as a family's name. A study's tables can be grouped by its `key`.
    pub fn set_meta(&mut self, key: impl Into<String>, value: impl Into<Value>) {
        self.meta.insert(key.into(), value.into());
    }

    /// About the most memory that `jobs` jobs take, while they are held both as stated and as built.
    pub(crate) fn bytes_to_build(jobs: usize) -> u64 {
        const ID_BYTES: usize = 32;
        jobs as u64 * (size_of::<JobSpec>() + size_of::<Job>() + ID_BYTES) as u64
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

impl Instance {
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
