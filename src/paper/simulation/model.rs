//! The model function at the beams of the paper's radar, where every verdict uses it.

use ndarray::Array1;

use crate::design::Design;
use crate::error::Result;
use crate::gmf::Polarization;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{GREY, INNER_BEAMS, PALE_GREY, inner_beam_colour};
use crate::plot::{Axis, Chart, Figure, Style};
use crate::units::{Decibels, Degrees};

const SLOWEST_M_S: f64 = 1.0;
const FASTEST_M_S: f64 = 22.0;
/// The wind at which the directions are compared.
const MODERATE_M_S: f64 = 10.0;

pub(crate) fn figure(paper: &Paper) -> Result<Figure> {
    let asked = paper.resolved.asked.clone();
    let gmf = &paper.models[&asked.gmf];
    let [inner, outer] = Design::despite_clashes(&asked, Method::Printed)?.incidence_deg;
    let mut beams: Vec<(&str, Polarization, Degrees, usize)> =
        INNER_BEAMS.map(|beam| ("inner", beam, inner, inner_beam_colour(beam))).into();
    beams.push(("outer", asked.polarizations[1], outer, GREY));

    let x = Axis::new("Wind speed at 10 m (m/s)").range(0.0, FASTEST_M_S);
    let mut by_speed = Chart::new("Looking upwind", x, Axis::new("Backscatter σ⁰ (dB)"));
    let x = Axis::new("Direction from upwind (°)").range(0.0, 360.0);
    let x = x.ticks(&[0.0, 90.0, 180.0, 270.0, 360.0]);
    let y = Axis::new("Backscatter over that upwind (dB)");
    let mut by_direction = Chart::new(format!("At {MODERATE_M_S} m/s"), x, y);

    let valid = gmf.valid_speeds();
    for (from, to) in [(0.0, *valid.start()), (*valid.end(), FASTEST_M_S)] {
        let [bottom, top] = [f64::NEG_INFINITY, f64::INFINITY];
        let corners = [(from, bottom), (to, bottom), (to, top), (from, top)];
        by_speed.add("speeds beyond the model's range", Style::Area, PALE_GREY, corners);
    }
    for (side, polarization, incidence, colour) in beams {
        let level = |speed: f64, direction: f64| {
            Decibels::from_ratio(gmf.sigma0(polarization, incidence, speed, Degrees(direction))).0
        };
        let label = format!("{side} beam, {polarization} at {incidence:.0}");
        let is_valid = gmf.valid_incidences().contains(&incidence);
        let (style, note) =
            if is_valid { (Style::Line, "") } else { (Style::Dashed, ", extrapolated") };
        let speeds = Array1::linspace(SLOWEST_M_S, FASTEST_M_S, 106).into_iter();
        by_speed.add(label + note, style, colour, speeds.map(|speed| (speed, level(speed, 0.0))));
        let upwind = level(MODERATE_M_S, 0.0);
        let directions = Array1::linspace(0.0, 360.0, 121).into_iter();
        let relative = |direction: f64| (direction, level(MODERATE_M_S, direction) - upwind);
        by_direction.add("", style, colour, directions.map(relative));
    }
    Ok(Figure::new(2, [by_speed, by_direction]))
}
