//! The tables g, k and h, computed just as their formulas read. The tests below hold the fast
//! passes against these.

use std::ops::Range;

use super::graph::Graph;
use super::grid::PARTS;
use super::multipliers::Multipliers;
use super::scaled::{INFINITY, Limits};

pub struct Plain<'a> {
    pub graph: &'a Graph,
    pub multipliers: &'a Multipliers,
    pub limits: Limits,
}

impl Plain<'_> {
    /// g(t, L) for every length L: μ, and the cheapest set of at most c jobs with that length.
    pub fn batches(&self, row: usize) -> Vec<i32> {
        let (grid, multipliers) = (&self.graph.grid, self.multipliers);
        // The sets so far, as (jobs, length, reduced cost).
        let mut sets = vec![(0, 0, multipliers.batch().0)];
        for job in (0..grid.lengths.len()).filter(|&job| self.graph.windows[job].contains(&row)) {
            let own = grid.cost(job, row) - multipliers.of(job, grid.period(row)).0;
            let refund = PARTS * grid.rounding_multiplier(row);
            for (jobs, length, cost) in sets.clone().into_iter().filter(|set| set.0 < grid.capacity)
            {
                sets.push((jobs + 1, length + grid.lengths[job], cost.saturating_add(own)));
                if grid.spills[job] {
                    sets.push((
                        jobs + 1,
                        length + grid.lengths[job] + 1,
                        cost.saturating_add(own - refund),
                    ));
                }
            }
        }
        let mut cheapest = vec![INFINITY; grid.longest() + 1];
        for (_, length, cost) in sets {
            cheapest[length] = cheapest[length].min(self.limits.clamp(cost));
        }
        cheapest
    }

    /// k(r, Q) for every Q: the cheapest set that can be left as period r begins, of the length T − Q.
    pub fn prefixes(&self, period: usize) -> Vec<i32> {
        let (grid, multipliers) = (&self.graph.grid, self.multipliers);
        if !multipliers.may_fall() {
            return vec![0; grid.total + 1];
        }
        let (row, mut cheapest) = (period << grid.period_bits, vec![INFINITY; grid.total + 1]);
        for set in 0..1usize << grid.lengths.len() {
            let is_left = |job: &usize| set >> job & 1 == 1;
            let fits = |(job, window): (usize, &Range<usize>)| {
                if is_left(&job) {
                    window.end > row
                } else {
                    window.start < row || window.end <= row
                }
            };
            if self.graph.windows.iter().enumerate().all(fits) {
                let left = || (0..grid.lengths.len()).filter(is_left);
                let change =
                    |job| (multipliers.of(job, period) - multipliers.of(job, period - 1)).0;
                let carried = grid.total - left().map(|job| grid.lengths[job]).sum::<usize>();
                cheapest[carried] = cheapest[carried].min(left().map(change).sum());
            }
        }
        cheapest
    }

    /// h(Q, s) as `paths[s][Q]`, and h before the first batch.
    pub fn paths(&self) -> (Vec<Vec<i32>>, i32) {
        let (rows, grid) = (&self.graph.rows, &self.graph.grid);
        let batches: Vec<_> = (0..rows.len()).map(|row| self.batches(row)).collect();
        let mut paths = vec![vec![INFINITY; grid.total + 1]; rows.len()];
        let prefixes: Vec<_> = (1..grid.periods()).map(|period| self.prefixes(period)).collect();
        let waiting = |carried: usize, from: usize, to: usize, onward: i32| {
            let paid = grid.periods_entered(from, to).map(|period| prefixes[period - 1][carried]);
            paid.chain([onward])
                .try_fold(0, |sum, own| (own < INFINITY / 4).then(|| sum + own))
                .unwrap_or(INFINITY)
        };
        let onward = |paths: &[Vec<i32>], carried: usize, free: usize| {
            let through = |length: usize| {
                let start = free.max(carried + length);
                rows.get(start)?.lengths.place(length)?;
                Some(waiting(
                    carried,
                    free,
                    start,
                    batches[start][length] + paths[start].get(carried + length)?,
                ))
            };
            (0..=grid.longest()).filter_map(through).fold(INFINITY, i32::min)
        };
        for start in (0..rows.len()).rev() {
            for carried in rows[start].lags.range().map(|lag| start - lag) {
                let end = if carried == grid.total { 0 } else { INFINITY };
                let least = onward(&paths, carried, start + grid.batch_time).min(end);
                let least =
                    waiting(carried, start, start + grid.batch_time, self.limits.clamp(least));
                paths[start][carried] = self.limits.clamp(least);
            }
        }
        let root = self.limits.clamp(onward(&paths, 0, 0));
        (paths, root)
    }
}

mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use std::sync::Arc;

    use super::*;
    use crate::solver::lagrange::Kernel;
    use crate::solver::network::completions::{Completions, Item};
    use crate::solver::network::grid::Grid;
    use crate::solver::network::kernel::{Buffers, Strip};
    use crate::solver::network::tables::Network;
    use crate::solver::network::tests::setup_of;
    use crate::solver::problem::Problem;
    use crate::solver::reduce::Reduced;
    use crate::solver::tests::cases::seeded;
    use crate::system::Stop;

    fn kernels() -> impl Strategy<Value = Kernel> {
        prop::sample::select(vec![Kernel::fastest(), Kernel::portable()])
    }

    fn assert_plain(network: &Network) {
        let (graph, multipliers) = (&*network.graph, &network.multipliers);
        let plain = Plain { graph, multipliers, limits: network.limits() };
        let (paths, root) = plain.paths();
        assert_eq!(network.root, root);
        for (row, own) in graph.rows.iter().enumerate() {
            assert_eq!(network.arcs[own.lengths.places()], plain.batches(row)[own.lengths.range()]);
            for lag in own.lags.range() {
                assert_eq!(network.path(row, lag).0, paths[row][row - lag]);
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn a_pass_gives_the_plain_tables(
            jobs in vec((0..=40u128, 0..=30u128), 1..=7),
            (capacity, batch_time, units) in (1..=4usize, 1..=60u128, 1..=40usize),
            (kernel, slack, noise) in (kernels(), 0.0..0.3, vec(-20.0..20.0, 17)),
        ) {
            let instance = crate::model::Instance::of(capacity, batch_time, 0, &jobs);
            let (instance, stop) = (Reduced::new(&instance).instance, Stop::default());
            let problem = Problem::<i64>::new(&instance);
            let setup = setup_of(&problem, kernel);
            let graph = Arc::new(Graph::whole(Grid::new(&setup, units.min(instance.batch_time() as usize)), kernel));
            let multipliers = Multipliers::new(&graph.grid, &setup.first_dual(&[], jobs.len()));
            let whole = Network::new(graph, multipliers.clone(), &stop).unwrap();
            assert_plain(&whole);

            let limit = whole.value() + setup.scale.nearest(slack * setup.scale.real(setup.scale.ceiling()));
            let (fixed, reduced_costs) = whole.fixed(limit, &stop).unwrap();
            let fixed = Arc::new(fixed);
            assert_plain(&reduced_costs.charge_for_lateness(fixed.clone(), &multipliers, &stop).unwrap());

            if fixed.grid.is_exact() {
                let mut dual = setup.first_dual(&[], jobs.len());
                dual.jumps = reduced_costs.first_jumps(&fixed);
                dual.jumps.values.iter_mut().zip(noise.iter().cycle()).for_each(|(jump, noise)| *jump += noise);
                assert_plain(&Network::new(fixed.clone(), Multipliers::new(&fixed.grid, &dual), &stop).unwrap());
            }
        }

        #[test]
        fn a_convolution_gives_the_least_sums(
            (a, b) in (vec(-999..999, 0..150), vec(-999..999, 0..150)),
            (first, len, shift, kernel) in (0..200usize, 0..200usize, -50..250isize, kernels()),
        ) {
            let limits = Limits { floor: -1800, ceiling: 500 };
            let strips = [Strip::new(3, &a), Strip::new(0, &b).mirrored().shifted(shift)];
            let mut out = vec![INFINITY; len];
            kernel.convolve((first, &mut out), strips, limits, &mut Buffers::default());
            for (position, value) in (first as isize..).zip(out) {
                let other = |x: isize| b.get(usize::try_from(shift + x - position).ok()?);
                let sums = (3..).zip(&a).filter_map(|(x, own)| Some(own + other(x)?));
                assert_eq!(value, limits.clamp(sums.fold(INFINITY, i32::min)));
            }
        }

        #[test]
        fn completions_give_the_cheapest_way_to_finish_a_batch(
            items in vec((0..=12usize, -99..99, prop::option::of(0..20), prop::bool::weighted(0.1)), 0..=7),
            (tail, capacity, kernel) in (vec(0..99, 1..50), 1..=5usize, kernels()),
        ) {
            let item = |(job, &(length, cost, refund, is_forced))| Item { job, length, cost, refund, is_forced };
            let items: Vec<_> = items.iter().enumerate().map(item).collect();
            // A full batch ends there, whatever is forced later: the brancher checks forced jobs itself.
            fn cheapest(items: &[Item], room: usize, tail: &[i32]) -> Option<i32> {
                let Some((item, rest)) = items.split_first().filter(|_| room > 0) else { return tail.first().copied() };
                let with = |length: usize, cost: i32| Some(cost + cheapest(rest, room - 1, tail.get(length..)?)?);
                let without = cheapest(rest, room, tail).filter(|_| !item.is_forced);
                let spilt = item.refund.and_then(|refund| with(item.length + 1, item.cost - refund));
                [without, with(item.length, item.cost), spilt].into_iter().flatten().min()
            }
            let mut table = Completions::default();
            table.fill(kernel, &items, &tail, capacity, 0);
            let (least, plain) = (table.least(0, 0, 0), cheapest(&items, capacity, &tail));
            if items.iter().any(|item| item.is_forced) {
                // A table that need not count the jobs may see more forced jobs, but never fewer batches.
                let all = cheapest(&items, usize::MAX, &tail);
                assert!([plain, all].contains(&Some(least).filter(|&least| least < INFINITY / 2)));
            } else {
                assert_eq!(Some(least), plain);
            }
        }
    }
}
