//! The picture of a graph, node by node or community by community.

mod nodes;
mod overview;
mod settings;
mod shading;

use nashnet_graph::{Cover, Graph};

use crate::error::{DrawError, same_count, same_nodes};
use crate::layout::Layout;
use crate::legend;
use settings::Settings;
use shading::Shading;

/// The graph, laid out so that its communities show.
///
/// A node has its community's colour, and is a pie if it has several. Negative edges are red and
/// dashed. A large graph is drawn as its graph of communities. A legend describes the largest.
/// The time is O(m log m) for m edges.
///
/// ```
/// use nashnet_graph::{Cover, Graph};
///
/// let bow_tie = Graph::from_edges(5, [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)])?;
/// let cover = Cover::new(5, [[0, 1, 2], [2, 3, 4]])?;
/// let svg = nashnet_draw::Network::new(&bow_tie, &cover).title("A bow tie").to_svg()?;
/// assert!(svg.contains("2: communities 0, 1"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Network<'a> {
    graph: &'a Graph,
    cover: &'a Cover,
    title: String,
    seed: u64,
    names: bool,
    max_nodes: Option<usize>,
    max_communities: usize,
    legend: Option<bool>,
    descriptions: Option<Vec<String>>,
    color_by: Option<String>,
    positions: Option<Vec<[f64; 2]>>,
}

impl<'a> Network<'a> {
    /// A picture of these communities of this graph.
    pub fn new(graph: &'a Graph, cover: &'a Cover) -> Self {
        Self {
            graph,
            cover,
            title: String::new(),
            seed: 0,
            names: true,
            max_nodes: None,
            max_communities: 250,
            legend: None,
            descriptions: None,
            color_by: None,
            positions: None,
        }
    }

    /// The heading.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Chooses among layouts. One seed gives one picture, on any platform. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Whether to write names, as is the default: every node's up to 200 nodes, and beyond that one
    /// for each large community, after a member that belongs mostly to it. Tooltips always have them.
    pub fn names(mut self, names: bool) -> Self {
        self.names = names;
        self
    }

    /// A graph with more nodes is drawn as its graph of communities. The default is 5,000, and no
    /// limit with [`positions`](Self::positions).
    pub fn max_nodes(mut self, count: usize) -> Self {
        self.max_nodes = Some(count);
        self
    }

    /// How many of the largest communities a graph of communities shows. The default is 250.
    pub fn max_communities(mut self, count: usize) -> Self {
        self.max_communities = count;
        self
    }

    /// Whether to number the 24 largest communities, and describe them in a legend. By default that
    /// is done if names are written or descriptions are given.
    pub fn legend(mut self, legend: bool) -> Self {
        self.legend = Some(legend);
        self
    }

    /// What the legend says of each community, in their order. By default it is their clearest
    /// traits among the graph's attributes, or else their best-connected members.
    pub fn descriptions(
        mut self,
        descriptions: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.descriptions = Some(descriptions.into_iter().map(Into::into).collect());
        self
    }

    /// Colours nodes by one of the graph's attributes: by the twelve commonest categories, or on a
    /// scale of numbers. Communities then show as grey patches.
    pub fn color_by(mut self, attribute: impl Into<String>) -> Self {
        self.color_by = Some(attribute.into());
        self
    }

    /// Each node's `[x, y]` in any unit, with y upwards, in place of the layout.
    pub fn positions(mut self, positions: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.positions = Some(positions.into_iter().collect());
        self
    }

    /// The picture as an SVG document.
    pub fn to_svg(&self) -> Result<String, DrawError> {
        let Self { graph, cover, seed, names, max_communities, .. } = *self;
        same_nodes(graph, cover)?;
        if let Some(own) = &self.descriptions {
            same_count("descriptions", cover.community_count(), own.len())?;
        }
        let given =
            self.positions.as_ref().map(|at| Layout::given(graph, cover, at)).transpose()?;
        let shading = self.color_by.as_ref().map(|name| Shading::new(graph.attribute(name)?));
        let most = self.max_nodes.unwrap_or(if given.is_some() { usize::MAX } else { 5000 });
        let large = graph.node_count() > most;
        let (mut listed, mut descriptions) = (Vec::new(), Vec::new());
        if self.legend.unwrap_or(names || self.descriptions.is_some()) {
            listed = legend::listed(cover, if large { max_communities } else { usize::MAX });
            let found = || legend::descriptions(graph, cover);
            descriptions = self.descriptions.clone().unwrap_or_else(found);
        }
        let (title, shading) = (&self.title, shading.transpose()?);
        let settings = Settings {
            graph,
            cover,
            title,
            seed,
            names,
            max_communities,
            listed,
            descriptions,
            shading,
            given,
        };
        Ok(if large { overview::draw(&settings) } else { nodes::draw(&settings) })
    }
}
