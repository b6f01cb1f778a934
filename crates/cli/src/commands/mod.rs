//! One module for each subcommand, with an `Args` and its `run`. One that writes files also has
//! `declare`, which says which.

#[cfg(feature = "cluster")]
mod cluster;
mod completions;
mod describe;
mod detect;
mod draw;
mod explain;
mod generate;
mod info;
mod score;
mod track;
mod verify;

use std::process::ExitCode;

use crate::Result;
use crate::paths::Paths;
pub(crate) use detect::shorten_help;

#[derive(clap::Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is only ever one value")]
pub(crate) enum Command {
    Detect(detect::Args),
    Describe(describe::Args),
    Track(track::Args),
    Score(score::Args),
    Verify(verify::Args),
    Explain(explain::Args),
    Draw(draw::Args),
    Info(info::Args),
    Generate(generate::Args),
    #[cfg(feature = "cluster")]
    Cluster(cluster::Args),
    Completions(completions::Args),
}

impl Command {
    fn declare(&self, paths: &mut Paths) -> Result<()> {
        match self {
            Self::Detect(args) => args.declare(paths)?,
            Self::Describe(args) => args.declare(paths)?,
            Self::Track(args) => args.declare(paths),
            Self::Verify(args) => args.declare(paths)?,
            Self::Explain(args) => args.declare(paths)?,
            Self::Draw(args) => args.declare(paths)?,
            Self::Generate(args) => args.declare(paths)?,
            #[cfg(feature = "cluster")]
            Self::Cluster(args) => args.declare(paths),
            Self::Score(_) | Self::Info(_) | Self::Completions(_) => paths.prints("the result"),
        }
        Ok(())
    }

    pub(crate) fn run(self, mut paths: Paths, program: fn() -> clap::Command) -> Result<ExitCode> {
        self.declare(&mut paths)?;
        paths.check()?;
        match self {
            Self::Detect(args) => args.run(),
            Self::Describe(args) => args.run(),
            Self::Track(args) => args.run(paths),
            Self::Score(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Explain(args) => args.run(),
            Self::Draw(args) => args.run(),
            Self::Info(args) => args.run(),
            Self::Generate(args) => args.run(),
            #[cfg(feature = "cluster")]
            Self::Cluster(args) => args.run(),
            Self::Completions(args) => args.run(&mut program()),
        }
    }
}
