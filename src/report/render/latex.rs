//! A file for each table, and summary.tex, which both compiles alone and can be `\input`.

use std::collections::BTreeSet;
use std::ops::Range;

use super::fit::Ruler;
use super::prose::{in_lines, legend, wrapped};
use super::tabular::tabular;
use super::{CONTRADICTIONS, Document, Grid};
use crate::report::escape::{beyond_latex, latex, latex_code};
use crate::report::words::{counted, listed_up_to};

pub const SIGNATURE: &str = "% Written by tbs, format 1.";
/// Defines `\tbsTable`, which lets LaTeX measure a table in the paper's own font and columns.
const TABLE_MACROS: &str = include_str!("table.tex");
/// So many rows fit a page in 7 pt, with the caption and the legend.
const ROWS_ON_A_PAGE: usize = 36;
/// In points: the text of a 10 pt article, which is the narrowest page that is in common use.
const NARROWEST_PAGE: Ruler = Ruler { text: width_in_7_pt, gap: 6.0, room: 340.0 };

/// LaTeX's default typewriter font has these characters itself. Its usual straight quote comes from
/// a font that is often a bitmap, which publishers refuse.
const OWN_QUOTES: &str = r"\def\tbsUsual{OT1/cmtt}\edef\tbsFont{\encodingdefault/\ttdefault}%
\ifx\tbsFont\tbsUsual\def\textquotesingle{\char13}\def\textasciigrave{\char18}\def\_{\char95 }\fi
";

/// LaTeX clears `\@nodocument` at `\begin{document}`, which tells the two uses apart.
const OPENING: &str = r" Compile this file alone, or \input it after \usepackage{booktabs}.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\tbsFinish{}
\else
  \documentclass{article}
  \usepackage{booktabs}
  \usepackage[margin=2cm]{geometry}
  \def\tbsFinish{\end{document}}
  \begin{document}
\fi
";

impl Document {
    pub fn latex(&self) -> String {
        let mut text = format!("{SIGNATURE}{OPENING}{TABLE_MACROS}");
        text += "\\ifx\\tbsFinish\\empty\\else % A paper that inputs this has its own text.";
        text += &paragraph("Results", &wrapped(&self.findings.join(" ")));
        text += &paragraph("Methods", &self.latex_methods());
        if !self.commands.is_empty() {
            text += &paragraph("Commands", &format!("\\mbox{{}}{}", self.latex_commands()));
        }
        text.extend(self.warnings.iter().map(|item| paragraph("Warning", &wrapped(item))));
        text += "\\fi\n";
        let contradictions = self.contradictions.iter();
        text.extend(contradictions.map(|item| paragraph(CONTRADICTIONS, &wrapped(item))));
        text.extend(self.tables.iter().map(|table| self.floats(table)));
        text + "\n\\tbsFinish\n"
    }

    /// A file that has only `table`.
    pub fn latex_table(&self, table: &Grid) -> String {
        let usage = r"\input this file after \usepackage{booktabs}.";
        format!("{SIGNATURE} {usage}\n{TABLE_MACROS}{}", self.floats(table))
    }

    /// A warning, if the LaTeX files show characters by their code point.
    pub fn beyond_latex(&self) -> Option<String> {
        let columns = self.tables.iter().flat_map(|table| &table.columns);
        let texts = columns.flat_map(|c| c.texts.iter().chain([&c.heading, &c.over]));
        let texts = texts.chain(&self.findings).chain(&self.commands).chain(&self.methods);
        let beyond: BTreeSet<_> = texts.flat_map(|text| beyond_latex(text)).collect();
        let example = u32::from(*beyond.first()?);
        let beyond = listed_up_to(8, beyond);
        Some(format!(
            "pdflatex cannot set {beyond}. The LaTeX files show a code point, such as \
             [U+{example:04X}], in place of each."
        ))
    }

    pub(super) fn latex_methods(&self) -> String {
        self.methods.iter().map(|text| wrapped(text)).collect::<Vec<_>>().join("\\par\n")
    }

    /// A paragraph of typewriter text for each, which may break at any space or within a long word.
    pub(super) fn latex_commands(&self) -> String {
        let word = |word: &str| {
            let characters: Vec<_> = word.chars().collect();
            let pieces = characters.chunks(24).map(|piece| latex_code(&String::from_iter(piece)));
            // A line may not break after the dashes of an option.
            let boxed = pieces.map(|piece| format!("\\mbox{{{piece}}}"));
            boxed.collect::<Vec<_>>().join("\\allowbreak%\n")
        };
        let lines = self.commands.iter().map(|command| {
            let words: Vec<_> = command.split(' ').map(word).collect();
            format!("\\noindent\\hangindent=1em\n{}\\par\n", in_lines(&words))
        });
        format!(
            "\\par\\smallskip{{\\footnotesize\\ttfamily\\raggedright\n{OWN_QUOTES}{}}}\\smallskip",
            lines.collect::<String>()
        )
    }

    /// As many floats as the table's length needs, each with parts for a page that is too narrow.
    fn floats(&self, table: &Grid) -> String {
        let parts =
            if NARROWEST_PAGE.fits(table) { Vec::new() } else { NARROWEST_PAGE.split(table) };
        let pages = table.rows().div_ceil(ROWS_ON_A_PAGE).max(1);
        let boundary = |page| table.group_start_near(page * table.rows() / pages);
        let floats = (0..pages).map(|page| {
            let rows = boundary(page)..boundary(page + 1);
            let (is_first, is_last) = (page == 0, page + 1 == pages);
            let narrow = parts.iter().enumerate().map(|(index, part)| {
                let ends = (is_first && index == 0, is_last && index + 1 == parts.len());
                self.float(part, rows.clone(), ends, "")
            });
            self.float(table, rows.clone(), (is_first, is_last), &narrow.collect::<String>())
        });
        floats.collect()
    }

    /// The first float of a table has its label, and the last its notes.
    fn float(&self, table: &Grid, rows: Range<usize>, ends: (bool, bool), parts: &str) -> String {
        let title = latex(&table.title);
        let caption = match ends.0 {
            true => {
                format!("\\caption{{{title}}}\\label{{tab:{}-{}}}", self.latex_prefix, table.name)
            }
            false => format!("\\addtocounter{{table}}{{-1}}\\caption[]{{{title} (continued)}}"),
        };
        let notes = if ends.1 { self.notes(table) } else { String::new() };
        let (columns, tabular) = (table.columns.len().max(2), tabular(table, rows));
        format!(
            "\n\\tbsTable{{{caption}}}{{{columns}}}{{%\n{tabular}}}{{%\n{notes}}}{{{parts}}}%\n"
        )
    }

    /// A table may be all that a paper takes, so it carries the warnings that bear on it.
    fn notes(&self, table: &Grid) -> String {
        let alarm = (!self.contradictions.is_empty()).then(|| {
            format!("The report finds {}.", counted(self.contradictions.len(), "contradiction"))
        });
        let notes =
            table.notes.iter().chain(self.caveats.iter().filter(|_| table.has_times)).chain(&alarm);
        notes.map(|note| legend(note)).collect::<Vec<_>>().join("\n")
    }
}

impl Grid {
    /// The first row of `row`'s group, unless that is many rows away.
    fn group_start_near(&self, row: usize) -> usize {
        let is_start = |&row: &usize| row == self.rows() || self.repeated(row) < self.key_columns;
        (row.saturating_sub(5)..=row).rfind(is_start).unwrap_or(row)
    }
}

/// A little more than Computer Modern, the widest of the usual fonts, takes.
fn width_in_7_pt(text: &str) -> f64 {
    let width = |character: char| match character {
        '.' | ',' | ' ' | 'i' | 'l' | 'j' | '[' | ']' | '(' | ')' => 2.8,
        'm' | 'w' | '%' | '<' | '−' | '…' | '∞' => 7.0,
        'M' | 'W' => 8.2,
        _ if character.is_uppercase() => 6.2,
        _ => 4.2,
    };
    text.chars().map(width).sum::<f64>() + 32.0 * beyond_latex(text).len() as f64
}

fn paragraph(title: &str, escaped: &str) -> String {
    format!("\n\\paragraph{{{title}.}}{{\\sloppy\n{escaped}\\par}}\n")
}
