use std::cmp::Reverse;
use std::collections::BinaryHeap;

use nashnet_graph::{Branch, Cover, Graph, Tree};

use crate::DrawError;
use crate::error::cover_of_branches;
use crate::geometry::Rect;
use crate::legend::descriptions;
use crate::palette::{Color, GRAY, MUTED, WHITE};
use crate::svg::{Font, Svg};
use crate::text::{self, counted, thousands};

const ROW: f64 = 18.0;
const INDENT: f64 = 22.0;
/// The length of the largest community's bar.
const BAR: f64 = 140.0;

/// A tree of communities, one a row, each with its number in the tree, its size and its description.
///
/// The chosen communities are bold, and give their colours to those within them. Of a large tree
/// the largest communities are shown.
#[derive(Clone, Debug)]
#[must_use]
pub struct Dendrogram<'a> {
    graph: &'a Graph,
    tree: &'a Tree,
    title: String,
    max_communities: usize,
}

/// A community, or with `None` the parts of one that are left out.
struct Row<'t> {
    branch: Option<Branch<'t>>,
    depth: usize,
    /// The row of the parent.
    above: Option<usize>,
    /// The number of parts left out, and of their nodes.
    left_out: (usize, usize),
}

impl<'a> Dendrogram<'a> {
    /// A picture of this tree of this graph.
    pub fn new(graph: &'a Graph, tree: &'a Tree) -> Self {
        Self { graph, tree, title: String::new(), max_communities: 60 }
    }

    /// The heading.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// How many of the largest communities are shown. The default is 60.
    pub fn max_communities(mut self, count: usize) -> Self {
        self.max_communities = count;
        self
    }

    /// The picture as an SVG document.
    pub fn to_svg(&self) -> Result<String, DrawError> {
        let (rows, mut svg) = (self.rows(), Svg::default());
        let cover: Cover = cover_of_branches(self.graph, rows.iter().filter_map(|row| row.branch))?;
        let mut descriptions = descriptions(self.graph, &cover).into_iter();
        let largest = self.tree.roots().map(|root| root.nodes().len()).max().unwrap_or(1) as f64;
        let (mut colors, mut chosen, mut right) = (Vec::<Color>::new(), 0, 0.0_f64);
        for (index, row) in rows.iter().enumerate() {
            let [x, y] = [INDENT * row.depth as f64, ROW * index as f64];
            if let Some(above) = row.above {
                let (left, top) = (x - INDENT + 2.0, ROW * above as f64 + 6.0);
                svg.add(format_args!(
                    r#"<path d="M{left} {top}V{y}H{x}" fill="none" stroke="{MUTED}" stroke-width=".8"/>"#
                ));
            }
            let is_chosen = row.branch.is_some_and(Branch::is_chosen);
            let inherited = row.above.map(|above| colors[above]).filter(|&color| color != GRAY);
            colors.push(match is_chosen {
                true => Color::nth(chosen),
                false => inherited.map_or(GRAY, |color| color.toward(WHITE, 0.25)),
            });
            chosen += usize::from(is_chosen);
            let (font, (parts, nodes)) = (Font::new(11.0), row.left_out);
            let (line, font, length) = match row.branch {
                Some(branch) => {
                    let size = branch.nodes().len();
                    let length = (BAR * size as f64 / largest).max(4.0);
                    svg.rect([x, y - 6.0], [length, 12.0], colors[index]);
                    let description = text::at_most(&descriptions.next().unwrap_or_default(), 90);
                    let within =
                        if parts > 0 { format!(" in {parts} parts") } else { String::new() };
                    let line =
                        format!("{}: {description} ({}{within})", branch.id(), thousands(size));
                    (line, if is_chosen { font.bold() } else { font }, length)
                }
                None => {
                    let line =
                        format!("{} more, with {}", thousands(parts), counted(nodes, "node"));
                    (line, font.muted(), 0.0)
                }
            };
            svg.text([x + length + 6.0, y], &line, font);
            right = right.max(x + length + 6.0 + text::room(&line, 11.0));
        }
        let (all, shown) = (self.tree.communities().len(), cover.community_count());
        let caption = [
            format!(
                "{} of {} in the tree, with their sizes.",
                thousands(shown),
                counted(all, "community")
            ),
            "The chosen ones are bold, and give their colours to their parts.".into(),
        ];
        let bounds = Rect { low: [0.0, -8.0], high: [right, ROW * rows.len() as f64 - 8.0] };
        Ok(svg.finish_around(bounds, &self.title, &caption))
    }

    /// Whether each community is among the largest. A parent is larger than its children.
    fn shown(&self) -> Vec<bool> {
        let entry = |branch: Branch<'_>| (branch.nodes().len(), Reverse(branch.id()));
        let mut largest: BinaryHeap<_> = self.tree.communities().map(entry).collect();
        let mut shown = vec![false; largest.len()];
        for (_, Reverse(id)) in std::iter::from_fn(|| largest.pop()).take(self.max_communities) {
            shown[id as usize] = true;
        }
        shown
    }

    /// Depth first, without recursion, since a tree may be as deep as it is large.
    fn rows(&self) -> Vec<Row<'a>> {
        let shown = self.shown();
        let below = |parts: Vec<Branch<'a>>, depth, above| {
            let (seen, rest): (Vec<_>, Vec<_>) =
                parts.into_iter().partition(|p| shown[p.id() as usize]);
            let left_out = (rest.len(), rest.iter().map(|part| part.nodes().len()).sum());
            let rest = (!rest.is_empty()).then_some(Row { branch: None, depth, above, left_out });
            let row = move |branch| Row { branch: Some(branch), depth, above, left_out: (0, 0) };
            rest.into_iter().chain(seen.into_iter().rev().map(row))
        };
        let mut waiting: Vec<_> = below(self.tree.roots().collect(), 0, None).collect();
        let mut rows = Vec::new();
        while let Some(mut row) = waiting.pop() {
            let parts: Vec<_> = row.branch.into_iter().flat_map(Branch::children).collect();
            if parts.iter().any(|part| shown[part.id() as usize]) {
                waiting.extend(below(parts, row.depth + 1, Some(rows.len())));
            } else if row.branch.is_some() {
                row.left_out.0 = parts.len();
            }
            rows.push(row);
        }
        rows
    }
}
