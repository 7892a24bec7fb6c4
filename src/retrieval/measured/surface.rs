//! What is not open sea. Land in a footprint and sea ice can both fit a wind.

use super::MeasuredCells;
use crate::hint::Hint;
use crate::retrieval::{Ambiguities, Quality};
use crate::wind::Land;
use crate::wind::land::LAKES_ARE_LAND;

/// A footprint with more land than this is no open sea.
const MOST_LAND_AT_SEA: f64 = 0.02;
/// With more than this it is land, and not a coast.
const MOST_LAND_AT_COAST: f64 = 0.5;
/// How far from a cell's centre the footprints of a 25 km product see land.
const COAST_KM: f64 = 35.0;
/// The usual edge of the ice, as a share of the area.
const MOST_ICE_AT_SEA: f64 = 0.15;
/// Antarctic sea ice reaches this latitude in winter, in degrees.
const POLAR_LATITUDE: f64 = 55.0;

impl MeasuredCells {
    fn land_fraction(&self, cell: usize) -> Option<f64> {
        *self.land_fractions.get(cell)?
    }

    fn ice_fraction(&self, cell: usize) -> Option<f64> {
        *self.ice_fractions.get(cell)?
    }

    /// Land or coast: by the cell's own land fraction, or else by the built-in mask.
    fn shore(&self, cell: usize) -> Option<Quality> {
        let (is_land, is_coast) = match self.land_fraction(cell) {
            Some(share) => (share > MOST_LAND_AT_COAST, share > MOST_LAND_AT_SEA),
            None => {
                let position = self.positions.get(cell)?;
                (position.is_on_land(), position.has_land_within(COAST_KM))
            }
        };
        if is_land { Some(Quality::Land) } else { is_coast.then_some(Quality::Coast) }
    }

    /// Marks the cells that have winds as land, ice or coast, in that order of precedence.
    pub(super) fn mark_surfaces(&self, found: &mut [Ambiguities], land: Land) {
        for (cell, found) in found.iter_mut().enumerate().filter(|(_, found)| !found.is_empty()) {
            let shore = if land == Land::None { None } else { self.shore(cell) };
            let is_ice = self.ice_fraction(cell).is_some_and(|share| share > MOST_ICE_AT_SEA);
            let is_land = shore == Some(Quality::Land);
            found.mark = if is_ice && !is_land { Some(Quality::Ice) } else { shore };
        }
    }

    /// Counts the marked cells, and the polar ones that nothing has checked for ice.
    pub(super) fn surface_warnings(&self, found: &[Ambiguities]) -> Vec<String> {
        let inverted = || (0..found.len()).filter(|&cell| !found[cell].is_empty());
        let total = inverted().count();
        let with = |quality| inverted().filter(move |&cell| found[cell].quality() == quality);
        let ashore = |has_fraction: bool| {
            let is_counted = |&cell: &usize| self.land_fraction(cell).is_some() == has_fraction;
            let land = with(Quality::Land).filter(is_counted).count();
            let coast = with(Quality::Coast).filter(is_counted).count();
            (land + coast > 0).then(|| {
                format!(
                    "{land} of {total} cells on land and {coast} on a coast, so they are marked \
                     land and coast; {} takes them as sea",
                    Hint::NoLand
                )
            })
        };
        let mut warnings = Vec::new();
        warnings.extend(ashore(true).map(|counts| format!("`land_fraction` puts {counts}")));
        warnings.extend(ashore(false).map(|counts| {
            format!(
                "the built-in mask puts {counts}. The mask {LAKES_ARE_LAND}, unless the looks \
                 give their own `land_fraction`"
            )
        }));
        if let ice @ 1.. = with(Quality::Ice).count() {
            warnings.push(format!(
                "the background has sea ice on {ice} of {total} cells, so they are marked ice"
            ));
        }
        let is_unchecked = |&cell: &usize| {
            let latitude = self.positions.get(cell).map_or(0.0, |position| position.latitude.0);
            latitude.abs() > POLAR_LATITUDE && self.ice_fraction(cell).is_none()
        };
        if let polar @ 1.. = with(Quality::Ok).filter(is_unchecked).count() {
            let cause = match self.ice_fractions.iter().any(Option::is_some) {
                true => "The background's ice has no value there",
                false => {
                    "Give a background in NetCDF with a sea-ice fraction there, such as ERA5's `siconc`"
                }
            };
            warnings.push(format!(
                "{polar} cells poleward of {POLAR_LATITUDE}° are ok, but are not checked for ice, \
                 which can fit a wind; the built-in mask has even ice shelves as sea. {cause}"
            ));
        }
        warnings
    }
}
