//! What each departure from the printed equations does alone.

use crate::design::{Design, Requirements};
use crate::error::Result;
use crate::experiment::{Noise, REAL};
use crate::method::{Correction, Method};
use crate::paper::Paper;
use crate::paper::shared::{Radar, header, if_designed, mean, with_spread};
use crate::plot::{Cell, Table};

/// What a repair changes, with the printed form first.
fn change(repair: Correction) -> &'static str {
    match repair {
        Correction::SlantDepth => "A cell's depth in slant range: ρ cos θ becomes ρ sin θ",
        Correction::SampleCount => "Samples: 4 Bs Tr for four looks becomes Bs Tr for one",
        Correction::NoiseBand => "The noise band: B / √(Bs Tr) becomes Bs",
        Correction::ReceiverNoise => "The noise: kT₀B, unfiltered, becomes kT₀F Bs",
        Correction::NoiseSubtraction => "The noise, which stayed in σ⁰, is subtracted",
        Correction::Likelihood => "The fit: least squares becomes the likelihood",
    }
}

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let mut methods = vec![(Method::Printed, "")];
    methods.extend(Correction::ALL.iter().map(|&one| (Method::PrintedWith(one), one.kind())));
    methods.push((Method::Corrected, ""));
    methods.extend(Correction::ALL.iter().map(|&one| (Method::CorrectedWithout(one), one.kind())));

    let asked = paper.resolved.asked.clone();
    // At a given power, eqs. 14, 16 and 17 change no echo. They change the power that a Kp needs.
    let for_its_kp = Requirements { peak_power_w: None, ..asked.clone() };
    let plain = ["method", "kind", "power for the Kp (W)", "peak power (W)", "bias (%)"];
    let mut header = header(&plain, &["Kp", "score"]);
    header.push("change".into());
    let mut rows = Vec::new();
    for (method, kind) in methods {
        let mut row: Vec<Cell> = vec![method.into(), kind.into()];
        let design = if_designed(Design::despite_clashes(&for_its_kp, method))?;
        row.push(Cell::Number(design.map_or(f64::NAN, |design| design.peak_power_w), 1));
        if let Some(radar) = if_designed(paper.radar(Radar::Multimode, method))? {
            let scatters = paper.scatters(&asked, method, Noise::Echo)?;
            let biases: Vec<f64> = scatters.iter().map(|scatter| scatter.bias).collect();
            row.push(Cell::Number(radar.instrument.peak_power_w, 1));
            row.push(Cell::Number(100.0 * mean(&biases), 0));
            row.extend(with_spread(scatters.iter().map(|scatter| scatter.kp), 3));
            row.extend(with_spread(paper.testbed.scores(&radar, &REAL, paper.study.seeds)?, 3));
        }
        row.resize(header.len() - 1, Cell::MISSING);
        row.push(if let Method::PrintedWith(repair) = method { change(repair) } else { "" }.into());
        rows.push(row);
    }
    Table::of(&header, rows)?.headed(&[
        ("method", "Equations"),
        ("change", "What the repair changes"),
        ("kind", "Kind"),
        ("power for the Kp (W)", "Power that steps 6 and 7 ask for (W)"),
        ("bias (%)", "Bias (%)"),
        ("Kp", "Kp"),
        ("score", "Score"),
    ])
}
