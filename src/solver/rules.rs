//! The pruning rules by name: which are on, and how much each has pruned.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use super::{Bound, Options};

/// A reason to drop a node. The module that applies it says why it is sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Lemma2,
    Vehicle,
    Machine,
    Mix,
    Fleet,
    Fluid,
    Network,
    Deadline,
    Surcharge,
    Discount,
    Label,
    Slope,
    Exchange,
    Fill,
    Block,
}

impl Rule {
    pub const ALL: [(Self, &'static str); 15] = [
        (Self::Lemma2, "lemma2"),
        (Self::Vehicle, "vehicle"),
        (Self::Machine, "machine"),
        (Self::Mix, "mix"),
        (Self::Fleet, "fleet"),
        (Self::Fluid, "fluid"),
        (Self::Network, "network"),
        (Self::Deadline, "deadline"),
        (Self::Surcharge, "surcharge"),
        (Self::Discount, "discount"),
        (Self::Label, "label"),
        (Self::Slope, "slope"),
        (Self::Exchange, "exchange"),
        (Self::Fill, "fill"),
        (Self::Block, "block"),
    ];

    fn is_allowed_by(self, options: &Options) -> bool {
        match self {
            Self::Lemma2 => true,
            Self::Vehicle | Self::Machine | Self::Mix | Self::Fleet => {
                options.bound >= Bound::Simple
            }
            Self::Fluid | Self::Network | Self::Deadline | Self::Surcharge | Self::Discount => {
                options.bound >= Bound::Network
            }
            Self::Label | Self::Slope | Self::Exchange | Self::Fill | Self::Block => {
                options.dominance
            }
        }
    }
}

/// A set of rules. Every subset is sound.
#[derive(Clone, Copy, Debug)]
pub struct Rules(u16);

impl Rules {
    pub fn of(options: &Options) -> Self {
        Self::matching(|rule| rule.is_allowed_by(options))
    }

    pub fn matching(is_on: impl Fn(Rule) -> bool) -> Self {
        Self(Rule::ALL.iter().map(|&(rule, _)| u16::from(is_on(rule)) << rule as u16).sum())
    }

    pub fn has(self, rule: Rule) -> bool {
        self.0 >> rule as u16 & 1 == 1
    }
}

/// What a search has done.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// The nodes expanded.
    pub nodes: u64,
    /// Effort, in units of roughly a nanosecond. It steers the solver in place of a clock, so that
    /// a solve is repeatable.
    pub work: u64,
    pruned: [u64; Rule::ALL.len()],
}

impl Tally {
    pub fn prune(&mut self, rule: Rule) {
        self.pruned[rule as usize] += 1;
    }

    pub fn by_name(&self) -> BTreeMap<&'static str, u64> {
        let counts = Rule::ALL.iter().map(|&(rule, name)| (name, self.pruned[rule as usize]));
        counts.filter(|&(_, count)| count > 0).collect()
    }
}

impl AddAssign<&Self> for Tally {
    fn add_assign(&mut self, other: &Self) {
        self.nodes += other.nodes;
        self.work += other.work;
        for (own, others) in self.pruned.iter_mut().zip(other.pruned) {
            *own += others;
        }
    }
}
