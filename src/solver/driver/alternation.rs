//! The search under the network bound: sweeps alternate with tuning, and neither gets much more effort
//! than the other.

use std::convert::Infallible;

use super::tuning::Relaxation;
use super::{Driver, FIRST_WIDTH, Task, WIDTH_GROWTH};
use crate::solver::int::Int;
use crate::solver::network::{Network, Tuner};
use crate::solver::rules::Rule;
use crate::solver::search::{Blocks, Direct, Guided, Space};
use crate::solver::standing::End;

/// Tuning, pruning and surcharges take several passes. They pay once a sweep is dear: it costs a pass
/// over the share, and the work as well.
const DEAR_SHARE: u64 = 6;
const DEAR_WORK: u64 = 2_000_000;
/// A sweep that costs this many times more than its width suggests is cut short, and repeated after
/// more tuning.
const OVERRUN: u64 = 3;
/// The horizon lies this many times as far above the root bound as the last sweep's bound did.
const HORIZON_GROWTH: u128 = 3;
/// It lies at least the root gap over this above the root bound.
const LOWEST_HORIZON: u128 = 8;

/// The search under the simple bounds, as it stands.
pub struct Rival<'a, N> {
    pub direct: &'a Direct<'a, N>,
    pub bound: u128,
    pub width: u64,
}

impl<N: Int> Driver<'_, '_, N> {
    pub(super) fn alternate(
        &mut self,
        mut relaxation: Relaxation,
        mut rival: Rival<N>,
    ) -> Result<Infallible, End> {
        let (space, mut width, mut work) = (rival.direct.space, FIRST_WIDTH, 0);
        let mut growth = WIDTH_GROWTH;
        loop {
            let proved = self.standing.bound - self.standing.root_bound;
            let threshold = relaxation.network.work() / DEAR_SHARE + DEAR_WORK;
            let is_dear = work > threshold || !self.method.takes_shortcuts;
            if is_dear {
                self.refine(&mut relaxation, work)?;
                self.tune(&mut relaxation, work)?;
            }
            let network = &relaxation.network;
            if self.is_weaker(network, &rival) {
                work = self.sweep_simply(rival.direct, &mut rival.width, network.bytes())?;
                continue;
            }
            let budget = work.max(network.work() + DEAR_WORK).saturating_mul(growth * OVERRUN);
            let task = Task { budget, ..self.task(width) };
            work = if is_dear {
                self.sweep_to_horizon(
                    space,
                    network,
                    Task { horizon: self.horizon(proved), ..task },
                )?
            } else {
                self.sweep_guided(space, network, None, task)?
            };
            // A search that has closed half of the root gap is close to dropping nothing.
            let is_close = self.standing.bound - self.standing.root_bound > self.root_gap() / 2;
            growth = WIDTH_GROWTH.pow(1 + u32::from(is_dear && is_close));
            if work <= budget {
                width = width.saturating_mul(growth);
            }
        }
    }

    /// Rounding or poor multipliers can leave a network far behind the simple bounds, for now.
    fn is_weaker(&self, network: &Network, rival: &Rival<N>) -> bool {
        let gap = |bound: u128| self.standing.cost - bound;
        self.method.takes_shortcuts && gap(self.bound_of(network)) / 2 > gap(rival.bound)
    }

    /// About the bound that the next sweep can prove, if the last one `proved` so much above the root.
    fn horizon(&self, proved: u128) -> u128 {
        let gap = self.root_gap();
        let height = proved.saturating_mul(HORIZON_GROWTH).max(gap.div_ceil(LOWEST_HORIZON));
        self.standing.root_bound + if height > gap / 4 * 3 { gap } else { height }
    }

    /// Sweeps the part of `network` that schedules below the horizon can use. Returns the work done.
    ///
    /// Its tight windows keep a narrow sweep from filling up with nodes that have put jobs off. The
    /// sweep may find dearer schedules too, but proves no more than the horizon.
    fn sweep_to_horizon(
        &mut self,
        space: &Space<N>,
        network: &Network,
        task: Task,
    ) -> Result<u64, End> {
        let (limit, rules) = (self.limit(network, task.horizon), self.method.rules);
        let Some((mut narrow, detours)) = self.pruned_copy(network, limit)? else {
            return self.sweep_guided(space, network, None, Task { horizon: task.cutoff, ..task });
        };
        let mut blocks = None;
        if rules.has(Rule::Block) && network.grid.is_exact() && Blocks::are_likely(self.problem) {
            let in_tail = network.tail_jobs(limit, self.stop)?;
            blocks = Some(Blocks::new(self.problem, |job| in_tail[job]));
        }
        if rules.has(Rule::Surcharge) {
            narrow.evaluate_with(detours, self.stop)?;
        } else {
            narrow.fill_tables(self.stop)?;
        }
        let task = Task { held: network.bytes(), ..task };
        self.sweep_guided(space, &narrow, blocks.as_ref(), task)
    }

    fn sweep_guided(
        &mut self,
        space: &Space<N>,
        network: &Network,
        blocks: Option<&Blocks>,
        task: Task,
    ) -> Result<u64, End> {
        let held = task.held + network.bytes() + Tuner::bytes(self.problem.jobs);
        self.sweep(space, &Guided::new(space, network, blocks), Task { held, ..task })
    }
}
