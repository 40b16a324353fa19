//! Everything that decides how a solve goes, beyond the instance.

use crate::solver::network::Kernel;
use crate::solver::rules::Rules;
use crate::solver::{Bound, Options};

/// Users choose the rules, the memory and the threads. Tests change the rest, to reach with small instances what
/// otherwise only large ones reach.
#[derive(Clone, Debug)]
pub struct Method {
    pub rules: Rules,
    pub memory: u64,
    pub threads: Option<usize>,
    pub kernel: Kernel,
    /// Compute in an integer of at least this many bits.
    pub least_bits: u32,
    /// Whether to try heuristics and the simple bounds before the network.
    pub uses_heuristics: bool,
    /// The units in the mean trip on the first grid, where times are too fine for an exact one.
    pub resolution: f64,
}

impl Method {
    pub fn of(options: &Options) -> Self {
        let rules = Rules::of(options);
        Self {
            rules,
            memory: options.memory_limit,
            threads: options.threads,
            kernel: Kernel::fastest(),
            least_bits: 0,
            // The plain method has no incumbent but Algorithm 1 and its own finds.
            uses_heuristics: options.bound >= Bound::Simple,
            resolution: options.parameters.first_resolution,
        }
    }
}
