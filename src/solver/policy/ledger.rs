//! The work that each kind of step has had, and so which offer comes next.
//!
//! An offer that promises `sure_promise` of the gap is taken at once, and is not charged. Otherwise
//! each offer is *due* at (the work charged to its phase + its own work) / its phase's share, and the
//! one that is due first is taken. So phases get work in proportion to their shares, as in fair
//! queueing, and none starves.

use std::fmt;

use crate::solver::parameters::Parameters;
use crate::solver::step::{Offer, Phase};

pub struct Ledger<'a> {
    parameters: &'a Parameters,
    charged: [u64; Phase::COUNT],
}

/// A step, why it was taken, and what came of it. It displays as the reason.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub offer: Offer,
    /// When each offer was due, the soonest first. There are none if this one was sure.
    dues: [Option<(Phase, u64)>; Phase::COUNT],
    /// The work that it took, and the share of the gap that it closed.
    pub work: u64,
    pub gain: f64,
}

impl<'a> Ledger<'a> {
    pub fn new(parameters: &'a Parameters) -> Self {
        Self { parameters, charged: [0; Phase::COUNT] }
    }

    /// The first of the `offers` that is sure, or else the one that is due first.
    pub fn choose(&self, offers: &[Offer]) -> Option<Choice> {
        let mut dues = [None; Phase::COUNT];
        let sure = offers.iter().find(|offer| offer.promise >= self.parameters.sure_promise);
        let mut queue = offers.to_vec();
        if sure.is_none() {
            queue.sort_by_key(|offer| self.due(offer));
            dues = std::array::from_fn(|rank| queue.get(rank).map(|o| (o.phase, self.due(o))));
        }
        Some(Choice { offer: *sure.or(queue.first())?, dues, work: 0, gain: 0.0 })
    }

    /// A step that closed less than `least_gain` of the gap is charged `penalty` times its work.
    pub fn charge(&mut self, choice: &Choice) {
        let Parameters { least_gain, penalty, sure_promise, .. } = *self.parameters;
        if choice.offer.promise < sure_promise {
            let factor = if choice.gain < least_gain { penalty } else { 1.0 };
            let account = &mut self.charged[choice.offer.phase as usize];
            *account = account.saturating_add((choice.work as f64 * factor) as u64);
        }
    }

    pub fn total(&self) -> u64 {
        self.charged.into_iter().fold(0, u64::saturating_add)
    }

    fn due(&self, offer: &Offer) -> u64 {
        let work = self.charged[offer.phase as usize].saturating_add(offer.work);
        (work as f64 / self.share(offer.phase)) as u64
    }

    /// Beside the share of the searches that prove, which is 1.
    fn share(&self, phase: Phase) -> f64 {
        let parameters = self.parameters;
        match phase {
            Phase::Heuristics => parameters.local_search_share,
            Phase::Annealing => parameters.annealing_share,
            Phase::Fluid | Phase::Relax => parameters.relaxation_share,
            Phase::Grid => parameters.grid_share,
            Phase::DualAscent => parameters.ascent_share,
            Phase::Restart => parameters.restart_share,
            Phase::Dive => parameters.dive_share,
            Phase::Neighbourhood => parameters.neighbourhood_share,
            _ => 1.0,
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let millions = |work: u64| format!("{:.1}M", work as f64 / 1e6);
        write!(f, "work {}, gain {:.1}%; ", millions(self.work), 100.0 * self.gain)?;
        let due = |&(phase, due): &(Phase, u64)| format!("{phase} {}", millions(due));
        match &self.dues.iter().flatten().map(due).collect::<Vec<_>>()[..] {
            [] => write!(f, "sure, with a promise of {:.0}%", 100.0 * self.offer.promise.min(1.0)),
            dues => write!(f, "due: {}", dues.join(", ")),
        }
    }
}
