//! Results as `tbs verify` reads them, from tbs or from elsewhere.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::formats::{Fault, NamedSchedule, ReadError, Record, Version, read_text};
use crate::model::Decimal;
use crate::paper::Ties;
use crate::solver::Status;
use crate::verify::Certificate;

type Fields = BTreeMap<String, Box<RawValue>>;

/// A result of which only the schedule is required. Whatever else it states must be true.
#[derive(Debug, Deserialize)]
#[serde(expecting = "a result with a schedule")]
pub struct Claim {
    #[serde(rename = "format")]
    _format: Option<Version>,
    pub name: Option<String>,
    pub instance_hash: Option<String>,
    pub status: Option<Status>,
    cost: Option<Decimal>,
    pub lower_bound: Option<Decimal>,
    pub certified_bound: Option<Decimal>,
    /// Version 0.1.0 wrote it.
    solver_bound: Option<Decimal>,
    root_bound: Option<Decimal>,
    algorithm1: Option<Decimal>,
    #[serde(default)]
    pub options: ClaimedOptions,
    pub schedule: NamedSchedule,
    pub certificate: Option<Certificate>,
    #[serde(skip)]
    fields: Fields,
}

#[derive(Debug, Default, Deserialize)]
pub struct ClaimedOptions {
    #[serde(default)]
    pub ties: Ties,
    pub gap: Option<Decimal>,
}

impl Claim {
    pub fn of(record: &Record) -> serde_json::Result<Self> {
        let text = serde_json::to_string(record)?;
        Ok(serde_json::from_str::<Self>(&text)?.with(serde_json::from_str(&text)?))
    }

    fn with(self, mut fields: Fields) -> Self {
        fields.retain(|name, _| name != "schedule" && name != "certificate");
        Self { fields, ..self }
    }

    /// Any field but the schedule and the certificate, or null.
    pub fn field(&self, name: &str) -> serde_json::Result<Value> {
        self.fields.get(name).map_or(Ok(Value::Null), |text| serde_json::from_str(text.get()))
    }

    /// The greatest bound that any field claims, if its schedule costs `cost`.
    pub fn greatest_bound(&self, cost: Decimal) -> Option<Decimal> {
        let optimum = (self.status == Some(Status::Optimal)).then_some(cost);
        let certified = self.certificate.as_ref().map(|certificate| certificate.bound);
        let Self { lower_bound, certified_bound, solver_bound, root_bound, .. } = *self;
        let bounds = [optimum, lower_bound, certified_bound, solver_bound, root_bound, certified];
        bounds.into_iter().flatten().max()
    }

    /// A result of `tbs approx` has no cost of its own: its schedule is Algorithm 1's.
    pub fn stated_cost(&self) -> Option<Decimal> {
        let is_approx = self.status.is_none() && self.instance_hash.is_some();
        self.cost.or(self.algorithm1.filter(|_| is_approx))
    }
}

/// The results in a file: one, an array of them, or one after another. There is at least one.
pub fn read_claims(path: &Path) -> Result<Vec<Claim>, ReadError> {
    parse_claims(&read_text(path)?).map_err(|fault| fault.in_file(path))
}

/// As [`read_claims`], and the file may instead hold one schedule by itself.
pub fn read_claims_or_schedules(path: &Path) -> Result<Vec<Claim>, ReadError> {
    let mut text = read_text(path)?;
    if serde_json::from_str::<Fields>(&text).is_ok_and(|fields| fields.contains_key("batches")) {
        text = format!("{{\"schedule\":{text}}}");
    }
    parse_claims(&text).map_err(|fault| fault.in_file(path))
}

fn parse_claims(text: &str) -> Result<Vec<Claim>, Fault> {
    let claims = each::<Claim>(text).and_then(|claims| {
        let fields = each::<Fields>(text)?;
        Ok(claims.into_iter().zip(fields).map(|(claim, own)| claim.with(own)).collect::<Vec<_>>())
    });
    match claims {
        Ok(claims) if claims.is_empty() => Err(Fault::new("there is no result in it")),
        claims => claims.map_err(Fault::from),
    }
}

fn each<T: DeserializeOwned>(text: &str) -> serde_json::Result<Vec<T>> {
    if text.trim_start().starts_with('[') {
        serde_json::from_str(text)
    } else {
        serde_json::Deserializer::from_str(text).into_iter().collect()
    }
}
