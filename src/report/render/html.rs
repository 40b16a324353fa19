//! report.html: one page with everything, and no script or outside resource.

use super::{CONTRADICTIONS, Column, Document, Figure, Table};
use crate::report::escape::xml;

const STYLE: &str = include_str!("page.css");

impl Document {
    pub fn html(&self) -> String {
        let (title, headline) = (xml(&self.title), xml(&self.headline));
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
        let mut links = String::new();
        let mut section = |id: &str, title: &str, content: String| {
            links += &format!("<a href=\"#{id}\">{id}</a> ");
            body +=
                &format!("<section id=\"{id}\">\n<h2>{}</h2>\n{content}</section>\n", xml(title));
        };
        for table in &self.tables {
            section(table.name, &table.title, grid(table) + &list(&table.notes));
        }
        section("figures", "Figures", self.figures.iter().map(figure).collect());
        section("methods", "Methods", format!("<p>{}</p>\n", xml(&self.methods)));
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<h1>{title}</h1>
<p>{headline}</p>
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

fn figure(Figure { name, caption, drawing }: &Figure) -> String {
    let (picture, caption) = (drawing.inline_svg(&format!("{name}-")), xml(caption));
    format!(
        "<figure>\n{picture}<figcaption>{caption} <code>figures/{name}.pdf</code></figcaption>\n</figure>\n"
    )
}

fn grid(table: &Table) -> String {
    let line = |tag: &str, cell: &dyn Fn(&Column) -> &str| {
        let cells = table.columns.iter().map(|column| {
            let class = if column.is_text { " class=\"text\"" } else { "" };
            format!("<{tag}{class}>{}</{tag}>", xml(cell(column)))
        });
        format!("<tr>{}</tr>\n", cells.collect::<Vec<_>>().concat())
    };
    let rows = |rows: std::ops::Range<usize>| -> String {
        rows.map(|row| line("td", &|column| &column.cells[row])).collect()
    };
    let upper = table.spans().map(|span| {
        let class = if span.len() > 1 && !span[0].over.is_empty() { " class=\"span\"" } else { "" };
        format!("<th colspan=\"{}\"{class}>{}</th>", span.len(), xml(&span[0].over))
    });
    format!(
        "<div class=\"scroll\"><table>\n<thead><tr>{}</tr>\n{}</thead>\n<tbody>\n{}</tbody>\n\
         <tfoot>\n{}</tfoot>\n</table></div>\n",
        upper.collect::<Vec<_>>().concat(),
        line("th", &|column| &column.heading),
        rows(0..table.first_total()),
        rows(table.first_total()..table.rows()),
    )
}
