//! Proving a lower bound again: from its certificate, by brute force, or from a new certificate.

use std::time::Duration;

use super::Refutation;
use crate::model::{Decimal, Instance, Schedule};
use crate::proof::make::{Aim, FalseBound, Limits, Start, find_certificate, holds_at_once};
use crate::solver::{Options, Solution, solve};
use crate::system::{Allowance, Stopwatch};
use crate::verify::{
    Certificate, Unproved, brute_force, check, check_certificate, suits_brute_force,
};

/// Before it looks for a certificate, an audit looks for a better schedule: for a quarter of its
/// time, and at most for this long.
const LONGEST_SOLVE: Duration = Duration::from_secs(10);

/// The most jobs of a small instance.
const FEW_JOBS: usize = 8;

/// Which lower bounds an audit proves again. It holds all of them against the schedules at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// Those that come with a certificate.
    Certified,
    /// Also those of small instances, which take no time to speak of.
    CertifiedOrSmall,
    /// All. It makes the certificates that are missing.
    All,
}

impl Depth {
    /// Whether it takes in a bound for `instance` that has no certificate.
    pub(super) fn covers(self, instance: &Instance) -> bool {
        match self {
            Self::Certified => false,
            Self::CertifiedOrSmall => instance.jobs().len() <= FEW_JOBS,
            Self::All => true,
        }
    }
}

/// How a lower bound was checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BoundCheck {
    NotClaimed,
    BruteForce,
    Certificate,
    /// It has no certificate, and the audit was not to make one.
    PassedOver,
    /// A limit ended the check, as the text says.
    Stopped(String),
    /// The run that claims it is wrong, and has been named.
    Faulty,
}

impl BoundCheck {
    pub fn is_proof(&self) -> bool {
        matches!(self, Self::BruteForce | Self::Certificate)
    }

    /// Why a claim is left unchecked, if it is.
    pub fn why_unchecked(&self) -> Option<&str> {
        match self {
            Self::NotClaimed | Self::BruteForce | Self::Certificate => None,
            Self::PassedOver => Some("it has no certificate"),
            Self::Stopped(why) => Some(why),
            Self::Faulty => Some("its run has a fault"),
        }
    }
}

/// Checks the bound that `certificate` itself states.
pub(super) fn by_certificate(
    instance: &Instance,
    certificate: &Certificate,
    limits: &Limits,
) -> Result<BoundCheck, Refutation> {
    let _allowance = Allowance::new(limits.memory_limit);
    let bound = certificate.bound;
    match check_certificate(instance, certificate, limits.memory_limit, &limits.stop()) {
        Ok(()) => Ok(BoundCheck::Certificate),
        Err(Unproved::Stopped(limit)) => Ok(BoundCheck::Stopped(limit.to_string())),
        Err(Unproved::TooManyNodes) => Err(Refutation::IdleCertificate { bound }),
        Err(Unproved::Cheaper(cost)) => {
            Err(FalseBound { bound, cost: instance.cost_unit().decimal(cost) }.into())
        }
    }
}

/// Checks a bound that has no certificate. `schedule` is feasible, and costs no less than it.
pub fn without_certificate(
    instance: &Instance,
    bound: Decimal,
    schedule: Schedule,
    depth: Depth,
    limits: &Limits,
) -> Result<BoundCheck, Refutation> {
    let hold_against = |cost| {
        let cost = instance.cost_unit().decimal(cost);
        if cost < bound { Err(FalseBound { bound, cost }) } else { Ok(()) }
    };
    let watch = Stopwatch::start();
    if !depth.covers(instance) {
        return Ok(BoundCheck::PassedOver);
    } else if suits_brute_force(instance) {
        hold_against(brute_force(instance))?;
        return Ok(BoundCheck::BruteForce);
    } else if holds_at_once(instance, bound, limits) {
        return Ok(BoundCheck::Certificate);
    }
    let Solution { schedule: found, multipliers, .. } = solve(instance, &brief_solve(limits));
    let (found_cost, given_cost) = (check(instance, &found)?, check(instance, &schedule)?);
    hold_against(found_cost)?;
    let best = if found_cost < given_cost { found } else { schedule };
    let start = Start { schedule: &best, multipliers: &multipliers };
    let found = find_certificate(instance, start, bound, Aim::Whole, &limits.after(&watch))?;
    Ok(found.shortfall.map_or(BoundCheck::Certificate, |why| {
        BoundCheck::Stopped(format!("{why}; the checker reached {}", found.certificate.bound))
    }))
}

fn brief_solve(limits: &Limits) -> Options {
    let time_limit = limits.time_limit.map_or(LONGEST_SOLVE, |limit| LONGEST_SOLVE.min(limit / 4));
    Options {
        time_limit: Some(time_limit),
        memory_limit: limits.memory_limit,
        threads: limits.threads,
        interrupt: limits.interrupt.clone(),
        ..Options::default()
    }
}
