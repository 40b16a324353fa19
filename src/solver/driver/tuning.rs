//! Raising the network's bound between two sweeps, by spells of tuning and by pruning.

use super::{BRIEF_WORK, Driver};
use crate::solver::bounds::Fluid;
use crate::solver::int::Int;
use crate::solver::network::{Detours, Network, Tuner};
use crate::solver::standing::End;

/// Tuning gets this much work for each unit of a sweep's, times the share of the root gap that it
/// promises to close: a sweep's work grows exponentially with that gap.
const WORK_PER_GAIN: f64 = 20.0;
/// The least and the most that it gets for each unit.
const TUNING_SHARE: (f64, f64) = (0.25, 3.0);
/// A spell is not begun for less than this many passes over the whole network.
const LEAST_SPELL: u64 = 6;
/// What a spell costs beside its own passes, in passes over the whole network.
const SPELL_OVERHEAD: u64 = 4;
const FEWEST_PASSES: usize = 30;

/// The network that holds every schedule of interest, with what it takes to improve it.
pub struct Relaxation<'a> {
    pub network: Network,
    pub tuner: Tuner,
    pub fluid: &'a Fluid<'a>,
    /// The root gap when the network was last pruned.
    pub pruned_gap: u128,
}

impl<N: Int> Driver<'_, '_, N> {
    /// One short spell: more would fit the multipliers to the sketch's own rounding.
    pub(super) fn tune_on_sketch(
        &mut self,
        mut sketch: Network,
        tuner: &mut Tuner,
    ) -> Result<(), End> {
        sketch.evaluate(tuner.best(), self.stop)?;
        let value = sketch.value();
        let top = self.limit(&sketch, self.standing.cutoff()).max(value);
        sketch = sketch.pruned(top, self.stop)?.0;
        tuner.climb(&mut sketch, value, self.problem.jobs / 2 + 1, top, self.stop)?;
        tuner.change_grid();
        Ok(())
    }

    /// Tunes for as long as a sweep of this much `work` justifies, and prunes whenever the root gap
    /// has shrunk by an eighth.
    pub(super) fn tune(&mut self, relaxation: &mut Relaxation, work: u64) -> Result<(), End> {
        let Relaxation { network, tuner, pruned_gap, .. } = relaxation;
        let mut credit = work as f64;
        loop {
            if self.root_gap() < *pruned_gap - *pruned_gap / 8 {
                *pruned_gap = self.root_gap();
                *network = self.pruned(network)?;
                self.evaluate(network, tuner)?;
            }
            let share = (WORK_PER_GAIN * tuner.promise()).clamp(TUNING_SHARE.0, TUNING_SHARE.1);
            let Some(spent) = self.spell(network, tuner, (credit * share) as u64)? else {
                return Ok(());
            };
            credit -= spent as f64 / share;
        }
    }

    /// Tunes on the paths near the shortest, which are few. Returns the work done, if any fits `budget`.
    fn spell(
        &mut self,
        network: &mut Network,
        tuner: &mut Tuner,
        budget: u64,
    ) -> Result<Option<u64>, End> {
        if tuner.is_done() || budget < LEAST_SPELL * network.work() + BRIEF_WORK {
            return Ok(None);
        }
        let (before, limit) = (network.value(), self.limit(network, self.standing.cutoff()));
        let near_limit = limit.min(tuner.near(before));
        let Some((mut near, _)) = self.pruned_copy(network, near_limit)? else { return Ok(None) };
        let most = FEWEST_PASSES.max(self.problem.jobs / 2) as u64;
        let (passes, kept) = ((budget / near.work()).clamp(1, most), tuner.best().to_vec());
        let spent = passes * near.work() + SPELL_OVERHEAD * network.work();
        let hoped = tuner.climb(&mut near, before, passes as usize, near_limit, self.stop)?;
        drop(near);
        self.evaluate(network, tuner)?;
        let gain = network.value() - before;
        if hoped > near_limit || gain < (hoped - before) / 2 {
            tuner.look_further();
        } else {
            tuner.note_gain(before, gain, limit, passes);
        }
        if gain < 0 {
            tuner.go_back_to(kept);
            self.evaluate(network, tuner)?;
        }
        Ok(Some(spent))
    }

    pub(super) fn root_gap(&self) -> u128 {
        self.standing.cutoff() - self.standing.root_bound
    }

    /// The greatest value in `network` of a schedule that costs less than `cutoff`.
    pub(super) fn limit(&self, network: &Network, cutoff: u128) -> i32 {
        network.grid.scale.down((N::of(cutoff) - N::ONE - self.problem.network_offset()).unsigned())
    }

    /// Fills a network that holds every schedule of interest, and takes its bound.
    pub(super) fn evaluate(&mut self, network: &mut Network, tuner: &Tuner) -> Result<(), End> {
        network.evaluate(tuner.best(), self.stop)?;
        self.standing.raise_root(self.bound_of(network))
    }

    pub(super) fn bound_of(&self, network: &Network) -> u128 {
        let bound = self.problem.network_offset() + N::of(network.grid.scale.up(network.value()));
        bound.unsigned().min(self.standing.cutoff())
    }

    /// The part of `network` that schedules of interest can use.
    pub(super) fn pruned(&self, network: &Network) -> Result<Network, End> {
        Ok(network.pruned(self.limit(network, self.standing.cutoff()), self.stop)?.0)
    }

    /// None if its tables would not fit beside those of `network`.
    pub(super) fn pruned_copy(
        &mut self,
        network: &Network,
        limit: i32,
    ) -> Result<Option<(Network, Detours)>, End> {
        let copy = network.pruned(limit, self.stop)?;
        let fits = network.bytes() + copy.0.bytes() <= self.method.memory / 8 * 7;
        self.standing.memory_bound |= !fits;
        Ok(fits.then_some(copy))
    }
}
