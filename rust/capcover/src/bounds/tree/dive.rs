//! Dives: fix a column that the LP uses much, solve again for the items left, and go on until the
//! plan is whole or the node is pruned.
//!
//! The next dive keeps most groups of a recent good one, and frees a few that could trade items
//! with those left over, so its LPs are small. Items that are often left over are placed first.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::model::TreeTask;
use super::node::{Column, Decision, Node};
use crate::bounds::simplex::{Slack, Start};

/// Makes one dive differ from the next.
const AMOUNT_NOISE: f64 = 0.3;
const URGENCY_KEPT: f64 = 0.9;
/// A dive's distance from a plan is the cost of the items that it leaves over, less this many times
/// what its LP is below the cutoff.
const SLACK_WEIGHT: f64 = 30.0;
/// With each dive, the distance to beat grows by this part of a group.
const DRIFT: f64 = 0.1;
const MAX_FREED: usize = 6;

pub(super) struct Diver {
    root: Node,
    /// The groups that the next dive starts from, and a measure of how far they are from a plan.
    kept: Vec<(Column, usize)>,
    distance: f64,
    /// For each item type, how often it was left over of late.
    urgency: Vec<f64>,
    /// The deepest node of this dive that is not pruned, and whether its child was.
    deepest: Option<Node>,
    has_failed: bool,
    rng: Pcg64Mcg,
}

impl Diver {
    pub fn new(mut root: Node, rng: Pcg64Mcg) -> Self {
        let (urgency, deepest) = (vec![1.0; root.bundles.len()], Some(root.clone()));
        // Later dives have few of the root's items, and no use for its basis.
        root.cuts.clear();
        root.columns.retain(|column| column.start != Start::Leaving);
        root.columns.iter_mut().for_each(|column| column.start = Start::Unused);
        root.bundles.iter_mut().for_each(|bundle| bundle.slack = Slack::Shortfall);
        Self {
            root,
            kept: Vec::new(),
            distance: f64::INFINITY,
            urgency,
            deepest,
            has_failed: false,
            rng,
        }
    }

    pub fn root_value(&self) -> f64 {
        self.root.value
    }

    /// The next node to solve. Unless it comes back to [`Self::keep`], it counts as pruned.
    pub fn next(&mut self, model: &TreeTask, cutoff: u64) -> Node {
        if let Some(child) = self.descend(model) {
            return child;
        }
        match self.deepest.take() {
            Some(end) => self.learn(model, end, cutoff),
            // The groups that were kept do not fit the cutoff any more.
            None => (self.kept, self.distance) = (self.loosened(model).0, f64::INFINITY),
        }
        let ((kept, freed), mut node) = (self.loosened(model), self.root.clone());
        node.columns.extend(freed);
        kept.into_iter()
            .for_each(|(column, times)| node.decide(&Decision::Fix(column, times), model));
        node
    }

    /// Takes back a solved node that may yet lead to a better plan.
    pub fn keep(&mut self, node: Node) {
        self.deepest = Some(node);
        self.has_failed = false;
    }

    fn descend(&mut self, model: &TreeTask) -> Option<Node> {
        let node = self.deepest.as_ref().filter(|_| !self.has_failed)?;
        let columns = node.support().filter(|column| !column.pattern.is_empty());
        let score = |column: &Column| {
            let urgency: f64 = column.pattern.iter().map(|entry| self.urgency[entry.0]).sum();
            let noise = 1.0 + AMOUNT_NOISE * self.rng.random::<f64>();
            column.amount.min(1.0) * noise * urgency / column.pattern.len() as f64
        };
        let (_, best) =
            columns.clone().map(score).zip(columns).max_by(|a, b| a.0.total_cmp(&b.0))?;
        // All but the last copy of a column can hardly be wrong.
        let mut child = node.clone();
        for column in node.support().filter(|column| column.amount >= 2.0) {
            child.decide(&Decision::Fix(column.clone(), column.amount as usize - 1), model);
        }
        if child.fixed.len() == node.fixed.len() {
            child.decide(&Decision::Fix(best.clone(), 1), model);
        }
        self.has_failed = true;
        Some(child)
    }

    fn learn(&mut self, model: &TreeTask, end: Node, cutoff: u64) {
        let mut distance = SLACK_WEIGHT * (end.value - cutoff as f64);
        let keep = URGENCY_KEPT;
        for ((bundle, item_type), urgency) in
            end.bundles.iter().zip(&model.item_types).zip(&mut self.urgency)
        {
            distance += bundle.need as f64 * item_type.fair_share;
            *urgency = keep * *urgency + (1.0 - keep) * (0.1 + bundle.need.min(1) as f64);
        }
        self.distance += DRIFT * model.task.guide.usual_cost;
        if distance <= self.distance {
            (self.kept, self.distance) = (end.fixed, distance);
        }
    }

    /// The kept groups but for a few, and those few.
    fn loosened(&mut self, model: &TreeTask) -> (Vec<(Column, usize)>, Vec<Column>) {
        let (mut kept, mut freed, rng) = (self.kept.clone(), Vec::new(), &mut self.rng);
        let mut left: Vec<usize> =
            model.item_types.iter().map(|item_type| item_type.count).collect();
        for (column, times) in &kept {
            column.pattern.iter().for_each(|&(item_type, copies)| {
                left[item_type] = left[item_type].saturating_sub(copies * times)
            });
        }
        let mut loose: Vec<usize> =
            (0..left.len()).filter(|&item_type| left[item_type] > 0).collect();
        let wanted = rng.random_range(2..=MAX_FREED);
        for attempt in 0..20 * wanted {
            if kept.is_empty() || freed.len() == wanted {
                break;
            }
            let subproblem = loose
                .choose(rng)
                .and_then(|&item_type| model.item_types[item_type].subproblems.choose(rng));
            let partner = subproblem
                .and_then(|&subproblem| model.subproblems[subproblem].item_types.choose(rng));
            let first = rng.random_range(0..kept.len());
            let holder = partner.and_then(|&item_type| {
                (first..kept.len())
                    .chain(0..first)
                    .find(|&index| kept[index].0.copies(item_type) > 0)
            });
            let Some(index) = holder.or((attempt > 10 * wanted).then_some(first)) else { continue };
            loose.extend(kept[index].0.pattern.iter().map(|entry| entry.0));
            freed.push(Column::new(kept[index].0.subproblem, kept[index].0.pattern.to_vec()));
            kept[index].1 -= 1;
            kept.retain(|&(_, times)| times > 0);
        }
        (kept, freed)
    }
}
