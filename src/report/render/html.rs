//! report.html: one page with everything, and no script or outside resource.

use super::{CONTRADICTIONS, Cells, Document, Figure, Grid};
use crate::report::escape::xml;
use crate::report::words::counted;

const STYLE: &str = include_str!("page.css");

/// A longer table is folded.
const MOST_OPEN_ROWS: usize = 16;

impl Document {
    /// `path` gives the LaTeX file of the table with a name.
    pub fn html(&self, path: impl Fn(&str) -> String) -> String {
        let mut body = String::new();
        for (class, title, items) in [
            ("alarm", CONTRADICTIONS, &self.contradictions),
            ("warning", "Warnings", &self.warnings),
        ] {
            if !items.is_empty() {
                body +=
                    &format!("<aside class=\"{class}\"><h2>{title}</h2>{}</aside>\n", list(items));
            }
        }
        let figures: String = self.figures.iter().map(figure).collect();
        let commands = self.commands.iter().map(|line| format!("<pre>{}</pre>\n", xml(line)));
        let mut links = String::new();
        for (title, content) in [
            ("Findings", list(&self.findings)),
            ("Figures", figures),
            ("Tables", self.tables.iter().map(|table| fold(table, &path(table.name))).collect()),
            (
                "Methods",
                self.methods.iter().map(|text| format!("<p>{}</p>\n", xml(text))).collect(),
            ),
            ("Commands", commands.collect()),
        ] {
            if !content.is_empty() {
                let id = title.to_lowercase();
                links += &format!("<a href=\"#{id}\">{title}</a> ");
                body += &format!("<section id=\"{id}\">\n<h2>{title}</h2>\n{content}</section>\n");
            }
        }
        let title = xml(&self.title);
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="Written by tbs">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<h1>{title}</h1>
<nav>{links}</nav>
{body}</body>
</html>
"#
        )
    }
}

fn list(items: &[String]) -> String {
    let items: Vec<_> = items.iter().map(|item| format!("<li>{}</li>\n", xml(item))).collect();
    format!("<ul>\n{}</ul>\n", items.concat())
}

fn figure(Figure { name, caption, drawing, .. }: &Figure) -> String {
    let (picture, caption) = (drawing.inline_svg(&format!("{name}-")), xml(caption));
    format!(
        "<figure>\n{picture}<figcaption>{caption} <code>figures/{name}.pdf</code></figcaption>\n</figure>\n"
    )
}

fn fold(table: &Grid, path: &str) -> String {
    let open = if table.rows() <= MOST_OPEN_ROWS { " open" } else { "" };
    format!(
        "<details id=\"{}\"{open}>\n<summary>{} <small>{}, <code>{path}</code></small></summary>\n{}{}</details>\n",
        table.name,
        xml(&table.title),
        counted(table.rows(), "row"),
        grid(table),
        list(&table.notes),
    )
}

fn grid(table: &Grid) -> String {
    let line = |tag: &str, cell: &dyn Fn(&Cells) -> String| {
        let cells = table.columns.iter().map(|column| {
            let class = if column.is_text { " class=\"text\"" } else { "" };
            format!("<{tag}{class}>{}</{tag}>", cell(column))
        });
        format!("<tr>{}</tr>\n", cells.collect::<Vec<_>>().concat())
    };
    let rows = |rows: std::ops::Range<usize>| -> String {
        let cell = |column: &Cells, row: usize| match xml(&column.texts[row]) {
            text if column.is_bold(row) => format!("<strong>{text}</strong>"),
            text => text,
        };
        rows.map(|row| line("td", &|column| cell(column, row))).collect()
    };
    let upper = table.spans().map(|span| {
        let class = if span.len() > 1 && !span[0].over.is_empty() { " class=\"span\"" } else { "" };
        format!("<th colspan=\"{}\"{class}>{}</th>", span.len(), xml(&span[0].over))
    });
    format!(
        "<div class=\"scroll\"><table>\n<thead><tr>{}</tr>\n{}</thead>\n<tbody>\n{}</tbody>\n\
         <tfoot>\n{}</tfoot>\n</table></div>\n",
        upper.collect::<Vec<_>>().concat(),
        line("th", &|column| xml(&column.heading)),
        rows(0..table.first_total()),
        rows(table.first_total()..table.rows()),
    )
}
