//! An instance as far as a file has stated it, and the checks that all readers share.

use serde_json::{Map, Value};

use super::ReadOptions;
use crate::model::{BatchCost, Decimal, Instance, InstanceSpec, JobSpec, Unit};

#[derive(Debug, Default)]
pub struct Draft {
    pub name: String,
    pub capacity: Option<usize>,
    pub batch_time: Option<Decimal>,
    pub return_time: Option<Decimal>,
    pub vehicles: Option<usize>,
    pub batch_cost: Option<BatchCost<Decimal>>,
    pub jobs: Vec<JobSpec>,
    pub meta: Map<String, Value>,
}

impl Draft {
    pub fn finish(self, options: &ReadOptions) -> Result<Instance, String> {
        let missing = |key: &str| {
            format!("{key} is missing; add it to the file, or pass --{}", key.replace('_', "-"))
        };
        let mut spec = InstanceSpec::new(
            options.capacity.or(self.capacity).ok_or_else(|| missing("capacity"))?,
            options.batch_time.or(self.batch_time).ok_or_else(|| missing("batch_time"))?,
            options.return_time.or(self.return_time).ok_or_else(|| missing("return_time"))?,
            self.jobs,
        );
        spec.vehicles = options.vehicles.or(self.vehicles).unwrap_or(1);
        if let Some(batch_cost) = options.batch_cost.map(BatchCost::Linear).or(self.batch_cost) {
            spec.batch_cost = batch_cost;
        }
        spec.name = self.name;
        spec.meta = self.meta;
        spec.build().map_err(|cause| cause.to_string())
    }
}

/// `number` as a count of things.
pub fn count(key: &str, number: Decimal) -> Result<usize, String> {
    let whole = Unit::default().count(number);
    let whole = whole.ok_or_else(|| format!("{key} {number} is not a whole number"))?;
    usize::try_from(whole).map_err(|_| format!("{key} {number} is too large"))
}

/// The known word that is most like `word`.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> &'a str {
    let word = excerpt(word).to_lowercase();
    let likeness = |known: &&str| strsim::jaro_winkler(&word, known);
    known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default()
}

/// The start of a user's text, short enough for a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(48) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
