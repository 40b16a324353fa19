//! The tree of the branch-and-price, least bound first.

use std::cmp::Reverse;

use super::branching;
use super::model::{Batches, Count, Model};
use super::node::{Leaf, Node};
use super::packing::pack;
use crate::solver::parallel;
use crate::solver::rules::{Rule, Statistics};
use crate::system::{Stop, StopReason};

/// A round takes half of the open nodes, up to this many, and solves their children side by side.
const MOST_PARENTS: usize = 16;
/// A round breaks off a node's column generation after about this much work for each job.
pub const WORK_PER_JOB: u64 = 400_000;
/// The dives that try to pack some lengths, before the tree branches on their jobs.
const DIVES: usize = 10;
/// The threads whose pricing the memory plan allows for.
const PLANNED_THREADS: u64 = 4;

pub struct Tree {
    pub model: Model,
    /// The least bound last, and the deepest last among equals.
    open: Vec<Node>,
    /// The nodes that have reached the cutoff, or that nothing more can be done for.
    closed: Vec<Leaf>,
}

impl Tree {
    /// From the `batches` of some schedule.
    pub fn new(model: Model, batches: Batches) -> Self {
        Self { open: vec![Node::root(&model, batches)], closed: Vec::new(), model }
    }

    /// They share out all schedules.
    pub fn leaves(&self) -> impl Iterator<Item = &Leaf> {
        self.open.iter().map(|node| &node.leaf).chain(&self.closed)
    }

    pub fn bound(&self) -> u128 {
        self.leaves().map(|leaf| leaf.bound).min().expect("a node leaves only for its children")
    }

    /// Whether a round could raise the bound, or find a schedule that costs just that.
    pub fn can_go_on(&self) -> bool {
        self.open.last().is_some_and(|node| node.leaf.bound == self.bound())
    }

    /// With what a round takes.
    pub fn bytes(&self) -> u64 {
        let leaf = |leaf: &Leaf| 200 + 8 * leaf.multipliers.kinds.len() + 56 * leaf.limits.len();
        let masters = self.open.iter().map(|node| node.master.bytes());
        self.leaves().map(leaf).chain(masters).sum::<usize>() as u64
            + PLANNED_THREADS * self.model.pricing_bytes()
    }

    /// How many of the best nodes a round takes. Where they tie, it dives for a schedule under one.
    fn parents(&self, cutoff: u128) -> usize {
        let bounds = || self.open.iter().rev().map(|node| node.leaf.bound);
        match bounds().take_while(|&bound| Some(bound) == bounds().next()).count() {
            3.. => 1,
            _ => bounds().filter(|&bound| bound < cutoff).count().div_ceil(2).min(MOST_PARENTS),
        }
    }

    /// Branches on the best nodes, and goes on with those that are not settled. Returns the
    /// batches of any schedules that it finds. A stop leaves the tree as it was.
    pub fn round(
        &mut self,
        cutoff: u128,
        statistics: &mut Statistics,
        stop: &Stop,
    ) -> Result<Vec<Batches>, StopReason> {
        let (model, budget) = (&self.model, WORK_PER_JOB * self.model.trips.len() as u64);
        let first = self.open.len() - self.parents(cutoff);
        let successors = |_: &mut (), node: &Node| self.successors(node, stop);
        let (mut nodes, mut found, mut closed) = (Vec::new(), Vec::new(), Vec::new());
        for (node, (own, batches, work)) in
            self.open[first..].iter().zip(parallel::map(self.open[first..].iter(), 1, successors))
        {
            closed.extend(own.is_empty().then(|| node.leaf.clone()));
            nodes.extend(own);
            found.extend(batches);
            statistics.work += work;
        }
        let solve =
            |_: &mut (), mut node: Node| Ok((node.solve(model, cutoff, budget, stop)?, node));
        let solved: Result<Vec<_>, StopReason> =
            parallel::map(nodes.into_iter(), 1, solve).into_iter().collect();
        let solved = solved?;

        self.closed.extend(closed);
        self.open.truncate(first);
        for (work, node) in solved {
            statistics.work += work.unwrap_or(budget);
            statistics.nodes += u64::from(node.is_settled);
            statistics.prune_many(Rule::Flow, usize::from(node.leaf.bound >= cutoff));
            match work.is_some() && node.leaf.bound < cutoff {
                true => self.open.push(node),
                false => self.closed.push(node.leaf),
            }
        }
        self.open.sort_by_key(|node| (Reverse(node.leaf.bound), node.leaf.limits.len()));
        Ok(found)
    }

    /// The nodes that take the place of `node`, any schedule that ends it, and the work for that.
    fn successors(&self, node: &Node, stop: &Stop) -> (Vec<Node>, Option<Batches>, u64) {
        if !node.is_settled {
            return (vec![node.clone()], None, 0);
        } else if let Some(split) = branching::on_steps(&self.model, &node.master) {
            return (node.children(split).into(), None, 0);
        }
        let has_failed = node.leaf.limits.iter().any(|limit| matches!(limit.count, Count::Jobs(_)));
        let (batches, work) =
            pack(&self.model, &node.master, if has_failed { 1 } else { DIVES }, stop);
        let split = branching::on_jobs(&node.master).filter(|_| batches.is_none());
        (split.into_iter().flat_map(|split| node.children(split)).collect(), batches, work)
    }
}
