use std::path::PathBuf;
use std::process::ExitCode;

use nashnet_frontend::scores::{Score, scores};

use crate::console::counted;
use crate::facts::Facts;
use crate::input::GraphInput;
use crate::{Result, console};

/// Measure the quality of communities, and compare them with a truth
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphInput,

    /// The communities to score; - is standard input
    communities: PathBuf,

    /// Known communities to compare with
    #[arg(long, value_name = "FILE")]
    truth: Option<PathBuf>,

    /// Compare only the nodes that the truth covers
    #[arg(long, requires = "truth")]
    restrict: bool,

    /// The resolution of modularity; higher favors smaller communities
    #[arg(long, value_name = "X", default_value_t = 1.0, allow_negative_numbers = true)]
    resolution: f64,

    /// Print JSON, with null for a measure that is undefined
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let graph = self.graph.read()?;
        let (input, path) = (&self.graph.options, &self.communities);
        let (found, truth) = match &self.truth {
            Some(truth) => input
                .communities_and_truth(&graph, path, truth)
                .map(|both| (both.0, Some(both.1)))?,
            None => (input.communities(&graph, path)?, None),
        };
        let scores = scores(&graph, &found, truth.as_ref(), self.restrict, self.resolution)?;
        if scores.left_out > 0 {
            console::note(format_args!(
                "the truth leaves out {}, which lowers onmi, omega and f1; --restrict compares \
                 only the others",
                counted(scores.left_out, "node")
            ));
        }
        let mut facts = Facts::default();
        for (name, score) in scores.measures {
            match score {
                Score::Count(count) => facts.add(name, count),
                Score::Number(number) => facts.add(name, number),
            }
        }
        facts.print(self.json)?;
        Ok(ExitCode::SUCCESS)
    }
}
