//! Partial schedules, and the rules that compare them.

use super::meter::Unproved;
use super::problem::Problem;

/// Some batches, each started as early as it can be.
#[derive(Clone)]
pub struct Node {
    /// S, a bit for each job.
    pub done: Vec<u64>,
    /// Σ w_j·start over S.
    pub cost: i128,
    /// When the last batch ends.
    pub free: i128,
    /// The earliest first.
    vehicles: Vec<Vehicle>,
    /// They are not counted where they cost nothing.
    pub batches: usize,
    /// The *rank sum*, with the jobs left counted in the last batch.
    rank_sum: u64,
    /// The number of jobs that are not yet in a batch, their weight, and their Σ (n − j).
    pub left: usize,
    pub weight: i128,
    ranks: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Vehicle {
    /// When it is back.
    clock: i128,
    /// The jobs that the *route rule* keeps off it.
    barred: u64,
}

impl Node {
    pub fn root(problem: &Problem) -> Self {
        let (left, weight) = (problem.jobs.len(), problem.jobs.iter().map(|job| job.weight).sum());
        // No batch starts before the shortest trip ends.
        let (free, vehicles) = (problem.jobs[0].trip, vec![Vehicle::default(); problem.vehicles]);
        let (done, ranks) = (vec![0; left.div_ceil(64)], (1..=left).sum());
        Self { done, cost: 0, free, vehicles, batches: 0, rank_sum: 0, left, weight, ranks }
    }

    /// Shows `visit` the child for each way to share one more `batch` among the vehicles.
    pub fn children(
        &self,
        problem: &Problem,
        batch: &[usize],
        mut visit: impl FnMut(&Self) -> Result<(), Unproved>,
    ) -> Result<(), Unproved> {
        let mut child = self.clone();
        for &job in batch {
            child.done[job / 64] |= 1 << (job % 64);
            child.weight -= problem.jobs[job].weight;
            child.ranks -= problem.jobs.len() - job;
        }
        child.left -= batch.len();
        child.rank_sum += self.ranks as u64;
        child.batches += usize::from(problem.fees.last() > Some(&0));
        share(problem, batch, !child.done[0], &mut self.vehicles.clone(), &mut |vehicles| {
            let start = vehicles.iter().fold(self.free, |start, vehicle| start.max(vehicle.clock));
            child.cost = self.cost + (self.weight - child.weight) * start;
            child.free = start + problem.batch_time;
            child.vehicles.copy_from_slice(vehicles);
            child.vehicles.sort_unstable_by_key(|vehicle| (vehicle.clock, vehicle.barred));
            visit(&child)
        })
    }

    /// The *label rule*, for two nodes with the same set.
    pub fn dominates(&self, other: &Self) -> bool {
        self.cost <= other.cost && self.batches <= other.batches && {
            let pairs = self.vehicles.iter().zip(&other.vehicles);
            let delays = pairs.map(|(own, other)| own.clock - other.clock);
            let delay = delays.fold(self.free - other.free, i128::max).max(0);
            (self.cost + delay * self.weight, self.rank_sum) <= (other.cost, other.rank_sum)
        }
    }

    /// What its set and its vehicles take.
    pub fn heap_bytes(&self) -> u64 {
        (size_of_val(&self.done[..]) + size_of_val(&self.vehicles[..])) as u64
    }

    pub fn lacks(&self, job: usize) -> bool {
        self.done[job / 64] >> (job % 64) & 1 == 0
    }

    /// Q, the sum of the clocks.
    pub fn carried(&self) -> i128 {
        self.vehicles.iter().map(|vehicle| vehicle.clock).sum()
    }
}

/// Shows `visit` the `vehicles` after each way to carry the `jobs` that the *route rule* allows, if
/// the jobs of `later` batches are to find a vehicle too.
fn share(
    problem: &Problem,
    jobs: &[usize],
    later: u64,
    vehicles: &mut [Vehicle],
    visit: &mut impl FnMut(&[Vehicle]) -> Result<(), Unproved>,
) -> Result<(), Unproved> {
    let Some((&j, others)) = jobs.split_first() else { return visit(vehicles) };
    let job = &problem.jobs[j];
    for at in 0..vehicles.len() {
        let vehicle @ Vehicle { clock, barred } = vehicles[at];
        if j < 64 && barred >> j & 1 == 1 || vehicles[..at].contains(&vehicle) {
            continue;
        }
        vehicles[at] = Vehicle { clock: clock + job.trip, barred: barred | job.betters & later };
        if vehicles.iter().fold(later, |stranded, vehicle| stranded & vehicle.barred) == 0 {
            share(problem, others, later, vehicles, visit)?;
        }
        vehicles[at] = vehicle;
    }
    Ok(())
}
