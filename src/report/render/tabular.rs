//! A table's cells as a `tabular` in the style of booktabs.

use std::ops::Range;

use super::prose::word;
use super::{Cells, Grid};
use crate::report::escape::{latex, latex_code};

pub fn tabular(table: &Grid, rows: Range<usize>) -> String {
    let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
    let alignment: String =
        table.columns.iter().map(|column| if column.is_text { 'l' } else { 'r' }).collect();
    let mut text = format!("\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\toprule\n");
    text += &upper_headings(table);
    text += &line(
        table
            .columns
            .iter()
            .enumerate()
            .map(|(at, c)| heading(c, at < table.key_columns))
            .collect(),
    );
    for row in rows.clone() {
        let is_after_rule = row == rows.start || row == table.first_total();
        let repeated = if is_after_rule { 0 } else { table.repeated(row) };
        if is_after_rule {
            text += "\\midrule\n";
        } else if table.starts_block(row) {
            text += "\\addlinespace[2pt]\n";
        }
        let cells = table.columns.iter().enumerate().map(|(index, column)| {
            let cell = match &column.texts[row] {
                _ if index < repeated => String::new(),
                symbol if symbol.len() == 1 && column.heading == "factor" => word(symbol),
                text => latex_code(text),
            };
            if column.is_bold(row) { format!("\\textbf{{{cell}}}") } else { cell }
        });
        text += &line(cells.collect());
    }
    text + "\\bottomrule\n\\end{tabular}"
}

fn heading(column: &Cells, is_key: bool) -> String {
    match column.heading.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() && is_key => format!("${}$", column.heading),
        _ => word(&column.heading),
    }
}

fn upper_headings(table: &Grid) -> String {
    let (mut cells, mut rules, mut first) = (Vec::new(), String::new(), 1);
    for span in table.spans() {
        let (over, columns) = (latex(&span[0].over), span.len());
        let last = first + columns - 1;
        if columns == 1 || over.is_empty() {
            cells.extend(std::iter::repeat_n(over, columns));
        } else {
            let (margin, trim) =
                if last == table.columns.len() { ("@{}", "l") } else { ("", "lr") };
            cells.push(format!("\\multicolumn{{{columns}}}{{c{margin}}}{{{over}}}"));
            rules += &format!("\\cmidrule({trim}){{{first}-{last}}}");
        }
        first += columns;
    }
    match cells.iter().all(String::is_empty) {
        true => String::new(),
        false => format!("{} \\\\{rules}\n", cells.join(" & ")),
    }
}
