//! The options that choose the tracker.

use std::path::Path;

use clap::builder::{PossibleValue, PossibleValuesParser};
use nashnet::Options;
use nashnet_frontend::any_tracker::AnyTracker;
use nashnet_frontend::tracking::Tracking;

use crate::Result;
use crate::games::worded;

fn games() -> PossibleValuesParser {
    PossibleValuesParser::new([
        PossibleValue::new("dynamic").help("Modularity, with a memory of earlier snapshots"),
        PossibleValue::new("auto")
            .help("The tree of detect's default game, changed only where the graph is"),
    ])
}

fn gains() -> PossibleValuesParser {
    PossibleValuesParser::new([
        PossibleValue::new("modularity").help("Plain modularity, or modularity at --resolution"),
        PossibleValue::new("similarity").help("The paper's similarity of neighborhoods"),
    ])
}

fn starts() -> PossibleValuesParser {
    PossibleValuesParser::new([
        PossibleValue::new("all").help("All of a node's past communities (D-GT)"),
        PossibleValue::new("previous").help("Its last community (D-GTP)"),
        PossibleValue::new("alone").help("One of its own (D-GTS)"),
    ])
}

#[derive(clap::Args)]
#[command(next_help_heading = "Game")]
pub(super) struct GameOptions {
    /// The game to follow [default: dynamic]
    #[arg(long, value_name = "NAME", value_parser = games())]
    game: Option<String>,

    /// Divide the tree until no leaf has more than this many nodes (auto)
    #[arg(long, value_name = "N")]
    leaf_size: Option<usize>,

    /// How much a snapshot counts against the next, from 0 (no memory) to below 1 [default: 0.88]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    memory: Option<f64>,

    /// What nodes play for [default: modularity at a resolution chosen from the graph]
    #[arg(long, value_parser = gains())]
    gain: Option<String>,

    /// The resolution of modularity; a higher one gives smaller communities
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true)]
    resolution: Option<f64>,

    /// Play D-GT as published, by default with the similarity gain
    #[arg(long)]
    paper: bool,

    /// What each snapshot starts from [default: previous, or all with --paper]
    #[arg(long, value_parser = starts())]
    start: Option<String>,

    /// Let a node be in several communities
    #[arg(long)]
    overlap: bool,

    /// The change in size that counts as growth or shrinking [default: 0.1]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    growth_threshold: Option<f64>,

    /// One seed gives one result [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// The number of threads, which never changes the result [default: all cores]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl GameOptions {
    pub(super) fn tracker(&self, known: bool) -> Result<AnyTracker> {
        let options = Options::new().seed(self.seed.unwrap_or(0));
        Ok(self.tracking(known).plan().map_err(worded)?.tracker(options)?)
    }

    /// Options may repeat what the file holds, but not contradict it.
    pub(super) fn resume(&self, path: &Path, known: bool) -> Result<AnyTracker> {
        let tracker = AnyTracker::load(path)?;
        if !self.tracking(known).agrees_with(&tracker).map_err(worded)?
            || self.seed.is_some_and(|seed| seed != tracker.seed())
        {
            let file = path.display();
            return Err(format!("{file} was saved with other game options; leave them out").into());
        }
        Ok(tracker)
    }

    pub(super) fn start_threads(&self) -> Result<()> {
        let pool = |threads: u16| rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        Ok(self.threads.map_or(Ok(()), |threads| pool(threads).build_global())?)
    }

    fn tracking(&self, known: bool) -> Tracking {
        Tracking {
            game: self.game.clone(),
            leaf_size: self.leaf_size,
            known,
            paper: self.paper,
            gain: self.gain.clone(),
            resolution: self.resolution,
            start: self.start.clone().or((self.paper && known).then(|| "alone".into())),
            memory: self.memory,
            overlap: self.overlap,
            growth_threshold: self.growth_threshold,
        }
    }
}
