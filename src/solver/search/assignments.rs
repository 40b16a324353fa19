//! The ways to share one batch's jobs among the vehicles.

use std::cmp::Reverse;

use super::Space;
use super::node::Parent;
use super::routes::Routes;
use super::sink::{Halt, Sink};
use crate::solver::int::Int;
use crate::solver::rules::Rule;

#[derive(Default)]
pub struct Assignments<N> {
    routes: Routes<N>,
    sorted: Vec<N>,
    /// The batch, and the vehicles of its first few jobs.
    jobs: Vec<usize>,
    chosen: Vec<usize>,
}

impl<N: Int> Assignments<N> {
    pub fn reset(&mut self, space: &Space<N>, parent: &Parent<N>) {
        if space.problem.vehicles > 1 {
            self.routes.reset(space, parent);
        }
    }

    /// Calls `visit` with the key and the sorted clocks of each assignment that meets `deadline`.
    pub fn each(
        &mut self,
        space: &Space<N>,
        parent: &Parent<N>,
        (batch, deadline): (&[usize], N),
        key: &mut [u64],
        sink: &mut Sink<N>,
        mut visit: impl FnMut(&[u64], &[N], &mut Sink<N>),
    ) -> Result<(), Halt> {
        let (trips, vehicles) = (&space.problem.trips, space.problem.vehicles);
        if vehicles == 1 {
            visit(key, &[parent.node.carried + batch.iter().map(|&job| trips[job]).sum()], sink);
            return Ok(());
        }
        let Self { routes, sorted, jobs, chosen } = self;
        chosen.clear();
        // With the longest first, a deadline that cannot be met shows soonest.
        batch.clone_into(jobs);
        jobs.sort_by_key(|&job| Reverse(trips[job]));
        let mut vehicle = 0;
        loop {
            if chosen.len() == batch.len() {
                sink.spend(40 + 4 * space.problem.jobs + key.len())?;
                routes.write(space, key);
                sorted.clear();
                sorted.extend(space.layout.clocks::<N>(key));
                visit(key, sorted, sink);
            } else if vehicle < vehicles {
                sink.spend(5 + vehicle)?;
                let job = jobs[chosen.len()];
                if routes.bars(job, vehicle) {
                    sink.statistics.prune(Rule::Route);
                } else if routes.clocks()[vehicle] + trips[job] <= deadline
                    && !routes.has_earlier_twin(vehicle)
                {
                    routes.load(space, job, vehicle, key);
                    if !routes.strand_a_job() {
                        chosen.push(std::mem::take(&mut vehicle));
                        continue;
                    }
                    sink.statistics.prune(Rule::Route);
                    routes.unload(space, job, vehicle);
                }
                vehicle += 1;
                continue;
            }
            let Some(last) = chosen.pop() else {
                return Ok(());
            };
            routes.unload(space, jobs[chosen.len()], last);
            vehicle = last + 1;
        }
    }
}
