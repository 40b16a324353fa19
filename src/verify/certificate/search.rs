//! What both searches do with their nodes.

use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use super::meter::{Meter, Unproved};
use super::node::Node;
use super::problem::{COST_CEILING, Problem};

/// What a node holds beside its set and its vehicles, with the slack of the tables that keep it.
const NODE_BYTES: u64 = 500;

/// A search for a schedule that costs less than a bound.
pub struct Search<'a> {
    pub problem: &'a Problem,
    pub meter: Meter<'a>,
    /// The most that such a schedule costs, without the offset.
    most: i128,
    /// For each set, the nodes that no other dominates.
    kept: FxHashMap<Vec<u64>, Vec<Rc<Node>>>,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem, bound: u128, meter: Meter<'a>) -> Self {
        let most = bound.min(COST_CEILING) as i128 - 1 - problem.offset;
        Self { problem, meter, most, kept: FxHashMap::default() }
    }

    /// The most that the jobs left may add to `node`, beyond the fees of the fewest batches.
    pub fn slack(&self, node: &Node) -> i128 {
        let fewest = node.batches + node.left.div_ceil(self.problem.capacity);
        self.most - (node.cost + self.problem.fees[fewest])
    }

    pub fn passes_simple_bounds(&self, node: &Node) -> bool {
        let is_left = |job| node.lacks(job);
        self.problem.simple_bound(is_left, node.carried(), node.free) <= self.slack(node)
    }

    /// Keeps a new node, unless the *label rule* drops it. The handle lapses if that happens later. A
    /// complete node may refute the bound.
    pub fn admit(&mut self, node: &Node) -> Result<Option<Weak<Node>>, Unproved> {
        let slack = self.slack(node);
        if slack < 0 {
            return Ok(None);
        } else if node.left == 0 {
            return Err(Unproved::Cheaper((self.most - slack + self.problem.offset) as u128));
        }
        let rivals = self.kept.get(&node.done).map_or(&[][..], Vec::as_slice);
        self.meter.count_work(rivals.len() * self.problem.vehicles)?;
        if rivals.iter().any(|rival| rival.dominates(node)) {
            return Ok(None);
        }
        let bytes = NODE_BYTES + 2 * node.heap_bytes();
        self.meter.reserve(bytes)?;
        let rivals = self.kept.entry(node.done.clone()).or_insert_with(|| Vec::with_capacity(1));
        // A dropped node's handle holds some of its memory for a while.
        let dropped = rivals.extract_if(.., |rival| node.dominates(rival)).count();
        self.meter.release(dropped as u64 * bytes / 2);
        rivals.push(Rc::new(node.clone()));
        Ok(rivals.last().map(Rc::downgrade))
    }
}
