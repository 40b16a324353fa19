//! Children under the network bound, for up to 64 parents at once.
//!
//! A node's bound is f + h(Q, s) + Σ_{j∉S} (λ_j + σ_j) + the fees that the network does not see, less
//! the correction for rounding. Parents in the same state (Q, s) differ only in their jobs and their
//! slack. So their batches are listed together, depth first, with a bit for each parent that can
//! still take the batch. One small table tells whether a partly built batch can be finished within
//! the greatest slack, so few are listed in vain.
//!
//! An expansion has three steps: [`group`] values the parents, [`menu`] finds the lengths and the jobs
//! that the next batch can have, and [`batches`] lists the batches and bounds the children. The batches
//! that end in one period are listed together, with the multipliers of that period.

mod batches;
mod group;
mod menu;

use self::batches::{Load, Partial};
use self::group::{Group, Parents};
use self::menu::Menu;
use super::batch_count::UnseenFees;
use super::completions::Completions;
use super::tables::{Network, Step};
use crate::solver::int::Int;
use crate::solver::lagrange::Scaled;
use crate::solver::rules::Rule;
use crate::solver::search::{Batch, Blocks, Brancher, Halt, Parent, Sink, Space};

pub struct NetworkBrancher<'a, N> {
    space: &'a Space<'a, N>,
    network: &'a Network,
    fees: &'a UnseenFees<'a, N>,
    blocks: Option<&'a Blocks>,
    loads: Vec<Load<N>>,
}

#[derive(Default)]
pub struct Scratch<N> {
    group: Group<N>,
    /// The lengths that the best parent can afford.
    steps: Vec<Step>,
    menu: Menu,
    table: Completions,
    partials: Vec<Partial<N>>,
    /// The jobs of the batch being built.
    batch: Vec<u64>,
    key: Vec<u64>,
}

impl<N: Int> Brancher<N> for NetworkBrancher<'_, N> {
    type Scratch = Scratch<N>;

    const GROUP: usize = Parents::BITS as usize;

    fn expand(
        &self,
        parents: &[Parent<N>],
        scratch: &mut Scratch<N>,
        sink: &mut Sink<N>,
    ) -> Result<(), Halt> {
        let Some(blocks) = self.blocks else {
            return self.expand_alike(parents, None, scratch, sink);
        };
        let pivot = |parent: &Parent<N>| {
            let needs_pivot = parent.node.start == parent.node.carried || parent.node.owes_pivot;
            blocks.pivot(parent.key).filter(|_| needs_pivot)
        };
        let mut sorted = parents.to_vec();
        sorted.sort_by_cached_key(pivot);
        let mut alike = sorted.chunk_by(|a, b| pivot(a) == pivot(b));
        alike.try_for_each(|alike| self.expand_alike(alike, pivot(&alike[0]), scratch, sink))
    }
}

impl<'a, N: Int> NetworkBrancher<'a, N> {
    /// `fees` must be those of the network's μ, and `blocks` need an exact grid.
    pub fn new(
        space: &'a Space<'a, N>,
        network: &'a Network,
        fees: &'a UnseenFees<'a, N>,
        blocks: Option<&'a Blocks>,
    ) -> Self {
        let load = |job: usize| {
            let (length, weight) = (space.problem.trips[job], space.problem.weights[job]);
            let (units, rest) = network.grid().ruler.measure(length.unsigned());
            Load { batch: Batch { size: 1, length, weight }, units, rest: N::of(rest) }
        };
        Self { space, network, fees, blocks, loads: (0..space.problem.jobs).map(load).collect() }
    }

    /// The greatest value of a path that stays below the sink's threshold.
    #[inline]
    fn limit(&self, sink: &Sink<N>) -> Scaled {
        self.fees.limit(self.network.grid().scale, sink.threshold)
    }

    fn expand_alike(
        &self,
        parents: &[Parent<N>],
        pivot: Option<usize>,
        scratch: &mut Scratch<N>,
        sink: &mut Sink<N>,
    ) -> Result<(), Halt> {
        self.gather(parents, pivot, &mut scratch.group);
        sink.statistics.work += (4 * scratch.group.left + 60 * parents.len() + 300) as u64;
        let (grid, Group { members, units, free, .. }) = (self.network.grid(), &scratch.group);
        let mut steps = std::mem::take(&mut scratch.steps);
        steps.clear();
        if let Some(least) = members.iter().map(|member| member.value).min() {
            self.network.steps(*units, *free, self.limit(sink) - least, |step| steps.push(step));
        }
        if steps.is_empty() {
            sink.statistics.prune_many(Rule::Network, parents.len());
        }
        let period = |step: &Step| grid.period(step.row + grid.batch_time);
        for steps in steps.chunk_by(|a, b| period(a) == period(b)) {
            scratch.menu.period = period(&steps[0]);
            sink.statistics.work += (2 * scratch.group.left + 40 * parents.len()) as u64;
            self.value(parents, scratch.menu.period, &mut scratch.group);
            self.rank(parents, &mut scratch.group);
            self.list_items(steps, scratch, sink);
            if let Some(pivot) = pivot {
                self.list_batches_with(pivot, parents, scratch, sink)?;
                // A batch without the pivot must leave a lag, so that its block goes on.
                scratch.menu.after.truncate(scratch.group.free - scratch.group.units);
                sink.statistics.prune(Rule::Block);
            }
            self.list_batches(parents, None, scratch, sink)?;
        }
        scratch.steps = steps;
        Ok(())
    }
}
