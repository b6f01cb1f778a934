//! Colours that show an attribute, and not the communities.

use nashnet_graph::{Attribute, Categories, Values};

use crate::DrawError;
use crate::legend::Legend;
use crate::palette::{COLOR_COUNT, Color, GRAY};
use crate::select::descending;
use crate::text::{self, thousands};

pub(super) struct Shading<'a> {
    attribute: &'a Attribute,
    scale: Scale<'a>,
}

enum Scale<'a> {
    /// The codes of the commonest categories, in the order of the palette.
    Categories(&'a Categories, Vec<usize>),
    /// With the lowest and the highest.
    Numbers(&'a [f64], [f64; 2]),
}

impl<'a> Shading<'a> {
    pub(super) fn new(attribute: &'a Attribute) -> Result<Self, DrawError> {
        let scale = match attribute.values() {
            Values::Categories(all) => {
                let counts = counts(all, 0..attribute.node_count() as u32);
                let mut commonest = descending(counts.len(), |code| counts[code]);
                commonest.retain(|&code| counts[code] > 0.0);
                commonest.truncate(COLOR_COUNT);
                commonest.sort_by_cached_key(|&code| text::natural(&all.names()[code]));
                Scale::Categories(all, commonest)
            }
            Values::Numbers(all) => {
                let end = |pick: fn(f64, f64) -> f64| all.iter().copied().fold(f64::NAN, pick);
                Scale::Numbers(all, [end(f64::min), end(f64::max)])
            }
            _ => {
                let (name, expected) = (attribute.name().into(), "categories or numbers");
                return Err(DrawError::Attribute { name, expected });
            }
        };
        Ok(Self { attribute, scale })
    }

    /// The colour of the nodes' mean, or of the commonest of their categories that has one.
    pub(super) fn of(&self, nodes: &[u32]) -> Color {
        match &self.scale {
            Scale::Categories(all, colored) => {
                let place = |code| colored.iter().position(|&own| own == code as usize);
                let mut votes = [0_usize; COLOR_COUNT];
                nodes.iter().filter_map(|&node| place(all.code(node)?)).for_each(|p| votes[p] += 1);
                let best = (0..COLOR_COUNT).rev().max_by_key(|&place| votes[place]);
                best.filter(|&place| votes[place] > 0).map_or(GRAY, Color::nth)
            }
            Scale::Numbers(all, [low, high]) => {
                let known = nodes.iter().map(|&node| all[node as usize]).filter(|x| !x.is_nan());
                // Halves, since the whole range may not be finite.
                let span = (high / 2.0 - low / 2.0).max(f64::MIN_POSITIVE);
                let shares = known.clone().map(|value| (value / 2.0 - low / 2.0) / span);
                match known.count() {
                    0 => GRAY,
                    count => Color::ramp(shares.sum::<f64>() / count as f64),
                }
            }
        }
    }

    /// A node's value, for its tooltip.
    pub(super) fn worded(&self, node: u32) -> String {
        let value = self.attribute.text(node).unwrap_or("missing".into());
        format!("{}: {value}", self.attribute.name())
    }

    pub(super) fn explain(&self, legend: &mut Legend<'_>) {
        legend.heading(&text::at_most(self.attribute.name(), 200));
        let nodes = 0..self.attribute.node_count() as u32;
        match &self.scale {
            Scale::Categories(all, colored) => {
                for (place, &code) in colored.iter().enumerate() {
                    legend.swatch(Color::nth(place), &text::at_most(&all.names()[code], 200));
                }
            }
            Scale::Numbers(_, [low, high]) => {
                let steps = if low < high { 5 } else { u32::from(low == high) };
                for share in (0..steps).rev().map(|step| f64::from(step) / 4.0) {
                    let value = (1.0 - share) * low + share * high;
                    legend.swatch(Color::ramp(share), &text::number(value, 4));
                }
            }
        }
        if let gray @ 1.. = nodes.filter(|&node| self.of(&[node]) == GRAY).count() {
            let is_text = matches!(self.scale, Scale::Categories(..));
            let meaning = if is_text { "other or missing" } else { "missing" };
            legend.swatch(GRAY, &format!("{meaning} ({})", thousands(gray)));
        }
        legend.gap();
    }
}

fn counts(all: &Categories, nodes: impl Iterator<Item = u32>) -> Vec<f64> {
    let mut counts = vec![0.0; all.names().len()];
    nodes.filter_map(|node| all.code(node)).for_each(|code| counts[code as usize] += 1.0);
    counts
}
