//! A schedule: what each vehicle carries, and when each batch starts.

use super::Instance;

/// Jobs that the machine processes together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Batch {
    /// The start, in the instance's unit of time.
    pub start: u128,
    /// Indices into [`Instance::jobs`].
    pub jobs: Vec<usize>,
}

/// A solution. Vehicles never wait, so their routes fix every arrival.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// For each vehicle in use, the jobs that it carries, in order.
    pub routes: Vec<Vec<usize>>,
    /// The batches, in order.
    pub batches: Vec<Batch>,
}

impl Schedule {
    /// Starts each batch as early as it can. `routes` and `batches` must each hold every job once.
    pub(crate) fn earliest(
        instance: &Instance,
        routes: Vec<Vec<usize>>,
        batches: Vec<Vec<usize>>,
    ) -> Self {
        let arrival = Self::arrivals(instance, &routes);
        let mut machine_free = 0;
        let timed = batches.into_iter().map(|jobs| {
            let start = jobs.iter().map(|&job| arrival[job]).fold(machine_free, u128::max);
            machine_free = start + instance.batch_time();
            Batch { start, jobs }
        });
        Self { batches: timed.collect(), routes }
    }

    /// When each job reaches the machine.
    pub(crate) fn arrivals(instance: &Instance, routes: &[Vec<usize>]) -> Vec<u128> {
        let mut arrival = vec![0; instance.jobs().len()];
        for route in routes {
            let mut clock = 0;
            for &job in route {
                arrival[job] = clock + instance.jobs()[job].transport;
                clock += instance.round_trip(job);
            }
        }
        arrival
    }

    /// Σ w_j C_j + α(b), for a feasible schedule without needless waiting.
    pub(crate) fn cost(&self, instance: &Instance) -> u128 {
        let weighted = self.batches.iter().map(|batch| {
            let weight: u128 = batch.jobs.iter().map(|&job| instance.jobs()[job].weight).sum();
            weight * (batch.start + instance.batch_time())
        });
        weighted.sum::<u128>() + instance.batch_fee(self.batches.len())
    }
}
