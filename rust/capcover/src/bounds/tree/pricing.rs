//! One round of pricing at a node: runs the [`Pricer`] on each subproblem, under the node's cuts
//! and conflicts.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::model::TreeTask;
use super::node::{Column, Node};
use crate::bounds::pricing::{Candidate, Pricer, PricingEffort, SideConstraints, fitting};
use crate::lists::Lists;
use crate::work::{ALLOCATE, FIT, LOOKUP, READ, TEST};
use crate::{Budget, Stopped};

const FIRST_WIDTH: usize = 16;
/// Tables that take less work than this also shrink. For larger ones, a wrong guess costs too much.
const SMALL_TABLE_WORK: usize = 50_000;
/// How many of a round's columns may hold one item.
const MAX_USES: usize = 8;

/// The duals of a node's LP, none negative.
pub(super) struct Duals {
    pub items: Vec<f64>,
    pub cuts: Vec<f64>,
    /// For each site, as (item, dual). A group there gets that much less for the item, and no less
    /// than nothing.
    pub links: Lists<(usize, f64)>,
    /// What a group in each subproblem must be worth to be of interest.
    pub floors: Vec<f64>,
}

pub(super) struct NewColumns {
    pub columns: Vec<Column>,
    /// No allowed group is worth more than this above its floor.
    pub excess: f64,
}

pub(super) struct NodePricing {
    pricer: Pricer,
    /// Each subproblem's tables grow until they cost as much as its search.
    widths: Vec<usize>,
    next_subproblem: usize,
}

impl NodePricing {
    pub fn new(model: &TreeTask) -> Self {
        Self {
            pricer: Pricer::default(),
            widths: vec![FIRST_WIDTH; model.subproblems.len()],
            next_subproblem: 0,
        }
    }

    /// Each unit of `effort` lets a search go on four times as long.
    pub fn price(
        &mut self,
        model: &TreeTask,
        node: &Node,
        duals: &Duals,
        least_loads: &[Vec<u64>],
        effort: u32,
        budget: &mut Budget,
    ) -> Result<NewColumns, Stopped> {
        let (mut side, surrogates) =
            (CutsAndConflicts::new(node, duals), &model.task.guide.surrogates);
        let mut order = Vec::from_iter((0..node.items.len()).filter(|&it| node.items[it].need > 0));
        // The tables are exact for what comes after the items that have cuts or conflicts.
        order.sort_by_key(|&index| {
            let item = &node.items[index];
            let is_plain = side.cuts_of[index].is_empty() && item.conflicts.is_empty();
            (is_plain, Reverse(surrogates[0].weigh(|resource| item.contents.load[resource])))
        });
        let memberships = order.iter().flat_map(|&index| {
            node.items[index]
                .contents
                .subproblems
                .iter()
                .map(move |&subproblem| (subproblem, index))
        });
        let members = Lists::bucketed(model.subproblems.len(), memberships);
        budget.spend(
            ALLOCATE * order.len() + (READ + TEST) * members.flat().len() + LOOKUP * members.len(),
        )?;

        let (mut columns, mut excess, mut seen) = (Vec::new(), 0.0, FxHashSet::default());
        // The items' duals at one site.
        let (mut values, mut site) = (duals.items.clone(), None);
        for _ in 0..model.subproblems.len() {
            if columns.len() > order.len() / 2 {
                return Ok(NewColumns { columns, excess: f64::INFINITY });
            }
            let subproblem = self.next_subproblem;
            self.next_subproblem = (subproblem + 1) % model.subproblems.len();
            let (group_type, floor) =
                (model.subproblems[subproblem].setup.group_type, duals.floors[subproblem]);
            let (capacity, least) = (model.capacity(group_type), &least_loads[group_type]);
            if least.iter().zip(capacity).any(|(least, capacity)| least > capacity)
                || node.limits.is_zero[subproblem]
            {
                continue;
            }
            let last_site = std::mem::replace(&mut site, model.subproblems[subproblem].site);
            if last_site != site {
                let links = |site: Option<usize>| site.map_or(&[][..], |site| &duals.links[site]);
                links(last_site).iter().for_each(|&(item, _)| values[item] = duals.items[item]);
                links(site).iter().for_each(|&(item, dual)| values[item] -= dual);
                budget.spend(TEST * links(site).len())?;
            }
            let must_fill = least.iter().any(|&least| least > 0);
            self.pricer.open(&surrogates[group_type], capacity, |resource| least[resource]);
            for &id in members[subproblem].iter().filter(|&&id| must_fill || values[id] > 0.0) {
                let candidate = Candidate { id, dual: values[id], most: side.most_copies(id) };
                self.pricer
                    .add(&surrogates[group_type], candidate, |it| node.items[id].contents.load[it]);
            }
            let candidates = self.pricer.candidates().iter();
            // With few items left, many subproblems come to the same.
            if candidates.clone().map(|it| it.dual * it.most as f64).sum::<f64>() <= floor
                || !seen.insert((
                    group_type,
                    site,
                    floor.to_bits(),
                    Vec::from_iter(candidates.map(|it| it.id)),
                ))
            {
                continue;
            }
            budget.spend(2 * FIT * members[subproblem].len())?;
            let (width, step_factor) =
                (self.widths[subproblem], if columns.is_empty() { 1 << (2 * effort) } else { 1 });
            let how_hard = PricingEffort { width, step_factor, max_work: usize::MAX };
            let priced = self.pricer.run(&mut side, floor, how_hard, budget)?;
            // An item that is worth nothing may still have to pay its link.
            let is_linked =
                |id: usize| site.is_some_and(|it| duals.links[it].iter().any(|link| link.0 == id));
            let spare = members[subproblem]
                .iter()
                .copied()
                .filter(|&id| duals.items[id] == 0.0 && !is_linked(id));
            for group in priced.groups {
                columns
                    .push(Column::new(subproblem, side.topped_up(group, capacity, spare.clone())));
            }
            excess = f64::max(excess, priced.upper_bound - floor);
            if priced.search_work > 2 * priced.table_work && !self.pricer.has_exact_tables() {
                self.widths[subproblem] = width.saturating_mul(4);
            } else if priced.search_work < priced.table_work / 16
                && priced.table_work < SMALL_TABLE_WORK
            {
                self.widths[subproblem] = (width / 2).max(FIRST_WIDTH);
            }
        }
        Ok(NewColumns { columns, excess })
    }
}

struct CutsAndConflicts<'a> {
    node: &'a Node,
    duals: &'a Duals,
    /// Each item's cuts that have a dual, as (cut, weight).
    cuts_of: Lists<(usize, usize)>,
    /// The group's weight in each cut.
    cut_weights: Vec<usize>,
    /// How many of this round's columns hold each item, and whether any is used enough.
    uses: Vec<usize>,
    is_choosy: bool,
    /// Above zero for an item that is used enough, or conflicts with the group.
    blocks: Vec<usize>,
}

impl<'a> CutsAndConflicts<'a> {
    fn new(node: &'a Node, duals: &'a Duals) -> Self {
        Self {
            node,
            duals,
            cuts_of: node.cuts_by_item(|cut| duals.cuts[cut] > 0.0),
            cut_weights: vec![0; node.cuts.len()],
            uses: vec![0; node.items.len()],
            is_choosy: false,
            blocks: vec![0; node.items.len()],
        }
    }

    fn most_copies(&self, index: usize) -> usize {
        let item = &self.node.items[index];
        if item.conflicts_with(index) { 1 } else { item.need }
    }

    /// Fills a group's spare room with `spare` items, whose dual is zero, as they may get one later.
    fn topped_up(
        &mut self,
        mut group: Vec<(usize, usize)>,
        capacity: &[u64],
        spare: impl Iterator<Item = usize>,
    ) -> Vec<(usize, usize)> {
        let (mut room, node) = (capacity.to_vec(), self.node);
        let load = |id: usize| &node.items[id].contents.load;
        let take = |side: &mut Self, room: &mut [u64], (id, copies): (usize, usize)| {
            side.push(id, copies);
            room.iter_mut().zip(load(id)).for_each(|(room, load)| *room -= load * copies as u64);
        };
        group.iter().for_each(|&entry| take(self, &mut room, entry));
        for id in spare {
            let copies = fitting(self.most_copies(id), load(id), &room);
            if copies > 0
                && !self.is_blocked(id)
                && group.iter().all(|entry| entry.0 != id)
                && self.toll(id, copies) == 0.0
            {
                take(self, &mut room, (id, copies));
                group.push((id, copies));
            }
        }
        group.iter().for_each(|&(id, copies)| self.pop(id, copies));
        group
    }
}

impl SideConstraints for CutsAndConflicts<'_> {
    #[inline]
    fn is_blocked(&self, id: usize) -> bool {
        self.blocks[id] > 0
    }

    #[inline]
    fn toll(&self, id: usize, copies: usize) -> f64 {
        let charge = |&(cut, weight): &(usize, usize)| {
            self.duals.cuts[cut] * ((self.cut_weights[cut] % 2 + weight * copies) / 2) as f64
        };
        self.cuts_of[id].iter().map(charge).sum()
    }

    fn push(&mut self, id: usize, copies: usize) -> usize {
        let conflicts = &self.node.items[id].conflicts;
        self.cuts_of[id].iter().for_each(|&(cut, weight)| self.cut_weights[cut] += weight * copies);
        conflicts.iter().for_each(|&other| self.blocks[other] += 1);
        conflicts.len() / 4
    }

    fn pop(&mut self, id: usize, copies: usize) {
        self.cuts_of[id].iter().for_each(|&(cut, weight)| self.cut_weights[cut] -= weight * copies);
        self.node.items[id].conflicts.iter().for_each(|&other| self.blocks[other] -= 1);
    }

    fn note(&mut self, group: &[(usize, usize)]) {
        for &(id, _) in group {
            self.uses[id] += 1;
            self.blocks[id] += usize::from(self.uses[id] == MAX_USES);
            self.is_choosy |= self.uses[id] == MAX_USES;
        }
    }

    fn is_choosy(&self) -> bool {
        self.is_choosy
    }
}
