//! The tables as aligned text.

use unicode_width::UnicodeWidthStr;

use super::{Column, Document, Table};
use crate::report::escape::{plain, shorten};

const LINE_WIDTH: usize = 110;
const TABLE_WIDTH: usize = 120;
/// Names are not cut to less than this, even if the table stays too wide.
const SHORTEST_NAME: usize = 28;
const GAP: &str = "  ";
/// After the first, a longer table shows only its totals, or it would scroll the first away.
const MOST_ROWS: usize = 40;

impl Document {
    pub fn terminal(&self) -> String {
        let mut text = String::new();
        let mut explained = Vec::new();
        for (index, table) in self.tables.iter().enumerate() {
            let mut table = table.clone();
            if index > 0 && table.rows() > MOST_ROWS && table.total_rows > 0 {
                table.keep_totals();
            }
            table.narrow();
            text += &format!("{}\n\n{}\n", plain(&table.title), grid(&table));
            table.notes.retain(|note| !explained.contains(note));
            text.extend(table.notes.iter().map(|note| wrap(note)));
            if !table.notes.is_empty() {
                text.push('\n');
            }
            explained.append(&mut table.notes);
        }
        text + &wrap(&self.headline)
    }
}

impl Table {
    fn keep_totals(&mut self) {
        let first = self.first_total();
        self.columns.drain(..self.key_columns);
        self.columns.iter_mut().for_each(|column| drop(column.cells.drain(..first)));
        self.title += ", over all groups (the report's files have each group)";
    }

    /// Shortens the longest names while the table is too wide.
    fn narrow(&mut self) {
        loop {
            let widths: Vec<_> = self.columns.iter().map(width).collect();
            let excess = joined_width(&widths).saturating_sub(TABLE_WIDTH);
            let texts = self.columns.iter_mut().filter(|column| column.is_text);
            let longest = |column: &Column| column.cells.iter().map(|c| c.chars().count()).max();
            let Some(column) = texts.max_by_key(|column| longest(column)) else { return };
            let length = longest(column).unwrap_or(0);
            if excess == 0 || length <= SHORTEST_NAME {
                return;
            }
            let most = length.saturating_sub(excess).max(SHORTEST_NAME);
            column.cells.iter_mut().for_each(|cell| *cell = shorten(cell, most));
        }
    }
}

fn grid(table: &Table) -> String {
    let mut widths = Vec::new();
    let mut upper = Vec::new();
    for span in table.spans() {
        let mut own: Vec<_> = span.iter().map(width).collect();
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
    for row in 0..table.rows() {
        if row == 0 || row == table.first_total() {
            text += &rule;
        }
        text += &line(&|column| &column.cells[row]);
    }
    text
}

fn width(column: &Column) -> usize {
    let texts = column.cells.iter().chain([&column.heading]);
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
