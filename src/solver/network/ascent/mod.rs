//! Dual ascent: the search for good multipliers. Floats are safe here, as any give a true bound.
//!
//! The bound is a minimum over very many paths, with a kink wherever two tie, and subgradient methods
//! need thousands of passes to climb it. This is a proximal bundle method instead, as in stabilised
//! column generation. After each pass, a round adds the paths near the shortest to the restricted
//! network, smooths the bound on that, and climbs it by L-BFGS within a trust region. The next pass
//! tells how far the restricted network could be trusted.

mod best_batches;
mod lbfgs;
mod restricted;
mod smoothed;
mod walk;

use self::lbfgs::maximise;
use self::restricted::{Flows, Restricted};
use self::smoothed::SmoothedBound;
use super::batch_count::UnseenFees;
use super::dual::Dual;
use super::setup::Setup;
use super::tables::Network;
use crate::solver::int::Int;
use crate::solver::lagrange::dot;
use crate::system::{Stop, StopReason};

/// On one grid. An ascent that has not settled by then is going in circles.
const MOST_ROUNDS: usize = 200;
/// The first temperature is this share of the gap for each job, and at most this share of what it
/// costs to delay one job by another. Good multipliers are rarely further off.
const FIRST_TEMPERATURE: f64 = 0.2;
const HOTTEST_START: f64 = 0.05;
/// The temperature then follows this multiple of a round's gain for each job, within these factors.
const TEMPERATURE_PER_GAIN: f64 = 4.0;
const COOLING: f64 = 0.6;
const HEATING: f64 = 1.2;
/// The radius changes by the factor of the greatest share of its expected gain that a round has won.
const RADIUS_FACTORS: [(f64, f64); 5] =
    [(f64::MIN, 0.4), (-1.0, 0.7), (0.2, 1.0), (0.6, 1.6), (0.8, 2.5)];
/// On a new grid the radius is at most this share of what the last one lost for each job.
const GRID_RADIUS: f64 = 0.15;
/// How many radii a slope of 1 moves a job's own multiplier, the prices of time and μ. The prices go
/// furthest, as the restricted network predicts them best.
const OWN_STEP: f64 = 6.0;
const PRICE_STEP: f64 = 20.0;
const BATCH_STEP: f64 = 10.0;
/// A job's own step levels off at this many radii times its stride, which grows by this factor while
/// that holds it back. So jobs of very different sizes each find their scale.
const LONGEST_OWN_STEP: f64 = 2.0;
const STRIDE_GROWTH: f64 = 1.5;
/// L-BFGS gets this much work and an eighth of a pass, within the range of evaluations. It stops
/// sooner at this share of a temperature for each job. The next pass will change the function anyway.
const CLIMB_WORK: u64 = 2_000_000;
const FEWEST_EVALUATIONS: usize = 15;
const MOST_EVALUATIONS: usize = 70;
const TOLERANCE: f64 = 0.002;
/// A round adds this many arcs for each job, on paths within about this many temperatures of the
/// shortest. Listing them then costs about as much as a pass.
const ARCS_PER_JOB: usize = 10;
const REACH: f64 = 8.0;

#[derive(Clone)]
pub struct Ascent {
    trial: Dual,
    /// The best multipliers on this grid, after their bound.
    best: (f64, Dual),
    /// How soft the minima are, and how far a round may go. Both are costs for one job.
    temperature: f64,
    radius: f64,
    /// For each job, how many times as far it may go, with the sign of its last move.
    strides: Vec<f64>,
    restricted: Restricted,
    flows: Flows,
    /// Where the last round began, and what it expected to gain.
    last: Option<(Dual, f64)>,
    /// The rounds on this grid.
    rounds: usize,
}

impl Ascent {
    /// From multipliers whose bound may be about `gap` too low.
    pub fn new<N: Int>(setup: &Setup<N>, dual: Dual, gap: u128) -> Self {
        let (jobs, temperature) = (dual.jobs.len(), first_temperature(setup, gap));
        Self {
            best: (f64::NEG_INFINITY, dual.clone()),
            trial: dual,
            temperature,
            radius: temperature,
            strides: vec![1.0; jobs],
            restricted: Restricted::default(),
            flows: Flows::default(),
            last: None,
            rounds: 0,
        }
    }

    /// The multipliers to make a pass with next.
    pub fn trial(&self) -> &Dual {
        &self.trial
    }

    pub fn best(&self) -> &Dual {
        &self.best.1
    }

    pub fn temperature(&self) -> f64 {
        self.temperature
    }

    /// What the last round expected to gain. The first on a grid knows too little to tell.
    pub fn promise(&self) -> f64 {
        match self.last {
            _ if self.rounds >= MOST_ROUNDS => 0.0,
            Some((_, expected)) if self.rounds > 1 => expected,
            _ => f64::INFINITY,
        }
    }

    pub fn bytes(&self) -> u64 {
        self.restricted.bytes()
    }

    /// Takes note of the trial's `network`, and tells whether it is the best so far.
    pub fn note<N: Int>(&mut self, network: &Network, fees: &UnseenFees<N>) -> bool {
        let bound = network.grid().scale.real(network.value()) + fees.least_owed().real();
        let is_best = bound >= self.best.0;
        if is_best {
            self.best = (bound, self.trial.clone());
        }
        is_best
    }

    pub fn return_to_best(&mut self) {
        (self.trial, self.best.0) = (self.best.1.clone(), f64::NEG_INFINITY);
    }

    /// Goes on from the best multipliers, after a grid whose rounding lost this much.
    pub fn change_grid(&mut self, rounding_loss: f64) {
        let error = GRID_RADIUS * rounding_loss / self.strides.len() as f64;
        self.radius = self.radius.max(error / 3.0).min(error);
        self.temperature = self.temperature.max(error / 3.0).min(self.radius);
        (self.restricted, self.flows) = Default::default();
        self.change_fees();
    }

    /// Begins afresh from the best multipliers, whose bound may be about `gap` too low. The steps can
    /// die out short of the top, where very many paths tie.
    pub fn restart<N: Int>(&mut self, setup: &Setup<N>, gap: u128) {
        self.temperature = first_temperature(setup, gap);
        self.radius = self.temperature;
        self.change_fees();
    }

    /// Goes on from the best multipliers, for another range of counts.
    pub fn change_fees(&mut self) {
        self.return_to_best();
        (self.last, self.rounds) = (None, 0);
    }

    /// Learns from the trial's `network`, which must have a path, and finds the next trial. Returns the
    /// work done.
    pub fn round<N: Int>(
        &mut self,
        setup: &Setup<N>,
        network: &Network,
        fees: &UnseenFees<N>,
        stop: &Stop,
    ) -> Result<u64, StopReason> {
        let reach = REACH * (self.temperature + self.radius.min(5.0 * self.temperature) / 2.0);
        let reach = setup.scale.nearest(reach).min(setup.scale.ceiling());
        let (mut restricted, mut flows) =
            (std::mem::take(&mut self.restricted), std::mem::take(&mut self.flows));
        restricted.renew(network, ARCS_PER_JOB * self.strides.len(), reach, &flows, stop)?;
        let mut bound = SmoothedBound {
            restricted: &restricted,
            flows: &mut flows,
            temperature: self.temperature,
            fees: if setup.tunes_batch_charge { fees.as_floats() } else { Vec::new() },
            most_batch_charge: setup.most_batch_charge as f64,
            slopes: self.trial.clone(),
            evaluations: 0,
        };
        let has_gained = self.judge_last_round(&mut bound);
        let centre = self.trial.clone();
        let affordable = (network.graph.work / 8 + CLIMB_WORK) / restricted.work().max(1);
        let evaluations = (affordable as usize).clamp(FEWEST_EVALUATIONS, MOST_EVALUATIONS);
        let point = self.climb(setup, &centre, &mut bound, evaluations, stop)?;

        // A job that is held back twice in a row gets a longer stride.
        for (stride, part) in self.strides.iter_mut().zip(point) {
            let is_held = has_gained && part * stride.signum() > 0.7;
            let factor = if is_held { STRIDE_GROWTH } else { 0.9 / STRIDE_GROWTH };
            *stride = (stride.abs() * factor).max(1.0).copysign(part);
        }
        let work = (bound.evaluations + 25) * restricted.work();
        (self.restricted, self.flows, self.rounds) = (restricted, flows, self.rounds + 1);
        Ok(work)
    }

    /// Now that the restricted network has the trial's paths, it shows what the last round has truly
    /// gained. That sets the radius and the temperature. A round that has lost is taken back.
    fn judge_last_round(&mut self, bound: &mut SmoothedBound) -> bool {
        let Some((before, expected)) = self.last.take() else { return false };
        let gain = bound.at(&self.trial) - bound.at(&before);
        let has_gained = gain > 0.0;
        if !has_gained {
            self.trial = before;
        }
        let earned =
            RADIUS_FACTORS.iter().take_while(|&&(share, _)| gain > share * expected).last();
        self.radius *= earned.unwrap_or(&RADIUS_FACTORS[0]).1;
        let wanted = TEMPERATURE_PER_GAIN * gain.max(expected / 4.0) / self.strides.len() as f64;
        let most = self.temperature * if has_gained { HEATING } else { 1.0 };
        self.temperature = wanted.max(self.temperature * COOLING).min(most).min(2.0 * self.radius);
        bound.temperature = self.temperature;
        has_gained
    }

    /// Puts the trial at about the top of `bound`, less half the squared distance from `centre`. Returns
    /// each job's own coordinate, which is 1 where the limit on its step begins to tell.
    fn climb<N: Int>(
        &mut self,
        setup: &Setup<N>,
        centre: &Dual,
        bound: &mut SmoothedBound,
        evaluations: usize,
        stop: &Stop,
    ) -> Result<Vec<f64>, StopReason> {
        let Self { trial, strides, radius, .. } = self;
        let (metric, jobs) = (&setup.metric, strides.len());
        let batch_step = if setup.tunes_batch_charge { BATCH_STEP } else { 0.0 };
        let price_units = [PRICE_STEP / metric.typical_cost, batch_step / jobs as f64]
            .map(|step| (step * *radius).sqrt());
        let unit = (OWN_STEP * *radius).sqrt();
        // The restricted network lacks what a long step would favour, so a job's own step levels off.
        let side = LONGEST_OWN_STEP * *radius / unit;
        let damping = |part: f64| (1.0 + (part / side).powi(2)).sqrt().recip();
        let move_to = |point: &[f64], dual: &mut Dual| {
            dual.clone_from(centre);
            for ((own, &part), stride) in dual.jobs.iter_mut().zip(point).zip(&*strides) {
                *own += unit * stride.abs() * part * damping(part);
            }
            metric.add_prices(&point[jobs..], price_units, dual);
        };
        let effort = (evaluations, TOLERANCE * bound.temperature * jobs as f64);
        let (point, gain) = maximise(jobs + metric.prices(), effort, stop, |point, gradient| {
            move_to(point, trial);
            let value = bound.at(trial);
            metric.price_gradient(&mut bound.slopes, price_units, &mut gradient[jobs..]);
            for job in 0..jobs {
                gradient[job] = bound.slopes.jobs[job]
                    * unit
                    * strides[job].abs()
                    * damping(point[job]).powi(3);
            }
            gradient.iter_mut().zip(point).for_each(|(slope, part)| *slope -= part);
            value - dot(point, point) / 2.0
        })?;
        move_to(&point, trial);
        self.last = Some((centre.clone(), gain + dot(&point, &point) / 2.0));
        Ok(point[..jobs].iter().map(|part| part / side).collect())
    }
}

fn first_temperature<N: Int>(setup: &Setup<N>, gap: u128) -> f64 {
    let temperature = FIRST_TEMPERATURE * gap.max(1) as f64 / setup.problem.jobs as f64;
    temperature.min(HOTTEST_START * setup.metric.typical_cost)
}
