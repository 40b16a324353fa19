//! The network's deductions, with the cutoff just above a known optimum.

use std::sync::{Arc, Mutex};

use ethnum::I256;
use proptest::collection::vec;
use proptest::prelude::*;

use super::ascent::Ascent;
use super::batch_count::UnseenFees;
use super::climb::Climb;
use super::graph::Graph;
use super::grid::Grid;
use super::searches::Searches;
use super::setup::Setup;
use super::time_indexed::TimeIndexed;
use super::whole::ascend_approximately;
use crate::model::{Instance, Schedule};
use crate::paper::{Ties, algorithm1};
use crate::solver::bounds::SimpleBounds;
use crate::solver::int::Int;
use crate::solver::lagrange::{Kernel, Scaled};
use crate::solver::method::Method;
use crate::solver::problem::Problem;
use crate::solver::reduce::Reduced;
use crate::solver::search::Space;
use crate::solver::solve::solve_by;
use crate::solver::state::State;
use crate::solver::step::{Context, Offer};
use crate::solver::tests::cases::{Case, cases, forced, methods, seeded, with};
use crate::solver::tests::{assert_proves, plain_solution, run, solve_tightly};
use crate::solver::{
    Options, Parameters, Phase, Progress, RootBound, Rule, Solution, root_bound, solve,
};
use crate::system::Stop;
use crate::verify::check;

/// For the schedules that are no worse than Algorithm 1's.
pub fn setup_of<'a, N: Int>(problem: &'a Problem<'a, N>, kernel: Kernel) -> Setup<'a, N> {
    let schedule = algorithm1(problem.instance, Ties::Input);
    let program = TimeIndexed::new(problem, &schedule, &Stop::default()).unwrap();
    Setup::new(problem, program, &schedule, 0, kernel)
}

/// Solves tightly from a first grid of this `resolution`. It is fixed and refined before any search if
/// `is_refined`, and otherwise tuned and searched as a fine one. Returns the number of grids before the
/// first dive, or 0 if there was none.
fn grids_searched(instance: &Instance, resolution: u8, is_refined: bool, method: Method) -> usize {
    let first_resolution = f64::from(resolution);
    let parameters = Parameters {
        first_resolution,
        fine_resolution: if is_refined { 3.0 * first_resolution } else { 1.0 },
        coarse_grid_passes: 0.0,
        fine_grid_passes: 1000.0,
        ..method.parameters
    };
    let (_, steps) = solve_tightly(instance, Method { parameters, ..method });
    let dive = steps.iter().position(|&step| step == Phase::Dive).unwrap_or(0);
    steps[..dive].iter().filter(|&&step| step == Phase::Grid).count()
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
    fn any_grid_keeps_an_optimum(case in cases(1..=10, 1), method in methods(), resolution in 1..=12u8, is_refined: bool) {
        prop_assume!(case.jobs.iter().all(|job| job.1 < 1 << 50) && case.fees.iter().all(|&fee| fee < 1 << 70));
        prop_assume!(grids_searched(&case.instance(), resolution, is_refined, method) > 0);
    }

    /// Nearly every job can spill, and rounding multipliers are a large part of each bound.
    #[test]
    fn rounded_grids_keep_an_optimum(
        jobs in vec((0..=9000u128, 0..=50u128), 3..=11),
        (capacity, share) in (1..=4usize, 500..=6000u128),
        (resolution, is_refined, method) in (1..=12u8, any::<bool>(), methods()),
    ) {
        let instance = Instance::of(capacity, share * capacity as u128 + 1, 0, &jobs);
        prop_assume!(grids_searched(&instance, resolution, is_refined, method) > usize::from(is_refined));
    }

    /// The fees range from a trifle to far more than the network sees.
    #[test]
    fn charges_for_batches_keep_an_optimum(
        jobs in vec((0..=30u128, 0..=20u128), 3..=11),
        (capacity, share) in (1..=5usize, 1..=20u128),
        (digits, resolution, method) in (0..=9u32, 2..=16u8, methods()),
    ) {
        let (batch_time, fees) = (share * capacity as u128, vec![3u128.pow(2 * digits)]);
        let case = Case { capacity, batch_time, return_time: 1, vehicles: 1, fees, jobs };
        prop_assume!(grids_searched(&case.instance(), resolution, true, method) > 0);
    }

    /// A light load makes many blocks, and short trips make many identical jobs.
    #[test]
    fn the_block_rule_keeps_an_optimum(
        trips in prop_oneof![vec(1..=6u128, 5..=11), vec(1..=25u128, 5..=11)],
        (capacity, load, method) in (1..=4usize, 20..=110u128, methods()),
    ) {
        let method = with(&[Rule::Block, Rule::Fixing], method);
        prop_assume!(grids_searched(&proportional(&trips, capacity, load), 30, true, method) > 0);
    }
}

/// Some `rounds` of ascent without prefixes and as many with them, each after a fixing at this `slack`
/// above the optimum, and then a search without any. Returns the two root gaps. The `instance` is reduced.
fn search_with_prefixes(
    instance: &Instance,
    optimal: Solution,
    rounds: usize,
    slack: u128,
    method: Method,
) -> [u128; 2] {
    let (reduced, stop) = (Reduced::new(instance), &Stop::default());
    let (problem, cutoff) = (&Problem::<I256>::new(&reduced.instance), optimal.cost + 1);
    let setup = Arc::new(setup_of(problem, method.kernel));
    let grid = Grid::new(&setup, reduced.instance.batch_time() as usize);
    let ascent =
        Ascent::new(&setup, setup.first_dual(&[], optimal.schedule.batches.len()), cutoff / 50);
    let mut climb = Climb::new(&setup, Arc::new(Graph::whole(grid, setup.kernel)), ascent);
    let mut gaps = [0; 2];
    for gap in &mut gaps {
        for _ in 0..rounds {
            climb.fix(cutoff + slack, stop).unwrap();
            climb.at_best(stop).unwrap();
            assert!(climb.round(stop).unwrap().bound <= optimal.cost);
        }
        *gap = optimal.cost - climb.at_best(stop).unwrap().bound;
        if !climb.ascent.has_jumps() {
            climb.add_prefixes(cutoff, slack, stop).unwrap();
        }
    }

    let parameters =
        Parameters { first_dive_width: 1 << 20, dive_height: 1.0, ..Parameters::default() };
    let method = &Method { parameters, memory: 1 << 30, ..with(&[Rule::Label], method) };
    let (space, simple) =
        (&Space::new(problem, method.rules), SimpleBounds::new(problem, method.rules, stop));
    let context = Context { problem, space, bounds: &simple.unwrap(), method, stop };
    let mut state = State::new(&reduced, optimal.schedule, Default::default());
    state.cost = cutoff;
    let (dive, tables) = (Offer::new(Phase::Dive, 1 << 40), climb.at_best(stop).unwrap());
    let outcome = Searches::new(&parameters)
        .take(context, &state, dive, tables, method.memory, true)
        .unwrap();
    assert_eq!(check(&reduced.instance, &outcome.schedule.unwrap()), Ok(optimal.cost));
    gaps
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn prefixes_keep_an_optimum(
        jobs in vec((0..=25u128, 0..=25u128), 2..=10),
        (capacity, share, fee) in (1..=5usize, 1..=16u128, prop::sample::select(vec![0u128, 0, 0, 70])),
        (nearness, rounds, method) in (0..6u128, 0..=6usize, methods()),
        slack in prop::sample::select(vec![0u128, 30, 1000]),
    ) {
        let jobs = jobs.iter().map(|&(q, w)| (q, if nearness < 3 { q + w % (1 + 2 * nearness) } else { w })).collect();
        let case = Case { capacity, batch_time: share * capacity as u128, return_time: 0, vehicles: 1, fees: vec![fee], jobs };
        let instance = Reduced::new(&case.instance()).instance;
        search_with_prefixes(&instance, plain_solution(&instance), rounds, slack, method);
    }
}

/// The step comes as soon as it may, and the dives are too narrow to end the solve before it.
#[test]
fn whole_solves_go_on_with_prefixes() {
    let parameters = Parameters { prefix_share: 1e9, first_dive_width: 1, ..Parameters::default() };
    let (method, mut taken) =
        (forced(Method::of(&Options { parameters, ..Options::default() })), 0);
    for seed in 0..40u128 {
        let jobs = (1..=10)
            .map(|job| 3 + (job * job + seed) * 7919 % 19)
            .zip(0..)
            .map(|(q, j)| (q, q + (j + seed) % 3));
        let fees = if seed % 2 == 0 {
            vec![0]
        } else {
            (0..10).map(|step| (step + seed) % 3 / 2 * 200).collect()
        };
        let case = Case {
            capacity: 3,
            batch_time: 15 + seed % 16,
            return_time: 0,
            vehicles: 1,
            fees,
            jobs: jobs.collect(),
        };
        let (instance, steps) = (case.instance(), Mutex::new(Vec::new()));
        let note = |progress: Progress, _: &State| steps.lock().unwrap().push(progress.phase);
        let solution = solve_by(&method, &instance, &Options::default(), &Stop::default(), &note);
        assert_proves(&instance, &solution, plain_solution(&instance).cost);
        taken += usize::from(steps.into_inner().unwrap().contains(&Phase::Prefixes));
    }
    assert!(taken >= 10, "{taken}");
}

/// The gaps are from the optimum that a solve without prefixes proves.
#[test]
fn prefixes_close_most_of_the_gap_that_the_network_leaves() {
    let job = |job: u128| (5 + job * job * 7919 % 37, 1 + job * job * job * 31 % 43);
    let instance =
        Reduced::new(&Instance::of(3, 50, 0, &(1..=40).map(job).collect::<Vec<_>>())).instance;
    let optimal =
        solve(&instance, &Options { without: vec![Rule::Prefixes], ..Options::default() });
    let [before, after] =
        search_with_prefixes(&instance, optimal, 20, 2000, Method::of(&Options::default()));
    assert!(2 * after < before, "{before} {after}");
}

/// One wide search at the cutoff, so that its nodes show what the rules leave.
fn at_the_cutoff() -> Method {
    let parameters =
        Parameters { first_dive_width: 1 << 16, sure_promise: 0.001, ..Parameters::default() };
    Method::of(&Options { without: vec![Rule::Tentative], parameters, ..Options::default() })
}

/// Each of these jobs but the shortest is a block by itself, so all their orders tie.
#[test]
fn the_block_rule_meets_one_order_of_the_blocks() {
    let instance = proportional(&(10..22).collect::<Vec<_>>(), 2, 35);
    let (nodes, _) = solve_tightly(&instance, at_the_cutoff());
    assert!(nodes <= 4 * 12, "{nodes}");
}

/// Thirteen jobs need five batches of three, where the plain relaxation pays for four and a third.
#[test]
fn dear_batches_leave_the_network_tight() {
    let jobs: Vec<_> = (1..=13).map(|job| (job * 7 % 23 + 1, job * 5 % 17 + 1)).collect();
    for fee in [10_000, 1 << 60] {
        let (fees, jobs) = (vec![fee], jobs.clone());
        let case = Case { capacity: 3, batch_time: 20, return_time: 2, vehicles: 1, fees, jobs };
        let (nodes, _) = solve_tightly(&case.instance(), at_the_cutoff());
        assert!(nodes <= 13, "{nodes}");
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
        let method = forced(with(&[Rule::Label, Rule::Network, Rule::Discount], method));
        let solution = run(&method, &instance, &Stop::default());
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

/// The approximate ascent comes first, and a stop within it must not undo its rounds.
#[test]
fn a_stop_keeps_the_multipliers_that_the_ascent_has_reached() {
    let jobs: Vec<_> = (1..=20).map(|job| (job * job * 7919 % 9973, 1 + job % 9)).collect();
    let instance = Reduced::new(&Instance::of(3, 10_007, 0, &jobs)).instance;
    let problem = Problem::<i64>::new(&instance);
    let setup = Arc::new(setup_of(&problem, Kernel::fastest()));
    let (first, graph) =
        (setup.first_dual(&[], 7), Graph::whole(Grid::new(&setup, 9), setup.kernel));
    let (ascent, graph) = (Ascent::new(&setup, first.clone(), 10_000), Arc::new(graph));
    let stopped = (0..).map_while(|polls| {
        let mut climb = Climb::new(&setup, graph.clone(), ascent.clone());
        ascend_approximately(&mut climb, 9, &Stop::after_polls(20 * polls)).err().map(|_| climb)
    });
    assert_ne!(stopped.last().unwrap().ascent.best().jobs, first.jobs);
}
