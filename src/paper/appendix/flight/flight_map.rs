//! A flight's swaths on a map.

use ndarray::{Array2, s};

use crate::experiment::Errors;
use crate::flight::{FlightReport, Stretch};
use crate::paper::shared::{
    DIRECTION, GREY, Layout, Quantity, SPEED, by_speed_charts, short, top_speed,
};
use crate::plot::{Axis, Chart, Figure, Map, Panel, Scale, Style};
use crate::wind::{Raster, Wind, WindField};

/// The winds of a flight and their errors, painted a stretch at a time. Where swaths overlap,
/// the later one shows.
pub struct FlightMap {
    raster: Raster,
    pixels: Array2<Option<Pixel>>,
    columns: Vec<SwathColumn>,
}

/// The errors so far at one distance from the track.
struct SwathColumn {
    cross_track_km: f64,
    retrieved: Errors,
    background: Errors,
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
        Self { raster, pixels: Array2::default(raster.shape), columns: Vec::new() }
    }

    /// Paints a stretch.
    pub fn add(&mut self, stretch: &Stretch) {
        let outcome = &stretch.outcome;
        stretch.paint(&self.raster, |cell, pixel| {
            let winds = outcome.retrieved[cell].zip(outcome.truth.winds[cell]);
            self.pixels[pixel] = winds.map(|(wind, truth)| Pixel::new(wind, truth));
        });
        for (index, &cross_track_km) in outcome.cross_track_km.iter().enumerate() {
            let errors = |winds: &Array2<Option<Wind>>| {
                let truth = outcome.truth.winds.slice(s![.., index]);
                Errors::at_speeds(&truth, &winds.slice(s![.., index]), outcome.experiment().speeds)
            };
            let retrieved = errors(&outcome.retrieved);
            let background = errors(&outcome.background);
            match self.columns.get_mut(index) {
                Some(column) => {
                    column.retrieved = Errors::pooled([column.retrieved, retrieved]);
                    column.background = Errors::pooled([column.background, background]);
                }
                None => self.columns.push(SwathColumn { cross_track_km, retrieved, background }),
            }
        }
    }

    /// Maps of the winds and of their errors.
    pub fn figure(&self, report: &FlightReport) -> Figure {
        Figure::new(if self.is_wide() { 1 } else { 2 }, self.maps(report))
    }

    /// The same maps, and then the errors in speed and direction: across the swath, and against
    /// the wind speed.
    pub fn figure_with_swath(&self, report: &FlightReport) -> Figure {
        let maps = self.maps(report).map(Panel::from);
        let across = [SPEED, DIRECTION].map(|quantity| self.across_swath(quantity, report));
        let by_speed = by_speed_charts(&report.winds);
        let charts = across.into_iter().chain(by_speed).map(Panel::from);
        Figure::new(if self.is_wide() { 1 } else { 2 }, maps.into_iter().chain(charts))
    }

    fn is_wide(&self) -> bool {
        self.pixels.ncols() * 2 > self.pixels.nrows() * 3
    }

    fn across_swath(&self, quantity: Quantity, report: &FlightReport) -> Chart {
        const BLUE: usize = 0;
        let title = format!("{} error in cells of {} km", quantity.title, report.cell_km);
        let x = Axis::new("Distance right of the track (km)");
        let mut chart = Chart::new(title, x, Axis::new(quantity.axis).rising_from_zero());
        let points = |errors: fn(&SwathColumn) -> &Errors| {
            let columns = self.columns.iter();
            columns.map(move |column| (column.cross_track_km, (quantity.rms)(errors(column))))
        };
        chart.add("retrieved", Style::Line, BLUE, points(|column| &column.retrieved));
        chart.add("background alone", Style::Dashed, GREY, points(|column| &column.background));
        chart
    }

    fn maps(&self, report: &FlightReport) -> [Map; 2] {
        let columns = self.pixels.ncols();
        let layout = Layout::on(self.raster, |(row, column)| Some(row * columns + column));
        let pixel = |index: usize| self.pixels[(index / columns, index % columns)];
        let wind = |index| pixel(index).map(Pixel::wind);
        let error = |index| Some(pixel(index)?.error.into());

        let winds = &report.winds;
        let counted = winds.speeds_m_s.map(|speeds| format!("\n(RMS of winds {speeds})"));
        let gap = if self.is_wide() { " " } else { "\n" };
        let wind_title = format!(
            "{}, {}, {}:{gap}{:.1}% of the sea in {:.1} hours",
            short(&winds.instrument),
            winds.method,
            winds.selection,
            100.0 * report.sea_coverage,
            report.hours
        );
        let error_title = format!(
            "Vector error: RMS {:.2} m/s,{gap}against {:.2} m/s for the background{}",
            winds.errors.vector_rms_m_s,
            winds.background.vector_rms_m_s,
            counted.unwrap_or_default()
        );
        let fastest = top_speed((0..self.pixels.len()).filter_map(wind));
        let largest_error = (2.5 * winds.errors.vector_rms_m_s).ceil().max(1.0);
        [
            layout.winds(wind_title, fastest, wind),
            layout.map(error_title, Scale::magnitude("Vector error (m/s)", largest_error), error),
        ]
    }
}
