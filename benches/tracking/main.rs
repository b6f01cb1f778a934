//! Measures the tracker: the time that a batch takes, and the planted events that it recovers.

mod batches;
mod clock;
mod events;
mod tree;

use std::path::PathBuf;

use clap::Parser;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Parser)]
enum Command {
    /// Time batches of 0.01% of the edges against solving afresh, in processor time
    Batches {
        /// An unweighted, undirected graph
        graph: PathBuf,
        /// The number of batches
        #[arg(long, default_value_t = 20)]
        count: usize,
        /// What nodes play for
        #[arg(long, default_value = "modularity")]
        gain: batches::Payoff,
    },
    /// The same for the default game's tree
    Tree {
        /// An unweighted, undirected graph
        graph: PathBuf,
        /// The number of batches
        #[arg(long, default_value_t = 20)]
        count: usize,
        /// The most nodes in a leaf
        #[arg(long)]
        leaf_size: Option<usize>,
    },
    /// Give the precision and recall of the events
    Events {
        /// Folders of t01.edges, t01.truth, t02.edges and so on, to score after generated series
        folders: Vec<PathBuf>,
    },
}

fn main() -> Result {
    match Command::parse() {
        Command::Batches { graph, count, gain } => {
            batches::run(nashnet::io::read_graph(graph)?.value(), count, gain)
        }
        Command::Tree { graph, count, leaf_size } => {
            tree::run(nashnet::io::read_graph(graph)?.value(), count, leaf_size)
        }
        Command::Events { folders } => events::run(&folders),
    }
}
