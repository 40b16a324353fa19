//! The limits of a check, and the ways in which it can end without a proof.

use crate::system::{Stop, StopReason};

/// The clock is read once for about this many operations.
const WORK_PER_POLL: usize = 1 << 20;
const WORK_PER_NODE: usize = 1 << 10;

/// Why a bound was not proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unproved {
    /// The bound is false: a schedule has this cost, in the instance's unit.
    Cheaper(u128),
    /// The search needs more nodes than it was allowed.
    TooManyNodes,
    /// Nothing is known.
    Stopped(Limit),
}

/// What ended a check early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Limit {
    #[error("time ran out")]
    Time,
    #[error("memory ran out")]
    Memory,
    #[error("it was interrupted")]
    Interrupted,
    #[error("there are too many jobs to search")]
    Jobs,
}

impl From<Limit> for Unproved {
    fn from(limit: Limit) -> Self {
        Self::Stopped(limit)
    }
}

impl From<StopReason> for Limit {
    fn from(reason: StopReason) -> Self {
        match reason {
            StopReason::Time => Self::Time,
            StopReason::Interrupted => Self::Interrupted,
        }
    }
}

pub struct Meter<'a> {
    nodes: u64,
    most_nodes: u64,
    free_bytes: u64,
    work: usize,
    stop: &'a Stop,
}

impl<'a> Meter<'a> {
    pub fn new(most_nodes: u64, free_bytes: u64, stop: &'a Stop) -> Self {
        Self { nodes: 0, most_nodes, free_bytes, work: WORK_PER_POLL, stop }
    }

    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    pub fn count_node(&mut self) -> Result<(), Unproved> {
        if self.nodes == self.most_nodes {
            return Err(Unproved::TooManyNodes);
        }
        self.nodes += 1;
        Ok(self.count_work(WORK_PER_NODE)?)
    }

    pub fn count_work(&mut self, operations: usize) -> Result<(), Limit> {
        self.work += operations;
        if self.work >= WORK_PER_POLL {
            self.work = 0;
            self.stop.poll()?;
        }
        Ok(())
    }

    /// Call it before allocating.
    pub fn reserve(&mut self, bytes: u64) -> Result<(), Limit> {
        self.free_bytes = self.free_bytes.checked_sub(bytes).ok_or(Limit::Memory)?;
        Ok(())
    }

    pub fn release(&mut self, bytes: u64) {
        self.free_bytes += bytes;
    }
}
