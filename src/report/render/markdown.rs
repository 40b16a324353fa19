//! summary.md.

use unicode_width::UnicodeWidthStr;

use super::{CONTRADICTIONS, Cells, Document, Grid};
use crate::report::escape::markdown;

impl Document {
    pub fn markdown(&self) -> String {
        let mut text = format!("# {}\n\n{}", markdown(&self.title), list(&self.findings));
        for (title, items) in [(CONTRADICTIONS, &self.contradictions), ("Warnings", &self.warnings)]
        {
            if !items.is_empty() {
                text += &format!("\n## {title}\n\n{}", list(items));
            }
        }
        for table in &self.tables {
            let title = markdown(&table.title);
            text += &format!("\n## {title}\n\n{}\n{}", grid(table), list(&table.notes));
        }
        text += "\n## Methods\n";
        text.extend(self.methods.iter().map(|paragraph| format!("\n{}\n", markdown(paragraph))));
        if !self.commands.is_empty() {
            text += &format!("\n## Commands\n\n{}", list(&self.commands));
        }
        text
    }
}

fn list(items: &[String]) -> String {
    items.iter().map(|item| format!("- {}\n", markdown(item))).collect()
}

fn grid(table: &Grid) -> String {
    let columns: Vec<_> = table.columns.iter().map(lines).collect();
    let line = |index: usize| {
        let cells: Vec<_> = columns.iter().map(|lines| lines[index].as_str()).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    (0..table.rows() + 2).map(line).collect()
}

/// The heading, the alignment mark and the cells, all of one width.
fn lines(column: &Cells) -> Vec<String> {
    let heading = markdown(format!("{} {}", column.over, column.heading).trim_start());
    let cell =
        |text: &String| if column.is_text { markdown(text) } else { text.replace('<', "&lt;") };
    let texts: Vec<_> = [heading].into_iter().chain(column.texts.iter().map(cell)).collect();
    let width = texts.iter().map(|text| text.width()).fold(3, usize::max);
    let mut lines: Vec<_> = texts.iter().map(|text| column.pad(text, width)).collect();
    let dashes = "-".repeat(width - 1);
    lines.insert(1, if column.is_text { format!(":{dashes}") } else { format!("{dashes}:") });
    lines
}
