//! Other real scenes than the study's.

use std::ops::RangeInclusive;

use rand::RngExt;

use crate::error::Result;
use crate::experiment::{Input, THINNING};
use crate::random::Generator;
use crate::units::Degrees;
use crate::wind::Window;

/// The mean speeds of the low, medium and high scene, m/s.
pub(crate) const CLASSES: [RangeInclusive<f64>; 3] = [4.0..=6.0, 9.0..=11.0, 13.0..=17.0];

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
