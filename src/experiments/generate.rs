//! Seeded instance sets, and the two families on which Algorithm 1's ratio tends to its worst.

use std::ops::RangeInclusive;

use num_bigint::BigInt;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::random::Stream;
use crate::formats::Fraction;
use crate::model::{BatchCost, Decimal, Instance, InstanceError, InstanceSpec, JobSpec};

/// How an instance's jobs are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Family {
    /// Weights uniform on --weight
    Uniform,
    /// Weights within 20 of the round trip q_j, and at least 1
    Weak,
    /// Weights equal to q_j
    Proportional,
    /// Weights of 1
    Unit,
    /// k jobs (k, k + 2) and k² jobs (0, 1), with p = c: the ratio tends to 2
    TightMany,
    /// One job (0, k) and c − 1 jobs (1, k + c − 1), with p = k: the ratio tends to 2 − 1/c
    TightFew,
}

impl Family {
    pub fn is_tight(self) -> bool {
        matches!(self, Self::TightMany | Self::TightFew)
    }

    fn name(self) -> String {
        json!(self).as_str().unwrap_or_default().to_owned()
    }
}

/// What the random families draw from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ranges {
    pub transport: RangeInclusive<u64>,
    pub weight: RangeInclusive<u64>,
    pub return_time: u64,
    /// Times count in steps of 1/`resolution` of the ranges' unit. Weights keep their size.
    pub resolution: u64,
}

impl Default for Ranges {
    fn default() -> Self {
        Self { transport: 1..=100, weight: 1..=100, return_time: 10, resolution: 1 }
    }
}

/// The lists whose every combination is generated.
#[derive(Clone, Debug)]
pub struct Grid {
    pub families: Vec<Family>,
    pub jobs: Vec<usize>,
    pub capacities: Vec<usize>,
    pub loads: Vec<Decimal>,
    /// k, which the tight families have in place of jobs, loads and replicates.
    pub scales: Vec<usize>,
    pub vehicles: Vec<usize>,
    pub batch_costs: Vec<Decimal>,
    pub count: usize,
    pub seed: u64,
    pub ranges: Ranges,
}

impl Grid {
    /// The instances, made one at a time.
    pub fn instances(&self) -> impl Iterator<Item = Result<Instance, InstanceError>> {
        let bases = self.families.iter().flat_map(|&family| self.family(family));
        bases.flat_map(|base| {
            let extensions = pairs(&self.vehicles, &self.batch_costs);
            extensions.map(move |(vehicles, fee)| extend(base.clone()?, vehicles, fee).build())
        })
    }

    fn family(
        &self,
        family: Family,
    ) -> Box<dyn Iterator<Item = Result<InstanceSpec, InstanceError>> + '_> {
        if family.is_tight() {
            let cells = pairs(&self.scales, &self.capacities);
            return Box::new(cells.map(move |(k, capacity)| Ok(tight(family, k, capacity))));
        }
        let cells = pairs(&self.jobs, &self.capacities).flat_map(move |(jobs, capacity)| {
            self.loads.iter().map(move |&load| Cell { family, jobs, capacity, load })
        });
        Box::new(cells.flat_map(move |cell| {
            (1..=self.count).map(move |replicate| cell.draw(&self.ranges, self.seed, replicate))
        }))
    }
}

fn pairs<A: Copy, B: Copy>(first: &[A], second: &[B]) -> impl Iterator<Item = (A, B)> {
    first.iter().flat_map(move |&a| second.iter().map(move |&b| (a, b)))
}

#[derive(Clone, Copy)]
struct Cell {
    family: Family,
    jobs: usize,
    capacity: usize,
    load: Decimal,
}

impl Cell {
    fn draw(
        self,
        ranges: &Ranges,
        seed: u64,
        replicate: usize,
    ) -> Result<InstanceSpec, InstanceError> {
        let Self { family, jobs, capacity, load } = self;
        let name = format!("{}-n{jobs}-c{capacity}-l{load}-s{seed}-r{replicate}", family.name());
        let mut stream = Stream::new(&name);
        let too_large = || InstanceError::TooLarge;
        let finer = |time: u64| time.checked_mul(ranges.resolution).ok_or_else(too_large);
        let transports = match *ranges.transport.start() {
            0 => 0,
            start => finer(start - 1)? + 1,
        }..=finer(*ranges.transport.end())?;
        let return_time = u128::from(finer(ranges.return_time)?);
        let mut total_trip = 0;
        let job = |_| {
            let transport = u128::from(stream.within(transports.clone()));
            total_trip += transport + return_time;
            let weight = ranges.weight(family, transport + return_time, &mut stream);
            JobSpec::new(transport.into(), weight.into())
        };
        let drawn = (0..jobs).map(job).collect();
        let batch_time = self.batch_time(total_trip).ok_or_else(too_large)?;
        let mut spec = InstanceSpec::new(capacity, batch_time, return_time.into(), drawn);
        spec.meta =
            object(json!({"family": family, "load": load, "seed": seed, "replicate": replicate}));
        spec.name = name + &ranges.suffix();
        Ok(spec)
    }

    /// load × c × mean(q), rounded half up.
    fn batch_time(self, total_trip: u128) -> Option<Decimal> {
        let exact = Fraction::from(self.load).0 * (BigInt::from(total_trip) * self.capacity)
            / BigInt::from(self.jobs);
        u128::try_from(exact.round().to_integer()).ok().map(Decimal::from)
    }
}

impl Ranges {
    fn weight(&self, family: Family, round_trip: u128, stream: &mut Stream) -> u128 {
        let trip = round_trip.div_ceil(self.resolution.into());
        match family {
            Family::Uniform => stream.within(self.weight.clone()).into(),
            Family::Weak => (trip + u128::from(stream.within(0..=40))).saturating_sub(20).max(1),
            Family::Proportional => trip,
            _ => 1,
        }
    }

    /// Keeps apart the names of instances that differ only in these ranges.
    fn suffix(&self) -> String {
        let usual = Self::default();
        let span = |range: &RangeInclusive<u64>| format!("{}..{}", range.start(), range.end());
        let parts = [
            (self.transport != usual.transport).then(|| format!("-t{}", span(&self.transport))),
            (self.weight != usual.weight).then(|| format!("-w{}", span(&self.weight))),
            (self.return_time != usual.return_time).then(|| format!("-tau{}", self.return_time)),
            (self.resolution != usual.resolution).then(|| format!("-x{}", self.resolution)),
        ];
        parts.into_iter().flatten().collect()
    }
}

fn tight(family: Family, k: usize, capacity: usize) -> InstanceSpec {
    let like = |count, transport: usize, weight: usize| {
        vec![JobSpec::new((transport as u128).into(), (weight as u128).into()); count]
    };
    let (batch_time, jobs) = match family {
        Family::TightMany => (capacity, [like(k, k, k + 2), like(k * k, 0, 1)]),
        _ => (k, [like(1, 0, k), like(capacity - 1, 1, k + capacity - 1)]),
    };
    let batch_time = Decimal::from(batch_time as u128);
    let mut spec = InstanceSpec::new(capacity, batch_time, Decimal::default(), jobs.concat());
    spec.name = format!("{}-k{k}-c{capacity}", family.name());
    spec.meta = object(json!({"family": family, "k": k}));
    spec
}

/// The jobs stay the same, so that results for different vehicles and costs come in pairs.
fn extend(mut spec: InstanceSpec, vehicles: usize, batch_cost: Decimal) -> InstanceSpec {
    if vehicles > 1 {
        spec.name += &format!("-m{vehicles}");
    }
    if batch_cost != Decimal::default() {
        spec.name += &format!("-b{batch_cost}");
    }
    InstanceSpec { vehicles, batch_cost: BatchCost::Linear(batch_cost), ..spec }
}

/// The fields of a JSON object, for an instance's `meta`.
pub fn object(value: Value) -> Map<String, Value> {
    match value {
        Value::Object(fields) => fields,
        _ => Map::new(),
    }
}
