//! The dual ascent on one graph, with the tables of its last pass.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::ascent::Ascent;
use super::batch_count::UnseenFees;
use super::graph::Graph;
use super::multipliers::Multipliers;
use super::prefixes;
use super::setup::Setup;
use super::tables::Network;
use super::time_dependent::ReducedCosts;
use crate::solver::int::Int;
use crate::solver::lagrange::Scaled;
use crate::system::{Stop, StopReason};

pub struct Climb<'a, N> {
    pub setup: Arc<Setup<'a, N>>,
    /// The schedules that it bounds are in this graph, and have such a number of batches.
    pub graph: Arc<Graph>,
    pub counts: RangeInclusive<usize>,
    pub ascent: Ascent,
    /// Of the ascent's trial, unless they have been dropped.
    tables: Option<Tables<'a, N>>,
    /// All its work so far.
    pub work: u64,
}

pub struct Tables<'a, N> {
    pub network: Network,
    pub fees: UnseenFees<'a, N>,
    pub bound: u128,
    /// Whether no earlier multipliers did better on this graph.
    pub are_best: bool,
}

impl<N: Int> Tables<'_, N> {
    /// The greatest value of a path that costs less than `cutoff`.
    pub fn limit(&self, cutoff: u128) -> Scaled {
        self.fees.limit(self.network.grid().scale, N::of(cutoff))
    }
}

impl<'a, N: Int> Climb<'a, N> {
    pub fn new(setup: &Arc<Setup<'a, N>>, graph: Arc<Graph>, ascent: Ascent) -> Self {
        let (setup, counts) = (setup.clone(), setup.counts.clone());
        Self { setup, graph, counts, ascent, tables: None, work: 0 }
    }

    /// The same for a part of the range of counts.
    pub fn within(&self, counts: RangeInclusive<usize>) -> Self {
        let mut ascent = self.ascent.clone();
        ascent.change_fees();
        Self { counts, work: self.work, ..Self::new(&self.setup, self.graph.clone(), ascent) }
    }

    /// A count to split the range after, if the tables mix two across a hump of α.
    pub fn hump(&self, tolerance: u128) -> Option<usize> {
        let charge = self.tables()?.network.multipliers.batch_charge();
        UnseenFees::new(self.setup.problem, self.counts.clone(), charge).split(tolerance)
    }

    pub fn tables(&self) -> Option<&Tables<'a, N>> {
        self.tables.as_ref()
    }

    pub fn drop_tables(&mut self) {
        self.tables = None;
    }

    pub fn bytes(&self) -> u64 {
        let own = self.tables().map_or(self.graph.bytes(), |tables| tables.network.bytes());
        own + self.ascent.bytes()
    }

    /// Drops the states and arcs that are on no path below the `cutoff` under the best multipliers.
    /// Returns by how much their bound is below it, and their reduced costs.
    pub fn fix(&mut self, cutoff: u128, stop: &Stop) -> Result<(u128, ReducedCosts), StopReason> {
        let tables = self.at_best(stop)?;
        let (graph, reduced_costs) = tables.network.fixed(tables.limit(cutoff), stop)?;
        let gap = cutoff.saturating_sub(tables.bound);
        self.work += 2 * self.graph.work;
        (self.graph, self.tables) = (Arc::new(graph), None);
        Ok((gap, reduced_costs))
    }

    /// Fixes an exact graph at this `margin` above the `cutoff`, and goes on with prefix knapsacks.
    /// Returns the gap of the fixing.
    pub fn add_prefixes(
        &mut self,
        cutoff: u128,
        margin: u128,
        stop: &Stop,
    ) -> Result<u128, StopReason> {
        let (gap, reduced_costs) = self.fix(cutoff.saturating_add(margin), stop)?;
        let jumps = reduced_costs.first_jumps(&self.graph);
        self.ascent.add_jumps(&self.setup, jumps, gap.saturating_sub(margin));
        Ok(gap)
    }

    /// Makes a pass with the best multipliers, unless the tables hold them.
    pub fn at_best(&mut self, stop: &Stop) -> Result<&Tables<'a, N>, StopReason> {
        match self.tables {
            Some(ref tables @ Tables { are_best: true, .. }) => Ok(tables),
            _ => {
                self.ascent.return_to_best();
                self.pass(stop)
            }
        }
    }

    /// One round of dual ascent from the tables, if they have a path, and a pass to judge it.
    pub fn round(&mut self, stop: &Stop) -> Result<&Tables<'a, N>, StopReason> {
        match &self.tables {
            Some(Tables { network, fees, .. }) if network.value() <= self.setup.scale.ceiling() => {
                self.work += self.ascent.round(&self.setup, network, fees, stop)?;
            }
            _ => self.ascent.return_to_best(),
        }
        self.pass(stop)
    }

    /// Fills the tables for the ascent's trial, in the memory of the old ones.
    fn pass(&mut self, stop: &Stop) -> Result<&Tables<'a, N>, StopReason> {
        let multipliers = Multipliers::new(&self.graph.grid, self.ascent.trial());
        let fees =
            UnseenFees::new(self.setup.problem, self.counts.clone(), multipliers.batch_charge());
        let network = match self.tables.take() {
            Some(old) => old.network.with(multipliers, stop)?,
            None => Network::new(self.graph.clone(), multipliers, stop)?,
        };
        self.work += self.graph.work;
        if self.ascent.has_jumps() {
            self.work += 3 * prefixes::size(&self.graph).0;
        }
        let bound = fees.bound(self.setup.scale, network.value());
        let are_best = self.ascent.note(&network, &fees);
        Ok(self.tables.insert(Tables { network, fees, bound, are_best }))
    }
}
