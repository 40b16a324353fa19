//! runs.csv, heuristics.csv and bounds.csv: the data behind the tables, one observation a row.

use std::io::{self, Write};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::input::{Dataset, MethodRun, Row};
use super::key::{Key, meta_keys};
use super::measure::{ALGORITHM1, Measured, Solved};
use super::sheet::{MIN_AND_MAX, Sheet};
use crate::formats::json_word;

/// Further keys of `meta` share one column, or a key for each instance would square the file.
const MOST_META_COLUMNS: usize = 100;

/// A file with a row for each run.
#[derive(Clone, Copy, Debug)]
pub struct DataFile {
    /// Within the report's folder.
    pub path: &'static str,
    /// Writes it a row at a time, from the dataset that was reported.
    pub write: fn(&Dataset, &mut dyn Write) -> io::Result<()>,
}

pub const RUNS: DataFile = DataFile { path: "runs.csv", write: runs };
pub const HEURISTICS: DataFile = DataFile { path: "heuristics.csv", write: heuristics };
pub const BOUNDS: DataFile = DataFile { path: "bounds.csv", write: bounds };

fn measured(study: &Dataset) -> impl Iterator<Item = Measured<'_>> {
    study.rows.iter().map(|row| Measured::new(row, study))
}

fn status(row: &Measured) -> String {
    match &row.solved {
        None if row.row.refuted.is_empty() => "missing".into(),
        None => "contradicted".into(),
        Some(solved) if solved.is_proved() => "optimal".into(),
        Some(Solved { bound: None, .. }) => "contradicted".into(),
        Some(solved) => json_word(solved.record.status),
    }
}

fn runs<'a>(study: &'a Dataset, out: &mut dyn Write) -> io::Result<()> {
    let solved = |row: &Measured<'a>| row.solved;
    let record = move |row: &Measured<'a>| Some(solved(row)?.record);
    let ratio = move |row: &Measured<'a>, end: usize| {
        solved(row).and_then(|s| s.ratio_ends(s.algorithm1)[end])
    };
    let sheet = Sheet::<Measured>::new()
        .column("name", |row| &*row.row.name)
        .column("instance_hash", |row| &*row.row.instance_hash);
    parameters(sheet, study, |row| row.row)
        .column("status", status)
        .column("cost", move |row| Some(row.row.cost_unit.decimal(solved(row)?.best)))
        .column("cost_source", move |row| Some(solved(row)?.source))
        .column("lower_bound", move |row| Some(record(row)?.lower_bound))
        .column("certified_bound", move |row| record(row)?.certified_bound)
        .column("root_bound", move |row| Some(record(row)?.root_bound))
        .column("seconds", move |row| Some(record(row)?.seconds))
        .column("nodes", move |row| Some(record(row)?.nodes))
        .column("algorithm1", move |row| Some(record(row)?.algorithm1))
        .column("lemma2", move |row| solved(row)?.lemma2)
        .column("alpha", move |row| Some(record(row)?.alpha))
        .column("beta", move |row| Some(record(row)?.beta))
        .column("guarantee", move |row| solved(row)?.guarantee)
        .column("ratio_min", move |row| ratio(row, 0))
        .column("ratio_max", move |row| ratio(row, 1))
        .column("has_ties", move |row| Some(record(row)?.has_ties))
        .column("threads", move |row| Some(record(row)?.settings.threads))
        .column("memory_bound", move |row| Some(record(row)?.memory_bound))
        .column("time_limit", move |row| record(row)?.settings.options.time_limit)
        .column("memory_limit", move |row| Some(record(row)?.settings.options.memory_limit))
        .column("gap", move |row| Some(record(row)?.settings.options.search.gap))
        .column("bound", move |row| Some(json_word(record(row)?.settings.options.search.bound)))
        .column("dominance", move |row| Some(record(row)?.settings.options.search.dominance))
        .column("ties", move |row| Some(json_word(record(row)?.settings.options.search.ties)))
        .column("version", move |row| Some(record(row)?.settings.version.as_str()))
        .column("cpu", move |row| Some(record(row)?.settings.machine.cpu.as_str()))
        .column("contradiction", |row| row.contradictions(study).join("; "))
        .column("certified", move |row| Some(solved(row)?.is_certified()))
        .column("certificate_seconds", move |row| record(row)?.certificate_seconds)
        .column("cpu_seconds", move |row| record(row)?.cpu_seconds)
        .column("without", move |row| Some(record(row)?.settings.options.search.without.join(" ")))
        .column("parameters", move |row| {
            let changed = record(row)?.settings.options.search.parameters.iter();
            Some(Vec::from_iter(changed.map(|(name, value)| format!("{name}={value}"))).join(" "))
        })
        .column("attempts", move |row| Some(record(row)?.attempts))
        .column("root_bound_from", move |row| record(row)?.root_bound_from.as_deref())
        .write(measured(study), out)
}

/// A run that happened or should have.
struct Attempt<'a> {
    row: Rc<Measured<'a>>,
    method: &'a str,
    repeat: usize,
    run: Option<&'a MethodRun>,
}

impl<'a> Attempt<'a> {
    fn all(study: &'a Dataset, row: Measured<'a>) -> Vec<Self> {
        let runs = row.row.heuristic_runs.iter().map(|run| ((run.method, run.repeat), run));
        let (runs, row) = (FxHashMap::from_iter(runs), Rc::new(row));
        let attempt = |method, repeat, run| Self { row: row.clone(), method, repeat, run };
        let mut attempts = vec![attempt(ALGORITHM1, 0, None)];
        for (index, heuristic) in study.heuristics.iter().enumerate() {
            for repeat in 0..heuristic.repeats {
                attempts.push(attempt(
                    &heuristic.name,
                    repeat,
                    runs.get(&(index, repeat)).copied(),
                ));
            }
        }
        attempts
    }

    fn cost(&self) -> Option<u128> {
        match self.run {
            Some(run) => self.row.row.cost_of(run),
            None if self.method == ALGORITHM1 => Some(self.row.solved.as_ref()?.algorithm1),
            None => None,
        }
    }

    fn status(&self) -> &'a str {
        let without_run = if self.cost().is_some() { "ok" } else { "missing" };
        self.run.map_or(without_run, |run| &run.status)
    }

    fn ratio(&self, end: usize) -> Option<f64> {
        self.row.solved.as_ref()?.ratio_ends(self.cost()?)[end]
    }
}

fn heuristics<'a>(study: &'a Dataset, out: &mut dyn Write) -> io::Result<()> {
    let sheet = Sheet::<Attempt>::new()
        .column("name", |attempt| &*attempt.row.row.name)
        .column("instance_hash", |attempt| &*attempt.row.row.instance_hash)
        .column("heuristic", |attempt| attempt.method)
        .column("repeat", |attempt| attempt.repeat + 1)
        .column("heuristic_seed", |attempt| attempt.run?.seed)
        .column("status", Attempt::status)
        .column("cost", |attempt| Some(attempt.row.row.cost_unit.decimal(attempt.cost()?)))
        .column("ratio_min", |attempt| attempt.ratio(0))
        .column("ratio_max", |attempt| attempt.ratio(1))
        .column("seconds", |attempt| Some(attempt.run?.seconds))
        .column("message", |attempt| Some(attempt.run?.message.as_str()));
    let claims = |attempt: &Attempt<'a>| attempt.run?.claims.as_deref();
    parameters(sheet, study, |attempt| attempt.row.row)
        .column("reached_limit", |attempt| Some(attempt.run?.cut_short))
        .column("cpu_seconds", |attempt| attempt.run?.cpu_seconds)
        .column("lower_bound", move |attempt| claims(attempt)?.lower_bound)
        .column("bound_refuted", move |attempt| {
            Some(attempt.row.refutes(claims(attempt)?.lower_bound?))
        })
        .column("nodes", move |attempt| claims(attempt)?.nodes)
        .column("own_seconds", move |attempt| Some(claims(attempt)?.seconds?.to_f64()))
        .write(measured(study).flat_map(|row| Attempt::all(study, row)), out)
}

/// An instance, and the index of a lower bound.
type Bounded<'a> = (Rc<Measured<'a>>, usize);

fn bounds<'a>(study: &'a Dataset, out: &mut dyn Write) -> io::Result<()> {
    let each =
        |row: Rc<Measured<'a>>| (0..study.lower_bounds.len()).map(move |at| (row.clone(), at));
    let run = |(row, bound): &Bounded<'a>| row.row.bound_run(*bound);
    let sheet = Sheet::<Bounded>::new()
        .column("name", |(row, _)| &*row.row.name)
        .column("instance_hash", |(row, _)| &*row.row.instance_hash)
        .column("bound", |(_, bound)| study.lower_bounds[*bound].name.as_str())
        .column("status", move |item| match run(item) {
            None => "missing",
            Some(run) if run.value.is_some_and(|value| item.0.refutes(value)) => "refuted",
            Some(run) => &run.status,
        })
        .column("value", move |item| run(item)?.value)
        .column("cost", |(row, _)| Some(row.row.cost_unit.decimal(row.best()?)))
        .range("gap", MIN_AND_MAX, move |item| item.0.gap_of(run(item)?.value?))
        .column("seconds", move |item| Some(run(item)?.seconds))
        .column("message", move |item| Some(run(item)?.message.as_str()));
    parameters(sheet, study, |(row, _)| row.row)
        .column("reached_limit", move |item| Some(run(item)?.cut_short))
        .write(measured(study).map(Rc::new).flat_map(each), out)
}

/// Adds n, the parameters, `meta`, and where the instance came from.
fn parameters<'a, T: 'a>(
    mut sheet: Sheet<'a, T>,
    study: &'a Dataset,
    row: fn(&T) -> &'a Row,
) -> Sheet<'a, T> {
    for key in Key::PARAMETERS {
        sheet = sheet.column(&key.name(), move |item| key.value(row(item)));
    }
    let mut names = meta_keys(study.rows.iter());
    let has_more = names.len() > MOST_META_COLUMNS;
    names.truncate(MOST_META_COLUMNS);
    for &name in &names {
        let key = Key::Meta(name.into());
        sheet = sheet.user_column(name, move |item| key.value(row(item)));
    }
    if has_more {
        sheet = sheet.column("other_meta", move |item| {
            let mut rest = row(item).meta.to_json();
            rest.retain(|name, _| !names.contains(&name.as_str()));
            Value::Object(rest).to_string()
        });
    }
    sheet
        .column("random_stream", move |item| row(item).stream.as_deref())
        .column("source_file", move |item| row(item).source.as_deref())
}
