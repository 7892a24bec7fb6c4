//! Panels on a page, with their letters, legend and colour bars.

use std::io::Write;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::prelude::{BitMapBackend, DrawingBackend, SVGBackend};
use plotters::style::text_anchor::HPos;

use super::canvas::{BITMAP, Canvas, FONT, FONT_NAME, Frame, LINE_HEIGHT, SVG, UNITS, text_width};
use super::chart::Series;
use super::palette::{Pixel, reduced};
use super::picture::{Picture, full_colour_png};
use super::{Axis, Chart, Diagram, Map, Scale, Style, display};
use crate::error::{Error, Result};
use crate::formats;

/// Room, in points, left of a panel with and without axis labels, and below one with axes.
const LABELLED_GAP: f64 = 68.0;
const PLAIN_GAP: f64 = 24.0;
const BELOW_AXIS: f64 = 44.0;
const LEGEND_ROW: f64 = 19.0;
const BAR_ROW: f64 = 58.0;
/// A PNG has this many pixels to a point. It is drawn twice as fine, which smooths its edges.
const PIXELS: usize = 2;
/// A map in an SVG has fewer, which keeps the file under 2 MB.
const SVG_PIXELS: f64 = 1.25;

/// A [`Chart`] or a [`Map`], converted with `into()`.
#[derive(Debug, Clone)]
pub struct Panel(Kind);

#[derive(Debug, Clone)]
enum Kind {
    Chart(Chart),
    Map(Box<Map>),
    Diagram(Diagram),
}

impl From<Chart> for Panel {
    fn from(chart: Chart) -> Self {
        Self(Kind::Chart(chart))
    }
}

impl From<Map> for Panel {
    fn from(map: Map) -> Self {
        Self(Kind::Map(Box::new(map)))
    }
}

impl From<Diagram> for Panel {
    fn from(diagram: Diagram) -> Self {
        Self(Kind::Diagram(diagram))
    }
}

impl Kind {
    fn title(&self) -> &str {
        match self {
            Self::Chart(chart) => &chart.title,
            Self::Map(map) => &map.title,
            Self::Diagram(diagram) => &diagram.title,
        }
    }

    fn axes(&self) -> Option<[Axis; 2]> {
        match self {
            Self::Chart(chart) => Some(chart.axes()),
            Self::Map(map) => Some(map.axes.clone()),
            Self::Diagram(_) => None,
        }
    }

    fn height(&self, width: f64) -> f64 {
        match self {
            Self::Chart(_) => (0.8 * width).min(260.0),
            Self::Map(map) => {
                width
                    * (map.values.nrows() as f64 / map.values.ncols().max(1) as f64).clamp(0.4, 1.6)
            }
            Self::Diagram(diagram) => width * diagram.height / 100.0,
        }
    }
}

/// Shortens a title until no line of it is wider than `room`.
fn fitted(title: String, room: f64) -> String {
    let line = |line: &str| {
        let mut line: String = line.chars().take(200).collect();
        while text_width(&line) > room && line.chars().count() > 2 {
            line = line.chars().take(line.chars().count() - 2).chain(['…']).collect();
        }
        line
    };
    title.lines().map(line).collect::<Vec<_>>().join("\n")
}

/// The mean of each square of four pixels, on a page `width` pixels wide.
fn halved(fine: &[Pixel], width: usize) -> Vec<Pixel> {
    let mut page = Vec::with_capacity(fine.len() / 4);
    for two_rows in fine.chunks(2 * width) {
        let (upper, lower) = two_rows.split_at(width);
        for (above, below) in upper.chunks_exact(2).zip(lower.chunks_exact(2)) {
            let square = [above[0], above[1], below[0], below[1]];
            page.push(std::array::from_fn(|channel| {
                let sum: u16 = square.iter().map(|pixel| u16::from(pixel[channel])).sum();
                (sum / 4) as u8
            }));
        }
    }
    page
}

fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|end| end.eq_ignore_ascii_case(extension))
}

/// Lettered panels in rows. A figure with a map is published as PNG, and any other as SVG.
#[derive(Debug, Clone)]
pub struct Figure {
    columns: usize,
    panels: Vec<Kind>,
}

/// Where everything goes.
struct Layout<'a> {
    size: (f64, f64),
    /// Each panel's frame, and whether its y axis is labelled.
    frames: Vec<(Frame, bool)>,
    legend: Vec<(&'a Series, (f64, f64))>,
    bars: Vec<(&'a Scale, Frame)>,
}

impl Figure {
    /// A figure with `columns` panels in each row.
    pub fn new(columns: usize, panels: impl IntoIterator<Item = impl Into<Panel>>) -> Self {
        Self {
            columns: columns.clamp(1, 6),
            panels: panels.into_iter().map(|panel| panel.into().0).collect(),
        }
    }

    pub(crate) fn is_raster(&self) -> bool {
        self.panels.iter().any(|panel| matches!(panel, Kind::Map(_)))
    }

    fn layout(&self) -> Layout<'_> {
        let page = if self.columns > 4 { 1000.0 } else { 780.0 };
        let y_axes: Vec<Option<Axis>> =
            self.panels.iter().map(|panel| panel.axes().map(|[_, y]| y)).collect();
        let labelled = |i: usize| {
            y_axes[i].is_some() && (i.is_multiple_of(self.columns) || y_axes[i] != y_axes[i - 1])
        };
        let gap = |column| {
            if (column..y_axes.len()).step_by(self.columns).any(labelled) {
                LABELLED_GAP
            } else {
                PLAIN_GAP
            }
        };
        let gaps: Vec<f64> = (0..self.columns).map(gap).collect();
        let width = (page - PLAIN_GAP - gaps.iter().sum::<f64>()) / self.columns as f64;
        let (mut frames, mut top) = (Vec::new(), 0.0);
        for row in self.panels.chunks(self.columns) {
            let title_lines =
                row.iter().map(|panel| panel.title().lines().count()).max().unwrap_or(0);
            top += 12.0 + LINE_HEIGHT * title_lines as f64;
            let height = row.iter().map(|panel| panel.height(width)).fold(0.0, f64::max);
            for column in 0..row.len() {
                let left = gaps[..=column].iter().sum::<f64>() + column as f64 * width;
                frames.push((Frame { left, top, width, height }, labelled(frames.len())));
            }
            top += height + if y_axes[frames.len() - 1].is_some() { BELOW_AXIS } else { 10.0 };
        }

        let (mut legend, mut scales) = (Vec::<(&Series, _)>::new(), Vec::<&Scale>::new());
        let mut left = page;
        for panel in &self.panels {
            let keys = match panel {
                Kind::Map(map) => {
                    scales.extend((!scales.contains(&&map.scale)).then_some(&map.scale));
                    map.marks.iter().map(|(key, _)| key).collect()
                }
                Kind::Chart(chart) => chart.series.iter().collect(),
                Kind::Diagram(_) => Vec::new(),
            };
            for series in keys.into_iter().filter(|series| !series.label.is_empty()) {
                if legend.iter().any(|(listed, _)| listed.label == series.label) {
                    continue;
                }
                let room = 48.0 + text_width(&series.label);
                if left + room > page {
                    (left, top) = (gaps[0], top + LEGEND_ROW);
                }
                legend.push((series, (left, top - 10.0)));
                left += room;
            }
        }
        let share = (page - gaps[0] - PLAIN_GAP) / scales.len() as f64;
        let bar_width = (0.8 * share).min(360.0);
        let bar = |i: usize| Frame {
            left: gaps[0] + (i as f64 + 0.5) * share - bar_width / 2.0,
            top: top + 6.0,
            width: bar_width,
            height: 10.0,
        };
        let bars: Vec<_> =
            scales.into_iter().enumerate().map(|(i, scale)| (scale, bar(i))).collect();
        let height = top + if bars.is_empty() { 4.0 } else { BAR_ROW };
        Layout { size: (page, height.ceil()), frames, legend, bars }
    }

    fn title(&self, index: usize) -> String {
        let (title, letter) = (self.panels[index].title(), char::from(b'a' + (index % 26) as u8));
        if self.panels.len() > 1 { format!("({letter}) {title}") } else { title.into() }
    }

    /// Each map's picture, and where it goes.
    fn pictures(&self, layout: &Layout, density: f64) -> impl Iterator<Item = (Picture, Frame)> {
        self.panels.iter().zip(layout.frames.clone()).filter_map(move |(panel, (frame, _))| {
            match panel {
                Kind::Map(map) => Some((map.picture(frame, density), frame)),
                _ => None,
            }
        })
    }

    /// Draws all but the pictures.
    fn draw<B: DrawingBackend>(&self, layout: &Layout, mut canvas: Canvas<B>) -> Result<()> {
        for (index, (panel, &(frame, labelled))) in
            self.panels.iter().zip(&layout.frames).enumerate()
        {
            let title = fitted(self.title(index), frame.width + PLAIN_GAP - 2.0);
            let middle = frame.top - 3.0 - LINE_HEIGHT * title.lines().count() as f64 / 2.0;
            canvas.text(&title, (frame.left, middle), HPos::Left);
            match panel {
                Kind::Chart(chart) => chart.draw(&mut canvas, frame),
                Kind::Map(map) => map.draw(&mut canvas, frame),
                Kind::Diagram(diagram) => diagram.draw(&mut canvas, frame),
            }
            if let Some([x, y]) = panel.axes() {
                canvas.outline(frame);
                x.draw_below(&mut canvas, frame);
                y.draw_left(&mut canvas, frame, labelled);
            }
        }
        for &(series, (x, y)) in &layout.legend {
            let key: &[_] = match series.style {
                Style::Markers => &[(x + 11.0, y)],
                Style::Area => {
                    &[(x, y - 5.0), (x + 22.0, y - 5.0), (x + 22.0, y + 5.0), (x, y + 5.0)]
                }
                _ => &[(x, y), (x + 22.0, y)],
            };
            series.draw(&mut canvas, key);
            canvas.text(&series.label, (x + 29.0, y), HPos::Left);
        }
        layout.bars.iter().for_each(|(scale, frame)| scale.draw_bar(&mut canvas, *frame));
        canvas.finish()
    }

    /// The figure as SVG, with its font inside.
    pub fn to_svg(&self) -> Result<String> {
        let (layout, mut drawn) = (self.layout(), String::new());
        let (width, height) = layout.size;
        let units = ((width * UNITS) as u32, (height * UNITS) as u32);
        self.draw(&layout, Canvas::new(SVGBackend::with_string(&mut drawn, units), SVG))?;
        // After its opening line plotters paints the page white, and the pictures go on that.
        let mut lines = drawn.split_inclusive('\n').skip(1).map(String::from);
        let images =
            self.pictures(&layout, SVG_PIXELS).map(|(picture, frame)| picture.to_svg(frame));
        let under: String =
            lines.next().map(Ok).into_iter().chain(images).collect::<Result<_>>()?;
        let (body, font) = (under + &lines.collect::<String>(), BASE64_STANDARD.encode(FONT));
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {} {}\">\n\
             <style>@font-face{{font-family:\"{FONT_NAME}\";src:url(data:font/ttf;base64,{font})}}\
             polyline{{stroke-linejoin:round}}</style>\n{body}",
            units.0, units.1
        ))
    }

    /// The page's pixels, in rows from the top.
    fn rasterised(&self, layout: &Layout) -> Result<Vec<Pixel>> {
        let fine_width = 2 * PIXELS * layout.size.0 as usize;
        let fine_height = 2 * PIXELS * layout.size.1 as usize;
        let mut fine = vec![Pixel::default(); fine_width * fine_height];
        let size = (fine_width as u32, fine_height as u32);
        let backend = BitMapBackend::with_buffer(fine.as_flattened_mut(), size);
        let mut canvas = Canvas::new(backend, BITMAP);
        for (picture, frame) in self.pictures(layout, PIXELS as f64) {
            picture.draw(&mut canvas, frame);
        }
        self.draw(layout, canvas)?;
        Ok(halved(&fine, fine_width))
    }

    /// The figure as PNG.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        let layout = self.layout();
        full_colour_png(&self.rasterised(&layout)?, PIXELS * layout.size.0 as usize)
    }

    /// The figure as a notebook shows it: a PNG as sharp as [`Figure::to_png`], but in 256
    /// colours, which makes it much smaller.
    pub fn to_notebook_png(&self) -> Result<Vec<u8>> {
        let layout = self.layout();
        let picture = reduced(&self.rasterised(&layout)?, PIXELS * layout.size.0 as usize);
        picture.to_png(png::Filter::NoFilter)
    }

    /// Writes a `.png` or an `.svg` file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        Self::check_name(path)?;
        let bytes = if ends_in(path, "png") { self.to_png()? } else { self.to_svg()?.into() };
        formats::write(path, &bytes)
    }

    /// Refuses a name that [`Figure::save`] would not take.
    pub fn check_name(path: &Path) -> Result<()> {
        if !ends_in(path, "png") && !ends_in(path, "svg") {
            return Err(Error::file(path, "a figure's name must end in .png or .svg"));
        }
        Ok(())
    }

    /// The numbers behind each panel, rounded, as text for a snapshot. Diagrams have none.
    pub fn digest(&self) -> String {
        let panel = |(index, panel): (usize, &Kind)| {
            let lines = match panel {
                Kind::Chart(chart) => chart.digest(),
                Kind::Map(map) => map.digest(),
                Kind::Diagram(_) => return None,
            };
            Some(format!("{}\n  {}\n", self.title(index).replace('\n', " "), lines.join("\n  ")))
        };
        self.panels.iter().enumerate().filter_map(panel).collect()
    }

    /// Shows the figure in a notebook; evcxr calls this on a cell's last value.
    pub fn evcxr_display(&self) {
        // Never SVG, which viewers that sanitise a notebook drop or restyle.
        match self.to_notebook_png() {
            Ok(png) => display("image/png", &BASE64_STANDARD.encode(png)),
            Err(error) => drop(writeln!(std::io::stderr(), "{error}")),
        }
    }
}
