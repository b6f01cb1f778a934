mod account;

use std::path::PathBuf;
use std::process::ExitCode;

use nashnet::io::quote_name;
use nashnet::{Confidence, Graph, least_settled};

use crate::facts::write_json;
use crate::games::GameArgs;
use crate::input::GraphInput;
use crate::paths::Paths;
use crate::play::PlayArgs;
use crate::progress::ProgressLine;
use crate::wording::Wording;
use crate::{Result, console};
use account::Account;

/// Say why a node is where it is, or list the least settled nodes
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphInput,

    /// The communities; - is standard input
    communities: PathBuf,

    /// The nodes to explain; without any, those nearest to moving are listed
    #[arg(value_name = "NODE", allow_negative_numbers = true)]
    nodes: Vec<String>,

    /// How many of the least settled nodes to list, or `all`
    #[arg(long, value_name = "N", default_value = "10", value_parser = count)]
    #[arg(conflicts_with = "nodes")]
    least_settled: usize,

    /// How many of a node's best other moves to show, or `all`
    #[arg(long, value_name = "N", default_value = "5", value_parser = count)]
    moves: usize,

    /// Play again with this many other seeds, and give each node's confidence
    #[arg(long, value_name = "N")]
    seeds: Option<usize>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    game: GameArgs,

    #[command(flatten)]
    play: PlayArgs,
}

impl Args {
    pub(crate) fn declare(&self, paths: &mut Paths) -> Result<()> {
        paths.prints("the result");
        self.game.declare(paths)
    }

    pub(crate) fn run(self) -> Result<ExitCode> {
        self.play.start_threads()?;
        let (graph, input) = (self.graph.read()?, &self.graph.options);
        let nodes = self.find_nodes(&graph)?;
        let cover = input.communities(&graph, &self.communities)?;
        let (rules, name) = (self.game.rules(&graph, input)?, self.game.name());
        let game = rules.explainer()?;
        let options = self.play.options(&graph, input)?;

        let line = ProgressLine::new("pricing moves");
        let explanations = match &nodes[..] {
            [] => least_settled(game, &graph, &cover, self.least_settled, &options)?,
            nodes => game.explain(&graph, &cover, nodes, &options)?,
        };
        rules.describe_given(&graph, &cover, &options)?;
        let options = options.observer(line.observer());
        let across =
            |seeds| Confidence::across_seeds(rules.solver(), &graph, &cover, seeds, &options);
        let confidence = self.seeds.map(across).transpose()?;
        drop(line);
        if confidence.is_some() {
            console::note(
                "--seeds varies only the search; describe --resample varies the edges too",
            );
        }

        let wording = Wording { graph: &graph, cover: &cover };
        let account =
            Account { game: name, wording, confidence: confidence.as_ref(), moves: self.moves };
        console::print(|out| match (self.json, nodes.is_empty()) {
            (true, _) => write_json(&account.json(&explanations), out),
            (false, true) => account.table(&explanations, out),
            (false, false) => account.paragraphs(&explanations, out),
        })?;
        Ok(ExitCode::SUCCESS)
    }

    fn find_nodes(&self, graph: &Graph) -> Result<Vec<u32>> {
        let missing = |name| format!("the graph has no node {}", quote_name(name)).into();
        self.nodes.iter().map(|name| graph.node(name).ok_or_else(|| missing(name))).collect()
    }
}

fn count(text: &str) -> Result<usize, &'static str> {
    if text == "all" { Ok(usize::MAX) } else { text.parse().or(Err("expected a number or all")) }
}
