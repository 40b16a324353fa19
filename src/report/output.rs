//! A finished report, and the names of its files.

use rayon::prelude::*;

use super::draw::missing_letters;
use super::escape::plain;
use super::render::Document;
use super::runs::DataFile;
use super::subject::Subject;
use super::tables::Kind;

/// A finished report.
#[derive(Debug, Default)]
pub struct Report {
    /// The tables and their legends, for standard output.
    pub terminal: String,
    /// Paths within the report's folder, such as `figures/ratio-by-n.svg`, and their contents.
    pub files: Vec<(String, Vec<u8>)>,
    /// The files with a row for each run, which are too large to hold beside the others.
    pub data_files: Vec<DataFile>,
    /// Paths that an earlier report may have written and this one does not have. Remove them.
    pub obsolete: Vec<String>,
    /// One line each, for standard error. They are not in `terminal`.
    pub warnings: Vec<String>,
    /// One line for each result that contradicts a theorem, not in `terminal`. Any fails the study.
    pub contradictions: Vec<String>,
}

/// The tables and the files of one kind of report.
pub struct Contents {
    pub tables: &'static [Kind],
    /// Begins the name of each table's LaTeX file.
    pub stem: &'static str,
    /// The Markdown, the LaTeX, the page and the macros.
    pub texts: [&'static str; 4],
}

impl Contents {
    fn table_path(&self, name: &str) -> String {
        format!("tables/{}{name}.tex", self.stem)
    }

    /// Every path that a report may write, if its figures can have these names.
    pub fn paths(&self, figures: &[String]) -> Vec<String> {
        let tables =
            self.tables.iter().flat_map(|kind| [kind.csv.into(), self.table_path(kind.name)]);
        let figures = figures.iter().flat_map(|name| figure_paths(name));
        self.texts.map(String::from).into_iter().chain(tables).chain(figures).collect()
    }

    /// Adds the subject's tables to `document`, and writes it in every format. Those of the
    /// `possible` paths that it does not write are obsolete.
    pub fn report(
        &self,
        subject: &Subject,
        mut document: Document,
        macros: String,
        mut possible: Vec<String>,
    ) -> Report {
        let mut of_tables = Vec::new();
        for kind in self.tables {
            let Some(table) = (kind.make)(subject) else { continue };
            let grid = table.grid(kind.name);
            of_tables.push((kind.csv.into(), table.csv()));
            of_tables.push((self.table_path(kind.name), document.latex_table(&grid).into()));
            document.tables.push(grid);
        }
        let drawings = document.figures.iter().map(|figure| &figure.drawing);
        let letters = [missing_letters(drawings), document.beyond_latex()];
        document.warnings.extend(letters.into_iter().flatten());
        let page = document.html(|table| self.table_path(table));
        let texts = [document.markdown(), document.latex(), page, macros].map(String::into_bytes);
        let mut files: Vec<_> = self.texts.map(String::from).into_iter().zip(texts).collect();
        files.extend(of_tables);
        files.par_extend(document.figures.par_iter().flat_map_iter(|figure| {
            let contents =
                [figure.drawing.svg().into(), figure.drawing.pdf(), figure.in_column.pdf()];
            figure_paths(&figure.name).into_iter().zip(contents)
        }));
        possible.retain(|path| files.iter().all(|(written, _)| written != path));
        let lines = |lines: &[String]| lines.iter().map(|line| plain(line).into()).collect();
        Report {
            terminal: document.terminal(),
            files,
            data_files: Vec::new(),
            obsolete: possible,
            warnings: lines(&document.warnings),
            contradictions: lines(&document.contradictions),
        }
    }
}

fn figure_paths(name: &str) -> [String; 3] {
    [".svg", ".pdf", "-column.pdf"].map(|end| format!("figures/{name}{end}"))
}
