//! The result of a solve, as it is printed and kept.

use std::collections::BTreeMap;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::number::{float, known_format};
use super::search::SearchOptions;
use super::{
    Analysis, Exact, FORMAT, Fraction, Machine, NamedSchedule, Rounding, VERSION, instance_hash,
};
use crate::model::{Decimal, Instance};
use crate::solver::{Options, Solution, Status};
use crate::verify::{Certificate, Violation, check_cost};

/// A result in the user's units, whose fields docs/results.md describes. It survives JSON unchanged,
/// but not inside `#[serde(flatten)]` or a tagged or untagged enum, which buffer numbers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub struct Record {
    #[serde(deserialize_with = "known_format")]
    pub format: u32,
    pub name: String,
    pub instance_hash: String,
    pub status: Status,
    pub cost: Decimal,
    pub lower_bound: Decimal,
    /// What `certificate` proves, which may be less than `lower_bound`.
    #[serde(default)]
    pub certified_bound: Option<Decimal>,
    /// Version 0.1.0 kept the solver's bound here if it was above the certified one. Reading moves
    /// it back to `lower_bound`.
    #[serde(default, skip_serializing)]
    pub solver_bound: Option<Decimal>,
    pub root_bound: Decimal,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub root_bound_from: Option<String>,
    #[serde(deserialize_with = "float")]
    pub seconds: f64,
    #[serde(default, deserialize_with = "float", skip_serializing_if = "Option::is_none")]
    pub cpu_seconds: Option<f64>,
    pub nodes: u64,
    pub algorithm1: Decimal,
    #[serde(deserialize_with = "float")]
    pub lemma2: Option<f64>,
    #[serde(deserialize_with = "float")]
    pub alpha: f64,
    #[serde(deserialize_with = "float")]
    pub beta: f64,
    #[serde(deserialize_with = "float")]
    pub guarantee: Option<f64>,
    #[serde(deserialize_with = "float")]
    pub ratio_min: Option<f64>,
    #[serde(deserialize_with = "float")]
    pub ratio_max: Option<f64>,
    pub has_ties: bool,
    pub exact: Exact,
    pub threads: usize,
    pub memory_bound: bool,
    pub pruned: BTreeMap<String, u64>,
    pub options: RecordedOptions,
    pub version: String,
    pub machine: Machine,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rounding: Option<String>,
    pub schedule: NamedSchedule,
    /// The solve's last ones, as hints for a retry or a certificate. A certified optimum has none.
    #[serde(default, deserialize_with = "float", skip_serializing_if = "Vec::is_empty")]
    pub multipliers: Vec<f64>,
    #[serde(default)]
    pub certificate: Option<Certificate>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certificate_note: Option<String>,
    #[serde(default, deserialize_with = "float", skip_serializing_if = "Option::is_none")]
    pub certificate_seconds: Option<f64>,
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut record = Self::deserialize(deserializer)?;
        let proved = record.certificate.as_ref().map(|certificate| certificate.bound);
        // Version 0.1.0 did not state it.
        if record.certified_bound.is_some() && record.certified_bound != proved {
            return Err(D::Error::custom("certified_bound is not the bound of a certificate"));
        }
        record.certified_bound = proved;
        if let Some(bound) = record.solver_bound.take() {
            record.lower_bound = bound;
            record.update_ratios();
        }
        Ok(record)
    }
}

/// What came of looking for a certificate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Certification {
    /// The checker has accepted it. For an unproved run, its bound may be below the solver's.
    pub certificate: Option<Certificate>,
    /// Why there is none, or why it proves less.
    pub note: Option<String>,
    #[serde(deserialize_with = "float")]
    pub seconds: f64,
}

/// The options that a solve had.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedOptions {
    /// In seconds.
    #[serde(deserialize_with = "float")]
    pub time_limit: Option<f64>,
    /// In bytes.
    pub memory_limit: u64,
    #[serde(flatten)]
    pub search: SearchOptions,
}

impl From<&Options> for RecordedOptions {
    fn from(options: &Options) -> Self {
        let time_limit = options.time_limit.map(|limit| limit.as_secs_f64());
        Self { time_limit, memory_limit: options.memory_limit, search: options.into() }
    }
}

impl Record {
    /// The record of `solution`, if its schedule, cost, bound and status pass the checker.
    pub fn new(
        instance: &Instance,
        options: &Options,
        solution: &Solution,
    ) -> Result<Self, Violation> {
        Self::with_analysis(instance, options, solution, Analysis::new(instance, options.ties)?)
    }

    /// As [`Record::new`], for a caller that has analysed the instance already.
    pub fn with_analysis(
        instance: &Instance,
        options: &Options,
        solution: &Solution,
        analysis: Analysis,
    ) -> Result<Self, Violation> {
        let unit = instance.cost_unit();
        let (cost, lower_bound) = (unit.decimal(solution.cost), unit.decimal(solution.lower_bound));
        check_cost(instance, &solution.schedule, cost)?;
        check_status(solution.status, cost, lower_bound)?;
        let Analysis { algorithm1, has_ties, exact, .. } = analysis;
        let mut record = Self {
            format: FORMAT,
            name: instance.name().to_owned(),
            instance_hash: instance_hash(instance),
            status: solution.status,
            cost,
            lower_bound,
            certified_bound: None,
            solver_bound: None,
            root_bound: unit.decimal(solution.root_bound),
            root_bound_from: Some(solution.root_bound_from.to_owned()),
            seconds: solution.elapsed.as_secs_f64(),
            cpu_seconds: Some(solution.cpu_time.as_secs_f64()),
            nodes: solution.nodes,
            algorithm1,
            lemma2: exact.lemma2.as_ref().map(Fraction::to_f64),
            alpha: exact.alpha.to_f64(),
            beta: exact.beta.to_f64(),
            guarantee: exact.guarantee.as_ref().map(Fraction::to_f64),
            ratio_min: None,
            ratio_max: None,
            has_ties,
            exact,
            threads: solution.threads,
            memory_bound: solution.memory_bound,
            pruned: solution.pruned.iter().map(|(&rule, &nodes)| (rule.into(), nodes)).collect(),
            options: options.into(),
            version: VERSION.to_owned(),
            machine: Machine::current().clone(),
            rounding: instance.rounding(),
            schedule: NamedSchedule::new(instance, &solution.schedule),
            multipliers: solution.multipliers.clone(),
            certificate: None,
            certificate_note: None,
            certificate_seconds: None,
        };
        record.update_ratios();
        Ok(record)
    }

    /// Whether it has a certificate for all of its lower bound. Only an audit checks that again.
    pub fn is_certified(&self) -> bool {
        self.certified_bound.is_some_and(|bound| bound >= self.lower_bound)
    }

    /// Takes a certificate. The bounds, the status and the ratios stay as they are.
    pub fn set_certification(
        &mut self,
        Certification { certificate, note, seconds }: Certification,
    ) {
        self.certified_bound = certificate.as_ref().map(|certificate| certificate.bound);
        self.certificate = certificate;
        (self.certificate_note, self.certificate_seconds) = (note, Some(seconds));
        if self.status == Status::Optimal && self.is_certified() {
            self.multipliers.clear();
        }
    }

    /// Derives the ratios from `algorithm1`, `cost` and `lower_bound`. A range is rounded outward.
    pub fn update_ratios(&mut self) {
        let min = Fraction::ratio(self.algorithm1, self.cost);
        let max = Fraction::ratio(self.algorithm1, self.lower_bound);
        let side = |outward| if min == max { Rounding::Nearest } else { outward };
        self.ratio_min = min.as_ref().map(|ratio| ratio.rounded_f64(side(Rounding::Down)));
        self.ratio_max = max.as_ref().map(|ratio| ratio.rounded_f64(side(Rounding::Up)));
        (self.exact.ratio_min, self.exact.ratio_max) = (min, max);
    }
}

/// Checks that the bound is at most the cost, and that the status is optimal just when they meet.
pub fn check_status(status: Status, cost: Decimal, bound: Decimal) -> Result<(), Violation> {
    if bound > cost {
        Err(Violation::BoundAboveCost { bound, cost })
    } else if (status == Status::Optimal) != (bound == cost) {
        Err(Violation::WrongStatus)
    } else {
        Ok(())
    }
}
