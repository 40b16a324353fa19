//! Results that contradict a theorem or one another. Each is decided in integers, with no tolerance.

use num_bigint::BigInt;

use super::escape::{self, shorten};
use super::input::{Code, Dataset, Method, Row};
use super::measure::{Measured, Solved, Study, method_label};
use super::number::RATIO;
use super::words::counted;
use crate::formats::Fraction;
use crate::model::Decimal;

/// The bound of 2 must never be stated without this.
pub const BOUND_OF_TWO: &str = "the bound of 2 (the result of this project: not peer-reviewed, but \
    machine-checked in Lean for one vehicle and no batch cost)";

impl Measured<'_> {
    /// What is impossible in this row, without the instance's name.
    pub fn contradictions(&self, dataset: &Dataset) -> Vec<String> {
        let mut found = match &self.solved {
            Some(solved) => {
                [below_bounds(self.row, solved), above_bounds(self.row, solved)].concat()
            }
            None if self.row.result.is_some() => {
                vec!["its result has a cost that the instance's numbers cannot give".into()]
            }
            None => Vec::new(),
        };
        let refuted = self.row.refuted.iter();
        found.extend(
            refuted.map(|why| format!("the checker refutes a run, which is left out: {why}")),
        );
        found.extend(self.row.bound_runs.iter().filter_map(|run| {
            let Method { name, code, .. } = &dataset.lower_bounds[run.method];
            let value = run.value.filter(|&value| *code == Code::BuiltIn && self.refutes(value))?;
            let cost = self.row.cost_unit.decimal(self.best()?);
            Some(format!("a schedule costs {cost}, below the {name} bound {value}"))
        }));
        found
    }
}

impl Study<'_> {
    /// A line for each contradiction, which names its instance.
    pub fn contradictions(&self) -> impl Iterator<Item = String> {
        self.rows.iter().flat_map(|row| {
            row.contradictions(self.dataset).into_iter().map(|found| name_instance(row.row, &found))
        })
    }
}

/// Where one study has a schedule below another's bound. Their rows must be in one order.
pub fn disagreements(studies: &[Study]) -> impl Iterator<Item = String> {
    studies[0].rows.iter().enumerate().filter_map(move |(index, Measured { row, .. })| {
        let solved = || {
            let each = studies.iter().map(|study| (&study.rows[index], &study.dataset.name));
            each.filter_map(|(row, name)| Some((row.solved.as_ref()?, name)))
        };
        let (cheapest, finder) = solved().min_by_key(|(solved, _)| solved.best)?;
        let (refuted, prover) = solved().find(|(solved, _)| solved.bound > Some(cheapest.best))?;
        let (cost, bound) = (row.cost_unit.decimal(cheapest.best), refuted.record.lower_bound);
        let found = format!(
            "a schedule in {finder} costs {cost}, below the lower bound {bound} in {prover}"
        );
        Some(name_instance(row, &found))
    })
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
            row.runs_of(index).filter_map(|run| run.claimed_bound()).collect()
        })
    });
    bounds.chain(rivals).collect()
}

fn name_instance(row: &Row, contradiction: &str) -> String {
    format!("Instance {}: {contradiction}.", shorten(&row.name, 200))
}

/// `cost` is in the instance's unit, and the product of `factors` in the user's.
fn compare(row: &Row, cost: u128, factors: &[&Fraction]) -> std::cmp::Ordering {
    let (mut left, mut right) = (BigInt::from(cost), BigInt::from(10).pow(row.cost_unit.places));
    for Fraction(factor) in factors {
        left *= factor.denom();
        right *= factor.numer();
    }
    left.cmp(&right)
}

fn below_bounds(row: &Row, solved: &Solved) -> Vec<String> {
    let Solved { record, best, source, .. } = *solved;
    let below = |bound: String| {
        let (source, cost) = (method_label(source), row.cost_unit.decimal(best));
        format!("a schedule from {source} costs {cost}, below {bound}")
    };
    let mut found = Vec::new();
    if solved.bound.is_none() {
        found.push(below(format!("the solver's lower bound {}", record.lower_bound)));
    } else if row.cost_unit.count(record.root_bound).is_some_and(|root| best < root) {
        found.push(below(format!("the solver's root bound {}", record.root_bound)));
    }
    if let Some(lemma2) = &record.lemma2
        && compare(row, best, &[lemma2]).is_lt()
    {
        found.push(below(format!("Lemma 2's bound {lemma2}")));
    }
    found
}

fn above_bounds(row: &Row, solved: &Solved) -> Vec<String> {
    let Solved { record, algorithm1, best, .. } = *solved;
    let above = |bound: &str| {
        let ratio = RATIO.show(Some(algorithm1 as f64 / best as f64));
        let (cost, best) = (record.algorithm1, row.cost_unit.decimal(best));
        format!("Algorithm 1's ratio is at least {cost}/{best} = {ratio}, above {bound}")
    };
    let mut found = Vec::new();
    if let Some(guarantee) = &record.guarantee {
        if guarantee.0.denom() * algorithm1 > guarantee.0.numer() * best {
            found.push(above(&format!("Theorem 2's guarantee {guarantee}")));
        } else if let Some(lemma2) = &record.lemma2
            && compare(row, algorithm1, &[guarantee, lemma2]).is_gt()
        {
            found.push(format!(
                "Algorithm 1 costs {}, above Theorem 2's {guarantee} times Lemma 2's {lemma2}",
                record.algorithm1
            ));
        }
    }
    if row.is_basic() && algorithm1 - best > best {
        found.push(above(BOUND_OF_TWO));
    }
    found
}
