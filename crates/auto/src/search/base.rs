//! Finds the base level: the partition of highest potential, and the power of the weights.

use nashnet_engine::Engine;
use nashnet_utility::GameError;

use super::belief;
use crate::model::payoff::Prices;
use crate::model::weights::Ranks;
use crate::scale::statistics::{Dispersion, evidence};
use crate::search::network::{Candidate, Network};
use crate::search::source::Source;

/// Small graphs leave more to luck and cost little. They get as many attempts as fit in this many
/// links.
const ATTEMPT_BUDGET: f64 = 20_000.0;
const MOST_ATTEMPTS: usize = 8;

/// The search is repeated at fitted rates until it adds less than this share to the potential.
const LEAST_GAIN: f64 = 1e-3;
const MOST_CYCLES: usize = 3;

/// Where the model does not fit, a coarser partition must add this share to replace the base level.
/// Between two of about the same potential, the seed would decide.
const CLEAR_GAIN: f64 = 0.025;

/// Faint groups need this much modularity, since in a dense graph belief propagation can err.
const LEAST_MODULARITY: f64 = 0.01;

/// The search for the base level.
pub(crate) struct Finder<'a, 'g> {
    pub graph: Source<'g>,
    pub ranks: &'a Ranks,
    /// Each node's label to start from, and whether the user gave them.
    pub labels: &'a [u32],
    pub warm: bool,
    pub pinned: &'a [bool],
}

/// What it found.
pub(crate) struct Base<'g> {
    pub network: Network<'g>,
    /// The communities before any rate was fitted, and after.
    pub initial: Candidate,
    pub fitted: Candidate,
    /// The nats that the base level saves, and whether that shows structure.
    pub evidence: f64,
    pub structure: bool,
    /// The connected components, if they describe the graph as well as the base level does.
    pub components: Option<Candidate>,
}

impl<'g> Finder<'_, 'g> {
    pub(crate) fn find(&self, engine: &mut Engine) -> Result<Base<'g>, GameError> {
        let (network, initial) = self.choose_power(engine)?;
        let [initial, mut fitted] = self.best_attempt(&network, initial, engine);
        let components = network.components(&fitted);
        let evidence =
            |level: &Candidate| evidence(&network, self.ranks, &level.labels, level.totals);
        let (mut found, whole) = (evidence(&fitted), evidence(&components));
        let tolerance = 1e-9 * (1.0 + network.model.edges);
        // A few large groups cost less to describe, and may show structure where the many do not.
        let mut coarser = fitted.clone();
        for resolution in [1.0, 0.85, 0.7] {
            if found <= whole.max(0.0) + tolerance
                && let Some(merged) =
                    network.merge(&coarser, Prices::modularity(resolution, 0.0), engine)
                && merged.linked > 0
            {
                let polished = self.polish(&network, &merged, engine);
                (found, coarser) = (found.max(evidence(&merged)).max(evidence(&polished)), merged);
            }
        }
        if found <= whole.max(0.0) + tolerance
            && !self.pinned.contains(&true)
            && !self.graph.is_signed()
            && let Some(beliefs) = belief::infer(self.graph, network.model.price, engine)
            && beliefs.evidence > whole
            && let faint = self.absorb(&network, beliefs.labels, engine)
            && faint.totals.modularity(&network.model) > LEAST_MODULARITY
        {
            (fitted, found) = (faint, beliefs.evidence);
        }
        let divides = found > whole + tolerance;
        let structure = divides || (whole > tolerance && components.totals.count > 1.0);
        let (evidence, components) =
            if divides { (found, None) } else { (whole, Some(components)) };
        Ok(Base { network, initial, fitted, evidence, structure, components })
    }

    /// Lets the nodes that some labels leave apart from their group join a neighbour's.
    fn absorb(&self, network: &Network, labels: Vec<u32>, engine: &mut Engine) -> Candidate {
        let rates = network.totals(&labels).rates(&network.model);
        let pieces = network.candidate(labels, self.pinned);
        network.polish(pieces.labels.to_vec(), Prices::new(rates, 1.0), self.pinned, engine)
    }

    /// The power of the weights, with the initial communities that suit it.
    fn choose_power(&self, engine: &mut Engine) -> Result<(Network<'g>, Candidate), GameError> {
        let powers = self.ranks.powers();
        let up_to = |most: f64| powers.iter().rfind(|&&power| power <= most).copied();
        let search = |power: Option<f64>, engine: &mut Engine| {
            let network = Network::new(self.graph, self.ranks, power.or(Some(powers[0])));
            let initial = self.initial(&network, engine);
            (network, initial)
        };
        // The denser the graph, the more of its structure must be in the weights.
        let mut best =
            search(up_to(0.5 * libm::sqrt(self.ranks.links() / self.ranks.nodes)), engine);
        let (power, model) = (best.0.model.power, &best.0.model);
        let steeper = up_to(4.0 * power.max(0.5)).filter(|&steeper| steeper > power);
        if steeper.is_some() && !has_evidence(&best.0, &best.1) {
            let other = search(steeper, engine);
            if other.1.totals.potential(&other.0.model) > best.1.totals.potential(model) {
                best = other;
            }
        }
        for _ in 1..powers.len().min(3) {
            let potential =
                |other: &Network| Ok(other.totals(&best.1.labels).potential(&other.model));
            let Some(better) = better_power(&best.0, self.ranks, potential)? else { break };
            // A large graph's communities are carried over, which spares the costliest rounds.
            let initial = if better.is_large() {
                let labels = best.1.labels.to_vec();
                drop(best);
                better.search(labels, Prices::initial(), true, self.pinned, engine)
            } else {
                self.initial(&better, engine)
            };
            best = (better, initial);
        }
        Ok(best)
    }

    fn initial(&self, network: &Network, engine: &mut Engine) -> Candidate {
        network.search(self.labels.into(), Prices::initial(), self.warm, self.pinned, engine)
    }

    /// The initial and the fitted communities of the best attempt.
    fn best_attempt(
        &self,
        network: &Network,
        first: Candidate,
        engine: &mut Engine,
    ) -> [Candidate; 2] {
        let attempt = |initial, engine: &mut Engine| {
            let fitted = self.fit(network, &initial, engine);
            let rank = (has_evidence(network, &fitted), fitted.totals.potential(&network.model));
            (rank, [initial, fitted])
        };
        let mut best = attempt(first, engine);
        let most = if self.pinned.contains(&true) { 1 } else { MOST_ATTEMPTS };
        let affordable = (ATTEMPT_BUDGET / self.ranks.links()).min(network.model.nodes / 4.0);
        for _ in 1..most.min(affordable as usize) {
            let next = attempt(self.initial(network, engine), engine);
            // Two attempts that agree are seldom bettered by a third.
            let ((has_evidence, potential), (had_evidence, highest)) = (next.0, best.0);
            if has_evidence && had_evidence && (potential - highest).abs() < 1e-9 {
                break;
            } else if engine.interrupted().is_none() && next.0 > best.0 {
                best = next;
            }
        }
        best.1
    }

    /// Searches on from some communities, at the rates that they give.
    fn fit(&self, network: &Network, initial: &Candidate, engine: &mut Engine) -> Candidate {
        let (model, mut fitted) = (&network.model, initial.clone());
        let potential = |level: &Candidate| level.totals.potential(model);
        for cycle in 0..MOST_CYCLES {
            let (before, prices) = (potential(&fitted), fitted.prices(network));
            fitted = if cycle == 0 && network.is_large() {
                let merged = coarsen(network, &fitted, |prices| prices, engine);
                merged.map_or(fitted, |merged| self.polish(network, &merged, engine))
            } else {
                network.search(fitted.labels.to_vec(), prices, true, self.pinned, engine)
            };
            // Where the model does not fit, the last nats are not worth the time.
            if potential(&fitted) - before < LEAST_GAIN * before.abs()
                || (model.links > ATTEMPT_BUDGET && !Dispersion::new(network, &fitted).fits)
                || engine.interrupted().is_some()
            {
                break;
            }
        }

        // A large sparse community stays in fragments until its labels are charged in full.
        let full = |prices| Prices { labels: 1.0, community: model.price, ..prices };
        let modularity = |scale: &Candidate| scale.totals.modularity(model);
        let evidence = |scale: &Candidate| scale.totals.evidence(model);
        let fits = std::cell::LazyCell::new(|| Dispersion::new(network, &fitted).fits);
        let is_better = |shortest: &Candidate| {
            let margin = if *fits { 0.0 } else { CLEAR_GAIN * potential(&fitted).abs() };
            potential(shortest) > potential(&fitted) + margin
                || evidence(&fitted) <= 0.0
                || (evidence(shortest) > evidence(&fitted)
                    && modularity(shortest) > modularity(&fitted)
                    && *fits)
        };
        let mut shortest: Option<Candidate> = None;
        for _ in 0..2 {
            let merged = coarsen(network, shortest.as_ref().unwrap_or(&fitted), full, engine);
            // On a large graph, single moves are not spent on merges that lose.
            let Some(merged) = merged.filter(|merged| !network.is_large() || is_better(merged))
            else {
                break;
            };
            shortest = Some(self.polish(network, &merged, engine));
        }
        let shortest = shortest.filter(is_better);
        shortest.unwrap_or(fitted)
    }

    /// Lets the nodes move at the prices that are fitted to a scale.
    fn polish(&self, network: &Network, scale: &Candidate, engine: &mut Engine) -> Candidate {
        network.polish(scale.labels.to_vec(), scale.prices(network), self.pinned, engine)
    }
}

/// Merges communities, twice, at prices made from the fitted ones.
fn coarsen(
    network: &Network,
    scale: &Candidate,
    adjust: impl Fn(Prices) -> Prices,
    engine: &mut Engine,
) -> Option<Candidate> {
    let merged = network.merge(scale, adjust(scale.prices(network)), engine)?;
    Some(network.merge(&merged, adjust(merged.prices(network)), engine).unwrap_or(merged))
}

fn has_evidence(network: &Network, last: &Candidate) -> bool {
    last.linked > 0 && last.totals.evidence(&network.model) > 0.0
}

impl Base<'_> {
    /// The share of the base level's log-likelihood that the test for structure accepts. It is
    /// below 1 as far as that rests on weights.
    pub(crate) fn trust(&self) -> f64 {
        let totals = &self.fitted.totals;
        let share = (self.evidence + totals.description()) / totals.likelihood(&self.network.model);
        if self.network.model.power > 0.0 && (0.0..1.0).contains(&share) { share } else { 1.0 }
    }
}

/// The network whose power gives the highest potential, unless that is the current one. The lowest
/// power wins a tie.
pub(crate) fn better_power<'g>(
    current: &Network<'g>,
    ranks: &Ranks,
    potential: impl Fn(&Network) -> Result<f64, GameError>,
) -> Result<Option<Network<'g>>, GameError> {
    let (powers, mut best) = (ranks.powers(), (f64::NEG_INFINITY, None));
    for &power in powers.iter().filter(|_| powers.len() > 1) {
        let other =
            (power != current.model.power).then(|| Network::new(current.graph, ranks, Some(power)));
        let value = potential(other.as_ref().unwrap_or(current))?;
        if value > best.0 + 1e-6 {
            best = (value, other);
        }
    }
    Ok(best.1)
}
