//! An instance as far as a file has stated it, and the checks that all readers share.

use serde_json::{Map, Value};

use super::fault::excerpt;
use super::names::Field;
use super::options::ReadOptions;
use super::value::{Notation, Scale, Time, TimeUnit};
use super::value::{check_units, common_unit, parse_numbers, split_amount};
use crate::model::{BatchCost, Decimal, InstanceSpec, JobSpec, Unit};

/// The most characters in a name or an id.
const MAX_LABEL: usize = 1000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Draft {
    pub name: String,
    pub capacity: Option<usize>,
    pub batch_time: Option<Time>,
    pub return_time: Option<Time>,
    pub vehicles: Option<usize>,
    pub batch_cost: Option<BatchCost<Decimal>>,
    pub meta: Map<String, Value>,
    pub jobs: Vec<JobSpec>,
    /// The unit that a title gives to the times that have none.
    pub unit: Option<TimeUnit>,
    /// n, if it is stated above the jobs.
    pub stated_jobs: Option<usize>,
    /// The columns and keys that `--ignore-column` has named.
    pub ignored: Vec<String>,
    /// The unit in the cells of the weights.
    pub weight_cells: Option<String>,
    /// All else that is said of the unit of the weights, and of that of the batch cost.
    weight_unit: String,
    fee_unit: String,
    /// How each job's transport time was written.
    transports: Vec<Scale>,
}

impl Draft {
    pub fn push(&mut self, id: Option<String>, transport: Time, weight: Decimal) {
        self.jobs.push(JobSpec { id, transport: transport.value, weight });
        self.transports.push(transport.written);
    }

    /// Notes a `unit` of `field`, if that is one of the two that costs are made of.
    pub fn note_unit(&mut self, field: Field, unit: &str) {
        let all = if field == Field::Weight { &mut self.weight_unit } else { &mut self.fee_unit };
        if matches!(field, Field::Weight | Field::BatchCost) && !all.ends_with(unit) {
            *all += &format!(" {unit}");
        }
    }

    /// Reads the whole of `cell` as a parameter. It may be stated again, but not differently.
    pub fn set(
        &mut self,
        parameter: Field,
        cell: &str,
        scale: Scale,
        notation: Notation,
    ) -> Result<(), String> {
        fn agrees<T: PartialEq + Clone>(slot: &mut Option<T>, value: T) -> bool {
            *slot.get_or_insert_with(|| value.clone()) == value
        }
        let key = parameter.name();
        let amount = split_amount(cell).filter(|(_, unit)| parameter.is_counted_in(unit));
        let (number, unit) = amount.unwrap_or((cell, String::new()));
        self.note_unit(parameter, &unit);
        let number = || notation.read(key, number);
        let time_agrees = |slot: &mut Option<Time>| {
            let time = Time::read(key, cell, scale, notation)?;
            let old = slot.unwrap_or(time);
            let unit = old.unit().min(time.unit());
            *slot = Some(if old.unit().is_some() { old } else { time });
            Ok::<_, String>(old.count_in(unit) == time.count_in(unit))
        };
        let is_consistent = match parameter {
            Field::Capacity => agrees(&mut self.capacity, count(key, number()?)?),
            Field::Vehicles => agrees(&mut self.vehicles, count(key, number()?)?),
            Field::BatchTime => time_agrees(&mut self.batch_time)?,
            Field::ReturnTime => time_agrees(&mut self.return_time)?,
            _ if cell.starts_with('[') && cell.ends_with(']') => {
                agrees(&mut self.batch_cost, BatchCost::Table(parse_numbers(cell)?))
            }
            _ => agrees(&mut self.batch_cost, BatchCost::Linear(number()?)),
        };
        let cause = "differs from the value above it; the model has only one for all jobs";
        is_consistent.then_some(()).ok_or_else(|| format!("{key} {} {cause}", excerpt(cell)))
    }

    /// The instance with its times in one unit, and what a user must know about that unit.
    pub fn finish(
        mut self,
        options: &ReadOptions,
    ) -> Result<(InstanceSpec, Option<String>), String> {
        let missing = |key: &str| {
            format!("{key} is missing; add it to the file, or pass --{}", key.replace('_', "-"))
        };
        let jobs = self.jobs.len();
        if let Some(stated) = self.stated_jobs.filter(|&stated| stated != jobs) {
            return Err(format!("n is {stated}, but {jobs} job(s) follow; correct it"));
        }
        let capacity = options.capacity.or(self.capacity).ok_or_else(|| missing("capacity"))?;
        let time = |key, given: Option<Time>, own| given.or(own).ok_or_else(|| missing(key));
        let batch_time = time("batch_time", options.batch_time, self.batch_time)?;
        let return_time = time("return_time", options.return_time, self.return_time)?;

        let transports = self.jobs.iter().zip(&self.transports);
        let times = transports.map(|(job, &written)| Time { value: job.transport, written });
        let (unit, note) = common_unit(times, batch_time, return_time, self.unit)?;
        for (job, &written) in self.jobs.iter_mut().zip(&self.transports) {
            job.transport = Time { value: job.transport, written }.count_in(unit)?;
        }
        let (batch_time, return_time) = (batch_time.count_in(unit)?, return_time.count_in(unit)?);
        let mut spec = InstanceSpec::new(capacity, batch_time, return_time, self.jobs);
        spec.vehicles = options.vehicles.or(self.vehicles).unwrap_or(1);
        let fee = options.batch_cost.map(|given| (BatchCost::Linear(given), String::new()));
        let fee = fee.or(self.batch_cost.map(|own| (own, self.fee_unit)));
        if let Some((fee, fee_unit)) = fee.filter(|fee| fee.0 != BatchCost::Linear(0.into())) {
            // Percentages have been converted.
            let cells = self.weight_cells.filter(|own| own != "%").unwrap_or_default();
            check_units((cells + &self.weight_unit).trim(), fee_unit.trim(), unit)?;
            spec.batch_cost = fee;
        }
        (spec.name, spec.meta) = (self.name, self.meta);
        if !self.ignored.is_empty() {
            let earlier = spec.meta.get("ignored_columns").and_then(Value::as_array).cloned();
            let mut names = earlier.unwrap_or_default();
            self.ignored.retain(|name| !names.iter().any(|own| own == name));
            names.extend(self.ignored.into_iter().map(Value::from));
            spec.meta.insert("ignored_columns".into(), names.into());
        }
        Ok((spec, note))
    }
}

/// `number` as a count of things.
pub fn count(key: &str, number: Decimal) -> Result<usize, String> {
    let whole = Unit::default().count(number);
    let whole = whole.ok_or_else(|| format!("{key} {number} is not a whole number"))?;
    usize::try_from(whole).map_err(|_| format!("{key} {number} is too large"))
}

/// `text` as a name or an id.
pub fn short_label(key: &str, text: impl Into<String>) -> Result<String, String> {
    let text = text.into();
    match text.chars().nth(MAX_LABEL) {
        Some(_) => Err(format!("{key} {:?} has more than {MAX_LABEL} characters", excerpt(&text))),
        None => Ok(text),
    }
}
