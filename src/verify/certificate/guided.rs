//! The search with a table. It goes through the start times in order, so that one knapsack lists the
//! batches of all the nodes that start one then.

use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use super::meter::Unproved;
use super::node::Node;
use super::search::Search;
use super::table::{Entry, Knapsack, Table};

/// A node, and the least length of its next batch that is neither listed nor ruled out.
struct Opening {
    node: Weak<Node>,
    entry: Entry,
    length: usize,
}

pub fn run(search: &mut Search, table: &Table, root: Node) -> Result<(), Unproved> {
    search.meter.reserve(table.bytes)?;
    let (entry, root) = (table.entry(&root, search.slack(&root)), Rc::new(root));
    let (openings, batch, children) = Default::default();
    let mut guided = Guided { search, table, openings, batch, children };
    guided.open(&root, entry, 0)?;
    while let Some((start, openings)) = guided.openings.pop_first() {
        // No longer batch can arrive by this start.
        let most = |opening: &Opening| table.longest.min(start - opening.entry.carried);
        let arcs = |opening: &Opening| table.arcs(opening.entry, opening.length..=most(opening));
        let longest = openings.iter().filter_map(|opening| arcs(opening).next_back());
        let longest = longest.map(|(length, _)| length).max().unwrap_or(0);
        let mut stages = Vec::new();
        let keep = |stage: &Knapsack| stages.push(stage.clone());
        table.knapsack(start, longest, &mut guided.search.meter, keep)?;
        stages.reverse();
        let costs: Vec<_> = (0..table.items.len()).map(|j| table.reduced_cost(j, start)).collect();
        for opening in &openings {
            let Some(node) = &opening.node.upgrade() else { continue };
            let lister = Lister { node, costs: &costs, stages: &stages };
            for (length, allowance) in arcs(opening) {
                guided.extend(&lister, 0, -1, length, allowance)?;
            }
            guided.open(node, opening.entry, most(opening) + 1)?;
        }
        for (child, entry) in std::mem::take(&mut guided.children) {
            if let Some(child) = child.upgrade()
                && guided.search.passes_simple_bounds(&child)
            {
                guided.open(&child, entry, 0)?;
            }
        }
    }
    Ok(())
}

struct Guided<'a, 'b> {
    search: &'a mut Search<'b>,
    table: &'a Table,
    /// By the batch's start in the table.
    openings: BTreeMap<usize, Vec<Opening>>,
    batch: Vec<usize>,
    children: Vec<(Weak<Node>, Entry)>,
}

/// What stays the same while the batches of one opening are listed.
struct Lister<'a> {
    node: &'a Node,
    /// Each job's reduced cost at this start.
    costs: &'a [i32],
    /// For each j, the knapsack over the jobs from j on.
    stages: &'a [Knapsack],
}

impl Guided<'_, '_> {
    /// Queues `node` at the start of its next batch of at least this `length`, if there is one.
    fn open(&mut self, node: &Rc<Node>, entry: Entry, length: usize) -> Result<(), Unproved> {
        self.search
            .meter
            .count_work(self.table.longest * self.table.lookups() + self.table.items.len())?;
        if let Some((length, _)) = self.table.arcs(entry, length..=self.table.longest).next() {
            self.search.meter.count_node()?;
            let opening = Opening { node: Rc::downgrade(node), entry, length };
            self.openings.entry(entry.start(length)).or_default().push(opening);
        }
        Ok(())
    }

    /// Adds jobs from `first` on to the batch, of this total `length` and within the `allowance`. By
    /// the *exchange rule* a job must outweigh all that were `skipped` before it.
    fn extend(
        &mut self,
        lister: &Lister,
        first: usize,
        mut skipped: i128,
        length: usize,
        allowance: i64,
    ) -> Result<(), Unproved> {
        let (problem, Lister { node, costs, stages }) = (self.search.problem, lister);
        self.search.meter.count_node()?;
        if length == 0 && !self.batch.is_empty() {
            node.children(problem, &self.batch, |child| {
                self.search.meter.count_node()?;
                let entry = self.table.entry(child, self.search.slack(child));
                if self.table.allows(entry) {
                    self.children.extend(self.search.admit(child)?.map(|child| (child, entry)));
                }
                Ok(())
            })?;
        }
        let room = problem.capacity - self.batch.len();
        for (j, item) in self.table.items.iter().enumerate().skip(first) {
            if !problem.may_exchange_with_previous(j) {
                skipped = -1;
            }
            if room == 0 || item.length > length || stages[j].least(room, length) > allowance {
                break;
            } else if !node.lacks(j) || item.weight <= skipped {
                continue;
            }
            let length = length - item.length;
            let allowance = allowance - i64::from(costs[j]);
            if stages[j + 1].least(room - 1, length) <= allowance {
                self.batch.push(j);
                self.extend(lister, j + 1, skipped, length, allowance)?;
                self.batch.pop();
            }
            skipped = item.weight;
        }
        Ok(())
    }
}
