//! Means over seeds, and how sure they are.

use crate::plot::Cell;
pub(crate) use crate::statistics::mean;
use crate::statistics::{standard_deviation, t_quantile};

/// Each of `over` divided by its partner in `under`.
pub(crate) fn ratios(over: &[f64], under: &[f64]) -> Vec<f64> {
    over.iter().zip(under).map(|(a, b)| a / b).collect()
}

/// NaN, which a table leaves blank, in place of an infinity. A dead calm gives such scores.
pub(crate) fn finite(value: f64) -> f64 {
    if value.is_finite() { value } else { f64::NAN }
}

/// A table's two cells for a mean and its standard deviation; blank if there are no values.
pub(crate) fn with_spread(values: impl IntoIterator<Item = f64>, decimals: usize) -> [Cell; 2] {
    let values: Vec<f64> = values.into_iter().collect();
    let spread = if values.len() > 1 { standard_deviation(&values) } else { f64::NAN };
    [mean(&values), spread].map(|value| Cell::Number(finite(value), decimals))
}

/// The `plain` columns, and then each of the others with its spread.
pub(crate) fn header(plain: &[&str], spread: &[&str]) -> Vec<String> {
    let pairs = spread.iter().flat_map(|name| [name.to_string(), format!("{name} sd")]);
    plain.iter().map(|name| name.to_string()).chain(pairs).collect()
}

/// An estimate, and the ends of its 95% interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Interval {
    pub(crate) centre: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Interval {
    /// A lone value is taken as exact.
    pub(crate) fn of_mean(values: &[f64]) -> Self {
        let centre = finite(mean(values));
        let reach = match values.len() {
            0 | 1 => 0.0,
            count => {
                t_quantile(0.95, count - 1) * standard_deviation(values) / (count as f64).sqrt()
            }
        };
        Self { centre, low: centre - reach, high: centre + reach }
    }

    /// Whether a threshold lies inside it.
    pub(crate) fn spans(self, threshold: f64) -> bool {
        self.low < threshold && threshold < self.high
    }

    /// Wilson's interval, which stays sound for shares near 0 and 1.
    pub(crate) fn of_share(passing: usize, count: usize) -> Self {
        const Z: f64 = 1.96;
        let count = count as f64;
        let share = passing as f64 / count;
        let middle = share + Z * Z / (2.0 * count);
        let reach = Z * (share * (1.0 - share) / count + (Z / (2.0 * count)).powi(2)).sqrt();
        let shrink = 1.0 + Z * Z / count;
        Self { centre: share, low: (middle - reach) / shrink, high: (middle + reach) / shrink }
    }

    /// The mean of several estimates, and the interval that holds all of theirs.
    pub(crate) fn spanning(intervals: &[Self]) -> Self {
        let centres: Vec<f64> = intervals.iter().map(|interval| interval.centre).collect();
        Self {
            centre: mean(&centres),
            low: intervals.iter().map(|interval| interval.low).fold(f64::NAN, f64::min),
            high: intervals.iter().map(|interval| interval.high).fold(f64::NAN, f64::max),
        }
    }

    pub(crate) fn cells(self, decimals: usize) -> [Cell; 3] {
        [self.centre, self.low, self.high].map(|value| Cell::Number(value, decimals))
    }
}

/// Linear between the sorted values that are not NaN, and NaN if there are none.
pub(crate) fn percentile(values: &[f64], percent: f64) -> f64 {
    let mut sorted: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    sorted.sort_by(f64::total_cmp);
    let Some(last) = sorted.len().checked_sub(1) else { return f64::NAN };
    let place = last as f64 * percent / 100.0;
    let below = sorted[place.floor() as usize];
    below + (sorted[place.ceil() as usize] - below) * place.fract()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_use_the_tabulated_points_of_students_t() {
        for (freedom, point) in [(1, 12.706), (2, 4.303), (9, 2.262), (120, 1.980), (9999, 1.960)] {
            assert!((t_quantile(0.95, freedom) / point - 1.0).abs() < 1e-3, "{freedom}");
        }
        let Interval { centre, low, high } = Interval::of_mean(&[1.0, 2.0, 3.0]);
        assert!(centre == 2.0 && (high - low - 2.0 * 4.303 / 3f64.sqrt()).abs() < 0.01);
    }

    #[test]
    fn a_shares_ends_lie_two_standard_errors_from_it() {
        // Wilson's definition: each end p has |share − p| = 1.96 √(p (1 − p) / n).
        for passing in [0, 29, 80] {
            let Interval { centre, low, high } = Interval::of_share(passing, 80);
            for end in [low, high] {
                let variance = end * (1.0 - end) / 80.0;
                assert!(((centre - end).powi(2) - 1.96 * 1.96 * variance).abs() < 1e-12);
            }
            assert!(high - low > 0.04);
        }
    }

    #[test]
    fn percentiles_lie_between_the_sorted_values() {
        assert_eq!([0.0, 50.0, 75.0].map(|at| percentile(&[4.0, 1.0, 2.0], at)), [1.0, 2.0, 3.0]);
    }
}
