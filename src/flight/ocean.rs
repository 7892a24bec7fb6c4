//! The wind and the land at any position.

use glam::DVec3;
use ndarray::Array2;

use super::{CELL_KM, Scan};
use crate::error::{Error, Result, bail, invalid};
use crate::hint::Hint;
use crate::wind::{KM_A_DEGREE, Land, Locator, Position, Wind, WindField, bilinear};

pub(super) struct Ocean<'a> {
    field: &'a WindField,
    locator: Locator,
    /// NaN where the wind is missing.
    components: Array2<[f32; 2]>,
}

impl<'a> Ocean<'a> {
    pub(super) fn new(field: &'a WindField) -> Result<Self> {
        field.validate()?;
        let Some(coordinates) = &field.coordinates else {
            bail!(
                "this wind has no latitude and longitude, so no orbit can be laid over it; add \
                 them, or use {}",
                Hint::Experiment
            );
        };
        if field.winds.nrows().min(field.winds.ncols()) < 2 {
            bail!(
                "a flight needs two rows and two columns of wind; choose a larger {}, or use {}",
                Hint::Region,
                Hint::Experiment
            );
        }
        let single = |(u, v): (f64, f64)| [u as f32, v as f32];
        let components =
            field.winds.map(|wind| wind.map_or([f32::NAN; 2], |wind| single(wind.components())));
        Ok(Self { field, locator: Locator::new(coordinates), components })
    }

    /// The wind, if the field has one there, and whether it is land.
    pub(super) fn at(&self, position: Position) -> (Option<Wind>, bool) {
        let (columns, index) = (self.components.ncols(), self.locator.locate(position));
        let is_land = match (self.field.land_source, index) {
            // The mask is finer than most grids.
            (Some(Land::Builtin), _) => position.is_on_land(),
            (_, Some((row, column))) => {
                self.field.land[(row.round() as usize, column.round() as usize % columns)]
            }
            (_, None) => false,
        };
        let corner = |(row, column): (usize, usize)| {
            let [u, v] = *self.components.get((row, column % columns))?;
            (!u.is_nan()).then_some((u.into(), v.into()))
        };
        (index.and_then(|index| bilinear(index, corner)), is_land)
    }

    pub(super) fn sea_wind(&self, position: Position) -> Option<Wind> {
        let (wind, is_land) = self.at(position);
        wind.filter(|_| !is_land)
    }

    /// Why no cell had a wind, and which node would give one.
    pub(super) fn missed(&self, scan: &Scan, rows: usize) -> Error {
        let field = self.field;
        let at_sea = field.winds.indexed_iter().filter(|(at, _)| field.ocean_wind(*at).is_some());
        let sea: Vec<_> =
            at_sea.filter_map(|(at, _)| Some(field.coordinates.as_ref()?.position(at))).collect();
        let centre: DVec3 = sea.iter().map(|at| at.vector()).filter(|at| at.is_finite()).sum();
        let first_orbit = (60.0 * scan.orbit.period_min / scan.row_seconds()) as usize;
        let track: Vec<Position> = (0..rows.min(first_orbit))
            .map(|row| scan.orbit.nadir((row as f64 + 0.5) * scan.row_seconds()))
            .collect();
        let (south, north) = track.iter().fold((90f64, -90f64), |(south, north), at| {
            (south.min(at.latitude.0), north.max(at.latitude.0))
        });
        let beyond_km =
            |at: &Position| KM_A_DEGREE * (at.latitude.0 - at.latitude.0.clamp(south, north)).abs();
        // Of the places whose latitude the track comes nearest to, the most central.
        let centre = centre.normalize_or_zero();
        let rank = |at: &&Position| (beyond_km(at) as i64, (-1e9 * at.vector().dot(centre)) as i64);
        let nearest = sea.iter().filter(|at| at.is_known()).min_by_key(rank).and_then(|target| {
            let gap = |nadir: &&Position| (nadir.latitude - target.latitude).0.abs();
            let nadir = track.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
            Some((beyond_km(target), (target.longitude - nadir.longitude).wrapped()))
        });
        match nearest.filter(|(km, _)| *km < CELL_KM * scan.columns as f64 / 2.0) {
            Some((_, shift)) if shift.0.abs() > 0.5 => invalid!(
                "the swath never crosses this wind over the sea; {} {:.1} would",
                Hint::NodeLongitude,
                (scan.orbit.node_longitude_deg + shift).wrapped().0
            ),
            Some(_) => invalid!(
                "the swath crosses this wind, but no cell of 25 km got two views of the sea; use \
                 a larger area, or a higher prf_hz or rotation_rpm"
            ),
            None => invalid!(
                "the swath never reaches this wind's latitude, whatever its {}; fly \
                 longer, or use a wider swath or {}",
                Hint::NodeLongitude,
                Hint::Experiment
            ),
        }
    }
}
