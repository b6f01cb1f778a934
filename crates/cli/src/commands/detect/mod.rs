mod files;
mod help;
mod report;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use nashnet::io::Layout;
use nashnet::{Graph, Options};

use crate::data::Keep;
use crate::games::GameArgs;
use crate::input::GraphInput;
use crate::paths::Paths;
use crate::play::{self, PlayArgs};
use crate::progress::ProgressLine;
use crate::{Result, console, interrupt};
use files::Files;
pub(crate) use help::shorten as shorten_help;
use report::Run;

/// Find the communities of a graph, and print one a line
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    files: Files,

    #[command(flatten)]
    game: GameArgs,

    #[command(flatten)]
    play: PlayArgs,

    /// Communities to start from; a node that they leave out starts alone
    #[arg(long, value_name = "FILE", help_heading = "Play")]
    start: Option<PathBuf>,

    /// Play this many times, and keep the result with the highest potential
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Play")]
    restarts: usize,

    /// Stop after this many rounds
    #[arg(long, value_name = "N", help_heading = "Play")]
    max_rounds: Option<u64>,

    /// Stop playing after about this long, and write the state reached
    #[arg(long, value_name = "SECONDS", value_parser = play::seconds, help_heading = "Play")]
    #[arg(allow_negative_numbers = true)]
    time_limit: Option<Duration>,

    #[command(flatten)]
    graph: GraphInput,
}

impl Args {
    pub(crate) fn declare(&self, paths: &mut Paths) -> Result<()> {
        self.files.declare(paths)?;
        self.game.declare(paths)
    }

    pub(crate) fn run(mut self) -> Result<ExitCode> {
        self.game.check_beside(self.play.pin.is_some(), self.files.strengths.is_some())?;
        self.play.start_threads()?;
        let sinks = self.files.open()?;
        if sinks.write_graph() {
            self.graph.data.keep = Keep::OfNodesAndEdges;
        }

        let (began, line) = (Instant::now(), ProgressLine::new("reading"));
        // The default game plays in the order of the names, so reading in that order saves a copy of
        // the graph. Files that go node by node keep the order in which the graph gives them.
        let is_positional = self.start.is_some() || self.play.pin.is_some() || sinks.go_by_node();
        let (graph, layout) =
            self.graph.read_with_layout(self.game.name() == "auto" && !is_positional)?;
        let rules = self.game.rules(&graph, &self.graph.options)?;
        let options = self.options(&graph)?;
        let read = began.elapsed();
        drop(line);

        let cancel = interrupt::cancel_first();
        let (began, line) = (Instant::now(), ProgressLine::new("playing"));
        let options = options.cancel(cancel.clone()).observer(line.observer());
        let outcome = rules.solver().solve_with(&graph, &options)?;
        let solve = began.elapsed();
        drop(line);

        let (game, paper, restarts) = (self.game.name(), self.game.is_paper(), self.restarts);
        let first_edge = layout.as_ref().and_then(Layout::first_edge);
        let run = Run {
            game,
            paper,
            graph: &graph,
            first_edge,
            outcome: &outcome,
            restarts,
            read,
            solve,
        };
        sinks.write(&run)?;
        rules.describe(&graph, &outcome, &options)?;
        outcome.notes().iter().for_each(console::note);
        console::say(run.summary());
        Ok(interrupt::exit_code(&cancel))
    }

    fn options(&self, graph: &Graph) -> Result<Options> {
        let input = &self.graph.options;
        let mut options = self.play.options(graph, input)?.restarts(self.restarts);
        if let Some(path) = &self.start {
            options = options.start(input.communities(graph, path)?);
        }
        if let Some(rounds) = self.max_rounds {
            options = options.max_rounds(rounds);
        }
        if let Some(limit) = self.time_limit {
            options = options.time_limit(limit);
        }
        Ok(options)
    }
}
