//! The kinds of step.

use std::fmt;

/// A kind of step in a solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Algorithm 1 and the simple bounds.
    Start,
    /// Local search over orders and batches.
    Heuristics,
    /// Simulated annealing over the routes of several vehicles.
    Annealing,
    /// A beam search under the simple bounds.
    SimpleSearch,
    /// A search for a schedule that costs just what the lower bound says.
    Ties,
    /// The fluid bound, and the order of the jobs that it suggests.
    Fluid,
    /// Some nodes of the branch-and-price on the flow over lags are solved.
    Flow,
    /// The relaxation is set up, with its first multipliers.
    Relax,
    /// The relaxation moves to a finer grid of times.
    Grid,
    /// The relaxation's multipliers are improved.
    DualAscent,
    /// A dual ascent that has settled begins afresh.
    Restart,
    /// The relaxation gets prefix knapsacks, and multipliers that depend on time.
    Prefixes,
    /// Reduced-cost fixing shrinks the relaxation.
    Fixing,
    /// A subproblem is split by its number of batches.
    Branch,
    /// A narrow beam search under the relaxation, for a better schedule.
    Dive,
    /// A wide beam search under the relaxation, for a better bound.
    Search,
}

impl Phase {
    pub(in crate::solver) const COUNT: usize = Self::Search as usize + 1;

    pub(in crate::solver) fn is_search(self) -> bool {
        matches!(self, Self::SimpleSearch | Self::Ties | Self::Dive | Self::Search)
    }
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Start => "start",
            Self::Heuristics => "local search",
            Self::Annealing => "annealing",
            Self::SimpleSearch => "simple search",
            Self::Ties => "ties",
            Self::Fluid => "fluid bound",
            Self::Flow => "lag flow",
            Self::Relax => "relaxation",
            Self::Grid => "new grid",
            Self::DualAscent => "dual ascent",
            Self::Restart => "restart",
            Self::Prefixes => "prefixes",
            Self::Fixing => "fixing",
            Self::Branch => "branch",
            Self::Dive => "dive",
            Self::Search => "beam search",
        })
    }
}
