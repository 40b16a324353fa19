//! The restricted master problem, in floats. It chooses multipliers and branchings, and proves nothing.

use std::collections::{BTreeMap, BTreeSet};

use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOptions, Variable};

use super::knapsack::Knapsack;
use super::model::{Count, Limit, Model, Step, places};
use super::multipliers::{Duals, Row, real};

/// A smaller flow or reduced cost counts as none.
pub const TOLERANCE: f64 = 1e-4;
/// The columns that stay for each row, and the batches that a round adds for the lengths in use.
const COLUMNS_PER_ROW: usize = 3;
const NEW_BATCHES: usize = 60;
/// No flow comes near this. With bounds on all, the dual simplex method needs no first phase.
const MOST_FLOW: f64 = 4096.0;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Column {
    /// The trips of a batch, longest first. It supplies its length.
    Batch(Vec<usize>),
    /// A first batch, a block or a tail. It demands the lengths of its steps.
    Walk(Vec<Step>),
}

impl Column {
    fn cost_and_entries(&self, model: &Model, limits: &[Limit]) -> (f64, BTreeMap<Row, f64>) {
        let (mut cost, mut entries) = (0.0, BTreeMap::new());
        let mut add = |row: Row, entry: f64| *entries.entry(row).or_default() += entry;
        let counting = |counts: &dyn Fn(Count) -> bool| {
            Vec::from_iter(
                (0..limits.len()).filter(|&own| counts(limits[own].count)).map(Row::Limit),
            )
        };
        match self {
            Self::Batch(trips) => {
                for place in places(trips) {
                    let within = counting(&|count| count.has_job(place));
                    within.into_iter().chain([Row::Kind(place.trip)]).for_each(|row| add(row, 1.0));
                }
                add(Row::Length(trips.iter().sum()), -1.0);
            }
            Self::Walk(steps) => {
                for &step in steps {
                    cost += model.cost(step) as f64;
                    let within = counting(&|count| count.has_step(step));
                    let own = if step.length == 0 { Row::End } else { Row::Length(step.length) };
                    let first = (step.after == 0).then_some(Row::First);
                    within.into_iter().chain([own]).chain(first).for_each(|row| add(row, 1.0));
                }
            }
        }
        (cost, entries)
    }
}

#[derive(Clone, Default)]
pub struct Master {
    /// With their flows.
    pub columns: BTreeMap<Column, f64>,
    pub duals: Duals,
    pub value: f64,
    /// Whether the flows keep every row.
    pub is_feasible: bool,
    pub work: u64,
}

impl Master {
    /// Solves it with the duals of the kinds and the limits within `radius` of the last ones, and drops
    /// the dearest columns. None if the solver of linear programs fails.
    ///
    /// That solver cannot add a column to a solution. But with the costs reduced by the last duals, it
    /// soon finds the last basis again.
    pub fn solve(&mut self, model: &Model, limits: &[Limit], radius: f64) -> Option<()> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let mut rows: BTreeMap<Row, Vec<(Variable, f64)>> = BTreeMap::new();
        let last = |row: &Row| self.duals.get(row).copied().unwrap_or(0.0);
        let mut add = |cost: f64, entries: BTreeMap<Row, f64>| {
            let paid: f64 = entries.iter().map(|(row, entry)| last(row) * entry).sum();
            let variable = problem.add_var(cost - paid, (0.0, MOST_FLOW));
            entries
                .into_iter()
                .for_each(|(row, entry)| rows.entry(row).or_default().push((variable, entry)));
            variable
        };
        let variables = self.columns.keys().map(|column| column.cost_and_entries(model, limits));
        let variables: Vec<_> = variables.map(|(cost, entries)| add(cost, entries)).collect();
        let mut sides =
            BTreeMap::from_iter(model.kinds().map(|(trip, jobs)| (Row::Kind(trip), jobs)));
        for (place, limit) in limits.iter().enumerate() {
            add(0.0, [(Row::Limit(place), if limit.is_upper { 1.0 } else { -1.0 })].into());
            sides.insert(Row::Limit(place), limit.value);
        }
        let signed = sides.keys().flat_map(|row| [(*row, 1.0), (*row, -1.0)]);
        let artificial: Vec<_> =
            signed.map(|own| add(radius + own.1 * last(&own.0), [own].into())).collect();
        sides.extend([(Row::First, 1), (Row::End, 1)]);

        let side = |row: &Row| sides.get(row).map_or(0.0, |&side| side as f64);
        rows.iter().for_each(|(row, terms)| {
            _ = problem.add_constraint(terms, ComparisonOp::Eq, side(row))
        });
        let mut options = SolveOptions::default();
        options.presolve = false;
        let solution = problem.solve_with(options).ok()?.into_solution().ok()?;

        self.value =
            solution.objective() + sides.keys().map(|row| side(row) * last(row)).sum::<f64>();
        self.is_feasible = artificial.iter().all(|&own| solution[own] < TOLERANCE / 100.0);
        self.duals = rows
            .keys()
            .zip(solution.duals()?)
            .map(|(row, dual)| (*row, last(row) + dual))
            .collect();
        let entries: usize = rows.values().map(Vec::len).sum();
        self.work += (400 + 3 * solution.stats().lp_iterations) * entries as u64;

        let costs =
            variables.iter().map(|&own| solution.reduced_cost(own)).collect::<Option<Vec<_>>>()?;
        let mut sorted = costs.clone();
        sorted.sort_by(f64::total_cmp);
        let dearest =
            sorted.get(COLUMNS_PER_ROW * rows.len()).map_or(f64::MAX, |cost| cost.max(TOLERANCE));
        let mut results = variables.into_iter().zip(costs);
        self.columns.retain(|_, flow| {
            let (variable, cost) = results.next().expect("each column has a variable");
            *flow = solution[variable];
            cost <= dearest
        });
        Some(())
    }

    pub fn bytes(&self) -> usize {
        let own = |column: &Column| match column {
            Column::Batch(trips) => size_of_val(&trips[..]),
            Column::Walk(steps) => size_of_val(&steps[..]),
        };
        self.columns.keys().map(|column| 100 + own(column)).sum::<usize>() + 50 * self.duals.len()
    }

    /// Whether the `column` is new.
    pub fn add(&mut self, column: Column) -> bool {
        let before = self.columns.len();
        self.columns.entry(column).or_default();
        self.columns.len() > before
    }

    /// Adds batches of negative reduced cost: many for the lengths in use, and one for each other length
    /// that is `wanted`. Returns whether any is new.
    pub fn add_batches(&mut self, knapsack: &Knapsack, wanted: BTreeSet<usize>) -> bool {
        let used = BTreeSet::from_iter(self.batches().map(|(trips, _)| trips.iter().sum()));
        let mut has_added = false;
        for &length in wanted.union(&used) {
            let (row, cheapest) = (Row::Length(length), real(knapsack.cheapest(length)));
            let worth = self.duals.get(&row).map_or(f64::MAX, |dual| -dual - TOLERANCE);
            let count = if used.contains(&length) { NEW_BATCHES.div_ceil(used.len()) } else { 1 };
            for (_, trips) in
                knapsack.batches(length).take(count).take_while(|own| real(own.0) < worth)
            {
                has_added |= self.add(Column::Batch(trips));
                self.duals.entry(row).or_insert(-cheapest);
            }
        }
        has_added
    }

    /// The batches that have a flow.
    pub fn batches(&self) -> impl Iterator<Item = (&Vec<usize>, f64)> {
        self.columns.iter().filter_map(|(column, &flow)| match column {
            Column::Batch(trips) if flow > TOLERANCE => Some((trips, flow)),
            _ => None,
        })
    }

    /// The steps that have a flow.
    pub fn steps(&self) -> BTreeMap<Step, f64> {
        let mut flows = BTreeMap::new();
        for (column, &flow) in self.columns.iter().filter(|&(_, &flow)| flow > TOLERANCE / 100.0) {
            if let Column::Walk(steps) = column {
                steps.iter().for_each(|&step| *flows.entry(step).or_default() += flow);
            }
        }
        flows
    }
}
