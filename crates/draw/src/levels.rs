use nashnet_graph::{Cover, Graph, Hierarchy};

use crate::DrawError;
use crate::assignment::Assignment;
use crate::error::same_nodes;
use crate::geometry::Rect;
use crate::palette::{Color, GRAY, INK, WHITE};
use crate::svg::{Font, Svg};
use crate::text::{self, counted, thousands};

/// The most nodes whose names are written.
const MOST_NAMED: usize = 130;
const ROW: f64 = 44.0;
/// Narrower blocks are run together.
const NARROWEST: f64 = 2.5;

/// A hierarchy as an icicle plot: a row for each level, the coarsest on top, in which each community
/// is a block above its members.
///
/// ```
/// use nashnet_graph::{Cover, Hierarchy, classics};
///
/// let graph = classics::karate();
/// let blocks_of = |size| Cover::from_memberships(graph.nodes().map(|node| [node / size]));
/// let hierarchy = Hierarchy::new(vec![blocks_of(6), blocks_of(18)])?;
/// let svg = nashnet_draw::Levels::new(&graph, &hierarchy).to_svg()?;
/// assert!(svg.contains("6 communities"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Levels<'a> {
    graph: &'a Graph,
    hierarchy: &'a Hierarchy,
    title: String,
}

/// A level, and the one community in which it draws each node.
struct Level<'a> {
    number: usize,
    cover: &'a Cover,
    assignment: Assignment,
    representatives: Vec<u32>,
}

impl<'a> Levels<'a> {
    /// A picture of this hierarchy of this graph.
    pub fn new(graph: &'a Graph, hierarchy: &'a Hierarchy) -> Self {
        Self { graph, hierarchy, title: String::new() }
    }

    /// The heading.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// The picture as an SVG document.
    pub fn to_svg(&self) -> Result<String, DrawError> {
        let (graph, mut levels) = (self.graph, Vec::new());
        for (number, cover) in self.hierarchy.levels().iter().enumerate().rev() {
            same_nodes(graph, cover)?;
            let assignment = Assignment::new(graph, cover);
            let representatives = assignment.representatives(graph, cover);
            let mut level = Level { number, cover, assignment, representatives };
            if let Some(above) = levels.last() {
                level.follow(above, self.hierarchy);
            }
            levels.push(level);
        }
        let mut order: Vec<u32> = graph.nodes().collect();
        let named = order.len() <= MOST_NAMED;
        if named {
            order.sort_by_cached_key(|&node| text::natural(&graph.name(node)));
        }
        for Level { assignment, .. } in levels.iter().rev() {
            let primary = |node: u32| assignment.of[node as usize];
            order.sort_by_key(|&v| {
                (std::cmp::Reverse(assignment.members[primary(v)].len()), primary(v))
            });
        }

        let count = order.len().max(1) as f64;
        let unit = if named { (600.0 / count).clamp(11.0, 40.0) } else { 1000.0 / count };

        // Colours are those of the coarsest level that divides the nodes.
        let lead = levels.iter().position(|level| level.cover.community_count() > 1).unwrap_or(0);
        let mut hues = vec![GRAY; order.len()];
        for (index, run) in levels.get(lead).into_iter().flat_map(|l| l.runs(&order)).enumerate() {
            if unit * run.len() as f64 >= NARROWEST {
                run.iter().for_each(|&node| hues[node as usize] = Color::nth(index));
            }
        }
        let (mut svg, mut merged) = (Svg::default(), false);
        for (row, level) in levels.iter().enumerate() {
            let paler = 0.5 * row.saturating_sub(lead) as f64 / (levels.len() - lead) as f64;
            let hue = |node: u32| if row < lead { GRAY } else { hues[node as usize] };
            let color = |node| hue(node).toward(WHITE, paler);
            svg.group(format_args!(r#"transform="translate(0 {})""#, ROW * row as f64), |svg| {
                merged |= self.draw_level(svg, level, &order, unit, color);
            });
        }
        let (top, mut below) = (ROW * levels.len() as f64 + 2.0, 0.0_f64);
        for (index, &node) in order.iter().enumerate().filter(|_| named) {
            let (name, x) = (text::short(&graph.name(node)), unit * (index as f64 + 0.5));
            below = below.max(text::width(&name, 10.0));
            svg.text([x, top], &name, Font::new(10.0).ending().upright());
        }
        let shared = levels.iter().any(|level| level.cover.overlapping_nodes().next().is_some());
        let notes = [
            (true, "A block is a community, marked with its size."),
            (shared, "A node in several stands under only one of them."),
            (shared && named, "A dot marks such a node."),
            (merged, "A pale strip is many communities too small to draw."),
        ];
        let notes: Vec<&str> = notes.iter().filter(|note| note.0).map(|note| note.1).collect();
        let caption: Vec<String> = notes.chunks(2).map(|line| line.join(" ")).collect();
        let bounds = Rect { low: [-112.0, 0.0], high: [unit * count, top + below] };
        Ok(svg.finish_around(bounds, &self.title, &caption))
    }

    /// Returns whether any blocks were run together.
    fn draw_level(
        &self,
        svg: &mut Svg,
        level: &Level<'_>,
        order: &[u32],
        unit: f64,
        color: impl Fn(u32) -> Color,
    ) -> bool {
        let (cover, height) = (level.cover, ROW - 3.0);
        svg.text(
            [-8.0, 13.0],
            &format!("level {}", level.number + 1),
            Font::new(12.0).bold().ending(),
        );
        let count = counted(cover.community_count(), "community");
        svg.text([-8.0, 28.0], &count, Font::new(10.5).muted().ending());
        let runs: Vec<&[u32]> = level.runs(order).collect();
        let narrow = |run: &[u32]| unit * (run.len() as f64) < NARROWEST;
        let mut x = 0.0;
        for block in runs.chunk_by(|a, b| narrow(a) && narrow(b) && color(a[0]) == color(b[0])) {
            let width = unit * block.iter().map(|run| run.len()).sum::<usize>() as f64;
            let (run, fill) = (block[0], color(block[0][0]));
            let community = level.assignment.of[run[0] as usize];
            if narrow(run) {
                svg.rect([x, 0.0], [width, height], fill.toward(WHITE, 0.6));
            } else if community < cover.community_count() {
                let members = cover.members(community as u32);
                let name = self.graph.name(level.representatives[community]);
                let size = counted(members.len(), "node");
                svg.titled(&format!("community {}: {size} around {name}", community), |svg| {
                    svg.rect([x, 0.0], [width - (width / 4.0).min(1.5), height], fill);
                });
                let (size, font) = (thousands(members.len()), Font::new(10.5).color(fill.ink()));
                let middle = [x + width / 2.0 - 0.7, height / 2.0];
                if text::width(&size, 10.5) + 4.0 < width {
                    svg.text(middle, &size, font.centered());
                } else if width > 12.0 {
                    svg.text(middle, &size, font.centered().upright());
                }
            }
            x += width;
        }
        for (index, &node) in order.iter().enumerate().filter(|_| order.len() <= MOST_NAMED) {
            if cover.memberships(node).len() > 1 {
                let at = [unit * (index as f64 + 0.5) - 0.7, height - 6.0];
                svg.circle(at, 3.2, WHITE);
                svg.circle(at, 2.2, INK);
            }
        }
        runs.into_iter().any(narrow)
    }
}

impl Level<'_> {
    /// Moves a shared node to a child of its primary community on the level above, if it can.
    fn follow(&mut self, above: &Self, hierarchy: &Hierarchy) {
        let mut parents = vec![None; self.cover.community_count()];
        for node in self.cover.overlapping_nodes() {
            let (upper, primary) =
                (above.assignment.of[node as usize], &mut self.assignment.of[node as usize]);
            let own = self.cover.memberships(node).iter().map(|&community| community as usize);
            let fits = |&community: &usize| {
                let find = || hierarchy.parents(self.number, community as u32);
                parents[community].get_or_insert_with(find).contains(&(upper as u32))
            };
            *primary = [*primary].into_iter().chain(own).find(fits).unwrap_or(*primary);
        }
    }

    /// The stretches of the order whose nodes have one primary community.
    fn runs<'a>(&self, order: &'a [u32]) -> impl Iterator<Item = &'a [u32]> {
        order.chunk_by(|&a, &b| self.assignment.of[a as usize] == self.assignment.of[b as usize])
    }
}
