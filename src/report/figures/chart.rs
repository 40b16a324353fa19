//! A figure's description, in the units of its data, and how it is drawn in a given size.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::report::draw::{
    Axis, Drawing, LegendEntry, Marker, Paint, Pen, Plot, Point, SeriesStyle,
};
use crate::report::stats::Range;

/// In points. Narrower steps are joined.
const NARROWEST_STEP: f64 = 0.3;
/// In points. A scatter keeps one marker in each square of this side, since others would lie under it.
const CELL: f64 = 2.0;
/// The series of a scatter take turns this many times, so that the last does not cover the others.
const TURNS: usize = 8;

pub struct Chart {
    pub title: String,
    pub caption: String,
    pub legend: Vec<LegendEntry>,
    /// The horizontal axis of all panels.
    pub x: Axis,
    /// The vertical axis of each, and what it shows from back to front.
    pub panels: Vec<(Axis, Vec<Layer>)>,
}

pub enum Layer {
    Line([Point; 2], Pen),
    /// A curve that goes up by the given height at each of the sorted values.
    Steps(Vec<f64>, f64, Pen),
    /// A few marks, joined by a line unless the axis has names, and the intervals of some.
    Curve(SeriesStyle, Vec<Mark>, Vec<Mark>),
    /// Series with a mark for each instance.
    Scatter(Rc<[(SeriesStyle, Vec<Mark>)]>),
}

impl Layer {
    /// A horizontal line along all of `x`.
    pub fn level(x: &Axis, y: f64, pen: Pen) -> Self {
        Self::Line([(x.low, y), (x.high, y)], pen)
    }
}

/// x and y. An unknown y is a hollow marker at its lower end, with a bar to its upper end.
pub type Mark = (f64, Range);

/// In points.
#[derive(Clone, Copy)]
pub struct Size {
    width: f64,
    height: f64,
    /// Of a panel that has another above or below it.
    stacked_height: f64,
}

/// The text on a page with margins of an inch.
pub const PAGE: Size = Size { width: 460.0, height: 205.0, stacked_height: 145.0 };
/// One column of two. Journals make it 220 to 255 pt wide, where the smallest letters keep 7 pt.
pub const COLUMN: Size = Size { width: 240.0, height: 150.0, stacked_height: 118.0 };

impl Chart {
    pub fn draw(&self, size: Size) -> Drawing {
        let count = self.panels.len() as f64;
        // Names need the whole width, and a column has no room for two panels abreast.
        let stacks = count > 1.0 && (self.x.has_names || size.width < PAGE.width);
        let (width, height, rows) = match stacks {
            true => (size.width, size.stacked_height, count),
            false => (size.width / count, size.height, 1.0),
        };
        let (mut drawing, top) =
            Drawing::with_legend(&self.title, size.width, rows * height, &self.legend);
        for (index, (y, layers)) in (0..).map(f64::from).zip(&self.panels) {
            let from = if stacks { (0.0, top + index * height) } else { (index * width, top) };
            let mut plot = Plot::draw(&mut drawing, &self.x, y, from, (width, height));
            for layer in layers {
                match layer {
                    Layer::Line(ends, pen) => plot.line(*ends, *pen),
                    Layer::Steps(values, rise, pen) => steps(&mut plot, values, *rise, *pen),
                    Layer::Curve(style, marks, intervals) => {
                        curve(&mut plot, *style, marks, intervals)
                    }
                    Layer::Scatter(series) => scatter(&mut plot, series),
                }
            }
        }
        drawing
    }
}

fn steps(plot: &mut Plot, values: &[f64], rise: f64, pen: Pen) {
    let strip = |value: &f64| (plot.at(*value, 0.0).0 / NARROWEST_STEP) as i64;
    let (at_once, later) = values.split_at(values.partition_point(|&value| value <= plot.x.low));
    let mut height = rise * at_once.len() as f64;
    let mut corners = vec![(plot.x.low, height)];
    for together in later.chunk_by(|a, b| strip(a) == strip(b)) {
        corners.push((together[0], height));
        height += rise * together.len() as f64;
        corners.push((together[0], height));
    }
    corners.push((plot.x.high, height));
    plot.line(corners, pen);
}

fn curve(plot: &mut Plot, style: SeriesStyle, marks: &[Mark], intervals: &[Mark]) {
    for &mark in marks.iter().filter(|(_, y)| y.min < y.max || y.min.is_infinite()) {
        bar(plot, mark, Pen::solid(style.pen.color.tint(), 2.4));
    }
    for &(x, Range { min, max, .. }) in intervals {
        plot.line([(x, min), (x, max)], Pen::solid(style.pen.color, 0.6));
    }
    if !plot.x.has_names && marks.len() > 1 {
        plot.line(marks.iter().map(|&(x, y)| (x, y.min)), style.pen);
    }
    for (places, paint) in markers(plot, style, marks) {
        plot.drawing.markers(places, style.marker, 2.3, paint);
    }
}

fn scatter(plot: &mut Plot, series: &[(SeriesStyle, Vec<Mark>)]) {
    let mut stamps = Vec::new();
    for (style, marks) in series {
        for mark in merged_bars(plot, marks) {
            bar(plot, mark, Pen::solid(style.pen.color.tint(), 0.6));
        }
        for (mut places, paint) in markers(plot, *style, marks) {
            let mut taken = FxHashSet::default();
            places.retain(|(x, y)| taken.insert(((x / CELL) as i32, (y / CELL) as i32)));
            stamps.push((places, style.marker, paint));
        }
    }
    let is_crowded = series.iter().map(|(_, marks)| marks.len()).sum::<usize>() > 300;
    for turn in 0..TURNS {
        for (places, marker, paint) in &stamps {
            let places = places.iter().skip(turn).step_by(TURNS).copied().collect();
            plot.drawing.markers(places, *marker, if is_crowded { 1.5 } else { 2.1 }, *paint);
        }
    }
}

/// The places of the filled markers, and of the hollow ones.
fn markers(plot: &Plot, style: SeriesStyle, marks: &[Mark]) -> [(Vec<Point>, Paint); 2] {
    [(true, style.filled()), (false, style.hollow())].map(|(known, paint)| {
        let chosen = marks.iter().filter(|(_, y)| y.known == known);
        (chosen.map(|&(x, y)| plot.at(x, y.min)).collect(), paint)
    })
}

/// It ends in an arrow if its upper end is off the scale.
fn bar(plot: &mut Plot, (x, y): Mark, pen: Pen) {
    plot.line([(x, y.min), (x, y.max)], pen);
    if y.max > plot.y.high {
        let (top, size) = (plot.at(x, y.max), 1.0 + pen.width / 1.5);
        plot.drawing.markers(vec![top], Marker::Polygon(3, 0.0), size, Paint::filled(pen.color));
    }
}

/// The unknown marks, with those that overlap in one narrow strip of the plot joined.
fn merged_bars(plot: &Plot, marks: &[Mark]) -> Vec<Mark> {
    let mut strips = BTreeMap::<_, Vec<_>>::new();
    for &(x, y) in marks.iter().filter(|(_, y)| !y.known) {
        strips.entry((plot.at(x, 1.0).0 * 2.0) as i64).or_default().push((x, y));
    }
    let touching = (plot.y.high - plot.y.low) * CELL / plot.height();
    let merged = strips.into_values().flat_map(|mut bars| {
        bars.sort_by(|a, b| a.1.min.total_cmp(&b.1.min));
        bars.dedup_by(|(_, next), (_, kept)| {
            let overlaps = next.min <= kept.max + touching;
            if overlaps {
                kept.max = kept.max.max(next.max);
            }
            overlaps
        });
        bars
    });
    // A shorter bar lies under its marker.
    merged.filter(|(_, y)| y.max - y.min > touching / 2.0).collect()
}
