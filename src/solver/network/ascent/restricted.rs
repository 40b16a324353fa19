//! The restricted network: some arcs near the shortest path, each with a few batches and prefixes. It
//! is to the network what a restricted master problem is in column generation. A pass over it is far
//! cheaper than a true one, so the dual ascent takes its steps here. It proves nothing.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::choices::{Choice, Choices, add_at, at, at_mut, sum_at};
use super::listing::list_sets;
use super::prices;
use super::walk::{Arc, near_arcs};
use crate::solver::lagrange::{Scaled, soft_minimum};
use crate::solver::network::dual::Dual;
use crate::solver::network::tables::Network;
use crate::system::{Stop, StopReason};

/// An arc stays for the next round if this share of the paths has used it.
const KEPT_FLOW: f64 = 0.0005;

#[derive(Clone, Default)]
pub struct Restricted {
    /// From the last row back, so the root's are last.
    arcs: Vec<Linked>,
    /// Each arc's share of the paths, at the last [`Self::smoothed`].
    flows: Vec<f64>,
    /// The arcs of each state.
    states: Vec<Range<u32>>,
    /// The choices that each arc makes: a batch, and a prefix for each period that it enters.
    links: Vec<u32>,
    pub choices: Choices,
}

#[derive(Clone)]
struct Linked {
    arc: Arc,
    /// One more than the place of its head among the states, or 0 for the end.
    head: u32,
    links: Range<u32>,
}

impl Restricted {
    /// Drops what the last [`Self::smoothed`] had little use for. Then takes in about this many `arcs`
    /// of `network` whose loss is at most `reach`. The network must have a path, the multipliers of
    /// `dual`, and the same grid as the earlier ones.
    pub fn renewed(
        self,
        (network, dual): (&Network, &Dual),
        arcs: usize,
        reach: Scaled,
        stop: &Stop,
    ) -> Result<Self, StopReason> {
        let near = near_arcs(network, arcs, reach);
        let wanted =
            |&(arc, loss): &(Arc, Scaled)| choices_of(network, arc).map(move |own| (own, loss));
        let sets = list_sets(network, dual, near.iter().flat_map(wanted).collect(), reach, stop)?;
        let choices = self.choices.renewed(&sets, prices::count(dual));

        let kept = self.arcs.iter().zip(&self.flows).filter(|&(_, &flow)| flow > KEPT_FLOW);
        let mut arcs: Vec<_> =
            near.iter().map(|own| own.0).chain(kept.map(|own| own.0.arc)).collect();
        arcs.sort_unstable_by_key(|&arc| Reverse(arc));
        arcs.dedup();
        Ok(Self { choices, ..Self::default() }.linked(network, &arcs))
    }

    /// Finds each arc's head and choices. An arc that lacks any of them is left out.
    fn linked(mut self, network: &Network, arcs: &[Arc]) -> Self {
        let (batch_time, total) = (network.grid().batch_time, network.grid().total as u32);
        let choice_at: FxHashMap<_, _> = self.choices.keys.iter().zip(0..).collect();
        let mut state_at = FxHashMap::default();
        for own in arcs.chunk_by(|a, b| a.tail == b.tail) {
            let first = self.arcs.len() as u32;
            if own[0].tail.1 == total && own[0].tail.0 > 0 {
                self.arcs.push(Linked { arc: own[0], head: 0, links: 0..0 });
            }
            self.arcs.extend(own.iter().filter_map(|&arc| {
                let (head, first) = (arc.head(batch_time), self.links.len() as u32);
                let head = state_at.get(&head).copied().or((head.1 == total).then_some(0))?;
                for choice in choices_of(network, arc) {
                    self.links.push(*choice_at.get(&choice)?);
                }
                Some(Linked { arc, head, links: first..self.links.len() as u32 })
            }));
            if first < self.arcs.len() as u32 {
                self.states.push(first..self.arcs.len() as u32);
                state_at.insert(own[0].tail, self.states.len() as u32);
            }
        }
        self.flows.resize(self.arcs.len(), 0.0);
        self
    }

    /// The work of one [`Self::smoothed`].
    pub fn work(&self) -> u64 {
        (10 * self.arcs.len() + 2 * self.links.len()) as u64 + self.choices.work()
    }

    /// Twice over, for while it is renewed.
    pub fn bytes(&self) -> u64 {
        let own = (size_of::<Linked>() + 32) * self.arcs.len() + 4 * self.links.len();
        2 * (own as u64 + self.choices.bytes())
    }

    /// The soft minimum, at this `temperature`, of the paths' reduced costs; and how often a path is
    /// paid each of the `prices`, on average over the paths as the soft minimum weighs them.
    pub fn smoothed(&mut self, prices: &[f64], temperature: f64) -> (f64, Vec<f64>) {
        let mut choices = self.choices.soft_minima(prices, temperature);
        let mut states = vec![0.0];
        for own in &self.states {
            let values = at_mut(&mut self.flows, own);
            for (value, arc) in values.iter_mut().zip(at(&self.arcs, own)) {
                *value = sum_at(&choices, at(&self.links, &arc.links)) + states[arc.head as usize];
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
            for (arc, share) in at(&self.arcs, own).iter().zip(at_mut(&mut self.flows, own)) {
                *share *= flow;
                states[arc.head as usize] += *share;
                add_at(&mut choices, at(&self.links, &arc.links), *share);
            }
        }
        (value, self.choices.uses(&choices, prices.len()))
    }
}

fn choices_of(network: &Network, arc: Arc) -> impl Iterator<Item = Choice> {
    let (grid, (free, carried)) = (network.grid(), arc.tail);
    let last = if network.multipliers.may_fall() { arc.head(grid.batch_time).0 } else { 0 };
    let prefixes = grid.periods_entered(free as usize, last as usize).map(move |period| {
        let has_started = grid.period(arc.row as usize) < period;
        Choice::Prefix(period as u32, carried + if has_started { arc.length } else { 0 })
    });
    prefixes.chain([Choice::Batch(arc.row, arc.length)])
}
