//! The runs that answer a manifest, and the best that is known of each instance.

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::StudyError;
use super::line::Trial;
use super::manifest::{Contender, Entry, Manifest};
use super::runs::{Runs, Solve, Work};
use super::shard::Shard;
use crate::formats::{Fraction, NamedSchedule, Record};
use crate::solver::Status;

pub struct Study {
    pub manifest: Manifest,
    /// The most runs that one process had going at once.
    pub workers: Option<usize>,
    by_hash: FxHashMap<String, Kept>,
}

/// What has run on one instance.
#[derive(Default)]
struct Kept {
    /// Oldest first.
    solves: Vec<Solve>,
    /// By heuristic and seed.
    trials: FxHashMap<(String, Option<u64>), Box<Trial>>,
}

impl Study {
    pub fn new(manifest: Manifest, runs: Runs) -> Self {
        let hashes = manifest.instances.iter().map(|entry| entry.instance_hash.clone());
        let mut by_hash: FxHashMap<_, _> = hashes.map(|hash| (hash, Kept::default())).collect();
        let mut workers = None;
        for run in runs.runs {
            let Some(kept) = by_hash.get_mut(run.work.instance_hash()) else { continue };
            match run.work {
                Work::Solve(solve) if manifest.takes_solve(&solve.record) => {
                    workers = workers.max(run.workers);
                    kept.solves.push(solve);
                }
                Work::Trial(trial) if manifest.takes_trial(&trial) => kept.add_trial(trial),
                _ => {}
            }
        }
        Self { manifest, workers, by_hash }
    }

    /// Lets go of the runs.
    pub fn into_manifest(self) -> Manifest {
        self.manifest
    }

    /// The first instance with each hash in `shard`. The others share its runs.
    pub fn distinct_instances(&self, shard: Shard) -> Vec<&Entry> {
        let mut seen = FxHashSet::default();
        let held = self.manifest.instances.iter().filter(|entry| shard.holds(&entry.instance_hash));
        held.filter(|entry| seen.insert(&entry.instance_hash)).collect()
    }

    /// Every attempt of the solver on an instance.
    pub fn attempts(&self, entry: &Entry) -> impl Iterator<Item = &Record> {
        self.kept(entry).solves.iter().map(|solve| &*solve.record)
    }

    pub fn trial(&self, entry: &Entry, heuristic: &Contender, seed: Option<u64>) -> Option<&Trial> {
        self.kept(entry).trials.get(&(heuristic.name.clone(), seed)).map(|trial| &**trial)
    }

    /// The attempt that got furthest, with the best schedule and the best bound of them all.
    pub fn result(&self, entry: &Entry) -> Option<Record> {
        let solves = &self.kept(entry).solves;
        let cheapest = match &solves[..] {
            [only] => only,
            _ => solves.iter().min_by_key(|solve| Fraction::from(solve.record.cost))?,
        };
        let mut record = match solves.len() {
            1 => Record::clone(&cheapest.record),
            _ => combined(&self.attempts(entry).collect::<Vec<_>>(), &cheapest.record),
        };
        entry.instance.name().clone_into(&mut record.name);
        if let Some(schedule) = &cheapest.schedule {
            record.schedule = NamedSchedule::new(&entry.instance, schedule);
        }
        Some(record)
    }

    fn kept(&self, entry: &Entry) -> &Kept {
        &self.by_hash[&entry.instance_hash]
    }

    /// Pools two studies. An instance that both have, by hash and name, gets one row.
    pub fn pool(mut self, other: Self) -> Result<Self, StudyError> {
        let (ours, theirs) = (&mut self.manifest, other.manifest);
        if ours.options.ties != theirs.options.ties {
            return Err(unlike("they settle ties differently"));
        }
        for heuristic in theirs.heuristics {
            pool_heuristic(&mut ours.heuristics, heuristic)?;
        }
        let key = |entry: &Entry| (entry.instance_hash.clone(), entry.instance.name().to_owned());
        let known: FxHashSet<_> = ours.instances.iter().map(key).collect();
        ours.instances
            .extend(theirs.instances.into_iter().filter(|new| !known.contains(&key(new))));
        extend_with_new(&mut ours.commands, theirs.commands);
        for (hash, more) in other.by_hash {
            let kept = self.by_hash.entry(hash).or_default();
            kept.solves.extend(more.solves);
            more.trials.into_values().for_each(|trial| kept.add_trial(trial));
        }
        self.workers = self.workers.max(other.workers);
        Ok(self)
    }
}

impl Kept {
    /// Of two equal runs the first counts: taking the better would favour whatever ran twice.
    fn add_trial(&mut self, trial: Box<Trial>) {
        self.trials.entry((trial.name.clone(), trial.seed)).or_insert(trial);
    }
}

fn combined(attempts: &[&Record], cheapest: &Record) -> Record {
    let proof = attempts.iter().find(|attempt| attempt.status == Status::Optimal);
    let furthest = attempts.iter().max_by(|a, b| {
        let has_ended = |attempt: &Record| attempt.status != Status::Interrupted;
        has_ended(a).cmp(&has_ended(b)).then(a.seconds.total_cmp(&b.seconds))
    });
    let mut record = Record::clone(proof.or(furthest).unwrap_or(&cheapest));
    let bounds = attempts.iter().map(|attempt| attempt.lower_bound);
    record.lower_bound = bounds.max_by_key(|&bound| Fraction::from(bound)).unwrap_or_default();
    record.cost = cheapest.cost;
    if proof.is_none() && record.cost == record.lower_bound {
        // No one attempt proved it, so it took them all.
        record.status = Status::Optimal;
        record.seconds = attempts.iter().map(|attempt| attempt.seconds).sum();
    }
    record.update_ratios();
    record
}

fn pool_heuristic(pooled: &mut Vec<Contender>, new: Contender) -> Result<(), StudyError> {
    match pooled.iter_mut().find(|known| known.name == new.name) {
        None => pooled.push(new),
        Some(known)
            if (&known.fingerprint, known.time_limit) == (&new.fingerprint, new.time_limit) =>
        {
            extend_with_new(&mut known.seeds, new.seeds);
        }
        Some(_) => {
            let name = new.name;
            return Err(unlike(&format!(
                "heuristic {name} has another program or time limit in each"
            )));
        }
    }
    Ok(())
}

fn extend_with_new<T: PartialEq>(known: &mut Vec<T>, mut more: Vec<T>) {
    more.retain(|item| !known.contains(item));
    known.append(&mut more);
}

fn unlike(how: &str) -> StudyError {
    StudyError::Refused(format!(
        "the studies cannot be pooled: {how}. Compare them without --merge"
    ))
}
