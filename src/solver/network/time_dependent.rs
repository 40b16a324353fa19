//! Multipliers that rise with time, so that a node pays at once for the jobs that it has put off.
//!
//! With fixed multipliers, putting a job off is free until the job is batched, and the layers fill up
//! with nodes that are only cheap on credit. So let job j be paid λ_j + σ_j(t) if it starts at t. If σ_j
//! never falls and a node's next batch starts at t or later, each job left is paid at least
//! λ_j + σ_j(t). So f + h + Σ_{j∉S} (λ_j + σ_j(t)) bounds the node. With the prefix knapsacks in h, it
//! does so for any σ.
//!
//! The rule `surcharge` adds to σ_j(t) a share of the reduced cost of starting j so late. The
//! relaxation then still has little use for j at that time, and h hardly falls.

use std::sync::Arc;

use super::graph::Graph;
use super::grid::Grid;
use super::jumps::{Jumps, Window};
use super::multipliers::Multipliers;
use super::scaled::MAX_SWING;
use super::tables::Network;
use super::timetable::Timetable;
use crate::solver::lagrange::Scaled;
use crate::system::{Stop, StopReason};

/// The share of a reduced cost to charge, in percent. Two thirds of it are tried next, so many times
/// in all, while the root loses more than its slack over the tolerance.
const LATENESS_SHARE: i32 = 50;
const LATENESS_TRIES: usize = 3;
const TOLERATED_LOSS: i32 = 5;
/// A job is charged for the reduced cost of this many mean trips earlier. Small ones come mostly
/// from fitting the lengths together, and many jobs share one.
const GRACE: f64 = 2.5;
/// For prefix knapsacks, the first σ is this share of the reduced costs.
const FIRST_SHARE: f64 = 0.4;

/// How much longer than the shortest path one must be, to start each job in each period.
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

    /// Takes note of a path with this `cost`, on which `job` starts in `period`.
    pub(super) fn note(&mut self, job: usize, period: usize, cost: Scaled) {
        let least = (cost - self.root).clamp(Scaled::ZERO, self.table.of(job, period));
        self.table.set(job, period..period + 1, least);
    }

    /// A share of the lower convex hull of each job's reduced costs, within its window in `graph`.
    pub fn first_jumps(&self, graph: &Graph) -> Jumps {
        let (grid, mut windows, mut values) = (&graph.grid, Vec::<Window>::new(), Vec::new());
        for (job, rows) in graph.windows.iter().enumerate() {
            if let Some(first) = windows.get(grid.first_of_kind[job]) {
                windows.push(first.clone());
                continue;
            }
            // A period more at each end tells a certificate how σ goes on beyond the window.
            let first = grid.period(rows.start).saturating_sub(1);
            let periods = first..grid.periods().min(grid.period(rows.end.max(rows.start)) + 2);
            let cost = |period: &usize| self.table.of(job, *period);
            let home = periods.clone().min_by_key(cost).expect("there is a period");
            let window = Window { periods: periods.clone(), home, place: values.len() };
            let excess = |period| FIRST_SHARE * grid.scale.real(cost(&period) - cost(&home));
            values.extend(periods.map(excess));
            let (early, late) = window.sides(&mut values);
            take_hull_slopes(early.iter_mut().rev().collect());
            take_hull_slopes(late.iter_mut().collect());
            windows.push(window);
        }
        Jumps { windows: windows.into(), values }
    }

    /// The network of the fixed `graph`, with the greatest σ under which its root loses little.
    pub fn charge_for_lateness(
        &self,
        graph: Arc<Graph>,
        multipliers: &Multipliers,
        stop: &Stop,
    ) -> Result<Network, StopReason> {
        let grid = &graph.grid;
        let grace = (GRACE * grid.pace as f64) as usize;
        let charged = |share: i32| {
            multipliers.with_timed(self.lateness(grid, multipliers.timed(), share, grace))
        };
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

    /// Adds to the σ from `before` this `share`, in percent, of how far the least reduced cost from
    /// `grace` rows before each period on exceeds the least of all.
    fn lateness(&self, grid: &Grid, before: &Timetable, share: i32, grace: usize) -> Timetable {
        let (jobs, periods) = (grid.lengths.len(), grid.periods());
        let (mut table, most) = (Timetable::new(grid, Scaled::ZERO), MAX_SWING / jobs as i32);
        let (delay, mut least) =
            (grace.div_ceil(1 << grid.period_bits), vec![self.slack; periods + 1]);
        for (job, &first) in grid.first_of_kind.iter().enumerate() {
            for period in (0..periods).rev() {
                least[period] = least[period + 1].min(self.table.of(first, period));
            }
            for period in 0..periods {
                let excess = least[period.saturating_sub(delay)] - least[0];
                let added = (i64::from(excess.0) * i64::from(share) / 100) as i32;
                table.set(
                    job,
                    period..period + 1,
                    Scaled(most.min(before.of(job, period).0 + added)),
                );
            }
        }
        table
    }
}

/// Replaces `values` by the slopes of their lower convex hull, from a 0 before the first.
fn take_hull_slopes(mut values: Vec<&mut f64>) {
    let mut level = 0.0;
    for next in 0..values.len() {
        let slopes =
            values[next..].iter().zip(1..).map(|(far, steps)| (**far - level) / f64::from(steps));
        *values[next] = slopes.fold(f64::MAX, f64::min);
        level += *values[next];
    }
}
