//! What the exhibits call each radar, model and method, and the colour that it has in every figure.

use std::path::Path;

pub(crate) use crate::design::Radar;
use crate::gmf::{Gmf, Polarization};
use crate::method::Method;

pub(crate) const METHODS: [Method; 2] = [Method::Printed, Method::Corrected];

// Colours of the theme that stand for no radar and no model.
pub(crate) const GREY: usize = 6;
pub(crate) const PALE_GREY: usize = 7;

/// The polarizations that the inner beam of the paper's radar may have had.
pub(crate) const INNER_BEAMS: [Polarization; 2] = [Polarization::VV, Polarization::HH];

/// The colour of the paper's radar with each of those.
pub(crate) fn inner_beam_colour(inner: Polarization) -> usize {
    if inner == Polarization::HH { 8 } else { Radar::Multimode.colour() }
}

/// What a legend calls the paper's radar with each of those.
pub(crate) fn inner_beam_label(inner: Polarization) -> String {
    format!("{}, {inner} inner beam", Radar::Multimode.label())
}

impl Radar {
    /// The three radars of the paper's Tables 6 to 8.
    pub(crate) const PAPERS: [Self; 3] = [Self::Multimode, Self::Hy2, Self::Quikscat];
    /// The two real scatterometers.
    pub(crate) const REFERENCES: [Self; 2] = [Self::Hy2, Self::Quikscat];

    /// Its name in prose and legends.
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Multimode => "the paper's radar",
            Self::Xband => "narrow variant",
            Self::XbandWide => "wide variant",
            Self::Hy2 => "HY-2A",
            Self::Quikscat => "QuikSCAT",
        }
    }

    pub(crate) fn colour(self) -> usize {
        match self {
            Self::Multimode => 1,
            Self::Xband => 0,
            Self::XbandWide => 5,
            Self::Hy2 => 2,
            Self::Quikscat => 3,
        }
    }
}

/// A model's name in prose and legends. A user's file keeps its own.
pub(crate) fn model_label(source: &str) -> String {
    match source {
        "masuko" => "Masuko's model".into(),
        "xmod2-dlr" => "DLR's XMOD2".into(),
        "xmod2" => "XMOD2 (unverified)".into(),
        "nscat4ds" => "NSCAT-4DS".into(),
        "cmod5n" => "CMOD5.N".into(),
        file => shown(file),
    }
}

pub(crate) fn model_colour(source: &str) -> usize {
    match source {
        "masuko" => 4,
        "xmod2-dlr" => 10,
        "xmod2" => 9,
        _ => GREY,
    }
}

pub(crate) fn method_label(method: Method) -> &'static str {
    if method == Method::Printed { "as printed" } else { "corrected" }
}

/// `words` as the start of a title.
pub(crate) fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Items as a sentence lists them, with a `conjunction` such as "and" before the last.
pub(crate) fn listed(items: &[impl AsRef<str>], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match &items[..] {
        [most @ .., last] if !most.is_empty() => {
            format!("{} {conjunction} {last}", most.join(", "))
        }
        _ => items.concat(),
    }
}

/// A name as it is, and a path without its folders, so that no exhibit depends on where it is made.
pub(crate) fn shown(source: impl AsRef<Path>) -> String {
    source.as_ref().file_name().unwrap_or_default().to_string_lossy().into()
}

/// A label of the CSV, as a reader should see it.
pub(crate) fn in_words(label: &str) -> String {
    if let Ok(radar) = Radar::named(label) {
        return radar.label().into();
    }
    if let Some(mean) = label.strip_prefix("random:") {
        return format!("random, {mean} m/s");
    }
    match label {
        "printed" => "as printed".into(),
        "low" | "medium" | "high" => format!("real, {label}"),
        "design" => "Kp as asked".into(),
        "median" => "median filter".into(),
        "together" => "three together".into(),
        "posterior" => "each cell's own".into(),
        "on_orbit" => "errors on orbit".into(),
        "peak_power_w" => "peak power (W)".into(),
        "kp" => "Kp asked".into(),
        "pulse_width_ms" => "pulse width (ms)".into(),
        "noise_figure_db" => "noise figure (dB)".into(),
        "system_loss_db" => "system loss (dB)".into(),
        "reference_sigma0_db" => "reference σ⁰ (dB)".into(),
        "bandwidth_mhz" => "bandwidth (MHz)".into(),
        _ => match label.strip_prefix("σ⁰ made by ") {
            Some(model) => format!("σ⁰ made by {}", in_words(model)),
            None if Gmf::named(label).is_ok() => model_label(label),
            None => label.into(),
        },
    }
}
