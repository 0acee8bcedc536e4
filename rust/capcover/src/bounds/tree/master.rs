//! Column generation at a node.
//!
//! The simplex solves the LP over the columns so far, pricing finds more, and each round's duals
//! give a [`Certificate`]. Nothing else of the LP's is believed. Two things keep it from stalling:
//! a tiny random jitter on costs and needs, and a *dual box*, an upper limit on each dual that is
//! lifted step by step.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::NOISE;
use super::links::add_broken_links;
use super::model::TreeTask;
use super::node::{Link, Node, NodeItem};
use super::pricing::{Duals, NodePricing};
use crate::bounds::certificate::{Certificate, ROUNDING_MARGIN};
use crate::bounds::simplex::{Coefficient, Lp, Row, Slack, Start};
use crate::lists::Lists;
use crate::work::{ALLOCATE, FIT, SORT, TEST};
use crate::{Budget, Stopped};

/// Costs rise and needs fall by up to this, at random, which keeps the simplex from stalling.
pub(super) const JITTER: f64 = 1e-7;
const LEAST_JITTER: f64 = 1e-9;

/// Lets the dual of a weightless item rise.
const LEAST_SHARE: f64 = 0.05;
const DUAL_BOX_GROWTH: f64 = 20.0;
/// Times the greatest penalty, if that is above the cost of a group.
const MAX_DUAL_BOX: f64 = 1e6;
/// How hard pricing tries where that would prune the node, and elsewhere.
const MAX_EFFORT: u32 = 5;
const USUAL_EFFORT: u32 = 2;
const NO_ROW: u32 = u32::MAX;

/// How far to solve a node.
#[derive(Clone, Copy)]
pub(super) struct NodeGoal {
    /// Only plans that cost this or less are of interest.
    pub cutoff: u64,
    /// An LP value as low as this need not be lowered.
    pub enough: u64,
}

pub(super) struct NodeSolver<L> {
    lp: L,
    pricer: NodePricing,
    /// The cost that is 1 to the LP.
    unit: f64,
    cost_jitter: f64,
    max_dual_box: f64,
    /// The rows of the LP are the items that are needed or in the basis, the cuts, the rows on
    /// counts and the links. Its columns are the openings of the sites, the omissions and the groups.
    row_of: Vec<u32>,
    first_cut: usize,
    cuts_of: Lists<(usize, usize)>,
    count_rows_of: Lists<Coefficient>,
    /// For each item, as (site, row).
    links_of: Lists<(usize, u32)>,
}

impl<L: Lp> NodeSolver<L> {
    pub fn new(model: &TreeTask) -> Self {
        let unit = model.unit();
        let dearest =
            (0..model.counts()).map(|count| model.cost(count) as f64).fold(unit, f64::max);
        // The certificate loses the jitter once for each group, which must stay well below 1.
        let items = model.task.needs.pieces().max(1);
        let cost_jitter = (0.05 / (unit * items as f64)).clamp(LEAST_JITTER, JITTER);
        let (lp, row_of, first_cut, cuts_of, count_rows_of, links_of) = Default::default();
        Self {
            lp,
            pricer: NodePricing::new(model),
            unit,
            cost_jitter,
            max_dual_box: MAX_DUAL_BOX * dearest / unit,
            row_of,
            first_cut,
            cuts_of,
            count_rows_of,
            links_of,
        }
    }

    /// Solves the node's LP, and says whether it may still have a plan within the cutoff.
    pub fn solve(
        &mut self,
        model: &TreeTask,
        node: &mut Node,
        goal: NodeGoal,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let totals = &model.task.guide.totals;
        let raise = |node: &mut Node, bound: u64| {
            node.bound = node.bound.max(model.proved(bound, goal.cutoff))
        };
        raise(node, node.spent);
        if node.bound > goal.cutoff {
            return Ok(false);
        }
        budget.spend((FIT + SORT) * (node.columns.len() + node.items.len()))?;
        let least_loads = node.least_loads(model, goal.cutoff);
        node.retire_columns(model, &least_loads);
        self.load(model, node, budget)?;
        let (mut effort, mut has_new_columns) = (0, false);
        while node.bound <= goal.cutoff {
            let has_moved = self.lp.solve(budget)?;
            self.read_solution(node);
            if !node.sites.is_empty() && add_broken_links(model, node) {
                has_new_columns = false;
                self.load(model, node, budget)?;
                continue;
            }
            let (duals, certificate, error) = self.duals(model, node);
            node.value = node.spent as f64 + certificate.value();
            let is_held_back = self.is_held_back(node);
            let lp_bound = totals.round_up(node.value - NOISE * self.unit.min(100.0));
            if !is_held_back && lp_bound <= goal.enough.max(node.bound).min(goal.cutoff) {
                break;
            }
            let priced = self.pricer.price(model, node, &duals, &least_loads, effort, budget)?;
            let violation = (priced.excess + self.tolerance() + error) * self.unit;
            let groups = model.most_groups(goal.cutoff.saturating_sub(node.spent)).max(1) as f64;
            raise(node, certificate.bound(groups * violation, node.spent));
            // Columns that do not move the LP gain less than its rounding errors.
            let is_stuck = has_new_columns && !has_moved;
            if node.bound > goal.cutoff || (is_stuck && !is_held_back) {
                break;
            }
            has_new_columns = !priced.columns.is_empty() && !is_stuck;
            let most_effort = if lp_bound > goal.cutoff { MAX_EFFORT } else { USUAL_EFFORT };
            if has_new_columns {
                effort = effort.saturating_sub(1);
                // There is no use in converging under a limit that will be lifted.
                let is_tailing_off = priced.columns.len() < self.first_cut / 5;
                let lifts_limit = is_held_back && is_tailing_off && node.dual_box < 1.0;
                let known = node.columns.len();
                node.columns.extend(priced.columns);
                if lifts_limit {
                    node.dual_box *= DUAL_BOX_GROWTH;
                }
                if lifts_limit || known > self.first_cut + 2 * unused_columns(self.first_cut) {
                    node.columns[known..].iter_mut().for_each(|column| column.reduced_cost = -1.0);
                    self.load(model, node, budget)?;
                } else {
                    self.enter(model, node, known, budget)?;
                }
            } else if priced.excess > 0.0 && effort < most_effort && !is_stuck {
                effort += 1;
            } else if is_held_back && node.dual_box < self.max_dual_box {
                node.dual_box *= DUAL_BOX_GROWTH;
                self.load(model, node, budget)?;
            } else {
                break;
            }
        }
        Ok(node.bound <= goal.cutoff)
    }

    /// By how much a group must be worth more than its cost, not to be in the LP already.
    fn tolerance(&self) -> f64 {
        self.cost_jitter + LEAST_JITTER
    }

    /// The most that an item's dual may be for now. Duals that stay near the fair shares find
    /// useful columns far sooner than free ones.
    fn dual_limit(&self, model: &TreeTask, node: &Node, item: &NodeItem) -> f64 {
        let share = item
            .contents
            .item_types
            .iter()
            .map(|&item_type| model.item_types[item_type].fair_share)
            .sum::<f64>()
            / self.unit;
        share + node.dual_box * (share + LEAST_SHARE)
    }

    /// Whether the LP leaves something uncovered because of a limit on its dual.
    fn is_held_back(&self, node: &Node) -> bool {
        let is_short = |row| matches!(self.lp.slack(row), (Slack::Shortfall, NOISE..));
        let first_count_row = self.first_cut + node.cuts.len();
        node.items.iter().any(|item| item.shortfall > NOISE)
            || (first_count_row..first_count_row + node.limits.rows.len()).any(is_short)
    }

    fn load(
        &mut self,
        model: &TreeTask,
        node: &mut Node,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let mut has_row: Vec<bool> = node.items.iter().map(|item| item.need > 0).collect();
        node.prune_columns(unused_columns(has_row.iter().filter(|&&has| has).count()));
        for column in node.columns.iter().filter(|column| column.start == Start::Leaving) {
            column.pattern.iter().for_each(|&(item, _)| has_row[item] = true);
        }
        let mut rows = Vec::new();
        self.row_of.clear();
        for (index, item) in node.items.iter().enumerate() {
            self.row_of.push(if has_row[index] { rows.len() as u32 } else { NO_ROW });
            if has_row[index] {
                let shortfall_cost = self.dual_limit(model, node, item);
                let need = item.need as f64 - JITTER * scatter(index);
                rows.push(Row { need, shortfall_cost, slack: item.slack });
            }
        }
        self.first_cut = rows.len();
        for cut in &node.cuts {
            let need = -(cut.most as f64) - JITTER * scatter(cut.weights.get(..3));
            rows.push(Row { need, shortfall_cost: f64::INFINITY, slack: cut.slack });
        }
        self.count_rows_of = node.limits.load(&mut rows, 2.0 + node.dual_box);
        self.cuts_of = node.cuts_by_item(|_| true);
        let (mut links, mut openings) = (Vec::new(), vec![Vec::new(); node.sites.len()]);
        for &Link { site, item, slack } in &node.links {
            links.push((item, (site, rows.len() as u32)));
            openings[site].push((rows.len() as u32, node.items[item].need as f32));
            let need = -JITTER * scatter((site, item, 0));
            rows.push(Row { need, shortfall_cost: f64::INFINITY, slack });
        }
        self.links_of = Lists::bucketed(node.items.len(), links.into_iter());
        self.lp.reset(&rows);
        for (site, entries) in node.sites.iter().zip(&openings) {
            let is_basic = site.opening.is_some() && !entries.is_empty();
            let start = if is_basic { Start::Basic } else { Start::Unused };
            self.lp.add_column(site.site.cost as f64 / self.unit, entries, start);
        }
        for ((&item, pieces), count) in
            model.optional.iter().zip(&node.omissions).zip(model.subproblems.len()..)
        {
            let own = Some((self.row_of[item], 1.0)).filter(|entry| entry.0 != NO_ROW);
            let mut entries = Vec::from_iter(own.iter().chain(&self.count_rows_of[count]).copied());
            let start = match (pieces, node.limits.is_zero[count]) {
                (Some(_), true) => Start::Leaving,
                (Some(_), false) => Start::Basic,
                (None, is_zero) => {
                    entries.retain(|_| !is_zero);
                    Start::Unused
                }
            };
            self.lp.add_column(model.cost(count) as f64 / self.unit, &entries, start);
        }
        budget.spend(TEST * self.count_rows_of.flat().len())?;
        self.enter(model, node, 0, budget)
    }

    /// Hands the node's columns from `first` on to the LP.
    fn enter(
        &mut self,
        model: &TreeTask,
        node: &Node,
        first: usize,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let (mut entries, mut weights, mut work) = (Vec::new(), vec![0; node.cuts.len()], 0);
        for column in &node.columns[first..] {
            entries.clear();
            let site = model.subproblems[column.subproblem].site;
            for &(item, copies) in column.pattern.iter() {
                entries.push((self.row_of[item], copies as f32));
                let link = self.links_of[item].iter().find(|link| Some(link.0) == site);
                entries.extend(link.map(|&(_, row)| (row, -(copies as f32))));
                self.cuts_of[item]
                    .iter()
                    .for_each(|&(cut, weight)| weights[cut] += weight * copies);
            }
            for &(cut, _) in column.pattern.iter().flat_map(|entry| &self.cuts_of[entry.0]) {
                let halves = (std::mem::take(&mut weights[cut]) / 2) as f32;
                entries.extend((halves > 0.0).then_some(((self.first_cut + cut) as u32, -halves)));
            }
            entries.extend(&self.count_rows_of[column.subproblem]);
            let cost = model.subproblems[column.subproblem].cost as f64 / self.unit;
            self.lp.add_column(
                cost + self.cost_jitter * scatter((column.subproblem, &column.pattern)),
                &entries,
                column.start,
            );
            work += ALLOCATE + SORT + (FIT + TEST) * entries.len();
        }
        budget.spend(work)
    }

    fn read_solution(&self, node: &mut Node) {
        node.sites
            .iter_mut()
            .zip(0..)
            .for_each(|(site, index)| site.opening = self.lp.amount(index));
        for (pieces, index) in node.omissions.iter_mut().zip(node.sites.len()..) {
            *pieces = self.lp.amount(index);
        }
        for (column, index) in
            node.columns.iter_mut().zip(node.sites.len() + node.omissions.len()..)
        {
            let amount = self.lp.amount(index);
            (column.amount, column.reduced_cost) =
                (amount.unwrap_or(0.0), self.lp.reduced_cost(index));
            if column.start == Start::Leaving {
                column.is_gone = amount.is_none();
            } else {
                column.start = amount.map_or(Start::Unused, |_| Start::Basic);
            }
        }
        for (item, &row) in node.items.iter_mut().zip(&self.row_of) {
            let (slack, amount) =
                if row == NO_ROW { Default::default() } else { self.lp.slack(row as usize) };
            (item.slack, item.shortfall) =
                (slack, if slack == Slack::Shortfall { amount } else { 0.0 });
        }
        let slacks = node
            .cuts
            .iter_mut()
            .map(|cut| &mut cut.slack)
            .chain(node.limits.rows.iter_mut().map(|row| &mut row.1));
        let slacks = slacks.chain(node.links.iter_mut().map(|link| &mut link.slack));
        slacks.zip(self.first_cut..).for_each(|(slack, row)| *slack = self.lp.slack(row).0);
    }

    /// The LP's duals made valid, their certificate, and the most that rounding can do to the value
    /// of a group that is near its cost.
    fn duals<'a>(&self, model: &'a TreeTask, node: &Node) -> (Duals, Certificate<'a>, f64) {
        let (mut certificate, mut size) = (Certificate::new(&model.task, None), 1.0);
        let first_count_row = self.first_cut + node.cuts.len();
        let bonuses =
            node.limits.certify(&self.lp.duals()[first_count_row..], self.unit, &mut certificate);
        let mut dual = |row: usize, need: f64, most: f64| {
            let dual = Some(self.lp.duals()[row].min(most)).filter(|&it| it > 1e-11).unwrap_or(0.0);
            certificate.add(None, dual * need * self.unit);
            size += if row < self.first_cut { 0.0 } else { dual * (need.abs() + 2.0) };
            dual
        };
        let mut items = vec![0.0; node.items.len()];
        for (index, item) in node.items.iter().enumerate().filter(|(_, item)| item.need > 0) {
            items[index] = dual(self.row_of[index] as usize, item.need as f64, 1e30);
        }
        let cuts: Vec<f64> = node
            .cuts
            .iter()
            .zip(self.first_cut..)
            .map(|(cut, row)| dual(row, -(cut.most as f64), 1e30))
            .collect();
        let mut links = Vec::new();
        let first_link = first_count_row + node.limits.rows.len();
        for (link, row) in node.links.iter().zip(first_link..) {
            links.push((link.site, (link.item, dual(row, 0.0, items[link.item]))));
        }
        let links = Lists::bucketed(node.sites.len(), links.into_iter());
        for (site, links) in node.sites.iter().zip(links.iter()) {
            let each = links.iter().map(|&(item, dual)| dual * node.items[item].need as f64);
            certificate.add_site(site.site.cost, each.sum::<f64>() * self.unit);
        }
        bonuses.certify_omissions(
            model,
            &node.limits,
            |item| items[item],
            self.unit,
            &mut certificate,
        );
        let floors = model.subproblems.iter().zip(&bonuses.amounts).map(|(subproblem, bonus)| {
            subproblem.cost as f64 / self.unit - bonus + self.tolerance()
        });
        let of_bonuses =
            bonuses.errors[..model.subproblems.len()].iter().fold(0.0, |a: f64, &b| a.max(b));
        (
            Duals { items, cuts, links, floors: floors.collect() },
            certificate,
            ROUNDING_MARGIN * size + 2.0 * of_bonuses,
        )
    }
}

/// How many columns to keep beside the basis.
fn unused_columns(rows: usize) -> usize {
    100 + 3 * rows
}

/// A number in [0, 1) that stays with `name` from one LP to the next.
pub(super) fn scatter(name: impl std::hash::Hash) -> f64 {
    let hash = FxBuildHasher.hash_one((name, 1_u64));
    ((hash ^ hash >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 11) as f64 / (1_u64 << 53) as f64
}
