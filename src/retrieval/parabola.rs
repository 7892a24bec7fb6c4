//! Looking between three evenly spaced samples.

/// The parabola through three values, at −1, 0 and 1.
#[derive(Clone, Copy)]
pub(super) struct Parabola {
    before: f32,
    middle: f32,
    after: f32,
}

impl Parabola {
    #[inline(always)]
    pub(super) fn through([before, middle, after]: [f32; 3]) -> Self {
        Self { before, middle, after }
    }

    /// The parabola through `values[middle]` and its neighbours. The values form a ring.
    #[inline(always)]
    pub(super) fn around<const N: usize>(values: &[f32; N], middle: usize) -> Self {
        Self::through([values[(middle + N - 1) % N], values[middle % N], values[(middle + 1) % N]])
    }

    #[inline(always)]
    pub(super) fn second_derivative(self) -> f32 {
        (self.before - self.middle) + (self.after - self.middle)
    }

    /// Where the parabola is lowest. If it has no minimum, that is far away downhill.
    #[inline(always)]
    pub(super) fn lowest(self) -> f32 {
        (self.before - self.after) / (2.0 * self.second_derivative()).max(f32::MIN_POSITIVE)
    }

    #[inline(always)]
    pub(super) fn at(self, place: f32) -> f32 {
        self.middle + place * ((self.after - self.before) + place * self.second_derivative()) / 2.0
    }

    /// The value at `place`, kept between the three values, which may straddle a step in a model.
    pub(super) fn at_within(self, place: f32) -> f32 {
        let least = self.before.min(self.middle).min(self.after);
        let most = self.before.max(self.middle).max(self.after);
        self.at(place).clamp(least, most)
    }
}
