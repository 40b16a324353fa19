//! The restricted network: some arcs near the shortest path, each with a few batches, written out one
//! by one. It is to the network what a restricted master problem is in column generation. A pass over
//! it is far cheaper than a true one, so the dual ascent takes its steps here. It proves nothing.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::best_batches::list_batches;
use super::walk::{Arc, near_arcs};
use crate::solver::lagrange::Scaled;
use crate::solver::lagrange::soft_minimum;
use crate::solver::network::dual::Dual;
use crate::solver::network::tables::Network;
use crate::system::{Stop, StopReason};

/// An arc stays for the next round if this share of the paths has used it.
const KEPT_FLOW: f64 = 0.0005;

#[derive(Clone, Default)]
pub struct Restricted {
    /// From the last row back, so the root's are last.
    arcs: Vec<Linked>,
    /// The arcs of each state.
    states: Vec<Range<u32>>,
    /// The batches of each start and length.
    choices: Vec<Range<u32>>,
    batches: Vec<Batch>,
    jobs: Vec<u16>,
}

#[derive(Clone, Copy)]
struct Linked {
    arc: Arc,
    /// One more than the place of its head among the states, or 0 for the end.
    head: u32,
    choice: u32,
}

#[derive(Clone)]
struct Batch {
    /// Its row and length, and a hash of its jobs.
    key: (u32, u32, u32),
    jobs: Range<u32>,
    /// Without any multiplier but π.
    cost: f64,
}

impl Restricted {
    /// Drops what the last [`Self::smoothed`] had little use for. Then takes in about this many `arcs`
    /// of `network` whose loss is at most `reach`. The network must have a path, and the same grid as
    /// the earlier ones.
    pub fn renew(
        &mut self,
        network: &Network,
        arcs: usize,
        reach: Scaled,
        flows: &Flows,
        stop: &Stop,
    ) -> Result<(), StopReason> {
        let grid = network.grid();
        let (mut arcs, choices) = near_arcs(network, arcs, reach);
        let old = std::mem::take(self);
        let is_used = |&(_, &flow): &(_, &f64)| flow > KEPT_FLOW;
        arcs.extend(old.arcs.iter().zip(&flows.arcs).filter(is_used).map(|(linked, _)| linked.arc));
        let is_used = |&(_, &flow): &(_, &f64)| flow > KEPT_FLOW / 4.0;
        for (batch, _) in old.batches.iter().zip(&flows.batches).filter(is_used) {
            self.push(batch.key, at(&old.jobs, &batch.jobs), batch.cost);
        }
        for listing in list_batches(network, choices, reach, stop)? {
            let mut jobs = &listing.jobs[..];
            for batch in listing.batches {
                let own = jobs.split_off(..batch.size).unwrap_or_default();
                let paid = own.iter().map(|&job| network.multipliers.of(job.into())).sum();
                let hash =
                    own.iter().fold(0u32, |hash, &job| hash.rotate_left(11) ^ u32::from(job));
                self.push((batch.row, batch.length, hash), own, grid.scale.real(batch.cost + paid));
            }
        }
        self.batches.sort_by_key(|batch| batch.key);
        self.batches.dedup_by_key(|batch| batch.key);
        arcs.sort_unstable_by_key(|&arc| Reverse(arc));
        arcs.dedup();
        self.link(&arcs, grid.batch_time, grid.total as u32);
        Ok(())
    }

    fn push(&mut self, key: (u32, u32, u32), jobs: &[u16], cost: f64) {
        let first = self.jobs.len() as u32;
        self.jobs.extend(jobs);
        self.batches.push(Batch { key, jobs: first..self.jobs.len() as u32, cost });
    }

    /// Finds each arc's head and batches. An arc that lacks either is left out.
    fn link(&mut self, arcs: &[Arc], batch_time: usize, total: u32) {
        let (mut choice_at, mut state_at) = (FxHashMap::default(), FxHashMap::default());
        for alike in self.batches.chunk_by(|a, b| (a.key.0, a.key.1) == (b.key.0, b.key.1)) {
            let first = self.choices.last().map_or(0, |last| last.end);
            choice_at.insert((alike[0].key.0, alike[0].key.1), self.choices.len() as u32);
            self.choices.push(first..first + alike.len() as u32);
        }
        for own in arcs.chunk_by(|a, b| a.tail == b.tail) {
            let first = self.arcs.len() as u32;
            if own[0].tail.1 == total && own[0].tail.0 > 0 {
                self.arcs.push(Linked { arc: own[0], head: 0, choice: self.choices.len() as u32 });
            }
            self.arcs.extend(own.iter().filter_map(|&arc| {
                let head = arc.head(batch_time);
                let head = state_at.get(&head).copied().or((head.1 == total).then_some(0))?;
                Some(Linked { arc, head, choice: *choice_at.get(&(arc.row, arc.length))? })
            }));
            if first < self.arcs.len() as u32 {
                self.states.push(first..self.arcs.len() as u32);
                state_at.insert(own[0].tail, self.states.len() as u32);
            }
        }
    }

    /// The work of one [`Self::smoothed`].
    pub fn work(&self) -> u64 {
        (12 * (self.arcs.len() + self.batches.len()) + 2 * self.jobs.len()) as u64
    }

    /// With its flows, and twice over for while it is renewed.
    pub fn bytes(&self) -> u64 {
        let (arc, batch) = (size_of::<Linked>() + 32, size_of::<Batch>() + 8);
        2 * (arc * self.arcs.len() + batch * self.batches.len() + 2 * self.jobs.len()) as u64
    }

    /// The soft minimum, at this `temperature`, of the paths' reduced costs. `uses` gets how often a
    /// path holds each job, and how many batches it has, on average over the paths as the soft minimum
    /// weighs them.
    pub fn smoothed(
        &self,
        dual: &Dual,
        temperature: f64,
        uses: &mut Dual,
        flows: &mut Flows,
    ) -> f64 {
        let Flows { batches, choices, arcs, states } = flows;
        let coldness = temperature.recip();
        batches.clear();
        batches.extend(self.batches.iter().map(|batch| {
            let paid: f64 =
                at(&self.jobs, &batch.jobs).iter().map(|&job| dual.jobs[usize::from(job)]).sum();
            (batch.cost + dual.batch - paid) * coldness
        }));
        choices.clear();
        choices.extend(self.choices.iter().map(|own| soft_minimum(at_mut(batches, own))));
        // Ending a path costs nothing.
        choices.push(0.0);
        arcs.resize(self.arcs.len(), 0.0);
        states.clear();
        states.push(0.0);
        for own in &self.states {
            let values = at_mut(arcs, own);
            for (value, arc) in values.iter_mut().zip(at(&self.arcs, own)) {
                *value = choices[arc.choice as usize] + states[arc.head as usize];
            }
            states.push(soft_minimum(values));
        }
        let value = temperature * states[self.states.len()];

        // The same vectors now take the share of the paths that goes through each.
        states.fill(0.0);
        choices.fill(0.0);
        states[self.states.len()] = 1.0;
        for (place, own) in self.states.iter().enumerate().rev() {
            let flow = if states[place + 1] > 1e-9 { states[place + 1] } else { 0.0 };
            for (arc, share) in at(&self.arcs, own).iter().zip(at_mut(arcs, own)) {
                *share *= flow;
                states[arc.head as usize] += *share;
                choices[arc.choice as usize] += *share;
            }
        }
        uses.jobs.fill(0.0);
        uses.batch = choices[..self.choices.len()].iter().sum();
        for (own, &flow) in self.choices.iter().zip(choices.iter()) {
            for (batch, share) in at(&self.batches, own).iter().zip(at_mut(batches, own)) {
                *share *= flow;
                if *share > 1e-7 {
                    at(&self.jobs, &batch.jobs)
                        .iter()
                        .for_each(|&job| uses.jobs[usize::from(job)] += *share);
                }
            }
        }
        value
    }
}

/// The share of the paths that takes each part of a restricted network.
#[derive(Clone, Default)]
pub struct Flows {
    batches: Vec<f64>,
    choices: Vec<f64>,
    arcs: Vec<f64>,
    states: Vec<f64>,
}

#[inline]
fn at<'a, T>(values: &'a [T], range: &Range<u32>) -> &'a [T] {
    &values[range.start as usize..range.end as usize]
}

#[inline]
fn at_mut<'a, T>(values: &'a mut [T], range: &Range<u32>) -> &'a mut [T] {
    &mut values[range.start as usize..range.end as usize]
}
