//! A small time-indexed linear program, whose dual gives the first multipliers. It proves nothing.
//!
//! Time is cut into a few periods, and each job is shared out among them. The jobs of a period must fit
//! the machine's time in it, at p/c each, and those up to its end must fit the vehicle's time so far.
//! With prices φ and ψ for the two kinds of time, a job is worth λ_j = min over t of
//! w_j·t + q_j·φ(t) + (p/c)·ψ(t). An interior-point method finds the prices: Newton's method on the
//! dual, with a soft minimum for each job and a logarithmic barrier for each constraint.

use crate::model::Schedule;
use crate::solver::int::Int;
use crate::solver::lagrange::{dot, soft_minimum};
use crate::solver::problem::Problem;
use crate::system::{Stop, StopReason};

/// It has 2√n periods up to this many, since a Newton step costs their cube.
const MAX_PERIODS: usize = 64;
/// The soft minima are hardened down to this share of a job's w·(q + p/c), with at most so many steps
/// at each stage. The dual ascent starts no closer than that anyway.
const FINAL_SOFTNESS: f64 = 0.02;
const NEWTON_STEPS: usize = 8;

pub struct TimeIndexed {
    trips: Vec<f64>,
    weights: Vec<f64>,
    /// p/c.
    slot: f64,
    /// The periods' edges. What does not fit them starts at the last edge, for free.
    edges: Vec<f64>,
    /// p/2. A batch's jobs are spread over the time from so long before its start to so long after.
    lead: f64,
    /// φ and then ψ, for each period.
    prices: Vec<f64>,
    /// The temperature of a job's soft minimum, as a share of w_j·(q_j + p/c).
    softness: f64,
}

/// The gradient of the dual, and its Hessian negated, row by row.
struct Derivatives {
    gradient: Vec<f64>,
    hessian: Vec<f64>,
}

impl TimeIndexed {
    /// The periods follow the pace of a good `schedule`. The problem must have p > 0.
    pub fn new<N: Int>(
        problem: &Problem<N>,
        schedule: &Schedule,
        stop: &Stop,
    ) -> Result<Self, StopReason> {
        let real = |numbers: &[N]| numbers.iter().map(|number| number.real()).collect::<Vec<_>>();
        let (trips, weights, jobs) = (real(&problem.trips), real(&problem.weights), problem.jobs);
        let p = problem.batch_time.real();
        let slot = p / problem.capacity as f64;
        let periods = (4 * jobs).isqrt().min(MAX_PERIODS).min(jobs);
        let order: Vec<_> = schedule.batches.iter().flat_map(|batch| &batch.jobs).collect();
        let lead = p / 2.0;
        let mut clock = schedule.batches[0].jobs.iter().map(|&job| trips[job]).sum::<f64>() - lead;
        let (mut edges, mut prices, mut carried) = (vec![clock], Vec::new(), 0.0);
        let total: f64 = weights.iter().sum::<f64>() + 1.0;
        for period in 0..periods {
            for &&job in &order[jobs * period / periods..jobs * (period + 1) / periods] {
                carried += trips[job];
                clock = (clock + slot).max(carried + lead);
            }
            edges.push(clock);
            prices.extend([total * (1.0 - period as f64 / periods as f64).powi(2) / 2.0; 2]);
        }
        let softness = (jobs / periods) as f64;
        let mut program = Self { trips, weights, slot, edges, lead, prices, softness };
        loop {
            for _ in 0..NEWTON_STEPS {
                stop.poll()?;
                if !program.newton_step() {
                    break;
                }
            }
            if program.softness < FINAL_SOFTNESS {
                return Ok(program);
            }
            program.softness /= 4.0;
        }
    }

    /// λ_j.
    pub fn values(&self) -> Vec<f64> {
        let mut shares = Vec::new();
        (0..self.trips.len()).map(|job| self.choose(job, &self.prices, &mut shares)).collect()
    }

    /// The jobs by their mean starts.
    pub fn order(&self) -> Vec<usize> {
        let mut shares = Vec::new();
        let mut start = |job: usize| {
            self.choose(job, &self.prices, &mut shares);
            shares.iter().enumerate().map(|(period, share)| self.start(period) * share).sum()
        };
        let starts: Vec<f64> = (0..self.trips.len()).map(&mut start).collect();
        let ratio = |job: usize| self.weights[job] / (self.trips[job] + self.slot);
        let mut order: Vec<_> = (0..starts.len()).collect();
        order.sort_by(|&a, &b| starts[a].total_cmp(&starts[b]).then(ratio(b).total_cmp(&ratio(a))));
        order
    }

    /// φ for a job that starts at `time`.
    pub fn vehicle_price(&self, time: f64) -> f64 {
        let after = self.edges[1..].partition_point(|&edge| edge < time);
        let after = (after + usize::from(self.start(after) < time)).clamp(1, self.periods());
        let price = |period: usize| self.prices.get(2 * period).copied().unwrap_or(0.0);
        let share = (self.start(after) - time) / (self.start(after) - self.start(after - 1));
        (price(after) + (price(after - 1) - price(after)) * share).max(0.0)
    }

    fn periods(&self) -> usize {
        self.edges.len() - 1
    }

    fn start(&self, period: usize) -> f64 {
        (self.edges[period] + self.edges[(period + 1).min(self.periods())]) / 2.0
    }

    fn temperature(&self, job: usize) -> f64 {
        self.softness * self.weights[job].max(1.0) * (self.trips[job] + self.slot)
    }

    /// What `job` is worth at these `prices`. `shares` gets its share in each period.
    fn choose(&self, job: usize, prices: &[f64], shares: &mut Vec<f64>) -> f64 {
        let (temperature, weight) = (self.temperature(job), self.weights[job]);
        let paid = prices.chunks_exact(2).map(|own| self.trips[job] * own[0] + self.slot * own[1]);
        let costs =
            paid.chain([0.0]).enumerate().map(|(period, paid)| weight * self.start(period) + paid);
        shares.clear();
        shares.extend(costs.map(|cost| cost / temperature));
        temperature * soft_minimum(shares)
    }

    /// The dual at these `prices`, which is not a number if one is out of range. Its `derivatives` are
    /// added up on the way, if they are wanted.
    fn dual(&self, prices: &[f64], mut derivatives: Option<&mut Derivatives>) -> f64 {
        let (size, jobs) = (prices.len(), self.trips.len());
        let (mut value, mut shares, mut uses) = (0.0, Vec::new(), Vec::new());
        for job in 0..jobs {
            value += self.choose(job, prices, &mut shares);
            let Some(Derivatives { gradient, hessian }) = &mut derivatives else { continue };
            let (needs, coldness) = ([self.trips[job], self.slot], self.temperature(job).recip());
            let used = (0..size).filter(|price| shares[price / 2] > 1e-4);
            uses.clear();
            uses.extend(used.map(|price| (price, needs[price % 2] * shares[price / 2])));
            for (index, &(row, own)) in uses.iter().enumerate() {
                gradient[row] += own;
                let line = &mut hessian[row * size..];
                uses[..=index]
                    .iter()
                    .for_each(|&(column, other)| line[column] -= coldness * own * other);
                (row / 2 * 2..=row)
                    .for_each(|column| line[column] += coldness * own * needs[column % 2]);
            }
        }
        // The median, so that one very heavy job does not set it.
        let mut temperatures: Vec<_> = (0..jobs).map(|job| self.temperature(job)).collect();
        let barrier = *temperatures.select_nth_unstable_by(jobs / 2, f64::total_cmp).1;
        for price in 0..size {
            // ψ is not negative, and φ does not rise.
            let next = Some(price + 2).filter(|&next| price % 2 == 0 && next < size);
            let slack = prices[price] - next.map_or(0.0, |next| prices[next]);
            let from = if price == 0 { self.lead } else { self.edges[price / 2] };
            let time = (self.edges[price / 2 + 1] - from).max(self.slot);
            value += barrier * slack.ln() - prices[price] * time;
            let Some(Derivatives { gradient, hessian }) = &mut derivatives else { continue };
            let (slope, curvature) = (barrier / slack, barrier / slack / slack);
            gradient[price] += slope - time;
            hessian[price * size + price] += curvature;
            if let Some(next) = next {
                gradient[next] -= slope;
                hessian[next * size + next] += curvature;
                hessian[next * size + price] -= curvature;
            }
        }
        value
    }

    /// False if little is left to gain.
    fn newton_step(&mut self) -> bool {
        let size = self.prices.len();
        let mut derivatives =
            Derivatives { gradient: vec![0.0; size], hessian: vec![0.0; size * size] };
        let value = self.dual(&self.prices, Some(&mut derivatives));
        let step = solve_positive_definite(derivatives.hessian, derivatives.gradient.clone());
        let promised = dot(&step, &derivatives.gradient);
        let enough = (0..self.trips.len()).map(|job| self.temperature(job)).sum::<f64>() / 50.0;
        for share in (0..20).map(|halvings| 0.5f64.powi(halvings)) {
            let trial: Vec<_> =
                self.prices.iter().zip(&step).map(|(price, by)| price + share * by).collect();
            if self.dual(&trial, None) - value > share * promised / 4.0 {
                self.prices = trial;
                return promised > enough;
            }
        }
        false
    }
}

/// x with `matrix`·x = `vector`, by Cholesky's method. Only the lower half of the matrix is read.
fn solve_positive_definite(mut matrix: Vec<f64>, mut vector: Vec<f64>) -> Vec<f64> {
    let size = vector.len();
    for row in 0..size {
        let (above, line) = matrix.split_at_mut(row * size);
        for (column, other) in above.chunks_exact(size).enumerate() {
            line[column] = (line[column] - dot(&line[..column], other)) / other[column];
        }
        line[row] = (line[row] - dot(&line[..row], line)).max(1e-9 * line[row]).sqrt();
        vector[row] = (vector[row] - dot(&line[..row], &vector)) / line[row];
    }
    for (row, line) in matrix.chunks_exact(size).enumerate().rev() {
        vector[row] /= line[row];
        (0..row).for_each(|column| vector[column] -= line[column] * vector[row]);
    }
    vector
}
