//! `std.time`: waiting, and the calendar in UTC.

use std::time::{SystemTime, UNIX_EPOCH};

use crate::format::{Printable, debug_as_struct, padded_format};
use crate::int::checked;
use crate::traits::ordered;
use crate::{Duration, Str};

const SECOND: i128 = 1_000_000_000;
const DAY: i128 = 86_400 * SECOND;

/// The calendar repeats every 400 years. Its arithmetic begins each year in March, so that a leap day comes last.
const DAYS_IN_ERA: i128 = 146_097;
const DAYS_FROM_ERA_TO_1970: i128 = 719_468;

/// Waits for that long, once all that was printed has been written out.
pub fn sleep(duration: Duration) {
    crate::program::flush();
    #[cfg(feature = "tasks")]
    crate::tasks::sleep(duration);
    #[cfg(not(feature = "tasks"))]
    std::thread::sleep(duration.into());
}

/// A day of the Gregorian calendar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    /// The year.
    pub year: i64,
    /// From 1 to 12.
    pub month: i64,
    /// From 1 to 31.
    pub day: i64,
}

/// A time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time {
    /// From 0 to 23.
    pub hour: i64,
    /// From 0 to 59.
    pub minute: i64,
    /// From 0 to 59.
    pub second: i64,
    /// Within the second.
    pub nanosecond: i64,
}

/// A moment in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DateTime {
    /// The day.
    pub date: Date,
    /// The time on that day.
    pub time: Time,
}

impl DateTime {
    /// This moment, by the system's clock.
    pub fn now() -> Self {
        let since = SystemTime::now().duration_since(UNIX_EPOCH);
        Self::at(
            since.map_or_else(|early| -early.duration().as_nanos().cast_signed(), |late| late.as_nanos().cast_signed()),
        )
    }

    /// The moment that many seconds after 1970 began.
    pub fn from_timestamp(seconds: i64) -> Self {
        Self::at(i128::from(seconds) * SECOND)
    }

    /// The whole seconds since 1970 began.
    #[track_caller]
    pub fn timestamp(self) -> i64 {
        checked(self.nanoseconds().div_euclid(SECOND).try_into().ok(), "timestamp")
    }

    /// The moment that much later.
    pub fn after(self, duration: Duration) -> Self {
        Self::at(self.nanoseconds() + i128::from(duration.nanoseconds()))
    }

    /// How much later this is than `other`.
    #[track_caller]
    pub fn since(self, other: Self) -> Duration {
        let difference = self.nanoseconds() - other.nanoseconds();
        Duration::from_nanoseconds(checked(difference.try_into().ok(), "duration subtraction"))
    }

    fn at(nanoseconds: i128) -> Self {
        let days = nanoseconds.div_euclid(DAY) + DAYS_FROM_ERA_TO_1970;
        let day_of_era = days.rem_euclid(DAYS_IN_ERA);
        let year_of_era = (day_of_era - day_of_era / 1460 + day_of_era / 36_524 - day_of_era / 146_096) / 365;
        let day_of_year = day_of_era - days_before_year(year_of_era);
        let month_from_march = (5 * day_of_year + 2) / 153;
        let date = Date {
            year: (days.div_euclid(DAYS_IN_ERA) * 400 + year_of_era + month_from_march / 10) as i64,
            month: ((month_from_march + 2) % 12 + 1) as i64,
            day: (day_of_year - days_before_month(month_from_march) + 1) as i64,
        };
        let (seconds, nanosecond) =
            ((nanoseconds.rem_euclid(DAY) / SECOND) as i64, nanoseconds.rem_euclid(SECOND) as i64);
        Self { date, time: Time { hour: seconds / 3600, minute: seconds / 60 % 60, second: seconds % 60, nanosecond } }
    }

    /// Since 1970 began. A field beyond its range carries into the next.
    fn nanoseconds(self) -> i128 {
        let Self { date, time } = self;
        let [year, month, day, hour, minute, second, nanosecond] =
            [date.year, date.month, date.day, time.hour, time.minute, time.second, time.nanosecond].map(i128::from);
        let year = year + (month - 3).div_euclid(12);
        let day_of_era =
            days_before_year(year.rem_euclid(400)) + days_before_month((month - 3).rem_euclid(12)) + day - 1;
        let days = year.div_euclid(400) * DAYS_IN_ERA + day_of_era - DAYS_FROM_ERA_TO_1970;
        days * DAY + ((hour * 60 + minute) * 60 + second) * SECOND + nanosecond
    }
}

fn days_before_year(year_of_era: i128) -> i128 {
    365 * year_of_era + year_of_era / 4 - year_of_era / 100
}

fn days_before_month(month_from_march: i128) -> i128 {
    (153 * month_from_march + 2) / 5
}

ordered!(Date, Time, DateTime);
padded_format!([] Date, [] Time, [] DateTime);
debug_as_struct!(Date { year, month, day }, Time { hour, minute, second, nanosecond }, DateTime { date, time });

impl Printable for Date {
    fn write_to(&self, out: &mut Str) {
        out.push_fmt(format_args!("{:04}-{:02}-{:02}", self.year, self.month, self.day));
    }
}

impl Printable for Time {
    fn write_to(&self, out: &mut Str) {
        out.push_fmt(format_args!("{:02}:{:02}:{:02}", self.hour, self.minute, self.second));
    }
}

impl Printable for DateTime {
    fn write_to(&self, out: &mut Str) {
        crate::ori_write!(out, "{}T{}Z", self.date, self.time);
    }
}
