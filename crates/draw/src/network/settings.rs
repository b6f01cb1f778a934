use nashnet_graph::{Cover, Graph};

use super::shading::Shading;
use crate::geometry::Rect;
use crate::layout::Layout;
use crate::legend::Legend;
use crate::palette::{Color, MUTED};
use crate::svg::Svg;

/// What to draw, and how, once that has been checked.
pub(super) struct Settings<'a> {
    pub(super) graph: &'a Graph,
    pub(super) cover: &'a Cover,
    pub(super) title: &'a str,
    pub(super) seed: u64,
    pub(super) names: bool,
    pub(super) max_communities: usize,
    /// The communities in the legend, and each community's description if there are any.
    pub(super) listed: Vec<u32>,
    pub(super) descriptions: Vec<String>,
    pub(super) shading: Option<Shading<'a>>,
    /// The user's positions.
    pub(super) given: Option<Layout>,
}

impl Settings<'_> {
    /// Draws what the colours and the numbers mean, and returns the box of all.
    pub(super) fn draw_legend(
        &self,
        svg: &mut Svg,
        picture: Rect,
        color: impl Fn(u32) -> Color,
    ) -> Rect {
        let mut legend = Legend::beside(svg, picture);
        self.shading.iter().for_each(|shading| shading.explain(&mut legend));
        let color = |community| if self.shading.is_some() { MUTED } else { color(community) };
        legend.communities(self.cover, &self.listed, &self.descriptions, color);
        legend.bounds()
    }
}
