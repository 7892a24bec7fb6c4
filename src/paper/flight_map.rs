//! A flight's swaths on a map.

use ndarray::Array2;

use super::layout::Layout;
use super::wind_maps::{short, top_speed};
use crate::flight::{FlightReport, Stretch};
use crate::plot::{Figure, Scale};
use crate::wind::{Raster, Wind, WindField};

/// The winds of a flight and their errors, painted a stretch at a time. Where swaths overlap,
/// the later one shows.
pub struct FlightMap {
    raster: Raster,
    pixels: Array2<Option<Pixel>>,
}

/// A retrieved wind and the length of its error, m/s. Single precision halves the map's memory.
#[derive(Clone, Copy)]
struct Pixel {
    u: f32,
    v: f32,
    error: f32,
}

impl Pixel {
    fn new(wind: Wind, truth: Wind) -> Self {
        let (u, v) = wind.components();
        let (true_u, true_v) = truth.components();
        Self { u: u as f32, v: v as f32, error: (u - true_u).hypot(v - true_v) as f32 }
    }

    fn wind(self) -> Wind {
        Wind::from_components(self.u.into(), self.v.into())
    }
}

impl FlightMap {
    /// An empty map of the world, or of the region that `field` covers.
    pub fn over(field: &WindField) -> Self {
        let raster = field.raster();
        Self { raster, pixels: Array2::default(raster.shape) }
    }

    /// Paints a stretch.
    pub fn add(&mut self, stretch: &Stretch) {
        let outcome = &stretch.outcome;
        stretch.paint(&self.raster, |cell, pixel| {
            let winds = outcome.retrieved[cell].zip(outcome.truth.winds[cell]);
            self.pixels[pixel] = winds.map(|(wind, truth)| Pixel::new(wind, truth));
        });
    }

    /// The winds above their errors.
    pub fn figure(&self, report: &FlightReport) -> Figure {
        let columns = self.pixels.ncols();
        let layout = Layout::on(self.raster, |(row, column)| Some(row * columns + column));
        let pixel = |index: usize| self.pixels[(index / columns, index % columns)];
        let wind = |index| pixel(index).map(Pixel::wind);
        let error = |index| Some(pixel(index)?.error.into());

        let winds = &report.winds;
        let is_wide = columns * 2 > self.pixels.nrows() * 3;
        let gap = if is_wide { " " } else { "\n" };
        let wind_title = format!(
            "{}, {}, {}:{gap}{:.1}% of the sea in {:.1} hours",
            short(&winds.instrument),
            winds.method,
            winds.selection,
            100.0 * report.sea_coverage,
            report.hours
        );
        let error_title = format!(
            "Vector error: RMS {:.2} m/s,{gap}against {:.2} m/s for the background",
            winds.errors.vector_rms_m_s, winds.background.vector_rms_m_s
        );
        let fastest = top_speed((0..self.pixels.len()).filter_map(wind));
        let largest_error = (2.5 * winds.errors.vector_rms_m_s).ceil().max(1.0);
        let maps = [
            layout.winds(wind_title, fastest, wind),
            layout.map(error_title, Scale::magnitude("Vector error (m/s)", largest_error), error),
        ];
        Figure::new(if is_wide { 1 } else { 2 }, maps)
    }
}
