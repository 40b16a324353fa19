//! The search without a table: every batch is listed, and the simple bounds prune.

use std::rc::Weak;

use super::meter::Unproved;
use super::node::Node;
use super::search::Search;

/// Goes through the nodes by the number of their jobs.
pub fn run(search: &mut Search, root: Node) -> Result<(), Unproved> {
    let layers = vec![Vec::new(); root.left];
    let mut plain = Plain { search, layers, batch: Vec::new() };
    plain.extend(&root, 0, -1)?;
    while let Some(layer) = plain.layers.pop() {
        for node in layer.iter().filter_map(Weak::upgrade) {
            plain.extend(&node, 0, -1)?;
        }
    }
    Ok(())
}

struct Plain<'a, 'b> {
    search: &'a mut Search<'b>,
    /// The open nodes, by the number of jobs left.
    layers: Vec<Vec<Weak<Node>>>,
    /// The batch being built.
    batch: Vec<usize>,
}

impl Plain<'_, '_> {
    /// Adds each job from `first` on to the batch. By the *exchange rule* a job must outweigh all that
    /// were `skipped` before it.
    fn extend(&mut self, node: &Node, first: usize, mut skipped: i128) -> Result<(), Unproved> {
        let problem = self.search.problem;
        for (j, job) in problem.jobs.iter().enumerate().skip(first) {
            if !problem.may_exchange_with_previous(j) {
                skipped = -1;
            }
            if !node.lacks(j) || job.weight <= skipped {
                continue;
            }
            self.batch.push(j);
            node.children(problem, &self.batch, |child| {
                self.search.meter.count_node()?;
                self.search.meter.count_work(problem.jobs.len())?;
                if self.search.passes_simple_bounds(child) {
                    self.layers[child.left].extend(self.search.admit(child)?);
                }
                Ok(())
            })?;
            if self.batch.len() < problem.capacity {
                self.extend(node, j + 1, skipped)?;
            }
            self.batch.pop();
            skipped = job.weight;
        }
        Ok(())
    }
}
