//! Wind fields: random, embedded, or from NetCDF (Section IV-A).
//!
//! ```
//! use pencilbeam::wind::{Wind, WindField};
//!
//! // A wind is named for where it comes from: a westerly blows east.
//! let westerly = Wind::from_components(5.0, 0.0);
//! assert_eq!(westerly.from_direction.0, 270.0);
//!
//! // The paper's random scene at 10 m/s, from seed 1, and a forecast of it.
//! let scene = WindField::random(10.0, 1, 0);
//! let forecast = scene.background(1, 0);
//! assert_eq!(forecast.dim(), scene.winds.dim());
//! ```

pub(crate) mod land;
mod locator;
mod position;
mod random;
mod raster;
mod sampler;
mod scenes;

use glam::DVec2;
use ndarray::{Array2, s};

#[cfg(feature = "full")]
pub use crate::formats::netcdf::{Convention, ReadOptions, Region, TimeStep};
pub use land::Land;
pub(crate) use locator::Locator;
pub(crate) use position::KM_A_DEGREE;
pub use position::{Coordinates, Position};
pub(crate) use raster::Raster;
pub(crate) use sampler::Sampler;
pub use scenes::Scene;
pub(crate) use scenes::Window;

use crate::error::{Result, bail};
use crate::units::Degrees;

/// The most cells that one time step may have.
pub const MAX_CELLS: usize = 30_000_000;

/// A wind at 10 m.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Wind {
    /// The wind's speed, m/s.
    pub speed_m_s: f64,
    /// Where the wind comes from, clockwise from north.
    pub from_direction: Degrees,
}

impl Wind {
    /// A wind whose direction is brought into 0°..360°.
    pub fn new(speed_m_s: f64, from_direction: Degrees) -> Self {
        Self { speed_m_s, from_direction: from_direction.bearing() }
    }

    /// The wind with eastward component `u` and northward component `v`, m/s.
    pub fn from_components(u: f64, v: f64) -> Self {
        Self::new((u * u + v * v).sqrt(), Degrees::from_radians((-u).atan2(-v)))
    }

    pub(crate) fn of_vector(components: DVec2) -> Self {
        Self::from_components(components.x, components.y)
    }

    /// The eastward and the northward component, m/s.
    pub fn components(self) -> (f64, f64) {
        let u = -self.speed_m_s * self.from_direction.sin();
        let v = -self.speed_m_s * self.from_direction.cos();
        (u, v)
    }
}

/// Winds on a grid whose first row is the northernmost and whose columns run east.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct WindField {
    /// Each cell's wind, or `None` where it is missing.
    pub winds: Array2<Option<Wind>>,
    /// Where the source shows land, which is not simulated.
    pub land: Array2<bool>,
    /// The mask that `land` came from, if any.
    pub land_source: Option<Land>,
    /// Where the cells are, if that is known.
    pub coordinates: Option<Coordinates>,
    /// The wind's time, as `YYYY-MM-DD hh:mm:ss`, if that is known.
    pub time: Option<String>,
    /// What the reader had to assume.
    pub warnings: Vec<String>,
}

impl WindField {
    /// A field of open ocean with no coordinates.
    pub fn new(winds: Array2<Option<Wind>>) -> Self {
        let land = Array2::from_elem(winds.dim(), false);
        Self { winds, land, land_source: None, coordinates: None, time: None, warnings: Vec::new() }
    }

    /// The wind of a cell, unless it is missing or over land.
    pub fn ocean_wind(&self, at: (usize, usize)) -> Option<Wind> {
        self.winds[at].filter(|_| !self.land[at])
    }

    fn has_ocean_wind(&self) -> bool {
        self.winds.iter().zip(&self.land).any(|(wind, &is_land)| wind.is_some() && !is_land)
    }

    /// The distance along the middle row, if the cells have positions.
    pub(crate) fn width_km(&self) -> Option<f64> {
        let coordinates = self.coordinates.as_ref()?;
        let row = self.winds.nrows() / 2;
        let at = |column| coordinates.position((row, column));
        let steps = (1..self.winds.ncols()).map(|column| at(column - 1).distance_km(at(column)));
        Some(steps.filter(|step| step.is_finite()).sum())
    }

    /// A raster that holds the field.
    pub(crate) fn raster(&self) -> Raster {
        let cells = ndarray::indices(self.winds.dim()).into_iter();
        Raster::around(cells.filter_map(|at| Some(self.coordinates.as_ref()?.position(at))))
    }

    /// Refuses a field that cannot be simulated.
    pub(crate) fn validate(&self) -> Result<()> {
        check_cell_count(self.winds.nrows(), self.winds.ncols())?;
        if self.land.dim() != self.winds.dim() {
            bail!("the land mask must have the shape of the winds");
        }
        if self.coordinates.as_ref().is_some_and(|coordinates| !coordinates.fit(self.winds.dim())) {
            bail!("the coordinates must have the shape of the winds");
        }
        let possible = |wind: &Wind| {
            wind.speed_m_s >= 0.0 && (wind.speed_m_s + wind.from_direction.0).is_finite()
        };
        if !self.winds.iter().flatten().all(possible) {
            bail!("winds must be finite, with no negative speed; use None for a missing cell");
        }
        if !self.has_ocean_wind() {
            bail!("no cell has a wind over the sea, so there is nothing to simulate");
        }
        Ok(())
    }
}

/// The plain mean of u and v over the 5 × 5 cells around each that has a wind: the rival that any
/// smoothing selection must beat.
pub fn window_mean(winds: &Array2<Option<Wind>>) -> Array2<Option<Wind>> {
    const REACH: usize = 2;
    let components = winds.map(|wind| wind.map(|wind| DVec2::from(wind.components())));
    let span =
        |centre: usize, len: usize| centre.saturating_sub(REACH)..(centre + REACH + 1).min(len);
    Array2::from_shape_fn(winds.dim(), |(row, column)| {
        let window = components.slice(s![span(row, winds.nrows()), span(column, winds.ncols())]);
        let known = || window.iter().flatten();
        let mean = known().sum::<DVec2>() / known().count() as f64;
        winds[(row, column)].map(|_| Wind::of_vector(mean))
    })
}

/// The four nodes around a fractional row and column, each with its bilinear weight.
#[inline(always)]
fn corners((row, column): (f64, f64)) -> [((usize, usize), f64); 4] {
    let sides = |at: f64| {
        let below = at as usize;
        let share = at - below as f64;
        [(below, 1.0 - share), (below + 1, share)]
    };
    let [above, below] = sides(row);
    let [left, right] = sides(column);
    [(above, left), (above, right), (below, left), (below, right)].map(
        |((row, row_weight), (column, column_weight))| ((row, column), row_weight * column_weight),
    )
}

/// u and v at a fractional row and column, bilinear over the corners that have one.
/// They must hold at least half the weight.
pub(crate) fn bilinear(
    index: (f64, f64),
    components: impl Fn((usize, usize)) -> Option<(f64, f64)>,
) -> Option<DVec2> {
    let mut sum = DVec2::ZERO;
    let mut total_weight = 0.0;
    for (at, weight) in corners(index) {
        if weight > 0.0
            && let Some(corner) = components(at)
        {
            sum += weight * DVec2::from(corner);
            total_weight += weight;
        }
    }
    (total_weight >= 0.5).then(|| sum / total_weight)
}

pub(crate) fn check_cell_count(rows: usize, columns: usize) -> Result<()> {
    if rows.saturating_mul(columns) > MAX_CELLS {
        bail!(
            "{rows} × {columns} cells are over the limit of 30 million; cut or thin the grid first"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_westerly_blows_east() {
        assert_eq!(Wind::from_components(5.0, 0.0), Wind::new(5.0, Degrees(270.0)));
        let (u, v) = Wind::new(2.0, Degrees(0.0)).components();
        assert_eq!((u, v), (0.0, -2.0));
    }
}
