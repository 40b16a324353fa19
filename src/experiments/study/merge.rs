//! Pooling two studies into one.

use rustc_hash::FxHashSet;

use super::entry::Entry;
use super::error::{StudyError, refused};
use super::manifest::HeuristicSpec;
use super::results::Study;
use crate::experiments::heuristic::Role;

/// An instance that both studies have, by hash and name, gets one row.
pub fn merge(mut study: Study, other: Study) -> Result<Study, StudyError> {
    let (ours, theirs) = (&mut study.manifest, other.manifest);
    if ours.options.search.ties != theirs.options.search.ties {
        return Err(unlike("they settle ties differently"));
    }
    merge_specs(&mut ours.heuristics, theirs.heuristics, Role::Heuristic)?;
    merge_specs(&mut ours.lower_bounds, theirs.lower_bounds, Role::LowerBound)?;
    let key = |entry: &Entry| (entry.instance_hash.clone(), entry.name.clone());
    let known: FxHashSet<_> = ours.instances.iter().map(key).collect();
    ours.instances.extend(theirs.instances.into_iter().filter(|new| !known.contains(&key(new))));
    extend_with_new(&mut ours.commands, theirs.commands);
    extend_with_new(&mut ours.input_warnings, theirs.input_warnings);
    study.index.extend(other.index);
    Ok(study)
}

fn merge_specs(
    ours: &mut Vec<HeuristicSpec>,
    theirs: Vec<HeuristicSpec>,
    role: Role,
) -> Result<(), StudyError> {
    for new in theirs {
        let Some(known) = ours.iter_mut().find(|known| known.name == new.name) else {
            ours.push(new);
            continue;
        };
        if (&known.fingerprint, known.time_limit) != (&new.fingerprint, new.time_limit) {
            let name = new.name;
            return Err(unlike(&format!(
                "{role} {name} has another program or time limit in each"
            )));
        }
        extend_with_new(&mut known.seeds, new.seeds);
    }
    Ok(())
}

fn extend_with_new<T: PartialEq>(known: &mut Vec<T>, mut more: Vec<T>) {
    more.retain(|item| !known.contains(item));
    known.append(&mut more);
}

fn unlike(how: &str) -> StudyError {
    refused(format!("the studies cannot be pooled: {how}. Compare them without --merge"))
}
