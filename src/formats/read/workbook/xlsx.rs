//! Excel's workbooks. calamine gives the cells, but not what is hidden or was never calculated.

use std::io::Cursor;

use calamine::{Data, DataType, Reader, SheetType, SheetVisible, Xlsx};
use rustc_hash::{FxHashMap, FxHashSet};

use super::xml::{Element, collect};
use super::{Archive, Cell, SheetWriter, damaged, duration_text, number_text, unreadable};
use crate::formats::read::source::Fault;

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

fn cell_text(value: &Data, format: &str) -> String {
    const MILLISECONDS_PER_DAY: f64 = 86_400_000.0;
    /// Later days are dates, even where the format shows their hour.
    const FIRST_DATE: f64 = 61.0;
    match value {
        Data::Float(number) if !matches!(format, "" | "General" | "0.00") => {
            let (shown, codes) =
                if format == "0" { (format.into(), String::new()) } else { sample(format) };
            let has_cases = format.contains(['<', '>']) && format.contains('"');
            let is_split = shown.trim_matches(|c| c != '0').contains(|c| !"0.,/ E+-".contains(c));
            // pandas writes a duration in days, and shows it as 0.
            let is_unseen = shown.is_empty() || (format == "0" && 0.0 < *number && *number < 0.5);
            if has_cases || is_split || is_unseen || codes.trim_end().ends_with(',') {
                return unreadable("its format shows another number; choose General or Time");
            }
            number_text(*number, &shown)
        }
        Data::DateTime(time) => {
            let codes = sample(format).1.to_lowercase();
            let is_clock = codes.contains(['h', 's']) && !codes.contains('y');
            if time.is_duration() || (is_clock && time.as_f64() < FIRST_DATE) {
                return duration_text(time.as_f64() * MILLISECONDS_PER_DAY);
            }
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        other => other.to_string(),
    }
}

/// How a number format shows a positive number, with 0 for each digit; and its codes alone.
fn sample(format: &str) -> (String, String) {
    // Text, a currency, padding or a colour, and a code.
    let parts =
        regex!(r#""([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|[_*].|\[[^\]]*\]|((?i:general)|.)"#);
    let (mut shown, mut codes) = (String::new(), String::new());
    for part in parts.captures_iter(format).take_while(|part| &part[0] != ";") {
        let code = part.get(4).map_or("", |code| code.as_str());
        let is_digit = matches!(code, "#" | "?" | "@") || code.eq_ignore_ascii_case("general");
        let text = part.iter().skip(1).flatten().next().map_or("", |text| text.as_str());
        shown += if is_digit { "0" } else { text };
        codes += code;
    }
    (shown, codes)
}
