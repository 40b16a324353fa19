//! What both searches do with their nodes.

use rustc_hash::FxHashMap;

use super::meter::{Meter, Unproved};
use super::node::{Label, Node};
use super::problem::{COST_CEILING, Problem};

/// What a set or an open node holds beside its bits and its label, with the slack of what keeps it.
const OVERHEAD_BYTES: u64 = 200;

/// A search for a schedule that costs less than a bound.
pub struct Search<'a> {
    pub problem: &'a Problem,
    pub meter: Meter<'a>,
    /// The most that such a schedule costs, without the offset.
    most: i128,
    /// For each set, the labels that no other dominates.
    labels: FxHashMap<Vec<u64>, Vec<Label>>,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem, bound: u128, meter: Meter<'a>) -> Self {
        let most = bound.min(COST_CEILING) as i128 - 1 - problem.offset;
        Self { problem, meter, most, labels: FxHashMap::default() }
    }

    /// The most that the jobs left may add to `node`, beyond the fees of the fewest batches.
    pub fn slack(&self, node: &Node) -> i128 {
        let fewest = node.label.batches + node.left.div_ceil(self.problem.capacity);
        self.most - (node.label.cost + self.problem.fees[fewest])
    }

    pub fn passes_simple_bounds(&self, node: &Node) -> bool {
        let is_left = |job| node.lacks(job);
        self.problem.simple_bound(is_left, node.carried(), node.label.free) <= self.slack(node)
    }

    /// Whether a new node must be kept, by the *simple bounds* and the *label rule*. A complete one
    /// may refute the bound.
    pub fn admit(&mut self, node: &Node) -> Result<bool, Unproved> {
        let (slack, label) = (self.slack(node), &node.label);
        self.meter.count_work(self.problem.jobs.len())?;
        if !self.passes_simple_bounds(node) {
            return Ok(false);
        } else if node.left == 0 {
            return Err(Unproved::Cheaper((self.most - slack + self.problem.offset) as u128));
        }
        let Some(rivals) = self.labels.get_mut(&node.done) else {
            self.meter.reserve(2 * bytes(node))?;
            self.labels.insert(node.done.clone(), vec![label.clone()]);
            return Ok(true);
        };
        self.meter.count_work(rivals.len() * self.problem.vehicles)?;
        if rivals.iter().any(|rival| rival.dominates(label, node.weight)) {
            return Ok(false);
        }
        self.meter.reserve(bytes(node) + label.bytes())?;
        let removed = rivals.extract_if(.., |rival| label.dominates(rival, node.weight));
        self.meter.release(removed.count() as u64 * label.bytes());
        rivals.push(label.clone());
        Ok(true)
    }

    /// Whether the root or an admitted node has not been dominated since.
    pub fn is_current(&self, node: &Node) -> bool {
        self.labels.get(&node.done).is_none_or(|labels| labels.contains(&node.label))
    }

    /// Frees a node that has no more children. Its label stays.
    pub fn close(&mut self, node: Node) {
        self.meter.release(bytes(&node));
    }
}

fn bytes(node: &Node) -> u64 {
    OVERHEAD_BYTES + size_of_val(&node.done[..]) as u64 + node.label.bytes()
}
