//! A cell of either format, and whether its value can be relied on.

use crate::formats::read::lines::UNREADABLE;

/// A row and a column, from 0.
pub type Place = (u32, u32);

pub struct Cell {
    pub text: String,
    pub formula: Option<String>,
    /// Whether the value of a formula is only a stand-in.
    pub is_stale: bool,
    /// Whether it holds text, and no stored number.
    pub is_typed: bool,
    pub is_covered: bool,
    pub is_struck: bool,
}

impl Cell {
    /// Hidden text is read as any other, so that a hidden column keeps its name.
    pub fn refusal(&self, place: Place, is_hidden: bool) -> Option<&'static str> {
        Some(match &self.formula {
            _ if is_hidden && self.text.contains(char::is_numeric) => {
                "a number is in a hidden or filtered row, column or sheet; show it, or delete it"
            }
            Some(formula) if is_aggregate(formula, place) => {
                "a formula sums up the rows above it; remove this row of sums"
            }
            Some(_) if self.is_stale => {
                "a formula was never calculated; open the workbook in a spreadsheet program, \
                 recalculate and save it"
            }
            _ if self.text.is_empty() => return None,
            _ if self.is_covered => "a value lies under a merged cell; unmerge the cells",
            _ if self.is_struck => "a cell is struck out; delete it, or remove the line through it",
            _ => return None,
        })
    }
}

/// The text that stands for a cell which is refused for `cause`.
pub fn unreadable(cause: &str) -> String {
    format!("{UNREADABLE}{cause}")
}

/// Whether `formula` is a sum or another statistic of cells above it.
fn is_aggregate(formula: &str, (row, column): Place) -> bool {
    let ranges = regex!(
        r"(SUM|AVERAGE|MEDIAN|MIN|MAX|COUNTA?|STDEV[.PS]*)\([\[.$]*([A-Z]{1,3})\$?\d+:[.$]*[A-Z]+\$?(\d+)"
    );
    let number = |name: &str| name.bytes().fold(0, |all, own| 26 * all + u32::from(own - b'@'));
    formula.contains("SUBTOTAL(")
        || ranges.captures_iter(formula).any(|range| {
            number(&range[2]) - 1 == column && range[3].parse().is_ok_and(|last: u32| last <= row)
        })
}
