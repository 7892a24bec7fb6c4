//! Charts, maps, diagrams and tables in one theme. Nothing here knows any physics.
//!
//! ```
//! use pencilbeam::plot::{Axis, Chart, Figure, Style};
//!
//! let speed = Axis::new("Wind speed (m/s)");
//! let height = Axis::new("Wave height (m)");
//! let mut chart = Chart::new("A developed sea", speed, height);
//! let points = (0..=20).map(f64::from).map(|speed| (speed, 0.021 * speed * speed));
//! chart.add("Pierson–Moskowitz", Style::Line, 0, points);
//!
//! let figure = Figure::new(1, [chart]);
//! assert!(figure.to_svg()?.contains("Wave height (m)")); // or figure.save("sea.png")
//! # Ok::<(), pencilbeam::Error>(())
//! ```
//!
//! A notebook's cell that ends in a [`Chart`], a [`Map`], a [`Figure`] or a [`Table`] shows it. For
//! any other kind of plot there is [`plotters`], which the crate exports.

mod axis;
mod canvas;
mod chart;
mod diagram;
mod figure;
mod labels;
mod layout;
mod map;
mod palette;
mod panel;
mod picture;
mod scale;
mod table;

pub use axis::Axis;
pub use canvas::register_font;
pub use chart::{Chart, Style};
pub(crate) use diagram::Diagram;
pub use figure::Figure;
pub use map::Map;
pub use panel::Panel;
pub use scale::Scale;
pub use table::Table;
pub(crate) use table::{Cell, Row};

/// Text as HTML or XML must have it.
pub(crate) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Text as one line of Markdown must have it.
pub(crate) fn markdown(text: &str) -> String {
    let special = |c: char| "\\|*[`~$".contains(c).then_some('\\');
    escaped(text)
        .replace('\n', " ")
        .chars()
        .flat_map(|c| special(c).into_iter().chain([c]))
        .collect()
}

/// Shows `content` under a cell of an evcxr notebook.
pub(crate) fn display(mime_type: &str, content: &str) {
    println!("EVCXR_BEGIN_CONTENT {mime_type}\n{content}\nEVCXR_END_CONTENT");
}

/// The least and the greatest of the values that are not NaN.
fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values
        .into_iter()
        .fold((f64::NAN, f64::NAN), |(low, high), value| (low.min(value), high.max(value)))
}

/// `value` to `decimals` places, never as a negative zero.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    text.strip_prefix('-')
        .filter(|rest| rest.chars().all(|c| c == '0' || c == '.'))
        .unwrap_or(&text)
        .into()
}

/// `value` to at least `digits` significant digits.
pub(crate) fn significant(value: f64, digits: i32) -> String {
    fixed(value, significant_decimals(value, digits))
}

/// Numbers as a snapshot has them.
fn listed(numbers: &[f64]) -> String {
    numbers.iter().map(|&number| significant(number, 3)).collect::<Vec<_>>().join(" ")
}

fn significant_decimals(value: f64, digits: i32) -> usize {
    let magnitude =
        if value.is_normal() { (value.abs() * (1.0 + 1e-9)).log10().floor() as i32 } else { 0 };
    (digits - 1 - magnitude).clamp(0, 6) as usize
}
