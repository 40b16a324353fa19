//! The search without a table: every batch is listed, and the simple bounds prune.

use super::meter::Unproved;
use super::node::Node;
use super::search::Search;

/// Goes through the nodes by the number of their jobs.
pub fn run(search: &mut Search, root: Node) -> Result<(), Unproved> {
    let layers = vec![Vec::new(); root.left];
    let mut plain = Plain { search, layers, batch: Vec::new() };
    plain.extend(&root, 0, -1)?;
    while let Some(layer) = plain.layers.pop() {
        for node in layer {
            if plain.search.is_current(&node) {
                plain.extend(&node, 0, -1)?;
            }
            plain.search.close(node);
        }
    }
    Ok(())
}

struct Plain<'a, 'b> {
    search: &'a mut Search<'b>,
    /// The open nodes, by the number of jobs left.
    layers: Vec<Vec<Node>>,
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
                if self.search.admit(child)? {
                    self.layers[child.left].push(child.clone());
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
