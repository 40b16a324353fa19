//! A drawing as SVG.
//!
//! Letters are outlines, so they need no font. Transparent text lies over them, to be searched,
//! copied and read aloud. Only a text with a letter that our font lacks is left to the viewer.

use std::collections::BTreeSet;

use ttf_parser::{GlyphId, OutlineBuilder};

use super::{Drawing, Paint, Point, Shape, Text, font, snap, text_width};
use crate::report::escape;

impl Drawing {
    /// A whole SVG file.
    pub fn svg(&self) -> String {
        let namespaces =
            r#" xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
        self.svg_element(namespaces, "")
    }

    /// An element for a page, whose ids all begin with `prefix`.
    pub(in crate::report) fn inline_svg(&self, prefix: &str) -> String {
        self.svg_element("", prefix)
    }

    fn svg_element(&self, namespaces: &str, prefix: &str) -> String {
        let mut writer = Writer { prefix, ..Writer::default() };
        self.shapes.iter().enumerate().for_each(|(index, shape)| writer.shape(index, shape));
        let Writer { definitions, body, .. } = writer;
        let (width, height, title) =
            (snap(self.width), snap(self.height), escape::xml(&self.title));
        format!(
            r##"<svg{namespaces} width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}" role="img" font-family="DejaVu Sans Condensed, sans-serif" stroke-linejoin="round">
<!-- Written by tbs -->
<title>{title}</title>
<defs>
{definitions}</defs>
<rect width="{width}" height="{height}" fill="#fff"/>
{body}</svg>
"##
        )
    }
}

#[derive(Default)]
struct Writer<'a> {
    prefix: &'a str,
    glyphs: BTreeSet<GlyphId>,
    definitions: String,
    body: String,
}

impl Writer<'_> {
    fn shape(&mut self, index: usize, shape: &Shape) {
        match shape {
            Shape::Path(corners, paint) => {
                self.body +=
                    &format!("<path d=\"{}\" {}/>\n", path(corners, paint), attributes(paint));
            }
            Shape::Stamps(corners, paint, points) => {
                let id = format!("{}m{index}", self.prefix);
                self.definitions +=
                    &format!("<path id=\"{id}\" d=\"{}\"/>\n", path(corners, paint));
                self.body += &format!("<g {}>", attributes(paint));
                for &(x, y) in points {
                    let (x, y) = (snap(x), snap(y));
                    self.body += &format!(r##"<use xlink:href="#{id}" x="{x}" y="{y}"/>"##);
                }
                self.body += "</g>\n";
            }
            Shape::Text(text) => self.text(text),
        }
    }

    fn text(&mut self, Text { content, start, size, upright }: &Text) {
        let turn = if *upright { " rotate(-90)" } else { "" };
        self.body += &format!("<g transform=\"translate({}){turn}\">", pair(*start));
        let mut overlay = String::new();
        if content.chars().all(font::has) {
            self.letters(content, *size);
            let length = snap(text_width(content, *size));
            overlay = format!(r#" fill-opacity="0" textLength="{length}""#);
        }
        let content = escape::xml(content);
        self.body += &format!("<text font-size=\"{size}\"{overlay}>{content}</text></g>\n");
    }

    fn letters(&mut self, content: &str, size: f64) {
        self.body += &format!("<g transform=\"scale({0:.7} -{0:.7})\">", font::scale(size));
        let mut x = 0;
        for character in content.chars() {
            let glyph = font::glyph(character);
            let id = format!("{}g{}", self.prefix, glyph.0);
            if self.glyphs.insert(glyph) {
                let mut outline = GlyphPath::default();
                font::FACE.outline_glyph(glyph, &mut outline);
                self.definitions += &format!("<path id=\"{id}\" d=\"{}\"/>\n", outline.0);
            }
            self.body += &format!(r##"<use xlink:href="#{id}" x="{x}"/>"##);
            x += u64::from(font::advance(character));
        }
        self.body += "</g>";
    }
}

fn pair((x, y): Point) -> String {
    format!("{} {}", snap(x), snap(y))
}

fn path(corners: &[Point], paint: &Paint) -> String {
    let corners: Vec<_> = corners.iter().copied().map(pair).collect();
    format!("M{}{}", corners.join("L"), if paint.fill.is_some() { "Z" } else { "" })
}

fn attributes(paint: &Paint) -> String {
    let mut written = match paint.fill {
        Some(color) => format!("fill=\"#{:06x}\"", color.0),
        None => "fill=\"none\"".to_owned(),
    };
    if let Some(pen) = paint.pen {
        written += &format!(" stroke=\"#{:06x}\" stroke-width=\"{}\"", pen.color.0, pen.width);
        if !pen.dashes.is_empty() {
            let dashes: Vec<_> = pen.dashes.iter().map(f32::to_string).collect();
            written += &format!(" stroke-dasharray=\"{}\"", dashes.join(" "));
        }
    }
    written
}

#[derive(Default)]
struct GlyphPath(String);

impl OutlineBuilder for GlyphPath {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0 += &format!("M{x} {y}");
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0 += &format!("L{x} {y}");
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0 += &format!("Q{x1} {y1} {x} {y}");
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0 += &format!("C{x1} {y1} {x2} {y2} {x} {y}");
    }

    fn close(&mut self) {
        self.0.push('Z');
    }
}
