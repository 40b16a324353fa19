//! The vehicles of a node with several: their clocks and routes, and the rule that keeps a job off one.
//!
//! Some optimum has each vehicle carry its jobs in batch order, without waiting. The order within
//! a batch changes nothing, and neither does the choice among vehicles whose clocks are equal.

use super::Space;
use super::node::Parent;
use crate::solver::int::Int;
use crate::solver::set;

/// The vehicles of a parent, as the jobs of its next batch are loaded on them one by one.
#[derive(Default)]
pub struct Routes<N> {
    words: usize,
    /// Each vehicle's clock as it is now. The parent's are in order.
    clocks: Vec<N>,
    /// For each vehicle, the set of its jobs.
    routes: Vec<u64>,
    /// For each vehicle, the set of jobs left that the route rule keeps off it.
    barred: Vec<u64>,
    /// The set in `barred` that each load replaced.
    replaced: Vec<u64>,
    /// The children's rank sum.
    rank_sum: u64,
    by_clock: Vec<usize>,
}

impl<N: Int> Routes<N> {
    pub fn reset(&mut self, space: &Space<N>, parent: &Parent<N>) {
        let (jobs, layout) = (space.problem.jobs, space.layout);
        self.words = layout.set_words;
        self.clocks.clear();
        self.clocks.extend(layout.clocks::<N>(parent.key));
        self.routes.clear();
        layout.routes(parent.key).for_each(|route| self.routes.extend_from_slice(route));
        self.replaced.clear();
        self.barred.clear();
        self.barred.resize(self.routes.len(), 0);
        for (route, barred) in layout.routes(parent.key).zip(self.barred.chunks_mut(self.words)) {
            set::members(route.iter().copied())
                .for_each(|job| bar(barred, space.route_predecessors(job), parent.key));
        }
        let ranks_left: usize = set::missing(parent.key, jobs).map(|job| jobs - job).sum();
        self.rank_sum = layout.rank_sum(parent.key) + ranks_left as u64;
    }

    #[inline]
    pub fn clocks(&self) -> &[N] {
        &self.clocks
    }

    /// Whether the route rule keeps `job` off `vehicle`.
    #[inline]
    pub fn bars(&self, job: usize, vehicle: usize) -> bool {
        set::contains(&self.barred[vehicle * self.words..], job)
    }

    /// Whether an earlier vehicle has the same clock, and so could take over all that this one does.
    #[inline]
    pub fn has_earlier_twin(&self, vehicle: usize) -> bool {
        self.clocks[..vehicle].contains(&self.clocks[vehicle])
    }

    /// Puts `job` on `vehicle`. Of the jobs before it, the child will have those in `batched`.
    #[inline]
    pub fn load(&mut self, space: &Space<N>, job: usize, vehicle: usize, batched: &[u64]) {
        self.clocks[vehicle] += space.problem.trips[job];
        set::toggle(&mut self.routes[vehicle * self.words..], job);
        let barred = &mut self.barred[vehicle * self.words..][..self.words];
        barred.iter().for_each(|&word| self.replaced.push(word));
        bar(barred, space.route_predecessors(job), batched);
    }

    /// Undoes the last load.
    #[inline]
    pub fn unload(&mut self, space: &Space<N>, job: usize, vehicle: usize) {
        self.clocks[vehicle] -= space.problem.trips[job];
        set::toggle(&mut self.routes[vehicle * self.words..], job);
        for word in self.barred[vehicle * self.words..][..self.words].iter_mut().rev() {
            *word = self.replaced.pop().expect("each load leaves a set");
        }
    }

    /// Whether the route rule keeps some job off every vehicle.
    #[inline]
    pub fn strand_a_job(&self) -> bool {
        let barred =
            |word: usize| (0..self.clocks.len()).map(move |v| self.barred[v * self.words + word]);
        (0..self.words).any(|word| barred(word).fold(!0, |all, own| all & own) != 0)
    }

    /// Writes all of the child's `key` but its set.
    pub fn write(&mut self, space: &Space<N>, key: &mut [u64]) {
        self.by_clock.clear();
        self.by_clock.extend(0..self.clocks.len());
        self.by_clock.sort_by_key(|&vehicle| self.clocks[vehicle]);
        let route = |vehicle: usize| &self.routes[vehicle * self.words..][..self.words];
        let vehicles = self.by_clock.iter().map(|&vehicle| (self.clocks[vehicle], route(vehicle)));
        space.layout.set_vehicles(key, self.rank_sum, vehicles);
    }
}

#[inline]
fn bar(barred: &mut [u64], predecessors: &[u64], batched: &[u64]) {
    for ((barred, before), batched) in barred.iter_mut().zip(predecessors).zip(batched) {
        *barred |= before & !batched;
    }
}
