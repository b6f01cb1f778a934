//! The `nashnet` command.

mod commands;
mod console;
mod data;
mod facts;
mod games;
mod input;
mod interrupt;
mod output;
mod paths;
mod play;
mod progress;
mod result;
mod wording;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use result::Result;

const EPILOGUE: &str = "\
Example:
  nashnet generate lfr --nodes 1000 -o demo.edges
  nashnet detect demo.edges -o found.txt
  nashnet score demo.edges found.txt --truth demo.truth

Exit codes: 0 success, 1 verify found a profitable move, 2 bad usage or input, 130 interrupted,
143 terminated.";

/// Community detection as a game
#[derive(Parser)]
#[command(name = "nashnet", version, after_help = EPILOGUE)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,

    /// Print no notes, summary or progress
    #[arg(short, long, global = true, display_order = 900)]
    quiet: bool,
}

fn main() -> ExitCode {
    let mut command = Cli::command().mut_subcommand("detect", commands::shorten_help);
    command = command.mut_subcommands(data::refuse_if_unplayed);
    let matches = command.get_matches_mut();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|e| e.format(&mut command).exit());
    console::set_quiet(cli.quiet);
    let paths = paths::Paths::given(&command, &matches);
    interrupt::install().and_then(|()| cli.command.run(paths, Cli::command)).unwrap_or_else(
        |error| {
            console::error(input::worded(&*error));
            ExitCode::from(2)
        },
    )
}
