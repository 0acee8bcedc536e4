//! What to decide at a node whose LP is not whole. Any choice splits the node's plans in two, so
//! the choice matters only for speed.

use std::collections::BTreeMap;

use super::NOISE;
use super::model::{Counter, Site, TreeTask};
use super::node::{Decision, Node, NodeSite};

/// What is left of an item type's conflict score after each pruned node, and what that weighs
/// against a whole group.
const CONFLICT_SCORE_KEPT: f64 = 0.95;
const CONFLICT_SCORE_WEIGHT: f64 = 0.2;
const MAX_FLAT_BRANCHES: usize = 2;

/// Two decisions, the likelier first.
type Branch = [Decision; 2];

pub(super) struct Brancher {
    /// For each item type, how often a decision on it has ended a node of late.
    conflict_score: Vec<f64>,
}

impl Brancher {
    pub fn new(model: &TreeTask) -> Self {
        Self { conflict_score: vec![0.0; model.item_types.len()] }
    }

    /// `None` if the LP leaves nothing to decide.
    pub fn choose(&self, model: &TreeTask, node: &Node) -> Option<Branch> {
        // Where group types stand in for each other at no cost, their counts can be shuffled for
        // ever.
        let is_flat = node.flat_branches >= MAX_FLAT_BRANCHES;
        let is_narrow =
            |counter| matches!(counter, Counter::Subproblem { .. } | Counter::Omission(_));
        let early = || by_counter(model, node, is_narrow).or_else(|| self.by_pair(model, node));
        by_site(model, node, 10.0 * NOISE)
            .or_else(|| is_flat.then(early).flatten())
            .or_else(|| by_counter(model, node, |_| true))
            .or_else(|| self.by_pair(model, node))
            .or_else(|| by_site(model, node, f64::NEG_INFINITY))
    }

    pub fn learn(&mut self, pruned: &Node) {
        self.conflict_score
            .iter_mut()
            .for_each(|conflict_score| *conflict_score *= CONFLICT_SCORE_KEPT);
        for item_types in
            pruned.last_pair.iter().flatten().map(|&item| &pruned.items[item].contents.item_types)
        {
            item_types.iter().for_each(|&item_type| {
                self.conflict_score[item_type] += 1.0 / item_types.len() as f64
            });
        }
    }

    /// Two large items that are often blamed, and share about half of the time.
    fn by_pair(&self, model: &TreeTask, node: &Node) -> Option<Branch> {
        let mut shared = BTreeMap::<(usize, usize), f64>::new();
        for column in node.support().filter(|column| fraction(column.amount).is_some()) {
            for (index, &(a, copies)) in column.pattern.iter().enumerate() {
                for &(b, _) in &column.pattern[index + usize::from(copies == 1)..] {
                    *shared.entry((a, b)).or_default() += column.amount;
                }
            }
        }
        let size = |item: usize| {
            let size = |&item_type: &usize| {
                model.item_types[item_type].fair_share / model.task.guide.usual_cost
                    + CONFLICT_SCORE_WEIGHT * self.conflict_score[item_type]
                    + 1e-3
            };
            node.items[item].contents.item_types.iter().map(size).sum::<f64>()
        };
        let score =
            |((a, b), amount)| (size(a) * size(b) * fraction(amount).unwrap_or(0.0), (a, b));
        let (a, b) = best(shared.into_iter().map(score))?;
        Some([Decision::Together(a, b), Decision::Apart(a, b)])
    }
}

/// How far an amount is from a whole number, if at all.
pub(super) fn fraction(amount: f64) -> Option<f64> {
    Some((amount - amount.round()).abs()).filter(|&distance| distance > 10.0 * NOISE)
}

fn best<T>(scored: impl Iterator<Item = (f64, T)>) -> Option<T> {
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, choice)| choice)
}

/// The site in use whose rounding moves the most cost, of those that lack more than `least` of
/// being open.
fn by_site(model: &TreeTask, node: &Node, least: f64) -> Option<Branch> {
    let score = |site: usize| {
        let NodeSite { is_open, opening, site: Site { cost, .. } } = node.sites[site];
        let opening = opening.unwrap_or(0.0);
        let score = cost as f64 * opening.min(1.0 - opening);
        (is_open.is_none() && 1.0 - opening > least).then_some((score, (site, opening)))
    };
    let used = node.support().filter_map(|column| model.subproblems[column.subproblem].site);
    let (site, opening) = best(used.filter_map(score))?;
    let [open, close] = [Decision::Open(site), Decision::Close(site)];
    Some(if opening > 0.5 { [open, close] } else { [close, open] })
}

/// The counter whose rounding moves the most cost, the broad ones first.
fn by_counter(model: &TreeTask, node: &Node, is_wanted: fn(Counter) -> bool) -> Option<Branch> {
    let mut totals = vec![(0.0, 0.0); model.counters.len()];
    for (count, amount) in node.counts(model).into_iter().enumerate().filter(|it| it.1 > NOISE) {
        for &counter in &model.counters_of[count] {
            totals[counter].0 += amount;
            totals[counter].1 += amount * (model.cost(count) as f64 + 0.01);
        }
    }
    let score = |(counter, &(count, cost)): (usize, &(f64, f64))| {
        let breadth = match model.counters[counter] {
            Counter::Facility { facility, .. } if facility < model.task.fleet.local_stocks => 1e3,
            Counter::Facility { .. } | Counter::Type(_) | Counter::All | Counter::LeftOut => 1e12,
            Counter::TypeInPart(..) | Counter::Location(_) => 1e6,
            Counter::Subproblem { is_roomy: true, .. } => 1.0,
            Counter::Omission(_) => 1e-6,
            Counter::Subproblem { .. } | Counter::TypeNear(..) => return None,
        };
        Some((breadth * fraction(count)? * cost / count, counter))
    };
    let counter = best(
        totals
            .iter()
            .enumerate()
            .filter(|&(counter, _)| is_wanted(model.counters[counter]))
            .filter_map(score),
    )?;
    let below = totals[counter].0 as usize;
    Some([Decision::AtLeast(counter, below + 1), Decision::AtMost(counter, below)])
}
