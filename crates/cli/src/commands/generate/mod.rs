mod evolving;
mod files;
mod kinds;
mod layered;

use std::process::ExitCode;

use crate::Result;
use crate::paths::Paths;
use files::Files;

/// Make a benchmark graph, with its true communities beside it
#[derive(clap::Args)]
#[command(subcommand_value_name = "KIND", subcommand_help_heading = "Kinds")]
pub(crate) struct Args {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(clap::Subcommand)]
enum Kind {
    /// Degrees and community sizes that follow power laws, with optional overlap
    Lfr(Single<kinds::Lfr>),
    /// Equal groups with independent edges
    #[command(alias = "gn")]
    GirvanNewman(Single<kinds::GirvanNewman>),
    /// A random graph with no communities
    #[command(alias = "er")]
    ErdosRenyi(Single<kinds::ErdosRenyi>),
    /// Cliques in a ring, each joined to the next by one edge
    #[command(alias = "ring")]
    RingOfCliques(Single<kinds::RingOfCliques>),
    /// Equal groups that show in several layers, in a node table and in words
    #[command(alias = "attributed")]
    Layered(layered::Args),
    /// Snapshots whose communities are born, die, merge and split
    Evolving(evolving::Args),
}

/// A kind that makes one graph.
#[derive(clap::Args)]
struct Single<T: clap::Args> {
    #[command(flatten)]
    parameters: T,

    #[command(flatten)]
    files: Files,
}

impl Args {
    pub(crate) fn declare(&self, paths: &mut Paths) -> Result<()> {
        match &self.kind {
            Kind::Lfr(Single { files, .. })
            | Kind::GirvanNewman(Single { files, .. })
            | Kind::ErdosRenyi(Single { files, .. })
            | Kind::RingOfCliques(Single { files, .. }) => files.declare(paths),
            Kind::Layered(layered) => layered.declare(paths),
            Kind::Evolving(series) => series.declare(paths),
        }
        paths.check_one_printed()
    }

    pub(crate) fn run(self) -> Result<ExitCode> {
        match self.kind {
            Kind::Lfr(kind) => kind.files.write(&kind.parameters.generate()?),
            Kind::GirvanNewman(kind) => kind.files.write(&kind.parameters.generate()?),
            Kind::ErdosRenyi(kind) => kind.files.write(&kind.parameters.generate()?),
            Kind::RingOfCliques(kind) => kind.files.write(&kind.parameters.generate()?),
            Kind::Layered(layered) => layered.write(),
            Kind::Evolving(series) => series.write(),
        }?;
        Ok(ExitCode::SUCCESS)
    }
}
