//! Results by typed keys, which hold everything that a result depends on.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::Result;
use crate::experiment::{Chain, Experiment, Noise};
use crate::gmf::{Gmf, ModelId, Polarization};
use crate::instrument::{Link, Variance};
use crate::method::Correction;
use crate::retrieval::Selection;

/// Results that threads share.
pub(crate) struct Cache<K, V>(Mutex<HashMap<K, V>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Cache<K, V> {
    fn lock(&self) -> MutexGuard<'_, HashMap<K, V>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn get_or_compute(&self, key: K, compute: impl FnOnce() -> Result<V>) -> Result<V> {
        self.get_or_compute_within(usize::MAX, key, compute)
    }

    /// Keeps a new result only while there are fewer than `room`. The lock is not held while
    /// computing, since rayon may start another task on this thread.
    pub(super) fn get_or_compute_within(
        &self,
        room: usize,
        key: K,
        compute: impl FnOnce() -> Result<V>,
    ) -> Result<V> {
        if let Some(known) = self.lock().get(&key) {
            return Ok(known.clone());
        }
        let computed = compute()?;
        let mut kept = self.lock();
        if kept.len() < room {
            kept.insert(key, computed.clone());
        }
        Ok(computed)
    }
}

/// The bits of a number, which can be hashed.
type Bits = u64;

/// All that shapes a beam's pulses, which is everything but the powers of echo and noise.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct WaveformKey {
    geometry: [Bits; 2],
    chirp: [Bits; 4],
    samples: [usize; 3],
    subtracts_noise: bool,
}

/// All that a beam's measurement of a given σ⁰ depends on, but its draws.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct EchoKey {
    pub(super) waveform: WaveformKey,
    noise_sigma0: Bits,
}

impl EchoKey {
    pub(crate) fn of(link: &Link) -> Self {
        // Every field is named, so that a new one does not compile until it is placed in the key.
        let Link {
            geometry,
            carrier,
            pulse_width,
            chirp_rate,
            sample_rate,
            valid_samples,
            fft_len,
            ref bin_powers,
            subtracts_noise,
            // Only their ratio counts.
            power_per_sigma0: _,
            noise_power: _,
        } = *link;
        let waveform = WaveformKey {
            geometry: [geometry.look_angle.0, geometry.incidence.0].map(f64::to_bits),
            chirp: [carrier, pulse_width, chirp_rate, sample_rate].map(f64::to_bits),
            samples: [valid_samples, fft_len, bin_powers.len()],
            subtracts_noise,
        };
        Self { waveform, noise_sigma0: link.noise_sigma0().to_bits() }
    }
}

/// All that a run depends on, but its scene. Radars that differ only in name have the same key, and
/// so do methods that differ only in the design steps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct RunKey {
    truth_gmf: Option<ModelId>,
    rain_mm_h: Bits,
    polarizations: [Polarization; 2],
    echoes: [EchoKey; 2],
    noise: Noise,
    seed: u64,
    gmf: ModelId,
    variances: [[Bits; 3]; 2],
    weighs_looks: bool,
    selection: Selection,
    speeds: Option<[Bits; 2]>,
}

impl RunKey {
    /// The key of the same run under another selection.
    pub(super) fn under(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    pub(crate) fn of(chain: &Chain) -> Self {
        let Experiment {
            ref instrument,
            method,
            ref gmf,
            ref truth_gmf,
            rain_mm_h,
            selection,
            speeds,
            noise,
            seed,
            // These are in the chain's variances, or change no result.
            trusted: _,
            compares_with_analysis: _,
            progress: _,
        } = chain.experiment;
        let terms = |Variance { fading, cross, noise }| [fading, cross, noise].map(f64::to_bits);
        Self {
            truth_gmf: truth_gmf.as_ref().map(Gmf::id),
            rain_mm_h: rain_mm_h.to_bits(),
            polarizations: instrument.beams().map(|beam| beam.polarization),
            echoes: chain.echoes.each_ref().map(|echo| EchoKey::of(&echo.link)),
            noise,
            seed,
            gmf: gmf.id(),
            variances: chain.variances.map(terms),
            weighs_looks: method.applies(Correction::Likelihood),
            selection,
            speeds: speeds.map(|range| [range.low_m_s, range.high_m_s].map(f64::to_bits)),
        }
    }
}
