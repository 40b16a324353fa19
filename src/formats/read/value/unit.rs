//! Units of time, and what a column's name says of its times.

use crate::formats::read::words::has_word;

/// A row of [`UNITS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TimeUnit(u8);

/// Each unit's milliseconds and its names, of which the first is its own. Each is a whole number of
/// the one before, so that converting to the smallest is exact.
const UNITS: [(u128, &str); 6] = [
    (1, "milliseconds millisecond ms msec"),
    (1000, "seconds second s sec secs sek sekunden secondes segundos 秒"),
    (60_000, "minutes minute min mins mn minuten minutos minuti 分钟 分"),
    (3_600_000, "hours hour h hr hrs std stunde stunden heure heures hora horas 小时"),
    (86_400_000, "days day d tag tage jour jours día días 天"),
    (604_800_000, "weeks week wk wks"),
];

pub const KNOWN_UNITS: &str = "give times in ms, s, min, h, days or weeks, or all without a unit";

impl TimeUnit {
    /// The unit that `text` names and no more, as `min`, `(Hours)` and `in hrs.` do.
    pub fn named(text: &str) -> Option<Self> {
        let text = bare(text);
        let word = text.strip_prefix("in ").unwrap_or(&text);
        UNITS.iter().position(|unit| has_word(unit.1, word)).map(|at| Self(at as u8))
    }

    pub fn all_names() -> impl Iterator<Item = &'static str> {
        UNITS.iter().flat_map(|unit| unit.1.split(' '))
    }

    pub fn name(self) -> &'static str {
        UNITS[usize::from(self.0)].1.split(' ').next().unwrap_or_default()
    }

    pub fn milliseconds(self) -> u128 {
        UNITS[usize::from(self.0)].0
    }
}

/// In lower case, without the brackets and stops around it.
fn bare(text: &str) -> String {
    text.trim_matches(|c: char| c.is_whitespace() || "()[]（）.,".contains(c)).to_lowercase()
}

/// What a column's or a parameter's name says of its times, or how one of them was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scale {
    #[default]
    Unstated,
    Unit(TimeUnit),
    /// In parts, as `mm:ss` is, of which this unit is the smallest.
    Duration(TimeUnit),
}

impl Scale {
    /// The scale that a remark such as `(min)` or `[h:mm]` states.
    pub fn named(remark: &str) -> Option<Self> {
        match bare(remark).as_str() {
            "h:mm" | "hh:mm" | "h:min" | "h:mm:ss" | "hh:mm:ss" => {
                TimeUnit::named("min").map(Self::Duration)
            }
            "m:ss" | "mm:ss" | "min:s" | "min:sec" => TimeUnit::named("s").map(Self::Duration),
            _ => TimeUnit::named(remark).map(Self::Unit),
        }
    }

    pub fn is_in_seconds(self) -> bool {
        matches!(self, Self::Duration(unit) if unit.name() == "seconds")
    }
}
