//! runs.csv and heuristics.csv: the data behind the tables, one observation a row.

use serde::Serialize;
use serde_json::{Map, Value};

use super::group::{Key, meta_keys};
use super::measure::{ALGORITHM1, Measured, Solved, Study};
use super::render::Sheet;
use super::{HeuristicRun, Row};
use crate::formats::Record;

/// Further keys of `meta` share one column, or a key for each instance would square the file.
const MOST_META_COLUMNS: usize = 100;

/// The word that JSON has for an option or a status.
pub fn word(value: impl Serialize) -> String {
    serde_json::json!(value).as_str().unwrap_or_default().to_owned()
}

fn status(row: &Measured) -> String {
    match &row.solved {
        None => "missing".into(),
        Some(solved) if solved.is_proved() => "optimal".into(),
        Some(Solved { bound: None, .. }) => "contradicted".into(),
        Some(solved) => word(solved.record.status),
    }
}

pub fn runs_csv<'a>(study: &'a Study<'a>) -> Vec<u8> {
    let solved = |row: &'a Measured| row.solved.as_ref();
    let record = move |row| -> Option<&Record> { Some(solved(row)?.record) };
    let ratio = move |row, end: usize| solved(row).and_then(|s| s.ratio_ends(s.algorithm1)[end]);
    let sheet = Sheet::<&Measured>::new()
        .column("name", |row| row.row.name.as_str())
        .column("instance_hash", |row| row.row.instance_hash.as_str());
    parameters(sheet, study, |row| row.row)
        .column("status", status)
        .column("cost", move |row| Some(row.row.cost_unit.decimal(solved(row)?.best)))
        .column("cost_source", move |row| Some(solved(row)?.source))
        .column("lower_bound", move |row| Some(record(row)?.lower_bound))
        .column("root_bound", move |row| Some(record(row)?.root_bound))
        .column("seconds", move |row| Some(record(row)?.seconds))
        .column("nodes", move |row| Some(record(row)?.nodes))
        .column("algorithm1", move |row| Some(record(row)?.algorithm1))
        .column("lemma2", move |row| record(row)?.lemma2)
        .column("alpha", move |row| Some(record(row)?.alpha))
        .column("beta", move |row| Some(record(row)?.beta))
        .column("guarantee", move |row| record(row)?.guarantee)
        .column("ratio_min", move |row| ratio(row, 0))
        .column("ratio_max", move |row| ratio(row, 1))
        .column("has_ties", move |row| Some(record(row)?.has_ties))
        .column("threads", move |row| Some(record(row)?.threads))
        .column("memory_bound", move |row| Some(record(row)?.memory_bound))
        .column("time_limit", move |row| record(row)?.options.time_limit)
        .column("memory_limit", move |row| Some(record(row)?.options.memory_limit))
        .column("gap", move |row| Some(record(row)?.options.gap))
        .column("bound", move |row| Some(word(record(row)?.options.bound)))
        .column("dominance", move |row| Some(record(row)?.options.dominance))
        .column("ties", move |row| Some(word(record(row)?.options.ties)))
        .column("version", move |row| Some(record(row)?.version.as_str()))
        .column("cpu", move |row| Some(record(row)?.machine.cpu.as_str()))
        .column("contradiction", |row| row.contradictions().join("; "))
        .write(study.rows.iter())
}

/// A run that happened or should have.
#[derive(Clone, Copy)]
struct Attempt<'a> {
    row: &'a Measured<'a>,
    method: &'a str,
    repeat: usize,
    run: Option<&'a HeuristicRun>,
}

impl<'a> Attempt<'a> {
    fn all(study: &'a Study, row: &'a Measured) -> Vec<Self> {
        let mut attempts = vec![Self { row, method: ALGORITHM1, repeat: 0, run: None }];
        for heuristic in &study.dataset.heuristics {
            let (method, first) = (heuristic.name.as_str(), attempts.len());
            attempts.extend((0..heuristic.repeats).map(|repeat| Self {
                row,
                method,
                repeat,
                run: None,
            }));
            for run in row.row.heuristic_runs.iter().filter(|run| run.heuristic == method) {
                let attempt = Self { row, method, repeat: run.repeat, run: Some(run) };
                match attempts[first..].get_mut(run.repeat) {
                    Some(expected) if expected.run.is_none() => *expected = attempt,
                    _ => attempts.push(attempt),
                }
            }
        }
        attempts
    }

    fn cost(self) -> Option<u128> {
        match self.run {
            Some(run) => self.row.row.cost_of(run),
            None if self.method == ALGORITHM1 => Some(self.row.solved.as_ref()?.algorithm1),
            None => None,
        }
    }

    fn status(self) -> &'a str {
        let without_run = if self.cost().is_some() { "ok" } else { "missing" };
        self.run.map_or(without_run, |run| &run.status)
    }

    fn ratio(self, end: usize) -> Option<f64> {
        self.row.solved.as_ref()?.ratio_ends(self.cost()?)[end]
    }
}

pub fn heuristics_csv<'a>(study: &'a Study<'a>) -> Vec<u8> {
    let sheet = Sheet::<Attempt>::new()
        .column("name", |attempt| attempt.row.row.name.as_str())
        .column("instance_hash", |attempt| attempt.row.row.instance_hash.as_str())
        .column("heuristic", |attempt| attempt.method)
        .column("repeat", |attempt| attempt.repeat + 1)
        .column("heuristic_seed", |attempt| attempt.run?.seed)
        .column("status", Attempt::status)
        .column("cost", |attempt| Some(attempt.row.row.cost_unit.decimal(attempt.cost()?)))
        .column("ratio_min", |attempt| attempt.ratio(0))
        .column("ratio_max", |attempt| attempt.ratio(1))
        .column("seconds", |attempt| Some(attempt.run?.seconds))
        .column("message", |attempt| Some(attempt.run?.message.as_str()));
    parameters(sheet, study, |attempt| attempt.row.row)
        .write(study.rows.iter().flat_map(|row| Attempt::all(study, row)))
}

/// Adds n, the parameters and `meta`.
fn parameters<'a, T: Copy + 'a>(
    mut sheet: Sheet<'a, T>,
    study: &'a Study,
    row: fn(T) -> &'a Row,
) -> Sheet<'a, T> {
    for key in Key::PARAMETERS {
        sheet = sheet.column(&key.name(), move |item| key.value(row(item)));
    }
    let mut names = meta_keys(study.rows.iter().map(|measured| measured.row));
    let has_more = names.len() > MOST_META_COLUMNS;
    names.truncate(MOST_META_COLUMNS);
    for &name in &names {
        let key = Key::Meta(name.into());
        sheet = sheet.user_column(name, move |item| key.value(row(item)));
    }
    if has_more {
        sheet = sheet.column("other_meta", move |item| {
            let rest = row(item).meta.iter().filter(|(name, _)| !names.contains(&name.as_str()));
            let rest: Map<_, _> = rest.map(|(name, value)| (name.clone(), value.clone())).collect();
            Value::Object(rest).to_string()
        });
    }
    sheet
}
