//! Children under the simple bounds: the batches are listed depth first, one job at a time.

use super::Space;
use super::assignments::Assignments;
use super::beam::Brancher;
use super::node::{Batch, Parent};
use super::sink::{Halt, Sink};
use crate::solver::bounds::{Rest, SimpleBounds};
use crate::solver::int::Int;
use crate::solver::rules::Rule;
use crate::solver::set;

pub struct SimpleBrancher<'a, N> {
    pub space: &'a Space<'a, N>,
    pub bounds: &'a SimpleBounds<'a, N>,
}

#[derive(Default)]
pub struct Scratch<N> {
    key: Vec<u64>,
    candidates: Vec<usize>,
    /// The jobs of the batch being built.
    batch: Vec<usize>,
    /// One for the empty batch and one for each job in it.
    partials: Vec<Partial<N>>,
    screen: Screen<N>,
    assignments: Assignments<N>,
}

/// A batch being built.
#[derive(Clone, Copy, Default)]
struct Partial<N> {
    /// The next candidate to try.
    next: usize,
    length: N,
    weight: N,
    /// Twice what taking this batch first adds to the vehicle bound, before any lag.
    regret: N,
}

/// The vehicle and machine bounds, in a form that follows a growing batch in a few steps. Most
/// batches fail here, before any pass over the jobs.
///
/// Vehicle: taking B first adds to Smith's sum each job's regret Σ (q_j·w_i − q_i·w_j) over the jobs
/// i left before it in Smith's order, and min(q_i·w_j, q_j·w_i) for each pair in B. With m
/// vehicles, that sum bounds m times the cost.
///
/// Machine: after B, the k-th batch still has at least the weight behind it that the (k + 1)-th had
/// with the heaviest first. So B costs at least p·(heaviest batch − w(B)) more than that order.
#[derive(Default)]
struct Screen<N> {
    /// Q.
    carried: N,
    /// The parent's cost and vehicle bound, times 2m.
    vehicle: N,
    /// For each job, twice what moving it to the front adds to Smith's sum, less the wait it sheds.
    regrets: Vec<N>,
    /// The lowest of those, or 0.
    least_regret: N,
    /// The parent's cost and machine bound from time 0, and p times the heaviest batch's weight.
    machine: N,
    heaviest: N,
}

impl<N: Int> Brancher<N> for SimpleBrancher<'_, N> {
    type Scratch = Scratch<N>;

    fn expand(
        &self,
        parents: &[Parent<N>],
        scratch: &mut Scratch<N>,
        sink: &mut Sink<N>,
    ) -> Result<(), Halt> {
        let parent = &parents[0];
        let (space, problem) = (self.space, self.space.problem);
        sink.spend(20 * problem.jobs)?;
        let Scratch { key, candidates, batch, partials, screen, assignments } = scratch;
        assignments.reset(space, parent);
        parent.key.clone_into(key);
        candidates.clear();
        for job in set::missing(space.layout.set(parent.key), problem.jobs) {
            if !space.exchange_allows(parent.key, key, job) {
                sink.statistics.prune(Rule::Exchange);
            } else {
                set::toggle(key, job);
                candidates.push(job);
            }
        }
        key.copy_from_slice(parent.key);
        self.prepare(screen, parent, parent.node.carried);

        batch.clear();
        partials.clear();
        partials.push(Partial::default());
        while let Some(partial) = partials.last_mut() {
            let next = candidates.get(partial.next).filter(|_| batch.len() < problem.capacity);
            let Some(&job) = next else {
                partials.pop();
                batch.pop().into_iter().for_each(|job| set::toggle(key, job));
                continue;
            };
            partial.next += 1;
            sink.spend(10 + batch.len())?;
            if !set::is_subset(space.predecessors(job), key) {
                sink.statistics.prune(Rule::Exchange);
                continue;
            }
            let grown = self.grow(partial, batch, job, screen);
            let room = problem.capacity - batch.len() - 1;
            if self.screens_out(screen, parent, &grown, room, sink) {
                continue;
            }
            partials.push(grown);
            batch.push(job);
            set::toggle(key, job);
            if room == 0 || !self.screens_out(screen, parent, &grown, 0, sink) {
                self.close(parent, (batch, &grown), key, assignments, sink)?;
            }
        }
        Ok(())
    }
}

impl<N: Int> SimpleBrancher<'_, N> {
    fn prepare(&self, screen: &mut Screen<N>, parent: &Parent<N>, carried: N) {
        let (problem, two) = (self.space.problem, N::count(2));
        let is_left = |&job: &usize| !set::contains(parent.key, job);
        let rest = self.bounds.rest(parent.key);
        let fees = problem.fees.least_to_come(parent.node.batches.into(), rest.count);
        let paid = parent.node.cost + fees;

        // A job without weight holds up all the others.
        screen.regrets.clear();
        screen.regrets.extend(problem.trips.iter().map(|&trip| two * trip * rest.weight));
        let (mut length, mut weight, mut smith) = (N::ZERO, N::ZERO, N::ZERO);
        screen.least_regret = N::ZERO;
        for job in self.bounds.smith_order().filter(is_left) {
            let (trip, own) = (problem.trips[job], problem.weights[job]);
            screen.regrets[job] = two * (trip * weight - own * length) - self.bounds.wait(job);
            screen.least_regret = screen.least_regret.min(screen.regrets[job]);
            (length, weight) = (length + trip, weight + own);
            smith += own * length;
        }
        screen.carried = carried;
        screen.vehicle =
            two * (N::count(problem.vehicles) * paid + carried * rest.weight + smith) + rest.waits;

        let heavy = self.bounds.heaviest_first().iter().copied().filter(is_left);
        let mut heavy = heavy.take(problem.capacity).map(|job| problem.weights[job]);
        screen.heaviest = heavy.next().unwrap_or_default();
        let heaviest_batch = screen.heaviest + heavy.sum();
        screen.machine = paid + problem.batch_time * (rest.queueing + heaviest_batch);
    }

    /// Of two jobs in one batch each waits for the other, where in Smith's sum only one does.
    fn grow(
        &self,
        partial: &Partial<N>,
        batch: &[usize],
        job: usize,
        screen: &Screen<N>,
    ) -> Partial<N> {
        let (trips, weights) = (&self.space.problem.trips, &self.space.problem.weights);
        let pair = |&other: &usize| (trips[job] * weights[other]).min(trips[other] * weights[job]);
        let pairs: N = batch.iter().map(pair).sum();
        Partial {
            next: partial.next,
            length: partial.length + trips[job],
            weight: partial.weight + weights[job],
            regret: partial.regret + screen.regrets[job] + pairs + pairs,
        }
    }

    /// Whether `batch` is too dear, whatever `room` more jobs join it.
    fn screens_out(
        &self,
        screen: &Screen<N>,
        parent: &Parent<N>,
        batch: &Partial<N>,
        room: usize,
        sink: &mut Sink<N>,
    ) -> bool {
        let (problem, rules, two) = (self.space.problem, self.space.rules, N::count(2));
        // No clock is ahead of a start, so their mean is not. One vehicle is spared the divisions.
        let m = N::count(problem.vehicles);
        let shared = |sum: N| if problem.vehicles == 1 { sum } else { sum.div_up(m) };
        let carried = screen.carried + batch.length;
        let start = (parent.node.start + problem.batch_time).max(shared(carried));
        let lag = if room == 0 { two * batch.weight * (m * start - carried) } else { N::ZERO };
        let twice = screen.vehicle + batch.regret + N::count(room) * screen.least_regret + lag;
        if rules.has(Rule::Vehicle) && sink.rejects(shared(twice.div_up(two)), Rule::Vehicle) {
            return true;
        }
        // Whatever the batch lacks of the heaviest possible one must wait for another p.
        let weight = batch.weight + N::count(room) * screen.heaviest;
        let bound = screen.machine + start * parent.node.weight - problem.batch_time * weight;
        rules.has(Rule::Machine) && sink.rejects(bound, Rule::Machine)
    }

    /// Makes a child of the batch for each way to carry it.
    fn close(
        &self,
        parent: &Parent<N>,
        (batch, sums): (&[usize], &Partial<N>),
        key: &mut [u64],
        assignments: &mut Assignments<N>,
        sink: &mut Sink<N>,
    ) -> Result<(), Halt> {
        let problem = self.space.problem;
        sink.spend(6 * problem.jobs)?;
        let rest: Rest<N> = self.bounds.rest(key);
        let fees = problem.fees.least_to_come(usize::from(parent.node.batches) + 1, rest.count);
        let carried = parent.node.carried + sums.length;
        let child = |start: N| {
            parent.child(
                problem,
                Batch { size: batch.len(), length: sums.length, weight: sums.weight },
                start,
            )
        };
        let free = parent.node.start + problem.batch_time;

        // The bounds rise with the start, so they set a time by which the batch must have arrived.
        let mut deadline = carried;
        if problem.vehicles > 1 {
            let threshold = sink.threshold;
            let objection = |start: N| {
                let mut bounds = self.bounds.each(&rest, carried, start + problem.batch_time);
                bounds.find(|&(_, bound)| child(start).cost + fees + bound >= threshold)
            };
            let soonest = free.max(carried.div_up(N::count(problem.vehicles)));
            if let Some((rule, _)) = objection(soonest) {
                sink.statistics.prune(rule);
                return Ok(());
            }
            sink.spend(300)?;
            deadline = last_where(soonest, carried, |start| objection(start).is_none());
        }
        assignments.each(self.space, parent, (batch, deadline), key, sink, |key, clocks, sink| {
            let mut child = child(free.max(clocks[clocks.len() - 1]));
            let paid = child.cost + fees;
            child.bound = child.bound.max(paid);
            for (rule, bound) in self.bounds.after(key, &rest, child.start, clocks) {
                if sink.rejects(paid + bound, rule) {
                    return;
                }
                child.bound = child.bound.max(paid + bound);
            }
            sink.keep(child, key);
        })
    }
}

/// The last number from `low` to `high` that passes a test which `low` passes, by bisection.
fn last_where<N: Int>(mut low: N, mut high: N, passes: impl Fn(N) -> bool) -> N {
    while low < high {
        let middle = high - (high - low) / N::count(2);
        if passes(middle) { low = middle } else { high = middle - N::ONE }
    }
    low
}
