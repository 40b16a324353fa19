//! The few best batches of some arcs, for the restricted network. A pass keeps only their least cost.

use fearless_simd::dispatch;

use crate::solver::lagrange::LANES;
use crate::solver::lagrange::Scaled;
use crate::solver::network::completions::{Completions, Item};
use crate::solver::network::fixing::Run;
use crate::solver::network::knapsack::Knapsack;
use crate::solver::network::scaled::INFINITY;
use crate::solver::network::tables::Network;
use crate::solver::parallel;
use crate::system::{Stop, StopReason};

/// The most batches on one arc. More rarely matter at these temperatures.
const BATCHES_PER_ARC: usize = 4;
/// A row's batches are made of its best 3c jobs and this many more.
const SPARE_CANDIDATES: usize = 16;

/// A start and a length, with the least loss of a path that has them.
#[derive(Clone, Copy)]
pub struct Choice {
    pub row: usize,
    pub length: usize,
    pub loss: Scaled,
}

/// Batches, by their choices, and all their jobs.
#[derive(Default)]
pub struct Listing {
    pub batches: Vec<Listed>,
    pub jobs: Vec<u16>,
}

pub struct Listed {
    pub row: u32,
    pub length: u32,
    /// Its reduced cost, without μ.
    pub cost: Scaled,
    pub size: usize,
}

/// The best batch for each of the `choices`, and some more on paths whose loss is within `reach`.
pub fn list_batches(
    network: &Network,
    mut choices: Vec<Choice>,
    reach: Scaled,
    stop: &Stop,
) -> Result<Vec<Listing>, StopReason> {
    choices.sort_unstable_by_key(|choice| (choice.row, choice.length));
    let rows: Vec<_> = choices.chunk_by(|a, b| a.row == b.row).collect();
    let list = |lister: &mut Lister, rows: &[&[Choice]]| {
        stop.poll()?;
        let mut listing = Listing::default();
        lister.find_candidates(network, rows, reach);
        for (lane, choices) in rows.iter().enumerate() {
            lister.choose_items(network, lane, choices[0].row);
            lister.list_row(network, choices, reach, &mut listing);
        }
        Ok(listing)
    };
    parallel::map(rows.chunks(LANES), 1, list).into_iter().collect()
}

#[derive(Default)]
struct Lister {
    knapsack: Knapsack,
    /// For each row of a block, the jobs that can start there, after the cheapest path on which they do.
    candidates: [Vec<(i32, usize)>; LANES],
    items: Vec<Item>,
    after: Vec<i32>,
    table: Completions,
    batch: Vec<u16>,
    /// The decisions that the best batch did not take.
    detours: Vec<Partial>,
}

/// A batch being built: the least that it can cost, and where it stands.
#[derive(Clone, Copy)]
struct Partial {
    least: i32,
    next: usize,
    taken: usize,
    length: usize,
    cost: i32,
    /// How many of its jobs are the best batch's first ones, and the one that follows them.
    shared: usize,
    own: Option<u16>,
}

impl Lister {
    fn find_candidates(&mut self, network: &Network, rows: &[&[Choice]], reach: Scaled) {
        let around = |choices: &&[Choice]| {
            let (row, first) = (choices[0].row, choices[0].length);
            let mut around = Run::unreached(first..choices[choices.len() - 1].length + 1);
            for choice in *choices {
                let path = Scaled(network.root) + choice.loss;
                around.values[choice.length - first] = (path - network.arc(row, choice.length)).0;
            }
            (row, around)
        };
        let block: Vec<_> = rows.iter().map(around).collect();
        let candidates = &mut self.candidates;
        candidates.iter_mut().for_each(Vec::clear);
        let mut note = |job: usize, paths: [i32; LANES]| {
            for (own, path) in candidates.iter_mut().zip(paths) {
                if path <= network.root + 2 * reach.0 {
                    own.push((path, job));
                }
            }
        };
        dispatch!(network.graph.kernel.0, simd => {
            network.paths_through_jobs(simd, &block, &mut self.knapsack, &mut note)
        });
    }

    /// The best candidates in one `lane`, longest first.
    fn choose_items(&mut self, network: &Network, lane: usize, row: usize) {
        let (candidates, most) =
            (&mut self.candidates[lane], SPARE_CANDIDATES + 3 * network.grid().capacity);
        if candidates.len() > most {
            candidates.select_nth_unstable(most);
            candidates.truncate(most);
        }
        self.items.clear();
        self.items.extend(candidates.iter().map(|&(_, job)| network.item(job, row)));
        self.items.sort_unstable_by_key(|item| (std::cmp::Reverse(item.length), item.job));
    }

    /// For each choice, its best batch and the best of those that differ from it in one decision.
    fn list_row(
        &mut self,
        network: &Network,
        choices: &[Choice],
        reach: Scaled,
        listing: &mut Listing,
    ) {
        let capacity = network.grid().capacity;
        let (shortest, longest) = (choices[0].length, choices[choices.len() - 1].length);
        self.after.clear();
        self.after.resize(longest, INFINITY);
        self.after.push(0);
        // A shorter batch begins as if it had some length already.
        self.table.fill(
            network.graph.kernel,
            &self.items,
            &self.after,
            capacity,
            longest - shortest,
        );
        for choice in choices {
            let length = longest - choice.length;
            let least = self.table.least(0, 0, length);
            if least > network.limits().ceiling {
                continue;
            }
            let start = Partial { least, next: 0, taken: 0, length, cost: 0, shared: 0, own: None };
            let best = listing.jobs.len();
            let note = |listing: &mut Listing, cost: i32, batch: &[u16]| {
                let (row, length) = (choice.row as u32, choice.length as u32);
                listing.batches.push(Listed { row, length, cost: Scaled(cost), size: batch.len() });
                listing.jobs.extend(batch);
            };
            self.batch.clear();
            self.detours.clear();
            self.finish(start, capacity, Some(least + (reach - choice.loss).0));
            note(listing, least, &self.batch);
            self.detours.sort_unstable_by_key(|detour| (detour.least, detour.next, detour.length));
            for index in 0..self.detours.len().min(BATCHES_PER_ARC - 1) {
                let detour = self.detours[index];
                self.batch.clear();
                self.batch.extend(listing.jobs[best..][..detour.shared].iter().chain(&detour.own));
                self.finish(detour, capacity, None);
                note(listing, detour.least, &self.batch);
            }
        }
    }

    /// Adds the best jobs to the batch, and notes the detours that cost at most `limit`.
    fn finish(&mut self, mut partial: Partial, capacity: usize, limit: Option<i32>) {
        while partial.next < self.items.len() && partial.taken < capacity {
            let (item, shared) = (&self.items[partial.next], self.batch.len());
            let decide = |taken: usize, length: usize, cost: i32| {
                let (next, own) = (partial.next + 1, (taken > 0).then_some(item.job as u16));
                let (taken, length) = (partial.taken + taken, partial.length + length);
                let cost = partial.cost.saturating_add(cost);
                let least = cost.saturating_add(self.table.least(next, taken, length));
                Partial { least, next, taken, length, cost, shared, own }
            };
            let (without, mut with) = (decide(0, 0, 0), decide(1, item.length, item.cost));
            if let Some(refund) = item.refund {
                let spilt = decide(1, item.length + 1, item.cost - refund);
                with = if spilt.least < with.least { spilt } else { with };
            }
            let (best, other) =
                if with.least < without.least { (with, without) } else { (without, with) };
            if limit.is_some_and(|limit| other.least <= limit) {
                self.detours.push(other);
            }
            self.batch.extend(best.own);
            partial = best;
        }
    }
}
