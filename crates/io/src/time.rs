//! Dates and times of day, as seconds since 1970 in UTC.

use std::ops::Range;

const DAY: f64 = 86_400.0;

/// How a spreadsheet numbers the days from 1970 to 2099.
pub(crate) const SPREADSHEET_DAYS: Range<f64> = 25_569.0..73_051.0;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

pub(crate) fn is_date(text: &str) -> bool {
    parse(text, true).or_else(|| parse(text, false)).is_some()
}

/// Whether a field is a time of day, a zone or a half of the day, which continue a date in a list
/// that is separated by blanks.
pub(crate) fn continues_date(text: &str) -> bool {
    (text.contains(':') && clock(text).is_some())
        || ["am", "pm", "utc", "gmt", "z"].iter().any(|word| text.eq_ignore_ascii_case(word))
        || (text.len() == 5 && text.starts_with(['+', '-']) && zone(text).is_some())
}

/// `day_first` decides only dates such as `01/02/2024`. A time with no zone is in UTC.
pub(crate) fn parse(text: &str, day_first: bool) -> Option<f64> {
    if text.len() > 64 || !text.is_ascii() {
        return None;
    }
    let Some(colon) = text.find(':') else { return Some(days(text, day_first)? * DAY) };
    let start = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let date = text[..start].strip_suffix(['T', 't', ' ', '_'])?;
    Some(days(date, day_first)? * DAY + clock(&text[start..])?)
}

/// The time that a number spells: a year, `YYYYMM`, `YYYYMMDD`, `YYYYMMDDhhmm` or `YYYYMMDDhhmmss`,
/// or a spreadsheet's count of days for the years 1970 to 2099.
///
/// ```
/// assert_eq!(nashnet_io::number_as_date(19700102.0), Some(86_400.0));
/// assert_eq!(nashnet_io::number_as_date(1971.0), Some(365.0 * 86_400.0));
/// assert_eq!(nashnet_io::number_as_date(19701302.0), None);
/// ```
pub fn number_as_date(number: f64) -> Option<f64> {
    if SPREADSHEET_DAYS.contains(&number) {
        return Some(((number - SPREADSHEET_DAYS.start) * DAY).round());
    }
    let whole = number as i64;
    let pairs =
        [0, 1, 2, 4, 5].into_iter().find(|&n| (1000..2200).contains(&(whole / 100_i64.pow(n))))?;
    // Month, day, hour, minute and second follow the year, as far as they are given.
    let part =
        |n: u32, absent| pairs.checked_sub(n).map_or(absent, |up| whole / 100_i64.pow(up) % 100);
    let (year, [hour, minute, second]) =
        (whole / 100_i64.pow(pairs), [3, 4, 5].map(|n| part(n, 0)));
    let days = day_number(year, part(1, 1), part(2, 1))?;
    let valid = (pairs == 0 || number.fract() == 0.0) && hour < 24 && minute < 60 && second < 60;
    let clock = (hour * 3600 + minute * 60 + second) as f64;
    valid.then_some((days + (number.fract() * 365.0).floor()) * DAY + clock)
}

/// Whether a field is a date, a time of day or a date of eight digits.
pub(crate) fn is_time(field: &str) -> bool {
    let compact = field.len() == 8 && (field.starts_with("19") || field.starts_with("20"));
    is_date(field)
        || (field.contains(':') && clock(field).is_some())
        || (compact && field.parse().ok().and_then(number_as_date).is_some())
}

/// Seconds from 1980 to 2100, or the same in milliseconds, microseconds or nanoseconds.
pub(crate) fn is_unix_time(field: &str) -> bool {
    let within =
        |value: f64| [1.0, 1e3, 1e6, 1e9].iter().any(|u| (3.2e8..4.1e9).contains(&(value / u)));
    field.parse().is_ok_and(within)
}

fn digits(text: &str) -> Option<i64> {
    let plain = matches!(text.len(), 1..=4) && text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse().ok().filter(|_| plain)
}

fn month_named(text: &str) -> Option<i64> {
    let starts =
        |month: &str| month.get(..text.len()).is_some_and(|m| m.eq_ignore_ascii_case(text));
    (1..).zip(MONTHS).find(|(_, month)| text.len() >= 3 && starts(month)).map(|found| found.0)
}

fn days(date: &str, day_first: bool) -> Option<f64> {
    let weekday = |part: &&str| {
        part.get(..3).is_some_and(|start| WEEKDAYS.iter().any(|d| d.eq_ignore_ascii_case(start)))
    };
    let mut parts =
        date.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty()).skip_while(weekday);
    let (first, second, third) = (parts.next()?, parts.next()?, parts.next());
    let (year, month, day) = match third {
        None if date.len() == 7 && matches!(date.get(4..5), Some("-" | "/")) => {
            (first, second, "1")
        }
        None if second.len() == 4 && month_named(first).is_some() => (second, first, "1"),
        Some(day) if first.len() == 4 && digits(first).is_some() => (first, second, day),
        Some(year) if month_named(first).is_some() => (year, first, second),
        Some(year) if day_first || month_named(second).is_some() || date.contains('.') => {
            (year, second, first)
        }
        year => (year?, first, second),
    };
    let year = match (year.len(), digits(year)?) {
        (4, year) => year,
        (2, year) if first.len() != 2 || !date.contains('-') || month_named(month).is_some() => {
            year + if year < 69 { 2000 } else { 1900 }
        }
        _ => return None,
    };
    let (month, day) = (month_named(month).or_else(|| digits(month))?, digits(day)?);
    day_number(year, month, day).filter(|_| parts.next().is_none())
}

/// The days from 1970 to a date, if there is such a date.
pub(crate) fn day_number(year: i64, month: i64, day: i64) -> Option<f64> {
    let leap = |year: i64| year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let lengths = [31, 28 + i64::from(leap(year)), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let month = usize::try_from(month - 1).ok()?;
    if year == 0 || !(1..=*lengths.get(month)?).contains(&day) {
        return None;
    }
    let before =
        |year: i64| (year - 1) * 365 + (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400;
    Some((before(year) - before(1970) + lengths[..month].iter().sum::<i64>() + day - 1) as f64)
}

/// Microseconds since 1970 as `2024-01-31`, or as `2024-01-31 09:30:00` if that is not midnight.
pub(crate) fn spelled(microseconds: i64) -> String {
    const WHOLE_DAY: i64 = 86_400_000_000;
    let (days, rest) = (microseconds.div_euclid(WHOLE_DAY), microseconds.rem_euclid(WHOLE_DAY));
    let has_begun = |year, month| day_number(year, month, 1).filter(|&first| first <= days as f64);
    let guess = 1970 + (days as f64 / 365.2425).floor() as i64;
    let year = (guess - 1..=guess + 1).rfind(|&year| has_begun(year, 1).is_some()).unwrap_or(guess);
    let begun = (1..=12).rev().find_map(|month| Some((month, has_begun(year, month)?)));
    let (month, day) = begun.map_or((1, 1), |(month, first)| (month, days - first as i64 + 1));
    let (seconds, fraction) = (rest / 1_000_000, rest % 1_000_000);
    let date = format!("{year:04}-{month:02}-{day:02}");
    let clock = || format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    match (seconds, fraction) {
        (0, 0) => date,
        (_, 0) => format!("{date} {}", clock()),
        _ => format!("{date} {}.{fraction:06}", clock()),
    }
}

/// Seconds from midnight in UTC, for `9:30`, `09:30:15.25Z`, `9:30 PM` or `09:30+05:30`.
fn clock(text: &str) -> Option<f64> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len());
    let mut parts = text[..end].splitn(3, ':');
    let (mut hour, minute) = (digits(parts.next()?)?, digits(parts.next()?)?);
    let second: f64 = parts.next().map_or(Ok(0.0), |part| part.replace(',', ".").parse()).ok()?;
    let suffix = text[end..].trim().to_ascii_lowercase();
    let mut suffix = suffix.as_str();
    for (half, start) in [("am", 0), ("pm", 12)] {
        if let Some(rest) = suffix.strip_prefix(half).filter(|_| (1..=12).contains(&hour)) {
            (hour, suffix) = (hour % 12 + start, rest.trim());
        }
    }
    let valid = hour <= 24 && minute < 60 && second < 61.0;
    valid.then_some((hour * 3600 + minute * 60 - zone(suffix)?) as f64 + second)
}

/// Seconds ahead of UTC.
fn zone(text: &str) -> Option<i64> {
    let text = text.strip_prefix("utc").or_else(|| text.strip_prefix("gmt")).unwrap_or(text);
    if matches!(text, "" | "z") {
        return Some(0);
    }
    let offset = text.strip_prefix(['+', '-'])?;
    let (hours, minutes) = match offset.split_once(':') {
        Some(parts) => parts,
        None if offset.len() == 4 => offset.split_at_checked(2)?,
        None => (offset, "0"),
    };
    let (hours, minutes) = (digits(hours)?, digits(minutes)?);
    let sign = if text.starts_with('-') { -1 } else { 1 };
    (hours < 24 && minutes < 60).then_some(sign * (hours * 3600 + minutes * 60))
}
