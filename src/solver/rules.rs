//! The pruning rules and the techniques by name: which are on, and how much each has pruned.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

/// The strongest lower bound that the search may use. Each includes those before it.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    clap::ValueEnum,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Bound {
    /// The paper's Lemma 2 alone.
    Lemma2,
    /// Also the vehicle bound, the machine bound and their mixes.
    Simple,
    /// Also the Lagrangian shortest-path bound.
    #[default]
    Network,
}

/// Each line gives a rule, its name in results and flags, and the option that switches it on.
macro_rules! rules {
    ($($(#[doc = $doc:literal])* $rule:ident = $name:literal, $kind:expr;)*) => {
        /// A bound, a dominance rule or a technique that has a switch. Every subset of them is sound.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(Serialize, Deserialize, clap::ValueEnum)]
        #[non_exhaustive]
        pub enum Rule {
            $($(#[doc = $doc])* #[serde(rename = $name)] #[value(name = $name)] $rule,)*
        }

        const RULES: &[(Rule, &str, Kind)] = &[$((Rule::$rule, $name, $kind),)*];
    };
}

rules! {
    /// The paper's Lemma 2, on the jobs left
    Lemma2 = "lemma2", Kind::Bound(Bound::Lemma2);
    /// Smith's rule on the round trips
    Vehicle = "vehicle", Kind::Bound(Bound::Simple);
    /// The heaviest jobs first, in full batches
    Machine = "machine", Kind::Bound(Bound::Simple);
    /// Weighted means of the vehicle and machine bounds
    Mix = "mix", Kind::Bound(Bound::Simple);
    /// Smith's order, poured over several vehicles
    Fleet = "fleet", Kind::Bound(Bound::Simple);
    /// The fluid bound, at the root
    Fluid = "fluid", Kind::Bound(Bound::Network);
    /// The Lagrangian state-space relaxation
    Network = "network", Kind::Bound(Bound::Network);
    /// Time-dependent multipliers for jobs that are put off
    Surcharge = "surcharge", Kind::Bound(Bound::Network);
    /// Prefix knapsacks, which tighten the network once its searches are dear
    Prefixes = "prefixes", Kind::Bound(Bound::Network);
    /// A multiplier on the number of batches
    Discount = "discount", Kind::Bound(Bound::Network);
    /// Branch-and-price on the flow over lags, for weights proportional to the trips
    Flow = "flow", Kind::Bound(Bound::Network);
    /// The relaxation with a clock for each of several vehicles
    Clocks = "clocks", Kind::Bound(Bound::Network);
    /// The same jobs, no later and no dearer
    Label = "label", Kind::Dominance;
    /// The same jobs, later but cheaper by more than the delay can cost
    Slope = "slope", Kind::Dominance;
    /// A shorter and heavier job is batched no later
    Exchange = "exchange", Kind::Dominance;
    /// On one vehicle of several, a shorter and heavier job is batched no later
    Route = "route", Kind::Dominance;
    /// One order of the blocks that can trade places
    Block = "block", Kind::Dominance;
    /// Local search over orders and batches
    LocalSearch = "local-search", Kind::Bound(Bound::Simple);
    /// Simulated annealing over the routes of several vehicles
    Annealing = "annealing", Kind::Bound(Bound::Simple);
    /// A search among the nodes that tie with the lower bound
    Ties = "ties", Kind::Bound(Bound::Simple);
    /// A brief search under the simple bounds, before any relaxation
    Brief = "brief", Kind::Bound(Bound::Network);
    /// Reduced-cost fixing
    Fixing = "fixing", Kind::Bound(Bound::Network);
    /// Searches under a tentative upper bound
    Tentative = "tentative", Kind::Bound(Bound::Network);
    /// A dual ascent that has settled begins afresh
    Restart = "restart", Kind::Bound(Bound::Network);
}

#[derive(Clone, Copy)]
enum Kind {
    /// On from this choice of bound upward.
    Bound(Bound),
    Dominance,
}

impl Rule {
    pub(crate) const COUNT: usize = RULES.len();

    /// Its key in [`Solution::pruned`](super::Solution::pruned).
    pub fn name(self) -> &'static str {
        RULES[self as usize].1
    }

    /// Whether it is on under this choice of `bound` and of `dominance`.
    pub(super) fn is_within(self, bound: Bound, dominance: bool) -> bool {
        match RULES[self as usize].2 {
            Kind::Bound(least) => bound >= least,
            Kind::Dominance => dominance,
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The rules that are on.
#[derive(Clone, Copy, Debug)]
pub struct Rules([bool; Rule::COUNT]);

impl Rules {
    pub fn matching(is_on: impl Fn(Rule) -> bool) -> Self {
        Self(std::array::from_fn(|index| is_on(RULES[index].0)))
    }

    #[inline]
    pub fn has(&self, rule: Rule) -> bool {
        self.0[rule as usize]
    }
}

/// What a search has done.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    /// The nodes expanded.
    pub nodes: u64,
    /// Effort, in units of roughly a nanosecond. It steers the solver in place of a clock, so that
    /// a solve is repeatable.
    pub work: u64,
    pruned: [u64; Rule::COUNT],
}

impl Statistics {
    #[inline]
    pub fn prune(&mut self, rule: Rule) {
        self.pruned[rule as usize] += 1;
    }

    #[inline]
    pub fn prune_many(&mut self, rule: Rule, count: usize) {
        self.pruned[rule as usize] += count as u64;
    }

    pub fn by_name(&self) -> BTreeMap<&'static str, u64> {
        let counts = RULES.iter().zip(self.pruned).map(|(&(_, name, _), count)| (name, count));
        counts.filter(|&(_, count)| count > 0).collect()
    }
}

impl AddAssign<&Self> for Statistics {
    fn add_assign(&mut self, other: &Self) {
        self.nodes += other.nodes;
        self.work += other.work;
        for (own, others) in self.pruned.iter_mut().zip(other.pruned) {
            *own += others;
        }
    }
}
