//! A drawing as a one-page PDF, with the letters that it uses embedded and no date.

use std::collections::BTreeMap;

use miniz_oxide::deflate::compress_to_vec_zlib;
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str, TextStr};
use subsetter::GlyphRemapper;

use super::{Drawing, Paint, Point, Shape, Text, font, snap};

const CATALOG: Ref = Ref::new(1);
const PAGES: Ref = Ref::new(2);
const PAGE: Ref = Ref::new(3);
const CONTENT: Ref = Ref::new(4);
const INFO: Ref = Ref::new(5);
const FONT: Ref = Ref::new(6);
const GLYPHS: Ref = Ref::new(7);
const DESCRIPTOR: Ref = Ref::new(8);
const FONT_FILE: Ref = Ref::new(9);
const TO_UNICODE: Ref = Ref::new(10);
const FONT_KEY: Name = Name(b"F");
const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

impl Drawing {
    /// A whole PDF file.
    pub fn pdf(&self) -> Vec<u8> {
        let (width, height) = (snap(self.width), snap(self.height));
        let mut letters = Letters::default();
        let mut content = Content::new();
        content.transform([1.0, 0.0, 0.0, -1.0, 0.0, height]);
        content.set_line_join(LineJoinStyle::RoundJoin);
        for shape in &self.shapes {
            match shape {
                Shape::Path(corners, paint) => stamp(&mut content, corners, paint, &[(0.0, 0.0)]),
                Shape::Stamps(corners, paint, points) => {
                    stamp(&mut content, corners, paint, points)
                }
                Shape::Text(text) => letters.show(&mut content, text),
            }
        }
        let mut pdf = Pdf::new();
        // pdflatex warns about a figure that is newer than its own output.
        pdf.set_version(1, 4);
        pdf.document_info(INFO).producer(TextStr("Written by tbs")).title(TextStr(&self.title));
        pdf.catalog(CATALOG).pages(PAGES);
        pdf.pages(PAGES).kids([PAGE]).count(1);
        (pdf.page(PAGE).parent(PAGES).contents(CONTENT))
            .media_box(Rect::new(0.0, 0.0, width, height))
            .resources()
            .fonts()
            .pair(FONT_KEY, FONT);
        pdf.stream(CONTENT, &compress_to_vec_zlib(&content.finish(), 6))
            .filter(Filter::FlateDecode);
        letters.embed(&mut pdf);
        pdf.finish()
    }
}

/// Draws the outline at each of the points.
fn stamp(content: &mut Content, corners: &[Point], paint: &Paint, points: &[Point]) {
    if let Some([red, green, blue]) = paint.fill.map(|color| color.parts()) {
        content.set_fill_rgb(red, green, blue);
    }
    if let Some(pen) = paint.pen {
        let [red, green, blue] = pen.color.parts();
        content.set_stroke_rgb(red, green, blue).set_line_width(pen.width as f32);
        content.set_dash_pattern(pen.dashes.iter().copied(), 0.0);
    }
    for &(x, y) in points {
        content.save_state().transform([1.0, 0.0, 0.0, 1.0, snap(x), snap(y)]);
        content.move_to(snap(corners[0].0), snap(corners[0].1));
        for &(x, y) in &corners[1..] {
            content.line_to(snap(x), snap(y));
        }
        match (paint.fill, paint.pen) {
            (Some(_), Some(_)) => content.close_fill_nonzero_and_stroke(),
            (Some(_), None) => content.fill_nonzero(),
            (None, _) => content.stroke(),
        };
        content.restore_state();
    }
}

/// The part of the font that a drawing uses.
#[derive(Default)]
struct Letters {
    subset: GlyphRemapper,
    /// By their glyph's number in the subset.
    characters: BTreeMap<u16, char>,
}

impl Letters {
    fn show(&mut self, content: &mut Content, text: &Text) {
        let mut encoded = Vec::new();
        for character in text.content.chars() {
            let code = self.subset.remap(font::glyph(character).0);
            self.characters.entry(code).or_insert(character);
            encoded.extend(code.to_be_bytes());
        }
        let (x, y) = (snap(text.start.0), snap(text.start.1));
        let [a, b, c, d] = if text.upright { [0., -1., -1., 0.] } else { [1., 0., 0., -1.] };
        content.set_fill_gray(0.0).begin_text().set_font(FONT_KEY, text.size as f32);
        content.set_text_matrix([a, b, c, d, x, y]).show(Str(&encoded)).end_text();
    }

    fn embed(&self, pdf: &mut Pdf) {
        let name = format!("{}+{}", self.tag(), font::NAME);
        let name = Name(name.as_bytes());
        (pdf.type0_font(FONT).base_font(name))
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(GLYPHS)
            .to_unicode(TO_UNICODE);
        let mut glyphs = pdf.cid_font(GLYPHS);
        glyphs.subtype(CidFontType::Type2).base_font(name).system_info(IDENTITY);
        glyphs.font_descriptor(DESCRIPTOR).cid_to_gid_map_predefined(Name(b"Identity"));
        let mut widths = glyphs.widths();
        let mut to_unicode = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        for (&code, &character) in &self.characters {
            widths.same(code, code, per_mille(font::advance(character)));
            to_unicode.pair(code, character);
        }
        drop(widths);
        drop(glyphs);
        pdf.cmap(TO_UNICODE, &to_unicode.finish());
        describe_font(pdf, name);
        let file = subsetter::subset(font::file(), 0, &self.subset).expect("the font is valid");
        (pdf.stream(FONT_FILE, &compress_to_vec_zlib(&file, 6)))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), file.len() as i32);
    }

    /// Six capitals that tell this subset from those of other figures in the same paper.
    fn tag(&self) -> String {
        let mix = |hash: u64, glyph| hash.wrapping_mul(65_599).wrapping_add(u64::from(glyph));
        let hash = self.subset.remapped_gids().fold(0, mix);
        (0..6).map(|place| char::from(b'A' + (hash / 26u64.pow(place) % 26) as u8)).collect()
    }
}

fn per_mille(units: impl Into<f64>) -> f32 {
    snap(units.into() * font::scale(1000.0))
}

fn describe_font(pdf: &mut Pdf, name: Name) {
    let face = &*font::FACE;
    let ttf_parser::Rect { x_min, y_min, x_max, y_max } = face.global_bounding_box();
    let [left, bottom, right, top] = [x_min, y_min, x_max, y_max].map(per_mille);
    (pdf.font_descriptor(DESCRIPTOR).name(name).flags(FontFlags::SYMBOLIC))
        .bbox(Rect::new(left, bottom, right, top))
        .italic_angle(0.0)
        .ascent(per_mille(face.ascender()))
        .descent(per_mille(face.descender()))
        .cap_height(per_mille(face.capital_height().unwrap_or(face.ascender())))
        .stem_v(80.0)
        .font_file2(FONT_FILE);
}
