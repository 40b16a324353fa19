//! Dual ascent: the search for good multipliers. Floats are safe here, as any give a true bound.
//!
//! The bound is a minimum over very many paths, with a kink wherever two tie, and subgradient methods
//! need thousands of passes to climb it. This is a proximal bundle method instead, as in stabilised
//! column generation. After each pass, a round adds the paths near the shortest to the restricted
//! network, smooths the bound on that, and climbs it by L-BFGS within a trust region. The next pass
//! tells how far the restricted network could be trusted.

mod best_sets;
mod choices;
mod lbfgs;
mod listing;
mod prices;
mod restricted;
mod smoothed;
mod walk;

use self::lbfgs::maximise;
use self::restricted::Restricted;
use self::smoothed::SmoothedBound;
use super::batch_count::UnseenFees;
use super::dual::Dual;
use super::jumps::{BYTES_PER_JUMP, Jumps};
use super::setup::Setup;
use super::tables::Network;
use crate::solver::int::Int;
use crate::solver::lagrange::dot;
use crate::system::{Stop, StopReason};

/// On one grid. An ascent that has not settled by then is going in circles.
const MOST_ROUNDS: usize = 200;
/// The first temperature is at most this share of what it costs to delay one job by another. Good
/// multipliers are rarely further off.
const HOTTEST_START: f64 = 0.05;
/// A round changes the temperature by no more than these factors.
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
/// L-BFGS gets this much work and an eighth of a pass, within its range of evaluations. The next pass
/// will change the function anyway.
const CLIMB_WORK: u64 = 2_000_000;
/// A round adds paths within about this many temperatures of the shortest.
const REACH: f64 = 8.0;

/// What depends on whether the ascent moves σ too.
struct Tuning {
    /// The temperature begins at this share of the gap for each job, and then follows this multiple of
    /// a round's gain for each job.
    first_temperature: f64,
    temperature_per_gain: f64,
    /// Cooling is expected to gain this many temperatures for each job.
    entropy: f64,
    /// The arcs that a round adds for each job.
    arcs: usize,
    /// L-BFGS takes so many evaluations, and stops sooner at this share of a temperature for each job.
    evaluations: (usize, usize),
    tolerance: f64,
}

const CONSTANT: Tuning = Tuning {
    first_temperature: 0.2,
    temperature_per_gain: 4.0,
    entropy: 0.0,
    arcs: 10,
    evaluations: (15, 70),
    tolerance: 0.002,
};
/// Each job now has a multiplier for each period, and the prefixes need a start from afar.
const TIMED: Tuning = Tuning {
    first_temperature: 0.6,
    temperature_per_gain: 8.0,
    entropy: 0.2,
    arcs: 12,
    evaluations: (60, 200),
    tolerance: 0.0003,
};

#[derive(Clone)]
pub struct Ascent {
    trial: Dual,
    /// The best multipliers on this grid, after their bound.
    best: (f64, Dual),
    /// How soft the minima are, and how far a round may go. Both are costs for one job.
    temperature: f64,
    radius: f64,
    /// For each λ and each jump, how many times as far it may go, with the sign of its last move.
    strides: Vec<f64>,
    restricted: Restricted,
    /// Where the last round began, and what it expected to gain.
    last: Option<(Dual, f64)>,
    /// The rounds on this grid.
    rounds: usize,
}

impl Ascent {
    /// From multipliers whose bound may be about `gap` too low.
    pub fn new<N: Int>(setup: &Setup<N>, dual: Dual, gap: u128) -> Self {
        let (jobs, temperature) = (dual.jobs.len(), first_temperature(setup, &CONSTANT, gap));
        Self {
            best: (f64::NEG_INFINITY, dual.clone()),
            trial: dual,
            temperature,
            radius: temperature,
            strides: vec![1.0; jobs],
            restricted: Restricted::default(),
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

    pub fn best_bound(&self) -> f64 {
        self.best.0
    }

    pub fn has_jumps(&self) -> bool {
        !self.best.1.jumps.windows.is_empty()
    }

    fn tuning(&self) -> Tuning {
        if self.has_jumps() { TIMED } else { CONSTANT }
    }

    fn jobs(&self) -> usize {
        self.trial.jobs.len()
    }

    pub fn temperature(&self) -> f64 {
        self.temperature
    }

    /// What the last round expected to gain. The first on a grid knows too little to tell.
    pub fn promise(&self) -> f64 {
        match self.last {
            _ if self.rounds >= MOST_ROUNDS => 0.0,
            Some((_, expected)) if self.rounds > 1 => {
                expected.max(self.tuning().entropy * self.temperature * self.jobs() as f64)
            }
            _ => f64::INFINITY,
        }
    }

    pub fn bytes(&self) -> u64 {
        self.restricted.bytes() + BYTES_PER_JUMP * self.trial.jumps.values.len() as u64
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
        let error = GRID_RADIUS * rounding_loss / self.jobs() as f64;
        self.radius = self.radius.max(error / 3.0).min(error);
        self.temperature = self.temperature.max(error / 3.0).min(self.radius);
        self.restricted = Restricted::default();
        self.change_fees();
    }

    /// Begins afresh from the best multipliers, whose bound may be about `gap` too low. The steps can
    /// die out short of the top, where very many paths tie.
    pub fn restart<N: Int>(&mut self, setup: &Setup<N>, gap: u128) {
        self.temperature = first_temperature(setup, &self.tuning(), gap);
        self.radius = self.temperature;
        self.change_fees();
    }

    /// Begins afresh with these `jumps`, and moves them too.
    pub fn add_jumps<N: Int>(&mut self, setup: &Setup<N>, jumps: Jumps, gap: u128) {
        self.strides.resize(self.jobs() + jumps.values.len(), 1.0);
        self.best.1.jumps = jumps;
        self.restricted = Restricted::default();
        self.restart(setup, gap);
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
        let (arcs, old) = (self.tuning().arcs * self.jobs(), std::mem::take(&mut self.restricted));
        let mut restricted = old.renewed((network, &self.trial), arcs, reach, stop)?;
        let work = restricted.work();
        let mut bound = SmoothedBound {
            restricted: &mut restricted,
            temperature: self.temperature,
            fees: if setup.tunes_batch_charge { fees.as_floats() } else { Vec::new() },
            most_batch_charge: setup.most_batch_charge as f64,
            slopes: self.trial.clone(),
            evaluations: 0,
        };
        let has_gained = self.judge_last_round(&mut bound);
        let centre = self.trial.clone();
        let affordable = (network.graph.work / 8 + CLIMB_WORK) / work.max(1);
        let (fewest, most) = self.tuning().evaluations;
        let evaluations = (affordable as usize).clamp(fewest, most);
        let parts = self.climb(setup, &centre, &mut bound, evaluations, stop)?;

        // A job that is held back twice in a row gets a longer stride.
        for &(own, part) in &parts {
            let stride = &mut self.strides[own];
            let is_held = has_gained && part * stride.signum() > 0.7;
            let factor = if is_held { STRIDE_GROWTH } else { 0.9 / STRIDE_GROWTH };
            *stride = (stride.abs() * factor).max(1.0).copysign(part);
        }
        let work = (bound.evaluations + 25) * work;
        (self.restricted, self.rounds) = (restricted, self.rounds + 1);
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
        let wanted =
            self.tuning().temperature_per_gain * gain.max(expected / 4.0) / self.jobs() as f64;
        let most = self.temperature * if has_gained { HEATING } else { 1.0 };
        self.temperature = wanted.max(self.temperature * COOLING).min(most).min(2.0 * self.radius);
        bound.temperature = self.temperature;
        has_gained
    }

    /// Puts the trial at about the top of `bound`, less half the squared distance from `centre`. Returns
    /// the coordinate of each λ and each jump that it has moved, which is 1 where the limit on the step
    /// begins to tell.
    fn climb<N: Int>(
        &mut self,
        setup: &Setup<N>,
        centre: &Dual,
        bound: &mut SmoothedBound,
        evaluations: usize,
        stop: &Stop,
    ) -> Result<Vec<(usize, f64)>, StopReason> {
        let tolerance = self.tuning().tolerance;
        let Self { trial, strides, radius, .. } = self;
        let (metric, jobs) = (&setup.metric, centre.jobs.len());
        let jumps = prices::jumps_behind(centre, &bound.restricted.choices.places);
        let owns: Vec<_> = (0..jobs).chain(jumps.iter().map(|jump| jobs + jump)).collect();
        let batch_step = if setup.tunes_batch_charge { BATCH_STEP } else { 0.0 };
        let price_units = [PRICE_STEP / metric.typical_cost, batch_step / jobs as f64]
            .map(|step| (step * *radius).sqrt());
        let unit = (OWN_STEP * *radius).sqrt();
        // The restricted network lacks what a long step would favour, so a job's own step levels off.
        let side = LONGEST_OWN_STEP * *radius / unit;
        let damping = |part: f64| (1.0 + (part / side).powi(2)).sqrt().recip();
        let move_to = |point: &[f64], dual: &mut Dual| {
            dual.batch = centre.batch;
            for (&own, &part) in owns.iter().zip(point) {
                dual[own] = centre[own] + unit * strides[own].abs() * part * damping(part);
            }
            metric.add_prices(&point[owns.len()..], price_units, dual);
        };
        let effort = (evaluations, tolerance * bound.temperature * jobs as f64);
        let (point, gain) =
            maximise(owns.len() + metric.prices(), effort, stop, |point, gradient| {
                move_to(point, trial);
                let value = bound.at(trial);
                metric.price_gradient(&mut bound.slopes, price_units, &mut gradient[owns.len()..]);
                for ((slope, &own), &part) in gradient.iter_mut().zip(&owns).zip(point) {
                    *slope = bound.slopes[own] * unit * strides[own].abs() * damping(part).powi(3);
                }
                gradient.iter_mut().zip(point).for_each(|(slope, part)| *slope -= part);
                value - dot(point, point) / 2.0
            })?;
        move_to(&point, trial);
        self.last = Some((centre.clone(), gain + dot(&point, &point) / 2.0));
        Ok(owns.into_iter().zip(point.iter().map(|part| part / side)).collect())
    }
}

fn first_temperature<N: Int>(setup: &Setup<N>, tuning: &Tuning, gap: u128) -> f64 {
    let temperature = tuning.first_temperature * gap.max(1) as f64 / setup.problem.jobs as f64;
    temperature.min(HOTTEST_START * setup.metric.typical_cost)
}
