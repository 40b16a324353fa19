//! summary.tex, which both compiles alone and can be `\input`, and macros.tex.

use std::ops::Range;

use super::{CONTRADICTIONS, Column, Document, Table};
use crate::report::escape::latex;

/// So many rows fit a page of a 12 pt article, with the caption and the legend.
const ROWS_ON_A_PAGE: usize = 30;

/// LaTeX clears `\@nodocument` at `\begin{document}`, which tells the two uses apart.
const OPENING: &str = r"% Written by tbs, format 1. Compile this file alone, or \input it after \usepackage{booktabs,graphicx}.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\tbsFinish{}
\else
  \documentclass{article}
  \usepackage{booktabs,graphicx}
  \usepackage[margin=2cm]{geometry}
  \def\tbsFinish{\end{document}}
  \begin{document}
\fi
% Shrinks a table that is wider than the text.
\providecommand{\tbsFit}[1]{\sbox0{#1}%
  \ifdim\wd0>\linewidth\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi\usebox0}
";

impl Document {
    pub fn latex(&self) -> String {
        let mut text = OPENING.to_owned();
        text += "\\ifx\\tbsFinish\\empty\\else % A paper that inputs this has its own text.";
        text += &paragraph("Results", &self.headline);
        text += &paragraph("Methods", &self.methods);
        text += "\\fi\n";
        text.extend(self.contradictions.iter().map(|item| paragraph(CONTRADICTIONS, item)));
        for table in &self.tables {
            let pages = table.rows().div_ceil(ROWS_ON_A_PAGE).max(1);
            let boundary = |page| page * table.rows() / pages;
            for page in 0..pages {
                text += &float(table, boundary(page)..boundary(page + 1), &self.warnings);
                if pages > 1 {
                    // LaTeX can only hold back a few floats.
                    text += "\\clearpage\n";
                }
            }
        }
        text + "\n\\tbsFinish\n"
    }
}

/// Escaped, in short lines: TeX reads a line whole, into a buffer of fixed size.
fn wrapped(content: &str) -> String {
    let words: Vec<_> = content.split(' ').filter(|word| !word.is_empty()).map(latex).collect();
    let lines: Vec<_> = words.chunks(14).map(|line| line.join(" ")).collect();
    lines.join("\n")
}

fn paragraph(title: &str, content: &str) -> String {
    format!("\n\\paragraph{{{title}.}}{{\\sloppy\n{}\\par}}\n", wrapped(content))
}

fn float(table: &Table, rows: Range<usize>, warnings: &[String]) -> String {
    let title = latex(&table.title);
    let caption = match rows.start {
        0 => format!("\\caption{{{title}}}\\label{{tab:tbs-{}}}", table.name),
        _ => format!("\\caption{{{title} (continued)}}"),
    };
    let mut notes = Vec::new();
    if rows.end == table.rows() {
        let has_times = table.columns.iter().any(|column| column.over == "time");
        notes.extend(
            table.notes.iter().chain(warnings.iter().filter(|_| has_times)).map(|n| latex(n)),
        );
    }
    format!(
        "\n\\begin{{table}}[htbp]\n\\centering\n{caption}\n\\smallskip\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n\
         \\tbsFit{{{}}}\n\\par\\smallskip\\parbox{{\\linewidth}}{{\\scriptsize\\sloppy\n{}}}\n\\end{{table}}\n",
        tabular(table, rows),
        notes.join("\n"),
    )
}

fn tabular(table: &Table, rows: Range<usize>) -> String {
    let line = |cell: &dyn Fn(&Column) -> String| {
        table.columns.iter().map(cell).collect::<Vec<_>>().join(" & ") + " \\\\\n"
    };
    let alignment: String =
        table.columns.iter().map(|column| if column.is_text { 'l' } else { 'r' }).collect();
    let mut text = format!("\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\toprule\n");
    text += &upper_headings(table);
    text += &line(&|column| match column.heading.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => format!("${}$", column.heading),
        _ => latex(&column.heading),
    });
    for row in rows.clone() {
        if row == rows.start || row == table.first_total() {
            text += "\\midrule\n";
        }
        text += &line(&|column| latex(&column.cells[row]));
    }
    text + "\\bottomrule\n\\end{tabular}"
}

fn upper_headings(table: &Table) -> String {
    let (mut cells, mut rules, mut first) = (Vec::new(), String::new(), 1);
    for span in table.spans() {
        let (over, columns) = (latex(&span[0].over), span.len());
        if columns == 1 || over.is_empty() {
            cells.extend(std::iter::repeat_n(over, columns));
        } else {
            cells.push(format!("\\multicolumn{{{columns}}}{{c}}{{{over}}}"));
            rules += &format!("\\cmidrule(lr){{{first}-{}}}", first + columns - 1);
        }
        first += columns;
    }
    format!("{} \\\\{rules}\n", cells.join(" & "))
}

/// A command `\tbsNAME` for each pair of name and text.
pub fn latex_macros(macros: &[(String, String)]) -> String {
    let mut text = String::from(
        "% Written by tbs, format 1. \\input this file, then write \\tbsMeanRatio{} and so on.\n",
    );
    for (name, value) in macros {
        text += &format!("\\newcommand{{\\tbs{name}}}{{{}}}\n", wrapped(value));
    }
    text
}
