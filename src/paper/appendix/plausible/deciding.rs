//! The one interval of an input that best separates the draws that pass from those that fail.

/// The 1% point of Kuiper's statistic. With six inputs to try, chance passes it one time in twenty.
const KUIPER_LIMIT: f64 = 2.0;

/// One draw's value of an input, and whether it passed.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub(crate) value: f64,
    pub(crate) passes: bool,
}

/// Some draws, and how many of them pass.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Count {
    pub(crate) passing: usize,
    pub(crate) draws: usize,
}

impl Count {
    pub(crate) fn of(passes: impl IntoIterator<Item = bool>) -> Self {
        passes.into_iter().fold(Self::default(), |count, passes| Self {
            passing: count.passing + usize::from(passes),
            draws: count.draws + 1,
        })
    }

    fn failing(self) -> usize {
        self.draws - self.passing
    }

    pub(crate) fn share(self) -> f64 {
        self.passing as f64 / self.draws as f64
    }
}

/// An interval of an input, from one passing draw to another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Split {
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// Whether any draw lies below it.
    pub(crate) has_floor: bool,
    /// Whether any lies above it.
    pub(crate) has_ceiling: bool,
    pub(crate) inside: Count,
    pub(crate) outside: Count,
    /// The share of the passing draws that it holds, less the share of the failing ones.
    pub(crate) separation: f64,
}

impl Split {
    /// The interval with the greatest separation. There is none if all the draws agree.
    pub(crate) fn best(mut points: Vec<Point>) -> Option<Self> {
        points.sort_by(|a, b| a.value.total_cmp(&b.value));
        let all = Count::of(points.iter().map(|point| point.passes));
        // The separation times both counts, which keeps ties exact.
        let gain = |point: &Point| match point.passes {
            true => all.failing() as i64,
            false => -(all.passing as i64),
        };
        // Kadane's search for the run with the largest sum. Equal values go in or out together.
        let mut best = None;
        let mut best_sum = 0;
        let mut low = f64::NAN;
        let mut sum = 0;
        for equals in points.chunk_by(|a, b| a.value == b.value) {
            if sum <= 0 {
                low = equals[0].value;
                sum = 0;
            }
            sum += equals.iter().map(gain).sum::<i64>();
            if sum > best_sum {
                best = Some(low..=equals[0].value);
                best_sum = sum;
            }
        }
        let interval = best?;
        let count = |inside: bool| {
            let side = points.iter().filter(|point| interval.contains(&point.value) == inside);
            Count::of(side.map(|point| point.passes))
        };
        Some(Self {
            low: *interval.start(),
            high: *interval.end(),
            has_floor: points.iter().any(|point| point.value < *interval.start()),
            has_ceiling: points.iter().any(|point| point.value > *interval.end()),
            inside: count(true),
            outside: count(false),
            separation: best_sum as f64 / (all.passing * all.failing()) as f64,
        })
    }

    /// Whether an input that played no part would seldom separate the draws so well.
    pub(crate) fn is_beyond_chance(&self) -> bool {
        let passing = (self.inside.passing + self.outside.passing) as f64;
        let failing = (self.inside.failing() + self.outside.failing()) as f64;
        self.separation * (passing * failing / (passing + failing)).sqrt() > KUIPER_LIMIT
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::{Stream, generator};

    #[test]
    fn the_best_interval_is_that_of_a_plain_search() {
        let mut rng = generator(1, Stream::Inputs, 0, 0);
        let mut beyond_chance = 0;
        for _ in 0..200 {
            let point = |_| Point { value: rng.random_range(0..30).into(), passes: rng.random() };
            let points: Vec<Point> = (0..60).map(point).collect();
            let share = |passes: bool, low: i32, high: i32| {
                let kind = points.iter().filter(|point| point.passes == passes);
                Count::of(kind.map(|point| (low..=high).contains(&(point.value as i32)))).share()
            };
            let intervals = (0..30).flat_map(|low| (low..30).map(move |high| (low, high)));
            let plain =
                intervals.map(|(low, high)| share(true, low, high) - share(false, low, high));
            let split = Split::best(points.clone()).unwrap();
            assert!((split.separation - plain.fold(0.0, f64::max)).abs() < 1e-12);
            beyond_chance += usize::from(split.is_beyond_chance());
        }
        assert!(beyond_chance <= 4, "{beyond_chance}");
    }

    #[test]
    fn a_band_is_found_with_both_its_ends() {
        let point = |i: i32| Point { value: i.into(), passes: (40..=60).contains(&i) };
        let split = Split::best((0..100).map(point).collect()).unwrap();
        assert_eq!((split.low, split.high, split.separation), (40.0, 60.0, 1.0));
        assert!(split.is_beyond_chance());
        assert_eq!(Split::best((40..60).map(point).collect()), None);
    }
}
