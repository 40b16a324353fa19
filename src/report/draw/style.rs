//! Colours, dashes and markers. A series differs from the next in all three, so that it can be
//! told apart in grey and by colour-blind readers.

use std::f64::consts::TAU;

use super::Point;

/// `0xRRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color(pub u32);

impl Color {
    pub const BLACK: Self = Self(0x000000);
    pub const GREY: Self = Self(0x666666);
    pub const PALE: Self = Self(0xe4e4e4);
    pub const WHITE: Self = Self(0xffffff);

    /// Red, green and blue, from 0 to 1.
    pub(super) fn parts(self) -> [f32; 3] {
        [16, 8, 0].map(|shift| f32::from((self.0 >> shift) as u8) / 255.0)
    }

    /// Halfway to white, so that black text on it is legible.
    pub fn tint(self) -> Self {
        Self(((self.0 >> 1) & 0x7f7f7f) + 0x808080)
    }
}

/// How a line is drawn.
#[derive(Clone, Copy, Debug)]
pub struct Pen {
    pub color: Color,
    pub width: f64,
    /// Lengths on and off; empty for a solid line.
    pub dashes: &'static [f32],
}

impl Pen {
    pub const fn solid(color: Color, width: f64) -> Self {
        Self { color, width, dashes: &[] }
    }
}

/// How a shape is filled and outlined.
#[derive(Clone, Copy, Debug)]
pub struct Paint {
    pub fill: Option<Color>,
    pub pen: Option<Pen>,
}

impl Paint {
    pub const fn filled(color: Color) -> Self {
        Self { fill: Some(color), pen: None }
    }

    pub const fn outlined(fill: Color, edge: Color, width: f64) -> Self {
        Self { fill: Some(fill), pen: Some(Pen::solid(edge, width)) }
    }
}

/// The shape of a point in a plot.
#[derive(Clone, Copy, Debug)]
pub enum Marker {
    /// A thin upright stroke.
    Whisker,
    /// A regular polygon: its corners, and the direction of one of them in turns from the top.
    Polygon(u8, f64),
}

impl Marker {
    /// At a marker's size, its sides stay within 0.03 pt of a circle.
    pub const CIRCLE: Self = Self::Polygon(24, 0.0);

    /// Its corners around the origin. It is about as large as a circle of this radius.
    pub(super) fn outline(self, radius: f64) -> Vec<Point> {
        let Self::Polygon(corners, turn) = self else {
            let reach = 2.0 * radius;
            return vec![(-0.3, -reach), (0.3, -reach), (0.3, reach), (-0.3, reach)];
        };
        let reach = radius * (1.0 + 1.0 / f64::from(corners));
        let corner = |k| (TAU * (turn + f64::from(k) / f64::from(corners))).sin_cos();
        (0..corners).map(corner).map(|(x, y)| (reach * x, -reach * y)).collect()
    }
}

/// The look of one series.
#[derive(Clone, Copy, Debug)]
pub struct SeriesStyle {
    pub pen: Pen,
    pub marker: Marker,
}

impl SeriesStyle {
    /// How many series have a colour of their own.
    pub const COUNT: usize = 7;

    /// Colours are Okabe and Ito's, without the yellow, which prints poorly.
    pub fn nth(index: usize) -> Self {
        const LOOKS: [(u32, Marker); SeriesStyle::COUNT] = [
            (0x0072b2, Marker::CIRCLE),
            (0xd55e00, Marker::Polygon(4, 0.125)),
            (0x009e73, Marker::Polygon(3, 0.0)),
            (0xcc79a7, Marker::Polygon(4, 0.0)),
            (0xe69f00, Marker::Polygon(3, 0.5)),
            (0x56b4e9, Marker::Polygon(3, 0.25)),
            (0x333333, Marker::Polygon(3, 0.75)),
        ];
        const DASHES: [&[f32]; 6] =
            [&[], &[5.0, 2.0], &[1.2, 1.6], &[5.0, 1.5, 1.2, 1.5], &[9.0, 3.0], &[2.5, 2.5]];
        let (color, marker) = LOOKS[index % LOOKS.len()];
        let dashes = DASHES[index % DASHES.len()];
        Self { pen: Pen { color: Color(color), width: 1.1, dashes }, marker }
    }

    pub fn filled(self) -> Paint {
        Paint::outlined(self.pen.color, Color::WHITE, 0.25)
    }

    pub fn hollow(self) -> Paint {
        Paint::outlined(Color::WHITE, self.pen.color, 0.6)
    }
}
