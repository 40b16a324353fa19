//! Which kept runs of heuristics and bounds a new command may not use.
//!
//! tbs cannot know that a user's code is as it was: it may import, start or read anything. So its
//! runs are made again by every command, unless the user vouches for it with `--keep`.

use std::path::Path;
use std::time::Duration;

use super::error::{StudyError, refused};
use super::index::RunIndex;
use super::line::Role;
use super::manifest::{HeuristicSpec, Manifest};
use super::options::StudyOptions;
use super::run::Kind;
use crate::experiments::heuristic::{code_fingerprint, fingerprint};

/// More work than this is not thrown away unasked.
const MOST_REPEATED: Duration = Duration::from_secs(600);

/// The names of the methods that have runs in `index` to set aside.
pub fn stale_methods(manifest: &Manifest, index: &RunIndex, options: &StudyOptions) -> Vec<String> {
    let has_runs = |name: &String| {
        let mut runs = index.runs().iter();
        runs.any(|run| matches!(&run.kind, Kind::Trial(_, one) if *one.name == **name))
    };
    let doubted = doubted(manifest, options).map(|(_, spec)| &spec.name);
    options.rerun.iter().chain(doubted).filter(|name| has_runs(name)).cloned().collect()
}

/// Refuses to set aside, unasked, runs of the `stale` methods that were costly.
pub fn check_cheap(
    stale: &[String],
    manifest: &Manifest,
    index: &RunIndex,
    options: &StudyOptions,
) -> Result<(), StudyError> {
    for (role, spec) in doubted(manifest, options).filter(|(_, spec)| stale.contains(&spec.name)) {
        let (name, seconds) = (&spec.name, seconds_kept(index, role, spec));
        if seconds > MOST_REPEATED.as_secs_f64() {
            return Err(refused(format!(
                "the kept runs of {name} took {:.0} minutes, and tbs cannot know whether its code \
                 has changed since. Give --keep {name} if it has not, or --rerun {name}",
                seconds / 60.0
            )));
        }
    }
    Ok(())
}

/// The user's methods that neither `--keep` nor `--rerun` names.
fn doubted<'a>(
    manifest: &'a Manifest,
    options: &StudyOptions,
) -> impl Iterator<Item = (Role, &'a HeuristicSpec)> {
    let of_role = |role| manifest.specs(role).iter().map(move |spec| (role, spec));
    Role::BOTH.into_iter().flat_map(of_role).filter(|(role, HeuristicSpec { name, .. })| {
        !role.is_built_in(name) && !options.keep.contains(name) && !options.rerun.contains(name)
    })
}

/// One of the user's programs, with digests of the code and of all the files that it names.
pub struct Version {
    pub name: String,
    pub code: Option<String>,
    pub files: Option<String>,
}

pub fn versions(options: &StudyOptions) -> Vec<Version> {
    let heuristics = options.heuristics.iter().map(|one| (&one.name, one.command()));
    let bounds = options.lower_bounds.iter().map(|one| (&one.name, one.command()));
    let digest = |(name, command): (&String, Option<&str>)| {
        let (code, files) = (code_fingerprint(command?), fingerprint(command?, Path::new("")));
        Some(Version { name: name.clone(), code: code.ok(), files: files.ok() })
    };
    heuristics.chain(bounds).filter_map(digest).collect()
}

/// The time of the runs that `--keep` would keep.
fn seconds_kept(index: &RunIndex, role: Role, spec: &HeuristicSpec) -> f64 {
    let seconds = index.runs().iter().filter_map(|run| match &run.kind {
        Kind::Trial(own, trial) if *own == role && trial.answers(spec) => Some(trial.seconds),
        _ => None,
    });
    seconds.sum()
}
