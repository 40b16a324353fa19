//! What people call the columns of a table.

use super::draft::excerpt;

/// What a column, or a line above the jobs, states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Id,
    Instance,
    Transport,
    Weight,
    Parameter(Parameter),
    /// Notes and row numbers.
    Skipped,
}

/// A number that belongs to a whole instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    Capacity,
    BatchTime,
    ReturnTime,
    Vehicles,
    BatchCost,
}

/// The first name of each field is its own. The others are in the form that [`simplified`] gives.
const NAMES: [(Field, &str); 10] = [
    (
        Field::Transport,
        "transport transporttime transportation transportationtime transporttimes travel \
         traveltime tau tauj taui τ τj t tj",
    ),
    (Field::Weight, "weight weights jobweight w wj wi priority"),
    (Field::Id, "id job jobs jobid jobname jobno jobnumber name j"),
    (Field::Instance, "instance instanceid instancename"),
    (Field::Parameter(Parameter::Capacity), "capacity batchcapacity batchsize c"),
    (
        Field::Parameter(Parameter::BatchTime),
        "batch_time batchtime batchprocessingtime processingtime p",
    ),
    (Field::Parameter(Parameter::ReturnTime), "return_time returntime return emptyreturn"),
    (Field::Parameter(Parameter::Vehicles), "vehicles numberofvehicles m"),
    (Field::Parameter(Parameter::BatchCost), "batch_cost batchcost lambda λ"),
    (Field::Skipped, "note notes comment comments remark remarks index row no nr unnamed0"),
];

impl Field {
    /// The field that `label` names, in any letter case and with any unit in brackets.
    pub fn named(label: &str) -> Option<Self> {
        let label = simplified(label);
        all_names().find(|&(_, name)| name == label).map(|(field, _)| field)
    }

    /// The field of which `label` looks like a misspelling.
    pub fn misspelt(label: &str) -> Option<Self> {
        let label = simplified(label);
        let is_near = |name: &str| {
            name.len() > 4 && strsim::damerau_levenshtein(&label, name) <= name.len().div_ceil(4)
        };
        all_names().find(|&(field, name)| field != Self::Skipped && is_near(name)).map(|n| n.0)
    }

    pub fn name(self) -> &'static str {
        all_names().find(|&(field, _)| field == self).map_or("", |(_, name)| name)
    }

    /// Each field's own name.
    pub fn own_names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().map(|(field, _)| field.name())
    }
}

impl Parameter {
    pub fn name(self) -> &'static str {
        Field::Parameter(self).name()
    }

    /// As [`Field::named`], where no job is meant, so that a bare τ is the return time.
    pub fn named(label: &str) -> Option<Self> {
        match Field::named(label) {
            Some(Field::Parameter(parameter)) => Some(parameter),
            _ => is_bare_tau(label).then_some(Self::ReturnTime),
        }
    }
}

fn all_names() -> impl Iterator<Item = (Field, &'static str)> {
    NAMES.iter().flat_map(|&(field, names)| names.split(' ').map(move |name| (field, name)))
}

/// The paper has τ_j for a transport time and τ for the return time. People write τ for both.
pub fn is_bare_tau(label: &str) -> bool {
    matches!(simplified(label).as_str(), "tau" | "τ")
}

/// The letters and digits before any bracket, in lower case.
pub fn simplified(label: &str) -> String {
    let before_unit = label.split(['(', '[']).next().unwrap_or_default();
    excerpt(before_unit).to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

/// The unit of time in a label such as `transport (min)`.
pub fn time_unit(label: &str) -> Option<&'static str> {
    unit_named(label.split_once(['(', '['])?.1)
}

pub fn unit_named(word: &str) -> Option<&'static str> {
    match simplified(word).as_str() {
        "ms" => Some("milliseconds"),
        "s" | "sec" | "secs" | "seconds" => Some("seconds"),
        "min" | "mins" | "minutes" => Some("minutes"),
        "h" | "hr" | "hrs" | "hours" => Some("hours"),
        "d" | "days" => Some("days"),
        _ => None,
    }
}
