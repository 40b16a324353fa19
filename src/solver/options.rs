//! What a caller may ask of a solve.

use std::time::Duration;

use super::parameters::Parameters;
use super::rules::{Bound, Rule};
use crate::model::{Decimal, Schedule};
use crate::paper::Ties;
use crate::system::Interrupt;

/// The limits and the method of a solve. The default runs until the optimum is proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Stop after this much wall time.
    pub time_limit: Option<Duration>,
    /// The bytes that the solve may hold, beside the instance.
    pub memory_limit: u64,
    /// The size of a thread pool for this solve. `None` works in the caller's rayon pool.
    pub threads: Option<usize>,
    /// Stop once cost − lower bound ≤ `gap` × cost.
    pub gap: Decimal,
    /// The strongest bound to use.
    pub bound: Bound,
    /// Whether to use the dominance rules.
    pub dominance: bool,
    /// How Algorithm 1, the first incumbent, settles ties.
    pub ties: Ties,
    /// Raise this to stop the solve from outside.
    pub interrupt: Interrupt,
    /// Rules and techniques to switch off, beside those that `bound` and `dominance` leave out.
    pub without: Vec<Rule>,
    /// The numbers that steer effort.
    pub parameters: Parameters,
    /// A schedule to begin from, if it is better than Algorithm 1's. One that fails
    /// [`check()`](crate::check()) is not used.
    pub start: Option<Schedule>,
    pub(crate) resume: Option<Resume>,
}

/// What an earlier solve of the same instance left.
#[derive(Clone, Debug, Default)]
pub struct Resume {
    /// It is trusted, unless a schedule is found that costs less.
    pub lower_bound: u128,
    /// [`Solution::multipliers`](super::Solution::multipliers). Any numbers are sound.
    pub multipliers: Vec<f64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            time_limit: None,
            memory_limit: 2 << 30,
            threads: None,
            gap: Decimal::default(),
            bound: Bound::default(),
            dominance: true,
            ties: Ties::default(),
            interrupt: Interrupt::default(),
            without: Vec::new(),
            parameters: Parameters::default(),
            start: None,
            resume: None,
        }
    }
}
