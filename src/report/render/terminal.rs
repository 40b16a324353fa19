//! The tables as aligned text.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{Column, Document, Table};
use crate::report::escape::plain;

const LINE_WIDTH: usize = 110;
const GAP: &str = "  ";
/// After the first, a longer table shows only its totals, or it would scroll the first away.
const MOST_ROWS: usize = 40;

impl Document {
    pub fn terminal(&self) -> String {
        let mut text = String::new();
        for (index, table) in self.tables.iter().enumerate() {
            let is_cut = index > 0 && table.rows() > MOST_ROWS && table.total_rows > 0;
            let first = if is_cut { table.first_total() } else { 0 };
            text += &format!("{}\n\n{}\n", plain(&table.title), grid(table, first..table.rows()));
            if is_cut {
                text += "The report's files have these rows for each group.\n";
            }
            let is_new =
                |note| self.tables[..index].iter().all(|table| !table.notes.contains(note));
            text.extend(table.notes.iter().filter(|note| is_new(note)).map(|note| wrap(note)));
            text.push('\n');
        }
        text + &wrap(&self.headline)
    }
}

fn grid(table: &Table, rows: Range<usize>) -> String {
    let mut widths = Vec::new();
    let mut upper = Vec::new();
    for span in table.spans() {
        let mut own: Vec<_> = span.iter().map(|column| width(column, rows.clone())).collect();
        let (over, room) = (&span[0].over, joined_width(&own));
        own[0] += over.width().saturating_sub(room);
        upper.push(upper_heading(over, joined_width(&own), span.len()));
        widths.extend(own);
    }
    let line = |cell: &dyn Fn(&Column) -> &str| {
        let cells = table.columns.iter().zip(&widths);
        let cells: Vec<_> =
            cells.map(|(column, &width)| column.pad(&plain(cell(column)), width)).collect();
        format!("{}\n", cells.join(GAP).trim_end())
    };
    let rule = "─".repeat(joined_width(&widths)) + "\n";
    let mut text = format!("{}\n", upper.join(GAP).trim_end());
    text += &line(&|column| &column.heading);
    for row in rows.clone() {
        if row == rows.start || row == table.first_total() {
            text += &rule;
        }
        text += &line(&|column| &column.cells[row]);
    }
    text
}

fn width(column: &Column, rows: Range<usize>) -> usize {
    let texts = column.cells[rows].iter().chain([&column.heading]);
    texts.map(|text| plain(text).width()).max().unwrap_or(0)
}

fn joined_width(widths: &[usize]) -> usize {
    widths.iter().sum::<usize>() + GAP.len() * widths.len().saturating_sub(1)
}

/// Over several columns, a rule shows how far the heading reaches.
fn upper_heading(over: &str, width: usize, columns: usize) -> String {
    if columns == 1 || over.is_empty() || over.width() + 4 > width {
        format!("{over:>width$}")
    } else {
        format!("{:─^width$}", format!(" {over} "))
    }
}

fn wrap(paragraph: &str) -> String {
    let mut text = String::new();
    let mut used = 0;
    for word in plain(paragraph).split(' ') {
        if used > 0 {
            let is_full = used + 1 + word.width() > LINE_WIDTH;
            text += if is_full { "\n  " } else { " " };
            used = if is_full { 2 } else { used + 1 };
        }
        text += word;
        used += word.width();
    }
    text + "\n"
}
