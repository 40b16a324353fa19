//! Holding an instance against the origin that it records, by drawing it again.
//!
//! A name and a `meta` outlive any change to the numbers, and a name can itself be changed.

use std::str::FromStr;

use clap::ValueEnum;
use num_bigint::BigInt;
use serde_json::{Map, Value, json};

use super::draw::{Cell, Pace, USUAL_RETURN_TIME};
use super::family::{Family, Span, tight};
use crate::formats::Fraction;
use crate::model::{
    ALTERED, Decimal, INDEPENDENT, Instance, InstanceSpec, ORIGINAL_LOAD, Origin, Unit,
};
use crate::system::Interrupt;

/// For an instance that has lost its name, capacities and resolutions are tried up to these.
const MOST_CAPACITY: usize = 20;
const MOST_DECIMALS: u32 = 9;
const MOST_DIVISOR: u64 = 3600;
/// With fewer jobs, one of those many tries could fit by chance.
const JOBS_TO_RECOGNISE: usize = 3;
/// A name that gives more jobs than this, and than the instance has, is not drawn again.
const MOST_LOST_JOBS: usize = 10_000;

/// `None` unless `tbs generate` made the instance, or one that it was changed from.
pub fn origin(instance: &Instance) -> Option<Origin> {
    let family = Family::from_str(instance.meta.get("family")?.as_str()?, false).ok()?;
    if family.is_tight() {
        return tight_origin(instance, family);
    }
    let own = of_meta(instance, family)?;
    let draw = |cell: Cell| {
        let is_affordable = cell.jobs <= own.jobs.max(MOST_LOST_JOBS);
        is_affordable.then(|| cell.draw([false; 2], &Interrupt::default()).ok())?
    };
    let named = of_name(instance, own);
    let first_that = |fits: &dyn Fn(Kept) -> bool| {
        named.into_iter().chain(guesses(own, &instance.meta)).find_map(|cell| {
            let drawn = draw(cell).filter(|drawn| fits(Kept::new(instance, drawn)))?;
            Some((cell, Some(drawn)))
        })
    };
    let (cell, drawn) = first_that(&|kept| kept.transports)
        .or_else(|| first_that(&|kept| kept.weights && family == Family::Uniform))
        .or_else(|| named.map(|cell| (cell, draw(cell))))?;
    Some(compare(instance, cell, drawn.as_ref()))
}

fn compare(instance: &Instance, cell: Cell, drawn: Option<&InstanceSpec>) -> Origin {
    let time = |count| instance.time_unit().decimal(count);
    let kept = drawn.map(|drawn| Kept::new(instance, drawn)).unwrap_or_default();
    let has_weights = match cell.family {
        Family::Uniform | Family::Unit => kept.jobs || kept.weights && !kept.transports,
        _ => kept.jobs && drawn.is_some_and(|own| own.return_time == time(instance.return_time())),
    };
    let stale_load = field(&instance.meta, "load").filter(|&load| !has_load(instance, load));

    let mut meta = instance.meta.clone();
    let mut state_range = |key: &str, range: Span, holds: bool| {
        // A value that is no range is the user's own.
        if !meta.contains_key(key) || field::<Span>(&meta, key).is_some() {
            meta.insert(key.into(), holds.then(|| range.to_string()).into());
        }
    };
    state_range("transport", cell.transport, kept.transports);
    if cell.family == Family::Uniform {
        state_range("weight", cell.weight, has_weights);
    }
    if !meta.contains_key("resolution") || field(&meta, "resolution") == Some(cell.resolution) {
        meta.insert("resolution".into(), kept.transports.then_some(cell.resolution).into());
    }
    if stale_load.is_some() {
        meta.insert("load".into(), Value::Null);
        if let Pace::Load(load) = cell.pace
            && drawn.is_none_or(|drawn| drawn.batch_time == time(instance.batch_time()))
        {
            meta.insert(ORIGINAL_LOAD.into(), json!(load));
        }
    }
    mark(&mut meta, [stale_load.is_none(), kept.transports, has_weights]);
    let suffix = if cell.independent { cell.suffix() } else { String::new() };
    Origin { stream: Some(cell.label() + &suffix), meta }
}

fn tight_origin(instance: &Instance, family: Family) -> Option<Origin> {
    let (k, capacity) = (field::<usize>(&instance.meta, "k")?, instance.capacity());
    let jobs =
        if family == Family::TightMany { k.checked_mul(k)?.checked_add(k)? } else { capacity };
    let made = (jobs == instance.jobs().len() && k.checked_add(capacity).is_some())
        .then(|| tight(family, k, capacity));
    let kept = made.as_ref().map(|made| Kept::new(instance, made)).unwrap_or_default();
    let batch_time = instance.time_unit().decimal(instance.batch_time());
    let has_batch_time = made.is_none_or(|made| made.batch_time == batch_time);
    let mut meta = instance.meta.clone();
    let has_weights = kept.jobs || kept.weights && !kept.transports;
    mark(&mut meta, [has_batch_time, kept.transports, has_weights]);
    Some(Origin { stream: None, meta })
}

/// `hold` says whether the batch time, the transport times and the weights are the generator's.
fn mark(meta: &mut Map<String, Value>, hold: [bool; 3]) {
    let parts = ["batch_time", "transport", "weight"].into_iter().zip(hold);
    let altered: Vec<_> = parts.filter(|(_, holds)| !holds).map(|(part, _)| part).collect();
    if !altered.is_empty() {
        meta.insert(ALTERED.into(), altered.join(" ").into());
    }
}

/// What an instance still has of a draw, in whatever order.
#[derive(Clone, Copy, Default)]
struct Kept {
    transports: bool,
    weights: bool,
    /// Both, and paired as they were.
    jobs: bool,
}

impl Kept {
    fn new(instance: &Instance, drawn: &InstanceSpec) -> Self {
        let (time, weight) = (instance.time_unit(), instance.weight_unit());
        let now = instance.jobs().iter().map(|job| [Some(job.transport), Some(job.weight)]);
        let then =
            drawn.jobs.iter().map(|job| [time.count(job.transport), weight.count(job.weight)]);
        let (mut now, mut then): (Vec<_>, Vec<_>) = (now.collect(), then.collect());
        let mut agree_in = |part: std::ops::Range<usize>| {
            for jobs in [&mut now, &mut then] {
                jobs.sort_unstable_by(|a, b| a[part.clone()].cmp(&b[part.clone()]));
            }
            now.iter().map(|job| &job[part.clone()]).eq(then.iter().map(|job| &job[part.clone()]))
        };
        Self { transports: agree_in(0..1), weights: agree_in(1..2), jobs: agree_in(0..2) }
    }
}

/// Whether p is load × c × mean(q), rounded.
fn has_load(instance: &Instance, load: Decimal) -> bool {
    let (jobs, unit) = (instance.jobs().len(), instance.time_unit());
    let trips: BigInt = (0..jobs).map(|job| BigInt::from(instance.round_trip(job))).sum();
    let step = Fraction::from(unit.decimal(1)).0;
    let exact = Fraction::from(load).0 * step * (trips * instance.capacity()) / BigInt::from(jobs);
    exact.round() == Fraction::from(unit.decimal(instance.batch_time())).0
}

/// A table's cells may have made a number a text.
fn field<T: FromStr>(meta: &Map<String, Value>, key: &str) -> Option<T> {
    let value = meta.get(key)?;
    value.as_str().map_or_else(|| value.to_string().parse().ok(), |text| text.parse().ok())
}

/// The cell that the instance came from, if none of its parameters was changed.
fn of_meta(instance: &Instance, family: Family) -> Option<Cell> {
    let (meta, time) = (&instance.meta, |count| instance.time_unit().decimal(count));
    Some(Cell {
        family,
        jobs: instance.jobs().len(),
        capacity: instance.capacity(),
        pace: field(meta, "load").map_or(Pace::BatchTime(time(instance.batch_time())), Pace::Load),
        transport: field(meta, "transport").unwrap_or_default(),
        weight: field(meta, "weight").unwrap_or_default(),
        return_time: time(instance.return_time()),
        replicate: field(meta, "replicate")?,
        vehicles: instance.vehicles(),
        batch_cost: instance.cost_unit().decimal(instance.batch_fee(1)),
        seed: field(meta, "seed")?,
        resolution: 1,
        independent: field(meta, "independent") == Some(true),
    })
}

/// The cell that the name spells out. The first release wrote the ranges nowhere else.
fn of_name(instance: &Instance, own: Cell) -> Option<Cell> {
    let name = instance.name();
    let name = &name[name.rfind(&format!("{}-n", own.family.name()))?..];
    fn part<T: FromStr>(name: &str, mark: &str) -> Option<T> {
        let is_word = |letter: char| !letter.is_ascii_digit() && letter != '.';
        let mut values = name.split('-').skip(1).filter_map(|part| part.strip_prefix(mark));
        values.find_map(|value| value.split(is_word).next()?.parse().ok())
    }
    let load = part(name, "l").map(Pace::Load);
    Some(Cell {
        jobs: part(name, "n").filter(|&jobs| jobs > 0)?,
        capacity: part(name, "c")?,
        pace: load.or(part(name, "p").map(Pace::BatchTime))?,
        seed: part(name, "s")?,
        replicate: part(name, "r")?,
        transport: part(name, "t").unwrap_or_default(),
        weight: part(name, "w").unwrap_or_default(),
        return_time: part(name, "tau").unwrap_or(USUAL_RETURN_TIME.into()),
        resolution: part(name, "x").filter(|&factor| factor > 0).unwrap_or(1),
        vehicles: part(name, "m").unwrap_or(1),
        batch_cost: part(name, "b").unwrap_or_default(),
        independent: name.contains(INDEPENDENT),
        ..own
    })
}

/// The cells that a renamed instance may have come from, the likeliest first.
fn guesses(own: Cell, meta: &Map<String, Value>) -> impl Iterator<Item = Cell> {
    let stated = field(meta, "resolution").and_then(|factor| at_resolution(own, factor));
    // Version 0.1.0 wrote the resolution only into the name. The return time is a multiple of it.
    let back = Unit::default().count(own.return_time).filter(|&back| back > 0);
    let divisors = (2..=MOST_DIVISOR)
        .filter(move |&factor| back.is_some_and(|back| back % u128::from(factor) == 0));
    let factors = (1..=MOST_DECIMALS).map(|decimals| 10u64.pow(decimals)).chain(divisors);
    let finer = factors.filter_map(move |factor| at_resolution(own, factor));
    let likeliest = stated.unwrap_or(own);
    let capacities = (1..=MOST_CAPACITY).map(move |capacity| Cell { capacity, ..likeliest });
    let others = finer.chain(capacities).filter(move |_| own.jobs >= JOBS_TO_RECOGNISE);
    stated.into_iter().chain([own]).chain(others)
}

/// The cell whose times, at this `resolution`, are those of `own`.
fn at_resolution(own: Cell, resolution: u64) -> Option<Cell> {
    let coarse = |time: Decimal| {
        let unit = Unit { places: time.places() + MOST_DECIMALS };
        let count = unit.count(time)?;
        (count.checked_rem(resolution.into())? == 0)
            .then(|| unit.decimal(count / u128::from(resolution)))
    };
    let pace = match own.pace {
        Pace::BatchTime(time) => Pace::BatchTime(coarse(time)?),
        load => load,
    };
    Some(Cell { resolution, return_time: coarse(own.return_time)?, pace, ..own })
}
