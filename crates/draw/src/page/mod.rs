//! The interactive page: its data, and the markup, style and script around them.

mod payoff;

use nashnet_graph::{Branch, Cover, Graph, Hierarchy, Side, Tree};
use nashnet_metrics::{Description, describe};
use serde::Serialize;

pub use payoff::Payoff;

use crate::assignment::Assignment;
use crate::error::{cover_of_branches, same_count, same_nodes};
use crate::geometry::Rect;
use crate::labels::make_room;
use crate::layout::{Layout, SMALL};
use crate::palette::{COLOR_COUNT, Color};
use crate::text::{self, summary};
use crate::{DrawError, coloring};
use payoff::Payoffs;

/// One HTML file in which to zoom, search for a node, choose a level, go down the tree, read
/// what each community is, and click a node to see its communities, links and payoffs.
/// It loads nothing from anywhere.
///
/// ```
/// use nashnet_draw::{Page, Payoff};
/// use nashnet_graph::{Cover, classics};
///
/// let graph = classics::karate();
/// let cover = Cover::from_memberships(graph.nodes().map(|node| [node / 17]));
/// let payoffs = graph.nodes().map(|node| {
///     Payoff::new().part("utility", graph.degree(node)).alternative("leave", -graph.degree(node))
/// });
/// let html = Page::new(&graph, &cover).payoffs("my game", payoffs).to_html()?;
/// assert!(html.starts_with("<!doctype html>"));
/// # Ok::<(), nashnet_draw::DrawError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Page<'a> {
    graph: &'a Graph,
    cover: &'a Cover,
    levels: &'a [Cover],
    tree: Option<&'a Tree>,
    positions: Option<Vec<[f64; 2]>>,
    descriptions: Option<Vec<String>>,
    payoffs: Option<Payoffs>,
    title: String,
    seed: u64,
}

/// What the script reads. `Data` in model.js describes each field.
#[derive(Serialize)]
struct Data<'a> {
    names: Vec<String>,
    places: Vec<i64>,
    squares: Vec<u32>,
    directed: bool,
    targets: Vec<Vec<u32>>,
    weights: Vec<f64>,
    levels: Vec<Level<'a>>,
    shown: usize,
    tree: Vec<Part<'a>>,
    palette: Vec<String>,
    payoffs: Option<&'a Payoffs>,
}

#[derive(Serialize)]
struct Level<'a> {
    name: String,
    summary: String,
    members: Vec<&'a [u32]>,
    colors: Vec<String>,
    representatives: Vec<u32>,
    about: Vec<About>,
}

/// A community of the tree.
#[derive(Serialize)]
struct Part<'a> {
    parent: Option<u32>,
    chosen: bool,
    members: &'a [u32],
    about: About,
}

#[derive(Serialize)]
struct About {
    label: String,
    /// Pairs of a name and a value.
    facts: Vec<[String; 2]>,
}

fn about(graph: &Graph, cover: &Cover) -> Vec<About> {
    let about = |row: &Description| {
        let measures = [("density", row.density), ("conductance", row.conductance)];
        let measures =
            measures.into_iter().filter_map(|(name, x)| Some([name.into(), text::number(x?, 3)]));
        let traits = row.traits.iter().map(|found| {
            let [inside, overall] = [found.inside, found.overall].map(|x| match found.value {
                Some(_) => format!("{:.0}%", 100.0 * x),
                None => text::number(x, 3),
            });
            [text::visible(&found.to_string()), format!("{inside} vs {overall}")]
        });
        About { label: text::visible(&row.label(graph)), facts: traits.chain(measures).collect() }
    };
    describe(graph, cover).expect("the cover is of this graph").iter().map(about).collect()
}

impl<'a> Page<'a> {
    /// A page for these communities of this graph.
    pub fn new(graph: &'a Graph, cover: &'a Cover) -> Self {
        let (tree, positions, descriptions, payoffs) = Default::default();
        let title = "Communities".into();
        Self { graph, cover, levels: &[], tree, positions, descriptions, payoffs, title, seed: 0 }
    }

    /// The heading.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Chooses among layouts, as for a [`Network`](crate::Network). The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Levels to choose from. A level recolours the nodes and leaves them in place.
    pub fn hierarchy(mut self, hierarchy: &'a Hierarchy) -> Self {
        self.levels = hierarchy.levels();
        self
    }

    /// A tree to go down. A community's parts are coloured while it is open.
    pub fn tree(mut self, tree: &'a Tree) -> Self {
        self.tree = Some(tree);
        self
    }

    /// Each node's `[x, y]` in any unit, with y upwards, in place of the layout.
    pub fn positions(mut self, positions: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.positions = Some(positions.into_iter().collect());
        self
    }

    /// What to call each community, as in [`Network::descriptions`](crate::Network::descriptions).
    pub fn descriptions(
        mut self,
        descriptions: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.descriptions = Some(descriptions.into_iter().map(Into::into).collect());
        self
    }

    /// What each node, in order, gets from its communities in the named game.
    pub fn payoffs(
        mut self,
        game: impl Into<String>,
        payoffs: impl IntoIterator<Item = Payoff>,
    ) -> Self {
        self.payoffs = Some(Payoffs::new(&game.into(), payoffs));
        self
    }

    /// The page as an HTML document.
    pub fn to_html(&self) -> Result<String, DrawError> {
        let graph = self.graph;
        self.levels.iter().chain([self.cover]).try_for_each(|cover| same_nodes(graph, cover))?;
        self.payoffs.iter().try_for_each(|payoffs| payoffs.check(graph))?;
        let data = serde_json::to_string(&self.data()?).expect("the data has no map");
        let title = text::escape(&self.title);
        // With no `<` in it, the data cannot end its element.
        let data = data.replace('<', "\\u003c");
        let style = include_str!("page.css");
        let script =
            concat!(include_str!("model.js"), include_str!("view.js"), include_str!("panel.js"));
        Ok(format!(
            include_str!("page.html"),
            title = title,
            style = style,
            data = data,
            script = script
        ))
    }

    fn layout(&self) -> Result<Layout, DrawError> {
        let graph = self.graph;
        if let Some(positions) = &self.positions {
            return Layout::given(graph, self.cover, positions);
        }
        let mut layout = Layout::new(graph, self.cover, self.seed);
        if graph.node_count() <= SMALL {
            // In hundredths of a unit, as the page has them.
            layout.nodes.iter_mut().for_each(|at| *at = at.map(|value| 100.0 * value));
            let boxes = vec![Rect::around([0.0; 2], [45.0; 2]); graph.node_count()];
            make_room(&mut layout.nodes, &boxes);
            layout.nodes.iter_mut().for_each(|at| *at = at.map(|value| value / 100.0));
        }
        Ok(layout)
    }

    /// A tree that has nothing but roots adds nothing to the list of communities.
    fn parts(&self) -> Result<Vec<Part<'a>>, DrawError> {
        let deep = self.tree.filter(|tree| tree.communities().any(|branch| branch.depth() > 0));
        let branches = || deep.into_iter().flat_map(Tree::communities);
        let part = |(branch, about): (Branch<'a>, About)| {
            let parent = branch.parent().map(Branch::id);
            Part { parent, chosen: branch.is_chosen(), members: branch.nodes(), about }
        };
        let cover = cover_of_branches(self.graph, branches())?;
        Ok(branches().zip(about(self.graph, &cover)).map(part).collect())
    }

    fn data(&self) -> Result<Data<'_>, DrawError> {
        let (graph, layout) = (self.graph, self.layout()?);
        let level = |name: String, cover: &'a Cover| {
            let assignment = Assignment::new(graph, cover);
            let colors = coloring::colors(graph, cover, &assignment, &layout.nodes);
            Level {
                name,
                summary: summary(graph, cover),
                members: cover.communities().collect(),
                colors: colors.iter().map(ToString::to_string).collect(),
                representatives: assignment.representatives(graph, cover),
                about: about(graph, cover),
            }
        };
        let sorted = self.cover.clone().sorted();
        let shown = self.levels.iter().position(|cover| cover.clone().sorted() == sorted);
        // The cover's own numbers are the ones that the payoffs use.
        let numbered = |(n, cover)| {
            level(format!("level {}", n + 1), if shown == Some(n) { self.cover } else { cover })
        };
        let mut levels: Vec<_> = self.levels.iter().enumerate().map(numbered).collect();
        if shown.is_none() {
            levels.push(level("as given".into(), self.cover));
        }
        let shown = shown.unwrap_or(levels.len() - 1);
        if let Some(own) = &self.descriptions {
            same_count("descriptions", self.cover.community_count(), own.len())?;
            let labels = levels[shown].about.iter_mut().zip(own);
            labels.for_each(|(about, own)| about.label = text::visible(own));
        }
        let mut targets = vec![Vec::new(); graph.node_count()];
        graph.edges().for_each(|(from, to, _)| targets[from as usize].push(to));
        let weights = graph.edges().filter(|_| graph.is_weighted()).map(|edge| edge.2);
        Ok(Data {
            names: graph.nodes().map(|node| text::visible(&graph.name(node))).collect(),
            places: layout.nodes.iter().flatten().map(|x| (100.0 * x).round() as i64).collect(),
            squares: graph.nodes().filter(|&node| graph.side(node) == Some(Side::Right)).collect(),
            directed: graph.is_directed(),
            targets,
            weights: weights.collect(),
            shown,
            tree: self.parts()?,
            palette: (0..COLOR_COUNT).map(|index| Color::nth(index).to_string()).collect(),
            levels,
            payoffs: self.payoffs.as_ref(),
        })
    }
}
