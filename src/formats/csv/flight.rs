//! Writing a flight's looks.

use std::fmt::Write;
use std::path::Path;

use rayon::prelude::*;

use crate::error::Result;
use crate::flight::Stretch;
use crate::formats::write::Pending;
use crate::instrument::Variance;
use crate::retrieval::Look;

const HEADER: &str = "cell,row,column,latitude,longitude,sigma0,incidence_deg,azimuth_deg,\
                      polarization,kp_alpha,kp_beta,kp_gamma\n";

/// A flight's looks, in the CSV that `pencilbeam invert` reads. Nothing is left unless it is
/// finished.
pub struct LooksFile(Pending);

impl LooksFile {
    /// Starts the file.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let pending = Pending::new(path.as_ref())?;
        pending.append(HEADER.as_bytes()).map(|()| Self(pending))
    }

    /// Adds the looks of a stretch, with the instrument's variance alone. The inversion works in
    /// single precision, and all of those digits are kept.
    pub fn add(&mut self, stretch: &Stretch) -> Result<()> {
        let outcome = &stretch.outcome;
        let Some(coordinates) = &outcome.truth.coordinates else { return Ok(()) };
        let lines = |(i, row): (usize, usize)| {
            let mut text = String::new();
            for column in 0..outcome.retrieved.ncols() {
                let at = coordinates.position((i, column));
                for look in outcome.looks((i, column)).iter().filter(|look| !look.sigma0.is_nan()) {
                    let Look { sigma0, incidence, azimuth, polarization, variance, .. } = *look;
                    let Variance { fading, cross, noise } = variance;
                    let [sigma0, alpha, beta, gamma] =
                        [sigma0, fading, cross, noise].map(|value| value as f32);
                    let _ = writeln!(
                        text,
                        "r{row}c{column},{row},{column},{:.4},{:.4},{sigma0:e},{:.8},{:.8},{polarization},{alpha:e},{beta:e},{gamma:e}",
                        at.latitude.0, at.longitude.0, incidence.0, azimuth.0
                    );
                }
            }
            text
        };
        let rows: Vec<String> =
            stretch.rows.clone().into_par_iter().enumerate().map(lines).collect();
        rows.iter().try_for_each(|text| self.0.append(text.as_bytes()))
    }

    /// Puts the file in place.
    pub fn finish(self) -> Result<()> {
        self.0.finish()
    }
}
