//! Whether a column that is not read may be left so.

use super::columns::{Column, NO_PLACE};
use super::sums::check_label;
use crate::formats::read::fault::excerpt;
use crate::formats::read::names::{Field, unread};
use crate::formats::read::statement::{DATES, is_unit, states};
use crate::formats::read::title::is_plain;
use crate::formats::read::value::{is_currency, is_time};
use crate::formats::read::words::{is_among, mentions};
use crate::model::JobSpec;

/// Cells that switch a job on or off, rank it or count it.
const FLAGS: &str = "yes no y n true false x ja nein oui non high low urgent done closed one two";
/// The names of columns that restrict a schedule or change a number, though they hold text.
const RESTRICTING: &str = "release ready arrival available earliest latest due duedate deadline \
    eta termin liefertermin size family group recipe incompatible compatible conflict conflicts \
    predecessor predecessors successor successors pred precedence after before machine oven \
    furnace vehicle truck batch setup unit units currency include exclude skip urgency importance \
    priority prio";

impl Column {
    /// Refuses a cell that is not read, if it could change the instance.
    pub fn check(&mut self, cell: &str, has_weights: bool, may_shift: bool) -> Result<(), String> {
        check_label(cell)?;
        let cause = match self.field {
            Field::Notes if may_shift && is_time(cell) => {
                "may be part of a number that was split; put that number in quotes"
            }
            Field::Notes if states(cell) => {
                "states something that tbs does not read; move it above the header"
            }
            Field::RowNumber => match cell.trim_end_matches(".0").trim_end_matches('.').parse() {
                Ok(number) if has_weights || number > self.row_number || number <= 1 => {
                    self.row_number = number;
                    return Ok(());
                }
                _ => "does not count the rows; name the column \"weight\" or \"id\"",
            },
            Field::Unknown if !self.texts.contains(cell) => {
                // A cell under no name stands beside the table, as a title does above it.
                let is_title = self.name.starts_with("column ");
                let is_remark = if is_title { is_plain(cell) } else { !states(cell) };
                self.texts.insert(cell.to_owned());
                let is_harmless = has_weights && is_remark && !is_data(&self.name, cell);
                return if is_harmless {
                    Ok(())
                } else {
                    Err(unread("column", &self.name, NO_PLACE))
                };
            }
            _ => return Ok(()),
        };
        let (cell, name) = (excerpt(cell), excerpt(&self.name));
        Err(format!("{cell:?} in the column {name:?} {cause}, or pass --ignore-column {name:?}"))
    }

    /// Refuses an unknown column if its texts may be the ids of the jobs of `instances`, or are those.
    pub fn check_texts(&self, instances: &[&[JobSpec]]) -> Result<(), String> {
        let mut ids =
            instances.iter().copied().flatten().filter_map(|job| job.id.as_ref()).peekable();
        if ids.peek().is_none() && instances.iter().all(|jobs| self.texts.len() >= jobs.len()) {
            Err(unread("column", &self.name, "if it has the ids, name it \"id\""))
        } else if ids.filter(|&id| self.texts.contains(id)).count() >= self.texts.len() {
            Err(unread("column", &self.name, "the model has no precedences"))
        } else {
            Ok(())
        }
    }
}

/// Whether a cell of the unknown column `name` may be a job's data, and not only a remark.
fn is_data(name: &str, cell: &str) -> bool {
    // A digit may only continue a code such as `PO-1042`, but not that of a week or a factor.
    let is_measure = |word: &str| {
        let code = word.split_once(char::is_numeric).map(|(code, _)| code);
        let is_code = |code: &str| code == "#" || code.contains(char::is_alphabetic);
        code.is_some_and(|code| !is_code(code) || is_among("x w kw cw wk q", code))
    };
    is_time(cell)
        || cell.contains(is_currency)
        || cell.split([' ', '(', '[', ':', '+']).any(is_measure)
        || is_unit(cell)
        || is_among(FLAGS, cell)
        || is_among(DATES, cell)
        || mentions(RESTRICTING, name)
}
