//! Pixels, and their encoding as PNG.

use base64::prelude::{BASE64_STANDARD, Engine};
use ndarray::Array2;
use plotters::prelude::{DrawingBackend, RGBColor};

use super::canvas::{Canvas, Frame, UNITS};
use crate::error::{Result, invalid};

/// Red, green and blue.
pub(super) type Pixel = [u8; 3];

/// Indices into a palette, in rows from the top.
pub(super) struct Picture {
    pub(super) pixels: Array2<u8>,
    pub(super) palette: Vec<RGBColor>,
}

/// A page in full colour, as a PNG.
pub(super) fn full_colour_png(page: &[Pixel], width: usize) -> Result<Vec<u8>> {
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, width as u32, (page.len() / width) as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_filter(png::Filter::Up);
    encode(encoder, page.as_flattened())?;
    Ok(png)
}

fn encode(encoder: png::Encoder<&mut Vec<u8>>, data: &[u8]) -> Result<()> {
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(data));
    written.map_err(|error| invalid!("the figure cannot be encoded: {error}"))
}

impl Picture {
    /// Draws each run of one colour as a rectangle.
    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, frame: Frame) {
        let (rows, columns) = self.pixels.dim();
        let corner = |i: usize, j: usize| {
            frame.at((j as f64 / columns as f64, 1.0 - i as f64 / rows as f64))
        };
        for (i, row) in self.pixels.rows().into_iter().enumerate() {
            let mut j = 0;
            for run in row.to_vec().chunk_by(|a, b| a == b) {
                canvas.rectangle(
                    corner(i, j),
                    corner(i + 1, j + run.len()),
                    self.palette[usize::from(run[0])],
                );
                j += run.len();
            }
        }
    }

    /// The picture as an indexed PNG.
    pub(super) fn to_png(&self, filter: png::Filter) -> Result<Vec<u8>> {
        let (height, width) = self.pixels.dim();
        let indices: Vec<u8> = self.pixels.iter().copied().collect();
        let channels = self.palette.iter().flat_map(|&RGBColor(r, g, b)| [r, g, b]);
        let mut png = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, width as u32, height as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(channels.collect::<Vec<_>>());
        encoder.set_filter(filter);
        encode(encoder, &indices)?;
        Ok(png)
    }

    /// An SVG element that holds the picture. Rectangles would take many megabytes.
    pub(super) fn to_svg(&self, frame: Frame) -> Result<String> {
        let png = self.to_png(png::Filter::Up)?;
        let [x, y, width, height] = [frame.left, frame.top, frame.width, frame.height]
            .map(|points| (points * UNITS).round());
        Ok(format!(
            "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" preserveAspectRatio=\"none\" \
             style=\"image-rendering:pixelated\" href=\"data:image/png;base64,{}\"/>\n",
            BASE64_STANDARD.encode(png)
        ))
    }
}
