//! How much power the design could give up.

use super::trade_view::{trade_figure, yes_or_no};
use crate::design::Design;
use crate::error::Result;
use crate::experiment::{Candidate, Errors, REAL, SpeedRange, TestScene, Trade, Traded};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::appendix::flight::flown::Details;
use crate::paper::shared::{
    DIRECTION, Radar, SPEED, VECTOR, header, if_designed, ratios, with_spread,
};
use crate::plot::{Cell, Figure, Table};

/// Multiples of the design's own Kp and bandwidth, and decibels above its reference σ⁰.
const KP_FACTORS: [f64; 3] = [2.0 / 3.0, 1.0, 4.0 / 3.0];
const BANDWIDTH_FACTORS: [f64; 5] = [0.5, 1.0, 2.0, 4.0, 8.0];
const SIGMA0_STEPS_DB: [f64; 4] = [0.0, 3.0, 6.0, 9.0];
/// A frugal design may have this many times the design's vector error.
const TOLERATED: f64 = 1.1;

/// To four decimals, so that a table shows the value that was used.
fn tidy(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

impl Paper {
    /// The testbed remembers the runs, so this is quick to repeat.
    fn traded(&self) -> Result<Traded> {
        let asked = &self.study.requirements;
        let bandwidth_mhz = self.any_design(Radar::Xband)?.bandwidth_mhz;
        let scaled = |own: f64, factor: f64| if factor == 1.0 { own } else { tidy(own * factor) };
        let mut trade = Trade::new(asked.clone());
        trade.runs = self.study.trade_seeds();
        // A calm has no direction to speak of, and the customary goal leaves calms out.
        trade.speeds = Some(SpeedRange::WITHOUT_CALMS);
        trade.vary("kp", KP_FACTORS.map(|factor| scaled(asked.kp, factor)))?;
        trade
            .vary("bandwidth_mhz", BANDWIDTH_FACTORS.map(|factor| scaled(bandwidth_mhz, factor)))?;
        let sigma0_db = asked.reference_sigma0_db.0;
        trade.vary("reference_sigma0_db", SIGMA0_STEPS_DB.map(|step| sigma0_db + step))?;
        trade.run_on(&self.testbed, &REAL, &self.models[&asked.gmf])
    }

    /// A design's errors in each run or orbit, under each test of [`TESTS`].
    fn tested(&self, design: &Design) -> Result<[Vec<Errors>; 4]> {
        let radar = design.instrument.clone();
        let gmf = &self.models[&radar.gmf];
        let experiment = self.testbed.experiment(radar, gmf, Method::Corrected)?;
        let flat =
            |scenes: &[TestScene]| self.testbed.pooled(&experiment, scenes, self.study.seeds);
        let flown = self.flown(experiment.clone())?;
        let light = flown.details.iter().map(Details::in_light_wind);
        Ok([flat(&REAL)?, flat(&[TestScene::Low])?, flown.errors().collect(), light.collect()])
    }
}

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let traded = paper.traded()?;
    let mut plain: Vec<&str> = traded.keys.iter().map(|key| key.name()).collect();
    plain.extend(["peak power (W)", "mean power (W)", "pareto", "meets goal", "verdict"]);
    let header = header(&plain, &[SPEED.name, DIRECTION.name, VECTOR.name]);
    let marked = [traded.cheapest(), traded.cheapest_clear()];
    let row = |candidate: &Candidate| {
        let mut row: Vec<Cell> = candidate.values.iter().copied().map(Cell::exact).collect();
        if let Ok(scored) = &candidate.scored {
            let powers = [scored.design.peak_power_w, scored.design.mean_power_w];
            row.extend(powers.map(|power| Cell::significant(power, 3)));
            row.extend([scored.pareto, scored.meets_goal].map(yes_or_no));
            row.push(if scored.marginal {
                "marginal".into()
            } else {
                yes_or_no(scored.meets_goal)
            });
            for quantity in [SPEED, DIRECTION, VECTOR] {
                // The pooled error is the one that is judged, and is above the mean of the runs'.
                let [_, spread] = quantity.cells(scored.runs.iter().copied());
                row.extend([quantity.cell(&scored.errors), spread]);
            }
        }
        row.resize(header.len(), Cell::MISSING);
        row
    };
    Table::of(&header, traded.candidates.iter().map(row))?.viewed(
        &[
            ("kp", "Kp asked"),
            ("bandwidth_mhz", "Bandwidth (MHz)"),
            ("reference_sigma0_db", "Reference σ⁰ (dB)"),
            ("mean power (W)", "Mean power (W)"),
            (SPEED.name, "Speed error (m/s)"),
            (DIRECTION.name, "Direction error (°)"),
            (VECTOR.name, "Vector error (m/s)"),
            ("verdict", "Meets the goal?"),
        ],
        |row| row.has("pareto", &["yes"]) || marked.contains(&Some(row.index)),
    )
}

pub(crate) fn figure(paper: &Paper) -> Result<Figure> {
    Ok(trade_figure(&paper.traded()?))
}

const TESTS: [&str; 4] = ["three scenes", "low scene", "flight", "flight, below 5 m/s"];

/// The narrow variant, beside the design of least power that errs by at most a tenth more.
pub(crate) fn check(paper: &Paper) -> Result<Table> {
    let rows = if_designed(frugal_rows(paper))?.unwrap_or_default();
    Table::of(&header(&["case", "quantity"], &["xband", "frugal", "ratio"]), rows)?.headed(&[
        ("case", "Case"),
        ("quantity", "Quantity"),
        ("xband", "Narrow variant"),
        ("frugal", "Frugal design"),
        ("ratio", "Ratio"),
    ])
}

fn frugal_rows(paper: &Paper) -> Result<Vec<Vec<Cell>>> {
    let own = paper.design_of(Radar::Xband, Method::Corrected)?;
    let experiment = paper.radar(Radar::Xband, Method::Corrected)?;
    let own_runs = paper.testbed.pooled(&experiment, &REAL, paper.study.trade_seeds())?;
    let limit = TOLERATED * Errors::pooled(own_runs).without_calms().vector_rms_m_s;
    let traded = paper.traded()?;
    let chosen = traded.cheapest_among(|scored| scored.errors.vector_rms_m_s <= limit);
    let Some(chosen) = chosen.map(|index| &traded.candidates[index]) else { return Ok(Vec::new()) };
    let frugal = &chosen.scored.as_ref().map_err(Clone::clone)?.design;

    let mut rows = Vec::new();
    let mut add = |test: &str, name: &str, decimals: usize, own: Vec<f64>, frugal: Vec<f64>| {
        let ratios = ratios(&frugal, &own);
        let mut row = vec![test.into(), name.into()];
        row.extend(with_spread(own, decimals));
        row.extend(with_spread(frugal, decimals));
        row.extend(with_spread(ratios, 2));
        rows.push(row);
    };
    let setting = traded.describe(chosen);
    add(&setting, "peak power (W)", 1, vec![own.peak_power_w], vec![frugal.peak_power_w]);
    add(&setting, "mean power (W)", 2, vec![own.mean_power_w], vec![frugal.mean_power_w]);
    let results = paper.tested(&own)?.into_iter().zip(paper.tested(frugal)?);
    for (test, (own, frugal)) in TESTS.into_iter().zip(results) {
        for quantity in [SPEED, DIRECTION, VECTOR] {
            let values = |runs: &[Errors]| runs.iter().map(quantity.rms).collect();
            add(test, quantity.name, quantity.decimals, values(&own), values(&frugal));
        }
    }
    Ok(rows)
}
