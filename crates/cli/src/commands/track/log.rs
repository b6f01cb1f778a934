//! A list of timestamped edges, cut into windows.

use std::ops::Range;
use std::path::PathBuf;

use nashnet::dynamic::{Span, iso_date};
use nashnet::io::Events;
use nashnet::{Graph, GraphBuilder};
use nashnet_frontend::windows::{Cutting, count_outside, is_dated, parse_time};
use serde::{Deserialize, Serialize};

use super::table::Mark;
use crate::input::{ReadOptions, load};
use crate::{Result, console};

#[derive(clap::Args)]
#[command(next_help_heading = "Windows")]
pub(super) struct WindowOptions {
    /// Cut timestamped edges into windows this long: 3600, 30min, 12h, 7d, 2w, 1mo or 1y
    #[arg(long, value_name = "SPAN")]
    window: Option<Span>,

    /// Slide the window on by this much [default: its length]
    #[arg(long, value_name = "SPAN", requires = "window")]
    step: Option<Span>,

    /// Keep the start of the window, and let it grow by its length each time
    #[arg(long, requires = "window", conflicts_with = "step")]
    cumulative: bool,

    /// Start the first window at this date or time [default: the first edge's day or hour]
    #[arg(long, value_name = "TIME", requires = "window", value_parser = parse_time)]
    #[arg(allow_negative_numbers = true)]
    origin: Option<f64>,
}

/// The last window of a saved run, which the next run plays again with any edges that are new.
/// Every real number is stored as its bits, which JSON keeps exactly.
#[derive(Serialize, Deserialize)]
pub(super) struct Backlog {
    shape: String,
    origin: u64,
    end: u64,
    dated: bool,
    /// Source, target, weight and time.
    edges: Vec<(String, String, u64, u64)>,
    /// The edges that the run was given.
    #[serde(default)]
    input: Option<Mark>,
}

impl WindowOptions {
    /// Nothing, if the inputs are snapshots.
    pub(super) fn read(
        &self,
        paths: &[PathBuf],
        input: &ReadOptions,
        backlog: Option<Backlog>,
    ) -> Result<Option<Log>> {
        let shape = self.shape();
        if let Some(saved) = backlog.as_ref().filter(|saved| saved.shape != shape) {
            return Err(format!("the saved run must be resumed with {}", saved.shape).into());
        }
        let Some(width) = self.window else { return Ok(None) };
        let [path] = paths else {
            return Err("--window takes one file of timestamped edges".into());
        };
        let reader = input.reader();
        let mut events = load(path, |path| reader.events_file(path), |stdin| reader.events(stdin))?;
        let Self { step, cumulative, origin, .. } = *self;
        let mut cutting = Cutting { width, step, cumulative, origin };
        let dated = backlog.as_ref().map(|saved| saved.dated);
        cutting.read_dates(&mut events, dated).into_iter().for_each(console::note);
        let mut log = Log::new(&events, backlog.as_ref(), shape, cutting)?;
        let times: Vec<f64> = log.edges.iter().map(|edge| edge.time).collect();
        let first = *times.first().ok_or(format!("{} has no edges", path.display()))?;

        let start = |origin| Cutting { origin, ..cutting }.windows().start(first);
        let saved_origin = backlog.as_ref().map(|saved| f64::from_bits(saved.origin));
        log.origin = start(saved_origin.or(cutting.origin));
        if cutting.origin.is_some() && start(cutting.origin) != log.origin {
            return Err("--origin differs from that of the saved run".into());
        }
        log.windows = cutting.windows().origin(log.origin).cut(&times)?;
        let resumed_end = backlog.map_or(f64::MIN, |saved| f64::from_bits(saved.end));
        log.windows.retain(|window| window.end >= resumed_end);
        let unused = count_outside(&times, &log.windows);
        if log.windows.is_empty() {
            return Err(format!("no edge of {} falls in a window", path.display()).into());
        } else if unused > 0 {
            console::note(format_args!("{} in no window", console::counted(unused, "edge")));
        }
        if !log.dated && cutting.is_calendar() && log.windows.len() == 1 {
            console::note(
                "the times are plain numbers, which count as seconds here, and all fall in one \
                 window; --window with no unit counts in theirs",
            );
        }
        Ok(Some(log))
    }

    /// The options that make these windows, spelled in one way.
    fn shape(&self) -> String {
        let Some(width) = self.window else { return String::new() };
        match self.step.filter(|&step| step != width) {
            _ if self.cumulative => format!("--window {width} --cumulative"),
            Some(step) => format!("--window {width} --step {step}"),
            None => format!("--window {width}"),
        }
    }
}

struct Edge {
    ends: [u32; 2],
    weight: f64,
    time: f64,
}

pub(super) struct Log {
    names: Graph,
    edges: Vec<Edge>,
    windows: Vec<Range<f64>>,
    shape: String,
    origin: f64,
    dated: bool,
    input: Mark,
    cutting: Cutting,
}

impl Log {
    /// After a `backlog`, the file may be the old log grown longer, or only what has come since. If
    /// it is the saved run's own file, nothing is new.
    fn new(
        events: &Events,
        backlog: Option<&Backlog>,
        shape: String,
        cutting: Cutting,
    ) -> Result<Self> {
        let mut kept = backlog.map_or(&[][..], |saved| &saved.edges);
        let time = |edge: &(String, String, u64, u64)| f64::from_bits(edge.3);
        let (mut fresh, input) = (events.as_slice(), Mark::of_events(events));
        if backlog.is_some_and(|saved| saved.input == Some(input)) {
            console::note("the saved tracker has these edges already");
            fresh = &[];
        }
        if let (Some(first), Some(last)) = (fresh.first(), kept.last().map(time))
            && first.time < last
        {
            let old = fresh.partition_point(|event| event.time < last);
            fresh = &fresh[old..];
            if fresh.first().is_some_and(|event| event.time == last) {
                kept = &kept[..kept.partition_point(|edge| time(edge) < last)];
            }
            let skipped = console::counted(old, "edge");
            console::note(format_args!("skipped {skipped} from before the end of the saved run"));
        }

        let mut names = GraphBuilder::new().directed(events.nodes().is_directed());
        let mut edges = Vec::with_capacity(kept.len() + fresh.len());
        for edge in kept {
            let ends = [names.add_node(&edge.0)?, names.add_node(&edge.1)?];
            edges.push(Edge { ends, weight: f64::from_bits(edge.2), time: time(edge) });
        }
        for event in fresh {
            let [source, target] = [event.source, event.target].map(|end| events.nodes().name(end));
            let ends = [names.add_node(&source)?, names.add_node(&target)?];
            edges.push(Edge { ends, weight: event.weight, time: event.time });
        }
        let dated = backlog.map_or_else(|| is_dated(events), |saved| saved.dated);
        let (names, windows) = (names.build()?, Vec::new());
        Ok(Self { names, edges, windows, shape, origin: 0.0, dated, input, cutting })
    }

    pub(super) fn windows(&self) -> &[Range<f64>] {
        &self.windows
    }

    fn span(&self, window: &Range<f64>) -> Range<usize> {
        let position = |time| self.edges.partition_point(|edge| edge.time < time);
        position(window.start)..position(window.end)
    }

    pub(super) fn label(&self, window: &Range<f64>) -> String {
        let time = self.cutting.named_time(window);
        if self.dated { iso_date(time) } else { time.to_string() }
    }

    pub(super) fn graph(&self, window: &Range<f64>) -> Result<Graph> {
        // The reader has refused negative weights, unless they were asked for.
        let mut builder = GraphBuilder::new().directed(self.names.is_directed()).signed(true);
        for edge in &self.edges[self.span(window)] {
            let [source, target] = edge.ends.map(|end| self.names.name(end));
            builder.add_named_edge(&source, &target, edge.weight)?;
        }
        Ok(builder.build()?)
    }

    pub(super) fn backlog(&self, window: &Range<f64>) -> Backlog {
        let keep = |edge: &Edge| {
            let [source, target] = edge.ends.map(|end| self.names.name(end).into_owned());
            (source, target, edge.weight.to_bits(), edge.time.to_bits())
        };
        Backlog {
            shape: self.shape.clone(),
            origin: self.origin.to_bits(),
            end: window.end.to_bits(),
            dated: self.dated,
            edges: self.edges[self.span(window).start..].iter().map(keep).collect(),
            input: Some(self.input),
        }
    }
}
