//! The open subproblems, least bound first. Each schedule below the cutoff is in one of them.

use std::cmp::Reverse;

use priority_queue::PriorityQueue;
use rustc_hash::FxBuildHasher;

use crate::solver::state::State;
use crate::solver::step::{Offer, Outcome, Technique};
use crate::system::StopReason;

type Subproblem<'a> = Box<dyn Technique<'a> + 'a>;

pub struct Open<'a> {
    subproblems: Vec<Subproblem<'a>>,
    /// Their places, by their bounds and then by their places.
    queue: PriorityQueue<usize, Reverse<(u128, usize)>, FxBuildHasher>,
}

impl<'a> Open<'a> {
    pub fn new(whole: Subproblem<'a>) -> Self {
        let mut open = Self { subproblems: vec![whole], queue: PriorityQueue::default() };
        open.raise(0, 0);
        open
    }

    pub fn least(&self) -> &(dyn Technique<'a> + 'a) {
        &*self.subproblems[self.first().1]
    }

    pub fn least_bound(&self) -> u128 {
        self.first().0
    }

    pub fn bytes(&self) -> u64 {
        self.subproblems.iter().map(|subproblem| subproblem.bytes()).sum()
    }

    /// Has the least subproblem take its `offer`, in what the others leave of the `memory`. The
    /// outcome's bound and children stay here.
    pub fn take(
        &mut self,
        offer: Offer,
        state: &State,
        memory: u64,
    ) -> Result<Outcome<'a>, StopReason> {
        let ((bound, place), others) = (self.first(), self.bytes() - self.least().bytes());
        let mut outcome =
            self.subproblems[place].take(offer, state, memory.saturating_sub(others))?;
        let (bound, mut children) = (bound.max(outcome.bound), outcome.children.drain(..));
        children.next().into_iter().for_each(|first| self.subproblems[place] = first);
        self.raise(place, bound);
        for child in children {
            self.subproblems.push(child);
            self.raise(self.subproblems.len() - 1, bound);
        }
        if self.first().1 != place {
            self.subproblems[place].release();
        }
        Ok(outcome)
    }

    fn raise(&mut self, place: usize, bound: u128) {
        self.queue.push(place, Reverse((bound, place)));
    }

    fn first(&self) -> (u128, usize) {
        self.queue.peek().expect("a subproblem leaves only for its children").1.0
    }
}
