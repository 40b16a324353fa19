//! OpenDocument's workbooks. calamine is of no help here: it tells neither what is hidden or
//! merged, nor a number's unit, and it unpacks a cell that is repeated a billion times.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::cell::{Cell, unreadable};
use super::format::{duration_text, number_text};
use super::sheet::SheetWriter;
use super::xml::{Element, walk};
use super::{Archive, check_size};
use crate::formats::read::fault::Fault;
use crate::formats::read::value::Time;

pub const CONTENT: &str = "content.xml";

pub fn read(archive: &mut Archive, writer: &mut SheetWriter) -> Result<(), Fault> {
    let (mut hiding, mut striking) = (FxHashSet::default(), FxHashSet::default());
    let (mut row, mut column, mut described, mut cells) = (0u32, 0u32, 0u32, Vec::new());
    walk(archive, CONTENT, |element, around| {
        // Moves past the rows or columns that the element stands for.
        let span = |next: &mut u32, repeats| -> Range<u32> {
            let start = *next;
            *next = start.saturating_add(element.get(repeats).parse().unwrap_or(1));
            start..*next
        };
        let is_hidden = || matches!(element.get("visibility").as_str(), "collapse" | "filter");
        let style = || around.last().map(|style| style.get("name"));
        match element.name() {
            "table-cell" | "covered-table-cell" => {
                let (columns, cell) = (span(&mut column, "number-columns-repeated"), cell(element));
                let is_struck =
                    !striking.is_empty() && striking.contains(&element.get("style-name"));
                let is_filled = !cell.text.is_empty() || cell.formula.is_some();
                cells.extend(is_filled.then_some((columns, Cell { is_struck, ..cell })));
            }
            "table-row" => {
                let rows = span(&mut row, "number-rows-repeated");
                let size = |(all, own): &(Range<u32>, Cell)| {
                    all.len() as f64 * (own.text.len() + 1) as f64
                };
                check_size((cells.iter().map(size).sum::<f64>() * rows.len() as f64) as u64)?;
                let hides = |own: &Element| {
                    own.name() == "table" && hiding.contains(&own.get("style-name"))
                };
                let is_hidden = is_hidden() || around.iter().any(hides);
                for row in rows.take_while(|_| !cells.is_empty()) {
                    for (columns, cell) in &cells {
                        columns
                            .clone()
                            .try_for_each(|column| writer.put((row, column), cell, is_hidden))?;
                    }
                }
                (column, cells) = (0, Vec::new());
            }
            "table-column" => {
                let columns = span(&mut described, "number-columns-repeated");
                writer.hidden_columns.extend(is_hidden().then_some(columns));
            }
            "table" => {
                writer.end_sheet(&element.get("name"))?;
                (row, described) = (0, 0);
            }
            "annotation" | "text-box" | "custom-shape" => writer.notes.push(element.text.clone()),
            "table-properties" if element.get("display") == "false" => hiding.extend(style()),
            "text-properties" if element.get("text-line-through-style") == "solid" => {
                striking.extend(style())
            }
            _ => {}
        }
        Ok(())
    })
}

fn cell(cell: &Element) -> Cell {
    let (kind, shown) = (cell.get("office:value-type"), cell.text.trim());
    let text = match kind.as_str() {
        _ if cell.get("calcext:value-type") == "error" => {
            unreadable(&format!("{shown} is a spreadsheet's error, not a value; mend its formula"))
        }
        "float" | "currency" | "percentage" => {
            let shown = if kind == "percentage" { "0%" } else { shown };
            cell.get("value").parse().map_or(shown.to_owned(), |own| number_text(own, shown))
        }
        "time" => {
            let time = cell.get("time-value");
            time.parse().map_or(time, |own: Time| duration_text(own.size().0))
        }
        "date" | "boolean" => cell.get(&format!("{kind}-value")),
        _ => Some(cell.get("string-value")).filter(|own| !own.is_empty()).unwrap_or(shown.into()),
    };
    Cell {
        text,
        formula: Some(cell.get("formula")).filter(|formula| !formula.is_empty()),
        // A program that has calculated a formula also writes how its value is shown.
        is_stale: cell.text.is_empty(),
        is_typed: kind == "string",
        is_covered: cell.name() == "covered-table-cell",
        is_struck: false,
    }
}
