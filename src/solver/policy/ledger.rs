//! The work that each kind of step has had, and so which offer comes next.
//!
//! An offer is *sure* if its technique expects it to close `sure_promise` of the gap, or cannot go on
//! well without it. The first sure offer is taken at once, and is not charged. Otherwise each offer is
//! *due* at (the work charged to its phase + its expected work) / its phase's share, and the one that
//! is due first is taken. So phases get work in proportion to their shares, as in fair queueing.
//! Techniques estimate promises and work afresh before each step, and may be far off.

use std::fmt;

use crate::solver::parameters::Parameters;
use crate::solver::step::{Offer, Phase};

pub struct Ledger<'a> {
    parameters: &'a Parameters,
    charged: [u64; Phase::COUNT],
}

/// A step, why it was taken, and what came of it. It displays as lines of the log.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub offer: Offer,
    /// The sure offers in their order, or else all, the soonest first.
    queue: [Option<Entry>; Phase::COUNT],
    /// The work that it took, and the share of the gap that it closed.
    pub work: u64,
    pub gain: f64,
}

/// An offer, beside its phase's account.
#[derive(Clone, Copy, Debug)]
struct Entry {
    offer: Offer,
    is_sure: bool,
    charged: u64,
    share: f64,
}

impl Entry {
    fn due(&self) -> f64 {
        (self.charged as f64 + self.offer.work as f64) / self.share
    }
}

impl<'a> Ledger<'a> {
    pub fn new(parameters: &'a Parameters) -> Self {
        Self { parameters, charged: [0; Phase::COUNT] }
    }

    /// The first of the `offers` that is sure, or else the one that is due first.
    pub fn choose(&self, offers: &[Offer]) -> Option<Choice> {
        let mut entries: Vec<_> = offers.iter().map(|&offer| self.entry(offer)).collect();
        if entries.iter().any(|entry| entry.is_sure) {
            entries.retain(|entry| entry.is_sure);
        } else {
            entries.sort_by(|a, b| a.due().total_cmp(&b.due()));
        }
        let queue = std::array::from_fn(|rank| entries.get(rank).copied());
        Some(Choice { offer: entries.first()?.offer, queue, work: 0, gain: 0.0 })
    }

    /// A step that closed less than `least_gain` of the gap is charged `penalty` times its work.
    pub fn charge(&mut self, choice: &Choice) {
        let Parameters { least_gain, penalty, .. } = *self.parameters;
        if !self.entry(choice.offer).is_sure {
            let factor = if choice.gain < least_gain { penalty } else { 1.0 };
            let account = &mut self.charged[choice.offer.phase as usize];
            *account = account.saturating_add((choice.work as f64 * factor) as u64);
        }
    }

    pub fn total(&self) -> u64 {
        self.charged.into_iter().fold(0, u64::saturating_add)
    }

    fn entry(&self, offer: Offer) -> Entry {
        let parameters = self.parameters;
        let share = match offer.phase {
            Phase::Heuristics => parameters.local_search_share,
            Phase::Annealing => parameters.annealing_share,
            Phase::Fluid | Phase::Relax => parameters.relaxation_share,
            Phase::Flow => parameters.flow_share,
            Phase::Grid => parameters.grid_share,
            Phase::DualAscent => parameters.ascent_share,
            Phase::Restart => parameters.restart_share,
            Phase::Prefixes => parameters.prefix_share,
            Phase::Dive => parameters.dive_share,
            _ => 1.0,
        };
        let is_sure = offer.promise >= parameters.sure_promise;
        Entry { offer, is_sure, charged: self.charged[offer.phase as usize], share }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let millions = |work: u64| work as f64 / 1e6;
        for entry @ Entry { offer, is_sure, charged, share } in self.queue.into_iter().flatten() {
            write!(f, "{:<14}", offer.phase)?;
            if !is_sure {
                let (due, charged, work) =
                    (entry.due() / 1e6, millions(charged), millions(offer.work));
                writeln!(f, "is due at {due:.1}M = ({charged:.1}M + {work:.1}M) / {share}")?;
            } else if offer.promise.is_finite() {
                writeln!(f, "is sure, as it promises {:.0}% of the gap", 100.0 * offer.promise)?;
            } else {
                writeln!(f, "is sure, as it is needed first or still untried")?;
            }
        }
        let (work, gain) = (millions(self.work), 100.0 * self.gain);
        write!(f, "The first took {work:.1}M of work, and closed {gain:.1}% of the gap.")
    }
}
