//! A table that is too wide for its place becomes several, each with the columns that name a row.

use super::{Cells, Grid};
use crate::report::escape::{plain, shorten};

/// A name is cut to this many characters if the table then has fewer parts.
const SHORT_NAME: usize = 28;
/// And to this many if a row's names would otherwise leave no room for a number.
const SHORTEST_NAME: usize = 3;

/// How a format measures a table.
pub struct Ruler {
    pub text: fn(&str) -> f64,
    /// Between two columns.
    pub gap: f64,
    pub room: f64,
}

/// What the width of a column depends on.
#[derive(Clone, Copy)]
struct Extent<'a> {
    over: &'a str,
    width: f64,
}

impl Ruler {
    pub fn column(&self, column: &Cells) -> f64 {
        column
            .texts
            .iter()
            .chain([&column.heading])
            .map(|text| (self.text)(text))
            .fold(0.0, f64::max)
    }

    fn extents<'a>(&self, table: &'a Grid) -> Vec<Extent<'a>> {
        let extent = |column: &'a Cells| Extent { over: &column.over, width: self.column(column) };
        table.columns.iter().map(extent).collect()
    }

    fn fit(&self, columns: &[Extent]) -> bool {
        let spans = columns.chunk_by(|a, b| a.over == b.over).map(|span| {
            let own: f64 = span.iter().map(|column| column.width + self.gap).sum();
            own.max((self.text)(span[0].over) + self.gap)
        });
        spans.sum::<f64>() - self.gap <= self.room
    }

    pub fn fits(&self, table: &Grid) -> bool {
        self.fit(&self.extents(table))
    }

    /// Tables that fit, and that together have all of `table`'s columns.
    pub fn split(&self, table: &Grid) -> Vec<Grid> {
        let whole = self.in_parts(table.clone());
        if whole.len() == 1 {
            return whole;
        }
        let mut short = table.clone();
        self.cut_names(&mut short, SHORT_NAME);
        Some(self.in_parts(short)).filter(|short| short.len() < whole.len()).unwrap_or(whole)
    }

    fn in_parts(&self, mut table: Grid) -> Vec<Grid> {
        let lead = table.lead_columns();
        for most in (SHORTEST_NAME..SHORT_NAME).rev().step_by(4) {
            let all = self.extents(&table);
            if all[lead..].iter().all(|one| self.fit(&[&all[..lead], &[*one]].concat())) {
                break;
            }
            self.cut_names(&mut table, most);
        }
        let parts = self.parts(&self.extents(&table), lead).into_iter().map(|own| {
            let columns = [&table.columns[..lead], &table.columns[own]].concat();
            Grid { columns, title: table.title.clone(), notes: table.notes.clone(), ..table }
        });
        parts.collect()
    }

    /// The columns of each part, after the first `lead`. Those under one heading stay together
    /// where they can.
    fn parts(&self, all: &[Extent], lead: usize) -> Vec<std::ops::Range<usize>> {
        let fit = |from: usize, to: usize| self.fit(&[&all[..lead], &all[from..to]].concat());
        let (mut parts, mut from, mut to) = (Vec::new(), lead, lead);
        for span in all[lead..].chunk_by(|a, b| a.over == b.over && !a.over.is_empty()) {
            let step = if fit(to, to + span.len()) { span.len() } else { 1 };
            for _ in 0..span.len() / step {
                if from < to && !fit(from, to + step) {
                    parts.push(from..to);
                    from = to;
                }
                to += step;
            }
        }
        parts.push(from..to);
        parts
    }

    /// Users' names stand in the cells of texts and keys, and in headings.
    fn cut_names(&self, table: &mut Grid, most: usize) {
        let lead = table.lead_columns();
        for (index, column) in table.columns.iter_mut().enumerate() {
            let cells = column.texts.iter_mut().filter(|_| column.is_text || index < lead);
            cells.for_each(|cell| *cell = self.cut(&plain(cell), most));
            column.heading = shorten(&plain(&column.heading), most.max(10));
            column.over = shorten(&plain(&column.over), most.max(16));
        }
    }

    /// To the width of `most` usual letters, so that a name of wide ones costs the others nothing.
    fn cut(&self, name: &str, most: usize) -> String {
        let room = most as f64 * (self.text)("n");
        let mut shorter = (1..=most).rev().map(|length| shorten(name, length));
        shorter.find(|short| (self.text)(short) <= room).unwrap_or_else(|| "…".into())
    }
}
