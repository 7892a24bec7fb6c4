//! The errors that the paper gives, as far as our copy has them.

/// RMS errors. One that was unavailable to us is NaN.
#[derive(Clone, Copy)]
pub(super) struct Published {
    pub(super) speed_m_s: f64,
    pub(super) direction_deg: f64,
}

const LOST: f64 = f64::NAN;

const fn errors(speed_m_s: f64, direction_deg: f64) -> Published {
    Published { speed_m_s, direction_deg }
}

/// Table 6, in low, medium and high wind.
const XBAND_ON_RANDOM_SCENES: [Published; 3] =
    [errors(LOST, 27.5), errors(1.3, 15.1), errors(0.6, 16.8)];
pub(super) const XBAND_ON_REAL_SCENES: [Published; 3] =
    [errors(2.4, 35.3), errors(0.8, 11.3), errors(0.7, 21.3)];

/// Table 7.
const HY2_ON_RANDOM_SCENES: [Published; 3] =
    [errors(LOST, 23.4), errors(LOST, 12.9), errors(LOST, 20.5)];
const HY2_ON_REAL_SCENES: [Published; 3] =
    [errors(2.2, 32.3), errors(LOST, 14.2), errors(LOST, 24.1)];

/// HY-2's and QuikSCAT's differences from buoys and models, which the paper quotes.
pub(super) const ON_ORBIT: [Published; 2] = [errors(1.44, 25.3), errors(1.85, 20.0)];

/// Those of an instrument on one of our scenes' counterparts.
pub(super) fn published(instrument: &str, scene: &str) -> Published {
    let (is_random, class) = match scene {
        "random:5" => (true, 0),
        "random:10" => (true, 1),
        "random:15" => (true, 2),
        "low" => (false, 0),
        "medium" => (false, 1),
        _ => (false, 2),
    };
    match (instrument, is_random) {
        ("xband", true) => XBAND_ON_RANDOM_SCENES[class],
        ("xband", false) => XBAND_ON_REAL_SCENES[class],
        ("hy2", true) => HY2_ON_RANDOM_SCENES[class],
        ("hy2", false) => HY2_ON_REAL_SCENES[class],
        _ => errors(LOST, LOST),
    }
}
