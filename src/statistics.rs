//! The statistics of a few runs.

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The sample's standard deviation, which is NaN for a lone value.
pub(crate) fn standard_deviation(values: &[f64]) -> f64 {
    let centre = mean(values);
    (values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (values.len() as f64 - 1.0))
        .sqrt()
}

/// The point of Student's t within which a share of it lies, the `confidence`. Its two tails hold
/// I_x(ν/2, 1/2), where x = ν / (ν + t²).
pub(crate) fn t_quantile(confidence: f64, freedom: usize) -> f64 {
    let freedom = freedom as f64;
    let x = puruspe::invbetai(1.0 - confidence, freedom / 2.0, 0.5);
    (freedom * (1.0 / x - 1.0)).sqrt()
}
