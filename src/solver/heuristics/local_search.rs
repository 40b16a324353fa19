//! Local search: moves and swaps of jobs between nearby batches, with the order cut afresh after
//! each round. It sees m vehicles as one that is m times as fast.

use super::annealing::{Random, anneal, mean};
use super::batching::{Cut, batch_order};
use crate::model::{Instance, Schedule};
use crate::system::Stop;

/// The temperature of each round of local search, as a share of mean weight × mean trip.
const TEMPERATURES: [f64; 8] = [0.3, 0.2, 0.12, 0.07, 0.04, 0.02, 0.01, 0.0];
/// A move spans fewer than 2 to this power batches. Longer ones are hardly ever accepted.
const SPAN_BITS: usize = 5;
/// The measured work of one move.
pub const WORK_PER_MOVE: u64 = 50;

/// The best schedule met within `moves` moves from `start`, or before `stop`.
pub fn improve(
    instance: &Instance,
    start: &Schedule,
    moves: u64,
    seed: u64,
    stop: &Stop,
) -> Schedule {
    let mut plan = Plan::new(instance);
    plan.load(start);
    let temperatures = TEMPERATURES.map(|share| share * (mean(&plan.weights) * mean(&plan.trips)));
    anneal(instance, start, temperatures.into_iter(), seed, |temperature, random| {
        for step in 0..moves / TEMPERATURES.len() as u64 {
            if step % 1024 == 0 {
                stop.poll().ok()?;
            }
            plan.try_move(random, temperature);
        }
        let cut = batch_order(instance, &plan.order(), Cut::Quick, stop).ok()?;
        plan.load(&cut);
        Some(cut)
    })
}

struct Plan {
    capacity: usize,
    batch_time: f64,
    trips: Vec<f64>,
    weights: Vec<f64>,
    batches: Vec<Timed>,
}

struct Timed {
    jobs: Vec<usize>,
    weight: f64,
    arrival: f64,
    start: f64,
}

/// `length` and `weight` move from batch `late` to batch `early`.
struct Shift {
    early: usize,
    late: usize,
    length: f64,
    weight: f64,
}

impl Plan {
    fn new(instance: &Instance) -> Self {
        let jobs = instance.jobs();
        // The machine's time is stretched in place of the vehicles' being shrunk, to stay whole.
        let batch_time = instance.batch_time() as f64 * instance.vehicles().min(jobs.len()) as f64;
        Self {
            capacity: instance.capacity(),
            batch_time,
            trips: (0..jobs.len()).map(|job| instance.round_trip(job) as f64).collect(),
            weights: jobs.iter().map(|job| job.weight as f64).collect(),
            batches: Vec::new(),
        }
    }

    fn load(&mut self, schedule: &Schedule) {
        let (mut arrival, mut start) = (0.0, f64::NEG_INFINITY);
        let timed = schedule.batches.iter().map(|batch| {
            arrival += batch.jobs.iter().map(|&job| self.trips[job]).sum::<f64>();
            start = (start + self.batch_time).max(arrival);
            let weight = batch.jobs.iter().map(|&job| self.weights[job]).sum();
            Timed { jobs: batch.jobs.clone(), weight, arrival, start }
        });
        self.batches = timed.collect();
    }

    /// Each batch in Smith's order, so that a new cut takes the right jobs from its ends.
    fn order(&mut self) -> Vec<usize> {
        let ratio = |job: usize| (self.trips[job] + 1.0) / self.weights[job];
        for batch in &mut self.batches {
            batch.jobs.sort_by(|&a, &b| ratio(a).total_cmp(&ratio(b)));
        }
        self.batches.iter().flat_map(|batch| &batch.jobs).copied().collect()
    }

    /// Picks a place in each of two batches and trades their contents. One place may be empty.
    fn try_move(&mut self, random: &mut Random, temperature: f64) {
        let mut below = |count: usize| random.below(count);
        let early = below(self.batches.len());
        let span = 1 << below(SPAN_BITS);
        let late = early + 1 + below(span);
        if late >= self.batches.len() {
            return;
        }
        let mut pick = |batch: usize| {
            let jobs = &self.batches[batch].jobs;
            let place = below((jobs.len() + 1).min(self.capacity));
            (place, jobs.get(place).copied())
        };
        let ((early_place, sent), (late_place, fetched)) = (pick(early), pick(late));
        let would_empty = |batch: usize, gets: Option<usize>| {
            gets.is_none() && self.batches[batch].jobs.len() == 1
        };
        if would_empty(early, fetched) || would_empty(late, sent) {
            return;
        }
        let net = |values: &[f64]| {
            fetched.map_or(0.0, |job| values[job]) - sent.map_or(0.0, |job| values[job])
        };
        let shift = Shift { early, late, length: net(&self.trips), weight: net(&self.weights) };
        let tolerance = temperature * below(1024) as f64 / 512.0;
        if self.retime::<false>(&shift) > tolerance {
            return;
        }
        self.retime::<true>(&shift);
        for (batch, place, lost, gained) in
            [(early, early_place, sent, fetched), (late, late_place, fetched, sent)]
        {
            let jobs = &mut self.batches[batch].jobs;
            if lost.is_some() {
                jobs.swap_remove(place);
            }
            jobs.extend(gained);
        }
    }

    /// What `shift` adds to the cost. It ends at the first later batch whose start is unchanged.
    fn retime<const APPLY: bool>(&mut self, shift: &Shift) -> f64 {
        let before = shift.early.checked_sub(1);
        let mut start = before.map_or(f64::NEG_INFINITY, |batch| self.batches[batch].start);
        let mut change = 0.0;
        for (index, batch) in self.batches.iter_mut().enumerate().skip(shift.early) {
            let arrival = batch.arrival + if index < shift.late { shift.length } else { 0.0 };
            let sign = f64::from(index == shift.early) - f64::from(index == shift.late);
            let weight = batch.weight + sign * shift.weight;
            start = (start + self.batch_time).max(arrival);
            change += weight * start - batch.weight * batch.start;
            let is_absorbed = index >= shift.late && start == batch.start;
            if APPLY {
                (batch.weight, batch.arrival, batch.start) = (weight, arrival, start);
            }
            if is_absorbed {
                break;
            }
        }
        change
    }
}
