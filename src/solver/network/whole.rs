//! Dual ascent on a whole graph, with no fixing and no search. It only suggests multipliers.

use std::sync::Arc;

use super::ascent::Ascent;
use super::ascent::TimeIndexed;
use super::batch_count::UnseenFees;
use super::graph::Graph;
use super::grid::Grid;
use super::kernel::Kernel;
use super::multipliers::{Dual, Multipliers};
use super::setup::{Setup, exact_units, first_units, whole_size};
use super::tables::Network;
use crate::solver::heuristics::{Cut, batch_order};
use crate::solver::int::Int;
use crate::solver::multipliers::Effort;
use crate::solver::parameters::{
    APPROXIMATE_PROMISE, APPROXIMATE_ROUNDS, FEWEST_WHOLE_PASSES, FIRST_RESOLUTION, LEAST_PROMISE,
};
use crate::solver::problem::Problem;
use crate::system::{Stop, StopReason};

/// Moves `ascent` on the approximate grid with these `units` in p, unless that is the exact one. A
/// true grid so coarse would bend the multipliers towards its spills. Returns the work done.
pub fn ascend_approximately<N: Int>(
    setup: &Setup<N>,
    units: usize,
    ascent: &mut Ascent,
    stop: &Stop,
) -> Result<u64, StopReason> {
    if units as u128 == exact_units(setup.problem) {
        return Ok(0);
    }
    let graph = Arc::new(Graph::whole(Grid::approximate(setup, units), setup.kernel));
    let loss = setup.rounding_loss(&graph.grid);
    let work =
        ascend(setup, &graph, ascent, APPROXIMATE_ROUNDS, stop, |_| APPROXIMATE_PROMISE * loss)?;
    ascent.change_grid(loss);
    Ok(work)
}

/// At most this many `rounds`, while they promise at least what `enough` says of the last network.
fn ascend<N: Int>(
    setup: &Setup<N>,
    graph: &Arc<Graph>,
    ascent: &mut Ascent,
    rounds: usize,
    stop: &Stop,
    mut enough: impl FnMut(&Network) -> f64,
) -> Result<u64, StopReason> {
    let multipliers = |ascent: &Ascent| Multipliers::new(&graph.grid, ascent.trial());
    let (mut network, mut work) = (Network::new(graph.clone(), multipliers(ascent), stop)?, 0);
    for round in 0.. {
        let fees = UnseenFees::new(
            setup.problem,
            setup.counts.clone(),
            network.multipliers.batch_charge(),
        );
        ascent.note(&network, &fees);
        let has_path = network.value() <= graph.grid.scale.ceiling();
        if ascent.promise() < enough(&network) || round == rounds || !has_path {
            break;
        }
        work += ascent.round(setup, &network, &fees, stop)? + graph.work;
        network = network.with(multipliers(ascent), stop)?;
    }
    Ok(work)
}

/// The best multipliers found within the `effort` and before `stop`, for a problem that has a schedule
/// of this `cost`. None of them is negative.
pub fn tune_on_whole_graph<N: Int>(
    problem: &Problem<N>,
    cost: u128,
    effort: &Effort,
    stop: &Stop,
) -> Option<Dual> {
    let coarse = first_units(problem, FIRST_RESOLUTION, effort.memory).ok()?;
    let coarser = |&units: &u128| (units > coarse as u128).then_some(units * 2 / 3);
    let fits = |&units: &u128| {
        let size = whole_size(problem, units as f64);
        size.check(effort.memory).is_ok() && size.work <= (effort.work / FEWEST_WHOLE_PASSES) as f64
    };
    let finest = std::iter::successors(Some(exact_units(problem)), coarser).find(fits);

    let order: Vec<_> = (0..problem.jobs).collect();
    let schedule = batch_order(problem.instance, &order, Cut::Quick, stop).ok()?;
    let program = TimeIndexed::new(problem, &schedule, stop).ok()?;
    let schedule = batch_order(problem.instance, &program.order(), Cut::Quick, stop).ok()?;
    let setup = Setup::new(problem, program, &schedule, 0, Kernel::fastest());
    let mut ascent = Ascent::new(&setup, setup.first_dual(&[], schedule.batches.len()), cost / 100);
    let graph = setup.whole_graph(finest.map_or(coarse, |units| units as usize));
    let enough = |network: &Network| {
        let fees =
            UnseenFees::new(problem, setup.counts.clone(), network.multipliers.batch_charge());
        match cost.saturating_sub(fees.bound(setup.scale, network.value())) {
            0 => f64::INFINITY,
            gap => LEAST_PROMISE * gap as f64,
        }
    };
    // A stop only ends the ascent early.
    let _ = ascend_approximately(&setup, coarse, &mut ascent, stop)
        .and_then(|_| ascend(&setup, &graph, &mut ascent, effort.rounds, stop, enough));
    Some(Multipliers::new(&graph.grid, ascent.best()).as_floats(setup.scale))
}
