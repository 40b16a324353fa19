//! Workbooks. Each sheet becomes a table with tabs, a line for each row, and is then read as one.
//!
//! A cell whose value cannot be relied on becomes its refusal, which counts once the cell is read.

mod cell;
mod format;
mod ods;
mod sheet;
mod xlsx;
mod xml;

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::collector::Collector;
use super::draft::Draft;
use super::fault::{Fault, Frame, excerpt};
use super::source::{self, MAX_BYTES};
use super::table::{self, Header};
use super::{lines, plain, preamble};
use sheet::{Sheet, SheetWriter};

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Both formats are zip archives.
pub const SIGNATURE: &[u8] = b"PK\x03\x04";

/// Each sheet with a table gives instances. The other sheets are lines above them all.
pub fn parse(content: &[u8], found: &mut Collector) -> Result<(), Fault> {
    let sheets = sheets(content)?;
    let sheets = sheets.iter().map(|sheet| (sheet, Header::find(&sheet.text)));
    let (mut tables, mut others): (Vec<_>, Vec<_>) = sheets.partition(|sheet| sheet.1.is_some());
    if tables.is_empty() {
        std::mem::swap(&mut tables, &mut others);
    }
    let (mut common, are_several) = (Draft::default(), tables.len() > 1);
    for (sheet, _) in others {
        found.frame = Frame::Sheet(excerpt(&sheet.name));
        let remedy = "The sheet has no transport column; # before its name skips it";
        preamble::read(lines::numbered(&sheet.text), sheet.notation, &mut common)
            .map_err(|fault| Fault { cause: format!("{}. {remedy}", fault.cause), ..fault })?;
    }
    for (sheet, header) in tables {
        found.frame = Frame::Sheet(excerpt(&sheet.name));
        let mut common = common.clone();
        if are_several {
            common.name = format!("{}-{}", found.stem(), sheet.name);
        }
        match header {
            Some(header) => table::parse(&sheet.text, &header, sheet.notation, common, found)?,
            None => plain::parse(&sheet.text, sheet.notation, &common, found)?,
        }
    }
    Ok(())
}

/// The sheets that are not empty, and have no `#` before their name.
fn sheets(content: &[u8]) -> Result<Vec<Sheet>, Fault> {
    let mut archive = ZipArchive::new(Cursor::new(content)).map_err(damaged)?;
    // Counted by unpacking, because the sizes that an archive states may be false.
    let mut size = 0;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        size +=
            io::copy(&mut entry.take(MAX_BYTES + 1 - size), &mut io::sink()).map_err(damaged)?;
    }
    check_size(size)?;
    let mut writer = SheetWriter::default();
    match archive.index_for_name(ods::CONTENT) {
        Some(_) => ods::read(&mut archive, &mut writer)?,
        None => xlsx::read(content, &mut archive, &mut writer)?,
    }
    Ok(writer.sheets)
}

fn damaged(cause: impl Display) -> Fault {
    Fault::new(format!("it is not text, nor an .xlsx or .ods workbook that can be opened: {cause}"))
}

fn check_size(bytes: u64) -> Result<(), Fault> {
    source::check_size("once unpacked it", bytes, bytes.saturating_mul(2))
}
