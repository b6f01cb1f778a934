//! The picture of a large graph as its graph of communities.

use nashnet_graph::{Cover, Graph};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::settings::Settings;
use crate::assignment::Assignment;
use crate::geometry::{Point, Rect, mean};
use crate::labels::{self, Taken};
use crate::layout;
use crate::links::{Link, normalize, summed};
use crate::palette::{Color, MUTED, NEGATIVE};
use crate::select::{descending, largest};
use crate::svg::{DASHED, Font, Svg};
use crate::text::{self, counted, summary, thousands};

/// How many of its heaviest links each community keeps.
const LINKS_EACH: usize = 3;
/// So many of the largest communities are named even if the name is wider than the disc.
const MOST_OVERHANGING: usize = 12;

pub(super) fn draw(settings: &Settings<'_>) -> String {
    let Settings { graph, cover, .. } = *settings;
    let shown = largest(cover, settings.max_communities);
    let sizes: Vec<f64> = shown.iter().map(|&c| cover.members(c).len() as f64).collect();
    let assignment = Assignment::new(graph, cover);
    let mut links = strongest_links(assignment.links(graph, 1.0), &assignment, &shown);
    let positive = links.clone();
    normalize(&mut links);
    // The discs cover the same area in all, however many they are.
    let scale = (60_000.0 / sizes.iter().sum::<f64>()).sqrt();
    let radii: Vec<f64> = sizes.iter().map(|size| scale * size.sqrt()).collect();
    let gap = 130.0 / (shown.len() as f64).sqrt();
    let padded: Vec<f64> = radii.iter().map(|radius| radius + gap).collect();
    let centers = match &settings.given {
        Some(given) => {
            let unit = 500.0 / (graph.node_count() as f64).sqrt();
            let center = |&c: &u32| mean(cover.members(c).iter().map(|&v| given.nodes[v as usize]));
            shown.iter().map(|community| center(community).map(|x| unit * x)).collect()
        }
        None => layout::pack(&padded, &links, &mut Pcg64Mcg::seed_from_u64(settings.seed)),
    };

    let mut svg = Svg::default();
    let negative = if graph.is_signed() { assignment.links(graph, -1.0) } else { Vec::new() };
    draw_links(&mut svg, &centers, [positive, strongest_links(negative, &assignment, &shown)]);
    let representatives = assignment.representatives(graph, cover);
    let inside: Vec<f64> = shown.iter().map(|&c| share_inside(graph, cover, c)).collect();
    let low = (10.0 * inside.iter().copied().fold(0.9, f64::min)).floor() / 10.0;
    let high = ((10.0 * inside.iter().copied().fold(0.0, f64::max)).ceil() / 10.0).max(low + 0.1);
    let (mut overhanging, mut colors) = (Vec::new(), vec![MUTED; cover.community_count()]);
    for (index, &community) in shown.iter().enumerate() {
        let (members, at, radius) = (cover.members(community), centers[index], radii[index]);
        let name = graph.name(representatives[community as usize]);
        let (size, percent) = (counted(members.len(), "node"), 100.0 * inside[index]);
        let tip = format!("community {}: {size} around {name}, {percent:.0}% inside", community);
        let color = match &settings.shading {
            Some(shading) => shading.of(members),
            None => Color::ramp((inside[index] - low) / (high - low)),
        };
        colors[community as usize] = color;
        svg.titled(&tip, |svg| {
            svg.group(format_args!(r#"stroke="{MUTED}" stroke-width=".6""#), |svg| {
                svg.circle(at, radius, color);
            });
        });
        let is_listed = settings.listed.binary_search(&community).is_ok();
        let name = if is_listed { community.to_string() } else { text::short(&name) };
        let named = is_listed || (settings.names && settings.listed.is_empty());
        let size = (1.85 * radius / text::width(&name, 1.0)).min(13.0);
        if named && size >= 8.0 {
            svg.text(at, &name, Font::new(size).centered().color(color.ink()));
        } else if is_listed || (named && index < MOST_OVERHANGING) {
            overhanging.push((at, name));
        }
    }
    let mut taken = Taken::default();
    for (at, name) in overhanging {
        if taken.claim(labels::frame(at, &name, 10.0)) {
            svg.label(at, &name, Font::new(10.0).centered());
        }
    }
    let discs = centers.iter().zip(&radii).map(|(&at, &radius)| Rect::around(at, [radius; 2]));
    let bounds = Rect::bounding(discs.chain(taken.0));
    let below = [bounds.low[0], bounds.high[1] + 16.0];
    let key = settings.shading.is_none().then(|| draw_key(&mut svg, below, [low, high]));
    let picture = Rect::bounding([bounds].into_iter().chain(key));
    let bounds = settings.draw_legend(&mut svg, picture, |community| colors[community as usize]);
    svg.finish_around(bounds, settings.title, &caption(settings, &shown))
}

/// Draws the positive links, then the negative ones, on one scale of widths.
fn draw_links(svg: &mut Svg, centers: &[Point], links: [Vec<Link>; 2]) {
    let weights = || links.iter().flatten().map(|link| link.2);
    // Links that are all alike are all thin.
    let mean = weights().sum::<f64>() / weights().count() as f64;
    let heaviest = weights().fold(8.0 * mean, f64::max);
    for (links, (color, dashes)) in links.iter().zip([(MUTED, ""), (NEGATIVE, DASHED)]) {
        for &(a, b, weight) in links {
            let share = weight / heaviest;
            let opacity = 0.25 + 0.5 * share.sqrt();
            svg.group(format_args!(r#"opacity="{opacity:.2}"{dashes}"#), |svg| {
                svg.line(centers[a], centers[b], color, 0.4 + 5.0 * share);
            });
        }
    }
}

/// The heaviest few links of each community shown, with its place in `shown` as its number.
fn strongest_links(links: Vec<Link>, assignment: &Assignment, shown: &[u32]) -> Vec<Link> {
    let mut places = vec![None; assignment.members.len()];
    shown.iter().enumerate().for_each(|(place, &c)| places[c as usize] = Some(place));
    let among = |(a, b, weight): Link| Some((places[a]?, places[b]?, weight));
    let links = summed(links.into_iter().filter_map(among));
    let mut seen = vec![0; shown.len()];
    let heaviest_first = descending(links.len(), |index| links[index].2).into_iter();
    let keep = |&(a, b, _): &Link| {
        seen[a] += 1;
        seen[b] += 1;
        seen[a].min(seen[b]) <= LINKS_EACH
    };
    heaviest_first.map(|index| links[index]).filter(keep).collect()
}

/// The share of its members' positive link weight that stays in a community.
fn share_inside(graph: &Graph, cover: &Cover, community: u32) -> f64 {
    let links = cover.members(community).iter().flat_map(|&node| graph.links(node));
    let (mut inside, mut all) = (0.0, 0.0);
    for (other, weight) in links.filter(|link| link.1 > 0.0) {
        all += weight;
        if cover.memberships(other).binary_search(&community).is_ok() {
            inside += weight;
        }
    }
    if all > 0.0 { inside / all } else { 1.0 }
}

/// Draws the scale of colours, and returns its box.
fn draw_key(svg: &mut Svg, [x, y]: Point, [low, high]: [f64; 2]) -> Rect {
    let font = Font::new(11.0);
    svg.text([x, y + 5.0], &format!("{:.0}%", 100.0 * low), font);
    for step in (0..30).map(f64::from) {
        svg.rect([x + 28.0 + 4.0 * step, y], [4.5, 10.0], Color::ramp(step / 29.0));
    }
    let top = format!("{:.0}% of the members' links stay inside", 100.0 * high);
    svg.text([x + 154.0, y + 5.0], &top, font);
    Rect { low: [x, y], high: [x + 360.0, y + 4.0] }
}

fn caption(settings: &Settings<'_>, shown: &[u32]) -> Vec<String> {
    let Settings { graph, cover, .. } = *settings;
    let mut first = summary(graph, cover);
    if shown.len() < cover.community_count() {
        let mut held = vec![false; graph.node_count()];
        shown.iter().flat_map(|&c| cover.members(c)).for_each(|&node| held[node as usize] = true);
        let held = counted(held.iter().filter(|&&held| held).count(), "node");
        first += &format!(" Shown are the largest {}, with {held}.", thousands(shown.len()));
    }
    let name = if settings.names && settings.listed.is_empty() {
        ", named after a well-linked member"
    } else {
        ""
    };
    let second = format!(
        "A disc is a community{name}. Its area is its size, and its {LINKS_EACH} heaviest links are drawn."
    );
    let signs = "So are its heaviest negative links, dashed and red. They do not affect the shade.";
    let shading =
        settings.shading.as_ref().map(|_| "Its colour is its members' mean or commonest value.");
    let notes = graph.is_signed().then_some(signs).into_iter().chain(shading);
    [first, second].into_iter().chain(notes.map(String::from)).collect()
}
