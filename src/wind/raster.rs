//! An even grid of latitude and longitude, on which scattered cells are painted.

use std::ops::RangeInclusive;

use glam::DVec3;

use super::Position;
use super::position::KM_A_DEGREE;
use crate::units::Degrees;

/// The width of a regional raster.
const PIXELS: f64 = 900.0;
/// A region of this many degrees of longitude gets the whole globe.
const WIDEST: f64 = 240.0;
/// The margin, as a share of the longer side, and at least in degrees.
const MARGIN_SHARE: f64 = 0.04;
const LEAST_MARGIN: f64 = 0.02;
/// The least height over width. A narrow strip is widened, so that its map is not stretched.
const FLATTEST: f64 = 0.4;

/// The least and the greatest of some degrees.
#[derive(Clone, Copy)]
struct Span {
    low: f64,
    high: f64,
}

impl Span {
    /// One that holds nothing yet, for values within ±`limit`.
    fn empty(limit: f64) -> Self {
        Self { low: limit, high: -limit }
    }

    fn include(&mut self, angle: Degrees) {
        self.low = self.low.min(angle.0);
        self.high = self.high.max(angle.0);
    }

    fn width(self) -> f64 {
        self.high - self.low
    }

    fn middle(self) -> f64 {
        (self.low + self.high) / 2.0
    }
}

/// Square pixels, in rows from the north-west corner.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Raster {
    pub(crate) north: f64,
    pub(crate) west: f64,
    /// A pixel's side, in degrees.
    pub(crate) step: f64,
    pub(crate) shape: (usize, usize),
}

impl Raster {
    /// The globe at 0.25°, which is the grid of the built-in land mask.
    pub(crate) const WORLD: Self =
        Self { north: 90.0, west: -180.0, step: 0.25, shape: (720, 1440) };

    /// Holds the known `positions` with a small margin, across the date line if that is shorter.
    pub(crate) fn around(positions: impl Iterator<Item = Position>) -> Self {
        let mut latitudes = Span::empty(90.0);
        let mut from_greenwich = Span::empty(360.0);
        let mut from_date_line = Span::empty(360.0);
        for position in positions.filter(|position| position.is_known()) {
            latitudes.include(position.latitude);
            from_greenwich.include(position.longitude.bearing());
            from_date_line.include(position.longitude.wrapped());
        }
        // Rounding must not decide between two that are the same.
        let is_no_wider = from_date_line.width() < from_greenwich.width() + 1e-9;
        let longitudes = if is_no_wider { from_date_line } else { from_greenwich };
        if (0.0..WIDEST).contains(&longitudes.width()) {
            Self::over(latitudes, longitudes)
        } else {
            Self::WORLD
        }
    }

    fn over(latitudes: Span, longitudes: Span) -> Self {
        let margin = (MARGIN_SHARE * longitudes.width().max(latitudes.width())).max(LEAST_MARGIN);
        let needed_across = longitudes.width() / 2.0 + margin;
        let needed_down = latitudes.width() / 2.0 + margin;
        let half_width = needed_across.max(needed_down);
        let half_height = needed_down.max(FLATTEST * needed_across);
        let north = (latitudes.middle() + half_height).min(90.0);
        let west = longitudes.middle() - half_width;
        let step = 2.0 * half_width / PIXELS;
        let height = (2.0 * half_height).min(north + 90.0);
        Self { north, west, step, shape: ((height / step) as usize, PIXELS as usize) }
    }

    /// A pixel's height.
    pub(crate) fn pixel_km(&self) -> f64 {
        self.step * KM_A_DEGREE
    }

    /// A pixel's centre.
    pub(crate) fn position(&self, (row, column): (usize, usize)) -> Position {
        Position::new(
            self.north - (row as f64 + 0.5) * self.step,
            self.west + (column as f64 + 0.5) * self.step,
        )
    }

    /// Each pixel's centre as a unit vector, from tables.
    pub(crate) fn vectors(&self) -> impl Fn((usize, usize)) -> DVec3 + use<> {
        let (rows, columns) = self.shape;
        let latitude = |row| self.position((row, 0)).latitude.radians();
        let longitude = |column| self.position((0, column)).longitude.radians();
        let by_row: Vec<_> = (0..rows).map(|row| latitude(row).sin_cos()).collect();
        let by_column: Vec<_> = (0..columns).map(|column| longitude(column).sin_cos()).collect();
        move |(row, column)| {
            let (sin_lat, cos_lat) = by_row[row];
            let (sin_lon, cos_lon) = by_column[column];
            DVec3::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
        }
    }

    /// The pixels whose centres lie in the box that holds a circle, across the seam and the poles.
    pub(crate) fn near(
        &self,
        centre: Position,
        radius_km: f64,
    ) -> impl Iterator<Item = (usize, usize)> + use<> {
        let (rows, columns) = self.shape;
        let reach_north = radius_km / KM_A_DEGREE;
        let highest_latitude = Degrees((centre.latitude.0.abs() + reach_north).min(90.0));
        let reach_east = (reach_north / highest_latitude.cos()).min(180.0);
        let down = self.pixels_within(reach_north, self.north - centre.latitude.0);
        let across = self.pixels_within(reach_east, self.east_of_edge(centre.longitude));
        let full_turn = (360.0 / self.step).round() as i64;
        let row_of_pixels = move |row: i64| {
            across.clone().map(move |column| (row as usize, column.rem_euclid(full_turn) as usize))
        };
        down.filter(move |row| (0..rows as i64).contains(row))
            .flat_map(row_of_pixels)
            .filter(move |&(_, column)| column < columns)
    }

    /// Degrees from the western edge, in the turn that is nearest to the raster's middle.
    fn east_of_edge(&self, longitude: Degrees) -> f64 {
        let half_width = self.shape.1 as f64 * self.step / 2.0;
        let from_middle = longitude.0 - self.west - half_width;
        (from_middle + 180.0).rem_euclid(360.0) - 180.0 + half_width
    }

    /// The rows or columns whose centres are within `reach` of `middle`, in degrees from the edge.
    fn pixels_within(&self, reach: f64, middle: f64) -> RangeInclusive<i64> {
        let first = ((middle - reach) / self.step - 0.5).ceil();
        let last = ((middle + reach) / self.step - 0.5).floor();
        first as i64..=last as i64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pixel_in_a_circle_is_near_it_at_the_seam_and_the_pole() {
        for centre in [Position::new(-50.0, 179.95), Position::new(89.9, 20.0)] {
            let near: Vec<_> = Raster::WORLD.near(centre, 40.0).collect();
            let pixels = ndarray::indices(Raster::WORLD.shape).into_iter();
            let inside: Vec<_> = pixels
                .filter(|&at| Raster::WORLD.position(at).distance_km(centre) < 40.0)
                .collect();
            assert!(inside.len() > 5 && inside.iter().all(|at| near.contains(at)));
        }
    }
}
