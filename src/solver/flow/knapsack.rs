//! Pricing the batches: g(L) is the least of minus what its jobs are paid, over sets of at most c jobs with the length L.

use super::model::{Limit, Model, Place};
use super::multipliers::{INFINITY, Multipliers};

pub struct Knapsack<'a> {
    model: &'a Model,
    /// What each job is paid, by the length before it.
    paid: Vec<Vec<i64>>,
    /// The cheapest sets of the shortest jobs: by the number of those, the most in a set, and its length.
    cells: Vec<i64>,
}

impl<'a> Knapsack<'a> {
    pub fn new(model: &'a Model, limits: &[Limit], multipliers: &Multipliers) -> Self {
        let kind = |((trip, jobs), &own): ((usize, usize), &i64)| {
            let paid = |before| {
                own + multipliers.for_limits(limits, |count| count.has_job(Place { trip, before }))
            };
            std::iter::repeat_n(Vec::from_iter((0..=trip * (model.capacity - 1)).map(paid)), jobs)
        };
        let paid: Vec<_> = model.kinds().zip(&multipliers.kinds).flat_map(kind).collect();
        let (width, stage) = (model.longest + 1, (model.longest + 1) * (model.capacity + 1));
        let mut cells = Vec::with_capacity(stage * (paid.len() + 1));
        cells.extend((0..stage).map(|cell| if cell % width == 0 { 0 } else { INFINITY }));
        for (job, (&trip, paid)) in model.trips.iter().zip(&paid).enumerate() {
            cells.extend_from_within(job * stage..);
            let (before, after) = cells[job * stage..].split_at_mut(stage);
            for (others, (fewer, own)) in
                before.chunks(width).zip(after.chunks_mut(width).skip(1)).enumerate()
            {
                for ((own, &fewer), paid) in
                    own[trip..].iter_mut().zip(fewer).zip(&paid[..=others * trip])
                {
                    *own = (*own).min(if fewer < INFINITY { fewer - paid } else { INFINITY });
                }
            }
        }
        Self { model, paid, cells }
    }

    pub fn work(&self) -> u64 {
        self.cells.len() as u64
    }

    fn least(&self, jobs: usize, size: usize, length: usize) -> i64 {
        self.cells[(jobs * (self.model.capacity + 1) + size) * (self.model.longest + 1) + length]
    }

    /// g(L).
    pub fn cheapest(&self, length: usize) -> i64 {
        self.least(self.paid.len(), self.model.capacity, length)
    }

    /// For each trip, the cheapest batch of this `length` in which it is the longest; the cheapest first.
    pub fn batches(&self, length: usize) -> impl Iterator<Item = (i64, Vec<usize>)> {
        let Model { trips, capacity, .. } = self.model;
        let is_last_of_kind = |&job: &usize| trips.get(job + 1) != Some(&trips[job]);
        let cost = |job: usize| {
            let before = length.checked_sub(trips[job])?;
            let others = self.least(job, capacity - 1, before);
            (others < INFINITY).then(|| (others - self.paid[job][before], job))
        };
        let mut costs: Vec<_> = (0..trips.len()).filter(is_last_of_kind).filter_map(cost).collect();
        costs.sort_unstable();
        costs.into_iter().map(move |(cost, job)| (cost, self.batch(length, job)))
    }

    fn batch(&self, mut length: usize, longest_job: usize) -> Vec<usize> {
        let mut batch = Vec::new();
        for job in (0..=longest_job).rev() {
            let room = self.model.capacity - batch.len();
            if job == longest_job
                || self.least(job + 1, room, length) < self.least(job, room, length)
            {
                batch.push(self.model.trips[job]);
                length -= self.model.trips[job];
            }
        }
        batch
    }
}
