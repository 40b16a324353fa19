//! The lengths and the jobs that a group's next batch can have.

use super::group::Group;
use super::{NetworkBrancher, Scratch};
use crate::solver::int::Int;
use crate::solver::lagrange::Scaled;
use crate::solver::network::completions::Item;
use crate::solver::network::scaled::INFINITY;
use crate::solver::rules::Rule;
use crate::solver::search::Sink;
use crate::solver::set;

/// The next batch of a group: what it can be made of, and what follows it.
#[derive(Default)]
pub struct Menu {
    pub items: Vec<Item>,
    /// The lengths that are worth trying, with the rows in which they start.
    pub steps: Vec<(usize, usize)>,
    /// For each length, the value of what follows the batch.
    pub after: Vec<i32>,
    /// What the jobs that all parents lack add by waiting for the batch after this one.
    pub waiting: Scaled,
}

impl<N: Int> NetworkBrancher<'_, N> {
    /// Fills `after` with the steps that the best parent can afford, and returns their first and
    /// last row.
    pub(super) fn list_steps(
        &self,
        group: &Group<N>,
        limit: Scaled,
        menu: &mut Menu,
    ) -> Option<[usize; 2]> {
        menu.after.clear();
        menu.steps.clear();
        let allowance = limit - group.members.first()?.value;
        self.network.steps(group.units, group.free, allowance, |step| {
            menu.after.resize(step.length, INFINITY);
            menu.after.push((step.onward + self.network.multipliers.batch()).0);
            menu.steps.push((step.length, step.row));
        });
        Some([menu.steps.first()?.1, menu.steps.last()?.1])
    }

    /// Lists the jobs that can join the batch, at their costs in the first row.
    pub(super) fn list_items(
        &self,
        [first, last]: [usize; 2],
        Scratch { group, menu, key: within_reach, .. }: &mut Scratch<N>,
        sink: &mut Sink<N>,
    ) {
        let (space, network, grid) = (self.space, self.network, self.network.grid());
        let (late, later) = (network.multipliers.late(), first + grid.batch_time);
        within_reach.clone_from(&group.in_any);
        menu.items.clear();
        menu.waiting = late.outside(&group.in_any, later) - late.outside(&group.in_any, group.free);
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
            // An item takes back what its parent's value, or `waiting`, holds for it.
            let is_common = !set::contains(&group.in_any, job);
            let item = network.item(job, first);
            let cost = item.cost - late.of(job, if is_common { later } else { group.free }).0;
            menu.items.push(Item { cost, ..item });
            set::insert(within_reach, job);
        }

        // A batch that starts in a later row pays at least the lowest w_j/q_j for each unit of length.
        let lengthy =
            menu.items.iter().filter(|item| first < last && grid.most_length(item.job) > 0);
        let density = lengthy.map(|item| grid.density(item.job)).min().unwrap_or(0);
        for &(length, row) in &menu.steps {
            let delay = grid.along(density, length * (row - first));
            menu.after[length] = INFINITY.min(menu.after[length] + delay);
        }
    }
}
