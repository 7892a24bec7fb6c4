//! Tables 4 and 5: HY-2A and QuikSCAT, beside what the seven steps would design for their missions.
//! This is the only test of the design method against radars that were built.

use crate::design::{Design, Requirements};
use crate::error::Result;
use crate::instrument::Instrument;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::if_designed;
use crate::paper::study::references::{Changes, PRESETS};
use crate::paper::study::sourced::{Setting, TYPED_FROM_THE_PAPER, sourced};
use crate::plot::{Cell, Table, fixed};

/// The cell of both missions' wind products.
const CELL_KM: f64 = 25.0;
const DERIVED: &str = "derived from the above";

impl Paper {
    /// A real radar's mission as requirements: its own orbit, swaths, pulse and receiver, with
    /// 25 km cells, and the Kp and reference σ⁰ of the paper's radar.
    pub(crate) fn mission(&self, real: &Instrument) -> Requirements {
        let [inner, outer] = real.geometry();
        Requirements {
            height_km: real.height_km,
            frequency_ghz: real.frequency_ghz,
            inner_swath_km: inner.swath_km,
            outer_swath_km: outer.swath_km,
            range_resolution_km: CELL_KM,
            azimuth_resolution_km: CELL_KM,
            pulse_width_ms: real.pulse_width_ms,
            bandwidth_mhz: Some(real.bandwidth_mhz),
            noise_figure_db: real.noise_figure_db,
            system_loss_db: real.system_loss_db,
            antenna_efficiency: real.antenna_efficiency,
            polarizations: real.beams().map(|beam| beam.polarization),
            gmf: real.gmf.clone(),
            kp: self.resolved.asked.kp,
            reference_sigma0_db: self.resolved.asked.reference_sigma0_db,
            ..Requirements::xband()
        }
    }

    /// What the steps design for the mission of HY-2A (0) or of QuikSCAT (1).
    pub(crate) fn mission_design(&self, index: usize, method: Method) -> Result<Design> {
        Design::new(&self.mission(&self.references[index]), method)
    }

    /// A mission with cells as large as the real radar's outer footprint.
    fn mission_at_own_footprint(&self, real: &Instrument) -> Requirements {
        let [_, [azimuth_resolution_km, range_resolution_km]] = real.footprints_km();
        Requirements { azimuth_resolution_km, range_resolution_km, ..self.mission(real) }
    }
}

/// What the steps choose for a row of the table. The other rows are what they are given.
fn designed(key: &str, design: &Design) -> Cell {
    let radar = &design.instrument;
    let value = match key {
        "rotation_rpm" => radar.rotation_rpm,
        "prf_hz" => radar.prf_hz,
        "peak_power_w" => radar.peak_power_w,
        "outer.azimuth_beamwidth_deg" => radar.outer.azimuth_beamwidth_deg.0,
        "outer.range_beamwidth_deg" => radar.outer.range_beamwidth_deg.0,
        "antenna_m.azimuth" => design.antenna_m.azimuth,
        "antenna_m.range" => design.antenna_m.range,
        "achieved_kp" => design.achieved_kp[1],
        _ => return Cell::MISSING,
    };
    Cell::significant(value, 3)
}

/// The real radar's preset, and what follows from it.
fn real_values(
    real: &Instrument,
    preset: &str,
    published: &Changes,
    asked: &Requirements,
) -> Result<Vec<Setting>> {
    let unnamed = Instrument { name: String::new(), ..real.clone() };
    let stated = |key: &str| match key {
        "prf_hz" if published.prf_range().is_some() => Some("the middle of the paper's range"),
        _ => published.has(key).then_some(TYPED_FROM_THE_PAPER),
    };
    let mut settings = sourced(&unnamed, &[preset], stated)?;
    let mut add = |key: String, value: String, source: &str| {
        settings.push(Setting { key, value, source: source.into() });
    };
    for (beam, side) in ["inner", "outer"].into_iter().enumerate() {
        let [azimuth_km, range_km] = real.footprints_km()[beam];
        add(format!("{side}.swath_km"), fixed(real.geometry()[beam].swath_km, 0), DERIVED);
        add(format!("{side}.azimuth_footprint_km"), fixed(azimuth_km, 0), DERIVED);
        add(format!("{side}.range_footprint_km"), fixed(range_km, 0), DERIVED);
    }
    let wavelength = crate::instrument::wavelength(real.frequency_ghz);
    let widths =
        [("azimuth", real.outer.azimuth_beamwidth_deg), ("range", real.outer.range_beamwidth_deg)];
    for (axis, width) in widths {
        let size = fixed(wavelength / width.radians(), 2);
        add(format!("antenna_m.{axis}"), size, "eqs. 8 and 9, from the beamwidth");
    }
    let [_, outer] = real.links(Method::Corrected)?;
    let kp = outer.variance().kp(asked.reference_sigma0_db.ratio());
    add("achieved_kp".into(), fixed(kp, 3), "derived, with the corrected equations");
    Ok(settings)
}

fn table(paper: &Paper, index: usize) -> Result<Table> {
    let real = &paper.references[index];
    let asked = paper.mission(real);
    let designs = [
        if_designed(paper.mission_design(index, Method::Printed))?,
        if_designed(paper.mission_design(index, Method::Corrected))?,
        if_designed(Design::new(&paper.mission_at_own_footprint(real), Method::Corrected))?,
    ];
    let mut rows = Vec::new();
    let mut view = Vec::new();
    for setting in
        real_values(real, PRESETS[index], &paper.study.published.references[index], &asked)?
    {
        let cell = |design: &Option<Design>| {
            design.as_ref().map_or(Cell::MISSING, |design| designed(&setting.key, design))
        };
        let chosen = designs.each_ref().map(cell);
        if let Some(words) = setting.in_words() {
            view.push([&words.map(Cell::from)[..], &chosen].concat());
        }
        let Setting { key, value, source } = setting;
        rows.push([[key.into(), Cell::parse(&value), source.into()], chosen].concat());
    }
    let header = ["key", "value", "source", "printed", "corrected", "corrected, own footprint"];
    let headings = [
        "Quantity",
        "Symbol",
        "Real radar",
        "Source",
        "Designed, as printed",
        "Designed, corrected",
        "Designed for its own footprint",
    ];
    Ok(Table::of(&header, rows)?.with_view(Table::of(&headings, view)?))
}

pub(crate) fn hy2(paper: &Paper) -> Result<Table> {
    table(paper, 0)
}

pub(crate) fn quikscat(paper: &Paper) -> Result<Table> {
    table(paper, 1)
}
