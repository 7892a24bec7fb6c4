//! Means over seeds, and how sure they are.

use std::f64::consts::FRAC_PI_2;

use crate::plot::Cell;

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn standard_deviation(values: &[f64]) -> f64 {
    let centre = mean(values);
    (values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (values.len() as f64 - 1.0))
        .sqrt()
}

/// A table's two cells for a mean and its standard deviation; blank if there are no values.
pub(super) fn with_spread(values: impl IntoIterator<Item = f64>, decimals: usize) -> [Cell; 2] {
    let values: Vec<f64> = values.into_iter().collect();
    let spread = if values.len() > 1 { standard_deviation(&values) } else { f64::NAN };
    [mean(&values), spread].map(|value| Cell::Number(value, decimals))
}

/// The `plain` columns, and then each of the others with its spread.
pub(super) fn header(plain: &[&str], spread: &[&str]) -> Vec<String> {
    let pairs = spread.iter().flat_map(|name| [name.to_string(), format!("{name} sd")]);
    plain.iter().map(|name| name.to_string()).chain(pairs).collect()
}

/// The 97.5% point of Student's t. With t = √ν tan x, its density is cos^(ν−1) x.
fn student(freedom: usize) -> f64 {
    const STEPS: usize = 20_000;
    let angle = |step: usize| FRAC_PI_2 * (step as f64 + 0.5) / STEPS as f64;
    let density = |step: usize| angle(step).cos().powi(freedom as i32 - 1);
    let mut left = 0.95 * (0..STEPS).map(density).sum::<f64>();
    let last = (0..STEPS).find(|&step| {
        left -= density(step);
        left <= 0.0
    });
    (freedom as f64).sqrt() * angle(last.unwrap_or(STEPS)).tan()
}

/// The mean, and the ends of its 95% interval. A lone value is taken as exact.
pub(super) fn interval(values: &[f64]) -> [f64; 3] {
    let (centre, count) = (mean(values), values.len());
    let reach = if count > 1 {
        student(count - 1) * standard_deviation(values) / (count as f64).sqrt()
    } else {
        0.0
    };
    [centre, centre - reach, centre + reach]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_use_the_tabulated_points_of_students_t() {
        for (freedom, point) in [(1, 12.706), (2, 4.303), (9, 2.262), (120, 1.980)] {
            assert!((student(freedom) / point - 1.0).abs() < 1e-3, "{freedom}");
        }
        let [centre, low, high] = interval(&[1.0, 2.0, 3.0]);
        assert!(centre == 2.0 && (high - low - 2.0 * 4.303 / 3f64.sqrt()).abs() < 0.01);
    }
}
