mod table;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Arg;
use nashnet::io::output::without_gz;
use nashnet::io::{CommunityFormat, Writer};
use nashnet::metrics::describe;
use nashnet::{Cancel, Cover, Graph, Stability};

use crate::console::counted;
use crate::data::Keep;
use crate::facts::write_json;
use crate::games::GameArgs;
use crate::input::GraphInput;
use crate::output::{Sink, community_format, has_extension, note_if_misnamed};
use crate::paths::Paths;
use crate::play::PlayArgs;
use crate::progress::ProgressLine;
use crate::{Result, console, interrupt};
use table::Table;

/// Say what each community is and, with --resample, how sure it is
#[derive(clap::Args)]
#[command(mut_args(for_resampling))]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphInput,

    /// The communities, whoever found them; - is standard input
    communities: PathBuf,

    /// Play again on this many copies of the graph, each without a random tenth of its edges
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    resample: Option<u32>,

    /// Print JSON
    #[arg(long, help_heading = "Output")]
    json: bool,

    /// Write the table to a file: .csv, .json or text [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,

    /// Write the consensus of the resampled runs, in the format of the file's extension
    #[arg(long, value_name = "FILE", requires = "resample", help_heading = "Output")]
    consensus: Option<PathBuf>,

    /// Write the share of the runs in which each node stayed with its community, as CSV
    #[arg(long, value_name = "FILE", requires = "resample", help_heading = "Output")]
    node_stability: Option<PathBuf>,

    #[command(flatten)]
    game: GameArgs,

    #[command(flatten)]
    play: PlayArgs,
}

/// Nothing is played without `--resample`, so the options of a game would be ignored.
fn for_resampling(option: Arg) -> Arg {
    match option.get_help_heading() == Some("Game") || option.get_id() == "pin" {
        true => option.requires("resample"),
        false => option,
    }
}

impl Args {
    pub(crate) fn declare(&self, paths: &mut Paths) -> Result<()> {
        let table = paths.take("output").unwrap_or("-".into());
        paths.writes("the table", table);
        paths.output("consensus", "the consensus");
        paths.output("node_stability", "the nodes' stability");
        paths.check_one_printed()?;
        self.game.declare(paths)
    }

    pub(crate) fn run(mut self) -> Result<ExitCode> {
        self.play.start_threads()?;
        let open =
            |path: &Option<PathBuf>| path.as_deref().map(|p| Sink::open(Some(p))).transpose();
        let sink = Sink::open(self.output.as_deref())?;
        let (consensus, of_nodes) = (open(&self.consensus)?, open(&self.node_stability)?);
        let format = self.consensus.as_deref().map(community_format).unwrap_or_default();
        self.graph.data.keep = match format {
            CommunityFormat::GraphMl | CommunityFormat::Gexf => Keep::OfNodesAndEdges,
            _ => Keep::OfNodes,
        };

        let line = ProgressLine::new("reading");
        let graph = self.graph.read()?;
        let cover = self.graph.options.truth(&graph, &self.communities)?;
        let rows = describe(&graph, &cover)?;
        drop(line);
        let cancel =
            if self.resample.is_some() { interrupt::cancel_first() } else { Cancel::new() };
        let resample = |runs| self.resampled(&graph, &cover, runs as usize, &cancel);
        let stability = self.resample.map(resample).transpose()?;

        let table =
            Table { graph: &graph, cover: &cover, rows: &rows, stability: stability.as_ref() };
        let path = self.output.as_deref().unwrap_or(Path::new("-"));
        let is = |extension| has_extension(&without_gz(path), extension);
        if self.json || is("json") {
            sink.write(|out| write_json(&table.json(), out))?;
        } else if is("csv") {
            sink.write(|out| table.write_csv(out))?;
        } else {
            note_if_misnamed(path, "a table in plain text");
            sink.write(|out| table.write_text(out))?;
        }
        if let Some(stability) = &stability {
            if let Some(sink) = of_nodes {
                sink.write(|out| table.write_nodes(stability, out))?;
            }
            if let Some(sink) = consensus {
                let (writer, consensus) = (Writer::new().format(format), stability.consensus());
                sink.write(|out| writer.communities(&graph, &consensus, out))?;
            }
            self.summarize(stability);
        }
        Ok(interrupt::exit_code(&cancel))
    }

    fn resampled(
        &self,
        graph: &Graph,
        cover: &Cover,
        runs: usize,
        cancel: &Cancel,
    ) -> Result<Stability> {
        let rules = self.game.rules(graph, &self.graph.options)?;
        let options = self.play.options(graph, &self.graph.options)?.cancel(cancel.clone());
        rules.describe_given(graph, cover, &options)?;
        let line = ProgressLine::counting("resampled runs", runs);
        let progress = |ended| line.set_count(ended);
        Ok(Stability::with_progress(rules.solver(), graph, cover, runs, &options, progress)?)
    }

    fn summarize(&self, stability: &Stability) {
        let [fewest, most] = table::community_counts(stability);
        let range = if fewest == most { String::new() } else { format!("{fewest} to ") };
        let mean = stability.mean().map(|mean| format!("the mean stability is {mean:.2}: "));
        console::say(format_args!(
            "{} found {range}{} in {} without a tenth of the edges\n{}{}",
            self.game.name(),
            counted(most, "community"),
            counted(stability.runs().len(), "run"),
            mean.unwrap_or_default(),
            stability.verdict(),
        ));
        if self.game.is_default() && stability.mean().is_some_and(|mean| mean < 0.75) {
            console::note("if another game or scale gave these communities, give its options too");
        }
    }
}
