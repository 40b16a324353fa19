//! A framed plot on a drawing, and its legend.

use super::{
    Anchor, Axis, Color, Drawing, Marker, Paint, Pen, Point, SeriesStyle, fit_text, text_width,
};

/// The size of labels, legible when a figure is as wide as a page's text.
pub const LABEL_SIZE: f64 = 9.0;
const TICK_SIZE: f64 = 8.0;
/// The room for a number under an axis.
const LONGEST_NUMBER: f64 = 80.0;
const LEGEND_ROW: f64 = 12.0;
const FRAME: Pen = Pen::solid(Color::BLACK, 0.6);
/// The height of the ticks and the label under a plot.
pub const FOOT: f64 = 31.0;

/// Two axes in a rectangle of a drawing.
pub struct Plot<'a> {
    pub drawing: &'a mut Drawing,
    pub x: &'a Axis,
    pub y: &'a Axis,
    top_left: Point,
    bottom_right: Point,
}

impl<'a> Plot<'a> {
    /// Draws the grid and the axes, with their labels, in the rectangle of this `size` below `from`.
    pub fn draw(
        drawing: &'a mut Drawing,
        x: &'a Axis,
        y: &'a Axis,
        from: Point,
        size: Point,
    ) -> Self {
        let widths = y.ticks.iter().map(|(_, label)| text_width(label, TICK_SIZE));
        let (left, top) = (from.0 + 22.0 + widths.fold(0.0, f64::max), from.1 + 4.0);
        let (right, bottom) = (from.0 + size.0 - 12.0, from.1 + size.1 - FOOT);
        for (value, label) in &y.ticks {
            let level = bottom - y.share(*value) * (bottom - top);
            drawing.line(&[(left, level), (right, level)], Pen::solid(Color::PALE, 0.5));
            drawing.line(&[(left - 3.0, level), (left, level)], FRAME);
            drawing.text(label, (left - 5.0, level + 2.8), TICK_SIZE, Anchor::End);
        }
        drawing.line(&[(left, top), (left, bottom)], FRAME);
        let middle = (from.0 + 11.0, (top + bottom) / 2.0);
        drawing.text(&y.label, middle, drawing.label_size(), Anchor::Upright);
        x.draw_horizontal(drawing, left, right, bottom);
        Self { drawing, x, y, top_left: (left, top), bottom_right: (right, bottom) }
    }

    pub fn height(&self) -> f64 {
        self.bottom_right.1 - self.top_left.1
    }

    /// A line through these values.
    pub fn line(&mut self, values: impl IntoIterator<Item = Point>, pen: Pen) {
        let points: Vec<_> = values.into_iter().map(|(x, y)| self.at(x, y)).collect();
        self.drawing.line(&points, pen);
    }

    /// Where the values lie on the drawing.
    pub fn at(&self, x: f64, y: f64) -> Point {
        let ((left, top), (right, bottom)) = (self.top_left, self.bottom_right);
        (left + self.x.share(x) * (right - left), bottom - self.y.share(y) * (bottom - top))
    }
}

impl Axis {
    /// Draws the axis at `level`, with its ticks and label below. Labels that would touch the one
    /// before are left out.
    pub fn draw_horizontal(&self, drawing: &mut Drawing, left: f64, right: f64, level: f64) {
        drawing.line(&[(left, level), (right, level)], FRAME);
        let mut taken = f64::NEG_INFINITY;
        let room = match self.has_names {
            true => (drawing.width - 60.0) / self.ticks.len() as f64 - 3.0,
            false => LONGEST_NUMBER,
        };
        for (value, label) in &self.ticks {
            let label = &fit_text(label, TICK_SIZE, room);
            let x = left + self.share(*value) * (right - left);
            let half = text_width(label, TICK_SIZE) / 2.0;
            drawing.line(&[(x, level), (x, level + 3.0)], FRAME);
            if x - half > taken && x + half < drawing.width {
                drawing.text(label, (x, level + 12.0), TICK_SIZE, Anchor::Middle);
                taken = x + half + 3.0;
            }
        }
        let middle = ((left + right) / 2.0, level + 25.0);
        drawing.text(&self.label, middle, drawing.label_size(), Anchor::Middle);
    }
}

/// An entry of a legend.
pub struct LegendEntry {
    pub label: String,
    pub line: Option<Pen>,
    pub marker: Option<(Marker, Paint)>,
}

impl LegendEntry {
    pub fn series(label: &str, style: SeriesStyle, has_line: bool) -> Self {
        let line = has_line.then_some(style.pen);
        Self { line, ..Self::marker(label, style.marker, style.filled()) }
    }

    pub fn marker(label: &str, marker: Marker, paint: Paint) -> Self {
        Self { label: label.into(), line: None, marker: Some((marker, paint)) }
    }

    pub fn line(label: &str, pen: Pen) -> Self {
        Self { label: label.into(), line: Some(pen), marker: None }
    }
}

impl Drawing {
    /// A figure in a column stands beside smaller type.
    fn label_size(&self) -> f64 {
        if self.width < 300.0 { TICK_SIZE } else { LABEL_SIZE }
    }

    /// A drawing with a legend on top, and the level from which `height` is free below it.
    pub fn with_legend(
        title: &str,
        width: f64,
        height: f64,
        legend: &[LegendEntry],
    ) -> (Self, f64) {
        const INDENT: f64 = 10.0;
        let mut drawing = Self::new(title, width, height);
        let (mut x, mut y) = (INDENT, 9.0);
        for entry in legend {
            let label = fit_text(&entry.label, TICK_SIZE, (width * 0.6).max(190.0));
            let sample = if entry.line.is_some() { 20.0 } else { 6.0 };
            let length = sample + 4.0 + text_width(&label, TICK_SIZE);
            if x + length > width - INDENT {
                (x, y) = (INDENT, y + LEGEND_ROW);
            }
            if let Some(pen) = entry.line {
                drawing.line(&[(x, y), (x + sample, y)], pen);
            }
            if let Some((marker, paint)) = entry.marker {
                drawing.markers(vec![(x + sample / 2.0, y)], marker, 2.4, paint);
            }
            drawing.text(&label, (x + sample + 4.0, y + 2.8), TICK_SIZE, Anchor::Start);
            x += length + 11.0;
        }
        let top = if legend.is_empty() { 4.0 } else { y + 8.0 };
        drawing.height += top;
        (drawing, top)
    }
}
