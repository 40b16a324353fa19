//! A run as the index holds it: the few numbers that decide what to do, and where the rest is.

use std::cmp::Ordering;

use serde::Deserialize;

use super::line::CertificateLimits;
use super::manifest::HeuristicSpec;
use super::scan::Location;
use crate::experiments::heuristic;
use crate::experiments::heuristic::Role;
use crate::formats::{Fraction, RecordedOptions};
use crate::model::Decimal;
use crate::solver::Status;

pub struct Run {
    pub id: Box<str>,
    pub at: Location,
    pub workers: Option<usize>,
    /// The ids of the solves that it builds on.
    pub continues: Box<[String]>,
    pub certificate_limits: Option<CertificateLimits>,
    /// Why the checker refuses it.
    pub refutation: Option<Box<str>>,
    pub kind: Kind,
}

pub enum Kind {
    Solve(ResultBrief),
    Certification(ResultBrief),
    Trial(Role, TrialBrief),
}

/// Some fields of a `Record`.
#[derive(Deserialize)]
pub struct ResultBrief {
    instance_hash: Box<str>,
    version: Box<str>,
    pub status: Status,
    pub cost: Decimal,
    lower_bound: Decimal,
    solver_bound: Option<Box<Decimal>>,
    certificate: Option<Box<CertificateBrief>>,
    pub seconds: f64,
    pub memory_bound: bool,
    pub options: RecordedOptions,
}

#[derive(Deserialize)]
struct CertificateBrief {
    bound: Decimal,
}

/// Some fields of a `Trial`.
#[derive(Deserialize)]
pub struct TrialBrief {
    pub instance_hash: Box<str>,
    version: Box<str>,
    pub name: Box<str>,
    fingerprint: Box<str>,
    pub seed: Option<u64>,
    pub time_limit: Decimal,
    pub status: heuristic::Status,
    cost: Option<Decimal>,
    pub lower_bound: Option<Decimal>,
    pub seconds: f64,
    reached_limit: bool,
}

impl Run {
    pub fn instance_hash(&self) -> &str {
        match &self.kind {
            Kind::Solve(result) | Kind::Certification(result) => &result.instance_hash,
            Kind::Trial(_, trial) => &trial.instance_hash,
        }
    }

    pub fn version(&self) -> &str {
        match &self.kind {
            Kind::Solve(result) | Kind::Certification(result) => &result.version,
            Kind::Trial(_, trial) => &trial.version,
        }
    }

    pub fn result(&self) -> Option<&ResultBrief> {
        match &self.kind {
            Kind::Solve(result) | Kind::Certification(result) => Some(result),
            Kind::Trial(..) => None,
        }
    }

    /// Of its schedule.
    pub fn cost(&self) -> Option<Decimal> {
        match &self.kind {
            Kind::Solve(result) | Kind::Certification(result) => Some(result.cost),
            Kind::Trial(_, trial) => trial.cost,
        }
    }

    pub fn is_solve(&self) -> bool {
        matches!(self.kind, Kind::Solve(_))
    }

    pub fn builds_on(&self, other: &Self) -> bool {
        self.continues.iter().any(|id| **id == *other.id)
    }
}

impl ResultBrief {
    /// The solver's, which version 0.1.0 kept apart if a certificate fell short of it.
    pub fn lower_bound(&self) -> Decimal {
        self.solver_bound.as_deref().copied().unwrap_or(self.lower_bound)
    }

    /// Whether it has a certificate: of its cost if that is called optimal, and else of any bound.
    pub fn is_certified(&self) -> bool {
        let suffices = |bound| self.status != Status::Optimal || compare(bound, self.cost).is_ge();
        self.certificate.as_ref().is_some_and(|certificate| suffices(certificate.bound))
    }
}

impl TrialBrief {
    /// Whether it is the same program, and had this time limit or ended by itself within it.
    pub fn answers(&self, spec: &HeuristicSpec) -> bool {
        let in_time = !self.reached_limit && self.seconds <= spec.time_limit.to_f64();
        (&*self.name, &*self.fingerprint) == (&spec.name, &spec.fingerprint)
            && (in_time || self.time_limit == spec.time_limit)
    }
}

/// The order of two exact numbers.
pub fn compare(a: Decimal, b: Decimal) -> Ordering {
    if a == b { Ordering::Equal } else { Fraction::from(a).cmp(&b.into()) }
}
