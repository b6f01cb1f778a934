//! The names of snapshots as a time axis, where they are ISO dates or numbers.

use crate::text;

const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// An interval is a gap if it is this many times the usual one. Months differ by less.
const GAP: f64 = 1.5;

/// What the axis shows at one snapshot.
pub(crate) struct Tick {
    pub(crate) label: String,
    /// The day or the year, where a new one begins.
    pub(crate) period: Option<String>,
    /// Whether time is missing between the snapshot before and this one.
    pub(crate) follows_gap: bool,
}

/// One tick for each name.
pub(crate) fn ticks(names: &[&str]) -> Vec<Tick> {
    let dates: Option<Vec<Date>> = names.iter().map(|name| Date::parse(name)).collect();
    let times: Option<Vec<f64>> = match &dates {
        Some(dates) => Some(dates.iter().map(Date::seconds).collect()),
        None => names.iter().map(|name| name.parse().ok()).collect(),
    };
    let gaps = gaps(&times.unwrap_or_default());
    let labels = match &dates {
        Some(dates) => date_labels(dates),
        None => names.iter().map(|name| (text::short(name), String::new())).collect(),
    };
    let tick = |(place, (label, period)): (usize, &(String, String))| {
        let is_new = !period.is_empty() && (place == 0 || labels[place - 1].1 != *period);
        let follows_gap = place > 0 && gaps.get(place - 1) == Some(&true);
        Tick { label: label.clone(), period: is_new.then(|| period.clone()), follows_gap }
    };
    labels.iter().enumerate().map(tick).collect()
}

/// Whether each interval is a gap. Times that do not ascend have none.
fn gaps(times: &[f64]) -> Vec<bool> {
    let intervals: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    if intervals.is_empty() || !intervals.iter().all(|&interval| interval > 0.0) {
        return Vec::new();
    }
    let mut sorted = intervals.clone();
    sorted.sort_by(f64::total_cmp);
    let usual = sorted[(sorted.len() - 1) / 2];
    intervals.iter().map(|&interval| interval > GAP * usual).collect()
}

/// Each date as its finest part that varies, and the period that holds it.
fn date_labels(dates: &[Date<'_>]) -> Vec<(String, String)> {
    let all = |holds: fn(&Date<'_>) -> bool| dates.iter().all(holds);
    let (daily, whole_minutes) = (all(|d| d.clock == MIDNIGHT), all(|d| d.clock.ends_with(":00")));
    let monthly = daily && all(|date| date.day == 1);
    let yearly = monthly && all(|date| date.month == 1);
    let label = |&Date { year, month, day, clock, .. }: &Date<'_>| {
        let month = MONTHS[month as usize - 1];
        match () {
            () if yearly => (year.to_string(), String::new()),
            () if monthly => (month.into(), year.to_string()),
            () if daily => (format!("{day} {month}"), year.to_string()),
            () => {
                let clock = clock.strip_suffix(":00").filter(|_| whole_minutes).unwrap_or(clock);
                (text::short(clock), format!("{day} {month} {year}"))
            }
        }
    };
    dates.iter().map(label).collect()
}

const MIDNIGHT: &str = "00:00:00";

struct Date<'a> {
    year: i32,
    month: i32,
    day: i32,
    clock: &'a str,
    /// The seconds since midnight.
    time: f64,
}

impl<'a> Date<'a> {
    /// Reads `2024-01-31` or `2024-01-31T09:30:00`, in which a space may stand for the `T`.
    fn parse(name: &'a str) -> Option<Self> {
        let (date, clock) = name.split_once(['T', ' ']).unwrap_or((name, MIDNIGHT));
        let parts = |text: &str, mark| -> Option<[f64; 3]> {
            let numbers: Option<Vec<f64>> =
                text.split(mark).map(|part| part.parse().ok()).collect();
            numbers?.try_into().ok()
        };
        let [year, month, day] = parts(date, '-')?.map(|part| part as i32);
        let [hour, minute, second] = parts(clock, ':')?;
        let is_valid =
            (1000..=9999).contains(&year) && (1..=12).contains(&month) && (1..=31).contains(&day);
        let time = 3600.0 * hour + 60.0 * minute + second;
        is_valid.then_some(Self { year, month, day, clock, time })
    }

    /// Seconds since a fixed day. A year that starts in March ends with its leap day.
    fn seconds(&self) -> f64 {
        let (year, month) = (self.year - i32::from(self.month < 3), (self.month + 9) % 12);
        let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5;
        86_400.0 * f64::from(days + self.day) + self.time
    }
}
