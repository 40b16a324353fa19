//! Numbers in JSON, without loss in either direction.

use serde::de::{DeserializeOwned, Error as _};
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Number, Value};

use super::FORMAT;
use crate::model::{Decimal, Unit};

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match Unit::default().count(*self) {
            Some(whole) => serializer.serialize_u128(whole),
            None => {
                self.to_string().parse::<Number>().map_err(S::Error::custom)?.serialize(serializer)
            }
        }
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = Number::deserialize(deserializer)?;
        number.as_str().parse().map_err(|cause| D::Error::custom(format!("{number} {cause}")))
    }
}

/// Reads a float through its text, because serde_json's direct way can be off in the last bit.
pub(super) fn float<'de, D: Deserializer<'de>, F: DeserializeOwned>(
    deserializer: D,
) -> Result<F, D::Error> {
    F::deserialize(Value::deserialize(deserializer)?).map_err(D::Error::custom)
}

/// Reads the `format` field, and refuses a version that this release does not know.
pub(super) fn known_format<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        format @ 1..=FORMAT => Ok(format),
        0 => Err(D::Error::custom("there is no format 0")),
        format => Err(D::Error::custom(format!(
            "format {format} needs a newer tbs; this one reads format {FORMAT}"
        ))),
    }
}

/// A `format` field that is checked and not kept.
#[derive(Debug)]
pub struct Version;

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        known_format(deserializer).map(|_| Self)
    }
}
