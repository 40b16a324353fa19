//! What people call the columns of a table.

use super::fault::excerpt;
use super::value::{KNOWN_UNITS, Scale, TimeUnit, is_money, price, unit_words};
use super::words::{has_word, is_among, squeezed};

/// What a column, or a line above the jobs, states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub enum Field {
    Id,
    Instance,
    // The fields that hold numbers follow each other, and the parameters end them.
    Transport,
    Weight,
    Capacity,
    BatchTime,
    ReturnTime,
    Vehicles,
    BatchCost,
    Notes,
    RowNumber,
    /// An entry of `meta`.
    Meta,
    /// `--ignore-column` names it, or `#` stands before its name.
    Skipped,
    Unknown,
}

/// The first name of each field is its own. The others are in the form that [`simplified`] gives.
const NAMES: [(Field, &str); 11] = [
    (
        Field::Transport,
        "transport transporttime transportation transportationtime transporttimes travel \
         traveltime traveltimes transportationtimes tau tauj taui τ τj t tj",
    ),
    (Field::Weight, "weight weights jobweight w wj wi priority"),
    (Field::Id, "id job jobs jobid jobname jobno jobnumber name j"),
    (Field::Instance, "instance instanceid instancename"),
    (Field::Capacity, "capacity batchcapacity batchsize c"),
    (Field::BatchTime, "batch_time batchtime batchprocessingtime processingtime p"),
    (Field::ReturnTime, "return_time returntime return emptyreturn"),
    (Field::Vehicles, "vehicles numberofvehicles m"),
    (Field::BatchCost, "batch_cost batchcost lambda λ"),
    (Field::Notes, "note notes comment comments remark remarks description bemerkung"),
    (Field::RowNumber, "index row no nr pos sno srno lfdnr unnamed0"),
];

impl Field {
    /// The field that `label` names, in any letter case and with any unit in brackets.
    pub fn named(label: &str) -> Option<Self> {
        let find = |label: &str| {
            let label = simplified(label);
            NAMES.iter().find(|(_, names)| has_word(names, &label)).map(|&(field, _)| field)
        };
        find(label).or_else(|| {
            // As in `batch time p`.
            let (name, symbol) = split_remark(label).0.trim_end().rsplit_once(' ')?;
            let is_own =
                |own| find(symbol) == Some(own) || (own == Self::ReturnTime && is_bare_tau(symbol));
            find(name).filter(|&own| own.is_number() && symbol.len() <= 3 && is_own(own))
        })
    }

    pub fn name(self) -> &'static str {
        all_names().find(|&(field, _)| field == self).map_or("", |(_, name)| name)
    }

    /// What the remark in `label`, which names this field, says of its numbers.
    pub fn scale(self, label: &str) -> Result<Scale, String> {
        let remark = split_remark(label).1;
        let inner = squeezed(remark);
        let says_nothing = inner.is_empty() || is_among("tau τ oneway timeunits", &inner);
        let is_fee = |own: &str| {
            is_among("in of per batch run load fixed", own)
                || own.parse::<u32>().is_ok()
                || !price(own).is_empty()
        };
        let scale = match self {
            _ if says_nothing || Self::named(&inner) == Some(self) => Ok(Scale::Unstated),
            Self::Transport | Self::BatchTime | Self::ReturnTime => {
                Scale::named(remark).ok_or(KNOWN_UNITS)
            }
            Self::Capacity if !self.is_counted_in(&inner) => Err("it is a number of jobs"),
            Self::Vehicles if !self.is_counted_in(&inner) => Err("it is a number of vehicles"),
            Self::BatchCost if !unit_words(remark).all(is_fee) => {
                Err("if it is the cost of one batch, drop the remark")
            }
            // As in `priority (1 = highest)`.
            Self::Weight if regex!(r"(?i)\b1 *(=|is) *(high|top|most)").is_match(remark) => {
                Err("a rank is no weight; give urgent jobs large weights")
            }
            _ => Ok(Scale::Unstated),
        };
        let (remark, key) = (excerpt(remark), self.name());
        scale.map_err(|remedy| format!("{remark:?} is no unit that tbs knows for {key}; {remedy}"))
    }

    pub fn is_number(self) -> bool {
        (Self::Transport..=Self::BatchCost).contains(&self)
    }

    pub fn is_parameter(self) -> bool {
        (Self::Capacity..=Self::BatchCost).contains(&self)
    }

    /// As [`Field::named`], where no job is meant, so that a bare τ is the return time.
    pub fn parameter(label: &str) -> Option<Self> {
        let named = if is_bare_tau(label) { Some(Self::ReturnTime) } else { Self::named(label) };
        named.filter(|own| own.is_parameter())
    }

    /// Whether `unit` may follow this parameter's number without changing it.
    pub fn is_counted_in(self, unit: &str) -> bool {
        const JOBS: &str = "job jobs jobsperbatch jobsbatch pcs pieces parts items";
        match self {
            Self::Capacity => is_among(JOBS, &squeezed(unit)),
            Self::Vehicles => is_among("vehicle vehicles truck trucks number count pcs", unit),
            _ => is_money(unit),
        }
    }
}

/// The own name of the field that `label` names, such as `transport`, and its remark, such as a unit.
pub fn column_meaning(label: &str) -> (Option<&'static str>, &str) {
    (Field::named(label).map(Field::name), split_remark(label).1)
}

fn all_names() -> impl Iterator<Item = (Field, &'static str)> {
    NAMES.iter().flat_map(|&(field, names)| names.split(' ').map(move |name| (field, name)))
}

pub fn names_transport(label: &str) -> bool {
    Field::named(label) == Some(Field::Transport)
}

/// The paper has τ_j for a transport time and τ for the return time. People write τ for both.
pub fn is_bare_tau(label: &str) -> bool {
    matches!(simplified(label).as_str(), "tau" | "τ")
}

/// The letters and digits before any remark, in lower case.
pub fn simplified(label: &str) -> String {
    squeezed(split_remark(label).0)
}

/// The name and the remark in `transport (min)`, `transport_min` or `transport in minutes`.
pub fn split_remark(label: &str) -> (&str, &str) {
    if let Some(bracket) = label.find(['(', '[', '（']) {
        return label.split_at(bracket);
    }
    let is_unit = |word| TimeUnit::named(word).is_some() || is_among("kg eur usd gbp", word);
    match label.rsplit_once([' ', '_', '/', '\n']) {
        Some((name, last)) if !name.is_empty() && is_unit(last) => {
            (name.strip_suffix(" in").or(name.strip_suffix("_in")).unwrap_or(name), last)
        }
        _ => (label, ""),
    }
}

/// The field of which `label` is a name, or looks like a misspelling.
pub fn misspelt(label: &str) -> Option<Field> {
    let label = simplified(label);
    let is_near = |name: &str| {
        name.len() > 4 && strsim::damerau_levenshtein(&label, name) <= name.len().div_ceil(4)
    };
    let mut read = all_names().filter(|&(own, _)| own < Field::Notes);
    Field::named(&label).or_else(|| read.find(|(_, name)| is_near(name)).map(|(field, _)| field))
}

/// The refusal of a column or a key that the model has no use for, because of `cause`.
pub fn unread(kind: &str, label: &str, cause: &str) -> String {
    let near = misspelt(label).filter(|&field| field < Field::Notes && field.name() != label);
    let cause = near.map_or(cause.to_owned(), |near| format!("the nearest is {:?}", near.name()));
    let label = excerpt(label);
    format!("unknown {kind} {label:?}; {cause}. To leave it unread, pass --ignore-column {label:?}")
}

/// Whether `words` are `n` and the three parameters of plain text, in any order.
pub fn names_first_line(words: &[impl AsRef<str>]) -> bool {
    let words = || words.iter().map(AsRef::as_ref);
    let is_n = |word| simplified(word) == "n";
    let is_known = |word| is_n(word) || Field::parameter(word).is_some();
    words().len() == 4 && words().all(is_known) && words().any(is_n)
}
