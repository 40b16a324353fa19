//! What instances can be grouped by.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::input::Row;
use super::words::listed_up_to;
use super::{ReportError, escape};
use crate::model::{ALTERED, ORIGINAL_LOAD};

/// The keys that an instance's origin may add to its `meta`, beside [`ALTERED`].
const OF_ORIGIN: [&str; 4] = ["transport", "weight", "resolution", ORIGINAL_LOAD];

/// A property of an instance.
#[derive(Clone, Debug, PartialEq)]
pub enum Key {
    Jobs,
    Capacity,
    BatchTime,
    ReturnTime,
    Vehicles,
    BatchCost,
    Name,
    Source,
    Meta(String),
}

impl Key {
    pub const PARAMETERS: [Self; 6] = [
        Self::Jobs,
        Self::Capacity,
        Self::BatchTime,
        Self::ReturnTime,
        Self::Vehicles,
        Self::BatchCost,
    ];

    fn built_in() -> impl Iterator<Item = Self> {
        Self::PARAMETERS.into_iter().chain([Self::Name, Self::Source])
    }

    pub fn meta(name: &str) -> Self {
        Self::Meta(name.into())
    }

    /// The keys that always tell experiments apart.
    pub fn usual() -> [Self; 7] {
        let [family, load, altered] = ["family", "load", ALTERED].map(Self::meta);
        [family, Self::Jobs, Self::Capacity, load, Self::Vehicles, Self::BatchCost, altered]
    }

    /// The other factors that `tbs generate` can cross.
    pub fn further() -> [Self; 6] {
        let [transport, weight, resolution, original_load] = OF_ORIGIN.map(Self::meta);
        [transport, weight, resolution, original_load, Self::ReturnTime, Self::BatchTime]
    }

    /// The built-in keys and these of `meta`, each once.
    pub fn all<'a>(meta_keys: impl IntoIterator<Item = &'a str>) -> Vec<Self> {
        let mut seen = FxHashSet::default();
        let mut names: Vec<_> = meta_keys.into_iter().filter(|name| seen.insert(*name)).collect();
        if seen.contains("replicate") {
            names
                .extend(OF_ORIGIN.into_iter().chain([ALTERED]).filter(|name| !seen.contains(name)));
        }
        Self::built_in().chain(names.into_iter().map(Self::meta)).collect()
    }

    /// The keys that `--group-by` names, or `None` if it is left to the report.
    pub fn chosen(group_by: &[String], known: &[Self]) -> Result<Option<Vec<Self>>, ReportError> {
        let mut keys = Vec::new();
        for name in group_by.iter().filter(|_| group_by != ["none"]) {
            let key = Self::parse(name.trim(), known)?;
            if !keys.contains(&key) {
                keys.push(key);
            }
        }
        Ok((!group_by.is_empty()).then_some(keys))
    }

    fn parse(name: &str, known: &[Self]) -> Result<Self, ReportError> {
        let named = |name: &str| known.iter().find(|key| key.name() == name).cloned();
        let alias = || match name {
            "jobs" => Some(Self::Jobs),
            "c" => Some(Self::Capacity),
            _ => named(&name.replace('-', "_")),
        };
        let prefixed = name.strip_prefix("meta.").map(Self::meta);
        let found = named(name).or(prefixed.filter(|key| known.contains(key))).or_else(alias);
        found.ok_or_else(|| {
            let names = known.iter().map(|key| escape::plain(&key.name()).into_owned());
            ReportError::UnknownKey { key: name.into(), known: listed_up_to(30, names) }
        })
    }

    /// As `--group-by` and CSV files spell it.
    pub fn name(&self) -> String {
        let is_taken = |name: &str| Self::built_in().any(|key| key.name() == name);
        let name = match self {
            Self::Jobs => "n",
            Self::Capacity => "capacity",
            Self::BatchTime => "batch_time",
            Self::ReturnTime => "return_time",
            Self::Vehicles => "vehicles",
            Self::BatchCost => "batch_cost",
            Self::Name => "name",
            Self::Source => "source_file",
            Self::Meta(name) if is_taken(name) => return format!("meta.{name}"),
            Self::Meta(name) => name,
        };
        name.into()
    }

    /// Short, for a table or a legend.
    pub fn heading(&self) -> String {
        match self {
            Self::Jobs => "n".into(),
            Self::Capacity => "c".into(),
            Self::BatchTime => "p".into(),
            Self::ReturnTime => "τ".into(),
            Self::Vehicles => "m".into(),
            Self::Meta(_) => escape::shorten(&self.name(), 30),
            _ => self.label(),
        }
    }

    /// In words, for an axis or a caption.
    pub fn label(&self) -> String {
        match self {
            Self::Jobs => "number of jobs".into(),
            Self::Vehicles => "number of vehicles".into(),
            Self::Meta(name) if name == "transport" => "range of transport times".into(),
            Self::Meta(name) if name == "weight" => "range of weights".into(),
            Self::Meta(name) if name == ALTERED => "altered parts".into(),
            Self::Meta(name) if name == ORIGINAL_LOAD => "original load".into(),
            Self::Meta(_) => self.heading(),
            _ => self.name().replace('_', " "),
        }
    }

    /// For a sentence.
    pub fn noun(&self) -> String {
        format!("the {}", self.label())
    }

    /// Empty if the row does not have the key.
    pub fn value<'a>(&self, row: &'a Row) -> Cow<'a, str> {
        match self {
            Self::Jobs => row.jobs.to_string().into(),
            Self::Capacity => row.capacity.to_string().into(),
            Self::BatchTime => row.batch_time.to_string().into(),
            Self::ReturnTime => row.return_time.to_string().into(),
            Self::Vehicles => row.vehicles.to_string().into(),
            Self::BatchCost if row.batch_cost.is_empty() => "0".into(),
            Self::BatchCost => (&*row.batch_cost).into(),
            Self::Name => (&*row.name).into(),
            Self::Source => row.source.as_deref().unwrap_or_default().into(),
            Self::Meta(name) => row.meta.get(name).into(),
        }
    }

    /// Whether the row's value follows from its jobs and its load, and so is nobody's choice.
    pub fn is_derived(&self, row: &Row) -> bool {
        *self == Self::BatchTime
            && ["load", ORIGINAL_LOAD].iter().any(|key| !row.meta.get(key).is_empty())
    }
}

/// The keys of the rows' `meta`, in order of first use.
pub fn meta_keys<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<&'a str> {
    let mut seen = FxHashSet::default();
    rows.flat_map(|row| row.meta.keys()).filter(|name| seen.insert(*name)).collect()
}
