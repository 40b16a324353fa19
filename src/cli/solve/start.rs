//! `solve --start`: the schedules from which searches begin.

use std::path::Path;

use crate::cli::Failure;
use crate::cli::output::warn;
use crate::model::{Instance, Schedule};
use crate::proof::audit::{Catalogue, Claim, read_claims_or_schedules};
use crate::verify::{Violation, check};

/// For each instance, the cheapest schedule that the file has for it.
pub fn read(path: &Path, instances: &[Instance]) -> Result<Vec<Option<Schedule>>, Failure> {
    let catalogue = Catalogue::new(instances);
    let mut best: Vec<Option<(u128, Schedule)>> = vec![None; instances.len()];
    for (mut claim, position) in read_claims_or_schedules(path)?.into_iter().zip(1..) {
        let label = claim.name.clone().unwrap_or_else(|| format!("result {position}"));
        // A schedule may well come from the same jobs under other parameters.
        let by_hash = catalogue.position(&claim);
        claim.instance_hash = None;
        let Ok(index) = by_hash.or_else(|_| catalogue.position(&claim)) else {
            warn(format_args!("{}: {label} fits no instance", path.display()));
            continue;
        };
        let (cost, schedule) = earliest(&instances[index], claim)
            .map_err(|cause| Failure::file(path, format_args!("{label}: {cause}")))?;
        if best[index].as_ref().is_none_or(|(least, _)| cost < *least) {
            best[index] = Some((cost, schedule));
        }
    }
    let missing = best.iter().filter(|start| start.is_none()).count();
    if missing > 0 {
        let (path, all) = (path.display(), instances.len());
        warn(format_args!("{path}: no schedule for {missing} of {all} instances"));
    }
    Ok(best.into_iter().map(|start| start.map(|(_, schedule)| schedule)).collect())
}

/// The routes and batches of `claim`, each started as early as it can be, and their cost.
fn earliest(instance: &Instance, mut claim: Claim) -> Result<(u128, Schedule), Violation> {
    claim.schedule.batches.iter_mut().for_each(|batch| batch.start = None);
    let schedule = claim.schedule.resolve(instance)?;
    Ok((check(instance, &schedule)?, schedule))
}
