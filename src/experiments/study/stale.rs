//! Which kept runs of heuristics and bounds a new command may not use.
//!
//! tbs cannot know that a user's code is as it was: it may import, start or read anything. So its
//! runs are made again by every command, unless the user vouches for it with `--keep`.

use std::path::Path;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::error::{StudyError, refused};
use super::folder::Folder;
use super::index::{RunIndex, Scrutiny};
use super::manifest::Manifest;
use super::options::StudyOptions;
use super::run::{Kind, TrialBrief};
use super::shard::Shard;
use crate::experiments::heuristic::Role;
use crate::experiments::heuristic::{Method, code_fingerprint, fingerprint};

/// More work than this is not thrown away unasked.
const MOST_REPEATED: Duration = Duration::from_secs(600);

/// Instances' hashes, each with the name of a method.
pub type Trials = FxHashSet<(String, String)>;

/// What a command does about the kept runs of heuristics and bounds.
pub struct Stale {
    /// The ids of the runs to set aside.
    pub withdrawn: Vec<String>,
    /// The other shards' runs among them that this command makes again, as those may have ended.
    pub adopted: Trials,
}

/// Takes the stale runs out of `index`. Every shard's go, or a table would mix two versions.
pub fn withdraw_stale(
    folder: &Folder,
    manifest: &Manifest,
    index: &mut RunIndex,
    options: &StudyOptions,
) -> Result<Stale, StudyError> {
    let doubted = doubted(manifest, options);
    let names = [&*options.rerun, &doubted].concat();
    let needs_others = options.shard != Shard::WHOLE && !names.is_empty();
    let whole = needs_others.then(|| all_runs(folder)).transpose()?;
    let all = whole.as_ref().unwrap_or(index);
    doubted.iter().try_for_each(|name| check_cheap(name, all))?;
    let adopted = trials(all)
        .filter(|trial| !options.shard.holds(&trial.instance_hash))
        .map(|trial| (trial.instance_hash.to_string(), trial.name.to_string()))
        .filter(|(_, name)| names.contains(name))
        .collect();
    let own = index.withdraw(&[], &names);
    Ok(Stale { withdrawn: whole.map_or(own, |mut all| all.withdraw(&[], &names)), adopted })
}

pub fn all_runs(folder: &Folder) -> Result<RunIndex, StudyError> {
    RunIndex::read(folder, Shard::WHOLE, Scrutiny::None)
}

/// Refuses to set aside costly runs unasked. Those of another command or time limit count too,
/// since a slip in the command would lose them.
fn check_cheap(name: &str, index: &RunIndex) -> Result<(), StudyError> {
    let seconds: f64 = trials(index).filter(|own| *own.name == *name).map(|own| own.seconds).sum();
    if seconds > MOST_REPEATED.as_secs_f64() {
        return Err(refused(format!(
            "the kept runs of {name} took {:.0} minutes, and tbs cannot know whether its code has \
             changed since. Give --keep {name} if it has not, or --rerun {name}",
            seconds / 60.0
        )));
    }
    Ok(())
}

/// The user's methods that neither `--keep` nor `--rerun` names.
fn doubted(manifest: &Manifest, options: &StudyOptions) -> Vec<String> {
    let of_role = |role: Role| {
        let names = manifest.specs(role).iter().map(|spec| &spec.name);
        names.filter(move |name| !role.is_built_in(name))
    };
    let own = Role::BOTH.into_iter().flat_map(of_role);
    own.filter(|name| !options.keep.contains(name) && !options.rerun.contains(name))
        .cloned()
        .collect()
}

fn trials(index: &RunIndex) -> impl Iterator<Item = &TrialBrief> {
    index.runs().iter().filter_map(|run| match &run.kind {
        Kind::Trial(_, trial) => Some(trial),
        _ => None,
    })
}

/// One of the user's programs, with digests of the code and of all the files that it names.
pub struct Version {
    pub name: String,
    pub code: Option<String>,
    pub files: Option<String>,
}

pub fn versions(options: &StudyOptions) -> Vec<Version> {
    let digest = |method: Method| {
        let command = method.command()?;
        let (code, files) = (code_fingerprint(command), fingerprint(command, Path::new("")));
        Some(Version { name: method.name.to_owned(), code: code.ok(), files: files.ok() })
    };
    options.methods().into_iter().flatten().filter_map(digest).collect()
}
