//! Where one thread puts the children of its share of a layer.

use super::Space;
use super::node::Node;
use super::pool::Pool;
use crate::budget::{Stop, StopReason};
use crate::solver::int::Int;
use crate::solver::rules::{Rule, Tally};

const WORK_BETWEEN_POLLS: u64 = 1 << 17;

/// Why a node was left half expanded.
pub enum Halt {
    /// It has had its share of this sweep's effort.
    Tired,
    Stopped(StopReason),
}

pub struct Sink<'a, N> {
    space: &'a Space<'a, N>,
    stop: &'a Stop,
    pub children: Pool<N>,
    /// The most children to keep.
    quota: usize,
    /// A child whose bound is this or more is not wanted. Below the cutoff only if some node with no
    /// greater bound is on record as dropped, so the sweep's bound allows for all such children.
    pub threshold: N,
    pub tally: Tally,
    tired_at: u64,
    poll_at: u64,
}

impl<'a, N: Int> Sink<'a, N> {
    pub fn new(space: &'a Space<'a, N>, stop: &'a Stop, quota: usize, threshold: N) -> Self {
        let (children, tally) = (Pool::new(space), Tally::default());
        Self { space, stop, children, quota, threshold, tally, tired_at: 0, poll_at: 0 }
    }

    /// Begins a node, on which `effort` may be spent.
    pub fn begin(&mut self, effort: u64) {
        self.tally.nodes += 1;
        self.tired_at = self.tally.work.saturating_add(effort);
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.tally.work += work as u64;
        if self.tally.work >= self.poll_at {
            self.poll_at = self.tally.work + WORK_BETWEEN_POLLS;
            self.stop.poll().map_err(Halt::Stopped)?;
        }
        if self.tally.work > self.tired_at { Err(Halt::Tired) } else { Ok(()) }
    }

    /// Whether `bound`, which comes from `rule`, is too high.
    #[inline]
    pub fn rejects(&mut self, bound: N, rule: Rule) -> bool {
        let is_too_high = bound >= self.threshold;
        if is_too_high {
            self.tally.prune(rule);
        }
        is_too_high
    }

    pub fn keep(&mut self, child: Node<N>, key: &[u64]) {
        if child.bound >= self.threshold {
            return;
        }
        self.tally.work += 20;
        self.children.push(child, key);
        if self.children.len() >= 2 * self.quota {
            self.children.thin_out(self.space, self.quota, &mut self.tally);
            if let Some(dropped) = self.children.dropped {
                self.threshold = self.threshold.min(dropped + N::ONE);
            }
        }
    }
}
