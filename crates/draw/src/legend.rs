//! The lists beside a picture that say what its numbers and colours stand for.

use nashnet_graph::{Cover, Graph};

use crate::geometry::{Point, Rect};
use crate::palette::{Color, WHITE};
use crate::select::largest;
use crate::svg::{Font, Svg};
use crate::text::{self, thousands};

/// So many of the largest communities are listed.
const MOST_LISTED: usize = 24;
const SIZE: f64 = 11.0;
const LINE: f64 = 14.0;
/// A longer entry goes on in the next line.
const WIDTH: f64 = 300.0;

/// A few words for each community: its clearest traits, or else its best-connected members.
pub(crate) fn descriptions(graph: &Graph, cover: &Cover) -> Vec<String> {
    let rows = nashnet_metrics::describe(graph, cover).expect("the cover is of this graph");
    rows.iter().map(|row| row.label(graph)).collect()
}

/// The communities of several nodes that a legend has room for, in the order of their numbers.
pub(crate) fn listed(cover: &Cover, most: usize) -> Vec<u32> {
    let mut listed = largest(cover, most.min(MOST_LISTED));
    listed.retain(|&community| cover.members(community).len() > 1);
    listed.sort_unstable();
    listed
}

/// A community's number on its colour. Returns its box.
pub(crate) fn badge(svg: &mut Svg, center: Point, community: u32, color: Color) -> Rect {
    let (number, rect) = (community.to_string(), badge_frame(center, community));
    svg.rect(rect.low.map(|low| low - 1.5), rect.size().map(|size| size + 3.0), WHITE);
    svg.rect(rect.low, rect.size(), color);
    svg.text(center, &number, Font::new(10.0).bold().centered().color(color.ink()));
    rect
}

pub(crate) fn badge_frame(center: Point, community: u32) -> Rect {
    Rect::around(center, [text::width(&community.to_string(), 10.0) / 2.0 + 4.5, 7.0])
}

/// Lines that are set one below another, to the right of a picture.
pub(crate) struct Legend<'a> {
    svg: &'a mut Svg,
    /// Where the next line starts.
    at: Point,
    bounds: Rect,
}

impl<'a> Legend<'a> {
    pub(crate) fn beside(svg: &'a mut Svg, picture: Rect) -> Self {
        Self { svg, at: [picture.high[0] + 24.0, picture.low[1] + LINE / 2.0], bounds: picture }
    }

    /// The box of the picture and the legend together.
    pub(crate) fn bounds(&self) -> Rect {
        self.bounds
    }

    fn write(&mut self, indent: f64, entry: &str, font: Font) {
        for line in text::wrapped(entry, SIZE, WIDTH) {
            let [x, y] = [self.at[0] + indent, self.at[1]];
            self.svg.text([x, y], &line, font);
            let high = [x + text::room(&line, SIZE), y + LINE / 2.0];
            self.bounds = Rect::bounding([self.bounds, Rect { low: [x, y], high }]);
            self.at[1] += LINE;
        }
        self.at[1] += 3.0;
    }

    pub(crate) fn heading(&mut self, heading: &str) {
        self.write(0.0, heading, Font::new(SIZE).bold());
    }

    pub(crate) fn swatch(&mut self, color: Color, meaning: &str) {
        self.svg.circle([self.at[0] + 6.0, self.at[1]], 5.5, color);
        self.write(18.0, meaning, Font::new(SIZE));
    }

    /// Ends one list.
    pub(crate) fn gap(&mut self) {
        self.at[1] += LINE;
    }

    /// Each of the `listed` communities with its number, description and size.
    pub(crate) fn communities(
        &mut self,
        cover: &Cover,
        listed: &[u32],
        descriptions: &[String],
        color: impl Fn(u32) -> Color,
    ) {
        let Some(&last) = listed.last() else { return };
        self.heading("Communities (nodes)");
        let width = badge_frame([0.0; 2], last).size()[0];
        for &community in listed {
            badge(self.svg, [self.at[0] + width / 2.0, self.at[1]], community, color(community));
            let size = thousands(cover.members(community).len());
            let description = text::at_most(&descriptions[community as usize], 200);
            self.write(width + 6.0, &format!("{description} ({size})"), Font::new(SIZE));
        }
        if let rest @ 1.. = cover.community_count() - listed.len() {
            self.write(
                0.0,
                &format!("and {} more, none larger", thousands(rest)),
                Font::new(SIZE).muted(),
            );
        }
    }
}
