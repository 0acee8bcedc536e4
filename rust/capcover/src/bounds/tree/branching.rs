//! What to decide at a node whose LP is not whole. Any choice splits the node's plans in two, so
//! the choice matters only for speed.

use std::collections::BTreeMap;

use super::NOISE;
use super::model::{Model, Tally};
use super::node::{Decision, Node};

/// What is left of a lot's blame after each pruned node, and what blame weighs against a whole group.
const BLAME_KEPT: f64 = 0.95;
const BLAME_WEIGHT: f64 = 0.2;
const MAX_FLAT_BRANCHES: usize = 2;

/// Two decisions, the likelier first.
type Choice = [Decision; 2];

pub(super) struct Brancher {
    /// For each lot, how often a decision on it has ended a node of late.
    blame: Vec<f64>,
}

impl Brancher {
    pub fn new(model: &Model) -> Self {
        Self { blame: vec![0.0; model.lots.len()] }
    }

    /// `None` if the LP leaves nothing to decide.
    pub fn choose(&self, model: &Model, node: &Node) -> Option<Choice> {
        // Where kinds stand in for each other at no cost, their counts can be shuffled for ever.
        let is_flat = node.flat_branches >= MAX_FLAT_BRANCHES;
        let is_narrow = |tally| matches!(tally, Tally::Place(_));
        let early = || by_tally(model, node, is_narrow).or_else(|| self.by_pair(model, node));
        (is_flat.then(early).flatten())
            .or_else(|| by_tally(model, node, |_| true))
            .or_else(|| by_penalty(node))
            .or_else(|| self.by_pair(model, node))
    }

    pub fn learn(&mut self, pruned: &Node) {
        self.blame.iter_mut().for_each(|blame| *blame *= BLAME_KEPT);
        for lots in
            pruned.last_pair.iter().flatten().map(|&bundle| &pruned.bundles[bundle].contents.lots)
        {
            lots.iter().for_each(|&lot| self.blame[lot] += 1.0 / lots.len() as f64);
        }
    }

    /// Two large bundles that are often blamed, and share about half of the time.
    fn by_pair(&self, model: &Model, node: &Node) -> Option<Choice> {
        let mut shared = BTreeMap::<(usize, usize), f64>::new();
        for column in node.support().filter(|column| fraction(column.amount).is_some()) {
            for (index, &(a, copies)) in column.pattern.iter().enumerate() {
                for &(b, _) in &column.pattern[index + usize::from(copies == 1)..] {
                    *shared.entry((a, b)).or_default() += column.amount;
                }
            }
        }
        let size = |bundle: usize| {
            let size = |&lot: &usize| {
                model.lots[lot].fair_share / model.task.guide.usual_cost
                    + BLAME_WEIGHT * self.blame[lot]
                    + 1e-3
            };
            node.bundles[bundle].contents.lots.iter().map(size).sum::<f64>()
        };
        let score =
            |((a, b), amount)| (size(a) * size(b) * fraction(amount).unwrap_or(0.0), (a, b));
        let (a, b) = best(shared.into_iter().map(score))?;
        Some([Decision::Together(a, b), Decision::Apart(a, b)])
    }
}

/// How far an amount is from a whole number, if at all.
fn fraction(amount: f64) -> Option<f64> {
    Some((amount - amount.round()).abs()).filter(|&distance| distance > 10.0 * NOISE)
}

fn best<T>(scored: impl Iterator<Item = (f64, T)>) -> Option<T> {
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, choice)| choice)
}

/// The tally whose rounding moves the most cost, the broad ones first.
fn by_tally(model: &Model, node: &Node, is_wanted: fn(Tally) -> bool) -> Option<Choice> {
    let mut totals = vec![(0.0, 0.0); model.tallies.len()];
    for column in node.support() {
        let place = &model.places[column.place];
        for &tally in &place.tallies {
            totals[tally].0 += column.amount;
            totals[tally].1 += column.amount * (place.cost as f64 + 0.01);
        }
    }
    let score = |(tally, &(count, cost)): (usize, &(f64, f64))| {
        let breadth = match model.tallies[tally] {
            Tally::Stock { .. } | Tally::Kind(_) | Tally::All => 1e12,
            Tally::KindInPart(..) | Tally::Spot(_) => 1e6,
            Tally::Place(_) => 1.0,
        };
        Some((breadth * fraction(count)? * cost / count, tally))
    };
    let tally = best(
        totals
            .iter()
            .enumerate()
            .filter(|&(tally, _)| is_wanted(model.tallies[tally]))
            .filter_map(score),
    )?;
    let below = totals[tally].0 as usize;
    Some([Decision::AtLeast(tally, below + 1), Decision::AtMost(tally, below)])
}

fn by_penalty(node: &Node) -> Option<Choice> {
    let score = |index: usize| {
        let bundle = &node.bundles[index];
        Some((fraction(bundle.shortfall)? * (bundle.penalty? as f64 + 0.01), index))
    };
    let needed = (0..node.bundles.len()).filter(|&index| node.bundles[index].need > 0);
    let bundle = best(needed.filter_map(score))?;
    Some([Decision::Serve(bundle), Decision::LeaveOut(bundle)])
}
