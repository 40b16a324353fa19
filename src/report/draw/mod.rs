//! A drawing that can be written as SVG or PDF, and looks the same in both.
//!
//! Lengths are in points, from the top left corner.

mod axis;
mod font;
mod pdf;
mod plot;
mod style;
mod svg;

pub use axis::Axis;
pub use font::text_width;
pub use plot::{FOOT, LABEL_SIZE, LegendEntry, Plot};
pub use style::{Color, Marker, Paint, Pen, SeriesStyle};

use std::collections::BTreeSet;

use super::escape;
use super::words::{around, listed_up_to};

/// x and y.
pub type Point = (f64, f64);

/// The point of a text that is at its position. All are on the baseline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, with the text reading upward.
    Upright,
}

#[derive(Debug)]
struct Text {
    content: String,
    /// Where the baseline begins.
    start: Point,
    size: f64,
    upright: bool,
}

#[derive(Debug)]
enum Shape {
    /// A polygon if it is filled, and otherwise an open line.
    Path(Vec<Point>, Paint),
    /// One polygon, repeated at each of the last points.
    Stamps(Vec<Point>, Paint, Vec<Point>),
    Text(Text),
}

/// Shapes, from back to front, on white.
#[derive(Debug)]
pub struct Drawing {
    title: String,
    width: f64,
    height: f64,
    shapes: Vec<Shape>,
}

impl Drawing {
    pub(super) fn new(title: &str, width: f64, height: f64) -> Self {
        Self { title: escape::plain(title).into(), width, height, shapes: Vec::new() }
    }

    /// A warning, if the font lacks letters of the drawing's texts.
    pub fn missing_letters(&self) -> Option<String> {
        missing_letters([self])
    }

    /// Moves the bottom edge to `level`.
    pub(super) fn end_at(&mut self, level: f64) {
        self.height = level;
    }

    pub(super) fn line(&mut self, points: &[Point], pen: Pen) {
        self.shapes.push(Shape::Path(points.to_vec(), Paint { fill: None, pen: Some(pen) }));
    }

    /// The rectangle between two opposite corners.
    pub(super) fn rectangle(&mut self, (left, top): Point, (right, bottom): Point, paint: Paint) {
        let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
        self.shapes.push(Shape::Path(corners.into(), paint));
    }

    pub(super) fn markers(&mut self, points: Vec<Point>, marker: Marker, size: f64, paint: Paint) {
        if !points.is_empty() {
            self.shapes.push(Shape::Stamps(marker.outline(size), paint, points));
        }
    }

    pub(super) fn text(&mut self, content: &str, (x, y): Point, size: f64, anchor: Anchor) {
        let width = text_width(content, size);
        let start = match anchor {
            Anchor::Start => (x, y),
            Anchor::Middle => (x - width / 2.0, y),
            Anchor::End => (x - width, y),
            Anchor::Upright => (x, y + width / 2.0),
        };
        let (content, upright) = (escape::plain(content).into(), anchor == Anchor::Upright);
        self.shapes.push(Shape::Text(Text { content, start, size, upright }));
    }
}

/// A warning, if the font lacks letters of the texts in `drawings`.
pub fn missing_letters<'a>(drawings: impl IntoIterator<Item = &'a Drawing>) -> Option<String> {
    let shapes = drawings.into_iter().flat_map(|drawing| &drawing.shapes);
    let letters = shapes.flat_map(|shape| match shape {
        Shape::Text(text) => text.content.chars(),
        _ => "".chars(),
    });
    let missing: BTreeSet<_> = letters.filter(|&letter| !font::has(letter)).collect();
    let outcome =
        ". A PDF has an empty box for each, and an SVG leaves them to the viewer's fonts.";
    around("The figures' font lacks ", listed_up_to(8, missing), outcome)
}

/// `text`, shortened if need be to fit in `room`.
pub fn fit_text(text: &str, size: f64, room: f64) -> String {
    (1..=text.chars().count().min(200))
        .rev()
        .map(|most| escape::shorten(text, most))
        .find(|short| text_width(short, size) <= room)
        .unwrap_or_default()
}

/// To a hundredth of a point, which no printer resolves. It keeps files small.
fn snap(length: f64) -> f32 {
    ((length * 100.0).round() / 100.0) as f32
}
