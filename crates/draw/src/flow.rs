use std::collections::{BTreeMap, BTreeSet};

use crate::geometry::Rect;
use crate::palette::{Color, MUTED, RULE, WHITE};
use crate::select::descending;
use crate::svg::{DASHED, Font, Svg};
use crate::text::{self, counted, thousands};
use crate::timeline::{self, Tick};

/// The width of a community's bar at one snapshot.
const BAR: f64 = 6.0;
const GAP: f64 = 10.0;
/// The height that the lanes share.
const HEIGHT: f64 = 480.0;

/// Tracked communities through time: each is a band as thick as its size, and ribbons show the
/// nodes that pass from one to another. Where the snapshots are named by ISO dates or by numbers, a
/// gap in time is a wider step with a dashed line.
///
/// ```
/// let svg = nashnet_draw::Flow::new()
///     .snapshot("May", [("Ada", 1), ("Grace", 1), ("Alan", 1), ("Kurt", 1)])
///     .snapshot("June", [("Ada", 1), ("Grace", 1), ("Alan", 2), ("Kurt", 2)])
///     .to_svg();
/// assert!(svg.contains("2 nodes from 1 to 2"));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Flow {
    title: String,
    max_communities: usize,
    nodes: BTreeMap<String, usize>,
    communities: BTreeMap<String, usize>,
    /// Each snapshot's name, and its pairs of node and community.
    snapshots: Vec<(String, BTreeSet<(usize, usize)>)>,
}

/// The number of nodes that pass from one community to another, between two snapshots.
type Moves = BTreeMap<(usize, usize), usize>;

impl Default for Flow {
    fn default() -> Self {
        Self::new()
    }
}

impl Flow {
    /// A diagram with no snapshots.
    pub fn new() -> Self {
        let (nodes, communities) = Default::default();
        Self { title: String::new(), max_communities: 24, nodes, communities, snapshots: vec![] }
    }

    /// The heading.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// How many communities to show: those with the most members over all snapshots. The default
    /// is 24.
    pub fn max_communities(mut self, count: usize) -> Self {
        self.max_communities = count;
        self
    }

    /// Adds the next snapshot, as pairs of a node and a community that holds it. Both are known by
    /// their names, which must last from one snapshot to the next.
    pub fn snapshot<N: ToString, C: ToString>(
        mut self,
        name: impl Into<String>,
        memberships: impl IntoIterator<Item = (N, C)>,
    ) -> Self {
        let number = |known: &mut BTreeMap<String, usize>, name: String| {
            let next = known.len();
            *known.entry(name).or_insert(next)
        };
        let pairs = memberships.into_iter().map(|(node, community)| {
            let node = number(&mut self.nodes, node.to_string());
            (node, number(&mut self.communities, community.to_string()))
        });
        self.snapshots.push((name.into(), pairs.collect()));
        self
    }

    /// The diagram as an SVG document.
    pub fn to_svg(&self) -> String {
        let mut names = vec![""; self.communities.len()];
        self.communities.iter().for_each(|(name, &community)| names[community] = name);
        let mut totals = vec![0.0; names.len()];
        self.snapshots.iter().flat_map(|s| &s.1).for_each(|pair| totals[pair.1] += 1.0);
        let mut shown = descending(names.len(), |community| totals[community]);
        shown.truncate(self.max_communities);
        let moves: Vec<Moves> =
            self.snapshots.windows(2).map(|s| moves(&s[0].1, &s[1].1)).collect();
        let order = lane_order(&shown, &moves);
        let lane_of: BTreeMap<usize, usize> = order.iter().copied().zip(0..).collect();
        let mut sizes = vec![vec![0; self.snapshots.len()]; order.len()];
        for (time, (_, pairs)) in self.snapshots.iter().enumerate() {
            pairs.iter().filter_map(|p| lane_of.get(&p.1)).for_each(|&lane| sizes[lane][time] += 1);
        }
        let peaks: Vec<usize> =
            sizes.iter().map(|s| s.iter().copied().fold(0, usize::max)).collect();
        let unit = (HEIGHT / peaks.iter().sum::<usize>().max(1) as f64).min(8.0);
        let (mut middles, mut bottom) = (Vec::new(), 0.0);
        for &peak in &peaks {
            let height = (unit * peak as f64).max(4.0) + GAP;
            middles.push(bottom + height / 2.0);
            bottom += height;
        }
        let step = (1000.0 / self.snapshots.len().max(1) as f64).clamp(14.0, 130.0);
        let ticks = timeline::ticks(&Vec::from_iter(self.snapshots.iter().map(|s| &*s.0)));
        let advance = |x: &mut f64, tick: &Tick| {
            *x += if tick.follows_gap { 2.0 * step } else { step };
            Some(*x)
        };
        let columns = ticks.iter().scan(-step, advance).collect();
        let names_shown = order.iter().map(|&c| names[c]).collect();
        let lanes = Lanes { names: names_shown, sizes, middles, unit, columns };

        let mut svg = Svg::default();
        let below = lanes.draw_times(&mut svg, &ticks, step, bottom);
        lanes.draw_bands(&mut svg);
        for (time, moves) in moves.iter().enumerate() {
            let among = |(&(a, b), &n): (&(usize, usize), &usize)| {
                Some(((*lane_of.get(&a)?, *lane_of.get(&b)?), n))
            };
            lanes.draw_ribbons(&mut svg, time, &moves.iter().filter_map(among).collect());
        }
        self.draw_bars(&mut svg, &lanes);
        lanes.draw_gaps(&mut svg, &ticks, bottom);
        let left = lanes.draw_names(&mut svg);
        let right = lanes.columns.last().unwrap_or(&0.0) + BAR + 30.0;
        let mut caption = vec![format!(
            "A band is a community, as thick as its size (at most {}). A ribbon is the nodes that move to another.",
            counted(peaks.iter().copied().fold(0, usize::max), "node")
        )];
        if ticks.iter().any(|tick| tick.follows_gap) {
            caption.push("A dashed line is a gap in time.".into());
        }
        if shown.len() < names.len() {
            let all = counted(names.len(), "community");
            caption.push(format!("Shown are the largest {} of {all}.", thousands(shown.len())));
        }
        let bounds = Rect { low: [left.min(-30.0), 0.0], high: [right, below] };
        svg.finish_around(bounds, &self.title, &caption)
    }

    fn draw_bars(&self, svg: &mut Svg, lanes: &Lanes<'_>) {
        for (lane, name) in lanes.names.iter().enumerate() {
            for (time, &size) in lanes.sizes[lane].iter().enumerate().filter(|size| *size.1 > 0) {
                let ([top, height], x) = (lanes.span(lane, time), lanes.columns[time]);
                let tip =
                    format!("{name} at {}: {}", self.snapshots[time].0, counted(size, "node"));
                svg.titled(&tip, |svg| {
                    svg.rect([x, top], [BAR, height.max(0.5)], Color::nth(lane))
                });
            }
        }
    }
}

/// A node moves from each community that it leaves to each that it joins.
fn moves(before: &BTreeSet<(usize, usize)>, after: &BTreeSet<(usize, usize)>) -> Moves {
    let mut moves = Moves::new();
    for &(node, left) in before.difference(after) {
        for joined in after.range((node, 0)..=(node, usize::MAX)).filter(|p| !before.contains(p)) {
            *moves.entry((left, joined.1)).or_default() += 1;
        }
    }
    moves
}

/// Joins the communities into a path, first those that exchange most nodes, so ribbons are short.
fn lane_order(shown: &[usize], moves: &[Moves]) -> Vec<usize> {
    let mut exchanged = Moves::new();
    for (&(a, b), count) in moves.iter().flatten() {
        *exchanged.entry((a.min(b), a.max(b))).or_default() += count;
    }
    let mut exchanged: Vec<_> = exchanged.into_iter().collect();
    exchanged.sort_by_key(|pair| std::cmp::Reverse(pair.1));
    let mut chains: Vec<Vec<usize>> = shown.iter().map(|&community| vec![community]).collect();
    for ((a, b), _) in exchanged {
        let find = |community| {
            let place = |chain: &Vec<usize>| chain.iter().position(|&other| other == community);
            chains.iter().enumerate().find_map(|(index, chain)| Some((index, place(chain)?)))
        };
        let (Some(a), Some(b)) = (find(a), find(b)) else { continue };
        let ((first, at_first), (second, at_second)) = (a.min(b), a.max(b));
        if first != second {
            let mut tail = chains.remove(second);
            if 2 * at_first + 1 < chains[first].len() {
                chains[first].reverse();
            }
            if 2 * at_second >= tail.len() {
                tail.reverse();
            }
            chains[first].append(&mut tail);
        }
    }
    chains.concat()
}

/// The communities shown, from the top down.
struct Lanes<'a> {
    names: Vec<&'a str>,
    /// By lane, then by snapshot.
    sizes: Vec<Vec<usize>>,
    middles: Vec<f64>,
    /// The height of one node.
    unit: f64,
    /// Where each snapshot's bars start.
    columns: Vec<f64>,
}

impl Lanes<'_> {
    /// The top and the height of a community at a snapshot.
    fn span(&self, lane: usize, time: usize) -> [f64; 2] {
        let height = self.unit * self.sizes[lane][time] as f64;
        [self.middles[lane] - height / 2.0, height]
    }

    /// The outline that joins a span at one snapshot to a span at the next.
    fn outline(&self, time: usize, [y1, h1]: [f64; 2], [y2, h2]: [f64; 2]) -> String {
        let (x1, x2) = (self.columns[time] + BAR, self.columns[time + 1]);
        let (x, y3, y4) = ((x1 + x2) / 2.0, y2 + h2, y1 + h1);
        format!(
            "M{x1:.1} {y1:.1}C{x:.1} {y1:.1} {x:.1} {y2:.1} {x2:.1} {y2:.1}V{y3:.1}C{x:.1} {y3:.1} {x:.1} {y4:.1} {x1:.1} {y4:.1}z"
        )
    }

    /// Draws a rule and a name for each snapshot, and returns where the names end.
    fn draw_times(&self, svg: &mut Svg, ticks: &[Tick], step: f64, bottom: f64) -> f64 {
        let widest = ticks.iter().map(|tick| text::width(&tick.label, 10.5)).fold(0.0, f64::max);
        let (font, crowded) = (Font::new(10.5), widest + 6.0 > step.min(80.0));
        let below = bottom + 8.0 + if crowded { widest } else { 0.0 };
        let (mut end, mut free) = (below, f64::MIN);
        for (tick, column) in ticks.iter().zip(&self.columns) {
            let x = column + BAR / 2.0;
            svg.line([x, 0.0], [x, bottom], RULE, 0.7);
            let placed = if crowded { font.ending().upright() } else { font.centered() };
            svg.text([x, bottom + 8.0], &tick.label, placed);
            let Some(period) = &tick.period else { continue };
            let half = text::width(period, 10.5) / 2.0 + 4.0;
            if x - half >= free {
                (end, free) = (below + 15.0, x + half);
                svg.text([x, end], period, font.centered().bold());
            }
        }
        end
    }

    fn draw_gaps(&self, svg: &mut Svg, ticks: &[Tick], bottom: f64) {
        for time in (1..ticks.len()).filter(|&time| ticks[time].follows_gap) {
            let x = (self.columns[time - 1] + BAR + self.columns[time]) / 2.0;
            svg.line([x, 0.0], [x, bottom], WHITE, 9.0);
            svg.group(format_args!("{DASHED}"), |svg| svg.line([x, 0.0], [x, bottom], MUTED, 1.0));
        }
    }

    fn draw_bands(&self, svg: &mut Svg) {
        for (lane, sizes) in self.sizes.iter().enumerate() {
            let lasts = (1..sizes.len()).filter(|&next| sizes[next - 1] > 0 && sizes[next] > 0);
            let part =
                |next| self.outline(next - 1, self.span(lane, next - 1), self.span(lane, next));
            let (path, fill) = (lasts.map(part).collect::<String>(), Color::nth(lane));
            svg.add(format_args!(r#"<path d="{path}" fill="{}"/>"#, fill.toward(WHITE, 0.45)));
        }
    }

    /// Names each community where it first appears, and returns where the leftmost name starts.
    fn draw_names(&self, svg: &mut Svg) -> f64 {
        let mut left = 0.0_f64;
        for (lane, sizes) in self.sizes.iter().enumerate() {
            let birth = sizes.iter().take_while(|&&size| size == 0).count();
            let (name, x) = (text::short(self.names[lane]), self.columns[birth] - 5.0);
            svg.label([x, self.middles[lane]], &name, Font::new(10.5).ending());
            left = left.min(x - text::width(&name, 10.5));
        }
        left
    }

    /// Ribbons leave and arrive at the edge of a band that faces their other end.
    fn draw_ribbons(&self, svg: &mut Svg, time: usize, moves: &Moves) {
        let mut used = BTreeMap::<(usize, usize, bool), f64>::new();
        for (&(from, to), &count) in moves {
            let height = self.unit * count as f64;
            let mut end = |lane, time, upper| {
                let [top, whole] = self.span(lane, time);
                let used = used.entry((lane, time, upper)).or_default();
                let inset = used.min(whole - height);
                *used += height;
                [if upper { top + inset } else { top + whole - inset - height }, height]
            };
            let path = self.outline(time, end(from, time, to < from), end(to, time + 1, from < to));
            let (a, b, fill) = (self.names[from], self.names[to], Color::nth(from));
            svg.titled(&format!("{} from {a} to {b}", counted(count, "node")), |svg| {
                // The stroke keeps a steep ribbon from thinning to nothing.
                svg.add(format_args!(
                    r#"<path d="{path}" fill="{fill}" stroke="{fill}" stroke-width="{:.2}" opacity=".6"/>"#,
                    (height / 3.0).min(1.0)
                ));
            });
        }
    }
}
