//! What a report says, as plain text, and a file for each format that it is written in.

mod fit;
mod html;
mod latex;
mod macros;
mod markdown;
mod prose;
mod tabular;
mod terminal;

pub use macros::Macros;

use unicode_width::UnicodeWidthStr;

use super::draw::Drawing;

/// A report's content. Each format escapes all of it.
#[derive(Default)]
pub struct Document {
    pub title: String,
    /// The main results, in a sentence or two each.
    pub findings: Vec<String>,
    pub contradictions: Vec<String>,
    pub warnings: Vec<String>,
    /// Those of the warnings that go with any table of times.
    pub caveats: Vec<String>,
    pub tables: Vec<Grid>,
    pub figures: Vec<Figure>,
    /// Its paragraphs.
    pub methods: Vec<String>,
    pub commands: Vec<String>,
    /// Begins the names of macros and labels.
    pub latex_prefix: String,
}

const CONTRADICTIONS: &str = "Results that contradict a theorem or the checker";

pub struct Figure {
    /// The stem of its files. It never holds users' text.
    pub name: String,
    pub caption: String,
    pub drawing: Drawing,
    /// The same, laid out for one column of two.
    pub in_column: Drawing,
}

/// A table as people see it.
#[derive(Clone)]
pub struct Grid {
    /// Its label in LaTeX, and its anchor on the page.
    pub name: &'static str,
    pub title: String,
    pub columns: Vec<Cells>,
    /// How many of the first columns are the groups' keys.
    pub key_columns: usize,
    /// How many columns after those tell the rows of one group apart.
    pub label_columns: usize,
    /// How many of the last rows pool all groups.
    pub total_rows: usize,
    pub has_times: bool,
    /// The legend.
    pub notes: Vec<String>,
}

/// A column of a grid.
#[derive(Clone)]
pub struct Cells {
    /// The upper heading, which neighbours share if theirs is the same. It may be empty.
    pub over: String,
    pub heading: String,
    pub is_text: bool,
    pub texts: Vec<String>,
    /// For each cell, whether it is the best of its row. It may be empty.
    pub is_bold: Vec<bool>,
}

impl Cells {
    fn is_bold(&self, row: usize) -> bool {
        self.is_bold.get(row) == Some(&true)
    }

    /// `text`, padded to `width` on the side that the column is not aligned to.
    fn pad(&self, text: &str, width: usize) -> String {
        let fill = " ".repeat(width.saturating_sub(text.width()));
        if self.is_text { format!("{text}{fill}") } else { format!("{fill}{text}") }
    }
}

impl Grid {
    fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.texts.len())
    }

    fn first_total(&self) -> usize {
        self.rows().saturating_sub(self.total_rows)
    }

    /// How many columns say what a row is about.
    fn lead_columns(&self) -> usize {
        self.key_columns + self.label_columns
    }

    /// How many of those, from the left and never the last, are as in the row above.
    fn repeated(&self, row: usize) -> usize {
        let columns = &self.columns[..self.lead_columns().saturating_sub(1)];
        columns
            .iter()
            .take_while(|column| row > 0 && column.texts[row] == column.texts[row - 1])
            .count()
    }

    /// Whether the first column changes here, and either of its values has several rows.
    fn starts_block(&self, row: usize) -> bool {
        let continues = |row| row < self.rows() && self.repeated(row) > 0;
        row > 0 && !continues(row) && (continues(row - 1) || continues(row + 1))
    }

    /// The runs of columns under one upper heading.
    fn spans(&self) -> impl Iterator<Item = &[Cells]> {
        self.columns.chunk_by(|a, b| a.over == b.over)
    }
}
