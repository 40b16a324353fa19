//! Reports of made-up results, whose numbers are round enough to be checked by hand.

mod comparisons;
mod design;
mod exact;
mod files;
mod layout;
mod ratios;
mod statements;
mod theorems;

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use serde_json::Value;

use super::input::{Code, Dataset, Method, MethodRun, ReportOptions, Row, Settings, SolverRun};
use super::meta::Meta;
use super::{Report, ReportError, check_keys, gantt, of_comparison, of_study};
use crate::formats::{Fraction, Machine, Record};
use crate::model::Instance;
use crate::solver::{Options, Status, solve};

/// The names that a dataset's heuristics get, in order.
const HEURISTICS: [&str; 3] = ["mine", "other", "third"];

/// An instance with this name as its hash, on which nothing has run.
fn missing(name: &str) -> Row {
    let mut instance = Instance::of(2, 1, 0, &[(1, 1)]);
    instance.name = name.into();
    Row::new(&instance, name, None)
}

/// A result with a guarantee of 5/2 and no Lemma 2, which took a second.
fn solved(name: &str, algorithm1: u128, cost: u128, lower_bound: u128) -> Row {
    static ANY: LazyLock<Record> = LazyLock::new(|| {
        let instance = Instance::of(2, 1, 0, &[(1, 1)]);
        let options = Options::default();
        Record::new(&instance, &options, &solve(&instance, &options)).unwrap()
    });
    let mut record = Record {
        status: if cost == lower_bound { Status::Optimal } else { Status::TimeLimit },
        algorithm1: algorithm1.into(),
        cost: cost.into(),
        lower_bound: lower_bound.into(),
        root_bound: 0.into(),
        root_bound_from: None,
        seconds: 1.0,
        cpu_seconds: None,
        nodes: 7,
        threads: 1,
        version: "0.1.0".into(),
        machine: Machine {
            cpu: "A CPU".into(),
            memory_gib: 8,
            os: "os".into(),
            arch: "arch".into(),
        },
        ..ANY.clone()
    };
    (record.exact.guarantee, record.exact.lemma2) = (Fraction::ratio(5, 2), None);
    Row { result: Some(Arc::new((&record).into())), ..missing(name) }
}

fn proved(name: &str, algorithm1: u128, optimum: u128) -> Row {
    solved(name, algorithm1, optimum, optimum)
}

impl Row {
    fn edit(mut self, edit: impl FnOnce(&mut SolverRun)) -> Self {
        edit(Arc::make_mut(self.result.as_mut().unwrap()));
        self
    }

    fn set(self, edit: impl FnOnce(&mut Settings)) -> Self {
        self.edit(|run| edit(Arc::make_mut(&mut run.settings)))
    }

    fn lemma2(self, bound: u128) -> Self {
        self.edit(|record| {
            record.lemma2 = Some(bound.into());
        })
    }

    fn without_guarantee(self) -> Self {
        self.edit(|record| record.guarantee = None)
    }

    fn meta(mut self, key: &str, value: impl Into<Value>) -> Self {
        let mut fields = self.meta.to_json();
        fields.insert(key.into(), value.into());
        self.meta = Meta::new(&fields);
        self
    }

    /// Adds the next repeat of `heuristic`, which crashed if it has no cost.
    fn ran(mut self, heuristic: &str, cost: Option<u128>) -> Self {
        let heuristic = HEURISTICS.iter().position(|&name| name == heuristic).unwrap();
        self.heuristic_runs.push(MethodRun {
            method: heuristic,
            repeat: self.heuristic_runs.iter().filter(|run| run.method == heuristic).count(),
            seed: None,
            status: if cost.is_some() { "ok" } else { "crashed" }.into(),
            value: cost.map(Into::into),
            seconds: 0.5,
            ..MethodRun::default()
        });
        self
    }
}

/// It has each heuristic that some row ran, with the most repeats that any row has.
fn dataset(name: &str, rows: impl IntoIterator<Item = Row>) -> Dataset {
    let rows: Vec<_> = rows.into_iter().collect();
    let mut repeats = BTreeMap::new();
    for run in rows.iter().flat_map(|row| &row.heuristic_runs) {
        let most = repeats.entry(run.method).or_insert(0);
        *most = (run.repeat + 1).max(*most);
    }
    let heuristic = |(index, repeats): (usize, _)| Method {
        name: HEURISTICS[index].into(),
        repeats,
        ..Method::default()
    };
    let heuristics = repeats.into_iter().map(heuristic).collect();
    Dataset { name: name.into(), rows, heuristics, ..Dataset::default() }
}

fn grouped_by(keys: &[&str]) -> ReportOptions {
    ReportOptions {
        group_by: keys.iter().map(|&key| key.into()).collect(),
        ..ReportOptions::default()
    }
}

/// With its data files among the others.
fn study_report(dataset: &Dataset, options: &ReportOptions) -> Result<Report, ReportError> {
    let mut report = of_study(dataset, options)?;
    for file in &report.data_files {
        let mut content = Vec::new();
        (file.write)(dataset, &mut content).unwrap();
        report.files.push((file.path.into(), content));
    }
    Ok(report)
}

fn report(rows: impl IntoIterator<Item = Row>) -> Report {
    dataset("test", rows).report()
}

impl Dataset {
    fn report(&self) -> Report {
        study_report(self, &ReportOptions::default()).unwrap()
    }
}

fn comparison(studies: &[Dataset]) -> Report {
    of_comparison(studies, &ReportOptions::default()).unwrap()
}

/// The fields of each row, by their column's name.
fn parse_csv(text: &str) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

impl Report {
    #[track_caller]
    fn text(&self, path: &str) -> &str {
        let file = self.files.iter().find(|(name, _)| name == path);
        str::from_utf8(&file.unwrap_or_else(|| panic!("there is no {path}")).1).unwrap()
    }

    /// Each row's fields in `columns`, with spaces between the names and between the fields.
    #[track_caller]
    fn fields(&self, path: &str, columns: &str) -> Vec<String> {
        let rows = parse_csv(self.text(path)).into_iter();
        let fields = |row: BTreeMap<_, String>| {
            columns.split(' ').map(|column| row[column].clone()).collect::<Vec<_>>().join(" ")
        };
        rows.map(fields).collect()
    }

    /// Checks numbers in the first row of a CSV file.
    #[track_caller]
    fn has_numbers(&self, path: &str, expected: &[(&str, f64)]) {
        for (column, expected) in expected {
            let found: f64 = self.fields(path, column)[0].parse().unwrap();
            assert!((found - expected).abs() < 1e-9, "{column} is {found}, not {expected}");
        }
    }

    /// Checks for words in a file, wherever its lines break.
    #[track_caller]
    fn has(&self, path: &str, words: &str) {
        let text = self.text(path);
        assert!(
            text.contains(words) || text.replace('\n', " ").contains(words),
            "no {words:?} in\n{text}"
        );
    }

    /// Checks for words on the terminal, whatever the space between them.
    #[track_caller]
    fn shows(&self, words: &str) {
        let shown = self.terminal.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(shown.contains(words), "no {words:?} in\n{}", self.terminal);
    }
}
