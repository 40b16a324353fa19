//! Annealing for several vehicles, over the order, the vehicles and the ends of batches.
//!
//! A window slides over the trips in batch order, and each move is judged there first. What follows
//! the window is shared out anew, each route's tail to the vehicle that is now as early as its own
//! was.

use super::annealing::{Random, anneal, mean};
use crate::model::{Instance, Schedule};
use crate::system::Stop;

const ROUNDS: u64 = 18;
/// A run with less work than this for each job begins cooler, or it would lose its start.
const WORK_TO_MELT: f64 = 2e5;
/// Moves over longer distances than this many trips are hardly ever accepted.
const WINDOW: usize = 20;
/// Enough that the pass over the tail at the start of a window costs little.
const MOVES_PER_WINDOW: usize = 128;
/// The measured work of timing one trip.
const WORK_PER_TRIP: u64 = 6;

/// Annealing begins at a multiple of a job's mean weight × its mean time, and each round is cooler by
/// a factor, until all is frozen. The first pair lets most jobs move far. The second also melts the
/// first batches, which hold up all the weight, and is for an instance that `is_large`.
pub fn coolings(is_large: bool) -> &'static [(f64, f64)] {
    &[(1.2, 0.76), (5.0, 0.72)][..1 + usize::from(is_large)]
}

/// The best schedule met within about this much `work` from `start`, or before `stop`, under one of
/// the [`coolings`].
pub fn anneal_routes(
    instance: &Instance,
    start: &Schedule,
    (first, cooling): (f64, f64),
    work: u64,
    seed: u64,
    stop: &Stop,
) -> Schedule {
    let (mut annealing, mut due) = (Annealing::new(instance, start), 0);
    let heat = (work as f64 / WORK_TO_MELT / instance.jobs().len() as f64).min(1.0);
    let hottest = heat * first * annealing.costs.typical();
    let temperatures = std::iter::successors(Some(hottest), |last| Some(last * cooling));
    anneal(instance, start, temperatures.take(ROUNDS as usize), seed, |temperature, random| {
        let mut cheapest = (f64::INFINITY, annealing.trips.clone());
        due += work / ROUNDS;
        while annealing.work < due {
            let cost = annealing.slide(temperature, random, stop)?;
            if cost < cheapest.0 {
                cheapest = (cost, annealing.trips.clone());
            }
        }
        Some(schedule(instance, &cheapest.1))
    })
}

#[derive(Clone, Copy)]
struct Trip {
    job: usize,
    vehicle: usize,
    /// Whether its batch ends with it. A full batch and the last one end anyway.
    closes: bool,
}

/// Where a schedule stands after some trips.
#[derive(Clone, Default)]
struct Progress {
    clocks: Vec<f64>,
    machine: Machine,
    cost: f64,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Machine {
    /// The earliest start of the batch that is being filled, its weight and its size.
    start: f64,
    weight: f64,
    size: usize,
    batches: usize,
}

struct Costs {
    capacity: usize,
    vehicles: usize,
    batch_time: f64,
    trips: Vec<f64>,
    weights: Vec<f64>,
    /// What each further batch adds.
    fees: Vec<f64>,
}

impl Costs {
    /// The mean weight times the mean time for a job.
    fn typical(&self) -> f64 {
        let slot = self.batch_time / self.capacity as f64;
        mean(&self.weights) * (mean(&self.trips) / self.vehicles as f64 + slot)
    }

    /// Sets `to` to where `trips` lead `from` there. The schedule may be `complete` with them.
    fn run(&self, from: &Progress, trips: &[Trip], complete: bool, to: &mut Progress) {
        to.clocks.clone_from(&from.clocks);
        let (Machine { mut start, mut weight, mut size, mut batches }, mut cost) =
            (from.machine, from.cost);
        for trip in trips {
            to.clocks[trip.vehicle] += self.trips[trip.job];
            if to.clocks[trip.vehicle] > start {
                start = to.clocks[trip.vehicle];
            }
            (weight, size) = (weight + self.weights[trip.job], size + 1);
            if trip.closes || size == self.capacity {
                cost += weight * start + self.fees[batches];
                (start, weight, size, batches) = (start + self.batch_time, 0.0, 0, batches + 1);
            }
        }
        if complete && size > 0 {
            cost += weight * start + self.fees[batches];
            (weight, size) = (0.0, 0);
        }
        (to.machine, to.cost) = (Machine { start, weight, size, batches }, cost);
    }
}

struct Annealing {
    costs: Costs,
    trips: Vec<Trip>,
    work: u64,
}

impl Annealing {
    fn new(instance: &Instance, start: &Schedule) -> Self {
        let jobs = instance.jobs();
        let mut vehicles = vec![0; jobs.len()];
        for (vehicle, route) in start.routes.iter().enumerate() {
            route.iter().for_each(|&job| vehicles[job] = vehicle);
        }
        let mut trips = Vec::new();
        for batch in &start.batches {
            let closes = |job: usize| batch.jobs.last() == Some(&job);
            trips.extend(batch.jobs.iter().map(|&job| Trip {
                job,
                vehicle: vehicles[job],
                closes: closes(job),
            }));
        }
        let fee = |batches: usize| if batches == 0 { 0 } else { instance.batch_fee(batches) };
        let costs = Costs {
            capacity: instance.capacity(),
            vehicles: instance.vehicles(),
            batch_time: instance.batch_time() as f64,
            trips: (0..jobs.len()).map(|job| instance.round_trip(job) as f64).collect(),
            weights: jobs.iter().map(|job| job.weight as f64).collect(),
            fees: (0..jobs.len()).map(|batches| (fee(batches + 1) - fee(batches)) as f64).collect(),
        };
        Self { costs, trips, work: 0 }
    }

    /// Moves the window from the first trip to the last. Returns the cost, unless `stop` ends it.
    fn slide(&mut self, temperature: f64, random: &mut Random, stop: &Stop) -> Option<f64> {
        let mut before = Progress { clocks: vec![0.0; self.costs.vehicles], ..Progress::default() };
        let (mut first, mut next) = (0, Progress::default());
        while first < self.trips.len() {
            stop.poll().ok()?;
            self.anneal_window(&before, first, temperature, random);
            let end = self.trips.len().min(first + WINDOW / 4 + random.below(WINDOW / 2));
            self.costs.run(&before, &self.trips[first..end], end == self.trips.len(), &mut next);
            std::mem::swap(&mut before, &mut next);
            first = end;
        }
        Some(before.cost)
    }

    fn anneal_window(
        &mut self,
        before: &Progress,
        first: usize,
        temperature: f64,
        random: &mut Random,
    ) {
        let Self { costs, trips, work } = self;
        let length = WINDOW.min(trips.len() - first);
        let (window, tail) = trips[first..].split_at_mut(length);
        let tail_weight: f64 = tail.iter().map(|trip| costs.weights[trip.job]).sum();
        let [mut old, mut new, mut end] = [(); 3].map(|()| Progress::default());
        costs.run(before, window, tail.is_empty(), &mut old);
        costs.run(&old, tail, true, &mut end);
        let mut tail_cost = end.cost - old.cost;
        let (mut changed, mut heirs) = (window.to_vec(), Heirs::default());
        *work +=
            WORK_PER_TRIP * (MOVES_PER_WINDOW * (length + costs.vehicles) + 2 * tail.len()) as u64;
        for _ in 0..MOVES_PER_WINDOW {
            changed.copy_from_slice(window);
            change(&mut changed, costs.vehicles, random);
            costs.run(before, &changed, tail.is_empty(), &mut new);
            let allowed = old.cost + temperature * random.exponential();
            // Most moves fail even if all the tail gains what the machine has gained.
            let gain = (old.machine.start - new.machine.start).max(0.0) * tail_weight;
            let open = |p: &Progress| p.machine.weight * p.machine.start;
            if new.cost + open(&new) - gain > allowed + open(&old) {
                continue;
            }
            let mut new_tail_cost = tail_cost;
            let is_same = new.machine == old.machine && new.clocks == old.clocks;
            if !is_same {
                *work += WORK_PER_TRIP * (tail.len() + 8 * costs.vehicles) as u64;
                heirs.choose(&old, &new);
                costs.run(&heirs.progress, tail, true, &mut end);
                new_tail_cost = end.cost - new.cost;
            }
            if new.cost + new_tail_cost <= allowed + tail_cost {
                if !is_same {
                    tail.iter_mut().for_each(|trip| trip.vehicle = heirs.of[trip.vehicle]);
                }
                window.copy_from_slice(&changed);
                std::mem::swap(&mut old, &mut new);
                tail_cost = new_tail_cost;
            }
        }
    }
}

/// Which vehicle takes over the tail of each route.
#[derive(Default)]
struct Heirs {
    of: Vec<usize>,
    /// The new progress, with each heir's clock in its old vehicle's place.
    progress: Progress,
    orders: [Vec<usize>; 2],
}

impl Heirs {
    fn choose(&mut self, old: &Progress, new: &Progress) {
        for (order, Progress { clocks, .. }) in self.orders.iter_mut().zip([old, new]) {
            order.clear();
            order.extend(0..clocks.len());
            order.sort_by(|&a, &b| clocks[a].total_cmp(&clocks[b]));
        }
        self.of.resize(old.clocks.len(), 0);
        self.orders[0]
            .iter()
            .zip(&self.orders[1])
            .for_each(|(&vehicle, &heir)| self.of[vehicle] = heir);
        self.progress.clocks.clear();
        self.progress.clocks.extend(self.of.iter().map(|&heir| new.clocks[heir]));
        (self.progress.machine, self.progress.cost) = (new.machine, new.cost);
    }
}

/// One random move, and sometimes another from where it ended.
fn change(trips: &mut [Trip], vehicles: usize, random: &mut Random) {
    let mut below = |count: usize| random.below(count);
    let mut a = below(trips.len());
    for _ in 0..1 + below(3) / 2 {
        let (b, own, other) = (below(trips.len()), trips[a], below(vehicles));
        match below(7) {
            0 | 1 => trips[a].job = std::mem::replace(&mut trips[b].job, own.job),
            2 => {
                trips[a] = Trip { closes: own.closes, ..trips[b] };
                trips[b] = Trip { closes: trips[b].closes, ..own };
            }
            3 => trips[a].vehicle = other,
            4 => trips[a].closes = !own.closes,
            // Two vehicles exchange their tails.
            5 => {
                for trip in
                    trips[a..].iter_mut().filter(|t| [own.vehicle, other].contains(&t.vehicle))
                {
                    trip.vehicle = own.vehicle + other - trip.vehicle;
                }
            }
            _ => {
                trips[a.saturating_sub(1)].closes |= own.closes;
                trips[a].closes = false;
                if a < b { trips[a..=b].rotate_left(1) } else { trips[b..=a].rotate_right(1) }
            }
        }
        a = b;
    }
}

fn schedule(instance: &Instance, trips: &[Trip]) -> Schedule {
    let mut routes = vec![Vec::new(); instance.vehicles()];
    trips.iter().for_each(|trip| routes[trip.vehicle].push(trip.job));
    routes.retain(|route| !route.is_empty());
    let batches =
        trips.split_inclusive(|trip| trip.closes).flat_map(|run| run.chunks(instance.capacity()));
    let batches = batches.map(|batch| batch.iter().map(|trip| trip.job).collect());
    Schedule::earliest(instance, routes, batches.collect())
}
