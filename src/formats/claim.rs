//! Results as `tbs verify` reads them, from tbs or from elsewhere, and the audit of what they state.

use std::collections::HashMap;
use std::path::Path;

use serde::Deserialize;

use super::number::Version;
use super::read::{Fault, read_text};
use super::record::check_status;
use super::{Analysis, Exact, Fraction, NamedSchedule, ReadError, instance_hash};
use crate::model::{Decimal, Instance};
use crate::paper::Ties;
use crate::solver::Status;
use crate::verify::{Violation, brute_force, check, suits_brute_force};

/// A result of which only the schedule is required. Whatever else it states must be true.
#[derive(Debug, Deserialize)]
#[serde(expecting = "a result with a schedule")]
pub struct Claim {
    #[serde(rename = "format")]
    _format: Option<Version>,
    pub name: Option<String>,
    instance_hash: Option<String>,
    status: Option<Status>,
    cost: Option<Decimal>,
    lower_bound: Option<Decimal>,
    root_bound: Option<Decimal>,
    algorithm1: Option<Decimal>,
    lemma2: Option<f64>,
    alpha: Option<f64>,
    beta: Option<f64>,
    guarantee: Option<f64>,
    ratio_min: Option<f64>,
    ratio_max: Option<f64>,
    exact: Option<Exact>,
    #[serde(default)]
    options: ClaimedOptions,
    schedule: NamedSchedule,
}

#[derive(Debug, Default, Deserialize)]
struct ClaimedOptions {
    #[serde(default)]
    ties: Ties,
}

/// What the audit of a sound result found.
#[derive(Debug)]
pub struct Finding {
    pub cost: Decimal,
    /// By brute force, if the instance is small.
    pub optimum: Option<Decimal>,
}

/// Why a result is wrong.
#[derive(Debug, thiserror::Error)]
pub enum Refutation {
    #[error(transparent)]
    Violation(#[from] Violation),
    #[error("no instance has its instance_hash: the numbers or the order of the jobs differ")]
    OtherInstance,
    #[error("it needs the name or the instance_hash of exactly one of the instances")]
    NoInstance,
    #[error("{field} is {claimed}, but should be {actual}")]
    WrongField { field: String, claimed: String, actual: String },
    #[error("it claims that no schedule costs less than {bound}, but one costs {cost}")]
    FalseBound { bound: Decimal, cost: Decimal },
}

/// The results in a file: one, an array of them, or one after another. There is at least one.
pub fn read_claims(path: &Path) -> Result<Vec<Claim>, ReadError> {
    let text = read_text(path)?;
    let claims: Result<Vec<_>, _> = if text.trim_start().starts_with('[') {
        serde_json::from_str(&text)
    } else {
        serde_json::Deserializer::from_str(&text).into_iter().collect()
    };
    match claims {
        Ok(claims) if claims.is_empty() => Err(Fault::new("there is no result in it")),
        claims => claims.map_err(Fault::from),
    }
    .map_err(|fault| fault.in_file(path))
}

/// Instances, ready to be found by the results that are about them.
pub struct Catalogue<'a> {
    all: &'a [Instance],
    by_hash: HashMap<String, Vec<&'a Instance>>,
    by_name: HashMap<&'a str, Vec<&'a Instance>>,
}

impl<'a> Catalogue<'a> {
    pub fn new(all: &'a [Instance]) -> Self {
        let mut catalogue = Self { all, by_hash: HashMap::new(), by_name: HashMap::new() };
        for instance in all {
            catalogue.by_hash.entry(instance_hash(instance)).or_default().push(instance);
            catalogue.by_name.entry(instance.name()).or_default().push(instance);
        }
        catalogue
    }

    pub fn audit(&self, claim: &Claim) -> Result<Finding, Refutation> {
        claim.audit(self.find(claim)?)
    }

    fn find(&self, claim: &Claim) -> Result<&'a Instance, Refutation> {
        let name = claim.name.as_deref();
        if let Some(hash) = &claim.instance_hash {
            // Instances that share a hash may still differ in their ids.
            let alike = self.by_hash.get(hash).ok_or(Refutation::OtherInstance)?;
            let fit = |instance: &&Instance| {
                (claim.schedule.resolve(instance).is_err(), Some(instance.name()) != name)
            };
            return alike.iter().copied().min_by_key(fit).ok_or(Refutation::OtherInstance);
        }
        match (self.all, name.and_then(|name| self.by_name.get(name)).map(Vec::as_slice)) {
            ([only], _) | (_, Some(&[only])) => Ok(only),
            _ => Err(Refutation::NoInstance),
        }
    }
}

impl Claim {
    /// Whether it says anything about schedules other than its own.
    pub fn claims_a_bound(&self) -> bool {
        self.lower_bound.or(self.root_bound).is_some() || self.status == Some(Status::Optimal)
    }

    fn audit(&self, instance: &Instance) -> Result<Finding, Refutation> {
        let unit = instance.cost_unit();
        let cost = unit.decimal(check(instance, &self.schedule.resolve(instance)?)?);
        // A result of `tbs approx` has no cost of its own: its schedule is Algorithm 1's.
        let is_approx = self.status.is_none() && self.instance_hash.is_some();
        let claimed = self.cost.or(self.algorithm1.filter(|_| is_approx));
        if let Some(claimed) = claimed.filter(|&claimed| claimed != cost) {
            return Err(Violation::WrongCost { claimed, actual: cost }.into());
        }
        let bound = self.lower_bound.or((self.status == Some(Status::Optimal)).then_some(cost));
        if let Some((status, bound)) = self.status.zip(bound) {
            check_status(status, cost, bound)?;
        }
        let analysis = Analysis::new(instance, self.options.ties)?;
        let optimum = suits_brute_force(instance).then(|| unit.decimal(brute_force(instance)));
        for bound in [bound, self.root_bound].into_iter().flatten() {
            let mut known = optimum.into_iter().chain([cost, analysis.algorithm1]);
            if let Some(cost) = known.find(|&cost| Fraction::from(cost) < bound.into()) {
                return Err(Refutation::FalseBound { bound, cost });
            }
        }
        compare("algorithm1", self.algorithm1, Some(analysis.algorithm1), PartialEq::eq)?;
        self.audit_fractions(&Exact {
            ratio_min: Fraction::ratio(analysis.algorithm1, cost),
            ratio_max: bound.and_then(|bound| Fraction::ratio(analysis.algorithm1, bound)),
            ..analysis.exact
        })?;
        Ok(Finding { cost, optimum })
    }

    fn audit_fractions(&self, actual: &Exact) -> Result<(), Refutation> {
        let floats =
            [self.lemma2, self.alpha, self.beta, self.guarantee, self.ratio_min, self.ratio_max];
        let is_close = |a: &f64, b: &f64| (a - b).abs() <= 1e-9 * b.abs();
        for ((field, actual), claimed) in fields(actual).into_iter().zip(floats) {
            compare(field, claimed, actual.map(Fraction::to_f64), is_close)?;
        }
        let stated = self.exact.iter().flat_map(fields);
        stated.zip(fields(actual)).try_for_each(|((field, claimed), (_, actual))| {
            compare(&format!("exact.{field}"), claimed, actual, PartialEq::eq)
        })
    }
}

fn fields(exact: &Exact) -> [(&'static str, Option<&Fraction>); 6] {
    [
        ("lemma2", exact.lemma2.as_ref()),
        ("alpha", Some(&exact.alpha)),
        ("beta", Some(&exact.beta)),
        ("guarantee", exact.guarantee.as_ref()),
        ("ratio_min", exact.ratio_min.as_ref()),
        ("ratio_max", exact.ratio_max.as_ref()),
    ]
}

/// A field that is absent or null states nothing.
fn compare<T: ToString>(
    field: &str,
    claimed: Option<T>,
    actual: Option<T>,
    agree: impl Fn(&T, &T) -> bool,
) -> Result<(), Refutation> {
    match (claimed, actual) {
        (None, _) => Ok(()),
        (Some(claimed), Some(actual)) if agree(&claimed, &actual) => Ok(()),
        (Some(claimed), actual) => Err(Refutation::WrongField {
            field: field.to_owned(),
            claimed: claimed.to_string(),
            actual: actual.map_or("null".to_owned(), |actual| actual.to_string()),
        }),
    }
}
