//! Instances as a table and as plain text.

use std::io::{self, Write};

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::{SIGNATURE, one_line, refusal};
use crate::formats::read::{EXPORTED_COLUMNS, is_summary, trimmed};
use crate::formats::write::has_own_ids;
use crate::model::{BatchCost, Decimal, Instance};

pub struct Table {
    delimiter: char,
    meta_keys: Vec<String>,
    /// Rows with one name are one instance, so no name may come twice.
    names: FxHashSet<String>,
    warning: Option<&'static str>,
}

impl Table {
    pub fn new(delimiter: char, meta_keys: Vec<String>) -> Self {
        Self { delimiter, meta_keys, names: FxHashSet::default(), warning: None }
    }

    /// Returns a warning if some text had to change.
    pub fn write(
        &mut self,
        out: &mut impl Write,
        instance: &Instance,
    ) -> io::Result<Option<&'static str>> {
        let (gap, keys) = (self.delimiter.to_string(), self.meta_keys.clone());
        if self.names.is_empty() {
            let meta = keys.iter().map(|key| self.text(&format!("meta.{key}")));
            let header: Vec<_> =
                EXPORTED_COLUMNS.map(str::to_owned).into_iter().chain(meta).collect();
            writeln!(out, "{}", header.join(&gap))?;
        }
        let name = self.unused_name(instance.name());
        let time = |count| instance.time_unit().decimal(count);
        let mut shared = vec![
            instance.capacity().to_string(),
            time(instance.batch_time()).to_string(),
            time(instance.return_time()).to_string(),
            instance.vehicles().to_string(),
            self.text(&batch_cost(instance)),
        ];
        shared.extend(keys.iter().map(|key| match instance.meta.get(key) {
            None | Some(Value::Null) => String::new(),
            Some(Value::Number(number)) => number.to_string(),
            Some(Value::String(text)) => self.text(text),
            Some(other) => self.text(&other.to_string()),
        }));
        let (mut rest, mut ids) = (shared.join(&gap), FxHashSet::default());
        for (job, position) in instance.jobs().iter().zip(1..) {
            if position == 2 && matches!(instance.batch_cost(), BatchCost::Table(_)) {
                // A list on every row would square the file.
                shared[4].clear();
                rest = shared.join(&gap);
            }
            let (id, transport) = (self.text(&job.id), time(job.transport));
            if !ids.insert(id.clone()) {
                let cause = "would read back as another job's; rename it, or export to .json";
                return Err(refusal(format!("in a table, the id {:?} {cause}", job.id)));
            }
            let weight = instance.weight_unit().decimal(job.weight);
            writeln!(out, "{name}{gap}{id}{gap}{transport}{gap}{weight}{gap}{rest}")?;
        }
        Ok(self.warning)
    }

    fn unused_name(&mut self, name: &str) -> String {
        // An empty cell would continue the instance above.
        let name = if trimmed(name).is_empty() { "unnamed" } else { name };
        let (mut unused, mut copies) = (self.text(name), 1);
        while !self.names.insert(unused.clone()) {
            copies += 1;
            unused = self.text(&format!("{name}-{copies}"));
            self.warning = Some("a name that comes again has got -2, -3 and so on");
        }
        unused
    }

    /// A cell that no spreadsheet takes for a formula, wherever it splits, and tbs for no comment,
    /// error or row of sums.
    fn text(&mut self, text: &str) -> String {
        let mut cell = String::with_capacity(text.len());
        let mut may_begin_cell = true;
        for own in trimmed(text).chars() {
            if may_begin_cell && "=+-@".contains(own) {
                cell.push('\'');
                self.warning = Some("text that a spreadsheet would run has got a ' before it");
            }
            cell.push(own);
            may_begin_cell = ",;\t\r\n".contains(own) || (may_begin_cell && " \"".contains(own));
        }
        if cell.contains([',', ';', '\t', '\r', '\n', '"'])
            || cell.starts_with(['#', '%', '/', '`'])
            || cell.starts_with("Err:")
            || is_summary(&cell)
        {
            return format!("\"{}\"", cell.replace('"', "\"\""));
        }
        cell
    }
}

/// Returns a warning if the instance has more than plain text can hold.
pub fn write_plain(out: &mut impl Write, instance: &Instance) -> io::Result<Option<&'static str>> {
    let time = |count| instance.time_unit().decimal(count);
    let name = one_line(instance.name());
    // `# of` would mean "number of", and begin no comment.
    let mark = if name.starts_with("of ") { "#" } else { "# " };
    writeln!(out, "{mark}{name}. {SIGNATURE}: n c p tau, then transport weight.")?;
    if instance.vehicles() > 1 {
        writeln!(out, "vehicles = {}", instance.vehicles())?;
    }
    if *instance.batch_cost() != BatchCost::Linear(0) {
        writeln!(out, "batch_cost = {}", batch_cost(instance))?;
    }
    let (batch_time, return_time) = (time(instance.batch_time()), time(instance.return_time()));
    writeln!(out, "{} {} {batch_time} {return_time}", instance.jobs().len(), instance.capacity())?;
    for job in instance.jobs() {
        writeln!(out, "{} {}", time(job.transport), instance.weight_unit().decimal(job.weight))?;
    }
    let loses = has_own_ids(instance) || !instance.meta.is_empty();
    Ok(loses.then_some("plain text has no ids and no meta; .csv and .jsonl keep them"))
}

fn batch_cost(instance: &Instance) -> String {
    let fee = |&count: &u128| Decimal::to_string(&instance.cost_unit().decimal(count));
    match instance.batch_cost() {
        BatchCost::Linear(rate) => fee(rate),
        BatchCost::Table(fees) => {
            format!("[{}]", fees.iter().map(fee).collect::<Vec<_>>().join(", "))
        }
    }
}
