//! Lower bounds as a subject of study. A program's bound is a claim: it is held against every known
//! schedule, and never makes an instance count as proved.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::escape;
use super::input::Code;
use super::input::{BoundRun, HeuristicRun, Row};
use super::measure::{Measured, Study};
use super::number::counted;
use super::stats::{Range, Sample, mean};
use crate::formats::Fraction;
use crate::model::Decimal;

/// The status of a built-in bound on an instance that it does not cover.
pub const NOT_APPLICABLE: &str = "not_applicable";

/// A bound's name as tables and sentences show it.
pub fn bound_label(name: &str) -> String {
    if name == "lemma2" { "Lemma 2".into() } else { escape::name(name) }
}

impl Row {
    /// The least cost, in the instance's unit, that `bound` allows.
    pub(super) fn ceiling(&self, bound: Decimal) -> u128 {
        self.cost_unit.count(bound).unwrap_or_else(|| {
            let scaled = Fraction::from(bound).0 * BigInt::from(10).pow(self.cost_unit.places);
            scaled.ceil().to_u128().unwrap_or(u128::MAX)
        })
    }

    pub(super) fn bound_run(&self, bound: usize) -> Option<&BoundRun> {
        self.bound_runs.iter().find(|run| run.bound == bound)
    }
}

impl HeuristicRun {
    pub(super) fn claimed_bound(&self) -> Option<Decimal> {
        self.claims.as_ref()?.lower_bound
    }
}

impl Measured<'_> {
    /// The least verified cost, also if the solver has not run.
    pub fn best(&self) -> Option<u128> {
        let costs = self.row.heuristic_runs.iter().filter_map(|run| self.row.cost_of(run));
        self.solved.map(|solved| solved.best).or_else(|| costs.min())
    }

    /// Whether a known schedule costs less than `bound`.
    pub fn refutes(&self, bound: Decimal) -> bool {
        self.best().is_some_and(|best| self.row.ceiling(bound) > best)
    }

    pub fn refutes_claim(&self, run: &HeuristicRun) -> bool {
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

/// One bound on a group of instances.
pub struct BoundSummary {
    pub instances: usize,
    /// (optimum − bound)/optimum, for the instances that have both.
    pub gaps: Sample,
    /// The instances where it surely rounds up to the optimum, and where it may.
    pub tight: (usize, usize),
    pub not_applicable: usize,
    pub failed: usize,
    /// The runs that their time limit stopped, and whose last value counts.
    pub cut_short: usize,
    pub refuted: usize,
    /// The runs that have not happened, or that have no solver's result to be measured against.
    pub missing: usize,
    pub seconds: Option<f64>,
}

impl BoundSummary {
    pub fn new(rows: &[&Measured], bound: usize) -> Self {
        let runs = || rows.iter().filter_map(|row| Some((row, row.row.bound_run(bound)?)));
        let values = || runs().filter_map(|(row, run)| Some((row, run.value?)));
        let gaps: Sample = values().filter_map(|(row, value)| row.gap_of(value)).collect();
        let reaching = || {
            let sound = values().filter(|(row, value)| !row.refutes(*value));
            sound.filter_map(|(row, value)| {
                row.solved.filter(|solved| row.row.ceiling(value) >= solved.bound.unwrap_or(0))
            })
        };
        let applies = |run: &BoundRun| run.status != NOT_APPLICABLE;
        let not_applicable = runs().filter(|(_, run)| !applies(run)).count();
        let failed = runs().filter(|(_, run)| applies(run) && run.value.is_none()).count();
        let refuted = values().filter(|(row, value)| row.refutes(*value)).count();
        let seconds = runs().filter(|(_, run)| applies(run)).map(|(_, run)| run.seconds);
        Self {
            instances: rows.len(),
            tight: (reaching().filter(|solved| solved.is_proved()).count(), reaching().count()),
            not_applicable,
            failed,
            cut_short: runs().filter(|(_, run)| run.cut_short).count(),
            refuted,
            missing: rows.len().saturating_sub(gaps.len() + not_applicable + failed + refuted),
            seconds: mean(&seconds.collect::<Vec<_>>()),
            gaps,
        }
    }
}

/// A warning for each program that claimed a bound above a known schedule. A built-in bound that
/// does so is a contradiction instead.
pub fn false_claims(study: &Study) -> Vec<String> {
    let warning = |name: &str, claims: &dyn Fn(&Row) -> Vec<Decimal>| {
        let mut refuted = study.rows.iter().filter_map(|row| {
            Some((row, claims(row.row).into_iter().find(|&claim| row.refutes(claim))?))
        });
        let (row, claim) = refuted.next()?;
        Some(format!(
            "The lower bound of {} is false on {}, and is left out there. On {} it is {claim}, \
             but a schedule costs {}.",
            escape::name(name),
            counted(1 + refuted.count(), "instance"),
            escape::name(&row.row.name),
            row.row.cost_unit.decimal(row.best()?),
        ))
    };
    let bounds = study.dataset.lower_bounds.iter().enumerate();
    let bounds =
        bounds.filter(|(_, bound)| bound.code != Code::BuiltIn).filter_map(|(index, bound)| {
            warning(&bound.name, &|row| {
                Vec::from_iter(row.bound_run(index).and_then(|run| run.value))
            })
        });
    let rivals = study.dataset.heuristics.iter().enumerate().filter_map(|(index, rival)| {
        warning(&rival.name, &|row| {
            let own = row.heuristic_runs.iter().filter(|run| run.heuristic == index);
            own.filter_map(HeuristicRun::claimed_bound).collect()
        })
    });
    bounds.chain(rivals).collect()
}
