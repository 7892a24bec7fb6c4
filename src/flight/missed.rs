//! Why a flight gave no wind, and which node would give one.

use glam::DVec3;

use super::Scan;
use crate::error::{Error, invalid};
use crate::hint::Hint;
use crate::units::Degrees;
use crate::wind::{KM_A_DEGREE, Position, WindField};

/// A node that is nearer than this to the best is as good.
const SAME_NODE: Degrees = Degrees(0.5);

/// The places under the satellite, in its first orbit at most.
struct Track {
    places: Vec<Position>,
    south: f64,
    north: f64,
}

impl Track {
    fn of(scan: &Scan, rows: usize) -> Self {
        let in_an_orbit = (scan.orbit.period_s() / scan.row_seconds()) as usize;
        let nadir = |row: usize| scan.orbit.nadir((row as f64 + 0.5) * scan.row_seconds());
        let places: Vec<Position> = (0..rows.min(in_an_orbit)).map(nadir).collect();
        let latitudes = || places.iter().map(|place| place.latitude.0);
        Self {
            south: latitudes().fold(90.0, f64::min),
            north: latitudes().fold(-90.0, f64::max),
            places,
        }
    }

    /// How far `place` lies north or south of all of it.
    fn beyond_km(&self, place: Position) -> f64 {
        let latitude = place.latitude.0;
        KM_A_DEGREE * (latitude - latitude.clamp(self.south, self.north)).abs()
    }

    /// How far east it would have to move to pass `place`.
    fn shift_to(&self, place: Position) -> Option<Degrees> {
        let gap = |nadir: &&Position| (nadir.latitude - place.latitude).0.abs();
        let nadir = self.places.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        Some((place.longitude - nadir.longitude).wrapped())
    }
}

/// Of the places at sea whose latitude the track comes nearest to, the most central.
fn target(field: &WindField, track: &Track) -> Option<Position> {
    let coordinates = field.coordinates.as_ref()?;
    let cells = ndarray::indices(field.winds.dim()).into_iter();
    let at_sea = cells.filter(|&at| field.ocean_wind(at).is_some());
    let sea: Vec<Position> =
        at_sea.map(|at| coordinates.position(at)).filter(|place| place.is_known()).collect();
    let centre = sea.iter().map(|place| place.vector()).sum::<DVec3>().normalize_or_zero();
    let off_centre = |place: Position| (-1e9 * place.vector().dot(centre)) as i64;
    sea.into_iter().min_by_key(|&place| (track.beyond_km(place) as i64, off_centre(place)))
}

pub(super) fn why(field: &WindField, scan: &Scan, rows: usize) -> Error {
    let track = Track::of(scan, rows);
    let reach_km = scan.cell_km * scan.columns as f64 / 2.0;
    let within_reach = target(field, &track).filter(|&place| track.beyond_km(place) < reach_km);
    match within_reach.and_then(|place| track.shift_to(place)) {
        Some(shift) if shift.0.abs() > SAME_NODE.0 => invalid!(
            "the swath never crosses this wind over the sea; {} {:.1} would",
            Hint::NodeLongitude,
            (scan.orbit.node_longitude_deg + shift).wrapped().0
        ),
        Some(_) => invalid!(
            "the swath crosses this wind, but no cell of {} km got two views of the sea; use a \
             larger area or {}, or a higher prf_hz or rotation_rpm",
            scan.cell_km,
            Hint::CellSize
        ),
        None => invalid!(
            "the swath never reaches this wind's latitude, whatever its {}; fly longer, or use a \
             wider swath or {}",
            Hint::NodeLongitude,
            Hint::Experiment
        ),
    }
}
