//! The options that set a game's parameters. Each has the name of its field in [`Settings`].

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use nashnet::io::CommunityFormat;
use nashnet::{Cover, Graph};
use nashnet_frontend::games::{GainChoice, Settings};

use crate::Result;
use crate::input::{ReadOptions, load};

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Parameters {
    /// Play the rule as it was published
    #[arg(long)]
    paper: bool,

    /// Higher gives smaller communities [default: 1]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    resolution: Option<f64>,

    /// Give each node exactly one community
    #[arg(long, alias = "one-label")]
    partition: bool,

    /// Give this level of the hierarchy, counted from 1, so that 1 is level-0.txt [default: the game's choice]
    #[arg(long, value_name = "N")]
    level: Option<usize>,

    /// Divide the tree until no leaf has more than this many nodes; see --tree
    #[arg(long, value_name = "N")]
    leaf_size: Option<usize>,

    /// Divide each of these communities, and list only their nodes
    #[arg(long, value_name = "FILE")]
    within: Option<PathBuf>,

    /// Exactly this many communities
    #[arg(long = "communities", value_name = "N")]
    community_count: Option<usize>,

    /// The fewest nodes in a community
    #[arg(long, value_name = "N")]
    min_size: Option<usize>,

    /// The most nodes in a community
    #[arg(long, value_name = "N")]
    max_size: Option<usize>,

    /// Nodes that must be in one community, two or more on each line
    #[arg(long, value_name = "FILE")]
    must_link: Option<PathBuf>,

    /// Nodes of which no two may be in one community, two or more on each line
    #[arg(long, value_name = "FILE")]
    cannot_link: Option<PathBuf>,

    /// What nodes play for [default: modularity]
    #[arg(long, value_name = "NAME", value_parser = gains())]
    gain: Option<GainChoice>,

    /// Use Barber's modularity on a bipartite graph
    #[arg(long)]
    barber: bool,

    /// Gain by the constant Potts model, where a community must pass this density
    #[arg(long, value_name = "DENSITY", allow_negative_numbers = true)]
    potts: Option<f64>,

    /// What a node pays, in edges, for each community after its first; higher gives less overlap
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    label_price: Option<f64>,

    /// Move whole groups from --start too, and not only single nodes
    #[arg(long)]
    regroup: bool,

    /// On a directed graph, give each node one community as a sender and one as a receiver
    #[arg(long)]
    sender_receiver: bool,

    /// After play, also put a node in each community of which it is linked to this share
    #[arg(long, value_name = "THRESHOLD", allow_negative_numbers = true)]
    legitimacy: Option<f64>,

    /// The weight of a coalition's cost on level 1, 2 and so on [default: 1/sqrt(edges) on level 1]
    #[arg(long, value_name = "X,...", value_delimiter = ',', allow_negative_numbers = true)]
    alpha: Option<Vec<f64>>,

    /// That weight on the levels which --alpha leaves out [default: 0.25]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    upper_alpha: Option<f64>,

    /// Up to 1; lower gives smaller coalitions [default: chosen from the graph, or 1 with --paper]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    beta: Option<f64>,

    /// Refuse merges that bring a coalition to sqrt(2 beta edges) inner edges
    #[arg(long)]
    condition_3: bool,

    /// How information spreads [default: egadm]
    #[arg(long, value_name = "MODEL", value_parser = models())]
    diffusion: Option<String>,

    /// How many runs of the diffusion to average [default: 128, down to 16 on large graphs]
    #[arg(long, value_name = "N")]
    trials: Option<usize>,

    /// The probability that EGADM flips a bit after a meeting [default: 0.05]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    mutation: Option<f64>,

    #[command(flatten)]
    pub(super) files: Files,
}

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Files {
    /// Write the communities before the single moves, and those moves, as JSON
    #[arg(long, value_name = "FILE")]
    pub(super) trace: Option<PathBuf>,

    /// Write each node that would gain by moving if it were free to, with its best move, as TSV
    #[arg(long, value_name = "FILE")]
    pub(super) unstable: Option<PathBuf>,

    /// Write the change in modularity if any node moved to any community, as TSV
    #[arg(long, value_name = "FILE")]
    pub(super) rm: Option<PathBuf>,
}

fn gains() -> impl TypedValueParser<Value = GainChoice> {
    let names = PossibleValuesParser::new(GainChoice::NAMES.map(|gain| gain.0));
    names.try_map(|name| GainChoice::named(&name).map_err(super::worded))
}

fn models() -> PossibleValuesParser {
    PossibleValuesParser::new([
        PossibleValue::new("egadm").help("Crossover and mutation"),
        PossibleValue::new("gadm").help("Crossover alone"),
        PossibleValue::new("none").help("The graph's weights are measured flows"),
    ])
}

impl Parameters {
    /// The settings before the graph is read. What comes from files is there, but empty.
    pub(super) fn settings(&self) -> Settings {
        Settings {
            paper: self.paper,
            resolution: self.resolution,
            barber: self.barber,
            potts: self.potts,
            gain: self.gain.clone(),
            label_price: self.label_price,
            partition: self.partition,
            level: self.level,
            leaf_size: self.leaf_size,
            within: self.within.as_ref().map(|_| Cover::default()),
            communities: self.community_count,
            min_size: self.min_size,
            max_size: self.max_size,
            must_link: self.must_link.as_ref().map(|_| Vec::new()),
            cannot_link: self.cannot_link.as_ref().map(|_| Vec::new()),
            regroup: self.regroup,
            sender_receiver: self.sender_receiver,
            legitimacy: self.legitimacy,
            alpha: self.alpha.clone(),
            upper_alpha: self.upper_alpha,
            beta: self.beta,
            condition_3: self.condition_3,
            diffusion: self.diffusion.clone(),
            trials: self.trials,
            mutation: self.mutation,
            trace: self.files.trace.is_some(),
            unstable: self.files.unstable.is_some(),
            rm: self.files.rm.is_some(),
            ..Settings::default()
        }
    }

    /// Adds the must-links, the cannot-links and the communities to divide from their files.
    pub(super) fn read_links(
        &self,
        settings: Settings,
        graph: &Graph,
        input: &ReadOptions,
    ) -> Result<Settings> {
        let read = |path: &Option<PathBuf>| path.as_deref().map(|path| lines(graph, input, path));
        let (must_link, cannot_link) = (read(&self.must_link), read(&self.cannot_link));
        let within = self.within.as_deref().map(|path| input.communities(graph, path));
        Ok(Settings {
            within: within.transpose()?,
            must_link: must_link.transpose()?,
            cannot_link: cannot_link.transpose()?,
            ..settings
        })
    }
}

/// The format is fixed, since two names on a line could also be a node and its community.
fn lines(graph: &Graph, input: &ReadOptions, path: &Path) -> Result<Vec<Vec<u32>>> {
    let reader = input.reader().community_format(CommunityFormat::Lines);
    let from_file = |path: &Path| reader.communities_file(graph, path);
    let cover = load(path, from_file, |stdin| reader.communities(graph, stdin))?;
    if let Some(&[node]) = cover.communities().find(|nodes| nodes.len() < 2) {
        let (path, name) = (path.display(), graph.name(node));
        return Err(
            format!("{path}: a line has only {name:?}; expected two different nodes").into()
        );
    }
    Ok(cover.communities().map(<[u32]>::to_vec).collect())
}
