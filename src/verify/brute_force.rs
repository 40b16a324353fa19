//! The optimum by enumeration: every way to share and order the jobs on the vehicles, and for each
//! of them every sequence of batches.
//!
//! It assumes nothing about the shape of an optimal schedule, except that needless waiting never
//! helps. It only skips a branch that is no better than the best even if the remaining jobs had the
//! machine to themselves one by one, or had all arrived already.

use super::fee;
use crate::model::Instance;

/// Bit j stands for job j.
type Set = usize;

/// Whether [`brute_force`], whose time grows as n!, is done within about a millisecond.
pub fn suits_brute_force(instance: &Instance) -> bool {
    instance.jobs().len() <= if instance.vehicles() == 1 { 6 } else { 5 }
}

/// Whether it is done within a tenth of a second.
pub fn allows_brute_force(instance: &Instance) -> bool {
    instance.jobs().len() <= if instance.vehicles() == 1 { 8 } else { 7 }
}

/// The optimal cost, in the instance's unit of cost.
pub fn brute_force(instance: &Instance) -> u128 {
    let mut search = Enumeration::new(instance);
    search.carry(search.everyone, 0, instance.vehicles() - 1, 1);
    search.best
}

struct Enumeration<'a> {
    instance: &'a Instance,
    everyone: Set,
    /// The weight of each set.
    weight: Vec<u128>,
    /// The least Σ w_j C_j of each set, were its jobs all waiting at time 0.
    if_waiting: Vec<u128>,
    arrival: Vec<u128>,
    best: u128,
}

impl<'a> Enumeration<'a> {
    fn new(instance: &'a Instance) -> Self {
        let jobs = instance.jobs();
        let everyone: Set = (1 << jobs.len()) - 1;
        let weight: Vec<u128> =
            (0..=everyone).map(|set| members(set).map(|job| jobs[job].weight).sum()).collect();
        let mut if_waiting = vec![0; everyone + 1];
        for set in 1..=everyone {
            let rest = batches(set, instance.capacity()).map(|batch| if_waiting[set ^ batch]).min();
            if_waiting[set] = weight[set] * instance.batch_time() + rest.unwrap_or(0);
        }
        let arrival = vec![0; jobs.len()];
        Self { instance, everyone, weight, if_waiting, arrival, best: u128::MAX }
    }

    /// Extends the current vehicle's route, which is free at `clock`, or opens a `spare` vehicle.
    ///
    /// Vehicles are alike, so each takes the first job that those before it left: its `duty`.
    fn carry(&mut self, left: Set, clock: u128, spare: usize, duty: Set) {
        if left == 0 {
            return self.process(self.everyone, 0, 0, 0);
        }
        for job in members(left) {
            self.arrival[job] = clock + self.instance.jobs()[job].transport;
            let back = self.arrival[job] + self.instance.return_time();
            self.carry(left ^ (1 << job), back, spare, duty);
        }
        if spare > 0 && left & duty == 0 {
            self.carry(left, 0, spare - 1, 1 << left.trailing_zeros());
        }
    }

    /// Tries each next batch, on a machine that is `free` from then on and has `used` batches.
    fn process(&mut self, left: Set, free: u128, used: usize, cost: u128) {
        if left == 0 {
            self.best = self.best.min(cost + fee(self.instance, used));
            return;
        }
        if cost + fee(self.instance, used + 1) + self.least_to_come(left, free) >= self.best {
            return;
        }
        for batch in batches(left, self.instance.capacity()) {
            let start = members(batch).fold(free, |start, job| start.max(self.arrival[job]));
            let end = start + self.instance.batch_time();
            self.process(left ^ batch, end, used + 1, cost + self.weight[batch] * end);
        }
    }

    fn least_to_come(&self, left: Set, free: u128) -> u128 {
        let alone = members(left).map(|job| {
            self.weight[1 << job] * (free.max(self.arrival[job]) + self.instance.batch_time())
        });
        alone.sum::<u128>().max(free * self.weight[left] + self.if_waiting[left])
    }
}

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let job = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(job)
    })
}

/// The subsets of `set` that hold between 1 and `capacity` jobs.
fn batches(set: Set, capacity: usize) -> impl Iterator<Item = Set> {
    std::iter::successors(Some(set), move |subset| Some(subset.wrapping_sub(1) & set))
        .take_while(|&subset| subset != 0)
        .filter(move |subset| subset.count_ones() as usize <= capacity)
}
