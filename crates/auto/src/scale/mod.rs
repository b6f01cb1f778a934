//! The levels of the tree, and the rule that chooses among them.

mod continuum;
pub(crate) mod cuts;
pub(crate) mod statistics;

use nashnet_engine::Engine;

use self::continuum::{Texture, textures};
use self::statistics::{Dispersion, is_flat, nesting};
use crate::model::payoff::Prices;
use crate::search::base::Base;
use crate::search::network::Candidate;

/// Where the model does not fit, the default cut is the base level up to the first fragmentation,
/// and modularity's level from the second.
const FRAGMENTATION: [f64; 2] = [0.28, 0.35];

/// The resolution of modularity's level.
const COARSE: f64 = 0.8;

/// The weight of the volumes' entropy beside modularity: on that level, and in the search for the
/// parts that may be continua. A cut stays if its conductance is below about this.
const THIN_CUTS: [f64; 2] = [0.004, 0.033];

/// The nats that overlap must gain for each link, for each unit of dispersion above 1.
const OVERLAP_PRICE: f64 = 0.03;

/// Whether two numbers of communities differ by a factor of two or more.
pub(crate) fn is_another_scale(one: usize, other: usize) -> bool {
    one != other && 2 * one.min(other) <= one.max(other)
}

/// The levels that are worth offering, and the default among them.
pub(crate) struct Choice {
    /// Finest first.
    pub levels: Vec<Candidate>,
    pub chosen: usize,
    pub dispersion: Dispersion,
    pub fragmentation: f64,
    pub continuum: bool,
    /// What overlap must gain, if it is to be tried: the evidence for the next level, which explains
    /// the same links. On a coarser level it would only stand in for the finer communities.
    pub overlap_margin: Option<f64>,
    /// Whether the search for the base level ran to its end.
    pub is_complete: bool,
}

impl Choice {
    pub(crate) fn new(base: &Base, pinned: &[bool], engine: &mut Engine) -> Self {
        let Base { network, initial, fitted, components, .. } = base;
        let mut choice = Self {
            levels: vec![fitted.clone()],
            chosen: 0,
            dispersion: Dispersion { ratio: 1.0, fits: true },
            fragmentation: 0.0,
            continuum: false,
            overlap_margin: None,
            is_complete: engine.interrupted().is_none(),
        };
        if !choice.is_complete {
            return choice;
        } else if let Some(components) = components {
            choice.levels = vec![if pinned.contains(&true) { fitted } else { components }.clone()];
            return choice;
        }

        choice.dispersion = Dispersion::new(network, fitted);
        let (fits, mut margins) = (choice.dispersion.fits, Vec::new());
        // It comes first since it takes the most memory, and each further level holds some.
        let without_fit = (!fits).then(|| choice.by_fragmentation(base, pinned, engine));
        while !(fits && network.is_large() && is_flat(network, fitted))
            && let Some((above, evidence)) = above(base, &choice.levels[margins.len()], engine)
        {
            choice.levels.push(above);
            margins.push(evidence);
        }
        let keeps_initial = is_significant(base, initial, fitted);
        let mut chosen = if let Some([chosen, most_modular]) = without_fit {
            choice.levels.push(most_modular);
            chosen
        } else if keeps_initial && Dispersion::new(network, initial).fits {
            margins.insert(0, above(base, initial, engine).map_or(0.0, |above| above.1));
            initial.clone()
        } else {
            let gives_way = |pair: &&[Candidate]| !is_significant(base, &pair[0], &pair[1]);
            let skipped = choice.levels.windows(2).take_while(gives_way).count();
            choice.levels.drain(..skipped);
            margins.drain(..skipped);
            choice.levels[0].clone()
        };
        let may_be_continuum = !fits || !network.is_large();
        if may_be_continuum && !pinned.contains(&true) {
            choice.keep_continua(base, &mut chosen, engine);
        }
        let excess = if fits { 0.0 } else { choice.dispersion.ratio - 1.0 };
        if 10 * chosen.linked >= 9 * fitted.linked || (fits && !choice.continuum) {
            choice.overlap_margin = Some(
                margins.first().unwrap_or(&0.0) + OVERLAP_PRICE * excess * network.model.edges,
            );
        }

        let levels = &mut choice.levels;
        levels.extend(keeps_initial.then(|| initial.clone()));
        levels.retain(|level| is_another_scale(level.linked, chosen.linked));
        levels.push(chosen.clone());
        levels.sort_by_key(|level| std::cmp::Reverse(level.communities.len()));
        levels.dedup_by(|coarser, finer| !is_another_scale(coarser.linked, finer.linked));
        choice.chosen =
            levels.partition_point(|level| level.communities.len() > chosen.communities.len());
        choice
    }

    /// The base level, modularity's or one between, by how much the base level's communities look
    /// like fragments: the share of the links between them that goes to their siblings on modularity's
    /// level beyond chance, plus twice the modularity that they forgo. The partition of highest
    /// modularity that was met comes with it.
    fn by_fragmentation(
        &mut self,
        base: &Base,
        pinned: &[bool],
        engine: &mut Engine,
    ) -> [Candidate; 2] {
        let Base { network, fitted, .. } = base;
        let (model, mut share, mut best) = (&network.model, 0.0, fitted.clone());
        // One partition of high modularity leaves much to luck, so the mean is taken over a few.
        let resolutions = [2.0, 1.4, 1.0, 0.7];
        for resolution in resolutions {
            let from = if network.is_large() { &best } else { fitted };
            let parents = network.merge(from, Prices::modularity(resolution, 0.0), engine);
            let parents = parents.unwrap_or_else(|| from.clone());
            share += nesting(network, fitted, &parents, 1.0).share / resolutions.len() as f64;
            if parents.totals.modularity(model) > best.totals.modularity(model) {
                best = parents;
            }
        }
        let [own, most] = [fitted, &best].map(|level| level.totals.modularity(model));
        self.fragmentation = share + 2.0 * (most - own);
        let [low, high] = FRAGMENTATION;
        let fineness = (high - self.fragmentation) / (high - low);
        match fineness >= 1.0 {
            true => [fitted.clone(), best],
            false => [coarsened(base, fineness.max(0.0), pinned, engine), best],
        }
    }

    /// Makes one community of each small part behind a thin cut that is a continuum. A large one
    /// that is most of the graph is sliced no finer than modularity does.
    fn keep_continua(&mut self, base: &Base, chosen: &mut Candidate, engine: &mut Engine) {
        let Base { network, fitted, .. } = base;
        let Some(graph) = network.graph.whole().filter(|_| network.model.power == 0.0) else {
            return;
        };
        let Some(parts) = network.merge(fitted, Prices::modularity(0.0, THIN_CUTS[1]), engine)
        else {
            return;
        };
        let textures = textures(graph, &parts.labels, &fitted.labels);
        let sized = textures.iter().zip(&parts.communities);
        self.continuum = sized.into_iter().any(|(&texture, sums)| {
            texture != Texture::Grouped && 2.0 * sums.size > network.model.nodes
        });
        if self.continuum && self.fragmentation < FRAGMENTATION[1] {
            *chosen = coarsened(base, 0.0, &[], engine);
        }
        if textures.contains(&Texture::SmallContinuum) {
            let label = |(&part, &own): (&u32, &u32)| match textures[part as usize] {
                Texture::SmallContinuum => part,
                _ => own + textures.len() as u32,
            };
            let labels = parts.labels.iter().zip(&*chosen.labels).map(label).collect();
            *chosen = network.polish(labels, chosen.prices(network), &[], engine);
        }
    }
}

/// Modularity's level, at a resolution from the coarse one (0) to one that merges nothing (1).
fn coarsened(base: &Base, fineness: f64, pinned: &[bool], engine: &mut Engine) -> Candidate {
    let Base { network, fitted, .. } = base;
    let finest = fitted.totals.resolution(&network.model).max(1.0);
    let resolution = COARSE * libm::pow(finest / COARSE, fineness) / (1.0 - fineness.powi(4));
    let prices = Prices::modularity(resolution, THIN_CUTS[0]);
    let merged = network.merge(fitted, prices, engine).unwrap_or_else(|| fitted.clone());
    // Near the base level, its communities are small enough to be moved whole.
    if resolution > 2.0 {
        return merged;
    }
    network.search(merged.labels.to_vec(), prices, true, pinned, engine)
}

/// Whether a model with both levels describes the graph in fewer nats than the coarser alone.
fn is_significant(base: &Base, fine: &Candidate, coarse: &Candidate) -> bool {
    let (network, trust) = (&base.network, base.trust());
    let evidence = |level: &Candidate| {
        trust * level.totals.likelihood(&network.model) - level.totals.description()
    };
    fine.linked > coarse.linked
        && evidence(fine) > 0.0
        && evidence(fine) + nesting(network, fine, coarse, trust).evidence > evidence(coarse)
}

/// The coarser partition that best explains the links between a level's communities, with its
/// evidence, if any has some. They are found by modularity, halving the resolution each time.
fn above(base: &Base, level: &Candidate, engine: &mut Engine) -> Option<(Candidate, f64)> {
    let (network, mut coarser, mut best) = (&base.network, level.clone(), None);
    let mut resolution = level.totals.resolution(&network.model).max(1.0);
    while coarser.linked > 2 && resolution > 1.0 / 64.0 && engine.interrupted().is_none() {
        resolution /= 2.0;
        let Some(merged) = network.merge(&coarser, Prices::modularity(resolution, 0.0), engine)
        else {
            continue;
        };
        coarser = merged;
        let most = best.as_ref().map_or(0.0, |best: &(_, f64)| best.1);
        match nesting(network, level, &coarser, base.trust()).evidence {
            evidence if evidence > most => best = Some((coarser.clone(), evidence)),
            evidence if evidence < most => break,
            _ => {}
        }
    }
    best
}
