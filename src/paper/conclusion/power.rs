//! The paper's radar against its peak power, which we had to guess. Our guesses at the loss and at
//! the sea's brightness lie on the same axis: 3 dB in either is a factor of two in power.

use std::sync::Arc;

use rayon::prelude::*;

use crate::design::Requirements;
use crate::error::Result;
use crate::experiment::{Errors, Experiment, REAL, Reading, Sweep, Swept};
use crate::gmf::Polarization;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{
    DIRECTION, GREY, INNER_BEAMS, METHODS, NEAR_THE_BEST, Quantity, Radar, SPEED, Search,
    capitalised, drawn, finite, if_designed, inner_beam_colour, inner_beam_label, mean,
    method_label,
};
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};

const POWERS_W: [f64; 7] = [10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0];

/// The radar at one peak power.
struct AtPower {
    peak_power_w: f64,
    search: Search,
    /// The score at the radar's own bandwidth over the mean of HY-2A's and QuikSCAT's.
    over_references: f64,
    /// At its own bandwidth, from 3 m/s up.
    errors: Errors,
}

/// The sweep over power under one method, with one polarization in the inner beam.
pub(crate) struct PowerSweep {
    points: Vec<AtPower>,
    /// The errors of HY-2A and QuikSCAT at their own powers, from 3 m/s up.
    references: [Errors; 2],
}

/// The range of bandwidths whose score is near the best. An end that lies between two candidates
/// is interpolated, in the logarithm of the bandwidth.
fn good_bandwidths(sweep: &Sweep) -> [f64; 2] {
    let limit = NEAR_THE_BEST * sweep.best().total();
    let edge = |from_outside: Vec<&Swept>| {
        let first = from_outside.iter().position(|swept| swept.total() <= limit)?;
        let inside = from_outside[first];
        let Some(outside) = from_outside[..first].last() else { return Some(inside.bandwidth_mhz) };
        let share = (limit - inside.total()) / (outside.total() - inside.total());
        Some(inside.bandwidth_mhz * (outside.bandwidth_mhz / inside.bandwidth_mhz).powf(share))
    };
    let narrowest = edge(sweep.candidates.iter().collect());
    let widest = edge(sweep.candidates.iter().rev().collect());
    [narrowest, widest].map(|end| end.unwrap_or(f64::NAN))
}

impl Paper {
    /// None if the radar's model lacks that polarization, or if it has no design.
    fn power_sweep(&self, method: Method, inner: Polarization) -> Result<Option<Arc<PowerSweep>>> {
        self.cached.powers.get_or_compute((method, inner), || {
            let Some(asked) = self.with_inner_beam(inner)? else { return Ok(None) };
            Ok(if_designed(self.sweep_power(&asked, method))?.map(Arc::new))
        })
    }

    fn sweep_power(&self, asked: &Requirements, method: Method) -> Result<PowerSweep> {
        let errors_of = |radar: &Experiment| -> Result<Errors> {
            let runs = self.flat_errors(&self.testbed, radar, Reading::Whole)?;
            Ok(Errors::pooled(runs).without_calms())
        };
        let at_power = |peak_power_w: f64| {
            let asked = Requirements { peak_power_w: Some(peak_power_w), ..asked.clone() };
            let radar = drawn(self.redesigned_for(&asked, method)?);
            Ok(AtPower {
                peak_power_w,
                search: self.search_bandwidths(&self.testbed, &radar, Reading::Whole)?,
                over_references: finite(mean(&self.score_ratios(&radar, &REAL)?)),
                errors: errors_of(&radar)?,
            })
        };
        let [hy2, quikscat] =
            Radar::REFERENCES.map(|real| errors_of(&drawn(self.radar(real, method)?)));
        Ok(PowerSweep {
            references: [hy2?, quikscat?],
            points: POWERS_W.into_par_iter().map(at_power).collect::<Result<_>>()?,
        })
    }
}

const COLUMNS: [&str; 14] = [
    "method",
    "inner_polarization",
    "peak_power_w",
    "best_bandwidth_mhz",
    "bandwidth",
    "accuracy",
    "speed_rms_m_s",
    "direction_rms_deg",
    "narrowest_good_mhz",
    "widest_good_mhz",
    "hy2_speed_rms_m_s",
    "hy2_direction_rms_deg",
    "quikscat_speed_rms_m_s",
    "quikscat_direction_rms_deg",
];

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let both = |errors: &Errors| [SPEED.cell(errors), DIRECTION.cell(errors)];
    let mut rows = Vec::new();
    for method in METHODS {
        for inner in INNER_BEAMS {
            let sweep = paper.power_sweep(method, inner)?;
            for (index, power) in POWERS_W.into_iter().enumerate() {
                let mut row = vec![method.into(), inner.into(), Cell::Number(power, 0)];
                if let Some(sweep) = &sweep {
                    let point = &sweep.points[index];
                    row.push(Cell::exact(point.search.best_mhz()));
                    row.extend(
                        [point.search.over_best.centre, point.over_references]
                            .map(|x| Cell::Number(x, 2)),
                    );
                    row.extend(both(&point.errors));
                    row.extend(
                        good_bandwidths(&point.search.sweep).map(|mhz| Cell::significant(mhz, 2)),
                    );
                    row.extend(sweep.references.iter().flat_map(both));
                }
                row.resize(COLUMNS.len(), Cell::MISSING);
                rows.push(row);
            }
        }
    }
    Table::of(&COLUMNS, rows)?.headed(&[
        ("method", "Equations"),
        ("inner_polarization", "Inner beam"),
        ("peak_power_w", "Peak power (W)"),
        ("best_bandwidth_mhz", "Best bandwidth (MHz)"),
        ("bandwidth", "Score over the best"),
        ("accuracy", "Score over the real radars'"),
        ("speed_rms_m_s", "Speed error (m/s)"),
        ("direction_rms_deg", "Direction error (°)"),
    ])
}

/// The sweeps of one row of the figure.
struct Curve {
    label: String,
    colour: usize,
    sweep: Arc<PowerSweep>,
}

fn power_axis() -> Axis {
    Axis::new("Peak power (W)").logarithmic().range(8.0, 1250.0).ticks(&[10.0, 100.0, 1000.0])
}

fn bandwidth_chart(title: String, published_mhz: f64, curves: &[Curve]) -> Chart {
    let y = Axis::new("Bandwidth (MHz)").logarithmic().range(0.1, 20.0);
    let mut chart = Chart::new(title, power_axis(), y.ticks(&[0.25, 1.0, 4.0, 16.0]));
    for Curve { colour, sweep, .. } in curves {
        let edge = |end: usize| {
            sweep
                .points
                .iter()
                .map(move |at| (at.peak_power_w, good_bandwidths(&at.search.sweep)[end]))
        };
        chart.add("", Style::Band, *colour, edge(0).chain(edge(1).rev()));
    }
    for Curve { label, colour, sweep } in curves {
        let best = sweep.points.iter().map(|at| (at.peak_power_w, at.search.best_mhz()));
        chart.add(label, Style::MarkedLine, *colour, best);
    }
    chart.add("scores within a tenth of the best", Style::Band, GREY, []);
    chart.level(format!("the paper's {published_mhz} MHz"), GREY, published_mhz);
    chart
}

fn error_chart(title: String, y: Axis, quantity: Quantity, curves: &[Curve]) -> Chart {
    let mut chart = Chart::new(title, power_axis(), y);
    for Curve { label, colour, sweep } in curves {
        let errors = sweep.points.iter().map(|at| (at.peak_power_w, (quantity.rms)(&at.errors)));
        chart.add(label, Style::MarkedLine, *colour, errors);
    }
    let references = curves.iter().take(1).flat_map(|curve| &curve.sweep.references);
    for (radar, errors) in Radar::REFERENCES.into_iter().zip(references) {
        chart.level(radar.label(), radar.colour(), (quantity.rms)(errors));
    }
    chart
}

pub(crate) fn figure(paper: &Paper) -> Result<Figure> {
    let mut rows = Vec::new();
    for method in METHODS {
        let mut curves = Vec::new();
        for inner in INNER_BEAMS {
            let colour = inner_beam_colour(inner);
            let label = inner_beam_label(inner);
            curves.extend(paper.power_sweep(method, inner)?.map(|sweep| Curve {
                label,
                colour,
                sweep,
            }));
        }
        rows.push(curves);
    }
    // One scale for both methods.
    let axis = |quantity: Quantity| {
        let sweeps = || rows.iter().flatten().map(|curve| &curve.sweep);
        let own = sweeps().flat_map(|sweep| &sweep.points).map(|at| &at.errors);
        let all = own.chain(sweeps().flat_map(|sweep| &sweep.references));
        Axis::spanning(quantity.axis, &all.map(quantity.rms).collect::<Vec<_>>())
    };
    let published_mhz = paper.study.published_bandwidth_mhz();
    let mut charts = Vec::new();
    for (method, curves) in METHODS.into_iter().zip(&rows) {
        let title = |subject: &str| format!("{}:\n{subject}", capitalised(method_label(method)));
        charts.push(bandwidth_chart(title("the best bandwidth"), published_mhz, curves));
        charts.push(error_chart(title("error in speed"), axis(SPEED), SPEED, curves));
        charts.push(error_chart(title("error in direction"), axis(DIRECTION), DIRECTION, curves));
    }
    Ok(Figure::new(3, charts))
}
