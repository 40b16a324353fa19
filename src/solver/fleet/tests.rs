//! The network for several vehicles against a plain recursion, and searches against the brute force.

use std::collections::HashMap;

use proptest::collection::vec;
use proptest::prelude::*;

use super::brancher::FleetBrancher;
use super::grid::{Grid, Unit};
use super::network::Network;
use super::shape::Shape;
use crate::model::Instance;
use crate::paper::{Ties, algorithm1};
use crate::solver::bounds::SimpleBounds;
use crate::solver::heuristics::{anneal_routes, coolings};
use crate::solver::lagrange::{Kernel, Scaled};
use crate::solver::problem::Problem;
use crate::solver::reduce::Reduced;
use crate::solver::rules::{Rule, Rules};
use crate::solver::search::{Brancher, Limits, SimpleBrancher, Space, beam_search};
use crate::solver::tests::cases::{Case, cases, forced, methods, seeded, with};
use crate::solver::tests::{assert_proves, run, solve_tightly};
use crate::solver::{Bound, Options, Status, solve};
use crate::system::Stop;
use crate::verify::{brute_force, check};

type Wide = ethnum::I256;

fn fleets(jobs: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Case> {
    (cases(jobs, 1), 2..=4usize).prop_map(|(case, vehicles)| Case { vehicles, ..case })
}

/// All that the planner and the ascent could choose, and much that they would not.
#[derive(Clone, Debug)]
struct Choices {
    /// The units in the longest trip or batch, and the rows.
    resolution: u128,
    rows: u128,
    most_lags: Option<(usize, usize)>,
    /// Each multiplier's share of its range.
    shares: Vec<f64>,
    /// The subgradient steps that follow. Only a bound that is nearly tight shows a small fault.
    steps: usize,
    /// What is then added in each of some stretches of time, for each job, as a share of its range.
    surcharges: Vec<Vec<f64>>,
}

fn choices() -> impl Strategy<Value = Choices> {
    let most_lags = prop::option::weighted(0.7, (0..12usize, 0..30usize));
    let surcharges = vec(vec(prop_oneof![Just(0.0), -0.1..0.1], 7), 0..8);
    (1..12u128, 0..40u128, most_lags, vec(0.0..1.1, 7), 0..40usize, surcharges).prop_map(
        |(resolution, rows, most_lags, shares, steps, surcharges)| Choices {
            resolution,
            rows,
            most_lags,
            shares,
            steps,
            surcharges,
        },
    )
}

/// The network, and its unit.
fn network(
    problem: &Problem<Wide>,
    choices: &Choices,
    kernel: Kernel,
    optimum: u128,
) -> (Network, u128) {
    let longest = problem.trips.iter().fold(problem.batch_time, |a, &b| a.max(b)).as_u128();
    let unit = (longest / choices.resolution).max(1);
    let grid = Grid::new(problem, Unit::Floor(unit), unit * choices.rows);
    let range = |job: usize| grid.scale.real(Scaled(grid.highest_multiplier(job)));
    let ranges: Vec<_> = (0..problem.jobs).map(range).collect();
    let mut multipliers: Vec<_> =
        ranges.iter().zip(&choices.shares).map(|(range, share)| range * share).collect();
    let clocks = choices.most_lags.map(|(each, in_all)| Shape::clocks(&grid, each, in_all));
    let levels = Unit::Floor(unit).levels(problem);
    let mut network = Network::new(grid, levels, clocks, kernel);
    network.evaluate(&multipliers, &Stop::default()).unwrap();
    for _ in 0..choices.steps {
        let (slopes, _) = network.subgradient(&Stop::default()).unwrap();
        let gap = optimum as f64 - network.root_bound(problem).as_f64();
        let step = gap / slopes.iter().map(|slope| slope * slope).sum::<f64>().max(1.0);
        multipliers.iter_mut().zip(slopes).for_each(|(value, slope)| *value += step * slope);
        network.evaluate(&multipliers, &Stop::default()).unwrap();
        assert!(network.root_bound(problem) <= Wide::from(optimum));
    }
    for shares in &choices.surcharges {
        for job in 0..problem.jobs {
            multipliers.push(multipliers[job] + shares[job] * ranges[job]);
        }
    }
    network.evaluate(&multipliers, &Stop::default()).unwrap();
    (network, unit)
}

/// With the cutoff one above the optimum, no bound and no rule has any slack.
fn assert_finds(space: &Space<Wide>, brancher: &impl Brancher<Wide>, optimum: u128) {
    let limits = Limits {
        width: 1 << 20,
        node_work: u64::MAX,
        budget: u64::MAX,
        memory: 1 << 32,
        cutoff: optimum + 1,
        root: 0,
    };
    let outcome = beam_search(space, brancher, limits, &Stop::default());
    assert_eq!(check(space.problem.instance, &outcome.schedule.unwrap()), Ok(optimum));
    assert_eq!(outcome.bound, optimum);
}

fn assert_both_branchers_find_the_optimum(case: &Case, all_choices: &[Choices], rules: Rules) {
    let original = case.instance();
    let instance = Reduced::new(&original).instance;
    let (problem, optimum) = (Problem::<Wide>::new(&instance), brute_force(&instance));
    let (space, bounds) = (
        &Space::new(&problem, rules),
        &SimpleBounds::new(&problem, rules, &Stop::default()).unwrap(),
    );
    assert_finds(space, &SimpleBrancher { space, bounds }, optimum);
    for choices in all_choices {
        let (network, unit) = network(&problem, choices, Kernel::fastest(), optimum);
        assert!(network.root_bound(&problem) <= Wide::from(optimum));
        assert_finds(
            space,
            &FleetBrancher { space, bounds, network: &network, unit: unit.into() },
            optimum,
        );
    }
}

/// The shortest path by its definition: wait a row, or batch any jobs on any clocks.
struct Plain<'a> {
    network: &'a Network,
    speed: usize,
    known: HashMap<(usize, Vec<usize>, usize, usize), i64>,
}

impl Plain<'_> {
    /// From `row`, in a batch that has `room` for more of the jobs from `job` on.
    fn path(&mut self, row: usize, lags: Vec<usize>, job: usize, room: usize) -> i64 {
        let (Network { grid, multipliers, .. }, state) =
            (self.network, (row, lags.clone(), job, room));
        if row >= grid.rows {
            return 0;
        }
        if let Some(&known) = self.known.get(&state) {
            return known;
        }
        let later = |rows: usize| lags.iter().map(|lag| lag + self.speed * rows).collect();
        let (after_batch, after_wait) = (later(grid.batch_time), later(1));
        let idle = grid.vehicles.saturating_sub(grid.capacity - room);
        let mut best = i64::from(i32::MAX);
        if lags.iter().sum::<usize>() >= idle * grid.idle_lag(row) {
            let rest = self.path(row + grid.batch_time, after_batch, 0, grid.capacity);
            best = i64::from(grid.rate) + rest;
        }
        if job == 0 {
            best = best.min(self.path(row + 1, after_wait, 0, room));
        }
        for next in (job..grid.trips.len()).filter(|_| room > 0) {
            for clock in (0..lags.len()).filter(|&clock| lags[clock] >= grid.trips[next]) {
                let mut after = lags.clone();
                after[clock] -= grid.trips[next];
                let own = i64::from(grid.cost(next, row) - multipliers.at(row)[next]);
                best = best.min(own + self.path(row, after, next + 1, room - 1));
            }
        }
        self.known.insert(state, best);
        best
    }
}

fn root_path(network: &Network) -> i64 {
    (network.value() - network.multipliers.at(0).iter().sum::<i32>()).into()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_network_and_any_rules_keep_an_optimum(
        case in fleets(2..=6),
        choices in vec(choices(), 3),
        switches in vec(prop::bool::weighted(0.8), Rule::COUNT),
    ) {
        assert_both_branchers_find_the_optimum(&case, &choices, Rules::matching(|rule| switches[rule as usize]));
    }

    #[test]
    fn the_relaxation_alone_proves_the_optimum(case in fleets(3..=6), method in methods()) {
        let (instance, method) = (case.instance(), forced(with(&[Rule::Network], method)));
        assert_proves(&instance, &run(&method, &instance, &Stop::default()), brute_force(&instance));
        solve_tightly(&instance, method);
    }

    #[test]
    fn the_tables_hold_the_shortest_paths(case in fleets(2..=4), choices in choices(), has_clocks: bool) {
        let (instance, rows) = (case.instance(), choices.rows % 7);
        let problem = Problem::<Wide>::new(&instance);
        // No lag outgrows these tables.
        let most_lags = has_clocks.then_some((rows as usize, 4 * rows as usize));
        let choices = Choices { resolution: 1 + choices.resolution % 4, rows, most_lags, ..choices };
        let (network, _) = network(&problem, &choices, Kernel::portable(), brute_force(&instance));
        let (clocks, speed) = if has_clocks { (problem.vehicles, 1) } else { (1, problem.vehicles) };
        let mut plain = Plain { network: &network, speed, known: HashMap::new() };
        let shortest = plain.path(0, vec![0; clocks], 0, network.grid.capacity);
        let found = root_path(&network);
        // The fast vehicle's table cuts off lags that no real schedule can use, and so may know more.
        let is_cut = !has_clocks && Shape::fast(&network.grid).cells <= speed * rows as usize;
        let shortest = shortest.max(super::grid::FLOOR.into());
        assert!(if is_cut { found >= shortest } else { found == shortest }, "{found} {shortest}");
    }

    /// Its paths may leave for the fast vehicle's table, and come back.
    #[test]
    fn a_small_table_of_clocks_lies_between_the_fast_vehicle_and_all_clocks(
        case in fleets(2..=4),
        choices in choices(),
        most_lags in (0..6usize, 0..12usize),
    ) {
        let instance = case.instance();
        let (problem, optimum) = (Problem::<Wide>::new(&instance), brute_force(&instance));
        let (resolution, rows) = (1 + choices.resolution % 4, choices.rows % 9);
        let [fast, small] = [None, Some(most_lags)].map(|most_lags| {
            let choices = Choices { resolution, rows, most_lags, steps: 0, ..choices.clone() };
            network(&problem, &choices, Kernel::portable(), optimum).0
        });
        let mut plain = Plain { network: &small, speed: 1, known: HashMap::new() };
        let all = plain.path(0, vec![0; problem.vehicles], 0, small.grid.capacity);
        let is_cut = Shape::fast(&small.grid).cells <= problem.vehicles * rows as usize;
        let between = root_path(&fast)..=all.max(super::grid::FLOOR.into());
        assert!(is_cut || between.contains(&root_path(&small)), "{between:?} {}", root_path(&small));
    }

    #[test]
    fn annealing_keeps_a_schedule_feasible_and_no_worse(case in fleets(2..=40), seed: u64) {
        let instance = case.instance();
        let start = algorithm1(&instance, Ties::Input);
        let annealed = anneal_routes(&instance, &start, coolings(true)[1], 100_000, seed, &Stop::default());
        assert!(check(&instance, &annealed).unwrap() <= start.cost(&instance));
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    /// Their optima need a batch out of arrival order, or against the exchange rule of one vehicle.
    #[test]
    fn the_traps_keep_their_optima(choices in vec(choices(), 3)) {
        let five = [(0, 3), (2, 3), (1, 1), (5, 1), (11, 1)];
        for (capacity, batch_time, return_time, rate, jobs) in [
            (1, 2, 3, 0, &[(1, 4), (0, 1)][..]),
            (2, 2, 3, 0, &[(0, 1), (1, 1), (2, 1)]),
            (2, 5, 0, 0, &five),
            (2, 5, 0, 1, &five),
        ] {
            let case = Case { capacity, batch_time, return_time, vehicles: 2, fees: vec![rate], jobs: jobs.to_vec() };
            assert_both_branchers_find_the_optimum(&case, &choices, Rules::matching(|_| true));
        }
    }
}

fn twenty_jobs(vehicles: usize, batch_time: u128) -> Instance {
    let jobs = (0..20).map(|job| (1 + job * 7 % 23, 4 + job * 7 % 23 + job * 5 % 11)).collect();
    Case { capacity: 3, batch_time, return_time: 2, vehicles, fees: vec![0], jobs }.instance()
}

#[test]
#[ignore = "slow; .ci/run runs it"]
fn clocks_prove_the_same_optimum_on_any_number_of_threads() {
    let instance = twenty_jobs(2, 15);
    let [one, three] = [1, 3].map(|threads| {
        let solution = solve(&instance, &Options { threads: Some(threads), ..Options::default() });
        assert!(solution.status == Status::Optimal && solution.pruned.contains_key("clocks"));
        (solution.cost, solution.schedule, solution.nodes, solution.pruned)
    });
    assert!(one == three);
    let fast = solve(&instance, &Options { without: vec![Rule::Clocks], ..Options::default() });
    assert!(fast.cost == one.0 && fast.nodes > one.2 && !fast.pruned.contains_key("clocks"));
}

/// The optimum is one batch, whose second job arrives when the lags have outgrown the table of clocks.
#[test]
fn a_vehicle_that_carries_a_partial_batch_is_not_idle() {
    let jobs = vec![(6, 8), (3, 6)];
    let case =
        Case { capacity: 2, batch_time: 8, return_time: 2, vehicles: 2, fees: vec![0], jobs };
    let (most_lags, shares, surcharges) = (Some((5, 5)), vec![1.0, 0.07], Vec::new());
    let choices = Choices { resolution: 5, rows: 17, most_lags, shares, steps: 0, surcharges };
    assert_both_branchers_find_the_optimum(&case, &[choices], Rules::matching(|_| false));
}

/// The tables have fewer levels than a batch has places. The peer is the search without them.
#[test]
fn a_batch_with_more_room_than_levels_is_still_found() {
    let jobs = (0..10).map(|job| (1 + job % 2, 3 + job % 3)).collect();
    let case =
        Case { capacity: 10, batch_time: 6, return_time: 0, vehicles: 3, fees: vec![0], jobs };
    let instance = Reduced::new(&case.instance()).instance;
    let optimum = solve(&instance, &Options { bound: Bound::Simple, ..Options::default() }).cost;
    let (problem, rules) = (Problem::<Wide>::new(&instance), Rules::matching(|_| true));
    let space = &Space::new(&problem, rules);
    let bounds = &SimpleBounds::new(&problem, rules, &Stop::default()).unwrap();
    let choices = Choices {
        resolution: 6,
        rows: 20,
        most_lags: None,
        shares: vec![0.5; 10],
        steps: 200,
        surcharges: Vec::new(),
    };
    let (network, unit) = network(&problem, &choices, Kernel::fastest(), optimum);
    let (network, unit) = (&network, unit.into());
    assert_finds(space, &FleetBrancher { space, bounds, network, unit }, optimum);
}

#[test]
fn annealing_improves_on_algorithm_1() {
    let instance = twenty_jobs(3, 10);
    let start = algorithm1(&instance, Ties::Input);
    let annealed =
        anneal_routes(&instance, &start, coolings(true)[0], 2_000_000, 1, &Stop::default());
    assert!(annealed.cost(&instance) < start.cost(&instance));
}
