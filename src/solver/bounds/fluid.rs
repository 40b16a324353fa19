//! The fluid bound, for instances of any size: each job picks its own start t_j, but pays for the
//! vehicle's and the machine's time.
//!
//! In any schedule, and for every time x,
//!
//! - Σ q_j·(x − t_j)⁺ ≤ m·(x − a)²/2 + a²/2 and
//! - Σ (p/c)·(x − t_j)⁺ ≤ (x + p/2 − t₁)²/2,
//!
//! where t₁ is the earliest arrival. The right sides integrate (x − time)⁺ over all the time that
//! there is, shifted by how far a start lies from the middle of the work. A batch's middle on the
//! machine is p/2 after its start. With one vehicle, the middle of its trips is at least a = p/2
//! before its start, except in the first batch, which a²/2 pays for; with several, a = 0.
//!
//! Any prices on these inequalities give a bound. Floats choose them, and integers then evaluate it.
//! The prices also tell when each job is best started, and what it is worth to the network bound.

use ethnum::I256;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::model::Instance;
use crate::solver::lagrange::RAlgorithm;
use crate::system::{Stop, StopReason};

/// The times that have prices: a few, one more for so many jobs, and no more than still gain.
const FEWEST_KNOTS: usize = 4;
const JOBS_PER_KNOT: usize = 6;
const MOST_KNOTS: usize = 48;
/// The ascent has all but converged after this many steps for each knot.
const STEPS_PER_KNOT: usize = 20;
/// Each price is scaled by at least this share of w/q there, so that none is stuck at 0.
const LEAST_SCALE: f64 = 0.02;
/// The exact prices have this many bits, at a scale of at most 2 to the `MAX_SHIFT`.
const PRICE_BITS: i32 = 50;
const MAX_SHIFT: i32 = 90;

pub struct Fluid<'a> {
    instance: &'a Instance,
    trips: Vec<f64>,
    weights: Vec<f64>,
    /// p/c.
    slot: f64,
    /// The times x that have prices. The first is t₁.
    knots: Vec<u128>,
    /// The prices of the two inequalities at each knot.
    prices: Vec<[f64; 2]>,
}

impl<'a> Fluid<'a> {
    /// Tunes the prices, for an instance in order (13).
    pub fn new(instance: &'a Instance, stop: &Stop) -> Result<Self, StopReason> {
        let jobs = instance.jobs();
        let mut fluid = Self {
            instance,
            trips: (0..jobs.len()).map(|job| instance.round_trip(job) as f64).collect(),
            weights: jobs.iter().map(|job| job.weight as f64).collect(),
            slot: instance.batch_time() as f64 / instance.capacity() as f64,
            knots: Vec::new(),
            prices: Vec::new(),
        };
        let scales = fluid.place_knots();
        let mut ascent =
            RAlgorithm::new(vec![1.0; 2 * scales.len()], 1.0, |i, j| f64::from(i == j));
        let mut best = (f64::NEG_INFINITY, vec![[0.0; 2]; scales.len()]);
        for _ in 0..STEPS_PER_KNOT * scales.len() {
            stop.poll()?;
            // A price is the size of a coordinate, so that the ascent needs no constraints.
            let scaled = ascent.point.chunks(2).zip(&scales);
            fluid.prices =
                scaled.map(|(pair, scale)| [0, 1].map(|i| scale * pair[i].abs())).collect();
            let (value, excesses) = fluid.evaluate();
            if value > best.0 {
                best = (value, fluid.prices.clone());
            }
            let slope =
                |i: usize| excesses[i / 2][i % 2] * scales[i / 2] * ascent.point[i].signum();
            if !ascent.advance(&(0..ascent.point.len()).map(slope).collect::<Vec<_>>()) {
                break;
            }
        }
        fluid.prices = best.1;
        Ok(fluid)
    }

    /// Spreads the knots over order (13), and returns a first guess at each one's prices.
    fn place_knots(&mut self) -> Vec<f64> {
        let (instance, jobs) = (self.instance, self.trips.len());
        let count = (FEWEST_KNOTS + jobs / JOBS_PER_KNOT).min(MOST_KNOTS);
        let first = (0..jobs).map(|job| instance.round_trip(job)).min().unwrap_or(0);
        let ratio = |job: usize| self.weights[job] / (self.trips[job] + self.slot).max(1.0);
        let (mut carried, mut done, mut scales) = (0, 0, vec![0.0]);
        let mut knots = vec![first];
        for knot in 1..=count {
            let (from, to) = (done.min(jobs - 1), jobs * knot / count);
            carried += (done..to).map(|job| instance.round_trip(job)).sum::<u128>();
            done = to;
            let processed = instance.batch_time() * to as u128 / instance.capacity() as u128;
            let end = (carried / instance.vehicles() as u128).max(first + processed);
            knots.push(end + instance.batch_time() / 2 + first);
            let next = if to < jobs { ratio(to) } else { 0.0 };
            scales.push((ratio(from) - next).max(0.0) + LEAST_SCALE * ratio(from));
        }
        self.knots = knots;
        scales
    }

    /// For each knot, how fast the two prices of time fall after it.
    fn slopes(&self) -> Vec<[f64; 2]> {
        let mut slopes = vec![[0.0; 2]; self.knots.len()];
        for knot in (1..slopes.len()).rev() {
            slopes[knot - 1] = [0, 1].map(|i| slopes[knot][i] + self.prices[knot][i]);
        }
        slopes
    }

    /// What waiting saves `job` in each unit of time, at the given slope, beyond its weight.
    fn saving(&self, job: usize, slope: &[f64; 2]) -> f64 {
        self.trips[job] * slope[0] + self.slot * slope[1] - self.weights[job]
    }

    /// The bound in floats, and by how much the jobs' choices break each inequality.
    fn evaluate(&self) -> (f64, Vec<[f64; 2]>) {
        let slopes = self.slopes();
        let mut arriving = vec![[0.0; 3]; self.knots.len()];
        for job in 0..self.trips.len() {
            let sums = &mut arriving[slopes.partition_point(|slope| self.saving(job, slope) > 0.0)];
            *sums = [sums[0] + self.trips[job], sums[1] + self.slot, sums[2] + self.weights[job]];
        }
        let half = self.instance.batch_time() as f64 / 2.0;
        let (m, first) = (self.instance.vehicles() as f64, self.knots[0] as f64);
        let lead = if m == 1.0 { half } else { 0.0 };
        let (mut value, mut begun, mut used, mut previous) = (0.0, [0.0; 2], [0.0; 2], first);
        let mut excesses = Vec::new();
        for ((&knot, sums), prices) in self.knots.iter().zip(arriving).zip(&self.prices) {
            let x = knot as f64;
            used = [0, 1].map(|i| used[i] + begun[i] * (x - previous));
            (begun, previous) = ([0, 1].map(|i| begun[i] + sums[i]), x);
            let room = [m * (x - lead).powi(2) + lead * lead, (x + half - first).powi(2)];
            let excess = [0, 1].map(|i| used[i] - room[i] / 2.0);
            value += sums[2] * x + prices[0] * excess[0] + prices[1] * excess[1];
            excesses.push(excess);
        }
        (value, excesses)
    }

    /// The bound on Σ w_j·t_j, in exact arithmetic.
    pub fn bound(&self) -> u128 {
        let instance = self.instance;
        let largest = self.prices.iter().flatten().fold(f64::MIN_POSITIVE, |a, &b| a.max(b));
        let shift = (PRICE_BITS - largest.log2().ceil() as i32).clamp(0, MAX_SHIFT);
        let whole = |price: f64| ((price * 2f64.powi(shift)) as u64).min(1 << PRICE_BITS);
        let prices: Vec<_> = self.prices.iter().map(|pair| pair.map(whole)).collect();
        let later =
            |knot: usize| [0, 1].map(|i| prices[knot + 1..].iter().map(|p| p[i]).sum::<u64>());
        let slopes: Vec<_> = (0..prices.len()).map(|knot| later(knot).map(I256::from)).collect();

        // A job's cost is convex in t_j, so it is least at the first knot after which it rises.
        let (c, p) = (instance.capacity() as u128, instance.batch_time());
        let mut arriving = vec![[0u128; 3]; prices.len()];
        for (index, job) in instance.jobs().iter().enumerate() {
            let trip = instance.round_trip(index);
            let weight = (I256::from(job.weight) * I256::from(c)) << shift;
            let (vehicle, machine) = (I256::from(trip) * I256::from(c), I256::from(p));
            let knot = slopes.partition_point(|[v, m]| vehicle * v + machine * m > weight);
            let sums = &mut arriving[knot];
            *sums = [sums[0] + trip, sums[1] + p, sums[2] + job.weight];
        }

        // Everything below is multiplied by 8c.
        let (m, big) = (instance.vehicles(), BigInt::from);
        let lead = big(if m == 1 { p } else { 0 });
        let mut total = BigInt::ZERO;
        for (knot, &x) in self.knots.iter().enumerate() {
            let earlier = || self.knots.iter().zip(&arriving).take(knot);
            let used =
                |i: usize| earlier().map(|(&t, sums)| big(sums[i]) * (x - t)).sum::<BigInt>();
            let vehicle_room = (big(2 * x) - &lead).pow(2) * m + lead.pow(2);
            let machine_room = (big(2 * (x - self.knots[0])) + p).pow(2);
            total += (big(arriving[knot][2]) * x * 8u8 * c) << shift;
            total += (used(0) * 8u8 - vehicle_room) * c * prices[knot][0];
            total += (used(1) * 8u8 - machine_room * c) * prices[knot][1];
        }
        ((total >> shift) / (8 * c)).to_u128().unwrap_or(0)
    }

    /// The price of a unit of the vehicle's time, and of the machine's, for a job that starts at
    /// `time`.
    pub fn prices_at(&self, time: f64) -> [f64; 2] {
        let ahead = |&knot: &u128| (knot as f64 - time).max(0.0);
        [0, 1].map(|i| self.knots.iter().zip(&self.prices).map(|(x, p)| ahead(x) * p[i]).sum())
    }

    /// Each job's best start, smoothed so that jobs do not pile up at the knots.
    fn starts(&self) -> Vec<f64> {
        let slopes = self.slopes();
        let knot = |index: usize| self.knots[index.min(self.knots.len() - 1)] as f64;
        let start = |job: usize| {
            let best = slopes.partition_point(|slope| self.saving(job, slope) > 0.0);
            let Some(before) = best.checked_sub(1) else {
                let urgency = -self.saving(job, &slopes[0]) / self.weights[job].max(1.0);
                return knot(0) + (knot(1) - knot(0)) * (1.0 - urgency) / 2.0;
            };
            let (gain, loss) =
                (self.saving(job, &slopes[before]), -self.saving(job, &slopes[best]));
            let (from, to) = (knot(before) + knot(best), knot(best) + knot(best + 1));
            (from + (to - from) * gain / (gain + loss)) / 2.0
        };
        (0..self.trips.len()).map(start).collect()
    }

    /// The jobs by their best starts.
    pub fn order(&self) -> Vec<usize> {
        let starts = self.starts();
        let mut order: Vec<_> = (0..starts.len()).collect();
        order.sort_by(|&a, &b| starts[a].total_cmp(&starts[b]));
        order
    }

    /// What each job pays at its best start: a first guess at the network's multipliers.
    pub fn values(&self) -> Vec<f64> {
        let value = |(job, start): (usize, f64)| {
            let [vehicle, machine] = self.prices_at(start);
            self.weights[job] * start + self.trips[job] * vehicle + self.slot * machine
        };
        self.starts().into_iter().enumerate().map(value).collect()
    }
}
