//! A result as the commands write it, with its certificate.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Error;
use crate::formats;
use crate::model::{Decimal, Instance, Schedule};
use crate::proof::audit::{BoundCheck, Depth, audit_record, check_hash, check_schedule};
use crate::proof::make::{Limits, certify};
use crate::solver::{Options, Solution, Status};
use crate::verify::Violation;

/// A result in the user's units. It is displayed as the line of JSON that `tbs solve --json` prints
/// and `tbs verify` checks, and it parses from such a line.
///
/// What a parsed record says is only a claim until it has passed [`Record::verify`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Record(pub(super) formats::Record);

/// How a lower bound was proved without the solver.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "the lower bound may not have been checked"]
#[non_exhaustive]
pub enum Proof {
    /// By trying every schedule.
    BruteForce,
    /// By the certificate checker.
    Certificate,
    /// It was not, for this reason. The rest of the record holds.
    NotChecked(String),
}

impl Record {
    /// The record of a solve, if its schedule, cost, bound and status pass the checker.
    pub fn new(
        instance: &Instance,
        options: &Options,
        solution: &Solution,
    ) -> Result<Self, Violation> {
        formats::Record::new(instance, options, solution).map(Self)
    }

    /// Why the solve ended.
    pub fn status(&self) -> Status {
        self.0.status
    }

    /// The cost of the best schedule.
    pub fn cost(&self) -> Decimal {
        self.0.cost
    }

    /// No schedule costs less.
    pub fn lower_bound(&self) -> Decimal {
        self.0.lower_bound
    }

    /// The best schedule, if the record is about `instance` and the schedule costs what it says.
    pub fn schedule(&self, instance: &Instance) -> Result<Schedule, Error> {
        check_hash(instance, &self.0.instance_hash).map_err(Error::because)?;
        check_schedule(instance, &self.0.schedule, self.0.cost).map_err(Error::because)
    }

    /// What its certificate proves, which for an unproved result may be less than its lower bound.
    pub fn certified_bound(&self) -> Option<Decimal> {
        self.0.certified_bound
    }

    /// Whether it has a certificate for all of its lower bound.
    pub fn is_certified(&self) -> bool {
        self.0.is_certified()
    }

    /// Why [`Record::certify`] found no certificate, or one for less than the solver's bound.
    pub fn certificate_note(&self) -> Option<&str> {
        self.0.certificate_note.as_deref()
    }

    /// Looks for a certificate, within the time, memory and threads of `limits`. The lower bound
    /// stays as it is. An error means that the record is wrong.
    pub fn certify(&mut self, instance: &Instance, limits: &Options) -> Result<(), Error> {
        check_hash(instance, &self.0.instance_hash).map_err(Error::because)?;
        let certification = certify(instance, &self.0, &limits.into()).map_err(Error::because)?;
        self.0.set_certification(certification);
        Ok(())
    }

    /// Checks all that the record says, as `tbs verify` does, and makes a certificate if it has none.
    /// That can take as long as a solve, so give `limits` a time limit for a hard instance.
    pub fn verify(&self, instance: &Instance, limits: &Options) -> Result<Proof, Error> {
        self.audit(instance, Depth::All, limits)
    }

    /// The quick check of `tbs verify --schedules-only`. A bound that has no certificate is
    /// [`Proof::NotChecked`].
    pub fn verify_schedule(&self, instance: &Instance, limits: &Options) -> Result<Proof, Error> {
        self.audit(instance, Depth::Certified, limits)
    }

    fn audit(&self, instance: &Instance, depth: Depth, limits: &Options) -> Result<Proof, Error> {
        let finding = audit_record(instance, &self.0, depth, &Limits::from(limits));
        Ok(match finding.map_err(Error::because)?.bound {
            BoundCheck::BruteForce => Proof::BruteForce,
            BoundCheck::Certificate => Proof::Certificate,
            open => Proof::NotChecked(open.why_unchecked().unwrap_or("none is claimed").to_owned()),
        })
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}

impl FromStr for Record {
    type Err = Error;

    fn from_str(json: &str) -> Result<Self, Error> {
        serde_json::from_str(json).map_err(Error::because)
    }
}
