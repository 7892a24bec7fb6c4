//! The σ⁰ that is truly there, of which the retrieval knows nothing.

use super::Experiment;
use crate::error::{Result, invalid};
use crate::gmf::{FASTEST_M_S, Gmf, Rain};
use crate::hint::Hint;
use crate::instrument::Beam;
use crate::units::{Decibels, Degrees};
use crate::wind::Wind;

/// A mission calibrates its radar against the sea, where this is the usual wind.
const CALIBRATION_M_S: f64 = 7.0;

/// The sea and the rain, as each of two beams sees them.
#[derive(Clone)]
pub(super) struct Backscatter {
    /// The model that makes σ⁰.
    pub(super) maker: Gmf,
    beams: [Beam; 2],
    gains: [f64; 2],
    rain: [Rain; 2],
    /// The beams at which either model is extrapolated.
    pub(super) warnings: Vec<String>,
}

/// A model's σ⁰ at the calibration's wind speed, averaged over azimuth.
fn level(gmf: &Gmf, beam: Beam) -> f64 {
    let directions = (0..360).step_by(5).map(|direction| Degrees(direction.into()));
    let count = directions.len() as f64;
    let sigma0 = |turn| gmf.sigma0(beam.polarization, beam.incidence_deg, CALIBRATION_M_S, turn);
    directions.map(sigma0).sum::<f64>() / count
}

impl Backscatter {
    pub(super) fn new(experiment: &Experiment) -> Result<Self> {
        let Experiment { instrument, gmf, truth_gmf, rain_mm_h, .. } = experiment;
        let beams = instrument.beams();
        let [inner_rain, outer_rain] = beams.map(|beam| {
            Rain::new(*rain_mm_h, instrument.frequency_ghz, beam.polarization, beam.incidence_deg)
        });
        let rain = [inner_rain?, outer_rain?];
        let mut warnings = instrument.check_model(gmf)?;
        let mut gains = [1.0; 2];
        if let Some(maker) = truth_gmf {
            let checked = instrument.check_model(maker);
            let more = checked.map_err(|error| invalid!("for {}, {error}", Hint::TruthModel))?;
            if more != warnings {
                warnings.extend(more);
            }
            gains = beams.map(|beam| level(gmf, beam) / level(maker, beam));
        }
        let maker = truth_gmf.as_ref().unwrap_or(gmf).clone();
        Ok(Self { maker, beams, gains, rain, warnings })
    }

    /// The gain on each beam that brings the maker to the inverting model's level.
    pub(super) fn calibration_db(&self) -> [Decibels; 2] {
        self.gains.map(Decibels::from_ratio)
    }

    /// The σ⁰ of `wind`, in a beam that looks along `azimuth`.
    pub(super) fn sigma0(&self, beam: usize, azimuth: Degrees, wind: Wind) -> f64 {
        let Beam { polarization, incidence_deg, .. } = self.beams[beam];
        let speed = wind.speed_m_s.min(FASTEST_M_S);
        let relative = wind.from_direction - azimuth;
        let sea = if speed > 0.0 {
            self.maker.sigma0(polarization, incidence_deg, speed, relative).max(0.0)
        } else {
            0.0
        };
        self.rain[beam].over(self.gains[beam] * sea)
    }
}
