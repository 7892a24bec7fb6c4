//! What an experiment warns of. A run and a trade give the same warnings.

use super::Experiment;
use crate::design::Timing;
use crate::hint::Hint;
use crate::instrument::Instrument;
use crate::method::Correction;
use crate::retrieval::Selection;

/// A scene that is this many times as wide as the swath gets a warning.
const SQUEEZE: f64 = 3.0;

/// A warning if a scene is far wider than the swath that it is spread over.
pub(super) fn squeezed(radar: &Instrument, width_km: Option<f64>) -> Option<String> {
    let swath = radar.geometry()[0].swath_km;
    let width = width_km.filter(|&width| width > SQUEEZE * swath)?;
    Some(format!(
        "the scene is {width:.0} km wide, and was squeezed into a swath of {swath:.0} km; {} sees \
         it at its true size",
        Hint::Flight
    ))
}

/// A warning if an echo meets a transmission or a return from nadir.
pub(super) fn blocked_echo(radar: &Instrument) -> Option<String> {
    let timing = Timing::of(radar);
    let prf = radar.prf_hz;
    if timing.margin_s(prf) >= 0.0 {
        return None;
    }
    let advice = match timing.lowest_clear_prf(prf, f64::INFINITY) {
        Some(clear) => format!("the next clear PRF is {:.2} Hz", (100.0 * clear).ceil() / 100.0),
        None => "shorten pulse_width_ms, or lower prf_hz".into(),
    };
    Some(format!(
        "at prf_hz = {prf} an echo is blocked by a transmission or a return from nadir, which the \
         simulation ignores; {advice}"
    ))
}

/// A warning if `analysis` gives error bars, and the looks have errors that those leave out.
pub(super) fn narrow_error_bars(experiment: &Experiment) -> Option<String> {
    let is_biased = !experiment.method.applies(Correction::NoiseSubtraction);
    let maker = experiment.truth_gmf.as_ref();
    let causes = [
        (is_biased, "the noise that stays in each look as printed"),
        (experiment.rain_mm_h > 0.0, "the rain"),
        (maker.is_some_and(|gmf| gmf.name() != experiment.gmf.name()), "the other model"),
    ];
    let causes: Vec<&str> =
        causes.into_iter().filter_map(|(applies, cause)| applies.then_some(cause)).collect();
    (experiment.selection == Selection::Analysis && !causes.is_empty()).then(|| {
        format!(
            "the error bars of analysis leave out the bias from {}, so they can be far too narrow",
            causes.join(" and from ")
        )
    })
}
