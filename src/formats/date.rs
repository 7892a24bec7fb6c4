//! Dates as UDUNITS, ISO 8601 and people write them, in no calendar yet.

use std::ops::RangeInclusive;

const LIMITS: [RangeInclusive<i64>; 6] = [-99_999..=99_999, 1..=12, 1..=31, 0..=24, 0..=59, 0..=60];
const MONTHS: &str =
    "january february march april may june july august september october november december";

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Date {
    /// Year, month, day, hour, minute and second.
    pub(super) fields: [i64; 6],
    /// How many of them were written.
    pub(super) given: usize,
    /// Seconds ahead of UTC.
    pub(super) zone: i64,
}

/// Numbers between `separators`, or else packed: `first` digits, and then pairs.
fn numbers(text: &str, separators: &[char], first: usize) -> Option<Vec<i64>> {
    let number =
        |text: &str| text.bytes().all(|b| b.is_ascii_digit()).then(|| text.parse().ok()).flatten();
    if text.contains(separators) || text.len() <= first {
        return text.split(separators).map(number).collect();
    }
    // A clock may lack its leading zero, as in `630`.
    let first = if first == 2 { 2 - text.len() % 2 } else { first };
    let pairs = (first..text.len()).step_by(2).map(|at| text.get(at..at + 2));
    [text.get(..first)].into_iter().chain(pairs).map(|field| number(field?)).collect()
}

/// Seconds ahead of UTC, from `Z`, `GMT`, `-6`, `+0530`, `0:00` or `UTC+1`.
fn zone(text: &str) -> Option<i64> {
    let offset = ["utc", "gmt", "ut", "z"].iter().fold(text.trim(), |text, name| {
        text.strip_prefix(name).or(text.strip_suffix(name)).unwrap_or(text).trim()
    });
    if offset.is_empty() {
        return Some(0);
    }
    let sign = if offset.starts_with('-') { -60 } else { 60 };
    match numbers(offset.strip_prefix(['+', '-']).unwrap_or(offset), &[':'], 2)?[..] {
        [hours @ 0..=23] => Some(sign * hours * 60),
        [hours @ 0..=23, minutes @ 0..=59] => Some(sign * (hours * 60 + minutes)),
        _ => None,
    }
}

/// The year, month and day of an ordinal date such as `2024-005`.
fn ordinal(year: &str, day: &str) -> Option<Vec<i64>> {
    let (year, mut day): (i64, i64) = (year.parse().ok()?, day.parse().ok()?);
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let lengths = [31, 28 + i64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    for (month, length) in (1..).zip(lengths) {
        if day <= length {
            return Some(vec![year, month, day]);
        }
        day -= length;
    }
    None
}

/// The first run of letters or of digits, and what follows it.
fn first_word(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start_matches([' ', '-', '/', '.', ',']);
    let is_number = text.chars().next()?.is_ascii_digit();
    let belongs = |c: char| if is_number { c.is_ascii_digit() } else { c.is_alphabetic() };
    Some(text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len())))
}

/// The same in ISO 8601's order, if `text` names its month or ends its day with the year, as
/// `05-jan-2024 21:30` does. `1/5/2024` could be either way round, and is left as it is.
fn in_iso_order(text: &str) -> Option<String> {
    let (first, rest) = first_word(text)?;
    let (second, rest) = first_word(rest)?;
    let (third, rest) = first_word(rest)?;
    let named = |word: &str| {
        let is_named = |month: &str| word.len() >= 3 && month.starts_with(word);
        MONTHS.split(' ').position(is_named).map(|index| index + 1)
    };
    let number = |word: &str| word.parse::<usize>().ok();
    let (year, month, day) = match (named(first), named(second)) {
        (Some(month), _) => (third, month, number(second)?),
        (_, Some(month)) if first.len() == 4 => (first, month, number(third)?),
        (_, Some(month)) => (third, month, number(first)?),
        _ => match (number(first)?, number(second)?) {
            (day @ 13..=31, month) | (month, day @ 13..=31) => (third, month, day),
            // With dots, the day always comes first.
            (day, month) if day == month || text[first.len()..].starts_with('.') => {
                (third, month, day)
            }
            _ => return None,
        },
    };
    let clock = rest.trim_start_matches([',', ':', 't', ' ']);
    (year.len() == 4 && day <= 31).then(|| format!("{year}-{month}-{day} {clock}"))
}

impl Date {
    /// Whether a time of day was written.
    pub(super) fn has_clock(&self) -> bool {
        self.given > 3
    }

    /// Reads a date as far as it goes, from `2020` to `1-1-1 0:0:0.0 -6`, `20200131T0630Z`,
    /// `2020-031T06:30` or `31-Jan-2020 6:30 AM`.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase();
        let text = in_iso_order(&text).unwrap_or(text);
        let leading = |text: &str, others: &str| {
            text.find(|c: char| !c.is_ascii_digit() && !others.contains(c)).unwrap_or(text.len())
        };
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(&text);
        let (day, rest) = unsigned.split_at(leading(unsigned, "-/"));
        let mut given = match day.split_once(['-', '/']) {
            Some((year, day)) if day.len() == 3 && !day.contains(['-', '/']) => ordinal(year, day)?,
            None if day.len() == 7 && rest.starts_with('t') => ordinal(&day[..4], &day[4..])?,
            _ => numbers(day, &['-', '/'], 4)?,
        };
        if given.len() > 3 && day.contains(['-', '/']) {
            return None;
        }
        given[0] *= if text.starts_with('-') { -1 } else { 1 };
        let rest = rest.strip_prefix(['t', '_']).unwrap_or(rest).trim_start();
        let (clock, rest) = rest.split_at(leading(rest, ":"));
        if !clock.is_empty() {
            // UDUNITS' origin may be midnight in a month alone. Any other time needs its day.
            if given.len() < 3 && clock.contains(|c| c != '0' && c != ':') {
                return None;
            }
            given.resize(given.len().max(3), 1);
            given.extend(numbers(clock, &[':'], 2)?);
        }
        let rest = match rest.strip_prefix(['.', ',']) {
            Some(fraction) if given.len() == 6 => &fraction[leading(fraction, "")..],
            _ => rest,
        };
        let rest = match rest.trim_start().split_at_checked(2) {
            Some((half @ ("am" | "pm"), rest)) => {
                let hour = given.get_mut(3).filter(|hour| **hour <= 12)?;
                *hour = *hour % 12 + if half == "pm" { 12 } else { 0 };
                rest
            }
            _ => rest,
        };
        if given.len() > 6 || given.iter().zip(LIMITS).any(|(field, limit)| !limit.contains(field))
        {
            return None;
        }
        let fields = std::array::from_fn(|i| given.get(i).copied().unwrap_or(*LIMITS[i].start()));
        Some(Self { fields, given: given.len(), zone: zone(rest)? })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::wind::TimeStep;

    const ZONES: &[(&str, i64)] = &[
        ("", 0),
        ("Z", 0),
        (" UTC", 0),
        (" GMT", 0),
        (" 0:00", 0),
        (" 2:00", 120),
        (" -6", -360),
        ("+05:30", 330),
        (" -0030", -30),
        (" UTC+1", 60),
    ];

    #[test]
    fn a_date_may_stop_early_but_not_go_astray() {
        let fields = |text| Date::parse(text).map(|date| date.fields);
        for text in ["2020", "2020-1", "202001", "2020-01-01 0", "2020010100"] {
            assert_eq!(fields(text), Some([2020, 1, 1, 0, 0, 0]), "{text}");
        }
        for text in ["", "2020-13", "2020-01-01 6.5", "2020-01-01 0:0 EST", "2020-1-1-6", "20201"] {
            assert_eq!(fields(text), None, "{text}");
        }
    }

    #[test]
    fn a_date_is_read_as_people_write_it_unless_it_could_be_another() {
        let fields = |text| Date::parse(text).map(|date| date.fields);
        // 2024 is a leap year, so its day 74 is 14 March.
        for text in [
            "2024-074T21:30:00.000",
            "2024074T2130Z",
            "14-Mar-2024 21:30:00",
            "14MAR2024:21:30:00",
            "2024-Mar-14 21:30",
            "March 14, 2024, 9:30 PM",
            "3/14/2024 9:30:00 pm UTC",
            "14/3/2024 21:30",
            "2024-03-14 09:30PM",
        ] {
            assert_eq!(fields(text), Some([2024, 3, 14, 21, 30, 0]), "{text}");
        }
        assert_eq!(fields("05.01.2024 12:10 AM"), Some([2024, 1, 5, 0, 10, 0]));
        assert_eq!(fields("2024-366 12:10 PM"), Some([2024, 12, 31, 12, 10, 0]));
        for text in [
            "1/5/2024 21:30",
            "14-Mar-24",
            "2023-366",
            "2024-000",
            "2024-05T17:32",
            "2024-1-5 13:00 AM",
        ] {
            assert_eq!(fields(text), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn every_form_gives_the_same_date(
            (y, m, d, h, n, s) in (0..3000i64, 1..=12i64, 1..=28i64, 0..24i64, 0..60i64, 0..60i64),
            (zone, minutes) in select(ZONES),
        ) {
            for text in [
                format!("{y}-{m}-{d} {h}:{n}:{s}.0{zone}"),
                format!("{y:04}-{m:02}-{d:02}T{h:02}:{n:02}:{s:02}{zone}"),
                format!("{y:04}{m:02}{d:02}T{h:02}{n:02}{s:02}{zone}"),
                format!("{y:04}-{m:02}-{d:02}_{h:02}:{n:02}:{s:02}{zone}"),
            ] {
                let date = Date { fields: [y, m, d, h, n, s], given: 6, zone: 60 * minutes };
                assert_eq!(Date::parse(&text), Some(date), "{text}");
            }
        }

        #[test]
        fn a_time_step_is_refused_or_prints_as_it_parses(
            text in "[0-9]{1,4}(-0?[1-9]){0,2}([T ][0-2][0-4](:[0-5]0){0,2})?(Z|\\+05:30|[-:.é 0-9]{0,3})",
        ) {
            if let Ok(step) = text.parse::<TimeStep>() {
                assert_eq!(step.to_string().parse::<TimeStep>().unwrap(), step, "{text}");
            }
        }
    }
}
