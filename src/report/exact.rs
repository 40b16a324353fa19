//! The work of an exact method: tbs's solver, one of its variants, or a rival.

use std::collections::BTreeMap;

use super::input::MethodRun;
use super::measure::{Measured, Study};
use super::stats::{MeanAndMax, Range, mean, shifted_geometric_mean};

/// The name of the solver beside its rivals.
const OURS: &str = "tbs";
/// Stands for the source of a root bound that the result does not name.
pub const UNRECORDED: &str = "unrecorded";

#[derive(Clone, Copy)]
pub struct ExactMethod<'a> {
    pub name: &'a str,
    pub study: &'a Study<'a>,
    /// An index into the dataset's heuristics; `None` for the solver.
    pub rival: Option<usize>,
}

/// What a method did on one instance. A rival's repeats count by their mean.
pub struct Effort {
    /// By its own schedule and its own bound. A rival must do so in every repeat.
    pub proved: bool,
    pub seconds: f64,
    pub cpu_seconds: Option<f64>,
    pub nodes: Option<f64>,
    /// The share of its own cost that lies above its own bound, if it has a schedule.
    pub gap: Option<f64>,
}

impl<'a> ExactMethod<'a> {
    /// The solver, and the heuristics that claimed a bound or counted nodes.
    pub fn of_study(study: &'a Study<'a>) -> Vec<Self> {
        let mut is_rival = vec![false; study.dataset.heuristics.len()];
        for run in study.rows.iter().flat_map(|row| &row.row.heuristic_runs) {
            let claims = run.claims.as_deref();
            is_rival[run.method] |=
                claims.is_some_and(|claims| claims.lower_bound.is_some() || claims.nodes.is_some());
        }
        let rivals = study.dataset.heuristics.iter().enumerate().filter(|&(at, _)| is_rival[at]);
        let rivals = rivals.map(|(at, rival)| Self { name: &rival.name, study, rival: Some(at) });
        [Self { name: OURS, study, rival: None }].into_iter().chain(rivals).collect()
    }

    /// Each study's solver, under the study's name.
    pub fn variants(studies: &'a [Study<'a>]) -> Vec<Self> {
        studies.iter().map(|study| Self { name: &study.dataset.name, study, rival: None }).collect()
    }

    /// `None` if it has not run on the row with this index.
    pub fn effort(&self, row: usize) -> Option<Effort> {
        let row = &self.study.rows[row];
        if self.rival.is_some() {
            return rival_effort(row, &self.runs(row).collect::<Vec<_>>());
        }
        let solved = row.solved.as_ref()?;
        let cost = row.row.cost_unit.count(solved.record.cost)?;
        Some(Effort {
            proved: solved.bound == Some(cost),
            seconds: solved.record.seconds,
            cpu_seconds: solved.record.cpu_seconds,
            nodes: Some(solved.record.nodes as f64),
            gap: Some(gap(cost, solved.bound.unwrap_or(0))),
        })
    }

    /// The time of `other` over this method's, on the instances that both proved: giving up early
    /// must not count as speed.
    pub fn speedup_over(&self, other: &Self, members: &[usize]) -> Option<f64> {
        let both =
            members.iter().filter_map(|&row| other.proof_time(row).zip(self.proof_time(row)));
        let theirs = shifted_geometric_mean(both.clone().map(|pair| pair.0))?;
        let ours = shifted_geometric_mean(both.map(|pair| pair.1))?;
        (ours > 0.0).then(|| theirs / ours)
    }

    pub fn proof_time(&self, row: usize) -> Option<f64> {
        self.effort(row).filter(|effort| effort.proved).map(|effort| effort.seconds)
    }

    /// A rival's runs on `row`.
    fn runs(&self, row: &Measured<'a>) -> impl Iterator<Item = &'a MethodRun> + use<'a> {
        let rival = self.rival;
        row.row.heuristic_runs.iter().filter(move |run| Some(run.method) == rival)
    }
}

fn gap(cost: u128, bound: u128) -> f64 {
    cost.saturating_sub(bound) as f64 / cost.max(1) as f64
}

fn rival_effort(row: &Measured, runs: &[&MethodRun]) -> Option<Effort> {
    let over_runs =
        |value: &dyn Fn(&MethodRun) -> Option<f64>| mean(runs.iter().copied().filter_map(value));
    let own_gap = |run: &MethodRun| {
        let bound = run.claimed_bound().filter(|&bound| !row.refutes(bound));
        Some(gap(row.row.cost_of(run)?, bound.map_or(0, |bound| row.row.ceiling(bound))))
    };
    // The last answer of a stopped run tells when it was printed, and not how long the run took.
    let own_seconds = |run: &MethodRun| run.claims.as_ref()?.seconds.filter(|_| !run.cut_short);
    Some(Effort {
        proved: runs.iter().all(|run| own_gap(run) == Some(0.0)),
        seconds: over_runs(&|run| Some(own_seconds(run).map_or(run.seconds, |own| own.to_f64())))?,
        cpu_seconds: over_runs(&|run| run.cpu_seconds),
        nodes: over_runs(&|run| Some(run.claims.as_ref()?.nodes? as f64)),
        gap: over_runs(&own_gap),
    })
}

/// The arithmetic mean and the largest of some times, in seconds.
#[derive(Clone, Copy)]
pub struct Times {
    pub mean: f64,
    pub largest: f64,
}

impl Times {
    fn new(seconds: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        Some(Self { mean: mean(seconds.clone())?, largest: seconds.fold(0.0, f64::max) })
    }
}

/// One method on a group of instances.
pub struct EffortSummary<'a> {
    pub name: &'a str,
    pub is_rival: bool,
    pub instances: usize,
    pub proved: usize,
    /// The proved optima that have a certificate.
    pub certified: usize,
    pub missing: usize,
    /// A rival's runs that gave no schedule.
    pub failed: usize,
    /// A rival's runs whose bound a known schedule beats.
    pub refuted: usize,
    pub wall: Option<Times>,
    pub sgm_seconds: Option<f64>,
    /// `None` unless every run recorded it.
    pub cpu: Option<Times>,
    pub nodes: Option<f64>,
    pub root_gap: Option<Range>,
    /// On how many instances each bound gave the root bound.
    pub root_sources: BTreeMap<&'a str, usize>,
    pub final_gap: Option<f64>,
}

impl<'a> EffortSummary<'a> {
    pub fn new(method: &ExactMethod<'a>, members: &[usize]) -> Self {
        let efforts: Vec<_> = members.iter().filter_map(|&row| method.effort(row)).collect();
        let values = |value: fn(&Effort) -> Option<f64>| efforts.iter().filter_map(value);
        let rows = || method.study.select(members);
        let runs = || rows().flat_map(|row| method.runs(row).map(move |run| (row, run)));
        let ours = || rows().filter(|_| method.rival.is_none());
        let solved = || ours().filter_map(|row| row.solved.as_ref());
        let mut root_sources = BTreeMap::new();
        for solved in solved() {
            let source = solved.record.root_bound_from.as_deref().unwrap_or(UNRECORDED);
            *root_sources.entry(source).or_default() += 1;
        }
        let root_gaps = ours().filter_map(|row| row.gap_of(row.solved.as_ref()?.record.root_bound));
        let (wall, cpu) = (values(|own| Some(own.seconds)), values(|own| own.cpu_seconds));
        Self {
            name: method.name,
            is_rival: method.rival.is_some(),
            instances: members.len(),
            proved: efforts.iter().filter(|effort| effort.proved).count(),
            certified: solved().filter(|solved| solved.is_certified_optimum()).count(),
            missing: members.len() - efforts.len(),
            failed: runs().filter(|(_, run)| run.value.is_none()).count(),
            refuted: runs().filter(|(row, run)| row.refutes_claim(run)).count(),
            wall: Times::new(wall.clone()),
            sgm_seconds: shifted_geometric_mean(wall),
            cpu: Times::new(cpu.clone()).filter(|_| cpu.count() == efforts.len()),
            nodes: mean(values(|effort| effort.nodes)),
            root_gap: MeanAndMax::from_iter(root_gaps).mean,
            root_sources,
            final_gap: mean(values(|effort| effort.gap)),
        }
    }
}
