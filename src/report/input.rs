//! What a report is made from. A study may have a million rows, so they hold only what is shown.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::meta::Meta;
use crate::formats::{Claims, Fraction, Machine, Record, RecordedOptions};
use crate::model::{BatchCost, Decimal, Instance, Origin, Unit};
use crate::solver::Status;

/// One study, or several pooled.
#[derive(Clone, Debug, Default)]
pub struct Dataset {
    /// Shown in the title, and tells compared studies apart.
    pub name: String,
    /// One for each instance that the study now has, also if it has not run.
    pub rows: Vec<Row>,
    /// The heuristics to report beside Algorithm 1, with distinct names other than `algorithm1`.
    /// One whose runs claim a bound or count nodes is also reported as a rival exact method.
    pub heuristics: Vec<Method>,
    pub lower_bounds: Vec<Method>,
    /// The command lines that made the study.
    pub commands: Vec<String>,
    /// The most instances that ran at once on one machine, if that is known.
    pub workers: Option<usize>,
    /// The versions of tbs that made the solver's runs behind the rows.
    pub solver_versions: BTreeSet<String>,
    /// Those that ran the heuristics and the lower bounds.
    pub trial_versions: BTreeSet<String>,
    /// What the reader said of the inputs.
    pub input_warnings: Vec<String>,
    /// What was wrong with each input that it could not read.
    pub bad_inputs: Vec<String>,
}

impl Dataset {
    pub(super) fn methods(&self) -> impl Iterator<Item = &Method> {
        self.heuristics.iter().chain(&self.lower_bounds)
    }
}

/// What a heuristic or a lower bound is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Code {
    #[default]
    BuiltIn,
    /// With its command.
    Program(String),
    PythonFunction,
    Function,
}

impl Code {
    pub(super) fn is_program(&self) -> bool {
        matches!(self, Self::Program(_))
    }
}

/// A heuristic or a lower bound that should have run on every instance.
#[derive(Clone, Debug, Default)]
pub struct Method {
    pub name: String,
    pub code: Code,
    /// The runs expected for each instance. Fewer count as missing.
    pub repeats: usize,
    /// In seconds.
    pub time_limit: Option<f64>,
}

/// An instance and what has been run on it.
#[derive(Clone, Debug)]
pub struct Row {
    pub(super) name: Box<str>,
    pub(super) instance_hash: Box<str>,
    pub(super) jobs: usize,
    pub(super) capacity: usize,
    pub(super) batch_time: Decimal,
    pub(super) return_time: Decimal,
    pub(super) vehicles: usize,
    /// λ, or α(1), α(2), … with spaces between them; empty if there is no batch cost.
    pub(super) batch_cost: Box<str>,
    pub(super) cost_unit: Unit,
    pub(super) meta: Meta,
    pub(super) is_generated: bool,
    /// The label of the random numbers that `tbs generate` drew it from.
    pub(super) stream: Option<Box<str>>,
    /// The file that the instance came from.
    pub source: Option<Arc<str>>,
    /// The solver's best result. The report itself allows for a heuristic that found a better cost.
    pub result: Option<Arc<SolverRun>>,
    /// One for each heuristic and repeat that has run. Algorithm 1 comes from `result`.
    pub heuristic_runs: Vec<MethodRun>,
    pub bound_runs: Vec<MethodRun>,
    /// For each kept run that the checker refutes, and that is left out above, the reason.
    pub refuted: Vec<String>,
}

impl Row {
    /// The row of an instance on which nothing has run.
    pub fn new(instance: &Instance, instance_hash: &str, origin: Option<Origin>) -> Self {
        let (time_unit, cost_unit) = (instance.time_unit(), instance.cost_unit());
        let fees = Some(instance.batch_cost()).filter(|_| instance.has_batch_cost());
        let fees = fees.map(BatchCost::values).unwrap_or_default();
        let fees: Vec<_> = fees.iter().map(|&fee| cost_unit.decimal(fee).to_string()).collect();
        Self {
            name: instance.name().into(),
            instance_hash: instance_hash.into(),
            jobs: instance.jobs().len(),
            capacity: instance.capacity(),
            batch_time: time_unit.decimal(instance.batch_time()),
            return_time: time_unit.decimal(instance.return_time()),
            vehicles: instance.vehicles(),
            batch_cost: fees.join(" ").into(),
            cost_unit,
            meta: Meta::new(origin.as_ref().map_or(&instance.meta, |origin| &origin.meta)),
            is_generated: origin.is_some(),
            stream: origin.and_then(|origin| origin.stream).map(Into::into),
            source: None,
            result: None,
            heuristic_runs: Vec::new(),
            bound_runs: Vec::new(),
            refuted: Vec::new(),
        }
    }
}

/// The numbers of a [`Record`], under the same names: all that a study's index and its report hold.
#[derive(Clone, Debug)]
pub struct SolverRun {
    pub status: Status,
    pub cost: Decimal,
    pub lower_bound: Decimal,
    /// Whether the checker accepted a certificate of all of `lower_bound`.
    pub certified: bool,
    pub certified_bound: Option<Decimal>,
    pub root_bound: Decimal,
    /// The bound that gave `root_bound`. The first release did not record it.
    pub root_bound_from: Option<Box<str>>,
    pub seconds: f64,
    /// The first release did not record it.
    pub cpu_seconds: Option<f64>,
    pub certificate_seconds: Option<f64>,
    /// How many solves the times and nodes are the sum of.
    pub attempts: usize,
    pub nodes: u64,
    pub algorithm1: Decimal,
    pub lemma2: Option<Fraction>,
    pub alpha: f64,
    pub beta: f64,
    pub guarantee: Option<Fraction>,
    pub has_ties: bool,
    pub memory_bound: bool,
    pub settings: Arc<Settings>,
}

/// How a solve was run, which most runs of a study share.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub options: RecordedOptions,
    pub threads: usize,
    pub version: String,
    pub machine: Machine,
}

impl From<&Record> for SolverRun {
    fn from(record: &Record) -> Self {
        Self {
            status: record.status,
            cost: record.cost,
            lower_bound: record.lower_bound,
            certified: record.is_certified(),
            certified_bound: record.certified_bound,
            root_bound: record.root_bound,
            root_bound_from: record.root_bound_from.as_deref().map(Into::into),
            seconds: record.seconds,
            cpu_seconds: record.cpu_seconds,
            certificate_seconds: record.certificate_seconds,
            attempts: 1,
            nodes: record.nodes,
            algorithm1: record.algorithm1,
            lemma2: record.exact.lemma2.clone(),
            alpha: record.alpha,
            beta: record.beta,
            guarantee: record.exact.guarantee.clone(),
            has_ties: record.has_ties,
            memory_bound: record.memory_bound,
            settings: Settings::shared(record),
        }
    }
}

impl Settings {
    /// One copy for all the recent records that were run alike.
    fn shared(record: &Record) -> Arc<Self> {
        const REMEMBERED: usize = 16;
        thread_local!(static RECENT: RefCell<Vec<Arc<Settings>>> = RefCell::default());
        let Record { options, threads, version, machine, .. } = record;
        RECENT.with_borrow_mut(|recent| {
            let known = recent.iter().find(|known| {
                (&known.options, &known.threads, &known.version, &known.machine)
                    == (options, threads, version, machine)
            });
            known.cloned().unwrap_or_else(|| {
                let (options, version, machine) =
                    (options.clone(), version.clone(), machine.clone());
                let new = Arc::new(Self { options, threads: *threads, version, machine });
                recent.truncate(REMEMBERED - 1);
                recent.insert(0, new.clone());
                new
            })
        })
    }
}

/// One run of a heuristic or of a lower bound on an instance.
#[derive(Clone, Debug, Default)]
pub struct MethodRun {
    /// An index into [`Dataset::heuristics`] or [`Dataset::lower_bounds`].
    pub method: usize,
    /// From 0.
    pub repeat: usize,
    /// `None` for a method that takes no seed.
    pub seed: Option<u64>,
    /// As the CSV files show it and failures are counted by: `ok`, `crashed`, `timed_out`, …
    pub status: String,
    /// A heuristic's verified cost, or a bound as it was given; `None` if the run failed.
    pub value: Option<Decimal>,
    /// Whether its time limit stopped it, and `value` is its best until then.
    pub cut_short: bool,
    /// The wall time that tbs measured.
    pub seconds: f64,
    pub cpu_seconds: Option<f64>,
    /// Why the run failed; empty if it did not.
    pub message: String,
    /// What a heuristic's answer said beside its schedule, if anything.
    pub claims: Option<Box<Claims>>,
}

impl MethodRun {
    pub(super) fn claimed_bound(&self) -> Option<Decimal> {
        self.claims.as_ref()?.lower_bound
    }
}

/// The status of a built-in bound on an instance that it does not cover.
pub(super) const NOT_APPLICABLE: &str = "not_applicable";

/// How a report is laid out.
#[derive(Clone, Debug, Default, Serialize, Deserialize, clap::Args)]
#[command(next_help_heading = "Report")]
#[non_exhaustive]
pub struct ReportOptions {
    /// What the tables' rows are grouped by, or none [default: the parameters that vary]
    #[arg(long, value_name = "KEYS", value_delimiter = ',')]
    pub group_by: Vec<String>,
    /// Draw a line at 2 in the figure of ratio against guarantee
    #[arg(long)]
    pub line_at_two: bool,
    /// Begins LaTeX's macros and labels, so that two studies fit in one paper [default: tbs]
    #[arg(long, value_name = "WORD", value_parser = latex_prefix)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub latex_prefix: Option<String>,
}

impl ReportOptions {
    /// `earlier`, changed wherever this layout departs from the default.
    pub(crate) fn over(&self, earlier: &Self) -> Self {
        Self {
            group_by: if self.group_by.is_empty() { earlier } else { self }.group_by.clone(),
            line_at_two: self.line_at_two || earlier.line_at_two,
            latex_prefix: self.latex_prefix.clone().or_else(|| earlier.latex_prefix.clone()),
        }
    }
}

/// Checks the value of `--latex-prefix`.
pub fn latex_prefix(word: &str) -> Result<String, &'static str> {
    if word.is_empty() || !word.bytes().all(|letter| letter.is_ascii_alphabetic()) {
        Err("a LaTeX macro's name can hold only the letters a to z and A to Z")
    } else if word.starts_with("end") {
        Err("LaTeX refuses a macro whose name begins with \"end\"")
    } else {
        Ok(word.into())
    }
}
