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

    /// Through `values[middle]` and its neighbours, where the last is a neighbour of the first.
    #[inline(always)]
    pub(super) fn around<const N: usize>(values: &[f32; N], middle: usize) -> Self {
        Self::through([values[(middle + N - 1) % N], values[middle % N], values[(middle + 1) % N]])
    }

    /// The second derivative.
    #[inline(always)]
    pub(super) fn bend(self) -> f32 {
        (self.before - self.middle) + (self.after - self.middle)
    }

    /// Where it is lowest. If it has no minimum, that is far away downhill.
    #[inline(always)]
    pub(super) fn lowest(self) -> f32 {
        (self.before - self.after) / (2.0 * self.bend()).max(f32::MIN_POSITIVE)
    }

    #[inline(always)]
    pub(super) fn at(self, place: f32) -> f32 {
        self.middle + place * ((self.after - self.before) + place * self.bend()) / 2.0
    }

    /// As [`Parabola::at`], but never beyond the three values, which may straddle a step.
    pub(super) fn at_within(self, place: f32) -> f32 {
        let least = self.before.min(self.middle).min(self.after);
        let most = self.before.max(self.middle).max(self.after);
        self.at(place).clamp(least, most)
    }
}
