//! Dates in CF's calendars, several of which no date library has.

use super::date::Date;

const DAY: i64 = 86_400;

/// The label of a date, in UTC, as far as it was written.
pub(super) fn label_as_given(date: &Date) -> String {
    // A day that only some calendars have, such as 30 February, must stay as it is.
    let mut label = match (date.zone, date.fields[3]) {
        (0, 0..24) => label(date.fields),
        _ => Calendar::Proleptic.label(Calendar::Proleptic.seconds(date)),
    };
    let given = if date.zone % 3600 == 0 { date.given } else { date.given.max(5) };
    label.truncate(label.len() - 3 * (6 - given));
    label
}

/// A date's seconds since the start of 1970, in UTC and today's calendar.
pub(super) fn unix_time(date: &Date) -> i64 {
    Calendar::Proleptic.since_1970(date)
}

/// The label of a [`unix_time`].
pub(super) fn unix_label(seconds: i64) -> String {
    Calendar::Proleptic.label(seconds + Calendar::Proleptic.start_of_1970())
}

/// Whether today's calendar has the date's day, as it has not 30 February.
pub(super) fn is_real_day(date: &Date) -> bool {
    let [year, month, day, ..] = date.fields;
    Calendar::Proleptic.day_number(year, month, day)
        < Calendar::Proleptic.day_number(year + month / 12, month % 12 + 1, 1)
}

fn label([year, month, day, hour, minute, second]: [i64; 6]) -> String {
    format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
}

#[derive(Clone, Copy)]
pub(super) enum Calendar {
    /// Julian until October 1582, then Gregorian.
    Standard,
    Proleptic,
    Julian,
    /// Every year has this many days.
    Fixed(i64),
}

impl Calendar {
    pub(super) fn named(name: &str) -> Self {
        match name {
            "proleptic_gregorian" => Self::Proleptic,
            "julian" => Self::Julian,
            "noleap" | "no_leap" | "365_day" | "365_days" | "365" => Self::Fixed(365),
            "all_leap" | "366_day" => Self::Fixed(366),
            "360_day" | "360_days" | "360" => Self::Fixed(360),
            _ => Self::Standard,
        }
    }

    /// A running count of days. Years start in March here, so that a leap day comes last.
    fn day_number(self, year: i64, month: i64, day: i64) -> i64 {
        let (y, m) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
        let in_year = (153 * m + 2) / 5 + day;
        match self {
            Self::Fixed(360) => 360 * y + 30 * m + day,
            Self::Fixed(length) => length * y + in_year,
            Self::Standard if (year, month, day) < (1582, 10, 15) => {
                Self::Julian.day_number(year, month, day)
            }
            Self::Julian => 365 * y + y.div_euclid(4) + in_year - 2,
            _ => 365 * y + y.div_euclid(4) - y.div_euclid(100) + y.div_euclid(400) + in_year,
        }
    }

    pub(super) fn seconds(self, date: &Date) -> i64 {
        let [year, month, day, hour, minute, second] = date.fields;
        // These calendars have no year 0, which matters to Julian days.
        let year = year + i64::from(year < 0 && matches!(self, Self::Standard | Self::Julian));
        self.day_number(year, month, day) * DAY + hour * 3600 + minute * 60 + second - date.zone
    }

    fn start_of_1970(self) -> i64 {
        self.day_number(1970, 1, 1) * DAY
    }

    pub(super) fn since_1970(self, date: &Date) -> i64 {
        self.seconds(date) - self.start_of_1970()
    }

    pub(super) fn label(self, seconds: i64) -> String {
        let (day, clock) = (seconds.div_euclid(DAY), seconds.rem_euclid(DAY));
        if let Self::Standard = self {
            let reformed = day >= self.day_number(1582, 10, 15);
            return if reformed { Self::Proleptic } else { Self::Julian }.label(seconds);
        }
        let mut year = day / 360 + 1;
        while self.day_number(year, 1, 1) > day {
            year -= 1;
        }
        let month = (1..=12).rfind(|&month| self.day_number(year, month, 1) <= day).unwrap_or(1);
        let day = day - self.day_number(year, month, 1) + 1;
        label([year, month, day, clock / 3600, clock / 60 % 60, clock % 60])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn calendars_count_days_as_cf_does() {
        let later = |calendar: &str, origin: &str, days: i64| {
            let calendar = Calendar::named(calendar);
            calendar.label(calendar.seconds(&Date::parse(origin).unwrap()) + days * DAY)
        };
        assert_eq!(later("standard", "1970-01-01", 11_016), "2000-02-29 00:00:00");
        assert_eq!(later("standard", "1582-10-04", 1), "1582-10-15 00:00:00");
        // Python's date(2021, 9, 2).toordinal() is 738035; the Julian origin is two days earlier.
        assert_eq!(later("proleptic_gregorian", "1-1-1T00:00:0.0", 738_034), "2021-09-02 00:00:00");
        assert_eq!(later("standard", "1-1-1", 738_036), "2021-09-02 00:00:00");
        assert_eq!(later("standard", "-4713-01-01 12:00", 2_451_545), "2000-01-01 12:00:00");
        assert_eq!(later("noleap", "2000-02-28", 1), "2000-03-01 00:00:00");
        assert_eq!(later("360_day", "2000-01-01 06:00 +02:00", 59), "2000-02-30 04:00:00");
    }
}
