//! How timestamped edges are cut into named windows. Not covered by the compatibility promise.

use std::ops::Range;

use nashnet::dynamic::{Span, Windows, iso_date};
use nashnet::io::{Events, Reader, number_as_date};

/// Plain numbers in this range, the years 1973 to 2286, are shown as Unix times.
const UNIX_TIMES: Range<f64> = 1e8..1e10;

/// The options that make windows.
#[derive(Clone, Copy, Debug)]
pub struct Cutting {
    /// The length of a window.
    pub width: Span,
    /// How far a window slides, if not by its length.
    pub step: Option<Span>,
    /// Whether all windows keep the first one's start.
    pub cumulative: bool,
    /// Where the first window starts.
    pub origin: Option<f64>,
}

impl Cutting {
    /// Takes times such as 2019 or 20240103 for dates, in the events and in the origin, if the window
    /// is one of the calendar. A shorter one counts in the numbers' own unit, unless they have a time
    /// of day. `dated` is what an earlier run decided. Returns a note if it has changed the times.
    pub fn read_dates(&mut self, events: &mut Events, dated: Option<bool>) -> Option<String> {
        let first = events.as_slice().first()?.time;
        let wanted = dated.unwrap_or(self.is_calendar() || first > 1e10);
        *events = wanted.then(|| events.with_numbers_as_dates())??;
        self.origin = self.origin.map(|time| number_as_date(time).unwrap_or(time));
        let date = iso_date(events.as_slice().first()?.time);
        Some(format!("read the times as dates, so that {first} is {date}"))
    }

    /// Whether a window is a day or longer, if the times are seconds.
    pub fn is_calendar(&self) -> bool {
        !matches!(self.width, Span::Fixed(..86_400.0))
    }

    /// The windows, from the origin if there is one.
    pub fn windows(&self) -> Windows {
        let windows = match self.cumulative {
            true => Windows::cumulative(self.width),
            false => Windows::sliding(self.width, self.step.unwrap_or(self.width)),
        };
        self.origin.map_or(windows, |origin| windows.origin(origin))
    }

    /// A window is named by its start or, if all share that, by its end.
    pub fn named_time(&self, window: &Range<f64>) -> f64 {
        if self.cumulative { window.end } else { window.start }
    }
}

/// How many of some ascending times are in none of the windows.
pub fn count_outside(times: &[f64], windows: &[Range<f64>]) -> usize {
    let position = |bound| times.partition_point(|&time| time < bound);
    let (mut outside, mut covered) = (times.len(), 0);
    for window in windows {
        outside -= position(window.end) - position(window.start).max(covered);
        covered = position(window.end);
    }
    outside
}

/// Whether times are to be shown as dates.
pub fn is_dated(events: &Events) -> bool {
    events.is_dated() || events.as_slice().iter().all(|event| UNIX_TIMES.contains(&event.time))
}

/// Reads a time as the reader does in a file.
pub fn parse_time(text: &str) -> Result<f64, String> {
    let row = format!("source\ttarget\ttime\na\tb\t{text}\n");
    let events = Reader::new().events(row.as_bytes()).ok();
    let time = events.and_then(|events| Some(events.value().as_slice().first()?.time));
    time.ok_or_else(|| "expected a number, or a date such as 2024-01-31".into())
}
