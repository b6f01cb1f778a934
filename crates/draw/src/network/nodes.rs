//! The picture of a graph node by node.

use std::fmt::{Arguments, Write};

use nashnet_graph::Side;

use super::settings::Settings;
use crate::coloring;
use crate::geometry::{Point, Rect, along, distance, heading, hull, mean};
use crate::labels::{self, Taken};
use crate::layout::{Layout, SMALL};
use crate::legend::{badge, badge_frame};
use crate::palette::{Color, GRAY, MUTED, NEGATIVE, WHITE};
use crate::select::{largest, shared};
use crate::svg::{DASHED, Font, Svg};
use crate::text::{self, summary};

const NAME_SIZE: f64 = 11.0;
/// The radius of the white middle of a pie that holds a name.
const CORE: f64 = 10.5;
/// So many communities of a graph that is not small get a name.
const MOST_NAMED: usize = 30;

/// Which names are written, and where.
#[derive(Clone, Copy, PartialEq)]
enum Names {
    None,
    Inside,
    Below,
    Communities,
}

/// The kinds of edge, from the lowest layer up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stroke {
    Between,
    Negative,
    Within(u32),
}

/// A layout in pixels.
struct Scene<'a> {
    settings: &'a Settings<'a>,
    layout: Layout,
    colors: Vec<Color>,
    radii: Vec<f64>,
    names: Names,
    small: bool,
    /// How far a community's tint reaches beyond the centres of its members.
    halo: f64,
}

pub(super) fn draw(settings: &Settings<'_>) -> String {
    let (scene, mut svg) = (Scene::new(settings), Svg::default());
    scene.draw_tints(&mut svg);
    scene.draw_edges(&mut svg);
    scene.draw_nodes(&mut svg);
    let mut taken = Taken::default();
    scene.draw_names(&mut svg, &mut taken);
    scene.draw_numbers(&mut svg, &mut taken);
    let marks = scene.layout.nodes.iter().map(|&at| Rect::around(at, [scene.halo; 2]));
    let picture = Rect::bounding(marks.chain(taken.0));
    let bounds =
        settings.draw_legend(&mut svg, picture, |community| scene.colors[community as usize]);
    svg.finish_around(bounds, settings.title, &scene.caption())
}

/// The path that runs round a convex polygon at a distance.
fn outline(corners: &[Point], distance: f64) -> String {
    let mut path = String::new();
    for (index, &corner) in corners.iter().enumerate() {
        let neighbor = |step: usize| corners[(index + step) % corners.len()];
        let sides = [heading(neighbor(corners.len() - 1), corner), heading(corner, neighbor(1))];
        let [[x1, y1], [x2, y2]] = sides.map(|([x, y], _)| along(corner, [y, -x], distance));
        let start = if index == 0 { 'M' } else { 'L' };
        path +=
            &format!("{start}{x1:.1} {y1:.1}A{distance:.1} {distance:.1} 0 0 1 {x2:.1} {y2:.1}");
    }
    path + "z"
}

impl<'a> Scene<'a> {
    fn new(settings: &'a Settings<'a>) -> Self {
        let Settings { graph, cover, .. } = *settings;
        let mut layout =
            settings.given.clone().unwrap_or_else(|| Layout::new(graph, cover, settings.seed));
        let is_given = settings.given.is_some();
        let small = graph.node_count() <= SMALL;
        let width = |node| text::width(&text::short(&graph.name(node)), NAME_SIZE);
        let names = match () {
            () if !settings.names => Names::None,
            () if !small && (is_given || !settings.listed.is_empty()) => Names::None,
            () if !small => Names::Communities,
            () if is_given => Names::Below,
            () if graph.nodes().all(|node| width(node) < 24.0) => Names::Inside,
            () => Names::Below,
        };
        let extent = Rect::bounding(layout.nodes.iter().map(|&at| Rect::around(at, [1.0; 2])));
        let (unit, radius) = match names {
            _ if small && is_given => ([40.0; 2], [4.0, 7.5, 14.0]),
            _ if is_given => {
                let unit = 1000.0 / extent.size()[0].max(extent.size()[1]);
                ([unit; 2], [0.45, 0.55, 0.7].map(|share| (share * unit).clamp(0.6, 7.0)))
            }
            Names::Inside => ([54.0, 46.0], [12.0, 12.0, 18.0]),
            Names::Below => ([56.0, 42.0], [4.0, 7.5, 14.0]),
            _ if small => ([34.0, 30.0], [4.0, 7.5, 14.0]),
            _ => {
                let unit = (1000.0 / extent.size()[0]).clamp(5.0, 20.0);
                ([unit; 2], [0.24, 0.34, 0.6].map(|share| share * unit))
            }
        };
        let [least, usual, most] = radius;
        let size = |node| {
            let share = graph.degree(node) / (2.0 * graph.total_weight()).max(f64::MIN_POSITIVE);
            let radius =
                (usual * (share * graph.node_count() as f64).sqrt().sqrt()).clamp(least, most);
            let ringed = names == Names::Inside && cover.memberships(node).len() > 1;
            if ringed { radius.max(CORE + 7.0) } else { radius }
        };
        let radii: Vec<f64> = graph.nodes().map(size).collect();
        let colors = match settings.shading {
            Some(_) => vec![MUTED; cover.community_count()],
            None => coloring::colors(graph, cover, &layout.assignment, &layout.nodes),
        };
        layout.nodes.iter_mut().for_each(|at| *at = [at[0] * unit[0], at[1] * unit[1]]);
        if small && !is_given {
            let room = |(node, &radius): (u32, &f64)| {
                let name = text::short(&graph.name(node));
                let name = labels::frame([0.0, radius + 8.0], &name, NAME_SIZE);
                let mark = Rect::around([0.0; 2], [radius + 3.0; 2]);
                if names == Names::Below { Rect::bounding([mark, name]) } else { mark }
            };
            let boxes: Vec<Rect> = graph.nodes().zip(&radii).map(room).collect();
            labels::make_room(&mut layout.nodes, &boxes);
        }
        let halo = if small { most + 6.0 } else { (0.9 * unit[0]).max(most) };
        Self { settings, layout, colors, radii, names, small, halo }
    }

    fn at(&self, node: u32) -> Point {
        self.layout.nodes[node as usize]
    }

    /// A pale patch behind each community. In a small graph it reaches out to shared members too,
    /// unless they are so many that the patches would bury each other. So would they at a user's
    /// positions, where they are drawn only if nothing else shows the communities.
    fn draw_tints(&self, svg: &mut Svg) {
        if self.settings.given.is_some() && self.settings.shading.is_none() {
            return;
        }
        let cover = self.settings.cover;
        let whole = self.small && 5 * cover.overlapping_nodes().count() <= cover.node_count();
        for (community, (all, color)) in cover.communities().zip(&self.colors).enumerate() {
            let members = if whole { all } else { &self.layout.assignment.members[community] };
            if members.len() > 1 {
                let corners = hull(members.iter().map(|&node| self.at(node)).collect());
                let path = outline(&corners, self.halo);
                svg.add(format_args!(r#"<path d="{path}" fill="{color}" fill-opacity=".13"/>"#));
            }
        }
    }

    /// Edges within a community take its colour, those between two are grey, and negative ones are
    /// red and dashed.
    fn draw_edges(&self, svg: &mut Svg) {
        let Settings { graph, cover, .. } = *self.settings;
        let heaviest = graph.edges().map(|edge| edge.2.abs()).fold(f64::MIN_POSITIVE, f64::max);
        let lightest = graph.edges().map(|edge| edge.2.abs()).fold(heaviest, f64::min);
        // Edges that look alike share a path, which keeps the file small.
        let mut paths = std::collections::BTreeMap::<(Stroke, u8), [String; 2]>::new();
        let (mut between, mut negative) = (0.0_f64, 0.0_f64);
        let primary = |node: u32| self.layout.assignment.of[node as usize];
        for (a, b, weight) in graph.edges() {
            // In a packed layout a shared node sits in one disc, and its edges to another are long.
            let near = self.small || primary(a) == primary(b);
            let stroke = match shared(cover, a, b).next() {
                _ if weight < 0.0 => Stroke::Negative,
                Some(community) if near => Stroke::Within(community),
                _ => Stroke::Between,
            };
            between += f64::from(stroke == Stroke::Between);
            negative += f64::from(stroke == Stroke::Negative);
            let grade = (5.0 * ((weight.abs() - lightest) / heaviest).sqrt()).round() as u8;
            self.trace(paths.entry((stroke, grade)).or_default(), a, b);
        }
        for ((stroke, grade), [lines, heads]) in paths {
            let width = if self.small { 1.0 } else { 0.5 } * (0.9 + 0.55 * f64::from(grade));
            let (color, opacity) = match stroke {
                Stroke::Within(c) => (self.colors[c as usize].toward(MUTED, 0.25), 0.6),
                Stroke::Between => (MUTED, (4.5 / between.sqrt()).clamp(0.14, 0.45)),
                Stroke::Negative => (NEGATIVE, (6.0 / negative.sqrt()).clamp(0.18, 0.7)),
            };
            let dashes = if stroke == Stroke::Negative { DASHED } else { "" };
            for (path, dashes) in [(lines, dashes), (heads, "")] {
                if !path.is_empty() {
                    svg.add(format_args!(
                        r#"<path d="{path}" fill="none" stroke="{color}" stroke-width="{width:.2}" stroke-opacity="{opacity:.2}"{dashes}/>"#
                    ));
                }
            }
        }
    }

    /// Adds an edge to two paths: a line, or a ring for a self-loop, and in a small graph a head
    /// for an arc.
    fn trace(&self, [lines, heads]: &mut [String; 2], from: u32, to: u32) {
        let ([x1, y1], [x2, y2], radius) = (self.at(from), self.at(to), self.radii[to as usize]);
        let add =
            |path: &mut String, part: Arguments<'_>| path.write_fmt(part).expect("a string grows");
        if from == to {
            let ring = 0.65 * radius;
            return add(
                lines,
                format_args!("M{x1:.1} {:.1}a{ring:.1} {ring:.1} 0 1 1 .1 0", y1 - 0.3 * radius),
            );
        }
        add(lines, format_args!("M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}"));
        if self.small && self.settings.graph.is_directed() {
            let (back, _) = heading([x2, y2], [x1, y1]);
            let tip @ [x, y] = along([x2, y2], back, radius + 1.5);
            let [[ax, ay], [bx, by]] =
                [2.5, -2.5].map(|side| along(along(tip, back, 6.0), [back[1], -back[0]], side));
            add(heads, format_args!("M{ax:.1} {ay:.1}L{x:.1} {y:.1}L{bx:.1} {by:.1}"));
        }
    }

    fn colors_of(&self, node: u32) -> Vec<Color> {
        match (&self.settings.shading, self.settings.cover.memberships(node)) {
            (Some(shading), _) => vec![shading.of(&[node])],
            (None, []) => vec![GRAY],
            (None, own) => own.iter().map(|&community| self.colors[community as usize]).collect(),
        }
    }

    /// Puts each number of the legend at the best free place beside a member: on the outside of a
    /// small graph, below the community in a large one, and in its middle at a user's positions.
    fn draw_numbers(&self, svg: &mut Svg, taken: &mut Taken) {
        let marks = self.layout.nodes.iter().zip(&self.radii).filter(|_| self.small);
        taken.0.extend(marks.map(|(&at, &radius)| Rect::around(at, [radius; 2])));
        let middle = mean(self.layout.nodes.iter().copied());
        for &community in &self.settings.listed {
            let own = &self.layout.assignment.members[community as usize];
            let members = if own.is_empty() { self.settings.cover.members(community) } else { own };
            let center = mean(members.iter().map(|&node| self.at(node)));
            let around = |&node: &u32| {
                let ways = [[0.0, -1.0], [-1.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
                ways.map(|way| along(self.at(node), way, self.radii[node as usize] + 11.0))
            };
            let cost = |at: Point| match (self.small, &self.settings.given) {
                (true, _) => 0.5 * distance(at, center) - distance(at, middle),
                (false, None) => 0.3 * (at[0] - center[0]).abs() - at[1],
                (false, Some(_)) => distance(at, center),
            };
            let mut places: Vec<Point> = members.iter().flat_map(around).collect();
            places.sort_by(|&a, &b| cost(a).total_cmp(&cost(b)));
            let free = places.iter().find(|&&at| taken.claim(badge_frame(at, community)));
            let at = *free.unwrap_or(&places[0]);
            taken.0.push(badge(svg, at, community, self.colors[community as usize]));
        }
    }

    fn draw_nodes(&self, svg: &mut Svg) {
        let Settings { graph, cover, .. } = *self.settings;
        let edge = if self.small { 1.0 } else { 0.4 };
        svg.group(format_args!(r#"stroke="{WHITE}" stroke-width="{edge}""#), |svg| {
            for (node, &radius) in graph.nodes().zip(&self.radii) {
                let own = cover.memberships(node);
                let numbers: Vec<String> = own.iter().map(u32::to_string).collect();
                let mut place = match own.len() {
                    0 => "no community".to_owned(),
                    1 => format!("community {}", numbers[0]),
                    _ => format!("communities {}", numbers.join(", ")),
                };
                if let Some(shading) = &self.settings.shading {
                    place = format!("{place}; {}", shading.worded(node));
                }
                let colors = self.colors_of(node);
                svg.titled(&format!("{}: {place}", graph.name(node)), |svg| {
                    svg.pie(self.at(node), radius, graph.side(node) == Some(Side::Right), &colors);
                });
            }
        });
    }

    /// Takes the boxes of the names that stand outside their nodes.
    fn draw_names(&self, svg: &mut Svg, taken: &mut Taken) {
        let Settings { graph, cover, .. } = *self.settings;
        let font = Font::new(NAME_SIZE).centered();
        let mut write = |svg: &mut Svg, node: u32, at: Point| {
            let name = text::short(&graph.name(node));
            if taken.claim(labels::frame(at, &name, NAME_SIZE)) {
                svg.label(at, &name, font);
            }
        };
        match self.names {
            Names::None => {}
            Names::Below => graph.nodes().zip(&self.radii).for_each(|(node, radius)| {
                write(svg, node, along(self.at(node), [0.0, 1.0], radius + 8.0));
            }),
            Names::Communities => {
                let representatives = self.layout.assignment.representatives(graph, cover);
                for community in largest(cover, MOST_NAMED) {
                    let members = &self.layout.assignment.members[community as usize];
                    if members.len() > 4 {
                        let node = representatives[community as usize];
                        let marks = members.iter().map(|&m| Rect::around(self.at(m), [0.0; 2]));
                        let disc = Rect::bounding(marks);
                        write(svg, node, [disc.center()[0], disc.high[1] + self.halo]);
                    }
                }
            }
            Names::Inside => graph.nodes().for_each(|node| {
                let (name, at) = (graph.name(node), self.at(node));
                let size = (195.0 / text::width(&name, 10.0)).min(NAME_SIZE);
                let font = Font::new(size).centered();
                match self.colors_of(node)[..] {
                    [only] => svg.text(at, &name, font.color(only.ink())),
                    _ => {
                        svg.circle(at, CORE, WHITE);
                        svg.text(at, &name, font);
                    }
                }
            }),
        }
    }

    fn caption(&self) -> Vec<String> {
        let Settings { graph, cover, .. } = *self.settings;
        let mut first = summary(graph, cover);
        if cover.overlapping_nodes().next().is_some() && self.settings.shading.is_none() {
            first += " A pie is a node in several.";
        }
        let gray = |node| cover.memberships(node).iter().all(|&c| self.colors[c as usize] == GRAY);
        let notes = [
            (graph.is_bipartite(), "Circles and squares are the two sides."),
            (graph.is_signed(), "Dashed red edges are negative."),
            (self.settings.shading.is_some(), "A grey patch is a community."),
            (
                self.settings.shading.is_none() && graph.nodes().any(gray),
                "Grey nodes are alone or in no community.",
            ),
            (
                self.names == Names::Communities,
                "Large communities are named after a well-linked member.",
            ),
        ];
        let notes: Vec<&str> = notes.iter().filter(|note| note.0).map(|note| note.1).collect();
        [first, notes.join(" ")].into_iter().filter(|line| !line.is_empty()).collect()
    }
}
