//! Other real scenes than the study's, and thinned ones for the searches that only compare.

use std::ops::RangeInclusive;

use ndarray::s;
use rand::RngExt;

use crate::error::Result;
use crate::experiment::{Input, Testbed};
use crate::random::Generator;
use crate::units::Degrees;
use crate::wind::{WindField, Window};

/// The mean speeds of the low, medium and high scene, m/s.
pub(crate) const CLASSES: [RangeInclusive<f64>; 3] = [4.0..=6.0, 9.0..=11.0, 13.0..=17.0];
/// A thinned scene has every second row and column.
pub(crate) const THINNING: usize = 2;

/// A window of the global field that is all sea, and whose mean speed lies in `class`.
pub(crate) fn draw_window(class: &RangeInclusive<f64>, rng: &mut Generator) -> Result<Window> {
    // Interpolation lowers a mean speed, but by less than this.
    const SLACK_M_S: f64 = 0.3;
    let nearly = class.start() - SLACK_M_S..=class.end() + SLACK_M_S;
    loop {
        let window = Window {
            north: rng.random_range(Window::LOWEST as i32..=90).into(),
            west: rng.random_range(0..360).into(),
            turn: Degrees(rng.random_range(0..360).into()),
        };
        if nearly.contains(&window.rough_mean_speed())
            && window.is_all_sea()
            && class.contains(&Input::of(&window.field(THINNING)?).mean_speed_m_s)
        {
            return Ok(window);
        }
    }
}

fn thinned(field: &WindField) -> WindField {
    let cells = s![..;THINNING, ..;THINNING];
    let mut thin = WindField::new(field.winds.slice(cells).to_owned());
    thin.land = field.land.slice(cells).to_owned();
    thin
}

/// Testbeds for the same three scenes, whole and thinned. A search over bandwidth takes the thinned
/// ones, since it has eight times the runs and only compares them.
pub(crate) struct Testbeds<'a> {
    pub(crate) whole: &'a Testbed,
    pub(crate) thinned: &'a Testbed,
}

/// A testbed of thinned `scenes`, which shares the models that `whole` has prepared.
pub(crate) fn thinned_testbed(seed: u64, scenes: &[WindField; 3], whole: &Testbed) -> Testbed {
    Testbed::new(seed, scenes.each_ref().map(thinned)).beside(whole)
}
