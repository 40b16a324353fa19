//! The order of work.

use super::Options;
use super::bounds::{Fluid, SimpleBounds};
use super::heuristics::{HEURISTIC_LABELS, batch_optimally, improve};
use super::int::Int;
use super::network::{Grid, Kernel, Network, Scale, Tuner};
use super::problem::Problem;
use super::rules::{Rule, Rules};
use super::search::{Brancher, Direct, Guided, Reach, Space, sweep};
use super::standing::{End, Standing};
use crate::budget::Stop;
use crate::model::Instance;

pub fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}
macro_rules! trace { ($s:expr, $($t:tt)*) => { if $s.trace { eprintln!("{:8.4} gap {:.4}% ub {} | {}", $s.began.elapsed().as_secs_f64(), 100.0*(1.0-$s.standing.bound as f64/$s.standing.cost as f64), $s.standing.cost, format!($($t)*)); } } }

const MAX_SEARCHED_JOBS: usize = 4096;

#[derive(Clone, Debug)]
pub struct Method {
    pub rules: Rules,
    pub memory: u64,
    pub kernel: Kernel,
    pub least_bits: u32,
    pub takes_shortcuts: bool,
    pub resolution: u128,
}

impl Method {
    pub fn of(options: &Options) -> Self {
        Self {
            rules: Rules::of(options),
            memory: options.memory_limit,
            kernel: Kernel::fastest(),
            least_bits: 0,
            takes_shortcuts: true,
            resolution: knob("RES", 64.0) as u128,
        }
    }
}

pub fn drive<N: Int>(
    instance: &Instance,
    method: &Method,
    standing: &mut Standing,
    stop: &Stop,
) -> End {
    let problem = Problem::<N>::new(instance);
    let Err(end) = Driver {
        problem: &problem,
        method,
        standing,
        stop,
        trace: knob("TRACE", 0.0) > 0.0,
        began: std::time::Instant::now(),
    }
    .run();
    end
}

struct Driver<'a, 'b, N> {
    problem: &'a Problem<'a, N>,
    method: &'a Method,
    standing: &'a mut Standing<'b>,
    stop: &'a Stop,
    trace: bool,
    began: std::time::Instant,
}

impl<N: Int> Driver<'_, '_, N> {
    fn run(&mut self) -> Result<std::convert::Infallible, End> {
        let (problem, rules) = (self.problem, self.method.rules);
        let n = problem.jobs;
        let bounds = SimpleBounds::new(problem, rules);
        self.standing.raise_root(bounds.at_root().unsigned())?;
        let shortcuts = self.method.takes_shortcuts && rules.has(Rule::Vehicle);
        if shortcuts {
            self.try_order(&(0..n).collect::<Vec<_>>())?;
            if n > 12 {
                self.polish(100 * n as u64)?;
            }
        }
        trace!(self, "start");
        let space = (n <= MAX_SEARCHED_JOBS).then(|| Space::new(problem, rules));
        let mut width = 8;
        if let Some(space) = &space
            && shortcuts
            && n <= 300
        {
            let allowance = knob("SIMPLE", 1e6) as u64;
            while self.standing.tally.work < allowance {
                self.sweep(space, &Direct { space, bounds: &bounds }, width, 0)?;
                width *= 4;
            }
        }
        if rules.has(Rule::Fluid) || rules.has(Rule::Network) {
            let fluid = Fluid::new(problem.instance, self.stop)?;
            if rules.has(Rule::Fluid) {
                let fees = problem.offset + problem.least_rate(n);
                self.standing.raise_root((fees + N::of(fluid.bound())).unsigned())?;
            }
            if shortcuts {
                let starts = fluid.starts();
                let mut order: Vec<_> = (0..n).collect();
                order.sort_by(|&a, &b| starts[a].total_cmp(&starts[b]));
                let cut = batch_optimally(problem.instance, &order, HEURISTIC_LABELS, self.stop)?;
                self.standing.offer(improve(
                    problem.instance,
                    cut,
                    knob("MOVES", 300.0) as u64 * n as u64,
                    1,
                    self.stop,
                ))?;
            }
            trace!(self, "fluid");
            if let Some(space) = &space
                && rules.has(Rule::Network)
                && problem.vehicles == 1
                && problem.batch_time > N::ZERO
                && n <= 400
            {
                self.with_network(space, &fluid)?;
            }
        }
        let mut moves = 1000 * n as u64;
        loop {
            if shortcuts && n > 60 {
                self.polish(moves)?;
                moves *= 2;
                trace!(self, "polish");
            }
            if let Some(space) = &space {
                self.sweep(space, &Direct { space, bounds: &bounds }, width, 0)?;
                width *= 4;
            }
            self.stop.poll()?;
        }
    }

    fn with_network(&mut self, space: &Space<N>, fluid: &Fluid) -> Result<(), End> {
        let (problem, stop) = (self.problem, self.stop);
        let n = problem.jobs;
        let scale =
            Scale::up_to((N::of(self.standing.cost) - problem.offset).unsigned() / 16 * 17 + 16);
        let limit = |standing: &Standing| {
            scale.down((N::of(standing.cutoff() - 1) - problem.offset).unsigned())
        };
        let mean = problem.total_trips.unsigned() / n as u128;
        let p = problem.batch_time.unsigned();
        let unit = if mean <= 2 * self.method.resolution {
            1
        } else {
            (mean / self.method.resolution).min(p)
        };
        let mut tuner = Tuner::new(problem, fluid.values());
        let mut tuning = 0;
        for (res, rounds) in
            [(knob("R1", 6.0), knob("P1", 6.0)), (knob("R2", 15.0), knob("P2", 4.0))]
        {
            if res * 1.5 > mean as f64 || rounds == 0.0 {
                continue;
            }
            let cells = (p as f64 / mean as f64 * res).round().max(1.0) as usize;
            let mut net =
                Network::new(Grid::sketch(problem, cells, fluid, scale), self.method.kernel);
            for _ in 0..rounds as usize {
                net.evaluate(&tuner.best, stop)?;
                let top = limit(self.standing).max(net.value());
                let lim = top + (top as f64 * knob("MARGIN", 0.002)) as i32;
                net = net.pruned(lim, stop)?;
                tuning += tuner.climb(&mut net, n / 2, lim, stop)?;
                trace!(
                    self,
                    "sketch {res} passes {} gap {:.4}% work {}",
                    tuner.passes,
                    100.0 * (1.0 - tuner.value as f64 / limit(self.standing) as f64),
                    net.work()
                );
            }
            tuner.change_grid();
        }
        let mut net = Network::new(Grid::rounded_down(problem, unit, scale), self.method.kernel);
        let mut width = 16;
        let mut searching = 0;
        let raise = |standing: &mut Standing, value: i32| {
            standing.raise_root(
                (problem.offset + N::of(scale.up(value))).unsigned().min(standing.cutoff()),
            )
        };
        loop {
            net.evaluate(&tuner.best, stop)?;
            tuning += net.work();
            raise(self.standing, net.value())?;
            trace!(self, "exact passes {} work {} bytes {}", tuner.passes, net.work(), net.bytes());
            loop {
                let before = self.standing.tally.work;
                self.sweep(
                    space,
                    &Guided { space, network: &net, unit: N::of(unit) },
                    width,
                    net.bytes(),
                )?;
                let spent = self.standing.tally.work - before;
                searching += spent;
                width *= 4;
                if (searching + 3 * spent) as f64 > tuning as f64 * knob("BALANCE", 1.0)
                    && !tuner.is_done
                {
                    break;
                }
            }
            if unit == 1 {
                let goal = tuning * 2;
                while tuning < goal && !tuner.is_done {
                    net = net.pruned(limit(self.standing), stop)?;
                    tuning += tuner.climb(
                        &mut net,
                        (n / 4).max(4).min(4 + tuner.passes),
                        limit(self.standing),
                        stop,
                    )?;
                    net.evaluate(&tuner.best, stop)?;
                    tuning += 3 * net.work();
                    raise(self.standing, net.value())?;
                    trace!(self, "tune passes {} work {}", tuner.passes, net.work());
                }
            } else {
                let lim = limit(self.standing);
                let mut copy = net.pruned(lim, stop)?;
                let passes = (tuning / copy.work()).max(4) as usize;
                tuning += tuner.climb(&mut copy, passes, lim, stop)?;
                tuner.is_done |= tuner.value > lim;
            }
        }
    }

    fn try_order(&mut self, order: &[usize]) -> Result<(), End> {
        self.standing.offer(batch_optimally(
            self.problem.instance,
            order,
            HEURISTIC_LABELS,
            self.stop,
        )?)
    }

    fn polish(&mut self, moves: u64) -> Result<(), End> {
        let start = self.standing.schedule.clone();
        self.standing.offer(improve(self.problem.instance, start, moves, moves, self.stop))
    }

    fn sweep(
        &mut self,
        space: &Space<N>,
        brancher: &impl Brancher<N>,
        wanted: u64,
        held: u64,
    ) -> Result<(), End> {
        let widest = space.widest(self.method.memory.saturating_sub(held)).max(1);
        let width = wanted.min(widest as u64) as usize;
        let effort = (2000 + 100 * self.problem.jobs as u64).saturating_mul(wanted.isqrt());
        let reach =
            Reach { width, effort, cutoff: self.standing.cutoff(), bound: self.standing.bound };
        let outcome = sweep(space, brancher, reach, self.stop);
        self.standing.tally += &outcome.tally;
        let offered = outcome.schedule.map_or(Ok(()), |schedule| self.standing.offer(schedule));
        let raised = self.standing.raise(outcome.bound);
        trace!(self, "sweep {width} nodes {} work {}", outcome.tally.nodes, outcome.tally.work);
        offered.and(raised)?;
        outcome.stopped.map_or(Ok(()), Err)?;
        if outcome.was_crowded && (width as u64) < wanted {
            self.standing.memory_bound = true;
            return Err(End::OutOfMemory);
        }
        Ok(())
    }
}
