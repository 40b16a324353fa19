//! Ratios on a vertical axis, where an unproved one is a hollow marker with a bar to its upper end.

use crate::report::draw::{
    Axis, Color, Drawing, LegendEntry, Marker, Paint, Pen, Plot, SeriesStyle,
};
use crate::report::stats::Range;

pub const CAPTION: &str = " A hollow marker is the lower end of an unproved value, and its bar \
    reaches the upper end, or ends in an arrow if that is off the scale.";

/// An axis from 1 that reaches `at_least` and every finite lower end. It follows upper ends only so
/// far, or one weak bound would flatten the plot.
pub fn ratio_axis(label: &str, ratios: impl Iterator<Item = Range>, at_least: f64) -> Axis {
    let (mut lower, mut upper) = (at_least, at_least);
    for ratio in ratios.filter(|ratio| ratio.min.is_finite()) {
        (lower, upper) = (lower.max(ratio.min), upper.max(ratio.max));
    }
    Axis::linear(label, 1.0, upper.min(lower + (lower - 1.0).max(0.1)), 0.002)
}

/// The bar of an unproved `ratio`, or the arrow of one that is off the scale.
pub fn draw_bar(drawing: &mut Drawing, plot: &Plot, x: f64, ratio: Range, pen: Pen) {
    let top = plot.at(x, ratio.max);
    drawing.line(&[plot.at(x, ratio.min), top], pen);
    if ratio.max > plot.y.high {
        let size = 1.0 + pen.width / 1.5;
        drawing.markers(vec![top], Marker::Polygon(3, 0.0), size, Paint::filled(pen.color));
    }
}

pub fn legend_entry() -> LegendEntry {
    let grey = SeriesStyle { pen: Pen::solid(Color::GREY, 1.0), marker: Marker::Circle };
    LegendEntry { label: "unproved".into(), line: None, marker: Some((grey.marker, grey.hollow())) }
}
