//! The network's deductions, with the cutoff just above a known optimum.
//!
//! A whole solve often finds the optimum before an unsound step could lose it. Here no step has any
//! slack, and the last search must still find a schedule.

use ethnum::I256;
use proptest::collection::vec;
use proptest::prelude::*;

use super::ascent::Ascent;
use super::ascent::TimeIndexed;
use super::batch_count::UnseenFees;
use super::brancher::NetworkBrancher;
use super::graph::Graph;
use super::grid::Grid;
use super::kernel::Kernel;
use super::multipliers::Multipliers;
use super::scaled::Scaled;
use super::setup::{Setup, exact_units, whole_size};
use super::tables::Network;
use crate::model::{Instance, Schedule};
use crate::paper::{Ties, algorithm1};
use crate::solver::int::Int;
use crate::solver::method::Method;
use crate::solver::problem::Problem;
use crate::solver::reduce::Reduced;
use crate::solver::rules::{Rule, Rules, Statistics};
use crate::solver::search::{Blocks, Limits, Space, beam_search};
use crate::solver::tests::cases::{Case, cases, methods, seeded};
use crate::solver::tests::{assert_proves, plain_solution, run};
use crate::solver::{Options, RootBound, root_bound};
use crate::system::Stop;

/// For the schedules that are no worse than Algorithm 1's.
pub fn setup_of<'a, N: Int>(problem: &'a Problem<'a, N>, kernel: Kernel) -> Setup<'a, N> {
    let schedule = algorithm1(problem.instance, Ties::Input);
    let program = TimeIndexed::new(problem, &schedule, &Stop::default()).unwrap();
    Setup::new(problem, program, &schedule, 0, kernel)
}

/// Tunes and fixes a grid of this `resolution`, does the same on one that is `finer` or exact, and
/// searches that. None if the grids would be too large.
fn search_tightly(
    instance: &Instance,
    rules: Rules,
    resolution: u128,
    finer: u128,
) -> Option<Statistics> {
    let (instance, stop) = (&Reduced::new(instance).instance, Stop::default());
    let problem = Problem::<i128>::new(instance);
    let (p, mean) = (instance.batch_time(), problem.total_trips as u128 / problem.jobs as u128);
    if p == 0 {
        return None;
    }
    let coarse = (p * resolution / mean.max(1)).clamp(1, exact_units(&problem));
    let fine = exact_units(&problem).min(coarse * finer);
    if whole_size(&problem, fine as f64).work > 3e6 {
        return None;
    }
    let optimal = plain_solution(instance);
    let cutoff = optimal.cost + 1;
    let program = TimeIndexed::new(&problem, &optimal.schedule, &stop).unwrap();
    let mut setup = Setup::new(&problem, program, &optimal.schedule, 0, Kernel::fastest());
    setup.tunes_batch_charge &= rules.has(Rule::Discount);
    let dual = setup.first_dual(&[], optimal.schedule.batches.len());
    let mut ascent = Ascent::new(&setup, dual, cutoff);
    let mut tuned = |graph: Graph| {
        let graph = std::sync::Arc::new(graph);
        for round in 0.. {
            let multipliers = Multipliers::new(&graph.grid, ascent.trial());
            let fees = UnseenFees::new(&problem, setup.counts.clone(), multipliers.batch_charge());
            let network = Network::new(graph.clone(), multipliers, &stop).unwrap();
            assert!(fees.bound(setup.scale, network.value()) < cutoff);
            ascent.note(&network, &fees);
            match round {
                ..12 => drop(ascent.round(&setup, &network, &fees, &stop)),
                12 => ascent.change_grid(0.0),
                _ => {
                    ascent = Ascent::new(&setup, ascent.best().clone(), cutoff);
                    return (network, fees.limit(setup.scale, cutoff as i128), fees);
                }
            }
        }
        unreachable!()
    };
    let grid = |units: u128| Grid::new(&setup, units as usize);
    let (network, limit, _) = tuned(Graph::whole(grid(coarse), setup.kernel));
    let (network, limit, fees) = tuned(network.fixed(limit, &stop).unwrap().0.refined(grid(fine)));
    let (graph, reduced_costs) = network.fixed(limit, &stop).unwrap();
    let narrow =
        reduced_costs.charge_for_lateness(graph.into(), &network.multipliers, &stop).unwrap();
    let in_tail = network.tail_jobs(limit, &stop).unwrap();
    let blocks =
        Some(Blocks::new(&problem, |job| in_tail[job])).filter(|_| network.grid().is_exact());

    let space =
        Space::new(&problem, Rules::matching(|rule| rule == Rule::Label || rules.has(rule)));
    let (node_work, budget) = (u64::MAX, u64::MAX);
    let limits = Limits { width: 1 << 16, node_work, budget, memory: 1 << 30, cutoff, root: 0 };
    let brancher = NetworkBrancher::new(&space, &narrow, &fees, blocks.as_ref());
    let outcome = beam_search(&space, &brancher, limits, &stop);
    assert_eq!(outcome.schedule.map(|schedule| schedule.cost(instance)), Some(optimal.cost));
    Some(outcome.statistics)
}

/// Weights equal to the `trips`, at this load in percent.
fn proportional(trips: &[u128], capacity: usize, load: u128) -> Instance {
    let full = trips.iter().sum::<u128>() * capacity as u128 / trips.len() as u128;
    Instance::of(
        capacity,
        1 + full * load / 100,
        0,
        &trips.iter().map(|&q| (q, q)).collect::<Vec<_>>(),
    )
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn any_grid_keeps_an_optimum(case in cases(1..=10, 1), method in methods(), resolution in 1..=12u128, finer in 1..=4u128) {
        prop_assume!(case.jobs.iter().all(|job| job.1 < 1 << 50) && case.fees.iter().all(|&fee| fee < 1 << 70));
        prop_assume!(search_tightly(&case.instance(), method.rules, resolution, finer).is_some());
    }

    /// Nearly every job can spill, and rounding multipliers are a large part of each bound.
    #[test]
    fn rounded_grids_keep_an_optimum(
        jobs in vec((0..=9000u128, 0..=50u128), 3..=11),
        (capacity, share) in (1..=4usize, 500..=6000u128),
        (resolution, finer, method) in (1..=12u128, 1..=3u128, methods()),
    ) {
        let instance = Instance::of(capacity, share * capacity as u128 + 1, 0, &jobs);
        prop_assume!(search_tightly(&instance, method.rules, resolution, finer).is_some());
    }

    /// The fees range from a trifle to far more than the network sees.
    #[test]
    fn charges_for_batches_keep_an_optimum(
        jobs in vec((0..=30u128, 0..=20u128), 3..=11),
        (capacity, share) in (1..=5usize, 1..=20u128),
        (digits, resolution, method) in (0..=9u32, 2..=16u128, methods()),
    ) {
        let (batch_time, fees) = (share * capacity as u128, vec![3u128.pow(2 * digits)]);
        let case = Case { capacity, batch_time, return_time: 1, vehicles: 1, fees, jobs };
        prop_assume!(search_tightly(&case.instance(), method.rules, resolution, 4).is_some());
    }

    /// A light load makes many blocks, and short trips make many identical jobs.
    #[test]
    fn the_block_rule_keeps_an_optimum(
        trips in prop_oneof![vec(1..=6u128, 5..=11), vec(1..=25u128, 5..=11)],
        (capacity, load, method) in (1..=4usize, 20..=110u128, methods()),
    ) {
        prop_assume!(search_tightly(&proportional(&trips, capacity, load), method.rules, 4, 1000).is_some());
    }
}

/// Each of these jobs but the shortest is a block by itself, so all their orders tie.
#[test]
fn the_block_rule_meets_one_order_of_the_blocks() {
    let instance = proportional(&(10..22).collect::<Vec<_>>(), 2, 35);
    let statistics = search_tightly(&instance, Rules::matching(|_| true), 4, 1000).unwrap();
    assert!(statistics.nodes <= 4 * 12, "{statistics:?}");
}

/// Thirteen jobs need five batches of three, where the plain relaxation pays for four and a third.
#[test]
fn dear_batches_leave_the_network_tight() {
    let jobs: Vec<_> = (1..=13).map(|job| (job * 7 % 23 + 1, job * 5 % 17 + 1)).collect();
    for fee in [10_000, 1 << 60] {
        let (fees, jobs) = (vec![fee], jobs.clone());
        let case = Case { capacity: 3, batch_time: 20, return_time: 2, vehicles: 1, fees, jobs };
        let statistics =
            search_tightly(&case.instance(), Rules::matching(|_| true), 64, 1).unwrap();
        assert!(statistics.nodes <= 13, "{statistics:?}");
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Steps of α that differ a thousandfold make the solver split the range of counts.
    #[test]
    fn a_table_of_fees_is_solved_range_by_range(
        jobs in vec((1..=20u128, 1..=20u128), 10),
        (capacity, batch_time) in (2..=5usize, 0..=25u128),
        fees in vec(prop::sample::select(vec![0u128, 1, 300, 1000]), 10),
        method in methods(),
    ) {
        let instance = Case { capacity, batch_time, return_time: 1, vehicles: 1, fees, jobs }.instance();
        let kept = |rule: Rule| matches!(rule, Rule::Label | Rule::Network | Rule::Discount);
        let rules = Rules::matching(|rule| kept(rule) || method.rules.has(rule));
        let solution = run(&Method { rules, ..method }, &instance, &Stop::default());
        assert_proves(&instance, &solution, plain_solution(&instance).cost);
    }
}

/// Costs are large here and multipliers small, so the range of the tables is lopsided.
#[test]
fn the_ascent_closes_most_of_the_gap_for_jobs_that_tie() {
    let trips: Vec<_> = (1..=14).map(|job| 10 + job * job * 37 % 90).collect();
    let instance = proportional(&trips, 3, 75);
    let optimum = plain_solution(&instance).cost;
    let bound = root_bound(&instance, RootBound::Network, &Options::default()).unwrap();
    assert!(bound <= optimum && optimum - bound < optimum / 1000, "{bound} {optimum}");
}

/// The slope of α around 39 batches, charged 39 times, is more than 128 bits hold.
#[test]
fn a_steep_table_of_fees_stays_within_the_scale() {
    let jobs: Vec<_> = (0..40).map(|job| (9 + job % 3, (1 << 110) + job)).collect();
    let fees = (1..=40).map(|count| if count == 40 { 1 << 125 } else { 0 }).collect();
    let case = Case { capacity: 40, batch_time: 1, return_time: 0, vehicles: 1, fees, jobs };
    let (instance, stop) = (Reduced::new(&case.instance()).instance, Stop::default());
    let problem = Problem::<I256>::new(&instance);
    let batches = (0..39).map(|job| (job..job + 1 + job / 38).collect()).collect();
    let schedule = Schedule::earliest(&instance, vec![(0..40).collect()], batches);
    let program = TimeIndexed::new(&problem, &schedule, &stop).unwrap();
    let setup = Setup::new(&problem, program, &schedule, 0, Kernel::fastest());
    let fees = UnseenFees::new(&problem, setup.counts.clone(), setup.most_batch_charge);
    let value = I256::from(schedule.cost(&instance)) - fees.offset();
    assert!(value < I256::from(setup.scale.up(setup.scale.ceiling() + Scaled(1))));
}
