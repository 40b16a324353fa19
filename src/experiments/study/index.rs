//! The run index: all that has been done in a folder and still counts, by instance.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::error::{StudyError, refused};
use super::folder::Folder;
use super::journal::{Integrity, Location, Unread, integrity, scan};
use super::line::{CertificateLimits, Line, Trial};
use super::manifest::Manifest;
use super::shard::Shard;
use crate::experiments::heuristic::Role;
use crate::formats::Record;
use crate::model::{Decimal, Instance};
use crate::proof::audit::{Depth, audit_before_use};
use crate::report::input::SolverRun;

#[derive(Default)]
pub struct RunIndex {
    /// By instance hash, and then oldest first.
    pub runs: Vec<Run>,
    /// The runs that are set aside, or that build on one that is.
    pub set_aside: usize,
    pub unread: Unread,
}

/// A [`Line`] without its instance and its schedule, and where to find those.
pub struct Run {
    pub id: Box<str>,
    pub at: Location,
    pub instance_hash: Box<str>,
    pub workers: Option<usize>,
    pub continues: Box<[String]>,
    pub certificate_limits: Option<Box<CertificateLimits>>,
    /// Why the checker refuses it.
    pub refutation: Option<Box<str>>,
    /// That alone does not refute it, since ratios are always derived again.
    pub has_wrong_ratios: bool,
    pub kind: Kind,
}

pub enum Kind {
    Solve(Arc<SolverRun>),
    Certification(Arc<SolverRun>),
    Trial(Role, Box<Trial>),
}

/// Which runs to check as they are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scrutiny {
    /// Those that their checksum does not vouch for.
    ChangedRuns,
    /// The caller checks them all.
    None,
}

impl RunIndex {
    pub fn read(folder: &Folder, shard: Shard, scrutiny: Scrutiny) -> Result<Self, StudyError> {
        let parse = |json: &[u8], at: &Location| {
            let mut line = Line::parse(json)?;
            let ids = line.set_aside.take();
            let is_trusted = scrutiny == Scrutiny::None;
            let integrity = if is_trusted { Integrity::Intact } else { integrity(json) };
            Ok((ids, Run::new(line, at, shard, integrity)?))
        };
        let (mut runs, mut set_aside) = (Vec::<Run>::new(), FxHashSet::default());
        let unread = scan(&folder.runs(), parse, |(ids, run)| {
            set_aside.extend(ids.unwrap_or_default());
            runs.extend(run);
        })?;
        runs.retain(|run| !set_aside.contains(&*run.id));
        let mut index = Self { runs, set_aside: set_aside.len(), unread };
        index.sort();
        index.set_aside += index.drop_unfounded();
        Ok(index)
    }

    /// The runs on one instance, oldest first.
    pub fn runs_on(&self, hash: &str) -> &[Run] {
        let later = &self.runs[self.runs.partition_point(|run| *run.instance_hash < *hash)..];
        &later[..later.iter().take_while(|run| *run.instance_hash == *hash).count()]
    }

    /// Adds the runs that it lacks.
    pub fn extend(&mut self, other: Self) {
        let is_new =
            |run: &Run| self.runs_on(&run.instance_hash).iter().all(|own| own.id != run.id);
        let new: Vec<_> = other.runs.into_iter().filter(is_new).collect();
        self.runs.extend(new);
        self.sort();
    }

    /// Takes these runs out, and returns their ids.
    #[must_use]
    pub fn withdraw(&mut self, is_unwanted: impl Fn(&Run) -> bool) -> Vec<String> {
        let ids = self.runs.extract_if(.., |run| is_unwanted(run)).map(|run| run.id.into());
        let ids = ids.collect();
        self.drop_unfounded();
        ids
    }

    /// By cached keys, which is stable and needs no copy of the runs.
    fn sort(&mut self) {
        self.runs.sort_by_cached_key(|run| run.instance_hash.clone());
    }

    /// A retry inherits its bound, so it is only as sound as the solves that it continues. It goes
    /// if one of them is set aside, refuted or no longer there. Returns how many went.
    fn drop_unfounded(&mut self) -> usize {
        let before = self.runs.len();
        loop {
            let is_founded = |run: &Run| {
                run.continues.iter().all(|id| {
                    let mut others = self.runs_on(&run.instance_hash).iter();
                    others.any(|other| *other.id == **id && other.refutation.is_none())
                })
            };
            let founded: Vec<_> = self.runs.iter().map(is_founded).collect();
            if !founded.contains(&false) {
                return before - self.runs.len();
            }
            let mut founded = founded.into_iter();
            self.runs.retain(|_| founded.next() == Some(true));
        }
    }
}

impl Run {
    /// `None` for a line that is no run of `shard`.
    fn new(
        mut line: Line,
        at: &Location,
        shard: Shard,
        integrity: Integrity,
    ) -> Result<Option<Self>, String> {
        let summary = |record| Arc::new(SolverRun::from(record));
        let abridged = |trial: &Trial| Box::new(trial.clone().abridged());
        let (hash, kind) = match (&line.result, &line.certified, &line.heuristic, &line.bound) {
            (Some(own), ..) => (&*own.instance_hash, Kind::Solve(summary(own))),
            (_, Some(own), ..) => (&*own.instance_hash, Kind::Certification(summary(own))),
            (.., Some(own), _) => {
                (&*own.instance_hash, Kind::Trial(Role::Heuristic, abridged(own)))
            }
            (.., Some(own)) => (&*own.instance_hash, Kind::Trial(Role::LowerBound, abridged(own))),
            _ => return Ok(None),
        };
        if !shard.holds(hash) {
            return Ok(None);
        }
        let (instance_hash, mut has_wrong_ratios) = (hash.into(), false);
        if integrity != Integrity::Intact {
            let instance = line.instance()?;
            has_wrong_ratios = line.record().is_some_and(mend_ratios);
            let cause =
                line.refutation.take().or_else(|| check(&mut line, &instance, integrity).err());
            line.refutation = cause.map(|cause| format!("{}: {cause}", instance.name()));
        }
        Ok(Some(Self {
            id: line.id.into(),
            at: at.clone(),
            instance_hash,
            workers: line.workers,
            continues: line.continues.into(),
            certificate_limits: line.certificate_limits.map(Box::new),
            refutation: line.refutation.map(Into::into),
            has_wrong_ratios,
            kind,
        }))
    }

    /// Reads a solve's or a certification's whole record again, with its instance.
    pub fn read_record(&self) -> Result<(Record, Instance), StudyError> {
        let line = Line::parse(&self.at.read()?).ok().filter(|line| *line.id == *self.id);
        let read = line.and_then(|line| {
            let instance = line.instance().ok()?;
            Some((line.result.or(line.certified)?, instance))
        });
        let cause = "it was changed while tbs read it; try again";
        read.ok_or_else(|| refused(format!("{}: {cause}", self.at)))
    }

    /// Whether the study now asks for such a run. A solve's limits do not matter, as its bounds hold
    /// under any.
    pub fn answers(&self, manifest: &Manifest) -> bool {
        match &self.kind {
            Kind::Solve(result) | Kind::Certification(result) => {
                manifest.options.search.has_method_of(&result.settings.options.search)
            }
            Kind::Trial(role, trial) => {
                manifest.methods().any(|spec| spec.role == *role && trial.answers(spec))
            }
        }
    }

    pub fn version(&self) -> &str {
        match &self.kind {
            Kind::Solve(result) | Kind::Certification(result) => &result.settings.version,
            Kind::Trial(_, trial) => &trial.version,
        }
    }

    pub fn result(&self) -> Option<&Arc<SolverRun>> {
        match &self.kind {
            Kind::Solve(result) | Kind::Certification(result) => Some(result),
            Kind::Trial(..) => None,
        }
    }

    pub fn trial(&self) -> Option<&Trial> {
        if let Kind::Trial(_, trial) = &self.kind { Some(trial) } else { None }
    }

    /// Of its schedule.
    pub fn cost(&self) -> Option<Decimal> {
        self.result().map(|result| result.cost).or_else(|| self.trial()?.cost)
    }

    pub fn is_solve(&self) -> bool {
        matches!(self.kind, Kind::Solve(_))
    }

    pub fn builds_on(&self, other: &Self) -> bool {
        self.continues.iter().any(|id| **id == *other.id)
    }
}

/// Returns whether they did not follow from the costs and the bound.
fn mend_ratios(record: &mut Record) -> bool {
    let stated = (record.ratio_min, record.ratio_max, record.exact.clone());
    record.update_ratios();
    stated != (record.ratio_min, record.ratio_max, record.exact.clone())
}

/// The bound of a line that was changed is proved again if that is quick.
fn check(line: &mut Line, instance: &Instance, integrity: Integrity) -> Result<(), String> {
    let is_changed = integrity == Integrity::Changed;
    let depth = if is_changed { Depth::CertifiedOrSmall } else { Depth::Certified };
    match line.record() {
        Some(record) => audit_before_use(instance, record, depth).map_err(|why| why.to_string()),
        None => line.check_trial(instance),
    }
}
