//! Everything that decides how a solve goes, beyond the instance.

use super::lagrange::Kernel;
use super::options::Options;
use super::parameters::Parameters;
use super::rules::{Rule, Rules};

#[derive(Clone, Debug)]
pub struct Method {
    pub rules: Rules,
    pub parameters: Parameters,
    pub memory: u64,
    pub threads: Option<usize>,
    /// False for a bound at the root, which neither searches nor splits.
    pub may_branch: bool,
    /// Tests change these two, to reach on one machine and with small numbers what others reach.
    pub kernel: Kernel,
    /// Compute in an integer of at least this many bits.
    pub least_bits: u32,
}

impl Method {
    pub fn of(options: &Options) -> Self {
        let is_on = |rule: Rule| {
            rule.is_within(options.bound, options.dominance) && !options.without.contains(&rule)
        };
        Self {
            rules: Rules::matching(is_on),
            parameters: options.parameters,
            memory: options.memory_limit,
            threads: options.threads,
            may_branch: true,
            kernel: Kernel::fastest(),
            least_bits: 0,
        }
    }
}
