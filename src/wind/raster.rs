//! An even grid of latitude and longitude, on which scattered cells are painted.

use glam::DVec3;

use super::Position;
use super::position::KM_A_DEGREE;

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
        const PIXELS: f64 = 900.0;
        let (mut south, mut north) = (90f64, -90f64);
        // The least and greatest longitude, with the seam at Greenwich and at the date line.
        let mut spans = [(360f64, -360f64); 2];
        for Position { latitude, longitude } in positions.filter(|position| position.is_known()) {
            (south, north) = (south.min(latitude.0), north.max(latitude.0));
            for (span, east) in spans.iter_mut().zip([longitude.bearing(), longitude.wrapped()]) {
                *span = (span.0.min(east.0), span.1.max(east.0));
            }
        }
        let width = |span: (f64, f64)| span.1 - span.0;
        let (west, east) = spans[usize::from(width(spans[1]) < width(spans[0]) + 1e-9)];
        if !(0.0..240.0).contains(&(east - west)) {
            return Self::WORLD;
        }
        let margin = (0.04 * (east - west).max(north - south)).max(0.02);
        // A narrow strip is widened, so that its map is not stretched.
        let (half_width, half_height) =
            ((east - west) / 2.0 + margin, (north - south) / 2.0 + margin);
        let (half_width, half_height) =
            (half_width.max(half_height), half_height.max(0.4 * half_width));
        let top = ((north + south) / 2.0 + half_height).min(90.0);
        let step = 2.0 * half_width / PIXELS;
        let rows = ((2.0 * half_height).min(top + 90.0) / step) as usize;
        Self {
            north: top,
            west: (west + east) / 2.0 - half_width,
            step,
            shape: (rows, PIXELS as usize),
        }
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
        let (rows, columns) = (0..self.shape.0, 0..self.shape.1);
        let north: Vec<_> =
            rows.map(|row| self.position((row, 0)).latitude.radians().sin_cos()).collect();
        let east: Vec<_> =
            columns.map(|i| self.position((0, i)).longitude.radians().sin_cos()).collect();
        move |(i, j)| DVec3::new(north[i].1 * east[j].1, north[i].1 * east[j].0, north[i].0)
    }

    /// The pixels whose centres lie in the box that holds a circle, across the seam and the poles.
    pub(crate) fn near(
        &self,
        centre: Position,
        radius_km: f64,
    ) -> impl Iterator<Item = (usize, usize)> + use<> {
        let (Self { shape: (rows, columns), step, .. }, reach) = (*self, radius_km / KM_A_DEGREE);
        let narrowest = (centre.latitude.0.abs() + reach).min(90.0).to_radians().cos();
        let span = |middle: f64, reach: f64| {
            ((middle - reach) / step - 0.5).ceil() as i64
                ..=((middle + reach) / step - 0.5).floor() as i64
        };
        let half = columns as f64 * step / 2.0;
        let east = (centre.longitude.0 - self.west - half + 180.0).rem_euclid(360.0) - 180.0 + half;
        let (across, turn) =
            (span(east, (reach / narrowest).min(180.0)), (360.0 / step).round() as i64);
        let down = span(self.north - centre.latitude.0, reach)
            .filter(move |row| (0..rows as i64).contains(row));
        down.flat_map(move |row| {
            across.clone().map(move |column| (row as usize, column.rem_euclid(turn) as usize))
        })
        .filter(move |at| at.1 < columns)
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
