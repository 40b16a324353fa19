//! The search on one grid: sweeps alternate with tuning, and neither gets much more effort than the
//! other.

use std::convert::Infallible;

use super::{Driver, Task, WIDTH_GROWTH};
use crate::solver::int::Int;
use crate::solver::network::{Network, Tuner};
use crate::solver::search::{Guided, Space};
use crate::solver::standing::End;

/// The guessed cutoffs lie an eighth, a quarter and a half of the root gap above the root bound.
const GUESSES: [u128; 3] = [8, 4, 2];
/// Guessing pays once a sweep has cost this many passes.
const PASSES_BEFORE_GUESSING: u64 = 8;
/// Tuning goes on for as long as each spell closes this share of the gap.
const FAIR_GAIN: f64 = 0.25;
/// On a rounded grid much of the gap is rounding, which no tuning closes.
const FAIR_ROUNDED_GAIN: f64 = 0.05;
/// About what a spell of tuning costs, in passes.
const PASSES_PER_SPELL: u64 = 30;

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
        sketch = sketch.pruned(top, self.stop)?;
        tuner.climb(&mut sketch, value, self.problem.jobs / 2 + 1, top, self.stop)?;
        tuner.change_grid();
        Ok(())
    }

    /// Here the network can be pruned, which makes passes cheap and gives each job a window.
    pub(super) fn on_exact_grid(
        &mut self,
        space: &Space<N>,
        mut network: Network,
        tuner: &mut Tuner,
        mut width: u64,
    ) -> Result<Infallible, End> {
        let (mut pruned_at, mut work) = (u128::MAX, 0);
        loop {
            let is_worth_guessing =
                pruned_at < u128::MAX && work / PASSES_BEFORE_GUESSING > network.work();
            work = if is_worth_guessing {
                self.sweep_guesses(space, &network, tuner, width)?
            } else {
                0
            };
            work += self.sweep_guided(space, &network, self.task(width))?;

            // A search that has closed half of the root gap is close to dropping nothing.
            let is_close = self.standing.bound > self.guess(2);
            width = width.saturating_mul(WIDTH_GROWTH.pow(1 + u32::from(is_close)));
            if 4 * work > network.work() {
                if self.standing.cutoff()
                    < std::mem::replace(&mut pruned_at, self.standing.cutoff())
                {
                    self.prune(&mut network, tuner)?;
                }
                let mut spent = 0;
                while spent <= work && self.tune(&mut network, tuner, work)? > FAIR_GAIN {
                    self.prune(&mut network, tuner)?;
                    spent += PASSES_PER_SPELL * network.work();
                }
            }
        }
    }

    /// A node's state lies off the rounded paths, so the search needs the whole network. Returns the
    /// next width once a sweep costs more than a pass on a finer grid would.
    pub(super) fn on_rounded_grid(
        &mut self,
        space: &Space<N>,
        mut network: Network,
        tuner: &mut Tuner,
        mut width: u64,
        finer_pass: u64,
    ) -> Result<u64, End> {
        loop {
            let work = self.sweep_guided(space, &network, self.task(width))?;
            width = width.saturating_mul(WIDTH_GROWTH);
            while self.tune(&mut network, tuner, work)? > FAIR_ROUNDED_GAIN {}
            if work > finer_pass {
                tuner.change_grid();
                return Ok(width);
            }
        }
    }

    /// Sweeps against cutoffs below the incumbent, lowest first, and returns the work done.
    ///
    /// Their tight windows keep a narrow sweep from filling up with nodes that have put jobs off. A
    /// sweep that drops nothing and finds nothing proves its cutoff to be a lower bound.
    fn sweep_guesses(
        &mut self,
        space: &Space<N>,
        network: &Network,
        tuner: &Tuner,
        width: u64,
    ) -> Result<u64, End> {
        let mut work = 0;
        for part in GUESSES {
            let cutoff = self.guess(part);
            if cutoff <= self.standing.bound {
                continue;
            }
            let Some(mut narrow) = self.pruned_copy(network, self.limit(network, cutoff))? else {
                break;
            };
            narrow.evaluate(tuner.best(), self.stop)?;
            work += self.sweep_guided(
                space,
                &narrow,
                Task { cutoff, held: network.bytes(), ..self.task(width) },
            )?;
            if self.standing.bound < cutoff {
                break;
            }
        }
        Ok(work)
    }

    fn guess(&self, part: u128) -> u128 {
        self.standing.root_bound + (self.standing.cutoff() - self.standing.root_bound) / part
    }

    /// Tunes on the paths near the shortest, which are few, with about this `budget`. Returns the
    /// share of the root gap that this closed in the whole `network`.
    fn tune(&mut self, network: &mut Network, tuner: &mut Tuner, budget: u64) -> Result<f64, End> {
        if tuner.is_done() || budget < 3 * network.work() {
            return Ok(0.0);
        }
        let (before, limit) = (network.value(), self.limit(network, self.standing.cutoff()));
        let near_limit = limit.min(tuner.near(before));
        let Some(mut near) = self.pruned_copy(network, near_limit)? else { return Ok(0.0) };
        let passes = (budget / near.work()).min(self.problem.jobs as u64) as usize;
        let kept = tuner.best().to_vec();
        let hoped = tuner.climb(&mut near, before, passes, near_limit, self.stop)?;
        drop(near);
        self.evaluate(network, tuner)?;
        let gain = network.value() - before;
        if hoped > near_limit || gain < (hoped - before) / 2 {
            tuner.look_further();
        }
        if gain < 0 {
            tuner.go_back_to(kept);
            self.evaluate(network, tuner)?;
        }
        Ok(f64::from(gain) / f64::from((limit - before).max(1)))
    }

    /// The greatest value in `network` of a schedule that costs less than `cutoff`.
    fn limit(&self, network: &Network, cutoff: u128) -> i32 {
        network.grid.scale.down((N::of(cutoff) - N::ONE - self.problem.offset).unsigned())
    }

    /// Fills a network that holds every schedule of interest, and takes its bound.
    pub(super) fn evaluate(&mut self, network: &mut Network, tuner: &Tuner) -> Result<u128, End> {
        network.evaluate(tuner.best(), self.stop)?;
        let bound = self.problem.offset + N::of(network.grid.scale.up(network.value()));
        let bound = bound.unsigned().min(self.standing.cutoff());
        self.standing.raise_root(bound).map(|()| bound)
    }

    fn prune(&mut self, network: &mut Network, tuner: &Tuner) -> Result<(), End> {
        *network = network.pruned(self.limit(network, self.standing.cutoff()), self.stop)?;
        self.evaluate(network, tuner).map(drop)
    }

    /// None if its tables would not fit beside those of `network`.
    fn pruned_copy(&mut self, network: &Network, limit: i32) -> Result<Option<Network>, End> {
        let copy = network.pruned(limit, self.stop)?;
        let fits = network.bytes() + copy.bytes() <= self.method.memory / 8 * 7;
        self.standing.memory_bound |= !fits;
        Ok(fits.then_some(copy))
    }

    fn sweep_guided(
        &mut self,
        space: &Space<N>,
        network: &Network,
        task: Task,
    ) -> Result<u64, End> {
        let held = task.held + network.bytes() + Tuner::bytes(self.problem.jobs);
        self.sweep(space, &Guided::new(space, network), Task { held, ..task })
    }
}
