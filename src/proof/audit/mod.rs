//! Holding everything that a result states against its instance, with the checkers of `verify`.

mod bound;
mod catalogue;
mod claim;
mod fields;
mod tally;

use std::time::Duration;

pub use self::bound::{BoundCheck, Depth, without_certificate};
pub use self::catalogue::Catalogue;
pub use self::claim::{Claim, read_claims, read_claims_or_schedules};
pub use self::tally::Tally;
use crate::formats::{Analysis, Fraction, NamedSchedule, Record, check_status, instance_hash};
use crate::model::{Decimal, Instance, Schedule};
use crate::proof::make::{FalseBound, Limits};
use crate::solver::Status;
use crate::system::{Interrupt, Stopwatch};
use crate::verify::{
    Violation, allows_brute_force, brute_force, check, check_cost, suits_brute_force,
};

/// What the audit of a result found, if it found no fault.
#[derive(Debug)]
pub struct Finding {
    pub cost: Decimal,
    /// The greatest bound that it claims. The status `optimal` claims the cost.
    pub lower_bound: Option<Decimal>,
    /// How that bound was checked.
    pub bound: BoundCheck,
    /// What its own certificate proved, which may be less.
    pub certified_bound: Option<Decimal>,
    /// If the brute force ran.
    pub optimum: Option<Decimal>,
}

/// Why a result is wrong.
#[derive(Debug, thiserror::Error)]
pub enum Refutation {
    #[error(transparent)]
    Violation(#[from] Violation),
    #[error(transparent)]
    FalseBound(#[from] FalseBound),
    #[error(transparent)]
    Unreadable(#[from] serde_json::Error),
    #[error("no instance has its instance_hash: the numbers or the order of the jobs differ")]
    OtherInstance,
    #[error("it needs the name or the instance_hash of exactly one of the instances")]
    NoInstance,
    #[error("it is about {claimed:?}, but the instance is {actual:?}; correct or remove its name")]
    OtherName { claimed: String, actual: String },
    #[error("the status gap_reached needs the lower_bound and the options.gap that it rests on")]
    NoGap,
    #[error(
        "its status is gap_reached, but {bound} is not within the gap {gap} of the cost {cost}"
    )]
    GapNotReached { cost: Decimal, bound: Decimal, gap: Decimal },
    #[error("{field} is {claimed}, but should be {actual}")]
    WrongField { field: String, claimed: String, actual: String },
    #[error("its certificate is for the bound {certified}, but it claims {bound}")]
    WeakCertificate { certified: Decimal, bound: Decimal },
    #[error("its certificate does not prove the bound {bound} within the nodes that it states")]
    IdleCertificate { bound: Decimal },
    #[error("it was changed, and its certificate could not be checked again: {0}")]
    ChangedCertificate(String),
}

/// Checks that what has this hash is about `instance`.
pub fn check_hash(instance: &Instance, hash: &str) -> Result<(), Refutation> {
    if hash == instance_hash(instance) { Ok(()) } else { Err(Refutation::OtherInstance) }
}

/// The schedule, if it is feasible and has this `cost`.
pub fn check_schedule(
    instance: &Instance,
    named: &NamedSchedule,
    cost: Decimal,
) -> Result<Schedule, Refutation> {
    let schedule = named.resolve(instance)?;
    check_cost(instance, &schedule, cost)?;
    Ok(schedule)
}

/// Audits a result that tbs has kept.
pub fn audit_record(
    instance: &Instance,
    record: &Record,
    depth: Depth,
    limits: &Limits,
) -> Result<Finding, Refutation> {
    check_hash(instance, &record.instance_hash)?;
    audit(instance, &Claim::of(record)?, depth, limits)
}

/// The quick audit of a kept result that no checksum vouches for, before anything relies on it.
pub fn audit_before_use(
    instance: &Instance,
    record: &Record,
    depth: Depth,
) -> Result<(), Refutation> {
    let limits = Limits {
        time_limit: Some(Duration::from_secs(60)),
        memory_limit: 1 << 30,
        threads: None,
        interrupt: Interrupt::default(),
    };
    let finding = audit_record(instance, record, depth, &limits)?;
    if record.certificate.is_some() && finding.certified_bound.is_none() {
        let why = finding.bound.why_unchecked().unwrap_or("a limit was reached");
        return Err(Refutation::ChangedCertificate(why.to_owned()));
    }
    Ok(())
}

pub fn audit(
    instance: &Instance,
    claim: &Claim,
    depth: Depth,
    limits: &Limits,
) -> Result<Finding, Refutation> {
    let unit = instance.cost_unit();
    let schedule = claim.schedule.resolve(instance)?;
    let cost = unit.decimal(check(instance, &schedule)?);
    if let Some(claimed) = claim.stated_cost().filter(|&claimed| claimed != cost) {
        return Err(Violation::WrongCost { claimed, actual: cost }.into());
    }
    let stated = claim.lower_bound.or((claim.status == Some(Status::Optimal)).then_some(cost));
    if let Some((status, bound)) = claim.status.zip(stated) {
        check_status(status, cost, bound)?;
    }
    if claim.status == Some(Status::GapReached) {
        check_gap(claim, cost)?;
    }

    let analysis = Analysis::new(instance, claim.options.ties)?;
    let lower_bound = claim.greatest_bound(cost);
    // With no bound to prove, only the brute force can say how good a schedule is.
    let is_affordable = if lower_bound.is_some() { suits_brute_force } else { allows_brute_force };
    let enumerates = depth.covers(instance) && is_affordable(instance);
    let optimum = enumerates.then(|| unit.decimal(brute_force(instance)));
    if let Some(bound) = lower_bound {
        let mut known = optimum.into_iter().chain([cost, analysis.algorithm1]);
        if let Some(cost) = known.find(|&cost| cost < bound) {
            return Err(FalseBound { bound, cost }.into());
        }
    }
    fields::audit(claim, &analysis, cost, stated)?;

    let (watch, mut certified_bound, mut of_certificate) = (Stopwatch::start(), None, None);
    if let Some(certificate) = &claim.certificate {
        let certified = certificate.bound;
        // Without a certified_bound, the certificate stands for the lower bound.
        let promised = claim.certified_bound.or(stated);
        if let Some(bound) = promised.filter(|&bound| certified < bound) {
            return Err(Refutation::WeakCertificate { certified, bound });
        }
        let check = bound::by_certificate(instance, certificate, limits)?;
        certified_bound = check.is_proof().then_some(certified);
        // A certificate for less settles nothing, unless it has used up a limit.
        of_certificate = (lower_bound == Some(certified) || !check.is_proof()).then_some(check);
    }
    let bound = match (lower_bound, of_certificate) {
        (None, _) => BoundCheck::NotClaimed,
        (_, Some(BoundCheck::Certificate)) => BoundCheck::Certificate,
        _ if enumerates => BoundCheck::BruteForce,
        (_, Some(stopped)) => stopped,
        (Some(bound), None) => {
            without_certificate(instance, bound, schedule, depth, &limits.after(&watch))?
        }
    };
    Ok(Finding { cost, lower_bound, bound, certified_bound, optimum })
}

/// Checks that cost − lower bound ≤ gap × cost.
fn check_gap(claim: &Claim, cost: Decimal) -> Result<(), Refutation> {
    let (bound, gap) = claim.lower_bound.zip(claim.options.gap).ok_or(Refutation::NoGap)?;
    let exact = |number| Fraction::from(number).0;
    let is_within = exact(cost) - exact(bound) <= exact(gap) * exact(cost);
    if is_within { Ok(()) } else { Err(Refutation::GapNotReached { cost, bound, gap }) }
}
