//! Table 1: the paper's words for three ways to scan, beside our numbers.

use crate::design::{Design, Mechanism, Mechanisms};
use crate::error::Result;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{Radar, if_designed};
use crate::plot::{Cell, Table};

/// In the paper's order.
const NAMES: [&str; 3] = ["fixed fan", "rotating pencil", "rotating fan"];

/// A row of the table.
struct Property {
    name: &'static str,
    /// The paper's, in our words, for each of [`NAMES`].
    words: [&'static str; 3],
    value: fn(&Mechanism) -> f64,
    /// Whether the values for the fixed fan, the pencil and the rotating fan rank as those words do.
    ranking: Option<fn(f64, f64, f64) -> bool>,
}

const PROPERTIES: [Property; 7] = [
    Property {
        name: "Antenna (m²)",
        words: ["several", "one, the larger", "one, the smaller"],
        value: |mechanism| mechanism.antenna_m2,
        ranking: Some(|_, pencil, fan| pencil > fan),
    },
    Property {
        name: "Rotation (rpm)",
        words: ["none", "fast", "slow"],
        value: |mechanism| mechanism.rotation_rpm,
        ranking: Some(|fixed, pencil, fan| fixed < fan && fan < pencil),
    },
    Property {
        name: "SNR (dB)",
        words: ["low", "high", "low"],
        value: |mechanism| mechanism.snr_db.0,
        ranking: Some(|fixed, pencil, fan| pencil > fixed.max(fan)),
    },
    Property {
        name: "Independent samples",
        words: ["many", "few", "many"],
        value: |mechanism| mechanism.samples,
        ranking: Some(|fixed, pencil, fan| pencil < fixed.min(fan)),
    },
    Property {
        name: "Swath (km)",
        words: ["narrow", "wide", "wide"],
        value: |mechanism| mechanism.swath_km,
        ranking: Some(|fixed, pencil, fan| fixed < pencil.min(fan)),
    },
    Property {
        name: "Gap under the track (km)",
        words: ["a gap", "none", "none"],
        value: |mechanism| mechanism.gap_km,
        ranking: Some(|fixed, pencil, fan| fixed > pencil.max(fan)),
    },
    Property {
        name: "Peak power for the same Kp (W)",
        words: [""; 3],
        value: |mechanism| mechanism.peak_power_w.unwrap_or(f64::NAN),
        ranking: None,
    },
];

/// The paper ranks this too, but it has no number.
const PROCESSING: Property = Property {
    name: "Processing",
    words: ["hard", "simple", "hard"],
    value: |_| f64::NAN,
    ranking: None,
};

impl Property {
    /// For each of [`NAMES`]; NaN where there is no such mechanism.
    fn values(&self, mechanisms: &Mechanisms) -> [f64; 3] {
        let Mechanisms { fixed_fan, rotating_pencil, rotating_fan } = *mechanisms;
        [fixed_fan, Some(rotating_pencil), rotating_fan]
            .map(|mechanism| mechanism.as_ref().map_or(f64::NAN, self.value))
    }

    fn agreement(&self, [fixed, pencil, fan]: [f64; 3]) -> &'static str {
        match self.ranking {
            None => "",
            Some(_) if (fixed + fan).is_nan() => "no fan to compare",
            Some(agrees) if agrees(fixed, pencil, fan) => "yes",
            Some(_) => "no",
        }
    }
}

fn cell(value: f64) -> Cell {
    if value == 0.0 { Cell::Number(0.0, 0) } else { Cell::significant(value, 4) }
}

/// A design's [`Mechanisms`], side by side.
pub fn mechanisms_table(design: &Design) -> Result<Table> {
    let row = |property: &Property| {
        let values = property.values(&design.mechanisms).map(cell);
        [property.name.into()].into_iter().chain(values).collect()
    };
    Table::of(&[&["property"], &NAMES[..]].concat(), PROPERTIES.iter().map(row))
}

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let design = if_designed(paper.design_of(Radar::Xband, Method::Corrected))?;
    let row = |property: &Property| {
        let values = design.as_ref().map(|design| property.values(&design.mechanisms));
        let agreement = values.map_or("", |values| property.agreement(values));
        let values = values.unwrap_or([f64::NAN; 3]);
        let mut row = vec![Cell::from(property.name)];
        for (word, value) in property.words.into_iter().zip(values) {
            row.extend([word.into(), cell(value)]);
        }
        row.push(agreement.into());
        row
    };
    let columns = [
        ("property", "Property"),
        ("fixed fan, paper", "Fixed fan, paper"),
        ("fixed fan", "Fixed fan, ours"),
        ("rotating pencil, paper", "Rotating pencil, paper"),
        ("rotating pencil", "Rotating pencil, ours"),
        ("rotating fan, paper", "Rotating fan, paper"),
        ("rotating fan", "Rotating fan, ours"),
        ("ranking agrees", "Same ranking?"),
    ];
    let rows = || PROPERTIES.iter().chain([&PROCESSING]).map(row);
    // The paper's "low" and "high" are no scenes, so the view keeps the cells as they are.
    let view = Table::of(&columns.map(|(_, heading)| heading), rows())?;
    Ok(Table::of(&columns.map(|(name, _)| name), rows())?.with_view(view))
}
