//! Which instances and which method each series of a figure shows.

use crate::report::draw::{Color, LegendEntry, Marker, Paint, SeriesStyle};
use crate::report::group::Factor;
use crate::report::key::Key;
use crate::report::subject::Subject;

pub struct Series {
    pub label: String,
    pub style: SeriesStyle,
    pub method: usize,
    pub rows: Vec<usize>,
}

/// A series for each of `methods`. A lone method has one for each value of the first group key,
/// other than `along`, that has few enough. The text is for a caption, and names what they pool.
pub fn series(subject: &Subject, methods: &[&str], along: Option<&Key>) -> (Vec<Series>, String) {
    let fits = |factor: &&Factor| (2..=SeriesStyle::COUNT).contains(&factor.levels.len());
    let mut fitting = subject.grouping.factors.iter().filter(fits);
    let split = fitting.find(|factor| methods.len() == 1 && Some(&factor.key) != along);
    let one =
        |index, label, method, rows| Series { label, style: SeriesStyle::nth(index), method, rows };
    let series = match split {
        None => (methods.iter().enumerate())
            .map(|(index, &name)| one(index, name.into(), index, subject.study().all()))
            .collect(),
        Some(factor) => (factor.members().into_iter().enumerate())
            .map(|(index, rows)| one(index, label(factor, index), 0, rows))
            .collect(),
    };
    let shown: Vec<_> = along.into_iter().chain(split.map(|factor| &factor.key)).collect();
    (series, subject.grouping.pooled_beside(&shown))
}

fn label(factor: &Factor, level: usize) -> String {
    match &factor.levels[level] {
        word if word.text.starts_with(char::is_alphabetic) => word.shown(),
        number => format!("{} = {}", factor.key.heading(), number.shown()),
    }
}

pub fn unproved_entry() -> LegendEntry {
    LegendEntry::marker("unproved", Marker::CIRCLE, Paint::outlined(Color::WHITE, Color::GREY, 0.6))
}
