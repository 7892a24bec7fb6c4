//! The simulations that several exhibits share.

use ndarray::Array1;
use rayon::prelude::*;

use super::Paper;
use crate::design::Design;
use crate::echo::{Draws, Echo};
use crate::error::Result;
use crate::experiment::{Experiment, Noise, Outcome};
use crate::instrument::Link;
use crate::method::Method;
use crate::random::{Stream, generator};

pub(super) const METHODS: [Method; 2] = [Method::Printed, Method::Corrected];
pub(super) const INSTRUMENTS: [&str; 4] = ["xband", "xband-wide", "hy2", "quikscat"];
pub(super) const RANDOM: [&str; 3] = ["random:5", "random:10", "random:15"];
/// Echoes behind each run's Kp.
const PULSES: usize = 2000;

/// How `xband`'s outer beam measures the reference σ⁰, in one run of echoes.
#[derive(Clone, Copy)]
pub(super) struct Scatter {
    /// As a share of that σ⁰.
    pub(super) bias: f64,
    pub(super) kp: f64,
}

impl Scatter {
    fn measure(link: &Link, sigma0: f64, noise: Noise, mut draws: Draws) -> Self {
        let mut echo = Echo::new(link);
        let measured = Array1::from_shape_simple_fn(PULSES, || match noise {
            Noise::DrawnPower => echo.draw(sigma0, &mut draws),
            _ => echo.measure(sigma0, &mut draws),
        });
        let mean = measured.sum() / PULSES as f64;
        Self { bias: mean / sigma0 - 1.0, kp: measured.std(0.0) / sigma0 }
    }
}

impl Paper {
    /// The first run of an instrument on a scene.
    pub(super) fn outcome(&self, instrument: &str, method: Method, scene: &str) -> Result<Outcome> {
        let scene = self.scene(scene)?;
        self.experiment(instrument, method)?.run(&scene.field(self.study.seed, 0))
    }

    /// The scatter in each of the study's runs.
    pub(super) fn scatters(&self, method: Method, noise: Noise) -> Result<Vec<Scatter>> {
        let asked = &self.study.requirements;
        let [_, outer] = Design::new(asked, method)?.instrument.links(method)?;
        let sigma0 = asked.reference_sigma0_db.ratio();
        let one_run = |run| {
            let key = format!("{} {} {noise:?} {run}", outer.waveform(), outer.noise_sigma0());
            let draws = Draws(generator(self.study.seed, Stream::Echo, run, usize::MAX));
            self.memory.scatters.recall(key, || Ok(Scatter::measure(&outer, sigma0, noise, draws)))
        };
        (0..self.study.seeds).into_par_iter().map(one_run).collect()
    }
}

/// The same radar and power with another chirp, unless that cannot be simulated.
pub(super) fn at_bandwidth(
    experiment: &Experiment,
    bandwidth_mhz: f64,
    noise: Noise,
) -> Option<Experiment> {
    let mut changed = Experiment { noise, ..experiment.clone() };
    changed.instrument.bandwidth_mhz = bandwidth_mhz;
    changed.instrument.links(changed.method).is_ok().then_some(changed)
}
