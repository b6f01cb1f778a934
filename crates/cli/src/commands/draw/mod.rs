mod flow;
mod page;
mod positions;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::mpsc;

use nashnet::draw::internal::tree_of;
use nashnet::draw::{Adjacency, Chart, Dendrogram, Flow, Levels, Matrix, Network};
use nashnet::io::output::without_gz;
use nashnet::{Cover, Graph, Hierarchy, Options, Outcome};
use nashnet_frontend::pictures::measure_table;

use crate::data::Keep;
use crate::games::GameArgs;
use crate::input::GraphInput;
use crate::output::{Sink, is_level_name, level_name};
use crate::paths::Paths;
use crate::play::PlayArgs;
use crate::progress::ProgressLine;
use crate::{Result, console};

/// Draw communities as an SVG figure or an interactive HTML page
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphInput,

    /// The communities to draw [default: those that --game finds]
    communities: Option<PathBuf>,

    /// The file to write, ending in .svg or .html; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// What to draw [default: graph, or page for an .html file]
    #[arg(short, long, value_name = "KIND")]
    picture: Option<Picture>,

    /// The heading
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// The levels of a hierarchy, finest first, or the folder that `detect --levels` wrote
    #[arg(long, value_name = "PATH", num_args = 1..)]
    levels: Vec<PathBuf>,

    /// The most nodes to draw one by one [default: 5000 in a graph, 150 in a matrix, 120 in
    /// legitimacy and rm]
    #[arg(long, value_name = "N")]
    max_nodes: Option<usize>,

    /// How many of the largest to show [default: 250 in a graph of communities, 60 in a tree, 14 in
    /// legitimacy and rm, 24 in a flow]
    #[arg(long, value_name = "N")]
    max_communities: Option<usize>,

    /// Leave the names out of a graph
    #[arg(long)]
    no_names: bool,

    /// Leave out the legend, which numbers and describes the largest communities
    #[arg(long)]
    no_legend: bool,

    /// Colour the nodes by a column of --nodes, or by an attribute in the graph's file
    #[arg(long, alias = "colour-by", value_name = "ATTRIBUTE")]
    color_by: Option<String>,

    /// Where the nodes are: a table of node, x and y, or two columns or attributes such as lon,lat
    #[arg(long, value_name = "FILE|X,Y")]
    positions: Option<PathBuf>,

    /// Leave the payoffs out of a page, which makes it smaller
    #[arg(long)]
    no_payoffs: bool,

    #[command(flatten)]
    game: GameArgs,

    #[command(flatten)]
    play: PlayArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Picture {
    /// The nodes and links; if they are too many, the graph of communities
    Graph,
    /// The graph of communities
    Communities,
    /// The weights as a heat map, ordered by community; it suits correlations
    Matrix,
    /// A matrix of how far each node belongs to each community
    Legitimacy,
    /// A matrix of what each move of a node would add to modularity
    Rm,
    /// The levels of the game's hierarchy, or of --levels
    Hierarchy,
    /// The tree of the game's communities, or of --levels, with their descriptions
    Tree,
    /// The game's potential round by round, starting from COMMUNITIES if they are given
    Potential,
    /// Communities through time; in place of GRAPH give the folder that `track` wrote
    Flow,
    /// HTML: zoom, search, go down the tree, and click a node for its payoffs in --game
    Page,
}

impl Args {
    pub(crate) fn declare(&self, paths: &mut Paths) -> Result<()> {
        paths.output("output", "the picture");
        paths.reads_in("the memberships", &self.graph.path, |name| name == flow::TABLE);
        self.levels.iter().for_each(|folder| paths.reads_in("a level", folder, is_level_name));
        self.game.declare(paths)
    }

    pub(crate) fn run(mut self) -> Result<ExitCode> {
        self.graph.data.keep = Keep::OfNodes;
        let picture = self.picture()?;
        self.play.start_threads()?;
        let sink = Sink::open(Some(&self.output))?;
        let document = match picture {
            Picture::Flow => {
                let flow = flow::read(&self.graph.path)?.title(self.title());
                self.max_communities.into_iter().fold(flow, Flow::max_communities).to_svg()
            }
            _ => self.draw(picture, &self.graph.read()?)?,
        };
        sink.write(|out| out.write_all(document.as_bytes()))?;
        Ok(ExitCode::SUCCESS)
    }

    /// Refuses a picture that does not go with the file's extension or with an option.
    fn picture(&self) -> Result<Picture> {
        use Picture::*;
        let extension = without_gz(&self.output).extension().map(|text| text.to_ascii_lowercase());
        let picture = match (extension.as_ref().map(|text| text.to_str()), self.picture) {
            (Some(Some("html" | "htm")), None | Some(Page)) => Page,
            (Some(Some("html" | "htm")), _) => return Err("this picture needs an .svg file".into()),
            (Some(Some("svg")), Some(Page)) => return Err("a page needs an .html file".into()),
            (Some(Some("svg")) | None, picture) => picture.unwrap_or(Graph),
            _ => return Err(format!("{} must end in .svg or .html", self.output.display()).into()),
        };
        let limited = [Graph, Communities, Legitimacy, Rm, Tree, Flow];
        let options: [(&str, bool, &[Picture]); 9] = [
            ("COMMUNITIES", self.communities.is_some() && picture == Flow, &[]),
            ("--levels", !self.levels.is_empty(), &[Hierarchy, Tree, Page]),
            ("--max-nodes", self.max_nodes.is_some(), &[Graph, Matrix, Legitimacy, Rm]),
            ("--max-communities", self.max_communities.is_some(), &limited),
            ("--no-names", self.no_names, &[Graph, Communities]),
            ("--no-legend", self.no_legend, &[Graph, Communities]),
            ("--color-by", self.color_by.is_some(), &[Graph, Communities]),
            ("--positions", self.positions.is_some(), &[Graph, Communities, Page]),
            ("--no-payoffs", self.no_payoffs, &[Page]),
        ];
        match options.iter().find(|(_, given, takers)| *given && !takers.contains(&picture)) {
            Some((option, ..)) => Err(format!("this picture does not take {option}").into()),
            None => Ok(picture),
        }
    }

    fn title(&self) -> &str {
        self.title.as_deref().unwrap_or_default()
    }

    fn draw(&self, picture: Picture, graph: &Graph) -> Result<String> {
        let input = &self.graph.options;
        let given = self.communities.as_ref().map(|path| input.communities(graph, path));
        let (given, options) = (given.transpose()?, self.play.options(graph, input)?);
        if picture == Picture::Potential {
            return self.potential(graph, given.into_iter().fold(options, Options::start));
        }
        let positions = self.positions.as_ref().map(|given| positions::read(graph, given, input));
        let positions = positions.transpose()?;
        if let Some(name) = &self.color_by {
            graph.attribute(name).map_err(|error| format!("--color-by: {error}"))?;
        }
        let (mut levels, mut tree) = (self.read_levels(graph)?, None);
        let cover = match given.or_else(|| levels.last().cloned()) {
            Some(cover) => cover,
            None => {
                let found = self.solve(graph, options.clone())?;
                levels = found.hierarchy().levels().to_vec();
                tree = matches!(picture, Picture::Tree | Picture::Page).then(|| found.tree());
                found.into_cover()
            }
        };
        let _line = ProgressLine::new("drawing");
        let tree = || tree.map_or_else(|| tree_of(graph, &levels, &cover), Ok);
        Ok(match picture {
            Picture::Page => {
                let tree = tree()?;
                let (hierarchy, file) = (Hierarchy::new(levels)?, self.graph.path.file_name());
                let file =
                    file.filter(|&name| name != "-").map(|name| name.to_string_lossy().into());
                let page = nashnet::draw::Page::new(graph, &cover)
                    .hierarchy(&hierarchy)
                    .tree(&tree)
                    .seed(self.play.seed);
                let mut page = self
                    .title
                    .clone()
                    .or(file)
                    .into_iter()
                    .fold(page, |page, title| page.title(title));
                if let Some(positions) = positions {
                    page = page.positions(positions);
                }
                if !self.no_payoffs {
                    let game = (self.game.name(), &self.game.rules(graph, &self.graph.options)?);
                    page = page::with_payoffs(page, game, graph, &cover, &options)?;
                }
                page.to_html()?
            }
            Picture::Hierarchy => {
                if levels.is_empty() {
                    console::note("there is only one level; give more with --levels");
                    levels.push(cover);
                }
                Levels::new(graph, &Hierarchy::new(levels)?).title(self.title()).to_svg()?
            }
            Picture::Tree => {
                let tree = tree()?;
                let picture = Dendrogram::new(graph, &tree).title(self.title());
                self.max_communities
                    .into_iter()
                    .fold(picture, Dendrogram::max_communities)
                    .to_svg()?
            }
            Picture::Matrix => {
                let picture = Adjacency::new(graph, &cover).title(self.title());
                self.max_nodes.into_iter().fold(picture, Adjacency::max_nodes).to_svg()?
            }
            Picture::Legitimacy | Picture::Rm => self.matrix(picture, graph, &cover)?,
            _ => {
                let most = if picture == Picture::Communities { Some(0) } else { self.max_nodes };
                let network = Network::new(graph, &cover).title(self.title());
                let network = most.into_iter().fold(network, Network::max_nodes);
                let mut network =
                    self.max_communities.into_iter().fold(network, Network::max_communities);
                if let Some(positions) = positions {
                    network = network.positions(positions);
                }
                if let Some(attribute) = &self.color_by {
                    network = network.color_by(attribute);
                }
                if self.no_legend {
                    network = network.legend(false);
                }
                network.seed(self.play.seed).names(!self.no_names).to_svg()?
            }
        })
    }

    fn read_levels(&self, graph: &Graph) -> Result<Vec<Cover>> {
        let read = |path: &Path| self.graph.options.communities(graph, path);
        match &self.levels[..] {
            [folder] if folder.is_dir() => {
                let paths = (0..).map(|level| (level, folder.join(level_name(level))));
                let found = paths.take_while(|(level, path)| *level == 0 || path.exists());
                found.map(|(_, path)| read(&path)).collect()
            }
            files => files.iter().map(|path| read(path)).collect(),
        }
    }

    fn solve(&self, graph: &Graph, options: Options) -> Result<Outcome> {
        let (rules, line) =
            (self.game.rules(graph, &self.graph.options)?, ProgressLine::new("playing"));
        let options = options.observer(line.observer());
        let found = rules.solver().solve_with(graph, &options)?;
        rules.describe(graph, &found, &options)?;
        found.notes().iter().for_each(console::note);
        let count = console::counted(found.communities().len(), "community");
        console::say(format_args!("{}: {count}, {}", self.game.name(), found.stop()));
        Ok(found)
    }

    fn potential(&self, graph: &Graph, options: Options) -> Result<String> {
        let (sender, rounds) = mpsc::channel();
        let found = self.solve(graph, options.observer(move |now| _ = sender.send(now.gained)))?;
        let label = match found.potential() {
            Some(_) => "rise in the potential",
            None => "sum of the payoffs of all moves",
        };
        let chart = Chart::potential([0.0].into_iter().chain(rounds.try_iter()));
        Ok(chart.title(self.title()).y_label(label).to_svg()?)
    }

    fn matrix(&self, picture: Picture, graph: &Graph, cover: &Cover) -> Result<String> {
        let matrix = measure_table(graph, cover, picture == Picture::Legitimacy)?;
        let matrix = self.max_nodes.into_iter().fold(matrix, Matrix::max_nodes);
        let matrix = self.max_communities.into_iter().fold(matrix, Matrix::max_communities);
        Ok(matrix.title(self.title()).to_svg()?)
    }
}
