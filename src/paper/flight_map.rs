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
    /// The retrieved wind's components, and the length of its error.
    pixels: Array2<Option<[f32; 3]>>,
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
            self.pixels[pixel] =
                outcome.retrieved[cell].zip(outcome.truth.winds[cell]).map(|(wind, truth)| {
                    let ((u, v), truth) = (wind.components(), truth.components());
                    [u, v, (u - truth.0).hypot(v - truth.1)].map(|value| value as f32)
                });
        });
    }

    /// The winds above their errors.
    pub fn figure(&self, report: &FlightReport) -> Figure {
        let columns = self.pixels.ncols();
        let layout = Layout::on(self.raster, |(row, column)| Some(row * columns + column));
        let pixel = |index: usize| self.pixels[(index / columns, index % columns)];
        let wind = |index| pixel(index).map(|[u, v, _]| Wind::from_components(u.into(), v.into()));
        let (winds, name) = (&report.winds, short(&report.winds.instrument));
        let is_wide = columns * 2 > self.pixels.nrows() * 3;
        let gap = if is_wide { " " } else { "\n" };
        let titles = [
            format!(
                "{name}, {}, {}:{gap}{:.1}% of the sea in {:.1} hours",
                winds.method,
                winds.selection,
                100.0 * report.sea_coverage,
                report.hours
            ),
            format!(
                "Vector error: RMS {:.2} m/s,{gap}against {:.2} m/s for the background",
                winds.errors.vector_rms_m_s, winds.background.vector_rms_m_s
            ),
        ];
        let [first, second] = titles;
        let limit = (2.5 * winds.errors.vector_rms_m_s).ceil().max(1.0);
        let maps = [
            layout.winds(first, top_speed((0..self.pixels.len()).filter_map(wind)), wind),
            layout.map(second, Scale::magnitude("Vector error (m/s)", limit), |index| {
                Some(pixel(index)?[2].into())
            }),
        ];
        Figure::new(if is_wide { 1 } else { 2 }, maps)
    }
}
