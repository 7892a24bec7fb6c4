//! The paper's radar with each of our guesses changed in turn, and with either polarization in its
//! inner beam. The verdicts on bandwidth and accuracy are taken over all of these.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::experiment::{Experiment, Reading, Testbed};
use crate::gmf::{Gmf, Polarization};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{
    CLASSES, COMPARABLE, Comparison, DIRECTION, INNER_BEAMS, Interval, SPEED, draw_window, drawn,
    if_designed,
};
use crate::paper::study::REAL_NAMES;
use crate::paper::study::outputs::POWER;
use crate::paper::study::radar::{BACKGROUND, LOOK_GEOMETRY};
use crate::random::{Stream, generator};

pub(super) const SHORT_PULSE_MS: f64 = 0.4;
/// The lower end of what our source gives for HY-2A. The preset has the upper.
pub(super) const SHORT_REFERENCE_PULSE_MS: f64 = 0.65;
/// The other scenes are drawn once, so that they do not change with a study's seed.
const SEED_OF_OTHER_SCENES: u64 = 0;

/// One change to what we assumed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum_macros::Display)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Guess {
    /// No change.
    Ours,
    HalfPower,
    DoublePower,
    /// The power that steps 6 and 7 give for the Kp.
    DesignedPower,
    ShortPulse,
    OffTrack,
    NoBackground,
    /// NSCAT-4DS, a Ku-band model, as a stand-in for another shape.
    OtherModel,
    OtherScenes,
    /// The narrowest swaths that are still comparable to HY-2's.
    NarrowerSwath,
    ShortReferencePulse,
    /// All three radars fly, with gusts, and so use their rotation and PRF.
    InOrbit,
}

impl Guess {
    const ALL: [Self; 12] = [
        Self::Ours,
        Self::HalfPower,
        Self::DoublePower,
        Self::DesignedPower,
        Self::ShortPulse,
        Self::OffTrack,
        Self::NoBackground,
        Self::OtherModel,
        Self::OtherScenes,
        Self::NarrowerSwath,
        Self::ShortReferencePulse,
        Self::InOrbit,
    ];

    /// Whether a study leaves this to be guessed.
    fn is_open_in(self, paper: &Paper) -> bool {
        let radar = &paper.resolved;
        match self {
            Self::Ours => true,
            Self::HalfPower | Self::DoublePower => radar.is_guess(POWER),
            Self::DesignedPower => radar.is_guess(POWER) && radar.asked.peak_power_w.is_some(),
            Self::ShortPulse => radar.is_guess("pulse_width_ms"),
            Self::OffTrack | Self::InOrbit => radar.is_guess(LOOK_GEOMETRY),
            Self::NoBackground => radar.is_guess(BACKGROUND),
            Self::OtherModel => radar.is_guess("gmf"),
            Self::OtherScenes => (0..3).any(|scene| paper.has_stand_in(scene)),
            Self::NarrowerSwath => {
                radar.is_guess("inner_swath_km") && radar.is_guess("outer_swath_km")
            }
            // A study with no guess left has settled this one too.
            Self::ShortReferencePulse => {
                paper.study.has_our_value(0, "pulse_width_ms") && !radar.guesses().is_empty()
            }
        }
    }

    /// Whether the claim on bandwidth is tested under it, as well as that on accuracy.
    pub(super) fn searches_bandwidth(self) -> bool {
        ![Self::NarrowerSwath, Self::ShortReferencePulse, Self::InOrbit].contains(&self)
    }

    /// How a sentence says that something happens under it.
    pub(super) fn phrase(self) -> &'static str {
        match self {
            Self::Ours => "with nothing else changed",
            Self::HalfPower => "at half the power",
            Self::DoublePower => "at twice the power",
            Self::DesignedPower => "at the steps' own power",
            Self::ShortPulse => "with a shorter pulse",
            Self::OffTrack => "away from the track",
            Self::NoBackground => "with no background",
            Self::OtherModel => "with another model function",
            Self::OtherScenes => "on other scenes",
            Self::NarrowerSwath => "with narrower swaths",
            Self::ShortReferencePulse => "if HY-2A's pulse is shorter",
            Self::InOrbit => "in orbit",
        }
    }

    pub(super) fn reading(self) -> Reading {
        match self {
            Self::OffTrack => Reading::OffTrack,
            Self::NoBackground => Reading::NoBackground,
            _ => Reading::Whole,
        }
    }
}

impl Paper {
    pub(super) fn open_guesses(&self) -> Vec<Guess> {
        Guess::ALL.into_iter().filter(|guess| guess.is_open_in(self)).collect()
    }

    /// The polarization of the inner beam, and then the other one if it is only our guess.
    pub(super) fn inner_beams(&self) -> Vec<Polarization> {
        let [own, _] = self.resolved.asked.polarizations;
        let is_open = self.resolved.is_guess("polarizations");
        let others = INNER_BEAMS.into_iter().filter(|&other| is_open && other != own);
        [own].into_iter().chain(others).collect()
    }

    /// What the row with no change is called.
    pub(super) fn own_inputs_in_words(&self) -> &'static str {
        if self.study.changes().is_empty() { "our guesses" } else { "the study's inputs" }
    }

    fn has_stand_in(&self, scene: usize) -> bool {
        self.study.scenes[scene].is_stand_in(REAL_NAMES[scene])
    }
}

/// One way that the paper's radar may have been.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Case {
    pub(super) guess: Guess,
    pub(super) method: Method,
    pub(super) inner: Polarization,
}

/// What the radar achieves in one case. Each ratio is NaN if the case has no design or no wind.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tried {
    pub(super) case: Case,
    pub(super) peak_power_w: f64,
    pub(super) best_bandwidth_mhz: f64,
    /// The score at the paper's bandwidth over the best.
    pub(super) bandwidth: Interval,
    /// The RMS error of speed from 3 m/s up, over the mean of HY-2A's and QuikSCAT's.
    pub(super) speed: Interval,
    /// The same ratio for direction.
    pub(super) direction: Interval,
}

impl Tried {
    fn blank(case: Case) -> Self {
        let none = Interval::of_mean(&[]);
        Self {
            case,
            peak_power_w: f64::NAN,
            best_bandwidth_mhz: f64::NAN,
            bandwidth: none,
            speed: none,
            direction: none,
        }
    }
}

impl Paper {
    /// Every case that the study leaves open under a method, by polarization and then by guess.
    pub(super) fn tried(&self, method: Method) -> Result<Arc<Vec<Tried>>> {
        self.cached.guesses.get_or_compute(method, || self.try_every_guess(method).map(Arc::new))
    }

    fn try_every_guess(&self, method: Method) -> Result<Vec<Tried>> {
        let mut tried = Vec::new();
        for inner in self.inner_beams() {
            // As printed the real radars are biased too, so a flight would say nothing of them.
            let is_tried = |guess: &Guess| *guess != Guess::InOrbit || method == Method::Corrected;
            for guess in self.open_guesses().into_iter().filter(is_tried) {
                let case = Case { guess, method, inner };
                tried.push(if_designed(self.try_case(case))?.unwrap_or(Tried::blank(case)));
            }
        }
        Ok(tried)
    }

    /// The real scenes, with another window of the global wind in place of each stand-in.
    fn other_scenes(&self) -> Result<Arc<Testbed>> {
        let mut scenes = self.scenes.clone();
        for scene in (0..3).filter(|&scene| self.has_stand_in(scene)) {
            let mut rng = generator(SEED_OF_OTHER_SCENES, Stream::Study, 1, scene);
            scenes[scene] = draw_window(&CLASSES[scene], &mut rng)?.field(1)?;
        }
        Ok(Arc::new(Testbed::new(self.study.seed, scenes).beside(&self.testbed)))
    }

    pub(super) fn radar_in(&self, case: Case) -> Result<Experiment> {
        let mut asked = self.resolved.asked.clone();
        match case.guess {
            Guess::DesignedPower => asked.peak_power_w = None,
            Guess::NarrowerSwath => {
                asked.inner_swath_km /= COMPARABLE;
                asked.outer_swath_km /= COMPARABLE;
            }
            _ => {}
        }
        let mut radar = drawn(self.redesigned_for(&asked, case.method)?);
        let instrument = &mut radar.instrument;
        instrument.inner.polarization = case.inner;
        match case.guess {
            Guess::HalfPower => instrument.peak_power_w /= 2.0,
            Guess::DoublePower => instrument.peak_power_w *= 2.0,
            Guess::ShortPulse => instrument.pulse_width_ms = SHORT_PULSE_MS,
            Guess::OtherModel => radar.gmf = Gmf::named("nscat4ds")?.in_any_band(),
            _ => {}
        }
        radar.check().map_err(Error::into_no_design)?;
        Ok(radar)
    }

    fn try_case(&self, case: Case) -> Result<Tried> {
        let radar = self.radar_in(case)?;
        let other_scenes;
        let testbed = if case.guess == Guess::OtherScenes {
            other_scenes = self.cached.other_scenes.get_or_compute((), || self.other_scenes())?;
            &other_scenes
        } else {
            &self.testbed
        };
        let reading = case.guess.reading();
        let mut references = self.references_for(&radar)?;
        if case.guess == Guess::ShortReferencePulse {
            let hy2 = &mut references[0].instrument;
            hy2.pulse_width_ms = SHORT_REFERENCE_PULSE_MS;
            hy2.links(case.method).map_err(Error::into_no_design)?;
        }
        let compared = Comparison::of(&radar, &references, |radar| match case.guess {
            Guess::InOrbit => self.errors_in_orbit(radar),
            _ => self.flat_errors(testbed, radar, reading),
        })?;
        let mut tried = Tried {
            peak_power_w: radar.instrument.peak_power_w,
            speed: compared.ratio_of(SPEED),
            direction: compared.ratio_of(DIRECTION),
            ..Tried::blank(case)
        };
        if case.guess.searches_bandwidth() {
            let search = self.search_bandwidths(testbed, &radar, reading)?;
            tried.best_bandwidth_mhz = search.best_mhz();
            tried.bandwidth = search.over_best;
        }
        Ok(tried)
    }
}
