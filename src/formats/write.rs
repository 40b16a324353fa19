//! Instances as JSON, in the user's units.

use std::io::{self, Write};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::model::{BatchCost, Decimal, Instance};

/// Writes `value` as one line of JSON.
pub fn write_json_line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(b"\n")
}

/// An instance with every default filled in and without `meta`, as a user's heuristic gets it.
pub struct Explicit<'a>(pub &'a Instance);

impl Serialize for Explicit<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_instance(self.0, true, serializer)
    }
}

/// Leaves out ids, `vehicles` and `batch_cost` where they have their defaults.
impl Serialize for Instance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_instance(self, false, serializer)
    }
}

fn serialize_instance<S: Serializer>(
    instance: &Instance,
    explicit: bool,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let fee = |&count: &u128| instance.cost_unit().decimal(count);
    let mut map = serializer.serialize_map(None)?;
    map.serialize_entry("name", instance.name())?;
    map.serialize_entry("capacity", &instance.capacity())?;
    map.serialize_entry("batch_time", &instance.time_unit().decimal(instance.batch_time()))?;
    map.serialize_entry("return_time", &instance.time_unit().decimal(instance.return_time()))?;
    if explicit || instance.vehicles() > 1 {
        map.serialize_entry("vehicles", &instance.vehicles())?;
    }
    match instance.batch_cost() {
        BatchCost::Linear(0) if !explicit => {}
        BatchCost::Linear(rate) => map.serialize_entry("batch_cost", &fee(rate))?,
        BatchCost::Table(fees) => {
            map.serialize_entry("batch_cost", &fees.iter().map(fee).collect::<Vec<_>>())?;
        }
    }
    if !explicit && !instance.meta.is_empty() {
        map.serialize_entry("meta", &instance.meta)?;
    }
    map.serialize_entry("jobs", &Jobs { instance, with_ids: explicit || has_own_ids(instance) })?;
    map.end()
}

pub(super) fn has_own_ids(instance: &Instance) -> bool {
    instance.jobs().iter().zip(1usize..).any(|(job, position)| {
        let digits = job.id.strip_prefix('J').filter(|digits| !digits.starts_with(['0', '+']));
        digits.and_then(|digits| digits.parse().ok()) != Some(position)
    })
}

struct Jobs<'a> {
    instance: &'a Instance,
    with_ids: bool,
}

#[derive(Serialize)]
struct JobFields<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a str>,
    transport: Decimal,
    weight: Decimal,
}

impl Serialize for Jobs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.instance.jobs().iter().map(|job| JobFields {
            id: self.with_ids.then_some(&job.id),
            transport: self.instance.time_unit().decimal(job.transport),
            weight: self.instance.weight_unit().decimal(job.weight),
        }))
    }
}

/// The word that JSON has for an option or a status.
pub fn json_word(value: impl Serialize) -> String {
    serde_json::json!(value).as_str().unwrap_or_default().to_owned()
}
