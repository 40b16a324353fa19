//! Dual ascent on a whole graph, with no search. It only suggests multipliers.

use std::sync::Arc;

use super::ascent::Ascent;
use super::climb::Climb;
use super::dual::Dual;
use super::graph::Graph;
use super::grid::Grid;
use super::grids::{Size, first_parts};
use super::jumps::Window;
use super::multipliers::Multipliers;
use super::prefixes;
use super::setup::Setup;
use super::time_indexed::TimeIndexed;
use crate::solver::heuristics::{Cut, batch_order};
use crate::solver::int::Int;
use crate::solver::lagrange::{Kernel, Ladder};
use crate::solver::parameters::Parameters;
use crate::solver::problem::Problem;
use crate::system::{Stop, StopReason};

/// On the approximate grid there are at most so many rounds, while they promise this share of what
/// rounding loses.
const APPROXIMATE_ROUNDS: usize = 10;
const APPROXIMATE_PROMISE: f64 = 0.02;
/// A certificate's multipliers are tuned on the finest grid whose effort pays for this many passes.
const FEWEST_PASSES: u64 = 30;

/// After so many rounds, a certificate's graph is fixed at this many gaps above the cost. The
/// multipliers then move too little for the rest of the graph to matter.
const UNFIXED_ROUNDS: usize = 2;
const SPARE_GAPS: u128 = 3;

/// Multipliers for prefix knapsacks.
pub struct Timed {
    /// The length of a period.
    pub period: u128,
    /// Each job's first period, and σ_j from there on.
    pub jobs: Vec<(usize, Vec<f64>)>,
}

/// What the tuning of a certificate's multipliers may take.
pub struct Effort {
    /// In units of about a nanosecond.
    pub work: u64,
    /// The most rounds of dual ascent on the finest grid. Each takes one pass.
    pub rounds: usize,
    /// Whether as many rounds with prefixes follow.
    pub prefixes: bool,
    pub memory: u64,
    /// `None` works in the caller's rayon pool.
    pub threads: Option<usize>,
}

/// Moves the ascent of `climb` on the approximate grid with these `parts` of p, unless that is the
/// exact one. A true grid so coarse would bend the multipliers towards its spills.
pub fn ascend_approximately<N: Int>(
    climb: &mut Climb<N>,
    parts: usize,
    stop: &Stop,
) -> Result<(), StopReason> {
    let setup = &climb.setup;
    if parts as u128 == setup.problem.ladder.exact_parts() {
        return Ok(());
    }
    let graph = Arc::new(Graph::whole(Grid::approximate(setup, parts), setup.kernel));
    let loss = graph.grid.rounding_loss(setup);
    let mut nearby = Climb::new(setup, graph, climb.ascent.clone());
    let end = ascend(&mut nearby, APPROXIMATE_ROUNDS, stop, |_| APPROXIMATE_PROMISE * loss);
    nearby.ascent.change_grid(loss);
    (climb.ascent, climb.work) = (nearby.ascent, climb.work + nearby.work);
    end
}

/// At most this many `rounds`, while they promise more than what is `enough` at the last bound.
fn ascend<N: Int>(
    climb: &mut Climb<N>,
    rounds: usize,
    stop: &Stop,
    enough: impl Fn(u128) -> f64,
) -> Result<(), StopReason> {
    let mut bound = climb.at_best(stop)?.bound;
    for _ in 0..rounds {
        if climb.ascent.promise() <= enough(bound) {
            break;
        }
        bound = climb.round(stop)?.bound;
    }
    Ok(())
}

/// The best multipliers found within the `effort` and before `stop`, for a problem that has a schedule
/// of this `cost`. None of them is negative.
pub fn tune_on_whole_graph<N: Int>(
    problem: &Problem<N>,
    cost: u128,
    effort: &Effort,
    stop: &Stop,
) -> Option<(Dual, Option<Timed>)> {
    let Parameters { first_resolution, least_promise, .. } = Parameters::default();
    let coarse = first_parts(problem, first_resolution, effort.memory).ok()?;
    let fits = |&parts: &u128| {
        let size = Size::of_whole(problem, parts);
        size.check(effort.memory).is_ok() && size.work <= (effort.work / FEWEST_PASSES) as f64
    };
    let finest = Ladder::coarser(problem.ladder.exact_parts(), coarse as u128).find(fits);

    let order: Vec<_> = (0..problem.jobs).collect();
    let schedule = batch_order(problem.instance, &order, Cut::Quick, stop).ok()?;
    let program = TimeIndexed::new(problem, &schedule, stop).ok()?;
    let schedule = batch_order(problem.instance, &program.order(), Cut::Quick, stop).ok()?;
    let setup = Arc::new(Setup::new(problem, program, &schedule, 0, Kernel::fastest()));
    let ascent = Ascent::new(&setup, setup.first_dual(&[], schedule.batches.len()), cost / 100);
    let grid = Grid::new(&setup, finest.map_or(coarse, |parts| parts as usize));
    let mut climb = Climb::new(&setup, Arc::new(Graph::whole(grid, setup.kernel)), ascent);
    let enough = |bound: u128| match cost.saturating_sub(bound) {
        0 => f64::INFINITY,
        gap => least_promise * gap as f64,
    };
    let margin = |climb: &mut Climb<N>| {
        Ok(SPARE_GAPS * cost.saturating_sub(climb.at_best(stop)?.bound).max(1))
    };
    let best = |climb: &Climb<N>| Multipliers::new(&climb.graph.grid, climb.ascent.best());
    // A stop only ends the ascent early.
    let end = ascend_approximately(&mut climb, coarse, stop)
        .and_then(|()| ascend(&mut climb, UNFIXED_ROUNDS, stop, enough))
        .and_then(|()| margin(&mut climb))
        .and_then(|margin| climb.fix(cost.saturating_add(margin), stop))
        .and_then(|_| {
            ascend(&mut climb, effort.rounds.saturating_sub(UNFIXED_ROUNDS), stop, enough)
        });
    let (constant, constant_bound) = (best(&climb), climb.ascent.best_bound());
    if effort.prefixes
        && climb.graph.grid.is_exact()
        && prefixes::size(&climb.graph).1 <= effort.memory / 2
    {
        let _ = end
            .and_then(|()| margin(&mut climb))
            .and_then(|margin| climb.add_prefixes(cost, margin, stop))
            .and_then(|_| ascend(&mut climb, effort.rounds, stop, enough));
    }
    let (last, windows) = (best(&climb), &climb.ascent.best().jumps.windows);
    let timed = windows.iter().enumerate().map(|(job, Window { periods, .. })| {
        let value = |period| setup.scale.real(last.of(job, period) - constant.of(job, 0));
        (periods.start, periods.clone().map(value).collect())
    });
    let period = 1 << climb.graph.grid.period_bits;
    let timed = (climb.ascent.best_bound() > constant_bound)
        .then(|| Timed { period, jobs: timed.collect() });
    Some((constant.as_floats(setup.scale), timed))
}
