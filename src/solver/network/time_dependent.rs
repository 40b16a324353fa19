//! Multipliers that rise with time, so that a node pays at once for the jobs that it has put off.
//!
//! With fixed multipliers, putting a job off is free until the job is batched, and the layers fill up
//! with nodes that are only cheap on credit. So let job j be paid λ_j + σ_j(t) if it starts in row t,
//! where σ_j never falls. If a node's next batch starts in row t or later, each job left is paid at
//! least λ_j + σ_j(t). So f + h + Σ_{j∉S} (λ_j + σ_j(t)) bounds the node, for any such σ.
//!
//! A good σ_j(t) is a share of the reduced cost of starting j so late. The relaxation then still has
//! little use for j at that time, and h hardly falls. The code calls σ `late`, and results `surcharge`.

use std::sync::Arc;

use super::graph::Graph;
use super::grid::Grid;
use super::multipliers::Multipliers;
use super::tables::Network;
use super::timetable::Timetable;
use crate::solver::lagrange::Scaled;
use crate::solver::set;
use crate::system::{Stop, StopReason};

/// The share of a reduced cost to charge, in percent. Two thirds of it are tried next, so many times
/// in all, while the root loses more than its slack over the tolerance.
const LATENESS_SHARE: i32 = 50;
const LATENESS_TRIES: usize = 3;
const TOLERATED_LOSS: i32 = 5;
/// A job is charged for the reduced cost of this many mean trips earlier. Small ones come mostly
/// from fitting the lengths together, and many jobs share one.
const GRACE: f64 = 2.5;

/// How much longer than the shortest path one must be, to start each job in each stretch.
pub struct ReducedCosts {
    table: Timetable,
    /// h at the root, and the value of the whole path.
    root: Scaled,
    shortest: Scaled,
    /// Greater reduced costs count as this.
    slack: Scaled,
}

impl ReducedCosts {
    pub(super) fn new(network: &Network, limit: Scaled) -> Self {
        let (root, shortest) = (Scaled(network.root), network.value());
        let slack = (limit - shortest).max(Scaled::ZERO);
        Self { table: Timetable::new(network.grid(), slack), root, shortest, slack }
    }

    /// Takes note of a path with this `cost`, on which `job` starts in `row`.
    pub(super) fn note(&mut self, job: usize, row: usize, cost: Scaled) {
        let Timetable { values, jobs, bits, .. } = &mut self.table;
        let least = &mut values[(row >> *bits) * *jobs + job];
        *least = (cost - self.root).clamp(Scaled::ZERO, *least);
    }

    /// The network of the fixed `graph`, with the greatest σ under which its root loses little.
    pub fn charge_for_lateness(
        &self,
        graph: Arc<Graph>,
        multipliers: &Multipliers,
        stop: &Stop,
    ) -> Result<Network, StopReason> {
        let grid = &graph.grid;
        let pace = (grid.total / grid.lengths.len()).max(grid.batch_time / grid.capacity);
        let grace = (GRACE * pace as f64) as usize;
        let charged =
            |share: i32| multipliers.with_late(|most| self.lateness(grid, share, grace, most));
        let mut share = LATENESS_SHARE;
        let mut network = Network::new(graph.clone(), charged(share), stop)?;
        for _ in 1..LATENESS_TRIES {
            if (self.shortest - network.value()).0 <= self.slack.0 / TOLERATED_LOSS {
                break;
            }
            share = share * 2 / 3;
            network = network.with(charged(share), stop)?;
        }
        Ok(network)
    }

    /// This `share`, in percent, of how far the least reduced cost from `grace` rows before each row
    /// on exceeds the least of all; and at most `most`.
    fn lateness(&self, grid: &Grid, share: i32, grace: usize, most: Scaled) -> Timetable {
        let mut table = self.table.clone();
        let Timetable { values, charged, jobs, stretches, bits } = &mut table;
        for place in (*jobs..values.len()).rev() {
            values[place - *jobs] = values[place - *jobs].min(values[place]);
        }
        let (delay, words) = (grace.div_ceil(1 << *bits), set::words_for(*jobs));
        charged.resize(*stretches * words, 0);
        for stretch in (0..*stretches).rev() {
            for job in (0..*jobs).rev() {
                // Identical jobs go by the first, whose reduced costs are overwritten last.
                let first = grid.first_of_kind[job];
                let excess = values[stretch.saturating_sub(delay) * *jobs + first] - values[first];
                let value = most.min(Scaled((i64::from(excess.0) * i64::from(share) / 100) as i32));
                values[stretch * *jobs + job] = value;
                if value > Scaled::ZERO {
                    set::insert(&mut charged[stretch * words..], job);
                }
            }
        }
        table
    }
}
