//! The few best batches and prefixes of some arcs, for the restricted network. A pass keeps only their
//! least cost.

use fearless_simd::dispatch;

use super::best_sets::BestSets;
use super::choices::{Choice, Sets};
use super::prices;
use crate::solver::lagrange::{LANES, Scaled};
use crate::solver::network::dual::Dual;
use crate::solver::network::kernel::Run;
use crate::solver::network::knapsack::Knapsack;
use crate::solver::network::prefixes::Prefix;
use crate::solver::network::tables::Network;
use crate::solver::parallel;
use crate::system::{Stop, StopReason};

/// A row's batches are made of its best 3c jobs and this many more.
const SPARE_CANDIDATES: usize = 16;

/// A start and a length, or a period and a Q, with the least loss of a path that has them.
#[derive(Clone, Copy)]
struct Wanted {
    time: usize,
    length: usize,
    loss: Scaled,
}

/// The best set for each of the `choices`, and some more on paths whose loss is within `reach`.
pub fn list_sets(
    network: &Network,
    dual: &Dual,
    mut choices: Vec<(Choice, Scaled)>,
    reach: Scaled,
    stop: &Stop,
) -> Result<Vec<Sets>, StopReason> {
    choices.sort_unstable();
    choices.dedup_by_key(|(choice, _)| *choice);
    let (mut batches, mut prefixes) = (Vec::new(), Vec::new());
    for (choice, loss) in choices {
        let (list, time, length) = match choice {
            Choice::Batch(row, length) => (&mut batches, row, length),
            Choice::Prefix(period, carried) => (&mut prefixes, period, carried),
        };
        list.push(Wanted { time: time as usize, length: length as usize, loss });
    }
    let [rows, periods] =
        [&batches, &prefixes].map(|all| Vec::from_iter(all.chunk_by(|a, b| a.time == b.time)));
    let lister = Lister { network, dual, reach };
    let batches = parallel::map(rows.chunks(LANES), 1, |scratch, rows| {
        stop.poll().map(|()| lister.batches(rows, scratch))
    });
    let prefixes = parallel::map(periods.iter(), 1, |best, own| {
        stop.poll().map(|()| lister.prefixes(own, best))
    });
    batches.into_iter().chain(prefixes).collect()
}

struct Lister<'a> {
    network: &'a Network,
    dual: &'a Dual,
    reach: Scaled,
}

impl Lister<'_> {
    fn batches(&self, rows: &[&[Wanted]], (knapsack, best): &mut (Knapsack, BestSets)) -> Sets {
        let (network, grid, mut sets) = (self.network, self.network.grid(), Sets::default());
        for (wanted, mut candidates) in rows.iter().zip(self.candidates(rows, knapsack)) {
            let (row, most) = (wanted[0].time, SPARE_CANDIDATES + 3 * grid.capacity);
            let period = grid.period(row);
            if candidates.len() > most {
                candidates.select_nth_unstable(most);
                candidates.truncate(most);
            }
            best.items.clear();
            best.items.extend(candidates.iter().map(|&(_, job)| network.item(job, row, period)));
            best.items.sort_unstable_by_key(|item| (std::cmp::Reverse(item.length), item.job));
            let lengths = [wanted[0].length, wanted[wanted.len() - 1].length];
            best.prepare(network.graph.kernel, grid.capacity, lengths);
            for &Wanted { length, loss, .. } in *wanted {
                best.visit(length, self.reach - loss, |cost, batch, _| {
                    let paid = batch.iter().map(|&job| network.multipliers.of(job, period)).sum();
                    let terms = prices::for_batch(self.dual, batch, period);
                    sets.push(
                        Choice::Batch(row as u32, length as u32),
                        grid.scale.real(cost + paid),
                        terms,
                    );
                });
            }
        }
        sets
    }

    /// For each of the `rows`, the jobs that can start there, after the cheapest path on which they do.
    fn candidates(
        &self,
        rows: &[&[Wanted]],
        knapsack: &mut Knapsack,
    ) -> [Vec<(i32, usize)>; LANES] {
        let network = self.network;
        let around = |wanted: &&[Wanted]| {
            let (row, first) = (wanted[0].time, wanted[0].length);
            let mut around = Run::unreached(first..wanted[wanted.len() - 1].length + 1);
            for &Wanted { length, loss, .. } in *wanted {
                around.values[length - first] =
                    (Scaled(network.root) + loss - network.arc(row, length)).0;
            }
            (row, around)
        };
        let block: Vec<_> = rows.iter().map(around).collect();
        let mut candidates: [Vec<_>; LANES] = Default::default();
        let mut note = |job: usize, paths: [i32; LANES]| {
            for (own, path) in candidates.iter_mut().zip(paths) {
                if path <= network.root + 2 * self.reach.0 {
                    own.push((path, job));
                }
            }
        };
        dispatch!(network.graph.kernel.0, simd => {
            network.paths_through_jobs(simd, &block, knapsack, &mut note)
        });
        candidates
    }

    fn prefixes(&self, wanted: &[Wanted], best: &mut BestSets) -> Sets {
        let (graph, period, mut sets) = (&*self.network.graph, wanted[0].time, Sets::default());
        let prefix = Prefix::new(graph, self.network.multipliers.timed(), period);
        let term =
            |job: usize, has_started: bool| prices::for_prefix(self.dual, job, period, has_started);
        let row = period << graph.grid.period_bits;
        let decided =
            graph.windows.iter().enumerate().filter(|(_, own)| own.start >= row || own.end <= row);
        let decided: Vec<_> = decided.filter_map(|(job, own)| term(job, own.end <= row)).collect();
        let length = |own: &Wanted| (graph.grid.total - own.length).saturating_sub(prefix.length);
        best.items.clone_from(&prefix.items);
        best.prepare(graph.kernel, usize::MAX, [&wanted[wanted.len() - 1], &wanted[0]].map(length));
        for own in wanted {
            best.visit(length(own), self.reach - own.loss, |_, left, items| {
                let mut left = left.iter().peekable();
                let terms = items
                    .iter()
                    .filter_map(|item| term(item.job, left.next_if_eq(&&item.job).is_none()));
                let choice = Choice::Prefix(period as u32, own.length as u32);
                sets.push(choice, 0.0, terms.chain(decided.iter().copied()));
            });
        }
        sets
    }
}
