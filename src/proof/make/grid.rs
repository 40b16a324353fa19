//! The choice of a table's step of time, and multipliers for it.

use crate::model::{BatchCost, Decimal, Instance, Schedule, Unit};
use crate::solver::Ladder;
use crate::solver::multipliers::{Effort, Timed, tune};
use crate::system::Stop;
use crate::verify::{Certificate, TimedMultipliers};

/// The steps in the mean trip of the coarsest table, and how many tables come before the exact
/// one, each twice as fine as the last. Rounding costs a bound about half a step a job.
const COARSEST_RESOLUTION: f64 = 8.0;
const ROUNDED_TABLES: usize = 8;
/// So many of them are used only if no finer one is affordable.
const COARSE_TABLES: usize = 2;
/// Multipliers are written to this many places beyond the unit of cost.
const EXTRA_PLACES: u32 = 2;
/// The greatest σ is written as about this many of its units.
const TIMED_VALUES: f64 = 99_999.0;
/// The costs of any instance stay below this.
const COST_CEILING: u128 = 1 << 126;

#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// In the instance's unit of time.
    step: u128,
    pub is_exact: bool,
    /// About the additions that fill its table.
    pub work: f64,
    bytes: f64,
}

/// The grids to try, coarsest first. There are none with p = 0, or if the fast vehicle's costs
/// are out of range.
pub fn grids(instance: &Instance, most_work: f64, memory: u64) -> Vec<Grid> {
    let fits = |ceiling: u128| ceiling < COST_CEILING / vehicles(instance);
    if instance.batch_time() == 0 || !instance.cost_ceiling().is_some_and(fits) {
        return Vec::new();
    }
    let (n, p) = (instance.jobs().len(), vehicles(instance) * instance.batch_time());
    let mut trips: Vec<_> = (0..n).map(|job| instance.round_trip(job)).collect();
    trips.sort_unstable();
    let (ladder @ Ladder { exact_unit: exact, .. }, most) = (Ladder::new(instance), ROUNDED_TABLES);
    // A step that nearly divides p takes little from it.
    let steps = ladder.units(COARSEST_RESOLUTION, 2.0).take(most).map(|unit| p / p.div_ceil(unit));
    let mut steps: Vec<_> = steps.map(|step| step.max(exact)).collect();
    let first = steps.get(COARSE_TABLES).copied().unwrap_or(exact);
    steps.push(exact);
    steps.dedup();

    let grid = |step| Grid::new(instance, &trips, step, step == exact);
    let is_affordable = |grid: &Grid| grid.work <= most_work && grid.bytes <= memory as f64 * 0.75;
    let mut grids: Vec<_> = steps.into_iter().map(grid).filter(is_affordable).collect();
    let Some(finest) = grids.pop() else { return grids };
    let is_needless = |grid: &Grid| finest.is_exact && ladder.is_nearly_exact(grid.step as f64);
    grids.retain(|grid| grid.step <= first && !is_needless(grid));
    grids.push(finest);
    grids
}

impl Grid {
    /// `trips` are sorted.
    fn new(instance: &Instance, trips: &[u128], step: u128, is_exact: bool) -> Self {
        let (n, p) = (trips.len(), vehicles(instance) * instance.batch_time());
        let capacity = instance.capacity().min(n);
        let steps = |time: u128| time as f64 / step as f64 + 1.0;
        let gains = trips.chunks_exact(capacity).map(|group| p.saturating_sub(group.iter().sum()));
        let bands = vehicles(instance).min(2) as f64;
        let band = bands * steps(trips[n - 1] + p + gains.sum::<u128>());
        let (total, longest) =
            (steps(trips.iter().sum()), steps(trips[n - capacity..].iter().sum()));
        let (rows, cells) = (total + band, (n * (capacity + 1)) as f64);
        let work = (total * band + rows * cells / 2.0) * longest;
        let bytes = 4.0 * (rows * (band.min(total) + longest + 25.0) + cells * longest);
        Self { step, is_exact, work, bytes }
    }

    /// A certificate that lacks only its bound and its nodes. `schedule` is the best that is known.
    pub fn hints(
        &self,
        instance: &Instance,
        schedule: &Schedule,
        effort: &Effort,
        stop: &Stop,
    ) -> Option<Certificate> {
        let rounded = self.rounded(instance);
        let batches: Vec<_> = schedule.batches.iter().map(|batch| batch.jobs.clone()).collect();
        let cost = Schedule::earliest(&rounded, vec![batches.concat()], batches).cost(&rounded);
        let multipliers = tune(&rounded, cost, effort, stop)?;
        let unrounded = |multiplier: f64| multiplier * self.step as f64 / vehicles(instance) as f64;
        let jobs: Vec<_> = multipliers.jobs.into_iter().map(unrounded).collect();
        let batch_multiplier = in_cost_unit(instance, unrounded(multipliers.batch));
        let timed_multipliers = multipliers.timed.map(|Timed { period, jobs }| {
            // A whole number of the smallest units that a multiplier is written in.
            let most = jobs
                .iter()
                .flat_map(|own| &own.1)
                .fold(0.0, |most, own| unrounded(own.abs()).max(most));
            let least = 0.1f64.powi(EXTRA_PLACES as i32);
            let unit = (most / TIMED_VALUES / least).ceil().max(1.0) * least;
            let whole = |values: Vec<f64>| {
                values.iter().map(|value| (unrounded(*value) / unit).round() as i32).collect()
            };
            let jobs =
                jobs.into_iter().map(|(first, values)| (first as u32, whole(values))).collect();
            TimedMultipliers { period: period as u32, unit: in_cost_unit(instance, unit), jobs }
        });
        Some(Certificate {
            batch_multiplier,
            timed_multipliers,
            ..self.hints_from(instance, &jobs)
        })
    }

    /// As [`Self::hints`], from `multipliers` that are already tuned, in the instance's unit of cost.
    pub fn hints_from(&self, instance: &Instance, multipliers: &[f64]) -> Certificate {
        Certificate {
            multipliers: multipliers.iter().map(|&count| in_cost_unit(instance, count)).collect(),
            time_step: instance.time_unit().decimal(self.step),
            ..Certificate::default()
        }
    }

    /// The instance that the table sees: one fast vehicle, in steps and with no return time.
    fn rounded(&self, instance: &Instance) -> Instance {
        let in_steps = |&number: &u128| vehicles(instance) * number / self.step;
        let batch_cost = match instance.batch_cost() {
            BatchCost::Linear(rate) => BatchCost::Linear(in_steps(rate)),
            BatchCost::Table(fees) => BatchCost::Table(fees.iter().map(in_steps).collect()),
        };
        let jobs = instance.jobs().iter().enumerate();
        let jobs = jobs.map(|(index, job)| (instance.round_trip(index) / self.step, job.weight));
        instance.shrunk(in_steps(&instance.batch_time()), 0, batch_cost, jobs).with_one_vehicle()
    }
}

/// The checker's table is for one vehicle that is so many times as fast.
fn vehicles(instance: &Instance) -> u128 {
    instance.vehicles().min(instance.jobs().len()) as u128
}

fn in_cost_unit(instance: &Instance, count: f64) -> Decimal {
    // Large multipliers need no fraction, and would have too many digits with one.
    let extra = if count < 1e12 && instance.cost_unit().places < 70 { EXTRA_PLACES } else { 0 };
    let unit = Unit { places: instance.cost_unit().places + extra };
    unit.decimal((count * 10f64.powi(extra as i32)).round() as u128)
}
