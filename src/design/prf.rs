//! Choosing a PRF at which the echoes miss every transmission and nadir return.

use std::ops::Range;

use super::Requirements;
use crate::error::{Result, bail};
use crate::instrument::{BeamGeometry, Instrument};
use crate::units::{Degrees, SPEED_OF_LIGHT};

/// When things happen after a pulse starts, s.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Timing {
    /// How long a pulse lasts.
    pub pulse_width_s: f64,
    /// When its nadir return starts.
    pub nadir_delay_s: f64,
    /// When each beam's footprint starts to answer at its near edge, and at its far edge.
    arrivals: [(f64, f64); 2],
}

impl Timing {
    pub(super) fn new(
        asked: &Requirements,
        beams: [BeamGeometry; 2],
        range_width: Degrees,
    ) -> Self {
        Self::of_beams(asked.height_km, asked.pulse_width_ms, beams.map(|beam| (beam, range_width)))
    }

    /// The timing of a radar that may not have been designed here.
    pub(crate) fn of(radar: &Instrument) -> Self {
        let geometry = radar.geometry();
        let beams = [0, 1].map(|beam| (geometry[beam], radar.beams()[beam].range_beamwidth_deg));
        Self::of_beams(radar.height_km, radar.pulse_width_ms, beams)
    }

    fn of_beams(height_km: f64, pulse_width_ms: f64, beams: [(BeamGeometry, Degrees); 2]) -> Self {
        Self {
            pulse_width_s: pulse_width_ms / 1e3,
            nadir_delay_s: 2e3 * height_km / SPEED_OF_LIGHT,
            arrivals: beams.map(|(beam, range_width)| {
                let half = beam.delay_spread(range_width) / 2.0;
                (beam.delay() - half, beam.delay() + half)
            }),
        }
    }

    /// The least time between an echo and a transmission or a nadir return at `prf`, s. It is
    /// negative if they overlap.
    pub(crate) fn margin_s(&self, prf: f64) -> f64 {
        let mut least = f64::INFINITY;
        for echo in self.echoes_s() {
            for offset in [0.0, self.nadir_delay_s] {
                // From the middle of the echo to the middle of the nearest that could block it.
                let after = (echo.start + echo.end - self.pulse_width_s) / 2.0 - offset;
                let apart = (after - (after * prf).round() / prf).abs();
                least = least.min(apart - (echo.end - echo.start + self.pulse_width_s) / 2.0);
            }
        }
        least
    }

    /// The inner and the outer echo, with the pulse's length and the footprint's depth.
    pub fn echoes_s(&self) -> [Range<f64>; 2] {
        self.arrivals.map(|(near, far)| near..far + self.pulse_width_s)
    }

    /// The longest pulse whose own nadir return ends before the inner echo starts, s.
    pub fn longest_pulse_s(&self) -> f64 {
        self.arrivals[0].0 - self.nadir_delay_s
    }

    /// If something hits an echo at `prf`, the PRF at which it has moved ahead of that echo.
    fn blocked_until(&self, prf: f64) -> Option<f64> {
        let clashes = self.echoes_s().into_iter().flat_map(|echo| {
            [0.0, self.nadir_delay_s].map(|offset| {
                // The last pulse whose transmission or nadir return starts before the echo ends.
                let pulse = ((echo.end - offset) * prf).ceil() - 1.0;
                let room = echo.start - offset - self.pulse_width_s;
                (pulse / prf > room).then(|| if room > 0.0 { pulse / room } else { f64::INFINITY })
            })
        });
        clashes.flatten().reduce(f64::max)
    }

    /// The PRF above which the outer echo is longer than the gap between two pulses.
    pub(crate) fn highest_prf(&self) -> f64 {
        let outer = &self.echoes_s()[1];
        1.0 / (outer.end - outer.start + self.pulse_width_s)
    }

    pub(crate) fn lowest_clear_prf(&self, min: f64, max: f64) -> Option<f64> {
        let mut prf = min;
        while prf <= max.min(self.highest_prf()) {
            match self.blocked_until(prf) {
                Some(edge) => prf = edge.max(prf) * (1.0 + 1e-9),
                None => return Some(prf),
            }
        }
        None
    }

    pub(super) fn choose_prf(&self, min: f64, max: f64) -> Result<f64> {
        if let Some(prf) = self.lowest_clear_prf(min, max) {
            return Ok(prf);
        }
        if min > max {
            bail!(
                "no clear PRF: coverage needs {min:.0} Hz and range ambiguity allows {max:.0} Hz; \
                 make azimuth_resolution_km more than {:.2} times as large",
                min / max
            );
        }
        // A shorter pulse never blocks more, so count down in microseconds by bisection.
        let fits = |microseconds: u32| {
            let shorter = Self { pulse_width_s: f64::from(microseconds) / 1e6, ..*self };
            shorter.lowest_clear_prf(min, max).is_some()
        };
        let shortest = ((self.arrivals[1].1 - self.arrivals[1].0) * 1.1e6).ceil() as u32;
        let lengths: Vec<u32> = (shortest..(self.pulse_width_s * 1e6) as u32).collect();
        let asked = self.pulse_width_s * 1e3;
        let cause = if self.pulse_width_s > self.longest_pulse_s() {
            "the pulse's own nadir return overlaps the inner echo"
        } else {
            "an echo always meets a transmission or a nadir return"
        };
        match lengths[..lengths.partition_point(|&length| fits(length))].last() {
            Some(&longest) => bail!(
                "no clear PRF with pulse_width_ms = {asked:.3}: {cause}; the longest that works is {:.3}",
                f64::from(longest) / 1e3
            ),
            None if self.longest_pulse_s() * 1e6 <= f64::from(shortest) => bail!(
                "no clear PRF for any pulse_width_ms: the inner echo comes too soon after the \
                 nadir return; use a larger inner_swath_km or a smaller range_resolution_km"
            ),
            None => bail!(
                "no clear PRF for any pulse_width_ms from {min:.0} to {max:.0} Hz: {cause}; use a \
                 larger azimuth_resolution_km, which lowers the PRF needed"
            ),
        }
    }
}
