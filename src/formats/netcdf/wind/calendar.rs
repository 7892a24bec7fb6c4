//! Dates in CF's calendars, several of which no date library has.

const DAY: i64 = 86_400;

/// Year, month, day, hour, minute and second.
pub(super) struct Date {
    fields: [i64; 6],
    /// How many of them were written.
    given: usize,
    /// Seconds ahead of UTC.
    zone: i64,
}

impl Date {
    /// Reads ISO 8601 and its looser relatives, such as `1-1-1 0:0:0.0 +00:00`.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase();
        let text = text.trim_end_matches("utc").trim_end_matches('z').trim_end();
        let (day, clock) = text.split_once(['t', ' ', '_']).unwrap_or((text, ""));
        let (clock, zone) = clock.find(['+', '-']).map_or((clock, ""), |sign| clock.split_at(sign));
        let whole = |field: &str| field.trim().split('.').next()?.parse::<i64>().ok();
        let mut given: Vec<i64> = day.split('-').map(whole).collect::<Option<_>>()?;
        if given.len() != 3 {
            return None;
        }
        given.extend(
            clock
                .split(':')
                .filter(|field| !field.trim().is_empty())
                .map(whole)
                .collect::<Option<Vec<_>>>()?,
        );
        let limits = [0..=99_999, 1..=12, 1..=31, 0..=24, 0..=59, 0..=60];
        if given.len() > 6 || given.iter().zip(limits).any(|(field, limit)| !limit.contains(field))
        {
            return None;
        }
        let digits = zone.replace(':', "");
        let offset = i64::from(if zone.is_empty() { 0 } else { digits.parse::<i16>().ok()? });
        let minutes = if digits.len() > 3 { offset / 100 * 60 + offset % 100 } else { offset * 60 };
        let fields = std::array::from_fn(|i| given.get(i).copied().unwrap_or(0));
        Some(Self { fields, given: given.len(), zone: minutes * 60 })
    }

    /// The label, in UTC, as far as the date was written.
    pub(super) fn label_as_given(&self) -> String {
        let mut label = match self.zone {
            0 => label(self.fields),
            _ => Calendar::Proleptic.label(Calendar::Proleptic.seconds(self)),
        };
        label.truncate(label.len() - 3 * (6 - self.given));
        label
    }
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
            "noleap" | "365_day" => Self::Fixed(365),
            "all_leap" | "366_day" => Self::Fixed(366),
            "360_day" => Self::Fixed(360),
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
        self.day_number(year, month, day) * DAY + hour * 3600 + minute * 60 + second - date.zone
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
        assert_eq!(later("noleap", "2000-02-28", 1), "2000-03-01 00:00:00");
        assert_eq!(later("360_day", "2000-01-01 06:00 +02:00", 59), "2000-02-30 04:00:00");
    }
}
