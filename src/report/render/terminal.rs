//! The tables as aligned text.

use textwrap::Options;
use textwrap::WordSplitter::NoHyphenation;
use unicode_width::UnicodeWidthStr;

use super::fit::Ruler;
use super::{Cells, Document, Grid};
use crate::report::escape::plain;

const LINE_WIDTH: usize = 80;
const GAP: &str = "  ";
const RULER: Ruler = Ruler {
    text: |text| plain(text).width() as f64,
    gap: GAP.len() as f64,
    room: LINE_WIDTH as f64,
};
/// After the first, a longer table shows only its totals, or it would scroll the first away.
const MOST_ROWS: usize = 40;

impl Document {
    pub fn terminal(&self) -> String {
        let mut text = String::new();
        let mut explained = Vec::new();
        for (index, table) in self.tables.iter().enumerate() {
            let is_long = |parts: usize| {
                index > 0 && table.total_rows > 0 && parts * table.rows() > MOST_ROWS
            };
            let parts = Some(table).filter(|_| !is_long(1)).map(|table| RULER.split(table));
            let parts = parts.filter(|parts| !is_long(parts.len()));
            let parts = parts.unwrap_or_else(|| RULER.split(&table.totals()));
            text += &format!("{}\n", wrap(&parts[0].title));
            text.extend(parts.iter().map(|part| grid(part) + "\n"));
            let notes: Vec<_> =
                table.notes.iter().filter(|note| !explained.contains(note)).collect();
            text.extend(notes.iter().map(|note| wrap(note)));
            if !notes.is_empty() {
                text.push('\n');
            }
            explained.extend(notes);
        }
        text.extend(self.findings.iter().map(|finding| wrap(finding)));
        text
    }
}

impl Grid {
    fn totals(&self) -> Self {
        let columns = self.columns[self.key_columns..].iter().map(|column| Cells {
            texts: column.texts[self.first_total()..].to_vec(),
            ..column.clone()
        });
        let title = format!("{}, over all groups (the files have each)", self.title);
        Self { title, columns: columns.collect(), key_columns: 0, notes: Vec::new(), ..*self }
    }
}

fn grid(table: &Grid) -> String {
    let mut widths = Vec::new();
    let mut upper = Vec::new();
    for span in table.spans() {
        let mut own: Vec<_> = span.iter().map(|column| RULER.column(column) as usize).collect();
        let (over, room) = (&plain(&span[0].over), joined_width(&own));
        own[0] += over.width().saturating_sub(room);
        upper.push(upper_heading(over, joined_width(&own), span.len()));
        widths.extend(own);
    }
    let line = |cell: &dyn Fn(&Cells) -> &str| {
        let cells = table.columns.iter().zip(&widths);
        let cells: Vec<_> =
            cells.map(|(column, &width)| column.pad(&plain(cell(column)), width)).collect();
        format!("{}\n", cells.join(GAP).trim_end())
    };
    let rule = "─".repeat(joined_width(&widths)) + "\n";
    let mut text = upper.join(GAP).trim_end().to_owned();
    if !text.is_empty() {
        text.push('\n');
    }
    text += &line(&|column| &column.heading);
    for row in 0..table.rows() {
        if row == 0 || row == table.first_total() {
            text += &rule;
        }
        text += &line(&|column| &column.texts[row]);
    }
    text
}

fn joined_width(widths: &[usize]) -> usize {
    widths.iter().sum::<usize>() + GAP.len() * widths.len().saturating_sub(1)
}

/// Over several columns, a rule shows how far the heading reaches.
fn upper_heading(over: &str, width: usize, columns: usize) -> String {
    let spare = width - over.width();
    if columns == 1 || over.is_empty() || spare < 4 {
        " ".repeat(spare) + over
    } else {
        format!("{} {over} {}", "─".repeat(spare / 2 - 1), "─".repeat(spare.div_ceil(2) - 1))
    }
}

/// Lines after the first are indented. A word that is longer than a line is broken.
fn wrap(paragraph: &str) -> String {
    let lines = Options::new(LINE_WIDTH).subsequent_indent("  ").word_splitter(NoHyphenation);
    textwrap::fill(&plain(paragraph), lines) + "\n"
}
