//! Excel's workbooks. calamine gives the cells, but not what is hidden or was never calculated.

use std::io::Cursor;

use calamine::{Data, DataType, Reader, SheetType, SheetVisible, Xlsx};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::Cell;
use super::format::cell_text;
use super::sheet::SheetWriter;
use super::xml::{Element, collect};
use super::{Archive, damaged};
use crate::formats::read::fault::Fault;

/// A row or a column that is narrower shows nothing.
const SLIVER: f64 = 0.5;

pub fn read(content: &[u8], archive: &mut Archive, writer: &mut SheetWriter) -> Result<(), Fault> {
    // One reader gives a cell's style or its formula, but not both.
    let open = || Xlsx::new(Cursor::new(content)).map_err(damaged);
    let (mut book, mut twin) = (open()?, open()?);
    let (mut paths, mut is_stale) = (links(archive, "xl/workbook.xml")?, false);
    let parts: FxHashMap<_, _> = collect(archive, "xl/workbook.xml", |element| {
        // Libraries store a stand-in for each formula, and ask the spreadsheet to calculate.
        is_stale |= element.is_set("fullCalcOnLoad") || element.get("calcOnSave") == "0";
        Some((element.get("name"), paths.remove(&element.get("id"))?))
    })?;
    for sheet in book.sheets_metadata().to_vec() {
        let Some(path) = parts.get(&sheet.name).filter(|_| sheet.typ == SheetType::WorkSheet)
        else {
            continue;
        };
        let mut row = 0.0;
        let hidden_rows: FxHashSet<_> = collect(archive, path, |own| {
            let number = |name| own.get(name).parse::<f64>().ok();
            let hides =
                |size| own.is_set("hidden") || number(size).is_some_and(|size| size < SLIVER);
            if own.name() == "col" && hides("width") {
                writer.hidden_columns.push((number("min")? - 1.0) as u32..number("max")? as u32);
            }
            row = (own.name() == "row").then(|| number("r").unwrap_or(row + 1.0))?;
            hides("ht").then_some((row - 1.0) as u32)
        })?;
        for part in links(archive, path)?.values().filter(|part| part.ends_with(".xml")) {
            let note =
                |own: &Element| matches!(own.name(), "text" | "txBody").then(|| own.text.clone());
            writer.notes.append(&mut collect(archive, part, note)?);
        }
        let mut ahead = book.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?;
        ahead.sort_by_key(|own| std::cmp::Reverse(own.start));
        let mut merged = Vec::new();
        // Cell by cell, since one stray cell far away would make the whole range enormous.
        let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        let mut formulas = twin.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some((_, style)) = cells.next_cell_with_style_id().map_err(damaged)?
            && let Some(cell) = formulas.next_cell_with_formula().map_err(damaged)?
        {
            let (at, value, style) = (cell.pos, Data::from(cell.value), cells.styles().get(style));
            // Only those that reach this row, since a report may merge cells in every one.
            merged.extend(std::iter::from_fn(|| ahead.pop_if(|own| own.start <= at)));
            merged.retain(|own| own.end >= at);
            let format = style.and_then(|style| style.number_format.as_ref());
            let font = style.and_then(|style| style.font.as_ref());
            let cell = Cell {
                text: cell_text(&value, format.map_or("", |format| &format.format_code)),
                formula: cell.formula,
                is_stale: (is_stale && !value.is_error()) || value.is_empty(),
                is_typed: value.is_string(),
                is_covered: merged.iter().any(|own| own.start != at && own.contains(at.0, at.1)),
                is_struck: font.is_some_and(|font| font.strikethrough),
            };
            let is_hidden = hidden_rows.contains(&at.0) || sheet.visible != SheetVisible::Visible;
            writer.put(at, &cell, is_hidden)?;
        }
        writer.end_sheet(&sheet.name)?;
    }
    Ok(())
}

/// The paths of the parts that the one at `path` refers to, by their ids.
fn links(archive: &mut Archive, path: &str) -> Result<FxHashMap<String, String>, Fault> {
    let (folder, file) = path.rsplit_once('/').unwrap_or_default();
    collect(archive, &format!("{folder}/_rels/{file}.rels"), |link| {
        let target = link.get("Target");
        let nearby = format!("xl/{}", target.trim_start_matches("../"));
        let path = target.strip_prefix('/').map_or(nearby, str::to_owned);
        (!target.is_empty()).then(|| (link.get("Id"), path))
    })
}
