//! What a report says, as plain text, and a file for each format that it is written in.

mod html;
mod latex;
mod markdown;
mod sheet;
mod terminal;

pub use latex::latex_macros;
pub use sheet::Sheet;

use unicode_width::UnicodeWidthStr;

use super::draw::Drawing;

/// A report's content. Each format escapes all of it.
pub struct Document {
    pub title: String,
    /// The main result, in a sentence or two.
    pub headline: String,
    pub contradictions: Vec<String>,
    pub warnings: Vec<String>,
    pub tables: Vec<Table>,
    pub figures: Vec<Figure>,
    pub methods: String,
}

const CONTRADICTIONS: &str = "Results that contradict a theorem";

pub struct Figure {
    /// The stem of its files. It never holds users' text.
    pub name: String,
    pub caption: String,
    pub drawing: Drawing,
}

#[derive(Clone)]
pub struct Table {
    /// Its label in LaTeX, and its anchor on the page.
    pub name: &'static str,
    pub title: String,
    pub columns: Vec<Column>,
    /// How many of the first columns are the groups' keys.
    pub key_columns: usize,
    /// How many of the last rows pool all groups.
    pub total_rows: usize,
    /// The legend.
    pub notes: Vec<String>,
}

#[derive(Clone)]
pub struct Column {
    /// The upper heading, which neighbours share if theirs is the same. It may be empty.
    pub over: String,
    pub heading: String,
    pub is_text: bool,
    pub cells: Vec<String>,
}

impl Column {
    pub fn numbers(over: &str, heading: &str, cells: impl Iterator<Item = String>) -> Self {
        Self { over: over.into(), heading: heading.into(), is_text: false, cells: cells.collect() }
    }

    pub fn text(heading: &str, cells: impl Iterator<Item = String>) -> Self {
        Self { is_text: true, ..Self::numbers("", heading, cells) }
    }

    /// `text`, padded to `width` on the side that the column is not aligned to.
    fn pad(&self, text: &str, width: usize) -> String {
        let fill = " ".repeat(width.saturating_sub(text.width()));
        if self.is_text { format!("{text}{fill}") } else { format!("{fill}{text}") }
    }
}

impl Table {
    fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    fn first_total(&self) -> usize {
        self.rows() - self.total_rows
    }

    /// The runs of columns under one upper heading.
    fn spans(&self) -> impl Iterator<Item = &[Column]> {
        self.columns.chunk_by(|a, b| a.over == b.over)
    }
}
