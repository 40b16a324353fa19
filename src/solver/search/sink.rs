//! Where one thread puts the children of its share of a layer.

use super::Space;
use super::node::Node;
use super::pool::Pool;
use crate::solver::int::Int;
use crate::solver::rules::{Rule, Statistics};
use crate::system::{Stop, StopReason};

/// The stop flag and the clock are read about every tenth of a millisecond.
pub const WORK_BETWEEN_POLLS: u64 = 1 << 17;

/// Why a node was left half expanded.
pub enum Halt {
    /// It has had its share of this search's effort.
    WorkLimit,
    Stopped(StopReason),
}

pub struct Sink<'a, N> {
    space: &'a Space<'a, N>,
    stop: &'a Stop,
    pub children: Pool<N>,
    /// The most children to keep.
    quota: usize,
    /// A child whose bound is this or more is not wanted. Below the cutoff only if some node with no
    /// greater bound is on record as dropped, so the search's bound allows for all such children.
    pub threshold: N,
    pub statistics: Statistics,
    work_limit: u64,
    poll_at: u64,
}

impl<'a, N: Int> Sink<'a, N> {
    pub fn new(space: &'a Space<'a, N>, stop: &'a Stop, quota: usize, threshold: N) -> Self {
        let (children, statistics) = (Pool::new(space, 1), Statistics::default());
        Self { space, stop, children, quota, threshold, statistics, work_limit: 0, poll_at: 0 }
    }

    /// Begins some `nodes`, on each of which `work` may be spent, but no more than `budget` in all.
    pub fn begin(&mut self, nodes: usize, work: u64, budget: u64) {
        self.statistics.nodes += nodes as u64;
        let allowed = work.saturating_mul(nodes as u64).min(budget);
        self.work_limit = self.statistics.work.saturating_add(allowed);
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.statistics.work += work as u64;
        if self.statistics.work >= self.poll_at {
            self.poll_at = self.statistics.work + WORK_BETWEEN_POLLS;
            self.stop.poll().map_err(Halt::Stopped)?;
        }
        if self.statistics.work > self.work_limit { Err(Halt::WorkLimit) } else { Ok(()) }
    }

    /// Whether `bound`, which comes from `rule`, is too high.
    #[inline]
    pub fn rejects(&mut self, bound: N, rule: Rule) -> bool {
        let is_too_high = bound >= self.threshold;
        if is_too_high {
            self.statistics.prune(rule);
        }
        is_too_high
    }

    pub fn keep(&mut self, child: Node<N>, key: &[u64]) {
        if child.bound >= self.threshold {
            return;
        }
        self.statistics.work += 20;
        self.children.push(child, key);
        if self.children.len() >= 2 * self.quota {
            self.children.thin_out(self.space, self.quota, &mut self.statistics);
            if let Some(dropped) = self.children.dropped {
                self.threshold = self.threshold.min(dropped + N::ONE);
            }
        }
    }
}
