//! Boxes, arrows and shapes without axes.

use plotters::prelude::{Color, DrawingBackend};
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Frame, INK, Point, colour};

#[derive(Debug, Clone)]
enum Shape {
    Area(Vec<Point>, usize),
    Dashed(Vec<Point>),
    Arrow(Vec<Point>),
    Label(Point, String),
    Node { centre: Point, size: Point, text: String, colour: usize },
}

/// A drawing 100 units wide, with y running down.
#[derive(Debug, Clone)]
pub(crate) struct Diagram {
    pub(super) title: String,
    pub(super) height: f64,
    shapes: Vec<Shape>,
}

impl Diagram {
    pub(crate) fn new(title: &str, height: f64) -> Self {
        Self { title: title.into(), height, shapes: Vec::new() }
    }

    pub(crate) fn area(&mut self, corners: impl IntoIterator<Item = Point>, colour: usize) {
        self.shapes.push(Shape::Area(corners.into_iter().collect(), colour));
    }

    pub(crate) fn dashed(&mut self, points: impl IntoIterator<Item = Point>) {
        self.shapes.push(Shape::Dashed(points.into_iter().collect()));
    }

    /// A path with a head on its last leg.
    pub(crate) fn arrow(&mut self, points: impl IntoIterator<Item = Point>) {
        self.shapes.push(Shape::Arrow(points.into_iter().collect()));
    }

    pub(crate) fn label(&mut self, centre: Point, text: &str) {
        self.shapes.push(Shape::Label(centre, text.into()));
    }

    /// A tinted box around text.
    pub(crate) fn node(&mut self, centre: Point, size: Point, text: &str, colour: usize) {
        self.shapes.push(Shape::Node { centre, size, text: text.into(), colour });
    }

    /// Its texts, each on one line.
    pub(super) fn digest(&self) -> Vec<String> {
        let texts = self.shapes.iter().filter_map(|shape| match shape {
            Shape::Label(_, text) | Shape::Node { text, .. } => Some(text.replace('\n', ": ")),
            _ => None,
        });
        texts.filter(|text| !text.is_empty()).collect()
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, frame: Frame) {
        let unit = frame.width / 100.0;
        let place = |(x, y): Point| (frame.left + x * unit, frame.top + y * unit);
        let path = |points: &[Point]| points.iter().copied().map(place).collect::<Vec<_>>();
        for shape in &self.shapes {
            match shape {
                Shape::Area(corners, index) => {
                    canvas.polygon(&path(corners), colour(*index).mix(0.6))
                }
                Shape::Dashed(points) => canvas.dashed(&path(points), INK, 0.75),
                Shape::Arrow(points) => {
                    if let path @ [.., from, to] = &path(points)[..] {
                        canvas.line(&path[..path.len() - 1], INK, 1.0);
                        canvas.arrow(*from, *to, 7.0, INK);
                    }
                }
                Shape::Label(centre, text) => canvas.text(text, place(*centre), HPos::Center),
                Shape::Node { centre, size, text, colour: index } => {
                    let (left, top) = place((centre.0 - size.0 / 2.0, centre.1 - size.1 / 2.0));
                    let node = Frame { left, top, width: size.0 * unit, height: size.1 * unit };
                    let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)]
                        .map(|corner| node.at(corner));
                    canvas.polygon(&corners, colour(*index).mix(0.14));
                    canvas.outline(node);
                    canvas.text(text, place(*centre), HPos::Center);
                }
            }
        }
    }
}
