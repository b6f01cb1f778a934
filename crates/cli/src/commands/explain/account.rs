//! Explanations as paragraphs, as a table and as JSON.

use std::io::{self, Write};

use nashnet::{Action, Confidence, Explanation};
use serde_json::{Value, json};

use crate::console::counted;
use crate::facts::number;
use crate::wording::{Wording, move_json};

pub(super) struct Account<'a> {
    pub(super) game: &'static str,
    pub(super) wording: Wording<'a>,
    pub(super) confidence: Option<&'a Confidence>,
    /// The most moves to show for a node.
    pub(super) moves: usize,
}

impl Account<'_> {
    pub(super) fn paragraphs(&self, all: &[Explanation], out: &mut dyn Write) -> io::Result<()> {
        for (place, explanation) in all.iter().enumerate() {
            out.write_all(if place > 0 { b"\n" } else { b"" })?;
            self.paragraph(explanation, out)?;
        }
        Ok(())
    }

    fn paragraph(&self, why: &Explanation, out: &mut dyn Write) -> io::Result<()> {
        let (node, wording) = (why.node(), self.wording);
        let neighbors = counted(wording.graph.neighbors(node).len(), "neighbor");
        writeln!(out, "node {} has {neighbors}", wording.node(node))?;
        for &community in wording.cover.memberships(node) {
            let (name, there) = (wording.community(community), self.neighbors_in(node, community));
            writeln!(out, "  it is in {name} with {there} of them")?;
        }
        let [gain, loss, utility] = [why.gain(), why.loss(), why.gain() - why.loss()].map(number);
        writeln!(out, "  in {} it gains {gain} and loses {loss}: utility {utility}", self.game)?;
        let terms = Vec::from_iter(named_terms(why));
        if !terms.is_empty() {
            let gains = terms.iter().map(|(name, term)| format!("{name} {}", number(term.gain())));
            writeln!(out, "  its gain comes from {}", gains.collect::<Vec<_>>().join(", "))?;
        }
        if let Some((confidence, share)) = self.confidence.zip(self.confidence_of(node)) {
            let seeds = counted(confidence.runs(), "other seed");
            writeln!(out, "  its confidence over {seeds} is {share:.2}")?;
        }
        match why.margin() {
            None => return writeln!(out, "  it has no other move"),
            Some(margin) if margin < 0.0 => {
                writeln!(out, "  it is not settled: its best move gains {}", number(-margin))
            }
            Some(0.0) => writeln!(out, "  it is torn: its best other move costs nothing"),
            Some(margin) => {
                writeln!(out, "  it is settled: its best other move costs {}", number(margin))
            }
        }?;
        let shown = self.shown(why);
        if !shown.is_empty() {
            writeln!(out, "\n  {:>12}  {:>9}  move", "payoff", "neighbors")?;
        }
        for &(action, payoff) in shown {
            let there = action.joins().map(|to| self.neighbors_in(node, to).to_string());
            let (payoff, there) = (number(payoff), there.unwrap_or_default());
            writeln!(out, "  {payoff:>12}  {there:>9}  {}", wording.action(action))?;
            let paid = Vec::from_iter(
                paid_by_terms(why, action)
                    .map(|(name, payoff)| format!("{name} {}", number(payoff))),
            );
            if !paid.is_empty() {
                writeln!(out, "{:29}{}", "", paid.join(", "))?;
            }
        }
        Ok(())
    }

    pub(super) fn table(&self, all: &[Explanation], out: &mut dyn Write) -> io::Result<()> {
        let names: Vec<_> = all.iter().map(|why| self.wording.node(why.node())).collect();
        let width = names.iter().map(|name| name.chars().count()).fold(4, usize::max).min(40);
        let mut row = |name: &str, margin: &str, confidence: Option<String>, best: &str| {
            let confidence = confidence.map(|text| format!("{text:>10}  ")).unwrap_or_default();
            writeln!(out, "{name:width$}  {margin:>12}  {confidence}{best}")
        };
        row("node", "margin", self.confidence.map(|_| "confidence".into()), "best other move")?;
        for (name, why) in names.iter().zip(all) {
            let best = why.alternatives().first().map(|best| self.wording.action(best.0));
            let confidence = self.confidence_of(why.node()).map(|share| format!("{share:.2}"));
            let margin = why.margin().map(number).unwrap_or_default();
            row(name, &margin, confidence, best.as_deref().unwrap_or("none"))?;
        }
        Ok(())
    }

    pub(super) fn json(&self, all: &[Explanation]) -> Value {
        let one = |why: &Explanation| {
            let moves = self.shown(why).iter().map(|&(action, payoff)| {
                let mut own = move_json(action, payoff);
                paid_by_terms(why, action)
                    .for_each(|(name, paid)| own["terms"][name] = json!(paid));
                own
            });
            let mut account = json!({
                "node": self.wording.graph.name(why.node()),
                "communities": self.wording.cover.memberships(why.node()),
                "gain": why.gain(),
                "loss": why.loss(),
                "margin": why.margin(),
                "confidence": self.confidence_of(why.node()),
                "moves": moves.collect::<Value>(),
            });
            named_terms(why).for_each(|(name, term)| account["terms"][name] = json!(term.gain()));
            account
        };
        json!({ "game": self.game, "nodes": all.iter().map(one).collect::<Value>() })
    }

    fn shown<'e>(&self, why: &'e Explanation) -> &'e [(Action, f64)] {
        why.alternatives().get(..self.moves).unwrap_or(why.alternatives())
    }

    fn confidence_of(&self, node: u32) -> Option<f64> {
        self.confidence?.of(node)
    }

    fn neighbors_in(&self, node: u32, community: u32) -> usize {
        let Wording { graph, cover } = self.wording;
        let inside = |&&other: &&u32| cover.memberships(other).contains(&community);
        graph.neighbors(node).iter().filter(inside).count()
    }
}

/// The terms of the labels, the layers and the attributes, if the game has any.
fn named_terms(why: &Explanation) -> impl Iterator<Item = (&str, &Explanation)> {
    why.terms().iter().filter_map(|term| Some((term.name()?, term)))
}

fn paid_by_terms(why: &Explanation, action: Action) -> impl Iterator<Item = (&str, f64)> {
    named_terms(why).filter_map(move |(name, term)| Some((name, term.payoff(action)?)))
}
