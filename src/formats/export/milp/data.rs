//! An instance in the symbols of docs/milp.md.

use std::io;

use ethnum::I256;

use super::super::unless_raised;
use super::model::Linear;
use crate::model::Instance;
use crate::system::Interrupt;

pub struct Data<'a> {
    instance: &'a Instance,
    interrupt: &'a Interrupt,
    /// n.
    pub jobs: usize,
    /// c, at most n.
    pub capacity: usize,
    /// m, at most n.
    pub vehicles: usize,
    /// p.
    pub batch_time: I256,
    /// τ.
    pub return_time: I256,
}

impl<'a> Data<'a> {
    pub fn new(instance: &'a Instance, interrupt: &'a Interrupt) -> Self {
        let jobs = instance.jobs().len();
        Self {
            instance,
            interrupt,
            jobs,
            capacity: instance.capacity().min(jobs),
            vehicles: instance.vehicles().min(jobs),
            batch_time: instance.batch_time().into(),
            return_time: instance.return_time().into(),
        }
    }

    /// Fails once the work is interrupted. A large model takes seconds to build.
    pub fn poll(&self) -> io::Result<()> {
        unless_raised(self.interrupt)
    }

    /// q_j.
    pub fn trip(&self, job: usize) -> I256 {
        self.instance.round_trip(job).into()
    }

    /// w_j.
    pub fn weight(&self, job: usize) -> I256 {
        self.instance.jobs()[job].weight.into()
    }

    /// The sum of the c longest round trips.
    pub fn longest_batch(&self) -> I256 {
        let mut trips: Vec<_> = (0..self.jobs).map(|job| self.trip(job)).collect();
        trips.sort();
        trips[self.jobs - self.capacity..].iter().sum()
    }

    /// Σ q_j + np, by which every schedule without needless waiting ends.
    pub fn horizon(&self) -> I256 {
        (0..self.jobs).map(|job| self.trip(job) + self.batch_time).sum()
    }

    /// Σ w_j C_j + α(b), where the first b of `used` are 1.
    pub fn cost(&self, completions: &[Linear], used: &[Linear]) -> Linear {
        let fee = |batches| if batches == 0 { 0 } else { self.instance.batch_fee(batches) };
        let fees =
            used.iter().zip(1..).map(|(used, b)| used.clone() * (fee(b) - fee(b - 1)).into());
        let jobs = completions.iter().enumerate().map(|(job, end)| end.clone() * self.weight(job));
        jobs.chain(fees).sum()
    }
}

/// A count as a coefficient.
pub fn times(count: usize) -> I256 {
    (count as u64).into()
}
