//! The theme, and drawing on plotters in fractions of a point.

use std::sync::{LazyLock, Once};

use ab_glyph::{Font, FontRef};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::error::{Result, invalid};

pub(super) const FONT: &[u8] = include_bytes!("../../data/font/DejaVuSans-subset.ttf");
pub(super) const FONT_NAME: &str = "DejaVu Sans";
pub(super) const TEXT_SIZE: f64 = 12.0;
pub(super) const LINE_HEIGHT: f64 = 15.0;
/// plotters places everything on whole units, so a point is this many of them.
pub(super) const UNITS: f64 = 4.0;

pub(super) const INK: RGBColor = RGBColor(30, 30, 30);
pub(super) const GRID: RGBColor = RGBColor(225, 225, 225);
/// Okabe and Ito's colours, which colour-blind readers can tell apart; a dark and a pale grey; and
/// three of Paul Tol's muted colours.
const PALETTE: [RGBColor; 11] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(90, 90, 90),
    RGBColor(210, 210, 210),
    RGBColor(51, 34, 136),
    RGBColor(153, 153, 51),
    RGBColor(136, 34, 85),
];

pub(super) fn colour(index: usize) -> RGBColor {
    PALETTE[index % PALETTE.len()]
}

pub(super) type Point = (f64, f64);

/// A rectangle on the page, whose y runs down.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

impl Frame {
    /// The point at fractions of the width and height from the lower left corner.
    pub(super) fn at(&self, (x, y): Point) -> Point {
        (self.left + x * self.width, self.top + (1.0 - y) * self.height)
    }
}

/// Keeps the first error, so that drawing code need not check each stroke.
pub(super) struct Canvas<B: DrawingBackend> {
    area: DrawingArea<B, Shift>,
    lettering: Lettering,
    failure: Option<String>,
}

fn unit((x, y): Point) -> (i32, i32) {
    ((x * UNITS).round() as i32, (y * UNITS).round() as i32)
}

fn in_font(letter: char) -> bool {
    static FACE: LazyLock<FontRef> =
        LazyLock::new(|| FontRef::try_from_slice(FONT).expect("the embedded font is valid"));
    FACE.glyph_id(letter).0 != 0
}

fn in_xml(letter: char) -> bool {
    !matches!(letter, '\u{fffe}' | '\u{ffff}')
}

/// One line, with the code point in place of each character that cannot be shown.
fn legible(text: &str, shows: fn(char) -> bool) -> String {
    let shown = |letter: char| match letter {
        '\t' | '\n' | '\r' => " ".into(),
        _ if shows(letter) && !letter.is_control() => letter.to_string(),
        _ => format!("[U+{:04X}]", u32::from(letter)),
    };
    text.chars().map(shown).collect()
}

/// Gives [`plotters`] the embedded font under this `family` name. It reads no system font, so a
/// program that draws text with it calls `register_font("sans-serif")` first. A notebook need not.
pub fn register_font(family: &str) {
    let registered = plotters::style::register_font(family, FontStyle::Normal, FONT);
    assert!(registered.is_ok(), "the embedded font is valid");
}

/// How wide a line of text is, in points. An SVG's may be narrower.
pub(super) fn text_width(text: &str) -> f64 {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| register_font(FONT_NAME));
    let font = (FONT_NAME, TEXT_SIZE * BITMAP.scale * UNITS).into_font();
    let measured = font.box_size(&legible(text, in_font));
    measured.map_or(0.0, |(width, _)| f64::from(width) / UNITS)
}

/// What makes text come out the same on each of plotters' backends.
#[derive(Clone, Copy)]
pub(super) struct Lettering {
    /// plotters' size for text of one point.
    scale: f64,
    /// How far, in points, text must move down to be centred.
    drop: f64,
    /// Which characters can be shown. An SVG's viewer has other fonts to fall back on.
    shows: fn(char) -> bool,
}

pub(super) const BITMAP: Lettering = Lettering { scale: 1.164, drop: 1.75, shows: in_font };
pub(super) const SVG: Lettering = Lettering { scale: 1.24, drop: 1.0, shows: in_xml };

impl<B: DrawingBackend> Canvas<B> {
    pub(super) fn new(backend: B, lettering: Lettering) -> Self {
        text_width("");
        let area = backend.into_drawing_area();
        let failure = area.fill(&WHITE).err().map(|error| error.to_string());
        Self { area, lettering, failure }
    }

    pub(super) fn finish(mut self) -> Result<()> {
        let presented = self.area.present();
        self.note(presented);
        self.failure
            .map_or(Ok(()), |failure| Err(invalid!("the figure cannot be drawn: {failure}")))
    }

    fn note(&mut self, drawn: Result<(), impl ToString>) {
        self.failure = self.failure.take().or(drawn.err().map(|error| error.to_string()));
    }

    pub(super) fn line(&mut self, points: &[Point], colour: RGBColor, width: f64) {
        let mut path: Vec<_> = points.iter().copied().map(unit).collect();
        path.dedup();
        if path.len() > 1 {
            self.note(
                self.area
                    .draw(&PathElement::new(path, colour.stroke_width((width * UNITS) as u32))),
            );
        }
    }

    pub(super) fn dashed(&mut self, points: &[Point], colour: RGBColor, width: f64) {
        let path = points.iter().copied().map(unit).collect::<Vec<_>>();
        let style = colour.stroke_width((width * UNITS) as u32);
        self.note(self.area.draw(&plotters::element::DashedPathElement::new(
            path,
            5.0 * UNITS,
            3.0 * UNITS,
            style,
        )));
    }

    pub(super) fn polygon(&mut self, points: &[Point], colour: RGBAColor) {
        let corners: Vec<_> = points.iter().copied().map(unit).collect();
        self.note(self.area.draw(&Polygon::new(corners, colour.filled())));
    }

    pub(super) fn rectangle(&mut self, a: Point, b: Point, colour: RGBColor) {
        self.note(self.area.draw(&Rectangle::new([unit(a), unit(b)], colour.filled())));
    }

    pub(super) fn outline(&mut self, frame: Frame) {
        let corners = [(0.5, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0), (0.5, 0.0)];
        self.line(&corners.map(|corner| frame.at(corner)), INK, 0.75);
    }

    pub(super) fn dot(&mut self, centre: Point, radius: f64, colour: RGBColor) {
        self.note(self.area.draw(&Circle::new(unit(centre), radius * UNITS, colour.filled())));
    }

    /// A line with a head `head` points long.
    pub(super) fn arrow(&mut self, from: Point, to: Point, head: f64, colour: RGBColor) {
        let length = (to.0 - from.0).hypot(to.1 - from.1);
        let dx = (to.0 - from.0) / length * head;
        let dy = (to.1 - from.1) / length * head;
        let base = (to.0 - dx, to.1 - dy);
        self.line(&[from, base], colour, 1.0);
        let wings = [0.42, -0.42].map(|side| (base.0 + side * dy, base.1 - side * dx));
        self.polygon(&[to, wings[0], wings[1]], colour.into());
    }

    /// Lines of text, centred vertically on `at`.
    pub(super) fn text(&mut self, text: &str, at: Point, align: HPos) {
        let first =
            at.1 + self.lettering.drop - (text.lines().count() as f64 - 1.0) * LINE_HEIGHT / 2.0;
        for (i, line) in text.lines().enumerate() {
            self.place(line, (at.0, first + i as f64 * LINE_HEIGHT), align, FontTransform::None);
        }
    }

    /// One line that reads upwards.
    pub(super) fn upright_text(&mut self, text: &str, at: Point) {
        self.place(
            text,
            (at.0 + self.lettering.drop, at.1),
            HPos::Center,
            FontTransform::Rotate270,
        );
    }

    fn place(&mut self, text: &str, at: Point, align: HPos, turn: FontTransform) {
        let font =
            (FONT_NAME, TEXT_SIZE * self.lettering.scale * UNITS).into_font().transform(turn);
        let style = font.color(&INK).pos(Pos::new(align, VPos::Center));
        self.note(self.area.draw_text(&legible(text, self.lettering.shows), &style, unit(at)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_svg_holds_only_what_xml_allows() {
        let mut svg = String::new();
        let mut canvas = Canvas::new(SVGBackend::with_string(&mut svg, (9, 9)), SVG);
        canvas.text("R&D\t海\u{ffff}\u{fffe}\x1b", (0.0, 0.0), HPos::Left);
        canvas.finish().unwrap();
        assert!(svg.contains("R&amp;D 海[U+FFFF][U+FFFE][U+001B]"), "{svg}");
    }

    #[test]
    fn a_bitmap_spells_out_a_letter_that_the_font_lacks() {
        let drawn = |text| {
            let mut pixels = vec![0; 3 * 400 * 80];
            let mut canvas =
                Canvas::new(BitMapBackend::with_buffer(&mut pixels, (400, 80)), BITMAP);
            canvas.text(text, (0.0, 10.0), HPos::Left);
            canvas.finish().unwrap();
            pixels
        };
        assert!(drawn("é海") == drawn("é[U+6D77]") && drawn("海") != drawn("洋"));
        assert!(drawn("é") != drawn("[U+00E9]"));
        assert_eq!(text_width("海"), text_width("[U+6D77]"));
    }
}
