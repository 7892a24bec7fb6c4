//! Panels on a page, with their letters, legend and colour bars.

use std::fmt;
use std::io::Write;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::prelude::{BitMapBackend, DrawingBackend, SVGBackend};
use plotters::style::text_anchor::HPos;

use super::canvas::{BITMAP, Canvas, FONT, FONT_NAME, Frame, LINE_HEIGHT, SVG, UNITS, text_width};
use super::layout::{Bar, Layout, LegendEntry, PLAIN_GAP, Place};
use super::palette::reduced;
use super::panel::Kind;
use super::picture::{Picture, Pixel, full_colour_png};
use super::{Panel, display};
use crate::error::{Error, Result};
use crate::formats;

/// A PNG has this many pixels to a point. It is drawn twice as fine, which smooths its edges.
const PIXELS: usize = 2;
/// A map in an SVG has fewer, which keeps the file under 2 MB.
const SVG_PIXELS: f64 = 1.25;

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

/// Lettered panels in rows. PNG suits a figure with a map, and SVG any other.
#[derive(Clone)]
pub struct Figure {
    columns: usize,
    panels: Vec<Kind>,
}

impl Figure {
    /// A figure with `columns` panels in each row.
    pub fn new(columns: usize, panels: impl IntoIterator<Item = impl Into<Panel>>) -> Self {
        Self {
            columns: columns.clamp(1, 6),
            panels: panels.into_iter().map(|panel| panel.into().0).collect(),
        }
    }

    fn layout(&self) -> Layout<'_> {
        Layout::new(&self.panels, self.columns)
    }

    fn title(&self, index: usize) -> String {
        let title = self.panels[index].title();
        let letter = char::from(b'a' + (index % 26) as u8);
        if self.panels.len() > 1 { format!("({letter}) {title}") } else { title.into() }
    }

    /// Each map's picture, and where it goes.
    fn pictures(&self, layout: &Layout, density: f64) -> impl Iterator<Item = (Picture, Frame)> {
        self.panels.iter().zip(&layout.places).filter_map(move |(panel, place)| {
            Some((panel.map()?.picture(place.frame, density), place.frame))
        })
    }

    /// Draws all but the pictures.
    fn draw<B: DrawingBackend>(&self, layout: &Layout, mut canvas: Canvas<B>) -> Result<()> {
        for (index, panel) in self.panels.iter().enumerate() {
            let Place { frame, labelled } = layout.places[index];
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
        for &LegendEntry { series, at } in &layout.legend {
            series.draw_key(&mut canvas, at);
        }
        for &Bar { scale, frame } in &layout.bars {
            scale.draw_bar(&mut canvas, frame);
        }
        canvas.finish()
    }

    /// The figure as SVG, with its font inside.
    pub fn to_svg(&self) -> Result<String> {
        let layout = self.layout();
        let Layout { width, height, .. } = layout;
        let across = (width * UNITS) as u32;
        let down = (height * UNITS) as u32;
        let mut drawn = String::new();
        self.draw(&layout, Canvas::new(SVGBackend::with_string(&mut drawn, (across, down)), SVG))?;

        let font = BASE64_STANDARD.encode(FONT);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {across} {down}\">\n\
             <style>@font-face{{font-family:\"{FONT_NAME}\";src:url(data:font/ttf;base64,{font})}}\
             text{{font-family:\"{FONT_NAME}\",sans-serif}}polyline{{stroke-linejoin:round}}</style>\n"
        );
        // After its opening line plotters paints the page white, and the pictures go on that.
        let mut lines = drawn.split_inclusive('\n').skip(1);
        svg.extend(lines.next());
        for (picture, frame) in self.pictures(&layout, SVG_PIXELS) {
            svg += &picture.to_svg(frame)?;
        }
        svg.extend(lines);
        Ok(svg)
    }

    /// The page's pixels, in rows from the top.
    fn rasterised(&self, layout: &Layout) -> Result<Vec<Pixel>> {
        let fine_width = 2 * PIXELS * layout.width as usize;
        let fine_height = 2 * PIXELS * layout.height as usize;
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
        full_colour_png(&self.rasterised(&layout)?, PIXELS * layout.width as usize)
    }

    /// The figure as a notebook shows it: a PNG as sharp as [`Figure::to_png`], but in 256
    /// colours, which makes it much smaller.
    pub fn to_notebook_png(&self) -> Result<Vec<u8>> {
        let layout = self.layout();
        let picture = reduced(&self.rasterised(&layout)?, PIXELS * layout.width as usize);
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
    #[doc(hidden)]
    pub fn check_name(path: &Path) -> Result<()> {
        if !ends_in(path, "png") && !ends_in(path, "svg") {
            return Err(Error::file(path, "a figure's name must end in .png or .svg"));
        }
        Ok(())
    }

    /// The numbers behind each panel, rounded, as text for a snapshot. Of a diagram, it has the
    /// labels.
    #[doc(hidden)]
    pub fn digest(&self) -> String {
        let panel = |(index, panel): (usize, &Kind)| {
            let lines = match panel {
                Kind::Chart(chart) => chart.digest(),
                Kind::Map(map) => map.digest(),
                Kind::Diagram(diagram) => diagram.digest(),
            };
            format!("{}\n  {}\n", self.title(index).replace('\n', " "), lines.join("\n  "))
        };
        self.panels.iter().enumerate().map(panel).collect()
    }

    /// Shows the figure in a notebook; evcxr calls this on a cell's last value.
    pub fn evcxr_display(&self) {
        self.display_under(None);
    }

    /// Shows the figure in a notebook, under a `caption` in HTML if it has one.
    pub(crate) fn display_under(&self, caption: Option<&str>) {
        // Never SVG, which viewers that sanitise a notebook drop or restyle.
        let png = match self.to_notebook_png() {
            Ok(png) => BASE64_STANDARD.encode(png),
            Err(error) => return drop(writeln!(std::io::stderr(), "{error}")),
        };
        display("image/png", &png);
        // evcxr gives a cell one output, of which Jupyter shows one form. So the HTML holds both.
        if let Some(caption) = caption {
            let width = self.layout().width;
            let picture = format!("<img width=\"{width}\" src=\"data:image/png;base64,{png}\">");
            display("text/html", &format!("{caption}\n{picture}"));
        }
    }
}

/// In a notebook this shows the picture. evcxr prints a cell's last value with `Debug` whenever
/// making that value uses up a variable, as `Figure::new(1, [chart])` does.
impl fmt::Debug for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Figure");
        if std::env::var_os("EVCXR_IS_RUNTIME").is_some() {
            self.evcxr_display();
            return fields.finish_non_exhaustive();
        }
        fields.field("columns", &self.columns).field("panels", &self.panels).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plot::{Axis, Chart};

    #[test]
    fn a_viewer_that_refuses_the_embedded_font_is_given_another() {
        let svg = Figure::new(1, [Chart::new("", Axis::new("x"), Axis::new("y"))]).to_svg();
        assert!(svg.unwrap().contains("text{font-family:\"DejaVu Sans\",sans-serif}"));
    }
}
