//! The groups that a table has a row for, and what varies within them.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::input::Row;
use super::key::{Key, meta_keys};
use super::number::NOTHING;
use super::words::{around, listed, listed_up_to};
use super::{ReportError, escape};
use crate::model::ALTERED;

/// Keys of `meta` that tell of one draw or one reading, and of no factor.
const NO_FACTORS: [&str; 5] =
    ["seed", "replicate", "independent", "rounded_to_decimals", "ignored_columns"];
/// So many keys of `meta` are searched for what a row pools.
const MOST_KEYS: usize = 100;

/// One value of a key.
#[derive(Clone)]
pub struct Level {
    pub text: String,
    pub number: Option<f64>,
    /// Of a range such as `1..50`.
    ends: Option<(u64, u64)>,
}

impl Level {
    fn new(text: String) -> Self {
        let ends = text.split_once("..").and_then(|(a, b)| a.parse().ok().zip(b.parse().ok()));
        Self { number: text.parse().ok().filter(|number: &f64| number.is_finite()), ends, text }
    }

    /// Numbers by size, then texts, then ranges by their ends, then the lack of a value.
    fn order(&self, other: &Self) -> Ordering {
        let size = |level: &Self| level.number.unwrap_or(f64::INFINITY);
        (size(self).total_cmp(&size(other)))
            .then(self.text.is_empty().cmp(&other.text.is_empty()))
            .then(self.ends.cmp(&other.ends))
            .then_with(|| self.text.cmp(&other.text))
    }

    pub fn shown(&self) -> String {
        if self.text.is_empty() { NOTHING.into() } else { escape::name(&self.text) }
    }
}

/// A key, with its value in each row.
#[derive(Clone)]
pub struct Factor {
    pub key: Key,
    /// The distinct values, in order.
    pub levels: Vec<Level>,
    /// For each row, an index into `levels`.
    pub level_of: Vec<usize>,
}

impl Factor {
    pub fn new(key: Key, rows: &[&Row]) -> Self {
        Self::of_values(key.clone(), rows.iter().map(|row| key.value(row)))
    }

    /// As [`Factor::new`], with a value only where `tbs generate` was given one.
    pub fn generated(key: Key, rows: &[&Row]) -> Self {
        // A tight family's batch time follows from its scale.
        let is_free =
            |row: &Row| row.stream.is_some() || row.is_generated && key == Key::ReturnTime;
        let was_given = |row: &Row| is_free(row) && !key.is_derived(row);
        let values = rows.iter().map(|row| if was_given(row) { key.value(row) } else { "".into() });
        Self::of_values(key.clone(), values)
    }

    fn of_values<'a>(key: Key, values: impl Iterator<Item = Cow<'a, str>>) -> Self {
        let mut ids = FxHashMap::default();
        let id_of = values.map(|value| {
            let next = ids.len();
            *ids.entry(value).or_insert(next)
        });
        let id_of: Vec<_> = id_of.collect();
        let mut sorted: Vec<_> =
            ids.into_iter().map(|(text, id)| (Level::new(text.into()), id)).collect();
        sorted.sort_by(|a, b| a.0.order(&b.0));
        let mut place = vec![0; sorted.len()];
        sorted.iter().enumerate().for_each(|(level, &(_, id))| place[id] = level);
        let level_of = id_of.into_iter().map(|id| place[id]).collect();
        Self { key, levels: sorted.into_iter().map(|(level, _)| level).collect(), level_of }
    }

    /// Those of [`Key::usual`] that vary, and those of [`Key::further`] that split a group more.
    pub fn of_design(rows: &[&Row]) -> Vec<Self> {
        let usual = Key::usual().into_iter().map(|key| Self::new(key, rows));
        let mut factors: Vec<_> = usual.filter(|factor| factor.levels.len() > 1).collect();
        for further in Key::further().map(|key| Self::generated(key, rows)) {
            if further.levels.len() > 1 && further.splits(&cells(&factors, rows.len())) {
                factors.push(further);
            }
        }
        factors
    }

    fn splits(&self, cells: &[Vec<usize>]) -> bool {
        let level = |row: &usize| self.level_of[*row];
        cells.iter().any(|cell| cell.iter().any(|row| level(row) != level(&cell[0])))
    }

    /// Whether every row that has the key has a number there.
    pub fn is_numeric(&self) -> bool {
        self.levels.iter().all(|level| level.number.is_some() || level.text.is_empty())
    }

    /// For each level, the indices of its rows.
    pub fn members(&self) -> Vec<Vec<usize>> {
        cells(std::slice::from_ref(self), self.level_of.len())
    }

    /// Whether some rows do not have the key.
    pub fn has_gaps(&self) -> bool {
        self.levels.iter().any(|level| level.text.is_empty())
    }

    /// As [`Self::values`], and says if some rows have none.
    pub fn values_or_none(&self) -> String {
        self.values() + if self.has_gaps() { ", or none" } else { "" }
    }

    /// The values in words: "2, 3 and 5", or how many there are.
    pub fn values(&self) -> String {
        let known = self.levels.iter().filter(|level| !level.text.is_empty());
        match &known.collect::<Vec<_>>()[..] {
            few if few.len() <= 8 => listed(few.iter().map(|level| level.shown())),
            all @ [first, .., last] if self.is_numeric() => {
                format!("{} values from {} to {}", all.len(), first.shown(), last.shown())
            }
            all => format!("{} values", all.len()),
        }
    }
}

/// The rows of each combination of levels that occurs, in order.
pub fn cells(factors: &[Factor], rows: usize) -> Vec<Vec<usize>> {
    let mut members = BTreeMap::<Vec<_>, Vec<_>>::new();
    for row in 0..rows {
        let levels = factors.iter().map(|factor| factor.level_of[row]).collect();
        members.entry(levels).or_default().push(row);
    }
    members.into_values().collect()
}

pub struct Grouping {
    pub factors: Vec<Factor>,
    /// The indices of each group's rows, in order.
    pub groups: Vec<Vec<usize>>,
    /// Whether the last group pools the others. A lone group is its own total.
    pub has_total: bool,
    /// The other keys that vary within a group.
    pub pooled: Vec<Factor>,
    /// The factors that the default would group by.
    pub design: Vec<Factor>,
}

impl Grouping {
    pub fn new(rows: &[&Row], group_by: &[String]) -> Result<Self, ReportError> {
        let names = meta_keys(rows.iter().copied());
        let design = Factor::of_design(rows);
        let factors = match Key::chosen(group_by, &Key::all(names.iter().copied()))? {
            None => design.clone(),
            Some(keys) => keys.into_iter().map(|key| Factor::new(key, rows)).collect(),
        };
        let mut groups = cells(&factors, rows.len());
        let names = names.into_iter().filter(|name| !NO_FACTORS.contains(name)).take(MOST_KEYS);
        let others = Key::PARAMETERS.into_iter().chain(names.map(Key::meta)).map(|key| {
            let chosen = |row| if key.is_derived(row) { "".into() } else { key.value(row) };
            Factor::of_values(key.clone(), rows.iter().copied().map(chosen))
        });
        let has_values =
            |other: &Factor| other.levels.iter().filter(|l| !l.text.is_empty()).count();
        let varies = |other: &Factor| has_values(other) > 1 || other.key == Key::meta(ALTERED);
        let pooled = others.filter(|other| varies(other) && other.splits(&groups)).collect();
        let has_total = groups.len() != 1;
        groups.extend(has_total.then(|| (0..rows.len()).collect()));
        Ok(Self { factors, groups, has_total, pooled, design })
    }

    /// Names what a table's rows pool, so that nothing is pooled in silence.
    pub fn pooling_note(&self) -> Option<String> {
        let each =
            self.pooled.iter().map(|key| format!("{} ({})", key.key.noun(), key.values_or_none()));
        around("Rows are pooled over ", listed_up_to(8, each), ".")
    }

    /// For the caption of a figure that keeps only `shown` apart.
    pub fn pooled_beside(&self, shown: &[&Key]) -> String {
        let varying = self.factors.iter().chain(&self.pooled).filter(|f| f.levels.len() > 1);
        let others = varying.filter(|factor| !shown.contains(&&factor.key));
        let others = listed_up_to(8, others.map(|factor| factor.key.noun()));
        around(", pooled over ", others, "").unwrap_or_default()
    }
}
