//! `nashnet track`.

mod game;
mod log;
mod table;
mod tables;
mod tree;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use nashnet::dynamic::Step;
use nashnet::io::{ErrorKind, Writer};
use nashnet::{Cancel, Cover, Graph, Options};
use nashnet_frontend::any_tracker::AnyTracker;
use serde::{Deserialize, Serialize};

use self::game::GameOptions;
use self::log::{Backlog, Log, WindowOptions};
use self::table::Mark;
use self::tables::Tables;
use crate::console::{self, counted};
use crate::input::ReadOptions;
use crate::output::{Sink, create_folder};
use crate::paths::{Paths, literal};
use crate::{Result, facts, interrupt};

const EXAMPLES: &str = "\
Examples:
  nashnet track jan.edges feb.edges -o out --save tracker.bin
  nashnet track mar.edges -o out --resume tracker.bin --save tracker.bin
  nashnet track messages.csv --window 7d --step 1d -o out
  nashnet track jan.edges feb.edges --game auto --leaf-size 10 -o out";

/// Follow communities through a series of snapshots, or through timestamped edges
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Graphs in order of time or, with --window, one list of timestamped edges
    #[arg(value_name = "SNAPSHOT", required = true)]
    snapshots: Vec<PathBuf>,

    /// The folder for each snapshot's communities, memberships.csv, communities.csv and events.csv
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,

    /// Save the tracker at the end, for --resume
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,

    /// Carry on from a saved tracker, with its settings
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,

    /// Groups known in advance, from which every snapshot starts; with --paper this is D-GTG
    #[arg(long, value_name = "FILE", help_heading = "Game")]
    known: Option<PathBuf>,

    #[command(flatten)]
    game: GameOptions,

    #[command(flatten)]
    windows: WindowOptions,

    #[command(flatten)]
    input: ReadOptions,
}

/// Where a run stopped. It is saved as the tracker's attachment, in JSON.
#[derive(Default, Serialize, Deserialize)]
struct Bookmark {
    tables: [Mark; 3],
    backlog: Option<Backlog>,
    /// The snapshots that were taken, by name, so that a repeated run can pass over them.
    #[serde(default)]
    taken: BTreeMap<String, Mark>,
}

impl Args {
    pub(crate) fn declare(&self, paths: &mut Paths) {
        paths.may_update("save", "resume");
        if let Some(path) = paths.take("save") {
            paths.writes("the saved tracker", literal(&path));
        }
        paths.output_folder("output", "the results");
        tables::NAMES.iter().for_each(|name| paths.writes("a table", self.output.join(name)));
    }

    pub(crate) fn run(self, mut paths: Paths) -> Result<ExitCode> {
        self.game.start_threads()?;
        let (mut tracker, bookmark) = self.open_tracker()?;
        let log = self.windows.read(&self.snapshots, &self.input, bookmark.backlog)?;
        let labels = match &log {
            Some(log) => log.windows().iter().map(|window| log.label(window)).collect(),
            None => labels(&self.snapshots)?,
        };
        // The names of windows are known only once the log has been read.
        for label in &labels {
            paths.writes(&format!("the communities of {label}"), self.result_path(label, "txt"));
            if tracker.of_tree().is_some() {
                paths.writes(&format!("the tree of {label}"), self.result_path(label, "json"));
            }
        }
        paths.check()?;
        create_folder(&self.output)?;
        let save = self.save.as_deref().map(|path| Sink::open(Some(&literal(path)))).transpose()?;
        let marks = self.resume.is_some().then_some(bookmark.tables);
        let has_leaves = tracker.of_tree().is_some_and(|tree| tree.leaf_size().is_some());
        let tables = Tables::open(&self.output, marks, &labels, log.is_some(), has_leaves)?;
        let cancel = interrupt::cancel_first();
        tracker.set_options(&Options::new().cancel(cancel.clone()))?;
        let taken = bookmark.taken;
        let mut run = Run { args: &self, tracker, tables, cancel, taken, saved: Vec::new() };
        match log {
            Some(log) => run.windows(&log)?,
            None => run.snapshots(&labels)?,
        }
        run.tables.commit()?;
        if run.cancel.is_cancelled() {
            console::say(
                "interrupted: the finished snapshots are written, and no tracker is saved",
            );
            return Ok(interrupt::exit_code(&run.cancel));
        }
        if let Some(sink) = save {
            sink.write(|out| out.write_all(&run.saved))?;
        }
        Ok(ExitCode::SUCCESS)
    }

    fn open_tracker(&self) -> Result<(AnyTracker, Bookmark)> {
        let Some(path) = &self.resume else {
            return Ok((self.game.tracker(self.known.is_some())?, Bookmark::default()));
        };
        let tracker = self.game.resume(path, self.known.is_some())?;
        // A tracker that a program saved through the library has no bookmark.
        let bookmark = serde_json::from_slice(tracker.attachment()).unwrap_or_default();
        Ok((tracker, bookmark))
    }

    /// The known groups, cut down to the nodes of a snapshot.
    fn known(&self, label: &str, graph: &Graph) -> Result<Option<Cover>> {
        let Some(path) = &self.known else { return Ok(None) };
        match self.input.reader().truth_file(graph, path) {
            Err(error) if matches!(error.kind(), ErrorKind::UnknownNode { .. }) => {
                console::note(format_args!("{label} has no node of {}", path.display()));
                Ok(None)
            }
            known => Ok(Some(known?.into_value())),
        }
    }

    fn result_path(&self, label: &str, extension: &str) -> PathBuf {
        // Windows allows no colon in a file's name.
        self.output.join(format!("{}.{extension}", label.replace(':', "")))
    }
}

/// Each file's name without its extension, or without both in `.edges.gz`.
fn labels(snapshots: &[PathBuf]) -> Result<Vec<String>> {
    let mut owners = BTreeMap::new();
    let label = |path: &PathBuf| {
        let zipped = path.extension().is_some_and(|extension| extension == "gz");
        let plain = if zipped { path.with_extension("") } else { path.clone() };
        let stem = plain.file_stem().unwrap_or_default().to_string_lossy();
        let stem = if path == Path::new("-") { "stdin".into() } else { stem.into_owned() };
        match owners.insert(stem.clone(), path.display().to_string()) {
            Some(other) => {
                Err(format!("{other} and {} would both write {stem}.txt", path.display()).into())
            }
            None => Ok(stem),
        }
    };
    snapshots.iter().map(label).collect()
}

struct Run<'a> {
    args: &'a Args,
    tracker: AnyTracker,
    tables: Tables,
    cancel: Cancel,
    taken: BTreeMap<String, Mark>,
    /// What `--save` will write.
    saved: Vec<u8>,
}

impl Run<'_> {
    fn snapshots(&mut self, labels: &[String]) -> Result<()> {
        for (path, label) in self.args.snapshots.iter().zip(labels) {
            let graph = self.args.input.graph(path)?;
            let mark = Mark::of_graph(&graph);
            if self.taken.insert(label.clone(), mark) == Some(mark) {
                console::note(format_args!("the saved tracker has {label} already"));
            } else if !self.step(label, &graph)? {
                return Ok(());
            }
        }
        self.checkpoint(None)
    }

    /// More edges may yet arrive in the last window, so the tracker is saved as it was before it.
    fn windows(&mut self, log: &Log) -> Result<()> {
        let windows = log.windows();
        for (position, window) in windows.iter().enumerate() {
            if position + 1 == windows.len() && self.args.save.is_some() {
                self.checkpoint(Some(log.backlog(window)))?;
            }
            if !self.step(&log.label(window), &log.graph(window)?)? {
                break;
            }
        }
        Ok(())
    }

    /// Returns false, and writes nothing, if the step was interrupted.
    fn step(&mut self, label: &str, graph: &Graph) -> Result<bool> {
        let step = self.tracker.observe(graph, self.args.known(label, graph)?.as_ref())?;
        if self.cancel.is_cancelled() {
            return Ok(false);
        }
        let found = self.tracker.communities()?;
        // The tables come first, since they may refuse to replace an earlier run's rows.
        let tree = self.tracker.of_tree();
        self.tables.add(label, &found, |name| tree?.leaf_of(name), step.events())?;
        let sink = Sink::File(self.args.result_path(label, "txt"));
        sink.write(|out| Writer::new().communities(graph, found.cover(), out))?;
        if let Some(tracker) = tree {
            let sink = Sink::File(self.args.result_path(label, "json"));
            sink.write(|out| tree::write(tracker, step.changed(), out))?;
        }
        let changed = tree.map(|_| format!(", {} changed in the tree", step.changed().len()));
        console::say(format_args!(
            "{label}: {}, {}, {}, {}{}{}",
            counted(graph.node_count(), "node"),
            counted(graph.edge_count(), "edge"),
            counted(found.ids().len(), "community"),
            counted(step.events().len(), "event"),
            changed.unwrap_or_default(),
            details(&step),
        ));
        Ok(true)
    }

    fn checkpoint(&mut self, backlog: Option<Backlog>) -> Result<()> {
        if self.args.save.is_some() {
            let bookmark =
                Bookmark { tables: self.tables.marks(), backlog, taken: self.taken.clone() };
            self.tracker.attach(serde_json::to_vec(&bookmark)?);
            self.saved = self.tracker.to_bytes();
        }
        Ok(())
    }
}

fn details(step: &Step) -> String {
    let resolution = step.resolution().map(|value| (value * 100.0).round() / 100.0);
    let resolution = resolution.map(|value| format!(", resolution {}", facts::number(value)));
    let stop = step.stop().is_early().then(|| format!("; {}", step.stop()));
    resolution.into_iter().chain(stop).collect()
}
