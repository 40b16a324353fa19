//! Instances in JSON: one, an array of them, or one after another.

mod frame;
mod syntax;

use std::path::Path;
use std::str::FromStr;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;
use serde_json::{Map, Value, json};

use super::collector::Collector;
use super::draft::{Draft, count, short_label};
use super::fault::{Fault, Frame, excerpt};
use super::names::{Field, unread};
use super::options::ReadOptions;
use super::statement::states;
use super::table::{self, Header};
use super::value::Notation;
use crate::formats::number::known_format;
use crate::model::{BatchCost, Decimal, DecimalError, Instance};
pub use syntax::is_json;
use syntax::{fields, list, without_comments};

const MAX_META_DEPTH: usize = 32;
const INSTANCE_KEYS: &str = "the keys are jobs, capacity, batch_time, return_time, vehicles, \
                             batch_cost, name, meta and format";

/// The text where a fault begins, and its cause.
type Misfit<'a> = (&'a str, String);

pub fn parse(text: &str, found: &mut Collector) -> Result<(), Fault> {
    let text = &*without_comments(text);
    let values = syntax::values(text)?;
    if let Some(table) = frame::as_table(&values) {
        let table = table?;
        found.frame = Frame::Records;
        let header = Header::find(&table)
            .ok_or(Fault::new("the keys name no columns; make each a short text"))?;
        return table::parse(&table, &header, Notation::of_program(), Draft::default(), found);
    }
    let outcome = values.into_iter().try_for_each(|value| read_instance(value, found));
    outcome.map_err(|(place, cause)| Fault::before(place, text, cause))
}

impl<'de> Deserialize<'de> for Instance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = Box::<RawValue>::deserialize(deserializer)?;
        let (options, mut instance) = (ReadOptions::default(), None);
        let mut keep = |one| instance = Some(one);
        let mut found = Collector::new(Path::new(""), &options, &mut keep);
        read_instance(&text, &mut found).map_err(|(_, cause)| D::Error::custom(cause))?;
        found.finish().map_err(D::Error::custom)?;
        instance.ok_or_else(|| D::Error::custom("expected one instance"))
    }
}

fn read_instance<'a>(value: &'a RawValue, found: &mut Collector) -> Result<(), Misfit<'a>> {
    let (text, options, mut draft, mut jobs) =
        (value.get(), found.options, Draft::default(), Vec::new());
    let example = "an instance such as {\"capacity\": 2, …}";
    each_field(value, example, options, &mut draft, |draft, key, value| {
        let whole = || count(key, number(key, value)?);
        match key {
            "jobs" => jobs = list(value).ok_or("jobs must be a list")?,
            "name" => draft.name = label(key, value)?.unwrap_or_default(),
            "capacity" => draft.capacity = Some(whole()?),
            "vehicles" => draft.vehicles = Some(whole()?),
            "batch_time" => draft.batch_time = Some(number(key, value)?),
            "return_time" => draft.return_time = Some(number(key, value)?),
            "batch_cost" => draft.batch_cost = Some(batch_cost(key, value)?),
            "meta" => draft.meta = meta(value)?,
            "format" => _ = known_format(json!(whole()?)).map_err(|own| own.to_string())?,
            _ => check_remark(key, value, INSTANCE_KEYS)?,
        }
        Ok(())
    })?;
    found.expect_jobs(jobs.len()).map_err(|cause| (text, cause))?;
    draft.jobs.reserve_exact(jobs.len());
    for (job, position) in jobs.into_iter().zip(1..) {
        let in_job = |(place, cause)| (place, format!("job {position}: {cause}"));
        read_job(job, options, &mut draft).map_err(in_job)?;
    }
    found.add(draft).map_err(|cause| (&text[text.len() - 1..], cause))
}

fn read_job<'a>(
    job: &'a RawValue,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<(), Misfit<'a>> {
    let (mut id, mut transport, mut weight) = (None, None, Decimal::from(1));
    each_field(job, "an object such as {\"transport\": 3}", options, draft, |_, key, value| {
        match key {
            "id" => id = label(key, value)?,
            "transport" => transport = Some(number(key, value)?),
            "weight" => weight = number(key, value)?,
            _ => check_remark(key, value, "the model's jobs have only transport, weight and id")?,
        }
        Ok(())
    })?;
    draft.push(id, transport.ok_or_else(|| (job.get(), "transport is missing".into()))?, weight);
    Ok(())
}

/// Reads each field of `object` that `options` do not ignore.
fn each_field<'a>(
    object: &'a RawValue,
    example: &str,
    options: &ReadOptions,
    draft: &mut Draft,
    mut read: impl FnMut(&mut Draft, &str, &'a RawValue) -> Result<(), String>,
) -> Result<(), Misfit<'a>> {
    let fields = fields(object).ok_or_else(|| (object.get(), format!("expected {example}")))?;
    for (at, (key, value)) in fields.iter().enumerate() {
        if options.ignores(key) {
            draft.ignored.extend((!draft.ignored.contains(key)).then(|| key.clone()));
        } else if fields[..at].iter().any(|(earlier, _)| earlier == key) {
            return Err((value.get(), format!("the key {:?} comes twice", excerpt(key))));
        } else {
            read(draft, key, value).map_err(|cause| (value.get(), cause))?;
        }
    }
    Ok(())
}

/// Any other key must be a note, with text that states nothing.
fn check_remark(key: &str, value: &RawValue, known: &str) -> Result<(), String> {
    let is_note = Field::named(key) == Some(Field::Notes) && value.get().starts_with('"');
    let is_harmless = is_note && !states(value.get().trim_matches('"'));
    is_harmless.then_some(()).ok_or_else(|| unread("key", key, known))
}

/// A number or a time, also in quotes: some languages can write long ones in no other way.
fn number<N: FromStr<Err = DecimalError>>(key: &str, value: &RawValue) -> Result<N, String> {
    let text = value.get();
    text.trim_matches('"').parse().map_err(|cause| format!("{key} {} {cause}", excerpt(text)))
}

/// A string, or a number taken as its text.
fn label(key: &str, value: &RawValue) -> Result<Option<String>, String> {
    let text = value.get();
    if text.starts_with(|first: char| first == '-' || first.is_ascii_digit()) {
        return short_label(key, text).map(Some);
    }
    let label: Option<String> =
        serde_json::from_str(text).map_err(|_| format!("{key} {} is not a text", excerpt(text)))?;
    label.map(|label| short_label(key, label)).transpose()
}

fn batch_cost(key: &str, value: &RawValue) -> Result<BatchCost<Decimal>, String> {
    let Some(fees) = list(value) else { return number(key, value).map(BatchCost::Linear) };
    fees.iter().map(|fee| number(key, fee)).collect::<Result<_, _>>().map(BatchCost::Table)
}

fn meta(value: &RawValue) -> Result<Map<String, Value>, String> {
    fn depth(value: &Value) -> usize {
        match value {
            Value::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
            Value::Object(fields) => 1 + fields.values().map(depth).max().unwrap_or(0),
            _ => 0,
        }
    }
    match serde_json::from_str(value.get()).ok().filter(|meta| depth(meta) <= MAX_META_DEPTH) {
        Some(Value::Null) => Ok(Map::new()),
        Some(Value::Object(meta)) => Ok(meta),
        _ => Err(format!("meta must be an object, nested at most {MAX_META_DEPTH} deep")),
    }
}
