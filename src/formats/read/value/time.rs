//! Times with a unit, such as `38 min`, `1:05` and `2 h 12 min`.

use std::borrow::Cow;
use std::str::FromStr;

use super::notation::{Notation, is_number};
use super::unit::{KNOWN_UNITS, Scale, TimeUnit};
use crate::formats::read::fault::excerpt;
use crate::model::{Decimal, DecimalError};

/// A time with or without a unit, made from a [`Decimal`] or parsed from `"132"`, `"2:12"` or `"2.2 h"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Time {
    pub(crate) value: Decimal,
    pub(crate) written: Scale,
}

impl From<Decimal> for Time {
    fn from(value: Decimal) -> Self {
        Self { value, written: Scale::Unstated }
    }
}

impl From<u128> for Time {
    fn from(whole: u128) -> Self {
        Decimal::from(whole).into()
    }
}

impl FromStr for Time {
    type Err = DecimalError;

    /// For options and JSON, where a plain number has only one notation.
    fn from_str(text: &str) -> Result<Self, DecimalError> {
        text.parse::<Decimal>().map(Self::from).or_else(|cause| {
            let time = Self::read("", text, Scale::Unstated, Notation::default());
            time.ok().filter(|time| time.unit().is_some()).ok_or(cause)
        })
    }
}

impl Time {
    /// Reads the whole of `cell`. `key` names it in a message.
    pub(crate) fn read(
        key: &str,
        cell: &str,
        scale: Scale,
        notation: Notation,
    ) -> Result<Self, String> {
        let refusal = match (notation.read(key, cell), scale) {
            (Ok(value), Scale::Unit(_)) => return Ok(Self { value, written: scale }),
            (Ok(value), Scale::Duration(_)) if value != Decimal::default() => {
                return Err(format!(
                    "{key} {value} is no duration such as 1:30; write it so, or name one unit"
                ));
            }
            (Ok(value), _) => return Ok(value.into()),
            (Err(refusal), _) => refusal,
        };
        if scale.is_in_seconds() && regex!(r"^[1-9]\d*h\d+min$").is_match(cell) {
            // A spreadsheet takes a typed 1:30 for hours and minutes.
            return Err(format!(
                "{key} {cell} has hours under the name mm:ss; type 1:30 as 0:01:30, or drop that name"
            ));
        }
        let text = spelt_out(cell, scale).ok_or_else(|| {
            format!(
                "{key} {:?} may be hours or minutes; name the unit (h:mm) or (mm:ss)",
                excerpt(cell)
            )
        })?;
        // The parts of `-0:12` would lose the sign.
        let parts = parts(&text).filter(|_| !cell.contains('-'));
        let parts = parts.ok_or_else(|| match cell.split('-').count() {
            3 => format!("{refusal}; if it is a date, format the cell as a number"),
            _ if cell.starts_with(char::is_numeric) && !is_number(cell) => {
                format!("{refusal}; {KNOWN_UNITS}")
            }
            _ => refusal.clone(),
        })?;
        let (mut value, smallest) = (Decimal::default(), parts[parts.len() - 1].1);
        for &(number, unit) in &parts {
            let part = Self { value: notation.read(key, number)?, written: Scale::Unit(unit) };
            value = value.plus(part.count_in(Some(smallest))?).ok_or_else(|| refusal.clone())?;
        }
        let written = if parts.len() > 1 { Scale::Duration } else { Scale::Unit };
        Ok(Self { value, written: written(smallest) })
    }

    pub(crate) fn unit(self) -> Option<TimeUnit> {
        match self.written {
            Scale::Unstated => None,
            Scale::Unit(unit) | Scale::Duration(unit) => Some(unit),
        }
    }

    /// How many of `unit` it is, which must be no larger than its own. A plain number stays as it is.
    pub(crate) fn count_in(self, unit: Option<TimeUnit>) -> Result<Decimal, String> {
        let Some((own, unit)) = self.unit().zip(unit) else {
            return Ok(self.value);
        };
        let count = self.value.times((own.milliseconds() / unit.milliseconds()).into());
        count.ok_or_else(|| format!("a time in {} has more than 38 digits", unit.name()))
    }

    /// Its size, and that of its last digit, in milliseconds if it has a unit.
    pub(crate) fn size(self) -> (f64, f64) {
        let unit = self.unit().map_or(1, TimeUnit::milliseconds) as f64;
        (unit * self.value.to_f64(), unit / 10f64.powi(self.value.places() as i32))
    }
}

/// Whether `cell` is a number, with or without a unit of time.
pub fn is_time(cell: &str) -> bool {
    is_number(cell) || spelt_out(cell, Scale::Unstated).is_none_or(|text| parts(&text).is_some())
}

/// `1:05` and ISO 8601's `PT1H5M` as `1h05min`. `None` if `scale` leaves open what `1:05` is.
fn spelt_out(cell: &str, scale: Scale) -> Option<Cow<'_, str>> {
    let clock = || regex!(r"^((?:[^:]*[^\d.,:])?\d+):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?([^\d:]*)$");
    if cell.starts_with("PT") || (cell.starts_with('P') && cell.contains("DT")) {
        return Some(cell[1..].replace('T', "").replace('M', "min").into());
    }
    let Some(clock) = cell.contains(':').then(|| clock().captures(cell)).flatten() else {
        return Some(cell.into());
    };
    let [head, middle, last, decimals, unit] =
        [1, 2, 3, 4, 5].map(|at| clock.get(at).map_or("", |own| own.as_str()));
    let units = match TimeUnit::named(unit).map_or(scale, Scale::Unit) {
        _ if !unit.is_empty() && TimeUnit::named(unit).is_none() => return Some(cell.into()),
        _ if !last.is_empty() => format!("h{middle}min{last}{decimals}s"),
        own if own.is_in_seconds() => format!("min{middle}{decimals}s"),
        Scale::Unit(unit) if unit.name() != "hours" => return None,
        _ => decimals.is_empty().then(|| format!("h{middle}min"))?,
    };
    Some(format!("{head}{units}").into())
}

/// Numbers and their units, which must fall.
fn parts(mut rest: &str) -> Option<Vec<(&str, TimeUnit)>> {
    let mut parts = Vec::<(&str, TimeUnit)>::new();
    while !rest.is_empty() {
        let (number, after) = rest.split_at(rest.find(char::is_alphabetic)?);
        let number = number.trim_end_matches(|c: char| c.is_whitespace() || "([".contains(c));
        let word;
        (word, rest) = after.split_at(after.find(char::is_numeric).unwrap_or(after.len()));
        // Alone it may be metres.
        let is_minutes = matches!(word.trim(), "m" | "M") && !(parts.is_empty() && rest.is_empty());
        let unit = TimeUnit::named(
            Some(if is_minutes { "min" } else { word }).filter(|_| is_number(number))?,
        );
        parts.push((number, unit.filter(|&unit| parts.last().is_none_or(|last| last.1 > unit))?));
    }
    (!parts.is_empty()).then_some(parts)
}
