//! From a row's costs to its ratios. Everything that is counted is decided here, in integers.

use ethnum::I256;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::input::{Dataset, Method, MethodRun, Row, SolverRun};
use super::stats::{MeanAndMax, Range, mean};
use crate::formats::{Fraction, Rounding};
use crate::model::Decimal;

/// Algorithm 1's name in CSV files.
pub const ALGORITHM1: &str = "algorithm1";

/// Rows of a dataset, measured.
pub struct Study<'a> {
    pub dataset: &'a Dataset,
    pub rows: Vec<Measured<'a>>,
    /// Algorithm 1, then the dataset's heuristics.
    pub methods: Vec<&'a str>,
}

impl<'a> Study<'a> {
    pub fn new(dataset: &'a Dataset, rows: &[&'a Row]) -> Self {
        let names = dataset.heuristics.iter().map(|heuristic| heuristic.name.as_str());
        let (mut unit_of, mut units) = (FxHashMap::default(), 0);
        let rows = rows.iter().map(|row| {
            let unit =
                row.stream.as_deref().map_or(units, |label| *unit_of.entry(label).or_insert(units));
            units = units.max(unit + 1);
            Measured { unit, ..Measured::new(row, dataset) }
        });
        Self {
            dataset,
            rows: rows.collect(),
            methods: [ALGORITHM1].into_iter().chain(names).collect(),
        }
    }

    pub fn has_heuristics(&self) -> bool {
        self.methods.len() > 1
    }

    /// The index of every row.
    pub fn all(&self) -> Vec<usize> {
        (0..self.rows.len()).collect()
    }

    pub fn select(&self, members: &[usize]) -> impl Iterator<Item = &Measured<'a>> {
        members.iter().map(|&member| &self.rows[member])
    }

    pub fn solved(&self) -> impl Iterator<Item = &Solved<'a>> {
        self.rows.iter().filter_map(|row| row.solved.as_ref())
    }

    /// The largest ratio of any one run of the dataset's heuristic with this index.
    pub fn worst_run(&self, heuristic: usize) -> Option<Range> {
        let ratios = self.rows.iter().flat_map(|Measured { row, solved, .. }| {
            let costs = row.runs_of(heuristic).filter_map(|run| row.cost_of(run));
            costs.filter_map(|cost| Some(solved.as_ref()?.over_optimum(cost.into(), 1, 1.0)))
        });
        MeanAndMax::from_iter(ratios).max
    }
}

/// A method's name as tables and figures show it.
pub fn method_label(name: &str) -> &str {
    if name == ALGORITHM1 { "Algorithm 1" } else { name }
}

pub fn bound_label(name: &str) -> &str {
    if name == "lemma2" { "Lemma 2" } else { name }
}

pub struct Measured<'a> {
    pub row: &'a Row,
    /// Numbers the study's independent units. Instances from one random stream share one.
    pub unit: usize,
    pub solved: Option<Solved<'a>>,
    /// One for each of [`Study::methods`].
    pub outcomes: Vec<Outcome>,
}

impl<'a> Measured<'a> {
    pub fn new(row: &'a Row, Dataset { heuristics, .. }: &'a Dataset) -> Self {
        let solved = Solved::new(row, heuristics);
        let cost = solved.as_ref().map(|solved| solved.algorithm1);
        let mut outcomes = Vec::with_capacity(1 + heuristics.len());
        outcomes.push(Outcome::new(solved.as_ref(), cost.into_iter(), 1));
        for (index, heuristic) in heuristics.iter().enumerate() {
            let runs = || row.runs_of(index);
            let failed = runs().filter(|run| row.cost_of(run).is_none()).count();
            let costs = runs().filter_map(|run| row.cost_of(run));
            outcomes.push(Outcome {
                failed,
                cut_short: runs().filter(|run| run.cut_short && run.value.is_some()).count(),
                seconds: mean(runs().map(|run| run.seconds)),
                ..Outcome::new(solved.as_ref(), costs, heuristic.repeats.saturating_sub(failed))
            });
        }
        Self { row, unit: 0, solved, outcomes }
    }

    /// Algorithm 1's.
    pub fn ratio(&self) -> Option<Range> {
        self.outcomes[0].ratio
    }

    /// The least verified cost, also if the solver has not run.
    pub fn best(&self) -> Option<u128> {
        let costs = self.row.heuristic_runs.iter().filter_map(|run| self.row.cost_of(run));
        self.solved.map(|solved| solved.best).or_else(|| costs.min())
    }

    /// Whether a known schedule costs less than `bound`.
    pub fn refutes(&self, bound: Decimal) -> bool {
        self.best().is_some_and(|best| self.row.ceiling(bound) > best)
    }

    pub fn refutes_claim(&self, run: &MethodRun) -> bool {
        run.claimed_bound().is_some_and(|bound| self.refutes(bound))
    }

    /// The share of the optimum that lies above `bound`, unless that is refuted.
    pub fn gap_of(&self, bound: Decimal) -> Option<Range> {
        let solved = self.solved.filter(|_| !self.refutes(bound))?;
        let below = |optimum: u128| match self.row.cost_unit.count(bound) {
            Some(bound) => optimum.saturating_sub(bound) as f64 / optimum.max(1) as f64,
            None => (1.0 - bound.to_f64() / self.row.cost_unit.decimal(optimum).to_f64()).max(0.0),
        };
        let (min, max) = (below(solved.bound.unwrap_or(0)), below(solved.best));
        Some(Range { min, max, known: solved.is_proved() })
    }
}

impl Row {
    pub(super) fn runs_of(&self, heuristic: usize) -> impl Iterator<Item = &MethodRun> {
        self.heuristic_runs.iter().filter(move |run| run.method == heuristic)
    }

    /// The least cost, in the instance's unit, that `bound` allows.
    pub(super) fn ceiling(&self, bound: Decimal) -> u128 {
        self.cost_unit.count(bound).unwrap_or_else(|| {
            let scaled = Fraction::from(bound).0 * BigInt::from(10).pow(self.cost_unit.places);
            scaled.ceil().to_u128().unwrap_or(u128::MAX)
        })
    }

    pub(super) fn bound_run(&self, bound: usize) -> Option<&MethodRun> {
        self.bound_runs.iter().find(|run| run.method == bound)
    }

    /// In the instance's unit of cost.
    pub(super) fn cost_of(&self, run: &MethodRun) -> Option<u128> {
        self.cost_unit.count(run.value?)
    }

    /// One vehicle and no batch cost, as in the paper's theorems.
    pub(super) fn is_basic(&self) -> bool {
        self.vehicles == 1 && self.batch_cost.is_empty()
    }
}

/// What is known of an instance's optimum, in its unit of cost.
#[derive(Clone, Copy)]
pub struct Solved<'a> {
    pub record: &'a SolverRun,
    pub algorithm1: u128,
    pub lemma2: Option<f64>,
    pub guarantee: Option<f64>,
    /// The best verified cost from any source.
    pub best: u128,
    /// `solver`, or the method that beat it.
    pub source: &'a str,
    /// `None` if a schedule costs less than the solver's bound, which then proves nothing.
    pub bound: Option<u128>,
}

impl<'a> Solved<'a> {
    fn new(row: &'a Row, heuristics: &'a [Method]) -> Option<Self> {
        let record = row.result.as_deref()?;
        let count = |cost| row.cost_unit.count(cost);
        let algorithm1 = count(record.algorithm1)?;
        let runs = row.heuristic_runs.iter();
        let heuristics =
            runs.filter_map(|run| Some((row.cost_of(run)?, heuristics[run.method].name.as_str())));
        let own = [(count(record.cost)?, "solver"), (algorithm1, ALGORITHM1)];
        let (best, source) = own.into_iter().chain(heuristics).min_by_key(|&(cost, _)| cost)?;
        let bound = Some(count(record.lower_bound)?).filter(|&bound| bound <= best);
        let [lemma2, guarantee] =
            [&record.lemma2, &record.guarantee].map(|exact| exact.as_ref().map(Fraction::to_f64));
        Some(Self { record, algorithm1, lemma2, guarantee, best, source, bound })
    }

    pub fn is_proved(&self) -> bool {
        self.bound == Some(self.best)
    }

    /// Whether the bound has a certificate, and no schedule contradicts it.
    pub fn is_certified(&self) -> bool {
        self.record.certified && self.bound.is_some()
    }

    pub fn is_certified_optimum(&self) -> bool {
        self.is_certified() && self.is_proved()
    }

    /// `amount` over `times` optima, where 0/0 is `both_zero`.
    fn over_optimum(&self, amount: I256, times: usize, both_zero: f64) -> Range {
        let over = |cost: u128| match (amount == 0, cost) {
            (true, 0) => both_zero,
            _ => amount.as_f64() / (I256::from(cost) * times as i128).as_f64(),
        };
        let (near, far) = (over(self.best), over(self.bound.unwrap_or(0)));
        Range { min: near.min(far), max: near.max(far), known: self.is_proved() || amount == 0 }
    }

    /// `ratio_min` and `ratio_max` of one cost, to the last bit as a result has them.
    pub fn ratio_ends(&self, cost: u128) -> [Option<f64>; 2] {
        let is_exact_float = cost < 1 << f64::MANTISSA_DIGITS;
        if self.is_proved() && self.best > 0 && is_exact_float {
            return [Some(cost as f64 / self.best as f64); 2];
        }
        let ends = [(self.best, Rounding::Down), (self.bound.unwrap_or(0), Rounding::Up)];
        ends.map(|(under, outward)| {
            let rounding = if self.is_proved() { Rounding::Nearest } else { outward };
            Some(Fraction::ratio(cost, under)?.rounded_f64(rounding))
        })
    }

    /// The ratio of `first` minus that of `second`, with the exact sign. Both must have a ratio.
    pub fn difference(&self, first: &Outcome, second: &Outcome) -> Range {
        let excess = first.total * second.costed as i128 - second.total * first.costed as i128;
        self.over_optimum(excess, first.costed * second.costed, 0.0)
    }
}

/// How a method did on an instance. With repeats, its cost is the mean of those that succeeded.
#[derive(Default)]
pub struct Outcome {
    total: I256,
    /// The runs that the ratio rests on.
    pub costed: usize,
    pub failed: usize,
    /// The runs that their time limit stopped, and whose last answer counts.
    pub cut_short: usize,
    /// The runs that have not happened, or that have no solver's result to be measured against.
    pub missing: usize,
    pub ratio: Option<Range>,
    /// Whether no schedule is known that costs less.
    pub is_best: bool,
    pub seconds: Option<f64>,
}

impl Outcome {
    fn new(solved: Option<&Solved>, costs: impl Iterator<Item = u128>, expected: usize) -> Self {
        let add = |(total, count), cost| (total + I256::from(cost), count + 1);
        let (total, costed) = costs.fold((I256::ZERO, 0), add);
        match solved.filter(|_| costed > 0) {
            None => Self { missing: expected, ..Self::default() },
            Some(solved) => Self {
                total,
                costed,
                missing: expected.saturating_sub(costed),
                ratio: Some(solved.over_optimum(total, costed, 1.0)),
                is_best: total == I256::from(solved.best) * costed as i128,
                ..Self::default()
            },
        }
    }
}
