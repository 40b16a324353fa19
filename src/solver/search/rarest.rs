//! A heuristic for batches that tie in every order, where all that is hard is to fit the jobs together.
//!
//! If any batch may come next, the next may as well hold the job that is in the fewest of them, and a
//! job that is in none ends the branch. That need not be so, and a search with this brancher proves
//! nothing.

use super::Blocks;
use super::beam::Brancher;
use super::node::Parent;
use super::pool::Pool;
use super::simple_brancher::{Scratch, SimpleBrancher};
use super::sink::{Halt, Sink};
use crate::solver::int::Int;
use crate::solver::set;

pub struct RarestFirst<'a, N> {
    pub simple: SimpleBrancher<'a, N>,
    pub blocks: Blocks,
}

impl<N: Int> Brancher<N> for RarestFirst<'_, N> {
    type Scratch = Scratch<N>;

    fn expand(
        &self,
        parents: &[Parent<N>],
        scratch: &mut Scratch<N>,
        sink: &mut Sink<N>,
    ) -> Result<(), Halt> {
        let parent = &parents[0];
        if !self.blocks.commute_after(parent.key) {
            return self.simple.expand(parents, scratch, sink);
        }
        let space = self.simple.space;
        let kept = std::mem::replace(&mut sink.children, Pool::new(space, 1));
        let outcome = self.simple.expand(parents, scratch, sink);
        let listed = std::mem::replace(&mut sink.children, kept);
        outcome?;
        sink.spend(listed.len() * space.problem.jobs)?;

        let holding = |job: usize| listed.iter().filter(move |(_, key)| set::contains(key, job));
        let is_next_of_its_kind =
            |&job: &usize| set::is_subset(space.predecessors(job), parent.key);
        let jobs = set::missing(parent.key, space.problem.jobs).filter(is_next_of_its_kind);
        let rarest = jobs.min_by_key(|&job| holding(job).count());
        rarest.into_iter().flat_map(holding).for_each(|(child, key)| sink.keep(*child, key));
        Ok(())
    }
}
