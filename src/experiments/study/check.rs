//! Checking one kept run against its own instance.

use std::time::Duration;

use super::checksum::Integrity;
use super::line::{Content, Line, Trial};
use crate::experiments::heuristic::Role;
use crate::experiments::heuristic::Status;
use crate::formats::instance_hash;
use crate::model::Instance;
use crate::proof::audit::{Depth, Finding, audit_record};
use crate::proof::make::Limits;
use crate::system::Interrupt;
use crate::verify::check_cost;

/// Whether a result's ratios follow from its costs and its bound.
#[derive(PartialEq, Eq)]
pub enum Ratios {
    Right,
    Wrong,
}

/// What the audit found, if the run is the solver's. A fault names the instance.
pub fn check(
    mut line: Line<Instance>,
    depth: Depth,
    limits: &Limits,
) -> Result<Option<Finding>, String> {
    let content = line.take_content()?;
    let Some(instance) = &line.instance else { return Ok(None) };
    let finding = match (content, line.refutation) {
        (_, Some(refutation)) => Err(refutation),
        (Content::Solve(record) | Content::Certification(record), _) => {
            check_hash(instance, &record.instance_hash).and_then(|()| {
                audit_record(instance, &record, depth, limits)
                    .map(Some)
                    .map_err(|cause| cause.to_string())
            })
        }
        (Content::Trial(role, trial), _) => check_trial(instance, role, &trial).map(|()| None),
        (Content::SetAside(_), _) => Ok(None),
    };
    finding.map_err(|cause| format!("{}: {cause}", instance.name()))
}

/// Checks a run that its checksum does not vouch for, before a study or a report relies on it.
/// The bound of one that was changed is proved again if that is quick.
pub fn before_use(mut line: Line<Instance>, integrity: Integrity) -> Result<Ratios, String> {
    let (mut ratios, mut has_certificate) = (Ratios::Right, false);
    if let Some(record) = line.result.as_mut().or(line.certified.as_mut()) {
        let stated = (record.ratio_min, record.ratio_max, record.exact.clone());
        record.update_ratios();
        if stated != (record.ratio_min, record.ratio_max, record.exact.clone()) {
            ratios = Ratios::Wrong;
        }
        has_certificate = record.certificate.is_some();
    }
    let limits = Limits {
        time_limit: Some(Duration::from_secs(60)),
        memory_limit: 1 << 30,
        threads: None,
        interrupt: Interrupt::default(),
    };
    let is_changed = integrity == Integrity::Changed;
    let depth = if is_changed { Depth::CertifiedOrSmall } else { Depth::Certified };
    match check(line, depth, &limits)? {
        Some(Finding { certified_bound: None, bound, .. }) if has_certificate => {
            let why = bound.why_unchecked().unwrap_or("a limit was reached");
            Err(format!("it was changed, and its certificate could not be checked again: {why}"))
        }
        _ => Ok(ratios),
    }
}

fn check_hash(instance: &Instance, claimed: &str) -> Result<(), String> {
    let actual = instance_hash(instance);
    if actual == claimed { Ok(()) } else { Err(format!("its hash is {actual}, not {claimed}")) }
}

fn check_trial(instance: &Instance, role: Role, trial: &Trial) -> Result<(), String> {
    check_hash(instance, &trial.instance_hash)?;
    let is_ok = trial.status == Status::Ok;
    let checked = match (role, &trial.schedule, trial.cost) {
        (Role::Heuristic, Some(schedule), Some(cost)) if is_ok => schedule
            .resolve(instance)
            .and_then(|schedule| check_cost(instance, &schedule, cost))
            .map_err(|cause| cause.to_string()),
        (Role::Heuristic, None, None) if !is_ok => Ok(()),
        (Role::Heuristic, ..) => {
            Err("a run has a schedule and a cost exactly when its status is ok".to_owned())
        }
        (Role::LowerBound, None, None) if is_ok == trial.lower_bound.is_some() => Ok(()),
        (Role::LowerBound, ..) => {
            Err("a run has a lower bound, and no more, exactly when its status is ok".to_owned())
        }
    };
    checked.map_err(|cause| format!("{role} {}: {cause}", trial.name))
}
