//! The lengths and the jobs that a group's next batch can have.

use super::{NetworkBrancher, Scratch};
use crate::solver::int::Int;
use crate::solver::network::completions::Item;
use crate::solver::network::scaled::INFINITY;
use crate::solver::network::tables::Step;
use crate::solver::rules::Rule;
use crate::solver::search::Sink;
use crate::solver::set;

/// The next batch of a group: what it can be made of, and what follows it.
#[derive(Default)]
pub struct Menu {
    pub items: Vec<Item>,
    /// For each length, the value of what follows the batch.
    pub after: Vec<i32>,
    /// The period in which the machine is free again. The items are paid its multipliers.
    pub period: usize,
}

impl<N: Int> NetworkBrancher<'_, N> {
    /// Lists the jobs that can join a batch on one of these `steps`, at their costs in the first row.
    pub(super) fn list_items(
        &self,
        steps: &[Step],
        Scratch { group, menu, key: within_reach, .. }: &mut Scratch<N>,
        sink: &mut Sink<N>,
    ) {
        let (space, network, grid) = (self.space, self.network, self.network.grid());
        let (first, last) = (steps[0].row, steps[steps.len() - 1].row);
        menu.after.clear();
        menu.after.resize(steps[steps.len() - 1].length + 1, INFINITY);
        within_reach.clone_from(&group.in_any);
        menu.items.clear();
        for job in set::missing(&group.in_all, space.problem.jobs) {
            // Fixing has left each job a window, outside which no schedule of interest starts it.
            let window = &network.graph.windows[job];
            if window.start > last || first >= window.end || grid.lengths[job] >= menu.after.len() {
                continue;
            }
            if !space.exchange_allows(&group.in_any, within_reach, job) {
                sink.statistics.prune(Rule::Exchange);
                continue;
            }
            menu.items.push(network.item(job, first, menu.period));
            set::insert(within_reach, job);
        }

        // A batch that starts in a later row pays at least the lowest w_j/q_j for each unit of length.
        let lengthy =
            menu.items.iter().filter(|item| first < last && grid.most_length(item.job) > 0);
        let density = lengthy.map(|item| grid.density(item.job)).min().unwrap_or(0);
        for &Step { length, row, .. } in steps {
            let delay = grid.along(density, length * (row - first));
            let onward = network.path_once_free(row, row - group.units - length)
                + network.multipliers.batch();
            menu.after[length] = INFINITY.min(onward.0 + delay);
        }
    }
}
