//! Lemma 2 and the other bounds that take one pass over the jobs still to be batched.
//!
//! Each bounds Σ w_j·(start of j's batch) over those jobs. Q is the sum of the vehicles' clocks,
//! s the last start, W' the weight left, and t₁ the earliest next start.

use crate::solver::int::Int;
use crate::solver::problem::Problem;
use crate::solver::rules::{Rule, Rules};
use crate::solver::set;
use crate::system::{Stop, StopReason};

/// The shares (x, y) of the vehicle and of the machine in each mix. The first is the vehicle bound,
/// and the second sorts as order (13) does.
const MIXES: [(usize, usize); 4] = [(1, 0), (1, 1), (3, 1), (1, 3)];
const VEHICLE: usize = 0;
const EVEN: usize = 1;

#[derive(Clone, Copy)]
pub struct Item<N> {
    pub job: usize,
    pub length: N,
    pub weight: N,
}

/// What the bounds need to know about the jobs still to be batched.
#[derive(Clone, Copy, Default)]
pub struct Rest<N> {
    pub count: usize,
    pub weight: N,
    pub shortest: N,
    /// Σ w_j·(mp − q_j)⁺, or 0 before the first batch.
    pub waits: N,
    /// Smith's sum for each mix.
    smith: [N; MIXES.len()],
    /// Σ w_j·(batches before j's), with the heaviest first and c at a time.
    pub queueing: N,
}

pub struct SimpleBounds<'a, N> {
    problem: &'a Problem<'a, N>,
    rules: Rules,
    /// For each mix, the jobs in Smith's order of the lengths x·c·q_j + y·m·p.
    orders: [Vec<Item<N>>; MIXES.len()],
    heaviest_first: Vec<usize>,
}

impl<'a, N: Int> SimpleBounds<'a, N> {
    pub fn new(problem: &'a Problem<'a, N>, rules: Rules, stop: &Stop) -> Result<Self, StopReason> {
        let order = |(x, y): (usize, usize)| {
            let machine = N::count(y * problem.vehicles) * problem.batch_time;
            let item = |job: usize| Item {
                job,
                length: N::count(x * problem.capacity) * problem.trips[job] + machine,
                weight: problem.weights[job],
            };
            // Jobs without weight go last, where they add nothing.
            let mut items: Vec<_> =
                (0..problem.jobs).map(item).filter(|item| item.weight > N::ZERO).collect();
            items.sort_by(|a, b| (a.length * b.weight).cmp(&(b.length * a.weight)));
            items
        };
        let mut heaviest_first: Vec<_> = (0..problem.jobs).collect();
        heaviest_first.sort_by(|&a, &b| problem.weights[b].cmp(&problem.weights[a]));
        let mut orders = MIXES.map(|_| Vec::new());
        for (sorted, mix) in orders.iter_mut().zip(MIXES) {
            stop.poll()?;
            *sorted = order(mix);
        }
        Ok(Self { problem, rules, orders, heaviest_first })
    }

    /// The jobs with weight, by q_j/w_j.
    pub fn smith_order(&self) -> impl Iterator<Item = usize> {
        self.orders[VEHICLE].iter().map(|item| item.job)
    }

    pub fn heaviest_first(&self) -> &[usize] {
        &self.heaviest_first
    }

    /// Twice the least wait of a job that is not in the first batch, times m and its weight.
    pub fn wait(&self, job: usize) -> N {
        let Problem { vehicles, batch_time, trips, weights, .. } = self.problem;
        weights[job] * (N::count(*vehicles) * *batch_time - trips[job]).max(N::ZERO)
    }

    /// The best of the bounds on a whole schedule, and its rule.
    pub fn at_root(&self) -> (N, Rule) {
        let problem = self.problem;
        let nobody = vec![0; set::words_for(problem.jobs)];
        let rest = Rest { waits: N::ZERO, ..self.rest(&nobody) };
        let clocks = vec![N::ZERO; problem.vehicles];
        let bounds = self.each(&rest, N::ZERO, rest.shortest).chain(self.fleet(
            &nobody,
            &clocks,
            rest.shortest,
        ));
        let higher = |best: (Rule, N), next: (Rule, N)| if next.1 > best.1 { next } else { best };
        let (rule, best) = bounds.fold((Rule::Lemma2, N::ZERO), higher);
        (problem.least_overhead() + best, rule)
    }

    pub fn rest(&self, batched: &[u64]) -> Rest<N> {
        let Problem { capacity, trips, weights, .. } = self.problem;
        let mut rest = Rest::<N>::default();
        let (mut ahead, mut room) = (N::ZERO, *capacity);
        for &job in self.heaviest_first.iter().filter(|&&job| !set::contains(batched, job)) {
            rest.shortest =
                if rest.count == 0 { trips[job] } else { rest.shortest.min(trips[job]) };
            rest.count += 1;
            rest.weight += weights[job];
            rest.waits += self.wait(job);
            rest.queueing += ahead * weights[job];
            room -= 1;
            if room == 0 {
                (ahead, room) = (ahead + N::ONE, *capacity);
            }
        }
        let needed = if self.rules.has(Rule::Mix) { MIXES.len() } else { EVEN + 1 };
        for (sum, order) in rest.smith.iter_mut().zip(&self.orders).take(needed) {
            let mut clock = N::ZERO;
            for item in order {
                let is_left = N::count(usize::from(!set::contains(batched, item.job)));
                clock += is_left * item.length;
                *sum += is_left * item.weight * clock;
            }
        }
        rest
    }

    /// Each bound that is switched on and needs no more than Q, `carried`, and t₁, `next`.
    pub fn each(&self, rest: &Rest<N>, carried: N, next: N) -> impl Iterator<Item = (Rule, N)> {
        let is_single = self.problem.vehicles == 1;
        let steps = [Rule::Lemma2, Rule::Vehicle, Rule::Machine, Rule::Mix];
        steps.into_iter().filter(|&rule| self.rules.has(rule)).filter_map(move |rule| {
            let bound = match rule {
                Rule::Lemma2 if is_single => self.lemma2(rest, carried),
                // The lemma is for one vehicle. With several, all that is left of it is t₁.
                Rule::Lemma2 => next * rest.weight,
                Rule::Vehicle => self.mix(VEHICLE, rest, carried, next),
                // The k-th batch from now starts no sooner than t₁ + (k − 1)·p.
                Rule::Machine => next * rest.weight + self.problem.batch_time * rest.queueing,
                Rule::Mix => {
                    (EVEN..MIXES.len()).map(|mix| self.mix(mix, rest, carried, next)).max()?
                }
                _ => return None,
            };
            Some((rule, bound))
        })
    }

    /// Each bound that is switched on, after a batch at `start` and with these sorted `clocks`.
    pub fn after(
        &self,
        batched: &[u64],
        rest: &Rest<N>,
        start: N,
        clocks: &[N],
    ) -> impl Iterator<Item = (Rule, N)> {
        let next = (start + self.problem.batch_time).max(clocks[0] + rest.shortest);
        let fleet = std::iter::once_with(move || self.fleet(batched, clocks, next)).flatten();
        self.each(rest, clocks.iter().copied().sum(), next).chain(fleet)
    }

    /// Lemma 2 on the jobs left, as if they began at Q with the machine free. In this clock it is
    /// Q·W' + ⅓·[Smith's sum of q + p/c, plus (3α − p + 2τ)·W']. For c = 1 it holds with 2α.
    fn lemma2(&self, rest: &Rest<N>, carried: N) -> N {
        let (c, p) = (N::count(self.problem.capacity), self.problem.batch_time);
        let back = N::of(self.problem.instance.return_time());
        let c_alpha = (c * (rest.shortest - back)).min(p);
        let alphas = N::count(if self.problem.capacity == 1 { 2 } else { 3 });
        let per_weight = alphas * c_alpha + c * (back + back - p);
        let lemma = (rest.smith[EVEN] + per_weight * rest.weight).div_up(N::count(3) * c);
        carried * rest.weight + lemma
    }

    /// x parts of the vehicle's bound on each start and y parts of the machine's.
    ///
    /// Lay the batches end to end, with any lengths a_j. Averaging each batch's order with its
    /// reverse shows that Σ w_j·(middle of j's batch + a_j/2) is at least Smith's sum. Take a batch
    /// of length L = Σ q_j that follows a length K. When it starts, no clock is ahead of it, and the
    /// same held a batch earlier, so m·start ≥ Q + K + max(L, mp): past its middle by
    /// q_j/2 + (mp − q_j)⁺/2. With a_j = p/c instead, start ≥ t₁ + its middle − p/2.
    fn mix(&self, mix: usize, rest: &Rest<N>, carried: N, next: N) -> N {
        let (x, y) = (N::count(MIXES[mix].0), N::count(MIXES[mix].1));
        let (c, m) = (N::count(self.problem.capacity), N::count(self.problem.vehicles));
        let two = N::count(2);
        let vehicle = c * (two * carried * rest.weight + rest.waits);
        let machine = m * (two * c * next - self.problem.batch_time * (c + N::ONE)) * rest.weight;
        (two * rest.smith[mix] + x * vehicle + y * machine).div_up(two * c * m * (x + y))
    }

    /// The better of two bounds for several vehicles with these sorted `clocks`.
    fn fleet(&self, batched: &[u64], clocks: &[N], next: N) -> Option<(Rule, N)> {
        let applies = clocks.len() > 1 && self.rules.has(Rule::Fleet);
        applies.then(|| {
            (Rule::Fleet, self.poured(batched, clocks).max(self.queued(batched, clocks[0], next)))
        })
    }

    /// The machine bound, in which a job that cannot arrive by its turn pays for its arrival and
    /// takes no place. Any jobs may be bounded apart from the others like that.
    fn queued(&self, batched: &[u64], earliest_clock: N, next: N) -> N {
        let Problem { capacity, batch_time, trips, weights, .. } = self.problem;
        let (mut sum, mut turn, mut room) = (N::ZERO, next, *capacity);
        for &job in self.heaviest_first.iter().filter(|&&job| !set::contains(batched, job)) {
            let arrival = earliest_clock + trips[job];
            sum += weights[job] * arrival.max(turn);
            room -= usize::from(arrival <= turn);
            if room == 0 {
                (turn, room) = (turn + *batch_time, *capacity);
            }
        }
        sum
    }

    /// Pours the jobs, in Smith's order, over the vehicles from their sorted clocks on.
    ///
    /// A job arrives q_j/2 after the middle of its trip, and no way to share the vehicles gives a
    /// smaller weighted sum of middles. The level rises ever more slowly, so a job's middle is at
    /// least the mean of the levels before and after it.
    fn poured(&self, batched: &[u64], clocks: &[N]) -> N {
        let (mut volume, mut covered, mut level) = (clocks[0], 1, clocks[0]);
        let mut twice = N::ZERO;
        for job in self.smith_order().filter(|&job| !set::contains(batched, job)) {
            let trip = self.problem.trips[job];
            volume += trip;
            while covered < clocks.len() && volume > clocks[covered] * N::count(covered) {
                volume += clocks[covered];
                covered += 1;
            }
            let before = std::mem::replace(&mut level, volume / N::count(covered));
            twice += self.problem.weights[job] * (before + level + trip);
        }
        twice.div_up(N::count(2))
    }
}
