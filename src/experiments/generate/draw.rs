//! One random instance. Published sets depend on every step here, and on the names.

use num_bigint::BigInt;
use serde_json::json;

use super::family::{Family, Span, object};
use crate::experiments::random::Stream;
use crate::formats::Fraction;
use crate::model::{BatchCost, Decimal, INDEPENDENT, InstanceError, InstanceSpec, JobSpec, Unit};
use crate::system::{Interrupt, check_room};

pub const USUAL_RETURN_TIME: u128 = 10;

/// Why a design gives no instances, or no more.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// The design asks for something impossible.
    #[error("{0}")]
    Design(String),
    /// Its numbers make no instance.
    #[error(transparent)]
    Instance(#[from] InstanceError),
    /// An instance of this many jobs does not fit in memory.
    #[error("an instance of {0} jobs: {1}")]
    Memory(usize, String),
    /// The interrupt was raised.
    #[error("interrupted")]
    Interrupted,
}

/// What sets the batch time.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    Load(Decimal),
    BatchTime(Decimal),
}

impl Default for Pace {
    fn default() -> Self {
        Self::Load(1.into())
    }
}

/// One level of each factor of a design.
#[derive(Clone, Copy, Default)]
pub struct Cell {
    pub family: Family,
    pub jobs: usize,
    pub capacity: usize,
    pub pace: Pace,
    pub transport: Span,
    pub weight: Span,
    pub return_time: Decimal,
    pub replicate: usize,
    pub vehicles: usize,
    pub batch_cost: Decimal,
    pub seed: u64,
    pub resolution: u64,
    pub independent: bool,
}

impl Cell {
    /// `describes` says whether `meta` gets the range of transport times, and that of weights.
    pub fn draw(
        self,
        describes: [bool; 2],
        interrupt: &Interrupt,
    ) -> Result<InstanceSpec, GenerateError> {
        check_room_for(self.jobs)?;
        let label = self.label();
        let name = format!("{label}{}", self.suffix());
        let mut stream = Stream::new(if self.independent { &name } else { &label });
        let is_stopped = || interrupt.is_raised();
        let mut spec = self.numbers(&mut stream, is_stopped).ok_or(InstanceError::TooLarge)?;
        if is_stopped() {
            return Err(GenerateError::Interrupted);
        }
        let load = if let Pace::Load(load) = self.pace { Some(load) } else { None };
        spec.meta = object(json!({
            "family": self.family, "load": load, "seed": self.seed, "replicate": self.replicate,
            "transport": describes[0].then(|| self.transport.to_string()),
            "weight": (describes[1] && self.family == Family::Uniform).then(|| self.weight.to_string()),
            "resolution": (self.resolution != 1).then_some(self.resolution),
            "independent": self.independent.then_some(true),
        }));
        spec.meta.retain(|_, value| !value.is_null());
        spec.name = name;
        Ok(self.extended(spec))
    }

    /// `None` if they are too large.
    fn numbers(self, stream: &mut Stream, is_stopped: impl Fn() -> bool) -> Option<InstanceSpec> {
        let finer = |time: Decimal| time.times(u128::from(self.resolution).into());
        let transports = match self.transport.low {
            0 => 0,
            low => (low - 1).checked_mul(self.resolution)?.checked_add(1)?,
        }..=self.transport.high.checked_mul(self.resolution)?;
        // Round trips are counted in a unit in which the return time is whole.
        let return_time = finer(self.return_time)?;
        let unit = Unit::fitting([return_time].into_iter())?;
        let (back, one) = (unit.count(return_time)?, unit.count(1.into())?);
        let step = one.checked_mul(self.resolution.into())?;
        let (mut jobs, mut total_trip) = (Vec::with_capacity(self.jobs), 0u128);
        while jobs.len() < self.jobs && !is_stopped() {
            let transport = u128::from(stream.within(transports.clone()));
            let trip = transport.checked_mul(one)?.checked_add(back)?;
            total_trip = total_trip.checked_add(trip)?;
            jobs.push(JobSpec::new(
                transport.into(),
                self.draw_weight(trip.div_ceil(step), stream).into(),
            ));
        }
        let batch_time = match self.pace {
            Pace::BatchTime(time) => finer(time)?,
            // load × c × mean(q), rounded half up.
            Pace::Load(load) => {
                let exact = Fraction::from(load).0 * (BigInt::from(total_trip) * self.capacity)
                    / (BigInt::from(self.jobs) * one);
                u128::try_from(exact.round().to_integer()).ok()?.into()
            }
        };
        Some(InstanceSpec::new(self.capacity, batch_time, return_time, jobs))
    }

    fn draw_weight(self, trip: u128, stream: &mut Stream) -> u128 {
        match self.family {
            Family::Uniform => stream.within(self.weight.low..=self.weight.high).into(),
            Family::Weak => {
                trip.saturating_add(stream.within(0..=40).into()).saturating_sub(20).max(1)
            }
            Family::Proportional => trip,
            _ => 1,
        }
    }

    /// The start of the name, which keys the stream.
    pub fn label(self) -> String {
        let Self { family, jobs, capacity, seed, replicate, .. } = self;
        let pace = match self.pace {
            Pace::Load(load) => format!("l{load}"),
            Pace::BatchTime(time) => format!("p{time}"),
        };
        format!("{}-n{jobs}-c{capacity}-{pace}-s{seed}-r{replicate}", family.name())
    }

    /// Keeps apart the names of instances with one label. `origin` reads it back.
    pub fn suffix(self) -> String {
        let parts = [
            (self.transport != Span::default()).then(|| format!("-t{}", self.transport)),
            (self.weight != Span::default()).then(|| format!("-w{}", self.weight)),
            (self.return_time != USUAL_RETURN_TIME.into())
                .then(|| format!("-tau{}", self.return_time)),
            (self.resolution != 1).then(|| format!("-x{}", self.resolution)),
            Some(self.extension_suffix()),
            self.independent.then(|| INDEPENDENT.to_owned()),
        ];
        parts.into_iter().flatten().collect()
    }

    pub fn extension_suffix(self) -> String {
        let parts = [
            (self.vehicles > 1).then(|| format!("-m{}", self.vehicles)),
            (self.batch_cost != Decimal::default()).then(|| format!("-b{}", self.batch_cost)),
        ];
        parts.into_iter().flatten().collect()
    }

    /// With the vehicles and the batch cost.
    pub fn extended(self, spec: InstanceSpec) -> InstanceSpec {
        InstanceSpec {
            vehicles: self.vehicles,
            batch_cost: BatchCost::Linear(self.batch_cost),
            ..spec
        }
    }
}

pub fn check_room_for(jobs: usize) -> Result<(), GenerateError> {
    check_room(InstanceSpec::bytes_to_build(jobs))
        .map_err(|cause| GenerateError::Memory(jobs, cause.to_string()))
}
