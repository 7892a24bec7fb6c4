//! What the exhibits call each radar, model and method, and the colour that it has in every figure.

use super::study::shown;
pub(crate) use crate::design::Radar;
use crate::method::Method;

pub(super) const METHODS: [Method; 2] = [Method::Printed, Method::Corrected];

// Colours of the theme that stand for no radar and no model.
pub(super) const GREY: usize = 6;
pub(super) const PALE_GREY: usize = 7;
/// The colour of the paper's radar with an HH inner beam.
pub(super) const HH_COLOUR: usize = 8;

impl Radar {
    /// The three radars of the paper's Tables 6 to 8.
    pub(crate) const PAPERS: [Self; 3] = [Self::Multimode, Self::Hy2, Self::Quikscat];
    /// The two real scatterometers.
    pub(super) const REFERENCES: [Self; 2] = [Self::Hy2, Self::Quikscat];

    /// Its name in prose and legends.
    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Multimode => "the paper's radar",
            Self::Xband => "narrow variant",
            Self::XbandWide => "wide variant",
            Self::Hy2 => "HY-2A",
            Self::Quikscat => "QuikSCAT",
        }
    }

    pub(super) fn colour(self) -> usize {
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
pub(super) fn model_label(source: &str) -> String {
    match source {
        "masuko" => "Masuko's model".into(),
        "xmod2-dlr" => "DLR's XMOD2".into(),
        "xmod2" => "XMOD2 (unverified)".into(),
        "nscat4ds" => "NSCAT-4DS".into(),
        "cmod5n" => "CMOD5.N".into(),
        file => shown(file),
    }
}

pub(super) fn model_colour(source: &str) -> usize {
    match source {
        "masuko" => 4,
        "xmod2-dlr" => 10,
        "xmod2" => 9,
        _ => GREY,
    }
}

pub(super) fn method_label(method: Method) -> &'static str {
    if method == Method::Printed { "as printed" } else { "corrected" }
}

/// `words` as the start of a title.
pub(super) fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
