use nashnet_graph::{Cover, Graph};

use crate::DrawError;
use crate::assignment::Assignment;
use crate::error::same_nodes;
use crate::geometry::Rect;
use crate::legend::{self, Legend};
use crate::links::positive_strength;
use crate::palette::{Color, GRAY, INK, WHITE};
use crate::svg::{Font, Svg};
use crate::text::{self, summary};

/// The most nodes whose names are written.
const MOST_NAMED: usize = 80;
/// The shades of each sign. Cells of one shade share a path, which keeps the file small.
const SHADES: i32 = 12;

/// The matrix of weights as a heat map, with each community's nodes side by side. It suits dense
/// graphs, such as correlations.
///
/// Positive weights are blue and negative ones orange, on one scale. Self-loops are left out. If the
/// nodes are too many, a cell is the mean over a block of them. The time is O(m + n log n).
///
/// ```
/// use nashnet_graph::{Cover, Graph};
///
/// let graph = Graph::from_signed_edges(4, [(0, 2, 0.9), (1, 3, 0.8), (0, 1, -0.4)])?;
/// let cover = Cover::new(4, [[0, 2], [1, 3]])?;
/// let svg = nashnet_draw::Adjacency::new(&graph, &cover).to_svg()?;
/// assert!(svg.contains("0, 2 (2)"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Adjacency<'a> {
    graph: &'a Graph,
    cover: &'a Cover,
    title: String,
    max_nodes: usize,
}

impl<'a> Adjacency<'a> {
    /// A picture of these communities of this graph.
    pub fn new(graph: &'a Graph, cover: &'a Cover) -> Self {
        Self { graph, cover, title: String::new(), max_nodes: 150 }
    }

    /// The heading.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// The most rows, from 1 to 2,000. The default is 150.
    pub fn max_nodes(mut self, count: usize) -> Self {
        self.max_nodes = count;
        self
    }

    /// The picture as an SVG document.
    pub fn to_svg(&self) -> Result<String, DrawError> {
        let Self { graph, cover, .. } = *self;
        same_nodes(graph, cover)?;
        if !(1..=2000).contains(&self.max_nodes) {
            let place = "the number of rows, which is from 1 to 2000".into();
            return Err(DrawError::Value { place, value: self.max_nodes as f64 });
        }
        let mut groups = Assignment::new(graph, cover).members;
        let strengths: Vec<_> = graph.nodes().map(|node| positive_strength(graph, node)).collect();
        for members in &mut groups {
            members.sort_by(|&a, &b| strengths[b as usize].total_cmp(&strengths[a as usize]));
        }
        let order = groups.concat();
        let block = order.len().div_ceil(self.max_nodes).max(1);
        let rows = order.len().div_ceil(block).max(1);
        let cell = (600.0 / rows as f64).clamp(2.0, 28.0).ceil();
        let named = block == 1 && order.len() <= MOST_NAMED;
        let cell = if named { cell.max(11.0) } else { cell };
        let side = cell * rows as f64;

        let mut svg = Svg::default();
        svg.rect([0.0; 2], [side; 2], WHITE.toward(INK, 0.03));
        let ends = draw_cells(&mut svg, &self.means(&order, block, rows), rows, cell);
        let listed = legend::listed(cover, usize::MAX);
        let color = |community| listed.binary_search(&community).map_or(GRAY, Color::nth);
        let (unit, mut start) = (cell / block as f64, 0.0);
        for (community, members) in (0..).zip(&groups[..cover.community_count()]) {
            let length = unit * members.len() as f64;
            if length >= 3.0 {
                svg.add(format_args!(
                    r#"<path d="M{start:.1} {start:.1}h{length:.1}v{length:.1}H{start:.1}z" fill="none" stroke="{INK}" stroke-width=".8"/>"#
                ));
                svg.rect([start, -9.0], [length, 6.0], color(community));
            }
            if legend::badge_frame([0.0; 2], community).size()[0] <= length {
                legend::badge(&mut svg, [start + length / 2.0, -10.0], community, color(community));
            }
            start += length;
        }
        let mut margin = 0.0_f64;
        for (row, &node) in order.iter().enumerate().filter(|_| named) {
            let (name, middle) = (text::short(&graph.name(node)), cell * (row as f64 + 0.5));
            margin = margin.max(text::room(&name, 10.0) + 4.0);
            svg.titled(&graph.name(node), |svg| {
                svg.text([-4.0, middle], &name, Font::new(10.0).ending());
                svg.text([middle, side + 4.0], &name, Font::new(10.0).ending().upright());
            });
        }

        let picture = Rect { low: [-margin, -17.0], high: [side, side + margin] };
        let mut key = Legend::beside(&mut svg, picture);
        key.heading(if block == 1 { "Weight" } else { "Mean weight" });
        let most = ends[1].max(-ends[0]);
        for share in
            [1.0, 0.5, -0.5, -1.0].into_iter().filter(|&s| ends[usize::from(s > 0.0)] != 0.0)
        {
            key.swatch(shade(share), &text::number(share * most, 3));
        }
        key.gap();
        key.communities(cover, &listed, &legend::descriptions(graph, cover), color);
        let bounds = key.bounds();
        Ok(svg.finish_around(bounds, &self.title, &self.caption(block)))
    }

    /// The mean weight between each two blocks of nodes, row after row.
    fn means(&self, order: &[u32], block: usize, rows: usize) -> Vec<f64> {
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &node)| places[node as usize] = place / block);
        let size = |place: usize| block.min(order.len() - place * block) as f64;
        let mut means = vec![0.0; rows * rows];
        for node in self.graph.nodes() {
            for (other, weight) in self.graph.arcs(node) {
                let (row, column) = (places[node as usize], places[other as usize]);
                means[row * rows + column] +=
                    weight / size(row) / (size(column) - f64::from(row == column));
            }
        }
        means
    }

    fn caption(&self, block: usize) -> Vec<String> {
        let blocks = format!("A row or a column is {} nodes.", text::thousands(block));
        let notes = [
            (true, "A frame is a community."),
            (block > 1, &blocks),
            (self.graph.is_directed(), "Arcs run from rows to columns."),
            (self.cover.overlapping_nodes().next().is_some(), "A node in several stands in one."),
        ];
        let notes: Vec<_> = notes.iter().filter(|note| note.0).map(|note| note.1).collect();
        vec![summary(self.graph, self.cover), notes.join(" ")]
    }
}

/// The colour of a share, from -1 to 1, of the largest absolute value.
fn shade(share: f64) -> Color {
    WHITE.toward(Color::nth(if share < 0.0 { 5 } else { 0 }), share.abs())
}

/// Returns the lowest and the highest value, with zero between them.
fn draw_cells(svg: &mut Svg, values: &[f64], rows: usize, cell: f64) -> [f64; 2] {
    let ends = [f64::min, f64::max].map(|pick| values.iter().copied().fold(0.0, pick));
    let mut paths = std::collections::BTreeMap::<i32, String>::new();
    for (index, &value) in values.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
        let steps = (f64::from(SHADES) * value.abs() / ends[1].max(-ends[0])).round().max(1.0);
        let path = paths.entry(steps.copysign(value) as i32).or_default();
        *path += &format!("M{} {}h1", index % rows, index / rows);
    }
    let place = format!("scale({cell}) translate(0 .5)");
    svg.group(format_args!(r#"transform="{place}" shape-rendering="crispEdges""#), |svg| {
        for (steps, path) in paths {
            let color = shade(f64::from(steps) / f64::from(SHADES));
            svg.add(format_args!(r#"<path d="{path}" stroke="{color}"/>"#));
        }
    });
    ends
}
