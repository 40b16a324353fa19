//! What a caller may ask of a study.

use std::time::Duration;

use super::error::{StudyError, refused};
use super::event::{Event, Listener};
use super::folder::Folder;
use super::index::{Run, RunIndex, Scrutiny};
use super::line::seconds;
use super::manifest::MethodSpec;
use super::shard::Shard;
use crate::experiments::heuristic::Role;
use crate::experiments::heuristic::{Heuristic, LowerBound, Method, distinct, redacted};
use crate::formats::{ReadOptions, RecordedOptions, SearchOptions};
use crate::report::input::{ReportOptions as Layout, latex_prefix};
use crate::solver::Options;
use crate::system::resources::default_memory;

/// What to run on each instance, and how to report it. The defaults are those of `tbs study`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StudyOptions {
    /// The solver's method and limits. `threads` and `memory_limit` are those of the whole study,
    /// `interrupt` stops all of it, and `start` is not used.
    pub solver: Options,
    /// How many instances run at once. `None` is one for each thread.
    pub workers: Option<usize>,
    /// Whether to seek a certificate for each result that has none, under the solver's limits.
    pub certify: bool,
    /// To run beside Algorithm 1.
    pub heuristics: Vec<Heuristic>,
    /// To compute for each instance. Their values are claims, which prove nothing.
    pub lower_bounds: Vec<LowerBound>,
    /// For each run of a heuristic or of a lower bound.
    pub heuristic_time_limit: Duration,
    /// The runs on each instance of `local-search` and of each of the user's heuristics.
    pub repeats: usize,
    /// The seed of the first repeat. Each further one adds 1.
    pub seed: u64,
    /// The user's heuristics and lower bounds, by name, whose code is as it was when their kept runs
    /// were made. All the user's others run again.
    pub keep: Vec<String>,
    /// The heuristics and lower bounds, by name, whose runs to set aside and do again.
    pub rerun: Vec<String>,
    /// The versions of tbs whose runs to set aside and do again.
    pub set_aside: Vec<String>,
    /// The share of the instances to run.
    pub shard: Shard,
    /// For the inputs that are paths.
    pub read: ReadOptions,
    /// Of the report.
    pub layout: Layout,
    /// How the study was started, for the report to quote. Pass any program's command in it through
    /// [`redacted`].
    pub command: Option<String>,
    /// The front ends' search, for `solver`. Unlike that, it can name what a release has dropped.
    #[doc(hidden)]
    pub search: Option<SearchOptions>,
}

impl Default for StudyOptions {
    fn default() -> Self {
        Self {
            solver: Options { memory_limit: default_memory(), ..Options::default() },
            workers: None,
            certify: false,
            heuristics: Vec::new(),
            lower_bounds: Vec::new(),
            heuristic_time_limit: Duration::from_secs(60),
            repeats: 1,
            seed: 1,
            keep: Vec::new(),
            rerun: Vec::new(),
            set_aside: Vec::new(),
            shard: Shard::WHOLE,
            read: ReadOptions::default(),
            layout: Layout::default(),
            command: None,
            search: None,
        }
    }
}

impl StudyOptions {
    pub(super) fn checked(mut self) -> Result<Self, StudyError> {
        if [self.workers, self.solver.threads, Some(self.repeats)].contains(&Some(0)) {
            return Err(refused("workers, threads and repeats must be at least 1"));
        }
        self.layout.latex_prefix.as_deref().map(latex_prefix).transpose().map_err(refused)?;
        (self.solver.start, self.solver.resume) = (None, None);
        let methods = self.methods()?;
        let is_known = |name: &&String| methods.iter().any(|method| method.name == *name);
        for (option, names) in [("--keep", &self.keep), ("--rerun", &self.rerun)] {
            if let Some(name) = names.iter().find(|name| !is_known(name)) {
                let cause = "no --heuristic has that name, and no --lower-bound";
                return Err(refused(format!("{option} {name}: {cause}")));
            }
        }
        match self.keep.iter().find(|name| self.rerun.contains(name)) {
            Some(name) => {
                Err(refused(format!("give only one of --keep {name} and --rerun {name}")))
            }
            None => Ok(self),
        }
    }

    /// Puts `search` into `solver`, and returns both as the study records them. A command that has
    /// run in `folder` goes on with its runs, even if it names what this release has dropped.
    pub(super) fn settle_search(
        &mut self,
        folder: &Folder,
        tell: Listener,
    ) -> Result<RecordedOptions, StudyError> {
        let Some(search) = self.search.take().map(SearchOptions::sorted) else {
            return Ok((&self.solver).into());
        };
        let passed_over = search.apply(&mut self.solver).map_err(refused)?;
        let recorded = RecordedOptions::from(&self.solver);
        if recorded.search.has_method_of(&search) || !has_run_in(folder, &search)? {
            return passed_over.first().map_or(Ok(recorded), |cause| Err(refused(cause)));
        }
        for cause in passed_over.iter().filter_map(|cause| cause.split(';').next()) {
            tell(Event::Warning(format!(
                "{cause}, so it names the study but changes no new solve"
            )));
        }
        Ok(RecordedOptions { search, ..recorded })
    }

    /// Each heuristic and bound once, without Algorithm 1, which every result has.
    pub(super) fn methods(&self) -> Result<Vec<Method<'_>>, StudyError> {
        let heuristics = self.heuristics.iter().filter(|one| !one.is_algorithm1());
        let bounds = self.lower_bounds.iter().map(LowerBound::method);
        distinct(heuristics.map(Heuristic::method).chain(bounds)).map_err(refused)
    }

    /// The same, with their files as they now are.
    pub(super) fn specs(&self) -> Result<Vec<MethodSpec>, StudyError> {
        let spec = |method @ Method { role, name, takes_seed, .. }: Method| {
            let seeds = (0..self.repeats as u64).map(|repeat| Some(self.seed.wrapping_add(repeat)));
            let is_own = role == Role::Heuristic && !method.is_built_in();
            let unseeded = !takes_seed && is_own && self.repeats > 1;
            let unread = |cause| refused(format!("{role} {name}: {cause}"));
            Ok(MethodSpec {
                role,
                name: name.to_owned(),
                command: method.command().map(redacted),
                fingerprint: method.fingerprint(self.solver.ties).map_err(unread)?,
                seeds: if takes_seed || unseeded { seeds.collect() } else { vec![None] },
                unseeded,
                time_limit: seconds(self.heuristic_time_limit),
            })
        };
        self.methods()?.into_iter().map(spec).collect()
    }
}

/// Whether the latest command or any kept run, of any shard, had this search.
fn has_run_in(folder: &Folder, search: &SearchOptions) -> Result<bool, StudyError> {
    let is_same = |earlier: &RecordedOptions| earlier.search.has_method_of(search);
    if folder.outline()?.is_some_and(|latest| is_same(&latest.options)) {
        return Ok(true);
    }
    let index = RunIndex::read(folder, Shard::WHOLE, Scrutiny::None)?;
    Ok(index.runs.iter().filter_map(Run::result).any(|result| is_same(&result.settings.options)))
}
